"""The bars, holes, specimens and a user's own geometries: against the plain loop, at their limits, and in studies."""

import math

import numpy as np
import pytest
from cases import METHODS, WALKER, YIELD_450, grow
from reference import growth, holes
from reference import more_geometries as twin

import striation as st
from striation.geometry.formulas import hole_tables
from striation.model import numeric_keys
from striation.units import deg, mm

TIPS = math.pi / 2, 0
HOLE = {"width": 60 * mm, "thickness": 8 * mm, "hole_radius": 5 * mm}
LOADS = {"tension": 0.7, "bending": 0.1, "bearing": 0.6}
OFFSET = holes.Hole(radius=0.005, width=0.06, edge=0.02, thickness=0.012)
LOADED = {"width": 60 * mm, "thickness": 12 * mm, "hole_radius": 5 * mm, "edge_distance": 20 * mm, **LOADS}
SPECIMEN = {"width": 30 * mm, "thickness": 5 * mm, "angle": 40 * deg}
GRID = [[a, c, 0.7 + 20 * a, 0.9 - 10 * c] for a in (0.001, 0.01) for c in (0.001, 0.02)]

# Each geometry, with K per MPa at its tips from the twin.
PARTS = {
    "embedded": (
        st.EmbeddedCrack(thickness=12 * mm, width=60 * mm),
        lambda a, c: [twin.embedded(a, c, 0.012, 0.06, phi) for phi in TIPS],
    ),
    "corner at a hole": (
        st.HoleCornerCrack(**HOLE, cracks=1),
        lambda a, c: [twin.hole_corner(a, c, 0.008, 0.06, 0.005, 1, phi) for phi in TIPS],
    ),
    "through at a hole": (st.HoleThroughCrack(**HOLE, cracks=2), lambda a: [twin.hole_through(a, 0.06, 0.005, 2)]),
    "corner at a loaded hole": (
        st.HoleCornerCrack(**LOADED),
        lambda a, c: holes.ellipse(hole_tables, "CORNER", OFFSET, a, c, **LOADS),
    ),
    "bore of a loaded hole": (
        st.HoleBoreCrack(**LOADED),
        lambda a, c: holes.ellipse(hole_tables, "BORE", OFFSET, a, c, **LOADS),
    ),
    "through at a loaded hole": (
        st.HoleThroughCrack(**LOADED),
        lambda a: [holes.through(hole_tables, OFFSET, a, **LOADS)],
    ),
    "round bar": (st.RoundBar(diameter=20 * mm, bending=0.3), lambda a: [twin.round_bar(a, 0.02, 1, 0.3)]),
    "threaded bar": (st.ThreadedBar(diameter=16 * mm), lambda a, c: twin.threaded_bar(a, c, 0.016)),
    "arcan": (st.Arcan(**SPECIMEN), lambda a: [twin.equivalent(*twin.modes(a, 0.03, 40 * deg, "arcan"))]),
    "sent": (st.Sent(**SPECIMEN), lambda a: [twin.equivalent(*twin.modes(a, 0.03, 40 * deg, "sent"))]),
    "table": (
        st.FactorTable(points=GRID, area=4e-4),
        lambda a, c: [math.sqrt(math.pi * a) * y for y in (0.7 + 20 * a, 0.9 - 10 * c)],
    ),
    "custom": (
        st.CustomGeometry(function=lambda a, slope=30: 1 + slope * a, a_limit=0.02, area=4e-4),
        lambda a: [math.sqrt(math.pi * a) * (1 + 30 * a)],
    ),
}


def case_of(name, **tables):
    geometry = PARTS[name][0]
    crack = st.Crack(a=2 * mm, c=1.5 * mm if geometry._tip_count() == 2 else None)
    load = st.ConstantAmplitude(max="30 kN", ratio=0.1)
    return st.Case(
        **{"geometry": geometry, "crack": crack, "law": WALKER, "load": load, "stop": st.Stop(a=5 * mm)} | tables
    )


@pytest.mark.parametrize("name", PARTS)
def test_life_under_wheeler_equals_the_plain_loop(name):
    load = st.Spectrum(blocks=[{"max": 230, "min": 0}, {"max": 190, "min": 20, "count": 9}])
    case = case_of(name, load=load, material=st.Material(yield_strength=900), interaction=st.Wheeler(exponent=1))
    sizes = [size for size in (case.crack.a, case.crack.c) if size]

    def rate(k_max, k_min, _size):
        return 1e-10 * ((k_max - k_min) * k_max) ** 1.5

    tips = [growth.wheeler_tip(rate, 1, 900) for _ in sizes]
    cycles, final = growth.life(PARTS[name][1], tips, [(230, 0)] + 9 * [(190, 20)], sizes, 5 * mm)
    for method in METHODS:
        result = grow(case, method)
        assert (result.cycles, result.c or result.a) == pytest.approx((cycles, final[-1]), rel=1e-3)


@pytest.mark.parametrize("name", PARTS)
def test_k_stays_finite_and_positive_up_to_the_limit(name):
    results = [grow(case_of(name, stop=st.Stop()), method) for method in METHODS]
    assert {result.stop for result in results} == {"geometry-limit"}
    assert [result.cycles for result in results] == pytest.approx([results[0].cycles] * 3, rel=1e-3, abs=10)
    history = results[0].history
    k = history.k_a if history.k_c is None else history.k_c
    assert np.all(np.isfinite(k) & (k > 0))


@pytest.mark.parametrize("name", PARTS)
def test_every_number_can_vary_in_a_study(name):
    case = case_of(name, material=YIELD_450, stop=st.Stop())
    for key in numeric_keys(case.geometry):
        if (base := getattr(case.geometry, key)) is not None:
            values = [base * factor for factor in (0.9, 1.0, 1.2)]
            singly = [grow(case, geometry=type(case.geometry)(**dict(case.geometry) | {key: x})).cycles for x in values]
            assert st.sweep(case, {f"geometry.{key}": values}, workers=1).cycles == pytest.approx(singly, rel=1e-4)


def test_the_parameters_of_custom_functions_can_vary_in_a_study():
    law = st.CustomLaw(function=lambda delta_k, ratio, C=1e-10: C * delta_k**3)
    geometry = st.CustomGeometry(function=lambda a, y: y, parameters={"y": 1})
    case = case_of("custom", geometry=geometry, law=law, load=st.ConstantAmplitude(max=100, ratio=0))
    closed_form = 2 * (0.002**-0.5 - 0.005**-0.5) / (1e-10 * 100**3 * math.pi**1.5)
    study = st.sweep(case, {"geometry.parameters.y": [1, 2], "law.parameters.C": [1e-10, 2e-10]})
    assert study.cycles == pytest.approx(closed_form / np.array([1, 2, 8, 16]), rel=1e-4)
    with pytest.raises(st.InputError, match="did you mean 'C'"):
        st.sweep(case, {"law.parameters.c": [1]})


def test_a_sample_whose_hole_is_too_wide_is_invalid():
    study = st.sweep(case_of("corner at a hole"), {"geometry.hole_radius": [5 * mm, 31 * mm]})
    assert list(study.status) == ["size", "invalid"]
