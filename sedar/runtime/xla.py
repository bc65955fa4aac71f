"""Compiler settings. `configure` must run before JAX first computes anything."""

import functools
import os
import warnings
from contextlib import AbstractContextManager

# On small models with loops, XLA's older CPU runtime on one thread is about ten times faster.
# Light optimisation halves the time to compile them, and they run as fast.
# The pass that shares a loop among threads costs more than it saves, beside chains that fill the cores.
_FLAGS = {
    "--xla_cpu_use_thunk_runtime": "false",
    "--xla_cpu_multi_thread_eigen": "false",
    "--xla_backend_optimization_level": "1",
    "--xla_disable_hlo_passes": "cpu-parallel-task-assigner",
}


def with_our_flags(flags: str) -> str:
    """
    >>> with_our_flags("--xla_cpu_use_thunk_runtime=true").split()[:2]
    ['--xla_cpu_use_thunk_runtime=true', '--xla_cpu_multi_thread_eigen=false']
    """
    return " ".join(
        [*flags.split(), *(f"{flag}={value}" for flag, value in _FLAGS.items() if flag not in flags)]
    )


@functools.cache
def configure() -> None:
    import jax
    from jax._src import xla_bridge

    flags = with_our_flags(os.environ.get("XLA_FLAGS", ""))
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


def one_blas_thread() -> AbstractContextManager[object]:
    """On our small matrices, more threads only fight for cores and make results depend on their number."""
    import scipy.linalg  # noqa: F401  (only libraries that are already loaded can be limited)
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "blas")
