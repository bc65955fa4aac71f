import contextlib
import tarfile

import pytest
from helpers import TESTS

import sedar
from sedar.config import resources

QUICKEST = "production"
MODELS = [
    pytest.param(name, marks=() if name == QUICKEST else pytest.mark.slow)
    for name in resources.choices("model")
]


@pytest.fixture(scope="session", params=MODELS)
def rendered(request, tmp_path_factory):
    """The folder of a run of each model, stored if there is one, with its report in every form."""
    folder = tmp_path_factory.mktemp(request.param)
    if not (stored := TESTS / "stored/first_release" / request.param / "run.tar.xz").exists():
        with contextlib.chdir(folder):
            sedar.init("snook", request.param)
            return sedar.assess("snook", overrides=["inference=mode"]).folder.resolve()
    with tarfile.open(stored) as archive:
        for member in archive:
            if member.isfile():
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(archive.extractfile(member).read())
    sedar.render(folder / "run")
    return folder / "run"
