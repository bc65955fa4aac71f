"""Writes a new stock's files into the project folder, from examples or from another program's input."""

import contextlib
import csv
import io
import json
import re
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from sedar.commands import examples
from sedar.config import resources
from sedar.config.files import escaped, read_text
from sedar.errors import SedarError, suggest, unwritten
from sedar.importers import read_foreign
from sedar.importers.conversion import Conversion
from sedar.inputs.headers import plain
from sedar.runtime.project import Project, in_project, located, project_folder, within_reach
from sedar.runtime.stopping import uninterrupted
from sedar.text import map_texts

_ON_LOSSES = (
    "# Every run repeats these, and those under data and model bear on its standing. Delete a line once you\n"
    "# have made it good, or have shown that it does not matter.\n"
)


class NewStock(NamedTuple):
    stock: str  # what follows stock= in the command that runs it
    files: list[Path]
    left_behind: list[str]
    assumed: list[str]
    needed: list[str]  # before it can run
    read_as: str = ""  # what kind of file `convert` was given


def init(name: str, model: str = "catchfree", *, project: Project = None) -> NewStock:
    """Commented YAML and simulated example tables, which run as they are."""
    with in_project(project):
        if model not in (models := resources.choices("model")):
            raise SedarError(f"--model: there is no model '{model}'. {suggest(model, models)}")
        stock = stock_id(name)
        fields = {"name": json.dumps(escaped(name), ensure_ascii=False), "stock": stock}
        existing = {
            group: file
            for group in (*examples.SHARED, "setup", "priors")
            if (file := resources.yaml_file(located("conf") / group, conf_path(group, stock, model).name))
        }
        # Another model for a stock that is already there needs only its own files.
        adding = set(existing) == set(examples.SHARED)
        texts = examples.added_model(model, fields, existing) if adding else examples.new_stock(model, fields)
        files = {existing.get(group) or conf_path(group, stock, model): text for group, text in texts.items()}
        for example in sorted((resources.packaged("data") / "example").glob("*.csv")):
            path = located("data") / stock / example.name
            is_named = any(f"{stock}/{example.name}" in text for text in files.values())
            if is_named and not (adding and path.exists()):
                files[path] = read_text(example)
        return NewStock(f"{stock} model={model}" if adding else stock, create_files(files), [], [], [])


def convert(
    file: str | Path, name: str, parameters: str | Path | None = None, *, project: Project = None
) -> NewStock:
    """`parameters` is a .par file of Stock Synthesis, or a catch-free .prm that is not beside its .dat."""
    with in_project(project):
        stock = stock_id(name)
        found = read_foreign(located(file), located(parameters) if parameters else None)
        return _converted(found, name, stock)


def _converted(found: Conversion, name: str, stock: str) -> NewStock:
    remarks = [f"Converted from {Path(found.source).name}, {found.program}."]
    for heading, lines in (
        ("Not carried over:", found.left_behind),
        ("Assumed:", found.assumed),
        ("Still to supply:", found.needed),
    ):
        remarks += ([heading] if lines else []) + [f"- {line}" for line in lines]
    groups = {
        "stock": {"name": name, "default_model": found.model} | found.stock,
        "data": map_texts(lambda text: f"{stock}/{text}" if text in found.tables else text, found.data),
        "setup": {"model": found.settings}
        | ({"inference": {"starts": found.starts}} if found.starts else {}),
        "priors": found.priors,
    }
    heads = {"stock": remarks, "setup": ["@package _global_"]}
    files = {
        conf_path(group, stock, found.model): _yaml(own, heads.get(group, []))
        for group, own in groups.items()
    }
    for table, rows in found.tables.items():
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
        files[located("data") / stock / table] = text.getvalue()
    return NewStock(stock, create_files(files), found.left_behind, found.assumed, found.needed, found.program)


def stock_id(name: str) -> str:
    """A name that is safe in a path, in YAML and on the command line."""
    stock = (
        name
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)
        else re.sub(r"[^a-z0-9_]", "", plain(name)).strip("_")
    )
    if not re.match(r"[A-Za-z].{0,79}$", stock) or stock.lower() in ("null", "true", "false", "inf", "nan"):
        raise SedarError(
            f"'{name}' cannot name a stock's files. Start it with a letter, and keep it under 80."
        )
    if stock.lower() in resources.examples():
        raise SedarError(
            f"'{stock}' already names a stock, whose settings would mix with yours. Try my_{stock}."
        )
    return stock


def conf_path(group: str, stock: str, model: str) -> Path:
    return (
        located("conf") / group / (f"{stock}.yaml" if group in examples.SHARED else f"{stock}_{model}.yaml")
    )


def _yaml(values: dict[str, Any], remarks: list[str]) -> str:
    comments = [
        f"# {line}\n"
        for remark in remarks
        for line in textwrap.wrap(" ".join(remark.split()), 108, subsequent_indent="  ")
    ]
    flow = None if any(isinstance(child, dict) for child in values.values()) else False

    def dump(node: dict[str, Any], flow: bool | None) -> str:
        return yaml.safe_dump(
            escaped(node), sort_keys=False, default_flow_style=flow, allow_unicode=True, width=110
        )

    text = "".join(comments) + dump({key: own for key, own in values.items() if key != "not_converted"}, flow)
    if lost := values.get("not_converted"):
        text += _ON_LOSSES + dump({"not_converted": lost}, False)
    return text


def create_files(files: dict[Path, str]) -> list[Path]:
    """All of them or none, and never in place of anything."""
    if taken := [str(path) for path in map(within_reach, files) if path.exists() or path.is_symlink()]:
        raise SedarError(
            f"Nothing was written, because these exist: {', '.join(taken)}. Choose another name, or "
            "move them."
        )
    new_folders = sorted({folder for path in files for folder in path.parents if not folder.exists()})
    made: list[Path] = []
    with uninterrupted:
        try:
            for path, text in sorted(files.items()):
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("x", encoding="utf-8") as file:
                    made.append(path)
                    file.write(text)
        except BaseException as error:
            for path in made:
                path.unlink()
            for folder in reversed(new_folders):
                with contextlib.suppress(OSError):
                    folder.rmdir()
            if isinstance(error, OSError):
                raise unwritten(error, project_folder()) from None
            raise
    return made
