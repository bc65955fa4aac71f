"""The docs have every key, links that lead somewhere, and the order of layers that import-linter holds."""

import re
import runpy
import tomllib
from functools import cache

import pytest
from manual import FENCED, PAGES, ROOT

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
    named = {
        (page.name, path) for page in PAGES for path in re.findall(r"`([a-z_/]+\.py)`", page.read_text())
    }
    assert len(named) > 50
    assert {
        (page, path) for page, path in named if not any(file.endswith(f"/{path}") for file in files)
    } == set()


@cache
def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    text = FENCED.sub("", page.read_text("utf-8"))
    return [link for link in re.findall(r'(?:\]\(|src=")([^)"]+)', text) if "://" not in link]


def leads_somewhere(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.is_file() and (not anchor or anchor in anchors(target))


def test_every_link_and_anchor_leads_somewhere():
    found = [(page, link) for page in PAGES for link in links(page)]
    assert len(found) > 300
    assert [(page.name, link) for page, link in found if not leads_somewhere(link, page)] == []


def test_every_page_that_messages_and_comments_name_exists():
    named = {
        (file.relative_to(ROOT).as_posix(), link)
        for top in ("sedar", "conf", "templates", "benchmarks", "scripts")
        for file in (ROOT / top).rglob("*")
        if file.suffix in (".py", ".yaml", ".html", ".md", ".js")
        for link in re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", file.read_text("utf-8"))
    }
    assert len(named) > 15
    assert {(file, link) for file, link in named if not leads_somewhere(link, PAGES[0])} == set()


def test_the_index_has_every_page():
    index = ROOT / "docs/README.md"
    assert {page.name for page in PAGES} - set(links(index)) == {index.name}


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(ROOT / "scripts/key_reference.py"))


def test_the_reference_has_every_key_with_its_default_and_a_meaning(reference):
    page = reference["PAGE"].read_text("utf-8")
    assert reference["updated"](page) == page, "Run python scripts/key_reference.py."
    assert reference["unexplained"](page) == []


def test_a_key_that_the_reference_lacks_is_added_and_asked_about(reference):
    page = re.sub(r"^\| `p_star` .*\n", "", reference["PAGE"].read_text("utf-8"), flags=re.M)
    assert reference["unexplained"](reference["updated"](page)) == ["management: p_star"]
