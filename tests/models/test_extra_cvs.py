"""A series that fits badly must not take the weight of the others."""

import shutil

import pytest
from helpers import TESTS, problem_of
from pytest import approx

import sedar

pytestmark = pytest.mark.usefixtures("empty")


@pytest.mark.parametrize(
    ("model", "series"),
    [
        *((model, ["adults", "young"]) for model in ("catchatage", "catchfree", "sra", "ssra")),
        ("production", ["biomass"]),
        ("synthesis", ["(catch: all fleets)", "biomass"]),
    ],
)
def test_what_init_writes_gives_each_series_an_extra_cv_of_its_own(model, series):
    sedar.init("own", model)
    free = [prior.parameter for prior in problem_of("stock=own").priors if prior.free]
    assert [each.widens for each in free if each.widens] == [(name,) for name in series]


@pytest.mark.parametrize("model", ["catchatage", "catchfree", "sra", "ssra"])
def test_a_prior_on_the_extra_cv_serves_every_series_but_one_with_its_own(model):
    sedar.init("own", model)
    priors = problem_of("stock=own", "priors.extra_cv=0.1", "priors.extra_cv_young=0.3").priors
    fixed = {prior.parameter.name: prior.centre for prior in priors if prior.parameter.widens}
    assert fixed == {"extra_cv_adults": 0.1, "extra_cv_young": 0.3}


@pytest.mark.slow
def test_badly_fitted_discards_leave_the_survey_its_weight():
    shutil.copytree(TESTS / "faults/shared-extra-cv", ".", dirs_exist_ok=True)

    def run(*more):
        return sedar.assess("toy", overrides=["inference=mode", "diagnostics=none", "report=none", *more])

    shared = run()
    assert "“survey” has lost its weight" in shared.status.reason
    own, without = run(*shared.status.remedy_overrides), run("data.discards=null")
    assert "“anglers: discards” has lost its weight" in own.status.reason
    assert own.estimates.at["f_ratio", "mode"] == approx(without.estimates.at["f_ratio", "mode"], rel=0.1)
