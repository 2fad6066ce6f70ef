"""What the tests of studies share: closed forms for the infinite plate, and case files."""

import math
import subprocess
import sys

import numpy as np

LOGNORMAL_C = {"law.C": {"type": "lognormal", "median": 1e-10, "sigma": 0.3}}
C_AND_FLAW = LOGNORMAL_C | {"crack.a": {"type": "uniform", "low": "0.5 mm", "high": "1.5 mm"}}

PLATE_FILE = """\
[geometry]
type = "centre-crack"
[crack]
a = "1 mm"
[law]
type = "paris"
C = 1e-10
m = 3
rate_unit = "m/cycle"
k_unit = "MPa*m^0.5"
[load]
max = "100 MPa"
ratio = 0
[stop]
a = "10 mm"
"""


def paris_life(C=1e-10, m=3.0, stress=100.0, a0=1e-3, a=1e-2):
    """Paris's law integrated for K = stress sqrt(pi a)."""
    return (a0 ** (1 - m / 2) - a ** (1 - m / 2)) / (C * (stress * math.sqrt(math.pi)) ** m * (m / 2 - 1))


def paris_size(cycles, C=1e-10, stress=100.0, a0=1e-3):
    """The inverse of `paris_life`, for m = 3."""
    return (a0**-0.5 - cycles * C * (stress * math.sqrt(math.pi)) ** 3 / 2) ** -2


def study_file(folder, study, case=PLATE_FILE):
    (folder / "case.toml").write_text(case + study)
    return folder / "case.toml"


def command(*arguments):
    return [sys.executable, "-m", "striation", "study", *map(str, arguments)]


def striation_study(*arguments):
    return subprocess.run(command(*arguments), capture_output=True, text=True, check=False)


def assert_same(first, second):
    """To the last bit."""
    for name in ("cycles", "a", "c", "status"):
        np.testing.assert_array_equal(getattr(first, name), getattr(second, name))
    assert first.summary() == second.summary()
