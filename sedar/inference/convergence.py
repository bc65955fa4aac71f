"""Whether a mode or a sample can be trusted (thresholds of Vehtari et al. 2021)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from sedar.inference.nuts import MAX_DIVERGENT_SHARE
from sedar.inference.optimiser import GRADIENT_TOLERANCE, Mode
from sedar.standards.failures import ModeFailure, SampleFailure

MAX_RHAT = 1.01
MIN_ESS = 400
_SUSPECTS = 6


class SampleCheck(NamedTuple):
    statistics: pd.DataFrame  # by name: rhat, ess_bulk, ess_tail, mcse
    max_rhat: float | None
    min_ess: float
    divergences: int | None
    failures: dict[SampleFailure, str]  # each with its words for the reader
    worst: str = ""  # the single parameter on which the chains agree least
    diverges_with: str = ""  # the single parameter whose values most set the divergent draws apart
    medians: Mapping[str, float] = {}  # of the single parameters


def check_mode(mode: Mode) -> dict[ModeFailure, str]:
    """Each failure, with its words for the reader."""
    if mode.on_kink:
        return {} if mode.converged else {ModeFailure.UNCONFIRMED: "no second start reached the best fit"}
    failures = {}
    if mode.max_gradient >= GRADIENT_TOLERANCE:
        words = f"the gradient at the best fit is {mode.max_gradient:.2g}, not under {GRADIENT_TOLERANCE:g}"
        failures[ModeFailure.LARGE_GRADIENT] = words
    if mode.covariance is None:
        words = "the Hessian is not positive definite, so the data and priors leave some parameter open"
        failures[ModeFailure.INDEFINITE_HESSIAN] = words
    return failures


def check_chains(
    parameters: Mapping[str, np.ndarray], derived: Mapping[str, np.ndarray], diverging: np.ndarray
) -> SampleCheck:
    """Draws are [chain, draw]. A derived quantity may be constant; a parameter that never moves fails."""
    from arviz_stats.base import array_stats  # slow to import, and only sampling needs it

    varying = {}
    for name, values in derived.items():
        finite = values[np.isfinite(values)]
        if finite.size and np.ptp(finite) > 1e-6 * np.abs(finite).max():
            varying[name] = np.minimum(values, finite.max())  # infinite draws keep their rank
    named = {**varying, **parameters}
    draws = np.stack(list(named.values()))
    with np.errstate(all="ignore"):
        columns = {
            "rhat": array_stats.rhat(draws),
            "ess_bulk": array_stats.ess(draws),
            "ess_tail": array_stats.ess(draws, method="tail", prob=(0.05, 0.95)),
            "mcse": array_stats.mcse(draws),
        }
    statistics = pd.DataFrame(columns, index=list(named))
    rhat = statistics["rhat"].fillna(np.inf)
    ess = statistics[["ess_bulk", "ess_tail"]].fillna(0).min(axis=1)
    failures = {}
    if diverging.mean() >= MAX_DIVERGENT_SHARE:
        words = f"{diverging.mean():.1%} of transitions diverged, not under {MAX_DIVERGENT_SHARE:.0%}"
        failures[SampleFailure.DIVERGED] = words
    if rhat.max() >= MAX_RHAT:
        words = f"R-hat is {rhat.max():.3f} for {rhat.idxmax()}, not under {MAX_RHAT}"
        failures[SampleFailure.HIGH_RHAT] = words
    if ess.min() < MIN_ESS:
        words = f"the effective sample size is {int(ess.min())} for {ess.idxmin()}, not {MIN_ESS} or more"
        failures[SampleFailure.SMALL_ESS] = words
    singles = {name: values for name, values in parameters.items() if "[" not in name} or parameters

    def apart(name: str) -> float:
        """How far their mean rank is from the middle. A chain that is stuck counts as one draw."""
        if not diverging.any():
            return 0.0
        every, own = np.unique(singles[name]), np.unique(singles[name][diverging])
        return abs((np.searchsorted(every, own).mean() + 0.5) / len(every) - 0.5)

    return SampleCheck(
        statistics,
        float(rhat.max()) if np.isfinite(rhat.max()) else None,
        float(ess.min()),
        int(diverging.sum()),
        failures,
        worst=max(singles, key=rhat.get),
        diverges_with=max(singles, key=apart),
        medians={name: float(np.median(values)) for name, values in singles.items()},
    )


def plainly_fails(theta: np.ndarray, diverging: np.ndarray) -> bool:
    """Whether draws [chain, draw, free] fail `check_chains` on their few slowest parameters alone.

    They then fail on all, and nothing need be derived from them.
    """
    with np.errstate(all="ignore"):
        agility = np.square(np.diff(theta, axis=1)).sum(axis=(0, 1)) / theta.var(axis=(0, 1))
    suspects = {str(position): theta[..., position] for position in np.argsort(agility)[:_SUSPECTS]}
    return bool(check_chains(suspects, {}, diverging).failures)


def check_weights(named: Mapping[str, np.ndarray], effective_size: float) -> SampleCheck:
    """For importance resampling, whose draws are worth no more than the proposals behind them."""
    errors = {
        name: draws[np.isfinite(draws)].std() * np.sqrt(1 / effective_size + 1 / len(draws))
        for name, draws in named.items()
    }
    statistics = pd.DataFrame(
        {"rhat": np.nan, "ess_bulk": effective_size, "ess_tail": np.nan, "mcse": errors}
    )
    words = f"the effective sample size is {int(effective_size)}, not {MIN_ESS} or more"
    failures = {SampleFailure.SMALL_ESS: words} if effective_size < MIN_ESS else {}
    return SampleCheck(statistics, None, effective_size, None, failures)
