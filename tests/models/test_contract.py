"""What every model must do. A new one joins through the files that `init` writes for it."""

import copy
from pathlib import Path

import example
import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import problem_of
from pytest import approx

import sedar
from sedar.advice.control_rule import ControlRule, advised_years
from sedar.advice.fishery import ManagedFishery
from sedar.advice.interim import after_interim
from sedar.ensemble.pooling import FittedRun, PoolCandidate, pool
from sedar.inference.mode import search_modes
from sedar.models import registry
from sedar.standards.status import Status
from sedar.status.assessed import point_estimates
from sedar.status.fit import AssessedDraws
from sedar.verdict import evidence
from sedar.verdict.judge import judge

pytestmark = [pytest.mark.usefixtures("empty"), pytest.mark.parametrize("model", registry.names())]
RATIOS = ("f_ratio", "msst_ratio")
SHIFT = 37  # years


class Stock:
    """The files of `init`, with the catch split between two fleets, to be changed and written again."""

    def __init__(self, model):
        files = sedar.init("own", model).files
        self.yaml = {
            path.parent.name: yaml.safe_load(path.read_text()) or {}
            for path in files
            if path.suffix == ".yaml"
        }
        self.paths = {path.parent.name: path for path in files if path.suffix == ".yaml"}
        self.tables = {path.stem: pd.read_csv(path, comment="#") for path in files if path.suffix == ".csv"}
        self.stock, self.data, self.settings = (
            self.yaml["stock"],
            self.yaml["data"],
            self.yaml["setup"].get("model", {}),
        )
        self.stock["projection"] = {"first_year": self.stock["last_year"] + 3}
        self.unsplit = copy.deepcopy((self.tables, self.data, self.settings))
        for name in {"catch", "effort"} & set(self.tables):
            table = self.tables[name]
            shares = {"line": np.linspace(0.3, 0.6, len(table)), "trap": np.linspace(0.7, 0.4, len(table))}
            self.tables[name] = pd.concat(
                table.assign(fleet=fleet, **{name: table[name] * share}) for fleet, share in shares.items()
            )
        if fleets := self.settings.get("fleets"):
            self.settings["fleets"] = dict.fromkeys(["line", "trap"], *fleets.values())
        for sample in self.data.get("compositions", {}).values():
            sample["of"] = "line"

    def problem(self, *overrides):
        for group, values in self.yaml.items():
            head = "# @package _global_\n" if group == "setup" else ""
            self.paths[group].write_text(head + yaml.safe_dump(values, sort_keys=False))
        for name, table in self.tables.items():
            table.to_csv(Path("data/own", f"{name}.csv"), index=False)
        return problem_of("stock=own", "inference=mode", "inference.starts=2", *overrides)

    def fit(self):
        """The problem, and its mode as a sample of one."""
        problem = self.problem()
        best = search_modes(problem).best
        assert best.converged
        estimates = point_estimates(
            problem, best.theta, with_fit=bool(problem.setup.inference.fault)
        ).estimates
        return problem, AssessedDraws(
            best.theta[None], {name: np.ravel(own) for name, own in estimates.items()}
        )

    def status(self):
        estimates = self.fit()[1].estimates
        return [estimates[name].item() for name in RATIOS]

    def answer(self, mode=None):
        """At this mode or its own: the status, then the OFL and ABC of two years after two interim years.

        Those are in tonnes or, with neither a scale nor a recorded catch, in multiples of the last harvest.
        """
        problem, mode = (self.problem(), mode) if mode else self.fit()
        fishery = ManagedFishery.of(problem)
        rule = ControlRule(fishery.stock.management, has_spread=False)
        years = advised_years(after_interim(problem, mode, chance=False)[0], rule, 2)[1]
        tonnes = 1 if fishery.has_scale else fishery.last_tonnes or 1
        limits = [tonnes * limit for year in years for limit in (year.limits.ofl, year.limits.abc)]
        return [*(mode.estimates[name].item() for name in RATIOS), *limits]

    def state_an_interim_catch(self):
        if "catch" in self.tables:
            self.stock["projection"]["interim_catch"] = {self.stock["last_year"] + 1: 150}

    def scale(self, column, factor):
        for table in self.tables.values():
            if column in table:
                table[column] = table[column] * factor

    def fitted(self):
        """The tables of indices and mean lengths."""
        return {name: table for name, table in self.tables.items() if {"value", "mean_length"} & set(table)}


def other_units_of_catch_effort_and_index(stock):
    for column, factor in (("catch", 1000 / 0.45359237), ("effort", 1e-3), ("value", 5000)):
        stock.scale(column, factor)
    stock.data["catch_unit"] = "lb"
    for year in (stated := stock.stock["projection"].get("interim_catch", {})):
        stated[year] *= 1000 / 0.45359237
    if "reserve" in stock.tables:  # A share of the unfished state has no unit.
        stock.tables["reserve"]["value"] /= 5000


def other_units_of_length_and_weight(stock):
    stock.scale("mean_length", 10)
    stock.scale("length", 10)
    if growth := stock.stock.get("growth"):
        growth |= {"linf": 10 * growth["linf"], "length_unit": "mm"}
        weight = stock.stock["weight"]
        weight |= {"coefficient": weight["coefficient"] / 10 ** weight["exponent"] / 1000, "unit": "kg"}
    if at_length := stock.stock.get("at_length"):
        at_length["first_capture"] *= 10


def another_order(stock):
    for values, key in ((stock.data, "series"), (stock.settings, "fleets")):
        if key in values:
            values[key] = dict(reversed(values[key].items()))
    stock.tables = {name: table[::-1].copy() for name, table in stock.tables.items()}


def other_years(stock):
    for table in stock.tables.values():
        table["year"] += SHIFT
    for key in ("first_year", "last_year"):
        stock.stock[key] += SHIFT
    projection = stock.stock["projection"]
    projection["first_year"] += SHIFT
    projection["interim_catch"] = {year + SHIFT: t for year, t in projection.get("interim_catch", {}).items()}


def by_area_and_quarter(stock):
    if "catch" in stock.tables:
        catch = stock.tables["catch"]
        stock.tables["catch"] = pd.concat(
            catch.assign(area=area, quarter=quarter, catch=catch["catch"] * share * quarter / 10)
            for area, share in (("north", 0.3), ("south", 0.7))
            for quarter in (1, 2, 3, 4)
        )


@pytest.mark.parametrize(
    "changes",
    [
        [other_units_of_catch_effort_and_index, by_area_and_quarter],
        pytest.param([other_units_of_length_and_weight, another_order, other_years], marks=pytest.mark.slow),
    ],
    ids=["catch", "all_else"],
)
def test_units_parts_order_and_years_change_no_status_or_catch_limit(model, changes):
    """The first changes need no new compilation."""
    stock = Stock(model)
    stock.state_an_interim_catch()
    expected = stock.answer()
    assert np.all(np.greater(expected, 0))
    for change in changes:
        change(stock)
    assert stock.answer() == approx(expected, rel=1e-3)


@pytest.mark.slow
def test_one_fleet_gives_the_catch_limits_of_two(model):
    """Where each fleet's catch is fitted, the errors of two are taken as independent. Two copies of one
    record would count twice, so each is given twice the variance. Priors on each fleet's F still differ.
    """
    stock = Stock(model)
    if "catch" not in stock.tables:
        pytest.skip("its example has no catch")
    tells_fleets_apart = any("line" in series for series in stock.problem().setup.model.series)
    two_fleets = copy.deepcopy((stock.tables, stock.data, stock.settings))
    found = []
    for fleets, (tables, data, settings) in ((1, stock.unsplit), (2, two_fleets)):
        stock.tables = tables
        stock.data |= data
        stock.settings |= settings
        if tells_fleets_apart:
            stock.tables["catch"]["cv"] = np.sqrt(np.expm1(fleets * 0.1**2))
            stock.yaml["priors"] |= {"catch_cv": 0} if "effort" in tables else {}
        found.append(stock.answer())
    assert found[1] == approx(found[0], rel=0.05 if tells_fleets_apart else 1e-3)


def by_name(problem, mode, other):
    """The mode, in the order of another problem's parameters."""
    return pd.Series(mode.thetas[0], problem.posterior.names)[list(other.posterior.names)].to_numpy()


def fish_in_a_tonne(problem, mode, is_pulse):
    """[fleet, year]: of the fitted stock's catch, by Baranov's equation or, in a pulse, the harvest rate."""
    fitted = problem.setup.model.describe(problem.posterior.named(mode.thetas[0]), problem.setup.data)
    rates = fitted.fleet_f or {"fishery": fitted.trajectory.f}
    curves = {name: next(own for key, own in fitted.selectivity.items() if name in key) for name in rates}
    fishing = {name: np.outer(-np.expm1(-f) if is_pulse else f, curves[name]) for name, f in rates.items()}
    z = np.asarray(fitted.at_age["mortality_at_age"]) + sum(fishing.values())
    exposed = np.asarray(fitted.numbers_at_age) * (1 if is_pulse else -np.expm1(-z) / z)
    found = {}
    for fleet in ("line", "trap"):
        caught = exposed * fishing.get(fleet, fishing.get("fishery"))
        tonnes = (
            caught @ fitted.at_age["weight_at_age"] / 1000 if fitted.fleet_f else fitted.trajectory.harvest
        )
        found[fleet] = caught.sum(axis=1) / np.asarray(tonnes)
    return pd.DataFrame(found, problem.config.stock.years).unstack()


@pytest.mark.slow
@pytest.mark.parametrize("counted", ["trap", "line|trap"])
def test_landings_in_numbers_give_the_same_catch_limits_or_none(model, counted):
    """At the first fit's mean weights they are the same landings, so its stock must fit them as well.

    A new fit estimates the weights afresh, and may move: but by under one standard deviation.
    """
    stock = Stock(model)
    if "catch" not in stock.tables:
        pytest.skip("its example has no catch")
    catch, setup = stock.tables["catch"], stock.problem().setup
    fish = 1000 * catch["catch"]
    if weighs_fish := "landed_numbers" in setup.reads:
        weighed, mode = stock.fit()
        expected, per_tonne = stock.answer(mode), fish_in_a_tonne(weighed, mode, is_pulse=model == "sra")
        fish = catch["catch"] * per_tonne[list(zip(catch["fleet"], catch["year"], strict=True))].to_numpy()
    is_counted = catch["fleet"].str.fullmatch(counted)
    stock.tables["fish"] = catch.assign(catch=fish)[is_counted]
    stock.tables["catch"] = catch.assign(catch=catch["catch"] * 1000 / 0.45359237)[~is_counted]
    stock.data |= {"landed_numbers": "own/fish.csv", "catch_unit": "lb"}
    if is_counted.all():
        stock.data |= {"catch": None, "catch_unit": None}
    if weighs_fish:
        problem, again = stock.fit()
        thetas = [by_name(weighed, mode, problem), again.thetas[0]]
        first, second = (point_estimates(problem, theta).estimates for theta in thetas)
        assert first["objective"] - second["objective"] < 0.5
        same_stock = AssessedDraws(thetas[0][None], {name: np.ravel(own) for name, own in first.items()})
        assert stock.answer(same_stock) == approx(expected, rel=0.01)
    elif setup.has_scale:
        with pytest.raises(sedar.SedarError, match=r"data\.(landed_numbers|catch)"):
            stock.problem()
    else:
        assert ManagedFishery.of(stock.problem()).last_tonnes is None


@pytest.mark.slow
def test_the_order_of_a_sweep_changes_no_pooled_advice(model):
    stock, runs = Stock(model), []
    status = Status(overfished=False, overfishing=False, p_overfished=0.1, p_overfishing=0.1)
    for weight in (1, 2):
        problem, mode = stock.fit()
        fitted = FittedRun(problem.config, status, problem.setup.has_scale, lambda own=(problem, mode): own)
        runs.append(PoolCandidate(str(weight), str(weight), weight, fitted))
        other_units_of_catch_effort_and_index(stock)
        stock.scale("catch", 1.5)
    forward, backward = pool(runs), pool(runs[::-1])
    assert forward.advice.abc > 0
    assert (forward.advice, forward.decisions) == (backward.advice, backward.decisions)


def test_a_point_with_a_huge_cv_changes_nothing(model):
    stock, found = Stock(model), []
    tables = stock.fitted()
    for table in tables.values():
        if "n" in table:  # A mean length's error is then stated, as an index's is.
            table["cv"] = 0.1 / table.pop("n") ** 0.5
    for wild in (False, True):
        for name, table in tables.items():
            row, column = (
                table.index[table["year"] == 2017][0],
                "value" if "value" in table else "mean_length",
            )
            changed = table.copy()
            changed.loc[row, [column, "cv"]] = (
                table.loc[row, column] * (10 if column == "value" else 0.9),
                1000,
            )
            stock.tables[name] = changed if wild else table.drop(index=row)
        found.append(stock.status())
    assert found[1] == approx(found[0], rel=0.01)


@pytest.mark.parametrize(
    ("year", "fleets"),
    [(1991, "line|trap"), (2005, "line|trap"), (2020, "line|trap"), (2005, "line"), (2020, "line")],
)
def test_a_missing_year_of_catch_is_never_a_zero(model, year, fleets):
    stock = Stock(model)
    if "catch" not in stock.problem().setup.reads:
        pytest.skip("this model takes no catch")
    catch = stock.tables["catch"]
    stock.tables["catch"] = catch[(catch["year"] != year) | ~catch["fleet"].str.fullmatch(fleets)]
    with pytest.raises(sedar.SedarError, match=str(year)):
        stock.problem()


def test_data_with_no_information_give_no_verdict(model):
    stock = Stock(model)
    for name, table in stock.fitted().items():
        stock.tables[name] = table.drop(columns="n", errors="ignore").assign(cv=1e4)
        if "value" in table:
            stock.tables[name]["value"] = 1.0
    stock.scale("count", 1e-6)
    for name in stock.data.get("compositions", {}):  # Or so few fish would be asked about, as proportions.
        stock.data["columns"] = {f"compositions_{name}": {"count": "count"}}
    if "effort" in stock.tables:  # Catch over effort is then an index too.
        stock.tables["catch"]["cv"] = 1e4
    problem = stock.problem()
    status = judge(evidence.of_refit(problem, search_modes(problem).best, None))
    assert (status.standing, status.overfished, status.p_overfishing) == ("not_determined", None, None)
    assert "hardly bear on the status" in status.reason


@pytest.mark.slow
def test_the_example_of_init_recovers_the_truth_that_it_was_simulated_from(model):
    sedar.init("own", model)
    result = sedar.assess("own")
    truth = example.true_status(result.config.stock.management)
    assert result.status.standing != "not_determined"
    sides = truth["msst_ratio"] < 1, truth["f_ratio"] > 1
    assert (result.status.overfished, result.status.overfishing) == sides
    for name in RATIOS:
        assert result.estimates.at[name, "lower"] < truth[name] < result.estimates.at[name, "upper"], name
