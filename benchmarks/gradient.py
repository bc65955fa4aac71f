"""Prints the microseconds of one gradient, in a compiled loop, under whichever sedar is on the path.

python benchmarks/gradient.py stock=hogfish model=catchatage
"""

import sys
import time

import numpy as np

from sedar.config.load import load
from sedar.inference import runtime  # the one path to `xla` that the released versions have too
from sedar.inference.posterior import Objective
from sedar.inference.problem import Problem
from sedar.inputs.dataset import read_dataset
from sedar.models import registry

_POINTS, _REPEATS = 18, 300


def main(overrides: list[str]) -> None:
    runtime.configure()
    config = load(overrides, registry.schema_of)
    posterior = Problem.of(config, read_dataset(config)).posterior
    objective = Objective(posterior)
    points = np.tile([prior.quantile(0.5) for prior in posterior.priors], (_POINTS, 1))
    seconds = []
    for _ in range(_REPEATS):
        began = time.perf_counter()
        objective(points)
        seconds.append(time.perf_counter() - began)
    print(1e6 * np.quantile(seconds, 0.1) / _POINTS)  # a low quantile, since other work only adds time


if __name__ == "__main__":
    main(sys.argv[1:])
