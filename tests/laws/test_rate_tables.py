"""What a rate table does with compression. Its curves are Paris lines, so the lives have a closed form."""

import math

import pytest

import striation as st
from striation.core.warning import detail

C_AT_ZERO, C_REVERSED = 1e-10, 1.875e-11


def line(ratio, coefficient):
    return [[ratio, delta_k, coefficient * delta_k**3] for delta_k in (2, 80)]


def paris_life(coefficient, stress_range):
    return 2 * (0.001**-0.5 - 0.01**-0.5) / (coefficient * (stress_range * math.sqrt(math.pi)) ** 3)


def grown(points, ratio=-1, **keys):
    law, load = st.RateTable(points=points, **keys), st.ConstantAmplitude(max=100, ratio=ratio)
    tables = {"geometry": st.CentreCrack(), "crack": st.Crack(a=0.001), "stop": st.Stop(a=0.01)}
    return st.grow(st.Case(**tables, law=law, load=load))


BOTH = line(-1, C_REVERSED) + line(0, C_AT_ZERO)


@pytest.mark.parametrize(
    ("keys", "life"),
    [({}, paris_life(C_REVERSED, 200)), ({"negative_ratio": "clip"}, paris_life(C_AT_ZERO, 100))],
)
def test_its_own_curves_are_used_unless_the_user_clips(keys, life):
    result = grown(BOTH, **keys)
    assert result.cycles == pytest.approx(life, rel=1e-4)
    assert not any(text.startswith("law") for text in result.warnings)


def test_a_table_with_no_such_curve_clips_and_warns():
    result = grown(line(0, C_AT_ZERO))
    assert result.cycles == pytest.approx(paris_life(C_AT_ZERO, 100), rel=1e-4)
    assert any(text.startswith("law.negative_ratio") for text in result.warnings)


def test_compression_from_a_residual_stress_reaches_those_curves():
    tables = {"crack": st.Crack(a=0.002), "law": st.RateTable(points=BOTH), "stop": st.Stop(a=0.01)}
    locked_in = st.EdgeCrack(width=0.05, residual_stress=st.Profile(points=[[0, -60], [0.05, -60]]))
    with_residual = st.Case(**tables, geometry=locked_in, load=st.ConstantAmplitude(max=120, ratio=0))
    applied = st.Case(**tables, geometry=st.EdgeCrack(width=0.05), load=st.ConstantAmplitude(max=60, ratio=-1))
    assert st.grow(with_residual).cycles == pytest.approx(st.grow(applied).cycles, rel=0.01)


@pytest.mark.parametrize(("ratio", "errs"), [(-2, "short"), (0.5, "long")])
def test_beyond_the_outer_ratios(ratio, errs):
    assert ("beyond-rate-data", errs, 1.0) in [detail(text)[:3] for text in grown(BOTH, ratio).warnings]


def test_a_curve_given_as_k_max_is_noticed():
    as_k_max = line(-1, 8 * C_REVERSED) + line(0, C_AT_ZERO)
    assert any("[k-max-as-range, errs short]" in text for text in grown(as_k_max).warnings)
    assert not any("k-max-as-range" in text for text in grown(as_k_max, negative_ratio="clip").warnings)
