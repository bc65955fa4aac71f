"""HTML to PDF/UA-1. WeasyPrint is imported late: it is slow to load and needs Pango from the system."""

import atexit
import base64
import contextlib
import gc
import io
import logging
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property, lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

from sedar.errors import SedarError
from sedar.report.pango import cause_and_cure
from sedar.runtime.shared import ignoring_warnings, one_at_a_time
from sedar.runtime.worker import Worker, worker

# Escaped text has no quotation mark, so only a template's own markup can match.
_EMBEDDED = re.compile(r'"data:(font/ttf|image/svg\+xml);base64,([A-Za-z0-9+/=]+)"')
_FIGURE, _SVG = "figure:", "image/svg+xml"
_OUR_ADDRESS = re.compile(r"\bfigure:([\w.-]+)|\bembedded:\d")
_OPTIONS = {"pdf_variant": "pdf/ua-1"}

Parts = dict[str, tuple[str, bytes]]  # the type and the contents, by address


class Printer:
    """Makes PDFs beside other work, if they are wanted and this machine can."""

    def __init__(self, second: Worker, wanted: bool) -> None:
        self._second, self._wanted = second, wanted
        second.start(gc.disable)  # It is soon dismissed, and nearly all that it makes is needed until then.
        self._fault = second.start(why_no_pdf) if wanted else lambda: None
        self._painting: list[tuple[Path, Callable[[], bytes]]] = []

    @cached_property
    def fault(self) -> str | None:
        return self._fault()

    @property
    def works(self) -> bool:
        return self._wanted and not self.fault

    def pages(self, html: str) -> int:
        return self._second.start(count_pages, html)()

    def lay_out(self, html: str) -> None:
        """Begins on the pages. Their figures may be `frame`s, for `paint` to fill."""
        if self.works:
            self._second.start(_lay_out_ahead, html)

    def paint(self, html: str, path: Path, figures: Mapping[str, bytes]) -> None:
        if self.works:
            self._painting.append((path, self._second.start(_painted, html, figures)))

    def finish(self) -> None:
        while self._painting:
            path, painted = self._painting.pop(0)
            path.write_bytes(painted())


@contextlib.contextmanager
def printer(wanted: bool) -> Iterator[Printer]:
    """On leaving, it waits for its files."""
    with worker(wanted) as second:
        yield (pdf := Printer(second, wanted))
        pdf.finish()


def why_no_pdf() -> str | None:
    try:
        with (
            ignoring_warnings("HarfBuzz-Subset"),  # Without it, WeasyPrint cuts fonts down with fontTools.
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            import_module("weasyprint")
    except (ImportError, OSError) as error:
        return cause_and_cure(error)
    return None


def can_make_pdf() -> bool:
    return why_no_pdf() is None


def frame(name: str, width: float, height: float) -> bytes:
    """An SVG, of this size in points, that asks for the figure of this name only when it is painted."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width:g} {height:g}">'
        f'<image href="{_FIGURE}{name}" width="{width:g}" height="{height:g}"/></svg>'
    ).encode()


def write_pdf(html: str, path: Path, figures: Mapping[str, bytes] | None = None) -> bool:
    """`figures` holds the SVG for each frame. False if this machine cannot make PDFs."""
    if not can_make_pdf():
        return False
    path.write_bytes(_painted(html, figures or {}))
    return True


def _painted(html: str, figures: Mapping[str, bytes]) -> bytes:
    with one_at_a_time:
        try:
            pages, parts = _laid_out(html)
            parts |= {_FIGURE + name: (_SVG, svg) for name, svg in figures.items()}
            with _no_blank_figures():
                return pages.write_pdf(**_OPTIONS)
        finally:
            _laid_out.cache_clear()


@contextlib.contextmanager
def _no_blank_figures() -> Iterator[None]:
    """WeasyPrint only logs a figure that it cannot load or draw, and leaves a gap in its place."""
    failed: list[str] = []

    def note(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR and (ours := _OUR_ADDRESS.search(record.getMessage())):
            if isinstance(cause := sys.exception(), KeyboardInterrupt):  # It would swallow this too.
                raise cause
            failed.append(f"Figure {ours[1]}" if ours[1] else "A picture")
        return True

    logger = logging.getLogger("weasyprint")
    logger.addFilter(note)
    try:
        yield
    finally:
        logger.removeFilter(note)
    if failed:
        raise SedarError(f"{failed[0]} could not be drawn in the PDF. Add report=html for the other forms.")


def _lay_out_ahead(html: str) -> None:
    _laid_out(html)


@lru_cache(maxsize=1)
def _laid_out(html: str) -> tuple[Any, Parts]:
    from weasyprint.text.fonts import FontConfiguration

    html, parts = _set_aside(html)
    with _no_blank_figures():
        return _document(html, parts).render(font_config=FontConfiguration(), **_OPTIONS), parts


def count_pages(html: str) -> int:
    """For documents that have the same fonts. It needs `can_make_pdf`."""
    with one_at_a_time:
        return len(_document(*_set_aside(html)).render(font_config=_fonts_for_counting()).pages)


@cache
def _fonts_for_counting() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    atexit.register(_fonts_for_counting.cache_clear)  # Any later, its finaliser prints a traceback.
    return FontConfiguration()


def _document(html: str, parts: Parts) -> Any:
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Embedded(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in parts:
                return super().fetch(url, headers)
            return URLFetcherResponse(url, parts[url][1], {"Content-Type": parts[url][0]})

    # Figures and fonts are embedded, so nothing needs the network or a local file.
    fetcher = Embedded(allowed_protocols={"data"})
    return HTML(string=html, url_fetcher=fetcher)


def _set_aside(html: str) -> tuple[str, Parts]:
    """Gives short addresses to the fonts and figures, whose megabytes are slow to parse as HTML and CSS."""
    parts: Parts = {}

    def address(match: re.Match[str]) -> str:
        parts[url := f"embedded:{len(parts)}"] = match[1], base64.b64decode(match[2])
        return f'"{url}"'

    return _EMBEDDED.sub(address, html), parts
