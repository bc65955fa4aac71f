"""Finds `conf/`, `data/` and `templates/`: the user's first, then the packaged ones."""

from pathlib import Path
from typing import Literal

Kind = Literal["conf", "data", "templates"]


def packaged(kind: Kind) -> Path:
    """The bundled folder: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    in_wheel = package / "packaged" / kind
    return in_wheel if in_wheel.is_dir() else package.parent / kind


def search_path(kind: Kind) -> list[Path]:
    own, bundled = Path.cwd().resolve() / kind, packaged(kind)
    return [own, bundled] if own.is_dir() and own != bundled else [bundled]


def find(kind: Kind, name: str) -> Path | None:
    return next((folder / name for folder in search_path(kind) if (folder / name).is_file()), None)


def choices(group: str) -> list[str]:
    """The options of a config group, such as the stocks."""
    return sorted({file.stem for folder in search_path("conf") for file in (folder / group).glob("*.yaml")})
