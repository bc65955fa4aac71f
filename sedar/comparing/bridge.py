"""Fits the steps between two runs, each of which keeps the changes of those before it."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from sedar import assessment
from sedar.comparing.assessed import Assessed
from sedar.comparing.moves import Move, between, moves
from sedar.errors import NoRoom, SedarError
from sedar.pipeline.members import Member, prepared
from sedar.results.bridge import BridgeStep
from sedar.results.ensemble import MEMBERS
from sedar.results.result import Result
from sedar.runtime.progress import Progress
from sedar.version import __version__

_WHOLE = ""  # the name of the run itself, beside those of an ensemble's members


class Span(NamedTuple):
    """Of a run, or of one of an ensemble's members."""

    old: Assessed
    new: Assessed
    moves: list[Move]

    def after(self, labels: list[str]) -> Assessed:
        return between(self.old, self.new, [move for move in self.moves if move.label in labels])


def spans_of(old: Result, new: Result, read: Callable[[Path], Assessed]) -> dict[str, Span]:
    """Refuses runs that no steps can join."""
    assert old.folder and new.folder
    if set(old.members) != set(new.members):
        raise SedarError(
            "--steps: an ensemble can be bridged only to one with the same members. Bridge one of its "
            f"members instead, from its folder in {MEMBERS}/."
        )
    if old.config.data.mass_unit != new.config.data.mass_unit:
        raise SedarError(
            f"--steps: the catch is in {old.config.data.mass_unit} in one run and in "
            f"{new.config.data.mass_unit} in the other, as are their priors. Give both one data.catch_unit."
        )
    spans = {}
    for name in (_WHOLE, *old.members):
        first, last = (read(own / MEMBERS / name if name else own) for own in (old.folder, new.folder))
        spans[name] = Span(first, last, moves(first, last))
    return spans


def bridge(
    old: Result, new: Result, spans: dict[str, Span], scratch: Path, progress: Progress
) -> Iterator[BridgeStep]:
    """The first and the last steps are the stored runs. One that cannot stand alone is joined to the next."""
    what: dict[str, list[str]] = {}
    if (version := old.run.versions["sedar"]) != __version__:
        what["Today's sedar"] = [f"Version {__version__}, in place of {version}"]
    for move in sorted((move for span in spans.values() for move in span.moves), key=lambda move: move.order):
        what[move.label] = list(dict.fromkeys([*what.get(move.label, []), *move.what]))
    labels = list(what)
    if not labels or new.run.versions["sedar"] != __version__:
        labels.append("The second run")
    yield BridgeStep.of(["The first run"], [], old)
    joined: list[str] = []
    for count, label in enumerate(labels, 1):
        joined.append(label)
        changes = [text for own in joined for text in what.get(own, ["As it was stored"])]
        if count == len(labels):
            yield BridgeStep.of(joined, changes, new)
        elif inputs := _ready(spans, labels[:count]):
            progress.say(f"Step {count} of {len(labels)}: {label}")
            yield _fitted(inputs, joined, changes, scratch / str(count), progress)
            joined = []


def _ready(spans: dict[str, Span], labels: list[str]) -> dict[str, Assessed] | None:
    try:
        inputs = {name: span.after(labels) for name, span in spans.items()}
        for name in list(inputs)[1:] or [_WHOLE]:
            prepared(*inputs[name])
    except SedarError:
        return None
    return inputs


def _fitted(
    inputs: dict[str, Assessed], labels: list[str], changes: list[str], folder: Path, progress: Progress
) -> BridgeStep:
    config, dataset = inputs.pop(_WHOLE)
    config = config.model_copy(update={"out": str(folder)})
    try:
        if inputs:
            weights = config.pool.weights_of(list(inputs))
            members = [
                Member(name, weight, own) for (name, own), weight in zip(inputs.items(), weights, strict=True)
            ]
            result = assessment.fit_members(config, dataset, members, [], Progress(progress.console))
        else:
            result = assessment.run(config, dataset, [], Progress(progress.console))
    except NoRoom:
        raise
    except SedarError as error:
        return BridgeStep(labels=labels, changes=changes, failure=str(error))
    return BridgeStep.of(labels, changes, result)
