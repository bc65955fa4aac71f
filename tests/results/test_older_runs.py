"""What older runs kept only in words, and the removals that the outputs read."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from stored_runs import released_run

import sedar
from sedar.report.figures.data import harvest_against_catch
from sedar.results.stockplotr import long_table
from sedar.standards.failures import ModeFailure

pytestmark = pytest.mark.usefixtures("empty")


def with_removals(result, *rows):
    table = pd.DataFrame(rows, columns=["fleet", "year", "fate", "amount", "unit"]).assign(cv=0.1, note="")
    return replace(result, tables=replace(result.tables, removals=table))


def landings(result):
    rows = long_table(result).query("label == 'landings_observed'")
    return rows[["fleet", "year", "estimate", "unit"]].to_numpy().tolist()


def test_a_failure_stored_in_words_is_typed_on_loading():
    file = released_run() / "result.json"
    stored = json.loads(file.read_text())
    stored["run"]["effort"]["mode_failures"] = ["the Hessian is not positive definite, so the data and ..."]
    file.write_text(json.dumps(stored))
    assert sedar.load(file.parent).run.effort.mode_failure_kinds == [ModeFailure.INDEFINITE_HESSIAN]


def test_results_csv_has_landings_in_weight_and_in_numbers_but_no_discards():
    result = with_removals(
        sedar.load(released_run()),
        ("trawl", 2019, "landings", 8.0, "t"),
        ("trawl", 2019, "dead discards", 2.0, "t"),
        ("trawl", 2020, "dead discards", 3.0, "t"),
        ("anglers", 2020, "landings", 500.0, "fish"),
        ("anglers", 2020, "discards", 70.0, "fish"),
    )
    assert landings(result) == [
        ["trawl", 2019, 8, "t"],
        ["trawl", 2020, 0, "t"],
        ["anglers", 2020, 500, "fish"],
    ]


def test_the_second_releases_dead_releases_are_not_landings():
    result = sedar.load(released_run())
    catch = result.tables.catch[:1].assign(catch=10.0, dead_releases=3.0)
    ((_, _, estimate, _),) = landings(replace(result, tables=replace(result.tables, catch=catch)))
    assert estimate == 7


def test_the_harvest_figure_shows_counted_landings_but_never_a_part_of_the_catch():
    result = sedar.load(released_run("catchfree"))
    last = result.config.stock.last_year
    counted = [("anglers", last - 1, "landings", 100.0, "fish"), ("anglers", last, "landings", 300.0, "fish")]
    (plot,) = harvest_against_catch(with_removals(result, *counted))
    assert plot.figure.axes[0].lines[-1].get_ydata().tolist() == [0.5, 1.5]
    assert "in numbers" in plot.caption
    assert not list(
        harvest_against_catch(with_removals(result, *counted, ("trawl", last, "landings", 8.0, "t")))
    )
