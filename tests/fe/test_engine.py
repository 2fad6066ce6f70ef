"""Cases into finite elements, and finite element results into growth."""

import math

import numpy as np
import pytest

import striation as st
from striation import fe
from striation.errors import InputError
from striation.units import mm

pytest.importorskip("skfem")

PLATE = {"thickness": 10 * mm, "width": 50 * mm}
LUG = {"hole_radius": 13 * mm, "outer_radius": 35 * mm, "thickness": 10 * mm}
PROFILE = st.Profile(points=[[0, 1], [10 * mm, 0]])


def case(geometry, a, c=None, load=None, **tables):
    load = load or st.ConstantAmplitude(max="50 kN", ratio=0.1)
    return st.Case(geometry=geometry, crack=st.Crack(a=a, c=c), law=st.Paris(C=1e-10, m=3), load=load, **tables)


@pytest.mark.parametrize(
    ("geometry", "a", "c", "within"),
    [
        (st.SurfaceCrack(**PLATE, tension=0.5, bending=1), 4 * mm, 4 * mm, 0.05),
        (st.CornerCrack(**PLATE), 3 * mm, 4 * mm, 0.05),
        (st.EdgeCrack(**PLATE, bending=-0.2), 10 * mm, None, 0.01),
    ],
)
def test_a_case_gives_the_k_of_its_formula(geometry, a, c, within):
    given = case(geometry, a, c)
    solution = fe.sif(given, resolution="coarse")
    formula = st.sif(given)
    assert solution.a == pytest.approx(formula.a, rel=within)
    assert solution.c == (None if c is None else pytest.approx(formula.c, rel=within))


def test_a_lugs_force_is_its_pin_load():
    solution = fe.sif(case(st.Lug(**LUG, start="through"), 5 * mm), resolution="coarse")
    handbook = 1.235 * 0.050 / (26 * mm * 10 * mm) * math.sqrt(math.pi * 5 * mm)
    assert (solution.a, solution.c) == (pytest.approx(handbook, rel=0.02), None)


def test_a_lugs_corner_crack_is_solved_as_a_solid():
    solution = fe.sif(case(st.Lug(**LUG), 5 * mm, 5 * mm), resolution="coarse")
    root = 0.050 / (26 * mm * 10 * mm) * math.sqrt(math.pi * 5 * mm)
    # The Damage Tolerant Design Handbook's formula, which is itself a fit.
    assert (solution.a / root, solution.c / root) == pytest.approx((1.253, 0.878), rel=0.1)
    assert 0.48 < solution.load_share < 0.5


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (case(st.CentreCrack(**PLATE), 5 * mm), "^geometry.type: .*not centre-crack"),
        (case(st.SurfaceCrack(**PLATE, stress_profile=PROFILE), mm, mm), "^geometry.stress_profile: "),
        (case(st.SurfaceCrack(**PLATE, residual_stress=PROFILE), mm, mm), "^geometry.residual_stress: "),
        (case(st.SurfaceCrack(**PLATE), 9.8 * mm, 10 * mm), "^crack.a: .*thickness"),
        (case(st.CornerCrack(**PLATE), 9 * mm, 48 * mm), "^crack.c: .*width"),
        ("case.toml", "^case: "),
    ],
)
def test_what_is_not_covered_names_its_key(given, message):
    with pytest.raises(InputError, match=message):
        fe.sif(given)


def test_life_from_a_table_of_one_tip_is_that_from_tadas_formula():
    strip, stop, seen = st.EdgeCrack(**PLATE), st.Stop(a=20 * mm), []
    table = fe.factor_table(strip, a=np.linspace(5 * mm, 21 * mm, 9), resolution="coarse", progress=seen.append)
    lives = [st.grow(case(geometry, 5 * mm, stop=stop)).cycles for geometry in (table, strip)]
    assert lives[0] == pytest.approx(lives[1], rel=0.03)  # 1% in K, cubed
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


def test_a_table_of_two_tips_gives_newman_and_rajus_k_between_its_nodes():
    plate = st.SurfaceCrack(thickness=10 * mm, width=30 * mm)
    table = fe.factor_table(plate, a=[4 * mm, 5 * mm], aspects=[0.8, 1], resolution="coarse")
    between = {"a": 4.5 * mm, "c": 5 * mm, "load": "30 kN"}
    assert tuple(table.sif(**between)) == pytest.approx(tuple(plate.sif(**between)), rel=0.05)


@pytest.mark.parametrize(
    ("geometry", "keys", "message"),
    [
        (st.EdgeCrack(**PLATE), {"a": [mm]}, "^a: "),
        (st.EdgeCrack(**PLATE), {"a": [mm, 2 * mm], "aspects": [1, 2]}, "^aspects: "),
        (st.SurfaceCrack(**PLATE), {"a": [mm, 2 * mm]}, "^aspects: "),
        (st.SurfaceCrack(**PLATE), {"a": [mm, 8 * mm], "aspects": [0.2, 1]}, "^c: .*width"),
    ],
)
def test_a_bad_table_is_refused_before_any_solve(geometry, keys, message):
    with pytest.raises(InputError, match=message):
        fe.factor_table(geometry, **keys, progress=lambda _: pytest.fail("began to solve"))


@pytest.mark.parametrize("start", ["through", "corner"])
def test_the_profile_stands_in_for_the_built_in_hoop_stress(start):
    built_in = st.Lug(**LUG, start=start)
    profiled = st.Lug(**LUG, start=start, stress_profile=fe.stress_profile(built_in, resolution="coarse"))
    sizes = (5 * mm, 5 * mm) if start == "corner" else (5 * mm,)
    assert profiled.sif(*sizes).a == pytest.approx(built_in.sif(*sizes).a, rel=0.01)


@pytest.mark.parametrize("ratio", [1.5, 35 / 13, 5])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_lugs_weight_function_follows_finite_elements(ratio, share):
    radii, a = {"hole_radius": 1.0, "outer_radius": ratio}, share * (ratio - 1)
    weighted = st.Lug(**radii, thickness=1, start="through").sif(a).a
    assert weighted == pytest.approx(fe.lug_through_crack(a=a, **radii, resolution="coarse").a, rel=0.02)
