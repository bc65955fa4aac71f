"""The parts of `stock.management` and `stock.projection` that put a council meeting's questions."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from sedar.config.base import Fraction, NotNegative, Positive, Schema, Span, unquoted


def _share(buffer: Any, when: str = "") -> float:
    buffer = unquoted(buffer)
    if isinstance(buffer, bool) or not isinstance(buffer, int | float) or not 0 < buffer <= 2:
        raise ValueError(f"{buffer!r}{when} is no share. Give one above 0, such as 0.75 for 75%.")
    return buffer


def _buffers(value: Any) -> Any:
    if not isinstance(value, dict):
        return None if value is None else _share(value)
    for key in (key for key in value if not str(key).isdecimal()):
        raise ValueError(f"'{key}' is no year. Give one share, or write {{2025: 0.9, 2026: 0.88}}.")
    given = {int(year): buffer for year, buffer in without_nulls(value).items()}
    return {year: _share(given[year], f" in {year}") for year in sorted(given)} or None


Buffer = Annotated[float, BeforeValidator(lambda buffer: _share(buffer))]  # of a limit
BufferByYear = Annotated[float | dict[int, float] | None, BeforeValidator(_buffers)]


def buffer_in(buffers: float | Mapping[int, float], year: int) -> float:
    """Each holds until the next.

    >>> [buffer_in({2025: 0.9, 2027: 0.8}, year) for year in (2025, 2026, 2030)]
    [0.9, 0.9, 0.8]
    """
    return buffers[max(own for own in buffers if own <= year)] if isinstance(buffers, Mapping) else buffers


class Recruitment(Schema):
    years: Span  # whose mean takes the place of the curve

    @field_validator("years", mode="before")
    @classmethod
    def _pair(cls, years: Any) -> Any:
        if not isinstance(years, list | tuple) or len(years) != 2:
            raise ValueError(f"{years!r} is no span. Give its first and last years, such as [2011, 2020].")
        return years


class Sector(Schema):
    fleets: list[str] = Field(default_factory=list)  # by default the fleet with the sector's name
    share: Fraction  # of the landings
    act_buffer: Buffer | None = None  # its target over its ACL


def check_shares(sectors: Mapping[str, Sector]) -> None:
    total = sum(sector.share for sector in sectors.values())
    if sectors and not math.isclose(total, 1, abs_tol=1e-6):
        rule = " 50 CFR 600.310(f)(4)(ii) keeps their ACLs within the stock's." if total > 1 else ""
        raise ValueError(
            f"the shares of {', '.join(sectors)} sum to {total:g}.{rule} Make them sum to 1. An override "
            "adds to a run's sectors, so put stock.management.sectors=null before new ones."
        )


class Ramp(Schema):
    """Both are shares of the unfished SSB."""

    closed: Fraction
    full: Annotated[float, Field(gt=0, le=1)]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.closed >= self.full:
            raise ValueError("closed must be below full, as in {closed: 0.1, full: 0.4}. Correct them.")
        return self


class SigmaGrowth(Schema):
    rate: Annotated[float, Field(ge=0, le=1)]
    from_year: int = Field(alias="from")


class PhaseIn(Schema):
    last_abc: NotNegative = Field(alias="from")  # in data.catch_unit
    years: Annotated[int, Field(ge=1, le=100)]


class FleetRule(Schema):
    """What changes for one fleet. Lengths are in the unit of growth."""

    size_limit: NotNegative | None = None  # 0 lifts it
    max_size: Positive | None = None
    release_mortality: Fraction | None = None
    released_share: Fraction | None = None  # of the fish that it would otherwise keep

    @model_validator(mode="after")
    def _leaves_a_slot(self) -> Self:
        if self.max_size is not None and self.max_size <= (self.size_limit or 0):
            raise ValueError("max_size must be above size_limit. Correct one of them.")
        return self


def without_nulls(named: Any) -> Any:
    """So that an override can remove one entry, or all of them, with null."""
    if isinstance(named, dict):
        merged: dict[str, Any] = {}
        for name, own in named.items():  # A stored name is text, where an override's may be a number.
            earlier = merged.get(str(name))
            merged[str(name)] = earlier | own if isinstance(earlier, dict) and isinstance(own, dict) else own
        return {name: own for name, own in merged.items() if own is not None}
    return {} if named is None else named
