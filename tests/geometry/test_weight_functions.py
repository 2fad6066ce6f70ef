"""Edge, surface and corner cracks under stress profiles."""

import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from outside import outside
from reference import plates
from reference import weight_functions as twin

import striation as st
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

T, W = 10 * mm, 50 * mm
WALKER = st.Walker(C=1e-10, m=3, gamma=0.5)
METHODS = ("auto", "cycles", "exact")
PEENED = [[0, -30], [1 * mm, -45], [3 * mm, 25], [T, 0]]


def line(length, first, last, **keys):
    return st.Profile(points=[[0, first], [length, last]], **keys)


def power_of_depth(a, n, **keys):
    x = np.linspace(0, a, 400)
    return st.Profile(points=[*zip(x, (1 - x / a) ** n, strict=True), (2 * a, 0.0**n)], **keys)


def table(name):
    with open(outside(f"sif-tables/{name}")) as file:
        return [(row[0], *map(float, row[1:])) for row in list(csv.reader(file))[1:]]


def edge_case(geometry, **tables):
    load = st.ConstantAmplitude(max=100, ratio=0.1)
    return st.Case(**{"geometry": geometry, "crack": st.Crack(a=1 * mm), "law": WALKER, "load": load} | tables)


@some.composite
def zigzags(draw, length):
    places = draw(some.lists(some.integers(1, 999), max_size=6, unique=True))
    return [[x * length / 1000, draw(some.floats(-1, 1))] for x in (0, *sorted(places), 1000)]


@given(zigzags(W), some.floats(0.001, 0.9))
def test_edge_crack_agrees_with_its_twin(points, share):
    found = st.EdgeCrack(width=W, stress_profile=st.Profile(points=points)).sif(share * W).a
    expected = twin.under_points(points, twin.edge(share * W, W), share * W)
    # The twin has a spline through the published table, and the kernel a polynomial.
    assert found == pytest.approx(expected, abs=2e-4 * plates.edge(share * W, W))


@pytest.mark.parametrize(("kind", "along"), [(st.SurfaceCrack, "a"), (st.CornerCrack, "a"), (st.CornerCrack, "c")])
@given(data=some.data(), depth=some.floats(0.01, 0.8), aspect=some.floats(0.35, 2))
def test_two_tip_cracks_agree_with_their_twin(kind, along, data, depth, aspect):
    a, c = depth * T, depth * T / aspect
    size, length = (a, T) if along == "a" else (c, W)
    points = data.draw(zigzags(length))

    def far_and_near(points):
        k = kind(thickness=T, width=W, stress_profile=st.Profile(points=points, along=along)).sif(a, c)
        return k if along == "a" else k[::-1]

    references = far_and_near([[0, 1], [length, 1]]), far_and_near([[0, 1], [length, 1 - length / size]])
    for weight, found, *known in zip((twin.far_tip, twin.near_tip), far_and_near(points), *references, strict=True):
        assert found == pytest.approx(twin.under_points(points, weight(size, *known), size), abs=1e-7)


@pytest.mark.parametrize(("last", "tension", "tolerance"), [(1, 1, 0.01), (-1, 0, 0.03)])
def test_edge_crack_against_tada(last, tension, tolerance):
    sizes = np.linspace(0.001, 0.9, 90) * W
    h = np.pi / 2 * sizes / W
    bent = np.sqrt(np.pi * sizes * np.tan(h) / h) / np.cos(h) * (0.923 + 0.199 * (1 - np.sin(h)) ** 4)
    expected = [plates.edge(a, W) for a in sizes] if tension else bent
    assert st.EdgeCrack(width=W, stress_profile=line(W, 1, last)).sif(sizes).a == pytest.approx(expected, rel=tolerance)


def test_a_step_in_stress_against_hartranft_and_sih():
    # Their half plane, by Tada's fit to it, with the half of the crack next to the tip loaded.
    step = st.Profile(points=[[0, 0], [0.5 * mm, 0], [0.5 * mm, 1], [2 * mm, 1]])
    expected = twin.integral(
        lambda x: x > 0.5 * mm,
        lambda x: 2 / math.sqrt(math.pi * mm * (1 - (x / mm) ** 2)) * (1.3 - 0.3 * (x / mm) ** 1.25),
        1 * mm,
        [0.5 * mm],
    )
    assert st.EdgeCrack(width=10.0, stress_profile=step).sif(1 * mm).a == pytest.approx(expected, rel=0.01)


def test_surface_crack_against_shiratori():
    rows = {row[:4]: row[4] for row in table("shiratori.csv") if row[2] <= 1}
    misprints = ("deepest", 3, 0.6, 0.6), ("deepest", 3, 0.6, 0.8)
    for (point, n, aspect, depth), expected in rows.items():
        if (point, n, aspect, depth) not in misprints:
            a = depth * T
            k = st.SurfaceCrack(thickness=T, width=100.0, stress_profile=power_of_depth(a, n)).sif(a, a / aspect)
            found = k[point == "surface"] / math.sqrt(math.pi * a / (1 + 1.464 * aspect**1.65))
            assert found == pytest.approx(expected, abs=0.03 * rows[point, 0, aspect, depth])


def test_corner_crack_against_the_handbook():
    rows = {row[:4]: np.array(row[4:]) for row in table("corner_crack.csv") if max(row[2:4]) <= 0.8}
    rows["bend_width", 1, 0.8, 0.2][1] = rows["bend_thickness", 1, 0.2, 0.8][0]  # a misprint, and its mirror image
    for (load, aspect, depth, share), expected in rows.items():
        a, c = 1 * mm, 1 * mm / aspect
        sides = {"a": a / max(depth, 1e-4), "c": c / max(share, 1e-4)}
        for along in {"tension": "ac", "bend_thickness": "a", "bend_width": "c"}[load]:
            profile = line(sides[along], 1, 1 if load == "tension" else -1, along=along)
            k = st.CornerCrack(thickness=sides["a"], width=sides["c"], stress_profile=profile).sif(a, c)
            found = np.array(k) / math.sqrt(math.pi * a / (1 + 1.464 * aspect**1.65)) / [1, math.sqrt(aspect)]
            assert np.all(abs(found - expected) < 0.05 * rows["tension", aspect, depth, share])


def test_a_thousand_points_on_a_line_are_that_line():
    x = np.linspace(0, T, 1000)
    fine, plain = st.Profile(points=np.column_stack([x, 1 - 2 * x / T])), line(T, 1, -1)
    k = [st.SurfaceCrack(thickness=T, width=W, stress_profile=p).sif(3 * mm, 5 * mm) for p in (fine, plain)]
    assert k[0] == pytest.approx(k[1], rel=1e-9)


@pytest.mark.parametrize("kind", [st.SurfaceCrack, st.CornerCrack])
def test_a_residual_stress_leaves_the_applied_k_alone(kind):
    keys, profile = {"thickness": T, "width": W}, st.Profile(points=PEENED, along="a")
    plain = kind(**keys, bending=0.3).sif(2 * mm, 3 * mm, load=80)
    alone = kind(**keys, stress_profile=profile).sif(2 * mm, 3 * mm)
    both = kind(**keys, bending=0.3, residual_stress=profile).sif(2 * mm, 3 * mm, load=80)
    assert both == pytest.approx(np.add(plain, alone), rel=1e-12)


@pytest.fixture(scope="module")
def peened_factors():
    """K per MPa and the residual K of an edge crack, from the twin."""
    sizes = np.linspace(0.999 * mm, 2.6 * mm, 81)
    residuals = [twin.under_points(PEENED, twin.edge(a, T), a) for a in sizes]
    return lambda a: (plates.edge(a, T), float(np.interp(a, sizes, residuals)))


@pytest.mark.parametrize("exponent", [0, 1.5])
def test_residual_stress_through_every_solver(peened_factors, exponent):
    a, cycles, zone_edge = 1 * mm, 0, 0.0
    while a < 2.5 * mm:
        gain, residual = peened_factors(a)
        k_max, k_min = gain * (200 if cycles % 20 == 0 else 150) + residual, max(gain * 30 + residual, 0)
        zone = (k_max / 450) ** 2 / math.pi
        zone_edge = max(zone_edge, a + zone)
        a += 1e-10 * ((k_max - k_min) * k_max) ** 1.5 * (zone / (zone_edge - a)) ** exponent
        cycles += 1
    case = edge_case(
        st.EdgeCrack(width=T, residual_stress=st.Profile(points=PEENED)),
        load=st.Spectrum(blocks=[{"max": 200, "min": 30}, {"max": 150, "min": 30, "count": 19}]),
        material=st.Material(yield_strength=450),
        interaction=st.Wheeler(exponent=exponent) if exponent else st.NoInteraction(),
        stop=st.Stop(a=2.5 * mm),
    )
    for method in METHODS:
        assert st.grow(case.replace(solver=st.Solver(method=method))).cycles == pytest.approx(cycles, rel=2e-3)


@pytest.mark.parametrize("interaction", [st.NoInteraction(), st.Wheeler(exponent=1.5)])
@pytest.mark.parametrize(("kind", "along"), [(st.SurfaceCrack, "a"), (st.CornerCrack, "a"), (st.CornerCrack, "c")])
def test_solvers_agree_past_breakthrough(kind, along, interaction):
    stretch = [1 if along == "a" else W / T, 1]
    geometry = kind(
        thickness=T,
        width=W,
        stress_profile=st.Profile(points=np.multiply([[0, 2], [2 * mm, 1], [T, 0.8]], stretch), along=along),
        residual_stress=st.Profile(points=np.multiply(PEENED, stretch), along=along),
    )
    case = edge_case(
        geometry,
        crack=st.Crack(a=1 * mm, c=2 * mm),
        load=st.Spectrum(blocks=[{"max": 130, "min": 10}, {"max": 100, "min": 10, "count": 9}]),
        material=st.Material(yield_strength=900),
        interaction=interaction,
        stop=st.Stop(c=23 * mm),
    )
    *others, exact = (st.grow(case.replace(solver=st.Solver(method=method))) for method in METHODS)
    assert exact.breakthrough < exact.cycles
    assert [result.cycles for result in others] == pytest.approx([exact.cycles] * 2, rel=2e-3)


def test_a_noisy_export_integrates_as_it_steps():
    x = np.linspace(0, T, 1000)
    noisy = np.column_stack([x, 1 + np.exp(-x / mm) + np.random.default_rng(1).normal(0, 0.05, 1000)])
    case = edge_case(st.EdgeCrack(width=T, stress_profile=st.Profile(points=noisy)), stop=st.Stop(a=5 * mm))
    auto, exact = (st.grow(case.replace(solver=st.Solver(method=m))).cycles for m in ("auto", "exact"))
    assert auto == pytest.approx(exact, rel=1e-3)


def test_a_closed_crack_does_not_grow():
    result = st.grow(edge_case(st.EdgeCrack(width=T, residual_stress=line(T, -150, -150))))
    assert result.stop == "no-growth"


@pytest.mark.parametrize(("kind", "through"), [(st.SurfaceCrack, plates.centre), (st.CornerCrack, plates.edge)])
def test_a_through_crack_bears_the_worst_stress_in_the_thickness(kind, through):
    geometry = kind(
        thickness=T,
        width=W,
        stress_profile=st.Profile(points=[[0, 1], [4 * mm, 1.5], [T, 1], [2 * T, 9]], along="a"),
        residual_stress=st.Profile(points=PEENED, scale=-1, along="a"),
    )
    result = st.grow(edge_case(geometry, crack=st.Crack(a=8 * mm, c=9 * mm), stop=st.Stop(c=20 * mm)))
    assert result.history.k_c[-1] == pytest.approx((150 + 45) * through(20 * mm, W))


def test_a_through_corner_crack_is_an_edge_crack():
    points = [[0, 2], [5 * mm, 1], [W, 0.5]]
    geometry = st.CornerCrack(thickness=T, width=W, stress_profile=st.Profile(points=points, along="c"))
    result = st.grow(edge_case(geometry, crack=st.Crack(a=8 * mm, c=9 * mm), stop=st.Stop(c=25 * mm)))
    expected = 100 * twin.under_points(points, twin.edge(25 * mm, W), 25 * mm)
    assert result.history.k_c[-1] == pytest.approx(expected, rel=1e-3)


def test_the_net_section_takes_the_force_and_moment_of_the_profile():
    # A triangle from 2 to 0 over half the width has a mean of 0.5, and a bending stress of 1.
    triangle = st.Profile(points=[[0, 2], [W / 2, 0], [1.5 * W, 0]])
    parts = st.EdgeCrack(width=W, stress_profile=triangle), st.EdgeCrack(width=W, tension=0.5, bending=1)
    found, expected = (st.grow(edge_case(part, material=st.Material(yield_strength=300))) for part in parts)
    assert (found.stop, found.a) == ("net-section-yield", pytest.approx(expected.a, rel=1e-6))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("key", ["stress_profile", "residual_stress"])
def test_growth_stops_where_a_profile_ends(key, method):
    geometry = st.EdgeCrack(width=W, **{key: line(3 * mm, 2, 1)})
    result = st.grow(edge_case(geometry, solver=st.Solver(method=method)))
    assert (result.stop, result.a) == ("geometry-limit", pytest.approx(3 * mm))
    assert any(f"{key}: ends at 3 mm" in warning for warning in result.warnings)
    with pytest.raises(st.InputError, match=f"a: is beyond the end of {key}, 3 mm"):
        geometry.sif(4 * mm)


CASE_FILE = """
[geometry]
type = "edge-crack"
width = "2 in"
thickness = "0.5 in"
stress_profile = {file = "path.csv", at_load = "10 kip"}
residual_stress = {points = [[0, -3], [2, -3]], x_unit = "in", stress_unit = "ksi"}
[crack]
a = "0.2 in"
[law]
type = "paris"
C = 1e-10
m = 3
rate_unit = "m/cycle"
k_unit = "MPa*m^0.5"
[load]
max = "20 ksi"
ratio = 0.1
"""


def case_file(folder, text=CASE_FILE):
    (folder / "path.csv").write_text("x (in),stress (ksi)\n0,15\n2,15\n")
    (folder / "case.toml").write_text(text)
    return st.load_case(folder / "case.toml")


def test_a_file_in_other_units(tmp_path):
    # 10 kip is 10 ksi here, so the stress is 1.5 times the load's.
    assert st.sif(case_file(tmp_path)).a == pytest.approx(plates.edge(5.08 * mm, 50.8 * mm) * (30 - 3) * 6.894757)


def test_a_stored_case_needs_no_file(tmp_path):
    in_python = edge_case(st.EdgeCrack(width=T, residual_stress=st.Profile(points=PEENED)))
    for case in (case_file(tmp_path), in_python):
        result = st.grow(case)
        result.save(tmp_path / "result")
        (tmp_path / "path.csv").unlink(missing_ok=True)
        assert st.grow(st.load_result(tmp_path / "result").case).cycles == result.cycles


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (', at_load = "10 kip"', "", "geometry.stress_profile.at_load: this key is required"),
        ('"10 kip"', "10", "geometry.stress_profile.at_load: needs a unit"),
        ('"10 kip"', '"0 kip"', "at_load: must not be 0"),
        ('thickness = "0.5 in"', "", "at_load: a force needs the part's thickness"),
        ('thickness = "0.5 in"', 'thickness = "0.5 in"\nbending = 1', "geometry.bending: has no meaning"),
        ('"path.csv"', '"path.csv", x_unit = "mm"', "x_unit: is 'mm', but path.csv says 'in'"),
        ('"path.csv"', '"path.csv", points = [[0, 1], [1, 1]]', "give one of points and file"),
        ('"path.csv"', '"absent.csv"', "absent.csv"),
        (', stress_unit = "ksi"', "", "geometry.residual_stress.stress_unit: this key is required"),
        (', x_unit = "in"', "", "geometry.residual_stress.x_unit: this key is required"),
        ('x_unit = "in"', 'x_unit = "m"', "residual_stress.x_unit: the profile is 2000 mm long"),
        ('x_unit = "in"', 'x_unit = "in", along = "c"', 'can only run along "a"'),
        ('x_unit = "in"', 'x_unit = "in", at_load = "1 ksi"', "a residual stress has no load"),
        ("[[0, -3], [2, -3]]", "[[0.1, -3], [2, -3]]", "points: x must start from 0"),
        ("[[0, -3], [2, -3]]", "[[0, -3], [2, -3], [1, 0]]", "points: x must rise"),
        ("[[0, -3], [2, -3]]", "[[0, -3]]", "points: needs at least two points"),
    ],
)
def test_bad_profiles_are_refused(tmp_path, old, new, message):
    with pytest.raises(st.InputError, match=message):
        case_file(tmp_path, CASE_FILE.replace(old, new))


def test_a_corner_crack_needs_the_direction():
    with pytest.raises(st.InputError, match=r"stress_profile\.along: this key is required"):
        st.CornerCrack(thickness=T, width=W, stress_profile=line(T, 1, 1))


def test_k_along_the_front_is_refused():
    with pytest.raises(st.InputError, match="at the tips only"):
        st.SurfaceCrack(thickness=T, width=W, residual_stress=line(T, 1, 1)).sif_at(1 * mm, 2 * mm, 0.5)


def test_a_sweep_equals_single_runs():
    def case(thickness, scale, force):
        applied = line(T, 150, 60, at_load=f"{force} kN")
        residual = st.Profile(points=PEENED, scale=scale)
        geometry = st.SurfaceCrack(thickness=thickness, width=W, stress_profile=applied, residual_stress=residual)
        return edge_case(geometry, crack=st.Crack(a=1 * mm, c=2 * mm), material=st.Material(yield_strength=400))

    rows = [(8 * mm, 0.0, 40), (10 * mm, -1.0, 50), (12 * mm, 0.7, 60)]
    paths = "geometry.thickness", "geometry.residual_stress.scale", "geometry.stress_profile.at_load (kN)"
    study = st.sweep(case(*rows[0]), rows=dict(zip(paths, np.transpose(rows), strict=True)), workers=1)
    assert study.cycles == pytest.approx([st.grow(case(*row)).cycles for row in rows], rel=1e-3)
