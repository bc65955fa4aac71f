"""Which priors and set-up belong to a stock, and which files look meant for it but are not read."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path

from sedar.config import resources
from sedar.runtime.project import project_folder

BY_MODEL = ("priors", "setup")  # the groups with a file for each pair of stock and model
_NOT_BACKUPS = ("", ".yaml", ".yml", ".txt", ".json", ".md")


def usual_option(group: str, stock: str, model: str) -> str | None:
    """STOCK_MODEL; else the one file with those words, however joined; else STOCK, if it stands alone."""
    options = resources.choices(group)
    if f"{stock}_{model}" in options:
        return f"{stock}_{model}"
    related = [option for option in options if _owner(option) == stock]
    wanted = _words(f"{stock} {model}"), _words(f"{model} {stock}")
    spelled = [option for option in related if _words(option) in wanted]
    if len(spelled) == 1:
        return spelled[0]
    return related[0] if [_words(option) for option in related] == [_words(stock)] else None


def file_notes(chosen: dict[str, str], named: Collection[str], read: list[Path]) -> Iterator[str]:
    """`chosen` is each group's option, `named` the groups on the command line, and `read` every file."""
    stock, model = chosen["stock"], chosen["model"]
    for group in (group for group in BY_MODEL if group not in named):
        if chosen.get(group, f"{stock}_{model}") != f"{stock}_{model}":
            file = resources.config_file(f"{group}/{chosen[group]}") or Path()
            yield (
                f"{resources.shown(file)} is read as this stock's {group} file. Name it "
                f"{stock}_{model}.yaml, or add {group}=null to leave it out."
            )
        if group not in chosen and resources.is_own(resources.config_file(f"stock/{stock}") or Path()):
            for parent in sorted({file.stem for file in read if file.parent.name == "stock"} - {stock}):
                if file_of_parent := resources.config_file(option := f"{group}/{parent}_{model}"):
                    yield (
                        f"The stock extends {parent}, but does not get {resources.shown(file_of_parent)}. To "
                        f"use that, add {option.replace('/', '=')}."
                    )
    if unread := [resources.shown(file) for file in _meant_for(stock, model, named) if file not in read]:
        yield (
            f"Not read, though named for this stock: {', '.join(unread)}. A run reads {stock}.yaml in "
            f"conf/stock and conf/data, {stock}_{model}.yaml in conf/priors and conf/setup, and what "
            "they name."
        )


def _meant_for(stock: str, model: str, named: Collection[str]) -> Iterator[Path]:
    """The user's files with the stock's name in theirs, but for other models' and for other options."""
    other_models = [name for name in resources.choices("model") if name != model]
    folder = project_folder() / "conf"
    for file in sorted(folder.rglob("[!.]*")):
        if not (file.is_file() and file.suffix.lower() in _NOT_BACKUPS and resources.is_own(file)):
            continue
        group = file.relative_to(folder).parts[0]
        rest = _words(file.name).replace(_words(stock), " ", 1)
        is_other_option = group in named and group not in ("stock", "model") and file.suffix in resources.YAML
        is_other_model = any(_words(name) in rest for name in other_models)
        if _owner(file.name) == stock and not (is_other_option or is_other_model):
            yield file


def _owner(name: str) -> str | None:
    """The stock with the longest name that stands in this one."""
    stocks = [stock for stock in resources.choices("stock") if _words(stock) in _words(name)]
    return max(stocks, key=lambda stock: (len(stock), name.startswith(stock)), default=None)


def _words(name: str) -> str:
    """
    >>> _words("Red-Drum_ssra.yml")
    ' red drum ssra yml '
    """
    return re.sub(r"[\W_]+", " ", f" {name.lower()} ")
