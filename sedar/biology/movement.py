"""Movement between habitats (Porch 2004, eq. 5)."""

from sedar.biology.arrays import Array, jax, jnp


def transfer(attraction: Array, distance: Array, velocity: Array) -> Array:
    """The chance [..., to, from] of moving, for attraction [..., to], distance [to, from] and velocity [...].

    With no velocity no fish moves. With an infinite one they spread in proportion to attraction.
    """
    pull = jnp.log(attraction + 1e-300)[..., None]
    return jax.nn.softmax(
        pull
        - jnp.broadcast_to(distance, (*pull.shape[:-2], *distance.shape))
        / (velocity[..., None, None] + 1e-30),
        axis=-2,
    )
