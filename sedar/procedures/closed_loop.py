"""One rule on an operating model, year by year, and the scores that follow."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fishing
from sedar.advice.interim import interim_years
from sedar.config.amount import Amount, Unit
from sedar.procedures.operating_model import OperatingModel
from sedar.rules.applying import Procedure
from sedar.rules.seen import Seen

REFERENCES = {"no_fishing": Fishing("f", 0.0), "f_msy": Fishing("mfmt", 1.0)}
TERM = 10  # years, of the short term and of the long
_STABLE = 0.2  # the mean yearly change in the catch


class Course(NamedTuple):
    """Each [draw, year], from the first year of advice."""

    catch: np.ndarray  # in the unit of the catch file
    f_ratio: np.ndarray
    ssb_ratio: np.ndarray
    msst_ratio: np.ndarray
    no_advice: np.ndarray  # The rule gave none, so the last advice stood.

    @classmethod
    def joined(cls, courses: Sequence["Course"]) -> "Course":
        return cls(*map(np.concatenate, zip(*courses, strict=True)))


def before_advice(fishery: ManagedFishery, lag: int) -> list[Fishing]:
    """The stock's interim years, and then the recent mean catch until the data can be acted on."""
    interim = [year.fishing for year in interim_years(fishery)]
    return interim + [Fishing("recent_catch", 1.0)] * (lag - 1 - len(interim))


def history(model: OperatingModel, recorded: Seen) -> Seen:
    """For every draw: the real index and catch, and the draw's own mean lengths.

    Where some of a year's catch was not weighed, the draw's own takes its place.
    """
    fitted = model.start.batched.joined(own.harvest for own in model.start.batched.starts)
    catch = np.where(np.isnan(recorded.catch), fitted, recorded.catch)
    index = np.broadcast_to(recorded.index, catch.shape)
    return Seen(
        recorded.years, index, catch, model.past_lengths, np.repeat(recorded.previous_catch, len(catch))
    )


def closed_loop(
    model: OperatingModel, known: Seen, procedure: Procedure | Fishing, lag: int, years: int
) -> Course:
    """`known` is the `history`. Advice for a year rests on the data up to `lag` years before it."""
    fishery = ManagedFishery.of(model.problem)
    plan = before_advice(fishery, lag)
    in_tonnes = Amount(1.0, fishery.unit).to(Unit.TONNES)
    stock = model.start
    advice = known.previous_catch
    failed = np.zeros(len(advice), bool)
    rows = []
    for count in range(-len(plan), years):
        if count < 0:
            fishing = plan[count]
        elif isinstance(procedure, Fishing):
            fishing = procedure
        else:
            if count % procedure.rule.interval == 0:
                ruled = procedure(_until(known, known.years.stop - lag, advice)).catch
                failed = np.isnan(ruled)
                advice = np.where(
                    failed, np.where(np.isnan(advice), stock.criteria.recent_catch, advice), ruled
                )
            fishing = Fishing("catch", in_tonnes * advice * model.catch_factors[stock.year])
        stock, fished, observed = model.fish(stock, fishing)
        known = replace(
            known,
            years=range(known.years.start, known.years.stop + 1),
            index=np.column_stack([known.index, observed.index]),
            catch=np.column_stack([known.catch, fished.harvest]),
            mean_length=np.column_stack([known.mean_length, observed.mean_length]),
        )
        rows.append((fished.harvest, fished.f_ratio, fished.ssb_ratio, fished.msst_ratio, failed))
    return Course(*map(np.column_stack, zip(*rows[len(plan) :], strict=True)))


def _until(known: Seen, year: int, advice: np.ndarray) -> Seen:
    """Copies, so that a rule can neither see later years nor change earlier ones."""
    count = known.years.index(year) + 1
    series = (own[:, :count].copy() for own in (known.index, known.catch, known.mean_length))
    index, catch, mean_length = series
    return Seen(known.years[:count], index, catch, mean_length, advice.copy())


def scores(course: Course, at_f_msy: Course) -> dict[str, float]:
    """Chances are over all draws and years. A yield is the mean of each draw's over its own at `f_msy`."""

    def relative_yield(years: slice) -> float:
        own, best = (each.catch[:, years].mean(axis=1) for each in (course, at_f_msy))
        return float((own[best > 0] / best[best > 0]).mean()) if (best > 0).any() else np.nan

    # The mean yearly change = Σ |catch[t] - catch[t - 1]| / Σ catch[t - 1]
    change = np.abs(np.diff(course.catch)).sum(axis=1)
    return {
        "p_no_overfishing": float((course.f_ratio <= 1 + 1e-5).mean()),
        "p_not_overfished": float((course.msst_ratio >= 1).mean()),
        "p_not_overfished_long_term": float((course.msst_ratio[:, -TERM:] >= 1).mean()),
        "short_term_yield": relative_yield(slice(TERM)),
        "long_term_yield": relative_yield(slice(-TERM, None)),
        "p_stable_catch": float((change <= _STABLE * course.catch[:, :-1].sum(axis=1)).mean()),
        "p_no_advice": float(course.no_advice.mean()),
    }
