"""Run folders and reports, on the small simulated stock."""

import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import threading

import openpyxl
import pandas as pd
import pytest
from helpers import TESTS, config_of, pdf_pages, problem_of, run_sedar, word_text
from pypdf import PdfReader
from pytest import approx

import sedar
from sedar.inference import nuts
from sedar.inference.mode import find_modes
from sedar.report.pdf import write_pdf
from sedar.results import store
from sedar.results.folder import Destination, scratch_beside

QUICK = ["inference=mode", "inference.starts=2", "diagnostics=none"]
SHORT = ["inference={warmup:100,draws:30,max_draws:30,starts:2}", "diagnostics=none"]


def numbers(result):
    return {
        key: value
        for key, value in json.loads((result.folder / "summary.json").read_text()).items()
        if key != "timing"
    }


@pytest.mark.slow
def test_a_run_too_short_to_converge_gets_no_verdict(workdir):
    result = sedar.assess("simfish", overrides=SHORT)
    summary = numbers(result)
    assert [
        summary["status"][key] for key in ("overfished", "overfishing", "p_overfished", "p_overfishing")
    ] == [None] * 4
    assert not summary["convergence"]["ok"]
    pages = pdf_pages(result.folder / "report.pdf")
    assert "Overfished: not determined" in pages[1]
    assert "effective sample size is" in pages[1]
    assert "Simulated data" in pages[0]
    for claim in (
        "Not overfished",
        "No overfishing",
        "is not overfished",
        "is overfished,",
        "goliath",
        "Goliath",
    ):
        assert claim not in " ".join(pages)


@pytest.mark.slow
def test_the_same_seed_gives_the_same_numbers_on_any_number_of_cores(workdir, monkeypatch):
    overrides = [*SHORT, "report=none"]
    first = sedar.assess("simfish", overrides=overrides)
    assert (
        numbers(sedar.assess("simfish", overrides=[*overrides, "seed=2"]))["estimates"]
        != numbers(first)["estimates"]
    )
    assert run_sedar("stock=simfish", *overrides, "out=apart", cwd=workdir).returncode == 0
    assert numbers(sedar.load("apart")) == numbers(first)
    for count in (1, 6):
        monkeypatch.setattr("sedar.runtime.threads.cores", lambda count=count: count)
        again = sedar.assess("simfish", overrides=overrides)
        assert numbers(again) == numbers(first)
        assert again.tables.retrospective_errors.equals(first.tables.retrospective_errors)


@pytest.mark.slow
def test_a_run_folder_is_enough_to_render_and_repeat_the_run(workdir, tmp_path, monkeypatch):
    first = sedar.assess("simfish", overrides=["inference=mode", "report=html", r"stock.region='\${cost}'"])
    elsewhere = tmp_path / "elsewhere"
    copy = shutil.copytree(first.folder, elsewhere / "run")
    monkeypatch.chdir(elsewhere)
    shutil.rmtree(workdir / "data")
    (copy / "report.html").unlink()
    sedar.render(copy, pdf=False)
    assert (copy / "report.html").read_text() == (first.folder / "report.html").read_text()
    again = sedar.rerun(copy, ["report=none"])
    assert numbers(again) == numbers(first)
    assert again.config.stock.region == "${cost}"
    assert first.status.overfishing == (first.estimates.at["f_ratio", "mode"] > 1)


@pytest.mark.parametrize("folder", sorted(TESTS.glob("stored/format_*")), ids=lambda folder: folder.name)
def test_runs_of_every_released_format_still_open(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy = shutil.copytree(folder, tmp_path / "run")
    stored = json.loads((copy / "summary.json").read_text())["estimates"]["f_ratio"]
    assert sedar.render(copy, pdf=False).estimates.at["f_ratio", "median"] == stored["median"]
    assert "Executive summary" in (copy / "report.html").read_text()
    assert sedar.rerun(copy, ["report=none", *QUICK]).estimates.at["f_ratio", "mode"] == approx(
        stored["mode"], rel=1e-4
    )


@pytest.mark.slow
def test_users_text_stays_text(workdir):
    name = "<b>O'Neil & {{7*7}}</b>"
    (workdir / "conf/stock/simfish.md").write_text(
        "## Catches\n<script>x</script> ![a](file:///nowhere.png) *kept*"
    )
    for file in ("data/simfish_indices.csv", "conf/data/simfish.yaml"):
        (workdir / file).write_text((workdir / file).read_text().replace("young", "=1+1"))
    overrides = [
        f'stock.name="{name}"',
        "stock.background=simfish.md",
        "data.series.adults.label='=1+1 $x^$ <i>'",
    ]
    folder = sedar.assess("simfish", overrides=[*QUICK, *overrides]).folder
    pages, html = pdf_pages(folder / "report.pdf"), (folder / "report.html").read_text()
    assert name in pages[0]
    assert "=1+1 $x^$ <i>" in " ".join(pages)
    assert "<script>" not in html
    assert 'src="file' not in html
    assert "<em>kept</em>" in html
    assert "=1+1 $x^$ &lt;i&gt;" in (folder / "figures/6.4.1.svg").read_text()
    assert name in word_text(folder / "report.docx")
    sheet = openpyxl.load_workbook(folder / "tables.xlsx")["4.1"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][4:6]] == [
        ("=1+1 $x^$ <i>", "s"),
        ("=1+1", "s"),
    ]
    assert list(pd.read_csv(folder / "tables/4.1.csv")["series"]) == ["'=1+1 $x^$ <i>", "'=1+1"]
    for file in [folder / "results.csv", *(folder / "tables").iterdir()]:
        assert not re.search(r'(?m)(^|,)"?=', file.read_text()), file


@pytest.mark.slow
def test_a_users_section_replaces_ours_and_a_broken_one_keeps_the_fit(workdir):
    (workdir / "templates/sections").mkdir(parents=True)
    section = workdir / "templates/sections/research.html"
    section.write_text("\n{{ stock.name.__class__.__mro__ }}")
    with pytest.raises(sedar.SedarError, match=r"(?s)research.html, line 2.*The fit is saved"):
        sedar.assess("simfish", overrides=[*QUICK, "report=html", "out=run"])
    section.write_text("<p>Count the {{ stock.name }}.</p>")
    sedar.render("run", pdf=False)
    assert "Count the Simulated fish." in (workdir / "run/report.html").read_text()


@pytest.mark.slow
def test_without_a_pdf_all_else_is_written(workdir, monkeypatch, recwarn):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr("sedar.runtime.worker.cores", lambda: 1)
    folder = sedar.assess("simfish", overrides=QUICK).folder
    assert "WeasyPrint cannot be imported" in str(recwarn.pop(UserWarning).message)
    assert all((folder / name).exists() for name in ("report.html", "report.docx", "tables.xlsx"))
    assert not (folder / "report.pdf").exists()


def test_a_folder_in_use_is_never_replaced(workdir):
    with pytest.raises(sedar.SedarError, match="already holds something"):
        sedar.assess("simfish", overrides=[*QUICK, "out=data"])


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_run_leaves_nothing(workdir, monkeypatch, failure):
    def fail(*arguments):
        raise failure

    monkeypatch.setattr(store, "write_summary", fail)
    with pytest.raises((KeyboardInterrupt, sedar.SedarError)):
        sedar.assess("simfish", overrides=[*QUICK, "report=none"])
    assert not list((workdir / "reports").iterdir())


@pytest.mark.slow
def test_ctrl_c_stops_every_chain_within_a_few_blocks(workdir):
    problem, blocks = problem_of("stock=simfish", "inference={warmup:0,draws:8000}"), itertools.count()

    def tick(done, added):
        if done and next(blocks) == 8:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    mode = find_modes(problem.posterior, 1, seed=1).best.theta
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    with pytest.raises(KeyboardInterrupt):
        next(nuts.sample(problem.posterior, mode, problem.config.inference, 1, tick))
    signal.signal(signal.SIGINT, before)
    assert next(blocks) < 80  # of 640


@pytest.mark.slow
def test_a_killed_run_leaves_no_folder_that_looks_finished(workdir):
    """It dies as late as it can: with every file written, before the folder takes its name."""
    script = (
        "import os, sedar, sedar.results.folder as folder; folder.Destination.adopt = lambda *_: os._exit(9);"
        f"sedar.assess('simfish', overrides={[*QUICK, 'report=none']})"
    )
    # A cache that cannot be used must only cost time.
    environment = os.environ | {"SEDAR_CACHE_DIR": str(workdir / "data/simfish_indices.csv")}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 9
    assert [folder.name[:12] for folder in (workdir / "reports").iterdir()] == [".unfinished-"]


def test_two_runs_that_want_one_folder_both_keep_their_files(workdir):
    places = [Destination(config_of("stock=simfish", "out=run")) for _ in range(2)]
    kept = []
    for text, place in zip("ab", places, strict=True):
        with scratch_beside(place.path) as scratch:
            (scratch / "file").write_text(text)
            kept.append(place.adopt(scratch))
    assert [(folder.name, (folder / "file").read_text()) for folder in kept] == [("run", "a"), ("run-2", "b")]


def test_the_renderer_fetches_no_local_file(tmp_path):
    (tmp_path / "private.css").write_text("p::after { content: 'LEAKED' }")
    link = (tmp_path / "private.css").as_uri()
    write_pdf(
        f'<link rel="stylesheet" href="{link}"><link rel="attachment" href="{link}"><p>Shown</p>',
        tmp_path / "a.pdf",
    )
    assert pdf_pages(tmp_path / "a.pdf") == ["Shown"]
    assert not PdfReader(tmp_path / "a.pdf").attachments


def test_a_caution_on_the_fit_stands_beside_the_analysts_on_the_same_topic(workdir):
    own = "The survey vessel was replaced."
    settings = [f"data.cautions={{Last year: {own}}}", "stock.last_year=2017", "report=none"]
    cautions = sedar.assess("simfish", overrides=[*QUICK, *settings]).run.cautions
    assert cautions["Last year (as stated)"] == own
    assert "the status in 2017 is an extrapolation" in cautions["Last year"]


def test_the_figure_leaves_the_summary_before_the_analysts_cautions_do(workdir):
    own = {f"T{n}": f"Dealer {n} has not reported and so its landings may yet rise. " * 3 for n in range(5)}
    settings = [f"+data.cautions.{topic}={text.strip()}" for topic, text in own.items()]
    pages = pdf_pages(sedar.assess("simfish", overrides=[*QUICK, *settings]).folder / "report.pdf")
    assert all(f"Dealer {n} has not reported" in pages[1] for n in range(5))
    assert "Figure S.1." not in pages[1]
    assert "Figure S.1." in " ".join(pages[2:])
    assert "Contents" in pages[2]
