"""A number that takes another value from each of some years on, with a parameter for each block."""

from bisect import bisect
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.models.protocol import Parameter, Values


@dataclass(frozen=True)
class Blocks:
    names: tuple[str, ...]  # of the parameters
    block_of_year: tuple[int, ...]  # counted from 1; 0 is before the first

    @classmethod
    def of(
        cls, stated: Mapping[int, float], years: range, like: Parameter
    ) -> tuple["Blocks", list[Parameter]]:
        """Each parameter is `like` that one, with the block's first year in its name."""
        starts = sorted(stated)
        in_force = [bisect(starts, year) for year in years]
        reached = sorted(set(in_force) - {0})
        parameters = [
            replace(like, name=f"{like.name}_{year}", label=f"{like.label} from {year}", stated=stated[year])
            for year in (starts[block - 1] for block in reached)
        ]
        names = tuple(parameter.name for parameter in parameters)
        return cls(names, tuple([0, *reached].index(block) for block in in_force)), parameters

    def levels(self, values: Values, before: float) -> Array:
        """[block], with the value before the first."""
        return jnp.array([before, *(values[name] for name in self.names)])

    def __call__(self, values: Values, before: float) -> Array:
        """[year]"""
        in_block = np.eye(len(self.names) + 1)[list(self.block_of_year)]
        return jnp.asarray(in_block) @ self.levels(values, before)
