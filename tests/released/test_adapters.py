"""What has changed its form is called here as the releases called it."""

from dataclasses import dataclass, fields, replace

import jax.numpy as jnp
import numpy as np
import pytest
from helpers import problem_of
from pytest import approx

from sedar.biology.continuous import Lifetime
from sedar.biology.growth import Growth
from sedar.biology.recruitment import StockRecruit
from sedar.biology.selectivity import knife_edge
from sedar.config.stock import Curve
from sedar.inputs.dataset import Dataset
from sedar.models import protocol
from sedar.models.common.curves import AgeCurve
from sedar.models.common.population import History, State
from sedar.models.common.reduction import Run
from sedar.models.common.surveys import set_up_surveys
from sedar.models.sra.model import Sra
from sedar.released.adapters import ConstantTable
from sedar.runtime.compiled import _file_for

AGES = jnp.arange(4.0)


def test_a_model_may_use_the_first_releases_names():
    data = protocol.Data(None, None, protocol.Pull.toward(2.0))
    setup = protocol.Setup(None, data, [], {}, {}, easier=(data,), facts={"stocks": ["east", "west"]})
    assert (setup.looser_data, setup.stocks) == ((data,), ("east", "west"))
    assert replace(setup, looser_data=()).looser_data == ()
    changed = replace(setup, beliefs=["F"], catch_series={"catch"})
    assert (changed.verdict.beliefs, changed.series.catch) == (["F"], {"catch"})
    assert changed.report.facts == {"stocks": ["east", "west"]}


def test_a_setup_takes_its_options_by_position():
    first = protocol.Setup(None, None, [], {}, {}, {"steepness": 1}, {"m"}, {"catch"})
    assert (first.ceilings, first.switched_off, first.reads) == ({"steepness": 1}, {"m"}, {"catch"})
    assert protocol.Setup(None, None, [], {}, {}, ("data",)).looser_data == ("data",)


def test_records_take_their_old_fields():
    curve = StockRecruit("recruits", "ssb", "steepness", "steepest", alpha_at_peak="peak")
    assert (curve.steepness, curve.steepest, curve.alpha_at_peak) == ("steepness", "steepest", "peak")
    first = Run("population", "recruits", "possible", "f", "selectivity", "history")
    second = Run("population", "recruits", "f_msy", "possible", "f", "selectivity", "history", -1)
    for run in (first, second):
        assert (run.possible, run.f, run.history, run.last) == ("possible", "f", "history", -1)
    assert protocol.AtMode("values", "estimates", "trajectory", None).trajectory == "trajectory"
    dataset = Dataset(*range(16))
    assert (dataset.indices, dataset.notes, dataset.run_folder) == (0, 14, 15)
    assert replace(dataset, notes=[]).run_folder == 15
    assert "readings" in [field.name for field in fields(dataset)]


def test_a_history_takes_its_end():
    end = State((np.arange(4.0), np.array(9.0)), np.array([0.5]))
    for history in (History(None, None, None, end), History(None, None, None, end=end)):
        assert history.end.cohorts[0].tolist() == [0, 1, 2, 3]
        assert history.end.past_ssb.tolist() == [0.5]


def test_an_age_curve_has_its_constants():
    assert knife_edge(AGES, 2).tolist() == [0, 0, 1, 1]
    assert AgeCurve("a", "knife_edge", (2.0,))({}, AGES).tolist() == [0, 0, 1, 1]
    assert AgeCurve("a", "table", constant=(0.0, 0.5, 1.0, 1.0))({}, AGES).tolist() == [0, 0.5, 1, 1]
    assert AgeCurve("a", "logistic", (0.0,))({"a_age_at_50_percent": 2.0, "a_slope": 1.0}, AGES)[2] == 0.5
    assert AgeCurve.of("a", Curve(form="knife_edge", age=2), range(4)).constant == (2.0,)
    assert AgeCurve.of("a", Curve(form="table", values=[0, 0.5, 1, 1]), range(4)).constant == (0, 0.5, 1, 1)


def test_constant_tables_with_other_numbers_share_no_compiled_code():
    one, other = ConstantTable("m", (0.2,)), ConstantTable("m", (0.3,))
    assert one != other
    assert _file_for((one,)) != _file_for((other,))


@pytest.mark.parametrize("years", [1, 3, 25])
def test_the_biomass_after_some_years_of_fishing(years):
    """Fish of one weight are caught from birth, so that biomass is an integral of exponentials."""
    m, f, oldest = 0.2, 0.3, 20
    life = Lifetime(Growth(100.0, 0.3, 0.0, 1.0, 0.0), m, oldest, 0.0, 0.0, 50.0)
    fished = min(years, oldest)
    young = -np.expm1(-(m + f) * fished) / (m + f)
    old = np.exp(-f * fished) * (np.exp(-m * fished) - np.exp(-m * oldest)) / m
    assert life.biomass_after(0.0, jnp.full(years, f)) == approx(young + old, rel=2e-3)


def test_a_subclass_of_a_bundled_reduction_may_change_its_rates():
    @dataclass(frozen=True)
    class Halved(Sra):
        def rates(self, values):
            life, f_msy = super().rates(values)
            return life, f_msy / 2

    named = dict.fromkeys(field.name for field in fields(Sra)) | {"life": lambda values: values["m"]}
    values = {"survival": np.exp(-0.2), "u_msy": -np.expm1(-0.3)}
    assert (Halved(**named).life_history(values), Halved(**named).f_msy(values)) == approx((0.2, 0.15))


def test_surveys_may_be_skipped_or_absent(workdir):
    problem = problem_of("stock=simfish")
    config, dataset = problem.config, problem.dataset
    first, *others = (survey.name for survey in set_up_surveys(config, dataset).surveys)
    assert [survey.name for survey in set_up_surveys(config, dataset, skip=others).surveys] == [first]
    assert set_up_surveys(config, dataset, False, [first, *others]).surveys == ()
