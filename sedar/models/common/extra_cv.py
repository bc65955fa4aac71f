"""The error that a series has beyond its stated CVs: one for several series, or one for each."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.models.protocol import Parameter, Values
from sedar.text import identifier

INDICES_CV = Parameter("extra_cv", "Extra CV of the indices", closed=True)
# With no upper bound, a series that the model cannot fit stops pulling at the others.
_SERIES_PRIOR = Prior(distribution="lognormal", centre=0.15, log_sd=1)


def extra_cv_name(series: str) -> str:
    """
    >>> extra_cv_name("(discards: anglers)")
    'extra_cv_discards_anglers'
    """
    return f"extra_cv_{identifier(series)}"


def extra_cv_parameters(config: Config, shared: Parameter, labels: Mapping[str, str]) -> list[Parameter]:
    """One for all the series with these labels, or one for each. A prior on the shared one serves all."""
    if getattr(config.model, "extra_cv", "shared") == "shared" or not labels:
        return [replace(shared, widens=tuple(labels))]
    generic = config.model.generic_priors
    by_role = shared.role in config.priors and shared.name not in config.priors
    return [
        replace(
            shared,
            name=extra_cv_name(series),
            label=f"{label}: extra CV",
            role=shared.role if by_role else shared.name,
            series=series,
            widens=(series,),
            prior=_SERIES_PRIOR if shared.name == INDICES_CV.name else generic.get(shared.name),
        )
        for series, label in labels.items()
    ]


def extra_cv_of(series: str, values: Values, shared: ArrayLike) -> Array:
    """The series' own extra CV if it has one, and else the shared one."""
    return jnp.asarray(values.get(extra_cv_name(series), shared))


def extra_cvs(series: Iterable[str], values: Values, shared: str = "extra_cv") -> Array:
    """[series]. One with no extra CV of its own takes the parameter named."""
    return jnp.array([extra_cv_of(name, values, values.get(shared, 0.0)) for name in series])
