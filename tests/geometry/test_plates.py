import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from outside import outside
from reference import plates

import striation as st
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

SURFACE = st.SurfaceCrack(thickness=10 * mm, width=100 * mm)
CORNER = st.CornerCrack(thickness=10 * mm, width=50 * mm)
depths, lengths, shares = some.floats(1e-5, 9.9e-3), some.floats(1e-5, 0.045), some.floats(0.1, 1)


@given(depths, lengths, some.floats(0, math.pi), shares, some.floats(-1, 1))
def test_surface_crack_equals_its_twin(a, c, angle, tension, bending):
    crack = st.SurfaceCrack(thickness=0.01, width=0.1, tension=tension, bending=bending)
    twin = [plates.surface(a, c, 0.01, 0.1, phi, tension, bending) for phi in (math.pi / 2, 0, angle)]
    assert [*crack.sif(a, c), crack.sif_at(a, c, angle)] == pytest.approx(twin, rel=1e-9, abs=1e-11)


@given(depths, lengths, some.floats(0, math.pi / 2), shares, some.floats(-1, 1), some.booleans())
def test_corner_crack_equals_its_twin(a, c, angle, tension, bending, secant):
    correction = "secant" if secant else "polynomial"
    crack = st.CornerCrack(thickness=0.01, width=0.05, tension=tension, bending=bending, width_correction=correction)
    twin = [plates.corner(a, c, 0.01, 0.05, phi, tension, bending, secant) for phi in (math.pi / 2, 0, angle)]
    assert [*crack.sif(a, c), crack.sif_at(a, c, angle)] == pytest.approx(twin, rel=1e-9, abs=1e-11)


@given(some.floats(1e-6, 0.049), shares, some.floats(0, 1))
def test_through_cracks_equal_their_twins(a, tension, bending):
    ours = [
        st.CentreCrack().sif(a).a,
        st.CentreCrack(width=0.1).sif(a).a,
        st.CentreCrack(width=0.1, width_correction="koiter").sif(a).a,
        st.EdgeCrack(width=0.05, tension=tension, bending=bending).sif(a).a,
        st.CompactTension(width=0.05, thickness=0.01).sif(a, load="5 kN").a,
    ]
    twins = [
        plates.centre(a),
        plates.centre(a, 0.1),
        plates.centre(a, 0.1, koiter=True),
        plates.edge(a, 0.05, tension, bending),
        plates.compact(a, 0.05, 0.01, 0.005),
    ]
    assert ours == pytest.approx(twins, rel=1e-9)


def test_the_peers_values_on_both_sides_of_a_round_crack():
    a, c = np.array([2, 6]) * mm, np.array([5, 4]) * mm
    assert np.array(SURFACE.sif(a, c, load=100)).T.ravel() == pytest.approx([7.8045, 5.4987, 7.2175, 10.466], abs=1e-4)
    assert np.array(CORNER.sif(a, c, load=100)).T.ravel() == pytest.approx([8.3789, 5.3481, 8.6898, 11.0284], abs=1e-4)


def test_table_1_of_the_surface_crack_paper():
    sizes = np.array([3, 4, 5, 6]) * mm
    k = st.SurfaceCrack(thickness=10 * mm, width=50 * mm).sif(sizes, sizes, load="50 kN")
    assert k.a == pytest.approx([6.556, 7.687, 8.762, 9.821], abs=6e-4)
    assert k.c == pytest.approx([7.419, 8.886, 10.404, 12.041], abs=6e-4)


def test_a_deep_crack_in_bending():
    crack = st.SurfaceCrack(thickness=10 * mm, width=2, tension=0, bending=1)
    assert crack.sif(6 * mm, 3 * mm, load=100).a == pytest.approx(0.15514, abs=1e-5)


def test_handbook_limits():
    tiny = 1e-7
    assert st.EdgeCrack(width=1).sif(tiny).a / math.sqrt(math.pi * tiny) == pytest.approx(1.1215, rel=1e-3)
    # Brown and Srawley's polynomial for pure bending.
    for x in (0.1, 0.3, 0.5):
        factor = 1.122 - 1.4 * x + 7.33 * x**2 - 13.08 * x**3 + 14 * x**4
        assert st.EdgeCrack(width=1, tension=0, bending=1).sif(x).a / math.sqrt(math.pi * x) == pytest.approx(
            factor, rel=0.01
        )
    # ASTM E399 tabulates f(0.5) = 9.66.
    assert st.CompactTension(width=1, thickness=1).sif(0.5, load="1 MN").a == pytest.approx(9.66, abs=0.005)
    # Isida's series gives 1.1867 at 2a/width = 0.5.
    for correction in ("secant", "koiter"):
        k = st.CentreCrack(width=4, width_correction=correction).sif(1).a
        assert k / math.sqrt(math.pi) == pytest.approx(1.1867, rel=0.01)
    # A long shallow surface crack is an edge crack.
    assert SURFACE.sif(tiny, 1e4 * tiny).a / math.sqrt(math.pi * tiny) == pytest.approx(1.1215, rel=0.01)


def test_finite_element_points_lie_within_the_equations_known_error():
    known = {("surface", "tension"): 0.07, ("surface", "bending"): 0.05, ("corner", "tension"): 0.135}
    with outside("sif-tables/raju_newman_fe.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == 42
    for row in rows:
        kind, bent = st.SurfaceCrack if row["crack"] == "surface" else st.CornerCrack, row["load"] == "bending"
        a, aspect = float(row["a_t"]), float(row["a_c"])
        crack = kind(thickness=1, width=1e4, tension=float(not bent), bending=float(bent))
        q = 1 + 1.464 * min(aspect, 1 / aspect) ** 1.65
        ours = crack.sif_at(a, a / aspect, math.radians(float(row["phi_deg"]))) / math.sqrt(math.pi * a / q)
        assert ours == pytest.approx(float(row["F"]), rel=known.get((row["crack"], row["load"]), 0.085))


def test_arrays_broadcast_and_a_range_left_warns():
    assert SURFACE.sif_at(np.full((3, 1), 0.002), 0.004, np.linspace(0, 3, 50)).shape == (3, 50)
    with pytest.warns(UserWarning, match="a/thickness"):
        SURFACE.sif(0.009, 0.01)


@pytest.mark.parametrize(
    ("a", "c", "message"),
    [(0.011, 0.01, "a: .*thickness"), (0.001, None, "c: "), (math.nan, 0.01, "a: "), (0.001, 0.06, "c: .*49.5 mm")],
)
def test_impossible_sizes_are_refused(a, c, message):
    with pytest.raises(st.InputError, match=message):
        SURFACE.sif(a, c)
