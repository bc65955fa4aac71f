"""Times new answers from a run that is already loaded, once each kind of question has been compiled.

python benchmarks/meeting.py RUN_DIR [OVERRIDES]
"""

import sys
import time
from collections.abc import Iterator

import sedar
from sedar.pipeline.meeting import Meeting
from sedar.runtime.interpreter import collect_seldom


def questions(result: sedar.Result, number: float) -> Iterator[tuple[str, list[str]]]:
    """`number`, from 0 to 1, sets their values, so that no answer can be the last one again."""
    stock = result.config.stock
    yield "P*", [f"management.p_star={0.3 + 0.1 * number}"]
    years = [stock.last_year - 9 + round(number), stock.last_year]
    yield "Recent recruitment", [f"projection.recruitment.years={years}"]
    yield "A ramp", [f"management.ramp={{closed: 0.01, full: {0.3 + 0.1 * number}}}"]
    fleets = [own["name"] for own in result.run.facts.get("fleets", []) if not own["bycatch"]]
    if fleets:
        limit = (0.4 + 0.1 * number) * stock.aged().growth.linf
        yield (
            "A size limit",
            [f"projection.fleets.{fleets[0]}={{size_limit: {limit}, release_mortality: 0.2}}"],
        )
    share, half = 0.4 + 0.1 * number, len(fleets) // 2
    sectors = (
        f"a: {{fleets: {fleets[:half]}, share: {share}}}, b: {{fleets: {fleets[half:]}, share: {1 - share}}}"
    )
    yield "Sector shares", [f"management.sectors={{{sectors}}}"]


def main(folder: str, always: list[str]) -> None:
    collect_seldom()  # as on the command line
    meeting = Meeting(folder)
    print(f"{meeting.result.draws['posterior']['f_ratio'].size:,} draws")
    print("| Question | The first, s | The next, s |\n|---|---|---|")
    for pair in zip(*(questions(meeting.result, number) for number in (0, 1)), strict=True):
        seconds = []
        for _, overrides in pair:
            began = time.perf_counter()
            meeting.ask([*always, *overrides])
            seconds.append(time.perf_counter() - began)
        print(f"| {pair[0][0]} | {seconds[0]:.1f} | {seconds[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
