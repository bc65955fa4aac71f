"""Converting the input of the SEDAR 47 catch-free program."""

from pathlib import Path

import pytest
from helpers import TESTS, expected, problem_of, shared
from pytest import approx

import sedar
from sedar.cli import main
from sedar.status.fit import fit_mode

pytestmark = pytest.mark.usefixtures("empty")


def test_the_catch_free_importer_lists_what_it_leaves(capsys):
    assert main(["convert", str(TESTS / "foreign/simulated.dat"), "--name", "old"]) == 0
    printed = capsys.readouterr().out
    for words in (
        "beta prior on phi2",
        "intercept of historic F",
        "maturity curve",
        "Lengths in cm and weights in g",
    ):
        assert words in printed
        assert words in " ".join(Path("conf/stock/old.yaml").read_text().replace("#", "").split())
    problem = problem_of("stock=old")
    stock, model = problem.config.stock, problem.config.model
    assert (stock.M, stock.management.msy_proxy, stock.projection.f) == (0.3, 0.4, 0.1)
    assert (model.recruitment, model.modern_year, model.ban_year, model.ban_reference_years) == (
        "ricker",
        2003,
        2005,
        2,
    )
    assert [(p.year, p.value) for p in problem.dataset.indices] == [(2003, 1.5), (2004, 0.5), (2006, 1)]
    assert list(problem.dataset.effort.values()) == [0.25, 0.5, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("6 2003", "2003", r"simulated.dat, line \d+: the indices should have the year 2003"),
        ("1 4\n", "1 four\n", r"line 4: 'four' stands where the last age should"),
        ("0.1 0 2007\n", "", "ends before the projections"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(old, new, message):
    for ending in ("dat", "prm"):
        text = (TESTS / f"foreign/simulated.{ending}").read_text()
        Path(f"simulated.{ending}").write_text(text.replace(old, new) if ending == "dat" else text)
    with pytest.raises(sedar.SedarError, match=message):
        sedar.convert("simulated.dat", "old")
    assert not Path("conf").exists()


@pytest.mark.slow
def test_the_converted_original_files_reach_the_published_mode():
    sedar.convert(shared("data/goliath/original/datapoor.dat"), "converted")
    mode, published = (
        fit_mode(problem_of("stock=converted", "inference.starts=3")).at_mode,
        expected("catchfree_base"),
    )
    assert mode.trajectory["ssb"] == approx(published["relative_ssb"], rel=0.005)
    assert mode.trajectory["f"] == approx(published["apical_F"], rel=0.005)
    assert mode.estimates["f_ratio"] == approx(published["benchmarks"]["SPR50"]["F_ratio"], rel=0.01)
