"""How functions and classes are called, as lines of text. A release's were written down by `describe`."""

import dataclasses
import inspect
from enum import Enum

from pydantic import BaseModel

_INHERITED = {*dir(tuple), *dir(BaseModel), *dir(Exception), "model_config"}
_MARKS = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": "."}


def arguments(function):
    """`a b= .c` for (a, b=1, *, c)."""
    return [
        _MARKS.get(each.kind.name, "") + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    names = set(dir(kind)) - _INHERITED
    names |= {name for base in kind.__mro__[:-1] for name in inspect.get_annotations(base)} - _INHERITED
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith("_"))


def describe(path, thing):
    """`path(arguments)` for a function, a class or a method, and the path alone for any other member."""
    is_class = inspect.isclass(thing)
    if inspect.isroutine(thing) or (is_class and not issubclass(thing, (BaseModel, Exception, Enum))):
        yield f"{path}({' '.join(arguments(thing))})"
    for name in members(thing) if is_class else ():
        member = getattr(thing, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield f"{path}.{name}({' '.join(arguments(member))})" if is_method else f"{path}.{name}"
