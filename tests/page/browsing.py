"""The page in a process of its own, and Chromium to use it with. The benchmark shares these."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pandas as pd
from playwright.sync_api import sync_playwright

EXAMPLE = Path(__file__).parents[2] / "data" / "example"
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
# The browser has no wait of its own for a screen that is still being brought up to date.
_SETTLED = "body:not(.working):not(:has([data-pending], .stale))"


def chromium():
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def served(folder):
    """The process, and the address that it printed."""
    command = [sys.executable, "-m", "sedar", "serve", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, server.stdout.readline().strip()
        finally:
            server.terminate()


@contextmanager
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=_QUIET)


def settle(tab):
    tab.wait_for_timeout(300)  # A menu waits for further keys before it saves.
    tab.locator(_SETTLED).wait_for()


def press(tab, name, role="button"):
    tab.get_by_role(role, name=name).first.click()
    settle(tab)


def type_into(place, label, text):
    """`place` is a tab, or a part of one."""
    box = place.get_by_label(label, exact=True)
    box.click()
    box.press("ControlOrMeta+a")
    box.press_sequentially(text)
    box.press("Tab")


def choose(tab, label, words):
    """Types the first letters of a menu's choice."""
    tab.get_by_label(label, exact=True).press_sequentially(words)
    settle(tab)


def drop(tab, file):
    """Drags a file from outside the browser, and lets it go."""
    box = tab.locator("#drop").bounding_box()
    dragged = {"items": [], "files": [str(file)], "dragOperationsMask": 1}
    mouse = tab.context.new_cdp_session(tab)
    for step in ("dragEnter", "dragOver", "drop"):
        mouse.send(
            "Input.dispatchDragEvent", {"type": step, "x": box["x"] + 9, "y": box["y"] + 9, "data": dragged}
        )


def start_stock(tab, address, name):
    tab.goto(address)
    type_into(tab, "Name of the stock", name)
    tab.get_by_role("button", name="Start").click()
    tab.locator("#drop").wait_for()
    tab.wait_for_load_state()


def example(name):
    return pd.read_csv(EXAMPLE / f"{name}.csv", comment="#")


def untidy_workbook(path):
    """The simulated example, with titles and notes. A fifth of the catch is in a column that is in doubt."""
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Simulated data for a test"])
    catches = [[year, 0.8 * catch, 0.2 * catch] for year, catch in example("catch").itertuples(index=False)]
    headings = ["Yr", "Commercial (t)", "Charter boats"]
    index = example("biomass")[["year", "value", "cv"]].to_numpy().tolist()
    sheets = {
        "Landings": [["Simulated landings"], [], headings, *catches, [], ["Note: simulated"]],
        "Survey": [["Year", "Trawl CPUE", "CV"], *index],
    }
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(path)
    return path
