"""What every schema shares: no unknown keys, and errors that name the key and the fix."""

import re
from collections.abc import Callable
from types import UnionType
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from sedar.errors import SedarError, suggest

_FEW_KEYS = 4


def unquoted(value: Any) -> Any:
    """A number in quotes is that number, under every key.

    >>> unquoted("0.5"), unquoted("msy")
    (0.5, 'msy')
    """
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def _in_order(span: tuple[int, int]) -> tuple[int, int]:
    if span[0] > span[1]:
        raise ValueError(f"{list(span)} runs backwards. Write [first, last].")
    return span


Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Span = Annotated[tuple[int, int], AfterValidator(_in_order)]


def _takes_bool(annotation: Any) -> bool:
    return annotation is bool or (get_origin(annotation) is UnionType and bool in get_args(annotation))


class Schema(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, serialize_by_alias=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, values: Any) -> Any:
        if not isinstance(values, dict) or cls.model_config["extra"] == "allow":
            return values
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key, value in values.items():
            if key not in fields:
                problem = f"unknown key. {suggest(str(key), fields)}"
                if str(key).isdecimal() and value is None:
                    problem = "this looks like the end of a number with a decimal comma. YAML takes a point."
                if key == "steepness":
                    problem = "unknown key. Steepness is a parameter: write priors.steepness."
                if key == "act_buffer":
                    problem = "unknown key. Each sector has its own: write sectors.NAME.act_buffer."
                for group, field in fields.items():
                    if key in getattr(field.annotation, "model_fields", ()):
                        problem = f"unknown key. Did you mean '{group}.{key}'?"
            elif isinstance(value, bool) and not _takes_bool(fields[key].annotation):
                problem = "true or false makes no sense here. Give a number or, in quotes, a word."
                for kind in get_args(fields[key].annotation):
                    if keys := _keys_of(getattr(kind, "__name__", "")):
                        problem = f"true or false makes no sense here.{keys}"
            else:
                continue
            raise PydanticCustomError("key", "{problem}", {"problem": problem, "key": key})
        return values


def _keys_of(name: str) -> str:
    """Those of the schema with this name, as a sentence, if they are few."""
    found = (own.model_fields for own in Schema.__subclasses__() if own.__name__ == name)
    keys = [field.alias or key for key, field in next(found, {}).items()]
    return f" Its keys are {', '.join(keys)}." if 0 < len(keys) <= _FEW_KEYS else ""


S = TypeVar("S", bound=Schema)
_KIND = re.compile(r"(literal|dict)\[|constrained-")  # pydantic's names for the kinds that a key allows


def validate(schema: type[S], values: Any, prefix: str = "", source: Callable[[str], str] | None = None) -> S:
    """Checks `values`, which stand under the key `prefix`. `source` says where a key was written."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        lines = []
        for problem in error.errors()[:5]:
            path = [prefix, *problem["loc"], problem.get("ctx", {}).get("key", "")]
            key = ".".join(str(part) for part in path if part != "" and not _KIND.match(str(part)))
            if problem["type"] == "missing":
                cause = "this key is required. Add it; docs/keys.md describes it."
            elif problem["type"] in ("key", "value_error"):
                cause = problem["msg"].removeprefix("Value error, ")
            elif problem["type"] == "bool_parsing":
                cause = f"should be true or false, not {problem['input']!r}."
            elif problem["type"] in ("model_type", "dict_type"):
                cause = f"should be a set of keys and values, not {problem['input']!r}."
                cause += _keys_of(problem.get("ctx", {}).get("class_name", ""))
            else:
                cause = f"{problem['msg'].removeprefix('Input ')}, not {problem['input']!r}."
            lines.append(f"{key or 'config'}{source(key) if source else ''}: {cause}")
        raise SedarError("\n".join(lines)) from None
