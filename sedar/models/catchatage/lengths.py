"""Fish in classes of length, for a model whose gear or spawning goes by length (Methot and Wetzel 2013)."""

import math
from dataclasses import dataclass

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.growth import Growth
from sedar.biology.lengths import class_shares, middles_of
from sedar.biology.per_recruit import LifeHistory
from sedar.biology.selectivity import logistic
from sedar.config.stock import KILOGRAMS, AgedStock
from sedar.errors import SedarError
from sedar.models.catchatage.settings import LengthSettings, MaleParameters, Platoons
from sedar.models.protocol import Parameter, Values
from sedar.runtime.tables import Tabled

_CLASSES = 60  # if the settings give none
_USUAL_PLATOONS = {3: (0.15, 0.7, 0.15), 5: (0.031, 0.237, 0.464, 0.237, 0.031)}  # as in Stock Synthesis
_REACH = 3.0  # of those classes, in SDs beyond the asymptotic length


@dataclass(frozen=True)
class LengthStructure:
    edges: tuple[float, ...]  # [l]: the lower edge of each class
    settlement: tuple[tuple[float, float], ...]  # when each part of a year class settles, and its share
    reference_ages: tuple[float, float | None] | None  # since settlement
    spread_of: str  # cv or sd
    spread_by: str  # length or age
    plus_group_decay: float | None
    spawning: bool  # whether it goes by length
    eggs_scale: float  # of `stock.at_length.eggs_coefficient`
    spread_added: float = 0.0  # to the SD
    plus_group_is_linear: bool = False
    platoons: Tabled | None = None  # their shares of the recruits, from the slowest growers

    @property
    def middles(self) -> np.ndarray:
        return middles_of(self.edges)

    def platoon_shares(self, values: Values) -> Array:
        return self.platoons(values) if self.platoons else jnp.ones(1)

    @property
    def settles(self) -> float:
        """The age at settlement of the fish that the stock's growth curve describes."""
        return sum(age * share for age, share in self.settlement)

    def with_growth(self, values: Values) -> Values:
        """With `linf` and `t0`, where the parameters are the lengths at the reference ages."""
        if self.reference_ages is None:
            return values
        # L∞ = L1 + (L2 - L1) / (1 - exp(-k (a2 - a1))), and t0 = a1 + log((1 - L1 / L∞) / b) / k,
        # where each length is first raised to Richards's shape, b.
        first, last = self.reference_ages
        shape = values.get("richards", 1)
        young = values["length_young"] ** shape
        linf = values["length_old"] ** shape
        if last is not None:
            linf = young + (linf - young) / -jnp.expm1(-values["k"] * (last - first))
        t0 = self.settles + first + jnp.log((1 - young / linf) / shape) / values["k"]
        return {**values, "linf": linf ** (1 / shape) if "richards" in values else linf, "t0": t0}

    def key(self, values: Values, life: LifeHistory, time: float) -> Array:
        """[platoon, a, l]: the share of each age that is in each class, at this fraction of the year."""
        settling, shares = np.array(self.settlement).T
        ages = jnp.maximum(life.ages[None] + time - settling[:, None], 0.0)
        mean = self._mean(life, ages)
        sd = self._spread(values, life, ages, mean) * (mean if self.spread_of == "cv" else 1.0)
        mean = mean[:, None]
        sd = sd[:, None] + self.spread_added
        if self.platoons:
            # Platoons lie SD / √(1 + ratio²) apart, and the SD within each is the ratio times that.
            ratio = values["platoon_sd_ratio"]
            between = sd / jnp.sqrt(1 + ratio**2)
            count = len(self.platoons(values))
            mean += (np.arange(count) - count // 2)[None, :, None] * between
            sd = ratio * between
        return jnp.tensordot(shares, class_shares(mean, jnp.maximum(sd, 1e-6), self.edges), axes=1)

    def weights(self, growth: Growth) -> Array:
        """[l]: coefficient × length ^ exponent, in kg."""
        return growth.weight_coefficient * jnp.exp(growth.weight_exponent * np.log(self.middles))

    def spawning_by_class(self, values: Values, growth: Growth) -> tuple[Array, Array]:
        """[l]: the share of females that are mature, if that goes by length, and what each adds to SSB."""
        middles = jnp.array(self.middles)
        mature = jnp.ones(len(middles))
        if "length_at_maturity" in values:
            mature = logistic(middles, values["length_at_maturity"], values["length_at_maturity_slope"])
        if "eggs_exponent" in values:
            return mature, self.eggs_scale * values["eggs_coefficient"] * middles ** values["eggs_exponent"]
        return mature, self.weights(growth)

    def _mean(self, life: LifeHistory, ages: Array) -> Array:
        """[settlement, a]. Before the first reference age, growth is linear from the lowest edge."""
        growth = life.growth
        mean = growth.length(ages + self.settles)
        if self.reference_ages and (first := self.reference_ages[0]) > 0:
            gain = growth.length(first + self.settles) - self.edges[0]
            mean = jnp.where(ages < first, self.edges[0] + gain * ages / first, mean)
        if self.plus_group_decay is not None:
            # The group's shortfall from L∞ shrinks by exp(-k t), or by 1 - t / last age, over fish that thin
            # out as exp(-decay t).
            further = np.arange(life.last_age + 1)
            numbers = np.exp(-self.plus_group_decay * further)
            shrunk = (
                1 - further / life.last_age if self.plus_group_is_linear else jnp.exp(-growth.k * further)
            )
            left = shrunk @ numbers / numbers.sum()
            mean = mean.at[:, -1].set(growth.linf - (growth.linf - mean[:, -1]) * left)
        return mean

    def _spread(self, values: Values, life: LifeHistory, ages: Array, mean: Array) -> Array:
        """The CV or SD: spread_young + (spread_old - spread_young) × the way from young to old."""
        young = values["spread_young"]
        if "spread_old" not in values:
            return young * jnp.ones_like(mean)
        first, last = self.reference_ages or (0.0, None)
        oldest = min(math.inf if last is None else last, life.last_age)
        way = (ages - first) / (oldest - first)
        if self.spread_by == "length":
            short = life.growth.length(first + self.settles)
            long = life.growth.linf if last is None else life.growth.length(last + self.settles)
            way = jnp.where(ages >= oldest, 1.0, (mean - short) / (long - short))
        return young + (values["spread_old"] - young) * jnp.clip(way, 0.0, 1.0)


def lengths_of(
    settings: LengthSettings,
    stock: AgedStock,
    catch_unit: str,
    platoons: Platoons | None = None,
    males: MaleParameters | None = None,
) -> tuple[LengthStructure, list[Parameter]]:
    growth = stock.growth
    unit = growth.length_unit
    if not (young := settings.spread_young or stock.at_length.cv):
        raise SedarError("A model by length needs the CV of length at age. Set stock.at_length.cv.")
    longest = max(growth.linf, _linf_of_males(stock, males or MaleParameters()))
    widest = max(young, settings.spread_old or 0.0) * (longest if settings.spread_of == "cv" else 1.0)
    edges = settings.classes or np.linspace(0, longest + _REACH * widest, _CLASSES).tolist()
    if edges[-1] < 0.5 * growth.linf or edges[1] > growth.linf:
        raise SedarError(
            f"model.lengths.classes run from {edges[0]:g} to {edges[-1]:g}, and the asymptotic length is "
            f"{growth.linf:g} {unit}. Give them in that unit."
        )
    total = sum(share for _, share in settings.settlement)
    lengths = LengthStructure(
        edges=tuple(edges),
        settlement=tuple((age, share / total) for age, share in settings.settlement),
        reference_ages=settings.reference_ages,
        spread_of=settings.spread_of,
        spread_by=settings.spread_by,
        plus_group_decay=settings.plus_group_decay,
        spawning=settings.spawning,
        eggs_scale=KILOGRAMS[catch_unit] if stock.fecundity and stock.fecundity.unit else 1.0,
        spread_added=settings.spread_added,
        plus_group_is_linear=settings.plus_group_growth == "linear",
        platoons=_platoon_shares(platoons) if platoons else None,
    )
    spread = f"{settings.spread_of.upper()} of length"
    parameters = [Parameter("spread_young", spread + (" when young" if settings.spread_old else ""), young)]
    if settings.spread_old:
        parameters += [Parameter("spread_old", f"{spread} when old", settings.spread_old)]
    for name, age in zip(("young", "old"), settings.reference_ages or (), strict=False):
        length = growth.linf if age is None else growth.length_at(age + lengths.settles)
        label = "Asymptotic length" if age is None else f"Length at age {age:g}"
        parameters.append(Parameter(f"length_{name}", f"{label} ({unit})", length, lower=-math.inf))
    if platoons:
        label = "Platoons: SD within over SD between"
        parameters.append(Parameter("platoon_sd_ratio", label, platoons.sd_ratio))
    return lengths, parameters + (_spawning_parameters(stock) if settings.spawning else [])


def _linf_of_males(stock: AgedStock, males: MaleParameters) -> float:
    """Near enough to lay out the classes."""
    linf = males.values.get("linf") or males.values.get("length_old") or stock.of_males().growth.linf
    return linf * (males.ratios.get("linf") or males.ratios.get("length_old") or 1.0)


def _platoon_shares(platoons: Platoons) -> Tabled:
    shares = np.array(platoons.shares or _USUAL_PLATOONS[platoons.count])
    return Tabled.of_rows("model.platoons", shares / shares.sum())


def _spawning_parameters(stock: AgedStock) -> list[Parameter]:
    stated = stock.at_length
    parameters = []
    if stated.maturity:
        if not stated.maturity < (stated.maturity_95 or 0):
            raise SedarError(
                "model.lengths.spawning needs stock.at_length.maturity_95, above maturity. Set it."
            )
        slope = ((stated.maturity_95 or 0) - stated.maturity) / math.log(19)
        parameters += [
            Parameter("length_at_maturity", "Length at 50% maturity", stated.maturity),
            Parameter("length_at_maturity_slope", "Slope of maturity at length", slope),
        ]
    if not bool(stock.fecundity) == bool(stated.eggs_exponent) == bool(stated.eggs_coefficient):
        raise SedarError(
            "With model.lengths.spawning, stock.at_length.eggs_coefficient and eggs_exponent take the "
            "place of the values of stock.fecundity, in its unit. Give all three or, for SSB in weight, none."
        )
    if stock.fecundity:
        parameters += [
            Parameter("eggs_coefficient", "Length–fecundity coefficient", stated.eggs_coefficient),
            Parameter("eggs_exponent", "Length–fecundity exponent", stated.eggs_exponent),
        ]
    return parameters
