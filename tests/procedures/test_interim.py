"""The rules against their published answers and against algebra, and the command."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import shared, word_text, write_stock
from pytest import approx
from stored_runs import released_run

import sedar
from sedar.cli import main
from sedar.config.rule import load_rule
from sedar.rules import Seen
from sedar.rules.applying import Procedure

pytestmark = pytest.mark.usefixtures("empty")
INDEX = {2011 + count: value for count, value in enumerate([9, 8, 10, 7, 6, 8, 7, 5, 6, 4])}


def write_own(index=INDEX, **stock):
    write_stock(
        {"first_year": 2011, "last_year": 2020} | stock,
        {"catch": "catch.csv", "catch_unit": "kg", "indices": "indices.csv", "series": {"survey": {}}},
        catch=pd.DataFrame({"year": range(2011, 2021), "catch": np.arange(110, 210, 10)}),
        indices=pd.DataFrame({"year": index.keys(), "survey": index.values()}),
    )


def advice(rule, *overrides):
    return sedar.interim("own", rule, [*overrides, "report=none"])


def test_ismooth_gives_all_the_published_multipliers():
    folder = shared("validation/index_rules")
    surveys, published = (pd.read_csv(folder / f"ismooth_{name}.csv") for name in ("surveys", "multipliers"))
    ismooth, found = Procedure.of(load_rule("ismooth", [])), []
    for stock, year in published[["StockID", "TermYear"]].to_numpy():
        rows = surveys[(surveys["StockID"] == stock) & (surveys["Year"] <= year)]
        index = rows[["Spring", "Fall_lag"]].to_numpy().mean(axis=1)[None]
        found.append(
            ismooth(Seen(range(rows["Year"].min(), year + 1), index, index, index, np.ones(1))).multiplier[0]
        )
    assert len(found) == 290
    assert found == approx(published["full.data.mult"].tolist(), rel=0.01)


@pytest.mark.parametrize(
    ("rule", "linf", "before"), [("rfb", 585, 1134), ("rb", 585, 643), ("chr", 528, 1138)]
)
def test_the_ices_rules_give_the_plaice_example(rule, linf, before):
    """No year's mean length reaches the target of an L∞ of 585, and the example of chr takes a lower one."""
    folder = shared("validation/index_rules")
    index, catch, lengths = (pd.read_csv(folder / f"ple7e_{name}.csv") for name in ("idx", "catch", "length"))
    write_stock(
        {
            "first_year": 1987,
            "last_year": 2021,
            "growth": {"linf": linf, "k": 0.1, "t0": 0, "length_unit": "mm"},
        },
        {"catch": "catch.csv", "catch_unit": "t", "indices": "indices.csv", "series": {"survey": {}}}
        | {"compositions": {"caught": "lengths.csv"}},
        catch=catch[["year", "catch"]].dropna(),
        indices=index.rename(columns={"index": "survey"}),
        lengths=lengths.groupby(["year", "length"], as_index=False)["numbers"].sum(),
    )
    found = advice(rule, "rule.previous_catch=1742")
    summary = json.loads((found.folder / "summary.json").read_text())["advice"]
    assert (summary["year"], round(summary["abc_before_cap"]), round(summary["abc"])) == (2023, before, 1219)


@pytest.mark.parametrize(
    ("rule", "overrides", "kilograms"),
    [
        ("mean_catch", [], 190),
        ("mean_catch", ["rule={buffer:0.75,years:5}"], 0.75 * 180),
        ("index_ratio", ["rule={previous_catch:300,reference_year:2015}"], 300 * 5 / 7),
        (
            "index_ratio",
            ["rule={reference_catch:300,reference_year:2015,buffered:true,index_sd:2}"],
            300 * 6 / 8,
        ),
        ("islope", [], 0.8 * 180 * (1 + 0.4 * np.polyfit(range(5), np.log([8, 7, 5, 6, 4]), 1)[0])),
        ("itarget", [], 0.5 * 180 * (1 + (6 - 0.8 * 7) / (0.7 * 7))),
        (
            "rb",
            ["rule.previous_catch=100"],
            100 * 5 / (20 / 3) * 4 / 5.6 * 0.5,
        ),  # under its trigger, so no cap
        ("islope", ["rule={previous_catch:100,cap:[0.99,1.1]}"], 99),
    ],
)
def test_a_rule_is_its_formula(rule, overrides, kilograms):
    write_own()
    assert advice(rule, *overrides).abc == approx(kilograms / 1000)


@pytest.mark.parametrize(
    ("rule", "overrides", "tonnes"),
    [
        ("mean_catch", ["rule={previous_catch:100,cap:[0.9,1.1],buffer:0.75}"], 0.75 * 0.190),
        ("mean_catch", [], None),
        ("rb", ["rule={previous_catch:100,cap:null}"], 0.1 * 5 / (20 / 3) * 4 / 5.6 * 0.5),
    ],
)
def test_the_summary_has_the_abc_before_any_cap(rule, overrides, tonnes):
    write_own()
    summary = json.loads((advice(rule, *overrides).folder / "summary.json").read_text())
    assert summary["advice"]["abc_before_cap"] == approx(tonnes)


def test_a_refusal_says_that_a_newer_index_replaced_the_runs():
    run = released_run()
    (name,) = sedar.load(run).indices
    pd.DataFrame({"year": [2019, 2020], name: [1.0, 2.0]}).to_csv("newer.csv", index=False)
    with pytest.raises(
        sedar.SedarError, match=r"six years of the index.* replaces it. It now begins in 2019"
    ):
        sedar.interim(run, "ismooth", ["data.indices=newer.csv", "report=none"])


def test_ismooth_passes_over_a_gap_and_follows_a_quadratic_exactly():
    write_own({year: (year - 2005) ** 2 for year in INDEX if year != 2015})
    assert advice("ismooth").catch == approx(190 * 15 / 13)


@pytest.mark.parametrize(
    ("index", "arguments", "words"),
    [
        (INDEX | {2019: 0}, ["rule=islope"], "with no gap and no 0"),
        (
            {year: INDEX[year] for year in INDEX if year != 2019},
            ["rule=rb"],
            "the index in 2019–2020, with no gap",
        ),
        ({2018: 1, 2019: 2, 2020: 3}, ["rule=ismooth"], "six years of the index"),
        (INDEX, ["rule=rfb"], "It needs lengths"),
        (INDEX, ["rule=index_ratio"], "rule.reference_catch and rule.reference_year"),
        (INDEX, ["rule=ismoth"], "Did you mean 'ismooth'"),
        (INDEX, ["rule=rb", "rule.index=servey"], "Did you mean 'survey'"),
        (INDEX, ["rule=rb", "rule.last_catch=3"], "rule.last_catch: unknown key"),
        (INDEX, ["rule=ismooth", "rule.cap=[0.9,1.1]"], "Give that in rule.previous_catch"),
        (INDEX, ["rule=ismooth", "~data.series"], "data.series"),
        (INDEX, [], "Name a rule"),
    ],
)
def test_what_a_rule_cannot_take_is_refused(capsys, index, arguments, words):
    write_own(index)
    assert main(["interim", "stock=own", *arguments]) == 2
    assert words in capsys.readouterr().err
    assert not Path("reports").exists()


def test_a_key_with_no_effect_and_advice_for_the_past_raise_cautions():
    write_own()
    assert advice("rb", "rule.previous_catch=100").cautions == []
    assert "rule.previous_catch was set" in advice("ismooth", "rule.previous_catch=100").cautions[0]
    write_own({year - 3: value for year, value in INDEX.items()})
    assert "The advice is for 2019, which is past" in advice("ismooth").cautions[-1]


def test_the_readers_notes_are_passed_on_but_for_those_on_a_fit():
    write_own(INDEX | {2021: 3})
    assert advice("rb").notes == ["Index 'survey' for 2021 lies outside 2011–2020 and is not used."]


def test_check_names_the_rules_for_a_stock_that_no_model_could_take(capsys):
    write_own(management=None)
    assert main(["check", "stock=own"]) == 2
    assert "the data support islope, ismooth, itarget, mean_catch, rb." in capsys.readouterr().err


def test_a_rule_of_the_users_own():
    write_own()
    Path("mine.py").write_text("def share(seen, rule):\n    return rule.own['rate'] * seen.index[:, -1]\n")
    Path("conf/rule").mkdir()
    Path("conf/rule/tenth.yaml").write_text("function: mine.share\nown: {rate: 10}\n")
    Path("conf/rule/safer.yaml").write_text("defaults: [tenth]\nbuffer: 0.5\n")
    assert (advice("tenth").catch, advice("safer").catch) == (40, 20)
    with pytest.raises(sedar.SedarError, match="KeyError"):
        advice("tenth", "~rule.own.rate")


def test_the_command_writes_its_forms_without_jax():
    write_own(name="<b>Own</b>")
    program = "import sys; from sedar.cli import main; sys.exit(main(sys.argv[1:]) or 'jax' in sys.modules)"
    arguments = ["interim", "stock=own", "rule=rb", "rule.previous_catch=100", "report=html", "out=run"]
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    words = "The ABC for 2022–2023 is 26.8 kg a year."
    assert words in done.stdout and words in word_text("run/report.docx")
    assert "<b>Own</b></b>" not in Path("run/report.html").read_text()
    assert json.loads(Path("run/summary.json").read_text())["status"] is None


def test_check_says_which_rules_the_data_support():
    write_own(default_model="production", management={"msy_proxy": "msy", "msst": 0.5})
    lacks = sedar.check("own").rules
    assert [name for name in lacks if lacks[name]] == ["chr", "index_ratio", "rfb"]
