"""Times the page in headless Chromium: its first screen, a dropped file, and what-ifs on each run given.

python benchmarks/page.py [RUN_DIR ...]
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import Page

import sedar

sys.path.append(str(Path(__file__).parents[1] / "tests" / "page"))
import browsing

REPEATS = 3
CHOOSING = 5  # seconds that a user takes to find a file, while the server loads its reader
# Playwright's own waits look only now and then, which would add to the times.
SHOWN = """selector => new Promise(done => {
    const look = () => {
        const found = document.querySelector(selector);
        found && found.complete !== false ? done() : setTimeout(look, 10);
    };
    look();
})"""


def row(name: str, seconds: list[float]) -> None:
    print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


def starting(tab: Page) -> tuple[float, float]:
    """From the command to the first screen, and from that server's first drop to its plot."""
    with tempfile.TemporaryDirectory() as scratch:
        workbook = browsing.untidy_workbook(Path(scratch, "simulated.xlsx"))
        began = time.perf_counter()
        with browsing.served(scratch) as (_, address):
            tab.goto(address)
            first_screen = time.perf_counter() - began
            browsing.start_stock(tab, address, "snook")
            time.sleep(CHOOSING)
            began = time.perf_counter()
            browsing.drop(tab, workbook)
            tab.evaluate(SHOWN, "img.plot")
            return first_screen, time.perf_counter() - began


def questions(result: sedar.Result) -> Iterator[tuple[str, str, str, list[float]]]:
    """Each has a name, the override that opens it, the key of its box, and values to type there."""
    stock = result.config.stock
    steps = range(1, REPEATS + 1)
    key = "stock.management.p_star"
    yield "P*", f"{key}=0.35", key, [0.35 - step / 100 for step in steps]
    key = "stock.projection.recruitment.years"
    first = stock.last_year - 9
    yield "Recent recruitment", f"{key}=[{first},{stock.last_year}]", key, [first + step for step in steps]
    fleets = [own["name"] for own in result.run.facts.get("fleets", []) if not own["bycatch"]]
    if fleets:
        key = f"stock.projection.fleets.{fleets[0]}"
        limit = 0.4 * stock.aged().growth.linf
        opening = f"{key}={{size_limit: {limit}, release_mortality: 0.2}}"
        yield "A size limit", opening, f"{key}.size_limit", [limit * (1 + step / 10) for step in steps]
    key = "stock.management.sectors"
    half = len(fleets) // 2
    sectors = f"a: {{fleets: {fleets[:half]}, share: 0.4}}, b: {{fleets: {fleets[half:]}, share: 0.6}}"
    yield "Sector shares", f"{key}={{{sectors}}}", f"{key}.a.share", [0.4 + step / 20 for step in steps]


def what_ifs(tab: Page, run: Path) -> None:
    """From the Enter key to the new numbers, once that kind of question has been compiled."""
    result = sedar.load(run)
    name = f"{result.config.model.name}, {result.draws['posterior']['f_ratio'].size:,} draws"
    with browsing.served(run.parent) as (_, address):
        for question, opening, key, values in questions(result):
            tab.goto(f"{address}what-if/{run.name}?{urlencode({'set': opening})}")
            browsing.settle(tab)
            box = tab.locator(f'[id="{key}"]')
            for fold in box.locator("xpath=ancestor::details").all():
                fold.evaluate("fold => fold.open = true")
            seconds = []
            for value in values:
                box.fill(f"{value:g}")
                began = time.perf_counter()
                box.press("Enter")
                tab.evaluate(SHOWN, "#answers:not(.stale)")
                seconds.append(time.perf_counter() - began)
                assert f"{value:g}" in tab.url and tab.locator("#headlines b").count(), tab.inner_text(
                    "#answers"
                )
                time.sleep(1)  # for the figure, which follows the numbers
            row(f"{question}: {name}", seconds)


def main(runs: list[str]) -> None:
    print("| | Median, s | Slowest, s |\n|---|---|---|")
    with browsing.browser() as browser:
        tab = browser.new_page()
        tab.set_default_timeout(300_000)
        first_screens, drops = zip(*(starting(tab) for _ in range(REPEATS)), strict=True)
        row("The first screen", list(first_screens))
        row("A dropped workbook, plotted", list(drops))
        for run in runs:
            what_ifs(tab, Path(run).resolve())


if __name__ == "__main__":
    main(sys.argv[1:])
