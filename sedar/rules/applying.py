"""Finds a rule's function, whether sedar's or the user's, and applies it."""

import runpy
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sedar.config.rule import Rule
from sedar.errors import SedarError, suggest
from sedar.rules import ices, simple
from sedar.rules.seen import Ruling, Seen, Step
from sedar.runtime.project import project_folder

Function = Callable[[Seen, Rule], Ruling | np.ndarray]
OF_ICES: dict[str, Function] = {own.__name__: own for own in (ices.rfb, ices.rb, ices.chr)}
_SIMPLE = (simple.ismooth, simple.index_ratio, simple.islope, simple.itarget, simple.mean_catch)
BUILT_IN = OF_ICES | {own.__name__: own for own in _SIMPLE}


class Procedure(NamedTuple):
    """A rule's settings, with its function."""

    rule: Rule
    function: Function

    @classmethod
    def of(cls, rule: Rule) -> "Procedure":
        return cls(rule, BUILT_IN.get(rule.function) or _users(rule))

    @property
    def may_read_lengths(self) -> bool:
        return self.function not in (*_SIMPLE, ices.rb)

    def __call__(self, seen: Seen) -> Ruling:
        rule = self.rule
        try:
            with np.errstate(all="ignore"):
                found = self.function(seen, rule)
                ruling = found if isinstance(found, Ruling) else Ruling(found)
                catch = np.asarray(ruling.catch, float).reshape(len(seen.index))
        except Exception as error:
            if rule.function in BUILT_IN:
                raise
            raise SedarError(
                f"rule={rule.name}: {rule.function} failed with {error!r}. Make it return a catch for "
                "each row of seen.index."
            ) from None
        ruling = ruling._replace(catch=np.where(np.isfinite(catch) & (catch >= 0), catch, np.nan))
        return ruling if rule.function in OF_ICES else _buffered(ruling, seen, rule)


def _buffered(ruling: Ruling, seen: Seen, rule: Rule) -> Ruling:
    """The buffer, and then any cap on the change from the last advice. The ICES rules have their own."""
    catch = ruling.catch
    steps = list(ruling.steps)
    if rule.buffer:
        catch = rule.buffer * catch
        steps.append(Step("Buffer", "It multiplies the catch", rule.buffer))
    if rule.cap and np.isfinite(seen.previous_catch).all():
        steps.append(Step("Before the cap", "The rule's catch", catch))
        catch = np.clip(catch, *(share * seen.previous_catch for share in rule.cap))
        steps.append(
            Step("After the cap", f"From {rule.cap[0]:g} to {rule.cap[1]:g} times the last advice", catch)
        )
    with np.errstate(all="ignore"):
        change = np.where(ruling.catch > 0, catch / ruling.catch, rule.buffer or 1.0)
        multiplier = catch / seen.previous_catch if ruling.multiplier is None else ruling.multiplier * change
    return Ruling(catch, multiplier, steps)


def lack_of(ruling: Ruling) -> str:
    """What the first step that could not be taken needs, in the first case."""
    lacking = (step.needs for step in ruling.steps if step.needs and np.isnan(np.ravel(step.value)[0]))
    return next(lacking, "data that give it a catch of 0 or more")


def _users(rule: Rule) -> Function:
    module, _, name = rule.function.rpartition(".")
    file = project_folder() / f"{module.replace('.', '/')}.py"
    key = f"conf/rule/{rule.name}.yaml, function"
    if not (module.replace(".", "_").isidentifier() and file.is_file()):
        raise SedarError(
            f"{key}: there is no '{rule.function}'. {suggest(rule.function, BUILT_IN)} For your own, write "
            "FILE.FUNCTION, with FILE.py in the project folder."
        )
    try:
        return runpy.run_path(str(file))[name]
    except Exception as error:
        raise SedarError(
            f"{key}: cannot take {name} from {file.name}: {error!r}. Correct that file."
        ) from None
