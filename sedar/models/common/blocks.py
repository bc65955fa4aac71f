"""A number that takes another value from each of some years on, with a parameter for each block."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.protocol import Parameter, Values

Rule = TypeVar("Rule")


def in_force(rules: Mapping[int, Rule], years: range, before: Rule) -> list[Rule]:
    """[year]. Each rule holds from its own year until the next begins.

    >>> in_force({2003: 35, 2001: 30}, range(2000, 2005), before=0)
    [0, 30, 30, 35, 35]
    """
    begun = ([start for start in rules if start <= year] for year in years)
    return [rules[max(starts)] if starts else before for starts in begun]


@dataclass(frozen=True)
class Blocks:
    names: tuple[str, ...]  # of the parameters
    block_of_year: tuple[int, ...]  # counted from 1; 0 is before the first

    @classmethod
    def of(
        cls, stated: Mapping[int, float], years: range, like: Parameter
    ) -> tuple["Blocks", list[Parameter]]:
        """Each parameter is `like` that one, with the block's first year in its name."""
        parameter_from = {
            year: replace(like, name=f"{like.name}_{year}", label=f"{like.label} from {year}", stated=value)
            for year, value in stated.items()
        }
        by_year: list[Parameter | None] = in_force(parameter_from, years, None)
        reached = list(dict.fromkeys(filter(None, by_year)))
        names = tuple(parameter.name for parameter in reached)
        return cls(names, tuple(map([None, *reached].index, by_year))), reached

    def levels(self, values: Values, before: float) -> Array:
        """[block], with the value before the first."""
        return jnp.array([before, *(values[name] for name in self.names)])

    def __call__(self, values: Values, before: float) -> Array:
        """[year]"""
        in_block = np.eye(len(self.names) + 1)[list(self.block_of_year)]
        return jnp.asarray(in_block) @ self.levels(values, before)
