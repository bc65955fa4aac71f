"""The status criteria of the stock's own rules, and the verdict."""

from collections.abc import Mapping
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from sedar.models.protocol import Trajectory


def criteria(
    trajectory: Trajectory, mfmt: Array, ssb_ref: Array, msst_fraction: Array, years: int
) -> dict[str, Array]:
    """Current values are geometric means of the last `years`."""
    f, ssb = (jnp.prod(series[-years:]) ** (1 / years) for series in (trajectory.f, trajectory.ssb))
    msst = msst_fraction * ssb_ref
    return {
        "f_current": f,
        "mfmt": mfmt,
        "f_ratio": f / mfmt,
        "ssb_current": ssb,
        "ssb_ref": ssb_ref,
        "ssb_ratio": ssb / ssb_ref,
        "msst": msst,
        "msst_ratio": ssb / msst,
    }


class Verdict(NamedTuple):
    answer: bool | None
    probability: float | None
    why_not: str = ""  # the reason for having no answer


def verdicts(
    draws: Mapping[str, np.ndarray], has_limit: np.ndarray, converged: bool
) -> tuple[Verdict, Verdict]:
    """Overfished and overfishing. Laplace draws have the mode as their median, so they follow it."""
    if not converged:
        return (Verdict(None, None, "the fit did not converge"),) * 2
    if has_limit.mean() <= 0.5:
        return (Verdict(None, None, "no fishing mortality gives the stock's MSY proxy"),) * 2
    overfished, overfishing = float((draws["msst_ratio"] < 1).mean()), float((draws["f_ratio"] > 1).mean())
    if (draws["ssb_ref"] > 0).mean() <= 0.5:
        return (
            Verdict(None, None, "the stock collapses under its MSY proxy, which therefore sets no limit"),
        ) * 2
    # A draw whose proxy collapses the stock has an MSST of 0, and must not be what clears the stock.
    if overfished <= 0.5 < overfished + (draws["ssb_ref"] <= 0).mean():
        return (
            Verdict(None, None, "the answer turns on draws in which the MSY proxy collapses the stock"),
        ) * 2
    return Verdict(overfished > 0.5, overfished), Verdict(overfishing > 0.5, overfishing)
