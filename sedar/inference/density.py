"""The posterior density of a model's free parameters, laid out as one vector.

The structure is static, so JAX compiles once for each. Prior settings, fixed values and data are arguments.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jax, jnp, stats
from sedar.inference.families import FAMILIES
from sedar.inference.tfp import probability
from sedar.models.protocol import Data, Model
from sedar.runtime.compiled import QUICKLY, compiled, pruned
from sedar.runtime.hoisting import Hoisted


class Arguments(NamedTuple):
    fixed: dict[str, Any]
    a: Any  # each [free]: the shape numbers of `families`
    b: Any
    lower: Any
    upper: Any
    log_mass: Any
    pairs: Any  # [pair, 2]: positions of correlated parameters. With none, one has a correlation of 0
    correlations: Any  # [pair]
    data: Data
    spare: Any  # [free]: true for elements that only fill a layout which other problems share
    filler: Any  # [free]: the values of those


@dataclass(frozen=True)
class Structure:
    model: Model
    free: tuple[tuple[str, int | None], ...]  # name, and length if it is a vector
    families: tuple[str, ...]  # [free]

    def __hash__(self) -> int:
        # JAX hashes this at every call; the whole model would take as long as the call.
        return hash(self.free)

    def values(self, theta: Any, arguments: Arguments, numbers: Any = jnp) -> dict[str, Any]:
        """Every parameter by name, for values [..., free]. `numbers` is NumPy or JAX's."""
        pieces = numbers.split(theta, np.cumsum([size or 1 for _, size in self.free])[:-1], axis=-1)
        return arguments.fixed | {
            name: piece if size else piece[..., 0]
            for (name, size), piece in zip(self.free, pieces, strict=True)
        }

    def log_prior(self, theta: Array, arguments: Arguments, proper: bool) -> Array:
        """Unless `proper`, a lognormal is read as ADMB reads it: a normal on the logarithm, with no 1/x.

        Likewise, a logit whose proportion is uniform then has a flat prior.
        """
        scaled, counted = jnp.where(self._logarithmic, self._logs(theta), theta), ~arguments.spare
        total = -jnp.sum(arguments.log_mass, where=counted)
        for family in dict.fromkeys(self.families):
            own = np.flatnonzero(np.array(self.families) == family)
            if not FAMILIES[family].logit:
                density = FAMILIES[family].density(arguments.a[own], arguments.b[own])
                total += density.log_prob(scaled[own]).sum(where=counted[own])
        total += _log_dependence(scaled, arguments)
        return total + self._making_proper(theta, arguments) if proper else total

    @property
    def _logarithmic(self) -> np.ndarray:
        return np.array([FAMILIES[family].logarithmic for family in self.families])

    def _logs(self, theta: Array) -> Array:
        """0 where the prior is not on that scale."""
        return jnp.log(jnp.where(self._logarithmic, theta, 1.0))

    def _making_proper(self, theta: Array, arguments: Arguments) -> Array:
        logits, counted = np.flatnonzero([FAMILIES[own].logit for own in self.families]), ~arguments.spare
        total = -self._logs(theta).sum(where=counted)
        return (
            total + stats.logistic.logpdf(theta[logits]).sum(where=counted[logits]) if len(logits) else total
        )

    def log_dependence(self, theta: Array, arguments: Arguments) -> Array:
        return _log_dependence(jnp.where(self._logarithmic, jnp.log(theta), theta), arguments)

    def log_likelihood(self, theta: Array, arguments: Arguments) -> dict[str, Array]:
        return self.model.log_likelihood(self.values(theta, arguments), arguments.data)

    def objective(self, theta: Array, arguments: Arguments) -> Array:
        """What the reported mode minimises."""
        log_prior = self.log_prior(theta, arguments, proper=False)
        return -log_prior - sum(self.log_likelihood(theta, arguments).values())

    def log_density(self, unconstrained: Array, arguments: Arguments) -> Array:
        """What is sampled: the proper posterior, on the real line, with the Jacobian of the bounds."""
        theta, addition = self.from_line(unconstrained, arguments)
        return or_impossible(addition - self.objective(theta, arguments))

    def from_line(self, unconstrained: Array, arguments: Arguments) -> tuple[Array, Array]:
        """The parameters, and what `log_density` adds to the negative of their objective.

        Spare elements are standard normal, and bear on nothing.
        """
        theta, log_jacobian = constrain(unconstrained, arguments)
        of_spare = jnp.sum(unconstrained**2 / 2, where=arguments.spare)
        return theta, self._making_proper(theta, arguments) + log_jacobian - of_spare


@compiled(static=1, **QUICKLY)
def invariants_of(structure: Structure, arguments: Arguments) -> Array:
    """All of the objective and its gradient that no free parameter bears on."""
    theta = jnp.zeros(len(structure.families))
    return _hoisted(structure, arguments).invariants(theta, arguments)


def objective_and_gradient(
    structure: Structure, theta: Array, arguments: Arguments, invariants: Array
) -> list[Array]:
    """For use within compiled functions."""
    return _hoisted(structure, arguments).at(theta, arguments, invariants)


def _hoisted(structure: Structure, arguments: Arguments) -> Hoisted:
    """JAX keeps the trace, so the search and the sampler trace the model only once."""
    theta = np.zeros(len(structure.families))
    return Hoisted(
        jax.jit(_objective_and_gradient, static_argnums=0).trace(structure, theta, arguments).jaxpr
    )


def _objective_and_gradient(structure: Structure, theta: Array, arguments: Arguments) -> tuple[Array, Array]:
    return jax.value_and_grad(pruned(structure.objective))(theta, arguments)


def or_impossible(log_density: Array) -> Array:
    return jnp.where(jnp.isfinite(log_density), log_density, -jnp.inf)


def _log_dependence(scaled: Array, arguments: Arguments) -> Array:
    """For correlated priors, the bivariate normal density over the product of its margins."""
    pairs, rho = arguments.pairs, arguments.correlations
    is_pair = (rho != 0)[:, None]
    mean, sd = (jnp.where(is_pair, jnp.asarray(own)[pairs], 1.0) for own in (arguments.a, arguments.b))
    x, y = (is_pair * (scaled[pairs] - mean) / sd).T
    return -(0.5 * jnp.log1p(-(rho**2)) + rho * (rho * (x**2 + y**2) - 2 * x * y) / (2 * (1 - rho**2))).sum()


def constrain(unconstrained: Array, arguments: Arguments) -> tuple[Array, Array]:
    """Parameters within their bounds, and the log Jacobian of the map."""
    has_lower, has_upper = jnp.isfinite(arguments.lower), jnp.isfinite(arguments.upper)
    lower, upper = jnp.where(has_lower, arguments.lower, 0.0), jnp.where(has_upper, arguments.upper, 0.0)
    both, one = has_lower & has_upper, has_lower ^ has_upper
    width, sigmoid = jnp.where(both, upper - lower, 1.0), probability().bijectors.Sigmoid()
    offset = jnp.where(one, unconstrained, 0.0)
    one_sided = jnp.where(has_lower, lower + jnp.exp(offset), upper - jnp.exp(offset))
    theta = jnp.where(
        both, lower + width * sigmoid.forward(unconstrained), jnp.where(one, one_sided, unconstrained)
    )
    log_slope = jnp.where(both, jnp.log(width) + sigmoid.forward_log_det_jacobian(unconstrained, 0), offset)
    return jnp.where(arguments.spare, arguments.filler, theta), log_slope.sum(where=~arguments.spare)
