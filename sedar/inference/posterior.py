"""A posterior with its numbers, and the form of it that compiled code takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp
from sedar.inference.density import Arguments, Structure, invariants_of, objective_and_gradient
from sedar.inference.link import Link
from sedar.inference.priors import ResolvedPrior
from sedar.models.protocol import Data, Model
from sedar.runtime.compiled import compiled
from sedar.runtime.tables import tables_in
from sedar.runtime.threads import on_all_cores

_BATCH = 18
_QUICK = 2  # batches that are not worth sharing out among the cores


class Padded(NamedTuple):
    """A posterior with spare parameters, so that others can share its compiled code."""

    structure: Structure
    arguments: Arguments  # on the device
    own: np.ndarray  # [free]: where its parameters lie among them all
    filler: np.ndarray  # [free and spare]

    def widened(self, theta: np.ndarray, filler: float | None = None) -> np.ndarray:
        """[..., free and spare], from [..., free]."""
        wide = np.empty((*theta.shape[:-1], len(self.filler)))
        wide[:] = self.filler if filler is None else filler
        wide[..., self.own] = theta
        return wide


@compiled(static=1)
def _objectives(
    structure: Structure, thetas: Array, count: Array, arguments: Arguments, invariants: Array
) -> Array:
    """The first `count` rows only, so that one compilation serves a single point and a batch."""

    def one(row: Array, found: Array) -> Array:
        value, gradient = objective_and_gradient(structure, thetas[row], arguments, invariants)
        return found.at[row].set(jnp.append(value[None], gradient))

    return jax.lax.fori_loop(0, count, one, jnp.zeros((len(thetas), thetas.shape[1] + 1)))


class Objective:
    """Gives one array, the objective and then its gradient, for values [free] or [point, free]."""

    def __init__(self, posterior: "Posterior") -> None:
        padded = posterior.padded
        self.settings = padded.arguments, invariants_of(padded.structure, padded.arguments)
        self.own = padded.own
        self.columns = np.append(0, 1 + padded.own)
        self.blank = np.tile(padded.filler, (_BATCH, 1))
        self.function = _objectives.like(padded.structure, self.blank, np.int32(0), *self.settings)

    def __call__(self, theta: np.ndarray) -> np.ndarray:
        if theta.ndim == 1:
            return self._batch(theta[None])[0]
        batches = np.split(theta, range(_BATCH, len(theta), _BATCH))
        found = on_all_cores(self._batch, batches) if len(batches) > _QUICK else map(self._batch, batches)
        return np.concatenate(list(found))

    def _batch(self, points: np.ndarray) -> np.ndarray:
        wide, count = self.blank.copy(), len(points)
        wide[:count, self.own] = points
        return np.asarray(self.function(wide, np.int32(count), *self.settings))[:count].take(self.columns, 1)


@dataclass(frozen=True)
class Posterior:
    structure: Structure
    arguments: Arguments
    priors: tuple[ResolvedPrior, ...]  # [free]; a vector's prior stands once for each element
    names: tuple[str, ...]  # [free]
    layout: tuple[ResolvedPrior, ...]  # one for each parameter. Those that are free are so in compiled code

    @classmethod
    def of(cls, model: Model, data: Data, priors: Sequence[ResolvedPrior]) -> "Posterior":
        free = [prior for prior in priors if prior.free]
        each = tuple(prior for prior in free for _ in range(prior.size))
        names = tuple(
            f"{prior.parameter.name}[{year}]" if prior.parameter.years else prior.parameter.name
            for prior in free
            for year in prior.parameter.years or [0]
        )
        paired = [prior for prior in free if prior.correlated_with]
        structure = Structure(
            model,
            free=tuple(
                (prior.parameter.name, prior.size if prior.parameter.years else None) for prior in free
            ),
            families=tuple(prior.family for prior in each),
        )
        pairs = [(names.index(p.parameter.name), names.index(p.correlated_with or "")) for p in paired]
        arguments = Arguments(
            fixed=tables_in(model)
            | {
                prior.parameter.name: np.full(
                    prior.size if prior.parameter.years else (), prior.centre, float
                )
                for prior in priors
                if not prior.free
            },
            a=np.array([prior.shape[0] for prior in each], float),
            b=np.array([prior.shape[1] for prior in each], float),
            lower=np.array([prior.lower for prior in each], float),
            upper=np.array([prior.upper for prior in each], float),
            log_mass=np.log([prior.mass for prior in each]),
            pairs=np.array(pairs or [(0, 0)]),
            correlations=np.array([prior.correlation for prior in paired] or [0], float),
            data=data,
            spare=np.zeros(len(each), bool),
            filler=np.array([prior.centre for prior in each], float),
        )
        return cls(structure, arguments, each, names, tuple(priors))

    @cached_property
    def padded(self) -> Padded:
        wide = Posterior.of(self.structure.model, self.arguments.data, self.layout)
        position = {name: place for place, name in enumerate(wide.names)}
        own, filler = np.array([position[name] for name in self.names]), wide.arguments.filler
        arguments = wide.arguments._replace(spare=~np.isin(np.arange(len(filler)), own))
        return Padded(wide.structure, jax.device_put(arguments), own, filler)

    def laid_out_as(self, other: "Posterior") -> "Posterior":
        """If it only fixes parameters that the other estimates, it can then use the other's compiled code."""
        free = {prior.parameter.name: prior for prior in other.layout if prior.free}
        layout = tuple(
            replace(free[prior.parameter.name], centre=prior.centre, correlated_with=None)
            if not prior.free and prior.parameter.name in free
            else prior
            for prior in self.layout
        )
        shared = replace(self, layout=layout)
        return shared if shared.padded.structure == other.padded.structure else self

    def with_fixed(self, name: str, value: float) -> "Posterior":
        """Another value of a parameter that is already fixed."""
        arguments = self.arguments._replace(fixed=self.arguments.fixed | {name: np.array(value)})
        layout = (replace(own, centre=value) if own.parameter.name == name else own for own in self.layout)
        return replace(self, arguments=arguments, layout=tuple(layout))

    def named(self, theta: np.ndarray) -> dict[str, Any]:
        """Every parameter by name, for values [..., free], without JAX."""
        return self.structure.values(theta, self.arguments, np)

    def with_data(self, data: Data) -> "Posterior":
        return replace(self, arguments=self.arguments._replace(data=data))

    def unconstrain(self, theta: np.ndarray) -> np.ndarray:
        """The inverse of `constrain`."""
        return Link(self.arguments.lower, self.arguments.upper).to_line(theta)
