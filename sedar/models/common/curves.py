"""Selectivity and maturity curves whose numbers are parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sedar.biology import selectivity
from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.config.stock import CURVE_KEYS, OPTIONAL_CURVE_KEYS, AgedStock, Curve
from sedar.errors import SedarError
from sedar.models.common.blocks import in_force
from sedar.models.common.options import Block, ByLength
from sedar.models.protocol import Parameter, Values
from sedar.runtime.tables import Tabled
from sedar.text import identifier

_WORDS = {
    "age_at_50_percent": "age at 50%",
    "slope": "slope",
    "peak_age": "peak age",
    "cv": "dome width (CV)",
    "descending_age": "descending age",
    "descending_slope": "descending slope",
    "length_at_50_percent": "length at 50%",
    "top": "greatest share",
    "peak": "peak",
    "plateau_logit": "plateau (logit)",
    "log_ascending": "rising width (log)",
    "log_descending": "falling width (log)",
    "first_logit": "first height (logit)",
    "last_logit": "last height (logit)",
}
_POSITIVE = ("slope", "peak_age", "cv", "descending_slope", "top", "peak")


def _parameters(prefix: str, keys: Sequence[str], curve: Curve | ByLength, label: str) -> list[Parameter]:
    return [
        Parameter(
            f"{prefix}_{key}",
            f"{label}: {_WORDS[key]}",
            getattr(curve, key),
            lower=0.0 if key in _POSITIVE else -math.inf,
            upper=1.0 if key == "top" else math.inf,
            closed=key in ("top", "peak"),
        )
        for key in keys
    ]


@dataclass(frozen=True)
class AgeCurve:
    prefix: str
    form: str
    table: Tabled | None  # of a curve that has no parameters
    optional: tuple[str, ...] = ()  # those of its form's optional keys that it has

    @classmethod
    def of(cls, prefix: str, curve: Curve, ages: range, name: str = "") -> "AgeCurve":
        """`name` tells apart the tables of curves whose prefixes may be the same."""
        table = None
        if curve.form == "table":
            table = Tabled.of(name or prefix, curve.over(ages))
        elif curve.form == "knife_edge":
            table = Tabled.of(name or prefix, (float(age >= (curve.age or 0.0)) for age in ages))
        optional = [key for key in OPTIONAL_CURVE_KEYS.get(curve.form, ()) if getattr(curve, key) is not None]
        return cls(prefix, curve.form, table, tuple(optional))

    @property
    def keys(self) -> list[str]:
        return [key for key in (*CURVE_KEYS[self.form], *self.optional) if key in _WORDS]

    def parameters(self, curve: Curve, label: str) -> list[Parameter]:
        return _parameters(self.prefix, self.keys, curve, label)

    def __call__(self, values: Values, ages: Array, height: ArrayLike = 1.0) -> Array:
        if self.table:
            return jnp.asarray(self.table(values)) * height
        numbers = {key: values[f"{self.prefix}_{key}"] for key in self.keys}
        if self.form == "double_normal":
            return selectivity.double_normal(ages, **numbers, height=height)
        return height * getattr(selectivity, self.form)(ages, **numbers)


@dataclass(frozen=True)
class LengthCurve:
    prefix: str
    form: str
    keys: tuple[str, ...]
    from_length: float

    @classmethod
    def of(cls, prefix: str, curve: ByLength) -> "LengthCurve":
        return cls(prefix, curve.form, curve.keys, curve.from_length)

    def parameters(self, curve: ByLength, label: str) -> list[Parameter]:
        return _parameters(self.prefix, self.keys, curve, label)

    def __call__(self, values: Values, middles: np.ndarray, height: ArrayLike = 1.0) -> Array:
        """Over the middles of the length classes."""
        numbers = {key: values[f"{self.prefix}_{key}"] for key in self.keys}
        if self.form == "logistic":
            half = numbers["length_at_50_percent"]
            top = height * numbers.get("top", 1.0)
            return selectivity.logistic(jnp.array(middles), half, numbers["slope"]) * top
        first = min(int(np.searchsorted(middles, self.from_length)), len(middles) - 2)
        curve = selectivity.double_normal(jnp.array(middles[first:]), **numbers, height=height)
        return jnp.append(curve[0] * (middles[:first] / middles[first]) ** 2, curve)


def names_in_any_form(prefix: str) -> set[str]:
    return {f"{prefix}_{key}" for key in _WORDS}


@dataclass(frozen=True)
class FisherySelectivity:
    """The fishery's selectivity, in blocks of years."""

    curves: tuple[AgeCurve, ...]
    block_of_year: tuple[int, ...]

    def by_block(self, values: Values, ages: Array) -> Array:
        """[block, age]"""
        return jnp.stack([curve(values, ages) for curve in self.curves])

    def by_year(self, values: Values, ages: Array) -> Array:
        """[year, age]"""
        return self.mortality(values, ages, jnp.ones(len(self.block_of_year)))

    def mortality(self, values: Values, ages: Array, f: Array) -> Array:
        """[year, age], under F [year] on a fully selected fish. A matrix product has a quick gradient."""
        return (f[:, None] * np.eye(len(self.curves))[list(self.block_of_year)]) @ self.by_block(values, ages)


@dataclass(frozen=True)
class FisheryPart:
    fishery: FisherySelectivity
    parameters: list[Parameter]
    labels: dict[str, str]
    switched_off: set[str]
    facts: list[dict[str, Any]]
    notes: list[str]


def set_up_fishery(blocks: dict[str, Block], stock: AgedStock) -> FisheryPart:
    notes = []
    if not blocks:
        blocks = {"all": Block(**stock.maturity.model_dump())}
        notes.append("model.selectivity is not set, so the fishery is assumed to select fish as they mature.")
    starts = {name: block.from_year or stock.first_year for name, block in blocks.items()}
    if min(starts.values()) > stock.first_year or len({b.from_year for b in blocks.values()}) < len(blocks):
        raise SedarError(
            f"model.selectivity: one block must cover {stock.first_year}, and each other needs its own "
            "from_year. Leave from_year out of the first block only."
        )
    dated = {block.from_year: name for name, block in blocks.items() if block.from_year}
    undated = next((name for name, block in blocks.items() if not block.from_year), "")
    block_of_year = in_force(dated, stock.years, before=undated)
    used = list(dict.fromkeys(block_of_year))
    curves = []
    parameters = []
    labels = {}
    facts = []
    for name in used:
        try:
            blocks[name].check(stock.ages)
        except ValueError as error:
            raise SedarError(f"model.selectivity.{name}: {error}") from None
        years = [year for year, block in zip(stock.years, block_of_year, strict=True) if block == name]
        curve = AgeCurve.of(f"fishery_{identifier(name)}", blocks[name], stock.ages)
        labels[curve.prefix] = f"Fishery {years[0]}–{years[-1]}"
        curves.append(curve)
        parameters += curve.parameters(blocks[name], labels[curve.prefix])
        facts.append({"first_year": years[0], "last_year": years[-1], "form": curve.form})
    switched_off = set().union(*(names_in_any_form(f"fishery_{identifier(name)}") for name in blocks))
    fishery = FisherySelectivity(tuple(curves), tuple(map(used.index, block_of_year)))
    return FisheryPart(fishery, parameters, labels, switched_off, facts, notes)
