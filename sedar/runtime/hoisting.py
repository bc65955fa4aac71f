"""Splits a function f(point, settings) into the work that needs only its settings, and the rest.

Fixed parameters, tables and data are arguments of compiled code, so that changing them compiles nothing.
All that follows from them, such as an age-length key, would then be worked out again at every call, and
compiled again in every function that needs the gradient.
A loop or an inner `jax.jit` counts as one step, and is hoisted only if none of its inputs needs the point.
"""

from typing import Any

import numpy as np

from sedar.biology.arrays import Array, jax, jnp


class Hoisted:
    """Of a traced function whose first argument is one array, the point."""

    def __init__(self, traced: Any) -> None:
        from jax.interpreters.partial_eval import dce_jaxpr

        whole = traced.jaxpr
        early, late = _early_and_late(whole)
        known = [value for step in early for value in step.outvars]
        rest = whole.replace(invars=[*whole.invars, *known], eqns=late)
        always = [True] * len(whole.invars) + [False] * len(known)
        self._rest, used = dce_jaxpr(rest, [True] * len(whole.outvars), instantiate=always)
        needed = [value for value, is_used in zip(known, used[len(whole.invars) :], strict=True) if is_used]
        self._once = dce_jaxpr(whole.replace(outvars=needed), [True] * len(needed), instantiate=True)[0]
        self._constants = traced.consts

    def invariants(self, point: Array, settings: Any) -> Array:
        """They are the same at any point. They come as one vector, since each argument slows a call."""
        arrays = jax.core.eval_jaxpr(self._once, self._constants, point, *jax.tree.leaves(settings))
        return jnp.concatenate([np.zeros(0), *(jnp.ravel(array).astype(float) for array in arrays)])

    def at(self, point: Array, settings: Any, invariants: Array) -> list[Array]:
        """The leaves of the function's result."""
        kinds: list[Any] = [value.aval for value in self._once.outvars]
        starts = np.cumsum([0, *(kind.size for kind in kinds)])
        arrays = [
            invariants[start : start + kind.size].reshape(kind.shape).astype(kind.dtype)
            for start, kind in zip(starts, kinds, strict=False)
        ]
        return jax.core.eval_jaxpr(self._rest, self._constants, point, *jax.tree.leaves(settings), *arrays)


def _early_and_late(whole: Any) -> tuple[list[Any], list[Any]]:
    """Steps on constants alone are late, since XLA folds them. So are broadcasts, which it never stores."""
    from jax.extend.core import Var

    of_point = {whole.invars[0]}
    of_settings = set(whole.invars[1:])
    early, late = [], []
    for step in whole.eqns:
        inputs = {value for value in step.invars if isinstance(value, Var)}
        if inputs & of_point:
            of_point.update(step.outvars)
        elif inputs & of_settings:
            of_settings.update(step.outvars)
            if step.primitive.name != "broadcast_in_dim":
                early.append(step)
                continue
        late.append(step)
    return early, late
