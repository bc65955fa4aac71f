"""Checks that a column of errors is what its heading says: fractions or percentages, on which scale."""

from collections.abc import Sequence
from statistics import median, median_low

from sedar.inputs.cells import Column, Doubt, Row
from sedar.inputs.questions import IGNORE
from sedar.inputs.spans import year_ranges
from sedar.inputs.table import Table
from sedar.inputs.units import WrittenUnit

_LEAST_CV = 0.001  # No estimate is more precise.
_ORDINARY_CV = 1.5  # at most
_LARGEST_CV = 5.0  # No survey has a larger one, while percentages usually are larger.
_LARGEST_PERCENTAGE = 500.0  # A CV beyond it can only be meant to give its point no weight.


def look_like_percentages(errors: Sequence[float]) -> bool:
    sizes = [size for size in errors if 0 < size < _LARGEST_PERCENTAGE]
    return bool(sizes) and max(sizes) > _LARGEST_CV and median_low(sizes) > _ORDINARY_CV


def check_size(table: Table, error: Column, rows: Sequence[Row], owner: str = "") -> None:
    """Of one series' CVs or log SEs. A few huge ones among ordinary ones are meant, and are read as they are.

    `owner` is how an answer must name the series, if it must.
    """
    kind = error.error_kind
    unsigned = [row for row in rows if not row.text(error).endswith("%")]
    written = [(row, size) for row in unsigned if (size := row.amount(error, coded=True))]
    if not written or (error.answer and error.is_percentage):
        return
    answer = f"{kind} of {owner}" if owner else kind
    if error.is_percentage:
        if all((row.amount(error, coded=True) or 0) < 1 for row in table.rows):
            problem = f"'{error.heading}' is all under 1, as fractions would be."
            fractions = answer.replace(kind, "cv", 1) if kind == "se" else answer
            raise table.ask(Doubt(error, problem, [fractions, f"{answer} in percent"]))
        return
    if kind == "se":
        return
    if not error.answer and look_like_percentages([size for _, size in written]):
        row, size = next(own for own in written if _LARGEST_CV < own[1] < _LARGEST_PERCENTAGE)
        problem = f"{error.heading} is {size:g}, which looks like a percentage."
        if any(0 < (each.amount(error, coded=True) or 0) < 1 for each in table.rows):
            problem += " Other rows have fractions, so write 25% as 0.25, unless it is meant to be so large."
            raise table.ask(Doubt(error, problem, [answer], row=row))
        problem += f" If the errors truly are so large, write only {answer}."
        raise table.ask(Doubt(error, problem, [f"{answer} in percent", answer], answer, True, row=row))
    if huge := [row.year for row, size in written if size > _LARGEST_CV]:
        table.note(
            f"'{error.heading}' is above {_LARGEST_CV:g} in {year_ranges(huge)}. It is read as it is, "
            "and not as a percentage, so those points have next to no weight"
        )


def check_unit(table: Table, error: Column, values: Column) -> None:
    own, unit = error.parsed.unit, values.parsed.unit
    is_other = own != WrittenUnit() and (own.multiple != unit.multiple or unit.name not in ("", own.name))
    if error.error_kind == "se" and not error.answer and is_other:
        problem = f"'{error.heading}' is not in the unit of '{values.heading}'. Give it in that unit."
        raise table.ask(Doubt(error, problem, [IGNORE], "se"))


def looks_logarithmic(pairs: Sequence[tuple[float, float]]) -> bool:
    """Whether SEs suit a logarithm, and not the values that they are paired with."""
    pairs = [(value, se) for value, se in pairs if value > 0 and se > 0]
    if not pairs:
        return False
    values, errors = zip(*pairs, strict=True)
    cv = median(se / value for value, se in pairs)
    is_fixed = len(set(errors)) == 1 and len(set(values)) > 3 and median(values) > 2
    return min(errors) >= 0.005 and median_low(errors) <= 1 and (cv < 0.025 or cv > 2 or is_fixed)


def check_scale(table: Table, error: Column, column: Column, rows: Sequence[Row], owner: str) -> None:
    """JABBA and Stock Synthesis call the SE of the logarithm `se`. `column` holds the values."""
    if error.error_kind != "se":
        return
    written = [(row.amount(column), row.amount(error, coded=True)) for row in rows]
    pairs = [(value, se) for value, se in written if value and se]
    if error.answer or error.is_percentage or not pairs:
        return
    values, errors = zip(*pairs, strict=True)
    cv, whose = median(se / value for value, se in pairs), f" of {owner}" if owner else ""
    if looks_logarithmic(pairs):
        problem = (
            f"'{error.heading}' would be a CV of {100 * cv:.3g}%, and looks like the SE of the logarithm, "
            f"log_se. Write se{whose} if it is in the unit of the values."
        )
        choices = [f"log_se{whose}", f"se{whose}", f"cv{whose}"]
        raise table.ask(Doubt(error, problem, choices, choices[1], cv < _LEAST_CV))
    if cv > _LARGEST_CV:
        problem = (
            f"'{error.heading}' would be a CV of {cv:.3g}, and looks like a percentage. Write se{whose} "
            "if it is in the unit of the values."
        )
        raise table.ask(Doubt(error, problem, [f"cv{whose} in percent", f"se{whose}"], f"se{whose}"))
    if min(errors) >= 0.05 and median_low(errors) <= 1 and not 0.5 < median(values) < 2:
        table.note(
            f"'{error.heading}' is taken to be in the unit of its values, which is a CV of about {cv:.0%}. "
            "If it is the SE of their logarithm, call it log_se in data.columns"
        )
