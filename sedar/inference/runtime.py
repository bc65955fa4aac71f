"""Compiler settings. `configure` must run before JAX first computes anything."""

import functools
import os
import warnings
from pathlib import Path

from platformdirs import user_cache_path

# On small models with loops, XLA's older CPU runtime on one thread is about ten times faster.
_FLAGS = {"--xla_cpu_use_thunk_runtime": "false", "--xla_cpu_multi_thread_eigen": "false"}


def with_our_flags(flags: str) -> str:
    """
    >>> with_our_flags("--xla_cpu_use_thunk_runtime=true")
    '--xla_cpu_use_thunk_runtime=true --xla_cpu_multi_thread_eigen=false'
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
    if not jax.config.values["jax_compilation_cache_dir"]:
        cache = Path(os.environ.get("SEDAR_CACHE_DIR") or user_cache_path("sedar")) / "jax"
        try:
            cache.mkdir(parents=True, exist_ok=True)
        except OSError:
            return  # A cache only saves time.
        jax.config.update("jax_compilation_cache_dir", str(cache))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
    warnings.filterwarnings("ignore", message="Error (reading|writing) persistent compilation cache")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
