"""Finds `conf/`, `data/` and `templates/`: the user's first, then the packaged ones."""

from pathlib import Path
from typing import Literal

from sedar.runtime.project import project_folder

Kind = Literal["conf", "data", "templates"]
YAML = (".yaml", ".yml")  # of two files with one name, the first is read


def packaged(kind: Kind) -> Path:
    """The bundled folder: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "packaged" / kind
    return in_wheel if in_wheel.is_dir() else package.parent / kind


def search_path(kind: Kind) -> list[Path]:
    own, bundled = project_folder() / kind, packaged(kind)
    return [own, bundled] if own.is_dir() and own != bundled else [bundled]


def find(kind: Kind, name: str) -> Path | None:
    return next((folder / name for folder in search_path(kind) if (folder / name).is_file()), None)


def choices(group: str) -> list[str]:
    """The options of a config group, such as the stocks."""
    files = (file for folder in search_path("conf") for file in (folder / group).glob("[!.]*"))
    return sorted({file.stem for file in files if file.suffix in YAML})


def yaml_file(folder: Path, name: str) -> Path | None:
    """With either ending, which `name` may have or not."""
    stem = name.removesuffix(".yaml").removesuffix(".yml")
    return next((file for ending in YAML if (file := folder / f"{stem}{ending}").is_file()), None)


def config_file(name: str) -> Path | None:
    """The file of an option, named as stock/snook."""
    return next(filter(None, (yaml_file(folder, name) for folder in search_path("conf"))), None)


def examples() -> list[str]:
    """The packaged stocks."""
    return (packaged("conf") / "examples.txt").read_text().split()


def is_own(file: Path) -> bool:
    """Whether a file of `conf/` is the user's. In a checkout, theirs stand among the packaged ones."""
    folder = packaged("conf")
    if folder not in file.parents:
        return True
    is_example = any(f"{file.stem}_".startswith(f"{stock}_") for stock in examples())
    return file.parent.name in ("stock", "data", "priors", "setup", "sensitivities") and not is_example


def shown(file: Path) -> str:
    """A file of `conf/` as messages name it, which is the same on every machine."""
    for folder in search_path("conf"):
        if folder in file.parents:
            name = f"conf/{file.relative_to(folder).as_posix()}"
            return name if is_own(file) else f"sedar's {name}"
    return str(file)
