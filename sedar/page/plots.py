"""What a small figure shows, as plain values. It is drawn when the browser asks for it, after its screen."""

import hashlib
import threading
from collections.abc import Sequence
from typing import Literal, NamedTuple

from sedar.runtime.shared import one_at_a_time

_MOST = 400  # that are remembered


class Line(NamedTuple):
    name: str
    x: Sequence[float]
    y: Sequence[float]
    more: Sequence[float] = ()  # the CV of each point, or the size of each bubble


class Panel(NamedTuple):
    kind: Literal["lines", "bars", "points", "bubbles"]
    title: str
    x: str
    y: str
    lines: Sequence[Line]
    limit: float | None = None


class Plot(NamedTuple):
    panels: Sequence[Panel]
    columns: int = 2
    width: float = 6.7  # inches
    height: float = 1.9  # of a row
    simulated: bool = False


class Picture(NamedTuple):
    key: str
    alt: str
    width: int
    height: int


class Plots:
    def __init__(self) -> None:
        self._kept: dict[str, Plot | bytes] = {}
        self._changing = threading.Lock()

    def offer(self, plot: Plot, alt: str) -> Picture:
        key = hashlib.sha256(repr(plot).encode()).hexdigest()[:24]
        with self._changing:
            self._kept[key] = self._kept.pop(key, plot)
            if len(self._kept) > _MOST:
                del self._kept[next(iter(self._kept))]
        rows = -(-len(plot.panels) // plot.columns)
        alt += " Simulated data." if plot.simulated else ""
        return Picture(key, alt, round(100 * plot.width), round(100 * plot.height * rows))

    def svg(self, key: str) -> bytes | None:
        with one_at_a_time:
            from sedar.page.drawing import drawn

            if isinstance(kept := self._kept.get(key), Plot):
                kept = self._kept[key] = drawn(kept)
        return kept
