import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, SURFACE, grow, random_signal
from hypothesis import given, settings
from hypothesis import strategies as some
from outside import outside
from reference import growth as plain
from reference import plates
from reference import unigrow as twin
from scipy.optimize import brentq

import striation as st
from striation.units import mm

ALLOY = st.UniGrow(material="2024-T351")
TIP_7075 = twin.CrackTip(71000, 977, 0.106, 4e-6)
TO_8_MM = st.Stop(a=8 * mm)
seeds = some.integers(0, 10**6)


@given(some.floats(1, 60), some.floats(-1, 0.9))
def test_kr_equals_the_sum_over_blocks(k_max, ratio):
    expected = TIP_7075.residual_k(TIP_7075.field(k_max, k_max * ratio, TIP_7075.blocks_for(k_max)))
    assert st.UniGrow(material="7075-T6").residual_k(k_max, k_max * ratio) == pytest.approx(expected, abs=2e-3 * k_max)


def test_kr_of_an_independent_reconstruction():
    table = {2: [-0.18, -0.08, 0, 0, 0], 5: [-0.41, -0.34, -0.20, -0.06, 0], 20: [-0.43, -0.36, -0.24, -0.14, -0.06]}
    for k_max, shares in table.items():
        kr = st.UniGrow(material="7075-T6").residual_k(k_max, k_max * np.array([0, 0.1, 0.3, 0.5, 0.7]))
        assert kr / k_max == pytest.approx(shares, abs=0.006)


def test_kr_tends_to_the_closed_form_for_perfect_plasticity():
    law = st.UniGrow(modulus=70000, cyclic_strength=400, cyclic_exponent=0.01, rho=1e-7, C=1e-9, m=3)
    assert law.residual_k(20, 0) / 20 == pytest.approx(-math.log(4) / math.pi, rel=0.02)


def test_the_strain_life_curve_is_the_first_blocks_life():
    modulus, strength, n, rho, sf, b, ef, c = 73100, 662, 0.070, 4e-6, 927, -0.113, 0.409, -0.713
    kr = ALLOY.residual_k(30, 15)
    elastic_peak, elastic_range = (1.633 * k / math.sqrt(2 * math.pi * rho) for k in (30 + kr, 15 + kr))
    peak = brentq(lambda s: s * (s / strength) ** (1 / n) - elastic_peak**2 / modulus, 1, 2000)
    fall = brentq(lambda s: s * 2 * (s / 2 / strength) ** (1 / n) - elastic_range**2 / modulus, 1, 4000)
    reversals = (peak * (fall / 2 / strength) ** (1 / n) / (sf * ef)) ** (1 / (b + c))
    assert ALLOY.rate(15, 0.5) == pytest.approx(rho / (reversals / 2), rel=1e-4)


def test_a_master_curve_of_pieces_follows_each_piece():
    pieces = [{"C": 1e-11, "m": 6}, {"C": 1e-9, "m": 3}]
    alone = [st.UniGrow(material="7075-T6", **piece).rate([3, 20], 0.1) for piece in pieces]
    assert st.UniGrow(material="7075-T6", pieces=pieces).rate([3, 20], 0.1) == pytest.approx([alone[0][0], alone[1][1]])


@settings(max_examples=8)
@given(seeds, some.sampled_from([2 / math.pi, 1.0]), some.sampled_from([0.0, -0.3]))
def test_memory_equals_that_of_points_fixed_in_the_material(seed, share, lowest):
    signal = np.r_[1.25, random_signal(seed, 25, lowest)[1:]] * 130
    law = st.UniGrow(material="7075-T6", C=2e-9, m=3, memory_share=share)
    case = INFINITE_PLATE.replace(law=law, load=st.Spectrum(sequence=signal), stop=st.Stop(a=1.15 * mm))
    cycles = st.rainflow(signal)
    tip = twin.unigrow_tip(TIP_7075, 2e-9, 3, 0.106 / 1.106, share, highest_k=11, start=1 * mm, end=1.16 * mm)
    loads = list(zip(cycles.max, cycles.min, strict=True))
    expected, _ = plain.life(lambda a: [plates.centre(a)], [tip], loads, [1 * mm], 1.15 * mm)
    assert grow(case, "exact").cycles == pytest.approx(expected, rel=0.01)


@given(seeds, some.floats(5, 25))
def test_a_tip_that_stands_still_follows_masings_stack_of_reversals(seed, scale):
    k = scale * random_signal(seed, 6)
    law = st.UniGrow(material="7075-T6", C=1e-20, m=3, memory_share=1)
    load = st.Spectrum(rows=np.column_stack([k[::2], k[1::2], np.ones(6)]), scale=1 / math.sqrt(math.pi * mm))
    found = grow(INFINITE_PLATE, "exact", law=law, load=load, stop=st.Stop(cycles=6)).history.kr_a[-1]
    stress = [twin.masing_stress(TIP_7075, k * per_k) for per_k in TIP_7075.per_k(TIP_7075.blocks_for(scale))]
    assert found == pytest.approx(TIP_7075.residual_k(np.minimum(stress, 0)), abs=0.01 * scale)


def at_constant_k(load, material="7075-T6"):
    """The cycles for 1 mm of growth where K equals the load, on data that follow Walker's law."""
    points = [[r, k, 1e-10 * (k / (1 - r) ** 0.5) ** 3] for r in (0, 0.1, 0.5, 0.7) for k in np.geomspace(1, 40, 14)]
    sizes = np.linspace(100, 101.1, 50) * mm
    geometry = st.FactorTable(points=np.column_stack([sizes, 1 / np.sqrt(np.pi * sizes)]))
    tables = {"geometry": geometry, "crack": st.Crack(a=100 * mm), "stop": st.Stop(a=101 * mm)}
    return grow(INFINITE_PLATE, "cycles", law=st.UniGrow(material=material, points=points), load=load, **tables).cycles


def delay(ratio, material="7075-T6", **overload):
    steady, disturbed = (
        at_constant_k(st.ConstantAmplitude(max=10, ratio=ratio, overloads=overloads), material)
        for overloads in ([], [{"at_a": 100.1 * mm, **overload}])
    )
    return disturbed - steady


def test_the_delays_of_an_independent_prototype():
    assert [delay(0.1, max=peak) for peak in (15, 20, 25)] == pytest.approx([160, 1300, 7300], rel=0.3)
    assert [delay(0.5, max=15), delay(0.5, max=15, min=0)] == pytest.approx([140, 5], rel=0.3)
    assert 1e5 < delay(0.1, max=30) < 1e6  # so near to arrest, the prototype's 240,000 is only a magnitude


def test_an_underload_is_forgotten():
    disturbed = at_constant_k(st.Spectrum(rows=[[10, 5, 99], [10, 0, 1]]))
    assert disturbed / at_constant_k(st.ConstantAmplitude(max=10, ratio=0.5)) == pytest.approx(0.98, abs=0.005)


def test_2024_recovers_from_an_overload_of_two_and_a_half():
    assert 1e3 < delay(0.1, "2024-T351", max=25) < 1e5


def test_data_at_a_negative_ratio_come_back_at_any_crack_size():
    points = [[r, k * (1 - r) ** 0.8, 1e-10 * k**3] for r in (-1, 0, 0.5) for k in np.geomspace(2, 40, 9)]
    law = st.UniGrow(material="7075-T6", points=points)
    assert law.rate(points[4][1], -1, a=[0.3 * mm, 30 * mm]) == pytest.approx(points[4][2], rel=1e-6)


@settings(max_examples=25)
@given(seeds, some.integers(3, 2000), some.floats(90, 200), some.floats(1, 1.8), some.floats(-0.3, 0.2))
def test_strides_and_the_grid_hardly_move_the_life(seed, cycles, scale, peak, lowest):
    load = st.Spectrum(sequence=np.r_[peak, random_signal(seed, cycles, lowest)[1:]], scale=scale)
    case = SURFACE.replace(law=ALLOY, load=load, stop=st.Stop(a=3 * mm))
    life = grow(case, "cycles").cycles
    assert life == pytest.approx(grow(case, "exact").cycles, rel=0.01)
    assert life == pytest.approx(
        grow(case, "cycles", law=st.UniGrow(material="2024-T351", resolution=2)).cycles, rel=0.02
    )


@pytest.mark.parametrize("name", ["aa7050_six_ratios.csv", "barter14.dadn"])
def test_constant_amplitude_returns_the_data(name):
    law = st.UniGrow(material="7050-T7451", file=outside(f"measured/{name}"))
    data = law.collapse()
    assert law.rate(data.delta_k, data.ratio) == pytest.approx(data.rate, rel=1e-6)
    case = INFINITE_PLATE.replace(load=st.ConstantAmplitude(max=110, ratio=0.1))
    by_table = grow(case, law=st.RateTable(file=outside(f"measured/{name}"))).cycles
    for method in METHODS:
        assert grow(case, method, law=law).cycles == pytest.approx(by_table, rel=0.02)


def test_the_ratios_collapse(tmp_path):
    collapse = st.UniGrow(material="7050-T7451", file=outside("measured/aa7050_six_ratios.csv")).collapse()
    assert collapse.scatter_after <= 0.5 * collapse.scatter_before
    assert len(collapse.plot(tmp_path / "collapse.png").axes) == 2


def test_one_master_curve_recovers_the_curve_that_made_its_data():
    truth = st.UniGrow(material="7075-T6", C=1e-9, m=3.2)
    ratio, delta_k = (x.ravel() for x in np.meshgrid([0, 0.3, 0.6], np.geomspace(3, 20, 8)))
    points = np.column_stack([ratio, delta_k, truth.rate(delta_k, ratio)])
    rebuilt = st.UniGrow(material="7075-T6", points=points, ratio_correction=False)
    assert rebuilt.rate([4, 11], 0.45) == pytest.approx(truth.rate([4, 11], 0.45), rel=1e-6)


def overloaded(*overloads, law=ALLOY, stop=TO_8_MM):
    """Kmax is 10 at the overload, at R = 0.1."""
    at_a = (10 / 100) ** 2 / math.pi
    load = st.ConstantAmplitude(max=100, ratio=0.1, overloads=[{"at_a": at_a, **keys} for keys in overloads])
    return grow(INFINITE_PLATE, "cycles", law=law, load=load, crack=st.Crack(a=3 * mm), stop=stop)


def test_delay_grows_with_the_overload_stays_finite_and_the_rate_recovers():
    steady, *delayed = [overloaded()] + [overloaded({"max": peak}) for peak in (125, 150, 200, 250)]
    assert np.all(np.diff([result.cycles for result in (steady, *delayed)]) > 0)
    history = delayed[-1].history
    assert history.kr_a.min() < 1.5 * ALLOY.residual_k(10, 1) and delayed[-1].stop == "size"
    last_millimetre = [r.cycles - np.interp(7 * mm, r.history.a, r.history.cycles) for r in (steady, delayed[-1])]
    assert last_millimetre[1] == pytest.approx(last_millimetre[0], rel=0.005)


def test_the_delay_scales_with_the_rate_however_slow():
    def delay(factor):
        law = st.UniGrow(material="2024-T351", rate_factor=factor)
        stop = st.Stop(a=3.3 * mm)
        return overloaded({"max": 150}, law=law, stop=stop).cycles * factor

    assert delay(2e-4) == pytest.approx(delay(1), rel=0.01)


def test_an_underload_after_an_overload_shortens_the_delay():
    steady, alone = overloaded().cycles, overloaded({"max": 200}).cycles
    followed = [overloaded({"max": 200}, {"max": 100, "min": -depth}).cycles for depth in (50, 150)]
    assert alone > followed[0] > followed[1] > steady - 5


def test_without_memory_an_overload_does_not_delay():
    law = st.UniGrow(material="2024-T351", memory=False)
    assert overloaded({"max": 250}, law=law).cycles == pytest.approx(overloaded(law=law).cycles, abs=15)


def test_an_arrest_is_called_a_prediction():
    result = overloaded({"max": 400})
    assert (result.stop, result.cycles, result.blocks) == ("no-growth", None, None)
    assert any("model's prediction" in text for text in result.warnings)


def test_compression_adds_a_little_growth():
    assert 1 < ALLOY.rate(20, -1) / ALLOY.rate(10, 0) < 1.3
