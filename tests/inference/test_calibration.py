"""With the truth drawn from the priors, right intervals hold it at their nominal rate."""

import numpy as np
import pandas as pd
import pytest
import true_stocks
from helpers import problem_of
from scipy import stats

from sedar.inference import nuts
from sedar.inference.mode import find_modes
from sedar.status.outcomes import Outcomes

SETS = 100
RATIOS = ("f_ratio", "msst_ratio")
CATCH = "data={catch:catch.csv,catch_unit:t}"
# Narrower than the generic priors, most of whose stocks would be extinct or all but unfished.
PRIORS = {
    "catchfree": [
        "priors.phi1={distribution:uniform,centre:0.3,lower:0.05,upper:0.6}",
        "priors.phi2={distribution:lognormal,centre:1,log_sd:0.3}",
        "priors.extra_cv.upper=0.3",
    ],
    "ssra": [
        CATCH,
        "model.compensation_prior=null",
        "priors.msy_tonnes={distribution:lognormal,centre:100,log_sd:0.5}",
        "priors.f_msy={distribution:lognormal,centre:0.2,log_sd:0.4}",
        "priors.annual_f={distribution:lognormal,centre:0.2,log_sd:0.5}",
        "priors.extra_cv.upper=0.3",
    ],
    "production": [
        CATCH,
        "stock.management.msy_proxy=msy",
        "priors.msy={distribution:lognormal,centre:100,log_sd:0.3}",
        "priors.carrying_capacity={distribution:lognormal,centre:1200,log_sd:0.4}",
        "priors.observation_sd.upper=0.3",
    ],
}


def simulated(problem, model, random):
    """A truth from the priors, and the problem with data that the separate simulator drew from it."""
    setup, observations, truth = problem.setup, problem.setup.data.observations, None
    while truth is None:
        theta = np.array([prior.quantile(random.random()) for prior in problem.posterior.priors])
        truth = getattr(true_stocks, model)(problem.posterior.named(theta))
    value = np.array(observations.value)
    for name, (median, sd) in truth.series.items():
        row = setup.model.series.index(name)
        value[row] = np.where(observations.used[row], random.lognormal(np.log(median), sd), value[row])
    return truth, problem.with_data(setup.data._replace(observations=observations._replace(value=value)))


def rank(truth, draws, seed):
    """Ties fall at random. Every stock that its proxy collapses has an SSB / MSST of exactly 0."""
    return (draws < truth).mean() + np.random.default_rng(seed).random() * (draws == truth).mean()


@pytest.mark.slow
@pytest.mark.parametrize("model", PRIORS)
def test_intervals_of_the_status_ratios_cover_the_truth_at_their_nominal_rate(workdir, model):
    pd.DataFrame({"year": range(1991, 2016), "catch": true_stocks.CATCH}).to_csv("catch.csv", index=False)
    sampling = "inference={chains:2,warmup:300,draws:400}"
    base = problem_of("stock=simfish", f"model={model}", sampling, *PRIORS[model])
    random, ranks = np.random.default_rng(1), []
    for seed in range(SETS):
        truth, problem = simulated(base, model, random)
        mode = find_modes(problem.posterior, 2, seed).best.theta
        theta = np.concatenate(
            next(nuts.sample(problem.posterior, mode, problem.config.inference, seed)).steps.theta
        )
        estimates = Outcomes(problem, mode).of(theta).estimates
        ranks.append([rank(getattr(truth, name), estimates[name], seed) for name in RATIOS])
    for name, own in zip(RATIOS, np.transpose(ranks), strict=True):
        held = {level: int((np.abs(own - 0.5) < level / 2).sum()) for level in (0.95, 0.5)}
        print(model, name, held)
        # With 12 such checks in all, right intervals fail one less than 3% of the time.
        assert min(stats.binomtest(count, SETS, level).pvalue for level, count in held.items()) > 0.002
