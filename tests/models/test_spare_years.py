"""Spare years and spare parameters let problems share compiled code, and must change no number."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import problem_of
from pytest import approx

import sedar
from sedar.inference import nuts
from sedar.inference.density import constrain
from sedar.inference.posterior import Objective
from sedar.models.protocol import ProfilePenalty
from sedar.runtime import compiled
from sedar.status.assessed import Levels, Rules, describe, fit_of, from_first_year

slow = pytest.mark.slow
EXAMPLE = "stock=own stock.last_year=2017"
DEPLETED = "+priors.depletion={distribution:beta,centre:0.4,sd:0.1}"
SET_UPS = [
    pytest.param(
        "stock=goliath stock.last_year=2012 model.events.cold={years:[2008]} "
        "data.series.reef.catchability=ar1",
        marks=slow,
    ),
    f"catchfree {EXAMPLE}",
    f"production {EXAMPLE}",
    f"production {EXAMPLE} {DEPLETED}",
    pytest.param(f"ssra {EXAMPLE}", marks=slow),
    f"sra {EXAMPLE}",
    f"synthesis {EXAMPLE}",
    f"production {EXAMPLE} {DEPLETED} data.drop=[biomass]",
    f"meanlength {EXAMPLE} model.method=gedamke_hoenig",
    f"meanlength {EXAMPLE} model.method=ehrhardt_ault",
    pytest.param(
        f"catchatage {EXAMPLE} model.recruitment_sums_to_zero=[2000,2030] "
        "model.current_f={mean:0.3,sd:0.1} model.bias_ramp={years:[1990,2000,2012,2022],top:0.8} "
        "inference=mode",
        marks=slow,
    ),
    pytest.param(f"catchatage {EXAMPLE} model.recruitment_sums_to_zero=[2019,2030]", marks=slow),
    "stock=hogfish model=production stock.last_year=1997",
    pytest.param("stock=goliath model=ssra stock.last_year=2012", marks=slow),
    pytest.param("stock=goliath model=sra stock.last_year=2007", marks=slow),
    pytest.param("stock=hogfish model=catchatage stock.last_year=1997", marks=slow),
    pytest.param("stock=red_snapper stock.last_year=2002", marks=slow),
]


def set_up(words, *more):
    words = words.split()
    if "=" not in words[0] and not more:
        sedar.init("own", words[0])
    return problem_of(*(word for word in words if "=" in word), *more)


def near_the_centre(posterior):
    return np.array([prior.quantile(0.5 + 0.05 * np.cos(i)) for i, prior in enumerate(posterior.priors)])


def everything(posterior, theta):
    """The likelihood, the history, and two years beyond it."""

    def work_out(theta, arguments):
        description = describe(structure, theta, arguments)
        outlook, f = description.outlook, jnp.array(0.2)
        state, first = outlook.step(outlook.state, f, outlook.process.last)
        fit, terms, objective = fit_of(structure, theta, arguments)
        by_year = description.trajectory, description.fleet_f, description.recruitment_deviations, fit
        beyond = first, outlook.step(state, f, f)[1], outlook.equilibrium(f)
        return by_year, description.estimates, beyond, terms, objective, structure.objective(theta, arguments)

    padded = posterior.padded
    structure, function = padded.structure, jax.jit(work_out, compiler_options=compiled.QUICKLY)
    by_year, *rest = function(padded.widened(theta), padded.arguments)
    return jax.tree.leaves([from_first_year(by_year, padded.spare_years), rest])


@pytest.mark.usefixtures("empty")
@pytest.mark.parametrize("words", SET_UPS)
def test_spare_years_change_nothing_and_the_next_year_has_the_same_compiled_code(words):
    problem = set_up(words)
    posterior = problem.posterior.with_data(problem.setup.data._replace(pull=ProfilePenalty.toward(0.5)))
    assert posterior.padded.spare_years == 3
    theta = near_the_centre(posterior)
    for ours, plain in zip(
        everything(posterior, theta), everything(replace(posterior, last_year=None), theta), strict=True
    ):
        np.testing.assert_allclose(ours, plain, rtol=1e-7, atol=1e-9)

    def key(problem):
        padded, stock = problem.posterior.padded, problem.config.stock
        shapes = jax.tree.map(
            lambda leaf: (np.shape(leaf), np.result_type(leaf)), (padded.arguments, Levels.of(stock))
        )
        return compiled._file_for((padded.structure, Rules.of(stock))), str(shapes)

    assert key(set_up(words, f"stock.last_year={problem.config.stock.last_year + 1}")) == key(problem)


def test_a_sensitivity_run_that_fixes_or_correlates_parameters_shares_the_base_runs_code(workdir):
    base = problem_of("stock=goliath").posterior
    changed = problem_of(
        "stock=goliath",
        "priors.reef_slope=fixed",
        "priors.k.correlated_with=linf",
        "priors.k.correlation=-0.9",
        "model.index_variance=cv",
    ).posterior
    shared, theta = Objective(changed.laid_out_as(base)), near_the_centre(changed)
    assert shared.function is Objective(base).function
    assert shared(theta) == approx(Objective(changed)(theta), rel=1e-9, abs=1e-9)
    assert base.laid_out_as(changed) is base


@pytest.mark.slow
def test_the_sampler_gives_the_density_of_the_real_parameters(workdir):
    problem = problem_of("stock=goliath", "inference={chains:2,warmup:50,draws:50}")
    posterior = problem.posterior
    assert posterior.padded.arguments.spare.sum() == 1
    steps = next(nuts.sample(posterior, near_the_centre(posterior), problem.config.inference, 1)).steps
    point, plain = (
        steps.unconstrained[0, -1],
        jax.jit(posterior.structure.log_density, compiler_options=compiled.QUICKLY),
    )
    assert steps.log_density[0, -1] == approx(float(plain(point, posterior.arguments)))
    assert steps.theta[0, -1] == approx(np.asarray(constrain(point, posterior.arguments)[0]))
