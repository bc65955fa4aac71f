"""Functions, members and arguments of released versions that today's code has no use for.

An adapter that stands in for something that still exists gets that as its first argument, `today`.
Adapters load while other modules are half imported, so they import those only when called.
"""

import inspect
from collections.abc import Callable, Collection
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, replace
from typing import Any

from sedar.biology.arrays import Array, ArrayLike, jax, jnp
from sedar.standards.advice import AdviceUnit

_TABLES_ARE_CONSTANTS = ContextVar("tables are constants", default=False)
MULTIPLE = AdviceUnit.MULTIPLE.value
TONNES = AdviceUnit.TONNES.value


def knife_edge(ages: Array, age: ArrayLike) -> Array:
    return jnp.where(ages >= age, 1.0, 0.0)


def has_scale(problem: Any) -> bool:
    return problem.setup.has_scale


def biomass_after(self: Any, length: ArrayLike, past: Array) -> Array:
    return self.unfished(length).after(jnp.append(past, 0.0))


def unpadded(self: Any, spare: int) -> Any:
    return self


def model_unpadded(self: Any, drivers: Any, spare: int) -> tuple[Any, Any]:
    return self, drivers


def _also_with_fields(*orders: str) -> Callable[..., Any]:
    """For a record that had other fields. Those that it has gained are left empty."""

    def construct(today: Any, record: Any, *values: Any, **named: Any) -> Any:
        fields = list(inspect.signature(today).parameters.values())[1:]
        required = {field.name: () for field in fields if field.default is field.empty}
        for order in map(str.split, orders):
            if len(values) + len(named) == len(order) and set(named) <= set(order):
                given = dict(zip(order, values, strict=False)) | named
                known = {field.name: given[field.name] for field in fields if field.name in given}
                return today(record, **required | known)
        return today(record, *values, **named)

    return construct


stock_recruit = _also_with_fields("recruits equilibrium_ssb steepness steepest alpha_at_peak")
at_mode = _also_with_fields("values estimates trajectory padded")
run = _also_with_fields(
    "population unfished_recruits possible f selectivity history",
    "population unfished_recruits f_msy possible f selectivity history last",
)
dataset = _also_with_fields(
    "indices catch fleet_effort f_observations ages selectivity_ages lengths compositions landed_numbers "
    "discards published standardised exhibits files notes run_folder"
)
LAST = -1
NOTHING = None


def history(today: Any, kind: Any, cohorts: Any, ssb: Any, fate: Any, end: Any = None, **named: Any) -> Any:
    """It held only the state after its last year."""
    if end is not None and getattr(end[1], "ndim", None) == 1:
        end = jax.tree.map(lambda array: array[None], end)
    return today(kind, cohorts, ssb, fate, named.get("following", end))


@dataclass(frozen=True)
class ConstantTable:
    """It needs no values. It is no `Tabled`, whose numbers the cache of compiled code would overlook."""

    name: str
    numbers: tuple[float, ...]
    shape: tuple[int, ...] = (-1,)

    def __call__(self, values: Any) -> Array:
        return jnp.array(self.numbers).reshape(self.shape)


def table_of(today: Any, name: str, numbers: Any) -> Any:
    table = today(name, numbers)
    return ConstantTable(table.name, table.numbers) if _TABLES_ARE_CONSTANTS.get() else table


def set_up(today: Any, config: Any, dataset: Any) -> Any:
    """A model may leave its tables out of the values, and its exhibits may ask for `AtMode.padded`."""
    from sedar.models.registry import is_bundled

    notes = len(dataset.notes)
    try:
        setup = today(config, dataset)
    except KeyError as error:
        if "(table of " not in str(error):
            raise
        del dataset.notes[notes:]
        context = copy_context()
        context.run(_TABLES_ARE_CONSTANTS.set, True)
        setup = context.run(today, config, dataset)

    def exhibits(mode: Any) -> Any:
        padded = setup.model, mode.values, setup.data
        return setup.report.exhibits(type("AtMode", (type(mode),), {"padded": padded})(*mode))

    may_ask = setup.report.exhibits and not is_bundled(config.model.name)
    return replace(setup, exhibits=exhibits) if may_ask else setup


def age_curve(today: Any, self: Any, *values: Any, **named: Any) -> None:
    """It held `constant`: a table, or the age of a knife edge."""
    today(self, *values, **{"table" if key == "constant" else key: value for key, value in named.items()})
    vars(self)["constant"] = getattr(self.table, "numbers", self.table or (0.0,))


def age_curve_at(today: Any, self: Any, values: Any, ages: Array, height: Any = 1.0) -> Array:
    if not isinstance(self.table, tuple):
        return today(self, values, ages, height)
    if self.form == "knife_edge":
        return knife_edge(ages, *self.table)
    return jnp.array(self.table) if self.form == "table" else today(replace(self, table=None), values, ages)


def age_curve_of(today: Any, prefix: str, curve: Any, ages: range, name: str = "") -> Any:
    found = today(prefix, curve, ages, name)
    if curve.form == "knife_edge":
        vars(found)["constant"] = (curve.age or 0.0,)
    return found


def rates(self: Any, values: Any) -> tuple[Any, Array]:
    return self.life_history(values), self.f_msy(values)


@classmethod  # type: ignore[misc]
def reduction_subclass(kind: Any) -> None:
    """Its `rates` gave the life history and F at MSY together. A subclass gains the form that it lacks."""
    if "rates" in vars(kind):
        kind.life_history = lambda self, values: kind.rates(self, values)[0]
        kind.f_msy = lambda self, values: kind.rates(self, values)[1]
    else:
        kind.rates = lambda self, values: (kind.life_history(self, values), kind.f_msy(self, values))


def set_up_reduction(today: Any, *values: Any, **named: Any) -> Any:
    """The leading rate was the first of the `parameters`."""
    order = [name for name in inspect.signature(today).parameters if name != "rate"]
    if "rate" in named or len(values) + len(named) != len(order):
        return today(*values, **named)
    given = dict(zip(order, values, strict=False)) | named
    rate, *parameters = given.pop("parameters")
    return today(**given, rate=rate, parameters=parameters)


def set_up_surveys(
    today: Any, config: Any, dataset: Any, needed: bool = True, skip: Collection[str] = ()
) -> Any:
    from sedar.models.common.curves import names_in_any_form
    from sedar.models.common.surveys import SurveysPart
    from sedar.text import identifier

    indices = [point for point in dataset.indices if point.series not in skip]
    if needed or any(point.series in config.data.fitted_series for point in indices):
        return today(config, replace(dataset, indices=indices) if skip else dataset)
    switched_off = {key for name in config.data.series for key in names_in_any_form(identifier(name))}
    return SurveysPart((), [], {}, switched_off)
