"""The docs name files that exist, and state the order of layers that import-linter holds."""

import re
import tomllib

from helpers import TESTS

ROOT = TESTS.parent
ARCHITECTURE = (ROOT / "docs/architecture.md").read_text()


def test_the_layers_of_the_docs_are_those_that_are_enforced():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    (enforced,) = (contract["layers"] for contract in contracts if contract["type"] == "layers")
    table = ARCHITECTURE.partition("## The layers")[2].partition("##")[0]
    stated = [" | ".join(re.findall(r"`(\w+)`", cell)) for cell in re.findall(r"^\| (`.*?) \|", table, re.M)]
    assert stated == enforced


def test_every_source_file_that_the_docs_name_exists():
    files = [
        file.as_posix()
        for top in ("sedar", "tests", "benchmarks", "scripts")
        for file in (ROOT / top).rglob("*.py")
    ]
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    named = {
        (page.name, path) for page in pages for path in re.findall(r"`([a-z_/]+\.py)`", page.read_text())
    }
    assert len(named) > 50
    assert {
        (page, path) for page, path in named if not any(file.endswith(f"/{path}") for file in files)
    } == set()
