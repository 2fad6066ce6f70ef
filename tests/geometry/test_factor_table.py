"""A user's geometry as a table."""

import math
import random

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, SURFACE, grow
from hypothesis import given
from hypothesis import strategies as some
from reference import more_geometries as twin
from reference import plates

import striation as st
from striation.model import as_table
from striation.units import mm

A_NODES, SECOND_NODES = [1, 1.5, 3, 4, 8], [0.5, 1, 2.5, 6]
GRID_A, GRID_C = np.random.default_rng(1).uniform(0.5, 2, (2, 5, 4))
ROWS = [[a, s, GRID_A[i, j], GRID_C[i, j]] for i, a in enumerate(A_NODES) for j, s in enumerate(SECOND_NODES)]
random.Random(1).shuffle(ROWS)
FLAT = st.FactorTable(points=[[1, 1], [10, 1]], length_unit="mm")
REST_OF_CASE = """
[crack]
a = "1 mm"
[law]
type = "paris"
C = 1e-10
m = 3
rate_unit = "m/cycle"
k_unit = "MPa*m^0.5"
[load]
max = "5 kN"
ratio = 0
"""


@given(some.floats(1, 8))
def test_one_tip_equals_its_twin(a):
    table = st.FactorTable(points=list(zip(A_NODES, GRID_A[:, 0], strict=True))[::-1], length_unit="mm")
    assert table.sif(a * mm).a == pytest.approx(math.sqrt(math.pi * a * mm) * twin.between(A_NODES, GRID_A[:, 0], a))


@given(some.floats(1, 8), some.floats(0.5, 6), some.sampled_from(["c", "a/c"]))
def test_two_tips_equal_their_twin(a, second, axis):
    table = st.FactorTable(points=ROWS, length_unit="mm", second_axis=axis)
    expected = [twin.table(a, second, A_NODES, SECOND_NODES, grid) * math.sqrt(mm) for grid in (GRID_A, GRID_C)]
    assert table.sif(a * mm, (second if axis == "c" else a / second) * mm) == pytest.approx(expected)


@pytest.mark.parametrize("method", METHODS)
def test_growth_stops_at_the_edge_with_the_closed_form_life(method):
    result = grow(INFINITE_PLATE, method, geometry=FLAT, stop=st.Stop(a=1.0))
    assert (result.stop, result.a, result.cycles) == ("geometry-limit", 0.01, pytest.approx(77_663.4, rel=1e-4))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("axis", ["c", "a/c"])
def test_a_table_of_the_surface_crack_gives_its_life(axis, method):
    def row(a, second):
        c = second if axis == "c" else a / second
        return a, second, *(plates.surface(a, c, 0.01, 0.1, phi) / math.sqrt(math.pi * a) for phi in (math.pi / 2, 0))

    seconds = np.geomspace(2 * mm, 9 * mm, 40) if axis == "c" else np.linspace(0.4, 1, 25)
    points = [row(a, second) for a in np.geomspace(1 * mm, 8 * mm, 40) for second in seconds]
    result = grow(SURFACE, method, geometry=st.FactorTable(points=points, second_axis=axis))
    assert (result.cycles, result.c) == pytest.approx((136_363, 8.7541 * mm), rel=1e-3)


def test_the_edges_of_the_second_axis():
    case = SURFACE.replace(crack=st.Crack(a=2 * mm, c=2 * mm), stop=st.Stop())
    points = [[a, second, 0.5, 1] for a in (1, 9) for second in (0.5, 3)]
    by_c = grow(case, geometry=st.FactorTable(points=points, length_unit="mm"))
    assert (by_c.stop, by_c.c) == ("geometry-limit", pytest.approx(3 * mm))
    by_aspect = grow(case, geometry=st.FactorTable(points=points, length_unit="mm", second_axis="a/c"))
    assert any("a/c is below 0.5" in text for text in by_aspect.warnings)


def test_a_file_is_inlined_and_an_area_takes_a_force(tmp_path):
    (tmp_path / "y.csv").write_text("a (cm),Beta\n0.1,1\n1,1\n")
    (tmp_path / "case.toml").write_text('[geometry]\ntype = "table"\nfile = "y.csv"\narea = "50 mm^2"' + REST_OF_CASE)
    case = st.load_case(tmp_path / "case.toml")
    (tmp_path / "y.csv").unlink()
    assert st.FactorTable(**as_table(case.geometry)) == case.geometry
    assert st.grow(case).cycles == pytest.approx(77_663.4, rel=1e-6)


def test_a_files_header_names_the_second_axis_in_any_order_of_columns(tmp_path):
    lines = [f"{y_c},{second},{a},{y_a}" for a, second, y_a, y_c in ROWS]
    (tmp_path / "y.csv").write_text("\n".join(["Y_c,a/c,a (mm),Y_a", *lines]))
    assert st.FactorTable(file=tmp_path / "y.csv") == st.FactorTable(points=ROWS, length_unit="mm", second_axis="a/c")


def test_yield_is_checked_on_the_gross_section_only_and_says_so():
    warnings = grow(INFINITE_PLATE, geometry=FLAT, material=st.Material(yield_strength=400)).warnings
    assert any("gross stress" in text for text in warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "file: give one of file and points"),
        ({"points": [[1, 1]]}, "points: needs at least two values of a"),
        ({"points": [[1, 1], [1, 2], [2, 2]]}, "more than one row for a = 1"),
        ({"points": [[1, 1, 1], [2, 2, 2]]}, "points: must be a list of rows"),
        ({"points": [[1, 1], [2]]}, "points: must be a list of rows"),
        ({"points": [[1, 1], [2, math.nan]]}, "position 1"),
        ({"points": [[-1, 1], [2, 1]]}, "below 0"),
        ({"points": [[1, 1, 1, 1], [1, 2, 1, 1], [2, 1, 1, 1]]}, "no row for a = 2, c = 2"),
        ({"points": [[1, 1], [2, 1]], "area": "5 mm"}, "area: .* an area is needed"),
    ],
)
def test_bad_tables(keys, message):
    with pytest.raises(st.InputError, match=message):
        st.FactorTable(**keys)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,Y\n1,1\n2,1", "length_unit: this key is required"),
        ("a (mm),Q\n1,1\n2,1", "needs the columns"),
        ("a (mm),Y (MPa)\n1,1\n2,1", "must be a pure number"),
        ("a (mm),c (in),Y_a,Y_c\n1,1,1,1\n2,1,1,1", "cannot be both 'mm' and 'in'"),
        ("a (mm),Y\n2,1\n3,1", r"crack\.a: is outside the table; it must be at least 2 mm"),
        ("a (mm),Y\n1,1\n3,1", r"geometry\.area: a force needs"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "y.csv").write_text(text)
    (tmp_path / "case.toml").write_text('[geometry]\ntype = "table"\nfile = "y.csv"' + REST_OF_CASE)
    with pytest.raises(st.InputError, match=message):
        st.load_case(tmp_path / "case.toml")
