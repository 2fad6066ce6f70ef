"""Edge, surface and corner cracks against handbook values and exact limits."""

import csv
import math

import numpy as np
import pytest
from outside import outside

from striation import fe
from striation.errors import InputError
from striation.units import mm

pytest.importorskip("skfem")


def tada_tension(share):
    h = math.pi * share / 2
    return math.sqrt(math.tan(h) / h) / math.cos(h) * (0.752 + 2.02 * share + 0.37 * (1 - math.sin(h)) ** 3)


def root_over_q(a, c):
    return math.sqrt(math.pi * a / (1 + 1.464 * min(a / c, c / a) ** 1.65))


@pytest.mark.parametrize("share", [0.1, 0.3, 0.5, 0.7, 0.9])
def test_edge_crack_is_within_one_percent_of_tada(share):
    a = share * 50 * mm
    solution = fe.edge_crack(a=a, width=50 * mm, tension=80)
    assert solution.a == pytest.approx(80 * tada_tension(share) * math.sqrt(math.pi * a), rel=0.01)


@pytest.mark.parametrize("share", [0.1, 0.3, 0.5])
def test_edge_crack_in_bending_is_within_one_percent_of_brown_and_srawley(share):
    # Their fit holds to a/width = 0.6. Tada's formula for any depth is up to 2.4% below it there.
    factor = np.polyval([14.0, -13.08, 7.33, -1.40, 1.122], share)
    solution = fe.edge_crack(a=share, width=1, tension=0, bending=-80)
    assert solution.a == pytest.approx(-80 * factor * math.sqrt(math.pi * share), rel=0.01)


def test_edge_crack_converges_on_the_half_plane_value_within_its_estimate():
    exact = 1.12152 * math.sqrt(math.pi * 1e-4)
    solutions = [fe.edge_crack(a=1e-4, width=1, resolution=name) for name in ("coarse", "medium", "fine")]
    errors = [abs(solution.a / exact - 1) for solution in solutions]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 3e-4
    assert all(error < solution.error < 0.005 for error, solution in zip(errors, solutions, strict=True))


@pytest.mark.parametrize(("size", "deepest", "surface"), [(3, 6.556, 7.419), (6, 9.821, 12.041)])
def test_surface_crack_agrees_with_newman_and_raju(size, deepest, surface):
    solution = fe.surface_crack(
        a=size * mm, c=size * mm, thickness=10 * mm, width=50 * mm, tension=100, resolution="coarse"
    )
    assert solution.a == pytest.approx(deepest, rel=0.05)
    assert solution.c == pytest.approx(surface, rel=0.08)
    assert (solution.front[0], solution.front[-1]) == (solution.c, solution.a)
    assert solution.angles[[0, -1]] == pytest.approx([0, math.pi / 2])
    assert 0 < solution.error < 0.03


@pytest.mark.parametrize(
    "key",
    [
        ("surface", "tension", "0.4", "0.4"),
        ("surface", "tension", "2.0", "0.4"),
        ("surface", "bending", "1.0", "0.2"),
        ("corner", "tension", "0.4", "0.2"),
        ("corner", "bending", "1.0", "0.2"),
    ],
)
def test_shallow_cracks_are_within_five_percent_of_raju_and_newmans_points(key):
    # Deep cracks differ by more: tools/fe_tables.py runs every point, and the docs list them.
    with outside("sif-tables/raju_newman_fe.csv").open() as file:
        published = {row[4]: float(row[5]) for row in csv.reader(file) if tuple(row[:4]) == key}
    crack, load, aspect, depth = key
    a, c = float(depth), float(depth) / float(aspect)
    solve, halves = (fe.surface_crack, 2) if crack == "surface" else (fe.corner_crack, 1)
    stresses = {"tension": 0.0, load: 1 / root_over_q(a, c)}
    solution = solve(a=a, c=c, thickness=1, width=halves * 25 * c, resolution="coarse", **stresses)
    assert (solution.c, solution.a) == pytest.approx((published["0"], published["90"]), rel=0.05)


def test_corner_crack_is_the_same_seen_from_its_other_face():
    one = fe.corner_crack(a=2 * mm, c=3 * mm, thickness=4 * mm, width=5 * mm, resolution="coarse")
    other = fe.corner_crack(a=3 * mm, c=2 * mm, thickness=5 * mm, width=4 * mm, resolution="coarse")
    assert one.front == pytest.approx(other.front[::-1], rel=1e-4)


def test_bending_closes_the_bottom_of_a_deep_crack():
    solution = fe.surface_crack(a=0.9, c=0.9, thickness=1, width=6, tension=0, bending=1, resolution="coarse")
    assert solution.a < 0 < solution.c


def test_no_load_gives_no_k():
    solution = fe.edge_crack(a="5 mm", width="1 inch", tension=0)
    assert (solution.a, solution.c, solution.error) == (0, None, 0)


def test_progress_rises_from_nothing_to_one():
    seen = []
    fe.edge_crack(a=1, width=3, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": 9.9 * mm}, "^a: .* of the thickness"),
        ({"c": 24.9 * mm}, "^c: .* of half the width"),
        ({"a": 0.1 * mm}, "^a: .*a/c from 0.1 to 10"),
        ({"width": -1}, "^width: "),
        ({"tension": math.nan}, "^tension: "),
        ({"thickness": "10 MPa"}, "^thickness: "),
        ({"poisson": 0.5}, "^poisson: "),
        ({"resolution": "corse"}, "^resolution: .*'coarse'"),
    ],
)
def test_bad_input_names_its_key(change, message):
    with pytest.raises(InputError, match=message):
        fe.surface_crack(**{"a": 3 * mm, "c": 3 * mm, "thickness": 10 * mm, "width": 50 * mm, **change})
