"""What differs in the data and the settings of two runs, in words."""

from collections.abc import Iterator
from typing import Any

import yaml

from sedar.comparing.assessed import NAMED, Assessed, Piece, by_year
from sedar.config.amount import Amount
from sedar.config.origins import Key, dotted
from sedar.inputs.spans import year_ranges

_LONGEST = 70  # letters of a value


def differences(old: Assessed, new: Assessed) -> Iterator[tuple[str, str]]:
    """Each is a table or a key, and its change."""
    before, after = old.pieces(), new.pieces()
    if Piece("catch") in before:
        factor = Amount(1.0, old.dataset.mass_unit).to(new.dataset.mass_unit)
        before[Piece("catch")] = [
            point._replace(catch=factor * point.catch, dead_releases=factor * point.dead_releases)
            for point in before[Piece("catch")]
        ]
    for piece in before | after:
        if words := _change_of_data(before.get(piece, []), after.get(piece, [])):
            yield piece.label, words
    was, now = old.settings(), new.settings()
    other_model = old.config.model.name != new.config.model.name
    for key in changed_keys(old, new):
        # Every setting of another model differs, and so do all those of a series that only one run has.
        of_one_run = key[:2] in NAMED.values() and not all(
            any(own[:3] == key[:3] for own in each) for each in (was, now)
        )
        if not (of_one_run or (other_model and key[0] in ("model", "priors") and key != ("model", "name"))):
            yield dotted(key), f"{_shown(was.get(key))} → {_shown(now.get(key))}"


def changed_keys(old: Assessed, new: Assessed) -> list[Key]:
    was, now = old.settings(), new.settings()
    return [key for key in was | now if was.get(key) != now.get(key)]


def _change_of_data(before: list[Any], after: list[Any]) -> str:
    was, now = by_year(before), by_year(after)
    changes = {
        "revised in": [year for year in was if year in now and was[year] != now[year]],
        "added for": now.keys() - was.keys(),
        "removed for": was.keys() - now.keys(),
    }
    return "; ".join(f"{words} {year_ranges(years)}" for words, years in changes.items() if years)


def _shown(value: Any) -> str:
    if value is None:
        return "not set"
    if isinstance(value, float):
        return f"{value:.6g}"
    text = yaml.safe_dump([value], default_flow_style=True, width=10**6, allow_unicode=True, sort_keys=False)
    text = text.strip()[1:-1]
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
