"""Kernels compile once, never go stale, and need no writable installation."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import striation

RATE = "import striation as st; print(float(st.Paris(C=1, m=1).rate(2)))"


@pytest.fixture
def installed(tmp_path):
    """A copy of the package, and a function that runs code against it."""
    shutil.copytree(
        Path(striation.__file__).parent, tmp_path / "striation", ignore=shutil.ignore_patterns("__pycache__")
    )
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_CACHE_DIR")}

    def run(code=RATE, **variables):
        variables = environment | {"XDG_CACHE_HOME": str(tmp_path / "user"), "HOME": str(tmp_path)} | variables
        done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return round(float(done.stdout), 6), "compiling" in done.stderr

    return tmp_path / "striation", run


def test_a_kernel_compiles_once_and_again_when_a_callee_in_another_file_changes(installed):
    package, run = installed
    assert (run(), run()) == ((2, True), (2, False))
    maths = package / "kernels" / "maths.py"
    maths.write_text(maths.read_text().replace("return exp(y * log(x))", "return 3 * exp(y * log(x))"))
    assert run() == (6, True)
    for entry in package.rglob("*.nbc"):
        entry.write_bytes(entry.read_bytes()[:50])
    assert (run(), run()) == ((6, True), (6, False))


def test_a_read_only_installation(installed):
    # A file where the folder should be stops root too, which permissions would not.
    package, run = installed
    (package / "__pycache__").touch()
    assert (run(), run()) == ((2, True), (2, False))
    nowhere = str(package / "__pycache__" / "below")
    assert run(XDG_CACHE_HOME=nowhere, HOME=nowhere) == (2, True)


def imported_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "striation", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_does_not_import_numba():
    assert "typer" in imported_by("--help")
    assert not {"numba", "numpy"} & (imported_by("--help") | imported_by("run", "--help"))


def test_a_second_run_imports_nothing_heavy():
    imported_by("example", "spectrum")
    assert not {"pint", "matplotlib", "pandas", "scipy.linalg", "scipy.stats"} & imported_by("example", "spectrum")
