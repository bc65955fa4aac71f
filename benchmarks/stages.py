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


def measure(overrides: list[str], out: Path, cache: Path) -> dict[str, float]:
    command = [sys.executable, "-m", "sedar", *overrides, f"out={out}"]
    started = time.perf_counter()
    process = subprocess.Popen(
        command, env=os.environ | {"SEDAR_CACHE_DIR": str(cache)}, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    if status:
        sys.exit("The run failed.")
    stages = json.loads((out / "summary.json").read_text())["timing"]
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    totals = {"start-up and files": seconds - sum(stages.values()), "whole run": seconds}
    return {f"{name}, s": value for name, value in (stages | totals).items()} | {
        "peak memory, GB": peak_bytes / 1e9
    }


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
