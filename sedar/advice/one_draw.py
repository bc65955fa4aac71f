"""One draw's future under a constant F. Tests check a model's forward step with it."""

from typing import Any, NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.models.protocol import Outlook, Year
from sedar.status.coming_years import next_deviation


class Future(NamedTuple):
    shocks: Array  # [year], standard normal
    sd: ArrayLike  # of the innovations in log recruitment


def project(outlook: Outlook, f: ArrayLike, future: Future) -> tuple[Array, Year]:
    """F and the stock, each [year]."""

    def one_year(carry: tuple[Any, Array], shock: Array) -> tuple[tuple[Any, Array], tuple[Array, Year]]:
        state, level = carry
        level, deviation = next_deviation(outlook.process, future.sd, level, shock)
        state, year = outlook.step(state, jnp.asarray(f), deviation)
        return (state, level), (jnp.asarray(f), year)

    return jax.lax.scan(one_year, (outlook.state, outlook.process.last), future.shocks)[1]
