"""Expands a sweep's overrides into jobs, each with its checked config and data."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product

from hydra.core.override_parser.types import Glob, Override, RangeSweep
from hydra.errors import HydraException
from omegaconf import OmegaConf

from sedar.config import resources
from sedar.config.base import validate
from sedar.config.compose import apply, parse
from sedar.config.load import load
from sedar.config.pool import Pooling
from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset, read_dataset
from sedar.models import registry

MOST_JOBS = 1000


@dataclass(frozen=True)
class Job:
    number: int
    swept: dict[str, str]
    overrides: list[str]
    inputs: tuple[Config, Dataset] | None  # None: they were refused, and `refusal` says why
    refusal: str = ""

    @property
    def fingerprint(self) -> str:
        """Equal for jobs that must give the same numbers."""
        if self.inputs is None:
            return ""
        config, dataset = self.inputs
        parts = [config.model_dump_json(exclude={"report"}), *(file.sha256 for file in dataset.files)]
        return hashlib.sha256("".join(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Plan:
    jobs: list[Job]
    out: str | None
    launcher: list[str]  # the overrides that are Hydra's own
    weights: list[float]  # of the jobs, in the pool


def plan(overrides: Sequence[str]) -> Plan:
    launcher: list[str] = []
    pooling: list[Override] = []
    out, choices, swept = None, {}, []
    for override in parse(overrides, sweeps=True):
        key, line = override.key_or_group, override.input_line or ""
        if key.partition(".")[0] == "pool":
            if override.is_sweep_override():
                raise SedarError(f"{key} takes one list for the whole sweep. Write it as {key}=[1,2,1].")
            pooling.append(override)
        elif key == "out" or re.match(r"hydra[./]", key):
            if override.is_sweep_override():
                raise SedarError(f"{key} takes one value for the whole sweep. Quote text that has commas.")
            out, launcher = (str(override.value()), launcher) if key == "out" else (out, [*launcher, line])
        elif key in choices:
            raise SedarError(f"{key} is given twice. Give all its values at once, as in {key}=a,b.")
        elif override.is_sweep_override():
            choices[key] = [f"{key}={value}" for value in _values(override)]
            swept.append(key)
        else:
            choices[key] = [line]
    if not swept:
        raise SedarError(
            "-m needs a key with several values, as in stock.M=0.12,0.15 or model=catchfree,ssra."
        )
    if math.prod(map(len, choices.values())) > MOST_JOBS:
        raise _too_many()
    jobs = [
        _job(number, dict(zip(choices, chosen, strict=True)), swept)
        for number, chosen in enumerate(product(*choices.values()))
    ]
    if not any(job.inputs for job in jobs):
        raise SedarError(jobs[0].refusal)
    stated = validate(Pooling, apply(OmegaConf.create({"pool": {}}), pooling)["pool"], "pool")
    return Plan(jobs, out, launcher, stated.weights_of([str(job.number) for job in jobs]))


def _too_many() -> SedarError:
    return SedarError(f"The sweep has more than {MOST_JOBS:,} runs. Give fewer values, or split it.")


def _is_vast(sweep: RangeSweep) -> bool:
    assert sweep.start is not None and sweep.stop is not None
    return abs(sweep.stop - sweep.start) > 2 * MOST_JOBS * abs(sweep.step) > 0


def _values(override: Override) -> list[str]:
    value = override.value()
    if override.is_interval_sweep():
        raise SedarError(f"{override.input_line}: an interval has no values. Use range(first,stop,step).")
    if isinstance(value, Glob):
        values = value.filter(resources.choices(override.key_or_group))
    else:
        try:
            if isinstance(value, RangeSweep) and _is_vast(value):
                raise _too_many()  # To shuffle it, Hydra would list it all.
            values = list(islice(override.sweep_string_iterator(), MOST_JOBS + 1))
        except (HydraException, ValueError, ArithmeticError):
            values = []
    if not values:
        raise SedarError(
            f"{override.input_line} gives no values. A range runs as range(first,stop,step), with a step "
            "that is not 0 and that leads from first to stop."
        )
    return list(dict.fromkeys(values))


def _job(number: int, by_key: dict[str, str], swept: list[str]) -> Job:
    overrides = list(by_key.values())
    values = {key: re.sub(r"^(['\"])(.*)\1$", r"\2", by_key[key].partition("=")[2]) for key in swept}
    try:
        config = load(overrides, registry.schema_of)
        return Job(number, values, overrides, (config, read_dataset(config)))
    except SedarError as error:
        return Job(number, values, overrides, None, str(error))
