"""Run folders that cost no fit."""

import shutil
from pathlib import Path
from types import SimpleNamespace

from helpers import TESTS

import sedar
from sedar.report.publishing import publish
from sedar.results import store
from sedar.results.folder import Destination
from sedar.runtime.progress import Progress


def released_run(model="production"):
    """Unpacked below the working directory. It has no seal."""
    shutil.unpack_archive(TESTS / "stored/first_release" / model / "run.tar.xz", model, filter="data")
    return Path(model, "run")


def sealed_run(model="production", form="none"):
    """The same fit, written as today's sedar writes one."""
    result = sedar.load(released_run(model))
    report = result.config.report.model_copy(update={"format": form})
    result = type(result)(**vars(result) | {"config": result.config.model_copy(update={"report": report})})
    place = Destination(SimpleNamespace(stock_id="s", model=result.config.model, out=f"sealed-{model}"))
    return publish(result, store.read_inputs(result), place, Progress()).folder


def replace_in(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")
