"""Corner and through cracks at an open hole."""

import math

import pytest
from cases import INFINITE_PLATE, METHODS, grow
from hypothesis import given
from hypothesis import strategies as some
from reference import more_geometries as twin

import striation as st
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*(outside the formula's range|finite elements)")

RADIUS, THICKNESS = 5 * mm, 6 * mm
CRACKS = some.sampled_from([1, 2])


def through(cracks, width=100.0):
    return st.HoleThroughCrack(width=width, hole_radius=RADIUS, cracks=cracks)


def corner(cracks, width=100.0):
    return st.HoleCornerCrack(thickness=THICKNESS, width=width, hole_radius=RADIUS, cracks=cracks)


def factor(k, a):
    return k / math.sqrt(math.pi * a)


@given(some.floats(1e-5, 0.024), CRACKS)
def test_through_crack_equals_its_twin(a, cracks):
    assert through(cracks, 0.06).sif(a).a == pytest.approx(twin.hole_through(a, 0.06, RADIUS, cracks), rel=1e-9)


@pytest.mark.parametrize("aspects", [(0.25, 1), (1, 3)])
@given(data=some.data(), depth=some.floats(0.01, 0.99), cracks=CRACKS)
def test_corner_crack_equals_its_twin(aspects, data, depth, cracks):
    a = depth * THICKNESS
    c = a / data.draw(some.floats(*aspects))
    expected = [twin.hole_corner(a, c, THICKNESS, 0.06, RADIUS, cracks, phi) for phi in (math.pi / 2, 0)]
    assert corner(cracks, 0.06).sif(a, c) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("cracks", [1, 2])
def test_a_tiny_through_crack_is_an_edge_crack_at_three_times_the_stress(cracks):
    assert factor(through(cracks).sif(1e-8).a, 1e-8) == pytest.approx(3 * 1.1215, rel=2e-3)


def test_a_tiny_crack_in_a_narrow_strip_sees_howlands_concentration():
    assert factor(through(2, 4 * RADIUS).sif(1e-8).a, 1e-8) == pytest.approx(4.32 * 1.1215, rel=0.025)


@pytest.mark.parametrize("cracks", [1, 2])
def test_a_long_crack_takes_the_hole_for_part_of_itself(cracks):
    a = 100 * RADIUS
    assert through(cracks).sif(a).a == pytest.approx(math.sqrt(math.pi * (RADIUS + cracks * a / 2)), rel=2e-3)


@pytest.mark.parametrize(
    ("cracks", "ratio", "expected"),
    [(1, 0.1, 2.772), (1, 0.5, 1.727), (1, 1, 1.306), (2, 0.1, 2.786), (2, 0.5, 1.833), (2, 1, 1.472)],
)
def test_through_cracks_against_tweed_and_rookes_values_as_recalled(cracks, ratio, expected):
    assert factor(through(cracks).sif(ratio * RADIUS).a, ratio * RADIUS) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("aspect", [0.5, 1, 2])
def test_a_corner_crack_at_a_huge_hole_is_one_in_a_plate_at_three_times_the_stress(aspect):
    """Two separate fits to finite elements, each good to about 5%; the plate's is known to run high."""
    a = 0.3 * THICKNESS
    hole = st.HoleCornerCrack(thickness=THICKNESS, width=1e4, hole_radius=10, cracks=2).sif(a, a / aspect)
    assert hole == pytest.approx(st.CornerCrack(thickness=THICKNESS, width=1e4).sif(a, a / aspect, load=3), rel=0.15)


def test_the_branches_meet_at_a_quarter_circle():
    assert corner(1).sif(0.003, 0.003 * (1 - 1e-9)) == pytest.approx(corner(1).sif(0.003, 0.003), rel=5e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("cracks", [1, 2])
def test_a_corner_crack_goes_on_as_the_through_crack(cracks, method):
    case = INFINITE_PLATE.replace(
        geometry=corner(cracks, 0.08), crack=st.Crack(a=1 * mm, c=1 * mm), stop=st.Stop(a=THICKNESS)
    )
    first, whole = grow(case, method), grow(case, method, stop=st.Stop(c=15 * mm))
    rest = grow(case, method, geometry=through(cracks, 0.08), crack=st.Crack(a=first.c), stop=st.Stop(a=15 * mm))
    assert (whole.breakthrough, whole.cycles) == pytest.approx((first.cycles, first.cycles + rest.cycles), rel=2e-4)


@pytest.mark.parametrize(("cracks", "length"), [(1, 20 * mm), (2, 10 * mm)])
def test_the_net_section_leaves_out_the_hole_and_the_cracks(cracks, length):
    material = st.Material(yield_strength=200)
    result = grow(INFINITE_PLATE, geometry=through(cracks, 0.06), material=material, stop=st.Stop())
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx(length))


def test_refusals():
    with pytest.raises(st.InputError, match=r"geometry\.hole_radius: must be less than half the width, 4 mm"):
        through(1, 8 * mm)
    with pytest.raises(st.InputError, match=r"geometry\.cracks"):
        through(3)
    with pytest.raises(st.InputError, match="without quotes"):
        through("2")
    with pytest.raises(st.InputError, match=r"crack\.a: is too large"):
        INFINITE_PLATE.replace(geometry=through(1, 12 * mm))
