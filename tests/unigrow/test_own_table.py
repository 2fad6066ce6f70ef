"""The table of a cycle's own Kr, against the plain twin's sum over blocks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some
from reference.unigrow import CrackTip

import striation as st
from striation.kernels.jit import Kernel
from striation.kernels.pointers import as_singles, doubles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH
from striation.laws.growth_law import describe
from striation.unigrow.own_table import own_residuals_at


@Kernel
def _look_up(data, work):
    cycles = as_singles(doubles(work))
    own, of_sliders = own_residuals_at(doubles(data), load(cycles, 0), load(cycles, WIDTH))
    store(cycles, 0, own)
    store(cycles, WIDTH, of_sliders)


@settings(max_examples=10)
@given(some.integers(0, 10**6), some.sampled_from([1e-6, 4e-6, 3e-5]))
def test_the_table_equals_the_sum_over_blocks(seed, rho):
    generator, law = np.random.default_rng(seed), st.UniGrow(material="7075-T6", rho=rho)
    tip, data = CrackTip(law.modulus, law.cyclic_strength, law.cyclic_exponent, rho), describe(law).data()
    k_max = 10 ** generator.uniform(-0.5, 1.5, WIDTH)
    k_min = k_max * generator.uniform(-0.5, 0.95, WIDTH)
    work = np.array([k_max, k_min], dtype=np.float32)
    _look_up(data.ctypes.data, work.ctypes.data)
    summed = [
        tip.residual_k(tip.field(high, low, tip.blocks_for(high))) for high, low in zip(k_max, k_min, strict=True)
    ]
    assert work[0] / k_max == pytest.approx(summed / k_max, abs=3e-3)
    assert work[1] / k_max == pytest.approx(summed / k_max, abs=0.02)  # the sliders follow Neuber's curve to 1%
