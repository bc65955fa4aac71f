"""The judgements in the report, each made from the run's numbers."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from sedar.report.formatting import (
    NONE,
    chance,
    counted,
    fixed,
    listing,
    number,
    sentence,
    stated,
    with_interval,
)
from sedar.results.result import Result, select

# Hurtado-Ferro et al. (2015)
RHO_RANGE = {"long": (-0.15, 0.20), "short": (-0.22, 0.30)}
_LARGE_RMSE = 1.5
_CLOSE_OBJECTIVE = 2.0


class Verdict(NamedTuple):
    key: str
    answer: bool | None
    headline: str
    chance: str  # empty if not determined
    condition: str
    ratio: str
    value: str


class Check(NamedTuple):
    topic: str
    level: Literal["pass", "caution", "fail"]
    text: str


def verdicts(result: Result) -> list[Verdict]:
    status = result.status
    found = []
    for key, no, yes, ratio, name in (
        ("overfished", "Not overfished", "Overfished", "SSB / MSST", "msst_ratio"),
        ("overfishing", "No overfishing", "Overfishing", "F / MFMT", "f_ratio"),
    ):
        answer, probability = getattr(status, key), getattr(status, f"p_{key}")
        if answer is None:
            found.append(Verdict(key, None, f"{yes}: not determined", "", key, ratio, NONE))
        else:
            value = with_interval(result.estimates.loc[name])
            found.append(Verdict(key, answer, yes if answer else no, chance(probability), key, ratio, value))
    return found


def checks(result: Result) -> list[Check]:
    """In the order in which a reader should meet them."""
    return [
        *_convergence(result),
        *_mode_against_posterior(result),
        *_bounds(result),
        *(Check(topic, "caution", text) for topic, text in result.run.cautions.items()),
        *_modes(result),
        *_residuals(result),
        *_retrospective(result),
    ]


def _convergence(result: Result) -> Iterator[Check]:
    convergence, effort = result.run.convergence, result.run.effort
    if effort.sample_failures:
        remedy = (
            "inference.target_acceptance"
            if "diverged" in effort.sample_failures[0]
            else "inference.max_draws"
        )
        remedy = "inference.max_proposals" if effort.proposals else remedy
        failures = "; ".join(effort.sample_failures)
        yield Check(
            "Sampling", "fail", f"Sampling did not converge: {failures}. Raise {remedy} and run again."
        )
    elif effort.proposals:
        size = fixed(int(convergence.min_ess or 0))
        yield Check(
            "Sampling",
            "pass",
            f"The effective sample size is {size}, from {fixed(effort.proposals)} proposals.",
        )
    elif result.sampled:
        yield Check(
            "Sampling",
            "pass",
            f"Converged: R-hat is at most {fixed(convergence.max_rhat, 3)} and the effective sample size "
            "at least "
            f"{fixed(int(convergence.min_ess or 0))}. "
            f"{sentence(counted(convergence.divergences or 0, 'transition'))} "
            f"of {fixed(effort.chains * effort.draws)} diverged.",
        )
    else:
        yield Check(
            "Sampling",
            "caution",
            "Nothing was sampled. The status follows the mode, and its intervals and probabilities are "
            "Laplace "
            "approximations, which can differ widely from the posterior's.",
        )
    if effort.mode_failures:
        level: Literal["caution", "fail"] = "caution" if result.sampled else "fail"
        yield Check(
            "Mode", level, f"The search for the mode did not converge: {'; '.join(effort.mode_failures)}."
        )
    else:
        yield Check(
            "Mode",
            "pass",
            f"The largest gradient is {convergence.max_gradient:.1e}, and the Hessian is positive definite.",
        )


def _mode_against_posterior(result: Result) -> Iterator[Check]:
    status, estimates = result.status, result.estimates
    if not result.sampled or status.overfished is None or result.run.effort.mode_failures:
        return
    agree = True
    for answer, at_mode, topic, ratio, name in (
        (status.overfishing, estimates.at["f_ratio", "mode"] > 1, "overfishing", "F / MFMT", "f_ratio"),
        (
            status.overfished,
            estimates.at["msst_ratio", "mode"] < 1,
            "whether the stock is overfished",
            "SSB / MSST",
            "msst_ratio",
        ),
    ):
        if answer != at_mode:
            agree = False
            yield Check(
                "Mode and posterior",
                "caution",
                f"The mode and the posterior disagree on {topic}: {ratio} is "
                f"{number(estimates.at[name, 'mode'])} at "
                f"the mode (the single best fit) and {number(estimates.at[name, 'median'])} at the "
                "posterior median. "
                "The verdict follows the posterior.",
            )
    if agree:
        yield Check("Mode and posterior", "pass", "The mode gives the same two verdicts as the posterior.")


def _bounds(result: Result) -> Iterator[Check]:
    parameters = result.tables.parameters
    on_bound = parameters[parameters["bound"] != 0]
    if on_bound.empty:
        yield Check("Bounds", "pass", "No parameter is on a bound at the mode.")
        return
    named = [
        f"{row.name} ({row.label}) on its {'upper' if row.bound > 0 else 'lower'} bound of "
        f"{stated(row.upper_bound if row.bound > 0 else row.lower_bound)}"
        for row in on_bound.drop_duplicates("name").itertuples()
    ]
    subject = (
        f"{sentence(counted(len(named), 'parameter'))} "
        f"{'is on a bound' if len(named) == 1 else 'are on bounds'}"
    )
    shown = named if len(named) <= 4 else [*named[:3], f"{len(named) - 3} more"]
    yield Check(
        "Bounds",
        "caution",
        f"{subject} at the mode: {listing(shown)}. There the bound, not the data, sets the value.",
    )


def _modes(result: Result) -> Iterator[Check]:
    modes, starts = result.tables.modes, result.run.effort.starts
    if modes.empty:
        return
    best, others = modes.iloc[0], modes.iloc[1:]
    reached = f"{int(best.starts)} of {starts} starts reached"
    if others.empty:
        alone = best.starts == 1
        doubt = " One start cannot show that it is the best; raise inference.starts." * bool(alone)
        yield Check(
            "Starts",
            "caution" if alone else "pass",
            f"{reached} the reported mode, and none found another.{doubt}",
        )
        return
    differs = ((others.f_ratio > 1) != (best.f_ratio > 1)) | (
        (others.msst_ratio < 1) != (best.msst_ratio < 1)
    )
    close = (others.objective - best.objective < _CLOSE_OBJECTIVE).any()
    yield Check(
        "Starts",
        "caution" if close or differs.any() or best.starts == 1 else "pass",
        f"The fit has {counted(len(modes), 'mode')}; {reached} the best, which is reported. The next is "
        f"{number(others.objective.iloc[0] - best.objective, 2)} worse in the objective. "
        + (
            "At least one other mode gives a different status."
            if differs.any()
            else "All give the same status."
        ),
    )


def _residuals(result: Result) -> Iterator[Check]:
    observed = result.tables.fits.dropna(subset="observed")
    rmse = observed.groupby("series", sort=False)["residual"].apply(
        lambda residuals: np.sqrt((residuals**2).mean())
    )
    if poor := [
        f"{result.run.labels[name]} ({fixed(value, 2)})"
        for name, value in rmse.items()
        if value > _LARGE_RMSE
    ]:
        yield Check(
            "Residuals",
            "caution",
            f"The model misses {listing(poor)} by more than their errors allow, so the intervals are too "
            "narrow. The figures are root mean squares of standardised residuals, and should be near 1.",
        )
    elif len(rmse):
        yield Check(
            "Residuals",
            "pass",
            f"The root mean square of standardised residuals is at most {fixed(rmse.max(), 2)} for any "
            f"series; above {_LARGE_RMSE} would be a poor fit.",
        )


def _retrospective(result: Result) -> Iterator[Check]:
    errors, lifespan = result.tables.retrospective_errors, result.config.stock.lifespan
    if errors.empty:
        yield Check("Retrospective", "caution", "No retrospective analysis was run.")
        return
    if failed := [str(year) for year in select(errors, converged=False)["last_year"].unique()]:
        yield Check(
            "Retrospective",
            "caution",
            f"Fits ending in {listing(failed)} did not converge and are left out of Mohn's rho.",
        )
    rho = result.tables.mohn.set_index("name")["rho"].reindex(["ssb", "f"]).dropna()
    if rho.empty:
        return
    low, high = RHO_RANGE[lifespan]
    outside = [name.upper() for name, value in rho.items() if not low <= value <= high]
    values = listing([f"{fixed(value, 2)} for {name.upper()}" for name, value in rho.items()])
    usual = f"the usual range for a {lifespan}-lived stock ({fixed(low, 2)} to {fixed(high, 2)})"
    if outside:
        yield Check(
            "Retrospective",
            "caution",
            f"Estimates of {listing(outside)} shift as years of data are added: Mohn's rho is {values}, "
            f"against {usual}.",
        )
    else:
        yield Check("Retrospective", "pass", f"Mohn's rho is {values}, within {usual}.")
