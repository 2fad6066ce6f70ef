"""The lug against equilibrium, the half-plane limit and the Damage Tolerant Design Handbook's formulas."""

import math

import numpy as np
import pytest

from striation import fe
from striation.errors import InputError
from striation.fe.shedding import fit
from striation.units import mm

pytest.importorskip("skfem")

LUG = {"hole_radius": 13 * mm, "outer_radius": 35 * mm, "resolution": "coarse"}


@pytest.mark.parametrize("pressure", ["cosine", "uniform"])
def test_each_ligament_carries_half_the_load(pressure):
    stress = fe.lug_stress(**LUG, bearing=60, pressure=pressure)
    assert stress.distance[[0, -1]] == pytest.approx([0, 22 * mm])
    assert np.trapezoid(stress.hoop, stress.distance) == pytest.approx(60 * 13 * mm, rel=0.005)


def test_a_tiny_crack_feels_only_the_stress_at_the_bore():
    c = 0.002 * mm
    solution = fe.lug_through_crack(a=c, **LUG)
    assert solution.a == pytest.approx(1.1215 * fe.lug_stress(**LUG).kt * math.sqrt(math.pi * c), rel=0.005)
    assert solution.load_share == pytest.approx(0.5, abs=1e-4)


@pytest.mark.parametrize(("c", "handbook"), [(1, 1.883), (5, 1.235), (10, 0.971), (15, 0.914), (20, 1.217)])
def test_through_crack_agrees_with_the_handbook(c, handbook):
    solution = fe.lug_through_crack(a=c * mm, **LUG, bearing=60)
    assert solution.a == pytest.approx(60 * handbook * math.sqrt(math.pi * c * mm), rel=0.02)
    assert solution.c is None


def test_about_a_fifth_is_shed_at_15_mm():
    shedding = fe.lug_shedding(**LUG, lengths=[5 * mm, 10 * mm, 15 * mm])
    assert (np.diff(shedding.load_share) < 0).all()
    assert 1 - 2 * shedding.load_share[-1] == pytest.approx(0.20, abs=0.05)


def test_fit_recovers_known_constants():
    depth = np.linspace(0.1, 0.9, 17)
    constants = fit(depth, 1 - 0.45 * np.maximum(depth - 0.238, 0) ** 0.65)
    assert constants == pytest.approx((0.45, 0.238, 0.65, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("solve", "change", "message"),
    [
        (fe.lug_stress, {"outer_radius": 12 * mm}, "^outer_radius: "),
        (fe.lug_stress, {"pressure": "cos"}, "^pressure: .*'cosine'"),
        (fe.lug_stress, {"bearing": -1}, "^bearing: "),
        (fe.lug_through_crack, {"a": 22 * mm}, "^a: .*ligament"),
        (fe.lug_corner_crack, {"a": 10 * mm, "c": 5 * mm, "thickness": 10 * mm}, "^a: .*thickness"),
        (fe.lug_shedding, {"lengths": [5 * mm, 4 * mm, 6 * mm]}, "^lengths: "),
        (fe.lug_shedding, {"lengths": [5 * mm, 6 * mm, 30 * mm]}, "^lengths: "),
    ],
)
def test_bad_input_names_its_key(solve, change, message):
    with pytest.raises(InputError, match=message):
        solve(**{**LUG, **change})
