"""Which models an ensemble runs, with which settings, and when its verdict is supported."""

import shutil
from pathlib import Path

import pytest
from helpers import config_of

import sedar
from sedar.config import resources
from sedar.inputs.dataset import read_dataset
from sedar.pipeline.members import new_members, notes_on_members
from sedar.standards.status import Status
from sedar.verdict.judge import judge_ensemble

pytestmark = pytest.mark.usefixtures("empty")


def members_of(*overrides, stock="snook"):
    if stock == "snook" and not Path("conf").exists():
        sedar.init("snook", "ensemble")
        shutil.copy(resources.packaged("data") / "example/length_classes.csv", "lengths.csv")
    overrides = [f"stock={stock}", "model=ensemble", *overrides]
    config = config_of(*overrides)
    return {member.name: member for member in new_members(config, read_dataset(config), overrides)}


def configs_of(*overrides, **options):
    return {name: member.inputs[0] for name, member in members_of(*overrides, **options).items()}


@pytest.mark.parametrize(
    ("overrides", "names"),
    [
        ("seed=1", ["production", "ssra"]),
        ("data.catch=null", ["catchfree"]),
        ("stock.growth=null", ["production"]),
        (
            "data.catch=null data.indices=null ~data.series.biomass data.compositions.landed=lengths.csv",
            ["lbspr"],
        ),
        ("model.members=[ssra,catchfree]", ["ssra", "catchfree"]),
    ],
)
def test_the_data_choose_the_members_unless_they_are_stated(overrides, names):
    assert list(members_of(*overrides.split())) == names


def test_a_member_is_set_up_as_init_would_write_it():
    usual = configs_of()
    for name in usual:
        sedar.init("snook", name)
    for name, own in configs_of().items():
        assert (own.model, own.priors, own.stock) == (
            usual[name].model,
            usual[name].priors,
            usual[name].stock,
        )


def test_goliath_has_the_two_published_set_ups_with_the_command_line_over_them():
    for name, own in configs_of("stock.M=0.15", stock="goliath").items():
        alone = config_of("stock=goliath", f"model={name}")
        assert (own.model, own.priors, own.stock.ages) == (alone.model, alone.priors, alone.stock.ages)
        assert (own.stock.M, own.stock.management.structural_error) == (0.15, True)
        assert alone.stock.management.structural_error is None


def test_a_prior_goes_to_the_members_that_have_its_parameter():
    own = configs_of(
        "priors.steepness.sd=0.05", "priors.usual_f_ratio=0.6", "model.overrides.ssra.model.most_fish=20"
    )
    assert "steepness" not in own["production"].priors
    assert (own["ssra"].priors["steepness"].distribution, own["ssra"].priors["steepness"].sd) == (
        "beta",
        0.05,
    )
    assert [config.priors["usual_f_ratio"].centre for config in own.values()] == [0.6, 0.6]
    assert own["ssra"].model.most_fish == 20


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("priors.steepnes=0.8", "priors.steepnes: no member"),
        ("model.members=[ssra,prodution]", "Did you mean 'production'"),
        ("model.members=[ensemble]", "no model that can be a member"),
        ("model.recruitment=ricker", "model.overrides.ssra.model.recruitment"),
        ("pool.weights={sra:1}", "no run 'sra'"),
        ("model.overrides.sra.seed=2", "no member 'sra'"),
        ("model.overrides.ssra.stock.management.p_star=0.3", "differ in stock.management.p_star"),
        ("stock.last_year=2021", "2021(.|\\n)*member production"),
        ("stock.first_caught.length=350", "unit of growth"),
        ("stock.first_caught.length=0.35", "unit of growth"),
        ("stock.fished_before=perhaps", "true or false"),
        ("priors.usual_f_ration=0.5", "Did you mean 'usual_f_ratio'"),
        ("stock.management.structural_error=0.5", "not true or false"),
    ],
)
def test_a_mistake_stops_the_whole_before_any_fit(override, words):
    with pytest.raises(sedar.SedarError, match=words):
        members_of(override)


def test_a_setting_is_unused_only_if_no_member_uses_it():
    assert notes_on_members(list(members_of().values())) == []
    (note,) = notes_on_members(
        list(members_of("stock.first_caught.age=2", "stock.at_length.first_capture=30").values())
    )
    assert note.endswith("not used by this run: stock.at_length.first_capture.")


@pytest.mark.parametrize(
    ("first", "second", "lost", "doubt"),
    [
        ({}, {}, 0, ""),
        ({"p_overfishing": 0.45}, {"p_overfishing": 0.15}, 0, "overfishing has over a 25% chance"),
        ({"p_overfished": 0.6}, {}, 0, "the models disagree"),
        ({}, None, 0.5, "50% of the weight"),
        ({}, None, 0, "one model"),
        ({"doubts_of_inputs": ["the catch is late"]}, {}, 0, "the catch is late"),
        ({"left_to_priors": ["overfishing"]}, {}, 0, ""),
        ({"left_to_priors": ["overfishing"]}, {"left_to_priors": ["overfishing"]}, 0, "add little"),
    ],
)
def test_the_standing_rests_on_agreement_by_a_margin(first, second, lost, doubt):
    usual = {"p_overfished": 0.1, "p_overfishing": 0.2, "standing": "provisional", "reason": "a test of fit"}
    statuses = [Status.of(**usual | changes) for changes in (first, second) if changes is not None]
    status = judge_ensemble([("model", 1.0, own) for own in statuses], lost)
    assert status.standing == ("provisional" if doubt else "supported")
    assert doubt in status.reason


def test_an_ensemble_is_not_supported_without_its_structural_error():
    members = [(name, 1.0, Status.of(0.1, 0.1)) for name in "ab"]
    assert judge_ensemble(members, 0).standing == "supported"
    assert judge_ensemble(members, 0, has_errors=False).standing == "provisional"


def test_an_ensemble_whose_members_all_echo_their_priors_has_no_verdict():
    weak = Status.of(0.1, 0.1, left_to_priors=["overfished", "overfishing"])
    assert judge_ensemble([("a", 1.0, weak), ("b", 1.0, weak)], 0).standing == "not_determined"
