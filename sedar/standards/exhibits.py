"""Tables and figures that only one model or one preparation of data has, as plain values for the report."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator


def _listed(values: Any) -> Any:
    return (
        values.tolist()
        if hasattr(values, "tolist")
        else [_listed(v) for v in values]
        if isinstance(values, list | tuple | range)
        else values
    )


Numbers = Annotated[list[float | None], BeforeValidator(_listed)]


class Mark(BaseModel):
    style: Literal["line", "guide", "points", "path", "bars", "contours"]
    label: str = ""
    x: Numbers
    y: Numbers
    z: Annotated[list[Numbers], BeforeValidator(_listed)] = []  # [y, x], for contours


class Pane(BaseModel):
    title: str = ""
    x: str
    y: str
    marks: list[Mark]
    from_zero: bool = True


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
