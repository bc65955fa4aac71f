"""The default run and the gradients beside those of the last release, taking turns.

python benchmarks/release.py [ROUNDS]
"""

import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from stages import measure

RELEASE, ROOT = "0a9b7a0", Path(__file__).parents[1]
GRADIENTS = (
    "stock=goliath model=catchfree",
    "stock=goliath model=ssra",
    "stock=hogfish model=production",
    "stock=hogfish model=catchatage",
    "stock=red_snapper model=catchatage",
)


def main(rounds: int, scratch: Path) -> None:
    (released := scratch / RELEASE).mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=released, check=True)
    compare_runs(rounds, released, scratch)
    compare_gradients(rounds, released, scratch)


def compare_gradients(rounds: int, released: Path, scratch: Path) -> None:
    def microseconds(source: Path, overrides: str) -> float:
        command = [sys.executable, ROOT / "benchmarks/gradient.py", *overrides.split()]
        environment = os.environ | {"PYTHONPATH": str(source), "SEDAR_CACHE_DIR": str(scratch / "cache")}
        return float(subprocess.check_output(command, cwd=source, env=environment))

    print("| A gradient, µs | Today | The release | Ratio |\n|---|---|---|---|")
    for overrides in GRADIENTS:
        times = [[microseconds(source, overrides) for source in (ROOT, released)] for _ in range(rounds)]
        ours, theirs = map(min, zip(*times, strict=True))
        print(f"| {overrides} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |", flush=True)


def compare_runs(rounds: int, released: Path, scratch: Path) -> None:
    """With an empty and a filled cache."""
    runs: dict[tuple[str, Path], list[dict[str, float]]] = defaultdict(list)
    for _ in range(rounds):
        folders = {source: Path(tempfile.mkdtemp(dir=scratch)) for source in (ROOT, released)}
        for cache in ("cold", "warm"):
            for source, own in folders.items():
                runs[cache, source].append(measure(["stock=goliath"], own / cache, own / "cache", source))
    print("| Medians | Cold | The release | Warm | The release |\n|---|---|---|---|---|")
    for stage in runs["cold", ROOT][0]:
        medians = (statistics.median(run.get(stage, 0.0) for run in own) for own in runs.values())
        print(f"| {stage} | {' | '.join(f'{median:.1f}' for median in medians)} |")
    for cache in ("cold", "warm"):
        pairs = zip(runs[cache, ROOT], runs[cache, released], strict=True)
        ratios = (f"{ours['whole run, s'] / theirs['whole run, s']:.2f}" for ours, theirs in pairs)
        print(f"Over the release's time, {cache}: {', '.join(ratios)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(int(sys.argv[1]) if sys.argv[1:] else 3, Path(folder))
