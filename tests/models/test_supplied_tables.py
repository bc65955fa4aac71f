"""Weights, fecundity and ageing error as tables, counted landings, and a first year out of equilibrium."""

from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest
from helpers import problem_of, shared, values_of, write_stock
from pytest import approx
from scipy import optimize
from scipy.special import expit

import sedar
from sedar.models.catchatage.samples import expected_shares

pytestmark = pytest.mark.usefixtures("empty")
AGES = np.arange(1, 11)
SELECTED = MATURE = expit((AGES - 3) / 0.5)
SELECTIVITY = "model.selectivity.all={form:logistic,age_at_50_percent:3,slope:0.5}"
WEIGHTS, EGGS = np.linspace(100, 2000, 10), np.linspace(1e3, 9e4, 10)  # g, and eggs
TABLES = [
    f"stock.weight_at_age.values={WEIGHTS.tolist()}",
    f"stock.catch_weight_at_age.values={(1.2 * WEIGHTS).tolist()}",
]


def described(problem, **changes):
    def look(values):
        own = problem.setup.model.describe(values, problem.setup.data)
        return own.trajectory, own.numbers_at_age, problem.setup.model.predict(values, problem.setup.data)

    return jax.device_get(jax.jit(look)(values_of(problem, **changes)))


def caught(trajectory, numbers):
    fishing = np.outer(trajectory.f, SELECTED)
    return numbers * fishing / (0.3 + fishing) * -np.expm1(-0.3 - fishing)


@pytest.mark.parametrize("model", ["ssra", "catchatage"])
def test_tables_give_the_biomass_the_catch_and_spawning_in_its_own_unit(model):
    sedar.init("own", model)
    eggs = f"stock.fecundity={{values:{EGGS.tolist()},unit:eggs}}"
    settings = [
        "model.initial_deviations=3",
        "priors={recruitment_sd:0.5,recruitment_rho:0.5}",
        *([SELECTIVITY, "model.start=initial_f"] if model == "ssra" else []),
    ]
    problem = problem_of("stock=own", "data.catch_unit=lb", *settings, *TABLES, eggs)
    innovations = np.append([1.0, -1.0], np.zeros(30))
    trajectory, numbers, _ = described(problem, recruitment_innovations=innovations)
    assert problem.setup.units["msst"] == "eggs"
    assert trajectory.ssb == approx(numbers @ (MATURE * EGGS))
    assert trajectory.total_biomass == approx(numbers @ WEIGHTS / 453.59237)
    assert trajectory.harvest == approx(caught(trajectory, numbers) @ WEIGHTS * 1.2 / 453.59237, rel=1e-5)
    # With an SD of 0.5 and an autocorrelation of 0.5, less a bias of 1/6, from the oldest.
    unfished = numbers[0, 3] * np.exp(0.3 * np.arange(1, 4))
    assert np.log(numbers[0, 2::-1] / unfished) == approx(np.array([0.5, -0.25, -0.125]) - 1 / 6)


def test_a_table_of_weights_in_another_unit_is_refused():
    sedar.init("own", "ssra")
    with pytest.raises(sedar.SedarError, match=r"weight_at_age: its heaviest fish weighs 0\.002 kg"):
        problem_of("stock=own", f"stock.weight_at_age.values={(WEIGHTS / 1000).tolist()}")


@pytest.mark.parametrize("how", ["exact", "observed"])
def test_ssra_takes_landings_in_numbers_beside_those_in_weight(how):
    sedar.init("own", "ssra")
    years = np.arange(1991, 2021)
    pd.DataFrame({"year": years, "fleet": "nets", "catch": 50}).to_csv("nets.csv", index=False)
    pd.DataFrame({"year": years, "fleet": "rods", "catch": 4e4}).to_csv("rods.csv", index=False)
    files = "data.catch=nets.csv", "data.landed_numbers=rods.csv"
    problem = problem_of("stock=own", f"model.catch={how}", SELECTIVITY, *files, *TABLES)
    trajectory, numbers, prediction = described(problem, msy_tonnes=200)
    fish = caught(trajectory, numbers)
    tonnes = fish @ WEIGHTS * 1.2e-6
    recorded = 50 + 4e4 * tonnes / fish.sum(axis=1)
    row = problem.setup.model.series.index("(catch)")
    assert prediction.residual[row] * prediction.sd[row] == approx(np.log(recorded / tonnes), abs=1e-9)
    if how == "exact":
        assert tonnes == approx(recorded, rel=1e-5)


def test_ages_are_read_by_a_matrix_and_into_any_classes():
    sedar.init("own", "catchatage")
    matrix = 0.8 * np.eye(10) + 0.2 * np.eye(10)[np.minimum(AGES, 9)]
    sample = "data.compositions.landed_ages"
    classes = f"{sample}.age_classes=[2,3,6]"
    problem = problem_of("stock=own", f"{sample}.ageing_error.matrix={matrix.tolist()}", classes)
    model, data = problem.setup.model, problem.setup.data
    shares = jax.jit(
        lambda values: expected_shares(model.observer(values, data.drivers), model.compositions[0])
    )
    read = np.add.reduceat(caught(*described(problem)[:2]) @ matrix, [0, 2, 5], axis=1)
    assert shares(values_of(problem))[:, 0] == approx(read / read.sum(axis=1, keepdims=True), rel=1e-5)
    counts = pd.read_csv(Path("data/own/ages.csv"), comment="#")
    assert data.drivers.counts[0][:, 0, 0].sum() == counts.query("age <= 2")["count"].sum()
    with pytest.raises(sedar.SedarError, match=r"row 1 of matrix sums to 0\.8"):
        problem_of("stock=own", f"{sample}.ageing_error.matrix={matrix.T.tolist()}")


def bam_benchmarks(folder):
    """Our MFMT and MSST over the Beaufort model's, from its estimates."""
    life, expected = (
        pd.read_csv(folder / f"{name}.csv", index_col="key")["value"] for name in ("life_history", "expected")
    )
    at_age, years = pd.read_csv(folder / "at_age.csv").fillna(0), [2001, 2002, 2003]

    def table(values):
        return {"form": "table", "values": (values / values.max()).tolist()}

    stock = {
        "first_year": 2001,
        "last_year": 2003,
        "first_age": int(life["first_age"]),
        "last_age": int(life["last_age"]),
        "M": float(at_age["M"].mean()),
        "natural_mortality": {"form": "table", "values": at_age["M"].tolist()},
        "growth": {key: float(life[key]) for key in ("linf", "k", "t0")} | {"length_unit": "mm"},
        "weight": {key: float(life[f"weight_{key}"]) for key in ("coefficient", "exponent")} | {"unit": "kg"},
        "catch_weight_at_age": {"values": at_age["landed_weight_kg"].tolist()},
        "maturity": {"form": "knife_edge", "age": 0},
        "fecundity": {"values": at_age["reproductive_output"].tolist(), "unit": life["ssb_unit"]},
        "spawning_time": float(life["spawning_time"]),
        "management": {"msy_proxy": 0.4, "msst": 0.75},
    }
    rates = {"landed": at_age["sel_landings"].max(), "discarded": at_age["sel_dead_discards"].max()}
    fleets = {"landed": {"selectivity": table(at_age["sel_landings"])}}
    data = {"catch": "catch.csv", "catch_unit": "t", "effort": "effort.csv"}
    if rates["discarded"]:
        fleets["discarded"] = {
            "selectivity": table(at_age["sel_dead_discards"]),
            "retains": False,
            "release_mortality": 1,
        }
    has_curve, bias = life["recruitment_model"] != "Mean", float(life["bias_correction"])
    write_stock(
        stock,
        data,
        {"fleets": fleets, "recruitment": "beverton_holt" if has_curve else "constant"},
        catch=pd.DataFrame({"year": years, "fleet": "landed", "catch": 1}),
        effort=pd.DataFrame(
            [(year, name, 1) for year in years for name in fleets], columns=["year", "fleet", "effort"]
        ),
    )
    values = {f"f_{name}": rates[name] for name in fleets} | {"r0": float(life["R0"]) * bias}
    if has_curve:  # That model's curve gives the median. The mean is another curve of the same form.
        alpha = 4 * float(life["steepness"]) / (1 - float(life["steepness"]))
        values |= {
            "alpha_minus_1": bias * alpha - 1,
            "r0": float(life["R0"]) * (bias * alpha - 1) / (alpha - 1),
        }
    problem = problem_of("stock=own", "model=catchatage")
    steady = jax.jit(
        lambda values, f: problem.setup.model.describe(values, problem.setup.data).outlook.equilibrium(f)
    )
    values, proxy = values_of(problem, **values), expected["msy_proxy"]
    if proxy == "msy":
        limit = optimize.minimize_scalar(lambda f: -steady(values, f).harvest, bracket=(0.01, 0.1)).x
    else:
        limit = optimize.brentq(lambda f: steady(values, f).spr - float(proxy), 0.01, 3)
    msst = float(expected["msst_fraction"]) * steady(values, limit).ssb
    return limit / float(expected["mfmt"]), float(msst) / float(expected["msst"])


@pytest.mark.slow
def test_given_the_beaufort_models_estimates_it_gives_that_models_limits():
    folders = sorted(path for path in shared("validation/south_atlantic").iterdir() if path.is_dir())
    ratios = {folder.name: bam_benchmarks(folder) for folder in folders}
    assert len(ratios) == 8
    for stock, pair in ratios.items():
        assert pair == approx((1, 1), abs=0.01), stock
