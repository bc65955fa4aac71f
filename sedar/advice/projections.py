"""One draw's future under a constant F, with recruitment continuing its AR(1) process."""

from typing import Any, NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.models.protocol import Outlook, Process, Year


class Future(NamedTuple):
    """One draw's chance events."""

    shocks: Array  # [year], standard normal
    sd: ArrayLike  # of the innovations in log recruitment


def next_deviation(process: Process, sd: ArrayLike, level: Array, shock: Array) -> tuple[Array, Array]:
    """The level of the process a year on, and the deviation in log recruitment that it gives."""
    level = process.rho * level + sd * shock
    return level, level - process.bias(sd)


def project(outlook: Outlook, f: ArrayLike, future: Future) -> tuple[Array, Year]:
    """F and the stock, each [year]."""

    def one_year(carry: tuple[Any, Array], shock: Array) -> tuple[tuple[Any, Array], tuple[Array, Year]]:
        level, deviation = next_deviation(outlook.process, future.sd, carry[1], shock)
        state, year = outlook.step(carry[0], jnp.asarray(f), deviation)
        return (state, level), (jnp.asarray(f), year)

    return jax.lax.scan(one_year, (outlook.state, outlook.process.last), future.shocks)[1]
