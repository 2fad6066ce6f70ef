"""The Arcan and SENT specimens."""

import math

import numpy as np
import pytest
from cases import METHODS, codes, grow
from hypothesis import given
from hypothesis import strategies as some
from reference import more_geometries as twin
from reference import plates

import striation as st
from striation.units import deg, mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

SPECIMENS = {"arcan": st.Arcan, "sent": st.Sent}


def arcan_paper(degrees, newtons):
    return st.Case(
        geometry=st.Arcan(width=38.1 * mm, thickness=1.6 * mm, angle=degrees * deg),
        crack=st.Crack(a=2.997 * mm),
        law=st.Zhan(C=5.3e-10, m=2.9, alpha=0.65),
        load=st.ConstantAmplitude(max=f"{newtons} N", ratio=0.1),
        stop=st.Stop(a=20 * mm),
    )


@given(
    some.sampled_from(list(SPECIMENS)),
    some.sampled_from(["quadratic", "tanaka", "energy"]),
    some.floats(0.001, 0.69),
    some.floats(0, math.pi / 2),
)
def test_equals_its_twin(specimen, kind, x, angle):
    k = SPECIMENS[specimen](width=0.05, angle=angle, equivalent=kind).sif(x * 0.05).a
    assert k == pytest.approx(twin.equivalent(*twin.modes(x * 0.05, 0.05, angle, specimen), kind), rel=1e-12)


@pytest.mark.parametrize("x", [0.01, 0.2, 0.4, 0.6])
def test_both_pure_modes_are_tadas_edge_crack(x):
    a = x * 0.05
    assert st.Sent(width=0.05, angle=0).sif(a).a == pytest.approx(plates.edge(a, 0.05), rel=0.015)
    tearing = math.sqrt(2 * 0.05 * math.tan(math.pi / 2 * x))  # exact for mode III, which mode II nears
    sliding = st.Arcan(width=0.05, angle=90 * deg, equivalent="energy").sif(a).a
    assert tearing < sliding < 1.1225 * tearing


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("degrees", "newtons", "cycles"), [(30, 2647, 43_779), (75, 3047, 21_071)])
def test_the_papers_equations(degrees, newtons, cycles, method):
    result = grow(arcan_paper(degrees, newtons), method)
    assert (result.cycles, codes(result)) == (pytest.approx(cycles, rel=1e-3), {"no-toughness"})


@pytest.mark.parametrize("degrees", [0, 10, 45, 75, 90])
def test_the_history_holds_both_modes_and_the_angle_of_the_largest_tangential_stress(degrees):
    history = st.grow(arcan_paper(degrees, 3000)).history
    k_i, k_ii = np.multiply(twin.modes(0.02, 0.0381, degrees * deg, "arcan"), 3e-3 / (0.0381 * 0.0016))
    theta = np.linspace(-2, 2, 40_001)
    tangential = np.cos(theta / 2) * (k_i * np.cos(theta / 2) ** 2 - 1.5 * k_ii * np.sin(theta))
    assert (history.extra["k_i"][-1], history.extra["k_ii"][-1]) == pytest.approx((k_i, k_ii))
    assert history.extra["kink_angle"][-1] == pytest.approx(theta[tangential.argmax()], abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("degrees", [0, 18, 54])
def test_an_overload_at_its_own_angle_under_wheeler(degrees, method):
    def k_per_stress(a, angle):
        return twin.equivalent(*twin.modes(a, 0.052, angle, "sent"))

    a, cycles, edge, waiting = 0.01775, 0, 0.0, True
    while a < 0.026:
        k_range = k_per_stress(a, 0) * 36
        if waiting and a >= 0.0204:
            k_range, waiting = k_per_stress(a, degrees * deg) * 76, False
        zone = (k_range / 324) ** 2 / math.pi
        edge = max(edge, a + zone)
        a, cycles = a + 1.61e-10 * k_range**2.94 * (zone / (edge - a)) ** 1.5, cycles + 1
    case = st.Case(
        geometry=st.Sent(width=52 * mm, angle=0),
        crack=st.Crack(a=17.75 * mm),
        law=st.Paris(C=1.61e-10, m=2.94),
        material=st.Material(yield_strength=324),
        load=st.ConstantAmplitude(max=40, min=4, overloads=[st.Overload(at_a=20.4 * mm, max=80, angle=degrees * deg)]),
        interaction=st.Wheeler(exponent=1.5, zone="range"),
        stop=st.Stop(a=26 * mm),
    )
    assert grow(case, method).cycles == pytest.approx(cycles, rel=1e-3)


def test_a_reversed_load_is_warned_of_only_where_there_is_shear():
    reversed_load = st.ConstantAmplitude(max=40, ratio=-1)
    for degrees in (0, 30):
        warnings = grow(arcan_paper(degrees, 1), load=reversed_load).warnings
        assert any("mode II" in text for text in warnings) == (degrees > 0)


def test_growth_stops_where_the_polynomial_falls_short():
    result = grow(arcan_paper(30, 2647), stop=st.Stop())
    assert (result.stop, result.a) == ("geometry-limit", pytest.approx(0.7 * 38.1 * mm))
    assert any("a/width is above 0.6" in text for text in result.warnings)


def test_degrees_as_a_bare_number_are_refused():
    with pytest.raises(st.InputError, match=r"geometry\.angle: .* at most 90 deg"):
        st.Arcan(width=0.04, angle=30)
