"""The vector instructions against NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

from striation.kernels import maths, vectors
from striation.kernels.jit import Kernel
from striation.kernels.pointers import as_singles, doubles
from striation.kernels.vector_memory import eights_at, load, load_doubles, pairs_at, store, store_doubles
from striation.kernels.vectors import WIDTH, first_lanes

seeds = some.integers(0, 10**6)
one_on = vectors.window(1)


def run(kernel, *inputs, rows):
    inputs, outputs = np.array(inputs, dtype=np.float32), np.zeros((rows, WIDTH), dtype=np.float32)
    kernel(inputs.ctypes.data, outputs.ctypes.data)
    return outputs


@Kernel
def _functions(given, found):
    x, y, out = load(as_singles(doubles(given)), 0), load(as_singles(doubles(given)), WIDTH), as_singles(doubles(found))
    results = (
        maths.log(x),
        maths.exp(y),
        maths.pick((y > 0.0) & (x <= 1.0), 2.0 - y / x, -abs(y)),
        vectors.running_sum(y),
        vectors.running_largest(x),
        one_on(x, y),
        vectors.spread(vectors.total(y)),
        vectors.spread(vectors.largest(y) + vectors.count_of(y < 0.0)),
    )
    for row in range(len(results)):
        store(out, row * WIDTH, results[row])


@given(seeds)
def test_arithmetic_equals_numpys(seed):
    generator = np.random.default_rng(seed)
    x, y = np.float32([10 ** generator.uniform(-20, 20, WIDTH), generator.uniform(-80, 80, WIDTH)]).astype(float)
    log, exp, picked, sums, largest, window, total, counted = run(_functions, x, y, rows=8)
    assert log == pytest.approx(np.log(x), rel=2e-7, abs=2e-7)
    assert exp == pytest.approx(np.exp(y), rel=1e-6, abs=0)
    assert picked == pytest.approx(np.where((y > 0) & (x <= 1), 2 - y / x, -np.abs(y)), rel=1e-6)
    assert sums == pytest.approx(np.cumsum(y), abs=1e-4)
    assert np.array_equal(largest, np.maximum.accumulate(x)) and np.array_equal(window, np.r_[x[1:], y[0]])
    assert (total[0], counted[0]) == pytest.approx((y.sum(), y.max() + (y < 0).sum()), abs=1e-4)


@Kernel
def _rows(given, found):
    places, out = load(as_singles(doubles(given)), 0), as_singles(doubles(found))
    columns = eights_at(as_singles(doubles(given)), places) + pairs_at(as_singles(doubles(given)), places)
    for row in range(len(columns)):
        store(out, row * WIDTH, columns[row])


@given(seeds)
def test_each_lane_gets_its_own_row_of_a_table(seed):
    generator = np.random.default_rng(seed)
    table = np.float32([generator.integers(0, 10 * WIDTH - 7, WIDTH), *generator.normal(size=(9, WIDTH))])
    offsets = np.r_[0:8, 0:2][:, None]
    assert np.array_equal(run(_rows, *table, rows=10), table.ravel()[table[0].astype(int) + offsets])


@Kernel
def _doubled(source, target, count):
    wanted = first_lanes(count)
    store_doubles(doubles(target), 0, wanted, 2.0 * load_doubles(doubles(source), 0, wanted))


@pytest.mark.parametrize("count", [0, 1, 9, WIDTH, 1000])
def test_lanes_that_are_not_wanted_leave_memory_alone(count):
    source, target = np.arange(1.0, WIDTH + 2), np.full(WIDTH + 1, -1.0)
    _doubled(source.ctypes.data, target.ctypes.data, count)
    assert np.array_equal(target, np.where(np.arange(WIDTH + 1) < min(count, WIDTH), 2 * source, -1))
