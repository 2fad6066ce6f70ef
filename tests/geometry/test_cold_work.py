"""Residual stress at holes, and in a user's table."""

import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, WALKER, grow, random_signal, texts_of
from hole_checks import FACE_LOADS, KINDS, compared
from hypothesis import given
from hypothesis import strategies as some
from reference import holes as twin
from reference import weight_functions

import striation as st
from striation.geometry.formulas import hole_tables
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*(outside the formula's range|finite elements)")

RADIUS = 3.175 * mm
PLATE = {"hole_radius": RADIUS, "width": 50 * mm, "thickness": 6.35 * mm}
COLD_WORK = st.Profile(points=[[0, -400], [1, -250], [2, -50], [3, 60], [22, 0]], x_unit="mm")
ZIGZAG = some.lists(some.floats(-1, 1), min_size=5, max_size=5).map(
    lambda stresses: np.column_stack([[0, 0.3 * mm, 1 * mm, 4 * mm, 40 * mm], stresses])
)


def kirsch(radius, length, **keys):
    z = 1 / np.geomspace(1, 1 + length / radius, 300)
    return st.Profile(points=np.column_stack([radius * (1 / z - 1), 1 + z**2 / 2 + 1.5 * z**4]), **keys)


def even(stress, length, **keys):
    return st.Profile(points=[[0, stress], [length, stress]], **keys)


def table_of(geometry, sizes, **keys):
    return st.FactorTable(points=np.column_stack([sizes, geometry.sif(sizes).a / np.sqrt(np.pi * sizes)]), **keys)


@pytest.mark.parametrize("kind", KINDS)
@given(
    points=ZIGZAG,
    place=some.one_of(some.just((2, 0.5)), some.tuples(some.just(1), some.floats(0.25, 0.75))),
    sizes=some.tuples(some.floats(0.05, 0.99), some.floats(0.8, 2.5)),
)
def test_k_equals_its_twin(kind, points, place, sizes):
    hole = twin.Hole(RADIUS, 50 * mm, place[1] * 50 * mm, 6.35 * mm, place[0])
    geometry = KINDS[kind](**PLATE, edge_distance=hole.edge, cracks=place[0], residual_stress=st.Profile(points=points))
    a = sizes[0] * hole.thickness / (2 if kind == "bore" else 1)
    c = a / sizes[1]
    if kind == "through":
        found = geometry.sif(c, load=0).a
        expected = weight_functions.under_points(points, twin.through_weight(hole_tables, hole, c), c)
    else:
        found, expected = (
            geometry.sif(a, c, load=0),
            twin.ellipse_residual(hole_tables, kind.upper(), hole, a, c, points),
        )
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("c", "in_kirsch", "in_even"), [(0.1, 2.7714, 1.0528), (1, 1.3059, 0.8739), (5, 0.8455, 0.7814)]
)
def test_a_through_crack_in_a_wide_plate(c, in_kirsch, in_even):
    for profile, expected in ((kirsch(1, 500), in_kirsch), (even(1, 500), in_even)):
        geometry = st.HoleThroughCrack(hole_radius=1, width=1000, residual_stress=profile)
        assert geometry.sif(c, load=0).a / math.sqrt(math.pi * c) == pytest.approx(expected, rel=0.01)


def test_a_cold_worked_hole_against_finite_elements():
    k = st.HoleThroughCrack(**PLATE, residual_stress=COLD_WORK).sif(np.array([0.5, 1.27, 3]) * mm, load=0).a
    assert k == pytest.approx([-14.34, -16.41, -6.84], rel=0.02)


@pytest.mark.parametrize("load", FACE_LOADS)
def test_a_through_crack_is_within_2_percent_of_finite_elements(load):
    found = compared("through", load)
    assert np.abs(found.errors[~found.warned]).max() < 0.02


@pytest.mark.parametrize("kind", ["corner", "bore"])
def test_an_ellipse_feels_the_fall_of_a_stress_as_finite_elements_do(kind):
    uniform, *falling = (compared(kind, load) for load in FACE_LOADS)
    for found in falling:
        assert found.ours / uniform.ours == pytest.approx(found.known / uniform.known, abs=0.05)


@pytest.mark.parametrize("kind", ["corner", "bore"])
@pytest.mark.parametrize(("a", "c"), [(0.3, 0.3), (1.27, 1.27), (2.8, 2), (1.5, 3)])
def test_the_open_holes_own_stress_gives_the_k_in_tension(kind, a, c):
    geometry = KINDS[kind](**PLATE | {"width": 1}, residual_stress=kirsch(RADIUS, 0.5))
    static, both = np.array([geometry.sif(a * mm, c * mm, load=load) for load in (0, 1)])
    assert static == pytest.approx(both - static, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_cold_work_lengthens_the_life_alike_in_every_solver_and_in_a_study(kind):
    mild = COLD_WORK.model_copy(update={"scale": 0.4})
    two_tips = kind != "through"
    case = INFINITE_PLATE.replace(
        geometry=KINDS[kind](**PLATE, bearing=0.5, residual_stress=mild),
        crack=st.Crack(a=1 * mm, c=1 * mm if two_tips else None),
        law=WALKER,
        load=st.Spectrum(sequence=random_signal(4, 30), scale=200),
        material=st.Material(yield_strength=600),
        interaction=st.Willenborg(shutoff_ratio=3),
        stop=st.Stop(c=9 * mm) if two_tips else st.Stop(a=9 * mm),
    )
    lives = [grow(case, method).cycles for method in METHODS]
    plain = grow(case, geometry=KINDS[kind](**PLATE, bearing=0.5)).cycles
    assert lives == pytest.approx([lives[-1]] * 3, rel=2e-3)
    assert lives[0] > 1.1 * plain
    study = st.sweep(case, {"geometry.residual_stress.scale": [0, 0.4]}, workers=1)
    assert study.cycles == pytest.approx([plain, lives[0]], rel=2e-3)


@given(ZIGZAG, some.floats(0.001, 0.01), some.floats(0.8, 3))
def test_a_table_equals_its_twin(points, a, factor):
    geometry = st.FactorTable(points=[[0.001, factor], [0.01, factor]], residual_stress=st.Profile(points=points))
    expected = weight_functions.under_points(points, twin.table_weight(a, factor * math.sqrt(math.pi * a)), a)
    assert geometry.sif(a, load=0).a == pytest.approx(expected, abs=3e-4 * math.sqrt(math.pi * a))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("points", "along"),
    [([[0.001, y], [0.012, 1.4 * y]], "a") for y in (0.4, 1, 2)]
    + [([[a, c, 0.7 + 20 * a, 0.9] for a in (0.001, 0.012) for c in (0.001, 0.03)], along) for along in "ac"],
)
def test_an_even_residual_stress_in_a_table_only_shifts_the_mean_stress(points, along, method):
    crack = st.Crack(a=2 * mm, c=2 * mm if len(points) > 2 else None)
    case = INFINITE_PLATE.replace(
        geometry=st.FactorTable(points=points), crack=crack, law=WALKER, stop=st.Stop(a=4 * mm)
    )
    shifted = grow(case, method, load=st.ConstantAmplitude(max=260, min=60), law=st.Walker(C=1e-9, m=3, gamma=0.5))
    geometry = st.FactorTable(points=points, residual_stress=even(60, 0.03, along=along))
    result = grow(shifted.case, method, geometry=geometry, load=st.ConstantAmplitude(max=200, min=0))
    assert result.cycles == pytest.approx(shifted.cycles, rel=1e-3)
    assert texts_of(result, "table-residual-stress")


def test_a_table_of_an_edge_crack_gives_that_cracks_residual_k():
    sizes, edge = np.linspace(0.5, 11, 22) * mm, st.EdgeCrack(width=22 * mm, residual_stress=COLD_WORK)
    table = table_of(st.EdgeCrack(width=22 * mm), sizes, residual_stress=COLD_WORK)
    assert table.sif(sizes, load=0).a == pytest.approx(edge.sif(sizes, load=0).a, rel=0.065)


def test_a_table_of_a_surface_crack_gives_that_cracks_residual_k():
    plate, a, c = {"thickness": 22 * mm, "width": 0.2}, *(x.ravel() * mm for x in np.meshgrid([1, 2, 4], [2, 4]))
    factors = np.array(st.SurfaceCrack(**plate).sif(a, c)) / np.sqrt(np.pi * a)
    table = st.FactorTable(points=np.column_stack([a, c, *factors]), residual_stress=COLD_WORK)
    known = np.array(st.SurfaceCrack(**plate, residual_stress=COLD_WORK).sif(a, c, load=0))
    assert np.array(table.sif(a, c, load=0)) == pytest.approx(known, abs=0.04 * np.abs(known).max())


def test_a_table_of_a_hole_needs_the_stress_that_its_factors_hold():
    sizes, wide = np.geomspace(0.2, 6, 30) * mm, {"hole_radius": RADIUS, "width": 1}
    known = st.HoleThroughCrack(**wide, residual_stress=COLD_WORK).sif(sizes[:20], load=0).a
    told = table_of(st.HoleThroughCrack(**wide), sizes, residual_stress=COLD_WORK, stress_profile=kirsch(RADIUS, 0.01))
    assert told.sif(sizes[:20], load=0).a == pytest.approx(known, rel=0.02)
    untold = table_of(st.HoleThroughCrack(**wide), sizes, residual_stress=COLD_WORK)
    overstated = untold.sif(sizes[:20], load=0).a / known
    assert np.all((overstated > 1) & (overstated < 1.45))
    result = grow(INFINITE_PLATE, geometry=untold, load=st.ConstantAmplitude(max=250, ratio=0))
    assert [found.errs for found in result.warning_details if found.code == "table-residual-stress"] == ["long"]


def test_refusals():
    with pytest.raises(st.InputError, match=r"geometry\.residual_stress\.along: .* only run along \"c\""):
        st.HoleCornerCrack(**PLATE, residual_stress=even(-50, 0.02, along="a"))
    with pytest.raises(st.InputError, match=r"geometry\.stress_profile: has no meaning in a table without"):
        st.FactorTable(points=[[0.001, 1], [0.01, 1]], stress_profile=even(1, 0.01))
    with pytest.raises(st.InputError, match=r"geometry\.residual_stress: .* must all be above 0"):
        st.FactorTable(points=[[0.001, 1], [0.01, -1]], residual_stress=even(1, 0.01))
    with pytest.raises(st.InputError, match=r"a: is beyond the end of residual_stress, 2 mm"):
        st.FactorTable(points=[[0.001, 1], [0.01, 1]], residual_stress=even(1, 2 * mm)).sif(3 * mm)
