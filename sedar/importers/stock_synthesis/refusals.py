"""Gathers the options that cannot be carried over, so that one error names them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sedar.errors import SedarError
from sedar.importers.words import Line

_REFUSED: ContextVar[list[tuple[Line, str]]] = ContextVar("refused")
_MOST_SHOWN = 40


class Unsupported(SedarError):
    """An option that ends the step of the conversion in which it is met."""

    def __init__(self, line: Line, what: str) -> None:
        super().__init__(str(line.error(f"sedar cannot carry over {what}.")))
        self.line = line
        self.what = what


def refuse(line: Line, what: str) -> None:
    """For an option past which the reading can go on."""
    _REFUSED.get().append((line, what))


@contextmanager
def going_on() -> Iterator[None]:
    """One step of a conversion. The later steps are tried even if this one meets such an option."""
    try:
        yield
    except Unsupported as error:
        refuse(error.line, error.what)
    except Exception:
        if not _REFUSED.get():  # Otherwise this step lacks what a refused one would have given it.
            raise


@contextmanager
def refusing_all_at_once() -> Iterator[None]:
    refused: list[tuple[Line, str]] = []
    token = _REFUSED.set(refused)
    try:
        with going_on():
            yield
    finally:
        _REFUSED.reset(token)
    if not refused:
        return
    lines = [f"  {line.error(what)}" for line, what in sorted(set(refused))]
    more = [f"  and {len(lines) - _MOST_SHOWN} more"] if len(lines) > _MOST_SHOWN else []
    heading = "This model has what sedar cannot carry over, and without that it would be another model:"
    fix = "Take that out of a copy, or convert the data file alone."
    raise SedarError("\n".join([heading, *lines[:_MOST_SHOWN], *more, fix]))
