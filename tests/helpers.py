import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import docx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import yaml
from pypdf import PdfReader

from sedar.config.load import load
from sedar.inference.problem import Problem
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.report.pdf import why_no_pdf
from sedar.runtime.compiled import QUICKLY
from sedar.runtime.tables import tables_in

TESTS = Path(__file__).parent


def config_of(*overrides):
    return load(overrides, registry.schema_of)


def problem_of(*overrides):
    config = config_of(*overrides)
    return Problem.of(config, read_dataset(config))


def write_stock(stock, data, catchatage=None, **tables):
    """`stock=own` in the working directory, with that model's settings, and each table as NAME.csv."""
    files = {
        "stock/own": {"name": "Own"} | stock,
        "data/own": data,
        "setup/own_catchatage": {"model": catchatage},
    }
    for name, values in files.items():
        (file := Path("conf", f"{name}.yaml")).parent.mkdir(parents=True, exist_ok=True)
        heading = "# @package _global_\n" if name.startswith("setup") else ""
        file.write_text(heading + yaml.safe_dump(values, sort_keys=False))
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)


def values_of(problem, **changes):
    """Every parameter at the centre of its prior, but for the changes."""
    centres = {
        p.parameter.name: np.full(p.size if p.parameter.years else (), p.centre) for p in problem.priors
    }
    centres |= tables_in(problem.setup.model)
    assert changes.keys() <= centres.keys()
    return {name: jnp.asarray(value, float) for name, value in (centres | changes).items()}


def evaluate(problem, function, **values):
    """`function` takes the model, the values and the data."""
    compiled = jax.jit(lambda *given: function(problem.setup.model, *given), compiler_options=QUICKLY)
    found = compiled(values_of(problem, **values), problem.setup.data)
    return jax.tree.map(lambda own: np.asarray(own)[()], found)


def expected(name):
    return json.loads((TESTS / "expected" / f"{name}.json").read_text())


def shared(name):
    """A file of other people's that may not be copied into this repository."""
    if not (path := TESTS.parents[1] / "shared" / name).exists():
        pytest.skip(f"needs ../shared/{name}, which is not distributed with sedar")
    return path


def run_sedar(*arguments, cwd, **options):
    command = [sys.executable, "-m", "sedar", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)


def needs_pdf():
    if fault := why_no_pdf():
        pytest.skip(f"no PDF can be made, because {fault}")


def pdf_pages(path):
    needs_pdf()
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def short_pages(path):
    """The numbers of those whose text stops above the middle, but for the cover, contents and last page."""
    needs_pdf()
    pages = subprocess.run([program("pdftotext"), "-bbox", path, "-"], capture_output=True, check=True)
    height, foot, short = 792, 740, []
    for number, page in enumerate(pages.stdout.decode().split("<page ")[2:-1], 2):
        lowest = max(y for y in map(float, re.findall(r'yMax="([\d.]+)"', page)) if y < foot)
        if lowest < height / 2 and ">Contents<" not in page:
            short.append(number)
    return short


def word_text(path):
    paragraphs = docx.Document(path).element.body.xpath(".//w:p")
    return " ".join(" ".join(paragraph.text for paragraph in paragraphs).split())


def program(*names):
    """The path of the first that is installed."""
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip(f"needs {names[0]}, which is not on the PATH")
    return path


def printed(text):
    """A number as the report prints it, and half a unit in its last place."""
    plain = text.replace(",", "").replace("−", "-")
    if "." in plain:
        return float(plain), 0.5001 * 10.0 ** -len(plain.partition(".")[2])
    return float(plain), 0.5001 * 10.0 ** max(len(plain.lstrip("-")) - 4, 0)
