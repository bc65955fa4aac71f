"""Data-poor fish stock assessments, from data to a council-ready PDF in one command."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sedar import released
from sedar.errors import SedarError
from sedar.runtime.shared import one_at_a_time
from sedar.version import __version__

if TYPE_CHECKING:
    from sedar.assessment import advise, assess, rerun
    from sedar.commands.check import check
    from sedar.commands.new_stock import convert, init
    from sedar.comparing.run import compare
    from sedar.drafts.draft import Draft
    from sedar.drafts.listing import list_runs, list_stocks
    from sedar.page.server import serve
    from sedar.pipeline.meeting import Meeting
    from sedar.procedures.evaluate import evaluate
    from sedar.procedures.interim import interim
    from sedar.report.publishing import render
    from sedar.results.result import Result
    from sedar.results.store import load
    from sedar.sweeps.run import sweep

released.switch_on()

# Imported on first use, so that `--help` answers at once.
_HOMES = {
    "assess": "assessment",
    "advise": "assessment",
    "rerun": "assessment",
    "Meeting": "pipeline.meeting",
    "check": "commands.check",
    "init": "commands.new_stock",
    "convert": "commands.new_stock",
    "render": "report.publishing",
    "compare": "comparing.run",
    "interim": "procedures.interim",
    "evaluate": "procedures.evaluate",
    "sweep": "sweeps.run",
    "serve": "page.server",
    "Draft": "drafts.draft",
    "list_stocks": "drafts.listing",
    "list_runs": "drafts.listing",
    "load": "results.store",
    "Result": "results.result",
}
__all__ = ["SedarError", "__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        return released.former(__name__, name)
    with one_at_a_time:
        return getattr(import_module(f"sedar.{_HOMES[name]}"), name)
