"""Converting a Stock Synthesis 3.30 data file."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import TESTS, config_of, problem_of, shared
from pytest import approx

import sedar
from sedar.inputs.dataset import read_dataset
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
SAMPLE = TESTS / "foreign/simulated.ss"
LIFE_HISTORY = [
    "stock={M:0.4,growth:{linf:60,k:0.3,t0:0,length_unit:cm},weight:{coefficient:0.01,exponent:3,unit:g}}",
    "stock.maturity={form:knife_edge,age:2}",
]


def rows(name):
    return pd.read_csv(f"data/old/{name}.csv").values.tolist()


def test_every_block_is_carried_over_or_listed():
    made = sedar.convert(SAMPLE, "old")
    assert [row[:3] for row in rows("catch")] == [
        [year, "Nets", catch] for year, catch in enumerate([12.5, 0, 14, 0, 0, 0], 2001)
    ]
    assert "Nets has no landings for 2004–2006" in " ".join(made.assumed)
    assert rows("landed_numbers")[1] == [2002, "Rods", 1500, approx(np.expm1(0.01) ** 0.5)]
    assert rows("indices")[2:] == [["Divers", 2002, 50, 0.2], ["Divers", 2003, 40, 0.25]]
    assert rows("discards")[1:] == [
        [year, "Trawl", 9000, approx(np.expm1(0.04) ** 0.5)] for year in range(2002, 2006)
    ]
    assert rows("ages_1_Nets_landed") == [[2001, 1, 10], [2001, 2, 20], [2001, 3, 10]]
    for words in (
        *("equilibrium catch of Nets", "landings of Trawl", "Rows of indices", "2 seasons"),
        *("ages at a given length", "mean body size", "length compositions", "The tags", "two sexes"),
    ):
        assert words in " ".join(made.left_behind)
    assert {row[1] for row in rows("discard_fractions")} == {"Nets"}
    assert "model.fleets.NAME.release_mortality, for Nets, Rods, Trawl." in made.needed

    with pytest.raises(sedar.SedarError, match="give M"):
        problem_of("stock=old")
    supplied = [
        *LIFE_HISTORY,
        "data.series.Divers.selectivity={form:knife_edge,age:1}",
        *(
            f"model.fleets.{name}={{size_limits:{{2001:30}},release_mortality:0.1}}"
            for name in ("Nets", "Rods")
        ),
    ]
    with pytest.raises(sedar.SedarError, match=r"Trawl releases fish\. Set its release_mortality"):
        problem_of("stock=old", *supplied)
    problem = problem_of("stock=old", *supplied, "model.fleets.Trawl.release_mortality=1")
    assert {"Nets_cpue", "Divers", "(effort: Trawl)", "(Divers_all)"} < set(problem.setup.model.series)
    assert (problem.config.stock.spawning_time, problem.config.data.series["Divers"].timing) == (0.25, 0.75)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2003 1 1 14 0.05", "2003 1 1 14", r"line 1[56]: "),
        ("2003 7 1 0.9 0.2", "2001 7 1 0.9 0.2", "Nets has two values for one date"),
        ("2005 -7", "2005 7", "line 35: this super-period has no end"),
        (
            "2003 1 1 14 0.05",
            "2003 1 1 14 0.05\n2003 1 1 14 0.05",
            "line 15: .* Nets in 2003 repeats line 14",
        ),
        ("2002 10 4 50", "2002 14 4 50", "line 25: the month is 14"),
        ("3 1 1 0 0 0\n", "", "settings of bycatch fleet 3 should be here"),
        ("2 6 6 #", "1 3 #", "'years' of 3 months"),
        ("2 4 2 4 2 #", "1 1 1 1 Nets%Divers #", "Stock Synthesis 3.24"),
    ],
)
def test_a_damaged_file_is_refused(old, new, message):
    Path("data.ss").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(sedar.SedarError, match=message):
        sedar.convert("data.ss", "old")


def changed(*pairs):
    text = SAMPLE.read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    Path("data.ss").write_text(text)
    return sedar.convert("data.ss", "old")


def written(name):
    return yaml.safe_load(Path(f"conf/{name}.yaml").read_text())


def test_two_catches_in_one_season_are_added_and_listed():
    made = changed(("2003 1 1 14 0.05", "2003 1 1 14 0.05\n2003 1 1 6 0.05"))
    assert rows("catch")[2][:3] == [2003, "Nets", 20]
    assert "Nets has several rows of catch for one season in 2003." in " ".join(made.assumed)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1 -1 2 2 0 Rods", "4 -1 2 2 0 Rods", "Rods, a predator or red tide"),
        ("1 -1 1 1 0 Nets", "1 -1 1 1 1 Nets", "The catch multiplier of Nets"),
        ("2001 7 1 1.2", "2001 1007 1 1.2", "The months of the indices and ages of Nets"),
        ("3 2 0 0", "3 2 -1 0", "The normal errors of the effort of Trawl"),
        ("1 1 0 0\n2 0", "1 1 4 0\n2 0", "The t-distribution of the index of Nets"),
    ],
)
def test_what_the_model_lacks_is_listed_only_where_the_file_has_it(old, new, words):
    assert words not in " ".join(sedar.convert(SAMPLE, "plain").left_behind)
    assert words in " ".join(changed((old, new)).left_behind)


@pytest.mark.parametrize(
    ("line", "held", "words"),
    [
        ("3 1 1 0 0 0", False, "dead bycatch of Trawl counts toward MSY"),
        ("3 2 2 0.15 0 0", True, "bycatch F of Trawl is 0.15"),
        ("3 2 3 2002 2004 0", True, "bycatch F of Trawl is its mean over 2002-2004"),
    ],
)
def test_bycatch_is_held_in_benchmarks_only_if_the_file_holds_it(line, held, words):
    assert words in " ".join(changed(("3 1 1 0 0 0", line)).left_behind)
    assert written("setup/old_catchatage")["model"]["fleets"]["Trawl"]["bycatch"] is held


def test_month_1007_is_july():
    changed(
        ("2002 10 4 50", "2002 1007 4 50"), ("2003 10 4 40", "2003 7 4 40"), ("2002 -7 3", "2002 -1007 3")
    )
    assert written("data/old")["series"]["Divers"]["timing"] == 0.5
    assert [row[0] for row in rows("discards") if row[1] == "Trawl"] == [2002, 2003, 2004, 2005]


def test_a_bias_corrected_index_is_moved_from_its_mean_to_its_median():
    """If log(value) is normal about log(qB) - SE^2 / 2, then value * exp(SE^2 / 2) has the median qB."""
    made = changed(("1 1 0 0\n2 0", "1 1 1 0\n2 0"), ("2003 7 1 0.9 0.2", "2003 7 1 0.9 0.8"))
    assert [row[2] for row in rows("indices")[:2]] == approx([1.2 * np.exp(0.02), 0.9 * np.exp(0.32)])
    assert "t-distribution" not in " ".join(made.left_behind)


@pytest.mark.parametrize(
    ("bins", "counts", "words"),
    [
        ("1 2 4", {1: 10, 2: 30}, "The age bins above 2"),
        ("0 2 3", {1: 10, 2: 20, 3: 10}, "the first age bin, which is two years wide"),
        ("3 4 5", {3: 10, 4: 30}, "The age bins above 4"),  # The stock's last age is 4.
    ],
)
def test_a_wide_age_bin_costs_only_its_own_detail(bins, counts, words):
    made = changed(("3 1 2 3 # age bins", f"3 {bins}"))
    assert {age: count for _, age, count in rows("ages_1_Nets_landed")} == counts
    assert written("data/old")["compositions"]["Nets_landed"]["last_age"] == max(counts)
    assert words in " ".join(made.left_behind + made.assumed)


@pytest.mark.parametrize(
    "name",
    [
        "simple_small/data.ss",
        "gulf_vermilion_snapper/vermilion.dat",
        "sedar84_pr_yellowtail_snapper/datafile.dat",
        "sedar84_stx_stoplight_parrotfish/datafile.dat",
    ],
)
def test_the_tables_from_public_files_can_be_read(name):
    sedar.convert(shared(f"validation/stock_synthesis/{name}"), "old")
    dataset = read_dataset(config_of("stock=old", *LIFE_HISTORY))
    assert len(dataset.indices) == len(rows("indices"))


def test_the_gulf_file_gives_the_tables_that_were_read_from_it_independently():
    folder = shared("validation/gulf_red_snapper")
    sedar.convert(folder / "original/rsnapper.dat", "old")
    theirs = {
        name: pd.read_csv(folder / f"{name}.csv") for name in ("catch", "index", "discards", "age_comp")
    }

    def ours(*names):
        return {
            (str(row.get("fleet", row.get("index"))).removesuffix("_cpue"), row["year"]): (
                row.iloc[2] / (1000 if name in ("landed_numbers", "discards") else 1),
                np.log1p(row["cv"] ** 2) ** 0.5,
            )
            for name in names
            for _, row in pd.read_csv(f"data/old/{name}.csv").iterrows()
            if row.iloc[2]
        }

    def of(table):
        return {(row.series, row.year): approx((row.value, row.se_log)) for row in table.itertuples()}

    assert ours("catch", "landed_numbers") == of(theirs["catch"].query("value > 0.001"))
    assert ours("indices", "effort") == of(theirs["index"])
    annual = {key: own for key, own in ours("discards").items() if not key[0].startswith("Shr")}
    assert annual == of(theirs["discards"][~theirs["discards"].series.str.startswith("Shr")])
    samples = yaml.safe_load(Path("conf/data/old.yaml").read_text())["compositions"]
    fitted = theirs["age_comp"].query("fitted == 1 and series != 'ROV_E'").groupby(["series", "partition"])
    assert len(samples) == len(fitted)
    for (series, partition), own in fitted:
        table = pd.read_csv(
            Path("data", samples[f"{series}_{('all', 'released', 'landed')[partition]}"]["file"])
        )
        counts = own.n * own.value / own.groupby("year").value.transform("sum")
        assert table.values == approx(np.column_stack([own.year, own.age, counts]), abs=1e-6)


@pytest.mark.slow
def test_the_gulf_data_fit_with_the_configuration_in_the_docs():
    sedar.convert(shared("validation/gulf_red_snapper/original/rsnapper.dat"), "gulf")
    page = (TESTS.parent / "docs/stock-synthesis.md").read_text()
    Path("conf/setup/gulf_supplied.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    fit = fit_mode(problem_of("stock=gulf", "setup=gulf_supplied"))
    assert fit.search.best.converged
    assert config_of("stock=gulf", "setup=gulf_supplied").stock.years == range(1872, 2017)
