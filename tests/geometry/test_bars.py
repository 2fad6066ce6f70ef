"""The round bar and the threaded bar."""

import math

import pytest
from cases import METHODS, PARIS, codes, grow
from hypothesis import given
from hypothesis import strategies as some
from reference import more_geometries as twin

import striation as st
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

ROUND, THREADED = st.RoundBar(diameter=20 * mm), st.ThreadedBar(diameter=20 * mm)
PAPER = st.Case(
    geometry=st.ThreadedBar(diameter=19.81 * mm),
    crack=st.Crack(a=3.01 * mm, c=3.01 * mm),
    law=st.Walker(C=1e-10, m=2.33, ratio_exponent=1),
    load=st.ConstantAmplitude(max=216.51, ratio=0.1),
    stop=st.Stop(a=5.23 * mm),
)


def factor(k, a):
    return k / math.sqrt(math.pi * a)


@given(some.floats(0.001, 0.98), some.floats(0.1, 2), some.floats(-2, 2))
def test_round_bar_equals_its_twin(x, tension, bending):
    k = st.RoundBar(diameter=0.02, tension=tension, bending=bending).sif(x * 0.02).a
    assert k == pytest.approx(twin.round_bar(x * 0.02, 0.02, tension, bending), rel=1e-9, abs=1e-12)


@given(some.floats(0.01, 0.59), some.floats(0.1, 1.99))
def test_threaded_bar_equals_its_twin(x, aspect):
    a = x * 0.02
    assert THREADED.sif(a, a / aspect) == pytest.approx(twin.threaded_bar(a, a / aspect, 0.02), rel=1e-12)


@pytest.mark.parametrize(("x", "tension", "bending"), [(0.1, 0.700, 0.610), (0.3, 0.969, 0.643), (0.5, 1.656, 0.864)])
def test_round_bar_worked_values(x, tension, bending):
    a, bent = x * 0.02, st.RoundBar(diameter=0.02, tension=0, bending=1)
    assert (factor(ROUND.sif(a).a, a), factor(bent.sif(a).a, a)) == pytest.approx((tension, bending), abs=6e-4)


def test_a_tiny_crack_in_a_round_bar_is_a_semicircle_in_a_half_space():
    assert factor(ROUND.sif(1e-7).a, 1e-7) == pytest.approx(1.04 * 2 / math.pi, rel=0.01)


@pytest.mark.parametrize("x", [0.2, 0.3, 0.4])
def test_the_threaded_bar_is_near_james_and_mills_bolt(x):
    """Their front flattens as it deepens, so it lies between a semicircle and a slim ellipse."""
    bolt = 2.043 * math.exp(-31.332 * x) + 0.6507 + 0.5367 * x + 3.0469 * x**2 - 19.504 * x**3 + 45.647 * x**4
    a = x * 0.02
    round_front, flat_front = (factor(THREADED.sif(a, a / aspect).a, a) for aspect in (1, 0.2))
    assert 0.9 * round_front < bolt < flat_front


@pytest.mark.parametrize("method", METHODS)
def test_the_threaded_bar_paper(method):
    result = grow(PAPER, method)
    assert (result.cycles, result.c) == pytest.approx((21_813, 6.720 * mm), rel=1e-3)
    assert codes(result) == {"no-toughness"}


def test_a_force_acts_on_the_round_section():
    stress = 60e-3 / (math.pi * 0.01**2)
    assert ROUND.sif(0.004, load="60 kN") == pytest.approx(ROUND.sif(0.004, load=stress))
    assert THREADED.sif(0.004, 0.005, load="60 kN") == pytest.approx(THREADED.sif(0.004, 0.005, load=stress))


@pytest.mark.parametrize("x", [0.3, 0.5, 0.8])
def test_a_round_bar_yields_when_the_ligament_behind_a_straight_front_does(x):
    angle = math.acos(1 - 2 * x)
    left = 1 - (angle - math.sin(angle) * math.cos(angle)) / math.pi
    load, material = st.ConstantAmplitude(max=100, ratio=0), st.Material(yield_strength=100 / left)
    result = st.grow(st.Case(geometry=ROUND, crack=st.Crack(a=2 * mm), law=PARIS, load=load, material=material))
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx(x * 0.02, rel=2e-3))


def test_the_threaded_bar_stops_where_its_fit_falls_short():
    result = grow(PAPER, stop=st.Stop())
    assert (result.stop, result.a) == ("geometry-limit", pytest.approx(0.6 * 19.81 * mm))
    assert any("a/diameter is above 0.5" in text for text in result.warnings)
    with pytest.raises(st.InputError, match=r"crack\.c: is too short"):
        PAPER.replace(crack=st.Crack(a=3 * mm, c=1 * mm))
