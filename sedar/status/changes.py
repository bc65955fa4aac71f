"""What a council's rules change in a model's outlook: its recruitment, its fleets' gear and their shares."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sedar.biology.arrays import Array, jnp
from sedar.config.meeting import FleetRule, Recruitment, Sector
from sedar.config.stock import Stock
from sedar.models.protocol import Description, FleetRules, Outlook, ProjectedFleet, Sectors


class Changes(NamedTuple):
    """An argument of compiled code, so that other numbers compile nothing. None is no change."""

    recruitment: Any = None  # [year]: the weight of each in the mean that takes the place of the curve
    fleets: FleetRules | None = None
    sectors: Sectors | None = None

    @classmethod
    def of_benchmarks(cls, stock: Stock, fleets: Sequence[ProjectedFleet]) -> "Changes":
        follows = stock.management.future_selectivity
        return cls(
            _weights(stock.management.recruitment, stock.years),
            _rules(stock.projection.fleets if follows else {}, fleets),
            _sectors(stock.management.sectors, fleets),
        )

    @classmethod
    def of_future(cls, stock: Stock, fleets: Sequence[ProjectedFleet]) -> "Changes":
        return cls(
            _weights(stock.projection.recruitment, stock.years),
            _rules(stock.projection.fleets, fleets),
            _sectors(stock.management.sectors, fleets),
        )

    def outlook(self, description: Description, stock: int | None = None) -> Outlook:
        """That of the whole, or of one of several stocks."""
        outlook = description.outlook if stock is None else list(description.stocks.values())[stock][1]
        if self.recruitment is not None:
            outlook = outlook.held_at(self.recruitment @ _productivity(description))
        if self.fleets is not None:
            outlook = outlook.under(self.fleets)
        return outlook if self.sectors is None else outlook.divided(self.sectors)


def _productivity(description: Description) -> Array:
    """[year, stock]: recruits, or a production model's process errors."""
    if description.process_errors is not None:
        return description.process_errors[:, None]
    histories = [history for history, _ in description.stocks.values()] or [description.trajectory]
    return jnp.stack([jnp.asarray(history.recruits) for history in histories], axis=1)


def _weights(recruitment: Recruitment | None, years: range) -> np.ndarray | None:
    if recruitment is None:
        return None
    first, last = recruitment.years
    return np.isin(years, range(first, last + 1)) / (last - first + 1)


def _rules(stated: dict[str, FleetRule], fleets: Sequence[ProjectedFleet]) -> FleetRules | None:
    if not stated:
        return None
    rules = [stated.get(fleet.name, FleetRule()) for fleet in fleets]
    return FleetRules(*(np.array([getattr(own, key) for own in rules], float) for key in FleetRules._fields))


def shares_by_fleets(
    sectors: dict[str, Sector], fleets: Sequence[ProjectedFleet]
) -> dict[frozenset[str], float]:
    """Sectors that fish with the same fleets count as one. It is empty if the model has nothing to solve."""
    if sum(not fleet.bycatch for fleet in fleets) < 2:
        return {}
    shares: dict[frozenset[str], float] = {}
    for name, sector in sectors.items():
        own = frozenset(sector.fleets or [name])
        shares[own] = shares.get(own, 0.0) + sector.share
    return shares


def _sectors(stated: dict[str, Sector], fleets: Sequence[ProjectedFleet]) -> Sectors | None:
    shares = {names: share for names, share in shares_by_fleets(stated, fleets).items() if share}
    members = np.array([[fleet.name in names for fleet in fleets] for names in shares], float)
    return Sectors(members, np.array(list(shares.values()))) if shares else None


def same_limits(one: Stock, other: Stock, fleets: Sequence[ProjectedFleet]) -> bool:
    """Whether every draw has one status under the rules of both."""

    def limits(stock: Stock) -> tuple[object, ...]:
        rules = stock.management
        shares = shares_by_fleets(rules.sectors, fleets)
        gear = stock.projection.fleets if rules.future_selectivity else {}
        return (
            rules.msy_proxy,
            rules.msst,
            rules.current_years,
            rules.years_of_f,
            rules.recruitment,
            shares,
            gear,
        )

    return limits(one) == limits(other)
