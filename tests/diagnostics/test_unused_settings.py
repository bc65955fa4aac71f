"""No setting or file is passed over without a word, and none that counts is named."""

from pathlib import Path

import pytest
from helpers import config_of, problem_of

import sedar
from sedar.config import resources
from sedar.config.load import amended
from sedar.config.notes import config_notes
from sedar.diagnostics.unused_settings import with_setting_notes
from sedar.inference.fingerprint import differs_in_vain
from sedar.inference.problem import Problem
from sedar.models import registry

pytestmark = pytest.mark.usefixtures("empty")
UNUSED = "Set on the command line, but not used by this run: "


def write(name, text):
    (file := Path("conf", name)).parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


def notes_of(*overrides):
    problem = problem_of("stock=s", *overrides)
    return [note for note in with_setting_notes(problem).notes if note not in problem.notes]


@pytest.mark.parametrize("model", registry.names())
def test_init_writes_each_key_once_and_every_one_counts(model):
    sedar.init("s", model)
    keys = [each.key for each in config_of("stock=s").origins.written if each.source.own]
    assert len(keys) == len(set(keys))
    assert notes_of() == []


def test_a_model_that_init_adds_leaves_the_stocks_own_values_in_force():
    sedar.init("s", "synthesis")
    stock = Path("conf/stock/s.yaml")
    stock.write_text(stock.read_text().replace("first_capture: 35", "first_capture: 30"))
    sedar.init("s", "meanlength")
    config = config_of("stock=s", "model=meanlength")
    assert (config.stock.at_length.first_capture, list(config.data.lengths)) == (30, ["landings"])
    assert config_notes(config) == []
    sedar.init("s", "production")
    assert config_of("stock=s", "model=production").stock.management.msy_proxy == "msy"


@pytest.mark.parametrize(
    ("model", "unused", "used"),
    [
        (
            "catchfree",
            "stock.maturity.age=6 stock.natural_mortality.exponent=-0.3 data.series.adults.cv=0.2 "
            "model.ban_reference_years=3 stock.at_length.first_capture=30 inference.chains=2",
            "inference=mode stock.growth.k=0.3 model.modern_year=1995 data.decimal=point stock.M=0.25",
        ),
        (
            "ssra",
            "model.catch_cv=0.2 model.f_walk=false model.compensation_prior.median=5",
            "model.catch=exact priors.steepness=0.8",
        ),
        ("meanlength", "stock.spawning_time=0.3 model.change_points=2", "model.size_limits=[40]"),
        (
            "production",
            "data.series.biomass.timing=0.2 stock.projection.recruitment_cv=0.3",
            "model.form=fox",
        ),
        (
            "catchatage",
            "model.discard_cv=0.1 stock.management.ofl_sigma=0.4",
            "model.catch_cv=0.1 stock.management={p_star:null,ofl_sigma_floor:null}",
        ),
    ],
)
def test_keys_without_effect_are_named_and_no_others(model, unused, used):
    sedar.init("s", model)
    (note,) = notes_of(*unused.split(), *used.split())
    assert set(note.removeprefix(UNUSED).removesuffix(".").split(", ")) == {
        override.partition("=")[0] for override in unused.split()
    }


def test_a_key_in_a_file_is_named_with_its_file():
    sedar.init("s", "ssra")
    with Path("conf/stock/s.yaml").open("a") as file:
        file.write("natural_mortality: {values: [1, 1, 1, 1, 1, 1, 1, 1, 1, 2]}")
    assert notes_of() == [
        "Set in conf/stock/s.yaml, but not used by this run: stock.natural_mortality.values."
    ]


def test_a_prior_on_a_parameter_that_does_not_lead_is_named():
    sedar.init("s", "production")
    problem = problem_of(
        "model.state_space=false",
        "stock=s",
        "model.leading=msy",
        "~priors.process_rho",
        "priors.r={distribution:lognormal,centre:0.2,cv:0.3}",
    )
    assert "This set-up has no use for the priors on r." in problem.notes


def test_a_prior_with_its_own_value_says_what_the_stated_value_still_sets():
    sedar.init("s")
    m, linf = notes_of("priors.m=0.15", "stock.M=0.3", "stock.management.msst=one_minus_m", "priors.linf=70")
    assert "does not set it. stock.M still sets the priors on phi1, q_adults, q_young and MSST." in m
    assert linf.startswith("priors.linf has a value of its own, so stock.growth.linf does not set it.")


def test_a_sensitivity_run_that_can_change_nothing_is_known():
    sedar.init("s", "ssra")
    base = problem_of("stock=s")
    overrides = ["stock.maturity.age=6", "stock.M=0.2", "stock.management.msst=0.5", "model.catch=observed"]
    changed = [
        Problem.of(amended(base.config, [each], registry.schema_of), base.dataset) for each in overrides
    ]
    assert [differs_in_vain(each, base) for each in changed] == [True, False, False, False]


def test_the_set_up_wins_a_clash_and_both_files_are_named():
    sedar.init("s", "meanlength")
    write("setup/s_meanlength.yaml", "stock: {at_length: {first_capture: 30}, last_year: 2020}")
    config = config_of("stock=s")
    assert config.stock.at_length.first_capture == 30
    assert config_notes(config) == [
        "conf/setup/s_meanlength.yaml overrides conf/stock/s.yaml: stock.at_length.first_capture is 30, "
        "not 35. Keep each key in one file."
    ]
    assert config_notes(config_of("stock=s", "stock.at_length.first_capture=40")) == []


def test_other_kinds_of_clash():
    sedar.init("s")
    write("priors/s_catchfree.yaml", "m: {distribution: lognormal, cv: 0.2}")
    write("setup/s_catchfree.yaml", "priors: {m: fixed}\ninference: {method: nuts, starts: 3}")
    switch, files, twice = config_notes(config_of("stock=s", "inference=mode", "seed=2", "seed=3"))
    assert "sets inference.method to nuts, in spite of inference=mode" in switch
    assert "overrides conf/priors/s_catchfree.yaml: priors.m is fixed, not priors.m.distribution" in files
    assert "seed is 3, not 2" in twice


@pytest.mark.parametrize(("m", "factor"), [(0.3, "rescaled by 1.5,"), (0.2, None)])
def test_a_rescaled_table_of_mortality_is_named(m, factor):
    sedar.init("s")
    table = "stock.natural_mortality={form:table,values:[0.65,0.15,0.15,0.15,0.15,0.15,0.15,0.15,0.15,0.15]}"
    notes = config_notes(config_of("stock=s", table, f"stock.M={m}"))
    assert [factor in note and "set stock.M to 0.2." in note for note in notes] == ([True] if factor else [])


@pytest.mark.parametrize("name", ["s_production.yml", "s.yaml", "s-production.yaml", "Production S.yml"])
@pytest.mark.parametrize(
    ("group", "text"), [("priors", "initial_depletion: 0.4"), ("setup", "priors: {initial_depletion: 0.4}")]
)
def test_a_file_that_can_only_be_meant_for_this_run_is_read(name, group, text):
    for file in sedar.init("s", "production").files:
        if file.parent.name in ("priors", "setup"):
            file.unlink()
        elif file.suffix == ".yaml":
            file.rename(file.with_suffix(".yml"))
    write(f"{group}/{name}", text)
    config = config_of("stock=s")
    assert config.priors["initial_depletion"].centre == 0.4
    assert (name in "".join(config_notes(config))) == (name != "s_production.yml")
    assert not config_of("stock=s", f"{group}=null").priors


def test_files_named_for_the_stock_that_are_not_read_are_named():
    sedar.init("s")
    sedar.init("s", "ssra")
    sedar.init("s_north")
    unread = ["prior/s_catchfree.yaml", "priors/s_catchfree.yml", "setup/s_catchfree.yaml.txt", "stock/s.md"]
    for name in [*unread, "stock/s.yaml.bak"]:
        write(name, "m: 0.1")
    (note,) = config_notes(config_of("stock=s"))
    assert note.startswith(f"Not read, though named for this stock: conf/{', conf/'.join(unread)}. ")


def test_a_stock_that_extends_another_is_told_what_it_does_not_get():
    write("stock/mine.yaml", "defaults: [goliath, _self_]\nM: 0.15")
    (note,) = config_notes(config_of("stock=mine", "data=goliath", "priors=goliath_catchfree"))
    assert "does not get sedar's conf/setup/goliath_catchfree.yaml" in note
    assert note.endswith("add setup=goliath_catchfree.")


def test_the_packaged_stocks_are_listed_and_have_no_such_notes():
    assert resources.examples() == resources.choices("stock")
    assert config_notes(config_of("stock=goliath", "model=ssra")) == []
