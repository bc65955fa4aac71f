"""One option of Stock Synthesis at a time, against the program's rules, its output, or algebra."""

import re
import shutil
from pathlib import Path

import jax
import numpy as np
import pytest
import synthesis_model as invented
from helpers import TESTS, config_of, problem_of, shared, values_of
from pytest import approx
from scipy.optimize import brentq
from scipy.special import expit

import sedar
from sedar.importers import read_foreign
from sedar.status.benchmarks import proxy_of, solve

pytestmark = pytest.mark.usefixtures("empty")
DEVIATIONS = "2 2001 2020 2 1 # deviations\n-3 2 -1 1"
WITH_LATE = ("model.ctl", DEVIATIONS, "1 2001 2014 2 1\n0 -1 0 1")
FLOATING = "2 1 0 0 0 1 # catchability\n-9999 0 0 0 0 0\n-20 99 0 0 0 0 -1"
AS_SPR = [("2 # benchmarks", "1 #"), ("3 # basis", "1 #"), ("3 # forecast", "1 #")]
STATED_SHARES = [
    *AS_SPR,
    ("1 # fleets' shares in", "2 #"),
    ("1 # fleets' shares (2: listed)\n2\n", "2 2\n1 1 0.2\n1 2 0.8\n-9999 0 0"),
]


def found(*changes):
    invented.write(*changes)
    return read_foreign("model")


def two_fleets(*changes):
    """The invented model with two fleets, with some changes to its forecast file."""
    shutil.copytree(TESTS / "foreign/two_fleets", "two", dirs_exist_ok=True)
    text = Path("two/forecast.ss").read_text()
    for old, new in changes:
        assert old in text, old
        text = text.replace(old, new, 1)
    Path("two/forecast.ss").write_text(text)
    return read_foreign("two")


def lost(conversion, kind):
    return " ".join(conversion.data.get("not_converted", {}).get(kind, []))


def option(name):
    return read_foreign(shared(f"validation/stock_synthesis_options/{name}"))


def model_of(conversion):
    return conversion.settings, conversion.priors, conversion.tables


def test_a_model_that_loses_nothing_says_so():
    assert "not_converted" not in found(("forecast.ss", "2 0.4 0.1 0.75", "0 0.4 0.1 0.75")).data


def test_f01_takes_the_place_of_the_target_biomass():
    assert two_fleets().stock["management"]["msy_proxy"] == "f_0.1"


def test_stated_shares_go_to_the_fleets():
    fleets = two_fleets(*STATED_SHARES).settings["fleets"]
    assert {name: fleet["f_share"] for name, fleet in fleets.items()} == {"Hook": 0.2, "Net": 0.8}


def per_recruit(f, shares=(0.2, 0.8)):
    """Spawners and yield of the two-fleet model, with F on the most selected age."""
    ages = np.arange(16)
    curve = shares @ expit(np.log(19) * (ages - np.array([[5], [1.5]])) / np.array([[1.5], [1]]))
    fishing = f * curve / curve.max()
    total = 0.2 + fishing
    alive = np.exp(total - np.cumsum(total))
    alive[-1] /= -np.expm1(-total[-1])
    to_grow = 54 * np.exp(-0.2 * ages)
    # Under the growth code -999, the plus group grows in a straight line to L∞ at twice the last age.
    to_grow[-1] *= np.average(1 - ages / 15, weights=np.exp(-0.2 * ages))
    spawners = alive @ ((60 - to_grow) ** 3 * expit(2 * (ages - 4)) * (ages > 0))
    return spawners, (alive * fishing / total * -np.expm1(-total)) @ (60 - to_grow * np.exp(-0.1)) ** 3


@pytest.mark.slow
def test_f01_and_f40_are_those_of_the_stated_shares():
    two_fleets(*STATED_SHARES[3:])
    sedar.convert("two", "old")
    problem = problem_of("stock=old")
    rules = problem.config.stock.management
    limits = proxy_of(rules), proxy_of(rules.model_copy(update={"msy_proxy": 0.4}))

    def rates(values):
        return solve(problem.setup.model.describe(values, problem.setup.data).outlook, limits)["f"]

    def slope(f):
        return (per_recruit(f + 1e-6)[1] - per_recruit(f)[1]) / 1e-6

    f01 = brentq(lambda f: slope(f) / slope(0) - 0.1, 0, 1)
    f40 = brentq(lambda f: per_recruit(f)[0] / per_recruit(0)[0] - 0.4, 0, 1)
    assert np.array(jax.jit(rates)(values_of(problem))) == approx([f01, f40], rel=0.002)


@pytest.mark.slow
def test_a_model_that_ends_in_a_closure_has_the_f40_of_its_last_year_with_fishing():
    sedar.convert(TESTS / "faults/moratorium/ss", "tiny")
    quick = ["inference=mode", "inference.starts=2", "diagnostics=none", "report=none"]
    result = sedar.assess("tiny", overrides=quick)
    shares = result.tables.fleet_f.query("year == 2014").set_index("name")["mode"][["Hook", "Net"]].to_numpy()
    f40 = brentq(lambda f: per_recruit(f, shares)[0] / per_recruit(0)[0] - 0.4, 0, 1)
    assert result.estimates.at["mfmt", "mode"] == approx(f40, rel=0.002)
    assert result.status.overfishing is False


@pytest.mark.parametrize(
    ("old", "new", "kind", "words"),
    [
        ("0 0 0 0 0 0 0 0 0 0", "0 0 0 0 2010 2012 0 0 0 0", "model", "2010–2015, and not from 2010–2012"),
        ("0 0 0 0 0 0 0\n3", "0 0 -4 0 0 0 0\n3", "advice", "not those of 2011–2015"),
        ("(2: listed)\n2\n", "\n2\n1 500\n", "advice", "caps on catch"),
        ("3 3 0 1 0 2100 0", "3 3 2 0.5 0 2100 0", "advice", "0.5 times the unfished level"),
        ("3 3 0 1 0 2100 0", "3 3 0 1 0 2100 0.2", "advice", "implementation error of 0.2"),
        ("3 # forecast", "4 #", "advice", "The forecast was at the recent F"),
        ("-9999 1 1 0", "2016 1 1 30\n-9999 1 1 0", "advice", "catches that are stated for 2016"),
    ],
)
def test_a_forecast_option_is_listed_only_where_the_file_has_it(old, new, kind, words):
    assert words not in lost(two_fleets(), kind)
    assert words in lost(two_fleets((old, new)), kind)


def test_buffers_by_year_and_recent_recruitment_are_carried_over():
    stock = two_fleets(
        ("0.85 # buffer", "-1\n2017 0.85\n2018 0.8\n-9999 0"), ("3 3 0 1 0 2100 0", "3 3 3 1 0 2100 0")
    ).stock
    rules = stock["management"]
    assert (rules.get("abc_buffer") or rules["abc_f_fraction"]) == {2016: 1, 2017: 0.85, 2018: 0.8}
    assert stock["projection"]["recruitment"] == {"years": [2015, 2015]}


def test_the_years_of_the_shares_and_stated_catches_and_a_limit_of_biomass_are_used():
    stock = two_fleets(
        ("2 # benchmarks", "3 #"),
        ("0.2 # biomass target\n0 0 0 0 0", "0.4 -0.25\n0 0 0 0 -3"),
        ("-9999 1 1 0", "2016 1 1 30\n2016 1 2 20\n-9999 1 1 0"),
    )
    assert stock.settings["allocation_years"] == 4
    assert stock.stock["management"]["msst"] == 0.25 / 0.4
    assert stock.stock["projection"] == {"first_year": 2017, "interim_catch": {2016: {"Hook": 30, "Net": 20}}}


def test_the_basis_of_the_reported_f_is_named():
    made = found(("starter.ss", "0 # retrospective", "0\n1 1 1 1 4 5 9 2 0 0 3.30"))
    assert "mean over ages 5 to 9, weighted by numbers, relative to its value at MSY" in lost(made, "advice")


def test_lorenzens_curve_takes_the_length_at_mid_year():
    made = found(("model.ctl", "0 # type of M", "2 5"))
    linf = 14 + (48 - 14) / (1 - np.exp(-0.3 * (8 - 0.75)))
    length = linf + (14 - linf) * np.exp(-0.3 * (np.arange(1, 11) + 0.5 - 0.75))
    shape = np.log(length / (length + linf * np.expm1(0.3)))
    assert made.stock["natural_mortality"]["values"][1:] == approx(0.3 * shape / shape[4], rel=1e-6)


def test_lorenzens_curve_is_the_programs():
    summary = shared("validation/stock_synthesis/lorenzen_reference/ss_summary.sso").read_text()
    theirs = {int(age): float(m) for age, m in re.findall(r"NatM_std_GP:_1_Fem_A_(\d+) (\S+)", summary)}
    ours = option("lorenzen").stock["natural_mortality"]["values"]
    assert len(theirs) == 13
    assert [ours[age] for age in theirs] == approx(list(theirs.values()), rel=1e-3)


def test_breakpoints_of_m_are_at_the_start_of_a_year_of_age():
    later = "0 0 0 0 0 0 0 # M\n-20 99 0.1 0 0 0 -1 0 0 0 0 0 0 0"
    made = found(("model.ctl", "0 # type of M", "1 2 2 4"), ("model.ctl", "0 0 0 0 0 0 0 # M", later))
    assert made.stock["natural_mortality"]["values"][:6] == approx([0.3, 0.3, 0.3, 0.2, 0.1, 0.1])


def test_with_no_curve_there_is_no_correction_for_bias():
    ramp = ("model.ctl", "2100 2100 -1", "2100 2100 0.8")
    assert found(ramp).settings["bias_ramp"]["top"] == 0.8
    settings = found(ramp, ("model.ctl", "3 0 0 # stock", "4 0 0 #")).settings
    assert not settings["bias_correction"]
    assert "bias_ramp" not in settings


@pytest.mark.parametrize(
    ("change", "years"),
    [
        (("forecast.ss", "1 # forecast", "0 #"), None),  # every year
        (("forecast.ss", "1 # forecast", "-1 #"), [2001, 2014]),
        (("model.ctl", "2014 2 1", "2014 -2 1"), [2015, 2020]),
        (("model.ctl", "2014 2 1", "2014 11 1"), [2015, 2020]),  # after the starter file's last phase
        (("model.ctl", "0 -1 0 1 1900", "0 -1 11 1 1900"), [2001, 2014]),
        (("model.ctl", "0 -1 0 1 1900", "0 -1 0 1000 1900"), [2001, 2014]),
    ],
)
def test_main_and_late_deviations_each_follow_their_own_phase(change, years):
    made = found(WITH_LATE, change)
    assert made.settings.get("recruitment_years") == years
    assert ("recruitment_sums_to_zero" in made.settings) == (years != [2015, 2020])
    assert ("2015–2020 had a lambda of 1000" in lost(made, "model")) == ("1000" in change[2])


def test_deviations_that_a_par_file_fixes_are_refused():
    with pytest.raises(sedar.SedarError, match=r"ss3\.par, line 59: .*deviations that are fixed"):
        option("par_fixed_devs")


def test_deviations_that_the_control_file_fixes_are_refused():
    stated = ("model.ctl", "-5 5 0\n", "-5 5 1 2018 0.4\n")
    assert model_of(found(stated)) == model_of(found())  # There it is only a starting value.
    with pytest.raises(sedar.SedarError, match=r"fixed, as that of 2018 is at 0\.4"):
        found(stated, ("model.ctl", "2 2001 2020 2", "2 2001 2014 2"))


@pytest.mark.parametrize("flag", [0, 1])
def test_a_floating_catchability_has_its_prior_if_the_starter_file_counts_those_of_fixed_parameters(flag):
    made = found(
        ("model.ctl", FLOATING, "2 1 0 0 0 1\n-9999 0 0 0 0 0\n-7 5 0 -0.7 0.05 6 -1"),
        ("starter.ss", "0 0 0 0 1 1 10", f"0 0 0 {flag} 1 1 10"),
    )
    prior = made.priors.get("catchability_Divers", {})
    assert (prior.get("centre"), prior.get("log_sd")) == (
        (approx(np.exp(-0.7) / 1000), 0.05) if flag else (None, None)
    )
    assert ("estimated under its prior" in lost(made, "model")) == flag


def test_with_normal_errors_the_parameter_is_q_itself():
    fixed = ("model.ctl", FLOATING, "2 1 0 0 0 0\n-9999 0 0 0 0 0\n0 5 1 0 0 0 -1")
    assert found(fixed).settings["indices"]["Divers"]["catchability"] == approx(np.e / 1000)
    normal = found(fixed, ("model.dat", "2 0 0 0\n3 0", "2 0 -1 0\n3 0"))
    assert normal.settings["indices"]["Divers"]["catchability"] == approx(1 / 1000)


def test_a_survey_with_retention_is_refused():
    retention = "".join(f"-99 99 {value} 0 0 0 -1 0 0 0 0 0 0 0\n" for value in (30, 1, 10, 0))
    with pytest.raises(sedar.SedarError, match="a retention curve for the survey Divers"):
        found(
            ("model.ctl", "1 0 0 0\n15", "1 1 0 0\n15"),
            ("model.ctl", "12 50 26 0 0 0 2", retention + "12 50 26 0 0 0 2"),
        )


@pytest.mark.parametrize(
    ("last", "rows", "weight"),
    [
        (2, "4 1 2 0.5 1", 0.5),
        (1, "4 1 2 0.5 1", 1),  # after the last phase of the lambdas
        (9, "4 1 5 0.5 1", 1),  # after that of any parameter
        (2, "4 1 2 0.5 1\n4 1 1 0.25 1", 0.25),  # A row holds from its phase to the end.
    ],
)
def test_the_lambda_that_counts_is_that_of_the_final_phase(last, rows, weight):
    made = found(("model.ctl", "1 1\n-9999 0 0 0 0 #", f"{last} 1\n{rows}\n-9999 0 0 0 0 #"))
    _, *table = made.tables["lengths_1_Traps_lengths_landed.csv"]
    assert sum(count for year, _, count in table if year == 2001) == approx(200 * weight)


@pytest.mark.parametrize(("code", "decay"), [(-997, None), (-998, None), (-999, 0.2), (0.35, 0.35)])
def test_growth_in_the_plus_group(code, decay):
    assert found(("model.ctl", "8 -998", f"8 {code}")).settings["lengths"].get("plus_group_decay") == decay


def test_a_model_whose_catch_starts_late_runs():
    texts = invented.files()
    early = re.search(r"-999 1 1 .*\n2001 1 1 .*\n2002 1 1 .*\n", texts["model.dat"])[0]
    invented.write(
        ("model.dat", early, ""),
        ("model.ctl", "0 2 0.15 0 0 0 1\n", ""),
        ("model.ctl", "1 1\n-9999 0 0 0 0 #", "1 1\n4 1 1 0 1\n5 1 1 0 1\n-9999 0 0 0 0 #"),
    )
    sedar.convert("model", "old")
    (fleet,) = problem_of("stock=old").setup.model.fleets.fleets
    assert fleet.fishing[:3] == (False, False, True)


def test_a_tiny_number_is_a_number():
    assert found(("model.dat", "-1 0 0 0 0 0 1 #", "-1 1.6849e-31 0 0 0 0 1 #")).tables == found().tables


def test_size_frequencies_and_mean_sizes_become_samples_unless_they_have_no_weight():
    sizes = "2\n2005 7 1 0 0 1 1\n10 20 30 40 50\n5 5 5 5 5\n-9999 0 0 0 0 0 0\n0\n"
    frequencies = "-1 1 3 1 1 1e-9 2 1 1\n1 2 3\n1 2005 7 1 0 0 50 5 3 2\n1 2006 7 -1 0 0 50 5 3 2\n"
    changes = [
        ("model.dat", "0 0 0 0 0 0\n999", f"{sizes}{frequencies}0 0 0\n999"),
        ("model.ctl", "12 50 26 0 0 0 2", "-5 20 1 0 0 0 2 0 0 0 0 0 0 0\n12 50 26 0 0 0 2"),
    ]
    made = found(*changes)
    tables = {own.get("kind"): made.tables[own["file"]] for own in made.data["compositions"].values()}
    fish = np.array([5, 3, 2]) / [1.5, 2.5, 3.5]  # The shares are of biomass, in classes from 1, 2 and 3 kg.
    assert [row[2] for row in tables["weights"][1:]] == approx(50 * fish / fish.sum())
    assert [row[2:] for row in tables["lengths_at_age"][1:]] == [(length, 5) for length in range(10, 60, 10)]
    switched_off = ("model.ctl", "-9999 0 0 0 0 #", "6 1 1 0 1\n7 1 1 0 1\n-9999 0 0 0 0 #")
    assert not any("kind" in own for own in found(*changes, switched_off).data["compositions"].values())


@pytest.mark.parametrize("file", ["model.dat", "model.ctl"])
def test_a_file_that_does_not_end_where_it_should_is_refused(file):
    with pytest.raises(sedar.SedarError, match=rf"{file}, line \d+: the file should end here with 999"):
        found((file, "\n999\n", "\n0 999\n"))


def test_the_public_examples_with_one_option_changed():
    plain = read_foreign(shared("validation/stock_synthesis/simple_small"))
    assert model_of(option("forecast0")) == model_of(option("forecast0_twin"))
    assert model_of(option("sr4_bias")) == model_of(option("sr4_bias_twin"))
    assert model_of(option("lambda_phase")) == model_of(option("tiny_number")) == model_of(plain)
    assert option("late_only").settings["recruitment_years"] == [2015, 2022]
    assert "lambda of 1000" in lost(option("late_lambda"), "model")
    assert option("float_q_prior").priors["catchability_SURVEY1"]["centre"] == approx(np.exp(-0.7) / 1000)
    assert option("normal_q").settings["indices"]["SURVEY1"]["catchability"] == 1 / 1000
    assert "plus_group_decay" not in option("plus_997").settings["lengths"]
    assert option("late_first_catch").tables["catch.csv"][1][:3] == (1, "Fishery", 0)
    assert option("sizefreq_dirichlet").data["compositions"]["FRS_weights"]["likelihood"] == "dirichlet"
    with pytest.raises(sedar.SedarError, match="a retention curve for the survey SURVEY1"):
        option("survey_retention")


def test_what_was_lost_stays_with_the_stock():
    sedar.convert(shared("validation/stock_synthesis/two_sexes_with_discards"), "old")
    assert config_of("stock=old").data.not_converted.data == [
        "The data on mean body size of FISHERY (2 rows) are left out."
    ]


def test_a_fleets_name_in_a_loss_stays_text():
    Path("data.ss").write_text((TESTS / "foreign/simulated.ss").read_text().replace("Nets", "${x}"))
    sedar.convert("data.ss", "old")
    assert "catch of ${x} is left out" in Path("conf/data/old.yaml").read_text().replace("\\", "")
    assert "\\${x} is left out" in Path("conf/data/old.yaml").read_text()


@pytest.mark.parametrize(
    ("name", "old", "new", "kind", "words"),
    [
        ("simulated.inp", "2000 6.1", "2000 0", "data", "The index of series_2 in 2000"),
        ("simulated.a7inp", "B1K 1 0 0.1 2", "B1K 1 1 0.1 80", "model", "The upper bound of 80 on B1/K"),
    ],
)
def test_aspics_losses_stay_with_the_stock_and_its_remarks_do_not(name, old, new, kind, words):
    assert "not_converted" not in read_foreign(TESTS / "foreign" / name).data
    Path(name).write_text((TESTS / "foreign" / name).read_text().replace(old, new))
    assert words in lost(read_foreign(name), kind)


def test_the_catch_free_programs_losses_stay_with_the_stock_and_its_remarks_do_not():
    made = read_foreign(TESTS / "foreign/simulated.dat")
    assert "The phases of estimation" in " ".join(made.left_behind)
    assert "The phases of estimation" not in lost(made, "model")
    assert "becomes uniform" in lost(made, "model")


def test_recruits_that_settle_late_have_the_stated_share_of_females_when_they_do():
    folder = shared("validation/stock_synthesis/two_sexes_simple")
    shutil.copytree(folder, "late", copy_function=shutil.copyfile)
    text = Path("late/control.ss").read_text()
    text, settled = re.subn(r"(?m)^\s*1 1 1 0\s*$", "1 10 1 0", text, count=1)
    text, dying = re.subn(r"(?m)^\s*\S+ \S+ \S+( .*# NatM_\w*Mal)", r"0 1 0.5\1", text)
    assert (settled, dying) == (1, 1)
    Path("late/control.ss").write_text(text)
    female = read_foreign("late").stock["sexes"]["female_at_birth"]
    assert female * np.exp(-0.1 * 0.75) == approx((1 - female) * np.exp(-0.5 * 0.75))
