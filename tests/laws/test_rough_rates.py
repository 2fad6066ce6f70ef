"""The float32 rates that strides use, against the plain twins."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from reference import laws as twin
from reference.unigrow import CrackTip

import striation as st
from striation.kernels.jit import Kernel
from striation.kernels.pointers import call, doubles, shifted
from striation.laws.batch import LAW
from striation.laws.growth_law import describe

seeds = some.integers(0, 10**6)
SIZE = 0.002
PIECES = [(1e-13, 7), (1e-10, 3), (1e-13, 5)]
NASGRO = {"C": 1e-10, "n": 3, "p": 0.5, "q": 1, "threshold": 3, "cth_plus": 2, "cth_minus": 0.1, "toughness": 60}


@Kernel
def _roughly(law, parameters, data, cycles, work):
    k_max, constants = doubles(work), doubles(parameters)
    k_min, rates = shifted(k_max, cycles), shifted(k_max, 2 * cycles)
    call(law, cycles, constants, doubles(data), k_max, k_min, constants[LAW.threshold], SIZE, 1.0, True, rates)


def rough_rates(law, k_max, k_min):
    law, work = describe(law), np.r_[k_max, k_min, np.full(len(k_max) + 1, np.nan)]
    parameters, data = np.array(law.parameters(), dtype=float), law.data()
    _roughly(law.kernel().address, parameters.ctypes.data, data.ctypes.data, len(k_max), work.ctypes.data)
    assert np.isnan(work[-1])
    return work[2 * len(k_max) : -1] * parameters[LAW.coefficient]


def random_cycles(generator, lowest_ratio=-3):
    k_max = generator.uniform(0.5, 50, generator.integers(1, 300))
    return k_max, k_max * generator.uniform(lowest_ratio, 0.9, len(k_max))


def assert_near(found, rate, k_max, k_min):
    """Next to a threshold, the rounding of K itself counts for more."""
    least, most = np.array(
        [[rate(f * high, f * low, SIZE) for high, low in zip(k_max, k_min, strict=True)] for f in (1 - 3e-6, 1 + 3e-6)]
    )
    assert np.all(found >= np.minimum(least, most) * (1 - 2e-5)) and np.all(
        found <= np.maximum(least, most) * (1 + 2e-5)
    )


@settings(max_examples=15)
@given(seeds, some.floats(1.5, 6), some.floats(0.2, 1), some.booleans(), some.sampled_from([0, 4.01]))
def test_each_law_equals_its_twin(seed, m, gamma, full, threshold):
    k_max, k_min = random_cycles(np.random.default_rng(seed))
    ours, theirs = (
        {"negative_ratio": "full" if full else "clip", "threshold": threshold},
        {"full": full, "threshold": threshold},
    )
    pieces, nasgro = (
        [{"C": c, "m": slope} for c, slope in PIECES],
        NASGRO | {"constraint": 1 + 2 * gamma, "smax_over_flow": 0.3},
    )
    for law, rate in [
        (st.Paris(C=1e-10, m=m, **ours), twin.paris(1e-10, m, **theirs)),
        (st.Walker(C=1e-10, m=m, gamma=gamma, **ours), twin.walker(1e-10, m, gamma, **theirs)),
        (st.Zhan(C=1e-10, m=m, alpha=gamma, **ours), twin.zhan(1e-10, m, gamma, **theirs)),
        (st.Forman(C=1e-8, m=m, toughness=60, **ours), twin.forman(1e-8, m, 60, **theirs)),
        (st.HartmanSchijve(C=1e-9, m=m, toughness=60, **ours), twin.hartman_schijve(1e-9, m, 60, **theirs)),
        (st.MultiSlope(pieces=pieces, gamma=gamma, **ours), twin.multi_slope(PIECES, gamma, **theirs)),
        (st.Nasgro(**nasgro), twin.nasgro(**nasgro)),
    ]:
        assert_near(rough_rates(law, k_max, k_min), rate, k_max, k_min)


@settings(max_examples=15)
@given(seeds, some.sampled_from([2, 9, 40]), some.sampled_from([2, 14, 900]))
def test_tables_of_any_size_equal_their_twin(seed, ratio_count, levels):
    generator = np.random.default_rng(seed)
    ratios, rates = np.sort(generator.uniform(0, 0.85, ratio_count)), np.geomspace(1e-11, 1e-5, levels)
    columns = np.cumsum(generator.uniform(0.7, 1, levels)) * 30 / levels * (1 - 0.7 * ratios[:, None])
    points = np.column_stack([np.repeat(ratios, levels), columns.ravel(), np.tile(rates, ratio_count)])
    k_max, k_min = (values[:40] for values in random_cycles(generator, 0))
    assert_near(
        rough_rates(st.RateTable(points=points), k_max, k_min), twin.table(ratios, rates, columns), k_max, k_min
    )


@pytest.mark.parametrize(("coefficient", "k_max"), [(1e-70, 30.0), (1e50, 0.03)])
def test_a_rate_beyond_float32s_range_is_found_in_full_precision(coefficient, k_max):
    k_max = np.linspace(0.9, 1, 200) * k_max
    found = rough_rates(st.Paris(C=coefficient, m=40), k_max, 0 * k_max)
    assert found == pytest.approx(coefficient * k_max**40, rel=1e-9, abs=0)


def test_closed_cycles_and_holds_grow_nothing():
    k_max, k_min = np.array([0.0, -3, 5, 0, 5]), np.array([0.0, -9, 5, -4, 1])
    for law in st.Nasgro(**NASGRO), st.RateTable(points=[[0, 1, 1e-10], [0, 10, 1e-7]]), st.UniGrow(material="7075-T6"):
        assert (rough_rates(law, k_max, k_min) > 0).tolist() == [False, False, False, False, True]


@settings(max_examples=5)
@given(seeds)
def test_unigrow_gives_the_rate_of_the_sum_over_blocks(seed):
    law = st.UniGrow(material="7075-T6", C=1e-10, m=3, p=0.1)
    tip = CrackTip(law.modulus, law.cyclic_strength, law.cyclic_exponent, law.rho)
    k_max, k_min = (values[:20] for values in random_cycles(np.random.default_rng(seed), 0))
    peak = k_max + [
        tip.residual_k(tip.field(high, low, tip.blocks_for(high))) for high, low in zip(k_max, k_min, strict=True)
    ]
    rates = rough_rates(law, k_max, k_min)
    assert rates == pytest.approx(1e-10 * (peak**0.1 * (peak - k_min) ** 0.9) ** 3, rel=0.015, abs=0)
    assert rates == pytest.approx(law.rate(k_max - k_min, k_min / k_max), rel=1e-4, abs=0)
