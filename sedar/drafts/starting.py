"""New stocks with no example values in them, and the files that a model of theirs needs."""

import json
import re
import shutil
from collections.abc import Mapping
from pathlib import Path

from sedar.commands import examples
from sedar.commands.new_stock import NewStock, conf_path, convert, create_files, stock_id
from sedar.config import resources
from sedar.config.ensemble import ENSEMBLE
from sedar.config.files import escaped, read_text
from sedar.config.stock_files import BY_MODEL, usual_option
from sedar.drafts.draft import Draft
from sedar.drafts.yaml_edits import edited
from sedar.errors import SedarError, suggest, unwritten
from sedar.runtime.project import Project, in_project, located, within_reach
from sedar.text import clean

_BLANK = Path(__file__).with_name("blank")


def blank(name: str, *, project: Project = None) -> NewStock:
    """For the ensemble. It has no data, no years, no life history and no limits, and so cannot run yet."""
    with in_project(project):
        stock = stock_id(name)
        texts = {group: (_BLANK / f"{group}.yaml").read_text("utf-8") for group in examples.SHARED}
        texts["stock"] = edited(texts["stock"], ("name",), escaped(clean(name)))
        files = {conf_path(group, stock, ENSEMBLE): text for group, text in texts.items()}
        return NewStock(stock, create_files(files | _usual_files(stock, ENSEMBLE)), [], [], [])


def copy(original: str, name: str, *, project: Project = None) -> NewStock:
    """With the priors and set-up of each model. The two stocks share their tables."""
    with in_project(project):
        stock = stock_id(name)
        draft = Draft(original)
        texts = {group: read_text(draft.files[group]) for group in examples.SHARED}
        texts["stock"] = edited(texts["stock"], ("name",), escaped(clean(name)))
        files = {conf_path(group, stock, ""): text for group, text in texts.items()}
        for model in resources.choices("model"):
            for group in BY_MODEL:
                option = usual_option(group, original, model)
                if option and (file := resources.config_file(f"{group}/{option}")):
                    files[conf_path(group, stock, model)] = read_text(file)
        return NewStock(stock, create_files(files), [], [], [])


def set_up(draft: Draft, model: str) -> list[Path]:
    """Writes the set-up and priors that `init` would, with no example data, unless the stock has some."""
    draft.refuse_if_bundled()
    with in_project(draft.project):
        if model not in (models := resources.choices("model")):
            raise SedarError(f"There is no model '{model}'. {suggest(model, models)}")
        return [] if has_set_up(draft, model) else create_files(_usual_files(draft.stock, model))


def has_set_up(draft: Draft, model: str) -> bool:
    with in_project(draft.project):
        return any(usual_option(group, draft.stock, model) for group in BY_MODEL)


def _usual_files(stock: str, model: str) -> dict[Path, str]:
    texts = examples.set_up_alone(model, {"name": json.dumps(stock), "stock": stock})
    return {conf_path(group, stock, model): text for group, text in texts.items()}


def convert_files(
    files: Mapping[str, bytes], name: str, parameters: str | None = None, *, project: Project = None
) -> tuple[NewStock, list[str]]:
    """Keeps another program's files, by name, in imported/STOCK, and converts them. `parameters` names one.

    It also gives the words of the command that does the same.
    """
    with in_project(project):
        folder = Path("imported", stock_id(name))
        if within_reach(located(folder)).exists():
            raise SedarError(
                f"Nothing was written, because {folder} exists. Choose another name, or move it."
            )
        for written in files:
            if re.search(r"[/\\:\0]|^\.*$", written):
                raise SedarError(f"'{written}' cannot name a file. Rename it.")
        inputs = [own for own in files if own != parameters and not own.lower().endswith(".prm")]
        source = folder / inputs[0] if len(inputs) == 1 else folder
        estimates = folder / parameters if parameters else None
        try:
            located(folder).mkdir(parents=True)
            for written, content in files.items():
                located(folder / written).write_bytes(content)
            made = convert(source, name, estimates)
        except BaseException as error:
            shutil.rmtree(located(folder), ignore_errors=True)
            raise unwritten(error, folder) if isinstance(error, OSError) else error from None
    words = ["convert", source.as_posix(), "--name", name]
    return made, words + (["--parameters", estimates.as_posix()] if estimates else [])
