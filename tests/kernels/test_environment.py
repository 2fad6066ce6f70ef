"""A process without the compiler, or without enough memory, ends in a message."""

import errno
import os
import subprocess
import sys

import pytest
from command import striation
from study_cases import PLATE_FILE, study_file

import striation as st
from striation.errors import within_memory

NO_JIT = os.environ | {"NUMBA_DISABLE_JIT": "1"}
LARGE_STUDY = '[study]\nsamples = 2e7\n[study.random]\n"law.m" = {type = "uniform", low = 3, high = 4}\n'
# After a small study, which loads all the code, allows 100 MB more. The large one needs five times that.
LIMITED = """\
import resource, sys
import striation as st
from striation.cli import main
st.sweep(st.load_case("case.toml"), {"law.m": [3]})
limit = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 10**8
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
"""


def python(code, *arguments, **options):
    return subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, **options)


@pytest.mark.parametrize("command", ["run", "sif", "study"])
def test_a_command_names_the_setting_that_turns_the_compiler_off(tmp_path, command):
    done = striation(command, study_file(tmp_path, '[study.sweep]\n"law.m" = [3]\n'), env=NO_JIT)
    assert done.returncode == 2 and done.stderr.startswith("error: NUMBA_DISABLE_JIT")


def test_python_names_it_too_and_what_needs_no_kernel_still_works():
    code = """\
import numba, pytest, striation as st
law = st.Paris(C=1, m=1)
for numba.config.DISABLE_JIT in (1, 0):
    for use in (lambda: law.rate(2), lambda: st.rainflow([1, 2, 1]), lambda: st.CustomGeometry(function=lambda a: 1)):
        pytest.raises(st.InputError, use).match("^NUMBA_DISABLE_JIT")
"""
    for done in (python(code, env=NO_JIT), striation("list", env=NO_JIT)):
        assert done.returncode == 0, done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_a_study_that_runs_out_of_memory_says_so(tmp_path):
    study_file(tmp_path, LARGE_STUDY, PLATE_FILE)
    done = python(LIMITED + "main()", "study", "case.toml", cwd=tmp_path)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: out of memory (Unable to allocate")
    caught = "try: st.run_study('case.toml')\nexcept st.InputError as error: print(isinstance(error, MemoryError))"
    assert python(LIMITED + caught, cwd=tmp_path).stdout == "True\n"


def fail(error, cause=None):
    raise error from cause


@pytest.mark.parametrize(
    "errors",
    [
        [MemoryError()],
        [OSError(errno.ENOMEM, "no room")],
        [RuntimeError("can't start new thread")],
        [ImportError("cannot load"), OSError("lib.so: failed to map segment from shared object")],
    ],
)
def test_each_form_of_a_shortage_is_known(errors):
    with pytest.raises(st.InputError, match="out of memory"):
        within_memory(fail)(*errors)


@pytest.mark.parametrize("error", [RuntimeError("a bug"), OSError(errno.ENOENT, "no file"), st.InputError("a: bad")])
def test_other_errors_pass_unchanged(error):
    with pytest.raises(type(error)) as raised:
        within_memory(fail)(error)
    assert raised.value is error
