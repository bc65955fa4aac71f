"""Spare parameters let problems share compiled code, and must change no number."""

import jax
import numpy as np
import pytest
from helpers import problem_of
from pytest import approx

from sedar.inference import nuts
from sedar.inference.density import constrain
from sedar.inference.posterior import Objective
from sedar.runtime import compiled


def near_the_centre(posterior):
    return np.array([prior.quantile(0.5 + 0.05 * np.cos(i)) for i, prior in enumerate(posterior.priors)])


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
    problem = problem_of(
        "stock=goliath", "priors.reef_slope=fixed", "inference={chains:2,warmup:50,draws:50}"
    )
    posterior = problem.posterior.laid_out_as(problem_of("stock=goliath").posterior)
    assert posterior.padded.arguments.spare.sum() == 1
    steps = next(nuts.sample(posterior, near_the_centre(posterior), problem.config.inference, 1)).steps
    point, plain = (
        steps.unconstrained[0, -1],
        jax.jit(posterior.structure.log_density, compiler_options=compiled.QUICKLY),
    )
    assert steps.log_density[0, -1] == approx(float(plain(point, posterior.arguments)))
    assert steps.theta[0, -1] == approx(np.asarray(constrain(point, posterior.arguments)[0]))
