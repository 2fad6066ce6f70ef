"""Cycles under the strip-yield model. The opening load is held between updates of the strip.

An update takes the highest peak since the last, between the lowest valleys before and after it. One is due, at a
valley, when the crack has grown a stride, or when a load has passed those that the last stride saw.
"""

import math

import numpy as np
from numba import types

from striation.interaction.tip import ADVANCE, STEP, TIP_TYPE, Tip, cycle_rate, k_extremes, level_extremes
from striation.kernels.jit import callback, inline
from striation.kernels.maths import larger, smaller
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import DOUBLES, Doubles, call, doubles, shifted, stack_doubles
from striation.strip_yield.beginning import begin, note_early_overload
from striation.strip_yield.constants import APPLY_CYCLES, BEGIN, CLOSURE_RATES, helper
from striation.strip_yield.memory import (
    MEMORY,
    growth_to_advance,
    note_growth,
    note_peak,
    scale_of,
    update_strip,
    update_thresholds,
)
from striation.strip_yield.pairing import paired_extremes, prepare
from striation.strip_yield.rates import BATCH, closure_rates
from striation.strip_yield.update import update

_LEVELS_AT_ONCE = 128  # that are converted to K


@callback(types.float64(TIP_TYPE, types.float64, types.int64, DOUBLES, DOUBLES, DOUBLES, DOUBLES, types.boolean))
def _apply_cycles(
    tip: Tip,
    k_highest: float,
    levels: int,
    k_max: Doubles,
    k_before: Doubles,
    k_min: Doubles,
    cycles_left: Doubles,
    falls_back: bool,
) -> float:
    """Growth in m under `cycles_left` cycles of each level, whose range is from `k_min` to `k_max`.

    Each rises from `k_before`. It then `falls_back` to that, or else falls to the next one's.
    """
    memory = doubles(tip.memory)
    scale = scale_of(tip, k_highest)
    per_k = 1.0 / k_highest
    per_length = 1.0 / scale.length
    peak_threshold, valley_threshold = update_thresholds(memory)
    rates = stack_doubles(BATCH)
    first_rated = end_rated = 0  # the levels that `rates` holds, until an update changes the opening load
    total = 0.0
    for level in range(levels):
        is_repeat = False
        while cycles_left[level] > 0.0:
            valley = smaller(k_before[level] * per_k, memory[MEMORY.closing])
            memory[MEMORY.after] = smaller(memory[MEMORY.after], valley)
            if growth_to_advance(memory) <= 0.0 or memory[MEMORY.peak] > peak_threshold or valley < valley_threshold:
                update_strip(tip, scale)
                peak_threshold, valley_threshold = update_thresholds(memory)
                end_rated = level
                is_repeat = False
            k_opening = memory[MEMORY.opening] * k_highest
            if level >= end_rated:
                first_rated = level
                end_rated = min(level + BATCH, levels)
                peaks = shifted(k_max, level)
                valleys = shifted(k_min, level)
                rated = end_rated - first_rated
                call(helper(tip, CLOSURE_RATES), tip, rated, peaks, valleys, k_opening, scale.stress * per_k, rates)

            rate = rates[level - first_rated]
            cycles = 1.0
            if is_repeat:  # until the tip advances, more of the same change nothing else
                cycles = larger(np.ceil(growth_to_advance(memory) * scale.length / rate), 1.0)
            cycles = smaller(cycles, cycles_left[level])
            cycles_left[level] -= cycles
            total += cycles * rate
            effective_range = (k_max[level] - larger(k_opening, k_min[level])) * per_k
            note_growth(memory, cycles * rate * per_length, effective_range)
            note_peak(memory, k_max[level] * per_k)
            memory[MEMORY.closing] = k_before[level] * per_k if falls_back else math.inf
            is_repeat = True
    memory[MEMORY.k_highest] = k_highest
    memory[MEMORY.k_opening] = memory[MEMORY.opening] * k_highest
    return total


@inline
def _apply_levels(tip: Tip, first: int, last: int, cycles: float) -> float:
    """Growth in m under the levels from `first` to `last - 1`: their whole counts, or else `cycles` if above 0."""
    k_max = stack_doubles(_LEVELS_AT_ONCE)
    k_before = stack_doubles(_LEVELS_AT_ONCE)
    k_min = stack_doubles(_LEVELS_AT_ONCE)
    counts = stack_doubles(_LEVELS_AT_ONCE)
    k_highest = k_extremes(tip, tip.highest, tip.lowest)[0]
    # Where the load's valleys are the peaks of K, a rise of the load is a fall of K.
    falls_back = not (tip.in_true_order and tip.k_per_load >= 0.0)
    if k_highest > 0.0 and doubles(tip.memory)[MEMORY.k_highest] == 0.0:
        call(helper(tip, BEGIN), tip, k_highest, first)
    total = 0.0
    for start in range(first, last, _LEVELS_AT_ONCE):
        levels = min(_LEVELS_AT_ONCE, last - start)
        level_extremes(tip, start, levels, k_max, k_before)
        paired_extremes(tip, start, levels, k_max, k_min)
        for k in range(levels):
            counts[k] = cycles if cycles > 0.0 else doubles(tip.count)[start + k]
        if k_highest > 0.0:
            total += call(helper(tip, APPLY_CYCLES), tip, k_highest, levels, k_max, k_before, k_min, counts, falls_back)
        else:  # a crack that never opens has no wake
            for k in range(levels):
                total += counts[k] * cycle_rate(tip, k_max[k], k_min[k])
    return total


@inline
def _apply_overload(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    """A single overload may come at an angle of its own, which must not change the scale."""
    memory = doubles(tip.memory)
    k_highest = memory[MEMORY.k_highest]
    if k_highest == 0.0:
        note_early_overload(memory, k_max, k_min)
        return part * cycle_rate(tip, k_max, k_min)
    peak = stack_doubles(1)
    valley = stack_doubles(1)
    count = stack_doubles(1)
    peak[0] = k_max
    valley[0] = k_min
    count[0] = part
    return call(helper(tip, APPLY_CYCLES), tip, k_highest, 1, peak, valley, valley, count, True)


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    if tip.level < 0:
        return _apply_overload(tip, k_max, k_min, part)
    return _apply_levels(tip, tip.level, tip.level + 1, part)


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    return _apply_levels(tip, first, last, cycles)


MECHANISM = Mechanism(
    prepare,
    _step,
    _advance,
    memory_size=MEMORY.end,
    stride=2e-3,
    tolerance=3e-2,
    settles=False,
    in_true_order=True,
    fades=True,
    helpers=(update, closure_rates, begin, _apply_cycles),
)
