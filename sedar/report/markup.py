"""The Jinja sandbox, and the few things in a report that are not plain text."""

import base64
import io
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markdown_it import MarkdownIt
from markupsafe import Markup
from matplotlib import mathtext
from matplotlib.font_manager import FontProperties

from sedar.config import resources
from sedar.runtime.project import within_reach
from sedar.runtime.shared import one_at_a_time
from sedar.standards import formatting
from sedar.text import clean

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_NUMBER_FILTERS = (
    "chance",
    "percent",
    "fixed",
    "has_interval",
    "interval",
    "number",
    "stated",
    "with_interval",
)
_WORD_FILTERS = ("counted", "listing", "sentence")


class _InMemory(BytecodeCache):
    """A report fills its templates several times. Jinja checks that the source is still the same."""

    def __init__(self) -> None:
        self.kept: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self.kept.get(bucket.key, b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.kept[bucket.key] = bucket.bytecode_to_string()


class _Templates(FileSystemLoader):
    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, file, is_current = super().get_source(environment, template)
        within_reach(Path(file), resources.packaged("templates"))
        return clean(source), file, is_current


_COMPILED = _InMemory()


def environment() -> ImmutableSandboxedEnvironment:
    """Templates may come from a colleague, so give them plain values only: a DataFrame can write files."""
    sandbox = ImmutableSandboxedEnvironment(
        loader=_Templates(resources.search_path("templates")),
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    sandbox.filters |= {name: getattr(formatting, name) for name in _NUMBER_FILTERS + _WORD_FILTERS}
    sandbox.filters |= {function.__name__: function for function in (markdown, bibliography, equation, font)}
    return sandbox


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def markdown(text: str) -> Markup:
    """Tags in the text stay text, and images are not loaded.

    A link loses any emphasis within it, which WeasyPrint would tag in a way that breaks PDF/UA.
    """

    def plain(link: re.Match[str]) -> str:
        return re.sub(r"</?(em|strong|code)>", "", link[0])

    html = clean(_MARKDOWN.render(text))  # An entity such as &#12; spells a control character.
    return Markup(re.sub(r"<a .*?</a>", plain, html, flags=re.DOTALL))


def bibliography(text: str) -> Markup:
    """References, one to a paragraph, in order. Of two with the same authors and year, the later stands."""
    entries = (entry.strip() for entry in re.split(r"\n\s*\n", text))
    by_citation = {re.sub(r"(\d{4}[a-z]?)\..*", r"\1", entry, flags=re.DOTALL): entry for entry in entries}
    return markdown("\n\n".join(sorted(by_citation.values(), key=str.casefold)))


@lru_cache
def equation(tex: str, words: str) -> Markup:
    """A displayed equation, with `words` for readers who cannot see it."""
    svg, tex = io.BytesIO(), " ".join(tex.split())
    style: Any = {"svg.fonttype": "path", "svg.hashsalt": "sedar", "text.parse_math": True}
    with one_at_a_time, matplotlib.rc_context(style):
        face = FontProperties(size=11, math_fontfamily="stix")
        mathtext.math_to_image(f"${tex}$", svg, face, format="svg")
    undated = re.sub(rb"<metadata>.*</metadata>", b"", svg.getvalue(), flags=re.DOTALL)
    source = data_url(undated, "image/svg+xml")
    return Markup('<p class="equation" data-tex="{}"><img src="{}" alt="{}"></p>').format(tex, source, words)


def without_skipped_headings(html: str) -> str:
    """A screen reader needs each heading to be at most one level below the last, and users' text may skip.

    >>> without_skipped_headings("<h1>a</h1><h3>b</h3><h4 id=c>c</h4><h3>d</h3>")
    '<h1>a</h1><h2>b</h2><h3 id=c>c</h3><h2>d</h2>'
    """
    above: list[str] = []

    def renumbered(tag: re.Match[str]) -> str:
        if not tag[1]:
            above[:] = [*(level for level in above if level < tag[2]), tag[2]]
        return f"<{tag[1]}h{len(above)}"

    return re.sub(r"<(/?)h([1-6])\b", renumbered, html)


@lru_cache
def font(name: str) -> str:
    """One of the fonts that come with Matplotlib, to embed."""
    fonts = {file.stem: file for file in (Path(matplotlib.get_data_path()) / "fonts" / "ttf").glob("*.ttf")}
    return data_url(fonts[name].read_bytes(), "font/ttf")
