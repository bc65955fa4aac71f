"""A Stock Synthesis model, from its starter file, as a catch-at-age stock that runs as it is."""

from collections.abc import Callable

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis import data_file, notes
from sedar.importers.stock_synthesis.catchability import carry_catchability
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data import DataConverter
from sedar.importers.stock_synthesis.data_file import EQUILIBRIUM, LANDING, PREDATOR
from sedar.importers.stock_synthesis.forecast_file import ForecastFile
from sedar.importers.stock_synthesis.gear import GearConverter
from sedar.importers.stock_synthesis.life_history import LifeHistoryConverter
from sedar.importers.stock_synthesis.management import ManagementConverter
from sedar.importers.stock_synthesis.recruitment import carry_curve, carry_deviations
from sedar.importers.stock_synthesis.run_files import Starter, take_estimates
from sedar.importers.stock_synthesis.samples import SampleConverter
from sedar.importers.stock_synthesis.specs import Priors, rounded, unsupported
from sedar.importers.stock_synthesis.weights import Weights
from sedar.importers.words import Words
from sedar.inputs.cells import cv_of_log_se
from sedar.text import identifier

_CATCH_OFFSET = 0.1  # the program adds this share of each catch to it, and to its fit


def convert(words: Words, beside: Callable[..., Words], estimates: Words | None = None) -> Conversion:
    """`beside` opens the first that there is of some files in the starter file's folder."""
    result = Conversion(words.file, "catchatage", "a Stock Synthesis 3.30 model")
    starter = Starter(result.account_for(words), result)
    file = data_file.read(result.account_for(beside(starter.data)), whole=True)
    for what, count in (("seasons", file.seasons), ("areas", file.areas)):
        if count > 1:
            raise unsupported(file.lines[what], f"{count} {what}")
    for fleet in (fleet for fleet in file.fleets if fleet.kind == PREDATOR):
        raise unsupported(fleet.line, f"a predator or red tide, {fleet.name}")
    control = ControlFile(result.account_for(beside(starter.control)), file, result, starter.last_phase)
    forecast = ForecastFile(result.account_for(beside("forecast.ss")))
    has_forecast = forecast.kind >= 0
    if estimates or starter.from_estimates:
        no_effect("--parameters names the estimates", starter.from_estimates if estimates else [])
        estimates = estimates or beside("ss3.par", "ss.par")
        take_estimates(result.account_for(estimates), control)
        result.assumed.append(f"Parameters start from, or are fixed at, their values in {estimates.name}.")
    Weights(control, result, has_forecast)
    result.stock = {"first_year": file.years[0], "last_year": file.years[-1]}
    priors = Priors(result)
    life = LifeHistoryConverter(control, priors)
    data = DataConverter(file, result)
    if not any(fleet.get("retains", True) for fleet in data.fleets.values()):
        raise file.fleets[0].line.error("no fleet has landings in the model's years. Give some.")
    GearConverter(data, control, priors, SampleConverter(data, priors, control.thetas).sampled)
    carry_catchability(data, control, priors, starter.all_priors)
    carry_curve(control, priors, life.recruits_for_each_settler)
    carry_deviations(control, result, has_forecast)
    _fishing(data, control, priors)
    result.data["series"] = data.series
    result.settings |= {"fleets": data.fleets, "indices": data.places}
    ManagementConverter(forecast, control, result)
    notes.account_for_the_rest(data)
    return result.checked()


def _fishing(data: DataConverter, control: ControlFile, priors: Priors) -> None:
    result, file = data.result, data.file
    for number, spec in control.initial_f.items():
        fleet = file.fleet(number)
        if fleet.name not in data.fleets or fleet.kind != LANDING:
            raise unsupported(spec.line, f"an initial F for {fleet.name}, which lands nothing afterward")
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
    result.settings["catch_offset"] = _CATCH_OFFSET
    kinds = [kind for kind in ("discards", "effort", "indices") if kind in result.data]
    result.settings["variance_multipliers"] = dict.fromkeys(kinds, 0)
    result.priors |= {"effort_sd": 1.0, "effort_rho": 0.8}
    result.assumed.append(
        "The program has no prior on each year's F. A sampler needs one, so log F has a wide one, whose "
        "yearly steps have an SD of 1 (priors.effort_sd)."
    )
