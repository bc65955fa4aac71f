"""The data of a stock, from every file that its config names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, TypeVar

from sedar.config.amount import Unit
from sedar.config.schema import Config
from sedar.config.stock import Growth
from sedar.errors import SedarError
from sedar.inputs import annual, fleets
from sedar.inputs.amounts import ALL_FLEETS, CatchPoint, of_fleet
from sedar.inputs.annual import AgeCount, PublishedPoint, RatePoint
from sedar.inputs.catch import absences, read_catch, years_lacking
from sedar.inputs.cells import totals_of
from sedar.inputs.compositions import Count, read_composition
from sedar.inputs.files import InputFile
from sedar.inputs.indices import IndexPoint, read_indices, read_log_se
from sedar.inputs.lengths import MeanLength, read_lengths
from sedar.inputs.records import standardised
from sedar.inputs.removals import Removals
from sedar.inputs.sizes import AgedLength, read_aged_lengths
from sedar.inputs.sources import Sources
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Reading
from sedar.standards.exhibits import Exhibit

P = TypeVar("P", bound=Any)
_SHORT_OF_LINF = 0.2  # An L∞ in the wrong unit leaves the longest fish at about 0.1 of it.


class NoLifeHistory(SedarError):
    """A table of ages or lengths cannot be read without one."""


class NoteOnFit(str):
    """One that matters only if a model is fitted."""


@dataclass(frozen=True)
class Dataset:
    """The data within the assessment's years. `notes` tell the user what was left out."""

    indices: list[IndexPoint]
    catch: list[CatchPoint]
    fleet_effort: list[CatchPoint]
    f_observations: list[RatePoint]
    ages: list[AgeCount]
    selectivity_ages: list[AgeCount]  # of any year
    lengths: list[MeanLength]
    compositions: list[Count]
    landed_numbers: list[CatchPoint]
    discards: list[CatchPoint]
    published: list[PublishedPoint]
    standardised: list[IndexPoint]  # of any year
    exhibits: list[Exhibit]
    files: list[InputFile]
    notes: list[str]
    readings: list[Reading]
    run_folder: Path | None  # of the run that is being repeated
    mass_unit: Unit = Unit.TONNES  # of the catch, and of any discards that were weighed
    weighed_discards: tuple[str, ...] = ()  # the fleets whose discards are weights, not numbers
    discard_fractions: list[CatchPoint] = field(default_factory=list)
    aged_lengths: list[AgedLength] = field(default_factory=list)

    @cached_property
    def removals(self) -> Removals:
        """The catch, the landings in numbers and the discards together."""
        return Removals.of(
            self.catch, self.landed_numbers, self.discards, self.mass_unit, self.weighed_discards
        )

    @property
    def effort(self) -> dict[int, float]:
        return _totals(self.fleet_effort)

    def until(self, year: int) -> "Dataset":
        """Without the observations of later years."""
        by_fleet = ("catch", "fleet_effort", "landed_numbers", "discards", "discard_fractions")
        samples = ("ages", "lengths", "compositions", "aged_lengths")
        kept: dict[str, Any] = {
            name: [point for point in getattr(self, name) if point.year <= year]
            for name in (*by_fleet, "indices", "f_observations", *samples)
        }
        return replace(self, **kept, notes=[])


def _totals(points: Iterable[CatchPoint]) -> dict[int, float]:
    return dict(totals_of((point.year, point.catch) for point in points))


def read_alike(config: Config, other: Config) -> bool:
    """Whether one dataset serves both."""
    same_discards = config.model.weighed_discards == other.model.weighed_discards
    return same_discards and (config.stock, config.data) == (other.stock, other.data)


def read_dataset(config: Config, run_folder: Path | None = None) -> Dataset:
    """Files are sought in the run being repeated, the working directory, `./data` and the packaged data."""
    return read_from(Sources(config, run_folder), config)


def read_from(sources: Sources, config: Config) -> Dataset:
    data = config.data
    reader = _Reader(sources, config)
    catch = reader.catch()
    effort = reader.effort(catch)
    indices = reader.indices(catch, effort)
    rates = sources.points("data.f_observations", data.f_observations, annual.read_f_observations, data.f_cv)
    sources.check_shared_catch()
    if data.compliance and (kept := sources.read("data.compliance", data.compliance, annual.read_compliance)):
        reader.exhibits.append(kept)
    published = config.published.trajectories if config.published else None
    dataset = Dataset(
        indices=indices,
        catch=catch,
        fleet_effort=effort,
        f_observations=reader.within("Observed F", rates),
        ages=reader.ages(),
        selectivity_ages=reader.selectivity_ages(),
        lengths=reader.lengths(),
        compositions=reader.samples(read_composition, None, "weights"),
        aged_lengths=reader.samples(read_aged_lengths, "ages_at_length", "lengths_at_age"),
        discard_fractions=reader.discard_fractions(catch),
        landed_numbers=reader.by_fleet("landed_numbers", "landings", "catch", "count"),
        discards=reader.by_fleet("discards", "discards", "released"),
        published=sources.points("published.trajectories", published, annual.read_published),
        standardised=reader.standardised,
        exhibits=reader.exhibits,
        files=sources.files,
        notes=sources.notes,
        readings=[own for key, table in sources.tables.items() for own in table.readings(key)]
        + reader.of_records,
        run_folder=sources.run_folder,
        mass_unit=data.mass_unit,
        weighed_discards=reader.weighed_discards(config.model.weighed_discards),
    )
    dataset.notes.extend(_doubt_of_growth(dataset, config.stock.growth))
    return dataset


def _doubt_of_growth(dataset: Dataset, growth: Growth | None) -> list[str]:
    """One sample may be of the very young, so all of them are taken together."""
    lengths = [count.value for count in dataset.compositions if count.by_length and count.fish]
    lengths += [each.length for each in dataset.aged_lengths if each.fish]
    lengths += [point.mean for point in dataset.lengths]
    if not (growth and lengths and max(lengths) < _SHORT_OF_LINF * growth.linf):
        return []
    return [
        f"stock.growth.linf is {growth.linf:g} {growth.length_unit}, but no length in the data is over "
        f"{max(lengths):.4g} {growth.length_unit}. Check it and its unit, unless all fish were young."
    ]


class _Reader:
    """Each kind of data, within the assessment's years."""

    def __init__(self, sources: Sources, config: Config) -> None:
        self.sources = sources
        self.notes = sources.notes
        self.data = config.data
        self.stock = config.stock
        self.years = config.stock.years
        self.of_records: list[Reading] = []
        self.exhibits: list[Exhibit] = []
        self.standardised: list[IndexPoint] = []
        self.fished: set[int] = set()  # the years that the tables of removals span, as far as read

    def within(self, what: str, points: Sequence[P]) -> list[P]:
        if outside := [point.year for point in points if point.year not in self.years]:
            self.notes.append(
                f"{what} for {year_ranges(outside)} lies outside {year_ranges(self.years)} and is not used."
            )
        return sorted((point for point in points if point.year in self.years), key=lambda point: point.year)

    def catch(self) -> list[CatchPoint]:
        data = self.data
        points = self.sources.points("data.catch", data.catch, read_catch, data, self.years)
        if releases := data.releases:
            settings = releases.mortality, data.mass_unit, data, self.years
            dead = self.sources.points("data.releases.file", releases.file, fleets.read_releases, *settings)
            if both := {point.fleet for point in dead} & {point.fleet for point in points}:
                raise self.sources.tables["data.releases.file"].error(
                    f"the catch has the fleet '{min(both)}' too. Rename it here, as the two are added."
                )
            points = points + dead
        kept = self.within("Catch", fleets.filled(points, data, "catch", self.notes))
        # A fleet whose records all lie outside the assessment's years counts as 0 too.
        idle = dict.fromkeys(point.fleet for point in points if kept)
        self.notes += absences(kept, idle)
        self.fished |= {point.year for point in kept}
        return kept

    def effort(self, catch: list[CatchPoint]) -> list[CatchPoint]:
        read = partial(fleets.read_by_fleet, years=self.years)
        points = self.sources.points("data.effort", self.data.effort, read, "effort")
        points = fleets.spelled_as(points, [point.fleet for point in catch])
        return self.within("Effort", fleets.filled(points, self.data, "effort", self.notes))

    def by_fleet(self, key: str, *meanings: str) -> list[CatchPoint]:
        mass_unit = self.data.mass_unit if key == "discards" else None
        read = partial(fleets.read_by_fleet, mass_unit=mass_unit, years=self.years)
        points = self.sources.points(f"data.{key}", getattr(self.data, key), read, *meanings)
        kept = self.within(f"data.{key}", points)
        if key == "discards":  # They are seldom recorded in every year, and a model predicts the rest.
            return kept
        self.fished |= {point.year for point in kept}
        self.fished |= set(range(min(self.fished, default=0), max(self.fished, default=0)))
        for fleet, lacking in years_lacking(kept, (point.fleet for point in points), self.fished).items():
            self.notes.append(f"data.{key} has no record{of_fleet(fleet)} for {year_ranges(lacking)}.")
        return kept

    def weighed_discards(self, by_settings: Iterable[str]) -> tuple[str, ...]:
        """The table's word on a fleet's unit comes first, and then that of the model's settings."""
        is_weighed = dict.fromkeys(by_settings, True)
        if table := self.sources.tables.get("data.discards"):
            for reading in table.readings("data.discards"):
                if reading.total_unit:
                    is_weighed[reading.name or ALL_FLEETS] = reading.total_unit != Unit.FISH
        return tuple(fleet for fleet, weighed in is_weighed.items() if weighed)

    def discard_fractions(self, catch: list[CatchPoint]) -> list[CatchPoint]:
        key = "data.discard_fractions"
        points = self.sources.points(key, self.data.discard_fractions, fleets.read_fractions)
        return self.within(key, fleets.spelled_as(points, [point.fleet for point in catch]))

    def of_fish(self, key: str, name: str, read: Callable[..., list[P]], *arguments: Any) -> list[P]:
        """`read` is also given the stock, which must have its life history."""
        try:
            stock = self.stock.aged()
        except SedarError as error:
            self.sources.refuse(key, NoLifeHistory(str(error)))
            return []
        return self.sources.points(key, name, read, *arguments, stock)

    def samples(self, read: Callable[..., list[P]], *kinds: str | None) -> list[P]:
        """Those of `data.compositions` that are of these kinds."""
        counts = []
        for name, sample in self.data.compositions.items():
            is_fitted = sample.of not in self.data.series or sample.of in self.data.fitted_series
            if sample.use and is_fitted and sample.kind in kinds:
                key = f"data.compositions.{name}.file"
                found = self.of_fish(key, sample.file, read, name, sample)
                counts += self.within(f"The sample '{name}'", found)
        return counts

    def catch_per_effort(
        self, key: str, catch: list[CatchPoint], effort: list[CatchPoint]
    ) -> dict[int, float]:
        """A year in which a fleet has catch and lacks its effort would pass for one of high abundance."""
        recorded = {(point.fleet, point.year) for point in effort}
        timed = {fleet for fleet, _ in recorded}
        caught = _totals(catch)
        spent = _totals(effort)
        years = {year for year in caught if caught[year] and spent.get(year)}
        lacking = {
            point.year
            for point in catch
            if point.catch and point.fleet in timed and (point.fleet, point.year) not in recorded
        }
        if not years - lacking:
            raise SedarError(
                f"{key}.catch_per_effort needs catch and effort. Set data.catch and data.effort."
            )
        if years & lacking:
            self.notes.append(
                f"{key} has no value for {year_ranges(years & lacking)}, when a fleet's effort is missing."
            )
        return {year: caught[year] / spent[year] for year in sorted(years - lacking)}

    def indices(self, catch: list[CatchPoint], effort: list[CatchPoint]) -> list[IndexPoint]:
        data, points = self.data, []
        by_file: dict[tuple[str, str], list[str]] = defaultdict(list)
        for name, series in data.fitted_series.items():
            key = f"data.series.{name}"
            if how := series.standardise:
                file = self.sources.file(f"{key}.standardise.file", how.file)
                label = series.label or name
                made = standardised(file, how, label, data.decimal, data.columns, self.of_records)
                self.standardised += [IndexPoint(name, *point) for point in made.points]
                self.notes += made.notes
                for exhibit in made.exhibits:
                    self.exhibits.append(exhibit.model_copy(update={"key": f"{name}_{exhibit.key}"}))
            elif series.catch_per_effort:
                rates = self.catch_per_effort(key, catch, effort)
                points += [IndexPoint(name, year, rate, series.cv) for year, rate in rates.items()]
            elif series.file or data.indices:
                source = (f"{key}.file", series.file) if series.file else ("data.indices", data.indices or "")
                by_file[source].append(name)
            else:
                raise SedarError(f"{key} has no file. Set data.indices, or the series' own file.")
        points += self.standardised
        log_se = None
        if data.index_log_se and by_file:
            wanted = [name for names in by_file.values() for name in names]
            log_se = self.sources.read("data.index_log_se", data.index_log_se, read_log_se, data, wanted)
        for source, names in by_file.items():
            points += self.sources.points(*source, read_indices, data, names, self.years, log_se)
        kept = []
        for name, series in data.fitted_series.items():
            own = self.within(f"Index '{name}'", [point for point in points if point.series == name])
            if own and own[0].cv is None:
                self.notes.append(
                    NoteOnFit(f"Index '{name}' has no CVs, so the model estimates all of its error.")
                )
            if early := [point.year for point in own if point.year < (series.first_year or point.year)]:
                self.notes.append(
                    f"Index '{name}' for {year_ranges(early)} is before its first_year and is not used."
                )
            kept += own[len(early) :]
        return sorted(kept, key=lambda point: point.year)

    def ages(self) -> list[AgeCount]:
        counts = []
        for name, series in self.data.fitted_series.items():
            found = self.sources.points(
                f"data.series.{name}.ages", series.ages, annual.read_ages, name, self.stock
            )
            counts += self.within(f"The age sample of '{name}'", found)
        return counts

    def selectivity_ages(self) -> list[AgeCount]:
        counts = []
        for name, series in self.data.fitted_series.items():
            if series.selectivity_from:
                key = f"data.series.{name}.selectivity_from.file"
                counts += self.sources.points(
                    key, series.selectivity_from.file, annual.read_ages, name, self.stock
                )
        return counts

    def lengths(self) -> list[MeanLength]:
        points = []
        for name, source in self.data.fitted_lengths.items():
            key = f"data.lengths.{name}.file"
            found = self.of_fish(key, source.file, read_lengths, name, source)
            points += self.within(f"The length of '{name}'", found)
        return points
