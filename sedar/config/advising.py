"""Which settings `advise` may change: those that the fit does not depend on."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sedar.config.origins import dotted, leaves
from sedar.config.overrides import parse
from sedar.errors import SedarError

RULES = ("stock.management", "stock.projection")
_FREE = (*RULES, "report", "out")


def refuse_changes_to_the_fit(folder: Path, overrides: Sequence[str]) -> None:
    for key, text in outside(_FREE, overrides):
        raise SedarError(
            f"{key}: advise keeps the fit as it is, and so takes only keys of stock.management, "
            "stock.projection and report, and out. To change this one, fit again with: "
            f"python -m sedar rerun {folder} {text}"
        )


def outside(groups: Sequence[str], overrides: Sequence[str]) -> Iterator[tuple[str, str | None]]:
    """The keys that lie in none of these groups, each with its override."""
    for override in parse(overrides):
        keys = [dotted(key) for key, _ in leaves(override.value(), (override.key_or_group,))]
        for key in keys or [override.key_or_group]:
            if not any(f"{key}.".startswith(f"{group}.") for group in groups):
                yield key, override.input_line
