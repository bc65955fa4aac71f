"""Limits on references, and composing beside other users of Hydra."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hydra
import pytest
from helpers import TESTS, config_of

import sedar


def test_nested_references_are_refused_at_the_stated_limit(workdir):
    shutil.copy(TESTS / "faults/nested-references/conf/stock/y_refs.yaml", "conf/stock")
    with pytest.raises(sedar.SedarError, match="limit of 2,000 references"):
        sedar.check("y_refs", overrides=["data=simfish"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "lines",
    [
        ["a0: [1]", *(f"a{n + 1}: {[f'${{..a{n}}}'] * 10}" for n in range(9))],
        ["a0: " + "x" * 400_000, "a1: ${.a0}${.a0}${.a0}"],
        ["a0: 1", "a1: " + "${.a0}" * 2001],
    ],
    ids=["lists", "long text", "many"],
)
def test_so_are_other_references_that_swell(workdir, lines):
    with (workdir / "conf/stock/simfish.yaml").open("a") as file:
        file.write("\n".join(lines))
    with pytest.raises(sedar.SedarError, match="limit of 2,000 references or 1 MB"):
        config_of("stock=simfish")


def test_an_ordinary_reference_works_within_the_users_own_hydra(workdir):
    with hydra.initialize(version_base="1.3"):
        assert config_of("stock=simfish", "stock.region='${stock.name}'").stock.region == "Simulated fish"


def test_check_works_on_two_threads(workdir):
    def m_of(m):
        return sedar.check("simfish", overrides=[f"stock.M={m}"]).config.stock.M

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(m_of, [0.2, 0.3])) == [0.2, 0.3]


@pytest.mark.parametrize("reference", ["${stock}", "${nowhere}"])
def test_a_faulty_reference_in_the_choice_of_model_names_its_key(workdir, reference):
    Path("conf/stock/own.yaml").write_text(f"name: Own\ndefault_model: {reference}")
    Path("conf/data/own.yaml").write_text("catch: null")
    with pytest.raises(sedar.SedarError, match=r"stock\.default_model: .* Correct that key"):
        config_of("stock=own")
