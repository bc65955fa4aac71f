"""The catchability and the extra error of each index of a Stock Synthesis model."""

from dataclasses import replace

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import Catchability, ControlFile
from sedar.importers.stock_synthesis.data import NORMAL, DataConverter
from sedar.importers.stock_synthesis.refusals import Unsupported, going_on, refuse
from sedar.importers.stock_synthesis.specs import Priors, Spec, block_within, bounded_exp, rounded
from sedar.inputs.cells import cv_of_log_se
from sedar.text import identifier

_FIXED_RHO = {2: 0.0, 3: 0.999}  # by the kind of deviations: independent, or a random walk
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
            no_effect(
                "catchability takes the value that fits best", settings.floats, q.bounds_and_prior, q.phase
            )
            no_effect("catchability takes the value that fits best", [] if q.blocks else q.value)
            for name in names:
                data.series[name].pop("relative_to_unfished", None)
        elif names:
            for name in names:
                _of_index(name, number, settings, data, priors)
        else:
            _of_effort(fleet.name, settings, data, priors)
        if names:
            with going_on():
                _changes(names, settings.q, data, priors)
        elif number in data.with_effort and (q.blocks or q.deviations):
            refuse(q.line, f"changes in {q.what}, for an index of F")
        if names[1:] and (q.estimated or settings.floats):
            data.lose("model", f"Each month of {fleet.name} has its own catchability.")
        _extra_error(number, settings, data, priors)
    if not any(each.floats and each.q.has_prior for each in control.catchability.values()):
        no_effect("the prior of a fixed parameter is a constant", all_priors)


def _of_index(series: str, number: int, settings: Catchability, data: DataConverter, priors: Priors) -> None:
    """The parameter is log Q or, with normal errors, Q itself. It is for tonnes or thousands of fish."""
    q, (_, error) = settings.q, data.file.index_kinds[number]
    scale = 1.0 if data.file.indexes_spawners(number) else 1e-3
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


def _of_effort(name: str, settings: Catchability, data: DataConverter, priors: Priors) -> None:
    q = settings.q
    if settings.floats:
        sentence = f"The catchability of {name} takes the value that fits best, whatever its prior."
        data.lose("model", sentence, q, settings.floats)
        return
    data.fleets[name]["effort_per_f"] = rounded(bounded_exp(q.value))
    priors.carry_logarithm(f"effort_per_f_{identifier(name)}", q)


def _changes(names: list[str], q: Spec, data: DataConverter, priors: Priors) -> None:
    if (q.blocks or q.deviations) and data.series[names[0]]["error"] == "normal":
        raise Unsupported(q.line, f"changes in {q.what}, for an index with normal errors")
    for name in names:
        if q.blocks:
            data.places.setdefault(name, {})["catchability_blocks"] = _blocks(name, q, data, priors)
        if q.deviations and q.deviations[3] > 0:
            _deviations(name, q, data, priors)
    if q.deviations and q.deviations[3] <= 0:
        no_effect("no deviations are estimated", q.deviations, q.of_deviations)


def _blocks(series: str, q: Spec, data: DataConverter, priors: Priors) -> dict[int, float]:
    """Multipliers from each year on. Outside its blocks, Q is as it was."""
    years = data.file.years
    name = f"catchability_{identifier(series)}"
    multipliers: dict[int, float] = {}
    change = 0.0  # in log Q
    for (first, last), block in q.blocks:
        by_rule = [
            q.value * (bounded_exp(block.value) - 1),
            block.value,
            block.value - q.value,
            change + block.value,
        ]
        change = by_rule[int(q.rule)]
        if not (span := block_within(years, first, last)):
            no_effect("this block is outside the model's years", last, block)
            continue
        if q.rule == 0 and block.estimated:
            raise Unsupported(block.line, f"an estimated multiplier of the logarithm of {q.what}")
        if (
            block.estimated
            if q.rule == 3
            else q.estimated and q.rule != 1 and (block.has_prior or not block.estimated)
        ):
            data.lose(
                "model", f"The value, bounds and prior of {block.what} are taken as relative to the first Q."
            )
        multipliers[span[0]] = rounded(bounded_exp(change))
        priors.carry_logarithm(f"{name}_{span[0]}", block, bounded_exp(change - block.value))
        if (after := span[1] + 1) in years and after not in multipliers:
            multipliers[after] = priors.result.priors[f"{name}_{after}"] = 1.0
    return multipliers


def _deviations(series: str, q: Spec, data: DataConverter, priors: Priors) -> None:
    kind, first, last, _ = q.deviations
    sd, rho = q.of_deviations
    name = f"q_index_{identifier(series)}"
    data.series[series]["catchability"] = "ar1"
    priors.carry(f"{name}_sd", sd)
    priors.centred(f"{name}_sd", sd.value)
    if kind in _FIXED_RHO:
        no_effect("these deviations have no such parameter", rho)
        priors.result.priors[f"{name}_rho"] = _FIXED_RHO[int(kind)]
    else:
        priors.carry(f"{name}_rho", rho, least=-1.0, most=1.0)
        priors.centred(f"{name}_rho", rho.value)
    seen = [row[1] for row in data.result.tables["indices.csv"] if row[0] == series]
    if first > min(seen) + 1 or 0 < last < max(seen):
        data.lose("model", f"The catchability of {series} varies in all of its years.", first, last)
    no_effect("they cover the years of the index", first, last)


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
