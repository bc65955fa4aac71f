"""Scores each model's defaults against stocks whose status is known. docs/track-record.md has the method.

python benchmarks/track_record.py                      # every real stock not yet stored, then the scores
python benchmarks/track_record.py --model ssra --stock gag --again
python benchmarks/track_record.py --stock simulated --set priors.usual_f_sd=0.5
python benchmarks/track_record.py --scores             # only what is stored
"""

import argparse
import multiprocessing
import re
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from track import regions, scores, simulator, south_atlantic
from track.analyst import LEVELS, MODELS
from track.answers import Answer, Job
from track.case import SIMULATED, VALIDATION, Case
from track.run import run

from sedar.runtime.threads import cores

_JOBS_OF_A_PROCESS = 8  # since compiled code is never let go


def main() -> None:
    options = _options()
    cases = chosen_cases(options.stock, options.data)
    tables: dict[str, dict[Path, Job]] = {}
    for level in options.level:
        for model in (model for model in LEVELS[level] if model in options.model):
            name = " ".join([model, level, *options.set, *(["unchecked"] if options.unchecked else [])])
            folder = options.out.resolve() / re.sub(r"[^\w.=-]+", "_", name)
            for case in cases:
                if level == "indices" or len(case.samples):
                    heading = f"{name}, {'simulated' if case.region == SIMULATED else 'real'} stocks"
                    job = Job(case, model, level, options.set, not options.unchecked)
                    tables.setdefault(heading, {})[folder / f"{case.name}.npz"] = job
    if not options.scores:
        jobs = {file: job for table in tables.values() for file, job in table.items()}
        run_all({file: job for file, job in jobs.items() if options.again or not file.exists()}, options.jobs)
    for heading, table in tables.items():
        if answers := [Answer.stored(job.case, file) for file, job in table.items() if file.exists()]:
            print(f"\n{heading}\n{scores.table(answers)}")


def run_all(jobs: dict[Path, Job], at_once: int) -> None:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(at_once, context, max_tasks_per_child=_JOBS_OF_A_PROCESS) as pool:
        running = {pool.submit(run, job, file): job for file, job in jobs.items()}
        try:
            for done in as_completed(running):
                job = running[done]
                outcome = (
                    f"{job.case.name} failed: {error!r}"
                    if (error := done.exception())
                    else done.result().line()
                )
                print(f"{job.model}, {outcome}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)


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
    parser.add_argument("--model", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--level", nargs="+", choices=LEVELS, default=list(LEVELS), help="of data")
    parser.add_argument("--stock", nargs="+", default=["real"], help="names, real or simulated")
    parser.add_argument("--data", type=Path, default=VALIDATION, help="the folder of the real stocks")
    parser.add_argument("--out", type=Path, default=Path("reports/track_record"), help="for the answers")
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE", help="overrides for every run")
    parser.add_argument("--unchecked", action="store_true", help="make no refits, so that none is supported")
    parser.add_argument("--jobs", type=int, default=cores(), help="how many runs at once")
    parser.add_argument("--again", action="store_true", help="replace stored answers")
    parser.add_argument("--scores", action="store_true", help="run nothing")
    return parser.parse_args()


if __name__ == "__main__":
    main()
