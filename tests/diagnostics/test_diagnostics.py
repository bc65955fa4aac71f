"""Each statistic against a worked example, and each check against data with and without its fault."""

import jax
import numpy as np
import pandas as pd
import pytest
import reference
from helpers import problem_of
from pytest import approx
from scipy import stats

import sedar
from sedar.diagnostics.parameters import correlated_pairs
from sedar.diagnostics.residuals import predictive_p, runs_test
from sedar.diagnostics.retrospective import mase, mohn_statistics
from sedar.pipeline.review import review
from sedar.report.findings import checks
from sedar.runtime.compiled import Compiled
from sedar.status.fit import draw, fit_mode

MODE = ["stock=simfish", "inference=mode", "inference.starts=3", "report=none"]


def test_mohns_rho_and_e2_by_hand():
    errors = pd.DataFrame(
        {"name": "ssb", "converged": [True, True, False], "peel": [120, 90, 1], "full": [100, 100, 100]}
    ).assign(next_peel=[75, 55, 1], next_full=50)
    assert mohn_statistics(errors).loc[0, ["rho", "e2", "forecast_rho"]].tolist() == approx(
        [(0.2 - 0.1) / 2, 20 / 120 - 10 / 90, (0.5 + 0.1) / 2]
    )


def test_mase_by_hand():
    """The forecasts miss by factors of 2 and 2, and the last value by factors of 4 and 2."""
    hindcast = pd.DataFrame({"observed": [4, 8], "forecast": [2, 16], "naive": [1, 4]})
    assert mase(hindcast) == mase(hindcast, floor=0.1) == approx(2 / 3)
    steady = hindcast.assign(naive=[4.1, 8.1])
    assert mase(steady, floor=0.1) == approx(np.log(2) / 0.1)


def test_the_runs_test_by_hand():
    """Ten signs of each kind expect 11 runs, with a variance of 200 x 180 / (400 x 19)."""
    four_runs = np.repeat([1.0, -2.0, 0.5, -1.0], 5)
    assert runs_test(four_runs) == approx(stats.norm.cdf(-7 / (90 / 19) ** 0.5))
    assert runs_test(np.tile([1.0, -1.0], 10)) > 0.999
    assert [runs_test(np.ones(size)) for size in (4, 5)] == [0.001, 0.001]  # as in ss3diags
    assert np.isnan(runs_test(np.array([1.0, 1.0, -1.0])))


def test_the_predictive_p_against_simulated_replicates():
    random = np.random.default_rng(0)
    residuals = random.normal(0, 1.15, (40_000, 12))
    worse = (random.normal(size=residuals.shape) ** 2).sum(axis=1) > (residuals**2).sum(axis=1)
    assert predictive_p(residuals) == approx(worse.mean(), abs=0.01)


def test_only_pairs_correlated_beyond_the_limit_are_listed():
    posterior = problem_of("stock=goliath").posterior
    theta = np.random.default_rng(0).normal(size=(2000, len(posterior.names)))
    assert correlated_pairs(posterior, theta).empty
    theta[:, 1] = 0.1 * theta[:, 1] - theta[:, 0]
    assert correlated_pairs(posterior, theta).to_numpy().tolist() == [
        ["phi1", "phi2", approx(-(1.01**-0.5), abs=0.002)]
    ]


def levels(*overrides, base=MODE):
    result = sedar.assess(overrides=[*base, *overrides])
    return {check.topic: check.level for check in checks(result)}, result


def distort(workdir, factor):
    """Multiplies the simulated indices by a function of the rows."""
    rows = pd.read_csv(workdir / "data/simfish_indices.csv")
    rows.assign(value=rows["value"] * factor(rows)).to_csv(workdir / "faulty.csv", index=False)
    return "data.indices=faulty.csv"


# The error of the simulated indices is known, so none is estimated. A large one would hide a fault.
KNOWN_ERROR = "priors.extra_cv=0"


@pytest.mark.slow
def test_the_checks_are_quiet_on_clean_data(workdir):
    found, result = levels(KNOWN_ERROR, "diagnostics.self_test=20")
    for topic in (
        "Mode",
        "Starts",
        "Bounds",
        "Residuals",
        "Runs",
        "Retrospective",
        "Self-test",
    ):
        assert found[topic] == "pass", topic
    assert (result.tables.self_test["fits"] == 20).all()


@pytest.mark.slow
def test_a_trend_in_catchability_shows_in_residuals_runs_peels_hindcasts_and_profiles(workdir):
    creep = distort(
        workdir, lambda d: np.exp(0.3 * np.maximum(d["year"] - 2008, 0) * (d["index"] == "adults"))
    )
    found, _ = levels(KNOWN_ERROR, creep)
    for topic in ("Residuals", "Runs", "Retrospective", "Hindcast", "Profiles"):
        assert found[topic] == "caution", topic


@pytest.mark.slow
def test_a_bound_a_prior_without_data_and_an_assumption_that_turns_the_verdict(workdir):
    found, result = levels(
        KNOWN_ERROR,
        "priors.phi3.lower=0.5",
        "priors.weight_coefficient={distribution:lognormal,cv:0.2}",
        "sensitivities.strict.overrides=['stock.management.msy_proxy=0.99']",
        "sensitivities.lax.overrides=['stock.management.msy_proxy=0.15']",
        "sensitivities.typo.overrides=['stock.m=1']",
        "diagnostics={peels:0,profiles:false}",
    )
    for topic in ("Bounds", "Priors", "Sensitivities", "Failed runs"):
        assert found[topic] == "caution", topic
    # Relative biomass does not depend on the weight of a fish of unit length.
    assert result.tables.parameters.set_index("name").at["weight_coefficient", "not_updated"]
    assert not result.tables.parameters.set_index("name").at["q_adults", "not_updated"]
    assert "Did you mean 'M'" in result.tables.sensitivities.set_index("name").at["typo", "failure"]


@pytest.mark.slow
def test_a_peel_and_a_masked_index_equal_fits_to_the_smaller_data(workdir):
    tables = levels(KNOWN_ERROR)[1].tables
    assert sorted(set(tables.retrospective_errors["last_year"])) == [2010, 2011, 2012, 2013, 2014]
    # The generic prior on q is centred by the data, so this holds only if the peel centres it again.
    short = fit_mode(problem_of(*MODE, KNOWN_ERROR, "stock.last_year=2012")).at_mode
    for row in tables.retrospective_errors.query("last_year == 2012").itertuples():
        assert row.peel == approx(short.trajectory[row.name][-1], rel=1e-5)
    dropped = fit_mode(problem_of(*MODE, KNOWN_ERROR, "data.drop=[young]")).at_mode
    assert tables.sensitivities.set_index("name").at["without_young", "f_ratio"] == approx(
        dropped.estimates["f_ratio"], rel=1e-5
    )


@pytest.mark.slow
def test_a_profile_point_equals_a_fit_with_that_value_fixed(workdir):
    points = levels(KNOWN_ERROR)[1].tables.profiles.query("name == 'natural_mortality'")
    lowest = points[points["value"] == points["value"].min()].set_index("component")
    base, fixed = (
        fit_mode(problem_of(*MODE, KNOWN_ERROR, *more)).at_mode.likelihood
        for more in ([], [f"priors.m={lowest['value'].iloc[0]}"])
    )
    for series in ("adults", "young"):
        assert lowest.at[series, "change"] == approx(fixed[series] - base[series], abs=1e-4)


@pytest.mark.slow
def test_peels_profiles_dropped_indices_and_values_of_m_compile_nothing(workdir, monkeypatch):
    def reviewed(*overrides):
        fit = fit_mode(problem_of(*MODE, KNOWN_ERROR, *overrides))
        return review(fit, draw(fit)).tables

    def count(event, seconds, **details):
        if event.endswith("backend_compile_duration"):
            compilations.append(event)

    compilations = []
    jax.monitoring.register_event_duration_secs_listener(count)
    jax.jit(lambda x: x + 1)(1.0)
    assert compilations, "the listener must see a compilation"
    reviewed("diagnostics={peels:1,profiles:false}", "sensitivities.m.overrides=['stock.M=0.3']")
    compilations.clear()
    monkeypatch.setattr(Compiled, "obtain", None)  # nor may anything be loaded from the cache
    tables = reviewed("stock.M=0.25", "sensitivities.m.overrides=['stock.M=0.35']")
    assert compilations == []
    assert list(tables["sensitivities"]["name"]) == ["m", "without_adults", "without_young"]
    assert (tables["retrospective_errors"]["last_year"].nunique(), tables["profiles"]["name"].nunique()) == (
        5,
        3,
    )


@pytest.mark.slow
def test_the_predictive_check_and_sampled_sensitivities(workdir):
    sampled = ["stock=simfish", "report=html", KNOWN_ERROR, "diagnostics={peels:0,profiles:false}"]
    found, result = levels("diagnostics.sample_sensitivities=true", base=sampled)
    assert found["Predictive check"] == "pass"
    runs = result.tables.sensitivities.set_index("name")
    assert 0 < runs.at["without_young", "p_overfishing"] < 1
    # The young alone say little of F, and a run with no verdict has no probability.
    assert (runs["p_overfishing"].isna() == (runs["standing"] == "not_determined")).all()
    noisy = distort(workdir, lambda d: np.exp(np.random.default_rng(0).normal(0, 0.3, len(d))))
    assert levels(noisy, "diagnostics=none", base=sampled)[0]["Predictive check"] == "caution"


@pytest.mark.slow
def test_checks_seldom_fire_on_clean_data(workdir):
    raised = []
    for seed in range(2, 22):
        (workdir / "clean.csv").write_text(reference.simfish(seed)[0])
        raised.append(levels(KNOWN_ERROR, "data.indices=clean.csv", "diagnostics.sensitivities=false")[0])
    share = (pd.DataFrame(raised) == "caution").mean()
    # Two series tested at 5% fire in a tenth of data sets; 0.3 is three standard errors above that.
    assert share[["Residuals", "Runs"]].max() <= 0.3
