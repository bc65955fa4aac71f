"""How time and memory grow with the problem, on simulated data. Prints ratios to the smaller case.

python benchmarks/scaling.py [years] [indices] [gradient] [trips]
"""

import contextlib
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from stages import timed

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from helpers import problem_of, write_stock
from trips import trips

from sedar.config.data import Standardisation
from sedar.inference.posterior import Objective
from sedar.inference.starts import starting_points
from sedar.inputs.files import InputFile
from sedar.inputs.records import standardised
from sedar.runtime import xla

CURVE = {"form": "logistic", "age_at_50_percent": 4, "slope": 1}


def stock_of(years: int, ages: int) -> dict[str, object]:
    stock = yaml.safe_load(
        (Path(__file__).parents[1] / "tests/simulated/conf/stock/simfish.yaml").read_text()
    )
    return stock | {"first_year": 2016 - years, "last_age": ages}


def whole_run(years: int, indices: int) -> tuple[float, float]:
    """With a warm cache, in goliath's shape: 35 ages, and indices in the later 54% of the years."""
    random, seen = np.random.default_rng(1), np.arange(2016 - years * 35 // 65, 2016)
    table = pd.concat(
        pd.DataFrame(
            {"index": f"s{i}", "year": seen, "value": random.lognormal(0, 0.2, len(seen)), "cv": 0.2}
        )
        for i in range(indices)
    )
    series = {f"s{i}": {"selectivity": CURVE} for i in range(indices)}
    write_stock(
        stock_of(years, 35), {"simulated": True, "indices": "table.csv", "series": series}, table=table
    )
    command = ["stock=own", "model.historic_effort=ramp", "inference=mode", "diagnostics=none", "report=none"]
    command.append(f"model.ban_year={2016 - years * 25 // 65}")
    return [timed(command, Path(tempfile.mkdtemp(dir=".")), Path("cache").absolute()) for _ in range(2)][1]


def gradient(years: int, fleets: int) -> float:
    """Microseconds, for the catch-at-age model with two stocks, two habitats and three seasons."""
    rows = [(year, f"f{i}", 10.0) for i in range(fleets) for year in range(2016 - years, 2016)]
    model = {"habitats": ["a", "b"], "seasons": 3, "stocks": {"x": {"diffusion": 1}, "y": {"diffusion": 1}}}
    data = {"simulated": True, "catch": "catch.csv", "catch_unit": "t"}
    write_stock(
        stock_of(years, 15), data, model, catch=pd.DataFrame(rows, columns=["year", "fleet", "catch"])
    )
    posterior = problem_of("stock=own", "model=catchatage").posterior
    objective, points = Objective(posterior), np.tile(starting_points(posterior, 1, 1)[0], (18, 1))
    times = []
    for _ in range(30):
        started = time.perf_counter()
        objective(points)
        times.append((time.perf_counter() - started) / 18 * 1e6)
    return min(times)


def standardising() -> str:
    records = trips("delta_lognormal", 200_000)[0]
    records["site"] = np.random.default_rng(1).integers(0, 300, len(records))
    file = InputFile("trips", "trips.csv", records.to_csv(index=False).encode())
    factors = ["area", "season", "moon", "site"]
    started = time.perf_counter()
    standardised(
        file, Standardisation(method="delta_lognormal", file="", effort="hours", factors=factors), "", None
    )
    return (
        f"{time.perf_counter() - started:.0f} s, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB"
    )


def main(wanted: list[str]) -> None:
    xla.configure()
    if "trips" in wanted:
        print(f"200,000 trips, with four factors and 300 sites: {standardising()}", flush=True)
    larger = {name: size for name, size in {"years": (650, 4), "indices": (65, 40)}.items() if name in wanted}
    base = whole_run(65, 4) if larger else (0, 0)
    for name, size in larger.items():
        seconds, peak = whole_run(*size)
        print(
            f"10 times the {name}: {seconds / base[0]:.1f} times {base[0]:.0f} s, {peak / base[1]:.1f} "
            f"times {base[1]:.2f} GB",
            flush=True,
        )
    if "gradient" in wanted:
        small = gradient(30, 5)
        for name, size in (("years", (120, 5)), ("fleets", (30, 20))):
            print(
                f"4 times the {name}: {gradient(*size) / small:.1f} times a gradient's {small:.0f} µs",
                flush=True,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main(sys.argv[1:] or ["trips", "years", "indices", "gradient"])
