"""What each fleet and survey selects and keeps, by length and by sex, for the report."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sedar.config.stock import AgedStock
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.model import CatchAtAge
from sedar.models.common.sample_exhibits import figure_of
from sedar.models.common.sexes import SEXES
from sedar.standards.exhibits import Exhibit, Pane, mark

_MOST_CURVES = 5  # of retention, in one panel
_UNSEEN = 0.005  # a share that a figure would not show
_ALIKE = 0.02  # the most by which the sexes' curves differ, where one is drawn for both
_UNCAUGHT = 1e-9  # a selectivity


class FittedGear(NamedTuple):
    model: CatchAtAge
    stock: AgedStock
    by_regime: FishingGear
    by_period: dict[str, FishingGear]  # by label, of fleets and surveys, with no leading axis
    unfished: np.ndarray  # [s, g, a]: the numbers of fish

    @property
    def of_sex(self) -> np.ndarray:
        """[e, g]: 1 where a group is of a sex. It has one row if the sexes are one population."""
        sex_of_group = self.model.stocks.sex_of_group
        return np.eye(sex_of_group.max() + 1)[:, sex_of_group]

    def by_sex(self, share: np.ndarray) -> np.ndarray:
        """[e, a]: the mean of a share [s, g, a] over each sex's unfished fish."""
        fish = self.unfished + 1e-100
        return (self.of_sex @ (fish * share).sum(axis=0)) / (self.of_sex @ fish.sum(axis=0))


def gear_exhibits(fitted: FittedGear) -> list[Exhibit]:
    return [*_by_length(fitted), *_by_age_and_sex(fitted), *_retention(fitted)]


def _differ(by_sex: np.ndarray) -> bool:
    return bool(np.ptp(by_sex, axis=0).max() > _ALIKE)


def _by_length(fitted: FittedGear) -> list[Exhibit]:
    if not (lengths := fitted.model.stocks.lengths):
        return []
    axis = f"Length ({fitted.stock.growth.length_unit})"
    first_of_sex = fitted.of_sex.argmax(axis=1)
    panes = []
    for label, gear in fitted.by_period.items():
        shape = fitted.of_sex.shape[1], len(lengths.middles)
        curves = np.stack([np.broadcast_to(curve, shape) for curve in (gear.by_length, gear.kept)], axis=1)
        if (curves == 1).all():
            continue
        for title, (selected, kept) in _titled(label, curves[first_of_sex]):
            marks = [mark("line", lengths.middles, selected, "Selected")]
            marks += (
                [mark("line", lengths.middles, kept, "Kept, of those caught")] if (kept < 1).any() else []
            )
            panes.append(Pane(title=title, x=axis, y="Share of fish", marks=marks))
    return figure_of(
        panes,
        key="length_selectivity",
        section="6.3",
        text="Fish are caught or kept according to their length",
        caption="Selectivity by length, and any retention under the last rules of its period, at the mode.",
        alt="Curves against length",
    )


def _titled(label: str, by_sex: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each sex's curves or, where they are alike, the one set that serves both."""
    if _differ(by_sex):
        yield from zip((f"{label}: {sex}s" for sex in SEXES), by_sex, strict=True)
    else:
        yield label, by_sex[0]


def _by_age_and_sex(fitted: FittedGear) -> list[Exhibit]:
    panes = []
    for label, gear in fitted.by_period.items():
        if _differ(curves := fitted.by_sex(np.asarray(gear.selectivity))):
            marks = [
                mark("line", fitted.stock.ages, curve, f"{sex.capitalize()}s")
                for sex, curve in zip(SEXES, curves, strict=True)
            ]
            panes.append(Pane(title=label, x="Age (years)", x_is="age", y="Proportion", marks=marks))
    return figure_of(
        panes,
        key="selectivity_by_sex",
        section="6.3",
        text="Females and males of one age are not caught alike",
        caption="Selectivity at age of each sex, where the two differ, at the mode. It includes the effect "
        "of any selection by length.",
        alt="A curve against age for each sex",
    )


def _retention(fitted: FittedGear) -> list[Exhibit]:
    """A fleet that always kept all of its fish, or none, has no panel. An age that it misses has a gap."""
    gear = fitted.by_regime
    fleets = fitted.model.fleets
    # Share kept = the fish landed / the fish caught, each [r, e, a]
    caught = np.stack([fitted.by_sex(share) for share in gear.share("all")])
    landed = np.stack([fitted.by_sex(share) for share in gear.share("landed")])
    kept = (landed / np.ma.masked_less(caught, _UNCAUGHT)).round(6)
    panes = []
    for fleet, regime_of_year in zip(fleets.fleets, fleets.regimes.of_year.T, strict=True):
        years = np.array(fitted.stock.years)[list(fleet.fishing)]
        by_year = kept[regime_of_year[list(fleet.fishing)]]
        if (by_year > 1 - _UNSEEN).all() or (by_year < _UNSEEN).all():
            continue
        for title, curves in _titled(fleet.name, by_year.swapaxes(0, 1)):
            years_of: dict[tuple[float | None, ...], list[int]] = {}
            for year, curve in zip(years.tolist(), curves.tolist(), strict=True):
                years_of.setdefault(tuple(curve), []).append(year)
            latest = sorted(years_of.items(), key=lambda item: max(item[1]))[-_MOST_CURVES:]
            marks = [mark("line", fitted.stock.ages, curve, year_ranges(span)) for curve, span in latest]
            panes.append(Pane(title=title, x="Age (years)", y="Share kept", marks=marks, own_legend=True))
    return figure_of(
        panes,
        key="retention",
        section="6.3",
        text="Fleets keep only some of the fish that they catch",
        caption="Retention: the share of the fish caught at each age that a fleet keeps, at the mode, in up "
        f"to {_MOST_CURVES} of its latest periods.",
        alt="A curve against age for each period",
    )
