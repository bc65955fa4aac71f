"""sedar beside TMB and Stan on the goliath catch-free model, in one run.

    apt-get install r-cran-tmb r-cran-rstan r-cran-jsonlite r-base-dev
    python benchmarks/rivals.py [SEED]

All three have the same log density, on the same unconstrained scale, and the same rule for convergence.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any

import numpy as np
from stages import timed

from sedar.config.load import load
from sedar.inference import nuts
from sedar.inference.convergence import check_chains
from sedar.inference.mode import find_modes
from sedar.inference.nuts_kernel import Steps
from sedar.inference.posterior import Objective
from sedar.inference.problem import Problem
from sedar.inference.starts import starting_points
from sedar.inputs.dataset import read_dataset
from sedar.models import registry
from sedar.runtime import xla
from sedar.runtime.threads import cores

RUNS = ["Stan whitened dense", "TMB whitened dense"]  # without "whitened" or "dense" they are slower
DRAWS = 2000
SEEDS = 10  # of ours: one chain that sticks for a while can cut a run's least ESS tenfold
SERIES = ("reef", "enp", "mrip_offshore", "mrip_estuarine")
LOGISTIC = ("fishery_early", "fishery_late", "reef", "mrip_offshore")
# The order of the parameters in the other programs. The deviations of F and of recruitment follow.
NAMES = [
    *("phi1", "phi2", "phi3", "m", "alpha_minus_1", "linf", "k", "extra_cv"),
    *(f"q_{name}" for name in SERIES),
    *(f"{name}_{key}" for name in LOGISTIC for key in ("age_at_50_percent", "slope")),
    *("mrip_estuarine_peak_age", "mrip_estuarine_cv"),
]


def data_for(problem: Problem, order: list[int]) -> dict[str, Any]:
    arguments, single, model = problem.posterior.arguments, order[: len(NAMES)], problem.setup.model
    assert model.series == SERIES
    fixed, (value, cv, used), ages = arguments.fixed, arguments.data.observations, np.arange(1, 36)
    normal = [i + 1 for i, at in enumerate(single) if problem.posterior.priors[at].family == "normal"]
    relative = ages / fixed["enp_peak_age"]
    return {
        **{"n": len(order), "years": 65, "ages": 35, "historic": 30, "modern": 10, "count": used.sum()},
        **{"lower_bound": arguments.lower[single], "upper_bound": arguments.upper[single]},
        **{"a": arguments.a[single], "b": arguments.b[single], "log_mass": arguments.log_mass.sum()},
        **{"normal_count": len(normal), "is_normal": normal, "effort": arguments.data.drivers},
        **{"coefficient": fixed["weight_coefficient"], "exponent": fixed["weight_exponent"]},
        **{
            "t0": fixed["t0"],
            "m_exponent": fixed["m_exponent"],
            "sigma": fixed["f_sd"],
            "rho": fixed["f_rho"],
        },
        **{"spawning": problem.config.stock.spawning_time, "maturity": 1.0 * (ages >= 6)},
        "fixed_selectivity": (relative * np.exp(1 - relative)) ** (1 / fixed["enp_cv"] ** 2 - 1),
        **dict(zip(("series", "year"), np.add(np.nonzero(used), 1), strict=True)),
        **{"log_value": np.log(value[used]), "cv": cv[used]},
    }


def microseconds(objective: Objective, points: np.ndarray) -> float:
    """For one call, as rivals.R times it."""
    return float(np.median(timeit.repeat(lambda: objective(points), number=200, repeat=21))) / 200 * 1e6


def checked(draws: np.ndarray, diverging: np.ndarray) -> Any:
    return check_chains({str(i): draws[..., i] for i in range(draws.shape[-1])}, {}, diverging)


def row(name: str, draws: np.ndarray, diverging: np.ndarray, cpu: float, step: float, cold: str) -> float:
    check = checked(draws, diverging)
    print(
        f"| {name} | {check.max_rhat:.3f} | {check.divergences} | {check.min_ess:.0f} | {cpu:.0f} | "
        f"{check.min_ess / cpu:.1f} | {step * 1e6:.0f} | {cold} |"
    )
    return check.min_ess / cpu


def main(seed: int, scratch: Path) -> None:
    xla.configure()
    xla.one_blas_thread()
    config = load(["stock=goliath", f"inference={{draws:{DRAWS},max_draws:{DRAWS}}}"], registry.schema_of)
    problem = Problem.of(config, read_dataset(config))
    posterior, settings = problem.posterior, config.inference
    deviations = [name for own in ("f_", "recruitment_") for name in posterior.names if name.startswith(own)]
    order = [posterior.names.index(name) for name in NAMES + deviations]
    points = np.array([posterior.unconstrain(theta) for theta in starting_points(posterior, 5, seed)])
    given = {
        **{"data": data_for(problem, order), "points": points[:, order], "start": points[0, order]},
        **{"seed": seed, "cores": cores(), "runs": RUNS, "draws": DRAWS},
        **{"warmup": 1000, "acceptance": settings.target_acceptance},
    }
    shutil.copytree(Path(__file__).parent / "rivals", scratch, dirs_exist_ok=True)
    (scratch / "input.json").write_text(json.dumps(given, default=lambda array: array.tolist()))
    (scratch / "Makevars").write_text("CXX14FLAGS = -O3 -w\n")
    environment = os.environ | {"R_MAKEVARS_USER": str(scratch / "Makevars")}
    subprocess.run(["Rscript", "rivals.R"], cwd=scratch, env=environment, stdout=sys.stderr, check=True)
    theirs = json.loads((scratch / "output.json").read_text())

    padded = posterior.padded
    ours = [float(padded.structure.log_density(padded.widened(x, 0.0), padded.arguments)) for x in points]
    for program in ("tmb", "stan"):
        np.testing.assert_allclose(theirs[f"{program}_density"], ours, rtol=1e-9)
    mode = find_modes(posterior, 2, seed).best.theta
    gradients = {
        "sedar, in a compiled loop": microseconds(Objective(posterior), np.tile(mode, (18, 1))) / 18,
        "sedar, from Python": microseconds(Objective(posterior), mode),
        "TMB, from R": theirs["tmb_gradient"],
        "Stan, from R": theirs["stan_gradient"],
    }
    print("| Program | A gradient, µs | Over the least |\n|---|---|---|")
    for name, own in gradients.items():
        print(f"| {name} | {own:.0f} | {own / min(gradients.values()):.1f} |")

    print("\n| Sampler | R-hat | Divergent | Least ESS | CPU s | ESS a CPU s | µs a step | To converged, s |")
    print("|---" * 8 + "|")
    command = ["stock=goliath", "diagnostics=none", "report=none", f"seed={seed}"]
    cold = timed(command, scratch / "run", scratch / "cache")[0]

    def sampled(seed: int, **changes: int) -> tuple[Steps, float]:
        started = time.process_time()
        steps = next(nuts.sample(posterior, mode, settings.model_copy(update=changes), seed)).steps
        return steps, time.process_time() - started

    sampled(seed, warmup=0, draws=10)  # only to compile
    rates, others = [], []
    for own in range(seed, seed + SEEDS):
        short, (steps, cpu) = sampled(own, draws=50)[1], sampled(own)
        step, first = (cpu - short) / steps.leapfrogs[:, 50:].sum(), f"{cold:.0f}" if own == seed else ""
        rates.append(row(f"sedar, seed {own}", steps.unconstrained, steps.diverging, cpu, step, first))
    for name, run in theirs["runs"].items():
        draws = np.fromfile(scratch / f"{name}.bin").reshape(len(order), 4, DRAWS).transpose(1, 2, 0)
        diverging, (warmup, sampling) = np.reshape(run["diverging"], (4, DRAWS)), run["cpu"]
        # Like ours, a run may stop at half its draws if they have converged.
        enough = [n for n in (DRAWS // 2, DRAWS) if not checked(draws[:, :n], diverging[:, :n]).failures]
        share = (warmup + sampling * min(enough, default=DRAWS) / DRAWS) / (warmup + sampling)
        cold = theirs[f"{name.split()[0].lower()}_compile"] + theirs["mode"] + share * run["wall"]
        others.append(
            row(
                name,
                draws,
                diverging,
                warmup + sampling,
                sampling / run["gradients"],
                f"{cold:.0f}" if enough else f"over {cold:.0f}",
            )
        )
    low, middle, high = np.quantile(rates, [0, 0.5, 1]) / max(others)
    print(f"\nsedar's ESS a CPU second is {middle:.1f} times the best other's ({low:.1f} to {high:.1f}).")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(int(sys.argv[1]) if sys.argv[1:] else 1, Path(folder))
