"""The status criteria of the stock's own rules."""

from sedar.biology.arrays import Array, jnp
from sedar.models.protocol import Trajectory

_NEXT_TO_NONE = 0.1  # of the highest F among the current years


def criteria(
    trajectory: Trajectory, mfmt: Array, ssb_ref: Array, msst_fraction: Array, years: int, f_years: int
) -> dict[str, Array]:
    """Current SSB is a mean of the last `years`, and current F of the last `f_years`."""
    f, ssb = current_f(trajectory.f[-f_years:]), _geometric_mean(trajectory.ssb[-years:])
    msst = msst_fraction * ssb_ref
    return {
        "f_current": f,
        "mfmt": mfmt,
        "f_ratio": f_ratio(f, mfmt),
        "ssb_current": ssb,
        "ssb_ref": ssb_ref,
        "ssb_ratio": biomass_ratio(ssb, ssb_ref),
        "msst": msst,
        "msst_ratio": biomass_ratio(ssb, msst),
    }


def current_f(recent: Array) -> Array:
    """Their geometric mean, unless a year with next to no F would decide that: then their arithmetic mean."""
    return jnp.where(recent.min() < _NEXT_TO_NONE * recent.max(), recent.mean(), _geometric_mean(recent))


def f_ratio(f: Array, mfmt: Array) -> Array:
    """Under an MFMT of 0, any F but 0 is infinitely over the limit."""
    return jnp.where(f > 0, f / mfmt, 0.0)


def biomass_ratio(ssb: Array, reference: Array) -> Array:
    """A stock that collapses under its MSY proxy has a reference of 0. That must never count as met."""
    return jnp.where(reference > 0, ssb / reference, 0.0)


def _geometric_mean(values: Array) -> Array:
    return jnp.prod(values) ** (1 / len(values))
