"""Every value of a Stock Synthesis model is used, has no effect, is listed as dropped, or is refused."""

import ast
import shutil
from pathlib import Path

import accounts
import pytest
import synthesis_model as invented
from helpers import TESTS, shared

from sedar.importers import read_foreign, stock_synthesis
from sedar.importers.conversion import Conversion
from sedar.importers.ledger import Use
from sedar.importers.stock_synthesis import run_files
from sedar.importers.words import Words

pytestmark = pytest.mark.usefixtures("empty")
WHOLE = [
    "gulf_vermilion_snapper",
    "sedar84_pr_yellowtail_snapper",
    "sedar84_stx_stoplight_parrotfish",
    "simple_small",
    "uku",
]
WITH_SEXES_OR_SIZES = [
    "opakapaka",
    "sedar84_parrotfish_sex_change",
    "ss_dl_lengths_only",
    "alaska_skate",
    "petrale_sole",
    "platoons",
    "two_sexes_simple",
    "two_sexes_with_discards",
]
ALONE = [
    "alaska_skate/data_aksk14_2_2023.ss",
    "gulf_vermilion_snapper/vermilion.dat",
    "lorenzen_reference/data.ss",
    "opakapaka/data.ss",
    "petrale_sole/petrale_data.ss",
    "platoons/platoons_dat.ss",
    "sedar84_parrotfish_sex_change/datafile.dat",
    "ss_dl_lengths_only/datafile.dat",
    "two_sexes_with_discards/data.ss",
    "uku/Uku.dat",
]


def assert_all_claimed(conversion):
    for ledger in conversion.ledgers:
        assert [(ledger.name, line, text) for line, text, claim in ledger.entries() if not claim] == []
        assert {claim.reason for claim in ledger.claims if claim.use is Use.DROPPED} <= {
            *conversion.left_behind
        }


def copied(path):
    copy = shutil.copytree if path.is_dir() else shutil.copyfile
    return copy(path, Path(path.name), **({"copy_function": shutil.copyfile} if path.is_dir() else {}))


def test_every_value_of_the_invented_models_is_claimed():
    invented.write()
    for path, files in (("model", 4), (TESTS / "foreign/two_fleets", 4), (TESTS / "foreign/simulated.ss", 1)):
        conversion = read_foreign(path)
        assert len(conversion.ledgers) == files
        assert_all_claimed(conversion)


@pytest.mark.parametrize("name", [*WHOLE, *WITH_SEXES_OR_SIZES, *ALONE])
def test_every_value_of_the_real_models_is_claimed(name):
    path = shared(f"validation/stock_synthesis/{name}")
    estimates = path / "ss3.par"
    assert_all_claimed(read_foreign(path, estimates if estimates.exists() else None))


def test_a_value_that_nothing_claims_is_listed_as_a_loss():
    conversion = Conversion("f", "catchatage", "", stock=read_foreign(TESTS / "foreign/two_fleets").stock)
    conversion.account_for(Words("f.ss", "1\n2\n3")).number("the first")
    assert conversion.checked().data["not_converted"] == {
        "model": ["Values on lines 2–3 of f.ss were not read."]
    }


def test_no_code_reads_a_value_and_lets_it_fall():
    reading = {
        "word",
        "number",
        "whole",
        "numbers",
        "numbers_on_line",
        "rest_of_line",
        "rest",
        "rows",
        "spec",
        "specs",
    }
    for file in Path(stock_synthesis.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
                assert getattr(node.value.func, "attr", "") not in reading, f"{file.name}, line {node.lineno}"


@pytest.mark.parametrize("name", ["two_fleets", "simulated.ss"])
def test_a_value_that_is_claimed_as_used_changes_the_conversion(name):
    assert accounts.read_past(copied(TESTS / "foreign" / name), each_line=False) == []


def test_that_check_finds_a_value_that_is_read_past(monkeypatch):
    monkeypatch.setattr(run_files, "no_effect", lambda *_: None)
    path = copied(TESTS / "foreign/two_fleets")
    before = accounts.outcome(read_foreign(path))
    assert not accounts.is_noticed(path, before, path / "starter.ss", 7, 0, 1e-4)  # the criterion
    assert accounts.is_noticed(path, before, path / "starter.ss", 8, 0, 0.0)  # the retrospective year


@pytest.mark.slow
def test_each_used_value_of_the_invented_model_changes_the_conversion():
    invented.write(months=(1, 4))
    assert accounts.read_past("model") == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [*WHOLE, "two_sexes_with_discards/data.ss"])
def test_each_kind_of_used_value_of_a_real_model_changes_the_conversion(name):
    assert accounts.read_past(copied(shared(f"validation/stock_synthesis/{name}")), each_line=False) == []
