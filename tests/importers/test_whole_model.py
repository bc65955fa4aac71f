"""Converting a whole Stock Synthesis model, against a separate simulator and the program's own results."""

import random
import re
from contextlib import suppress
from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest
import synthesis_model as invented
from helpers import config_of, problem_of, values_of
from pytest import approx

import sedar
from sedar.diagnostics.unused_settings import with_setting_notes
from sedar.importers import read_foreign
from sedar.models.catchatage.samples import expected_shares
from sedar.status.fit import fit_mode
from sedar.text import identifier

pytestmark = pytest.mark.usefixtures("empty")


def converted(*changes, **options):
    invented.write(*changes, **options)
    return sedar.convert("model", "old")


def with_rates(problem, rates, **values):
    """With each fleet's F in each of its years."""
    for name, own in rates.items():
        key = identifier(name)
        values |= {f"f_{key}": 1, f"effort_{key}_rho": 0, f"effort_{key}_innovations": np.log(own)}
    return values_of(problem, **values)


@pytest.mark.parametrize(("months", "error"), [((1,), 1e-5), ((1, 4, 7), 0.02)])
def test_at_the_true_values_it_expects_what_the_simulator_made(months, error):
    """Fish that settle in different months meet their mean selectivity, and so match only roughly."""
    made, truth = converted(months=months), invented.simulate(months)
    assert not made.needed
    problem = problem_of("stock=old")
    model, data = problem.setup.model, problem.setup.data
    values = with_rates(problem, {"Traps": invented.F}, recruitment_innovations=invented.DEVIATIONS / 0.4)

    def look(values):
        observer, description = model.observer(values, data.drivers), model.describe(values, data)
        shares = [expected_shares(observer, sample)[:, 0] for sample in model.compositions]
        return description.trajectory.ssb, description.estimates["b0"], model.predict(values, data), shares

    ssb, unfished, prediction, (landed, seen, filmed, ages) = jax.device_get(jax.jit(look)(values))
    expected = dict(zip(model.series, prediction.expected, strict=True))
    assert [unfished, *ssb] == approx([truth["unfished"], *truth["ssb"]], rel=error)
    assert expected["(equilibrium catch: Traps)"][0] == approx(truth["earlier"], rel=error)
    assert expected["(landings: Traps)"] == approx(truth["catch"], rel=error)
    assert expected["(discards: Traps)"] == approx(1000 * truth["discards"], rel=error)
    assert expected["Divers"] == approx(truth["index"], rel=error)
    assert landed[:-1] == approx(truth["landed_lengths"][:-1], abs=error / 2)
    assert landed[-1] == approx(truth["landed_lengths"][-2:].mean(axis=0), abs=error / 2)
    assert np.array([seen, filmed]) == approx(np.array([truth["seen_lengths"]] * 2), abs=error / 2)
    assert ages == approx(truth["ages"], abs=error / 2)
    assert abs(prediction.residual).max() < 30 * error


def test_priors_weights_and_benchmarks_are_carried_over():
    made = converted(
        ("model.ctl", "-20 99 0.3 0 0 0 -1 0 0 0 0 0 0 0 # M", "0.1 0.9 0.3 -1.2 0.31 3 4 0 0 0 0 0 0 0"),
        ("model.ctl", "-20 99 0.8 0 0 0 -1", "0.2 1 0.8 0.7 0.1 2 11"),  # after the last phase
        ("model.ctl", "-9999 0 0 # variance", "1 2 0.1\n4 1 0.25\n-9999 0 0 #"),
        ("model.ctl", "1 1\n-9999 0 0 0 0 # lambdas", "3 1\n1 2 1 9 1\n1 2 3 4 1\n5 1 1 0 1\n-9999 0 0 0 0"),
        ("forecast.ss", "1 # forecast", "3"),
    )
    config = config_of("stock=old")
    m, r0 = config.priors["m"], config.priors["r0"]
    assert (m.distribution, m.centre, m.log_sd, m.upper) == ("lognormal", approx(np.exp(-1.2)), 0.31, 0.9)
    assert (r0.distribution, r0.lower, r0.centre) == ("log_uniform", approx(1000 * np.exp(3)), approx(4e5))
    assert (config.priors["steepness"].distribution, config.priors["steepness"].centre) == ("fixed", 0.8)
    assert pd.read_csv("data/old/indices.csv")["cv"][0] == approx(np.expm1(((0.1 + 0.1) / 2) ** 2) ** 0.5)
    lengths = pd.read_csv(next(Path("data/old").glob("lengths_1_*")))
    assert lengths.groupby("year")["count"].sum().to_numpy() == approx(50)
    assert "Traps_ages_landed, which have no weight" in " ".join(made.left_behind)
    rules = config.stock.management
    assert (16 * rules.msy_proxy - 1) / 15 == approx(0.3)  # A steepness of 0.8 is an alpha of 16.
    assert (rules.abc_f_fraction, config.model.allocation_years) == (0.75, 3)


def test_a_ramp_on_the_catch_is_carried_over():
    converted(("forecast.ss", "2 0.4 0.1 0.75", "3 0.25 0.05 0.75"))
    rules = config_of("stock=old").stock.management
    assert (rules.ramp.closed, rules.ramp.full, rules.abc_buffer) == (0.05, 0.25, 0.75)


def test_every_setting_that_is_written_has_an_effect():
    converted(("forecast.ss", "2 0.4 0.1 0.75", "2 0 0 0.75"))  # A ramp would be noted as lost.
    assert with_setting_notes(problem_of("stock=old")).notes == []


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("model.ctl", "0 # wtatage", "1", "wtatage.ss"),
        ("model.ctl", "1 # growth patterns", "2", "several growth patterns"),
        ("model.ctl", "1 # growth model", "3", "growth"),
        ("model.ctl", "0 # change of sex", "1", "change of sex"),
        ("model.ctl", "0 0 0 0 0 0 0 # M", "0 0 0 0 0 1 2", "blocks of years in M"),
        ("model.ctl", "0 0 0 0 0 1 2 # peak", "0 1 2001 2020 3 1 2", "annual deviations"),
        ("model.ctl", "0 0 0 0 0 0 0 # M", "0 0 0 0 0 0", "with 14 values"),
        ("model.ctl", "3 0 0 # stock", "7 0 0 #", "another stock-recruit curve"),
        ("model.ctl", "2 1 0 0 0 1 # catchability", "2 3 0 0 0 1", "not proportional"),
        ("model.ctl", "24 2 0 0", "27 2 0 3", r"selectivity by length for Traps \(27\)"),
        ("model.ctl", "24 2 0 0", "24 2 3 0", "for males"),
        ("model.ctl", "12 50 32", "12 30 32", "its bounds are 12 and 30"),
        ("model.ctl", "0 # two-dim", "x #", "'x' stands where"),
        ("model.dat", "1 12 # seasons", "2 6 6", "2 seasons"),
        ("starter.ss", "0 # retrospective", "-2", "retrospective year"),
        ("forecast.ss", "0.35", "35", "target SPR is 35"),
    ],
)
def test_what_is_damaged_or_would_change_the_model_is_refused_by_file_and_line(file, old, new, words):
    line = invented.files()[file].partition(old)[0].count("\n") + 1
    with pytest.raises(sedar.SedarError, match=rf"{file}, line {line}: .*{words}"):
        converted((file, old, new))
    assert not Path("conf").exists()


def test_every_unsupported_option_is_named_at_once():
    changes = {
        "retrospective year": ("starter.ss", "0 # retrospective", "-2"),
        "blocks of years in M": ("model.ctl", "0 0 0 0 0 0 0 # M", "0 0 0 0 0 1 2"),
        "another stock-recruit curve": ("model.ctl", "3 0 0 # stock", "7 0 0 #"),
        "not proportional": ("model.ctl", "2 1 0 0 0 1 # catchability", "2 3 0 0 0 1"),
    }
    its_block = ("model.ctl", "0 0 0 0 0 0 0 0 0 0\n7", "0 1 0.3 0 0 0 -1\n0 0 0 0 0 0 0 0 0 0\n7")
    with pytest.raises(sedar.SedarError) as refusal:
        converted(*changes.values(), its_block)
    for words, (file, *_) in changes.items():
        assert re.search(rf"{file}, line \d+: .*{words}", str(refusal.value))


def test_a_missing_file_is_named_and_the_starter_file_will_do_for_the_folder():
    invented.write()
    assert sedar.convert("model/starter.ss", "old").read_as == "a Stock Synthesis 3.30 model"
    Path("model/forecast.ss").unlink()
    with pytest.raises(sedar.SedarError, match=r"starter.ss needs forecast.ss beside it"):
        sedar.convert("model", "other")


@pytest.mark.slow
def test_any_value_may_be_damaged_without_a_crash():
    texts, chance = invented.write(), random.Random(1)
    for _ in range(300):
        name = chance.choice(["model.ctl", "model.ctl", *texts])
        value = chance.choice(list(re.finditer(r"-?[\d.]+", texts[name])))
        other = chance.choice(["", "0", "-1", "1", "2", "3", "0.5", "999", "-9999", "1e12", "1 1"])
        Path("model", name).write_text(texts[name][: value.start()] + other + texts[name][value.end() :])
        with suppress(sedar.SedarError):
            assert read_foreign("model").settings["fleets"]
        Path("model", name).write_text(texts[name])


@pytest.mark.slow
def test_the_fit_recovers_the_simulated_stock():
    converted()
    truth, fitted = invented.simulate((1,)), fit_mode(problem_of("stock=old", "inference=mode")).at_mode
    assert fitted.estimates["b0"] == approx(truth["unfished"], rel=0.05)
    assert fitted.estimates["depletion"] == approx(truth["ssb"][-1] / truth["unfished"], rel=0.05)
