"""How each model has done on real stocks: the table that `benchmarks/track_record.py` writes."""

import csv
from functools import cache

from pydantic import BaseModel

from sedar.config import resources
from sedar.config.management import StructuralError


class Record(BaseModel):
    """The scores are of stocks from regions that played no part in setting the structural error."""

    model: str
    level: str  # of data: indices or samples
    stocks: int
    verdicts: int
    biomass_factor: float  # the median factor from the full assessment's ratio
    f_factor: float
    right: float  # the share of verdicts that agree with the full assessment's
    holds: float  # the share of 95% intervals that hold its ratios, with the structural error
    biomass_error: float  # the structural error, as a log SD
    f_error: float
    guess_right: float | None = None  # `right`, for a guess that gives every stock the usual verdicts
    overfishing_found: float | None = None  # the share of the full assessments' cases of it


@cache
def records() -> tuple[Record, ...]:
    with (resources.packaged("data") / "track_record.csv").open(encoding="utf-8") as file:
        return tuple(map(Record.model_validate, csv.DictReader(file)))


def record_of(model: str, level: str) -> Record | None:
    return next((own for own in records() if (own.model, own.level) == (model, level)), None)


def measured_error(record: Record | None) -> StructuralError:
    """A model with no record takes the largest errors that any has shown."""
    among = [record] if record else records()
    return StructuralError(
        biomass=max(own.biomass_error for own in among), f=max(own.f_error for own in among)
    )
