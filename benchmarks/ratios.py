"""Times pairs of commands in one sitting, with an empty and a filled cache, and prints their ratios.

python benchmarks/ratios.py [NAME ...]
"""

import sys
import tempfile
from pathlib import Path

from stages import timed

_MODE = "stock=goliath inference=mode report=none"
PAIRS = {
    "diagnostics": ("stock=goliath", "stock=goliath diagnostics=none"),
    "sweep": (f"-m {_MODE} stock.M=0.11,0.12,0.13,0.14,0.15,0.16,0.17,0.18", _MODE),
    "ssra": ("stock=goliath model=ssra", "stock=goliath"),
}


def main() -> None:
    print(
        "| Pair | Cache | First, s | Second, s | Ratio | Peak of the first, GB |\n|---|---|---|---|---|---|"
    )
    measured: dict[str, list[tuple[float, float]]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or PAIRS:
            for command in set(PAIRS[name]) - set(measured):
                own = Path(tempfile.mkdtemp(dir=scratch))
                measured[command] = [timed(command.split(), own / run, own / "cache") for run in "ab"]
            for cache, (first, peak), (second, _) in zip(
                ("cold", "warm"), *map(measured.get, PAIRS[name]), strict=True
            ):
                print(
                    f"| {name} | {cache} | {first:.0f} | {second:.0f} | {first / second:.2f} | {peak:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
