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
from sedar.analysis.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")
SAMPLE = TESTS / "foreign/simulated.ss"


def rows(name):
    return pd.read_csv(f"data/old/{name}.csv").values.tolist()


def test_every_block_is_carried_over_or_listed():
    made = sedar.convert(SAMPLE, "old")
    assert [row[:3] for row in rows("catch")] == [[2001, "Nets", 12.5], [2002, "Nets", 0], [2003, "Nets", 14]]
    assert rows("landed_numbers") == [[2002, "Rods", 1500, approx(np.expm1(0.01) ** 0.5)]]
    assert rows("indices")[2:] == [["Divers", 2002, 50, 0.2], ["Divers", 2003, 40, 0.25]]
    assert rows("discards")[1:] == [
        [year, "Trawl", 9000, approx(np.expm1(0.04) ** 0.5)] for year in range(2002, 2006)
    ]
    assert rows("ages_1_Nets_landed") == [[2001, 1, 10], [2001, 2, 20], [2001, 3, 10]]
    for words in (
        *(
            "equilibrium catch of Nets",
            "landings of Trawl",
            "Rows of indices",
            "discards of Nets",
            "2 seasons",
        ),
        *("ages at a given length", "mean body size", "length compositions", "The tags", "two sexes"),
    ):
        assert words in " ".join(made.left_behind)
    assert "model.fleets.NAME.release_mortality, for Rods, Trawl." in made.needed

    with pytest.raises(sedar.SedarError, match="give M"):
        problem_of("stock=old")
    supplied = [
        "stock={M:0.4,growth:{linf:60,k:0.3,t0:0,length_unit:cm},weight:{coefficient:0.01,exponent:3,unit:g}}",
        "stock.maturity={form:knife_edge,age:2}",
        "data.series.Divers.selectivity={form:knife_edge,age:1}",
        "model.fleets.Rods={size_limits:{2001:30},release_mortality:0.1}",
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
        ("2 4 2 4 2 #", "1 1 1 1 Nets%Divers #", "Stock Synthesis 3.24"),
    ],
)
def test_a_damaged_file_is_refused(old, new, message):
    Path("data.ss").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(sedar.SedarError, match=message):
        sedar.convert("data.ss", "old")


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
