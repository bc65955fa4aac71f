"""The catchability and the extra error of each index of a Stock Synthesis model."""

from dataclasses import replace

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import Catchability, ControlFile
from sedar.importers.stock_synthesis.data import NORMAL, DataConverter
from sedar.importers.stock_synthesis.data_file import SPAWNERS, SURVEY
from sedar.importers.stock_synthesis.specs import Priors, Spec, bounded_exp, rounded, unsupported
from sedar.inputs.cells import cv_of_log_se
from sedar.text import identifier

_NARROW = 3.0  # a range of log Q within which the bounds are a belief, and not just a guard


def carry_catchability(data: DataConverter, control: ControlFile, priors: Priors, all_priors: int) -> None:
    """`all_priors` is the starter file's flag, without which a floating catchability has no prior."""
    for number, fleet in enumerate(data.file.fleets, 1):
        settings, names = control.catchability.get(number), data.series_of[number]
        if names and not settings:
            raise control.by_length[0].line.above.error(
                f"the index of {names[0]} has no catchability. Add it to that list."
            )
        if not settings:
            continue
        q = settings.q
        is_believed = q.has_prior and (all_priors or not settings.floats)
        is_narrow = q.upper - q.lower < _NARROW and data.file.index_kinds.get(number, (0, 0))[1] != NORMAL
        is_free = not is_believed and (settings.floats or (q.estimated and not is_narrow))
        if not names and number not in data.with_effort:
            no_effect("this fleet has no index in the model", settings)
        elif is_free:
            no_effect("catchability takes the value that fits best", q, settings.floats)
        elif fleet.kind == SURVEY:
            for name in names:
                _of_survey(name, number, settings, data, priors)
            if names[1:] and (q.estimated or settings.floats):
                data.lose("model", f"Each month of {fleet.name} has its own catchability.")
        elif names and not settings.floats and (is_believed or not q.estimated):
            raise unsupported(q.line, f"a fixed value or a prior for {q.what}")
        else:
            data.lose(
                "model",
                f"The catchability of {fleet.name} takes the value that fits best, whatever its stated "
                "value, bounds or prior.",
                q,
                settings.floats,
            )
        if is_free and names[1:]:
            data.lose("model", f"Each month of {fleet.name} has its own catchability.")
        _extra_error(number, settings, data, priors)
    if not any(each.floats and each.q.has_prior for each in control.catchability.values()):
        no_effect("the prior of a fixed parameter is a constant", all_priors)


def _of_survey(series: str, number: int, settings: Catchability, data: DataConverter, priors: Priors) -> None:
    """The parameter is log Q or, with normal errors, Q itself. It is for tonnes or thousands of fish."""
    q, (units, error) = settings.q, data.file.index_kinds[number]
    scale = 1.0 if units == SPAWNERS else 1e-3
    if settings.floats:
        data.lose(
            "model",
            f"The catchability of {series} is estimated under its prior. Stock Synthesis set it to the value "
            "that fits best, and then applied the prior.",
            q.value,
            q.phase,
            settings.corrected,
        )
        q = replace(q, phase=1, value=_start(q))
    name = f"catchability_{identifier(series)}"
    value = q.value if error == NORMAL else bounded_exp(q.value)
    if value <= 0:
        raise q.line.error(f"{q.what} is {value:g}, with normal errors. Give one above 0.")
    data.places.setdefault(series, {})["catchability"] = rounded(scale * value)
    if q.estimated and error == NORMAL:
        priors.carry(name, q, scale)
    elif q.estimated:
        priors.carry_logarithm(name, q, scale)


def _start(q: Spec) -> float:
    return q.mean if q.lower < q.mean < q.upper else (q.lower + q.upper) / 2


def _extra_error(number: int, settings: Catchability, data: DataConverter, priors: Priors) -> None:
    """One that is fixed is already in the index's table."""
    extra, name = settings.extra_sd, data.file.fleet(number).name
    is_estimated = extra and extra.estimated
    if is_estimated and settings.floats and settings.corrected and data.series_of[number]:
        data.lose("model", f"The catchability of {name} has no correction for bias.", settings.corrected)
    no_effect("it moves only a floating catchability, and that by a constant", settings.corrected)
    if not (extra and is_estimated):
        return
    if number in data.with_effort:
        data.lose("model", f"No extra error is estimated for the effort of {name}.", extra)
    for series in data.series_of[number]:
        data.places.setdefault(series, {})["extra_cv"] = rounded(cv_of_log_se(max(extra.value, 0)))
        priors.carry(f"extra_cv_{identifier(series)}", extra)
        data.result.assumed.append(f"The extra error of {series} adds to its variances, not to its SDs.")
