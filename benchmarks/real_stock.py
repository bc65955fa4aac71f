"""Times `catchatage` on one of the track record's real stocks, from an empty cache to a report.

python benchmarks/real_stock.py [NAME]
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path

from stages import measure
from track import south_atlantic
from track.analyst import STOCK
from track.case import VALIDATION
from track.full_setup import write_stock

FOLDER = VALIDATION / "south_atlantic"


def main(name: str) -> None:
    if not (FOLDER / "summary.csv").exists():
        sys.exit(f"The real stocks are third-party data, and are not in {FOLDER}.")
    cases = {case.name: case for case in south_atlantic.cases(FOLDER)}
    if name not in cases:
        sys.exit(f"There is no stock '{name}'. Name one of {', '.join(cases)}.")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_stock(cases[name], FOLDER / name)
        for stage, value in measure([f"stock={STOCK}"], Path("run"), Path("cache").absolute()).items():
            print(f"| {stage} | {value:.1f} |")
        summary = json.loads(Path("run/summary.json").read_text())
    print(summary["convergence"], summary["status"]["standing"])


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else "gag")
