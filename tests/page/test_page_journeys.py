"""Whole jobs in Chromium, with the mouse and the keyboard alone."""

import json
import shlex

import pytest
from browsing import choose, drop, example, press, served, settle, start_stock, type_into, untidy_workbook
from helpers import TESTS, needs_pdf, pdf_pages, printed, run_sedar
from playwright.sync_api import expect

import sedar

pytestmark = pytest.mark.slow
FIT = 900_000  # milliseconds
QUICK = ["inference=mode", "diagnostics=none"]


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def on_the_command_line(folder, *words):
    done = run_sedar(*words, cwd=folder)
    assert done.returncode == 0, done.stderr


def assert_shows_the_verdict(tab, status):
    overfished, overfishing = tab.locator(".verdict h2").all_inner_texts()
    assert overfished.startswith("Overfished" if status["overfished"] else "Not overfished")
    assert overfishing.startswith("Overfishing" if status["overfishing"] else "No overfishing")
    assert status["standing"] in tab.locator(".standing").inner_text().lower()


def test_from_an_untidy_workbook_to_a_pdf_and_the_same_on_the_command_line(tab, tmp_path):
    needs_pdf()
    (folder := tmp_path / "stocks").mkdir()
    with served(folder) as (_, address):
        start_stock(tab, address, "Simulated snapper")
        drop(tab, untidy_workbook(tmp_path / "simulated.xlsx"))
        choose(tab, "Catch: what “Charter boats” is", "Catch in t")
        choose(tab, "Are the data simulated?", "Yes")
        choose(tab, "Measured in", "weight")
        press(tab, "Next: the stock", "link")
        press(tab, "Use the years of the data, 1991–2020")
        for label, text in {"MSY proxy": "msy", "Overfished below (MSST)": "0.5", "Risk, P*": "0.4"}.items():
            type_into(tab, label, text)
        press(tab, "Next: run it", "link")
        expect(tab.locator("#readiness")).to_contain_text("Ready to run")
        press(tab, "Start the run")
        tab.locator(".stages li").first.wait_for()
        command = shlex.split(tab.locator(".command code").inner_text())

        closed, tab = tab, tab.context.new_page()
        closed.close()
        tab.goto(address)
        press(tab, "Simulated snapper, by ensemble", "link")
        pdf = tab.get_by_role("link", name="The report, as PDF")
        pdf.wait_for(timeout=FIT)
        with tab.expect_download() as download:
            pdf.click()
        assert "Simulated snapper" in pdf_pages(download.value.path())[0]
        (run,) = (folder / "reports").iterdir()
        assert_shows_the_verdict(tab, summary_of(run)["status"])

    assert command[:3] == ["python", "-m", "sedar"]
    on_the_command_line(folder, *command[3:], "report=none", "out=again")
    for part in ("estimates", "status", "advice"):
        assert summary_of(folder / "again")[part] == summary_of(run)[part]
    readings = sedar.check(stock="simulated_snapper", project=folder).readings
    caught = sum(reading.total for reading in readings if reading.taken_for == "catch")
    assert caught == pytest.approx(example("catch")["catch"].sum())


def test_from_a_stock_synthesis_folder_to_a_verdict(tab, tmp_path):
    source = TESTS / "foreign/two_fleets"
    with served(tmp_path) as (_, address):
        tab.goto(address)
        type_into(tab, "Name of the converted stock", "Two fleets")
        with tab.expect_file_chooser() as chooser:
            tab.get_by_label("A model's folder").click()
        chooser.value.set_files(source)
        press(tab, "Convert")
        expect(tab.locator("#converted")).to_contain_text("Read as a Stock Synthesis 3.30 model")
        choose(tab, "Are the data simulated?", "Yes")
        tab.get_by_role("navigation").get_by_role("link", name="Run").click()
        tab.get_by_label("A quick look").click()
        press(tab, "Start the run")
        tab.locator(".verdicts").wait_for(timeout=FIT)

        on_the_command_line(tmp_path, "convert", source, "--name", "typed")
        on_the_command_line(tmp_path, "stock=typed", *QUICK, "report=none", "out=typed")
        typed = summary_of(tmp_path / "typed")
        assert typed["status"]["overfished"] is not None
        assert_shows_the_verdict(tab, typed["status"])
    (run,) = (tmp_path / "reports").iterdir()
    assert summary_of(run)["estimates"] == typed["estimates"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A folder with two runs of the simulated example."""
    folder = tmp_path_factory.mktemp("stored")
    sedar.init("snook", "production", project=folder)
    on_the_command_line(folder, "stock=snook", *QUICK, "report=none", "out=reports/base")
    on_the_command_line(folder, "advise", "reports/base", "stock.management.p_star=0.2", "out=reports/other")
    return folder


def column_of(tab, name):
    """The cells of one alternative, by the heading of their part and then by their row."""
    table = tab.locator("#side-by-side")
    position = table.locator("thead th").all_inner_texts().index(name)
    parts = {}
    for row in table.locator("tbody tr").all():
        label = row.locator("th").inner_text()
        if cells := row.locator("td").all_inner_texts():
            parts[next(reversed(parts))][label] = cells[position]
        else:
            parts[label] = {}
    return parts


def assert_is_printed_as(text, value):
    shown, tolerance = printed(text)
    assert shown == pytest.approx(value, abs=tolerance)


def test_three_alternatives_have_the_numbers_of_advise(tab, stored):
    typed = {
        "Cautious": ["stock.management.p_star=0.3"],
        "Later": [
            "stock.projection.first_year=2023",
            "stock.projection.interim_catch={2021: 250, 2022: 260}",
        ],
        "Divided": [
            "stock.projection.recruitment.years=[2011,2020]",
            "stock.management.sectors={boats: {share: 0.44}, anglers: {share: 0.56}}",
        ],
    }

    def keep(name):
        settle(tab)
        type_into(tab, "Name this alternative", name)
        press(tab, "Keep it")
        press(tab, "Start again", "link")

    with served(stored) as (_, address):
        tab.goto(address)
        press(tab, "reports/base", "link")
        press(tab, "Ask what if", "link")
        for _ in range(10):  # from 0.4, in steps of 0.01
            tab.get_by_label("Risk, P*, as a slider").press("ArrowLeft")
        keep("Cautious")
        for label, text in {"First year of advice": "2023", "2021 (t)": "250", "2022 (t)": "260"}.items():
            type_into(tab, label, text)
        keep("Later")
        type_into(tab, "Recruitment stays at the mean of the years", "2011")
        type_into(tab, "Recruitment stays at the mean of the years, to", "2020")
        tab.get_by_text("Sector shares").click()
        for sector in ("boats", "anglers"):
            type_into(tab, "Sectors: the name of a new one", sector)
            tab.keyboard.press("Enter")
            settle(tab)
        type_into(tab.get_by_role("group", name="boats"), "Share", "0.44")
        keep("Divided")

    with served(stored) as (_, address):  # What was kept outlasts the server.
        tab.goto(f"{address}what-if/reports/base")
        settle(tab)
        shown = {name: column_of(tab, name) for name in typed}
        press(tab, "Save Later as a run")
        tab.locator(".verdicts").wait_for(timeout=FIT)
        expect(tab.get_by_role("link", name="The report, for Word")).to_be_visible()

    for name, overrides in typed.items():
        on_the_command_line(stored, "advise", "reports/base", *overrides, f"out={name}")
        advice = sedar.load(stored / name).run.advice
        assert len(advice.by_year) == 5
        for year in advice.by_year:
            assert_is_printed_as(
                shown[name]["Acceptable biological catch, ABC (t)"][str(year.year)], year.abc
            )
            assert_is_printed_as(shown[name]["Overfishing limit, OFL (t)"][str(year.year)], year.ofl)
    boats = shown["Divided"]["Annual catch limit by sector (t)"]["boats, 2021"]
    assert_is_printed_as(boats, 0.44 * advice.by_year[0].abc)
    assert summary_of(stored / "reports/base-later")["advice"] == summary_of(stored / "Later")["advice"]


@pytest.mark.parametrize(
    ("fold", "button", "heading"),
    [
        ("Compare it with another", "Compare", "A comparison of runs"),
        ("Update the catch from an index", "Apply the rule", "A catch from an index"),
        ("Test such rules in closed loop", "Test the rules", "Rules in closed loop"),
    ],
)
def test_the_other_commands_are_within_reach_of_a_run(tab, stored, fold, button, heading):
    with served(stored) as (_, address):
        tab.goto(f"{address}runs/reports/base")
        tab.get_by_text(fold).click()
        press(tab, button)
        tab.locator("iframe, .failure").wait_for(timeout=FIT)
        expect(tab.locator("h1")).to_contain_text(heading)
        expect(tab.frame_locator("iframe").locator("table").first).to_be_visible()
