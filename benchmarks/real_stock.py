"""Times a model on real stocks of the track record, each from an empty cache.

python benchmarks/real_stock.py                                     # catchatage on gag, to a report
python benchmarks/real_stock.py --model ensemble --stock gag cobia --level indices --set report=none
python benchmarks/real_stock.py --stock cobia scamp --until-verdict # stops each run before its checks
"""

import argparse
import contextlib
import json
import tempfile
from pathlib import Path

from stages import measure, watched
from track import analyst, full_setup
from track.case import VALIDATION
from track_record import chosen_cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--model", choices=["catchatage", "ensemble"], default="catchatage")
    parser.add_argument("--stock", nargs="+", default=["gag"], help="for catchatage, of the South Atlantic")
    parser.add_argument("--level", choices=analyst.LEVELS, default="indices", help="for the ensemble")
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE", help="overrides for every run")
    parser.add_argument("--until-verdict", action="store_true", help="stop each run at its verdict")
    options = parser.parse_args()
    for case in chosen_cases(options.stock, VALIDATION):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            if options.model == "ensemble":
                analyst.write_stock(case, "ensemble", options.level)
            else:
                full_setup.write_stock(case, VALIDATION / "south_atlantic" / case.name)
            run = [f"stock={analyst.STOCK}", *options.set], Path("run"), Path("cache").absolute()
            if options.until_verdict:
                cost = watched(*run, until_verdict=True)
                figures = f"{cost.to_verdict:.0f} s | {cost.cpu:.0f} CPU s | {cost.peak:.1f} GB"
                print(f"| {case.name} | {figures} | {cost.verdict} |", flush=True)
                continue
            costs = measure(*run)
            summary = json.loads(Path("run/summary.json").read_text())
        print(case.name, summary["convergence"], summary["status"]["standing"])
        print(*(f"| {stage} | {value:.1f} |" for stage, value in costs.items()), sep="\n", flush=True)


if __name__ == "__main__":
    main()
