"""Builds the state-space production model for a stock, with its default priors."""

import math

import numpy as np

from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.models import protocol
from sedar.models.common.catches import CATCH, annual_catch, mass_units, peak_catch
from sedar.models.common.creep import creep_names, creep_parameters
from sedar.models.common.f_walk import (
    F_SD,
    F_WALK,
    F_WALK_LABEL,
    OF_USUAL_F,
    USUAL_F,
    USUAL_F_LABEL,
    usual_f_parameters,
)
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.production import priors
from sedar.models.production.model import Index
from sedar.models.production.priors import NO_AGES, SHAPE, Productivity, has_own_centre, lognormal
from sedar.models.production.settings import Settings
from sedar.models.production.state_space import BELIEF, PROCESS, Catches, StateSpace
from sedar.models.protocol import Data, Parameter, Profile
from sedar.text import identifier

# The median and log SD of the first biomass over the capacity, by `stock.fished_before`
_FIRST_BIOMASS = {None: (0.6, 0.5), True: (0.45, 0.5), False: (1.0, 0.1)}
_TERM_LABELS = {
    PROCESS: "Process errors",
    F_WALK: F_WALK_LABEL,
    USUAL_F: USUAL_F_LABEL,
    BELIEF: "Prior on depletion",
}


def set_up_state_space(
    config: Config, settings: Settings, dataset: Dataset, indices: dict[str, Index]
) -> protocol.Setup:
    years = config.stock.years
    unit = config.data.mass_unit
    _check(config, indices)
    totals = annual_catch(dataset, years, settings.catch_cv)
    catch, cv = np.array([totals[year] for year in years]).T
    year, assumed = priors.depletion(config, settings) if "depletion" in config.priors else (None, None)
    model = StateSpace(
        series=tuple(indices),
        indices=tuple(indices.values()),
        extra_sds=tuple(map(_extra_sd, indices)),
        in_numbers=tuple(
            config.data.series[name].units == "numbers" and index.scale != "absolute"
            for name, index in indices.items()
        ),
        shape=priors.fixed_shape(settings),
    )
    catches = Catches(catch, np.sqrt(np.log1p(cv**2)), None if year is None else years.index(year))
    labels = {name: config.data.series[name].label or name for name in indices}
    f_msy = priors.productivity(config.stock, settings)
    scale, rate = _leading(config, settings, model, f_msy, catch)
    parameters = [scale, rate, *_parameters(config, settings, model, catch, labels)]
    return protocol.Setup(
        model=model,
        data=Data(observations_of(model.series, dataset.indices, years), catches),
        parameters=[*parameters, assumed] if assumed else parameters,
        units=mass_units(unit),
        labels=labels | _TERM_LABELS,
        reads={"catch", "indices"},
        series=protocol.SeriesKinds(catch={CATCH}),
        inference=protocol.ForInference(
            switched_off={
                "shape",
                "numbers_power",
                *map(_extra_sd, config.data.series),
                *creep_names(config),
            },
            leading=(scale.name, rate.name),
            has_states=True,
            profiles=(
                Profile("msy" if scale.name == "msy" else "b0", scale.name, 0.4),
                Profile(rate.name, rate.name, 0.7),
            ),
        ),
        verdict=protocol.ForVerdict(
            unreported=unrecorded(dataset.removals, years),
            beliefs=[f"depletion in {year}"] if assumed else [],
        ),
        report=_for_report(config, settings, f_msy),
    )


def _extra_sd(series: str) -> str:
    return f"{identifier(series)}_extra_sd"


def _leading(
    config: Config, settings: Settings, model: StateSpace, f_msy: Productivity, catch: np.ndarray
) -> tuple[Parameter, Parameter]:
    """MSY and its F lead, unless the priors name the carrying capacity or r in their place, as JABBA's do."""
    unit = config.data.mass_unit
    share, msy_sd = (settings.expected_msy, 0.6) if settings.expected_msy else (1.0, 1.0)
    scale = Parameter("msy", f"MSY ({unit})", share * peak_catch(catch), prior=lognormal(msy_sd))
    rate = f_msy.parameter
    if "carrying_capacity" in config.priors:
        scale = Parameter(
            "carrying_capacity", f"Carrying capacity ({unit})", 8 * peak_catch(catch), prior=lognormal(1.0)
        )
    if "r" in config.priors:
        r = (model.shape or 1.188) * f_msy.median
        rate = Parameter("r", "Intrinsic rate of growth, r", r, prior=lognormal(f_msy.log_sd))
    return scale, rate


def _expects_usual_f(config: Config) -> bool:
    """A prior on the carrying capacity sets the scale by itself, unless the user states both."""
    return "carrying_capacity" not in config.priors or bool(OF_USUAL_F & config.priors.keys())


def _parameters(
    config: Config,
    settings: Settings,
    model: StateSpace,
    catch: np.ndarray,
    labels: dict[str, str],
) -> list[Parameter]:
    """docs/production.md gives the reason for each prior."""
    years = config.stock.years
    first, first_sd = _FIRST_BIOMASS[config.stock.fished_before]
    power = Parameter("numbers_power", "Power of biomass that numbers follow", 0.85, prior=lognormal(0.2))
    return [
        *([SHAPE] if model.shape is None else []),
        Parameter(
            "initial_depletion", "First biomass over carrying capacity", first, prior=lognormal(first_sd)
        ),
        Parameter("process_sd", "SD of process error", _process_sd(config, settings), prior=lognormal(0.4)),
        Parameter("process_rho", "Autocorrelation of process error", 0.0, lower=-1, upper=1),
        *(
            Parameter(
                _extra_sd(name),
                f"{label}: extra SD",
                0.15,
                role="extra_sd",
                widens=(name,),
                series=name,
                closed=True,
                prior=lognormal(0.6),
            )
            for name, label in labels.items()
        ),
        Parameter("extra_rho", "Autocorrelation of the indices' extra error", 0.5, lower=-1, upper=1),
        *([power] if any(model.in_numbers) else []),
        F_SD,
        *(usual_f_parameters(catch, settings.usual_f_by_first_catch) if _expects_usual_f(config) else []),
        *creep_parameters(config, labels),
        Parameter("catch_errors", "Errors in the catch", lower=-math.inf, years=years),
        Parameter(
            "biomass_path",
            "Path of biomass",
            1.0,
            years=years,
            prior=Prior(distribution="log_uniform", lower=1e-5, upper=1e5),
        ),
    ]


def _process_sd(config: Config, settings: Settings) -> float:
    """A short-lived stock has few year classes, so each one's chance strength moves its biomass more."""
    if not settings.process_sd_by_m:
        return 0.1
    # SD = 0.13 × (M / 0.2)^0.6
    return min(0.13 * ((config.stock.M or 0.2) / 0.2) ** 0.6, 0.35)


def _check(config: Config, indices: dict[str, Index]) -> None:
    for name, index in indices.items():
        if not index.lognormal:
            raise SedarError(
                f"data.series.{name}.error: the state-space form takes only lognormal errors. Remove that "
                "key, put the series in data.drop, or set model.state_space=false."
            )
    if "biomass_path" in config.priors:
        raise SedarError(
            "priors.biomass_path: the dynamics are its prior. Remove it, and use priors.process_sd or "
            "priors.initial_depletion."
        )
    for key in ("conditioned_on", "objective", "weights"):
        if getattr(config.model, key) != Settings.model_fields[key].get_default(call_default_factory=True):
            raise SedarError(
                f"model.{key} belongs to the forms of ASPIC. Remove it, or set model.state_space=false."
            )
    if "observation_sd" in config.priors:
        raise SedarError(
            "priors.observation_sd: the state-space form has no such parameter. Use priors.extra_sd, or set "
            "model.state_space=false."
        )
    for name, usual in (("r", "f_msy"), ("carrying_capacity", "msy")):
        if name in config.priors and usual in config.priors:
            raise SedarError(f"priors.{name} takes the place of priors.{usual}. Remove one of them.")


def _for_report(config: Config, settings: Settings, f_msy: Productivity) -> protocol.ForReport:
    notes = []
    if has_own_centre(config):
        if config.stock.M is not None or settings.resilience:
            name = "r" if "r" in config.priors else "f_msy"
            notes.append(f"priors.{name} is stated, so neither stock.M nor model.resilience affects the fit.")
    elif settings.resilience and config.stock.M is not None:
        notes.append("model.resilience sets the prior of the F at MSY, so stock.M has no effect on the fit.")
    elif not settings.resilience and config.stock.M is None:
        notes.append("With no stock.max_age, stock.M or model.resilience, the F at MSY has a wide prior.")
    leaning = "how hard the stock was fished in the years of most of its catch"
    if not _expects_usual_f(config):
        notes.append("priors.carrying_capacity sets the stock's size, so the usual F has no prior.")
        leaning = "the carrying capacity"
    return protocol.ForReport(
        left_out=[
            NO_AGES,
            "Profiles over M and steepness: it has neither, so they are over its size and its productivity.",
        ],
        facts={
            "no_life_history": True,
            "f_is": "Catch over the mean biomass",
            "future": "Biomass varies by chance as much as in the fit, and recent good or bad years fade.",
            "productivity": "" if has_own_centre(config) else f_msy.basis,
        },
        cautions={
            "Level of fishing": "Catches and indices seldom show a stock's size by themselves. The result "
            f"leans on a prior for {leaning}."
        },
        notes=notes,
    )
