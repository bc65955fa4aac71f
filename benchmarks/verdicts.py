"""Times the first verdict of goliath grouper and of the examples that `init` writes, from an empty cache.

python benchmarks/verdicts.py [goliath] [MODEL ...]
"""

import contextlib
import sys
import tempfile
from pathlib import Path

from stages import watched

import sedar


def main(names: list[str]) -> None:
    print("| Run | To the verdict, s | CPU, s | Peak memory, GB |\n|---|---|---|---|")
    for name in names:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            stock = name if name == "goliath" else "example"
            if stock == "example":
                sedar.init(stock, name)
            cost = watched([f"stock={stock}"], Path("run"), Path("cache").absolute(), until_verdict=True)
        print(f"| {name} | {cost.to_verdict:.1f} | {cost.cpu:.1f} | {cost.peak:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["goliath", "lbspr", "meanlength", "production"])
