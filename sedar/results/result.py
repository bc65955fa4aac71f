"""The result object: all that the report knows about a run."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from pydantic import BaseModel, ConfigDict, Field

from sedar.config.base import validate
from sedar.config.schema import Config, ModelSettings
from sedar.config.stock import KILOGRAMS
from sedar.inputs.removals import Fate
from sedar.results.ensemble import Ensemble
from sedar.results.facts import Facts
from sedar.results.odds import Odds
from sedar.results.pool import Pool
from sedar.standards.advice import Advice, no_decisions
from sedar.standards.exhibits import Exhibit
from sedar.standards.failures import ModeFailure
from sedar.standards.formatting import with_unit
from sedar.standards.quantities import QUANTITIES, as_biomass
from sedar.standards.status import Status

FORMAT = 1


class Convergence(BaseModel):
    ok: bool  # of the method that the status rests on
    max_gradient: float | None  # None for a mode on a kink
    max_rhat: float | None = None
    min_ess: float | None = None
    divergences: int | None = None
    warnings: list[str]


class InferenceRecord(BaseModel):
    """What the search and the sampler did, and what they failed at."""

    starts: int
    mode_failures: list[str]  # in words, as are the next
    sample_failures: list[str] = []
    mode_failure_kinds: list[ModeFailure] = []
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
    stock_status: dict[str, Status] = {}  # if there are several
    information: dict[str, float] = {}  # by status ratio, Kuiper's distance from the priors and the catch
    foresight: list[str] = []  # what carries later years into the peels
    base_refit: dict[str, float] = {}  # what sensitivity runs compare with, where that is not the mode
    base_yields: dict[str, float] = {}  # its MSY and OFL, fitted as the sensitivity runs are
    advice: Advice | None
    pool: Pool | None = None  # of itself and its sensitivity runs, if those were sampled
    odds: Odds | None = None  # The first two releases recorded none.
    ensemble: Ensemble | None = None
    limits_withheld: bool = Field(False, exclude=True)  # on loading, as they were in the wrong unit
    real_draws: bool = False  # the first release gave a mode a linear approximation in their place
    convergence: Convergence
    effort: InferenceRecord
    proxy: str  # the benchmark that is MFMT
    units: dict[str, str]
    labels: dict[str, str]
    facts: dict[str, Any]
    left_out: list[str]
    exhibits: list[Exhibit]
    notes: list[str]
    cautions: dict[str, str]
    timing: dict[str, float]


@dataclass(frozen=True)
class Tables:
    """Long tables, with their columns. A + adds mode, mean, sd, lower, q25, median, q75 and upper (95%)."""

    estimates: pd.DataFrame  # name +; rhat, ess_bulk, ess_tail, mcse, infinite_draws
    parameters: pd.DataFrame  # name, label, year +; the prior, bound, not_updated, chain statistics
    prior_densities: pd.DataFrame  # name, value, density
    trajectories: pd.DataFrame  # name, year +
    benchmarks: pd.DataFrame  # name, benchmark, label +
    projections: pd.DataFrame  # name, scenario, label, year +; p_above_1
    equilibrium: pd.DataFrame  # name, f +
    stock_recruit: pd.DataFrame  # ssb, recruits: the curve at the mode
    at_age: pd.DataFrame  # name, age +
    selectivity: pd.DataFrame  # name, age +
    fleet_f: pd.DataFrame  # name, year +
    stock_estimates: pd.DataFrame  # name, stock +; p_above_1
    stock_trajectories: pd.DataFrame  # name, stock, year +
    standardised: pd.DataFrame  # index, year, value, cv: indices made from raw records
    fits: pd.DataFrame  # series, year +; observed, cv, error_sd, residual, lognormal
    likelihood: pd.DataFrame  # name, mode
    modes: pd.DataFrame  # starts, objective, the status ratios, routes
    series_checks: pd.DataFrame  # series, points, rmse, largest, runs_p, predictive_p, mase, ...
    correlations: pd.DataFrame  # first, second, correlation: the high ones
    retrospective_paths: pd.DataFrame  # last_year, name, year, value
    retrospective_errors: pd.DataFrame  # last_year, name, converged, peel, full, next_peel, next_full
    mohn: pd.DataFrame  # name, rho, e2, forecast_rho
    hindcast: pd.DataFrame  # series, year, observed, forecast, naive
    profiles: pd.DataFrame  # name, estimated, value, component, change
    sensitivities: pd.DataFrame  # name, label, origin, failure, estimates at the mode, standing, MSY, OFL
    self_test: pd.DataFrame  # name, fits, bias, coverage, from_likelihood
    catch: pd.DataFrame  # fleet, year, catch, cv, note
    published: pd.DataFrame  # name, year, value
    decisions: pd.DataFrame = field(default_factory=no_decisions)  # of, amount, label, year, three chances
    numbers_at_age: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, year, age, median, sd
    removals: pd.DataFrame = field(default_factory=pd.DataFrame)  # fleet, year, fate, amount, unit, cv, note
    f_at_age: pd.DataFrame = field(default_factory=pd.DataFrame)  # name, year, age, median, sd
    sexes_at_age: pd.DataFrame = field(default_factory=pd.DataFrame)  # the same, for each sex's numbers and F

    def by_name(self) -> dict[str, pd.DataFrame]:
        return {table.name: getattr(self, table.name) for table in fields(self)}


@dataclass(frozen=True)
class Result:
    config: Config
    run: Run
    tables: Tables
    draws: xr.DataTree  # ArviZ's groups: posterior, log_likelihood, observed_data and, by NUTS, sample_stats
    folder: Path | None = None
    members: dict[str, "Result"] = field(default_factory=dict)  # of an ensemble: those that were fitted

    def __repr__(self) -> str:
        return (
            f"<Result of {self.config.stock_id} with {self.config.model.name}: {self.status}; in "
            f"{self.folder}>"
        )

    @property
    def status(self) -> Status:
        return self.run.status

    @property
    def stock_status(self) -> dict[str, Status]:
        """Of each stock, if there are several. Runs of the first release kept only the probabilities."""
        if self.run.stock_status or self.tables.stock_estimates.empty:
            return self.run.stock_status
        statuses = {}
        for stock, rows in self.tables.stock_estimates.groupby("stock", sort=False):
            by = rows.set_index("name")
            has_limit = by.at["found", "median"] > 0.5 and by.at["ssb_ref", "median"] > 0
            statuses[stock] = (
                Status.of(1 - by.at["msst_ratio", "p_above_1"], by.at["f_ratio", "p_above_1"])
                if has_limit and self.status.overfished is not None
                else Status.not_determined(self.status.why_not or "its MSY proxy sets no limit")
            )
        return statuses

    @property
    def estimates(self) -> pd.DataFrame:
        """The key quantities, indexed by their standard names."""
        return self.tables.estimates.set_index("name")

    @property
    def removals(self) -> pd.DataFrame:
        """Landings and discards, by weight or by number. Older runs kept only the catch in weight."""
        if len(self.tables.removals):
            return self.tables.removals
        catch = self.tables.catch.rename(columns={"catch": "amount"})
        return catch.assign(fate=str(Fate.LANDED), unit=str(self.config.data.mass_unit))

    @property
    def has_spread(self) -> bool:
        """False for a mode with no Hessian, where nothing was sampled."""
        return bool(self.estimates["sd"].notna().any())

    @property
    def has_mode(self) -> bool:
        """An ensemble has no single best fit."""
        return self.run.ensemble is None

    @property
    def facts(self) -> Facts:
        return Facts(**self.run.facts)

    @property
    def sampled(self) -> bool:
        return self.run.effort.chains > 0

    @property
    def indices(self) -> list[str]:
        """The fitted series of abundance."""
        return [name for name in self.tables.fits["series"].unique() if name in self.config.data.series]

    @property
    def observed(self) -> pd.DataFrame:
        """The rows of `tables.fits` that have an observation."""
        return self.tables.fits.dropna(subset="observed")

    @property
    def recruitment_lag(self) -> int:
        """Years from spawning to recruitment."""
        return (self.config.stock.first_age or 0) if self.facts.lag is None else self.facts.lag

    @property
    def base_fit(self) -> pd.Series:
        """The estimates that sensitivity runs compare with."""
        return pd.Series(self.run.base_refit) if self.run.base_refit else self.estimates["mode"]

    def trajectory(self, name: str) -> pd.DataFrame:
        """One quantity by year. Empty if the model does not have it."""
        return select(self.tables.trajectories, name=name).set_index("year")

    def published_factor(self, name: str) -> float:
        """Turns a published value of this quantity into the run's unit."""
        theirs = self.config.published.mass_unit if self.config.published else None
        is_mass = theirs and name in self.run.units and self.unit(name) in KILOGRAMS
        return KILOGRAMS[theirs] / KILOGRAMS[self.unit(name)] if theirs and is_mass else 1.0

    @property
    def has_spawners(self) -> bool:
        """If not, what is named `ssb` is all fishable biomass. The first release did not record this."""
        recorded = self.facts.has_spawners
        return self.config.model.name not in ("production", "synthesis") if recorded is None else recorded

    def worded(self, text: str) -> str:
        """One of our own labels, with biomass in place of spawning biomass if the model has only that."""
        return text if self.has_spawners else as_biomass(text)

    def label(self, name: str) -> str:
        return self.worded(QUANTITIES[name].label)

    def label_with_unit(self, name: str) -> str:
        return with_unit(self.label(name), self.unit(name))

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
