"""The embedded elliptical crack."""

import math

import pytest
from cases import INFINITE_PLATE, METHODS, grow
from hypothesis import given
from hypothesis import strategies as some
from reference import more_geometries as twin
from scipy.special import ellipe

import striation as st
from striation.units import mm

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the formula's range")

PLATE = st.EmbeddedCrack(thickness=10 * mm, width=100 * mm)
CASE = INFINITE_PLATE.replace(geometry=PLATE, crack=st.Crack(a=2 * mm, c=3 * mm), stop=st.Stop(a=5 * mm))


@pytest.mark.parametrize("aspects", [(0.11, 1), (1, 4)])
@given(data=some.data(), a=some.floats(1e-5, 0.00499))
def test_equals_its_twin(aspects, data, a):
    c = a / data.draw(some.floats(*aspects))
    expected = [twin.embedded(a, c, 0.01, 0.1, phi) for phi in (math.pi / 2, 0)]
    assert PLATE.sif(a, c) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("aspect", [0.2, 0.5, 1, 2, 5])
def test_a_small_crack_is_irwins_ellipse(aspect):
    a, c = 1e-6 * aspect, 1e-6
    minor, major = sorted((a, c))
    at_minor = math.sqrt(math.pi * minor) / ellipe(1 - (minor / major) ** 2)
    expected = (at_minor, at_minor * math.sqrt(minor / major))[:: 1 if a <= c else -1]
    assert PLATE.sif(a, c) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("depth", [0.2, 0.4, 0.6])
def test_a_very_long_crack_is_a_centre_crack_across_the_thickness(depth):
    a = depth * 0.005
    k = st.EmbeddedCrack(thickness=0.01, width=1e4).sif(a, 1e3 * a).a
    assert k == pytest.approx(math.sqrt(math.pi * a / math.cos(math.pi / 2 * depth)), rel=0.025)


@pytest.mark.parametrize("method", METHODS)
def test_it_goes_on_as_a_centre_crack(method):
    first, whole = grow(CASE, method), grow(CASE, method, stop=st.Stop(c=20 * mm))
    centre = {"geometry": st.CentreCrack(width=0.1), "crack": st.Crack(a=first.c), "stop": st.Stop(a=20 * mm)}
    rest = grow(CASE, method, **centre)
    assert (whole.breakthrough, whole.cycles) == pytest.approx((first.cycles, first.cycles + rest.cycles), rel=2e-4)


def test_a_is_half_the_height():
    with pytest.raises(st.InputError, match=r"crack\.a: .* half the thickness, 5 mm"):
        CASE.replace(crack=st.Crack(a=6 * mm, c=8 * mm), stop=st.Stop())
