"""Runs side by side: those of a sweep, or stored ones that are compared."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sedar.standards.quantities import as_biomass

if TYPE_CHECKING:
    import pandas as pd

    from sedar.config.schema import Config
    from sedar.results.bridge import BridgeStep
    from sedar.results.pool import Pool
    from sedar.results.result import Result

_STATUS = {"overfished", "overfishing", "p_overfished", "p_overfishing", "standing", "reason"}
_ESTIMATES = ("f_ratio", "msst_ratio", "ssb_ratio", "f_current", "mfmt", "natural_mortality", "steepness")


@dataclass(frozen=True)
class Member:
    number: int
    swept: dict[str, str]
    result: "Result | None"
    failure: str  # a run whose report failed has a result too

    @classmethod
    def of(cls, number: int, swept: dict[str, str], result: "Result | None", failure: str) -> "Member":
        """Lets go of the draws, which a long sweep has no room for."""
        return cls(number, swept, result and replace(result, draws=type(result.draws)()), failure)

    def label(self, without: str = "") -> str:
        swept = ", ".join(f"{key}={value}" for key, value in self.swept.items() if key != without)
        return swept.removeprefix("folder=")  # which names a stored run

    def verdict(self, name: str) -> bool | None:
        return getattr(self.result.status, name) if self.result else None


class Flip(NamedTuple):
    verdict: str  # overfished or overfishing
    key: str
    before: Member
    after: Member


class Difference(NamedTuple):
    run: int  # It is from the run before this one.
    what: str  # a table or a key
    change: str


@dataclass(frozen=True)
class Comparison:
    members: list[Member]
    folder: Path
    pool: "Pool | None" = None  # one status and one catch advice from all the runs
    differences: list[Difference] | None = None  # None for a sweep, whose keys are what differs
    steps: "list[BridgeStep]" = field(default_factory=list)  # from the first run to the second

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.members)} runs in {self.folder}>"

    @property
    def is_sweep(self) -> bool:
        return self.differences is None

    @property
    def keys(self) -> list[str]:
        return list(self.members[0].swept)

    @property
    def failed(self) -> list[Member]:
        return [member for member in self.members if member.failure]

    @property
    def pooled_config(self) -> "Config | None":
        """That of the run with the most weight in the pooled advice, whose unit and rules describe it."""
        if self.pool is None:
            return None
        pairs = [(run, m.result) for run, m in zip(self.pool.runs, self.members, strict=True) if m.result]
        pairs.sort(key=lambda pair: (pair[0].advice_weight, pair[1].config.data.mass_unit))
        return pairs[-1][1].config if pairs else None

    def worded(self, text: str) -> str:
        """One of our own labels, with biomass in place of spawning biomass if any model has only that."""
        results = (member.result for member in self.members if member.result)
        return text if all(result.has_spawners for result in results) else as_biomass(text)

    @property
    def table(self) -> "pd.DataFrame":
        """One row for each job. An estimate's own column is its median, or its mode if not sampled."""
        import pandas as pd

        rows, numeric = [], {key for key in self.keys if self.is_numeric(key)}
        for member in self.members:
            row: dict[str, Any] = {"run": member.number}
            row |= {key: float(text) if key in numeric else text for key, text in member.swept.items()}
            if result := member.result:
                row |= {"converged": result.run.convergence.ok, "simulated": result.config.data.simulated}
                row |= result.status.model_dump(include=_STATUS)
                estimates = result.estimates
                for name, values in estimates[estimates.index.isin(_ESTIMATES)].iterrows():
                    row[name] = values["median"]
                    row |= {f"{name}_{part}": values[part] for part in ("lower", "upper", "mode")}
                if advice := result.run.advice:
                    row |= {"advice_year": advice.year, "advice_unit": advice.unit}
                    row |= {"ofl": advice.ofl, "abc": advice.abc}
            rows.append(row)
        return pd.DataFrame(rows).assign(failure=[member.failure for member in self.members])

    def is_numeric(self, key: str) -> bool:
        return self.is_sweep and all(_is_number(member.swept[key]) for member in self.members)

    def along(self, key: str) -> dict[str, list[Member]]:
        """Lines of runs that differ in this key alone, in the order of its values, by the other keys."""
        lines, numeric = defaultdict(list), self.is_numeric(key)
        for member in sorted(self.members, key=lambda member: float(member.swept[key]) if numeric else 0):
            lines[member.label(without=key)].append(member)
        return lines

    def flips(self) -> Iterator[Flip]:
        """Neighbouring runs with opposite verdicts. Runs without a verdict are stepped over."""
        for verdict in ("overfished", "overfishing"):
            for key in self.keys if self.is_sweep else ():
                for line in self.along(key).values():
                    for before, after in pairwise(m for m in line if m.verdict(verdict) is not None):
                        if before.verdict(verdict) != after.verdict(verdict):
                            yield Flip(verdict, key, before, after)


def _is_number(text: str) -> bool:
    try:
        return abs(float(text)) < float("inf")
    except ValueError:
        return False
