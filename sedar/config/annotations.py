"""What a key's type annotation allows, for the page's forms and the reference of keys."""

from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from sedar.config.base import Schema


def allowed_types(annotation: Any) -> list[Any]:
    """All but None."""
    if get_origin(annotation) is Annotated:
        return allowed_types(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for part in get_args(annotation) for kind in allowed_types(part)]
    return [] if annotation is NoneType else [annotation]


def is_schema(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Schema)
