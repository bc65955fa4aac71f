"""How the sexes differ, and the share of the adults that are male, for the report."""

from typing import NamedTuple

import numpy as np

from sedar.config.stock import AgedStock
from sedar.models.common.sample_exhibits import figure_of
from sedar.models.common.sexes import MALE
from sedar.standards.exhibits import Exhibit, Pane, mark

_ALIKE = 0.01  # of a curve's height


class FittedSexes(NamedTuple):
    at_age: list[dict[str, np.ndarray]]  # the schedules of each sex, if the model keeps them apart
    adults: np.ndarray  # [g, e, a]: the shares of a group's fish that are mature females, and mature males
    numbers: np.ndarray  # [y, g, a], at the start of the year
    unfished: np.ndarray  # [g, a]


def sexes_exhibits(fitted: FittedSexes, stock: AgedStock) -> list[Exhibit]:
    return [*_schedules(fitted, stock), *_male_share(fitted, stock)]


def _schedules(fitted: FittedSexes, stock: AgedStock) -> list[Exhibit]:
    words = {
        "length_at_age": ("Length at mid-year", stock.growth.length_unit),
        "weight_at_age": ("Weight at mid-year", "kg"),
        "mortality_at_age": ("Natural mortality", "Per year"),
    }
    curves = {words[name]: [sex[name] for sex in fitted.at_age] for name in words if fitted.at_age}
    # The share of an age that are adults of a sex = Σ numbers × that share of the group / Σ numbers
    adults = np.einsum("ga,gea->ea", fitted.unfished, fitted.adults) / np.einsum("ga->a", fitted.unfished)
    curves["Mature fish, with no fishing", "Share of all fish"] = list(adults)
    panes = []
    for (title, y), (females, males) in curves.items():
        if np.abs(females - males).max() > _ALIKE * females.max():
            marks = [mark("line", stock.ages, females, "Females"), mark("line", stock.ages, males, "Males")]
            panes.append(Pane(title=title, x="Age (years)", x_is="age", y=y, marks=marks))
    return figure_of(
        panes,
        key="sexes",
        section="2",
        text="Females and males differ",
        caption="The two sexes at each age, at the mode. Growth, natural mortality and maturity are shown "
        f"wherever they differ by more than {_ALIKE:.0%}.",
        alt="A curve against age for each sex",
    )


def _male_share(fitted: FittedSexes, stock: AgedStock) -> list[Exhibit]:
    """There is no figure if it has not moved."""
    by_year = np.einsum("yga,gea->ye", fitted.numbers, fitted.adults)
    unfished = np.einsum("ga,gea->e", fitted.unfished, fitted.adults)
    shares = by_year[:, MALE] / by_year.sum(axis=1)
    level = np.full(len(shares), unfished[MALE] / unfished.sum())
    if np.allclose(shares, level, rtol=0.01):
        return []
    marks = [
        mark("line", stock.years, shares, "Estimated"),
        mark("guide", stock.years, level, "With no fishing"),
    ]
    return [
        Exhibit(
            key="male_share",
            section="6.6",
            text="The sex ratio of the adults has not stayed at its unfished level",
            caption="The share of mature fish that are male at the start of each year, at the mode.",
            alt=f"A line by year, lowest in {stock.years[shares.argmin()]}, beside its unfished level.",
            panes=[Pane(x="Year", x_is="year", y="Share of adults that are male", marks=marks)],
        )
    ]
