"""The steps that turn one run into another: its data first, and then each group of its settings."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from sedar.comparing.assessed import NAMED, OF_REMOVALS, TABLES, Assessed, Piece, by_year
from sedar.comparing.differences import changed_keys
from sedar.config.load import checked
from sedar.config.origins import Key, dotted, is_within
from sedar.models import registry

_YEARS = [("stock", "first_year"), ("stock", "last_year")]
# These are dated from the end of the data, and so move with it.
_DATED = [("stock", "projection", key) for key in ("first_year", "last_year", "interim_catch", "catch")]
_RULES = [("stock", "management"), ("stock", "projection")]
_GROUPS: dict[str, list[Key]] = {  # in the order in which they are taken
    "Life history": [("stock",)],
    "Settings of the data": [("data",)],
    "Settings of the model": [("model",), ("pool",)],
    "Priors": [("priors",)],
    "Management rules": _RULES[:1],
    "Projections": _RULES[1:],
    "Sampling": [("inference",), ("seed",)],
}


class Move(NamedTuple):
    order: int
    label: str
    what: list[str]  # the tables or keys that it changes
    keys: list[Key]  # that take the new run's values
    pieces: dict[Piece, list[Any]]  # that take these records


def moves(old: Assessed, new: Assessed) -> list[Move]:
    found = list(_of_data(old, new))
    moved = [key for move in found for key in move.keys]
    groups = dict(_GROUPS)
    if old.config.model.name != new.config.model.name:  # Neither's priors would suit the other.
        groups["Settings of the model"] = groups["Settings of the model"] + groups.pop("Priors")
    by_group: dict[str, list[Key]] = {label: [] for label in groups}
    for key in changed_keys(old, new):
        if not any(is_within(key, part) for part in moved):
            fitting = [
                (len(part), label) for label in groups for part in groups[label] if is_within(key, part)
            ]
            by_group[max(fitting)[1]].append(key)
    for order, (label, keys) in enumerate(by_group.items(), len(TABLES) + 2):
        if ("model", "name") in keys:
            found.append(Move(order, "Another model", [new.config.model.title], groups[label], {}))
        elif keys:
            found.append(Move(order, label, [*map(dotted, keys)], keys, {}))
    return found


def _of_data(old: Assessed, new: Assessed) -> Iterator[Move]:
    before, after = old.pieces(), new.pieces()
    old_years, new_years = old.config.stock.years, new.config.stock.years
    revised = {}
    for piece in (piece for piece in before if piece in after):
        end = old_years[-1] if piece.table in OF_REMOVALS else max(point.year for point in before[piece])
        shared = range(max(old_years[0], new_years[0]), min(end, new_years[-1]) + 1)
        points = [point for point in before[piece] if point.year not in shared]
        points += [point for point in after[piece] if point.year in shared]
        if by_year(points) != by_year(before[piece]):
            revised[piece] = sorted(points, key=lambda point: point.year)
    if revised:
        fleets = set(old.dataset.removals.fleets) ^ set(new.dataset.removals.during(old_years).fleets)
        keys = [
            ("model", "fleets", fleet) for fleet in fleets if old.config.model.name == new.config.model.name
        ]
        yield Move(0, "Revised old data", [piece.label for piece in revised], keys, revised)
    now = {
        piece: [own for own in points if own.year in new_years]
        for piece, points in (before | revised).items()
    }
    left = {piece: after.get(piece, []) for piece in before | after}
    left = {piece: points for piece, points in left.items() if by_year(points) != by_year(now.get(piece, []))}
    removals = {piece: left.pop(piece) for piece in list(left) if piece.table in OF_REMOVALS}
    if old_years != new_years:
        what = [f"The years are {new_years[0]}–{new_years[-1]}"]
        yield Move(1, "New years of catch", what, _YEARS + _DATED, removals)
    elif removals:
        yield Move(1, "Other removals", [piece.label for piece in removals], [], removals)
    for piece, points in left.items():
        change = "Removed" if not points else "New years" if piece in before else "Added"
        of_series = (
            [(*NAMED[piece.table], piece.series)] if piece.table in NAMED and change != "New years" else []
        )
        if of_series and piece.table == "indices" and old.config.model.name == new.config.model.name:
            of_series.append(("model", "indices", piece.series))
        yield Move(2 + list(TABLES).index(piece.table), piece.label, [change], of_series, {piece: points})


def between(old: Assessed, new: Assessed, taken: list[Move]) -> Assessed:
    """The old run after these moves, with no diagnostics and no report."""
    values, wanted = (own.config.model_dump(mode="json") for own in (old, new))
    pieces = old.pieces()
    for move in taken:
        pieces |= move.pieces
        for key in move.keys:
            _copy(wanted, values, key)
    years = range(values["stock"]["first_year"], values["stock"]["last_year"] + 1)
    tables: dict[str, Any] = {table: [] for table in TABLES}
    for piece, points in pieces.items():
        tables[piece.table] += [
            own for own in points if own.year in years or piece.table == "selectivity_ages"
        ]
    values["data"]["drop"] = []
    in_use = {
        (NAMED[piece.table], piece.series)
        for piece, points in pieces.items()
        if piece.table in NAMED and any(own.year in years for own in points)
    }
    for group in NAMED.values():
        for name, series in values["data"][group[-1]].items():
            series["use"] = (group, name) in in_use
    values |= {"published": None, "sensitivities": {}, "report": {"format": "none"}}
    values["diagnostics"] = {"peels": 0, "profiles": False, "sensitivities": False}
    weighed = tuple({*old.dataset.weighed_discards, *new.dataset.weighed_discards})
    unread: dict[str, Any] = {name: [] for name in ("published", "exhibits", "files", "notes", "readings")}
    dataset = replace(old.dataset, **tables, **unread, weighed_discards=weighed)
    return Assessed(checked(values, registry.schema_of), dataset)


def _copy(source: Any, target: dict[str, Any], key: Key) -> None:
    """A branch that either lacks is copied, or removed, whole."""
    first, *rest = key
    if rest and isinstance(source.get(first), dict) and isinstance(target.get(first), dict):
        _copy(source[first], target[first], tuple(rest))
    elif first in source:
        target[first] = copy.deepcopy(source[first])
    else:
        target.pop(first, None)
