"""Times the page in headless Chromium: its first screen, a dropped file, and what-ifs on each run given.

python benchmarks/page.py [RUN_DIR ...]

Beside the time on the clock it gives the CPU time of the server and its workers, which depends far less on
what else the machine is doing. That needs Linux.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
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


class Times(NamedTuple):
    clock: float
    cpu: float

    def since(self, earlier: "Times") -> "Times":
        return Times(self.clock - earlier.clock, self.cpu - earlier.cpu)


def now(server: int) -> Times:
    clock = time.perf_counter()
    ticks = 0
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = file.read_text().rpartition(")")[2].split()
            if str(server) in (file.parent.name, fields[1]):  # itself, or its child
                ticks += int(fields[11]) + int(fields[12])
    return Times(clock, ticks / os.sysconf("SC_CLK_TCK"))


def row(name: str, times: Sequence[Times]) -> None:
    clock, cpu = map(statistics.median, zip(*times, strict=True))
    print(f"| {name} | {clock:.2f} | {cpu:.2f} |", flush=True)


def starting(tab: Page) -> tuple[Times, Times]:
    """From the command to the first screen, and from that server's first drop to its plot."""
    with tempfile.TemporaryDirectory() as scratch:
        workbook = browsing.untidy_workbook(Path(scratch, "simulated.xlsx"))
        began = Times(time.perf_counter(), 0)
        with browsing.served(scratch) as (server, address):
            tab.goto(address)
            first_screen = now(server.pid).since(began)
            browsing.start_stock(tab, address, "snook")
            time.sleep(CHOOSING)
            began = now(server.pid)
            browsing.drop(tab, workbook)
            tab.evaluate(SHOWN, "img.plot")
            return first_screen, now(server.pid).since(began)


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
    with browsing.served(run.parent) as (server, address):
        for question, opening, key, values in questions(result):
            tab.goto(f"{address}what-if/{run.name}?{urlencode({'set': opening})}")
            browsing.settle(tab)
            box = tab.locator(f'[id="{key}"]')
            for fold in box.locator("xpath=ancestor::details").all():
                fold.evaluate("fold => fold.open = true")
            times = []
            for value in values:
                box.fill(f"{value:g}")
                began = now(server.pid)
                box.press("Enter")
                tab.evaluate(SHOWN, "#answers:not(.stale)")
                times.append(now(server.pid).since(began))
                assert f"{value:g}" in tab.url and tab.locator("#headlines b").count(), tab.inner_text(
                    "#answers"
                )
                time.sleep(1)  # for the figure, which follows the numbers
            row(f"{question}: {name}", times)


def main(runs: list[str]) -> None:
    print("| Median, s | On the clock | CPU |\n|---|---|---|")
    with browsing.browser() as browser:
        tab = browser.new_page()
        tab.set_default_timeout(300_000)
        first_screens, drops = zip(*(starting(tab) for _ in range(REPEATS)), strict=True)
        row("The first screen", first_screens)
        row("A dropped workbook, plotted", drops)
        for run in runs:
            what_ifs(tab, Path(run).resolve())


if __name__ == "__main__":
    main(sys.argv[1:])
