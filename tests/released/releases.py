"""What each release left on its users' disks, unpacked into the working directory."""

import json
import re
import shutil
import tarfile
from pathlib import Path

from helpers import TESTS
from pytest import approx

RELEASES = ("first_release", "second_release")
FIRST_MODELS = ("catchfree", "sra", "ssra", "meanlength", "production", "synthesis", "catchatage")
MODELS = [
    *(("first_release", model) for model in FIRST_MODELS),
    *(("second_release", model) for model in (*FIRST_MODELS, "lbspr")),
]


def files_of(release, archive):
    with tarfile.open(TESTS / "stored" / release / archive) as packed:
        return {member.name: packed.extractfile(member).read() for member in packed if member.isfile()}


def write(path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content)


def copy_stock(release, model):
    """`stock=simulated`, as that release's `init` wrote it."""
    for folder in ("conf", "data"):
        shutil.copytree(TESTS / "stored" / release / model / folder, folder, dirs_exist_ok=True)


def copy_model(release, model):
    """Its package, YAML and templates, with nothing changed but the name, which is returned."""
    name = f"{release}_{model}"
    for path, content in files_of(release, "models_and_templates.tar.xz").items():
        if re.search(rf"/{model}[/.]", path):
            content = re.sub(rf"(?m)(sedar\.models\.|^name: ){model}\b", rf"\1{name}", content.decode())
            write(path.replace(model, name).removeprefix("sedar/"), content.encode())
    return name


def unpack(release, archive, folder=""):
    for path, content in files_of(release, archive).items():
        if path.startswith(folder):
            write(path, content)


def lines_of(release, name):
    return (TESTS / "stored" / release / name).read_text().splitlines()


def summary_of(release, model):
    """What the release itself found for its `init` example."""
    if release == "first_release":
        return json.loads(files_of(release, f"{model}/run.tar.xz")["run/summary.json"])
    return json.loads((TESTS / "stored" / release / model / "summary.json").read_text())


def assert_same_mode(result, summary):
    """The objective is left out: a constant may be added to it."""
    modes = {name: own["mode"] for name, own in summary["estimates"].items() if name != "objective"}
    assert {name: result.estimates.at[name, "mode"] for name in modes} == approx(modes, rel=1e-3)
