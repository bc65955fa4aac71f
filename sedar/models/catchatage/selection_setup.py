"""Builds the curves of each fleet and survey from the settings, and declares their parameters."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sedar.config.stock import AgedStock, Curve
from sedar.errors import SedarError, suggest
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.by_sex import DOGLEG, CurveBySex
from sedar.models.catchatage.selection import Selection, SelectivityPeriod
from sedar.models.catchatage.settings import CurveChange, FleetSettings, SelectivitySettings
from sedar.models.common.blocks import in_force
from sedar.models.common.curves import AgeCurve, LengthCurve
from sedar.models.common.sexes import SEXES
from sedar.models.protocol import Parameter
from sedar.text import identifier


def all_ages(stock: AgedStock) -> Curve:
    return Curve(form="knife_edge", age=stock.first_age)


class _Owner(NamedTuple):
    """The fleet or survey whose curves are being built."""

    name: str
    label: str
    key: str  # of its settings, for errors
    prefix: str  # of its parameters' names
    settings: SelectivitySettings

    @property
    def differences(self) -> dict[tuple[str, str], float]:
        """By the short name of a number of its curves, and by sex."""
        by_sex = zip(SEXES, (self.settings.females, self.settings.males), strict=True)
        return {(short, sex): value for sex, stated in by_sex for short, value in stated.items()}

    def by_sex(
        self, curve: AgeCurve | LengthCurve, part: str, label: str
    ) -> tuple[CurveBySex, list[Parameter]]:
        """`part` begins the short names of that curve's numbers."""
        stated = self.differences.items()
        own = {
            (short.removeprefix(part), sex): value for (short, sex), value in stated if short.startswith(part)
        }
        for key, sex in own:
            if key in DOGLEG and ("bend", sex) not in own:
                raise SedarError(f"{self.key}.{sex}s: {part}{key} needs {part}bend. Add it.")
            if key == "height" and own[key, sex] > 10:
                raise SedarError(f"{self.key}.{sex}s: {part}height is over 10. Give a ratio, such as 0.5.")
        return CurveBySex.of(curve, own, label)


@dataclass
class SelectionBuilder:
    """It keeps the selections that it has built, so that a later fleet or survey can share their curves."""

    stock: AgedStock
    built: dict[str, Selection] = field(default_factory=dict)

    def of_fleet(self, name: str, fleet: FleetSettings, active: range) -> tuple[Selection, list[Parameter]]:
        """A block that begins after the stock's last year is not reached."""
        stock = self.stock
        owner = _Owner(name, name, f"model.fleets.{name}", f"fleet_{identifier(name)}", fleet)
        first = fleet.selectivity or (all_ages(stock) if fleet.needs_no_ages else stock.maturity)
        blocks = {stock.first_year: (f"{owner.key}.selectivity", owner.prefix, first)}
        for year, curve in sorted(fleet.selectivity_blocks.items()):
            key = f"{owner.key}.selectivity_blocks.{year}"
            if year <= stock.first_year or active[-1] < year <= stock.last_year:
                raise SedarError(
                    f"{key}: a block must begin after {stock.first_year}, and by {active[-1]}, when the "
                    "fleet last fished. Move it, or remove it."
                )
            if year <= stock.last_year:
                blocks[year] = key, f"{owner.prefix}_{year}", curve
        retention, of_retention = self._length_curve(owner, "retention", "retention", label="retention")
        survival, of_survival = self._length_curve(
            owner, "release_survival", "survival", "survival of release"
        )
        dying = f"release_mortality_{identifier(name)}"
        periods = {}
        parameters = []
        for year, (key, prefix, curve) in blocks.items():
            label = f"{name} from {year}" if len(blocks) > 1 else name
            by_age, of_curve = self._age_curve(owner, key, prefix, curve, label)
            periods[year] = SelectivityPeriod(
                prefix, label, by_age, retention=retention, release_survival=survival, release_mortality=dying
            )
            parameters += of_curve
        parameters += of_retention + of_survival
        if fleet.releases:
            if fleet.release_mortality is None:
                raise SedarError(
                    f"{owner.key} releases fish. Set its release_mortality, the share of them that die."
                )
            label = f"{name}: release mortality"
            parameters.append(Parameter(dying, label, fleet.release_mortality, upper=1, closed=True))
        by_year = in_force(periods, stock.years, periods[stock.first_year])
        return self._completed(owner, by_year, parameters)

    def of_survey(
        self, name: str, label: str, survey: SelectivitySettings, curve: Curve
    ) -> tuple[Selection, list[Parameter]]:
        owner = _Owner(name, label, f"model.indices.{name}", identifier(name), survey)
        by_age, parameters = self._age_curve(owner, f"{owner.key}.selectivity", owner.prefix, curve, label)
        by_year = [SelectivityPeriod(name, label, by_age)] * len(self.stock.years)
        return self._completed(owner, by_year, parameters)

    def _age_curve(
        self, owner: _Owner, key: str, prefix: str, curve: Curve, label: str
    ) -> tuple[CurveBySex, list[Parameter]]:
        try:
            curve.check(self.stock.ages)
        except ValueError as error:
            raise SedarError(f"{key}: {error}") from None
        built = AgeCurve.of(prefix, curve, self.stock.ages)
        by_sex, of_sexes = owner.by_sex(built, "", label)
        return by_sex, built.parameters(curve, label) + of_sexes

    def _length_curve(
        self, owner: _Owner, setting: str, prefix: str, label: str
    ) -> tuple[CurveBySex | None, list[Parameter]]:
        if (curve := getattr(owner.settings, setting)) is None:
            return None, []
        growth = self.stock.growth
        if (length := getattr(curve, curve.keys[0])) > 3 * growth.linf:
            raise SedarError(
                f"{owner.key}.{setting}: {curve.keys[0]} is {length:g}, and the asymptotic length is "
                f"{growth.linf:g} {growth.length_unit}. Give it in that unit."
            )
        built = LengthCurve.of(f"{owner.prefix}_{prefix}", curve)
        by_sex, of_sexes = owner.by_sex(built, f"{prefix}_", f"{owner.label} {label}")
        return by_sex, built.parameters(curve, f"{owner.label} {label}") + of_sexes

    def _completed(
        self, owner: _Owner, by_year: list[SelectivityPeriod], parameters: list[Parameter]
    ) -> tuple[Selection, list[Parameter]]:
        """Adds the curve by length, the curves that are shared, and the changes."""
        by_length, of_length = self._length_curve(owner, "length_selectivity", "length", "by length")
        parameters = parameters + of_length
        by_year = [replace(period, by_length=by_length) for period in by_year]
        for setting, part in (("selectivity_as", "by_age"), ("length_selectivity_as", "by_length")):
            if other := getattr(owner.settings, setting):
                by_year = list(self._sharing(f"{owner.key}.{setting}", other, part, by_year))
        named = {_short_name(parameter.name, owner.prefix): parameter for parameter in parameters}
        for short, sex in owner.differences:
            if not any(name.endswith(f"{short}_{sex}") for name in named):
                known = [name for name in named if not name.endswith((*SEXES, "release_mortality"))]
                raise SedarError(
                    f"{owner.key}.{sex}s: its own curves have no '{short}'. {suggest(short, known)}"
                )
        for change in owner.settings.changes:
            parameters += self._apply(change, f"{owner.key}.changes", named, by_year)
        distinct = list(dict.fromkeys(by_year))
        by_name = {parameter.name: parameter for parameter in parameters}
        for period in distinct:
            _check_sexes(owner.key, period, by_name)
        period_of_year = tuple(map(distinct.index, by_year))
        if len({period.name for period in distinct}) < len(distinct):
            for position, period in enumerate(distinct):
                years = [year for i, year in enumerate(self.stock.years) if period_of_year[i] == position]
                label = f"{owner.label}, {year_ranges(years)}"
                distinct[position] = replace(period, name=f"{period.name}_in_{years[0]}", label=label)
        selection = Selection(tuple(distinct), period_of_year)
        self.built.setdefault(owner.name, selection)
        return selection, parameters

    def _apply(
        self, change: CurveChange, key: str, named: dict[str, Parameter], by_year: list[SelectivityPeriod]
    ) -> list[Parameter]:
        """Writes the change into `by_year`, and gives its new parameters."""
        span = range(change.years[0], change.years[1] + 1)
        parameters = []
        for short, value in change.values.items():
            if short not in named:
                raise SedarError(f"{key}: its curves have no '{short}'. {suggest(short, named)}")
            usual = named[short]
            name = f"{usual.name}_{span[0]}"
            label = f"{usual.label}, {year_ranges(span)}"
            parameters.append(replace(usual, name=name, label=label, stated=value))
            for position in np.flatnonzero(np.isin(self.stock.years, span)):
                period = by_year[position]
                if usual.name in dict(period.changed):
                    raise SedarError(f"{key}: two of them set {short} in one year. Correct their years.")
                by_year[position] = replace(period, changed=(*period.changed, (usual.name, name)))
        return parameters

    def _sharing(
        self, key: str, other: str, part: str, by_year: list[SelectivityPeriod]
    ) -> Iterator[SelectivityPeriod]:
        if other not in self.built:
            raise SedarError(
                f"{key}: '{other}' is no fleet or survey that comes before it. {suggest(other, self.built)}"
            )
        source = self.built[other]
        for period, position in zip(by_year, source.period_of_year, strict=True):
            theirs = source.periods[position]
            if (curve := getattr(theirs, part)) is None:
                raise SedarError(
                    f"{key}: '{other}' has no length_selectivity. Give it one, or remove this key."
                )
            names = {f"{curve.prefix}_{curve_key}" for curve_key in curve.keys}
            changed = tuple(pair for pair in theirs.changed if pair[0] in names)
            yield replace(period, changed=period.changed + changed, **{part: curve})


def _check_sexes(key: str, period: SelectivityPeriod, parameters: dict[str, Parameter]) -> None:
    """What is added for one sex must leave a valid number. A slope under 0 would turn its curve around."""
    curves = period.by_age, period.by_length, period.retention, period.release_survival
    in_period = parameters | {usual: parameters.get(instead) for usual, instead in period.changed}
    for curve in filter(None, curves):
        for number, sex in curve.differences:
            name = f"{curve.prefix}_{number}"
            usual = in_period.get(name)
            added = in_period.get(f"{name}_{sex}")
            if not (usual and added):  # The curve is another fleet's, or this is no number that is added.
                continue
            value = (usual.stated or 0.0) + (added.stated or 0.0)
            if value > usual.upper or (value <= usual.lower and not usual.closed):
                raise SedarError(
                    f"{key}.{sex}s: this makes '{usual.label}' {value:g} for {sex}s, which it cannot be. "
                    f"Give the amount to add to {usual.stated:g}."
                )


def _short_name(parameter: str, prefix: str) -> str:
    """A parameter's name as the key `changes` writes it.

    >>> _short_name("fleet_net_length_peak", "fleet_net"), _short_name("release_mortality_net", "fleet_net")
    ('length_peak', 'release_mortality')
    """
    return parameter.removeprefix(f"{prefix}_") if parameter.startswith(f"{prefix}_") else "release_mortality"
