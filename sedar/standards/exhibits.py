"""Tables and figures that only one model or one preparation of data has, as plain values for the report."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, model_validator

BY_YEAR = "B"  # the appendix for long tables and yearly panels


def _listed(values: Any) -> Any:
    """A masked value becomes None, which is a gap in a figure."""
    if hasattr(values, "tolist"):
        return values.tolist()
    return [_listed(value) for value in values] if isinstance(values, list | tuple | range) else values


Numbers = Annotated[list[float | None], BeforeValidator(_listed)]


class Mark(BaseModel):
    """The last three styles are for one sample's classes (x) in each of its years (y), and fill a figure."""

    style: Literal["line", "guide", "points", "path", "bars", "contours", "histograms", "curves", "bubbles"]
    label: str = ""
    x: Numbers
    y: Numbers
    z: Annotated[list[Numbers], BeforeValidator(_listed)] = []  # [y, x], for the last four styles
    names: list[str] = []  # [y], of histograms


class Pane(BaseModel):
    title: str = ""
    x: str
    y: str
    marks: list[Mark]
    from_zero: bool = True
    own_legend: bool = False  # for marks that differ from pane to pane
    x_is: Literal["year", "age", "other"] = "other"  # Years and ages have ticks only at whole numbers.

    @model_validator(mode="after")
    def _fill_for_older_panes(self) -> Self:
        """The runs and the models of released versions say what x is only by its label."""
        if "x_is" not in self.model_fields_set and self.x.startswith(("Year", "Age")):
            self.x_is = "year" if self.x.startswith("Year") else "age"
        return self


class Exhibit(BaseModel):
    """A figure if it has panes, and else a table."""

    key: str
    section: str  # its number in the report
    text: str  # a sentence that introduces it, with no full stop
    caption: str
    alt: str = ""
    panes: list[Pane] = []
    columns: dict[str, Annotated[list[Any], BeforeValidator(_listed)]] = {}
    decimals: dict[str, int] = {}  # by heading; other numbers have three digits
    note: str = ""
    is_advice: bool = False  # and so withheld if the status is not determined


def mark(style: Any, x: Any, y: Any, label: str = "", z: Any = ()) -> Mark:
    """From arrays of any kind."""
    return Mark(style=style, label=label, x=x, y=y, z=z)
