"""Scores the ensemble and its members against stocks whose status is known. See docs/track-record.md.

python benchmarks/track_record.py                      # every real stock not yet stored, then the scores
python benchmarks/track_record.py --model ssra --stock gag --again
python benchmarks/track_record.py --stock simulated --set priors.usual_f_sd=0.5 --out reports/narrower
python benchmarks/track_record.py --scores --publish   # from what is stored, writes data/track_record.csv
"""

import argparse
import multiprocessing
import sys
from pathlib import Path

from track import regions, scores, simulator, south_atlantic
from track.analyst import FIT_SAMPLES, IN_FULL, LEVELS, MODELS
from track.answers import Answer, Job
from track.case import SIMULATED, VALIDATION, Case
from track.run import run

from sedar.config import resources
from sedar.runtime.threads import cores, leaving

_STOCKS_OF_A_PROCESS = 6  # since compiled code is never let go


def main() -> None:
    options = _options()
    cases = chosen_cases(options.stock, options.data)

    def file_of(case: Case, model: str, level: str) -> Path:
        """A model that takes no samples has one answer for both levels."""
        return (
            options.out.resolve() / f"{model}_{level if model in FIT_SAMPLES else LEVELS[0]}/{case.name}.npz"
        )

    def at(level: str) -> list[Case]:
        return [case for case in cases if level == "indices" or len(case.samples)]

    if not options.scores:
        by_stock: dict[str, dict[Path, Job]] = {}
        for level in options.level:
            for case, model in ((case, model) for case in at(level) for model in options.model):
                if options.again or not (file_of(case, model, level)).exists():
                    job = Job(case, model, level, options.set, options.short)
                    by_stock.setdefault(case.name, {}).setdefault(file_of(case, model, level), job)
        run_all(list(by_stock.values()), options.jobs)
    records = []
    for level in options.level:
        stored = {
            model: [
                Answer.stored(case, file) for case in cases if (file := file_of(case, model, level)).exists()
            ]
            for model in options.model
        }
        print(f"\nWith {level}\n{scores.table(stored)}")
        records += scores.records(stored, level) if options.publish else []
    if options.publish:
        records = [
            own for own in records if own.level == LEVELS[0] or own.model in (*FIT_SAMPLES, "ensemble")
        ]
        scores.publish(records, resources.packaged("data") / "track_record.csv")


def run_all(stocks: list[dict[Path, Job]], at_once: int) -> None:
    with multiprocessing.get_context("spawn").Pool(at_once, maxtasksperchild=_STOCKS_OF_A_PROCESS) as pool:
        for running in [pool.apply_async(run_stock, [jobs]) for jobs in stocks]:
            try:
                running.get()
            except Exception as error:
                print(f"A stock failed: {error!r}", flush=True)


def run_stock(jobs: dict[Path, Job]) -> None:
    """On one core, since other stocks have the rest."""
    with leaving(cores() - 1):
        for file, job in jobs.items():
            print(f"{job.model} with {job.level}, {run(job, file).line()}", flush=True)


def chosen_cases(names: list[str], data: Path) -> list[Case]:
    """Only stocks with an index can be scored."""
    cases = simulator.cases(data / "stock_smart/f_histories.csv")
    if (data / "regions/summary.csv").exists():
        cases = south_atlantic.cases(data / "south_atlantic") + regions.cases(data / "regions") + cases
    elif "real" in names:
        sys.exit(f"The real stocks are third-party data, and are not in {data}. Try --stock simulated.")
    if unknown := set(names) - {"real", "simulated", *(case.name for case in cases)}:
        sys.exit(f"--stock: there is no {', '.join(sorted(unknown))}. Try real, simulated or simulated_00.")
    return [
        case
        for case in cases
        if len(case.indices) and {case.name, "simulated" if case.region == SIMULATED else "real"} & set(names)
    ]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--model", nargs="+", choices=[*MODELS, IN_FULL], default=MODELS)
    parser.add_argument("--level", nargs="+", choices=LEVELS, default=LEVELS, help="of data")
    parser.add_argument("--stock", nargs="+", default=["real"], help="names, real or simulated")
    parser.add_argument("--data", type=Path, default=VALIDATION, help="the folder of the real stocks")
    parser.add_argument("--out", type=Path, default=Path("reports/track_record"), help="for the answers")
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE", help="overrides for every run")
    parser.add_argument("--jobs", type=int, default=cores(), help="how many stocks at once")
    parser.add_argument(
        "--short", action="store_true", help="short chains and no refits, which take far less time"
    )
    parser.add_argument("--again", action="store_true", help="replace stored answers")
    parser.add_argument("--scores", action="store_true", help="run nothing")
    parser.add_argument("--publish", action="store_true", help="write the table that reports read")
    options = parser.parse_args()
    if IN_FULL in options.model and (options.model[1:] or options.stock == ["real"]):
        parser.error(f"--model {IN_FULL} runs alone, on the South Atlantic stocks that --stock names")
    if options.publish and (options.stock, options.model, options.level) != (["real"], MODELS, LEVELS):
        parser.error("--publish needs every real stock, model and level")
    return options


if __name__ == "__main__":
    main()
