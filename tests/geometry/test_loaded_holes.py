"""Through, corner and bore cracks at a hole that is off centre, bent, or loaded by a pin."""

import itertools
import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, codes, grow
from hole_checks import (
    FITTED,
    KINDS,
    MULTIPLES,
    NASGRO_BREAKTHROUGH,
    NASGRO_FACTORS,
    NASGRO_LIFE,
    NASGRO_PART,
    NASGRO_THROUGH_C,
    compared,
    nasgro_run,
)
from hypothesis import given
from hypothesis import strategies as some
from outside import outside
from reference import holes as twin

import striation as st
from striation.geometry.formulas import hole_tables
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*(outside the formula's range|finite elements)")

PLATE = {"hole_radius": 3 * mm, "width": 48 * mm, "thickness": 6 * mm}
MULTIPLE = some.floats(-2, 2).filter(lambda x: abs(x) > 1e-3)


def part(kind, **keys):
    return KINDS[kind](**PLATE | keys)


def k_of(geometry, load=1.0, a=2 * mm, c=1.6 * mm):
    sizes = (c,) if isinstance(geometry, st.HoleThroughCrack) else (a, c)
    return np.array(geometry.sif(*sizes, load=load)[: len(sizes)])


def case_of(geometry, **tables):
    crack = st.Crack(a=1 * mm, c=None if isinstance(geometry, st.HoleThroughCrack) else 1 * mm)
    return INFINITE_PLATE.replace(**{"geometry": geometry, "crack": crack, "stop": st.Stop()} | tables)


@pytest.mark.parametrize("kind", KINDS)
@given(
    place=some.one_of(some.just((2, 0.5)), some.tuples(some.just(1), some.floats(0.13, 0.75))),
    sizes=some.tuples(some.floats(0.02, 0.99), some.floats(0.4, 2.6)),
    loads=some.tuples(MULTIPLE, MULTIPLE, MULTIPLE),
    fitted=some.booleans(),
)
def test_k_equals_its_twin(kind, place, sizes, loads, fitted):
    hole = twin.Hole(3 * mm, 48 * mm, place[1] * 48 * mm, 6 * mm, place[0])
    a = sizes[0] * (3 if kind == "bore" else 6) * mm
    c = min(a / sizes[1], 0.98 * (hole.edge - hole.radius))
    keys = dict(zip(MULTIPLES, loads, strict=True), edge_distance=hole.edge, cracks=hole.cracks)
    if kind == "through":
        expected = [twin.through(hole_tables, hole, c, *loads)]
    else:
        keys["tension_factor"] = "finite-elements" if fitted else "newman-raju"
        expected = twin.ellipse(hole_tables, kind.upper(), hole, a, c, *loads, fitted)
    assert k_of(part(kind, **keys), 1, a, c) == pytest.approx(expected, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize(
    ("width", "edge", "c", "handbook", "elements"),
    [
        (16, 8, 0.7, (1.5397, 0.3763), (1.5455, 0.3639)),
        (16, 8, 3.5, (1.0264, 0.1218), (1.0229, 0.1332)),
        (16, 4, 0.3, (2.2162, 0.6773), (2.2446, 0.6340)),
        (16, 4, 1.5, (1.3783, 0.2492), (1.3586, 0.2780)),
        (8, 4, 2.1, (1.4986, 0.3238), (1.5226, 0.3802)),
    ],
)
def test_the_through_crack_follows_finite_elements_where_the_handbook_does_not(width, edge, c, handbook, elements):
    assert twin.handbook_through(twin.Hole(1, width, edge), c) == pytest.approx(handbook, abs=5e-5)
    shape = {"hole_radius": 1, "width": width, "edge_distance": edge}
    ours = [st.HoleThroughCrack(**shape, **MULTIPLES[load]).sif(c).a for load in ("tension", "bearing")]
    assert np.array(ours) / math.sqrt(math.pi * c) == pytest.approx(elements, rel=0.03)


@pytest.mark.parametrize(
    ("a", "c", "edge", "at_a", "at_c"),
    [
        (1.2, 1.2, 24, (1.6543, 0.7976, 0.6289), (1.2716, 0.9250, 0.4036)),
        (3, 2, 24, (1.2263, 0.2104, 0.4301), (1.1007, 0.7045, 0.3017)),
        (2, 4, 24, (1.5445, 0.6609, 0.4608), (0.8078, 0.6107, 0.1687)),
        (3, 2, 12, (1.2603, 0.2162, 0.4420), (1.1313, 0.7240, 0.3101)),
    ],
)
def test_the_handbooks_corner_crack(a, c, edge, at_a, at_c):
    """The verification page sets our K beside these equations."""
    hole = twin.Hole(3, 48, edge, 6)
    for phi, printed in ((80, at_a), (10, at_c)):
        assert twin.handbook_corner(hole, a, c, math.radians(phi)) == pytest.approx(printed, abs=5e-5)


@pytest.mark.parametrize(
    ("a", "c", "at_a", "at_c", "above"), [(*row, x) for row, x in zip(NASGRO_FACTORS, (3, 13, 35, 51), strict=True)]
)
def test_the_bore_crack_against_nasgros_factors(a, c, at_a, at_c, above):
    ours = k_of(NASGRO_PART, 1, a * mm, c * mm) / math.sqrt(math.pi * a * mm)
    assert ours / [at_a, at_c] == pytest.approx(1 + above / 1000, abs=4e-3)


def test_a_whole_run_of_nasgro_10():
    result = st.grow(nasgro_run(outside("sequences/steel-steps-1.csv")))
    assert (result.stop, result.breakthrough) == ("size", pytest.approx(NASGRO_BREAKTHROUGH, rel=0.1))
    assert result.cycles == pytest.approx(NASGRO_LIFE, rel=0.1)
    assert np.interp(result.breakthrough, result.history.cycles, result.history.c) == pytest.approx(
        NASGRO_THROUGH_C, 0.1
    )


@pytest.mark.parametrize(("kind", "load"), [*itertools.product(KINDS, ("tension", "bearing")), ("corner", "bending")])
def test_k_is_within_5_percent_of_finite_elements_in_its_range(kind, load):
    found = compared(kind, load, **({} if kind == "through" else FITTED))
    assert np.abs(found.errors[~found.warned]).max() < 0.05
    assert found.warned.mean() < 0.4


@pytest.mark.parametrize("kind", ["corner", "bore"])
def test_newman_and_rajus_k_is_within_5_percent_of_the_fit_or_warns(kind):
    usual, fitted = compared(kind, "tension"), compared(kind, "tension", **FITTED)
    assert usual.ours[~usual.warned] == pytest.approx(fitted.ours[~usual.warned], rel=0.05)
    assert not usual.warned.all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_tiny_bearing_or_offset_makes_no_jump(kind):
    for keys in (
        {"bearing": 1e-9},
        {"bearing": -1e-9},
        {"edge_distance": 24.00001 * mm},
        {"edge_distance": 23.99999 * mm},
    ):
        assert k_of(part(kind, **keys)) == pytest.approx(k_of(part(kind)), rel=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("load", ["tension", "bearing"])
def test_k_rises_as_the_hole_nears_the_edge(kind, load):
    k = [k_of(part(kind, edge_distance=edge * mm, **MULTIPLES[load])) for edge in (24, 16, 12, 9, 7)]
    assert np.all(np.diff(k, axis=0) > 0)


@pytest.mark.parametrize("kind", KINDS)
def test_the_loads_add_and_a_pin_opens_the_crack_whichever_way_it_pushes(kind):
    pulled, bent, pinned = (k_of(part(kind, **keys)) for keys in MULTIPLES.values())
    assert k_of(part(kind, tension=-0.5, bending=2, bearing=3)) == pytest.approx(-0.5 * pulled + 2 * bent + 3 * pinned)
    fitted = {} if kind == "through" else FITTED
    pushed = k_of(part(kind, tension=0, bearing=-1))
    assert pinned - pushed == pytest.approx(6 / 48 * k_of(part(kind, **fitted)))
    assert np.all(pushed > 0)
    assert k_of(part(kind, bearing=3), load=-2) == pytest.approx(-2 * pulled + 6 * pushed)


def test_a_pin_that_pushes_never_has_a_k_below_zero():
    k = part("through", tension=0, bearing=-1).sif(np.linspace(1, 20, 20) * mm).a
    assert k.min() == 0 < k[0]


def test_a_small_crack_under_bearing_sees_the_stress_of_a_cosine_pressure():
    """Michell's series gives a hoop stress of 8/pi^2 times the bearing stress beside such a pin in a wide plate."""
    geometry = st.HoleThroughCrack(hole_radius=1, width=1e4, tension=0, bearing=1)
    assert geometry.sif(1e-6).a / math.sqrt(math.pi * 1e-6) == pytest.approx(1.1215 * 8 / math.pi**2, rel=0.02)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["corner", "bore"])
def test_a_crack_goes_on_as_the_through_crack_of_the_worse_face(kind, method):
    keys, depth = {"edge_distance": 18 * mm, "bearing": 1, "bending": -0.2}, (3 if kind == "bore" else 6) * mm
    case = case_of(part(kind, **keys), stop=st.Stop(c=9 * mm))
    first, whole = grow(case, method, stop=st.Stop(a=depth)), grow(case, method)
    through = part("through", **keys | {"bending": 0, "tension": 1.2})
    rest = grow(case, method, geometry=through, crack=st.Crack(a=first.c), stop=st.Stop(a=9 * mm))
    assert (whole.breakthrough, whole.cycles) == pytest.approx((first.cycles, first.cycles + rest.cycles), rel=3e-4)
    assert "hole-bending" in codes(whole)


@pytest.mark.parametrize("thickness", [2, 4, 8])
@pytest.mark.parametrize("aspect", [0.7, 1, 1.4, 2])
def test_the_fitted_k_of_a_corner_crack_does_not_fall_at_breakthrough(thickness, aspect):
    a, c = 0.9999 * thickness * mm, thickness * mm / aspect
    assert k_of(part("through"), c=c)[0] > 0.99 * k_of(part("corner", thickness=thickness * mm, **FITTED), 1, a, c)[1]


@pytest.mark.parametrize("kind", ["through", "bore"])
def test_bending_of_either_sign_opens_a_crack_that_reaches_both_sides(kind):
    case = case_of(part(kind, tension=0, bending=1))
    lives = [
        grow(case, geometry=part(kind, tension=0, bending=sign), load=st.Spectrum(sequence=[0, peak])).cycles
        for sign in (1, -1)
        for peak in (100, -100)
    ]
    assert lives == pytest.approx([grow(case).cycles] * 4, rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "gross"),
    [({"bearing": 4}, 1.5), ({"bearing": -4}, 1), ({"bending": -0.6}, 1.4), ({"edge_distance": 0.03}, 1)],
)
def test_the_net_section_bears_the_bypass_and_a_pin_that_pulls(keys, gross):
    result = grow(case_of(part("through", **keys), material=st.Material(yield_strength=200)))
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx((42 - 48 * gross / 2) * mm))


def test_a_force_is_over_the_gross_section():
    geometry = part("corner", bearing=2)
    assert k_of(geometry, "28.8 kN") == pytest.approx(k_of(geometry, 100))


def test_growth_ends_short_of_the_near_edge():
    result = grow(case_of(part("bore", edge_distance=9 * mm)))
    assert (result.stop, result.c) == ("geometry-limit", pytest.approx(0.99 * 6 * mm))


def test_newman_and_rajus_low_k_in_a_narrow_plate_is_warned_of_and_can_be_replaced():
    case = case_of(part("corner", width=15 * mm), crack=st.Crack(a=0.3 * mm, c=0.3 * mm), stop=st.Stop(a=0.7 * mm))
    usual, fitted = grow(case), grow(case, geometry=part("corner", width=15 * mm, tension_factor="finite-elements"))
    assert [found.errs for found in usual.warning_details if found.code == "hole-tension-factor"] == ["long"]
    assert "hole-tension-factor" not in codes(fitted)
    assert fitted.cycles < usual.cycles / 1.05**3
    study = st.sweep(case, {"geometry.width": [15 * mm, 100 * mm]}, workers=1)
    assert any("hole-tension-factor" in text and "1 of 2" in text for text in study.warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"edge_distance": 3 * mm}, r"edge_distance: the hole breaks the edge.*3 mm"),
        ({"edge_distance": 46 * mm}, r"edge_distance: the hole breaks the other edge.*45 mm"),
        ({"edge_distance": 12 * mm, "cracks": 2}, "cracks: two cracks stay equal only at a central hole"),
        ({"tension": 0}, "tension: tension, bending and bearing are all 0"),
    ],
)
@pytest.mark.parametrize("kind", KINDS)
def test_refusals(kind, keys, message):
    with pytest.raises(st.InputError, match=rf"geometry\.{message}"):
        part(kind, **keys)


def test_a_bore_crack_must_fit_in_half_the_thickness():
    with pytest.raises(st.InputError, match=r"crack\.a: is half the crack's length along the bore.*3 mm"):
        case_of(part("bore"), crack=st.Crack(a=4 * mm, c=1 * mm))
