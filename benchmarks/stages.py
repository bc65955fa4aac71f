"""Times the stages of one run, first with an empty compilation cache and then with it filled.

python benchmarks/stages.py stock=goliath model=catchfree
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(arguments: list[str], out: Path, cache: Path) -> tuple[float, float]:
    """The seconds that a command takes, and its peak memory in GB."""
    command = [sys.executable, "-m", "sedar", *arguments, f"out={out}"]
    started = time.perf_counter()
    process = subprocess.Popen(
        command, env=os.environ | {"SEDAR_CACHE_DIR": str(cache)}, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The run failed.")
    return time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def measure(overrides: list[str], out: Path, cache: Path) -> dict[str, float]:
    seconds, peak = timed(overrides, out, cache)
    stages = json.loads((out / "summary.json").read_text())["timing"]
    totals = {"start-up and files": seconds - sum(stages.values()), "whole run": seconds}
    return {f"{name}, s": value for name, value in (stages | totals).items()} | {"peak memory, GB": peak}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        cold, warm = (
            measure(sys.argv[1:], Path(scratch, name), Path(scratch, "cache")) for name in ("cold", "warm")
        )
    print("| Stage | Cold | Warm | Warm / cold |\n|---|---|---|---|")
    for stage in cold:
        print(
            f"| {stage} | {cold[stage]:.1f} | {warm[stage]:.1f} | "
            f"{warm[stage] / max(cold[stage], 0.01):.2f} |"
        )


if __name__ == "__main__":
    main()
