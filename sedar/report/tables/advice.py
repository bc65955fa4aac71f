"""Tables of status and benchmarks."""

from collections.abc import Collection, Iterator
from functools import partial

import numpy as np
import pandas as pd

from sedar.report.sexes import of_spawners
from sedar.report.tables.table import Panel, Table, centre, estimate_columns, text, value, verdict_chances
from sedar.results.result import Result, select
from sedar.standards.formatting import chance, listing, number, status_words, with_interval, with_unit

_SUMMARY = ["mode", "median", "lower", "upper"]
_HEADINGS = {
    "yield_per_recruit": "YPR",
    "spr": "SPR",
    "ssb": "SSB",
    "recruits": "Recruits",
    "harvest": "Yield",
}


def estimates_table(result: Result, names: list[str], columns: list[str] = _SUMMARY) -> pd.DataFrame:
    """Those of `names` that the model has, labelled with their units."""
    present = [name for name in names if name in result.estimates.index]
    frame = result.estimates.loc[present, columns].reset_index()
    frame.insert(1, "label", list(map(result.label_with_unit, present)))
    return frame


def current_years(result: Result, of_f: bool = False, one: str = "", several: str = "") -> str:
    """The years that make the current SSB or F, after the words for `one` year or for `several`."""
    stock = result.config.stock
    count = stock.management.years_of_f if of_f else stock.management.current_years
    first = stock.last_year - count + 1
    return f"{one}{stock.last_year}" if count == 1 else f"{several}{first}–{stock.last_year}"


def proxy_label(result: Result) -> str:
    return select(result.tables.benchmarks, benchmark=result.run.proxy)["label"].iloc[0]


def key_numbers(result: Result) -> Iterator[Table]:
    frame = estimates_table(result, ["ssb_current", "msst", "f_current", "mfmt", "msy"])
    plain = [
        result.worded(f"Spawning biomass (SSB){of_spawners(result)}, {current_years(result)}"),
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
    stock = result.config.stock
    rule = ""
    if stock.management.msst == "one_minus_m":
        rule = f"The larger of 1 − M and 0.5, with the stated M of {number(stock.M)}: "
    when = partial(current_years, result, one="in ", several="as the geometric mean of ")
    outcome = {True: "yes", False: "no", None: "not determined"}

    def answer(key: str) -> str:
        probability = getattr(result.status, f"p_{key}")
        word = outcome[getattr(result.status, key)]
        word += ", provisionally" if result.status.standing == "provisional" else ""
        return word + ("" if probability is None else f" (probability {chance(probability)})")

    definitions = {
        "mfmt": f"Maximum fishing mortality threshold: {proxy_label(result)}",
        "f_current": f"{result.facts.f_is} {when(of_f=True)}",
        "f_ratio": f"Overfishing if above 1: {answer('overfishing')}",
        "ssb_ref": "Equilibrium spawning biomass when F is MFMT",
        "msst": f"Minimum stock size threshold. {rule}{number(stock.msst_fraction)} of the reference SSB",
        "ssb_current": f"Spawning biomass{of_spawners(result)} {when()}",
        "msst_ratio": f"Overfished if below 1: {answer('overfished')}",
        "ssb_ratio": "Rebuilt if 1 or more",
    }
    if (odds := result.run.odds) and odds.widened:
        definitions["own_f_ratio"] = f"Overfishing then has a probability of {chance(odds.own_p_overfishing)}"
        definitions["own_msst_ratio"] = (
            f"Being overfished then has a probability of {chance(odds.own_p_overfished)}"
        )
    if "male_share" in result.estimates.index:
        definitions["male_share"] = (
            f"Mature fish, by number, at the start of {stock.last_year}. No rule applies to it"
        )
        definitions["unfished_male_share"] = "The same, in equilibrium with no fishing"
    frame = estimates_table(result, list(definitions))
    frame.insert(2, "definition", list(map(result.worded, definitions.values())))
    columns = [
        text("label", "Criterion", "label"),
        text("definition", "Definition"),
        *estimate_columns(result),
    ]
    note = "Ratios are taken within each draw, so a median ratio need not be the ratio of the medians."
    yield Table(
        "status", "6.6", "Status determination.", frame, [Panel(columns)], note if result.sampled else ""
    )


def benchmarks(result: Result) -> Iterator[Table]:
    long = result.tables.benchmarks
    rates = select(long, name="f")
    frame = rates[["benchmark", "label", *_SUMMARY]].reset_index(drop=True)
    headings = {name: result.worded(heading) for name, heading in _HEADINGS.items()}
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
    words = {"f": "F", "yield_per_recruit": "YPR", "ssb": "SSB", "recruits": "recruits", "harvest": "yield"}
    units = [f"{result.worded(word)}, {result.unit(name)}" for name, word in words.items() if name in shown]
    return f"Units: {'; '.join(units)}."


def status_by_stock(result: Result) -> Iterator[Table]:
    rows = []
    for stock, estimates in result.tables.stock_estimates.groupby("stock", sort=False):
        by = estimates.set_index("name")
        status = result.stock_status[stock]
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
            *verdict_chances(),
            text("status", "Status", "nowrap"),
        ]
        note = (
            "Each stock has its own limits. “Both” is overfished with overfishing. "
            f"{units_note(result, ['f', 'ssb'])}"
        )
        yield Table("stocks", "6.6", "Status of each stock.", pd.DataFrame(rows), [Panel(columns)], note)
