"""Times the stages of one run, first with an empty compilation cache and then with it filled.

python benchmarks/stages.py stock=goliath model=catchfree
"""

import contextlib
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    peak: float  # the memory of all its processes together, in GB
    cpu: float  # seconds, of all its processes
    to_verdict: float  # seconds. NaN if it announced none
    verdict: str


def timed(arguments: list[str], out: Path, cache: Path, source: Path | None = None) -> tuple[float, float]:
    """The seconds that a command takes, and its peak memory."""
    cost = watched(arguments, out, cache, source)
    return cost.seconds, cost.peak


def watched(
    arguments: list[str], out: Path, cache: Path, source: Path | None = None, until_verdict: bool = False
) -> Cost:
    command = [sys.executable, "-m", "sedar", *arguments, f"out={out}"]
    environment = (
        os.environ | {"SEDAR_CACHE_DIR": str(cache)} | ({"PYTHONPATH": str(source)} if source else {})
    )
    started, peak = time.perf_counter(), 0.0
    before = _cpu_seconds()
    process = subprocess.Popen(
        command, cwd=source, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )

    def listen() -> tuple[float, str]:
        heard = math.nan, ""
        for line in process.stderr:
            sys.stderr.write(line)
            if line.startswith("Verdict:"):
                heard = time.perf_counter() - started, line.strip()
                if until_verdict:
                    process.terminate()
        return heard

    with ThreadPoolExecutor(1) as listener:
        listening = listener.submit(listen)
        while process.poll() is None:
            peak = max(peak, _gigabytes(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
        cost = Cost(time.perf_counter() - started, peak, _cpu_seconds() - before, *listening.result())
    if process.returncode and not (until_verdict and cost.verdict):
        sys.exit("The run failed.")
    return cost


def _gigabytes(first: int) -> float:
    """Of a process and its descendants. Libraries that they share count in each."""
    listed = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    rows = [tuple(map(int, line.split())) for line in listed.splitlines()]

    def total(pid: int) -> int:
        return sum(size for own, _, size in rows if own == pid) + sum(
            total(own) for own, parent, _ in rows if parent == pid
        )

    return total(first) * 1024 / 1e9


def measure(overrides: list[str], out: Path, cache: Path, source: Path | None = None) -> dict[str, float]:
    seconds, peak, cpu, to_verdict, _ = watched(overrides, out, cache, source)
    stages = json.loads((out / "summary.json").read_text())["timing"]
    totals = {"start-up and files": seconds - sum(stages.values()), "whole run": seconds}
    totals["to the verdict"] = to_verdict
    totals["CPU"] = cpu
    return {f"{name}, s": value for name, value in (stages | totals).items()} | {"peak memory, GB": peak}


def _cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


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
