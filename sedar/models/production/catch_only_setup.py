"""Builds the production model for a stock that has catch alone, and an assumed depletion."""

import numpy as np

from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.models.common.catches import CATCH, SHORTFALL_CV, annual_catch, mass_units
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.production.catch_only import HIGH_F, CatchOnly, Drivers
from sedar.models.production.priors import SHAPE, depletion, fixed_shape, has_own_centre, productivity
from sedar.models.production.settings import Settings
from sedar.models.protocol import Data, ForInference, ForReport, ForVerdict, Parameter, SeriesKinds, Setup

_RECENT_YEARS = 5


def set_up_catch_only(config: Config, settings: Settings, dataset: Dataset) -> Setup:
    years, unit = config.stock.years, config.data.mass_unit
    totals = annual_catch(dataset, years, 0.0)
    catch = np.array([totals[year][0] for year in years])
    year, assumed = depletion(config, settings)
    if not catch[: years.index(year) + 1].any():
        raise SedarError(f"model.depletion_year: nothing was caught up to {year}. Name a later year.")
    model, f_msy = CatchOnly(fixed_shape(settings)), productivity(config.stock, settings)
    points = [IndexPoint(CATCH, *each, SHORTFALL_CV) for each in zip(years, catch, strict=True) if each[1]]
    return Setup(
        model=model,
        data=Data(observations_of(model.series, points, years), Drivers(catch, years.index(year))),
        parameters=[
            assumed,
            f_msy.parameter,
            *([SHAPE] if model.shape is None else []),
            Parameter(
                "initial_depletion",
                "First biomass over carrying capacity",
                1.0,
                prior=Prior(distribution="fixed"),
            ),
        ],
        units=mass_units(unit, CATCH) | {"dcac": unit},
        labels={CATCH: "Catch", HIGH_F: "Penalty on a very high F"},
        reads={"catch"},
        series=SeriesKinds(exact={CATCH}, catch={CATCH}),
        inference=ForInference(switched_off={"shape", "usual_f_ratio", "usual_f_sd"}),
        verdict=ForVerdict(unreported=unrecorded(dataset.removals, years), assumes_status=True),
        report=ForReport(
            no_peels="Nothing is fitted, so later data cannot change the fit.",
            left_out=[
                "Numbers, recruits, selectivity, SPR and yield per recruit: the model has one biomass and "
                "no ages.",
                "Residuals, forecasts and profiles: there is no index to fit.",
            ],
            facts={
                "no_life_history": True,
                "catch_only": True,
                "f_is": "Catch over the mean biomass",
                "future": "The stock grows with no chance variation, so the spread is that of the "
                "assumptions.",
                "productivity": "" if has_own_centre(config) else f_msy.basis,
                "depletion_year": year,
                "recent_years": min(_RECENT_YEARS, len(years)),
                "recent_catch": float(catch[-_RECENT_YEARS:].mean()),
            },
            cautions={
                "Assumed depletion": "The catch limits follow from the assumed depletion, which nothing here "
                "can test. They include no rebuilding plan unless a target year is stated."
            },
        ),
    )
