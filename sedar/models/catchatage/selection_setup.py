"""Builds the curves of each fleet and survey from the settings, and declares their parameters."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from sedar.config.stock import AgedStock, Curve
from sedar.errors import SedarError, suggest
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.selection import Period, Selection
from sedar.models.catchatage.settings import Fleet, Selecting
from sedar.models.common.curves import AgeCurve, LengthCurve
from sedar.models.common.options import ByLength
from sedar.models.protocol import Parameter
from sedar.text import identifier


def all_ages(stock: AgedStock) -> Curve:
    return Curve(form="knife_edge", age=stock.first_age)


@dataclass
class Selections:
    """Those built so far, for a later one to share."""

    stock: AgedStock
    built: dict[str, Selection] = field(default_factory=dict)

    def of_fleet(self, name: str, own: Fleet, active: range) -> tuple[Selection, list[Parameter]]:
        """A block that begins after the stock's last year is not reached."""
        stock, key, prefix = self.stock, f"model.fleets.{name}", f"fleet_{identifier(name)}"
        first = own.selectivity or (all_ages(stock) if own.needs_no_ages else stock.maturity)
        blocks = {stock.first_year: (f"{key}.selectivity", prefix, first)}
        for year, curve in sorted(own.selectivity_blocks.items()):
            if year <= stock.first_year or active[-1] < year <= stock.last_year:
                raise SedarError(
                    f"{key}.selectivity_blocks.{year}: a block must begin after {stock.first_year}, and by "
                    f"{active[-1]}, when the fleet last fished. Move it, or remove it."
                )
            if year <= stock.last_year:
                blocks[year] = f"{key}.selectivity_blocks.{year}", f"{prefix}_{year}", curve
        periods, parameters = {}, []
        for year, (where, own_prefix, curve) in blocks.items():
            label = f"{name} from {year}" if len(blocks) > 1 else name
            by_age = self.age_curve(where, own_prefix, curve)
            periods[year] = Period(own_prefix, label, by_age)
            parameters += by_age.parameters(curve, label)
        retention, of_retention = self._by_length(
            f"{key}.retention", f"{prefix}_retention", own.retention, f"{name} retention"
        )
        dying = f"release_mortality_{identifier(name)}"
        if own.releases and own.release_mortality is None:
            raise SedarError(f"{key} releases fish. Set its release_mortality, the share of them that die.")
        parameters += of_retention
        if own.releases:
            parameters.append(
                Parameter(dying, f"{name}: release mortality", own.release_mortality, upper=1, closed=True)
            )
        by_year = [
            replace(
                periods[max(y for y in periods if y <= year)], retention=retention, release_mortality=dying
            )
            for year in stock.years
        ]
        return self._completed(name, name, key, prefix, own, by_year, parameters)

    def of_survey(
        self, name: str, label: str, own: Selecting, curve: Curve
    ) -> tuple[Selection, list[Parameter]]:
        key, prefix = f"model.indices.{name}", identifier(name)
        by_age = self.age_curve(f"{key}.selectivity", prefix, curve)
        by_year = [Period(name, label, by_age)] * len(self.stock.years)
        return self._completed(name, label, key, prefix, own, by_year, by_age.parameters(curve, label))

    def age_curve(self, key: str, prefix: str, curve: Curve) -> AgeCurve:
        try:
            curve.check(self.stock.ages)
        except ValueError as error:
            raise SedarError(f"{key}: {error}") from None
        return AgeCurve.of(prefix, curve, self.stock.ages)

    def _by_length(
        self, key: str, prefix: str, curve: ByLength | None, label: str
    ) -> tuple[LengthCurve | None, list[Parameter]]:
        if curve is None:
            return None, []
        growth = self.stock.growth
        if (length := getattr(curve, curve.keys[0])) > 3 * growth.linf:
            raise SedarError(
                f"{key}: {curve.keys[0]} is {length:g}, and the asymptotic length is {growth.linf:g} "
                f"{growth.length_unit}. Give it in that unit."
            )
        built = LengthCurve.of(prefix, curve)
        return built, built.parameters(curve, label)

    def _completed(
        self,
        name: str,
        label: str,
        key: str,
        prefix: str,
        own: Selecting,
        by_year: list[Period],
        parameters: list[Parameter],
    ) -> tuple[Selection, list[Parameter]]:
        """With its curve by length, the curves that it shares, and its changes."""
        years = self.stock.years
        by_length, of_length = self._by_length(
            f"{key}.length_selectivity", f"{prefix}_length", own.length_selectivity, f"{label} by length"
        )
        by_year, parameters = (
            [replace(period, by_length=by_length) for period in by_year],
            parameters + of_length,
        )
        for setting, part in (("selectivity_as", "by_age"), ("length_selectivity_as", "by_length")):
            if other := getattr(own, setting):
                by_year = list(self._sharing(f"{key}.{setting}", other, part, by_year))
        named = {_short_name(parameter.name, prefix): parameter for parameter in parameters}
        for change in own.changes:
            span = range(change.years[0], change.years[1] + 1)
            for short, value in change.values.items():
                if short not in named:
                    raise SedarError(f"{key}.changes: its curves have no '{short}'. {suggest(short, named)}")
                usual, reached = named[short], [year for year in span if year in years]
                if any(usual.name in dict(by_year[years.index(year)].changed) for year in reached):
                    raise SedarError(
                        f"{key}.changes: two of them set {short} in one year. Correct their years."
                    )
                new = replace(
                    usual,
                    name=f"{usual.name}_{span[0]}",
                    label=f"{usual.label}, {year_ranges(span)}",
                    stated=value,
                )
                parameters.append(new)
                for position in map(years.index, reached):
                    period = by_year[position]
                    by_year[position] = replace(period, changed=(*period.changed, (usual.name, new.name)))
        distinct = list(dict.fromkeys(by_year))
        period_of_year = tuple(map(distinct.index, by_year))
        if len({period.name for period in distinct}) < len(distinct):
            for position, period in enumerate(distinct):
                held = [year for year, own in zip(years, period_of_year, strict=True) if own == position]
                distinct[position] = replace(
                    period, name=f"{period.name}_in_{held[0]}", label=f"{label}, {year_ranges(held)}"
                )
        selection = Selection(tuple(distinct), period_of_year)
        self.built.setdefault(name, selection)
        return selection, parameters

    def _sharing(self, key: str, other: str, part: str, by_year: list[Period]) -> Iterator[Period]:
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
            names = {f"{curve.prefix}_{each}" for each in curve.keys}
            changed = tuple(pair for pair in theirs.changed if pair[0] in names)
            yield replace(period, changed=period.changed + changed, **{part: curve})


def _short_name(parameter: str, prefix: str) -> str:
    """As `changes` has it.

    >>> _short_name("fleet_net_length_peak", "fleet_net"), _short_name("release_mortality_net", "fleet_net")
    ('length_peak', 'release_mortality')
    """
    return parameter.removeprefix(f"{prefix}_") if parameter.startswith(f"{prefix}_") else "release_mortality"
