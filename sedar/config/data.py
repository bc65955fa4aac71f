"""The `data` group: which files to read, how to prepare them, and what each series measures."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from sedar.config import limits
from sedar.config.amount import Unit
from sedar.config.base import Fraction, NotNegative, Positive, Schema, Span
from sedar.config.stock import Curve, LengthUnit, MassUnit
from sedar.errors import suggest


def table_name(key: str) -> str:
    """The name under which `data.columns` describes the file of this key. It outlasts the file's own.

    >>> table_name("data.catch"), table_name("data.lengths.landed.file")
    ('catch', 'lengths_landed')
    """
    name = key.removeprefix("data.").removesuffix(".file")
    return re.sub(r"[^A-Za-z0-9_]", lambda found: "_" if found[0].isascii() else f"u{ord(found[0]):x}", name)


class Standardisation(Schema):
    """How to make an index from a file of trips or survey stations. Text values name its columns."""

    method: Literal["delta_lognormal", "delta_gamma", "poisson", "ordinal", "fishing_power", "stratified"]
    file: str
    response: str = "catch"
    effort: str | None = None
    factors: list[str] = Field(
        default_factory=list
    )  # candidates for selection; or the blocks of fishing_power
    bins: dict[str, list[float]] = Field(default_factory=dict)  # the values at which a numeric factor is cut
    species: list[str] = Field(default_factory=list)  # of other species' catches, to select trips by
    association: Fraction = 0.015  # the share of the target's trips on which one of them must occur
    scores: list[NotNegative] | None = (
        None  # ordinal: what each rank is worth, from rank 0; by default itself
    )
    gear: str = "gear"  # this and the next are for fishing_power
    standard_gear: str | None = None
    stratum: str = "stratum"  # this and the rest are for stratified
    primary_unit: str = "unit"
    stratum_sizes: dict[str, Positive] = Field(default_factory=dict)  # in primary units
    stations_in_unit: Positive | None = None  # by default without number

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for key in {"fishing_power": ["effort", "standard_gear"], "stratified": ["stratum_sizes"]}.get(
            self.method, []
        ):
            if not getattr(self, key):
                raise ValueError(f"the method {self.method} needs {key}. Add it.")
        if self.effort and self.method == "ordinal":
            raise ValueError("a rank cannot be divided by effort. Make effort one of the factors, with bins.")
        for name in self.bins:
            if name not in self.factors:
                raise ValueError(f"bins names '{name}', which is no factor. {suggest(name, self.factors)}")
        return self


class AgeFrequencies(Schema):
    """Ages to which a selectivity is fitted beforehand, allowing for the deaths between them."""

    file: str
    f: NotNegative = 0.0  # on every age, beside M


class Lengths(Schema):
    """One source of mean lengths, mean weights or length frequencies."""

    file: str
    label: str | None = None
    description: str = ""
    use: bool = True
    unit: LengthUnit | MassUnit | None = None  # by default that of growth
    classes: Literal["lower_edge", "middle"] | None = None  # what a length with a count stands for
    cv: Positive | None = None  # of a mean, for years in which the file gives no error
    fleet: str | None = None  # whose landings were measured, for a model with fleets


class AgeingError(Schema):
    """How fish of each of the stock's true ages are read: with a normal error, or by a table."""

    sd: list[Positive] | None = None
    mean: list[NotNegative] | None = None  # by default the age plus a half, which is no bias
    matrix: list[list[Fraction]] | None = None  # a row for each true age: the chance of reading each age

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if bool(self.sd) == bool(self.matrix) or (self.matrix and self.mean):
            raise ValueError("give sd, with any mean, or give matrix.")
        for number, row in enumerate(self.matrix or [], 1):
            if abs(sum(row) - 1) > 0.01:
                raise ValueError(
                    f"row {number} of matrix sums to {sum(row):.3g}, not 1. Give a row for each true age, "
                    "and a column for each age that is read."
                )
        return self


class Composition(Schema):
    """Samples of ages or lengths, perhaps by stock of origin."""

    file: str
    kind: Literal["weights", "ages_at_length", "lengths_at_age"] | None = None  # by default ages or lengths
    sex: Literal["pooled", "female", "male", "by_sex"] = "pooled"  # by_sex: the file has a column of them
    of: str = "all fleets"  # a fleet or a series
    part: Literal["landed", "released", "all"] = "landed"  # of a fleet's catch
    likelihood: Literal["multinomial", "robust", "dirichlet"] = "multinomial"
    last_age: int | None = None  # that holds all older fish too; by default the stock's
    classes: Literal["lower_edge", "middle"] | None = (
        None  # of a length; lower_edge, if nothing suggests middles
    )
    age_classes: list[int] = Field(default_factory=list)  # the first age of each; by default every age
    ageing_error: AgeingError | None = None
    pooled: list[Span] = Field(default_factory=list)  # runs of years whose samples are one
    added: Annotated[float, Field(ge=0, le=0.1)] = 0.0  # to each class's share, observed and expected
    use: bool = True

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.age_classes != sorted(set(self.age_classes)):
            raise ValueError("age_classes must rise. Give the first age of each class, once.")
        if any(later[0] <= earlier[1] for earlier, later in pairwise(sorted(self.pooled))):
            raise ValueError("two runs of years in pooled overlap. Put each year in one.")
        if self.kind and self.classes == "middle":
            raise ValueError(f"a sample of {self.kind} gives the lower edges of its classes. Remove classes.")
        if self.kind == "lengths_at_age" and (self.pooled or self.added or self.likelihood != "multinomial"):
            raise ValueError("lengths_at_age have normal errors. Remove pooled, added and likelihood.")
        return self


class Fill(Schema):
    """A fleet's catch and effort in years that have no record."""

    years: Span
    mean_of: Span


class Releases(Schema):
    file: str
    mortality: Fraction | dict[str, Fraction]  # of all fleets, or of each


class Series(Schema):
    """What one index measures."""

    label: str | None = None
    description: str = ""
    use: bool = True
    kind: Literal["survey", "fishery"] | None = None  # A fishery's catchability creeps up.
    file: str | None = None  # by default `data.indices`
    first_year: int | None = None  # earlier values are left out
    ages: str | None = None  # a file of the ages in its samples
    standardise: Standardisation | None = None  # in place of a file of values
    catch_per_effort: bool = False  # likewise: total catch over total effort
    selectivity: Curve | None = None  # the ages that it sees
    selectivity_from: AgeFrequencies | None = None
    units: Literal["numbers", "weight"] = "numbers"
    timing: Fraction = 0.5
    error: Literal["lognormal", "normal"] = "lognormal"
    cv: NotNegative | None = None  # for years in which the file gives none
    relative_to_unfished: bool = False
    catchability: Literal["constant", "ar1"] = "constant"

    @model_validator(mode="after")
    def _has_catchability(self) -> Self:
        if self.relative_to_unfished and self.catchability != "constant":
            raise ValueError("a series relative to the unfished state has no catchability. Remove that key.")
        if sum(map(bool, (self.file, self.standardise, self.catch_per_effort))) > 1:
            raise ValueError("file, standardise and catch_per_effort each give its values. Keep one.")
        return self


class NotConverted(Schema):
    """What another program's model had and this stock lacks, as `convert` lists it. Each is a sentence."""

    data: list[str] = Field(default_factory=list)  # observations that were left out
    model: list[str] = Field(default_factory=list)  # options that can move the fit or the benchmarks
    advice: list[str] = Field(default_factory=list)  # options that bear only on catch advice

    @property
    def losses(self) -> list[str]:
        """All of them, the gravest first."""
        return [*self.data, *self.model, *self.advice]


class Data(Schema):
    indices: str | None = None
    index_log_se: str | None = None  # a table like the wide one of indices, with their SEs on the log scale
    catch: str | None = None
    catch_unit: MassUnit | None = None
    decimal: Literal["point", "comma"] | None = None  # needed only where a file leaves it open
    columns: dict[str, dict[str, str]] = Field(default_factory=dict)  # by table and heading: what it is
    effort: str | None = None
    f_observations: str | None = None
    f_cv: Positive | None = None  # for years in which that file gives none
    f_source: str = ""  # where those observations come from, for the report
    series: dict[str, Series] = Field(default_factory=dict)
    lengths: dict[str, Lengths] = Field(default_factory=dict)
    compositions: dict[str, Composition] = Field(default_factory=dict)
    landed_numbers: str | None = None
    discards: str | None = None
    discard_fractions: str | None = None  # of each fleet's catch
    releases: Releases | None = None
    fill: dict[str, Fill] = Field(default_factory=dict)  # by fleet
    compliance: str | None = None
    cautions: dict[str, str] = Field(default_factory=dict)  # by topic, for the executive summary
    drop: list[str] = Field(default_factory=list)
    source: str = ""
    index_runs_origin: str = ""  # who asked for the runs without each index and with each alone
    simulated: bool = False
    not_converted: NotConverted = NotConverted()

    @property
    def mass_unit(self) -> Unit:
        """Of every weight that a run reads, fits or reports. It is tonnes where no table is of weights."""
        return Unit(self.catch_unit or Unit.TONNES)

    @property
    def fitted_series(self) -> dict[str, Series]:
        return {name: series for name, series in self.series.items() if series.use and name not in self.drop}

    @property
    def fitted_lengths(self) -> dict[str, Lengths]:
        return {name: own for name, own in self.lengths.items() if own.use and name not in self.drop}

    @property
    def sources(self) -> list[str]:
        """Whatever can be dropped by name."""
        return [*self.series, *self.lengths]

    @property
    def table_names(self) -> list[str]:
        """Whatever `columns` can describe."""
        keys = ["catch", "indices", "index_log_se", "effort", "f_observations", "landed_numbers", "discards"]
        keys += ["discard_fractions", "releases", "compliance", "published.trajectories"]
        keys += [f"lengths.{name}" for name in self.lengths]
        keys += [f"compositions.{name}" for name in self.compositions]
        for part in ("", ".ages", ".standardise", ".selectivity_from"):
            keys += [f"series.{name}{part}" for name in self.series]
        return [table_name(key) for key in keys]

    @field_validator("columns", mode="before")
    @classmethod
    def _by_table(cls, value: object) -> object:
        if isinstance(value, dict) and any(isinstance(own, str) for own in value.values()):
            raise ValueError("name the table first, as in {catch: {Dollars: ignore}}.")
        return {} if value is None else value

    @field_validator("drop", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in self.drop:
            if name not in self.sources:
                raise ValueError(f"drop names '{name}', which is no series. {suggest(name, self.sources)}")
        for name in self.columns:
            if name not in self.table_names:
                raise ValueError(
                    f"columns names '{name}', which is no table. A table goes by the key that names its "
                    f"file, such as catch. {suggest(name, self.table_names)}"
                )
        if shared := set(self.series) & set(self.lengths):
            raise ValueError(f"series and lengths both have '{min(shared)}'. Rename one.")
        if len(self.series) > limits.SERIES:
            raise ValueError(
                f"there are {len(self.series)} series, and the limit is {limits.SERIES}. Remove some."
            )
        if (self.catch or self.releases) and not self.catch_unit:
            raise ValueError("a catch file needs its unit. Set data.catch_unit to g, kg, lb or t.")
        return self
