"""The reader's questions, and the user's answers: the key `data.columns`, which says what a column is."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import yaml

from sedar.errors import SedarError
from sedar.inputs.headers import plain

if TYPE_CHECKING:
    from sedar.inputs.table import Table

IGNORE = "ignore"
Choice = dict[str, str]  # overrides of the config, by their whole keys
_FORM = re.compile(
    r"only (?P<only>.+)|(?P<role>\w+)( of (?P<name>.+?))?( in (?P<unit>.+?))?(?P<zero> or 0)?"
    r"( except (?P<but>.+))?",
    re.IGNORECASE,
)
_NEGATIVE = re.compile(r"[-−]\d[\d., ]*")
_SAME = {"ignored": IGNORE, "series": "index", "landed": "landings"}
_MOST_SHOWN = 12
_BLANK = re.compile(r"\b(ROLE|UNIT|WEIGHT|LABEL)\b")


class Answer(NamedTuple):
    """Written `ROLE [of NAME] [in UNIT] [or 0] [except LABEL]`, or `only LABEL`."""

    role: str = ""  # empty, and the answer false, if the user has said nothing
    name: str = ""  # of a fleet or a series
    unit: str = ""
    labels: str = ""  # of the rows to keep, if the role is "only", and else of those to leave out
    or_zero: bool = False  # whether a fleet or a part with no record in a year had none

    def __bool__(self) -> bool:
        return bool(self.role)

    def __str__(self) -> str:
        if self.role == "only":
            return f"only {self.labels}"
        parts = {"of": self.name, "in": self.unit, "or": "0" if self.or_zero else "", "except": self.labels}
        return " ".join([self.role, *(f"{word} {text}" for word, text in parts.items() if text)])

    def with_labels(self, names: Iterable[str]) -> "Answer":
        return self._replace(labels=" or ".join(filter(None, [self.labels, *names])))

    def keeps(self, cell: str) -> bool:
        listed = " or ".join(map(label, re.split(" or ", self.labels, flags=re.IGNORECASE)))
        return (f" or {label(cell)} or " in f" or {listed} or ") == (self.role == "only")

    def signed(self, cells: Iterable[str]) -> "Answer":
        """With -999 as well as 999, where only the former is among the cells."""
        names = set(map(label, cells))
        listed = map(label, re.split(" or ", self.labels, flags=re.IGNORECASE))
        return self.with_labels(f"-{name}" for name in listed if name not in names and f"-{name}" in names)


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

    def ask_for(self, key: str, problem: SedarError, values: Sequence[str], earlier: str = "") -> "Question":
        """A refusal that another key of the config settles."""
        query = Query(str(problem), [{key: value} for value in values])
        return Question([query], self, {key: earlier} if earlier else {})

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


class Query(NamedTuple):
    problem: str  # sentences, after the file and the row
    choices: Sequence[Choice]
    is_supported: bool = False  # whether the table shows the first choice to be right
    outcomes: Sequence[str] = ()  # of each choice, where they were worked out
    condition: str = ""  # the answer to an earlier question on which it arises


class Question(SedarError):
    """`earlier` is how sedar read the table before it asked. `remains` is a fault that no answer mends.

    `provisional` is the table as the first choice in each question reads it. It is not pickled.
    """

    def __init__(
        self,
        queries: Sequence[Query],
        answers: Answers,
        earlier: Choice,
        remains: str = "",
        provisional: "Table | None" = None,
    ) -> None:
        self.queries = queries
        self.answers = answers
        self.earlier = earlier
        self.remains = remains
        self.provisional = provisional
        is_settled = all(query.is_supported for query in queries)
        super().__init__(self._with_line() if is_settled else self._with_choices())

    def __reduce__(self) -> tuple[type["Question"], tuple[object, ...]]:
        return Question, (self.queries, self.answers, self.earlier, self.remains)

    def _with_line(self) -> str:
        offered = merged([query.choices[0] for query in self.queries])
        columns = self.answers.after(offered).columns
        line = yaml.safe_dump(
            columns, default_flow_style=True, sort_keys=False, allow_unicode=True, width=1e6
        )
        place = "in place of the `columns` in" if self.answers.columns else "in"
        problems = list(dict.fromkeys(query.problem for query in self.queries))
        lines = [
            *problems[:_MOST_SHOWN],
            *([f"This too must be put right: {self.remains}"] if self.remains else []),
            f"The table supports this line. Check it, and put it {place} the stock's conf/data file:",
            f"columns: {line.strip()}",
            "Or add to the command:",
            overrides(offered),
        ]
        return "\n".join(lines)

    def _with_choices(self) -> str:
        lines = []
        for query in self.queries[:_MOST_SHOWN]:
            lines.append(f"After {query.condition}: {query.problem}" if query.condition else query.problem)
            if query.is_supported:
                lines += ["  The table supports:", f"    {overrides(query.choices[0])}"]
                continue
            lines.append("  Choose one:" if len(query.choices) > 1 else "  Only if that is right:")
            for position, choice in enumerate(query.choices):
                outcome = "".join(query.outcomes[position : position + 1])
                if blank := blank_in(choice):
                    outcome = f"with your own {blank}"
                lines.append(f"    {overrides(choice)}" + (f"  # {outcome}" if outcome else ""))
        if len(self.queries) > _MOST_SHOWN:
            lines.append(f"There are {len(self.queries) - _MOST_SHOWN} more questions like these.")
        if len(self.queries) > 1 and any(any(query.outcomes) for query in self.queries):
            lines.append("Each result takes the first choice in the other questions.")
        lines.append(
            "The table does not show which is right. Add your answers to the command, or write them under "
            "the same keys in the stock's conf/data file."
        )
        return "\n".join(lines)


def merged(choices: Sequence[Choice]) -> Choice:
    return {key: text for choice in choices for key, text in choice.items()}


def overrides(choice: Mapping[str, str]) -> str:
    return " ".join(f'"{key}={text}"' for key, text in choice.items())


def blank_in(choice: Choice) -> str:
    """The word in capitals that the user must replace, if there is one."""
    found = _BLANK.search(" ".join(choice.values()))
    return found[0] if found else ""
