"""The keys of `conf/model/catchatage.yaml`, and what the model needs of a stock."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sedar.config.base import Fraction, NotNegative, Positive, Schema, Span
from sedar.config.data import Data
from sedar.config.schema import Config, ModelSettings
from sedar.config.stock import Curve
from sedar.errors import suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.common import needs as need
from sedar.models.common.options import Belief, ByLength, Event, ExtraCv
from sedar.models.common.unreported import unrecorded

Degree = Annotated[int, Field(ge=0, le=4)]


class SubstockSettings(Schema):
    attraction: dict[str, NotNegative] = Field(default_factory=dict)  # by habitat; by default all alike
    recruits: dict[str, NotNegative] = Field(default_factory=dict)  # by habitat; by default the attraction
    diffusion: NotNegative = 0.0  # distance a season
    by_season: dict[str, list[NotNegative]] = Field(default_factory=dict)  # multipliers of attraction
    by_age: dict[str, list[NotNegative]] = Field(default_factory=dict)  # likewise, by habitat
    spawning_habitat: str | None = None
    m_ratio: Positive = 1.0  # these three are multiples of the stock config's values
    linf_ratio: Positive = 1.0
    k_ratio: Positive = 1.0


class CurveChange(Schema):
    """Other values for some numbers of a fleet's or a survey's curves, in a run of years."""

    years: Span
    values: dict[str, float]  # by the end of the parameter's name, such as slope or length_peak


class SelectivitySettings(Schema):
    """What fleets and surveys share. A fish is selected for its age, and then for its length."""

    selectivity: Curve | None = None
    length_selectivity: ByLength | None = None
    selectivity_as: str | None = None  # an earlier fleet or survey, whose curve it shares
    length_selectivity_as: str | None = None
    changes: list[CurveChange] = Field(default_factory=list)
    males: dict[str, float] = Field(default_factory=dict)  # added to these numbers of its curves, for males
    females: dict[str, float] = Field(default_factory=dict)  # likewise
    catchability_blocks: dict[int, Positive] = Field(default_factory=dict)  # multipliers, from each year on

    @property
    def needs_no_ages(self) -> bool:
        """Whether it can do without a `selectivity` of its own."""
        return bool(self.length_selectivity or self.selectivity_as or self.length_selectivity_as)

    @model_validator(mode="after")
    def _one_curve_each(self) -> Self:
        for key in ("selectivity", "length_selectivity"):
            if getattr(self, key) and getattr(self, f"{key}_as"):
                raise ValueError(f"{key} and {key}_as each give that curve. Keep one.")
        return self


class EquilibriumCatch(Schema):
    """A fleet's yearly landings before the first year."""

    catch: Positive
    cv: Positive
    units: Literal["weight", "numbers"] = "weight"


class FleetSettings(SelectivitySettings):
    selectivity_blocks: dict[int, Curve] = Field(default_factory=dict)  # other curves, from each year on
    habitats: list[str] = Field(default_factory=list)  # by default all
    seasons: list[int] = Field(default_factory=list)  # from 1; by default all
    years: Span | None = None  # by default those of its data
    bycatch: bool = False  # its F stays fixed in benchmarks and projections
    retains: bool = True  # false: it releases everything
    size_limits: dict[int, NotNegative] = Field(default_factory=dict)  # from each year on; 0 lifts it
    retention: ByLength | None = None  # the share that it keeps, of the fish above any limit
    released_share: dict[int, Fraction] = Field(default_factory=dict)  # of legal fish, from each year on
    release_mortality: Fraction | None = None  # needed if it releases any
    release_survival: ByLength | None = None  # multiplies the share of released fish that survive
    exact_catch: bool = False  # its F is solved for, from its landings
    effort_per_f: Positive | None = None  # its recorded effort at an F of 1; by default estimated
    equilibrium_catch: EquilibriumCatch | None = None
    discard_units: Literal["numbers", "weight"] = "numbers"
    error: Literal["lognormal", "normal"] = "lognormal"
    catchability: Literal["constant", "ar1", "power"] = "constant"
    catchability_trend: Degree = 0
    effort_trend: Degree = 0
    allocation: NotNegative = 1.0  # multiplies its recent F in benchmarks and projections
    f_share: NotNegative | None = None  # of the directed F there, in place of its recent share

    @property
    def releases(self) -> bool:
        by_size = any(self.size_limits.values()) or self.retention is not None
        return not self.retains or by_size or bool(self.released_share)


class IndexSettings(SelectivitySettings):
    """What an index sees. A survey with samples and no index takes its selectivity and timing from here."""

    habitats: list[str] = Field(default_factory=list)
    stocks: list[str] = Field(default_factory=list)
    fleet: str | None = None  # it is this fleet's landings for each unit of effort
    spawners: bool = False  # it follows SSB
    timing: Fraction | None = None
    catchability: Positive | None = None  # for each fish, kg or unit of SSB; by default the likeliest
    extra_cv: NotNegative | None = None  # its own, in place of the overall one


class LengthSettings(Schema):
    """How fish spread over length. Ages here count from settlement."""

    classes: Annotated[list[NotNegative], Field(max_length=300)] = Field(default_factory=list)  # lower edges
    settlement: Annotated[list[tuple[NotNegative, Positive]], Field(min_length=1, max_length=12)] = Field(
        default_factory=lambda: [(0.0, 1.0)]
    )  # of each part of a year class: the years from its start, and a weight
    reference_ages: tuple[float, Positive | None] | None = None  # their lengths are the parameters of growth
    spread_of: Literal["cv", "sd"] = "cv"
    spread_by: Literal["length", "age"] = "length"  # what it follows, from young to old
    spread_young: Positive | None = None  # by default stock.at_length.cv
    spread_old: Positive | None = None  # by default the same
    spread_added: NotNegative = 0.0  # to the SD, in the unit of growth
    plus_group_decay: NotNegative | None = None  # the mortality of its fish, which go on growing
    plus_group_growth: Literal["curve", "linear"] = "curve"  # linear reaches L∞ at twice the last age
    spawning: bool = False  # maturity and fecundity are those of stock.at_length

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.classes and (len(self.classes) < 3 or self.classes != sorted(set(self.classes))):
            raise ValueError("classes needs three lower edges or more, each above the last. Correct them.")
        first, last = self.reference_ages or (0, None)
        if last is not None and last <= first:
            raise ValueError("reference_ages must rise. Write the younger first.")
        if self.spread_of == "sd" and not self.spread_young:
            raise ValueError("spread_of is sd, which needs spread_young. Add it.")
        return self


class Platoons(Schema):
    """Groups of slow and fast growers, so that fishing by size thins the fast ones."""

    count: Literal[3, 5] = 5
    sd_ratio: Positive = 0.7  # of the SD of length within a platoon to that between them
    shares: list[Positive] = Field(default_factory=list)  # of the recruits; by default nearly normal

    @model_validator(mode="after")
    def _one_share_each(self) -> Self:
        if self.shares and len(self.shares) != self.count:
            raise ValueError(f"shares needs {self.count} values, one for each platoon. Correct it, or count.")
        return self


class MaleParameters(Schema):
    """By the name of the females' parameter, such as k or length_old."""

    values: dict[str, float] = Field(default_factory=dict)
    ratios: dict[str, Positive] = Field(default_factory=dict)  # to the females' value


class VarianceMultipliers(Schema):
    """Of the overall variance, for each kind of data (eq. 27)."""

    landings: NotNegative = 0.0
    discards: NotNegative = 1.0
    effort: NotNegative = 1.0
    indices: NotNegative = 1.0


class BiasRamp(Schema):
    """The share of the correction for bias that suits a mode (Methot and Taylor 2011)."""

    years: tuple[float, float, float, float]  # it rises from 0, reaches the top, leaves it, and is 0 again
    top: Fraction


class Settings(ModelSettings):
    habitats: Annotated[list[str], Field(min_length=1, max_length=12)] = Field(
        default_factory=lambda: ["all"]
    )
    distances: list[list[NotNegative]] | None = None
    seasons: Annotated[int, Field(ge=1, le=12)] = 1
    stocks: Annotated[dict[str, SubstockSettings], Field(max_length=7)] = Field(default_factory=dict)
    fleets: Annotated[dict[str, FleetSettings], Field(max_length=100)] = Field(default_factory=dict)
    indices: dict[str, IndexSettings] = Field(default_factory=dict)
    recruitment: Literal["beverton_holt", "ricker", "constant"] = "beverton_holt"
    spawners_added: NotNegative = 0.0  # to the SSB on the stock-recruit curve, in the fitted years
    bias_correction: bool = False
    bias_ramp: BiasRamp | None = None
    recruitment_years: Span | None = None
    recruitment_sums_to_zero: Span | None = None
    initial_deviations: Annotated[int, Field(ge=0)] = 0
    same_year_recruits: bool = False
    lengths: LengthSettings | None = None
    platoons: Platoons | None = None
    males: MaleParameters = MaleParameters()
    events: dict[str, Event] = Field(default_factory=dict)
    spawning: Literal["stock", "habitat"] = "stock"
    female_share: Annotated[float, Field(gt=0, le=1)] = 1.0
    plus_group: bool = True
    catch_weight_timing: Fraction = 0.5
    start: Literal["initial_f", "first_year", "equilibrium_catch"] = "initial_f"
    start_recruitment: Literal["curve", "unfished"] = "curve"
    data_year: int | None = None
    allocation_years: Annotated[int, Field(ge=1)] = 3
    catch_cv: Positive = 0.05
    catch_offset: Fraction = 0.0
    discard_cv: Positive = 0.3
    effort_cv: Positive = 0.1
    variance_multipliers: VarianceMultipliers = VarianceMultipliers()
    extra_cv: ExtraCv = "shared"
    current_f: Belief | None = None

    def fleet(self, name: str) -> FleetSettings:
        """A fleet that only the data name has the defaults."""
        return self.fleets.get(name, FleetSettings())

    @property
    def weighed_discards(self) -> tuple[str, ...]:
        return tuple(name for name, fleet in self.fleets.items() if fleet.discard_units == "weight")

    def lengths_for(self, data: Data) -> LengthSettings | None:
        """Platoons, a curve by length or a sample in classes of length make it a model by length."""
        curves = [gear.length_selectivity for gear in (*self.fleets.values(), *self.indices.values())]
        curves += [fleet.retention or fleet.release_survival for fleet in self.fleets.values()]
        has_samples = any(sample.kind and sample.use for sample in data.compositions.values())
        return self.lengths or (LengthSettings() if any(curves) or self.platoons or has_samples else None)

    def by_sex(self, data: Data) -> list[str]:
        """The keys that need the two sexes kept apart."""
        gears = {f"model.fleets.{name}": fleet for name, fleet in self.fleets.items()}
        surveys = {f"model.indices.{name}": index for name, index in self.indices.items()}
        keys = [key for key, gear in [*gears.items(), *surveys.items()] if gear.males or gear.females]
        samples = data.compositions.items()
        keys += [f"data.compositions.{name}.sex" for name, own in samples if own.use and own.sex != "pooled"]
        return keys + ["model.males"] * bool(self.males.values or self.males.ratios)

    @model_validator(mode="after")
    def _start_has_its_catch(self) -> Self:
        has_catch = any(fleet.equilibrium_catch for fleet in self.fleets.values())
        if (self.start == "equilibrium_catch") != has_catch:
            raise ValueError(
                "start: equilibrium_catch goes with an equilibrium_catch under one or more of fleets. Give "
                "both, or neither."
            )
        return self

    @model_validator(mode="after")
    def _some_share(self) -> Self:
        stated = [fleet for fleet in self.fleets.values() if fleet.f_share is not None]
        if stated and (any(fleet.bycatch for fleet in stated) or not any(fleet.f_share for fleet in stated)):
            raise ValueError("f_share is for directed fleets, and one at least must be above 0. Correct it.")
        return self

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        places = {f"fleets.{name}.habitats": fleet.habitats for name, fleet in self.fleets.items()}
        places |= {f"indices.{name}.habitats": index.habitats for name, index in self.indices.items()}
        for name, stock in self.stocks.items():
            home = [stock.spawning_habitat] if stock.spawning_habitat else []
            places[f"stocks.{name}"] = [
                *stock.attraction,
                *stock.recruits,
                *stock.by_season,
                *stock.by_age,
                *home,
            ]
            if any(shares and not any(shares.values()) for shares in (stock.attraction, stock.recruits)):
                raise ValueError(f"stocks.{name}: attraction and recruits each need a habitat above 0.")
            if any(len(values) != self.seasons for values in stock.by_season.values()):
                raise ValueError(
                    f"stocks.{name}.by_season needs {self.seasons} values for a habitat, one a season."
                )
        for key, names in places.items():
            if unknown := [name for name in names if name not in self.habitats]:
                raise ValueError(
                    f"{key}: there is no habitat '{unknown[0]}'. {suggest(unknown[0], self.habitats)}"
                )
        for name, index in self.indices.items():
            if unknown := [seen for seen in index.stocks if seen not in self.stocks]:
                raise ValueError(
                    f"indices.{name}: there is no stock '{unknown[0]}'. {suggest(unknown[0], self.stocks)}"
                )
        for name, fleet in self.fleets.items():
            if any(not 1 <= season <= self.seasons for season in fleet.seasons):
                raise ValueError(f"fleets.{name}.seasons must count from 1 to {self.seasons}.")
        size = len(self.habitats)
        if self.distances and (
            [len(row) for row in self.distances] != [size] * size
            or any(row[i] for i, row in enumerate(self.distances))
        ):
            raise ValueError(f"distances must be {size} rows of {size}, with 0 from each habitat to itself.")
        homes = [stock.spawning_habitat for stock in self.stocks.values()]
        if self.spawning == "habitat" and (not homes or None in homes or len(set(homes)) < len(homes)):
            raise ValueError("spawning by habitat needs each of stocks to have its own spawning_habitat.")
        return self


def fleets_known_by_samples(settings: Settings, data: Data) -> list[str]:
    """Those that can do without a record of catch, since they have samples and stated years."""
    sampled = {sample.of for sample in data.compositions.values() if sample.use}
    return [name for name, fleet in settings.fleets.items() if fleet.years and name in sampled]


def needs(config: Config, dataset: Dataset) -> Iterator[need.Need]:
    settings = config.model
    assert isinstance(settings, Settings)
    if not (dataset.removals.killed or fleets_known_by_samples(settings, config.data)):
        yield need.Need("landings (data.catch or data.landed_numbers)")
    if not (
        dataset.indices or dataset.compositions or dataset.lengths or dataset.effort or settings.current_f
    ):
        yield need.Need("an index, effort, or samples of ages or lengths (data.compositions)")
    indices = settings.indices.items()
    exempt = [name for name, index in indices if index.fleet or index.spawners or index.needs_no_ages]
    yield from need.index_selectivities(config, dataset, but=frozenset(exempt))
    yield from need.no_catch_rates(config)
    yield from _missing_catch(config, settings, dataset)
    lengths = settings.lengths_for(config.data)
    by_length = lengths or any(count.by_length for count in dataset.compositions)
    if by_length and not (config.stock.at_length.cv or (lengths and lengths.spread_young)):
        yield need.Need("the CV of length at age (stock.at_length.cv)")


def _missing_catch(config: Config, settings: Settings, dataset: Dataset) -> Iterator[need.Need]:
    """Stated years, effort and discards all show when a fleet fished, and so can explain a gap."""
    years = config.stock.years
    landed = dataset.removals.killed
    era = range(settings.data_year or years[0], years.stop)
    others = dataset.fleet_effort + dataset.removals.that_are(Fate.DISCARDED).points()
    stated = {name for name, fleet in settings.fleets.items() if fleet.years or not fleet.retains}
    known = stated | {point.fleet for point in others if point.year == years[-1] and point.catch}
    gaps = [gap for gap in unrecorded(landed, era) if gap.fleet not in known and not gap.is_inside]
    blank = set(era) - landed.years - {point.year for point in others}
    if landed and not stated and (years[-1] in blank or any(set(gap.years) <= blank for gap in gaps)):
        yield need.Need(f"catch for {year_ranges(blank)} (data.catch)")
    else:
        yield from need.recent_catch(gaps, years)
