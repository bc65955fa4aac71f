"""The `rule` group of `interim` and `evaluate`, and the `evaluation` keys of the second."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from omegaconf import OmegaConf
from pydantic import Field, field_validator

from sedar.config import resources
from sedar.config.base import NotNegative, Positive, Schema, validate
from sedar.config.compose import apply
from sedar.config.composing import composing
from sedar.config.files import escaped, read_yaml
from sedar.config.overrides import parse
from sedar.errors import SedarError, suggest

Trial = Literal["base", "poor_recruitment", "creep", "hyperstable_index", "catch_over_limit"]


class Rule(Schema):
    """Catches are in `data.catch_unit`, and lengths in the unit of growth."""

    name: str
    function: str  # one of sedar's, or FILE.FUNCTION for a Python file in the project folder
    title: str = ""
    source: str = ""
    index: list[str] = Field(default_factory=list)  # Several are averaged.
    lengths: str | None = None  # a name in data.compositions or data.lengths
    previous_catch: NotNegative | None = None  # the last advice
    reference_catch: NotNegative | None = None
    reference_year: int | None = None
    lag: Annotated[int, Field(ge=1, le=10)] = 2  # years from the last data to the advice
    interval: Annotated[int, Field(ge=1, le=20)] = 1  # years for which advice stands
    years: Annotated[int, Field(ge=1, le=100)] = 3  # of the mean catch
    buffer: Annotated[float, Field(gt=0, le=2)] | None = None  # multiplies the catch; ICES's m
    cap: tuple[Annotated[float, Field(ge=0, le=1)], Annotated[float, Field(ge=1)]] | None = None
    buffered: bool = False
    index_sd: NotNegative | None = None
    index_trigger: Positive | None = None
    harvest_rate: Positive | None = None
    linf: Positive | None = None
    k: Positive | None = None
    lc: Positive | None = None
    own: dict[str, float] = Field(default_factory=dict)  # for a rule of the user's

    @field_validator("index", mode="before")
    @classmethod
    def _one_or_more(cls, names: Any) -> Any:
        return [] if names is None else names if isinstance(names, list) else [names]


class Evaluation(Schema):
    rules: list[str] | None = None  # by default all
    trials: list[Trial] | None = None  # likewise
    years: Annotated[int, Field(ge=2, le=100)] = 40
    draws: Annotated[int, Field(ge=1, le=20_000)] = 1000
    index_cv: NotNegative | None = None  # by default that of the fit
    length_cv: NotNegative = 0.03  # of a year's mean length
    catch_cv: NotNegative = 0.1  # of the catch about the advice
    risk: Annotated[float, Field(gt=0, lt=1)] | None = None  # of overfishing; by default P*, or else 0.5


def split(group: str, overrides: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those of this group, and the rest."""
    overrides = [overrides] if isinstance(overrides, str) else overrides
    own = [text for text in overrides if text.lstrip("+~").partition("=")[0].partition(".")[0] == group]
    return own, [text for text in overrides if text not in own]


def names_and_keys(overrides: Sequence[str]) -> tuple[list[str], list[str]]:
    """Of the `rule` group's overrides: the rules that they name, and those that set keys."""
    naming = [text for text in overrides if text.startswith("rule=") and not text.startswith("rule={")]
    return [text.removeprefix("rule=") for text in naming], [text for text in overrides if text not in naming]


def load_rule(name: str, overrides: Sequence[str]) -> Rule:
    return validate(Rule, _with(_values_of(name, ()) | {"name": name}, "rule", overrides), "rule")


def load_evaluation(overrides: Sequence[str]) -> Evaluation:
    return validate(Evaluation, _with({}, "evaluation", overrides), "evaluation")


@composing()
def _with(values: dict[str, Any], group: str, overrides: Sequence[str]) -> Any:
    return apply(OmegaConf.create(escaped({group: values})), parse(overrides)).get(group)


def _values_of(name: str, extending: tuple[str, ...]) -> dict[str, Any]:
    """With those of the rules in its `defaults` list beneath its own."""
    if name in extending:
        raise SedarError(f"conf/rule/{name}.yaml extends itself. Correct its defaults list.")
    if name not in resources.choices("rule") or not (file := resources.config_file(f"rule/{name}")):
        raise SedarError(
            f"rule={name}: there is no conf/rule/{name}.yaml. {suggest(name, resources.choices('rule'))}"
        )
    own = dict(read_yaml(file))
    values: dict[str, Any] = {}
    extended = own.pop("defaults", [])
    for other in extended if isinstance(extended, list) else [extended]:
        values |= {} if other == "_self_" else _values_of(str(other), (*extending, name))
    return values | own
