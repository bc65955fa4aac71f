"""How functions and classes are called, as lines of text. A release's were written down by `describe`."""

import dataclasses
import inspect
import typing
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


def keys(kind, path=""):
    """The dotted keys of a schema. A name of the user's own is left out of them."""
    if inspect.isclass(kind) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield (key := f"{path}.{field.alias or name}".lstrip("."))
            yield from keys(field.annotation, key)
    elif typing.get_origin(kind) is typing.Literal:
        yield from (f"{path}={choice}" for choice in typing.get_args(kind))
    else:
        for part in typing.get_args(kind):
            yield from keys(part, path)


def all_keys():
    from sedar.config.schema import Config
    from sedar.models import registry

    of_models = (key for name in registry.names() for key in keys(registry.schema_of(name), f"model({name})"))
    return {*keys(Config), *of_models}


def paths(node, path=""):
    """The dotted paths within plain values, with the items of a list taken together."""
    if isinstance(node, dict):
        for key, child in node.items():
            yield f"{path}.{key}".lstrip(".")
            yield from paths(child, f"{path}.{key}")
    elif isinstance(node, list | tuple):
        for child in node:
            yield from paths(child, path)


def template_values(result):
    from sedar.report.context import context
    from sedar.report.figures import draw_figures
    from sedar.report.tables import build_tables

    return context(result, build_tables(result), draw_figures(result))
