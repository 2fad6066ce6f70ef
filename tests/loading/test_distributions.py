"""Blocks from exceedances and from Weibull ranges, against the integrals of the curves that they stand for."""

import math

import numpy as np
import pytest
from cases import INFINITE_PLATE, METHODS, YIELD_450, codes, grow
from hypothesis import given
from hypothesis import strategies as some
from scipy.integrate import quad
from scipy.special import gamma, gammainc

import striation as st
from striation.loading.loads import describe

TABLE = [[0.6, 0.4, 1e4], [0.8, 0.3, 300], [1, 0.1, 2]]
WEIBULL = {"shape": 1, "cycles": 1e6, "ratio": 0}
PER_DAMAGE = 2 * (1e-3**-0.5 - 1e-2**-0.5) / (1e-10 * math.pi**1.5)  # INFINITE_PLATE's life, times its range cubed


def moment(load, power):
    peaks, valleys, counts = describe(load).block(False).rows
    return counts @ (peaks - valleys) ** power


def weibull_moment(shape, cycles, power):
    return (
        cycles
        * gamma(1 + power / shape)
        * gammainc(power / shape, math.log(cycles))
        / math.log(cycles) ** (power / shape)
    )


@given(some.floats(0.5, 20), some.floats(1, 12), some.floats(2, 5))
def test_weibull_ranges_never_do_less_damage_than_the_distribution(shape, decades, power):
    load = st.Spectrum(weibull={"shape": shape, "cycles": 10**decades, "mean": 0.7})
    peaks, valleys, counts = describe(load).block(False).rows
    assert 1 <= moment(load, power) / weibull_moment(shape, 10**decades, power) < 1.01
    assert (counts.sum(), peaks.max(), valleys.min()) == pytest.approx((10**decades, 1.2, 0.2))


@given(some.lists(some.tuples(some.floats(0.01, 1), some.floats(0, 2)), min_size=2, max_size=8), some.floats(2, 5))
def test_exceedances_never_do_less_damage_than_the_curve(steps, power):
    ranges, decades = np.cumsum(steps, axis=0).T
    counts = 10 ** (6 - decades)
    load = st.Spectrum(exceedances=np.column_stack([1 + ranges / 2, 1 - ranges / 2, counts])[::-1])

    def by_parts(size):
        return power * size ** (power - 1) * 10 ** (6 - np.interp(size, ranges, decades))

    exact = counts[0] * ranges[0] ** power + sum(quad(by_parts, *ranges[k : k + 2])[0] for k in range(len(steps) - 1))
    assert 1 - 1e-9 <= moment(load, power) / exact < 1.01
    assert moment(load, 0) == pytest.approx(counts[0])


@pytest.mark.parametrize("method", METHODS[:2])
def test_a_life_under_weibull_ranges(method):
    result = grow(INFINITE_PLATE, method, load=st.Spectrum(weibull=WEIBULL, scale=600))
    assert 0.995 < result.blocks * 600**3 * weibull_moment(1, 1e6, 3) / PER_DAMAGE < 1
    assert not {"weibull-tail", "few-blocks"} & codes(result)


def test_the_highest_load_may_come_at_any_time_and_retards():
    case = INFINITE_PLATE.replace(load=st.Spectrum(exceedances=TABLE, scale=300))
    assert grow(case, material={"toughness": 30}).a == pytest.approx(0.01 / math.pi, rel=1e-3)
    assert grow(case, material=YIELD_450, interaction=st.Wheeler(exponent=1)).cycles > 1.2 * grow(case).cycles


def test_a_tail_that_matters_is_warned_of():
    assert "weibull-tail" in codes(grow(INFINITE_PLATE, load=st.Spectrum(weibull=WEIBULL | {"cycles": 100}, scale=200)))


def test_a_study_varies_the_shape_and_a_result_is_stored(tmp_path):
    case, shapes = INFINITE_PLATE.replace(load=st.Spectrum(weibull=WEIBULL, scale=600)), np.array([0.8, 1.0, 2.0])
    expected = 1e6 * PER_DAMAGE / 600**3 / weibull_moment(shapes, 1e6, 3)
    assert st.sweep(case, {"load.weibull.shape": shapes}).cycles == pytest.approx(expected, rel=5e-3)
    for each in (case, case.replace(load=st.Spectrum(exceedances=TABLE, scale=300))):
        st.grow(each).save(tmp_path / "life")
        assert st.load_result(tmp_path / "life").case == each


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"exceedances": TABLE[:1]}, "load.exceedances: needs at least two rows"),
        ({"exceedances": [*TABLE, [1.1, 0, 5]]}, "load.exceedances: a larger range is exceeded more often"),
        ({"exceedances": [*TABLE, [1.1, 0, 0]]}, "load.exceedances: every count must be above 0"),
        ({"exceedances": [*TABLE, [1, 0.1, 1]]}, "load.exceedances: two rows have the same range"),
        ({"exceedances": [*TABLE, [0, 1, 1]]}, "load.exceedances: a row has min above max"),
        ({"exceedances": TABLE, "mixed": False}, "load.mixed: cannot be false"),
        ({"exceedances": TABLE, "weibull": WEIBULL}, "load.weibull: give exactly one of"),
        ({"weibull": WEIBULL | {"mean": 0}}, "load.weibull.ratio: give one of ratio and mean"),
    ],
)
def test_bad_input(keys, complaint):
    with pytest.raises(st.InputError) as caught:
        st.Spectrum(**keys)
    assert str(caught.value).startswith(complaint)
