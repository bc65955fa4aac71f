"""The posterior density of a model's free parameters, laid out as one vector.

The structure is static, so JAX compiles once for each. Prior settings, fixed values and data are arguments.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.stats import logistic

from sedar.inference.families import FAMILIES, probability
from sedar.models.protocol import Data, Model, Values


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

    def values(self, theta: Array, arguments: Arguments) -> Values:
        pieces = jnp.split(theta, np.cumsum([size or 1 for _, size in self.free])[:-1])
        free = {
            name: piece if size else piece[0] for (name, size), piece in zip(self.free, pieces, strict=True)
        }
        return arguments.fixed | free

    def log_prior(self, theta: Array, arguments: Arguments, proper: bool) -> Array:
        """Unless `proper`, a lognormal is read as ADMB reads it: a normal on the logarithm, with no 1/x.

        Likewise, a logit whose proportion is uniform then has a flat prior.
        """
        logarithmic = np.array([FAMILIES[family].logarithmic for family in self.families])
        log_theta = jnp.log(jnp.where(logarithmic, theta, 1.0))
        scaled = jnp.where(logarithmic, log_theta, theta)
        counted = ~arguments.spare
        total = -jnp.sum(arguments.log_mass + (log_theta if proper else 0.0), where=counted)
        for family in dict.fromkeys(self.families):
            own = np.flatnonzero(np.array(self.families) == family)
            if not FAMILIES[family].logit:
                density = FAMILIES[family].density(arguments.a[own], arguments.b[own])
                total += density.log_prob(scaled[own]).sum(where=counted[own])
            elif proper:
                total += logistic.logpdf(theta[own]).sum(where=counted[own])
        return total + _log_dependence(scaled, arguments)

    def log_dependence(self, theta: Array, arguments: Arguments) -> Array:
        logarithmic = np.array([FAMILIES[family].logarithmic for family in self.families])
        return _log_dependence(jnp.where(logarithmic, jnp.log(theta), theta), arguments)

    def log_likelihood(self, theta: Array, arguments: Arguments) -> dict[str, Array]:
        return self.model.log_likelihood(self.values(theta, arguments), arguments.data)

    def objective(self, theta: Array, arguments: Arguments) -> Array:
        """What the reported mode minimises."""
        return -self.log_prior(theta, arguments, proper=False) - sum(
            self.log_likelihood(theta, arguments).values()
        )

    def log_density(self, unconstrained: Array, arguments: Arguments) -> Array:
        """What is sampled: the proper posterior, on the real line, with the Jacobian of the bounds.

        Spare elements are standard normal, and bear on nothing.
        """
        theta, log_jacobian = constrain(unconstrained, arguments)
        likelihood = sum(self.log_likelihood(theta, arguments).values())
        total = self.log_prior(theta, arguments, proper=True) + likelihood + log_jacobian
        total -= jnp.sum(unconstrained**2 / 2, where=arguments.spare)
        return jnp.where(jnp.isfinite(total), total, -jnp.inf)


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
