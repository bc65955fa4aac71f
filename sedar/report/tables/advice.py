"""Tables of status, benchmarks and projections."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from sedar.report.tables.table import (
    Panel,
    Table,
    centre,
    estimate_columns,
    text,
    value,
)
from sedar.results.result import Result, select
from sedar.standards.formatting import (
    chance,
    listing,
    number,
    status_words,
    with_interval,
    with_unit,
)

_SUMMARY = ["mode", "median", "lower", "upper"]


def estimates_table(result: Result, names: list[str], columns: list[str] = _SUMMARY) -> pd.DataFrame:
    """Those of `names` that the model has, labelled with their units."""
    present = [name for name in names if name in result.estimates.index]
    frame = result.estimates.loc[present, columns].reset_index()
    frame.insert(1, "label", [with_unit(result.label(name), result.unit(name)) for name in present])
    return frame


def current_years(result: Result, of_f: bool = False) -> str:
    stock = result.config.stock
    count = stock.management.years_of_f if of_f else stock.management.current_years
    return str(stock.last_year) if count == 1 else f"{stock.last_year - count + 1}–{stock.last_year}"


def _when(result: Result, of_f: bool = False) -> str:
    years = current_years(result, of_f)
    return f"in {years}" if years.isdecimal() else f"as the geometric mean of {years}"


def proxy_label(result: Result) -> str:
    return select(result.tables.benchmarks, benchmark=result.run.proxy)["label"].iloc[0]


def key_numbers(result: Result) -> Iterator[Table]:
    frame = estimates_table(result, ["ssb_current", "msst", "f_current", "mfmt", "msy"])
    plain = [
        result.worded(f"Spawning biomass (SSB), {current_years(result)}"),
        "Its lower limit, MSST",
        f"Fishing mortality (F), {current_years(result, of_f=True)}",
        "Its upper limit, MFMT",
        "Maximum sustainable yield, MSY",
    ]
    frame["label"] = [
        with_unit(label, result.unit(name)) for label, name in zip(plain, frame["name"], strict=False)
    ]
    columns = [text("label", "Quantity", "label"), *estimate_columns(result)]
    yield Table("key_numbers", "S", "Key numbers.", frame, [Panel(columns)])


def status(result: Result) -> Iterator[Table]:
    stock, f_is = result.config.stock, result.facts.f_is
    rule = (
        f"The larger of 1 − M and 0.5, with the stated M of {number(stock.M)}: "
        if stock.management.msst == "one_minus_m"
        else ""
    )
    outcome = {True: "yes", False: "no", None: "not determined"}

    def answer(verdict: bool | None, probability: float | None) -> str:
        word = outcome[verdict] + (", provisionally" if result.status.standing == "provisional" else "")
        return word + ("" if probability is None else f" (probability {chance(probability)})")

    definitions = {
        "mfmt": f"Maximum fishing mortality threshold: {proxy_label(result)}",
        "f_current": f"{f_is} {_when(result, of_f=True)}",
        "f_ratio": (
            f"Overfishing if above 1: {answer(result.status.overfishing, result.status.p_overfishing)}"
        ),
        "ssb_ref": "Equilibrium spawning biomass when F is MFMT",
        "msst": f"Minimum stock size threshold. {rule}{number(stock.msst_fraction)} of the reference SSB",
        "ssb_current": f"Spawning biomass {_when(result)}",
        "msst_ratio": (
            f"Overfished if below 1: {answer(result.status.overfished, result.status.p_overfished)}"
        ),
        "ssb_ratio": "Rebuilt if 1 or more",
    }
    frame = estimates_table(result, list(definitions))
    frame.insert(2, "definition", list(map(result.worded, definitions.values())))
    columns = [
        text("label", "Criterion", "label"),
        text("definition", "Definition"),
        *estimate_columns(result),
    ]
    note = (
        "Ratios are taken within each draw, so a median ratio need not be the ratio of the medians."
        if result.sampled
        else ""
    )
    yield Table("status", "6.6", "Status determination.", frame, [Panel(columns)], note)


def benchmarks(result: Result) -> Iterator[Table]:
    long = result.tables.benchmarks
    rates = select(long, name="f")
    frame = rates[["benchmark", "label", *_SUMMARY]].reset_index(drop=True)
    headings = {
        "yield_per_recruit": "YPR",
        "spr": "SPR",
        "ssb": result.worded("SSB"),
        "recruits": "Recruits",
        "harvest": "Yield",
    }
    others = [name for name in headings if select(long, name=name)["mode"].notna().any()]
    for name in others:
        frame[name] = select(long, name=name)["median"].to_numpy()
    found = select(long, name="found")
    frame["share_of_draws"] = found["mean"].fillna(found["mode"]).to_numpy()
    frame.loc[frame["share_of_draws"] <= 0.5, ["median", "lower", "upper", *others]] = np.nan
    frame.loc[frame["share_of_draws"] <= 0.975, "upper"] = np.nan
    frame.loc[found["mode"].to_numpy() == 0, "mode"] = np.nan
    columns = [
        text("label", "Benchmark", "label"),
        *(column._replace(group="F (per year)") for column in estimate_columns(result)),
        *(
            value(name, headings[name], group=f"Equilibrium at that F ({centre(result).lower()})")
            for name in others
        ),
    ]
    note = ("YPR is yield per recruit. " if "yield_per_recruit" in others else "") + units_note(
        result, others
    )
    if "msy_spawn_once" in set(frame["benchmark"]):
        note += (
            f" Selectivity is that of {result.config.stock.last_year}, except that “spawn at least once” "
            "takes mature fish only."
        )
    if lacking := list(frame.loc[frame["share_of_draws"] <= 0.975, "label"]):
        note += f" In some or all draws there is no {listing(lacking)} below F = 10."
    yield Table("benchmarks", "6.6", "Benchmarks.", frame, [Panel(columns)], note)


def units_note(result: Result, shown: Collection[str]) -> str:
    words = {
        "f": "F",
        "yield_per_recruit": "YPR",
        "ssb": result.worded("SSB"),
        "recruits": "recruits",
        "harvest": "yield",
    }
    return (
        "Units: "
        + "; ".join(f"{word}, {result.unit(name)}" for name, word in words.items() if name in shown)
        + "."
    )


def status_by_stock(result: Result) -> Iterator[Table]:
    rows = []
    for stock, own in result.tables.stock_estimates.groupby("stock", sort=False):
        by, status = own.set_index("name"), result.stock_status[stock]
        row = {"stock": stock, "status": status_words(status.overfished, status.overfishing, status.standing)}
        row |= {name: by.at[name, "median"] for name in ("ssb_current", "msst", "f_current", "mfmt")}
        row |= {name: with_interval(by.loc[name]) for name in ("msst_ratio", "f_ratio")}
        rows.append(row | status.model_dump(include={"p_overfished", "p_overfishing", "standing", "reason"}))
    if rows:
        columns = [
            text("stock", "Stock", "label"),
            value("ssb_current", result.worded("SSB")),
            text("msst_ratio", result.worded("SSB / MSST"), "number"),
            value("f_current", "F"),
            text("f_ratio", "F / MFMT", "number"),
            value("p_overfished", "Overfished", chance, "Probability"),
            value("p_overfishing", "Overfishing", chance, "Probability"),
            text("status", "Status", "nowrap"),
        ]
        note = (
            "Each stock has its own limits. “Both” is overfished with overfishing. "
            f"{units_note(result, ['f', 'ssb'])}"
        )
        yield Table("stocks", "6.6", "Status of each stock.", pd.DataFrame(rows), [Panel(columns)], note)
