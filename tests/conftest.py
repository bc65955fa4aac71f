import gc
import json
import shutil

import jax
import pytest
from helpers import TESTS, run_sedar

from sedar.runtime import xla
from sedar.runtime.compiled import forget_old_code

gc.set_threshold(100_000)  # as on the command line
xla.configure()


@pytest.fixture(scope="session", autouse=True)
def one_blas_thread():
    with xla.one_blas_thread():
        yield


@pytest.fixture(autouse=True)
def bounded_memory(request):
    if request.node.get_closest_marker("slow"):
        forget_old_code()


def pytest_configure(config):
    # Without Pango a run still writes its other files, and a test is skipped only when it reads the PDF.
    config.addinivalue_line("filterwarnings", "ignore:No PDF was made:UserWarning")


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """A user's working directory that holds the simulated stock."""
    folder = shutil.copytree(TESTS / "simulated", tmp_path / "my stocks é")
    monkeypatch.chdir(folder)
    return folder


@pytest.fixture
def empty(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_rank_promotion():
    with jax.numpy_rank_promotion("raise"):
        yield


@pytest.fixture(scope="session")
def default_run(tmp_path_factory):
    """The README's command, from an empty folder: the run folder, its summary and what was printed."""
    folder = tmp_path_factory.mktemp("default")
    done = run_sedar("stock=goliath", "model=catchfree", cwd=folder)
    assert done.returncode == 0, done.stderr
    (run,) = (folder / "reports").iterdir()
    return run, json.loads((run / "summary.json").read_text()), done.stderr + done.stdout
