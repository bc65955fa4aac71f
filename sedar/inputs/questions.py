"""A refusal that the config can answer, and how it is put to the user."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import yaml

from sedar.errors import SedarError
from sedar.inputs.answers import Answers, Choice

_MOST_SHOWN = 12
_BLANK = re.compile(r"\b(ROLE|UNIT|WEIGHT|LABEL)\b")


class Query(NamedTuple):
    problem: str  # sentences, after the file and the row
    choices: Sequence[Choice]
    is_supported: bool = False  # whether the table shows the first choice to be right
    outcomes: Sequence[str] = ()  # of each choice, where they were worked out
    condition: str = ""  # the answer to an earlier question on which it arises


class Question(SedarError):
    """`earlier` is how sedar read the table before it asked. `remains` is a fault that no answer mends."""

    def __init__(
        self, queries: Sequence[Query], answers: Answers, earlier: Choice, remains: str = ""
    ) -> None:
        self.queries = queries
        self.answers = answers
        self.earlier = earlier
        self.remains = remains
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
                lines.append(
                    f"    {overrides(choice)}  # {outcome}" if outcome else f"    {overrides(choice)}"
                )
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
