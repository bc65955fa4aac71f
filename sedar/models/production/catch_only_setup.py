"""Builds the production model for a stock that has catch alone, and an assumed depletion."""

import numpy as np

from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.models import protocol
from sedar.models.common.catches import CATCH, annual_catch, exact_points, mass_units
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.production import priors
from sedar.models.production.catch_only import HIGH_F, CatchOnly, Drivers
from sedar.models.production.settings import Settings
from sedar.models.protocol import Data, Parameter

_RECENT_YEARS = 5


def set_up_catch_only(config: Config, settings: Settings, dataset: Dataset) -> protocol.Setup:
    years = config.stock.years
    unit = config.data.mass_unit
    totals = annual_catch(dataset, years, 0.0)
    catch = np.array([totals[year][0] for year in years])
    year, assumed = priors.depletion(config, settings)
    if not catch[: years.index(year) + 1].any():
        raise SedarError(f"model.depletion_year: nothing was caught up to {year}. Name a later year.")
    model = CatchOnly(priors.fixed_shape(settings))
    f_msy = priors.productivity(config.stock, settings)
    observations = observations_of(model.series, exact_points(years, catch), years)
    fixed = Prior(distribution="fixed")
    first = Parameter("initial_depletion", "First biomass over carrying capacity", 1.0, prior=fixed)
    report = protocol.ForReport(
        no_peels="Nothing is fitted, so later data cannot change the fit.",
        left_out=[priors.NO_AGES, "Residuals, forecasts and profiles: there is no index to fit."],
        facts={
            "no_life_history": True,
            "catch_only": True,
            "f_is": "Catch over the mean biomass",
            "future": "The stock grows with no chance variation, so the spread is that of the assumptions.",
            "productivity": "" if priors.has_own_centre(config) else f_msy.basis,
            "depletion_year": year,
            "recent_years": min(_RECENT_YEARS, len(years)),
            "recent_catch": float(catch[-_RECENT_YEARS:].mean()),
        },
        cautions={
            "Assumed depletion": "The catch limits follow from the assumed depletion, which nothing here can "
            "test. They include no rebuilding plan unless a target year is stated."
        },
    )
    return protocol.Setup(
        model=model,
        data=Data(observations, Drivers(catch, years.index(year))),
        parameters=[assumed, f_msy.parameter, *([priors.SHAPE] if model.shape is None else []), first],
        units=mass_units(unit, CATCH) | {"dcac": unit},
        labels={CATCH: "Catch", HIGH_F: "Penalty on a very high F"},
        reads={"catch"},
        series=protocol.SeriesKinds(exact={CATCH}, catch={CATCH}),
        inference=protocol.ForInference(switched_off={"shape", *priors.OF_STATE_SPACE}),
        verdict=protocol.ForVerdict(unreported=unrecorded(dataset.removals, years), assumes_status=True),
        report=report,
    )
