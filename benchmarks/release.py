"""The default run beside that of the first release, taking turns, with an empty and a filled cache.

python benchmarks/release.py [ROUNDS]
"""

import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from stages import measure

RELEASE, ROOT = "c38d735", Path(__file__).parents[1]


def main(rounds: int, scratch: Path) -> None:
    (released := scratch / RELEASE).mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=released, check=True)
    runs: dict[tuple[str, Path], list[dict[str, float]]] = defaultdict(list)
    for _ in range(rounds):
        folders = {source: Path(tempfile.mkdtemp(dir=scratch)) for source in (ROOT, released)}
        for cache in ("cold", "warm"):
            for source, own in folders.items():
                runs[cache, source].append(measure(["stock=goliath"], own / cache, own / "cache", source))
    print("| Medians | Cold | The release | Warm | The release |\n|---|---|---|---|---|")
    for stage in runs["cold", ROOT][0]:
        medians = (statistics.median(run[stage] for run in own) for own in runs.values())
        print(f"| {stage} | {' | '.join(f'{median:.1f}' for median in medians)} |")
    for cache in ("cold", "warm"):
        pairs = zip(runs[cache, ROOT], runs[cache, released], strict=True)
        ratios = (f"{ours['whole run, s'] / theirs['whole run, s']:.2f}" for ours, theirs in pairs)
        print(f"Over the release's time, {cache}: {', '.join(ratios)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(int(sys.argv[1]) if sys.argv[1:] else 3, Path(folder))
