"""What an importer makes of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from sedar.config.base import validate
from sedar.config.data import Data
from sedar.config.priors import Prior
from sedar.config.stock import Stock
from sedar.errors import SedarError
from sedar.importers.ledger import Ledger, Use, claim, unplaced
from sedar.importers.words import Words
from sedar.inputs.spans import year_ranges

Loss = Literal["data", "model", "advice"]  # the lists of data.not_converted


@dataclass
class Conversion:
    """In `data`, a value that is a key of `tables` names that file."""

    source: str
    model: str
    program: str  # what the source is, as in "an ASPIC 7 input file"
    stock: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    priors: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, list[Sequence[Any]]] = field(default_factory=dict)  # each with its header first
    left_behind: list[str] = field(default_factory=list)  # all that `convert` lists
    lost: dict[Loss, list[str]] = field(default_factory=dict)  # those of them that can change a result
    ledgers: list[Ledger] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)  # what a run needs and the file does not say
    needed: list[str] = field(default_factory=list)  # the same, where nothing can be assumed
    starts: int | None = None  # of the search for the mode, if not the usual number

    def account_for(self, words: Words) -> Ledger:
        self.ledgers.append(Ledger(words))
        return self.ledgers[-1]

    def lose(self, kind: Loss | None, sentence: str, *values: Any) -> None:
        """Lists what is not carried over. With no kind it cannot change a result, and no run repeats it."""
        claim(Use.DROPPED, sentence, *values)
        if sentence not in self.left_behind:
            self.left_behind.append(sentence)
            if kind:
                self.lost.setdefault(kind, []).append(sentence)

    def leave(self, sentence: str, *values: Any) -> None:
        """Lists what is not carried over, and cannot change a result."""
        self.lose(None, sentence, *values)

    def add_rows(self, key: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        """To the table that this key of `data` names."""
        if rows:
            self.data[key] = f"{key}.csv"
            self.tables.setdefault(f"{key}.csv", [header]).extend(rows)

    def checked(self) -> "Conversion":
        for ledger in self.ledgers:
            if lines := sorted({line for line, _, claimed in ledger.entries() if not claimed}):
                self.lose("model", f"Values on lines {year_ranges(lines)} of {ledger.name} were not read.")
        if self.lost:
            self.data["not_converted"] = self.lost
        for part in ("stock", "data", "settings", "priors", "tables"):
            setattr(self, part, unplaced(getattr(self, part)))
        try:
            validate(Stock, self.stock | {"name": ""}, "stock")
            validate(Data, self.data, "data")
            for name, prior in self.priors.items():
                validate(Prior, prior, f"priors.{name}")
        except SedarError as error:
            raise SedarError(
                f"{self.source} gives a stock that cannot be used. Correct the file.\n{error}"
            ) from None
        return self
