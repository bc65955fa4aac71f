"""The fleets, dates and kinds of data in a Stock Synthesis data file that sedar does not carry over."""

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.data import DataConverter
from sedar.importers.stock_synthesis.data_file import BYCATCH, PREDATOR, SURVEY, Record
from sedar.inputs.spans import year_ranges

_GROWING_MONTHS = 2.0  # fish grow too little in less for it to count as a loss


def account_for_the_rest(data: DataConverter) -> None:
    """After all else, since it passes over whatever is still claimed of rows that were not fitted."""
    file = data.file
    _omitted(data)
    for number, fleet in enumerate(file.fleets, 1):
        if fleet.kind == PREDATOR and not file.whole:
            data.lose(
                "model",
                f"{fleet.name}, a predator or red tide (fleet type 4), is left out, with the deaths that it "
                "causes. Allow for them in stock.M.",
                fleet,
            )
        if fleet.multiplied and not file.whole:
            data.lose(
                "model",
                f"The catch multiplier of {fleet.name} is in the control file, so its landings are as "
                "recorded. If that value is not 1, divide them by it.",
            )
        if fleet.kind == BYCATCH:
            _bycatch(data, number)
        _months(data, number)
        if fleet.kind == SURVEY or fleet.name not in data.fleets:
            no_effect("this fleet has no catch", fleet.units)
    if file.seasons > 1:
        data.lose("model", f"The {file.seasons} seasons are joined, and each catch is taken all year.")
    if file.sexes > 1 and not file.whole:
        data.lose("model", "The two sexes are one population.")
    if file.females_only and not file.whole:
        data.lose("model", "SSB is not that of females alone. Set their share as model.female_share.")
    _subseasons(data)


def _omitted(data: DataConverter) -> None:
    file = data.file
    for block in file.omitted:
        if rows := list(filter(file.fits, block.rows)):
            names = ", ".join(dict.fromkeys(file.fleet(row.fleet).name for row in rows))
            count = f"{len(rows)} row{'s' * (len(rows) > 1)}"
            data.lose("data", f"The {block.what} of {names} ({count}) are left out.", block.settings, rows)
        no_effect("the program does not fit these data either", block)
    if file.environment and not file.whole:
        data.lose("data", "The environmental data are left out.", file.environment)
    no_effect("no parameter is linked to the environment", file.environment)
    if file.unread:
        data.lose("data", f"The {file.unread[0]} are left out.", file.unread[1])


def _bycatch(data: DataConverter, number: int) -> None:
    name, bycatch = data.file.fleet(number).name, data.file.bycatch[number]
    level = [bycatch.first, bycatch.last]
    if name not in data.fleets:
        data.lose(
            "model", f"The bycatch fleet {name}, which has no discards or effort, is left out.", bycatch
        )
        return
    if data.fleets[name].get("retains", True):
        no_effect("it is the only fishery", bycatch)
        return
    if bycatch.in_msy == 1:
        data.lose(
            "advice",
            f"In Stock Synthesis the dead bycatch of {name} counts toward MSY and ABC, but here they are of "
            "landings.",
        )
    if bycatch.rule == 1:
        no_effect("its F scales with that of the other fleets", level)
        return
    count = data.result.settings.get("allocation_years", 0)
    if bycatch.rule == 3 and level == [data.file.years[-1] - count + 1, data.file.years[-1]]:
        return
    stated = (
        f"{bycatch.first:g}" if bycatch.rule == 2 else f"its mean over {bycatch.first:g}-{bycatch.last:g}"
    )
    data.lose(
        "model",
        f"In Stock Synthesis's benchmarks the bycatch F of {name} is {stated}, but here it is its recent "
        f"mean, times model.fleets.{name}.allocation.",
        level,
    )


def _observed(data: DataConverter, number: int) -> list[Record]:
    """Those of a fleet's rows that are of the fish at some date."""
    file = data.file
    indices = file.indices if data.series_of[number] and not file.indexes_spawners(number) else []
    return [row for row in indices + file.samples if file.fits(row) and row.fleet == number]


def _months(data: DataConverter, number: int) -> None:
    file, fleet, rows = data.file, data.file.fleet(number), _observed(data, number)
    months = [row.cells[1] for row in rows]
    if number in data.with_effort:
        no_effect(
            "effort is of the whole year", [row.cells[1] for row in file.indices if row.fleet == number]
        )
    if fleet.is_fishing:
        if rows and (fleet.timing > 0 or any(row.dated for row in rows)):
            data.lose(
                "model",
                f"The months of the indices and {'samples' if file.whole else 'ages'} of {fleet.name} are "
                "left out: they are of its whole year's catch.",
                fleet.timing,
                months,
            )
        no_effect("a fishing fleet's data are of its whole catch", months, [] if rows else fleet.timing)
        return
    no_effect("a survey's rows have their own months", fleet.timing)
    dates = sorted({abs(row.month) for row in rows})
    if dates[1:] and len(data.series_of[number]) < 2:
        data.lose(
            "model" if dates[-1] - dates[0] >= _GROWING_MONTHS else None,
            f"The data of {fleet.name}, from months {dates[0]:g} to {dates[-1]:g}, are given one date.",
            months,
        )


def _subseasons(data: DataConverter) -> None:
    """The program takes lengths from the start of the sub-season in which a date falls."""
    file = data.file
    surveys = [number for number, fleet in enumerate(file.fleets, 1) if fleet.kind == SURVEY]
    dates = {file.spawning_month} | {abs(row.month) for each in surveys for row in _observed(data, each)}
    width = 12 / max(file.subseasons, 1)
    late = sorted({int(month) for month in dates if (month - 1 + 1e-9) % width >= _GROWING_MONTHS})
    if late and file.whole:
        data.lose(
            "model",
            f"At surveys or spawning in month {year_ranges(late)}, fish have their lengths at that date, and "
            f"not those at the start of one of {file.subseasons} sub-seasons.",
            file.subseasons,
        )
    no_effect("the dates are near the starts of sub-seasons, or growth is not read", file.subseasons)
