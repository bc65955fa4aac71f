"""Year-to-year deviations in recruitment, fishing mortality and catchability."""

from sedar.biology.arrays import Array, jax, jnp


def autoregressive(innovations: Array, rho: Array) -> Array:
    """The AR(1) states `x[t] = rho x[t - 1] + innovations[t]`, starting from 0."""

    def step(previous: Array, innovation: Array) -> tuple[Array, Array]:
        state = rho * previous + innovation
        return state, state

    return jax.lax.scan(step, jnp.zeros(innovations.shape[1:]), innovations)[1]
