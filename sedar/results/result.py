"""The result object: all that the report knows about a run."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from pydantic import BaseModel, ConfigDict

from sedar.config.base import validate
from sedar.config.schema import Config, ModelSettings
from sedar.config.stock import KILOGRAMS
from sedar.quantities import QUANTITIES

FORMAT = 1


class Status(BaseModel):
    """None where the status cannot be determined, and then `why_not` says why."""

    overfished: bool | None
    overfishing: bool | None
    p_overfished: float | None
    p_overfishing: float | None
    why_not: str = ""


class Convergence(BaseModel):
    ok: bool  # of the method that the status rests on
    max_gradient: float
    max_rhat: float | None = None
    min_ess: float | None = None
    divergences: int | None = None
    warnings: list[str]


class Effort(BaseModel):
    """What the search and the sampler did, and what they failed at."""

    starts: int
    mode_failures: list[str]
    sample_failures: list[str] = []
    chains: int = 0
    warmup: int = 0
    draws: int = 0  # in each chain
    target_acceptance: float | None = None
    proposals: int = 0  # of importance resampling


class InputRecord(BaseModel):
    key: str
    name: str
    stored: str  # within the run folder
    sha256: str


class Run(BaseModel):
    date: str
    overrides: list[str]
    versions: dict[str, str]
    inputs: list[InputRecord]
    status: Status
    convergence: Convergence
    effort: Effort
    proxy: str  # the benchmark that is MFMT
    units: dict[str, str]
    labels: dict[str, str]
    facts: dict[str, Any]
    notes: list[str]
    cautions: dict[str, str]
    timing: dict[str, float]


@dataclass(frozen=True)
class Tables:
    """Long tables. Summaries have the columns mode, mean, sd, lower, q25, median, q75 and upper (95%)."""

    estimates: pd.DataFrame = field(default_factory=pd.DataFrame)  # name; rhat, ess_bulk, ess_tail, mcse
    parameters: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, label, year, the prior, bound
    prior_densities: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, value, density
    trajectories: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, year
    benchmarks: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, benchmark, label
    projections: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, scenario, label, year; p_above_1
    equilibrium: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, f
    stock_recruit: pd.DataFrame = field(default_factory=pd.DataFrame)  # ssb, recruits: the curve at the mode
    at_age: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, age
    selectivity: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, age
    fits: pd.DataFrame = field(default_factory=pd.DataFrame)  # series, year; observed, cv, error_sd, residual
    likelihood: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, mode
    modes: pd.DataFrame = field(default_factory=pd.DataFrame)  # objective, starts, and the status ratios
    retrospective_paths: pd.DataFrame = field(default_factory=pd.DataFrame)  # last_year, name, year, value
    retrospective_errors: pd.DataFrame = field(
        default_factory=pd.DataFrame
    )  # last_year, name, converged, peel, full
    mohn: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, rho, e2
    catch: pd.DataFrame = field(default_factory=pd.DataFrame)  # fleet, year, catch, cv
    published: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, year, value

    def by_name(self) -> dict[str, pd.DataFrame]:
        return {table.name: getattr(self, table.name) for table in fields(self)}


@dataclass(frozen=True)
class Result:
    config: Config
    run: Run
    tables: Tables
    draws: xr.DataTree  # ArviZ's groups: posterior and, if sampled, sample_stats
    folder: Path | None = None

    def __repr__(self) -> str:
        return (
            f"<Result of {self.config.stock_id} with {self.config.model.name}: {self.status}; in "
            f"{self.folder}>"
        )

    @property
    def status(self) -> Status:
        return self.run.status

    @property
    def estimates(self) -> pd.DataFrame:
        """The key quantities, indexed by their standard names."""
        return self.tables.estimates.set_index("name")

    @property
    def sampled(self) -> bool:
        return self.run.effort.chains > 0

    def trajectory(self, name: str) -> pd.DataFrame:
        """One quantity by year. Empty if the model does not have it."""
        return select(self.tables.trajectories, name=name).set_index("year")

    def published_factor(self, name: str) -> float:
        """Turns a published value of this quantity into the run's unit."""
        theirs = self.config.published.mass_unit if self.config.published else None
        is_mass = theirs and name in self.run.units and self.unit(name) in KILOGRAMS
        return KILOGRAMS[theirs] / KILOGRAMS[self.unit(name)] if theirs and is_mass else 1.0

    def unit(self, name: str) -> str:
        return self.run.units.get(name) or QUANTITIES[name].unit or ""


def select(table: pd.DataFrame, **equal: Any) -> pd.DataFrame:
    for column, value in equal.items():
        table = table[table[column] == value] if len(table) else table
    return table


class _AnyModel(ModelSettings):
    model_config = ConfigDict(extra="allow")


def config_as_recorded(values: dict[str, Any]) -> Config:
    """A config whose model settings are plain values, so that reading a run needs no model."""
    return validate(Config, values | {"model": validate(_AnyModel, values.get("model"), "model")})
