import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, ONE_IN_A_HUNDRED, SURFACE, codes, texts_of
from scipy import stats
from study_cases import C_AND_FLAW, LOGNORMAL_C, paris_life, paris_size

import striation as st
from striation.units import mm

TOUGH = INFINITE_PLATE.replace(material=st.Material(toughness=30))
DETECTION = {"type": "lognormal", "median": "3 mm", "sigma": 0.4}


@pytest.fixture(scope="module")
def result():
    return st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 2000, sampling="latin-hypercube")


def test_bands_match_the_closed_form(result):
    bands = result.bands([0.1, 0.5])
    for share, cycles in zip(bands.probabilities, bands.cycles, strict=True):
        C = stats.lognorm.isf(share, 0.3, scale=1e-10)
        assert cycles == pytest.approx(paris_life(C=C, a=bands.sizes), rel=1e-3, abs=1e-6)


def test_the_band_of_depth_ends_at_breakthrough():
    case = SURFACE.replace(stop=st.Stop(c=40 * mm))
    bands = st.sweep(case, {"law.C": [1e-10]}).bands([0.5])
    assert bands.cycles[0, -1] == pytest.approx(st.grow(case).breakthrough, rel=1e-4)


def test_bands_end_where_run_outs_hide_them():
    case = INFINITE_PLATE.replace(stop=st.Stop(a=0.01, cycles=paris_life()))
    fast, slow = st.monte_carlo(case, LOGNORMAL_C, 200).bands([0.1, 0.9]).cycles
    assert np.isfinite(fast).all() and np.isfinite(slow[1]) and np.isnan(slow[-1])


@pytest.mark.parametrize("method", ["auto", "cycles"])
def test_inspections_match_the_closed_form(method):
    case = INFINITE_PLATE.replace(solver=st.Solver(method=method))
    result, times = st.monte_carlo(case, LOGNORMAL_C, 300), np.array([3e4, 6e4, 9e4])
    C = result.inputs["law.C"][:, None]
    chances = np.where(times < paris_life(C=C), 0.9 * stats.lognorm.cdf(paris_size(times, C), 0.4, scale=3e-3), 0)
    missed = np.cumprod(1 - chances, axis=1)
    inspection = result.inspect(times, DETECTION, ceiling=0.9)
    assert inspection.missed == pytest.approx(missed[:, -1], abs=1e-3)
    assert inspection.found == pytest.approx(-np.diff(missed.mean(axis=0), prepend=1), abs=1e-3)
    risk = inspection.probability_of_failure(8e4)
    assert risk.value == pytest.approx((missed[:, -1] * (paris_life(C=C[:, 0]) <= 8e4)).mean(), abs=1e-3)
    assert risk.low < risk.value < risk.high


def test_an_inspection_that_finds_nothing_changes_nothing(result):
    blind = result.inspect([2e4], lambda sizes: sizes > 1)
    assert blind.probability_of_failure(7e4) == pytest.approx(result.probability_of_failure(7e4))
    assert result.inspect(0, stats.uniform(0, 1e-4)).probability_of_failure(1e9).value == 0


def test_sobol_indices_match_the_closed_form():
    # ln N = -ln C - 3 ln S + a constant, and the width of a wide plate hardly matters.
    random = LOGNORMAL_C | {"load.max": stats.lognorm(0.2, scale=100), "geometry.width": stats.uniform(5, 1)}
    found = st.monte_carlo(INFINITE_PLATE, random, 10).sensitivity(2048)
    for indices in (found.first_order, found.total):
        assert [index.value for index in indices.values()] == pytest.approx([0.2, 0.8, 0], abs=0.01)
        assert indices["law.C"].low < 0.2 < indices["law.C"].high


def test_a_lone_input_explains_all_the_scatter(result):
    assert result.sensitivity(256).total["law.C"].value == pytest.approx(1, abs=0.05)


def test_the_critical_size_matches_the_closed_form():
    curve = st.residual_strength(TOUGH)
    assert (curve.critical_a, curve.critical_c, curve.mode) == (pytest.approx(0.3**2 / math.pi), None, "fracture")
    assert curve.strength == pytest.approx(30 / np.sqrt(math.pi * curve.a))
    assert st.residual_strength(TOUGH, "0.2 GPa").critical_a == pytest.approx(0.15**2 / math.pi)
    overloaded = TOUGH.replace(load=st.ConstantAmplitude(max=100, ratio=0, overloads=[{"at_a": 2 * mm, "max": 150}]))
    assert st.residual_strength(overloaded).critical_a == pytest.approx(0.2**2 / math.pi)
    assert "fails at the initial crack size" in st.residual_strength(TOUGH, 1000).warnings[-1]


def test_the_net_section_can_be_what_is_critical():
    case = TOUGH.replace(
        geometry=st.CentreCrack(width=50 * mm, thickness=2 * mm),
        load=st.ConstantAmplitude(max="10 kN", ratio=0),
        material=st.Material(yield_strength=250, toughness=100),
    )
    curve = st.residual_strength(case)
    assert (curve.critical_a, curve.mode, curve.load) == (pytest.approx(15 * mm), "net-section-yield", 0.01)
    assert curve.strength == pytest.approx(250 * 2 * mm * (50 * mm - 2 * curve.a))


def test_a_surface_crack_can_be_critical_only_once_it_is_through():
    case = SURFACE.replace(material=st.Material(toughness=30))
    curve = st.residual_strength(case)
    c = curve.critical_c
    assert curve.critical_a == 10 * mm
    assert 100 * math.sqrt(math.pi * c / math.cos(math.pi * c / 0.1)) == pytest.approx(30)
    through = curve.c > 15 * mm
    half_length = curve.c[through]
    assert curve.strength[through] == pytest.approx(
        30 / np.sqrt(np.pi * half_length / np.cos(np.pi * half_length / 0.1))
    )
    brittle = case.replace(material=st.Material(toughness=12))
    assert st.residual_strength(brittle).critical_a == pytest.approx(st.grow(brittle).a, rel=1e-4)


def test_allowables_match_the_closed_form():
    stress = st.allowable(INFINITE_PLATE, "load", 1e6)
    assert (stress.path, stress.limit) == ("load.max", "most") and codes(stress) == {"no-toughness"}
    assert stress.value == pytest.approx(100 * (paris_life() / 1e6) ** (1 / 3), rel=1e-5)
    assert st.allowable(INFINITE_PLATE, "crack", 3e4).value == pytest.approx(paris_size(-3e4, a0=0.01), rel=1e-5)
    toughness = st.allowable(TOUGH, "material.toughness", 5e4)
    assert toughness.limit == "least"
    assert toughness.value == pytest.approx(100 * math.sqrt(math.pi * paris_size(5e4)), rel=1e-5)
    ratio = st.allowable(INFINITE_PLATE, "load.ratio", 8 * paris_life(), between=(0, 0.9))
    assert (ratio.limit, ratio.value) == ("least", pytest.approx(0.5, rel=1e-5))


def test_an_allowable_load_or_flaw_keeps_its_proportions():
    case = SURFACE.replace(load=st.ConstantAmplitude(max="100 kN", min="20 kN"))
    force, a = st.allowable(case, "load", 1e5).value, st.allowable(case, "crack", 1e5).value
    load = st.ConstantAmplitude(max=f"{force} MN", ratio=0.2)
    for changed in (case.replace(load=load), case.replace(crack=st.Crack(a=a, c=2 * a))):
        assert st.grow(changed).cycles == pytest.approx(1e5, rel=1e-4)
    spectrum = INFINITE_PLATE.replace(load=ONE_IN_A_HUNDRED)
    equivalent = ((150**3 + 99 * 90**3) / 100) ** (1 / 3)
    expected = (paris_life(stress=equivalent) / 1e7) ** (1 / 3)
    assert st.allowable(spectrum, "load", 1e7).value == pytest.approx(expected, rel=1e-5)


def test_an_allowable_under_scatter_is_on_the_safe_side():
    exact = 100 * (stats.lognorm.ppf(0.05, 0.3, scale=paris_life()) / 1e6) ** (1 / 3)
    found = st.allowable(
        INFINITE_PLATE, "load", 1e6, random=LOGNORMAL_C, samples=2000, probability=0.05, confidence=0.999
    )
    assert 0.96 * exact < found.value < exact


def test_a_threshold_that_sets_the_allowable_is_pointed_out():
    found = st.allowable(INFINITE_PLATE.replace(law=st.Paris(C=1e-10, m=3, threshold=4)), "load", 1e8)
    assert found.value == pytest.approx(4 / math.sqrt(math.pi * mm), rel=1e-5)
    assert "threshold" in texts_of(found, "no-growth")[0]


def test_questions_without_an_answer_are_refused(result):
    swept = st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 5, grid={"load.max": [90, 100]})
    linked = st.monte_carlo(INFINITE_PLATE, C_AND_FLAW, 5, correlation={("law.C", "crack.a"): 0.5})
    ran_out = st.monte_carlo(INFINITE_PLATE.replace(stop=st.Stop(a=0.01, cycles=8e4)), LOGNORMAL_C, 5)
    for question, message in [
        (lambda: result.quantile(5), "probability: must be above 0 and below 1"),
        (lambda: result.quantile(0.5, confidence=95), "confidence"),
        (lambda: result.probability_of_failure([1, -1]), "cycles"),
        (lambda: result.grid("c"), "has no 'c'"),
        (lambda: result.bands(tip="c"), "tip: must be 'a'"),
        (lambda: result.inspect([1e4], lambda sizes: 2.0), "detection: must give a probability"),
        (lambda: result.inspect([1e4], {"type": "normal"}), "detection.mean"),
        (lambda: result.sensitivity(1000), "power of 2, such as 1024"),
        (lambda: result.save_table("runs.doc"), "must end in"),
        (swept.bands, "needs one population"),
        (linked.sensitivity, "independent inputs"),
        (ran_out.sensitivity, "cycle-limit"),
        (lambda: st.residual_strength(INFINITE_PLATE), "needs a toughness"),
        (lambda: st.residual_strength(TOUGH, "1 kN"), "a stress is needed"),
        (lambda: st.allowable(INFINITE_PLATE, "crack", 1e12), "no crack.a from 0.001 to 1000 mm gives this life"),
        (lambda: st.allowable(INFINITE_PLATE, "load", 10, between=(1, 2)), "every load.max from 1 to 2 MPa"),
        (lambda: st.allowable(INFINITE_PLATE, "load.ratio", 10), "between"),
        (lambda: st.allowable(INFINITE_PLATE, "load", 10, random=LOGNORMAL_C, samples=100), "at least 299"),
    ]:
        with pytest.raises(st.InputError, match=message):
            question()


def test_every_answer_has_a_plot(result, tmp_path):
    awkward = INFINITE_PLATE.replace(law=st.Paris(C=1e-10, m=3, threshold=3), stop=st.Stop(a=0.01, cycles=1e5))
    stresses, sizes = np.linspace(-10, 150, 9), np.linspace(1e-3, 5e-3, 9)
    answers = [
        result,
        result.bands(runs=100),
        result.inspect([3e4, 6e4], DETECTION),
        result.sensitivity(64),
        st.residual_strength(TOUGH),
        st.allowable(INFINITE_PLATE, "load", 1e6),
        st.sweep(awkward, {"load.max": [10]}),
        st.sweep(awkward, {"load.max": stresses, "crack.a": sizes}),
        st.sweep(awkward, {"load.max": stresses, "crack.a": sizes, "law.m": [3]}),
        st.sweep(awkward, rows={"load.max": stresses, "crack.a": sizes}),
        st.monte_carlo(awkward, LOGNORMAL_C, 20, grid={"load.max": stresses, "crack.a": sizes[:2]}),
        st.monte_carlo(awkward, {"load.max": stats.uniform(1, 2)}, 3),
    ]
    for place, answer in enumerate(answers):
        assert answer.plot(tmp_path / f"{place}.svg").axes and repr(answer)
