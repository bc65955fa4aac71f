"""JAX for the equations, imported only when one is first evaluated.

A model can thus be set up, and every fault in its settings found, without the wait for JAX. The few
equations that a set-up needs are evaluated within `in_numpy`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

__all__ = ["Array", "ArrayLike", "in_numpy", "jax", "jnp", "special", "stats"]
_IN_NUMPY = ContextVar("in_numpy", default=False)


@contextmanager
def in_numpy() -> Iterator[None]:
    """Within this, `jnp` is NumPy, and `special` and `stats` are SciPy's.

    >>> with in_numpy():
    ...     jnp.exp(0.0)
    np.float64(1.0)
    """
    token = _IN_NUMPY.set(True)
    try:
        with np.errstate(all="ignore"):  # As in JAX, what has no value is NaN.
            yield
    finally:
        _IN_NUMPY.reset(token)


class _Library:
    def __init__(self, in_jax: str, otherwise: str) -> None:
        self._modules = {False: in_jax, True: otherwise}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(self._modules[_IN_NUMPY.get()]), name)


if TYPE_CHECKING:
    import jax
    import jax.numpy as jnp
    from jax import Array
    from jax.scipy import special, stats
    from jax.typing import ArrayLike
else:
    jax = _Library("jax", "jax")
    jnp = _Library("jax.numpy", "numpy")
    special = _Library("jax.scipy.special", "scipy.special")
    stats = _Library("jax.scipy.stats", "scipy.stats")
    Array = ArrayLike = Any
