"""What an index and a sample of the landings would show of a year, before any error."""

from typing import Any, NamedTuple

from sedar.biology.arrays import Array, jax, jnp, special, stats
from sedar.models.protocol import ABSENT, AtAge, Description, Outlook

_LIGHT_F = 0.01  # at which the fishery's selectivity is read


class Watched(NamedTuple):
    """It is compiled in."""

    series: str
    in_weight: bool
    timing: float
    lc: float | None  # the shortest fish that counts in a mean length; by default that of half selection
    length_cv: float


class Sight(NamedTuple):
    abundance: Any  # as the index sees it, in any unit
    mean_length: Any  # NaN for a model without ages


class Watcher:
    def __init__(self, watched: Watched, description: Description, outlook: Outlook) -> None:
        self.watched = watched
        self.description = description
        self.outlook = outlook
        light = self._rates_at(jnp.asarray(_LIGHT_F))
        self.has_ages = light is not None and description.numbers_at_age is not None
        self.lc = ABSENT
        if light is None or not self.has_ages:
            return
        fishery = light.landed * light.mortality / -jnp.expm1(-light.mortality)
        # A series with no curve of its own, such as a fleet's catch rate, sees what the fishery lands.
        self.seen = description.selectivity.get(watched.series, fishery)
        if watched.in_weight:
            ages = jnp.arange(len(fishery))
            self.seen *= jnp.interp(ages + watched.timing, ages + 0.5, description.at_age["weight_at_age"])
        length = description.at_age["length_at_age"]  # at mid-year, as is the weight
        self.lc = jnp.asarray(watched.lc or length[jnp.argmax(fishery >= fishery.max() / 2)])
        # Lengths at age are normal. With z = (mean - Lc) / SD, the share above Lc is Φ(z), and their lengths
        # sum to mean Φ(z) + SD φ(z).
        sd = watched.length_cv * length
        self.share_above = special.ndtr((length - self.lc) / sd)
        self.length_above = length * self.share_above + sd * stats.norm.pdf((length - self.lc) / sd)

    def _rates_at(self, f: Array) -> AtAge | None:
        return self.outlook.at_age(self.outlook.state, f, jnp.zeros(()))

    def _of(self, year: AtAge) -> Sight:
        present = year.numbers * jnp.exp(-self.watched.timing * year.mortality)
        landed = year.numbers * (year.landed + 1e-100)
        return Sight(present @ self.seen, (landed @ self.length_above) / (landed @ self.share_above))

    def future(self, state: Any, f: Array, deviation: Array, ssb: Array) -> Sight:
        year = self.outlook.at_age(state, f, deviation)
        return self._of(year) if year and self.has_ages else Sight(ssb, ABSENT * ssb)

    def past(self) -> Sight:
        """Each [year], from the fitted numbers and F under today's selectivity."""
        history = self.description.trajectory
        if not self.has_ages:
            return Sight(history.ssb, ABSENT * history.ssb)

        def one(numbers: Array, f: Array) -> Sight:
            rates = self._rates_at(f)
            assert rates
            return self._of(rates._replace(numbers=numbers))

        return jax.vmap(one)(jnp.asarray(self.description.numbers_at_age), history.f)
