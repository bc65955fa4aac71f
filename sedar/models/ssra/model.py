"""What sets this model apart from other stock reductions (SEDAR 47, Appendix A)."""

from dataclasses import dataclass

from sedar.biology.arrays import Array, jnp, stats
from sedar.biology.per_recruit import LifeHistory
from sedar.models.common.reduction import Drivers, Reconstruction, StockReduction
from sedar.models.protocol import Data, Observations, Values

COMPENSATION = "(compensation)"


@dataclass(frozen=True)
class Ssra(StockReduction):
    has_compensation_prior: bool
    equal_means: bool
    simulate = StockReduction.simulate

    def life_history(self, values: Values) -> LifeHistory:
        return self.life(values)

    def f_msy(self, values: Values) -> Array:
        return values["f_msy"]

    def catchability(self, seen: Array, observations: Observations, extra_cv: Array) -> Array:
        """By eq. A31 an index and its prediction have the same mean, however vague some of its years are."""
        if not self.equal_means:
            return super().catchability(seen, observations, extra_cv)
        used = observations.used
        return (observations.value * used).sum(axis=1) / ((seen * used).sum(axis=1) + 1e-100)

    def derived_priors(self, run: Reconstruction, data: Data[Drivers]) -> dict[str, Array]:
        if not self.has_compensation_prior:
            return {}
        return {COMPENSATION: stats.norm.logpdf(jnp.log(run.population.alpha), *data.drivers.beliefs)}
