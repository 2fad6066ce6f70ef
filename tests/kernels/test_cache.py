"""The compile cache never runs damaged code, another kernel's, or another CPU's."""

import os
import shutil
import subprocess
import sys

import pytest

COUNT = "import striation as st; print(st.rainflow([1, 9, 2, 7, 1, 8]).count.sum())"
TURNS = "import striation as st; print(len(st.turning_points([1, 5, 9, 2, 7])))"


def start(cache, code=COUNT, **variables):
    environment = os.environ | {"STRIATION_CACHE_DIR": str(cache)} | variables
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", code], env=environment, text=True, **pipes)


def outcome(process):
    """What it printed, and whether it compiled."""
    printed, said = process.communicate()
    assert process.returncode == 0, said
    return float(printed), "compiling" in said


def contents(cache):
    return {path: path.read_bytes() for path in sorted(cache.rglob("*")) if path.is_file()}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    assert outcome(start(folder)) == (3, True)
    return folder


@pytest.fixture
def cache(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "cache")


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


DAMAGE = {
    "a bit of the code": lambda a, b, c: [flipped(data, 1000) for data in (a, b, c)],
    "a bit of the digest, an empty file and a short one": lambda a, b, c: [flipped(a, 0), b"", c[:-1]],
    "each under another's name": lambda a, b, c: [b, c, a],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_every_bad_entry_is_compiled_again_and_replaced(cache, damage):
    entries = contents(cache)
    damaged = dict(zip(entries, DAMAGE[damage](*entries.values()), strict=True))
    for path, data in damaged.items():
        path.write_bytes(data)
    assert outcome(start(cache)) == (3, True)
    assert all(path.read_bytes() != data for path, data in damaged.items())
    assert outcome(start(cache)) == (3, False)


def test_two_kinds_of_cpu_that_write_at_once_each_keep_their_own_code(tmp_path):
    kinds = [{}, {"NUMBA_CPU_NAME": "generic"}]
    writers = [start(tmp_path, TURNS, **kind) for kind in kinds * 2]
    assert [outcome(writer)[0] for writer in writers] == [4] * 4
    assert len(contents(tmp_path)) == len(kinds)
    assert [outcome(start(tmp_path, TURNS, **kind)) for kind in kinds] == [(4, False)] * 2


def test_a_setting_that_changes_the_code_has_entries_of_its_own(cache):
    before = contents(cache)
    assert outcome(start(cache, TURNS, NUMBA_OPT="0")) == (4, True)
    assert contents(cache).items() > before.items()


def test_an_entry_that_cannot_be_written_costs_only_time(cache):
    for path in contents(cache):
        path.unlink()
        path.mkdir()
    assert outcome(start(cache, TURNS)) == (4, True)
    assert not contents(cache)


def test_paths_are_short(tmp_path):
    assert outcome(start(tmp_path, "import striation as st; print(float(st.Paris(C=1, m=1).rate(1)))"))[1]
    assert 0 < max(len(str(path.relative_to(tmp_path))) for path in contents(tmp_path)) <= 30
