"""results.csv under the filters of stockplotr's functions, and posterior.nc in ArviZ."""

import warnings

import arviz
import matplotlib
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import sedar
from sedar.models import registry

pytestmark = pytest.mark.slow
WITH_AGES = ("catchfree", "sra", "ssra", "catchatage")


@pytest.fixture(scope="module", params=registry.names())
def result(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp(request.param))
        sedar.init("snook", request.param)
        return sedar.assess("snook", overrides=["inference=mode", "diagnostics=none", "report=none"])


def chosen(result, pattern, era="time", module=None):
    """As its filter_data does: by a pattern and an era, and then the first module unless one is named."""
    rows = pd.read_csv(result.folder / "results.csv")
    rows = rows[rows["label"].str.contains(pattern) & (rows["era"] == era)]
    return rows[rows["module_name"] == (module or next(iter(rows["module_name"]), None))]


def test_the_indices_are_those_of_the_file_and_nothing_else(result):
    rows = chosen(result, "^index_(?:observed|predicted)$")
    assert set(rows["fleet"]) == set(result.indices)
    if result.indices:
        given = pd.read_csv(result.folder / result.config.data.indices, comment="#").dropna()
        for name, series in result.config.data.series.items():
            if series.file:
                own = pd.read_csv(result.folder / series.file, comment="#").assign(index=name)
                given = pd.concat([given, own])
        seen = rows[rows["label"] == "index_observed"].set_index(["fleet", "year"])["estimate"]
        assert seen.to_dict() == approx(given.set_index(["index", "year"])["value"].to_dict())


def test_the_landings_are_those_of_the_file(result):
    rows = chosen(result, "landings")
    if result.config.data.catch:
        given = pd.read_csv(result.folder / result.config.data.catch, comment="#")
        assert rows.set_index("year")["estimate"].to_dict() == approx(
            given.set_index("year")["catch"].to_dict()
        )
    else:
        assert rows.empty


def test_numbers_at_age_add_up_and_recruits_follow_the_curve_but_for_their_deviations(result):
    by_age = chosen(result, "abundance").dropna(subset="age")
    if result.config.model.name not in WITH_AGES:
        assert by_age.empty
        return
    assert list(by_age.groupby("year")["estimate"].sum()) == approx(
        list(result.trajectory("numbers")["mode"])
    )
    spawners, recruits = (
        chosen(result, pattern, module="SPAWN_RECRUIT").set_index("year")["estimate"]
        for pattern in ("spawning_biomass", "recruitment")
    )
    deviations = chosen(result, "recruitment_deviations").set_index("year")["estimate"]
    expected = recruits / np.exp(deviations[recruits.index + result.recruitment_lag].to_numpy())
    curve = result.tables.stock_recruit
    assert list(expected) == approx(np.interp(spawners, curve["ssb"], curve["recruits"]), rel=0.01)


def test_the_projection_has_one_row_a_year_at_the_limit_on_f(result):
    years = list(result.config.stock.projection_years) if result.status.overfished is not None else []
    for label in ("catch", "spawning_biomass", "fishing_mortality"):
        assert list(chosen(result, f"^{label}$", "fore")["year"]) == years
    rates = chosen(result, "^fishing_mortality$", "fore")["estimate"]
    assert list(rates) == approx([result.estimates.at["mfmt", "median"]] * len(years), rel=0.25)


def test_the_harvest_rate_of_a_pulse_fishery_is_one_less_its_survival(result):
    rate, f = (result.trajectory(name)["mode"] for name in ("harvest_rate", "f"))
    assert rate.empty == (result.config.model.name not in ("sra", "ssra", "catchatage"))
    if result.config.model.name == "sra":
        assert list(rate) == approx(list(1 - np.exp(-f)))


def test_loo_works(result):
    with warnings.catch_warnings(action="ignore"):
        loo = arviz.loo(arviz.from_netcdf(result.folder / "posterior.nc"))
    assert loo["n_data_points"] == result.draws["observed_data"].sizes["observation"] > 0
    assert np.isfinite(loo["elpd_loo"])


@pytest.mark.filterwarnings("ignore::matplotlib.MatplotlibDeprecationWarning")  # from within ArviZ
def test_a_sampled_run_has_the_density_of_its_index_and_an_energy_plot(empty):
    sedar.init("snook", "catchfree")
    fixed = ["priors.extra_cv=0", "data.drop=[young]", "data.series.adults.cv=0.2"]
    result = sedar.assess("snook", overrides=[*fixed, "diagnostics=none", "report=none"])
    fits = result.tables.fits.dropna(subset="observed")
    densities = result.draws["log_likelihood"]["value"].max(("chain", "draw"))
    # No draw can do better than to meet a point, and some draw all but meets most of them.
    seen = fits["observed"]
    peak = stats.lognorm.logpdf(seen, np.sqrt(np.log1p(fits["cv"] ** 2)), scale=seen)
    assert (densities <= peak + 1e-9).all()
    assert np.median(np.abs(densities - peak)) < 0.01
    matplotlib.use("agg")
    assert arviz.plot_energy(arviz.from_netcdf(result.folder / "posterior.nc")).has_data()
