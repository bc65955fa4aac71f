"""Compiled functions that are kept on disk whole.

JAX's own cache is keyed by the traced program, so it saves compiling but not tracing, which takes seconds
for each model. This one is keyed by our source, the libraries, the machine, the static arguments and the
shapes of the others. A missing, damaged or read-only cache only costs time. So does turning JAX's on: what
comes from there cannot be stored again.
"""

import contextlib
import functools
import hashlib
import io
import os
import pickle
import platform
import sys
import threading
import zlib
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from importlib import metadata
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from sedar.biology.arrays import jax
from sedar.runtime import cache
from sedar.runtime.tables import Tabled

T = TypeVar("T")
QUICKLY = {"xla_backend_optimization_level": 0}  # options for a function that runs only a few times
_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("jax", "jaxlib", "numpy", "scipy", "tensorflow-probability")
_MOST_HELD = 60  # compiled functions, in memory: those of two or three runs
_EVERY: list["Compiled[Any]"] = []


class Compiled(Generic[T]):
    """A function of `static` hashable arguments and then arrays. It cannot be called while tracing."""

    def __init__(self, function: Callable[..., T], static: int, options: dict[str, Any]) -> None:
        self.name, self.static = f"{function.__module__}.{function.__name__}", static
        self.function, self.options = function, options
        self.ready: dict[Any, Callable[..., T]] = {}
        self.locks: dict[Any, threading.Lock] = {}
        _EVERY.append(self)

    @functools.cached_property
    def jitted(self) -> Any:
        return jax.jit(self.function, static_argnums=range(self.static), compiler_options=self.options)

    def __call__(self, *arguments: Any) -> T:
        return self.like(*arguments)(*arguments[self.static :])

    def like(self, *arguments: Any) -> Callable[..., T]:
        """The function of the arrays alone, for these static arguments and shapes. It is quicker to call."""
        leaves, tree = jax.tree.flatten(arguments[self.static :])
        shapes = tuple((np.shape(leaf), getattr(leaf, "dtype", type(leaf))) for leaf in leaves)
        key = arguments[: self.static], tree, shapes
        with self.locks.setdefault(key, threading.Lock()):
            if (function := self.ready.get(key)) is None:
                file = _file_for((self.name, key[0], str(tree), str(shapes)))
                function = self.ready[key] = self.obtain(file, arguments)
            return function

    def obtain(self, file: Path | None, arguments: tuple[Any, ...]) -> Callable[..., T]:
        from jax.experimental import serialize_executable

        with contextlib.suppress(Exception):
            if file:  # zlib checks the contents
                return serialize_executable.deserialize_and_load(
                    *pickle.loads(zlib.decompress(cache.read(file)))
                )
        executable = self.jitted.lower(*arguments).compile()
        with contextlib.suppress(Exception):
            if file:
                cache.write(file, zlib.compress(pickle.dumps(serialize_executable.serialize(executable)), 1))
        return executable


def compiled(static: int, **options: Any) -> Callable[[Callable[..., T]], Compiled[T]]:
    return lambda function: Compiled(function, static, options)


def forget_old_code() -> None:
    """For between runs. Each form of a model holds some 100 MB, which a long sweep would pile up."""
    if sum(len(own.ready) for own in _EVERY) > _MOST_HELD:
        for own in _EVERY:
            own.ready.clear()
        jax.clear_caches()


def batches(count: int, size: int) -> np.ndarray:
    """[batch, size]: positions up to `count`. The last is repeated, so that all have one shape."""
    return np.minimum(np.arange(-(-count // size) * size), count - 1).reshape(-1, size)


def pruned(function: Callable[..., T]) -> Callable[..., T]:
    """Without whatever its result does not need. Inside a loop, neither JAX nor XLA would drop all that."""
    from jax.interpreters import partial_eval

    def call(*arguments: Any) -> T:
        traced, shape = jax.make_jaxpr(function, return_shape=True)(*arguments)
        needed = partial_eval.dce_jaxpr(traced.jaxpr, [True] * len(traced.out_avals), instantiate=True)[0]
        leaves = jax.core.eval_jaxpr(needed, traced.consts, *jax.tree.leaves(arguments))
        return jax.tree.unflatten(jax.tree.structure(shape), leaves)

    return call


class _Fingerprint(pickle.Pickler):
    """Unlike a repr, a pickle leaves nothing out but the numbers of tables, which are arguments."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Tabled):
            return str, (f"{value.name}{value.shape}",)
        if isinstance(value, type) or callable(value):
            module = sys.modules[value.__module__]
            ours = _PACKAGE in Path(getattr(module, "__file__", None) or ".").parents
            if not ours and module.__name__.partition(".")[0] not in ("builtins", "copyreg", "numpy"):
                raise pickle.PicklingError("a change to code outside the package would go unseen")
        if is_dataclass(value) and not isinstance(value, type):  # Only its fields tell it from another.
            return type(value), tuple(getattr(value, field.name) for field in fields(value))
        return NotImplemented


def _file_for(key: tuple[Any, ...]) -> Path | None:
    pickler = _Fingerprint(contents := io.BytesIO())
    pickler.fast = True  # so that equal values give equal bytes, whichever of them are one object
    try:
        pickler.dump(key)
        return _folder() / hashlib.sha256(contents.getvalue()).hexdigest()
    except (pickle.PicklingError, AttributeError, OSError):
        return None


@functools.cache
def _folder() -> Path:
    """One for each version of the code on each machine."""
    cpu = Path("/proc/cpuinfo")
    features = (
        next((line for line in cpu.read_text().splitlines() if line.startswith(("flags", "Features"))), "")
        if cpu.is_file()
        else platform.node()
    )
    setting = sys.version, platform.machine(), features, os.environ.get("XLA_FLAGS"), jax.default_backend()
    digest = hashlib.sha256(
        repr((setting, jax.config.values["jax_enable_x64"], *map(metadata.version, _LIBRARIES))).encode()
    )
    for source in sorted(_PACKAGE.rglob("*.py")):
        if source.relative_to(_PACKAGE).parts[0] not in ("page", "drafts"):  # No model can import these.
            digest.update(source.read_bytes())
    return cache.folder_for(digest.hexdigest())
