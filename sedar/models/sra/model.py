"""What sets this model apart from other stock reductions: one survival rate, and a pulse of harvest."""

from dataclasses import dataclass

from sedar.biology.arrays import Array, jnp, stats
from sedar.biology.per_recruit import LifeHistory
from sedar.models.common.reduction import CATCH, Drivers, Reconstruction, StockReduction
from sedar.models.protocol import Data, Description, Values

BIOMASS, HARVEST_RATE = "(current biomass)", "(current harvest rate)"


@dataclass(frozen=True)
class Sra(StockReduction):
    believed: tuple[str, ...]  # the rows of `drivers.beliefs`
    simulate = StockReduction.simulate

    def life_history(self, values: Values) -> LifeHistory:
        return self.life({**values, "m": -jnp.log(values["survival"])})

    def f_msy(self, values: Values) -> Array:
        return -jnp.log1p(-values["u_msy"])

    def derived_priors(self, run: Reconstruction, data: Data[Drivers]) -> dict[str, Array]:
        numbers, plus_age = (array[-1] for array in run.history.cohorts)
        vulnerable = run.population.life.weight(0.0).total(numbers * run.selectivity[-1], plus_age)
        current = {
            BIOMASS: vulnerable * run.unfished_recruits / 1000,
            HARVEST_RATE: -jnp.expm1(-run.f[-1]),
        }
        # They are knowledge of the last year, so a retrospective peel takes them away with its data.
        peeled = (data.drivers.catch > 0) & ~data.observations.used[self.series.index(CATCH)]
        return {
            name: jnp.where(peeled.any(), 0.0, stats.norm.logpdf(current[name], *belief))
            for name, belief in zip(self.believed, data.drivers.beliefs, strict=True)
        }

    def describe(self, values: Values, data: Data[Drivers]) -> Description:
        description = super().describe(values, data)
        u_msy = -jnp.expm1(-description.estimates["f_msy"])
        return description._replace(estimates=description.estimates | {"u_msy": u_msy})
