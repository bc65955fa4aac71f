"""Settings that several models take. Imports no JAX."""

import re
from typing import Annotated

from pydantic import Field

from sedar.config.base import Schema, Span
from sedar.config.stock import Curve


class Block(Curve):
    """The fishery's selectivity from one year until the next block begins."""

    from_year: int | None = None  # by default the first year


class Event(Schema):
    """An extra natural mortality, the same in each of its years."""

    years: Annotated[list[int], Field(min_length=1)]
    ages: Span | None = None  # by default all


def identifier(name: str) -> str:
    """A user's name for a series, block or event, as it appears in parameter names.

    >>> identifier("Reef survey (2)")
    'Reef_survey_2'
    """
    return re.sub(r"\W+", "_", name).strip("_") or "unnamed"
