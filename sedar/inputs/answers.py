"""The key `data.columns`: what the user says a column is."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sedar.errors import SedarError
from sedar.inputs.headers import plain

IGNORE = "ignore"
Choice = dict[str, str]  # overrides of the config, by their whole keys
_FORM = re.compile(
    r"only (?P<only>.+)|(?P<role>\w+)( of (?P<name>.+?))?( in (?P<unit>.+?))?(?P<zero> or 0)?"
    r"( except (?P<but>.+))?",
    re.IGNORECASE,
)
_NEGATIVE = re.compile(r"[-−]\d[\d., ]*")
_SAME = {"ignored": IGNORE, "series": "index", "landed": "landings"}


class Answer(NamedTuple):
    """Written `ROLE [of NAME] [in UNIT] [or 0] [except LABEL]`, or `only LABEL`."""

    role: str
    name: str = ""  # of a fleet or a series
    unit: str = ""
    labels: str = ""  # of the rows to keep, if the role is "only", and else of those to leave out
    or_zero: bool = False  # whether a fleet or a part with no record in a year had none

    def __str__(self) -> str:
        if self.role == "only":
            return f"only {self.labels}"
        parts = {"of": self.name, "in": self.unit, "or": "0" if self.or_zero else "", "except": self.labels}
        return " ".join([self.role, *(f"{word} {text}" for word, text in parts.items() if text)])

    def keeps(self, cell: str) -> bool:
        listed = " or ".join(map(label, re.split(" or ", self.labels, flags=re.IGNORECASE)))
        return (f" or {label(cell)} or " in f" or {listed} or ") == (self.role == "only")

    def signed(self, cells: Iterable[str]) -> "Answer":
        """With -999 as well as 999, where only the former is among the cells."""
        names = set(map(label, cells))
        listed = map(label, re.split(" or ", self.labels, flags=re.IGNORECASE))
        meant = [f"-{name}" for name in listed if name not in names and f"-{name}" in names]
        return self._replace(labels=" or ".join([self.labels, *meant]))


def label(cell: str) -> str:
    """A cell as an answer names it, with any minus sign, and nothing that YAML or a shell would misread."""
    return "-" * is_negative(cell) + plain(cell).replace("_", " ") or "blank"


def is_negative(cell: str) -> bool:
    return bool(_NEGATIVE.fullmatch(cell))


class Answers(NamedTuple):
    table: str  # the name under which `data.columns` describes this one
    columns: dict[str, dict[str, str]]  # all of `data.columns`
    tried: Choice | None = None  # other keys of the config, while a choice is tried

    def key(self, column: str) -> str:
        return f"data.columns.{self.table}.{column}"

    def after(self, choice: Choice) -> "Answers":
        start = self.key("")
        said = {key.removeprefix(start): text for key, text in choice.items() if key.startswith(start)}
        return Answers(self.table, self.columns | {self.table: self.own | said}, choice) if choice else self

    def setting(self, key: str, stated: str | None) -> str | None:
        return (self.tried or {}).get(key, stated)

    @property
    def own(self) -> dict[str, str]:
        return self.columns.get(self.table, {})

    def parsed(self, key: str) -> Answer:
        if not (found := _FORM.fullmatch(" ".join(self.own[key].split()))):
            raise SedarError(
                f"data.columns.{self.table}.{key}: cannot read '{self.own[key]}'. Write what the column is, "
                "as in 'ignore', 'cv', 'value of seine' or 'catch in 1000 lb'."
            )
        if found["only"]:
            return Answer("only", labels=found["only"])
        role = found["role"].lower()
        name, unit, labels = (found[part] or "" for part in ("name", "unit", "but"))
        return Answer(_SAME.get(role, role), name, unit, labels, bool(found["zero"]))


def key_of(position: int, headings: Sequence[str]) -> str:
    """The name of a column that is safe in an override: its heading made plain, or else its place."""
    key = plain(headings[position])
    is_unique = sum(plain(heading) == key for heading in headings) == 1
    return key if is_unique and re.fullmatch(r"[a-z][a-z0-9_]{0,79}", key) else f"column_{position + 1}"


def positions_of(key: str, headings: Sequence[str]) -> list[int]:
    exact = [position for position, heading in enumerate(headings) if heading == key]
    alike = [position for position, heading in enumerate(headings) if plain(heading) == plain(key) != ""]
    return exact or alike or [place for place in range(len(headings)) if key == f"column_{place + 1}"]
