"""Reads `key=value` overrides, as people type them in any shell."""

import contextlib
import re
from collections.abc import Sequence

import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, OverrideType, ValueType
from hydra.errors import HydraException

from sedar.config.composing import composing
from sedar.errors import SedarError
from sedar.text import clean

_ESCAPE = re.compile(r"\\[\\()\[\]{}:=, \t]")  # in Hydra's grammar
_OF_RULES = re.compile(r"stock\.(management|projection)\b|model\.fleets\.[^=]* ")
_STRUCTURED = re.compile(r"[\[{'\"]|(range|choice|glob)\(")


def with_choices(stock: str | None, model: str | None, overrides: Sequence[str]) -> list[str]:
    """The arguments of a Python function, as the command line would have them."""
    choices = {"stock": stock, "model": model}
    return [*(f"{group}={name}" for group, name in choices.items() if name), *overrides]


@composing()
def parse(overrides: Sequence[str], sweeps: bool = False) -> list[Override]:
    parser = OverridesParser.create()
    parsed = []
    for text in map(clean, overrides):
        override = _parsed(parser, text, sweeps)
        if not sweeps and override.is_sweep_override():
            raise SedarError(
                f"'{text}' gives several values, and a run takes one. Add -m to sweep over them, or write a "
                "list as [a,b] and text with commas as \"key='a, b'\"."
            )
        if not sweeps and re.match(r"hydra[./]", override.key_or_group):
            raise SedarError(f"'{text}': Hydra's own keys are only for the launcher of a sweep. Add -m.")
        parsed.append(override)
    return parsed


def _parsed(parser: OverridesParser, text: str, sweeps: bool) -> Override:
    """Plain text that Hydra would refuse or change, such as a path with accents or backslashes, is quoted."""
    key, equals, value = text.partition("=")
    is_plain = bool(equals) and not _STRUCTURED.match(value)
    is_windows_path = is_plain and "\\" in _ESCAPE.sub("", value)
    attempts = [] if is_windows_path else [text]
    if is_plain and re.fullmatch(r"\+{0,2}[\w.-]+", key):
        attempts.append(f"{key}={','.join(map(_quoted, value.split(',') if sweeps else [value]))}")
    for attempt in attempts:
        try:
            return parser.parse_override(attempt)
        except HydraException:
            continue
    if (
        _OF_RULES.match(key) and equals
    ):  # Names with spaces, and lists of overrides, are beyond Hydra's grammar.
        with contextlib.suppress(yaml.YAMLError):
            return Override(
                OverrideType.CHANGE, key, ValueType.ELEMENT, yaml.safe_load(value), input_line=text
            )
    raise SedarError(
        f'Cannot read the override {text}. Write key=value, as in stock.M=0.12 or "data.drop=[reef]", and '
        "close every bracket and quote."
    )


def _quoted(text: str) -> str:
    r"""Within quotes, Hydra takes a backslash as itself unless a quote follows.

    >>> print(_quoted("\\\\server\\O'Neil\\"))
    '\\server\O\'Neil\\'
    """
    escaped = re.sub(r"(\\*)('|$)", lambda found: 2 * found[1] + found[2].replace("'", r"\'"), text)
    return f"'{escaped}'"
