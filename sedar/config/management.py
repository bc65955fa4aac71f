"""The council's rules for a stock, and its projections: `stock.management` and `stock.projection`."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from sedar.config import limits
from sedar.config.base import NotNegative, Positive, Schema, unquoted
from sedar.config.meeting import (
    Buffer,
    BufferByYear,
    FleetRule,
    PhaseIn,
    Ramp,
    Recruitment,
    Sector,
    SigmaGrowth,
    check_shares,
    without_nulls,
)

AS_ASSESSED = "As assessed"
ABC_RULES = ("abc_f_fraction", "abc_buffer", "p_star", "ramp")  # The first that is set holds, with any ramp.


class StructuralError(Schema):
    """The error of the status ratios beyond the posterior, as log SDs."""

    biomass: Annotated[float, Field(ge=0, le=3)]
    f: Annotated[float, Field(ge=0, le=3)]


class Management(Schema):
    msy_proxy: float | Literal["msy", "f_0.1"]
    msst: float | Literal["one_minus_m"]
    current_years: Annotated[int, Field(ge=1)] = 1
    f_years: Annotated[int, Field(ge=1)] | None = None  # for current F alone; by default current_years
    p_star: Annotated[float, Field(gt=0, lt=1)] | None = None
    ofl_sigma: Positive | None = None  # by default the OFL's own spread sets the ABC
    ofl_sigma_floor: Positive | None = None
    structural_error: bool | StructuralError | None = (
        None  # true: as measured. By default only in an ensemble
    )
    ofl_sigma_growth: SigmaGrowth | None = None
    abc_f_fraction: BufferByYear = None  # of MFMT, in place of P*
    abc_buffer: BufferByYear = None  # ABC over OFL, in place of P*
    ramp: Ramp | None = None
    phase_in: PhaseIn | None = None
    acl_buffer: Buffer | None = None  # ACL over ABC
    sectors: dict[str, Sector] = Field(default_factory=dict)
    recruitment: Recruitment | None = None  # of the benchmarks
    future_selectivity: bool = False  # whether the benchmarks follow projection.fleets
    t_max: Literal["generation", "mfmt_75", "twice_t_min"] | None = None
    rebuild_year: int | None = None  # by default that of Tmax
    rebuild_probability: Annotated[float, Field(ge=0.5, lt=1)] = 0.5
    note: str = ""  # on where these rules come from, for the report

    @property
    def proxy_kind(self) -> str:
        """Which of a model's `benchmarks` sets MFMT."""
        return {"msy": "yield", "f_0.1": "slope"}.get(str(self.msy_proxy), "spr")

    @property
    def years_of_f(self) -> int:
        return self.f_years or self.current_years

    @property
    def abc_rule(self) -> str | None:
        """The key that sets the ABC."""
        return next((key for key in ABC_RULES if getattr(self, key)), None)

    @model_validator(mode="after")
    def _one_control_rule(self) -> Self:
        if self.abc_f_fraction and self.abc_buffer:
            raise ValueError("abc_f_fraction and abc_buffer each set the ABC. Set one of them to null.")
        if self.ofl_sigma_growth and self.abc_rule != "p_star":
            instead = f"{self.abc_rule} sets the ABC" if self.abc_rule else "there is no p_star"
            raise ValueError(f"ofl_sigma_growth acts through P*, but {instead}. Use p_star, or remove it.")
        needing = [key for key in ("phase_in", "acl_buffer") if getattr(self, key)]
        needing += [f"sectors.{name}.act_buffer" for name, own in self.sectors.items() if own.act_buffer]
        if needing and not self.abc_rule:
            raise ValueError(f"{needing[0]} needs an ABC. Give a control rule, such as p_star: 0.4.")
        return self

    _nulls = field_validator("sectors", mode="before")(without_nulls)

    @field_validator("sectors")
    @classmethod
    def _whole(cls, sectors: dict[str, Sector]) -> dict[str, Sector]:
        check_shares(sectors)
        return sectors

    @field_validator("msy_proxy", mode="before")
    @classmethod
    def _proxy(cls, value: Any) -> Any:
        value = unquoted(value)
        if value not in ("msy", "f_0.1") and not (isinstance(value, int | float) and 0 < value < 1):
            raise ValueError(
                f"{value!r} is no proxy. Give an SPR between 0 and 1, such as 0.4, or msy, or f_0.1."
            )
        return value

    @field_validator("structural_error", mode="before")
    @classmethod
    def _error(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return StructuralError.model_validate(value)
        if not isinstance(value, bool | StructuralError | None):
            raise ValueError(
                f"{value!r} is not true or false. Give one, or log SDs as {{biomass: 0.3, f: 0.5}}."
            )
        return value

    @field_validator("msst", mode="before")
    @classmethod
    def _threshold(cls, value: Any) -> Any:
        value = unquoted(value)
        if value != "one_minus_m" and not (isinstance(value, int | float) and 0 < value <= 1):
            raise ValueError(f"{value!r} is no rule. Give a fraction, such as 0.75, or one_minus_m.")
        return value


def _is_year(key: Any) -> bool:
    return str(key).isdecimal()


def _amount(value: Any, whose: str) -> float:
    value = unquoted(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
        raise ValueError(f"the catch of {whose} is {value!r}. Give a number, 0 or more, in data.catch_unit.")
    return float(value)


def _by_year(catches: Any) -> dict[int, Any]:
    """Each year's total, or its catches by fleet, whichever way round they were written.

    >>> _by_year({"2021": 5, "trawl": {2022: 3}, 2022: {"line": 4}})
    {2021: 5.0, 2022: {'trawl': 3.0, 'line': 4.0}}
    """
    form = "Write {2025: 100, 2026: 120} or, by fleet, {2025: {trawl: 60, line: 40}}."
    if not isinstance(catches, dict):
        raise ValueError(f"{catches!r} names no year. {form}")
    found: dict[int, Any] = {}
    for outer, own in catches.items():
        if not isinstance(own, dict):
            if not _is_year(outer):
                raise ValueError(f"'{outer}' is no year. {form}")
            found[int(outer)] = _amount(own, str(outer))
            continue
        for inner, catch in own.items():
            year, fleet = (outer, inner) if _is_year(outer) else (inner, outer)
            if not _is_year(year):
                raise ValueError(f"neither '{outer}' nor '{inner}' is a year. {form}")
            if year is outer and not isinstance(found.get(int(year)), dict):
                found[int(year)] = {}  # as an override replaces a total
            if not isinstance(found.setdefault(int(year), {}), dict):
                raise ValueError(f"{year} has both a total and catches by fleet. Keep one.")
            found[int(year)][str(fleet)] = _amount(catch, f"{fleet} in {year}")
    return dict(sorted(found.items()))


class Projection(Schema):
    """Catches are in `data.catch_unit`, but for `catch_tonnes`."""

    first_year: int | None = None  # of the advice; by default the year after the assessment's last
    interim_catch: dict[int, float | dict[str, float]] = Field(default_factory=dict)
    advice_years: Annotated[int, Field(ge=1, le=100)] = 5
    last_year: int | None = None  # by default 20 years after the assessment's
    draws: Annotated[int, Field(ge=100)] | None = None  # the most that are projected; by default all
    recruitment_cv: NotNegative | None = None  # by default that of the fit
    f: NotNegative | None = None  # adds a scenario at this F
    catch_tonnes: NotNegative | None = None  # adds a scenario with this catch each year
    catch: dict[int, float] | float | None = None  # adds a scenario; the last year's catch goes on
    decision_catches: Annotated[list[NotNegative], Field(max_length=30)] = Field(default_factory=list)
    decision_f: Annotated[list[NotNegative], Field(max_length=30)] = Field(default_factory=list)
    recruitment: Recruitment | None = None
    fleets: dict[str, FleetRule] = Field(default_factory=dict)  # from the first year of advice
    alternatives: Annotated[dict[str, list[str]], Field(max_length=12)] = Field(default_factory=dict)

    _nulls = field_validator("fleets", "alternatives", mode="before")(without_nulls)

    @field_validator("alternatives")
    @classmethod
    def _names(cls, alternatives: dict[str, list[str]]) -> dict[str, list[str]]:
        if AS_ASSESSED in alternatives:
            raise ValueError(f"'{AS_ASSESSED}' names the run's own advice. Rename that alternative.")
        return alternatives

    @field_validator("interim_catch", mode="before")
    @classmethod
    def _interim(cls, value: Any) -> Any:
        return {} if value is None else _by_year(value)

    @field_validator("catch", mode="before")
    @classmethod
    def _scenario(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return None if value is None else _amount(value, "each year")
        if any(isinstance(own, dict) for own in value.values()):
            raise ValueError("a scenario takes each year's total. Write {2025: 100, 2026: 120}.")
        return _by_year(value) or None

    def years_of_advice(self, last_data_year: int) -> range:
        first = last_data_year + 1 if self.first_year is None else self.first_year
        return range(first, first + self.advice_years)


def check_years(management: Management, projection: Projection, years: range) -> None:
    """That the rules' years suit those of the assessment."""
    last = years[-1]
    first, latest = projection.years_of_advice(last)[0], last + limits.PROJECTION_YEARS
    if management.years_of_f > len(years):
        raise ValueError(f"management.f_years is more than the assessment's {len(years)} years. Lower it.")
    if not last < first <= latest:
        raise ValueError(
            f"projection.first_year is {first}, but the data end in {last}. Give a year from {last + 1} to "
            f"{latest}."
        )
    for year in projection.interim_catch:
        if year <= last:
            raise ValueError(
                f"projection.interim_catch has {year}, which the assessment already covers. Give only years "
                f"after last_year, {last}."
            )
        if year >= first:
            raise ValueError(
                f"projection.interim_catch has {year}, but advice starts in {first}. Set "
                f"projection.first_year to {max(projection.interim_catch) + 1}, or remove that year. On the "
                "command line, stock.projection.interim_catch=null removes them all."
            )
    if isinstance(projection.catch, dict):
        stated = list(projection.catch)
        if stated != list(range(first, first + len(stated))) or stated[-1] > latest:
            raise ValueError(
                f"projection.catch must give each year in turn from {first}, the first year of advice, and "
                f"has {', '.join(map(str, stated))}. Earlier years go in projection.interim_catch."
            )
    if management.rebuild_year is not None and not first <= management.rebuild_year <= latest:
        raise ValueError(
            f"management.rebuild_year is {management.rebuild_year}, but the plan starts in {first}. Give a "
            f"year from then to {latest}."
        )
    for group, own in (("management", management.recruitment), ("projection", projection.recruitment)):
        if own and not (own.years[0] in years and own.years[1] in years):
            raise ValueError(
                f"{group}.recruitment.years is {list(own.years)}. Give years from {years[0]} to {last}."
            )
    for key in ("abc_buffer", "abc_f_fraction"):
        if isinstance(buffers := getattr(management, key), dict) and min(buffers) > first:
            raise ValueError(
                f"management.{key} starts in {min(buffers)}, but advice starts in {first}. Give that year's "
                "too, or move projection.first_year."
            )
    if (growth := management.ofl_sigma_growth) and growth.from_year > latest:
        raise ValueError(
            f"management.ofl_sigma_growth.from is {growth.from_year}. Give the year of the assessment."
        )
    if management.future_selectivity and not projection.fleets:
        raise ValueError("management.future_selectivity needs projection.fleets. Give those, or remove it.")
