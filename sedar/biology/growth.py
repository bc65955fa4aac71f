"""Von Bertalanffy growth and weight at length."""

from typing import NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jnp


class Growth(NamedTuple):
    linf: Array
    k: Array
    t0: Array
    weight_coefficient: Array
    weight_exponent: Array

    def length(self, age: ArrayLike) -> Array:
        # Below a positive t0 the curve is negative; such fish have next to no length.
        return self.linf * jnp.maximum(1 - jnp.exp(-self.k * (jnp.asarray(age) - self.t0)), 1e-9)

    def weight(self, age: ArrayLike) -> Array:
        return self.weight_coefficient * jnp.exp(self.weight_exponent * jnp.log(self.length(age)))
