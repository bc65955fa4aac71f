"""A fishery's catchability tends to rise as its gear and skill improve, so that its index hides a decline."""

import math
from collections.abc import Mapping

from sedar.biology.arrays import Array, jnp
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.models.protocol import Parameter, Values
from sedar.text import identifier

# Palomares and Pauly (2019) found mostly 2-4% a year in raw effort. Standardising an index removes a part.
_USUAL = Prior(distribution="normal", centre=0.01, sd=0.01)


def creep_names(config: Config) -> set[str]:
    """Under which a prior can be stated, whichever series are in use."""
    return {"creep", *map(_name, config.data.series)}


def _name(series: str) -> str:
    return f"creep_{identifier(series)}"


def creep_parameters(config: Config, labels: Mapping[str, str]) -> list[Parameter]:
    """One for each of the series with these labels that is a fishery's."""
    return [
        Parameter(
            _name(series),
            f"{label}: yearly creep in catchability",
            lower=-math.inf,
            role="creep",
            series=series,
            prior=_USUAL,
        )
        for series, label in labels.items()
        if config.data.series[series].kind == "fishery"
    ]


def log_creep(series: str, values: Values, years: int) -> Array:
    """[year]: log catchability = creep × (year - the middle year). It is 0 for a survey."""
    return values.get(_name(series), 0.0) * (jnp.arange(years) - (years - 1) / 2)
