"""Von Bertalanffy's or Richards's growth, and weight at length."""

from typing import NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jnp


class Growth(NamedTuple):
    linf: Array
    k: Array
    t0: Array
    weight_coefficient: Array
    weight_exponent: Array
    richards: Array | None = None  # None is von Bertalanffy's curve, as 1 is

    def length(self, age: ArrayLike) -> Array:
        """L∞ (1 - b exp(-k (age - t0))) ^ (1 / b), where b is Richards's shape."""
        left = jnp.exp(-self.k * (jnp.asarray(age) - self.t0))
        # Below a positive t0 the curve is negative; such fish have next to no length.
        if self.richards is None:
            return self.linf * jnp.maximum(1 - left, 1e-9)
        return self.linf * jnp.exp(jnp.log1p(jnp.maximum(-self.richards * left, 1e-9 - 1)) / self.richards)

    def weight(self, age: ArrayLike) -> Array:
        return self.weight_coefficient * jnp.exp(self.weight_exponent * jnp.log(self.length(age)))
