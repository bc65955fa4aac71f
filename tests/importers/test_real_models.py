"""Converted Stock Synthesis models against the program's own results."""

import re

import jax
import numpy as np
import pytest
from helpers import problem_of, shared
from pytest import approx
from test_whole_model import with_rates

import sedar
from sedar.status.fit import draw, fit_mode

pytestmark = [pytest.mark.usefixtures("empty"), pytest.mark.slow]
SEDAR_84 = ["sedar84_stx_stoplight_parrotfish", "sedar84_pr_yellowtail_snapper"]
WITH_GROUPS = ["two_sexes_simple", "two_sexes_with_discards", "platoons", "petrale_sole", "alaska_skate"]


def published(name):
    """The folder of a real model, its summary's values by label, and its estimates by name."""
    folder = shared(f"validation/stock_synthesis/{name}")
    summary = re.findall(r"(?m)^(\w+) ([-\d.e+]+) ", (folder / "ss_summary.sso").read_text())
    estimates = re.findall(r"# (\S+):([^#]+)", next(folder.glob("*.par")).read_text())
    return (
        folder,
        {label: float(value) for label, value in summary},
        {key: np.array(text.split(), float) for key, text in estimates},
    )


def deviations_by_year(summary, first_year):
    found = {}
    for label, value in summary.items():
        if match := re.search(r"(InitAge|RecrDev|ForeRecr)_(\d+)", label):
            found[first_year - int(match[2]) if match[1] == "InitAge" else int(match[2])] = value
    return found


@pytest.mark.parametrize("name", [*SEDAR_84, "simple_small", "gulf_vermilion_snapper", *WITH_GROUPS])
def test_with_the_programs_estimates_it_gives_the_programs_ssb(name):
    folder, summary, estimates = published(name)
    sedar.convert(folder, "old", next(folder.glob("*.par")))
    # SEDAR 84's deviations are from R0, and not from the curve.
    of_r0 = ["model.recruitment=constant", "model.bias_correction=false"] if name in SEDAR_84 else []
    problem = problem_of("stock=old", "inference=mode", *of_r0)
    model, data, years = problem.setup.model, problem.setup.data, problem.config.stock.years
    by_year = deviations_by_year(summary, years[0])
    spawned = np.array(model.stocks.stocks[0].deviations.active) - problem.config.stock.first_age
    deviations = np.array([by_year[year] for year in spawned])
    rates = np.reshape([f for key, f in estimates.items() if key.startswith("F_rate")], (-1, len(years)))
    values = with_rates(
        problem,
        dict(zip((fleet.name for fleet in model.fleets.fleets), rates, strict=False)),
        recruitment_innovations=deviations / problem.config.priors["recruitment_sd"].centre,
        **{prior.parameter.name: prior.start for prior in problem.priors if prior.start is not None},
    )
    if not len(rates):  # The program solved for F, which sedar does not do for a fleet with effort.
        values = jax.jit(model.given_catch)(values, data)[0]
    ssb, unfished = jax.jit(
        lambda values: ((own := model.describe(values, data)).trajectory.ssb, own.estimates["b0"])
    )(values)
    assert [unfished, *ssb] == approx([summary[f"SSB_{year}"] for year in ("Virgin", *years)], rel=0.02)


@pytest.mark.parametrize("name", [*SEDAR_84, "simple_small", *WITH_GROUPS])
def test_fitted_with_no_editing_it_gives_the_programs_unfished_ssb_and_depletion(name):
    folder, summary, _ = published(name)
    sedar.convert(folder, "old")
    # From the file's values alone, as the program searches. More starts find a better fit for Puerto Rico.
    problem = problem_of("stock=old", "inference=mode", "inference.starts=1")
    fitted, last = fit_mode(problem).at_mode.estimates, problem.config.stock.last_year
    assert fitted["b0"] == approx(summary["SSB_Virgin"], rel=0.1)
    assert fitted["depletion"] == approx(summary[f"SSB_{last}"] / summary["SSB_Virgin"], rel=0.1)


def test_draws_that_miss_the_mode_give_no_intervals():
    """Petrale sole fell to a twentieth of its unfished SSB. With a little more recruitment it never does."""
    sedar.convert(published("petrale_sole")[0], "old")
    assert not draw(fit_mode(problem_of("stock=old", "inference=mode", "inference.starts=1"))).has_spread
