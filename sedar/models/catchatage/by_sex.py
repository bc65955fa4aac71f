"""Curves of selectivity, retention or survival that differ between the sexes (Methot and Wetzel 2013)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sedar.biology.arrays import Array, jnp
from sedar.models.common.curves import AgeCurve, LengthCurve
from sedar.models.common.sexes import SEXES
from sedar.models.protocol import Parameter, Values

# The log of one sex's selectivity over the other's is linear on each side of a bend.
DOGLEG = ("bend", "log_first", "log_bend", "log_last")


@dataclass(frozen=True)
class CurveBySex:
    """A curve that both sexes share, but for any differences of one sex from it."""

    curve: AgeCurve | LengthCurve
    differences: tuple[tuple[str, str], ...] = ()  # each a key and a sex

    @classmethod
    def of(
        cls, curve: AgeCurve | LengthCurve, stated: Mapping[tuple[str, str], float], label: str
    ) -> tuple["CurveBySex", list[Parameter]]:
        """`stated` has values by key and sex. It takes those whose keys the curve can have."""
        differences = tuple(pair for pair in stated if pair[0] in (*curve.keys, "height", *DOGLEG))
        parameters = [
            Parameter(
                f"{curve.prefix}_{key}_{sex}",
                f"{label}: {key.replace('_', ' ')}{', added' if key in curve.keys else ''} for {sex}s",
                stated[key, sex],
                lower=0.0 if key == "height" else -math.inf,
            )
            for key, sex in differences
        ]
        return cls(curve, differences), parameters

    @property
    def prefix(self) -> str:
        return self.curve.prefix

    @property
    def keys(self) -> list[str]:
        return [*self.curve.keys, *(f"{key}_{sex}" for key, sex in self.differences)]

    def __call__(self, values: Values, sizes: Any) -> Array:
        """[sex, size], over ages or lengths. It has one row if the sexes are alike."""
        if not self.differences:
            return self.curve(values, sizes)[None]
        curves = jnp.stack([self._of_sex(values, sizes, sex) for sex in SEXES])
        return curves / curves.max() if any(key == "bend" for key, _ in self.differences) else curves

    def _of_sex(self, values: Values, sizes: Any, sex: str) -> Array:
        own = {key: values[f"{self.prefix}_{key}_{sex}"] for key, whose in self.differences if whose == sex}
        names = {key: f"{self.prefix}_{key}" for key in self.curve.keys if key in own}
        moved = {name: values[name] + own[key] for key, name in names.items()}
        curve = self.curve({**values, **moved}, sizes, own.get("height", 1.0))
        if "bend" not in own:
            return curve
        corners = jnp.array([sizes[0], own["bend"], sizes[-1]])
        logs = jnp.array([own.get(key, 0.0) for key in DOGLEG[1:]])
        return curve * jnp.exp(jnp.interp(jnp.asarray(sizes), corners, logs))
