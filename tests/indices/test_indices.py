"""Indices from simulated raw records, and the preparations of removals and selectivity."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import problem_of, shared, values_of
from pytest import approx
from scipy.special import expit
from statsmodels.miscmodels.ordinal_model import OrderedModel
from trips import EFFECTS, trips

import sedar
from sedar.config.data import Standardisation
from sedar.indices import fishing_power, glm, stratified
from sedar.inputs.files import InputFile
from sedar.inputs.records import standardised


def index_of(records, **how):
    file = InputFile("trips", "trips.csv", records.to_csv(index=False).encode())
    return standardised(file, Standardisation(file="trips.csv", **how), "Trips", None)


@pytest.mark.parametrize("method", ["delta_lognormal", "delta_gamma", "poisson", "ordinal"])
def test_year_effects_are_recovered_from_unbalanced_trips(method):
    records, truth = trips(method, 20_000)
    effort = None if method == "ordinal" else "hours"
    made = index_of(records, method=method, effort=effort, factors=["moon", "area", "season"])
    _, value, cv = np.array(made.points).T
    assert np.abs(np.log(value / truth) / cv).max() < 3.5
    assert cv.max() < 0.1
    nominal = (records.catch / (records.hours if effort else 1)).groupby(records.year).mean()
    assert np.abs(np.log(nominal / truth)).max() > 0.2
    steps = pd.DataFrame(next(each.columns for each in made.exhibits if each.key == "deviance"))
    assert set(steps.Factor[steps.Kept == "yes"]) == {"year", "area", "season"}


def test_the_cv_of_a_delta_index_is_its_spread_over_repeated_samples():
    how = {"method": "delta_lognormal", "effort": "hours", "factors": ["area", "season"]}
    scores = []
    for seed in range(20):
        records, truth = trips("delta_lognormal", 3000, seed)
        _, value, cv = np.array(index_of(records, **how).points).T
        scores += list(np.log(value / truth) / cv)
    assert np.sqrt(np.mean(np.square(scores))) == approx(1, abs=0.15)


@pytest.mark.parametrize("family", ["normal", "gamma", "poisson", "binomial", "ordinal"])
def test_the_fits_are_those_of_statsmodels(family):
    records = trips(family if family in ("poisson", "ordinal") else "delta_gamma", 1500)[0]
    records = records[records.catch > 0] if family in ("normal", "gamma") else records
    y = (records.catch > 0 if family == "binomial" else records.catch).to_numpy(float)
    design = glm.design_of([records.year, records.area])
    ours = glm.fit(family.replace("binomial", "ordinal"), y, design)
    if family == "ordinal":
        theirs = OrderedModel(y, design.toarray()[:, 1:], distr="logit").fit(method="newton", disp=False)
        assert ours.deviance == approx(-2 * theirs.llf)
        assert np.diag(ours.covariance)[10:12] ** 0.5 == approx(theirs.bse[9:11], rel=1e-3)
        return
    families = {
        "normal": sm.families.Gaussian(),
        "gamma": sm.families.Gamma(sm.families.links.Log()),
        "poisson": sm.families.Poisson(),
        "binomial": sm.families.Binomial(),
    }
    theirs = sm.GLM(y, design.toarray(), families[family]).fit(scale="X2" if family == "poisson" else None)
    assert ours.coefficients == approx(theirs.params, abs=1e-4)
    assert np.diag(ours.covariance) ** 0.5 == approx(theirs.bse, rel=1e-3)


def test_trips_are_selected_by_the_species_caught_with_the_stock():
    records = trips("delta_gamma", 2000)[0].assign(snapper=1, tuna=0)
    offshore = records[:500].assign(catch=0, snapper=0, tuna=3)
    how = {"method": "delta_gamma", "effort": "hours", "factors": ["area"]}
    made = index_of(pd.concat([records, offshore]), **how, species=["snapper", "tuna"])
    assert np.array(made.points) == approx(np.array(index_of(records, **how).points))
    assert "2,000 of 2,500 trips are used" in made.notes[0]


def test_the_survey_variance_is_that_of_repeated_surveys():
    random, sizes, count = np.random.default_rng(1), {"reef": 20, "patch": 60}, 4000
    fields = {
        name: random.gamma(2, 40 / size, (size, 1)) * random.gamma(2, 0.5, (size, 8))
        for name, size in sizes.items()
    }
    frames = []
    for name, field in fields.items():
        units = random.random((count, len(field))).argsort()[:, :10, None]
        stations = random.random((count, 10, 8)).argsort()[..., :2]
        columns = {
            "year": np.arange(count)[:, None, None],
            ":unit": units,
            "response": field[units, stations],
        }
        frames.append(
            pd.DataFrame(
                {key: np.broadcast_to(own, stations.shape).ravel() for key, own in columns.items()}
                | {":stratum": name, "effort": 1}
            )
        )
    how = Standardisation(method="stratified", file="", stratum_sizes=sizes, stations_in_unit=8)
    index = stratified.estimate(pd.concat(frames, ignore_index=True), how)[0]
    assert index["value"].mean() == approx(np.vstack(list(fields.values())).mean(), rel=0.01)
    assert index["variance"].mean() == approx(index["value"].var(), rel=0.07)  # 3 SE


def test_fishing_power_gives_the_factors_of_sedar_6():
    """From its Table 2.4: a gear's coefficient, and its factor against the commercial spear."""
    gears = {
        "spear": (0.6778, 1),
        "line": (-2.0162, 0.0676),
        "trap": (0.8813, 1.2256),
        "other": (0.1849, 0.6109),
    }
    random = np.random.default_rng(1)
    records = pd.DataFrame(
        {
            "year": random.integers(2001, 2011, 300),
            ":area": random.integers(0, 9, 300),
            ":gear": random.choice(list(gears), 300),
            "effort": random.uniform(1, 9, 300),
        }
    )
    logs = (
        EFFECTS[records.year - 2001] + 0.2 * records[":area"] + [gears[gear][0] for gear in records[":gear"]]
    )
    how = Standardisation(
        method="fishing_power", file="", effort="hours", standard_gear="spear", factors=["area"]
    )
    factors = fishing_power.calibrate(records.assign(response=records.effort * np.exp(logs)), how)["factor"]
    assert dict(factors) == approx({gear: own[1] for gear, own in gears.items()}, abs=1e-4)


@pytest.mark.slow
def test_an_index_is_standardised_within_an_assessment_and_reported(workdir):
    trips("delta_lognormal", 2000)[0].to_csv("trips.csv", index=False)
    how = "standardise:{method:delta_lognormal,file:trips.csv,effort:hours,factors:[area,moon]}"
    series = f"data.series.creel={{{how},selectivity:{{form:knife_edge,age:3}}}}"
    result = sedar.assess(
        "simfish", None, [series, "inference=mode", "inference.starts=1", "diagnostics=none", "report=html"]
    )
    section = (result.folder / "report.html").read_text()
    for words in ("forward selection of factors", "quantile residuals", "nominal against standardised"):
        assert words in section
    assert list(pd.read_csv(result.folder / "standardised_indices.csv")["year"]) == list(range(2001, 2011))
    with pytest.raises(sedar.SedarError, match=r"trips.csv.*needs one column 'are'. Did you mean 'area'"):
        problem_of("stock=simfish", series.replace("area", "are"))


def test_removals_are_landings_and_dead_releases(workdir):
    Path("fish.csv").write_text("year,landed,released,mean weight (lb)\n2001,100,1000,20\n2002,0,0,\n")
    catch = problem_of(
        "stock=simfish", "data={releases:{file:fish.csv,mortality:0.05},catch_unit:kg}"
    ).dataset.catch
    assert [point.catch for point in catch] == approx([150 * 20 * 0.45359237, 0])


def test_removals_are_those_of_sedar_47_from_1990(workdir):
    table = pd.read_csv(shared("data/goliath/recreational.csv")).query("1990 <= year <= 2014")
    parts = [
        pd.DataFrame(
            {
                "year": table.year,
                "fleet": place,
                "released": table[f"{place}_released_n"],
                "mean weight (kg)": weight,
            }
        )
        for place, weight in (("estuarine", 5.26), ("offshore", 59.39))
    ]
    pd.concat(parts).to_csv("fish.csv", index=False)
    catch = problem_of(
        "stock=simfish",
        "stock.first_year=1990",
        "data={releases:{file:fish.csv,mortality:0.05},catch_unit:kg}",
    ).dataset.catch
    for place in ("estuarine", "offshore"):
        found = [point.catch for point in catch if point.fleet == place]
        assert found == approx(list(table[f"{place}_dead_released_kg"]), rel=0.001, abs=1)


def test_selectivity_is_recovered_from_ages_that_mortality_has_thinned(workdir):
    ages = np.arange(1, 11)
    alive = np.exp(-0.5 * ages) / np.where(ages == 10, 1 - np.exp(-0.5), 1)
    counts = pd.DataFrame(
        {"year": 2000, "age": ages, "count": np.round(1e6 * alive * expit((ages - 5) / 0.9))}
    )
    counts.to_csv("ages.csv", index=False)
    values = values_of(
        problem_of("stock=simfish", "data.series.adults.selectivity_from={file:ages.csv,f:0.2}")
    )
    assert (values["adults_age_at_50_percent"], values["adults_slope"]) == approx((5, 0.9), rel=1e-3)


def test_a_double_normal_that_is_fitted_to_ages_may_have_negative_logits(workdir):
    """The curve is that of Methot and Wetzel (2013), appendix A, with its peak at 3 and an end of 27%."""
    ages = np.arange(1, 11)
    end = 4 + (9.9 - 4) * expit(-1.5)
    rising, falling = np.exp(-((ages - 3) ** 2) / np.exp(1)), np.exp(-((ages - end) ** 2) / np.exp(1.5))
    falling = 1 + (expit(-1) - 1) * (falling - 1) / (falling[-1] - 1)
    past_peak, past_end = (expit(20 * x / (1 + abs(x))) for x in (ages - 3, ages - end))
    selected = rising * (1 - past_peak) + past_peak * (1 - past_end + falling * past_end)
    alive = np.exp(-0.5 * ages) / np.where(ages == 10, 1 - np.exp(-0.5), 1)
    counts = pd.DataFrame({"year": 2000, "age": ages, "count": np.round(1e7 * alive * selected)})
    counts.to_csv("ages.csv", index=False)
    start = "form:double_normal,peak:3.3,plateau_logit:-1,log_ascending:0.5,log_descending:1,last_logit:0"
    series = f"data.series.adults={{selectivity:{{{start}}},selectivity_from:{{file:ages.csv,f:0.2}}}}"
    values = values_of(problem_of("stock=simfish", series))
    found = [values[f"adults_{key}"] for key in ("peak", "plateau_logit", "log_descending", "last_logit")]
    assert found == approx([3, -1.5, 1.5, -1], abs=0.02)
