"""The cache of compiled code keeps within its size."""

import os

import numpy as np
import pytest

from sedar import SedarError
from sedar.runtime import cache, compiled, xla

OLD, NEW = "compiled-" + "a" * 32, "compiled-" + "b" * 32


@pytest.fixture(autouse=True)
def one_megabyte(tmp_path, monkeypatch):
    monkeypatch.setenv("SEDAR_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("SEDAR_CACHE_MB", "1")


def stored(file, day, size=300_000):
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(bytes(size))
    os.utime(file, (day * 86_400, day * 86_400))
    return file


def files_in(root):
    return {file for file in root.rglob("*") if file.is_file()}


def test_the_least_recently_used_go_first_whichever_version_made_them(tmp_path):
    read_again = stored(tmp_path / OLD / ("1" * 64), day=1)
    stored(tmp_path / NEW / ("2" * 64), day=2)
    newer = stored(tmp_path / OLD / ("3" * 64), day=3)
    cache.read(read_again)
    cache.write(newest := tmp_path / NEW / ("4" * 64), bytes(300_000))
    assert files_in(tmp_path) == {read_again, newer, newest}


def test_a_lower_limit_holds_from_the_start_and_removes_only_what_is_ours(tmp_path, monkeypatch):
    stored(tmp_path / OLD / ("1" * 64), day=5)
    stored(tmp_path / OLD / ("2" * 64 + ".4711"), day=5)  # left by a run that was killed
    names = ["1" * 64, f"{NEW}/notes.txt", f"compiled-mine/{'1' * 64}"]
    others = {stored(tmp_path / name, day=1) for name in names}
    if os.name == "posix":
        (tmp_path / ("compiled-" + "c" * 32)).symlink_to(tmp_path / "compiled-mine")
    monkeypatch.setenv("SEDAR_CACHE_MB", "0")
    cache.folder_for("b" * 64)
    assert files_in(tmp_path) == others
    assert not (tmp_path / OLD).exists()


def test_a_run_goes_on_when_its_files_and_folder_are_pruned(tmp_path, monkeypatch):
    def in_a_new_process():
        return compiled.Compiled(lambda x: 2 * x, 0, {})(np.array(4.0))

    monkeypatch.setattr(compiled, "_folder", lambda: tmp_path / NEW)
    monkeypatch.setenv("SEDAR_CACHE_MB", "0")
    assert (in_a_new_process(), list(tmp_path.iterdir())) == (8, [])
    monkeypatch.delenv("SEDAR_CACHE_MB")
    assert (in_a_new_process(), len(files_in(tmp_path))) == (8, 1)
    assert cache.size_limit() == 1e9


@pytest.mark.parametrize("value", ["2GB", "-1", "0.5", "nan"])
def test_a_bad_limit_is_refused_before_anything_is_compiled(monkeypatch, value):
    monkeypatch.setenv("SEDAR_CACHE_MB", value)
    with pytest.raises(SedarError, match=f"SEDAR_CACHE_MB is '{value}'.*SEDAR_CACHE_MB=500"):
        xla.configure.__wrapped__()


def test_code_is_let_go_only_when_much_is_held_and_then_works_as_before(monkeypatch):
    doubled = compiled.compiled(static=0)(lambda numbers: 2 * numbers)
    first = doubled.like(np.ones(2))
    monkeypatch.setattr(compiled, "_EVERY", [doubled])
    monkeypatch.setattr(compiled, "_MOST_HELD", 1)
    compiled.forget_old_code()
    assert doubled.like(np.ones(2)) is first
    doubled(np.ones(3))
    compiled.forget_old_code()
    assert doubled.like(np.ones(2)) is not first
    assert doubled(np.ones(2)).tolist() == [2, 2]
