"""Installs Chromium for the tests of the page where it can. It never fails, as they can be skipped."""

import os
import shutil
import sys

from pdf_libraries import install, privilege, say

from sedar.report.pango import installer

NAMES = ("chromium", "chromium-browser", "google-chrome")


def found() -> str | None:
    """The program that CHROMIUM names, or else one on the path."""
    return next(filter(None, map(shutil.which, [os.environ.get("CHROMIUM", ""), *NAMES])), None)


def main(may_install: bool) -> None:
    system = installer()
    if not found() and may_install and system.needs_root and (prefix := privilege(system)) is not None:
        say("The tests of the page need Chromium. Installing it (make INSTALL=no would not).")
        install(system, ("chromium",), prefix)
    if not found():
        say("Chromium is missing, so the tests that need a browser are skipped. Install it, or name it or")
        say("Chrome in the variable CHROMIUM.")


if __name__ == "__main__":
    main(may_install=sys.argv[1:] != ["no"])
