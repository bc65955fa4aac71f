"""The stock-recruit curve of a Stock Synthesis model, and its deviations."""

import math

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.refusals import Unsupported
from sedar.importers.stock_synthesis.specs import STARTS_SEARCH, Priors, bounded_exp
from sedar.inputs.spans import year_ranges

_RICKER, _BEVERTON_HOLT, _NO_CURVE = 2, 3, 4
_SUMMING_TO_ZERO = (1, 4)  # kinds of deviations
_ALWAYS_CORRECTED = (-1, -2)  # tops of the ramp
_HOLDING_LAMBDA = 4.0  # it halves their SD, so that beyond it deviations are nearer to none than to free


def carry_curve(control: ControlFile, priors: Priors, recruits_for_each_settler: float) -> None:
    recruitment, settings = control.recruitment, priors.result.settings
    log_r0, steepness, sigma, _, rho = recruitment.specs
    priors.carry_logarithm("r0", log_r0, 1000 * recruits_for_each_settler)
    if recruitment.curve == _RICKER:
        settings["recruitment"] = "ricker"
        priors.carry_through("alpha_minus_1", steepness, lambda slope: max(bounded_exp(slope) - 1, 1e-6))
    elif recruitment.curve == _BEVERTON_HOLT and (steepness.value < 1 or steepness.estimated):
        priors.carry("steepness", steepness, least=0.2, most=1.0)
        priors.centred("steepness", min(steepness.value, 0.999))
    else:
        settings["recruitment"] = "constant"
        no_effect("there is no curve", steepness if recruitment.curve == _NO_CURVE else [])
    if not (abs(rho.value) < 1 and sigma.value >= 0):
        raise sigma.line.error("sigma R is negative, or its autocorrelation is not under 1. Correct it.")
    of_innovations = math.sqrt(1 - rho.value**2)
    priors.carry("recruitment_sd", sigma, of_innovations)
    priors.centred("recruitment_sd", sigma.value * of_innovations)
    priors.carry("recruitment_rho", rho, least=-1.0, most=1.0)
    priors.centred("recruitment_rho", rho.value)
    settings["same_year_recruits"] = priors.result.stock["first_age"] == 0
    settings["start_recruitment"] = "curve" if recruitment.starts_on_curve else "unfished"


def carry_deviations(control: ControlFile, result: Conversion, has_forecast: bool) -> None:
    """The program dates a deviation by its spawning, and sedar by the year in which the fish recruit."""
    recruitment, years, shift = control.recruitment, control.data.years, result.stock["first_age"]
    estimated = _estimated_years(control, result, has_forecast)
    _stated(control, result, estimated)
    result.settings["bias_correction"] = recruitment.curve != _NO_CURVE
    result.settings["recruitment_years"] = [years[0], years[0]]
    if not estimated or estimated[-1] + shift < years[0] or estimated[0] + shift > years[-1]:
        settings = [recruitment.kind, recruitment.ramp, recruitment.bounds, recruitment.dates]
        no_effect("no deviations are estimated", settings)
        return
    first = estimated[0] + shift
    last = min(estimated[-1] + shift, years[-1])
    result.settings["recruitment_years"] = [max(first, years[0]), last]
    if first <= years[1] and last == years[-1]:  # as by default
        del result.settings["recruitment_years"]
    if first <= years[0]:
        result.settings["initial_deviations"] = min(years[0] - first, control.data.last_age - shift) + 1
    main = recruitment.main
    if recruitment.kind in _SUMMING_TO_ZERO and main and control.is_estimated(recruitment.main_phase):
        result.settings["recruitment_sums_to_zero"] = [shift + main[0], shift + main[-1]]
    _ramp(control, result, estimated)
    if min(map(abs, recruitment.bounds)) < 3 * recruitment.specs[2].value:
        lower, upper = recruitment.bounds
        result.lose(
            "model", f"Recruitment deviations are not held between {lower:g} and {upper:g}.", lower, upper
        )
    no_effect("these bounds are over three SDs away", recruitment.bounds)


def _estimated_years(control: ControlFile, result: Conversion, has_forecast: bool) -> range:
    """The early, main and late deviations each have their own phase."""
    recruitment, years = control.recruitment, control.data.years
    phases = [recruitment.early_phase, recruitment.main_phase, recruitment.late_phase]
    if not recruitment.kind:
        no_effect("there are no deviations", phases, recruitment.late_lambda)
        return range(0)
    late = range(recruitment.main.stop, years.stop if has_forecast else 0)
    periods = [recruitment.early, recruitment.main, late]
    estimated: list[int] = []
    for period, phase in zip(periods, phases, strict=True):
        if not period:
            no_effect("there are no such deviations", phase)
        elif control.is_estimated(phase):
            estimated += period
    weight = recruitment.late_lambda
    if not (late and late[0] in estimated):
        no_effect("no late deviations are estimated", weight)
    elif weight != 1:
        is_held = weight > _HOLDING_LAMBDA
        estimated = [year for year in estimated if not (is_held and year in late)]
        result.lose(
            "model",
            f"The recruitment deviations of {year_ranges(late)} had a lambda of {weight:g}, and here "
            f"{'are 0' if is_held else 'have one of 1'}.",
            weight,
        )
    span = range(min(estimated, default=0), max(estimated, default=-1) + 1)
    if len(span) > len(set(estimated)):
        raise Unsupported(recruitment.line, "early and late recruitment deviations without the main ones")
    return span


def _stated(control: ControlFile, result: Conversion, estimated: range) -> None:
    recruitment, years = control.recruitment, control.data.years
    for year, deviation in recruitment.stated.items():
        if year in estimated:
            no_effect(STARTS_SEARCH, year, deviation)
        elif not recruitment.kind or year < years[0] - control.data.last_age:
            no_effect("the program does not use it either", year, deviation)
        elif year > years[-1] and deviation and not control.is_estimated(recruitment.late_phase):
            result.lose(
                "advice", "The stated deviations of future recruitment are left out.", year, deviation
            )
        elif year > years[-1]:
            no_effect("future recruitment has no stated deviation", year, deviation)
        elif deviation:
            raise Unsupported(
                recruitment.stated_in.line_of(deviation),
                f"recruitment deviations that are fixed, as that of {year:g} is at {deviation:g}",
            )
        else:
            no_effect("its deviation is 0", year)


def _ramp(control: ControlFile, result: Conversion, estimated: range) -> None:
    recruitment, years, shift = control.recruitment, control.data.years, result.stock["first_age"]
    ramp = recruitment.ramp
    if not ramp and estimated[-1] >= recruitment.main.stop:
        # By default the correction falls away over the late years.
        ramp = [years[0] - 1000, years[0] - control.data.last_age, recruitment.main.stop - 1, years.stop, 1]
    if recruitment.curve == _NO_CURVE:
        no_effect("with no curve the program makes no correction for bias", ramp)
    elif ramp and ramp[-1] in _ALWAYS_CORRECTED:
        no_effect("every year is corrected in full", ramp[:4])
    elif ramp:
        result.settings["bias_ramp"] = {
            "years": [shift + year for year in ramp[:4]],
            "top": min(max(ramp[-1], 0), 1),
        }
        if ramp[-1] > 1:
            result.lose("model", f"The correction for bias rises to 1, and not to {ramp[-1]:g}.", ramp[-1])
