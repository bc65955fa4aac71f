"""Keeps the import paths and names of released versions working. Working code never imports this.

`table` says where each has gone. Nothing is imported before it is asked for.
"""

import sys
from collections.abc import Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import MethodType, ModuleType
from typing import Any

from sedar.released.table import ADAPTED, MODULES, NAMES, REPLACED


def switch_on() -> None:
    sys.meta_path.insert(0, _Finder())
    for name in _CHANGED & set(sys.modules) - {"sedar"}:
        _add_old_names(sys.modules[name])


def former(module: str, name: str) -> Any:
    """What a module no longer holds: the `__getattr__` of those that have lost something."""
    path = f"{module}.{name}".removeprefix("sedar.")
    if path in MODULES:
        return import_module(f"sedar.{path}")
    for old, new in NAMES.items():
        if old.endswith(f".{name}") and _today(old.rpartition(".")[0]) == module:
            home, _, new_name = new.rpartition(".")
            return getattr(import_module(f"sedar.{home}"), new_name)
    for old, names, successor in REPLACED:
        if name in names.split() and _today(old) == module:
            # Python would hide the message of an AttributeError behind "cannot import name".
            raise ImportError(f"sedar.{old}.{name} was internal, and is gone. See sedar.{successor}.")
    raise AttributeError(f"module '{module}' has no attribute '{name}'")


def _today(path: str) -> str:
    return f"sedar.{MODULES.get(path) or path}"


_CHANGED = {
    *(_today(old.rpartition(".")[0]) for old in [*MODULES, *NAMES]),
    *(_today(old) for old, _, _ in REPLACED),
    *(_today(place.partition(":")[0]) for place in ADAPTED),
}


def _add_old_names(module: ModuleType) -> None:
    vars(module).setdefault("__getattr__", partial(former, module.__name__))
    if module.__name__ == "sedar.models.protocol":
        import_module("sedar.released.flat_setup").accept_flat_fields(module.Setup)
    for place, adapter in ADAPTED.items():
        home, path = place.split(":")
        if _today(home) == module.__name__:
            kind, _, name = path.rpartition(".")
            owner = getattr(module, kind) if kind else module
            _adapt(owner, name, getattr(import_module("sedar.released.adapters"), adapter))


def _adapt(owner: Any, name: str, adapter: Any) -> None:
    today: Any = getattr(owner, name) if name in vars(owner) else None

    @wraps(today)
    def adapted(*values: Any, **named: Any) -> Any:
        return adapter(today, *values, **named)

    if isinstance(today, MethodType):  # a class method
        setattr(owner, name, staticmethod(adapted))
    else:
        setattr(owner, name, adapted if today else adapter)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name.startswith("sedar.") and name.removeprefix("sedar.") in MODULES:
            return ModuleSpec(name, _OldPath(name, __file__), is_package=True)
        spec = PathFinder.find_spec(name, path) if name in _CHANGED else None
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldNames(name, spec.origin)
        return spec


class _OldPath(SourceFileLoader):
    """Gives the very module that has moved, or else an empty one that knows where its names went."""

    def exec_module(self, module: ModuleType) -> None:
        _add_old_names(module)
        sys.modules[self.name] = import_module(_today(self.name.removeprefix("sedar.")))


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)
