"""The fleets, what they keep, the fits to compositions, and movement, at the mode."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from sedar.biology.arrays import jax
from sedar.config.stock import AgedStock
from sedar.inputs.spans import year_ranges
from sedar.models.catchatage.fleets import FishingFleet
from sedar.models.catchatage.model import CatchAtAge
from sedar.models.catchatage.samples import expected_shares
from sedar.models.common.sample_exhibits import SampleFit, in_pages, sample_exhibits
from sedar.models.protocol import AtMode, Data, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.standards.exhibits import Exhibit, Pane, mark

_MOST_CURVES = 5  # of retention, in one fleet's panel


@compiled(static=1, **QUICKLY)
def _arrays(model: CatchAtAge, values: Values, data: Data) -> dict[str, Any]:
    observer = model.observer(values, data.drivers)
    landed = observer.catches["landed", False][-1]
    released = observer.catches["released", False][-1]
    dead = released * observer.system.gear_in(-1).release_mortality
    by_length = {
        period.name: (gear.by_length, gear.kept if period.retention else None)
        for period, gear in model.gears(observer).items()
        if period.by_length or period.retention
    }
    return {
        "shares": [expected_shares(observer, sample) for sample in model.compositions],
        "fates": [landed, released - dead, dead],
        "by_length": by_length,
        "kept": 1 - observer.system.gear.released.mean(axis=(1, 2)),  # over seasons and stocks
        "transfer": observer.system.dynamics.transfer,
        "unfished": observer.system.unfished.numbers,
    }


def exhibits(
    model: CatchAtAge, data: Data, labels: dict[str, str], habitats: list[str], stock: AgedStock, mode: AtMode
) -> list[Exhibit]:
    arrays = jax.device_get(_arrays(model, mode.values, data))
    return [
        _fleets(model, habitats, stock, arrays["fates"]),
        *_by_length(model, stock, {labels[name]: curves for name, curves in arrays["by_length"].items()}),
        *_retention(model, stock, arrays["kept"]),
        *sample_exhibits(list(_samples(model, stock, labels, data, arrays["shares"], mode.values))),
        *(_movement(model, habitats, stock, arrays["transfer"], arrays["unfished"]) if habitats[1:] else []),
    ]


def _samples(
    model: CatchAtAge,
    stock: AgedStock,
    labels: dict[str, str],
    data: Data,
    expected: list[np.ndarray],
    values: Values,
) -> Iterator[SampleFit]:
    """One for each stock of each composition."""
    for sample, counts, shares in zip(model.compositions, data.drivers.counts, expected, strict=True):
        sizes = np.einsum("yxc->y", counts)
        # A Dirichlet sample of n fish counts as (1 + θ n) / (1 + θ).
        theta = float(values.get(sample.theta, 1.0))
        worth = (1 + theta * sizes) / (1 + theta) if sample.likelihood == "dirichlet" else sizes
        for x in range(counts.shape[1]):
            origin = model.stocks.stocks[x].name
            yield SampleFit(
                title=labels[sample.name].replace(" by stock", f" of the {origin} stock"),
                axis=f"Length ({stock.growth.length_unit})" if sample.by_length else "Age (years)",
                by_length=sample.by_length,
                years=np.array(stock.years),
                middles=sample.middles,
                observed=counts[:, x],
                expected=shares[:, x],
                sizes=sizes,
                effective_sizes=worth,
                note="Years that were pooled are shown at the last of them." if sample.pooled else "",
            )


def _retention(model: CatchAtAge, stock: AgedStock, kept: np.ndarray) -> list[Exhibit]:
    """`kept` is [regime, age]. A fleet that always kept all of its fish, or none, has no panel."""
    panes = []
    for fleet, regimes in zip(model.fleets.fleets, model.fleets.regimes.of_year.T, strict=True):
        years_of: dict[tuple[float, ...], list[int]] = {}
        for year, curve in zip(stock.years, kept[regimes].round(6), strict=True):
            years_of.setdefault(tuple(curve), []).append(year)
        if (kept[regimes] > 0.999).all() or (kept[regimes] < 0.001).all():
            continue
        latest = sorted(years_of.items(), key=lambda item: max(item[1]))[-_MOST_CURVES:]
        marks = [mark("line", stock.ages, curve, year_ranges(years)) for curve, years in latest]
        panes.append(
            Pane(title=fleet.name, x="Age (years)", x_is="age", y="Share kept", marks=marks, own_legend=True)
        )
    return in_pages(
        panes,
        key="retention",
        section="6.3",
        text="Fleets keep only some of the fish that they catch",
        caption="Retention: the share of the fish caught at each age that a fleet keeps, at the mode, in up "
        f"to {_MOST_CURVES} of its latest periods.",
        alt="A curve against age for each period",
    )


def _by_length(model: CatchAtAge, stock: AgedStock, curves: dict[str, Any]) -> list[Exhibit]:
    if not (lengths := model.stocks.lengths):
        return []
    axis = f"Length ({stock.growth.length_unit})"
    panes = []
    for label, (selected, kept) in curves.items():
        marks = [mark("line", lengths.middles, selected, "Selected")]
        marks += [] if kept is None else [mark("line", lengths.middles, kept, "Kept")]
        panes.append(Pane(title=label, x=axis, y="Share of fish", marks=marks))
    return in_pages(
        panes,
        key="length_selectivity",
        section="6.3",
        text="Fish are caught according to their length",
        caption="Selectivity by length, and any retention under the last size limit, at the mode.",
        alt="Curves against length",
    )


def _limit_in_words(fleet: FishingFleet) -> str:
    if limit := fleet.limit_in(-1):
        return "keeps none" if limit == np.inf else f"{limit:g}"
    return "none" if fleet.takes_none("released", -1) else "a curve"


def _fleets(model: CatchAtAge, habitats: list[str], stock: AgedStock, fates: list[np.ndarray]) -> Exhibit:
    fleets = model.fleets.fleets
    presence = np.array([fleet.presence for fleet in fleets])
    columns = {
        "Fleet": [fleet.name for fleet in fleets],
        "Kind": ["bycatch" if fleet.bycatch else "directed" for fleet in fleets],
    }
    if len(habitats) > 1:
        by_habitat = np.einsum("fsh->fh", presence)
        columns["Habitats"] = [", ".join(compress(habitats, fished)) for fished in by_habitat]
    if model.stocks.seasons > 1:
        by_season = np.einsum("fsh->fs", presence)
        columns["Seasons"] = [", ".join(map(str, 1 + np.flatnonzero(fished))) for fished in by_season]
    columns[f"Size limit ({stock.growth.length_unit})"] = [_limit_in_words(fleet) for fleet in fleets]
    return Exhibit(
        key="fleets",
        section="6.3",
        text="Every fish that a fleet catches is landed, released alive or released dead",
        caption=f"The fleets, and the numbers of fish that they caught in {stock.last_year}, at the mode.",
        columns=columns
        | dict(zip(("Landed", "Released alive", "Released dead"), np.round(fates), strict=True)),
    )


def _movement(
    model: CatchAtAge, habitats: list[str], stock: AgedStock, transfer: np.ndarray, unfished: np.ndarray
) -> list[Exhibit]:
    names = [substock.name for substock in model.stocks.stocks]
    age = len(stock.ages) // 2
    shares = unfished[0] / unfished[0].sum(axis=1, keepdims=True)  # [x, h, a]
    chances = transfer[..., age].mean(axis=0)  # [x, j, h]
    columns = {"Stock": np.repeat(names, len(habitats)), "From": habitats * len(names)}
    panes = []
    for x, name in enumerate(names):
        marks = [mark("line", stock.ages, shares[x, h], f"In {place}") for h, place in enumerate(habitats)]
        panes.append(Pane(title=name, x="Age (years)", x_is="age", y="Share of the stock", marks=marks))
    return [
        Exhibit(
            key="movement",
            section="6.10",
            text="Fish move at the start of each season",
            caption=f"Movement: the chance that a fish of age {stock.ages[age]} is in each habitat after one "
            "season's move, at the mode.",
            columns=columns | {f"To {name}": chances[:, h].ravel() for h, name in enumerate(habitats)},
            decimals={f"To {name}": 3 for name in habitats},
            note="Where seasons differ, these are their mean. Table 6.3.1 has the intervals of any "
            "parameter that was estimated.",
        ),
        Exhibit(
            key="distribution",
            section="6.10",
            text="That spreads each stock over the habitats as it ages",
            caption="Where each stock would be in the first season, by age, with no fishing, at the mode.",
            alt="A line of shares against age for each habitat.",
            panes=panes,
        ),
    ]
