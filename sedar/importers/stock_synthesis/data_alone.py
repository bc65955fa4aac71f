"""A Stock Synthesis data file without its control file, as a stock whose biology is still to be supplied."""

import re
from collections import defaultdict

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis import data_file, notes
from sedar.importers.stock_synthesis.data import PARTS, DataConverter, table_of_counts
from sedar.importers.stock_synthesis.data_file import time_of_year
from sedar.importers.words import Words


def convert(words: Words) -> Conversion:
    result = Conversion(words.file, "catchatage", "a Stock Synthesis 3.30 data file")
    data = DataConverter(data_file.read(result.account_for(words)), result)
    _ages(data)
    _stock(data)
    return result.checked()


def _ages_of_bins(edges: list[float], last_age: int) -> list[int]:
    """The age that each bin counts toward. From the first wide bin on, all are one plus group.

    >>> _ages_of_bins([1, 2, 3, 5, 10], 20), _ages_of_bins([0, 2, 3, 4], 3), _ages_of_bins([0, 5, 10], 20)
    ([1, 2, 3, 3, 3], [1, 2, 3, 3], [])
    """
    ages = [int(edge) for edge in edges]
    if ages != edges or ages != sorted(set(ages)) or ages[0] < 0 or len(ages) < 2:
        return []
    if ages[1] == ages[0] + 2:  # The first bin holds all younger fish in any case.
        ages[0] += 1
    oldest = ages[0]
    while oldest + 1 in ages and oldest < last_age:
        oldest += 1
    return [min(age, oldest) for age in ages] if oldest > ages[0] else []


def _ages(data: DataConverter) -> None:
    file = data.file
    fitted = data.fitted(file.ages.rows, "age compositions")
    no_effect("it matters only for ages at a given length", file.length_code)
    if not fitted:
        no_effect("no ages are fitted", file.ages, file.ageing)
        return
    if not (bins := _ages_of_bins(file.ages.bins, file.last_age)):
        data.lose(
            "data",
            "The age compositions are left out, since their bins do not begin with single whole ages.",
            file.ages,
            file.ageing,
        )
        return
    if bins[0] != file.ages.bins[0]:
        data.result.assumed.append(f"Fish in the first age bin, which is two years wide, are {bins[0]}.")
    if bins[-1] != file.ages.bins[-1]:
        wide = [edge for edge in file.ages.bins if edge > bins[-1]]
        data.lose(
            "data", f"The age bins above {bins[-1]}, which are not single ages, join {bins[-1]}+.", wide
        )
    data.result.stock["first_age"] = bins[0]
    _options(data, [number for number, _ in fitted])
    for number, records in fitted:
        fleet = file.fleet(number)
        if fleet.name not in (data.fleets if fleet.is_fishing else data.series):
            data.lose(
                "data",
                f"The ages of {fleet.name}, which has no catch and no single index, are left out.",
                records,
            )
            continue
        samples: dict[str, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
        for row in data.unconditional(records):
            part, size = row.values[1], row.values[5]
            if part not in (0, 1, 2) or min(row.values[5:]) < 0:
                raise row.line.error("a partition is not 0, 1 or 2, or a count is negative. Correct it.")
            shares = data.shares(row, len(bins), fleet.is_fishing)
            for i, share in enumerate(shares):
                cell = row.year, bins[i % len(bins)]
                samples[PARTS[int(part) if fleet.is_fishing else 0]][cell] += (
                    size * share / (sum(shares) or 1)
                )
        for fate, counts in samples.items():
            name = f"{fleet.name}_{fate}"
            table = f"ages_{number}_{re.sub(r'[^A-Za-z0-9_]', '', name)[:60]}.csv"
            data.result.tables[table] = table_of_counts("age", counts)
            sample = {"file": table, "of": fleet.name, "part": fate, "last_age": bins[-1]}
            data.result.data.setdefault("compositions", {})[name] = sample
            if fate == "released":
                data.discarding_years.setdefault(fleet.name, set())


def _options(data: DataConverter, fleets: list[int]) -> None:
    file = data.file
    keys = [row.values[2] for row in file.ages.rows]
    errors = [error for number, error in enumerate(file.ageing, 1) if number in keys]
    data.lose(
        None if all(map(data_file.is_exact, errors)) else "model",
        "Ageing error is left out.",
        file.ageing,
        keys,
    )
    options = [file.ages.options.get(number, data_file.Options()) for number in fleets]
    data.lose(
        "model" if any(each.error or each.pooled_bins or each.tail >= 0 for each in options) else None,
        "The options for age compositions are left out: they are multinomial, with no pooling of bins.",
        file.ages.options,
    )


def _stock(data: DataConverter) -> None:
    file, result = data.file, data.result
    result.stock = {
        "first_year": file.years[0],
        "last_year": file.years[-1],
        "first_age": result.stock.get("first_age", 0),
        "last_age": file.last_age,
        "spawning_time": time_of_year(file.spawning_month),
        "management": {"msy_proxy": 0.4, "msst": 0.75},
    }
    result.data["series"] = data.series
    notes.account_for_the_rest(data)
    no_effect("lengths need the control file's growth", file.class_settings, file.classes, file.lengths)
    if file.areas > 1:
        areas = [f"area_{i + 1}" for i in range(file.areas)]
        result.settings |= {
            "habitats": areas,
            "stocks": {name: {"attraction": {name: 1}} for name in areas},
        }
        result.assumed.append("Each area has its own stock and recruitment, and no fish move between them.")
    result.settings |= {"fleets": data.fleets, "indices": data.places}
    result.assumed += [
        f"Fish recruit at age {result.stock['first_age']}, and the stock is unfished in {file.years[0]}.",
        "The MSY proxy is 40% SPR, and MSST is 75% of the SSB there. Set your council's stock.management.",
    ]
    keeping = {name for name, own in data.fleets.items() if own.get("retains", True)}
    releasing = set(data.discarding_years)
    surveys = [name for name in data.series if "fleet" not in data.places.get(name, {})]
    wanted = {
        "data.series.NAME.selectivity": surveys,
        "model.fleets.NAME.selectivity": list(data.fleets),
        "model.fleets.NAME.size_limits (and stock.at_length.cv)": sorted(releasing & keeping),
        "model.fleets.NAME.release_mortality": sorted(releasing | set(data.fleets) - keeping),
    }
    result.needed = [
        "stock.M, growth, weight and maturity: the program keeps them in its control file, which convert "
        "reads if you name the folder."
    ]
    result.needed += [f"{key}, for {', '.join(names)}." for key, names in wanted.items() if names]
