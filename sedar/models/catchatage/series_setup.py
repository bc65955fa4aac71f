"""Lays indices, landings, discards and effort out as rows of the observations."""

from dataclasses import replace

from sedar.config.schema import Config
from sedar.config.stock import Curve
from sedar.errors import SedarError, suggest
from sedar.inputs.dataset import Dataset
from sedar.inputs.indices import IndexPoint
from sedar.inputs.removals import Fate
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.fleets import Fleets
from sedar.models.catchatage.observing import Sampler, Series, Survey
from sedar.models.catchatage.selection_setup import Selections, all_ages
from sedar.models.catchatage.settings import Fleet, Place, Settings
from sedar.models.catchatage.stocks import Stocks
from sedar.models.common.deviations import Deviations
from sedar.models.common.surveys import survey_curve
from sedar.models.protocol import Parameter
from sedar.text import identifier


class Rows:
    def __init__(
        self,
        config: Config,
        dataset: Dataset,
        stocks: Stocks,
        fleets: Fleets,
        data_era: range,
        selections: Selections,
    ) -> None:
        assert isinstance(config.model, Settings)
        self.config, self.settings, self.dataset, self.stocks, self.fleets = (
            config,
            config.model,
            dataset,
            stocks,
            fleets,
        )
        self.stock, self.era, self.selections = config.stock.aged(), data_era, selections
        self.plain: dict[str, Series] = {}
        self.points: list[IndexPoint] = []
        self.labels: dict[str, str] = {}
        self.units: dict[str, str] = {}
        self.notes: list[str] = []
        self.parameters: list[Parameter] = []
        self.samplers = {fleet.name: Sampler(position) for position, fleet in enumerate(fleets.fleets)}
        self._indices()
        self._fleets()

    def add(self, name: str, label: str, unit: str | None, points: list[IndexPoint]) -> None:
        self.labels[name] = label
        self.units |= {f"series:{name}": unit} if unit else {}
        self.points += [point._replace(series=name) for point in points]

    def sampler(self, name: str, key: str) -> Sampler:
        if name not in self.samplers:
            raise SedarError(
                f"{key}: '{name}' is no fleet, and no survey with values. {suggest(name, self.samplers)}"
            )
        return self.samplers[name]

    def _indices(self) -> None:
        data, sampled = self.config.data, {own.of for own in self.config.data.compositions.values()}
        if unknown := [name for name in self.settings.indices if name not in {*data.series, *sampled}]:
            raise SedarError(f"model.indices.{unknown[0]} is no series. {suggest(unknown[0], data.series)}")
        for name in dict.fromkeys([*self.settings.indices, *data.fitted_series]):
            place = self.settings.indices.get(name, Place())
            if name in data.fitted_series:
                self._index(name, place)
            elif name not in data.series:
                if name in self.samplers or not (place.selectivity or place.needs_no_ages):
                    raise SedarError(
                        f"model.indices.{name} has samples and no index. Give it a selectivity, and a name "
                        "that no fleet has."
                    )
                curve = place.selectivity or all_ages(self.stock)
                self.samplers[name] = self._survey(
                    name, name, place, curve, 0.5 if place.timing is None else place.timing
                )
        self.plain = {name: self.plain[name] for name in data.fitted_series if name in self.plain}

    def _index(self, name: str, place: Place) -> None:
        series, years = self.config.data.series[name], self.stock.years
        label, points = series.label or name, [p for p in self.dataset.indices if p.series == name]
        if series.catch_per_effort:
            raise SedarError(
                f"data.series.{name}: this model fits catch and effort themselves. Put it in data.drop."
            )
        if place.selectivity or place.timing is not None:
            raise SedarError(
                f"model.indices.{name}: give its selectivity and timing under data.series.{name}."
            )
        if not points:
            return
        if place.fleet:
            sampler = self.sampler(place.fleet, f"model.indices.{name}.fleet")
            fleet = self.fleets.fleets[sampler.fleet or 0]
            sampler = sampler._replace(part="landed" if any(fleet.keeping) else "all")
            if idle := [point.year for point in points if not fleet.fishing[years.index(point.year)]]:
                raise SedarError(
                    f"data.series.{name} has values in {year_ranges(idle)}, when its fleet did not "
                    "fish. Remove them."
                )
        else:
            default = all_ages(self.stock) if place.needs_no_ages or place.spawners else None
            curve = survey_curve(self.config, self.dataset, name, default)
            sampler = (
                Sampler(None) if place.spawners else self._survey(name, label, place, curve, series.timing)
            )
        if sampler != Sampler(None):
            self.samplers.setdefault(name, sampler)
        row = Series("indices", sampler, series.units == "weight", series.error == "lognormal")
        row = row._replace(relative=series.relative_to_unfished and not place.fleet)
        if series.catchability == "ar1":
            deviations = Deviations(
                f"q_index_{identifier(name)}", range(points[0].year, points[-1].year + 1), years
            )
            self.parameters += deviations.parameters(f"{label}: catchability", "q")
            row = row._replace(deviations=deviations)
        if place.catchability and not place.fleet:
            row = row._replace(catchability=f"catchability_{identifier(name)}")
            self.parameters.append(
                Parameter(row.catchability, f"{label}: catchability", place.catchability, series=name)
            )
        if place.extra_cv is not None:
            row = row._replace(extra_cv=f"extra_cv_{identifier(name)}")
            self.parameters.append(
                Parameter(
                    row.extra_cv,
                    f"{label}: extra CV",
                    place.extra_cv,
                    series=name,
                    closed=True,
                    widens=(name,),
                )
            )
        self.plain[name] = row
        self.add(name, label, None, points)

    def _survey(self, name: str, label: str, place: Place, curve: Curve, timing: float) -> Sampler:
        selection, parameters = self.selections.of_survey(name, label, place, curve)
        others = self.settings.indices.values()
        is_shared = any(name in (other.selectivity_as, other.length_selectivity_as) for other in others)
        only = name if name in self.config.data.series and not is_shared else None
        self.parameters += [replace(parameter, series=only) for parameter in parameters]
        places = [
            tuple(
                float(
                    habitat in (place.habitats or [habitat]) and stock.name in (place.stocks or [stock.name])
                )
                for habitat in self.settings.habitats
            )
            for stock in self.stocks.stocks
        ]
        return Sampler(None, survey=Survey(selection, timing, tuple(places)))

    def _check_discard_units(self, fleet: str, own: Fleet) -> None:
        discards = self.dataset.removals.that_are(Fate.DISCARDED).by(fleet)
        stated = "weight" if discards.weighed else "numbers"
        if discards and stated != own.discard_units:
            raise SedarError(
                f"{self.config.data.discards} gives the discards of '{fleet}' in {stated}, but the model "
                f"takes them in {own.discard_units}. Set model.fleets.{fleet}.discard_units to {stated}."
            )

    def _fleets(self) -> None:
        dataset, settings, unit = self.dataset, self.settings, self.config.data.mass_unit
        for position, fleet in enumerate(self.fleets.fleets):
            own = settings.fleets.get(fleet.name, Fleet())
            self._check_discard_units(fleet.name, own)
            if earlier := own.equilibrium_catch:
                name, weighed = f"(equilibrium catch: {fleet.name})", earlier.units == "weight"
                self.plain[name] = Series("landings", Sampler(position), weighed, earlier=True)
                point = IndexPoint("", self.stock.first_year, earlier.catch, earlier.cv)
                label = f"{fleet.name}: landings before {self.stock.first_year}"
                self.add(name, label, unit if weighed else "Fish", [point])
            removals = dataset.removals.by(fleet.name)
            discards = removals.that_are(Fate.DISCARDED)
            effort = [point for point in dataset.fleet_effort if point.fleet == fleet.name]
            for kind, words, records, in_weight, cv in (
                ("landings", "landings", removals.killed.weighed.points(), True, settings.catch_cv),
                ("landings", "fish landed", removals.killed.counted.points(), False, settings.catch_cv),
                ("discards", "discards", discards.points(), bool(discards.weighed), settings.discard_cv),
                ("effort", "effort", effort, False, settings.effort_cv),
            ):
                if early := [
                    p.year for p in records if p.catch and p.year not in self.era and kind != "effort"
                ]:
                    self.notes.append(
                        f"The {words} of '{fleet.name}' in {year_ranges(early)} are before "
                        "model.data_year, and are not fitted."
                    )
                years = self.stock.years
                zeros = [p.year for p in records if not p.catch and fleet.fishing[years.index(p.year)]]
                if kind == "landings" and zeros and not any(fleet.keeping[years.index(y)] for y in zeros):
                    self.notes.append(f"'{fleet.name}' released all of its fish in {year_ranges(zeros)}.")
                elif zeros:
                    self.notes.append(
                        f"The {words} of 0 for '{fleet.name}' in {year_ranges(zeros)}, when it fished, "
                        "are not fitted."
                    )
                points = [
                    IndexPoint("", p.year, p.catch, p.cv or cv)
                    for p in records
                    if p.catch and p.year in self.era
                ]
                if kind == "discards" and (
                    whole := [
                        p.year for p in points if fleet.takes_none("released", self.stock.years.index(p.year))
                    ]
                ):
                    raise SedarError(
                        f"data.discards: '{fleet.name}' has some in {year_ranges(whole)}, when it "
                        "releases nothing. "
                        f"Give model.fleets.{fleet.name} size_limits for those years, a retention, "
                        "or retains: false."
                    )
                if points:
                    name, sampler = (
                        f"({words}: {fleet.name})",
                        Sampler(position, "released" if kind == "discards" else "landed"),
                    )
                    self.plain[name] = Series(kind, sampler, in_weight, own.error == "lognormal")
                    self.add(
                        name,
                        f"{fleet.name}: {words}",
                        "Its own units" if kind == "effort" else unit if in_weight else "Fish",
                        points,
                    )
