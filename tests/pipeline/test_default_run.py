"""The README's command, end to end."""

import base64
import hashlib
import re
import warnings
from xml.etree import ElementTree

import arviz
import pandas as pd
import pytest
from helpers import needs_pdf, pdf_pages, printed, short_pages
from pypdf import PdfReader
from pytest import approx

import sedar
from sedar.report.pdf import can_make_pdf
from sedar.verdict.announcement import announcement

NUMBER = r"(−?[\d,]+(?:\.\d+)?)"


@pytest.fixture(scope="module")
def pages(default_run):
    return pdf_pages(default_run[0] / "report.pdf")


def assert_printed(text, pattern, values):
    found = re.search(pattern.replace("#", NUMBER), text)
    assert found, pattern
    for shown, value in zip(found.groups(), values, strict=True):
        number, half_unit = printed(shown)
        assert abs(number - value) <= half_unit, pattern


def test_it_converges(default_run):
    convergence = default_run[1]["convergence"]
    assert convergence["ok"]
    assert convergence["max_rhat"] < 1.01
    assert convergence["min_ess"] >= 400
    assert convergence["divergences"] < 40


def test_the_verdict_is_printed_before_the_checks_and_is_the_stored_one(default_run):
    run, _, terminal = default_run
    verdict = announcement(sedar.load(run).status, has_standing=False)
    assert terminal.index(verdict) < terminal.index("Checks and advice")


def test_medians_agree_with_an_independent_prototype(default_run):
    """From 12,000 NUTS draws of a separate implementation."""
    prototype = {
        "natural_mortality": 0.148,
        "f_current": 0.046,
        "mfmt": 0.056,
        "f_ratio": 0.82,
        "ssb_current": 0.75,
    }
    prototype |= {"ssb_ref": 0.473, "ssb_ratio": 1.61, "steepness": 0.83, "f_reduction_percent": 86.9}
    summary = default_run[1]
    assert {name: summary["estimates"][name]["median"] for name in prototype} == approx(prototype, rel=0.12)
    assert summary["status"]["p_overfishing"] == approx(0.39, abs=0.05)
    assert (summary["status"]["overfished"], summary["status"]["overfishing"]) == (False, False)


def test_numbers_in_the_pdf_equal_the_summary(default_run, pages):
    estimates, status = default_run[1]["estimates"], default_run[1]["status"]

    def values(name, *statistics):
        return [estimates[name][statistic] for statistic in statistics]

    assert_printed(pages[1], r"SSB / MSST: # \(#–#\)", values("msst_ratio", "median", "lower", "upper"))
    assert_printed(pages[1], r"F / MFMT: # \(#–#\)", values("f_ratio", "median", "lower", "upper"))
    assert_printed(pages[1], "being overfished: #%", [100 * status["p_overfished"]])
    assert_printed(pages[1], "of overfishing: #%", [100 * status["p_overfishing"]])
    assert_printed(
        pages[1], r"MSST \(relative to unfished\) # #–# #", values("msst", "median", "lower", "upper", "mode")
    )
    quantiles = " ".join(pages).partition("(b) Quantiles")[2]
    table = pd.read_csv(default_run[0] / "tables/6.9.1.csv")
    assert list(table["name"]) == list(estimates)
    for name, label in zip(table["name"], table["label"], strict=True):
        assert_printed(
            quantiles,
            re.escape(label) + r" # \S+ # \S+ # #",
            values(name, "lower", "median", "upper", "mode"),
        )
    assert_printed(
        " ".join(pages).partition("Table 6.9.2.")[2],
        r"2014 # \S+ # #",
        values("f_current", "median", "lower", "upper"),
    )


def test_the_summary_is_one_page_and_raises_the_cautions(pages):
    for words in (
        "Not overfished",
        "No overfishing",
        "parameters are on bounds",
        "The mode and the posterior disagree on overfishing",
        "added unsquared",
        "review panel did not accept",
    ):
        assert words in pages[1]
    assert "Contents" in pages[2]


def test_the_pdf_is_tagged_and_bookmarked(default_run):
    needs_pdf()
    reader = PdfReader(default_run[0] / "report.pdf")
    assert "/StructTreeRoot" in reader.trailer["/Root"]
    assert reader.outline[0].title == "Executive summary"
    assert (reader.pages[0].mediabox.width, reader.pages[0].mediabox.height) == (612, 792)


def test_every_table_and_figure_is_referred_to_and_has_a_file(default_run):
    html = (default_run[0] / "report.html").read_text()
    for kind, suffix in (("table", "csv"), ("figure", "svg")):
        shown = set(re.findall(rf'id="{kind}-([^"]+)"', html))
        assert shown == {file.stem for file in (default_run[0] / f"{kind}s").glob(f"*.{suffix}")}
        assert {number for number in shown if re.fullmatch(r"[^S-]+", number)} <= set(
            re.findall(rf'href="#{kind}-([^"]+)"', html)
        )
    assert {f"6.9.{number}" for number in (1, 2, 3, 4)} <= set(re.findall(r'id="table-([^"]+)"', html))
    assert not re.findall(r'(?:src=|url\()(?!"data:)', html)


def test_the_pdf_has_the_words_of_every_figure_and_the_web_page_has_its_file(default_run, pages):
    page, text = (default_run[0] / "report.html").read_text(), "".join("".join(pages).split())
    for file in (default_run[0] / "figures").iterdir():
        words = ElementTree.parse(file).iterfind(".//{*}text")
        assert "".join("".join(each.text or "" for each in words).split()) in text, file.name
        assert base64.b64encode(file.read_bytes()).decode() in page


def test_the_other_files(default_run):
    run, summary, terminal = default_run
    assert str(run / ("report.pdf" if can_make_pdf() else "report.html")) in terminal
    assert "Not overfished" in terminal
    posterior = arviz.from_netcdf(run / "posterior.nc").posterior
    assert posterior["f_ratio"].dims == ("chain", "draw")
    assert posterior.sizes["chain"] == 4
    assert float(posterior["f_ratio"].median()) == approx(summary["estimates"]["f_ratio"]["median"])
    assert float((posterior["f_ratio"] > 1).mean()) == approx(summary["status"]["p_overfishing"])
    results = pd.read_csv(run / "results.csv")
    assert list(results)[:8] == [
        "label",
        "year",
        "age",
        "fleet",
        "area",
        "estimate",
        "uncertainty",
        "uncertainty_label",
    ]
    ssb = results.query("label == 'spawning_biomass' and year == 2014")["estimate"].item()
    assert ssb == approx(summary["estimates"]["ssb_current"]["median"])
    for digest, name in map(str.split, (run / "inputs.sha256").read_text().splitlines()):
        assert hashlib.sha256((run / name).read_bytes()).hexdigest() == digest


def test_arviz_finds_the_pointwise_likelihood_and_the_energy(default_run):
    run = default_run[0]
    data, parts = arviz.from_netcdf(run / "posterior.nc"), sedar.load(run).tables
    seen = parts.fits.dropna(subset="observed")
    assert list(data.observed_data["value"]) == list(seen["observed"])
    assert list(data.log_likelihood["year"]) == list(seen["year"])
    # The kinetic energy is half a chi-squared variable, with a degree of freedom for each parameter.
    kinetic = data.sample_stats["energy"] + data.sample_stats["lp"]
    assert float(kinetic.min()) > 0
    free = (parts.parameters["family"] != "fixed").sum()
    assert float(kinetic.mean()) == approx(free / 2, rel=0.03)
    with warnings.catch_warnings(action="ignore"):
        loo = arviz.loo(data)
    assert loo["n_data_points"] == len(seen)
    assert 0 < loo["p_loo" if arviz.__version__.startswith("0.") else "p"] < len(seen)


@pytest.mark.slow
def test_no_page_is_under_half_full(default_run):
    assert short_pages(default_run[0] / "report.pdf") == []
