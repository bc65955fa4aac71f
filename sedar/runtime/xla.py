"""Compiler settings. `configure` must run before JAX first computes anything."""

import functools
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sedar.runtime import cache
from sedar.runtime.shared import one_at_a_time

# Light optimisation halves the time to compile small models, and they run as fast.
# The pass that shares a loop among threads costs more than it saves, beside chains that fill the cores.
_FLAGS = {
    "--xla_cpu_multi_thread_eigen": "false",
    "--xla_backend_optimization_level": "1",
    "--xla_disable_hlo_passes": "cpu-parallel-task-assigner",
}
# On small models with loops, XLA's older CPU runtime is much faster. JAX 0.7 has only the newer one.
_FLAGS_OF_JAX_0_6 = {"--xla_cpu_use_thunk_runtime": "false"}
_BLAS_LIMITS: list[Any] = []


def with_our_flags(flags: str, jax_version: tuple[int, ...]) -> str:
    """The user's own hold. XLA warns of a flag that it has retired, and stops at one that it does not know.

    >>> with_our_flags("--xla_backend_optimization_level=2", (0, 6, 2)).count("optimization_level")
    1
    >>> ["thunk_runtime" in with_our_flags("", version) for version in [(0, 6, 2), (0, 12, 1)]]
    [True, False]
    """
    ours = _FLAGS | (_FLAGS_OF_JAX_0_6 if jax_version < (0, 7) else {})
    added = [f"{flag}={value}" for flag, value in ours.items() if flag not in flags]
    return " ".join([*flags.split(), *added])


@functools.cache
def configure() -> None:
    cache.size_limit()  # refuses a bad one
    with one_at_a_time:
        import jax
        from jax._src import xla_bridge

    flags = with_our_flags(os.environ.get("XLA_FLAGS", ""), jax.__version_info__)
    if xla_bridge.backends_are_initialized() and flags != os.environ.get("XLA_FLAGS"):
        warnings.warn(
            "JAX had already started, so sedar runs without its faster CPU settings. "
            "Call sedar.assess before other JAX code to get them.",
            stacklevel=2,
        )
    else:
        os.environ["XLA_FLAGS"] = flags
    jax.config.update("jax_enable_x64", True)
    # Handing a call to another thread takes longer than a gradient does.
    jax.config.update("jax_cpu_enable_async_dispatch", False)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On our small matrices, more threads only fight for cores and make results depend on their number."""
    with one_at_a_time:
        import scipy.linalg  # noqa: F401  (only libraries that are already loaded can be limited)
        from threadpoolctl import threadpool_limits

        _BLAS_LIMITS.append(threadpool_limits(1, "blas"))
    try:
        yield
    finally:
        with one_at_a_time:  # Whichever thread ends last restores what the first one found.
            _BLAS_LIMITS.pop().restore_original_limits()
