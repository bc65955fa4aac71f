"""Times `evaluate` on a stored run: the whole command, and then its base trial alone.

python benchmarks/closed_loop.py RUN_DIR
"""

import sys
import tempfile
from pathlib import Path

from stages import timed

BASE_ALONE = ["evaluation.trials=[]", "report=none"]


def main(run: str, scratch: Path) -> None:
    print("| | Seconds | GB |\n|---|---|---|")
    cases = {"The whole command, cold": [], "The whole command, warm": [], "The base trial, warm": BASE_ALONE}
    for number, (name, overrides) in enumerate(cases.items()):
        seconds, peak = timed(["evaluate", run, *overrides], scratch / str(number), scratch / "cache")
        print(f"| {name} | {seconds:.1f} | {peak:.2f} |", flush=True)
    print(len((scratch / str(number) / "evaluation.csv").read_text().splitlines()) - 1, "rules")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], Path(folder))
