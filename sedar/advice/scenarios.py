"""The ways of fishing that a run projects, from the first year of advice."""

from collections.abc import Sequence
from typing import NamedTuple

from sedar.advice.fishery import Fishery
from sedar.advice.forecast import Fishing
from sedar.config.amount import Amount, Unit
from sedar.config.stock import Stock


class Scenario(NamedTuple):
    name: str
    label: str
    plan: Sequence[Fishing]  # for each year


class Option(NamedTuple):
    """A row of the decision table."""

    fishing: Fishing  # in every year
    label: str = ""


def years_projected(stock: Stock) -> int:
    """From the first year of advice. A later start takes the projections to the end of the advice."""
    advised, last = stock.projection.years_of_advice(stock.last_year), stock.projection_years[-1]
    return (max(last, advised[-1]) if advised[0] > stock.last_year + 1 else last) - advised[0] + 1


def stated_scenarios(fishery: Fishery) -> list[Scenario]:
    """Those that do not depend on the advice."""
    stock, unit = fishery.stock, fishery.unit
    projection, years = stock.projection, years_projected(stock)
    constant = [
        ("no_fishing", "No fishing", Fishing("f", 0.0)),
        ("f_current", "Current F", Fishing("f_current", 1.0)),
        ("mfmt", "F at MFMT", Fishing("mfmt", 1.0)),
        ("mfmt_75", "F at 75% of MFMT", Fishing("mfmt", 0.75)),
    ]
    if projection.f is not None:
        constant.append(("stated_f", f"F = {projection.f:g}", Fishing("f", projection.f)))
    if (tonnes := projection.catch_tonnes) is not None:
        catch = Amount(tonnes, Unit.TONNES).to(unit)
        constant.append(("stated_catch", f"Catch of {_in_full(catch)} {unit}", Fishing("catch", tonnes)))
    scenarios = [Scenario(name, label, [fishing] * years) for name, label, fishing in constant]
    if (stated := projection.catch) is not None:
        catches = list(stated.values()) if isinstance(stated, dict) else [stated]
        label = f"Stated catch of {_in_full(catches[0])} {unit}" if len(catches) == 1 else "Stated catches"
        plan = [_taking(fishery, catch, "stock.projection.catch") for catch in catches]
        scenarios.append(Scenario("stated_catches", label, plan + [plan[-1]] * (years - len(plan))))
    return scenarios


def _taking(fishery: Fishery, catch: float, key: str) -> Fishing:
    return Fishing("catch", fishery.in_advice_unit(fishery.stated(catch), key))


def _in_full(catch: float) -> str:
    return f"{catch:,.6g}" if catch < 1e5 else f"{catch:,.0f}"


def stated_options(fishery: Fishery) -> list[Option]:
    projection, key = fishery.stock.projection, "stock.projection.decision_catches"
    catches = [_taking(fishery, catch, key) for catch in sorted(set(projection.decision_catches))]
    return [*map(Option, catches), *(Option(Fishing("f", f)) for f in sorted(set(projection.decision_f)))]


def usual_options(
    ofl: float | None, constant_abc: float | None, mfmt: float, per_unit: float
) -> list[Option]:
    """Catches around the first OFL or, without one, F around MFMT. `per_unit` is the catch file's unit.

    >>> [(option.fishing.amount, option.label) for option in usual_options(101, 88.8, 0.2, 1)][3:6]
    [(76.0, ''), (88.8, 'constant ABC'), (100.0, '')]
    """

    def round_numbers(centre: float) -> set[float]:
        return {float(f"{share * centre:.2g}") for share in (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5)}

    if not ofl:
        return [Option(Fishing("f", f)) for f in sorted(round_numbers(mfmt))]
    labels = {catch * per_unit: "" for catch in round_numbers(ofl / per_unit)}
    if constant_abc is not None:
        labels[constant_abc] = "constant ABC"
    return [Option(Fishing("catch", catch), label) for catch, label in sorted(labels.items())]
