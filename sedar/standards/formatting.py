"""How numbers are written, the same in prose, tables and the terminal."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

NONE = "–"
FIXED = "fixed"  # in place of the interval of a value that no estimate moves


def missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def fixed(value: float | None, decimals: int = 0) -> str:
    if value is None or missing(value):
        return NONE
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}".replace("-", "−")


def decimals_for(value: float, digits: int = 3) -> int:
    return digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")))) if value else 0


def number(value: float | None, digits: int = 3) -> str:
    """To so many significant digits, though whole numbers of four figures keep them all.

    >>> [number(x) for x in (0.08534, 1.4996, 0.99996, 2254.4, 85650.0, 1.011e-8, 0.0, None)]
    ['0.0853', '1.50', '1.00', '2,254', '85,650', '1.01e−08', '0', '–']
    """
    if value is None or missing(value):
        return NONE
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    decimals = decimals_for(value, digits)
    return fixed(value, decimals if decimals >= 0 else min(decimals + 1, 0))


def stated(value: float | None) -> str:
    """An input, with no zeros added."""
    if value is None or missing(value):
        return NONE
    return f"{value:,.5g}".replace("-", "−") if abs(value) < 1e5 else fixed(value)


def chance(probability: float | None) -> str:
    """Never rounded to a certainty, or to the 50% at which a verdict turns.

    >>> [chance(p) for p in (0.0, 0.394, 0.502, 0.998)]
    ['<1%', '39%', '50.2%', '>99%']
    """
    if probability is None or missing(probability):
        return NONE
    if not 0.005 < probability < 0.995:
        return "<1%" if probability < 0.5 else ">99%"
    return next(
        (text for digits in (0, 1, 2) if float((text := f"{probability:.{digits}%}")[:-1]) != 50), "50%"
    )


def percent(share: float | None) -> str:
    """A share that is no probability, so that a small one keeps its digits.

    >>> [percent(share) for share in (0.0, 0.0234, 0.486, 1.0)]
    ['0%', '2.3%', '49%', '100%']
    """
    return NONE if share is None or missing(share) else f"{number(100 * share, 2)}%"


def probability(p: float | None) -> str:
    return (
        NONE if p is None or missing(p) else "<0.001" if p < 0.001 else ">0.999" if p > 0.999 else f"{p:.3f}"
    )


def status_words(overfished: bool | None, overfishing: bool | None, standing: str = "") -> str:
    if overfished is None or overfishing is None:
        return "not determined"
    words = (("neither", "overfishing"), ("overfished", "both"))[bool(overfished)][bool(overfishing)]
    return f"{words} (provisional)" if standing == "provisional" else words


def is_fixed(row: Mapping[str, Any]) -> bool:
    """Whether the interval from `lower` to `upper` has no width."""
    is_known = not missing(row["lower"]) and not missing(row["upper"])
    return is_known and abs(row["upper"] - row["lower"]) <= 1e-9 * abs(row["upper"])


def has_interval(row: Mapping[str, Any]) -> bool:
    return not missing(row["lower"]) and not is_fixed(row)


def interval(row: Mapping[str, Any]) -> str:
    if not has_interval(row):
        return FIXED if is_fixed(row) else NONE
    if missing(row["upper"]):
        return f"{number(row['lower'])} or more"
    return f"{number(row['lower'])}{' to ' if row['lower'] < 0 else '–'}{number(row['upper'])}"


def with_interval(row: Mapping[str, Any]) -> str:
    return number(row["median"]) + (f" ({interval(row)})" if has_interval(row) else "")


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def listing(words: Iterable[str]) -> str:
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last


def counted(count: int, noun: str) -> str:
    """
    >>> counted(2, "parameter"), counted(1, "mode"), counted(12, "start")
    ('two parameters', 'one mode', '12 starts')
    """
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return (
        f"{words[count] if count < len(words) else f'{count:,}'} "
        f"{noun}{'' if count == 1 or noun.endswith('s') else 's'}"
    )


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def within_sentence(label: str) -> str:
    """Without its first capital, unless that is part of a symbol or a name."""
    return label[0].lower() + label[1:] if label[1:2].islower() and ":" not in label else label
