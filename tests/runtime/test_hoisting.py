"""Work that needs only the settings is done once, and the result is that of the whole function."""

import jax
import jax.numpy as jnp
import numpy as np
from pytest import approx

from sedar.runtime.hoisting import Hoisted


def function(point, settings):
    table = jax.scipy.special.gammaln(settings["counts"])
    chosen = point[settings["places"] + 1] * (settings["counts"] > 2)
    total = jax.lax.scan(lambda carry, each: (carry * each + 1, None), 0.0, table * chosen)[0]
    return total, table.sum(), jnp.sin(point)


def test_the_parts_give_the_whole_and_the_later_one_has_none_of_the_early_work():
    point = np.array([0.1, 0.2, 0.3])
    settings = {"counts": np.array([1.5, 4.0, 7.0]), "places": np.array([1, -1, 0])}
    hoisted = Hoisted(jax.make_jaxpr(function)(point, settings))
    settings["counts"] += 1
    invariants = hoisted.invariants(np.full(3, np.nan), settings)
    for found, expected in zip(
        hoisted.at(point, settings, invariants), function(point, settings), strict=True
    ):
        assert np.asarray(found) == approx(np.asarray(expected), rel=1e-14)
    assert "lgamma" in str(jax.make_jaxpr(hoisted.invariants)(point, settings))
    assert "lgamma" not in str(jax.make_jaxpr(hoisted.at)(point, settings, invariants))
