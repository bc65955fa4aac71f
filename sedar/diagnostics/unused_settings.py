"""Names the user's settings that have no effect on a run.

A setting has none if the problem is the same without it, and the same again with another value. No model
lists its keys for this, so a new model or key is covered as it is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from sedar.config import resources
from sedar.config.files import read_yaml
from sedar.config.notes import config_notes
from sedar.config.origins import COMMAND_LINE, Key, Setting, dotted, is_within
from sedar.config.schema import Config
from sedar.diagnostics.changed_setting import REMOVED, Trials
from sedar.errors import SedarError
from sedar.inference.fingerprint import OUTSIDE_THE_FIT
from sedar.inference.priors import ResolvedPrior
from sedar.inference.problem import Problem

_FITTED_GROUPS = ("stock", "data", "model", "priors")


def with_setting_notes(problem: Problem) -> Problem:
    idle, overruled = _idle(problem)
    notes = [*config_notes(problem.config), *overruled, *_in_words(idle)]
    return replace(problem, notes=[*notes, *problem.notes])


def notes_on_all(problems: Sequence[Problem]) -> list[str]:
    """For the members of an ensemble, which leaves a setting unused only if all that are given it do."""
    found = [_idle(problem) for problem in problems]

    def is_used(key: Key) -> bool:
        return any(
            key in problem.config.origins.in_force and not any(is_within(key, part) for part, _ in idle)
            for problem, (idle, _) in zip(problems, found, strict=True)
        )

    unused = {
        key: setting
        for problem, (idle, _) in zip(problems, found, strict=True)
        for key, setting in problem.config.origins.in_force.items()
        if setting.source.own and any(is_within(key, part) for part, _ in idle) and not is_used(key)
    }
    notes = [note for problem in problems for note in config_notes(problem.config)]
    return [*notes, *(note for _, overruled in found for note in overruled), *_in_words(list(unused.items()))]


def _idle(problem: Problem) -> tuple[list[tuple[Key, Setting]], list[str]]:
    """The idle parts of the config, each with one of its settings; and notes on keys that priors overrule."""
    own = [each for each in problem.config.origins.in_force.values() if each.source.own]
    idle, notes = list(_idle_after_the_fit(problem, own)), {}
    if to_try := [each for each in own if _bears_on_the_fit(each, problem)]:
        trials = Trials(problem)
        notes = dict(_overruled_by_priors(problem, to_try, trials))
        idle[:0] = _idle_below((), [each for each in to_try if each.name not in notes], trials)
    return idle, list(notes.values())


def _in_words(idle: list[tuple[Key, Setting]]) -> list[str]:
    by_source = defaultdict(list)
    for key, setting in idle:
        by_source[setting.source.name].append(dotted(key))
    return [
        f"Set {'on' if source == COMMAND_LINE else 'in'} {source}, but not used by this run: "
        f"{', '.join(keys)}."
        for source, keys in by_source.items()
    ]


def _bears_on_the_fit(setting: Setting, problem: Problem) -> bool:
    """False too where another note names it, or the user has plainly set it aside."""
    key, config = setting.key, problem.config
    if (
        key[0] not in _FITTED_GROUPS
        or len(key) < 2
        or any(is_within(key, other) for other in OUTSIDE_THE_FIT)
    ):
        return False
    # Prose is for the report, and to try the keys of a standardisation would be to fit it again for each.
    if key[0] == "data" and {"description", "standardise"} & set(key[3:]):
        return False
    if key[0] == "priors":
        return any(key[1] in (parameter.name, parameter.role) for parameter in problem.setup.parameters)
    if setting.source.name == COMMAND_LINE:
        return True
    if key == ("stock", "max_age") and (m := config.origins.in_force.get(("stock", "M"))):
        return m.source.name != COMMAND_LINE
    return not _left_out(config) & set(key[2:])


def _left_out(config: Config) -> set[str]:
    data = config.data
    unfitted = set(data.sources) - {*data.fitted_series, *data.fitted_lengths}
    return unfitted | {
        name for name, each in data.compositions.items() if not each.use or each.of in unfitted
    }


def _idle_below(key: Key, settings: list[Setting], trials: Trials) -> Iterator[tuple[Key, Setting]]:
    """The largest idle parts of the tree under this key, each with one of its settings."""
    branches = defaultdict(list)
    for setting in settings:
        branches[setting.key[: len(key) + 1]].append(setting)
    for branch, own in branches.items():
        if len(branch) > 1 and _is_idle(branch, own, trials):
            yield (branch if own[1:] else own[0].key), own[0]
        elif own[0].key != branch:
            yield from _idle_below(branch, own, trials)


def _is_idle(key: Key, settings: list[Setting], trials: Trials) -> bool:
    if settings[0].key == key:
        earlier = trials.origins.earlier(key)
        without = trials.changed(key, earlier.value if earlier else REMOVED)
    elif len({each.source for each in trials.origins.in_force.values() if is_within(each.key, key)}) == 1:
        without = trials.changed(key, REMOVED)
    else:
        return False
    # A key that the schema demands, or that repeats what would hold anyway, misleads nobody.
    if without is None or without == trials.config or not trials.is_same(without):
        return False
    nudged = [config for each in settings if (config := trials.nudged(each.key, each.value))]
    return bool(nudged) and all(map(trials.is_same, nudged))


def _overruled_by_priors(problem: Problem, own: list[Setting], trials: Trials) -> Iterator[tuple[str, str]]:
    """Keys whose parameter has another value in the priors, each with a note on what it still sets."""
    for position, parameter in enumerate(problem.setup.parameters):
        written = problem.config.priors.get(parameter.name)
        if written is None or written.centre is None or written.centre == parameter.stated:
            continue
        keys = [each.key for each in own if each.key[0] != "priors" and each.value == parameter.stated]
        for key in [tuple(parameter.set_by.split("."))] if parameter.set_by else keys:
            value = reduce(getattr, key, problem.config) if parameter.set_by else parameter.stated
            try:
                other = trials.problem(trials.nudged(key, value) or trials.config)
            except SedarError:
                continue
            if [each.stated for each in other.setup.parameters[position : position + 1]] != [
                parameter.stated
            ]:
                note = f"priors.{parameter.name} has a value of its own, so {dotted(key)} does not set it."
                yield dotted(key), note + _still_sets(dotted(key), problem, other)


def _still_sets(name: str, problem: Problem, other: Problem) -> str:
    def density(prior: ResolvedPrior) -> tuple[float, ...]:
        return (*prior.shape, prior.lower, prior.upper) if prior.free else (prior.centre,)

    pairs = zip(problem.priors, other.priors, strict=False)
    names = [one.parameter.name for one, two in pairs if density(one) != density(two)]
    moved = [f"the prior{'s' if names[1:] else ''} on {', '.join(names)}"] if names else []
    if problem.config.stock.msst_fraction != other.config.stock.msst_fraction:
        moved.append("MSST")
    if not moved:
        return ""
    return (
        f" {name} still sets {' and '.join(moved)}. For one value throughout, put it in {name}, and make the "
        "prior the word fixed or a distribution with no centre."
    )


def _idle_after_the_fit(problem: Problem, own: list[Setting]) -> Iterator[tuple[Key, Setting]]:
    config = problem.config
    by_method = {
        file.stem: set(read_yaml(file)) for file in (resources.packaged("conf") / "inference").glob("*.yaml")
    }
    idle = {
        f"inference.{key}" for key in set().union(*by_method.values()) - by_method[config.inference.method]
    }
    if config.stock.management.abc_rule != "p_star":
        idle |= {f"stock.management.{key}" for key in ("p_star", "ofl_sigma", "ofl_sigma_floor")}
    if not config.diagnostics.sample_sensitivities:
        idle.add("pool.weights")
    if not any(parameter.role == "recruitment_sd" for parameter in problem.setup.parameters):
        idle.add("stock.projection.recruitment_cv")
    for setting in own:
        # A model that fits no catch still shows it, which is reason enough to keep it in a stock's file.
        is_unfitted_catch = setting.name == "data.catch" and "catch" not in problem.setup.reads
        if setting.value is not None and (
            setting.name in idle or (is_unfitted_catch and setting.source.name == COMMAND_LINE)
        ):
            yield setting.key, setting
