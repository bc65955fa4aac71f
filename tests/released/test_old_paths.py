"""Every module and top-level name of each release is still found. If not, add a row to released/table.py."""

import pickle
import subprocess
import sys
from importlib import import_module
from unittest import mock

import pytest
from releases import RELEASES, lines_of

from sedar.released.table import MODULES, NAMES, REPLACED

GONE = {(f"sedar.{module}", name) for module, names, _ in REPLACED for name in names.split()}


@pytest.mark.parametrize("release", RELEASES)
def test_every_module_and_name_of_a_release_is_found(release):
    missing = []
    for line in lines_of(release, "names.txt"):
        path, *names = line.split()
        try:
            module = import_module(path)
        except ImportError:
            missing.append(path)
            continue
        wanted = [name for name in names if (path, name) not in GONE]
        missing += [f"{path}.{name}" for name in wanted if not hasattr(module, name)]
    assert not missing, "Each needs a row in sedar/released/table.py: " + ", ".join(missing)


def test_every_row_leads_where_it_says():
    for old, new in MODULES.items():
        assert import_module(f"sedar.{old}").__name__ == f"sedar.{new or old}"
    for old, new in NAMES.items():
        assert found(old) is found(new), old


def found(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"sedar.{module}"), name)


def test_an_internal_that_is_gone_names_a_successor_that_exists():
    for module, names, successor in REPLACED:
        for name in names.split():
            with pytest.raises(ImportError, match=f"{name} was internal.*See sedar.{successor}"):
                exec(f"from sedar.{module} import {name}")
        exec("from {} import {}".format(*f"sedar.{successor}".rsplit(".", 1)))


def test_old_paths_serve_pickles_and_patches():
    from sedar.report import publishing

    assert pickle.loads(b"csedar.publishing\nrender\n.") is publishing.render
    with mock.patch("sedar.publishing.render", "patched"):
        assert publishing.render == "patched"


def test_old_paths_work_in_a_new_process_with_warnings_as_errors_and_need_no_jax():
    script = """
import sys, sedar
assert not {"dataclasses", "numpy", "sedar.released.adapters"} & set(sys.modules)
assert sedar.publishing.render is sedar.render
import sedar.checking.stock
from sedar import newstock
from sedar.models.common.options import identifier
assert (newstock.init, sedar.checking.stock.check) == (sedar.init, sedar.check)
assert not hasattr(sedar, "nothing") and "jax" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "error", "-c", script], check=True)
