"""Sentences and cells that are true of only some stocks, on stored runs whose settings are changed."""

import shutil
from dataclasses import replace
from functools import cache

import pytest
from helpers import TESTS

import sedar
from sedar.report.context import context
from sedar.report.figures.data import indices
from sedar.report.markup import environment
from sedar.report.tables import build_tables, pool, projections, setup
from sedar.results.pool import Pool
from sedar.results.result import config_as_recorded
from sedar.standards.advice import SectorLimits

FIGURE = {"kind": "Figure", "number": "1", "caption": "", "alt": "", "source": "", "continued": []}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    @cache
    def load(model):
        folder = tmp_path_factory.mktemp(model)
        shutil.unpack_archive(TESTS / "stored/first_release" / model / "run.tar.xz", folder, filter="data")
        return sedar.load(folder / "run")

    return load


def changed(result, settings):
    """`settings` has values by their dotted keys."""
    config = result.config.model_dump(mode="json")
    for key, value in settings.items():
        *path, last = key.split(".")
        node = config
        for part in path:
            node = node[part]
        node[last] = value
    return replace(result, config=config_as_recorded(config))


def with_run(result, **changes):
    return replace(result, run=result.run.model_copy(update=changes))


def words(result, template, **others):
    values = context(result, build_tables(result), {}) | {"figures": {"status": FIGURE, "recovery": FIGURE}}
    imports = (
        '{% import "macros.html" as show %}'
        '{% import "models/" ~ model.name ~ ".html" as methods with context %}'
    )
    return " ".join(environment().from_string(imports + template).render(values | others).split())


def section(result, name, **others):
    return words(result, f'{{% include "sections/{name}.html" %}}', **others)


def selectivity_cell(result, name):
    (table,) = setup.series(result)
    return table.frame["selectivity"][list(result.config.data.series).index(name)]


@pytest.mark.parametrize(
    ("by_age", "index", "expected"),
    [
        ({"form": "knife_edge", "age": 2}, {}, "knife edge"),
        (None, {"length_selectivity": {"form": "double_normal"}}, "double normal by length"),
        (
            {"form": "knife_edge", "age": 2},
            {"length_selectivity": {"form": "logistic"}},
            "knife edge; logistic by length",
        ),
        (None, {"selectivity_as": "nets"}, "as nets"),
        (None, {"length_selectivity_as": "nets"}, "as nets by length"),
        ({"form": "knife_edge", "age": 2}, {"fleet": "nets"}, "as nets"),
        (None, {"spawners": True}, "as the SSB"),
    ],
)
def test_the_table_of_series_names_every_kind_of_selectivity(stored, by_age, index, expected):
    name = stored("catchatage").indices[0]
    settings = {f"data.series.{name}.selectivity": by_age, "model.indices": {name: index}}
    assert selectivity_cell(changed(stored("catchatage"), settings), name) == expected


def test_the_table_of_series_names_a_selectivity_that_is_estimated(stored):
    name = stored("catchfree").indices[0]
    settings = {f"data.series.{name}.selectivity": None, "model.unknown_selectivity": "estimated"}
    assert selectivity_cell(changed(stored("catchfree"), settings), name) == "logistic, estimated"


@pytest.mark.parametrize(
    ("sexes", "whose"),
    [
        (None, "fish of both sexes"),
        ({"spawners": "both"}, "fish of both sexes"),
        ({"spawners": "females"}, "females"),
        ({"spawners": 0.5}, "females and 50% of males"),
    ],
)
def test_the_spr_of_mean_lengths_is_of_the_fish_that_the_stock_counts(stored, sexes, whose):
    result = changed(stored("meanlength"), {"stock.sexes": sexes})
    assert f"the weight of mature {whose} over" in words(result, "{{ methods.description() }}")


@pytest.mark.parametrize(
    ("overfished", "rebuilding", "target"),
    [(False, False, "MSY level"), (True, False, "rebuilding target"), (False, True, "rebuilding target")],
)
def test_only_a_stock_that_must_rebuild_has_a_rebuilding_target(stored, overfished, rebuilding, target):
    result = stored("production")
    status = result.status.model_copy(update={"overfished": overfished})
    advice = result.run.advice.model_copy(update={"rebuilding": rebuilding})
    assert f"at or above its {target} is" in section(
        with_run(result, status=status, advice=advice), "summary"
    )


@pytest.mark.parametrize(
    ("start", "expected"), [("fished", "fished for five generations by"), ("unfished", "unfished in")]
)
def test_the_discussion_names_the_start_that_was_assumed(stored, start, expected):
    result = changed(stored("catchfree"), {"model.start": start})
    assert f"the stock having been {expected}" in words(result, "{{ methods.discussion() }}")


def test_corrected_recruitment_deviates_from_its_mean(stored):
    result = changed(stored("catchatage"), {"model.bias_correction": True})
    assert "Recruitment deviates from its mean" in words(result, "{{ methods.configuration() }}")


def test_the_approach_says_what_the_verdicts_of_a_mode_follow(stored):
    result = with_run(stored("production"), real_draws=True)
    assert "its verdicts follow draws" in section(result, "approach", sampled=False)
    assert "its verdicts follow the mode" in section(result, "approach", sampled=False, has_spread=False)
    assert "rests on doubtful inputs" in section(result, "approach")


def test_a_model_with_no_ages_has_no_most_selected_age(stored):
    assert "selected age" not in section(stored("production"), "abbreviations")


def test_a_projection_with_no_draws_has_no_medians(stored):
    result = stored("production")
    tables = replace(result.tables, estimates=result.tables.estimates.assign(sd=float("nan")))
    assert next(projections.projections(result)).caption.endswith("Values are medians.")
    assert next(projections.projections(replace(result, tables=tables))).caption.endswith("at the mode.")


def test_an_index_that_is_not_over_its_mean_is_said_to_be(stored):
    result = stored("catchfree")
    relative = changed(result, {f"data.series.{result.indices[0]}.relative_to_unfished": True})
    assert "as it stands" in next(indices(relative)).caption
    assert "as it stands" not in next(indices(result)).caption


def test_a_pool_shows_every_table_that_it_numbers(stored):
    result = stored("production")
    advice = result.run.advice.model_copy(deep=True)
    advice.by_year[0].sectors = {"anglers": SectorLimits(share=1, ofl=10)}
    risks = dict.fromkeys(("p_overfishing", "p_overfished", "p_rebuilt"), 0.1)
    decision = {"of": "f", "amount": 0.1, "label": "", "year": advice.year} | risks
    estimates = result.estimates[["median", "lower", "upper"]].to_dict("index")
    pooled = Pool(runs=[], status=result.status, estimates=estimates, advice=advice, decisions=[decision])
    shown = section(with_run(result, pool=pooled), "pool")
    captions = [table.caption for table in pool.tables(pooled, result.config, "")]
    assert "Pooled catch limits by sector." in captions
    assert shown.count('<div class="table') == len(captions) == 4
