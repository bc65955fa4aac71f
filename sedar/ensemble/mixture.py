"""The draws of unlike models as one sample, in which each model has as many draws as its weight is worth.

Status ratios and catches mean the same in every model. F and biomass do not: one model's F is that on the
most selected age, and another's the catch over all the biomass. So they are put in a leading model's terms:

    F' = F × the lead's median MFMT / the model's own;    SSB' = SSB × the same ratio of the reference SSBs
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sedar.advice.alternatives import Posing, same_status, under_rules
from sedar.advice.fishery import ManagedFishery
from sedar.advice.forecast import Fished, Forecast
from sedar.advice.interim import AfterInterim, interim_years
from sedar.ensemble.stored_runs import stored_draws
from sedar.inference.problem import Problem
from sedar.results.result import Result
from sedar.status.fit import AssessedDraws
from sedar.status.structural_error import LimitErrors, own_ratios

DRAWS = 4000
_FEWEST = 2  # draws of one model
_OF_F = ("f_current", "mfmt")
_OF_BIOMASS = ("ssb_current", "ssb_ref", "msst")
_AS_THEY_ARE = ("f_ratio", "ssb_ratio", "msst_ratio", "msy", "depletion")


class Share(NamedTuple):
    """One model's part in the mixture."""

    result: Result
    rows: np.ndarray  # of its draws
    f_scale: float
    ssb_scale: float

    def drawn(self, name: str) -> np.ndarray:
        """[draw, ...]"""
        values = self.result.draws["posterior"][name].to_numpy()
        return values.reshape(-1, *values.shape[2:])[self.rows]


def shares(results: Sequence[Result], weights: Sequence[float], lead: Result) -> list[Share]:
    def scale(result: Result, name: str) -> float:
        ours, theirs = (own.estimates.at[name, "median"] for own in (result, lead))
        return float(theirs / ours) if ours > 0 and theirs > 0 else 1.0

    found = []
    for result, weight in zip(results, weights, strict=True):
        count = max(round(DRAWS * weight / sum(weights)), _FEWEST)
        ratios = (result.draws["posterior"][name].to_numpy().ravel() for name in ("f_ratio", "msst_ratio"))
        rows = stratified(count, *ratios)
        found.append(Share(result, rows, scale(result, "mfmt"), scale(result, "ssb_ref")))
    return found


def stratified(count: int, f_ratio: np.ndarray, msst_ratio: np.ndarray) -> np.ndarray:
    """The positions of `count` draws that have nearly the quantiles of all, in both ratios.

    The draws are put in strata by F, and in order of biomass within each, and are then evenly thinned.
    """
    size = len(f_ratio)
    stratum = f_ratio.argsort(kind="stable").argsort() * math.isqrt(count) // size
    in_order = np.lexsort((msst_ratio, stratum))
    return np.sort(in_order[(2 * np.arange(count) + 1) * size // (2 * count)])


def estimates(parts: Sequence[Share]) -> dict[str, np.ndarray]:
    """Each [draw]: those that every model has."""
    each = []
    for part in parts:
        posterior = part.result.draws["posterior"]
        own = {name: part.drawn(name) * part.f_scale for name in _OF_F}
        own |= {name: part.drawn(name) * part.ssb_scale for name in _OF_BIOMASS}
        own |= {name: part.drawn(name) for name in _AS_THEY_ARE if name in posterior}
        each.append(
            own
            | {
                name: part.drawn(name) if name in posterior else same
                for name, same in own_ratios(own).items()
            }
        )
    return _joined(each)


def trajectories(parts: Sequence[Share]) -> dict[str, np.ndarray]:
    """Each [draw, year], in the years that every model has."""
    years = min(len(part.result.config.stock.years) for part in parts)
    each = []
    for part in parts:
        config, odds = part.result.config, part.result.run.odds
        size = part.result.draws["posterior"]["f_ratio"].size
        errors = LimitErrors.of(odds.structural_error if odds else None, size, config.seed)
        f = part.drawn("f")[:, -years:]
        ssb = part.drawn("ssb")[:, -years:]
        mfmt = (part.drawn("mfmt") * errors.mfmt[part.rows])[:, None]
        msst = (part.drawn("msst") * errors.ssb_ref[part.rows])[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):  # as in the status
            ratios = {
                "f_ratio": np.where(f > 0, f / mfmt, 0.0),
                "msst_ratio": np.where(msst > 0, ssb / msst, 0.0),
            }
        each.append({"f": f * part.f_scale, "ssb": ssb * part.ssb_scale, **ratios})
    return _joined(each)


def posing(parts: Sequence[Share], problems: Sequence[Problem], lead: Result) -> Posing:
    """For models whose advice has one unit. One that has no generation time is lent the lead's."""
    generation_time = lead.estimates["median"].get("generation_time", np.nan)
    drawn = []
    for part, problem in zip(parts, problems, strict=True):
        stored = stored_draws(problem, part.result)
        known = {"generation_time": np.full(len(part.rows), generation_time)}
        known |= {name: values[part.rows] for name, values in stored.estimates.items()}
        drawn.append(AssessedDraws(stored.thetas[part.rows], known))
    largest = max(len(part.rows) for part in parts)

    def pose(overrides: Sequence[str]) -> tuple[ManagedFishery, AfterInterim, bool]:
        fisheries, forecasts, interims = [], [], []
        as_it_was = True
        for part, problem, draws in zip(parts, problems, drawn, strict=True):
            changed, own = under_rules(problem, draws, overrides)
            as_it_was &= same_status(problem, changed)
            if most := changed.config.stock.projection.draws:
                # The projections' table counts every draw alike, so each model must keep its share of them.
                own = own.thinned(max(round(most * len(part.rows) / largest), _FEWEST))
            fisheries.append(ManagedFishery.of(changed))
            start = Forecast.of(changed, own).in_other_terms(part.f_scale, part.ssb_scale)
            after, interim = start.through([year.fishing for year in interim_years(fisheries[-1])])
            forecasts.append(after)
            interims.append(interim)
        years = [
            Fished(*map(np.concatenate, zip(*year, strict=True))) for year in zip(*interims, strict=True)
        ]
        pooled = Forecast.pooled(forecasts, [len(part.rows) for part in parts])
        fishery = next(own for own, part in zip(fisheries, parts, strict=True) if part.result is lead)
        return fishery, (pooled, years), as_it_was

    return pose


def _joined(each: Sequence[dict[str, np.ndarray]]) -> dict[str, np.ndarray]:
    names = [name for name in each[0] if all(name in own for own in each)]
    return {name: np.concatenate([own[name] for own in each]) for name in names}
