"""The pin-loaded lug."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from reference import weight_functions as twin

import striation as st
from striation.geometry import lug_tables
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

HOLE, OUTER, THICKNESS, LIGAMENT = 13 * mm, 35 * mm, 10 * mm, 22 * mm
WALKER = st.Walker(C=1e-10, m=3, gamma=0.5)


def lug(**keys):
    return st.Lug(**{"hole_radius": HOLE, "outer_radius": OUTER, "thickness": THICKNESS} | keys)


def case(geometry, **tables):
    crack = st.Crack(a=1 * mm, c=1 * mm if geometry.start == "corner" else None)
    load = st.ConstantAmplitude(max="30 kN", ratio=0.1)
    return st.Case(**{"geometry": geometry, "crack": crack, "law": WALKER, "load": load} | tables)


def through_y(c, **keys):
    return lug(start="through", **keys).sif(c).a / np.sqrt(np.pi * c)


@given(some.floats(1.25, 6), some.floats(0.001, 0.94), some.booleans(), some.floats(0, 0.6))
def test_through_crack_agrees_with_its_twin(ratio, share, sheds, scale):
    outer, ligament = ratio * HOLE, (ratio - 1) * HOLE
    c, points = share * ligament, [[0, -2], [0.3 * ligament, 1], [ligament, 0]]
    weight = twin.lug_through(lug_tables.WEIGHT, c, HOLE, outer)
    applied = twin.integral(twin.lug_hoop(lug_tables.HOOP, HOLE, outer), weight, c)
    applied *= 1 + share * np.polynomial.polynomial.polyval2d(share, 1 / ratio, lug_tables.SLIDING)
    applied *= twin.load_shedding(share, scale * sheds) / twin.load_shedding(share)
    keys = {"load_shedding": sheds, "shedding_scale": scale, "residual_stress": st.Profile(points=points)}
    part = lug(start="through", outer_radius=outer, **keys)
    residual = part.sif(c, load=0).a
    assert residual == pytest.approx(twin.under_points(points, weight, c), abs=1e-7)
    assert part.sif(c).a - residual == pytest.approx(applied, rel=1e-5)


@given(some.floats(1.25, 6), some.floats(0.01, 0.8), some.floats(0.3, 3))
def test_corner_crack_agrees_with_its_twin(ratio, share, aspect):
    outer, ligament = ratio * HOLE, (ratio - 1) * HOLE
    a, c = aspect * share * ligament, share * ligament
    plate = {"thickness": 2 * a, "width": 0.8 * ratio * ligament}
    uniform, falling = (
        st.CornerCrack(**plate, stress_profile=st.Profile(points=[[0, 1], [2 * c, last]], along="c")).sif(a, c)
        for last in (1, -1)
    )
    weights = twin.near_tip(c, uniform.a, falling.a), twin.far_tip(c, uniform.c, falling.c)
    expected = [twin.integral(twin.lug_hoop(lug_tables.HOOP, HOLE, outer), weight, c) for weight in weights]
    assert lug(outer_radius=outer, thickness=2 * a).sif(a, c) == pytest.approx(expected, rel=1e-4)


def test_through_crack_against_the_handbook():
    sizes = np.array([0.001, 1, 2, 5, 10, 15, 18, 20]) * mm
    assert through_y(sizes) == pytest.approx([2.218, 1.883, 1.644, 1.235, 0.971, 0.914, 0.992, 1.217], rel=0.04)
    for ratio in (2, 2.5, 3):
        sizes = np.array([0.05, 0.2, 0.5, 0.8]) * (ratio - 1) * HOLE
        expected = [twin.handbook_through_lug(c, HOLE, ratio * HOLE) for c in sizes]
        assert through_y(sizes, outer_radius=ratio * HOLE) == pytest.approx(expected, rel=0.15)


def test_corner_crack_against_the_handbook():
    sizes = np.array([1, 2, 5]) * mm
    k = lug().sif(sizes, sizes)
    assert k.a / np.sqrt(np.pi * sizes) == pytest.approx([1.422, 1.366, 1.253], rel=0.15)
    assert k.c / np.sqrt(np.pi * sizes) == pytest.approx([1.265, 1.110, 0.878], rel=0.15)


@pytest.mark.parametrize(("ratio", "share"), [(1.3, 0.85), (1.6, 0.35), (2.25, 0.75), (3.5, 0.1), (5.5, 0.55)])
def test_through_crack_against_finite_elements(ratio, share):
    pytest.importorskip("skfem")
    from striation import fe

    a, outer = share * (ratio - 1) * HOLE, ratio * HOLE  # none of these was fitted to
    expected = fe.lug_through_crack(a=a, hole_radius=HOLE, outer_radius=outer).a
    assert lug(start="through", outer_radius=outer).sif(a).a == pytest.approx(expected, rel=0.01)


# Sizes in mm, and K/(Sb sqrt(pi a)) at the a and the c tip, from fe.lug_corner_crack on its coarse mesh.
@pytest.mark.parametrize(
    ("hole", "outer", "thickness", "a", "c", "solid"),
    [
        (13, 35, 10, 1, 1, (1.399, 1.196)),
        (13, 35, 10, 5, 5, (1.317, 0.890)),
        (13, 35, 10, 8, 8, (1.341, 0.913)),
        (10, 15, 10, 8, 3.8, (3.411, 3.327)),
        (10, 12.5, 5, 3, 1.5, (6.900, 6.185)),
        (10, 40, 10, 8, 6, (0.758, 0.530)),
    ],
)
def test_corner_crack_is_on_the_safe_side_of_finite_elements(hole, outer, thickness, a, c, solid):
    k = st.Lug(hole_radius=hole * mm, outer_radius=outer * mm, thickness=thickness * mm).sif(a * mm, c * mm)
    ratios = np.array(k) / math.sqrt(math.pi * a * mm) / solid
    assert np.all((ratios > 0.95) & (ratios < 1.3))


def test_shedding_is_the_papers():
    sizes = np.array([5, 15]) * mm
    assert through_y(sizes) / through_y(sizes, load_shedding=False) == pytest.approx([1, 0.735], abs=5e-4)
    assert lug().sif(8 * mm, 8 * mm) == lug(load_shedding=False).sif(8 * mm, 8 * mm)


def test_more_shedding_than_the_papers_warns():
    for scale, warns in ((0.3, False), (0.45, False), (0.6, True)):
        warnings = st.grow(case(lug(shedding_scale=scale))).warnings
        assert any("life may be too long" in warning for warning in warnings) == warns


def test_a_force_is_the_pin_load():
    assert lug().sif(1 * mm, 2 * mm, load="26 kN") == pytest.approx(lug().sif(1 * mm, 2 * mm, load=100))


def test_a_given_profile_takes_the_place_of_the_hoop_stress():
    x = np.linspace(0, LIGAMENT, 1000)
    points = np.column_stack([x, 200 * twin.lug_hoop(lug_tables.HOOP, HOLE, OUTER)(x)])
    doubled = lug(stress_profile=st.Profile(points=points, at_load="26 kN"))
    assert 8 * st.grow(case(doubled)).cycles == pytest.approx(st.grow(case(lug())).cycles, rel=1e-4)


def test_after_breakthrough_it_is_the_through_crack():
    result = st.grow(case(lug()))
    assert (result.stop, result.c) == ("geometry-limit", pytest.approx(0.95 * LIGAMENT))
    c = np.interp(result.breakthrough, result.history.cycles, result.history.c)
    rest = st.grow(case(lug(start="through"), crack=st.Crack(a=c)))
    assert result.cycles - result.breakthrough == pytest.approx(rest.cycles, rel=1e-4)


def test_the_cracked_ligament_yields_under_half_the_pin_load():
    result = st.grow(case(lug(), material=st.Material(yield_strength=300)))
    assert (result.stop, result.c) == ("net-section-yield", pytest.approx(LIGAMENT - 0.015 / (300 * THICKNESS)))


def test_solvers_agree_on_a_cold_worked_hole():
    residual = st.Profile(points=[[0, -90], [3, 0], [5, 20], [22, 0]], x_unit="mm")
    cold_worked = case(lug(residual_stress=residual))
    lives = [st.grow(cold_worked.replace(solver=st.Solver(method=m))).cycles for m in ("auto", "cycles", "exact")]
    assert lives == pytest.approx([lives[-1]] * 3, rel=1e-3)
    assert lives[0] > 1.2 * st.grow(case(lug())).cycles


def unigrow_life(clip=None, **keys):
    """Under 2,154 synthetic reversals, mostly tensile, with occasional overloads."""
    generator = np.random.default_rng(2154)
    peaks, valleys = generator.uniform(0.35, 0.65, 1077), generator.uniform(0.05, 0.25, 1077)
    peaks[::100] = np.append(1.0, generator.uniform(0.85, 1.0, 10))
    load = st.Spectrum(sequence=np.column_stack([peaks, valleys]).ravel(), scale="40 kN", clip=clip)
    result = st.grow(case(lug(**keys), law=st.UniGrow(material="7050-T7451"), load=load, stop=st.Stop(c=15 * mm)))
    assert result.stop == "size" and result.breakthrough is not None
    return result.cycles


def test_clipping_the_overloads_shortens_life():
    assert unigrow_life(clip=0.8) < 0.95 * unigrow_life()


def test_shedding_lengthens_life():
    assert unigrow_life() > 1.05 * unigrow_life(load_shedding=False)


def test_a_sweep_equals_single_runs():
    keys = "hole_radius", "outer_radius", "thickness", "shedding_scale", "shedding_onset", "shedding_exponent"
    rows = [(HOLE, OUTER, THICKNESS, 0.45, 0.238, 0.65), (11 * mm, 40 * mm, 6 * mm, 0.3, 0.1, 1.2)]
    columns = {f"geometry.{key}": values for key, values in zip(keys, np.transpose(rows), strict=True)}
    expected = [st.grow(case(lug(**dict(zip(keys, row, strict=True))))).cycles for row in rows]
    assert st.sweep(case(lug()), rows=columns, workers=1).cycles == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"outer_radius": 12 * mm}, "outer_radius: must be 1.25 to 6 times hole_radius"),
        ({"outer_radius": 100 * mm}, "outer_radius: must be 1.25 to 6 times hole_radius"),
        ({"shedding_scale": 1.3}, "shedding_scale: sheds the whole load"),
        ({"stress_profile": {"points": [[0, 1], [LIGAMENT, 1]], "along": "a"}}, 'can only run along "c"'),
        ({"stress_profile": {"points": [[HOLE, 1], [OUTER, 1]]}}, "x must start from 0"),
    ],
)
def test_bad_lugs_are_refused(keys, message):
    with pytest.raises(st.InputError, match=message):
        lug(**keys)
