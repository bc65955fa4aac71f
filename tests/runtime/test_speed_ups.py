"""What makes a run quick must not change its numbers."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import config_of, problem_of
from pytest import approx
from scipy import optimize

from sedar.biology.mortality import surviving
from sedar.config.load import checked
from sedar.config.stock import Curve
from sedar.inference.descent import bfgs
from sedar.inference.posterior import Objective
from sedar.inference.problem import Problem
from sedar.inference.whitening import Bend, Whitening
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.models.common.curves import AgeCurve
from sedar.runtime import compiled
from sedar.runtime.interpreter import on_a_long_stack
from sedar.runtime.tables import tables_in


def test_the_cache_serves_equal_arguments_only_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_folder", lambda: tmp_path)
    traced = []

    def power(exponent, x):
        traced.append(exponent)
        return x**exponent

    def in_a_new_process(exponent, x):
        return compiled.Compiled(lambda *given: power(*given), 1, {})(exponent, np.array(x))

    assert [in_a_new_process(2, 3.0), in_a_new_process(2, 4.0), in_a_new_process(3, 2.0)] == [9, 16, 8]
    assert in_a_new_process(2, [1.0, 2.0]).tolist() == [1, 4]
    assert traced == [2, 3, 2]
    for file in tmp_path.iterdir():
        file.write_bytes(file.read_bytes()[:-9] + b"damaged!!")
    assert (in_a_new_process(2, 3.0), in_a_new_process(2, 5.0), len(traced)) == (9, 25, 4)


def test_code_from_outside_the_package_is_never_cached():
    assert compiled._file_for((range(3), np.float64(2), Bend))
    assert compiled._file_for((Outside(),)) is None


def test_another_value_in_a_table_compiles_nothing_and_gives_the_numbers_of_its_formula(workdir):
    def problem(middle, as_table):
        shares = 1 / (1 + np.exp(-(np.arange(1, 11) - middle) / 0.5))
        curve = f"form:table,values:{shares.tolist()}"
        curve = curve if as_table else f"form:logistic,age_at_50_percent:{middle},slope:0.5"
        return problem_of("stock=simfish", f"stock.maturity={{{curve}}}").posterior

    first, second = (problem(middle, as_table=True) for middle in (2, 5))
    assert compiled._file_for((first.structure,)) == compiled._file_for((second.structure,))
    assert Objective(first).function is Objective(second).function
    theta, formula = np.array([prior.centre for prior in second.priors]), problem(5, as_table=False)
    assert Objective(second)(theta) == approx(Objective(formula)(theta))
    assert Objective(first)(theta) != approx(Objective(formula)(theta))


def test_other_size_limits_ageing_error_and_movement_compile_nothing():
    def padded(limit, error, pull):
        values = config_of("stock=red_snapper").model_dump(mode="json", exclude_unset=True)
        values["model"]["fleets"]["handline east"]["size_limits"] = {1991: limit}
        values["model"]["stocks"]["east"]["by_age"] = {"west": [pull] * 15}
        values["data"]["compositions"]["handline_east"]["ageing_error"] = {"sd": [error] * 15}
        config = checked(values, registry.schema_of)
        return Problem.of(config, read_dataset(config)).posterior.padded

    first, second = padded(33, 0.5, 1.0), padded(36, 0.8, 2.0)
    assert compiled._file_for((first.structure,)) == compiled._file_for((second.structure,))
    fixed = first.arguments.fixed, second.arguments.fixed
    assert sum(not np.array_equal(fixed[0][name], fixed[1][name]) for name in fixed[0]) == 3


@pytest.mark.parametrize("time", [1.0, 0.5, 7 / 12, 1 / 12, 0.3])
def test_survival_by_months_is_the_exponential_and_so_is_its_gradient(time):
    mortality = np.append([0.0, np.inf], np.geomspace(1e-6, 1e6, 1198)).reshape(-1, 4)
    expected = np.exp(-mortality * time)
    found, slope = jax.jvp(
        lambda z: surviving(z, time), (jnp.asarray(mortality),), (np.ones(mortality.shape),)
    )
    usual = mortality < 6
    np.testing.assert_allclose(found[usual], expected[usual], rtol=2e-14)
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-12)
    np.testing.assert_allclose(slope, -time * found, rtol=1e-12, atol=1e-300)


def test_series_whose_names_differ_in_punctuation_keep_their_own_tables():
    ages = range(1, 4)
    curves = tuple(
        AgeCurve.of("a_b", Curve(form="knife_edge", age=age), ages, name)
        for name, age in (("a-b", 2), ("a b", 3))
    )
    assert [own(tables_in(curves), ages).tolist() for own in curves] == [[0, 1, 1], [0, 0, 1]]


class Outside:
    pass


@pytest.mark.parametrize("seed", range(5))
def test_bounded_bfgs_finds_scipys_least_squares(seed):
    random = np.random.default_rng(seed)
    matrix, target = random.normal(size=(30, 12)) * np.geomspace(1, 30, 12), random.normal(0, 9, 30)
    lower, upper = np.full(12, -0.1), np.full(12, 0.2)

    def evaluate(x):
        return np.square(matrix @ x - target).sum() / 2, matrix.T @ (matrix @ x - target)

    found = bfgs(evaluate, np.zeros(12), np.eye(12), lower, upper, 1e-7, 200)
    assert found == approx(optimize.lsq_linear(matrix, target, (lower, upper), method="bvls").x, abs=1e-6)


def test_a_bend_straightens_a_banana_and_keeps_volumes_and_gradients():
    def log_density(u):
        return -(u[0] ** 2 + ((u[1] - u[0] ** 2) / 0.1) ** 2 + u[2] ** 2) / 2

    normal = np.random.default_rng(1).standard_normal((800, 3))
    draws = np.column_stack([normal[:, 0], normal[:, 0] ** 2 + 0.1 * normal[:, 1], normal[:, 2]])
    gradients, plain = (
        np.array(jax.vmap(jax.grad(log_density))(draws)),
        Whitening.linear(np.zeros(3), np.eye(3)),
    )
    bent = plain.improved(draws, gradients, np.zeros(3, bool))
    white, slopes = bent.white(draws, gradients)
    assert np.median(np.abs(slopes)) < 0.3 * np.median(np.abs(gradients[:, :2]))
    assert np.asarray(bent.unconstrained(white[0])[0]) == approx(draws[0])
    assert jax.grad(lambda own: log_density(bent.unconstrained(own)[0]))(white[0]) == approx(slopes[0])
    assert np.linalg.det(jax.jacfwd(bent.unconstrained)(white[0])[0]) == approx(np.linalg.det(bent.root))
    assert not plain.improved(normal, -normal, np.zeros(3, bool)).bend.axis.any()


def test_calls_on_a_long_stack_ask_the_system_for_no_more_memory():
    resource = pytest.importorskip("resource")

    def down(depth):
        return depth and down(depth - 1)

    def new_pages(times):
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(times):
            down(400)  # through two pieces of an ordinary stack
        return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

    assert on_a_long_stack(new_pages, times=2000) < 2000
