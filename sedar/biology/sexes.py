"""Change of sex, as a yearly chance and as the share of females that it leaves."""

from typing import NamedTuple

from sedar.biology.arrays import Array, ArrayLike, jnp, special


def normal_ogive(ages: Array, age: ArrayLike, sd: ArrayLike, top: ArrayLike) -> Array:
    """Φ((a - age) / SD), stretched to run from 0 at age 0 to `top` at the last age, as in Stock Synthesis."""
    risen = special.ndtr((ages - age) / sd) - special.ndtr(-jnp.asarray(age) / sd)
    return top * risen / (risen[-1] + 1e-100)


def females_left(at_birth: ArrayLike, to_male: Array, to_female: Array) -> Array:
    """[age]: the share that are female, if the sexes die alike and change in one direction."""
    unchanged_females, unchanged_males = (
        jnp.cumprod(jnp.append(1.0, 1 - chance[:-1])) for chance in (to_male, to_female)
    )
    return at_birth * unchanged_females + (1 - at_birth) * (1 - unchanged_males)


def chances_for(female: Array) -> tuple[Array, Array]:
    """[age]: the chances of becoming male, and female, that give each age its share of females."""
    gain = jnp.diff(female, append=female[-1])
    return jnp.maximum(-gain, 0.0) / (female + 1e-100), jnp.maximum(gain, 0.0) / (1 - female + 1e-100)


class SpawnersByLength(NamedTuple):
    """Who counts in the SSB, where the logit of the share of females is linear in length."""

    intercept: float
    slope: float
    of_females: float  # the weight of each sex
    of_males: float

    def counted(self, length: ArrayLike) -> Array:
        female = special.expit(self.intercept + self.slope * jnp.asarray(length))
        return self.of_females * female + self.of_males * (1 - female)
