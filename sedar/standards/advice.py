"""Catch advice, as a result holds it. None: there is no such value, or the rules do not define one."""

from enum import StrEnum
from typing import Self

import pandas as pd
from pydantic import BaseModel, ConfigDict, model_validator


class AdviceUnit(StrEnum):
    TONNES = "t"
    MULTIPLE = "multiple of the last year's harvest"  # for a model with no scale


class MinorCaution(StrEnum):
    """The topics of cautions that do not decide the ABC, and that a crowded summary may shorten."""

    YEARS_OF_F = "Years of F"
    YEARS_OF_BIOMASS = "Years of biomass"
    MSST = "MSST"
    ABC_BUFFER = "ABC buffer"


class SectorLimits(BaseModel):
    """One sector's part of a year's landings."""

    share: float
    ofl: float
    abc: float | None = None
    acl: float | None = None
    act: float | None = None  # its target, if it has one


class AdviceYear(BaseModel):
    """Catches are in the unit of the advice. Each year assumes that the earlier ABCs were taken."""

    year: int
    ofl: float
    abc: float | None
    ofl_lower: float | None = None
    ofl_upper: float | None = None
    ofl_tonnes: float | None = None  # for a multiple, through the last recorded catch
    abc_tonnes: float | None = None
    ofl_numbers: float | None = None  # of fish
    abc_numbers: float | None = None
    ofl_landings: float | None = None  # this and the next three only where there are discards
    abc_landings: float | None = None
    ofl_dead_discards: float | None = None
    abc_dead_discards: float | None = None
    p_overfishing: float | None = None  # this and the rest if the ABCs, or else the OFLs, are taken
    p_overfished: float | None = None
    p_rebuilt: float | None = None
    depletion: float | None = None  # this and the next only under a ramp
    abc_without_ramp: float | None = None
    acl: float | None = None  # only with sectors or an acl_buffer
    sectors: dict[str, SectorLimits] = {}


class RecruitmentCompared(BaseModel):
    """Means of ten years, as medians over the draws."""

    recent: float
    projected: float
    years: tuple[int, int]  # of the projected one: the first ten or the last ten, whichever has more


class InterimYear(BaseModel):
    year: int
    tonnes: float | None  # None: fished at the current F
    source: str
    stated: bool


class Advice(BaseModel):
    model_config = ConfigDict(use_enum_values=True)

    year: int  # the first of the advice, and that of the next four
    unit: AdviceUnit
    ofl: float | None
    ofl_lower: float | None
    ofl_upper: float | None
    abc: float | None
    t_min: int | None  # counting the first year of advice as year 1
    t_max: int | None
    f_rebuild: float | None
    by_year: list[AdviceYear] = []
    constant_abc: float | None = None
    ofl_log_sd: float | None = None  # of the draws, in the first year
    rebuild_year: int | None = None  # the target
    rebuilding: bool = False  # whether a rebuilding plan bounds the ABC
    p_rebuilt: float | None = None  # in the target year, after the ABCs and then F rebuild
    interim: list[InterimYear] = []
    last_catch_tonnes: float | None = None  # what a multiple is taken to be a multiple of
    cautions: dict[str, str] = {}  # by topic
    recruitment: RecruitmentCompared | None = None  # for a model with recruits
    ssb_ratio_by_year: dict[int, float] = {}  # the median, if the ABCs are taken
    year_rebuilt: int | None = None  # the first of those years with a 50% chance of the reference SSB
    alternatives: dict[str, "Advice"] = {}  # by name
    overrides: list[str] = []  # that make this one an alternative

    @model_validator(mode="after")
    def _fill_for_older_runs(self) -> Self:
        """The first release gave one year, and took Tmax as the target."""
        if self.ofl is not None and not self.by_year:
            first = self.model_dump(include={"year", "ofl", "abc", "ofl_lower", "ofl_upper"})
            tonnes = {"ofl_tonnes": self.ofl, "abc_tonnes": self.abc} if self.has_scale else {}
            self.by_year = [AdviceYear(**first, **tonnes)]
        if self.t_max and self.rebuild_year is None:
            self.rebuild_year = self.year - 1 + self.t_max
        return self

    @property
    def has_scale(self) -> bool:
        return self.unit == AdviceUnit.TONNES

    def abc_tonnes_in(self, year: int) -> float | None:
        """Or in the nearest year of advice."""
        return min(self.by_year, key=lambda own: abs(own.year - year)).abc_tonnes if self.by_year else None

    @property
    def table(self) -> pd.DataFrame:
        """`by_year`, without the sectors and the columns that are empty."""
        columns = [name for name in AdviceYear.model_fields if name != "sectors"]
        rows = pd.DataFrame([year.model_dump() for year in self.by_year], columns=columns)
        return rows.astype(float).dropna(axis=1, how="all").assign(year=rows["year"])


def no_decisions() -> pd.DataFrame:
    return pd.DataFrame(
        columns=["of", "amount", "label", "year", "p_overfishing", "p_overfished", "p_rebuilt"]
    )
