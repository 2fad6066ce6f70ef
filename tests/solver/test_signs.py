"""Parts that a negative load opens, and loads that reverse."""

import pytest
from cases import INFINITE_PLATE, METHODS, SURFACE, codes, grow

import striation as st
from striation.units import mm

every_method = pytest.mark.parametrize("method", METHODS)
CLIPPED = st.Walker(C=1e-10, m=3, gamma=0.5, negative_ratio="clip")


def under_a_profile(kind, sign, reverse):
    points = [[0, 150], [4, 100]]
    profile = st.Profile(points=points, x_unit="mm", stress_unit="MPa", at_load=f"{40 * sign} kN", along="a")
    low, high = sorted([40 * sign, -reverse * sign])
    return SURFACE.replace(
        geometry=kind(thickness=4 * mm, width=100 * mm, stress_profile=profile),
        law=CLIPPED,
        load=st.ConstantAmplitude(max=f"{high} kN", min=f"{low} kN"),
        material=st.Material(toughness=40, yield_strength=400),
        stop=st.Stop(),
    )


@every_method
@pytest.mark.parametrize("kind", [st.SurfaceCrack, st.CornerCrack])
@pytest.mark.parametrize("reverse", [0, 12])
def test_the_sign_survives_breakthrough(kind, reverse, method):
    pulled, pushed = (under_a_profile(kind, sign, reverse) for sign in (1, -1))
    one, other = grow(pulled, method), grow(pushed, method)
    assert one.breakthrough and (other.stop, other.cycles) == ("fracture", pytest.approx(one.cycles))
    assert st.sif(pushed) == pytest.approx(st.sif(pulled))
    assert st.residual_strength(pushed).critical_c == pytest.approx(st.residual_strength(pulled).critical_c)


def test_a_through_crack_takes_the_face_that_opens():
    profile = st.Profile(points=[[0, 1], [3.9 * mm, 1], [4 * mm, -1.5]])
    case = SURFACE.replace(geometry=st.SurfaceCrack(thickness=4 * mm, width=1, stress_profile=profile), law=CLIPPED)
    case = case.replace(crack=st.Crack(a=3.99 * mm, c=30 * mm), stop=st.Stop(c=200 * mm))
    result = grow(case)
    assert result.history.k_c[-1] == pytest.approx(st.CentreCrack(width=1).sif(200 * mm, load=100).a)
    assert "other-face" in codes(grow(case, load=st.Spectrum(rows=[[100, 0, 100], [0, -90, 1]]))) - codes(result)


@every_method
def test_the_net_section_is_checked_at_both_ends_of_a_cycle(method):
    case = INFINITE_PLATE.replace(geometry=st.CentreCrack(width=0.1), law=CLIPPED, stop=st.Stop())
    case = case.replace(load=st.ConstantAmplitude(max=100, min=-200), material=st.Material(yield_strength=250))
    result = grow(case, method)
    assert (result.stop, result.a) == ("net-section-yield", pytest.approx(10 * mm, rel=5e-4))
    assert st.residual_strength(case).critical_a == pytest.approx(10 * mm)


def test_a_study_may_cross_from_one_sign_to_the_other():
    load = st.Spectrum(sequence=[150, -20, 60, -140, 90, 10])
    case = INFINITE_PLATE.replace(geometry=st.EdgeCrack(width=0.05, tension=0, bending=1), law=CLIPPED, load=load)
    case = case.replace(material=st.Material(yield_strength=450), interaction=st.Wheeler(exponent=1))
    single = [grow(case, geometry=st.EdgeCrack(width=0.05, tension=0, bending=x)).cycles for x in (1, -1, 1.2)]
    assert st.sweep(case, {"geometry.bending": [1, -1, 1.2]}, chunk_size=3).cycles.tolist() == single
