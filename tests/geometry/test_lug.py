"""The pin-loaded lug."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from reference import weight_functions as twin

import striation as st
from striation.core.warning import detail
from striation.geometry.weights import lug_tables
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


@given(some.floats(1.25, 6), some.floats(0.2, 4), some.floats(0.01, 0.97), some.floats(0.2, 5))
def test_corner_crack_agrees_with_its_twin(ratio, slab, grown, aspect):
    outer, ligament, thickness = ratio * HOLE, (ratio - 1) * HOLE, slab * HOLE
    a = grown * min(thickness, 0.8 * aspect * ligament)
    c, points = a / aspect, [[0, -2], [0.3 * ligament, 1], [ligament, 0]]
    weights, gains = twin.lug_corner(lug_tables, a, c, HOLE, outer, thickness)
    applied = gains * [twin.integral(twin.lug_hoop(lug_tables.HOOP, HOLE, outer), weight, c) for weight in weights]
    part = lug(outer_radius=outer, thickness=thickness, residual_stress=st.Profile(points=points))
    residual = np.array(part.sif(a, c, load=0))
    assert residual == pytest.approx([twin.under_points(points, weight, c) for weight in weights], abs=1e-7)
    assert part.sif(a, c) - residual == pytest.approx(applied, rel=1e-4)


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


def solid_lug(solid, **keys):
    return st.Lug(hole_radius=1.0, outer_radius=solid["outer"], thickness=solid["thickness"], **keys)


def solid_k(solid, load="pin"):
    return math.sqrt(math.pi * solid["a"]) * np.array([solid[f"{load}_a"], solid[f"{load}_c"]])


def over_solid(solid):
    """K at each tip over that of solid finite elements."""
    return solid_lug(solid).sif(solid["a"], solid["c"]) / solid_k(solid)


def in_range(solid):
    return not any(valid.left(False) for valid in solid_lug(solid)._ranges(solid["a"], solid["c"]))


@pytest.fixture(scope="module")
def solids():
    """The corner cracks that `python tools/lug_solids.py` solves."""
    path = Path(__file__).with_name("lug_solids.csv")
    return np.genfromtxt(path, delimiter=",", names=True, skip_header=1, dtype=None, encoding="utf-8")


@pytest.mark.parametrize("use", ["fit", "check"])
def test_corner_crack_against_solid_finite_elements(solids, use):
    chosen = [solid for solid in solids if solid["use"] == use and in_range(solid)]
    assert len(chosen) > 25
    for solid in chosen:
        # One crack, with a/c = 0.2 in the narrowest lug, is 4% low at a tip that has a quarter of the other's K.
        least = 0.955 if solid["pin_c"] < 0.3 * solid["pin_a"] else 0.98
        # The relief at the faces of a thick lug is left out on purpose, and a deep crack has little of it.
        most = 1.09 if solid["thickness"] <= 1 or solid["a"] >= 0.85 * solid["thickness"] else 1.24
        ratios = over_solid(solid)
        assert least < ratios.min() and ratios.max() < most, solid


def test_a_residual_stress_against_solid_finite_elements(solids):
    for solid in filter(in_range, solids[solids["use"] == "check"]):
        x = np.linspace(0, solid["c"], 50)
        for power, name in enumerate(("uniform", "linear", "square")):
            points = np.column_stack([[*x, solid["outer"] - 1], [*(1 - x / solid["c"]) ** power, 0]])
            k = solid_lug(solid, residual_stress=st.Profile(points=points)).sif(solid["a"], solid["c"], load=0)
            error = (k - solid_k(solid, name)) / solid_k(solid, "uniform")
            assert np.abs(error).max() < 0.02, (name, solid)


def test_every_corner_crack_whose_k_is_low_warns(solids):
    low = [solid for solid in solids if over_solid(solid).min() < 0.955]
    assert low and not any(map(in_range, low))


def test_a_lug_thicker_than_the_fit_errs_on_the_safe_side(solids):
    ratios = np.array([over_solid(solid) for solid in solids[solids["thickness"] > 4]])
    assert ratios.min() > 1 and ratios.max() < 1.3


@pytest.mark.parametrize(
    ("keys", "a", "c", "name"),
    [
        ({"thickness": 60 * mm}, 2, 2, "thickness/hole_radius"),
        ({"thickness": 2 * mm}, 1, 1, "thickness/hole_radius"),
        ({}, 8, 13, "a/c beyond half the ligament"),
        ({"thickness": 30 * mm}, 20, 16, "c/ligament of the corner crack"),
    ],
)
def test_a_corner_crack_outside_the_fit_warns(keys, a, c, name):
    warnings = st.grow(case(lug(**keys), crack=st.Crack(a=a * mm, c=c * mm))).warnings
    assert any(name in warning for warning in warnings)


def test_a_through_crack_has_the_k_of_a_deep_corner_crack_or_more(solids):
    deep = [solid for solid in solids if solid["a"] > 0.93 * solid["thickness"] and in_range(solid)]
    assert len(deep) > 20
    for solid in deep:
        through = solid_lug(solid, start="through").sif(solid["c"]).a
        assert through > solid_k(solid)[1], solid
        assert through > 0.95 * solid_lug(solid).sif(solid["a"], solid["c"]).c, solid


@pytest.mark.parametrize(
    ("ratio", "slab"), [(1.25, 0.2), (1.5, 0.5), (2, 1), (2.7, 0.2), (2.7, 2), (4, 0.5), (4, 1.2), (6, 1.2), (6, 4)]
)
def test_k_does_not_fall_at_breakthrough(ratio, slab):
    part = lug(outer_radius=ratio * HOLE, thickness=slab * HOLE)
    result = st.grow(case(part, crack=st.Crack(a=0.3 * mm, c=0.3 * mm)))
    c = np.interp(result.breakthrough, result.history.cycles, result.history.c)
    through = lug(outer_radius=ratio * HOLE, start="through").sif(c).a
    # In a narrow lug K truly rises, by a quarter at 1.25 hole radii.
    assert 0.97 < through / part.sif(0.9999 * part.thickness, c).c < (1.06 if ratio > 1.5 else 1.3)


def test_shedding_is_the_papers():
    sizes = np.array([5, 15]) * mm
    assert through_y(sizes) / through_y(sizes, load_shedding=False) == pytest.approx([1, 0.735], abs=5e-4)
    assert lug().sif(8 * mm, 8 * mm) == lug(load_shedding=False).sif(8 * mm, 8 * mm)


def test_more_shedding_than_the_papers_warns():
    for scale, warns in ((0.3, False), (0.45, False), (0.6, True)):
        warnings = st.grow(case(lug(shedding_scale=scale))).warnings
        assert (("lug-sheds-too-much", "long") in [detail(warning)[:2] for warning in warnings]) == warns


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
