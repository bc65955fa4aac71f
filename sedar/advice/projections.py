"""The stock's future under constant F, with recruitment continuing its AR(1) process."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from sedar.config.stock import Projection
from sedar.models.protocol import Outlook, Year


class Scenario(NamedTuple):
    name: str
    label: str
    multiplier: float
    of: str | None = None  # an estimate; None makes the multiplier F itself


def scenarios_for(projection: Projection) -> tuple[Scenario, ...]:
    stated = () if projection.f is None else (Scenario("stated_f", f"F = {projection.f:g}", projection.f),)
    return (
        Scenario("no_fishing", "No fishing", 0.0),
        Scenario("f_current", "Current F", 1.0, "f_current"),
        Scenario("mfmt", "F at MFMT", 1.0, "mfmt"),
        Scenario("mfmt_75", "F at 75% of MFMT", 0.75, "mfmt"),
        *stated,
    )


def project(outlook: Outlook, f: Array, innovations: Array) -> Year:
    """Each [year], for innovations [year] in log recruitment."""

    def one_year(carry: tuple[Any, Array], innovation: Array) -> tuple[tuple[Any, Array], Year]:
        deviation = outlook.process.rho * carry[1] + innovation
        state, year = outlook.step(carry[0], f, deviation)
        return (state, deviation), year

    return jax.lax.scan(one_year, (outlook.state, outlook.process.last), innovations)[1]


def project_scenarios(
    outlook: Outlook, scenarios: tuple[Scenario, ...], estimates: Mapping[str, Array], innovations: Array
) -> dict[str, Array]:
    """Each [scenario, year]. All scenarios meet the same recruitment deviations."""
    rates = jnp.array([s.multiplier * (estimates[s.of] if s.of else 1.0) for s in scenarios])
    years = jax.vmap(lambda f: project(outlook, f, innovations))(rates)
    f = jnp.broadcast_to(rates[:, None], years.ssb.shape)
    return years._asdict() | {
        "f": f,
        "f_ratio": f / estimates["mfmt"],
        "ssb_ratio": years.ssb / estimates["ssb_ref"],
        "msst_ratio": years.ssb / estimates["msst"],
    }
