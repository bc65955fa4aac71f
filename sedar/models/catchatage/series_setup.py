"""Lays indices, landings, discards and effort out as rows of the observations."""

from dataclasses import dataclass, field, replace

from sedar.config.schema import Config
from sedar.config.stock import Curve
from sedar.errors import SedarError, suggest
from sedar.inputs.amounts import CatchPoint
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.fleets import FishingFleet, Fleets
from sedar.models.catchatage.observing import FishSource, SurveyDesign
from sedar.models.catchatage.selection_setup import SelectionBuilder, all_ages
from sedar.models.catchatage.series import AnnualSeries
from sedar.models.catchatage.settings import IndexSettings, Settings
from sedar.models.catchatage.stocks import Stocks
from sedar.models.common.blocks import Blocks
from sedar.models.common.creep import creep_parameters
from sedar.models.common.deviations import Deviations
from sedar.models.common.extra_cv import extra_cv_name
from sedar.models.common.surveys import survey_curve
from sedar.models.protocol import Parameter
from sedar.text import identifier

_UNITS = {"effort": "Its own units", "discard fractions": "Share of the catch"}


@dataclass
class SeriesRows:
    """Gathers the rows of the observations, with their labels, parameters and notes."""

    config: Config
    settings: Settings
    dataset: Dataset
    stocks: Stocks
    fleets: Fleets
    data_era: range
    selections: SelectionBuilder
    annual: dict[str, AnnualSeries] = field(default_factory=dict)
    sources: dict[str, FishSource] = field(default_factory=dict)  # the fleets and surveys that can be sampled
    points: list[IndexPoint] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    parameters: list[Parameter] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.sources = {fleet.name: FishSource(f) for f, fleet in enumerate(self.fleets.fleets)}
        self._add_indices()
        for f, fleet in enumerate(self.fleets.fleets):
            self._add_fleet(f, fleet)
        fleets = [fleet.name for fleet in self.fleets.fleets]
        if unknown := [point.fleet for point in self.dataset.discard_fractions if point.fleet not in fleets]:
            raise SedarError(
                f"data.discard_fractions: '{unknown[0]}' is no fleet. {suggest(unknown[0], fleets)}"
            )

    def add(self, name: str, label: str, unit: str | None, points: list[IndexPoint]) -> None:
        self.labels[name] = label
        self.units |= {f"series:{name}": unit} if unit else {}
        self.points += [point._replace(series=name) for point in points]

    def source(self, name: str, key: str) -> FishSource:
        if name not in self.sources:
            raise SedarError(
                f"{key}: '{name}' is no fleet, and no survey with values. {suggest(name, self.sources)}"
            )
        return self.sources[name]

    def _add_indices(self) -> None:
        """They are built in the order of `model.indices`, since a survey can share an earlier one's curve."""
        data = self.config.data
        sampled = {composition.of for composition in data.compositions.values()}
        if unknown := [name for name in self.settings.indices if name not in {*data.series, *sampled}]:
            raise SedarError(f"model.indices.{unknown[0]} is no series. {suggest(unknown[0], data.series)}")
        for name in dict.fromkeys([*self.settings.indices, *data.fitted_series]):
            index = self.settings.indices.get(name, IndexSettings())
            if name in data.fitted_series:
                self._add_index(name, index)
            elif name not in data.series:
                if name in self.sources or not (index.selectivity or index.needs_no_ages):
                    raise SedarError(
                        f"model.indices.{name} has samples and no index. Give it a selectivity, and a name "
                        "that no fleet has."
                    )
                curve = index.selectivity or all_ages(self.config.stock.aged())
                timing = 0.5 if index.timing is None else index.timing
                self.sources[name] = self._survey(name, name, index, curve, timing)
        self.annual = {name: self.annual[name] for name in data.fitted_series if name in self.annual}

    def _add_index(self, name: str, index: IndexSettings) -> None:
        series = self.config.data.series[name]
        label = series.label or name
        if series.catch_per_effort:
            raise SedarError(
                f"data.series.{name}: this model fits catch and effort themselves. Put it in data.drop."
            )
        if index.selectivity or index.timing is not None:
            raise SedarError(
                f"model.indices.{name}: give its selectivity and timing under data.series.{name}."
            )
        if not (points := [point for point in self.dataset.indices if point.series == name]):
            return
        source = self._source_of_index(name, label, index, points)
        if source.survey or index.fleet:
            self.sources.setdefault(name, source)
        row = AnnualSeries(name, "indices", source, series.units == "weight", series.error == "lognormal")
        row = row._replace(relative=series.relative_to_unfished and not index.fleet)
        if not row.relative:
            self.parameters += creep_parameters(self.config, {name: label})
        if series.catchability == "ar1":
            active = range(points[0].year, points[-1].year + 1)
            deviations = Deviations(f"q_index_{identifier(name)}", active, self.config.stock.years)
            self.parameters += deviations.parameters(f"{label}: catchability", "q")
            row = row._replace(deviations=deviations)
        if index.catchability_blocks:
            words = f"{label}: multiplier of catchability"
            like = Parameter(
                f"catchability_{identifier(name)}", words, role="catchability_block", series=name
            )
            blocks, of_blocks = Blocks.of(index.catchability_blocks, self.config.stock.years, like)
            self.parameters += of_blocks
            row = row._replace(blocks=blocks)
        if index.catchability:
            row = row._replace(catchability=f"catchability_{identifier(name)}")
            catchability = Parameter(row.catchability, f"{label}: catchability", index.catchability)
            self.parameters.append(replace(catchability, series=name))
        if index.extra_cv is not None:
            row = row._replace(has_extra_cv=True)
            extra_cv = Parameter(extra_cv_name(name), f"{label}: extra CV", index.extra_cv, closed=True)
            self.parameters.append(replace(extra_cv, series=name, widens=(name,)))
        self.annual[name] = row
        self.add(name, label, None, points)

    def _source_of_index(
        self, name: str, label: str, index: IndexSettings, points: list[IndexPoint]
    ) -> FishSource:
        stock = self.config.stock.aged()
        if index.fleet:
            source = self.source(index.fleet, f"model.indices.{name}.fleet")
            fleet = self.fleets.fleets[source.fleet or 0]
            if idle := [point.year for point in points if not fleet.fishing[stock.years.index(point.year)]]:
                raise SedarError(
                    f"data.series.{name} has values in {year_ranges(idle)}, when its fleet did not "
                    "fish. Remove them."
                )
            return source._replace(part="landed" if any(fleet.keeping) else "all")
        default = all_ages(stock) if index.needs_no_ages or index.spawners else None
        curve = survey_curve(self.config, self.dataset, name, default)
        timing = self.config.data.series[name].timing
        return FishSource() if index.spawners else self._survey(name, label, index, curve, timing)

    def _survey(self, name: str, label: str, index: IndexSettings, curve: Curve, timing: float) -> FishSource:
        selection, parameters = self.selections.of_survey(name, label, index, curve)
        others = self.settings.indices.values()
        is_shared = any(name in (other.selectivity_as, other.length_selectivity_as) for other in others)
        only = name if name in self.config.data.series and not is_shared else None
        self.parameters += [replace(parameter, series=only) for parameter in parameters]
        in_habitat = [not index.habitats or habitat in index.habitats for habitat in self.settings.habitats]
        of_stock = [not index.stocks or stock.name in index.stocks for stock in self.stocks.stocks]
        of_group = [of_stock[x] for x in self.stocks.stock_of_group]
        places = tuple(tuple(float(seen and there) for there in in_habitat) for seen in of_group)
        return FishSource(survey=SurveyDesign(selection, timing, places))

    def _add_fleet(self, f: int, fleet: FishingFleet) -> None:
        settings = self.settings
        stated = settings.fleet(fleet.name)
        mass_unit = self.config.data.mass_unit
        removals = self.dataset.removals.by(fleet.name)
        discards = removals.that_are(Fate.DISCARDED)
        given = "weight" if discards.weighed else "numbers"
        if discards and given != stated.discard_units:
            key = f"model.fleets.{fleet.name}.discard_units"
            raise SedarError(
                f"{self.config.data.discards} gives the discards of '{fleet.name}' in {given}, but the model "
                f"takes them in {stated.discard_units}. Set {key} to {given}."
            )
        if earlier := stated.equilibrium_catch:
            name = f"(equilibrium catch: {fleet.name})"
            in_weight = earlier.units == "weight"
            year = self.config.stock.first_year
            series = AnnualSeries(name, "landings", FishSource(f), in_weight, earlier=True)
            self.annual[name] = series._replace(offset=settings.catch_offset)
            point = IndexPoint(name, year, earlier.catch, earlier.cv)
            unit: str = mass_unit if in_weight else "Fish"
            self.add(name, f"{fleet.name}: landings before {year}", unit, [point])
        effort = [point for point in self.dataset.fleet_effort if point.fleet == fleet.name]
        fractions = [point for point in self.dataset.discard_fractions if point.fleet == fleet.name]
        for kind, words, records, in_weight, cv in (
            ("landings", "landings", removals.killed.weighed.points(), True, settings.catch_cv),
            ("landings", "fish landed", removals.killed.counted.points(), False, settings.catch_cv),
            ("discards", "discards", discards.points(), given == "weight", settings.discard_cv),
            ("discard fractions", "share released", fractions, stated.discard_units == "weight", None),
            ("effort", "effort", effort, False, settings.effort_cv),
        ):
            if fitted := self._fitted_records(fleet, kind, words, records):
                name = f"({words}: {fleet.name})"
                source = FishSource(f, "released" if kind == "discards" else "landed")
                lognormal = stated.error == "lognormal" and kind != "discard fractions"
                self.annual[name] = AnnualSeries(name, kind, source, in_weight, lognormal)._replace(
                    offset=settings.catch_offset * (kind == "landings"),
                    exact=fleet.exact and kind == "landings",
                    catchability=f"effort_per_f_{fleet.key}"
                    if kind == "effort" and stated.effort_per_f
                    else "",
                )
                unit = _UNITS.get(kind, mass_unit if in_weight else "Fish")
                points = [IndexPoint(name, point.year, point.catch, point.cv or cv) for point in fitted]
                self.add(name, f"{fleet.name}: {words}", unit, points)

    def _fitted_records(
        self, fleet: FishingFleet, kind: str, words: str, records: list[CatchPoint]
    ) -> list[CatchPoint]:
        """Those above 0 in the data era. The others get a note."""
        position = self.config.stock.years.index
        early = [point.year for point in records if point.catch and point.year not in self.data_era]
        if early and kind != "effort":
            self.notes.append(
                f"The {words} of '{fleet.name}' in {year_ranges(early)} are before model.data_year, and are "
                "not fitted."
            )
        zeros = [point.year for point in records if not point.catch and fleet.fishing[position(point.year)]]
        if kind == "landings" and zeros and not any(fleet.keeping[position(year)] for year in zeros):
            self.notes.append(f"'{fleet.name}' released all of its fish in {year_ranges(zeros)}.")
        elif zeros:
            self.notes.append(
                f"The {words} of 0 for '{fleet.name}' in {year_ranges(zeros)}, when it fished, are not "
                "fitted."
            )
        fitted = [point for point in records if point.catch and point.year in self.data_era]
        none = [point.year for point in fitted if fleet.takes_none("released", position(point.year))]
        if kind.startswith("discard") and none:
            raise SedarError(
                f"data.{kind.replace(' ', '_')}: '{fleet.name}' has some in {year_ranges(none)}, when it "
                f"releases nothing. Give model.fleets.{fleet.name} size_limits or a released_share for those "
                "years, a retention, or retains: false."
            )
        return fitted
