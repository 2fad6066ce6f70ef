from collections import Counter

import numpy as np
import pandas as pd
import pytest
from cases import INFINITE_PLATE, METHODS, grow
from hypothesis import given, settings
from hypothesis import strategies as some
from reference import counting

import striation as st

signals = some.lists(some.integers(-6, 6), max_size=60)


def by_range(signal, **options):
    cycles, totals = st.rainflow(signal, **options), Counter()
    for size, count in zip(cycles.range, cycles.count, strict=True):
        totals[size] += count
    return dict(totals)


@pytest.mark.parametrize(
    ("signal", "once", "answer"),
    [
        ([5, -5, 5, -5, 5], True, {10: 2}),
        ([0, 10, 2, 8, -4, 6], True, {6: 1, 10: 1, 14: 0.5}),
        ([0, 10, 2, 8, -4, 6], False, {6: 2, 14: 1}),
        ([0, 5, 2, 2], False, {5: 1}),
        (np.array([0, 30000, -30000, 20000, 0], np.int16), True, {20000: 0.5, 30000: 0.5, 50000: 0.5, 60000: 0.5}),
        (pd.Series([0, 10, 2, 8, -4, 6], index=np.linspace(0.5, 3, 6)), True, {6: 1, 10: 1, 14: 0.5}),
        # The worked example of ASTM E1049.
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], True, {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
    ],
)
def test_known_counts(signal, once, answer):
    assert by_range(signal, once=once) == answer
    assert st.rainflow(signal, once=once).repeating is not once


@pytest.mark.parametrize("signal", [[7, 7, 7], [3], []])
def test_a_signal_without_cycles_counts_none_and_cannot_be_a_load(signal):
    assert by_range(signal) == by_range(signal, once=True) == {}
    with pytest.raises(st.InputError, match=r"load\.sequence: has no load cycles"):
        st.Spectrum(sequence=signal)


@pytest.mark.parametrize("signal", [[0, 5, np.nan, 9, 0], np.ma.masked_equal([0, 5, -99, 9, 0], -99)])
def test_a_gap_is_refused_by_position(signal):
    with pytest.raises(st.InputError, match="position 2"):
        st.rainflow(signal)


def test_the_gate_keeps_the_order():
    assert st.turning_points([0, 10, 9, 10.5, 3, 3.5, 0], gate=0.75).tolist() == [0, 10, 9, 10.5, 0]


@pytest.mark.parametrize("method", METHODS)
def test_fractional_counts_add_up(method):
    load = st.Spectrum(blocks=[{"max": 100, "min": 0, "count": 1.5}, {"max": 100, "min": 0, "count": 2.5}])
    result = grow(INFINITE_PLATE, method, load=load)
    assert result.cycles / result.blocks == pytest.approx(4)
    assert result.cycles == pytest.approx(77_664, rel=1e-4)


@settings(max_examples=300)
@given(signals, some.booleans())
def test_counting_equals_its_twin_and_cycles_know_their_place(signal, once):
    cycles, ours = st.rainflow(signal, once=once), Counter()
    for low, high, count in zip(cycles.min, cycles.max, cycles.count, strict=True):
        ours[low, high] += count
    assert dict(ours) == counting.count(signal, repeating=not once)
    assert st.turning_points(signal).tolist() == counting.reversals(signal)
    assert [signal[k] for k in cycles.peak_position] == cycles.max.tolist()
    assert [signal[k] for k in cycles.valley_position] == cycles.min.tolist()
    assert (np.diff(cycles.peak_position) >= 0).all()


@settings(max_examples=200)
@given(signals, some.integers(0, 59), some.sampled_from([0, 1.5, 4]))
def test_rotation_changes_nothing_and_the_gate_only_drops_small_cycles(signal, turn, gate):
    large = {size: count for size, count in by_range(signal).items() if size >= gate}
    assert by_range(np.roll(signal, turn), gate=gate) == large
