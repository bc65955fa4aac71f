"""The fleets, the fits to compositions, and movement, at the mode."""

from typing import Any

import numpy as np

from sedar.biology.arrays import jax
from sedar.config.stock import AgedStock
from sedar.models.catchatage.model import CatchAtAge
from sedar.models.catchatage.samples import class_middles, expected_shares
from sedar.models.protocol import AtMode, Data, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.standards.exhibits import Exhibit, Pane, mark

_PANES = 15


@compiled(static=1, **QUICKLY)
def _arrays(model: CatchAtAge, values: Values, data: Data) -> dict[str, Any]:
    observer = model.observer(values, data.drivers)
    rates = observer.history.rates[-1]
    landed, released = (observer.totals[part, False][-1] for part in ("landed", "released"))
    dead = released * observer.fishery.gear(model.fleets.eras()[2][-1]).release_mortality
    by_length = {
        period.name: (gear.by_length, gear.kept if period.retention else None)
        for period, gear in model.gears(observer).items()
        if period.by_length or period.retention
    }
    return {
        "shares": [expected_shares(observer, sample) if sample.classes else None for sample in model.samples],
        "fates": [rates * part for part in (landed, released - dead, dead)],
        "by_length": by_length,
        "transfer": observer.fishery.dynamics.transfer,
        "unfished": observer.fishery.unfished.numbers,
    }


def exhibits(
    model: CatchAtAge, data: Data, labels: dict[str, str], habitats: list[str], stock: AgedStock, mode: AtMode
) -> list[Exhibit]:
    samples = {
        name: each
        for name, each in zip(
            model.series[len(model.plain) :],
            zip(model.samples, data.drivers.counts, strict=True),
            strict=True,
        )
        if each[0].classes
    }

    found = jax.device_get(_arrays(model, mode.values, data))
    panes = []
    for name, (sample, counts) in samples.items():
        expected = (
            found["shares"][model.samples.index(sample)] * counts.sum(axis=(1, 2), keepdims=True)
        ).sum(axis=0)
        for x, (seen, fitted) in enumerate(zip(counts.sum(axis=0), expected, strict=True)):
            marks = [
                mark("line", class_middles(sample), fitted / counts.sum(), "Fitted"),
                mark("bars", class_middles(sample), seen / counts.sum(), "Observed"),
            ]
            title = labels[name].replace(" by stock", f" of the {model.stocks.stocks[x].name} stock")
            panes.append(
                Pane(
                    title=title,
                    x=f"Length ({stock.growth.length_unit})" if sample.by_length else "Age (years)",
                    y="Proportion",
                    marks=marks,
                )
            )
    fits = _in_pages(
        panes,
        key="compositions",
        section="6.4",
        text="Pooled over the years, the samples should match the fitted compositions",
        caption="Compositions, pooled over years by sample size, and their fit at the mode.",
        alt="Bars with a fitted line",
    )
    movement = (
        _movement(model, habitats, stock, found["transfer"], found["unfished"]) if len(habitats) > 1 else []
    )
    return [
        _fleets(model, habitats, stock, found["fates"]),
        *_by_length(model, stock, {labels[name]: own for name, own in found["by_length"].items()}),
        *fits,
        *movement,
    ]


def _by_length(model: CatchAtAge, stock: AgedStock, curves: dict[str, Any]) -> list[Exhibit]:
    if not (lengths := model.stocks.lengths):
        return []
    panes = [
        Pane(
            title=label,
            x=f"Length ({stock.growth.length_unit})",
            y="Share of fish",
            marks=[
                mark("line", lengths.middles, shares, name)
                for name, shares in zip(("Selected", "Kept"), pair, strict=True)
                if shares is not None
            ],
        )
        for label, pair in curves.items()
    ]
    return _in_pages(
        panes,
        key="length_selectivity",
        section="6.3",
        text="Fish are caught according to their length",
        caption="Selectivity by length, and any retention under the last size limit, at the mode.",
        alt="Curves against length",
    )


def _in_pages(panes: list[Pane], key: str, section: str, text: str, caption: str, alt: str) -> list[Exhibit]:
    pages = {start: panes[start : start + _PANES] for start in range(0, len(panes), _PANES)}
    return [
        Exhibit(
            key=f"{key}_{start}",
            section=section,
            text=text,
            caption=caption,
            alt=f"{alt}, in {len(own)} panels.",
            panes=own,
        )
        for start, own in pages.items()
    ]


def _fleets(model: CatchAtAge, habitats: list[str], stock: AgedStock, fates: list[np.ndarray]) -> Exhibit:
    fleets = model.fleets.fleets
    presence = np.array([fleet.presence for fleet in fleets]) > 0
    columns = {
        "Fleet": [fleet.name for fleet in fleets],
        "Kind": ["bycatch" if fleet.bycatch else "directed" for fleet in fleets],
    }
    if len(habitats) > 1:
        columns["Habitats"] = [", ".join(np.array(habitats)[own.any(axis=0)]) for own in presence]
    if model.stocks.seasons > 1:
        columns["Seasons"] = [", ".join(map(str, 1 + np.flatnonzero(own.any(axis=1)))) for own in presence]
    columns[f"Size limit ({stock.growth.length_unit})"] = [
        {0: "none" if f.takes_none("released", -1) else "a curve", np.inf: "keeps none"}.get(
            f.limit_in(-1), f"{f.limit_in(-1):g}"
        )
        for f in fleets
    ]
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
    names, age = [each.name for each in model.stocks.stocks], len(stock.ages) // 2
    shares = unfished[0] / unfished[0].sum(axis=1, keepdims=True)
    chances = transfer[..., age].mean(axis=0)
    columns = {"Stock": np.repeat(names, len(habitats)), "From": habitats * len(names)}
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
            panes=[
                Pane(
                    title=name,
                    x="Age (years)",
                    y="Share of the stock",
                    marks=[
                        mark("line", stock.ages, row, f"In {habitat}")
                        for habitat, row in zip(habitats, own, strict=True)
                    ],
                )
                for name, own in zip(names, shares, strict=True)
            ],
        ),
    ]
