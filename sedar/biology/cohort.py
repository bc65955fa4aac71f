"""Numbers at age: in equilibrium, and from one year to the next (Porch et al. 2006, eq. 1, 2, 7 and 8)."""

from typing import NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp


class Cohorts(NamedTuple):
    numbers: Array  # [age], at the start of the year
    plus_age: Array  # mean age of the plus group


def per_recruit(mortality: Array, last_age: int) -> Cohorts:
    """The equilibrium that one recruit a year reaches under total mortality [age]."""
    size = mortality.shape[0]
    younger = np.tri(size, k=-1)  # a product with this is a cumulative sum, and quicker than jnp.cumsum
    survivorship = jnp.exp(-younger @ mortality)
    dying = -jnp.expm1(-mortality[-1])
    is_plus = np.arange(size) == size - 1
    return Cohorts(jnp.where(is_plus, survivorship / dying, survivorship), last_age + (1 - dying) / dying)


def grow_older(cohorts: Cohorts, survival: Array, last_age: int) -> Cohorts:
    """Next year's cohorts, with the first age left empty for its recruits."""
    survivors = cohorts.numbers * survival
    entering, staying = survivors[-2], survivors[-1]
    plus = entering + staying
    # The floor keeps the mean age and its gradient finite when the plus group has died out.
    plus_age = last_age + (cohorts.plus_age + 1 - last_age) * staying / (plus + 1e-100)
    return Cohorts(jnp.concatenate([jnp.zeros(1), survivors[:-2], plus[None]]), plus_age)
