"""Builds the continuous model for a stock."""

from dataclasses import replace

from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.models import protocol
from sedar.models.common.catches import catch_row, fleets_with_effort, mass_units
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import INDICES_CV, extra_cv_name, extra_cv_parameters
from sedar.models.common.lifetime import LifeByLength
from sedar.models.common.surveys import observations_of
from sedar.models.common.unreported import unrecorded
from sedar.models.protocol import Data, Parameter, Profile
from sedar.models.synthesis.model import Synthesis
from sedar.models.synthesis.settings import Settings
from sedar.text import identifier


def set_up(config: Config, dataset: Dataset) -> protocol.Setup:
    settings = config.model
    stock = config.stock.aged()
    years = config.stock.years
    unit = config.data.mass_unit
    assert isinstance(settings, Settings)
    fleets, effort, catches = fleets_with_effort(dataset, years)
    life, biology, life_history = LifeByLength.of(stock)
    indices = {
        name: own
        for name, own in config.data.fitted_series.items()
        if any(p.series == name for p in dataset.indices)
    }
    for name, series in indices.items():
        if series.catch_per_effort or series.relative_to_unfished or series.catchability != "constant":
            raise SedarError(
                f"data.series.{name}: this model fits catch and effort themselves, and takes only plain "
                "indices with constant catchability. Put the series in data.drop."
            )
    model = Synthesis(
        series=(*indices, *map(catch_row, fleets)),
        lognormal=(*(series.error == "lognormal" for series in indices.values()), *[True] * len(fleets)),
        fleets=tuple((name, f"f_{identifier(name)}") for name in fleets),
        life=life,
        ages=stock.ages,
        recruitment_deviations=Deviations("recruitment", years, years),
    )
    mean_catch = sum(point.value for point in catches) / len(years)
    rates = [
        Parameter(
            key,
            f"{name}: mean F",
            stock.M * sum(p.value for p in catches if p.series == catch_row(name)) / len(years) / mean_catch,
            role="fleet_f",
        )
        for name, key in model.fleets
    ]
    catch_labels = {catch_row(name): f"Catch: {name}" for name in fleets}
    index_labels = {name: series.label or name for name, series in indices.items()}
    catch_cv = Parameter("catch_cv", "Extra CV of the catches", closed=True)
    index_cv = replace(INDICES_CV, stated=0.2, role="index_cv" if indices else None)
    return protocol.Setup(
        model=model,
        data=Data(observations_of(model.series, [*dataset.indices, *catches], years), effort),
        parameters=[
            Parameter("recruitment", f"Median recruitment ({unit} a year)", 2 * mean_catch),
            *rates,
            *(
                [Parameter("initial_ratio", "First stock over its equilibrium", 1.0)]
                if settings.start == "estimated"
                else []
            ),
            *extra_cv_parameters(config, catch_cv, catch_labels),
            *extra_cv_parameters(config, index_cv, index_labels),
            *biology,
            *model.recruitment_deviations.parameters("Recruitment"),
        ],
        units=mass_units(unit, *map(catch_row, fleets))
        | {"recruits": f"{unit} a year", "length_at_age": stock.growth.length_unit},
        labels=index_labels | catch_labels,
        reads={"catch", "effort", "indices"},
        series=protocol.SeriesKinds(
            normal={name for name, series in indices.items() if series.error == "normal"}
        ),
        inference=protocol.ForInference(
            switched_off={"initial_ratio", *map(extra_cv_name, config.data.series)},
            profiles=(Profile("natural_mortality", "m", 0.5), Profile("f_current", None, 1.0)),
            leading=("recruitment", *(rate.name for rate in rates)),
        ),
        verdict=protocol.ForVerdict(
            unreported=unrecorded(dataset.removals, years),
            doubts=["the model has no growth and no loss of recruits, so it tends to overstate F"],
        ),
        report=protocol.ForReport(
            left_out=[
                "Numbers at age and selectivity: all fishable fish are alike, with one mean weight.",
                "MSY, steepness and a stock–recruit curve: recruitment does not depend on the stock.",
            ],
            facts={
                "life_history": life_history,
                "other_data": ["effort"],
                "f_is": "F of all fleets together",
                "future": "The fleets keep their shares.",
                "bias_corrected": False,
                "fleets": fleets,
            },
        ),
    )
