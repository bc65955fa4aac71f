"""The unit of a column of catches, as its heading, its rows or the table's title state it."""

import re

from sedar.config.stock import KILOGRAMS
from sedar.inputs.headers import meaning, plain, unbracketed
from sedar.inputs.table import Column, Row, Table

_UNITS = {
    "kg": "kgs?|kilos|kilograms?",
    "lb": "k?lbs?|pounds?|libras",
    "t": "t|mt|kt|tonnes?|metric_tons?|tons|toneladas",
    "g": "g|grams?",
}
_MULTIPLES = {1e6: "millions?|1_?000_?000s?", 1e3: "thousands?|x?1_?000s?|000s?|klbs?|kt"}
_OF_WEIGHT = "in|of|ww|whole|round|live|wet|weight"
_DRESSED = "gw|gutted|dw|dressed|cleaned|wt"


def _has(words: str, text: str) -> bool:
    return bool(re.search(f"(^|_)({words})(_|$)", plain(text)))


def without_unit(heading: str) -> str:
    """
    >>> without_unit("Total catch (1000 lb)"), without_unit("commercial_kg")
    ('catch', 'commercial')
    """
    units = "|".join([*_UNITS.values(), *_MULTIPLES.values(), _OF_WEIGHT])
    return meaning(re.sub(f"(_({units}))+$", "", plain(unbracketed(heading))))


def weighed(heading: str) -> str:
    """Whose catch it is, without the unit or the way of weighing.

    >>> weighed("Landings (net, 1000 lb)"), weighed("Net: gutted weight, kg"), weighed("Pounds")
    ('landings_net', 'net', '')
    """
    words = "|".join([*_UNITS.values(), *_MULTIPLES.values(), _OF_WEIGHT, _DRESSED])
    return re.sub(f"(^|_)({words})(?=_|$)", "", plain(heading)).strip("_")


def _stated(text: str) -> tuple[str | None, float]:
    unit = next((name for name, words in _UNITS.items() if _has(words, text)), None)
    return unit, next((size for size, words in _MULTIPLES.items() if _has(words, text)), 1.0)


def mass_factor(table: Table, column: Column, row: Row, units: Column | None, wanted: str) -> float:
    """To the `wanted` unit. `units` is a column that names each row's."""
    text = f"{column.heading} ({row.text(units)})" if row.text(units) else column.heading
    own, multiple = _stated(text)
    bracketed = plain(" ".join(re.findall(r"[(\[](.*?)[)\]]", text)))
    unknown = not own and re.sub(
        f"(^|_)({'|'.join([*_MULTIPLES.values(), _OF_WEIGHT])})(?=_|$)", "", bracketed
    )
    short_tons = (
        _has("tons", text) and not _has("metric", text) and (wanted != "t" or _has("short|long|us", text))
    )
    if unknown or short_tons or _has("numbers?|individuals", text):
        raise (row if row.text(units) else table).error(
            f"'{text}' is not in g, kg, lb or t. Convert it, and name that unit in its brackets."
        )
    for line, title in () if own else table.layout.asides:
        # A lone letter in a sentence is no unit.
        said, times = _stated(
            re.sub(
                r"(?<!\()\b[tg]\b(?!\))|\b1,?000s?\b(?! ?(lb|kg|t\b|p|of))", "", title, flags=re.IGNORECASE
            )
        )
        if said and (said, times) != (wanted, multiple):
            raise Row(table, line, []).error(
                f"'{title[:50]}' states a unit, but data.catch_unit is {wanted}. Name the unit in each "
                f"column's heading, as '{unbracketed(column.heading)} "
                f"({f'{times:.0f} ' * (times > 1)}{said})'."
            )
    if (own or wanted, multiple) != (wanted, 1.0):
        table.note(
            f"'{text}' is converted from {f'{multiple:,.0f} ' * (multiple > 1)}{own or wanted} to {wanted}"
        )
    elif _has("tons", text):
        table.note(f"'{text}' is taken to be in metric tonnes")
    return multiple * KILOGRAMS[own or wanted] / KILOGRAMS[wanted]
