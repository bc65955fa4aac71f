"""The mode against the optimum of the SEDAR 47 ADMB program."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import expected, problem_of
from pytest import approx
from reference import ar1

from sedar.errors import SedarError
from sedar.inference.laplace import standard_errors
from sedar.inference.mode import search_from
from sedar.status.fit import Draws, fit_mode, with_mode_from_draws

BASE = expected("catchfree_base")
OUR_NAMES = {
    "f_hist_slope": "phi1",
    "f_modern_multiplier": "phi2",
    "f_moratorium_multiplier": "phi3",
    "M_lorenzen_scale": "m",
    "alpha_minus_1": "alpha_minus_1",
    "Linf": "linf",
    "k": "k",
    "q_reef": "q_reef",
    "q_enp": "q_enp",
    "q_mrfss_offshore": "q_mrip_offshore",
    "q_mrfss_estuarine": "q_mrip_estuarine",
    "sel_hist_a50": "fishery_early_age_at_50_percent",
    "sel_hist_slope": "fishery_early_slope",
    "sel_modern_a50": "fishery_late_age_at_50_percent",
    "sel_modern_slope": "fishery_late_slope",
    "sel_reef_a50": "reef_age_at_50_percent",
    "sel_reef_slope": "reef_slope",
    "sel_mrfss_offshore_a50": "mrip_offshore_age_at_50_percent",
    "sel_mrfss_offshore_slope": "mrip_offshore_slope",
    "sel_mrfss_estuarine_mode": "mrip_estuarine_peak_age",
    "sel_mrfss_estuarine_cv": "mrip_estuarine_cv",
}


@pytest.fixture(scope="module")
def base():
    return fit_mode(problem_of("stock=goliath", "inference=mode"))


def at_mode(fit):
    return dict(zip(fit.problem.posterior.names, fit.search.best.theta, strict=True))


def test_parameters(base):
    ours = at_mode(base)
    assert base.search.best.converged
    assert {theirs: ours[name] for theirs, name in OUR_NAMES.items()} == approx(
        {name: BASE["parameters"][name] for name in OUR_NAMES}, rel=0.005
    )
    on_bounds = {name: side for name, side in zip(ours, base.search.best.bound, strict=True) if side}
    assert on_bounds == {"phi1": 1, "extra_cv": -1}


@pytest.mark.parametrize(("prefix", "key"), [("f", "f_devs"), ("recruitment", "r_devs")])
def test_deviations(base, prefix, key):
    innovations = [at_mode(base)[f"{prefix}_innovations[{year}]"] for year in BASE[key]]
    states = ar1(0.15**0.5 * np.array(innovations), 0.5)
    assert np.exp(states) == approx(np.exp(list(BASE[key].values())), rel=0.005)


def test_trajectories(base):
    assert base.at_mode.trajectory["ssb"] == approx(BASE["relative_ssb"], rel=0.005)
    assert base.at_mode.trajectory["f"] == approx(BASE["apical_F"], rel=0.005)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        *((f"SPR{level}", f"spr_{level}") for level in (20, 30, 40, 50, 60)),
        ("F0.1", "f_0.1"),
        ("max_YPR", "f_max"),
        ("MSY_fleet", "msy"),
        ("MSY_adult", "msy_spawn_once"),
    ],
)
def test_benchmarks(base, theirs, ours):
    position = [benchmark.name for benchmark in base.outcomes.rules.benchmarks].index(ours)
    names = {"F": "f", "YPR": "yield_per_recruit", "SSB": "ssb", "SPR": "spr", "R": "recruits"}
    found = {key: base.at_mode.benchmarks[name][position] for key, name in names.items()}
    # The original's F0.1 comes from a coarse finite difference.
    assert found == approx(
        {key: BASE["benchmarks"][theirs][key] for key in names}, rel=0.025 if ours == "f_0.1" else 0.01
    )


def test_status(base):
    estimates, summary, proxy = base.at_mode.estimates, BASE["summary"], BASE["benchmarks"]["SPR50"]
    assert estimates["f_ratio"] == approx(proxy["F_ratio"], rel=0.01)
    assert estimates["ssb_ratio"] == approx(proxy["SSB_ratio"], rel=0.01)
    assert estimates["msst"] == approx((1 - 0.179322) * proxy["SSB"], rel=0.01)
    assert estimates["natural_mortality"] == approx(summary["M_mean_over_ages"], rel=0.005)
    assert estimates["steepness"] == approx(summary["steepness"], rel=0.005)
    assert estimates["f_reduction_percent"] == approx(summary["F_reduction_pct"], rel=0.005)


def test_laplace_errors_match_admb(base):
    errors = dict(
        zip(base.problem.posterior.names, np.sqrt(np.diag(base.search.best.covariance)), strict=True)
    )
    for theirs, ours in OUR_NAMES.items():
        if ours != "phi1":
            assert errors[ours] == approx(BASE["hessian_standard_errors"][theirs], rel=0.01), ours
    for theirs, ours in {
        "Bcurrent": "ssb_current",
        "Fcurrent": "f_current",
        "FoverFspr50": "f_ratio",
    }.items():
        error = standard_errors(
            base.search.best, lambda thetas, ours=ours: base.outcomes.of(thetas).estimates[ours]
        )
        assert error == approx(BASE["hessian_standard_errors"][theirs], rel=0.01)


def test_lower_m_finds_the_better_mode(base):
    fit, original = fit_mode(problem_of("stock=goliath", "stock.M=0.121718")), expected("catchfree_m_0.12")
    assert fit.at_mode.estimates["f_current"] == approx(original["summary"]["F_current"], rel=0.005)
    assert fit.at_mode.estimates["ssb_current"] == approx(original["summary"]["SSB_current"], rel=0.005)
    assert fit.at_mode.estimates["f_ratio"] == approx(2.088, rel=0.01)
    rise = fit.search.best.objective - base.search.best.objective
    # Our densities are normalised within their bounds, which scale with M and so change nothing.
    assert rise == approx(original["objective"] - BASE["objective"], abs=0.002)


@pytest.mark.slow
def test_fixed_index_selectivities_have_a_better_mode_than_the_published_one():
    fixed = [
        f"priors.{name}=fixed"
        for theirs, name in OUR_NAMES.items()
        if theirs.startswith(("sel_reef", "sel_mrfss"))
    ]
    fit = fit_mode(problem_of("stock=goliath", *fixed))
    assert fit.at_mode.estimates["f_current"] == approx(0.0172, rel=0.005)
    assert fit.at_mode.estimates["ssb_current"] == approx(0.6373, rel=0.005)

    original, start = expected("catchfree_fixed_index_selectivity"), at_mode(fit)
    start |= {name: original["parameters"][theirs] for theirs, name in OUR_NAMES.items() if name in start}
    published = search_from(fit.problem.posterior, [np.array(list(start.values()))]).best
    assert fit.outcomes.at(published.theta).estimates["f_current"] == approx(
        original["summary"]["F_current"], rel=0.005
    )
    assert published.objective - fit.search.best.objective == approx(0.019, abs=0.001)

    # Draws that reach the better mode put right a search that missed it.
    missed = replace(fit, search=search_from(fit.problem.posterior, [published.theta]))
    theta = np.array([published.theta, fit.search.best.theta])
    draws = Draws(theta[None], fit.outcomes.of(theta), check="sampled")
    found = with_mode_from_draws(missed, draws)
    assert found.at_mode.estimates["f_current"] == approx(0.0172, rel=0.005)
    assert (len(found.search.modes), found.search.starts) == (2, 2)
    assert with_mode_from_draws(fit, draws).search is fit.search
    inference = replace(fit.problem.setup.inference, fault=lambda best: "No fit at all.")
    faulty = replace(fit.problem, setup=replace(fit.problem.setup, inference=inference))
    with pytest.raises(SedarError, match="No fit at all"):
        with_mode_from_draws(replace(missed, problem=faulty), draws)


@pytest.mark.parametrize(
    ("override", "f_ratio"), [("model.index_variance=cv", 2.15), ("priors.phi1.upper=5", 1.88)]
)
def test_sensitivities_of_the_original_program(override, f_ratio):
    assert fit_mode(problem_of("stock=goliath", override)).at_mode.estimates["f_ratio"] == approx(
        f_ratio, rel=0.01
    )


@pytest.mark.slow
def test_the_2006_set_up_tells_the_papers_story():
    """Its data are not the paper's, so only the outline agrees: collapse by 1990, then an effective ban."""
    fit = fit_mode(problem_of("stock=goliath_2006"))
    assert fit.search.best.converged
    assert fit.problem.setup.model.series == ("reef", "enp", "demaria", "interviews")
    assert fit.at_mode.trajectory["ssb"][1990 - 1950] < 0.1
    assert 50 < fit.at_mode.estimates["f_reduction_percent"] < 99
