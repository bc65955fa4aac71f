"""Each remedy is printed by a run that needs it, applied as a user would, and must take its fault away."""

import re
import shlex
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from helpers import TESTS, problem_of

from sedar.errors import SedarError
from sedar.pipeline.refitting import status_of
from sedar.standards.remedies import Remedy
from sedar.status.fit import draw, fit_mode


class Case(NamedTuple):
    remedy: Remedy
    command: str  # a folder under tests, and the overrides
    fault: str  # words of the cause
    by_hand: str = ""  # what the user does about a remedy that names no override
    value: str = ""  # what the user knows, where the remedy asks for that


PRODUCTION = "faults/rebuild-chance stock=x inference=mode"
SIR = "faults/rebuild-chance stock=x inference=sir"
NARROW = (
    "priors.msy={lower:170,upper:320} priors.carrying_capacity={lower:1500,upper:5000} "
    "priors.observation_sd.upper=0.4"
)
NUTS = "faults/rebuild-chance stock=x inference=nuts"
CATCH_FREE = "simulated stock=simfish inference=mode inference.starts=3"
ADULTS = f"{CATCH_FREE} data.drop=[young] model.ban_year=null"
SOARING = f"{ADULTS} data.indices=soaring.csv priors.recruitment_sd=0.6 model.recruitment_years=[1992,2015]"
REDUCTION = "faults/flat-index stock=x inference.starts=3 data.drop=[young]"
LENGTHS = "faults/zero-f stock=x stock.first_year=2018 inference=mode data.lengths.landings.file="
VAGUE_M = "priors.m={distribution:uniform,lower:0.2,upper:0.4}"
STEEPNESS = "priors.steepness={distribution:beta,centre:0.21,sd:0.003}"

QUICK = [
    Case(
        Remedy.WIDEN,
        f"{PRODUCTION} priors.msy={{distribution:uniform,lower:400,upper:500}}",
        "reaches its lower bound",
    ),
    Case(
        Remedy.WIDEN,
        f"{PRODUCTION} priors.msy={{distribution:uniform,lower_factor:20,upper_factor:25}}",
        "reaches its lower bound",
    ),
    Case(
        Remedy.RAISE_BOUNDS,
        f"{PRODUCTION} priors.msy={{distribution:uniform,lower:1,upper:5}} "
        "priors.carrying_capacity.upper=500",
        "could supply this catch",
    ),
    Case(
        Remedy.ADD_DATA, f"{PRODUCTION} data.indices=vague.csv", "hardly bear", "data.indices=x/biomass.csv"
    ),
]
SLOW = [
    Case(Remedy.STATE_PRIOR, f"{PRODUCTION} data.indices=level.csv", "do not determine", value="600"),
    Case(
        Remedy.RAISE_BOUNDS,
        f"{REDUCTION} inference=mode priors.msy_tonnes={{distribution:uniform,lower:1,upper:5}}",
        "could supply this catch",
    ),
    Case(
        Remedy.ADD_INDEX,
        f"{PRODUCTION} model.state_space=true data.drop=[biomass] "
        "priors.depletion={distribution:beta,centre:0.4,sd:0.1}",
        "it was assumed",
        "data.drop=[]",
    ),
    Case(Remedy.FIX_STEEPNESS, f"{ADULTS} {STEEPNESS}", "steepness has fallen"),
    Case(Remedy.USE_MSY, f"{ADULTS} priors.steepness=0.3", "collapses"),
    Case(Remedy.EXPECT_FISHING, f"{ADULTS} data.indices=rising.csv", "no fishing mortality in any year"),
    Case(
        Remedy.START_FISHED,
        SOARING,
        "times its unfished size",
    ),
    Case(
        Remedy.START_FISHED,
        f"{REDUCTION} inference=mode data.indices=soaring.csv stock.last_year=2015 "
        "priors.msy_tonnes={distribution:lognormal,log_sd:0.7}",
        "times its unfished size",
    ),
    Case(
        Remedy.CHECK_INDICES,
        f"{SOARING} model.start=fished priors.phi1={{lower:0.01,upper:0.02,centre:0.015}}",
        "times its unfished size",
        "data.indices=simfish_indices.csv",
    ),
    Case(
        Remedy.RESTRAIN_F,
        f"{REDUCTION} inference=mode data.indices=crashing.csv priors.annual_f.upper=2",
        "nearly every fish",
    ),
    Case(
        Remedy.CHECK_SELECTIVITY,
        f"{LENGTHS}35.2.csv",
        "nearly every fish",
        "stock.at_length.first_capture=28",
    ),
    Case(
        Remedy.CHECK_SELECTIVITY,
        f"{LENGTHS}36.csv",
        "nearly every fish is caught",
        "stock.at_length.first_capture=28",
    ),
    Case(Remedy.LOWER_M, f"{LENGTHS}48.csv", "no fishing mortality in any year"),
    Case(
        Remedy.REACHABLE_PROXY,
        f"{LENGTHS}52.csv stock.at_length.first_capture=48",
        "no fishing mortality gives",
    ),
    Case(Remedy.SAMPLE, f"{LENGTHS}41.csv {VAGUE_M}", "did not converge"),
    Case(
        Remedy.MORE_STARTS,
        f"{PRODUCTION} model.objective=least_absolute_values inference.starts=1",
        "did not converge",
    ),
    Case(
        Remedy.MORE_PROPOSALS,
        f"{SIR} {NARROW} inference.max_proposals=100000 inference.draws=400",
        "did not converge",
    ),
    Case(Remedy.USE_NUTS, f"{SIR} inference.max_proposals=20000", "did not converge"),
    Case(Remedy.RUN_LONGER, f"{NUTS} inference.draws=50 inference.max_draws=50", "did not converge"),
    Case(
        Remedy.USE_SIR,
        f"{NUTS} {NARROW} inference.target_acceptance=0.51 inference.draws=500 inference.max_draws=500",
        "diverged",
    ),
    Case(
        Remedy.FIX_PARAMETER,
        f"{NUTS} inference.target_acceptance=0.99 inference.draws=200 inference.max_draws=200 "
        "inference.starts=2 model.process_error=true priors.process_sd={distribution:half_normal,sd:0.3} "
        # A very small stock makes the cliff. With flat priors, their bounds would be the first fault.
        "priors.msy={distribution:lognormal,centre:240,log_sd:0.5} "
        "priors.carrying_capacity={distribution:lognormal,centre:200,log_sd:1}",
        "diverged",
    ),
    Case(
        Remedy.SMALLER_STEPS,
        f"{NUTS} inference.target_acceptance=0.51 inference.draws=500 inference.max_draws=500 "
        "priors.msy={lower:0.001,upper:1e8} priors.carrying_capacity={lower:0.001,upper:1e9}",
        "diverged",
    ),
    Case(
        Remedy.REMOVE_CLIFF,
        f"{REDUCTION} model.catch=exact inference=nuts inference.draws=200 inference.max_draws=200",
        "diverged",
    ),
    Case(Remedy.OWN_EXTRA_CV, f"{CATCH_FREE} data.indices=erratic.csv", "that other series need"),
    Case(
        Remedy.FIX_EXTRA_CV,
        f"{CATCH_FREE} data.indices=erratic.csv model.extra_cv=by_series",
        "has lost its weight",
    ),
]


def write_tables():
    def index(file, name, years, value, cv):
        pd.DataFrame({"index": name, "year": years, "value": value, "cv": cv}).to_csv(file, index=False)

    index("vague.csv", "biomass", range(1991, 2021), 1.0, 1000)
    index("level.csv", "biomass", range(1991, 2021), np.random.default_rng(1).lognormal(0, 0.1, 30), 0.1)
    index("rising.csv", "adults", range(1993, 2016), np.linspace(1, 1.5, 23), 0.05)
    index("soaring.csv", "adults", range(1993, 2016), np.geomspace(1, 5, 23), 0.05)
    index("crashing.csv", "adults", range(1991, 2021), np.append(np.ones(26), [0.6, 0.2, 0.1, 0.05]), 0.2)
    for mean in (35.2, 36, 41, 48, 52):
        lengths = pd.DataFrame({"year": range(2018, 2021), "mean_length": mean, "n": 400})
        lengths.to_csv(f"{mean}.csv", index=False)
    for file in Path().glob("**/simfish_indices.csv"):
        table = pd.read_csv(file, comment="#")
        swing = np.where(table["index"] == "young", 3.0 ** (-1) ** table["year"], 1.0)
        table.assign(value=table["value"] * swing).to_csv("erratic.csv", index=False)


def printed(overrides):
    """What the run says of its standing, and the overrides that its summary lists."""
    try:
        fit = fit_mode(problem_of(*overrides))
    except SedarError as error:
        if "could supply" not in str(error):
            raise
        return str(error), None
    status = status_of(fit, draw(fit))
    return f"{status.reason}. {status.remedy}", status.remedy_overrides


def copied(remedy, text):
    """The words that stand for the overrides in this remedy, as a shell would take them."""
    pattern = re.escape(remedy.value).replace(r"\{overrides\}", "(?P<overrides>.+)")
    found = re.search(re.sub(r"\\{\w+\\}", ".+", pattern) + "$", text)
    assert found, text
    return shlex.split(found.groupdict().get("overrides", ""))


@pytest.mark.parametrize(
    "case",
    [*QUICK, *(pytest.param(case, marks=pytest.mark.slow) for case in SLOW)],
    ids=lambda case: case.remedy.name.lower(),
)
def test_a_remedy_takes_its_fault_away(case, tmp_path, monkeypatch):
    folder, *overrides = case.command.split()
    monkeypatch.chdir(shutil.copytree(TESTS / folder, tmp_path / "stock"))
    write_tables()
    before, listed = printed(overrides)
    assert case.fault in before
    named = copied(case.remedy, before)
    assert listed in (named, None)
    assert bool(named) != bool(case.by_hand)
    change = [word.replace("VALUE", case.value) for word in named] or case.by_hand.split()
    after = printed([*overrides, *change])[0]
    assert case.fault not in after


def test_every_remedy_has_a_case():
    assert {case.remedy for case in QUICK + SLOW} == set(Remedy)
