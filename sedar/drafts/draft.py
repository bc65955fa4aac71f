"""A stock's YAML files as they stand, whether or not it can run yet."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sedar.config import resources
from sedar.config.compose import compose
from sedar.config.origins import Key, dotted, is_within
from sedar.config.overrides import parse, with_choices
from sedar.drafts.yaml_edits import change_file
from sedar.errors import SedarError
from sedar.runtime.project import Project, in_project, project_folder
from sedar.runtime.stopping import uninterrupted

_FILE_OF = {"stock": "stock", "data": "data", "priors": "priors", "model": "setup"}


class ChangedOnDisk(SedarError):
    def __init__(self) -> None:
        super().__init__(
            "This stock's files have changed on disk since they were read, so nothing was saved. Reload to "
            "see what they hold now, and make your change again."
        )


class Draft:
    """`values` are the composed settings, unchecked. `version` changes whenever one of its `files` does."""

    def __init__(self, stock: str, model: str | None = None, *, project: Project = None) -> None:
        self.stock = stock
        self._asked = model
        with in_project(project):
            self.project = project_folder()
            self._read()

    def _read(self) -> None:
        self.overrides = with_choices(self.stock, self._asked, [])  # that choose it on the command line
        try:
            self._origins = compose(parse(self.overrides))
        except SedarError as error:
            if not str(error).startswith("stock.default_model"):
                raise
            self.overrides.append("model=ensemble")
            self._origins = compose(parse(self.overrides))
        options = self._origins.options
        self.values = self._origins.values
        self.model = options["model"]
        self.files: dict[str, Path] = {}  # by group. Those of priors and the set-up may not exist yet
        for group in _FILE_OF.values():
            name = f"{group}/{options.get(group, f'{self.stock}_{self.model}')}"
            self.files[group] = resources.config_file(name) or self.project / "conf" / f"{name}.yaml"
        self.is_own = all(resources.is_own(self.files[group]) for group in ("stock", "data"))
        self.version = self._on_disk()

    def _on_disk(self) -> str:
        contents = [file.read_bytes() if file.is_file() else None for file in self.files.values()]
        return hashlib.sha256(repr(contents).encode()).hexdigest()[:16]

    @property
    def name(self) -> str:
        return str(self.values["stock"].get("name") or self.stock)

    def replaced(self) -> dict[Key, Any]:
        """What the stock's own file says, wherever the model's set-up says otherwise."""
        return {
            lost.key: lost.value
            for lost, won in self._origins.replaced()
            if (lost.source.group, won.source.group) == ("stock", "setup")
            and lost.source.own
            and lost.value not in (None, won.value)
        }

    def refuse_if_bundled(self) -> None:
        if not self.is_own:
            raise SedarError(f"{self.stock} comes with sedar, and stays as it is. Make a copy to change.")

    def change(self, changes: Mapping[Any, Any]) -> list[str]:
        """Saves each value in the file that decides its key, and gives those files' names.

        A key is dotted text or a tuple, and None removes it. The values are not checked.
        """
        self.refuse_if_bundled()
        by_group: dict[str, dict[Key, Any]] = {}
        for written, value in changes.items():
            key = tuple(written.split(".")) if isinstance(written, str) else written
            if key[0] not in _FILE_OF or not key[1:]:
                raise SedarError(f"{dotted(key)}: give a key within {', '.join(_FILE_OF)}.")
            for group in self._groups_with(key, value is None):
                by_group.setdefault(group, {})[key if group == "setup" else key[1:]] = value
        with in_project(self.project):
            for group in by_group:
                if not resources.is_own(self.files[group]):
                    raise SedarError(f"{resources.shown(self.files[group])} stays as it is. Make a copy.")
            with uninterrupted:
                if self._on_disk() != self.version:
                    raise ChangedOnDisk
                for group, own in by_group.items():
                    change_file(self.files[group], own, "# @package _global_\n" if group == "setup" else "")
            self._read()
            return [resources.shown(self.files[group]) for group in by_group]

    def _groups_with(self, key: Key, is_removed: bool) -> list[str]:
        """The set-up is laid over the other files, so a key that it has must change there."""
        own = _FILE_OF[key[0]]
        in_set_up = any(
            is_within(setting.key, key) and setting.source.group == "setup"
            for setting in self._origins.written
        )
        if is_removed:
            return [
                group for group in dict.fromkeys([own, *["setup"] * in_set_up]) if self.files[group].exists()
            ]
        return ["setup" if in_set_up else own]
