"""The priors that the state-space and catch-only forms share, and the words that all forms do."""

import math
from typing import NamedTuple

from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.config.stock import Stock
from sedar.errors import SedarError
from sedar.inputs.spans import year_ranges
from sedar.models.production.settings import Settings
from sedar.models.protocol import Parameter

NO_AGES = "Numbers, recruits, selectivity, SPR and yield per recruit: the model has one biomass and no ages."
# The priors that `init` writes, or offers, for the state-space form alone.
OF_STATE_SPACE = frozenset({"msy", "process_rho", "usual_f_ratio", "usual_f_sd"})
# FishBase's classes as ranges of Schaefer's r, which is twice the F at MSY (Froese et al. 2017).
_RESILIENCE = {"very_low": (0.015, 0.1), "low": (0.05, 0.5), "medium": (0.2, 0.8), "high": (0.6, 1.5)}


def lognormal(log_sd: float) -> Prior:
    return Prior(distribution="lognormal", log_sd=log_sd)


# It puts MSY at 0.4 of the carrying capacity, as in 147 stocks (Thorson et al. 2012).
SHAPE = Parameter("shape", "Shape of the production curve", 1.188, prior=lognormal(0.5))


def fixed_shape(settings: Settings) -> float | None:
    if (share := settings.b_msy_over_k) is None:
        return {"schaefer": 2.0, "fox": 1.0}.get(settings.form)
    if settings.form != "pella_tomlinson":
        raise SedarError(
            f"model.b_msy_over_k: the {settings.form} form has its own. Set model.form=pella_tomlinson."
        )
    from scipy import optimize

    # B at MSY / K = n^(1 / (1 - n)), which is exp(-x / (exp(x) - 1)) for x = log n
    return math.exp(optimize.brentq(lambda x: x / math.expm1(x) + math.log(share), -5.0, 6.0))


class Productivity(NamedTuple):
    """The default prior of the F at MSY."""

    median: float
    log_sd: float
    basis: str  # for the report

    @property
    def parameter(self) -> Parameter:
        return Parameter("f_msy", "F at MSY", self.median, prior=lognormal(self.log_sd))


def productivity(stock: Stock, settings: Settings) -> Productivity:
    if settings.resilience:
        low, high = _RESILIENCE[settings.resilience]
        words = f"the stated resilience, {settings.resilience.replace('_', ' ')} (Froese et al. 2017)"
        return Productivity(math.sqrt(low * high) / 2, 0.6, words)
    if stock.M is None:
        return Productivity(0.15, 1.0, "the range of fishes at large, since no life history was given")
    ratio, group = (0.41, "sharks and rays") if settings.shark_or_ray else (0.87, "bony fishes")
    words = f"{ratio} times natural mortality, as in {group} (Zhou et al. 2012), with an M of {stock.M:.3g}"
    if stock.m_is_from_max_age:
        words += f" from a maximum age of {stock.max_age:g} ({stock.m_source})"
    return Productivity(ratio * stock.M, 0.6, words)


def has_own_centre(config: Config) -> bool:
    prior = config.priors.get("f_msy") or config.priors.get("r")
    return prior is not None and (
        prior.centre is not None or prior.distribution in ("uniform", "log_uniform")
    )


def depletion(config: Config, settings: Settings) -> tuple[int, Parameter]:
    """The year of the stated depletion, and its parameter."""
    years = config.stock.years
    if (year := settings.depletion_year or years[-1]) not in years:
        raise SedarError(f"model.depletion_year: {year} is outside {year_ranges(years)}. Name one of those.")
    return year, Parameter("depletion", f"Assumed biomass in {year} over carrying capacity", upper=1)
