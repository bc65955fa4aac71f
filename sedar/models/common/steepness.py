"""Steepness as a parameter. A prior under that name takes the place of the model's own measure of it."""

from sedar.biology.arrays import Array, jnp
from sedar.biology.recruitment import CURVES
from sedar.config.schema import Config
from sedar.models.protocol import Parameter, Values


def steepness_parameter(curve: str, suffix: str = "", label: str = "") -> Parameter:
    return Parameter(
        f"steepness{suffix}", f"{label}Steepness", lower=0.2, upper=CURVES[curve].steepest, role="steepness"
    )


def compensation_parameter(config: Config, curve: str, suffix: str = "", label: str = "") -> Parameter:
    """Steepness if the priors name it, else alpha less 1. A prior for one stock comes before one for all."""
    alpha = f"alpha_minus_1{suffix}"
    if f"steepness{suffix}" in config.priors or (
        "steepness" in config.priors and not (suffix and alpha in config.priors)
    ):
        return steepness_parameter(curve, suffix, label)
    return Parameter(alpha, f"{label}Lifetime reproductive rate, less 1", role="alpha_minus_1")


def alpha_of(values: Values, curve: str, suffix: str = "") -> Array:
    """From whichever of the two is a parameter. Constant recruitment has neither, and any alpha will do."""
    if f"steepness{suffix}" in values:
        return CURVES[curve].alpha(values[f"steepness{suffix}"])
    return 1 + jnp.asarray(values.get(f"alpha_minus_1{suffix}", 1.0))
