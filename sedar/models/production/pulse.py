"""A year of the state-space form: the stock grows by the production curve, and the catch is then taken.

Biomass is the logarithm of its share of the carrying capacity. While the catch is taken it falls at the rate
F, and the catch is F times its mean. Any mean and any catch make a possible year, so no stock runs out.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.models.production.dynamics import expm1_over, log1p_over
from sedar.models.protocol import ABSENT, Equilibrium, Outlook, Process, Year


def log_mean_survival(f: Array) -> Array:
    """The log of the mean biomass while the catch is taken over that before: log((1 - exp(-F)) / F)."""
    return jnp.log(expm1_over(-f))


class ProductionCurve(NamedTuple):
    """Pella and Tomlinson's growth, r P (1 - P^(n - 1)) / (n - 1). Yield peaks at an F of r / n."""

    r: Array
    shape: Array

    def rate(self, biomass: Array) -> Array:
        """The growth for each unit of biomass: r (1 - P^(n - 1)) / (n - 1)."""
        return -self.r * biomass * expm1_over((self.shape - 1) * biomass)

    def grown(self, biomass: Array, years: float = 1.0) -> Array:
        """Without fishing, (P^(1 - n) - 1) / (1 - n) decays at the rate r."""
        power = 1 - self.shape
        decayed = biomass * expm1_over(power * biomass) * jnp.exp(-self.r * years)
        return decayed * log1p_over(power * decayed)

    def equilibrium(self, f: ArrayLike) -> Array:
        """The mean biomass as a share, not its logarithm. It is 0 where F collapses the stock."""
        f = jnp.asarray(f)
        shortfall = f * expm1_over((self.shape - 1) * f) / jnp.expm1(self.r)
        x = -(self.shape - 1) * shortfall
        return jnp.where(x > -1, jnp.exp(log_mean_survival(f) - shortfall * log1p_over(x)), 0.0)


@dataclass(frozen=True)
class PulseOutlook(Outlook):
    curve: ProductionCurve
    capacity: Array
    state: Array  # what the last catch left
    process: Process
    mean_error: Array | None = None  # of the process, if it is not 0

    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        if self.mean_error is None:
            biomass = self.capacity * self.curve.equilibrium(f)
        else:
            # A steady error e leaves the stock as an F of F - e would. Before the catch it is exp(e) larger.
            net_f = jnp.asarray(f - self.mean_error)
            gain = self.mean_error + log_mean_survival(jnp.asarray(f)) - log_mean_survival(net_f)
            biomass = self.capacity * self.curve.equilibrium(net_f) * jnp.exp(gain)
        return Equilibrium(ABSENT, ABSENT, ABSENT, biomass, biomass * f)

    def step(self, state: Array, f: Array, deviation: Array) -> tuple[Array, Year]:
        before = self.curve.grown(state) + deviation + (0.0 if self.mean_error is None else self.mean_error)
        biomass = self.capacity * jnp.exp(before + log_mean_survival(f))
        return before - f, Year(ABSENT, biomass, f * biomass)

    def held_at(self, level: Array) -> "PulseOutlook":
        return replace(self, mean_error=level[0])
