"""How an ensemble's report takes in tables and figures of its members, which are keyed as MEMBER.KEY."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

from sedar.results.result import Result

T = TypeVar("T", bound=Any)  # a table or a plot
Builders = Sequence[Callable[[Result], Iterable[T]]]
LEADS_SECTIONS = ("2", "3", "4")  # on the data, which the members share


def built(
    result: Result, usual: Builders[T], of_ensemble: Builders[T], of_lead: Builders[T], of_member: Builders[T]
) -> Iterator[T]:
    """What the builders make of an ordinary run, or of an ensemble and then its members."""
    for build in of_ensemble if result.members else usual:
        yield from build(result)
    for name, member in result.members.items():
        assert result.run.ensemble
        is_lead = name == result.run.ensemble.lead
        for item in (item for build in (*(of_lead if is_lead else ()), *of_member) for item in build(member)):
            if is_lead or item.section not in LEADS_SECTIONS:
                yield _of_member(item, name)


def _of_member(item: Any, name: str) -> Any:
    caption = item.caption if item.section in LEADS_SECTIONS else f"The model {name}. {item.caption}"
    changes = {"key": f"{name}.{item.key}", "caption": caption}
    return (
        replace(item, **changes)
        if is_dataclass(item) and not isinstance(item, type)
        else item._replace(**changes)
    )


def own_items(items: Mapping[str, T], member: str) -> dict[str, T]:
    """Under the keys that they have in the member's own report."""
    return {key.partition(".")[2]: item for key, item in items.items() if key.startswith(f"{member}.")}
