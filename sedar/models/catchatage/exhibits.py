"""The model's own tables and figures, at the mode. Those of the fleets and of movement are made here."""

from itertools import compress
from typing import Any

import numpy as np

from sedar.biology.arrays import jax, jnp
from sedar.config.stock import AgedStock
from sedar.models.catchatage.dynamics import FishingGear
from sedar.models.catchatage.fleets import FishingFleet
from sedar.models.catchatage.gear_exhibits import FittedGear, gear_exhibits
from sedar.models.catchatage.model import CatchAtAge
from sedar.models.catchatage.samples import expected_shares
from sedar.models.catchatage.samples_exhibits import FittedComposition, FittedLengthsAtAge, samples_exhibits
from sedar.models.catchatage.sexes_exhibits import FittedSexes, sexes_exhibits
from sedar.models.protocol import AtMode, Data, Values
from sedar.runtime.compiled import QUICKLY, compiled
from sedar.standards.exhibits import BY_YEAR, Exhibit, Pane, mark

_FATES = ("Landed", "Released alive", "Released dead")


@compiled(static=1, **QUICKLY)
def _arrays(model: CatchAtAge, values: Values, data: Data) -> dict[str, Any]:
    observer = model.observer(values, data.drivers)
    system = observer.system
    landed = observer.catches["landed", False][-1]
    released = observer.catches["released", False][-1]
    dead = observer.catches["dead", False][-1]
    arrays = {
        "shares": [expected_shares(observer, sample) for sample in model.compositions],
        "moments": [sample.moments(observer) for sample in model.lengths_at_age],
        "fates": jnp.stack([landed, released - dead, dead]),
        "regimes": tuple(system.gear),
        "periods": {period.name: tuple(gear) for period, gear in model.gears(observer).items()},
        "transfer": system.dynamics.transfer,
        "unfished": system.unfished.numbers,
    }
    if model.stocks.life.sexes:
        of_first_stock = system.biologies[:2] if model.stocks.male_life else []
        arrays["sexes"] = (
            [model.stocks.at_age(biology.values, biology.life) for biology in of_first_stock],
            model.stocks.adults(system.biologies),
            jnp.einsum("ygha->yga", observer.history.seasons.numbers[:, 0]),
            jnp.einsum("gha->ga", system.unfished.numbers[0]),
        )
    return arrays


def exhibits(
    model: CatchAtAge, data: Data, labels: dict[str, str], habitats: list[str], stock: AgedStock, mode: AtMode
) -> list[Exhibit]:
    arrays = jax.device_get(_arrays(model, mode.values, data))
    drivers = data.drivers
    periods = arrays["periods"]
    by_period = {label: FishingGear(*periods[name]) for name, label in labels.items() if name in periods}
    unfished = np.einsum("sgha->sga", arrays["unfished"])
    compositions = [
        FittedComposition.of(
            sample, labels[sample.name], counts, shares, float(mode.values.get(sample.theta, 1))
        )
        for sample, counts, shares in zip(model.compositions, drivers.counts, arrays["shares"], strict=True)
    ]
    lengths_at_age = [
        FittedLengthsAtAge(sample.ages, labels[sample.ages.name], *table, *moments)
        for sample, table, moments in zip(
            model.lengths_at_age, drivers.lengths_at_age, arrays["moments"], strict=True
        )
    ]
    return [
        *(sexes_exhibits(FittedSexes(*arrays["sexes"]), stock) if "sexes" in arrays else []),
        _fleets(model, habitats, stock, mode.values, arrays["fates"]),
        *gear_exhibits(FittedGear(model, stock, FishingGear(*arrays["regimes"]), by_period, unfished)),
        *_discard_fractions(model, data, stock),
        *samples_exhibits(compositions, lengths_at_age, stock),
        *(_movement(model, habitats, stock, arrays["transfer"], arrays["unfished"]) if habitats[1:] else []),
    ]


def _limit_in_words(fleet: FishingFleet) -> str:
    if limit := fleet.limit_in(-1):
        return "keeps none" if limit == np.inf else f"{limit:g}"
    return "a curve" if fleet.selection.periods[0].retention else "none"


def _fleets(
    model: CatchAtAge, habitats: list[str], stock: AgedStock, values: Values, fates: np.ndarray
) -> Exhibit:
    """`fates` is [fate, f], in fish."""
    fleets = model.fleets.fleets
    presence = np.array([fleet.presence for fleet in fleets])
    columns: dict[str, Any] = {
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
    decimals = {}
    if any(fleet.released_shares.names for fleet in fleets):
        heading = "Legal fish released (%)"
        columns[heading] = [100 * float(fleet.released_shares(values, 0.0)[-1]) for fleet in fleets]
        decimals[heading] = 0
    if model.stocks.has_scale:
        caught = "the numbers of fish that they caught"
        columns |= dict(zip(_FATES, np.round(fates), strict=True))
    else:
        caught = "their shares of all the fish that were caught"
        columns |= {
            f"{fate} (%)": 100 * fish / (fates.sum() or 1) for fate, fish in zip(_FATES, fates, strict=True)
        }
        decimals |= {f"{fate} (%)": 1 for fate in _FATES}
    return Exhibit(
        key="fleets",
        section="6.3",
        text="Every fish that a fleet catches is landed, released alive or released dead",
        caption=f"The fleets, and {caught} in {stock.last_year}, at the mode.",
        columns=columns,
        decimals=decimals,
    )


def _discard_fractions(model: CatchAtAge, data: Data, stock: AgedStock) -> list[Exhibit]:
    observations = data.observations
    rows = [row for row, series in enumerate(model.annual) if series.kind == "discard fractions"]
    if not rows:
        return []
    recorded = observations.used[rows].any(axis=0)
    columns = {}
    for row in rows:
        series = model.annual[row]
        fleet = model.fleets.fleets[series.source.fleet or 0]
        shares = np.ma.masked_where(~observations.used[row], observations.value[row])
        columns[f"{fleet.name}, by {'weight' if series.in_weight else 'number'}"] = shares[recorded]
    return [
        Exhibit(
            key="discard_fractions",
            section=BY_YEAR,
            text="Some releases were recorded as a share of the catch",
            caption="The recorded share of each fleet's catch that was released, by year.",
            columns={"Year": [str(year) for year in compress(stock.years, recorded)], **columns},
            decimals=dict.fromkeys(columns, 3),
        )
    ]


def _movement(
    model: CatchAtAge, habitats: list[str], stock: AgedStock, transfer: np.ndarray, unfished: np.ndarray
) -> list[Exhibit]:
    names = [substock.name for substock in model.stocks.stocks]
    age = len(stock.ages) // 2
    of_stock = np.eye(len(names))[:, model.stocks.stock_of_group]
    numbers = np.einsum("xg,gha->xha", of_stock, unfished[0])
    shares = numbers / numbers.sum(axis=1, keepdims=True)
    # A stock's chances [x, j, h] are the mean of those of its groups, by their numbers.
    weights = of_stock * np.einsum("gh->g", unfished[0, ..., age])[None]
    chances = np.einsum(
        "xg,gjh->xjh", weights / weights.sum(axis=1)[:, None], transfer[..., age].mean(axis=0)
    )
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
