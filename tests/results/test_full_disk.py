"""A limit on the size of a file stands in for a full disk."""

import subprocess
import sys
from pathlib import Path

import pytest
from helpers import TESTS

pytestmark = [
    pytest.mark.slow,
    pytest.mark.usefixtures("empty"),
    pytest.mark.skipif(sys.platform == "win32", reason="no limit"),
]
SCRIPT = """
import resource, sys
sys.path.insert(0, {tests!r})
import sedar, stored_runs
run = stored_runs.released_run()
stored_runs.released_run = lambda model: run
resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))
try:
    {call}
except sedar.SedarError as error:
    sys.exit(str(error))
"""


def message_of(call, size):
    script = SCRIPT.format(tests=str(TESTS), size=size, call=call)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    assert "Make room" in done.stderr
    assert not list(Path().rglob(".unfinished-*"))
    return done.stderr


def test_with_no_room_for_the_draws_there_is_one_line_and_no_folder():
    call = "sedar.results.store.long_table = lambda result: result.estimates; stored_runs.sealed_run()"
    assert len(message_of(call, 30_000).splitlines()) == 1
    assert [path.name for path in Path().iterdir()] == ["production"]


def test_with_no_room_for_the_report_the_run_stays_as_it_was():
    message_of("sedar.render(run)", 900_000)
    assert not list(Path().rglob("report.*"))


def test_a_sweep_stops_at_the_first_run_that_has_no_room():
    quick = ["stock=snook", "inference=mode", "diagnostics=none", "report=none", "out=sweep"]
    call = f"sedar.init('snook', 'production'); sedar.sweep({[*quick, 'seed=1,2']})"
    assert "repeat the command" in message_of(call, 200_000)
    assert [path.name for path in Path("sweep").iterdir()] == ["sweep.json"]
