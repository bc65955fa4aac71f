"""TensorFlow Probability, and all that its last release needs in order to run on a newer JAX."""

from functools import cache
from typing import Any

from sedar.runtime.shared import one_at_a_time


@cache
def probability() -> Any:
    """It takes a second to import, and a run that compiles nothing never needs it."""
    with one_at_a_time:
        from jax._src import core
        from jax.interpreters import xla

        # TFP 0.25 enters a type of its own in this table, under a name that JAX 0.7 took away.
        vars(xla).setdefault("pytype_aval_mappings", core.pytype_aval_mappings)
        from tensorflow_probability.substrates import jax as tfp

    return tfp
