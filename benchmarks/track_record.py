"""Scores each model's defaults against stocks whose status is known. docs/track-record.md has the method.

python benchmarks/track_record.py                      # everything that is not yet stored, then the scores
python benchmarks/track_record.py --model ssra --stock gag --again
python benchmarks/track_record.py --scores             # only what is stored
"""

import argparse
import json
import sys
from pathlib import Path

from track import scores, simulator, south_atlantic
from track.analyst import MODELS
from track.case import Case

from sedar.runtime import xla


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--model", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--stock", nargs="+", default=["real", "simulated"], help="names, real or simulated")
    parser.add_argument("--real", type=Path, default=south_atlantic.FOLDER, help="the real stocks' folder")
    parser.add_argument(
        "--out", type=Path, default=Path("reports/track_record"), help="where runs are stored"
    )
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE", help="overrides for every run")
    parser.add_argument("--again", action="store_true", help="replace stored runs")
    parser.add_argument("--scores", action="store_true", help="run nothing")
    options = parser.parse_args()

    cases = chosen_cases(options.stock, options.real)
    files = {
        (model, case.name): options.out / model / f"{case.name}.json"
        for model in options.model
        for case in cases
    }
    if not options.scores:
        xla.configure()
        from track.run import run

        for model in options.model:
            for case in cases:
                if options.again or not (file := files[model, case.name]).exists():
                    record, file = run(case, model, options.set), files[model, case.name]
                    file.parent.mkdir(parents=True, exist_ok=True)
                    file.with_suffix(".part").write_text(json.dumps(record, indent=1))
                    file.with_suffix(".part").replace(file)
                    print(scores.line(record), flush=True)
    print(scores.table([json.loads(file.read_text()) for file in files.values() if file.exists()]))


def chosen_cases(names: list[str], real: Path) -> list[Case]:
    cases = simulator.cases()
    if (real / "summary.csv").exists():
        cases = south_atlantic.cases(real) + cases
    else:
        print(f"The real stocks are skipped: they are third-party data, and are not in {real}.")
    if unknown := set(names) - {"real", "simulated", *(case.name for case in cases)}:
        sys.exit(f"--stock: there is no {', '.join(sorted(unknown))}. Try real, simulated or simulated_00.")
    return [case for case in cases if {case.name, "simulated" if case.simulated else "real"} & set(names)]


if __name__ == "__main__":
    main()
