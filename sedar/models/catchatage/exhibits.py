"""The fleets, the fits to compositions, and movement, at the mode."""

from itertools import compress
from typing import Any

import numpy as np

from sedar.biology.arrays import jax
from sedar.config.stock import AgedStock
from sedar.models.catchatage.fleets import FishingFleet
from sedar.models.catchatage.model import CatchAtAge
from sedar.models.catchatage.samples import expected_shares
from sedar.models.protocol import AtMode, Data, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.standards.exhibits import Exhibit, Pane, mark

_PANES = 15  # on a page


@compiled(static=1, **QUICKLY)
def _arrays(model: CatchAtAge, values: Values, data: Data) -> dict[str, Any]:
    observer = model.observer(values, data.drivers)
    landed = observer.catches["landed", False][-1]
    released = observer.catches["released", False][-1]
    dead = observer.catches["dead", False][-1]
    by_length = {
        period.name: (gear.by_length[0], gear.kept[0] if period.retention else None)
        for period, gear in model.gears(observer).items()
        if period.by_length or period.retention
    }
    return {
        "shares": [expected_shares(observer, sample) for sample in model.compositions],
        "fates": [landed, released - dead, dead],
        "by_length": by_length,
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
        *_compositions(model, stock, labels, data.drivers.counts, arrays["shares"]),
        *(_movement(model, habitats, stock, arrays["transfer"], arrays["unfished"]) if habitats[1:] else []),
    ]


def _compositions(
    model: CatchAtAge, stock: AgedStock, labels: dict[str, str], tables: list[Any], expected: list[Any]
) -> list[Exhibit]:
    panes = []
    for sample, counts, shares in zip(model.compositions, tables, expected, strict=True):
        # Each year's shares are weighted by its sample size.
        fitted = np.einsum("y,yxc->xc", np.einsum("yxc->y", counts), shares) / counts.sum()
        observed = np.einsum("yxc->xc", counts) / counts.sum()
        axis = f"Length ({stock.growth.length_unit})" if sample.measure != "age" else "Age (years)"
        x_is: Any = "other" if sample.measure != "age" else "age"
        for x in range(len(observed)):
            title = labels[sample.name].replace(" by stock", f" of the {model.stocks.stocks[x].name} stock")
            line = mark("line", sample.middles, fitted[x], "Fitted")
            bars = mark("bars", sample.middles, observed[x], "Observed")
            panes.append(Pane(title=title, x=axis, x_is=x_is, y="Proportion", marks=[line, bars]))
    return _in_pages(
        panes,
        key="compositions",
        section="6.4",
        text="Pooled over the years, the samples should match the fitted compositions",
        caption="Compositions, pooled over years by sample size, and their fit at the mode.",
        alt="Bars with a fitted line",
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
    return _in_pages(
        panes,
        key="length_selectivity",
        section="6.3",
        text="Fish are caught according to their length",
        caption="Selectivity by length, and any retention under the last size limit, at the mode.",
        alt="Curves against length",
    )


def _in_pages(panes: list[Pane], key: str, alt: str, **words: Any) -> list[Exhibit]:
    pages = {start: panes[start : start + _PANES] for start in range(0, len(panes), _PANES)}
    return [
        Exhibit(key=f"{key}_{start}", alt=f"{alt}, in {len(page)} panels.", panes=page, **words)
        for start, page in pages.items()
    ]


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
