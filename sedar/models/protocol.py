"""What a model provides. Inference, advice and diagnostics know nothing else about it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from sedar.biology.arrays import Array, ArrayLike, jnp
from sedar.config.priors import Prior
from sedar.models.common.unreported import Unreported
from sedar.standards.exhibits import Exhibit

Values = Mapping[str, Array]  # of every parameter, by name
Drivers = TypeVar("Drivers")  # Only the model knows their type.
PROFILE = "(profile)"  # the likelihood term of a `ProfilePenalty`
ABSENT: Any = np.array(np.nan)
_SLACK = np.zeros(())


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    stated: float | None = None  # the config's value: the default centre, and the value if there is no prior
    lower: float = 0.0  # the range in which the model is defined
    upper: float = math.inf
    role: str | None = None  # a prior under this name serves every parameter with the role
    set_by: str | None = None  # a config key that always decides the centre
    years: Sequence[int] | None = None  # one value for each of these; by default standard normal
    series: str | None = None  # the one index that it bears on
    closed: bool = False  # whether the ends of the range are themselves valid
    prior: Prior | None = None  # in place of the generic one, where that depends on the stock or settings
    widens: tuple[str, ...] = ()  # the series to whose stated CVs it adds, if it is an extra CV


class Observations(NamedTuple):
    """Annual series on the model's years. Cells that are not `used` hold harmless values."""

    value: Any  # [series, year]
    cv: Any  # [series, year]
    used: Any  # [series, year]

    def rows(self, start: int, stop: int) -> "Observations":
        return Observations(*(array[start:stop] for array in self))


class ProfilePenalty(NamedTuple):
    """Pulls one derived quantity toward a value, for a likelihood profile. By default it has no effect."""

    stiffness: Any = _SLACK
    target: Any = _SLACK

    @classmethod
    def toward(cls, target: float) -> "ProfilePenalty":
        # It need not be tight: wherever the fit settles is a point of the profile.
        return cls(np.array((0.01 * target) ** -2), np.array(target))

    def term(self, quantity: Array) -> dict[str, Array]:
        return {PROFILE: -0.5 * self.stiffness * (quantity - self.target) ** 2}


class Profile(NamedTuple):
    name: str  # of an estimate
    parameter: str | None  # that sets it; None for the quantity that `ProfilePenalty` acts on
    reach: float  # to either side of the mode, on the log scale, or the logit scale if it has a ceiling


class Data(NamedTuple, Generic[Drivers]):
    """An argument of every compiled function, so that changing it compiles nothing."""

    observations: Observations
    drivers: Drivers  # the model's own arrays, such as effort
    pull: ProfilePenalty = ProfilePenalty()  # `log_likelihood` adds its term

    def masked(self, kept: np.ndarray) -> "Data":
        return self._replace(observations=self.observations._replace(used=self.observations.used & kept))

    def until(self, position: int) -> "Data":
        """Without the observations after the year at this position."""
        return self.masked(np.arange(self.observations.used.shape[1]) <= position)


class Prediction(NamedTuple):
    expected: Array  # [series, year], in every year
    sd: Array  # on the scale of the error: of the logarithm, if lognormal
    residual: Array  # standardised
    log_density: Array  # 0 where there is no observation


class Trajectory(NamedTuple):
    """Each [year]. A model leaves out what it does not have."""

    f: Array
    ssb: Array
    recruits: Array | None = None
    numbers: Array | None = None
    total_biomass: Array | None = None
    vulnerable_biomass: Array | None = None
    harvest: Array | None = None
    static_spr: Array | None = None
    transitional_spr: Array | None = None
    total_mortality: Array | None = None


class Equilibrium(NamedTuple):
    """A model gives `ABSENT` for what it does not have, here and in a `Year`."""

    spr: Array
    yield_per_recruit: Array
    recruits: Array  # 0 where F collapses the stock, as are the next two
    ssb: Array
    harvest: Array


class Year(NamedTuple):
    recruits: Array
    ssb: Array
    harvest: Array  # what a catch limit applies to
    harvest_numbers: Array = ABSENT
    discards: Array = ABSENT  # the weight that fishing kills beyond the harvest, bycatch included
    discard_numbers: Array = ABSENT


class AtAge(NamedTuple):
    """One projected year, each [age]."""

    numbers: Array  # at its start, with its recruits, as in `Description.numbers_at_age`
    mortality: Array  # the total rate
    landed: Array  # the share of those fish that is landed


class ProjectedFleet(NamedTuple):
    name: str
    bycatch: bool  # its F stays as it is, whatever the others' F
    has_f: bool = True  # whether it has a share of the future F
    releases: bool = False  # whether it has a release mortality
    size_limit: float = 0.0  # today's; infinite if it keeps nothing


class Question(StrEnum):
    """What a council may ask, and a model may be unable to answer. Each is a key of `stock`."""

    FUTURE_RECRUITMENT = "projection.recruitment"  # Its outlook has `held_at`.
    BENCHMARK_RECRUITMENT = "management.recruitment"  # That also changes the equilibrium.
    FLEETS = "projection.fleets"  # Its outlook has `under` and `divided`.


OF_RECRUITMENT = frozenset({Question.FUTURE_RECRUITMENT, Question.BENCHMARK_RECRUITMENT})


class FleetRules(NamedTuple):
    """Each is [fleet], for the model's `projected_fleets`. NaN keeps what holds today."""

    size_limit: Any
    max_size: Any
    release_mortality: Any
    released_share: Any


class Sectors(NamedTuple):
    fleets: Any  # [sector, fleet]: 1 or 0. A directed fleet that is in none does not fish
    shares: Any  # [sector], of the landings, each above 0


class Process(NamedTuple):
    """Recruitment's AR(1) deviations, as the fit leaves them."""

    last: Array  # the deviation of the last year
    rho: Array
    sd: Array  # of the innovations
    bias_corrected: bool
    of_recruitment: bool = True  # if not, the stock's projection.recruitment_cv does not apply

    @classmethod
    def none(cls) -> "Process":
        """For a stock that has no chance variation."""
        return cls(jnp.zeros(()), jnp.zeros(()), jnp.zeros(()), bias_corrected=False, of_recruitment=False)

    def bias(self, sd: ArrayLike) -> Array:
        """What is taken from each deviation so that its exponential has a mean of 1: SD² / 2 (1 - rho²)."""
        return self.bias_corrected * 0.5 * jnp.square(sd) / (1 - self.rho**2)


class Outlook(ABC):
    """The stock beyond the data, for one set of parameter values."""

    state: Any  # at the start of the first projected year
    process: Process

    @abstractmethod
    def equilibrium(self, f: ArrayLike, spawn_once: ArrayLike = False) -> Equilibrium:
        """Under the last year's selectivity or, if `spawn_once`, with only mature fish caught."""

    @abstractmethod
    def step(self, state: Any, f: Array, deviation: Array) -> tuple[Any, Year]:
        """One year under F, with this deviation in log recruitment."""

    def step_by_fleet(self, state: Any, f: Array, deviation: Array, effort: Array) -> tuple[Any, Year, Array]:
        """With the effort of each of the model's `projected_fleets` multiplied. Adds each one's harvest.

        F is still that on the most selected age, so among directed fleets `effort` sets only the shares.
        """
        return *self.step(state, f, deviation), jnp.zeros(0)

    def at_age(self, state: Any, f: Array, deviation: Array) -> AtAge | None:
        """The year that `step` takes. Without this, a simulated index follows the SSB."""
        return None

    def held_at(self, level: Array) -> "Outlook":
        """With these recruits [stock] in place of the curve's or, in a production model, this mean error."""
        raise NotImplementedError

    def under(self, rules: FleetRules) -> "Outlook":
        """With other rules on which fish are kept. The fleets keep their shares of the effort."""
        raise NotImplementedError

    def divided(self, sectors: Sectors) -> "Outlook":
        """With each sector's effort set, at any F, so that it takes its share of the landings."""
        raise NotImplementedError

    def recruits_from(self, depletion: Array) -> tuple[Array, Array]:
        """The stock-recruit curve: spawning biomass and median recruits at shares of the unfished biomass."""
        return ABSENT * depletion, ABSENT * depletion


class Description(NamedTuple):
    trajectory: Trajectory
    estimates: dict[str, Array]  # under the names of `sedar.standards.quantities`
    outlook: Outlook
    at_age: Mapping[str, Array] = {}  # likewise
    selectivity: Mapping[str, Array] = {}  # [age], by fleet or series
    fleet_f: Mapping[str, Array] = {}  # [year], by fleet
    stocks: Mapping[str, tuple[Trajectory, Outlook]] = {}  # if it has several, each of which gets a status
    numbers_at_age: Array | None = None  # [year, age], at the start of the year, in the unit of `numbers`
    recruitment_deviations: Array | None = None  # [year], of the logarithm of recruitment from its curve
    process_errors: Array | None = None  # [year], of the logarithm of biomass, in a model with no recruits
    f_at_age: Array | None = None  # [year, age], from all fishing, with any bycatch and dead releases
    by_sex: Mapping[str, Array] = {}  # [year, age]: female_numbers, male_numbers, female_f and male_f


class Model(ABC):
    """A model's structure. It is hashable and holds no arrays, so equal models share compiled code."""

    series: tuple[str, ...]  # the rows of the observations
    benchmarks: ClassVar[tuple[str, ...]] = (
        "spr",
        "slope",
        "yield",
        "spawn_once",
    )  # the kinds that it can give

    @property
    def answers(self) -> frozenset[Question]:
        return frozenset()

    @property
    def smooth(self) -> bool:
        """False if its mode lies on a kink, as that of least absolute values does."""
        return True

    @property
    def projected_fleets(self) -> tuple[ProjectedFleet, ...]:
        """The fleets that its outlook tells apart. There are none if all fleets fish alike."""
        return ()

    @abstractmethod
    def predict(self, values: Values, data: Data) -> Prediction:
        """What each series should show, and how well its observations agree."""

    @abstractmethod
    def describe(self, values: Values, data: Data) -> Description:
        """The stock's history and estimates, and the outlook from which its status and advice follow."""

    @abstractmethod
    def log_likelihood(self, values: Values, data: Data) -> dict[str, Array]:
        """Named terms to be summed: those of `by_series`, that of `data.pull`, and any others."""

    def simulate(self, values: Values, data: Data, key: Array) -> Data:
        """New data from the stock that `values` and `data` describe, drawn from the model's likelihood.

        This is optional. It redraws each observation that is `used`, with any samples in the drivers, and
        keeps exact catches, sample sizes and stated errors. `key` is a key of `jax.random`, so the method
        can be compiled and mapped over draws. Ask `can_simulate` before calling it.
        """
        raise NotImplementedError

    @property
    def can_simulate(self) -> bool:
        """A subclass may have changed the likelihood, so an inherited `simulate` is not trusted.

        A subclass that keeps its parent's likelihood says so with `simulate = Parent.simulate`.
        """
        return "simulate" in vars(type(self))

    def given_catch(self, values: Values, data: Data) -> tuple[Values, Array]:
        """Changes a draw from the priors so that the stock takes the recorded catch, if it can.

        Only a model whose parameters must together fit the catch, such as one with an F for each year, needs
        this. The second result is any term of the log likelihood that this way of drawing already follows.
        """
        return values, jnp.zeros(())

    def by_series(self, prediction: Prediction) -> dict[str, Array]:
        return dict(zip(self.series, prediction.log_density.sum(axis=1), strict=True))


class BestFit(NamedTuple):
    """The mode, as `ForInference.fault` is shown it."""

    values: Values
    expected: np.ndarray  # [series, year]
    on_upper_bound: set[str]


class AtMode(NamedTuple):
    """The mode, as `ForReport.exhibits` is shown it."""

    values: Values
    estimates: Mapping[str, np.ndarray]
    trajectory: Mapping[str, np.ndarray]


@dataclass(frozen=True)
class SeriesKinds:
    """Which rows of the observations are not plain indices with lognormal errors."""

    normal: set[str] = field(default_factory=set)  # have normal errors
    exact: set[str] = field(default_factory=set)  # are met rather than fitted, and so have no residuals
    catch: set[str] = field(default_factory=set)  # are removals, which do not by themselves show status
    belongs_to: dict[str, str] = field(default_factory=dict)  # are samples, with the index that took each


@dataclass(frozen=True)
class ForInference:
    """What the priors, the search and the refits need to know of a set-up."""

    switched_off: set[str] = field(default_factory=set)  # parameters that other settings would bring in
    ceilings: dict[str, float] = field(default_factory=dict)  # of estimates, where settings decide them
    looser_data: tuple[Data, ...] = ()  # with wider errors, to fit first, on the way to the mode
    leading: tuple[str, ...] = ()  # parameters that set the stock's size or the level of F
    has_states: bool = False  # its dynamics are in its likelihood, so only a sampler can draw from its priors
    profiles: tuple[Profile, ...] = ()
    fault: Callable[[BestFit], str | None] | None = None  # says why the mode is no fit at all, if it is not


@dataclass(frozen=True)
class ForVerdict:
    """What can deny a run its verdict, or make it provisional."""

    unreported: list[Unreported] = field(default_factory=list)  # missing catch that the model takes for 0
    beliefs: list[str] = field(default_factory=list)  # stated priors on the last biomass or F, in words
    doubts: list[str] = field(default_factory=list)  # clauses, each of which makes a verdict provisional
    starts_unfished: bool = False  # with no parameter, such as initial_f, to say otherwise
    ssb_is_depletion: bool = False  # its SSB is a share of the unfished SSB
    assumes_status: bool = False  # it has no data on the status, and gives advice under a stated one
    if_diverging: str = ""  # the override to offer if the sampler diverges


@dataclass(frozen=True)
class ForReport:
    """What the reader is told."""

    no_peels: str = ""  # why a retrospective would say nothing
    left_out: list[str] = field(default_factory=list)  # what else its report lacks, and why
    exhibits: Callable[[AtMode], list[Exhibit]] | None = None  # the model's own tables and figures
    facts: dict[str, Any] = field(default_factory=dict)  # for its methods template, and `results.facts.Facts`
    notes: list[str] = field(default_factory=list)  # defaults taken, and input left unused
    cautions: dict[str, str] = field(default_factory=dict)  # for the executive summary, by topic


@dataclass(frozen=True)
class Setup:
    """A model made ready for one stock. Only the first five fields are required."""

    model: Model
    data: Data
    parameters: list[Parameter]
    units: dict[str, str]  # of the quantities whose unit depends on the model
    labels: dict[str, str]  # of series and selectivity curves
    _: KW_ONLY
    reads: set[str] = field(default_factory=set)  # the fields of the dataset that it uses
    stocks: tuple[str, ...] = ()  # their names, if it has several, each of which gets a status
    series: SeriesKinds = field(default_factory=SeriesKinds)
    inference: ForInference = field(default_factory=ForInference)
    verdict: ForVerdict = field(default_factory=ForVerdict)
    report: ForReport = field(default_factory=ForReport)

    def rows(self, names: Collection[str]) -> np.ndarray:
        """[series, 1]: true for those named."""
        return np.array([name in names for name in self.model.series])[:, None]

    @property
    def has_scale(self) -> bool:
        """Whether it knows the stock's size in weight, which only the catch can tell it."""
        return "catch" in self.reads

    @property
    def exact_catch(self) -> bool:
        return bool(self.series.catch & self.series.exact)

    @property
    def fitted(self) -> np.ndarray:
        """[series, year]: which observations are used, leaving out the catch."""
        return self.data.observations.used & ~self.rows(self.series.catch)
