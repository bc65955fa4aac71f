"""A Stock Synthesis model, from its starter file, as a catch-at-age stock that runs as it is."""

from collections.abc import Callable

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis import data_file, notes
from sedar.importers.stock_synthesis.catchability import carry_catchability
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data import DataConverter
from sedar.importers.stock_synthesis.data_file import EQUILIBRIUM, LANDING
from sedar.importers.stock_synthesis.events import carry_events
from sedar.importers.stock_synthesis.forecast_file import ForecastFile
from sedar.importers.stock_synthesis.gear import GearConverter
from sedar.importers.stock_synthesis.life_history import LifeHistoryConverter
from sedar.importers.stock_synthesis.management import ManagementConverter
from sedar.importers.stock_synthesis.recruitment import carry_curve, carry_deviations
from sedar.importers.stock_synthesis.refusals import going_on, refuse, refusing_all_at_once
from sedar.importers.stock_synthesis.run_files import Starter, take_estimates
from sedar.importers.stock_synthesis.samples import SampleConverter
from sedar.importers.stock_synthesis.sexes import SexConverter
from sedar.importers.stock_synthesis.specs import Priors, rounded
from sedar.importers.stock_synthesis.weights import Weights
from sedar.importers.words import Words
from sedar.inputs.cells import cv_of_log_se
from sedar.text import identifier

_CATCH_OFFSET = 0.1  # the program adds this share of each catch to it, and to its fit
_MANY_PARAMETERS = 50  # besides annual deviations
_SPAWNERS_ADDED = 0.1  # by the program. It counts where the unit of SSB is large, as a trillion eggs is


def convert(words: Words, beside: Callable[..., Words], estimates: Words | None = None) -> Conversion:
    """`beside` opens the first that there is of some files in the starter file's folder."""
    result = Conversion(words.file, "catchatage", "a Stock Synthesis 3.30 model")
    with refusing_all_at_once():
        starter = Starter(result.account_for(words), result)
        file = data_file.read(result.account_for(beside(starter.data)), whole=True)
        for what, count in (("seasons", file.seasons), ("areas", file.areas)):
            if count > 1:
                refuse(file.lines[what], f"{count} {what}")
        control = ControlFile(result.account_for(beside(starter.control)), file, result, starter.last_phase)
        forecast = ForecastFile(result.account_for(beside("forecast.ss")))
        if (estimates or starter.from_estimates) and not control.unknown:
            no_effect("--parameters names the estimates", starter.from_estimates if estimates else [])
            estimates = estimates or beside("ss3.par", "ss.par")
            take_estimates(result.account_for(estimates), control)
            result.assumed.append(
                f"Parameters start from, or are fixed at, their values in {estimates.name}."
            )
        _carry_over(starter, control, forecast, result)
    return result.checked()


def _carry_over(starter: Starter, control: ControlFile, forecast: ForecastFile, result: Conversion) -> None:
    file = control.data
    has_forecast = forecast.kind >= 0
    priors = Priors(result)
    result.stock = {"first_year": file.years[0], "last_year": file.years[-1], "first_age": 0}
    two_sexes = file.sexes > 1
    with going_on():
        Weights(control, result, has_forecast)
    with going_on():
        life = LifeHistoryConverter(control, priors)
        two_sexes = SexConverter(control, life).kept_apart
        carry_curve(control, priors, life.recruits_for_each_settler)
    with going_on():
        carry_deviations(control, result, has_forecast)
    data = DataConverter(file, result)
    _fleets_without_catch(data, control)
    sampled = SampleConverter(data, priors, control.thetas, two_sexes).sampled
    with going_on():
        GearConverter(data, control, priors, sampled)
    with going_on():
        carry_catchability(data, control, priors, starter.all_priors)
    with going_on():
        carry_events(control, priors)
    _fishing(data, control, priors)
    result.data["series"] = data.series
    result.settings |= {"fleets": data.fleets, "indices": data.places}
    ManagementConverter(forecast, control, result)
    notes.account_for_the_rest(data)
    if sum(isinstance(prior, dict) for prior in result.priors.values()) > _MANY_PARAMETERS:
        result.starts = 3
        result.assumed.append(
            "The model is large, so its mode is sought from the file's values and from two random starts. "
            "Raise inference.starts to search more widely."
        )


def _fleets_without_catch(data: DataConverter, control: ControlFile) -> None:
    """A bycatch fleet has an F wherever its catch is above 0. With no landings at all, it is the fishery."""
    file, result = data.file, data.result
    has_landings = any(fleet.get("retains", True) for fleet in data.fleets.values())
    for number in sorted(file.bycatch.keys() & {row.fleet for row in file.samples if file.fits(row)}):
        years = [row.year for row in file.catch if row.fleet == number and file.fits(row) and row.values[0]]
        if years and (name := file.fleet(number).name) not in data.fleets:
            data.fleets[name] = (data.fishing(number) if has_landings else {}) | {
                "years": [min(years), max(years)]
            }
    if not any(fleet.get("retains", True) for fleet in data.fleets.values()):
        raise file.fleets[0].line.error("no fleet has landings in the model's years. Give some.")
    if not has_landings and "discards" not in result.data:
        no_effect("with no catch there is no scale", control.recruitment.specs[0])
        result.priors.pop("r0", None)
        result.assumed.append("There is no catch, so biomass is relative to its unfished level.")


def _fishing(data: DataConverter, control: ControlFile, priors: Priors) -> None:
    result, file = data.result, data.file
    for number in control.exact_catch - data.with_effort:
        name = file.fleet(number).name
        landed = {row.year for row in file.catch if row.fleet == number and row.values[0]}
        lands = name in data.fleets and file.fleet(number).kind == LANDING
        if lands and data.discarding_years.get(name, set()) <= landed:
            data.fleets[name]["exact_catch"] = True
    for number, spec in control.initial_f.items():
        fleet = file.fleet(number)
        if list(data.fleets) == [fleet.name] and fleet.kind != LANDING:
            priors.carry("initial_f", spec)
            priors.centred("initial_f", spec.value)
            continue
        if fleet.name not in data.fleets or fleet.kind != LANDING:
            refuse(spec.line, f"an initial F for {fleet.name}, which lands nothing afterward")
            continue
        rows = [row for row in file.catch if (row.year, row.fleet) == (EQUILIBRIUM, number) and row.values[0]]
        no_effect("the last row's error takes its place", [row.cells[-1] for row in rows[:-1]])
        data.fleets[fleet.name]["equilibrium_catch"] = {
            "catch": rounded(sum(row.values[0] for row in rows) * (1 if fleet.in_weight else 1000)),
            "cv": rounded(cv_of_log_se(rows[-1].values[1])),
            "units": "weight" if fleet.in_weight else "numbers",
        }
        priors.carry(name := f"initial_f_{identifier(fleet.name)}", spec)
        priors.centred(name, spec.value)
        result.settings["start"] = "equilibrium_catch"
    if "catch" in result.data or "landed_numbers" in result.data:
        result.settings["catch_offset"] = _CATCH_OFFSET
        if result.settings.get("recruitment") != "constant":
            result.settings["spawners_added"] = _SPAWNERS_ADDED
    tables = {
        "discards": "discards",
        "discard_fractions": "discards",
        "effort": "effort",
        "indices": "indices",
    }
    result.settings["variance_multipliers"] = {kind: 0 for key, kind in tables.items() if key in result.data}
    if not all(fleet.get("exact_catch") for fleet in data.fleets.values()):
        result.priors |= {"effort_sd": 1.0, "effort_rho": 0.8}
        result.assumed.append(
            "The program has no prior on each year's F. A sampler needs one, so log F has a wide one, whose "
            "yearly steps have an SD of 1 (priors.effort_sd)."
        )
