"""Samples of ages or lengths from the catch or a survey, in a model with one fishery.

Old and large fish are scarce where fishing has been hard, so samples show the level of F, as trends cannot.
"""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.biology.lengths import class_shares, middles_of
from sedar.biology.per_recruit import LifeHistory
from sedar.config.data import Composition
from sedar.config.priors import Prior
from sedar.config.schema import Config
from sedar.config.stock import AgedStock
from sedar.errors import SedarError, suggest
from sedar.inputs.amounts import ALL_FLEETS
from sedar.inputs.compositions import Count
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.models.common.compositions import age_shares, log_multinomial
from sedar.models.common.population import History
from sedar.models.common.surveys import Survey
from sedar.models.protocol import Observations, Parameter, Prediction, Values

_STRAYS = 1e-4  # a share for every class, so that a fish beyond the gear's reach does little harm
_USUAL_LENGTH_CV = 0.1
# A small error in the growth curve would otherwise be taken for a large one in F.
_LENGTH_SCALE = Parameter(
    "length_scale",
    "Sampled length at age over that of the growth curve",
    1.0,
    prior=Prior(distribution="lognormal", log_sd=0.08),
)
_SHORTEST = 0.05  # of L∞, for ages at which the growth curve gives next to no length


@dataclass(frozen=True)
class Sample:
    name: str  # of its row, which holds the mean age or length
    survey: Survey | None  # None: the fishery
    by_length: bool
    classes: tuple[float, ...]  # the first age or length of each. The end classes hold the tails
    years: tuple[int, ...]  # the positions of those that were sampled

    @property
    def middles(self) -> np.ndarray:
        return middles_of(self.classes) if self.by_length else np.array(self.classes)

    def shares(self, values: Values, life: LifeHistory, history: History, selectivity: Array) -> Array:
        """[sampled year, class]. `selectivity` is the fishery's, [year, age]."""
        years = np.array(self.years)
        if self.survey:
            at_age = age_shares(self.survey, values, life, history)[years]
        else:
            # catch at age ∝ numbers × selectivity × (1 - survival) / Z
            exposed = (1 - history.fate.survival[years]) / history.fate.mortality[years]
            at_age = history.cohorts.numbers[years] * selectivity[years] * exposed
        fish = at_age @ self._key(values, life) + 1e-100
        shares = fish / fish.sum(axis=1, keepdims=True)
        return (shares + _STRAYS) / (1 + _STRAYS * len(self.classes))

    def _key(self, values: Values, life: LifeHistory) -> Array:
        """[age, class]: the share of each age that falls in each class."""
        if not self.by_length:
            ages = len(life.ages)
            return jnp.eye(len(self.classes))[np.minimum(np.arange(ages), len(self.classes) - 1)]
        # Lengths at age are normal, with a constant CV.
        length = life.growth.length(life.ages + (self.survey.timing if self.survey else 0.5))
        length = values["length_scale"] * jnp.maximum(length, _SHORTEST * life.growth.linf)
        return class_shares(length, values["length_cv"] * length, self.classes)

    def compare(self, counts: Array, shares: Array, observations: Observations) -> Prediction:
        """One row. The density is that of the counts, and the residual that of their mean."""
        size = counts.sum(axis=1)
        mean = shares @ self.middles
        sd = jnp.sqrt((shares @ self.middles**2 - mean**2) / size)
        density = log_multinomial(counts, shares)
        value, _, used = observations
        mean, sd, density = (self.in_every_year(own, value.shape[1]) for own in (mean, sd, density))
        residual = jnp.where(used, (value - mean) / sd, 0.0)
        return Prediction(mean, sd, residual, jnp.where(used, density, 0.0))

    def in_every_year(self, sampled: Array, years: int) -> Array:
        """[1, year], by straight lines between the sampled years."""
        weights = [np.interp(np.arange(years), self.years, own) for own in np.eye(len(self.years))]
        return sampled[None] @ np.array(weights)


class SamplesPart(NamedTuple):
    samples: list[Sample]
    counts: list[np.ndarray]  # [sampled year, class] for each
    points: list[IndexPoint]  # their means
    parameters: list[Parameter]
    notes: list[str]


def set_up_samples(
    config: Config, dataset: Dataset, surveys: Sequence[Survey], most_fish: float
) -> SamplesPart:
    """Fish caught together are alike, so a year's sample is worth at most `most_fish` independent ones."""
    stock = config.stock.aged()
    part = SamplesPart([], [], [], [], [])
    for name, stated in config.data.compositions.items():
        counts = [count for count in dataset.compositions if count.name == name]
        if not any(count.fish for count in counts):
            continue
        survey = _source(name, stated, dataset, surveys)
        sample = _sample(name, survey, counts, stock)
        table = np.zeros((len(sample.years), len(sample.classes)))
        for count in (count for count in counts if count.fish):
            row = sample.years.index(count.year - stock.first_year)
            table[row, max(bisect(sample.classes, count.value) - 1, 0)] += count.fish
        size = table.sum(axis=1)
        if size.max() > most_fish * 1.001:
            part.notes.append(
                f"Each year of '{name}' counts as at most {most_fish:g} fish (model.most_fish)."
            )
        part.samples.append(sample)
        part.counts.append(table * np.minimum(most_fish / size, 1)[:, None])
        for year, mean in zip(sample.years, table @ sample.middles / size, strict=True):
            part.points.append(IndexPoint(sample.name, stock.years[year], float(mean), None))
    if any(sample.by_length for sample in part.samples):
        part.parameters.append(
            Parameter("length_cv", "CV of length at age", stock.at_length.cv or _USUAL_LENGTH_CV)
        )
        part.parameters.append(_LENGTH_SCALE)
        if not stock.at_length.cv:
            part.notes.append(f"stock.at_length.cv is not set, and is taken as {_USUAL_LENGTH_CV:g}.")
    return part


def _source(name: str, stated: Composition, dataset: Dataset, surveys: Sequence[Survey]) -> Survey | None:
    key = f"data.compositions.{name}"
    sources: dict[str, Survey | None] = dict.fromkeys([ALL_FLEETS, *(row.fleet for row in dataset.removals)])
    sources |= {survey.name: survey for survey in surveys}
    if stated.of not in sources:
        raise SedarError(
            f"{key}.of: '{stated.of}' is no fleet, and no index with values. {suggest(stated.of, sources)}"
        )
    if stated.part == "released":
        raise SedarError(f"{key}: this model has no released fish. Set its use to false, or use catchatage.")
    return sources[stated.of]


def _sample(name: str, survey: Survey | None, counts: list[Count], stock: AgedStock) -> Sample:
    """The oldest age that was seen holds all older fish too, since it may be a plus group."""
    seen = [count for count in counts if count.fish]
    classes: Sequence[float] = sorted({count.value for count in counts})
    if not (by_length := counts[0].by_length):
        classes = range(stock.first_age, min(int(max(count.value for count in seen)), stock.last_age) + 1)
    if len(classes) < 2:
        raise SedarError(f"data.compositions.{name} has all its fish in one class. Give two or more.")
    years = sorted({count.year - stock.first_year for count in seen})
    return Sample(f"({name})", survey, by_length, tuple(map(float, classes)), tuple(years))
