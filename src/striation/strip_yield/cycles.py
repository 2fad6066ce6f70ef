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
from striation.strip_yield.beginning import begin
from striation.strip_yield.constants import APPLY, BEGIN, CLOSURE_RATES, helper
from striation.strip_yield.memory import MEMORY, catch_up, news, note_early_overload, scale_of
from striation.strip_yield.pairing import paired_extremes, prepare
from striation.strip_yield.rates import RUN, closure_rates
from striation.strip_yield.strip import STRIP
from striation.strip_yield.update import update

_LEVELS = 128  # that are converted to K at once
_SAME_PEAK = 1.001
_STRIDE = MEMORY.strip + STRIP.stride


@inline
def _note_peak(memory: Doubles, peak: float) -> None:
    if peak > _SAME_PEAK * memory[MEMORY.peak]:
        memory[MEMORY.before], memory[MEMORY.after] = smaller(memory[MEMORY.before], memory[MEMORY.after]), math.inf
    memory[MEMORY.peak] = larger(memory[MEMORY.peak], peak)


@callback(types.float64(TIP_TYPE, types.float64, types.int64, DOUBLES, DOUBLES, DOUBLES, DOUBLES, types.int64))
def _apply(
    tip: Tip,
    k_highest: float,
    levels: int,
    k_max: Doubles,
    k_before: Doubles,
    k_min: Doubles,
    left: Doubles,
    falls: int,
) -> float:
    """Growth in `left` cycles of each level, whose range is from `k_min` to `k_max`.

    Each rises from `k_before`, and `falls` back to it or else to the next one's. Rates are worked out for a window
    of levels, and dropped when an update comes.
    """
    memory, rates, scale = doubles(tip.memory), stack_doubles(RUN), scale_of(tip, k_highest)
    (new_peak, new_valley), per_k, per_length = news(memory), 1.0 / k_highest, 1.0 / scale.length
    total, level, first, end, updated, repeated = 0.0, 0, 0, 0, 0, False
    while level < levels:
        if not left[level] > 0.0:
            level, repeated = level + 1, False
            continue
        valley = smaller(k_before[level] * per_k, memory[MEMORY.closing])
        memory[MEMORY.after] = smaller(memory[MEMORY.after], valley)
        if memory[MEMORY.grown] >= memory[_STRIDE] or memory[MEMORY.peak] > new_peak or valley < new_valley:
            catch_up(tip, scale)
            if updated > 0:
                memory[MEMORY.window] = 0.5 * (memory[MEMORY.window] + level - updated)
            (new_peak, new_valley), end, updated, repeated = news(memory), level, level, False
        if level >= end:
            first, end = level, min(level + int(smaller(memory[MEMORY.window] + 2.0, RUN)), levels)
            opening, per_unit = memory[MEMORY.opening] * k_highest, scale.stress * per_k
            high, low = shifted(k_max, first), shifted(k_min, first)
            call(helper(tip, CLOSURE_RATES), tip, end - first, high, low, opening, per_unit, rates)
            memory[MEMORY.window] = smaller(memory[MEMORY.window] + 0.25, RUN)
        _note_peak(memory, k_max[level] * per_k)
        rate, cycles = rates[level - first], smaller(left[level], 1.0)
        if repeated:  # until the stride is done, more of the same change nothing else
            needed = np.ceil((memory[_STRIDE] - memory[MEMORY.grown]) * scale.length / rate)
            cycles = smaller(larger(needed, 1.0), left[level])
        total, memory[MEMORY.grown] = total + cycles * rate, memory[MEMORY.grown] + cycles * rate * per_length
        memory[MEMORY.closing], repeated = k_before[level] * per_k if falls else math.inf, True
        left[level] -= cycles
    memory[MEMORY.k_highest], memory[MEMORY.k_opening] = k_highest, memory[MEMORY.opening] * k_highest
    return total


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    return _levels(tip, first, last, cycles)


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    if tip.level >= 0:
        return _levels(tip, tip.level, tip.level + 1, part)
    # A single overload may come at an angle of its own, which must not change the scale.
    memory, values = doubles(tip.memory), stack_doubles(3)
    if memory[MEMORY.k_highest] == 0.0:
        note_early_overload(memory, k_max, k_min)
        return part * cycle_rate(tip, k_max, k_min)
    values[0], values[1], values[2] = k_max, k_min, part
    valley = shifted(values, 1)
    return call(helper(tip, APPLY), tip, memory[MEMORY.k_highest], 1, values, valley, valley, shifted(values, 2), 1)


@inline
def _levels(tip: Tip, first: int, last: int, cycles: float) -> float:
    k_max, k_before, k_min = stack_doubles(_LEVELS), stack_doubles(_LEVELS), stack_doubles(_LEVELS)
    left, k_highest, total = stack_doubles(_LEVELS), k_extremes(tip, tip.highest, tip.lowest)[0], 0.0
    # Where the load's valleys are the peaks of K, a rise of the load is a fall of K.
    falls = not (tip.in_true_order and tip.k_per_load >= 0.0)
    if k_highest > 0.0 and doubles(tip.memory)[MEMORY.k_highest] == 0.0:
        call(helper(tip, BEGIN), tip, k_highest, first)
    for start in range(first, last, _LEVELS):
        levels = min(_LEVELS, last - start)
        level_extremes(tip, start, levels, k_max, k_before)
        paired_extremes(tip, start, levels, k_max, k_min)
        for k in range(levels):
            left[k] = cycles if cycles > 0.0 else doubles(tip.count)[start + k]
        if k_highest > 0.0:
            total += call(helper(tip, APPLY), tip, k_highest, levels, k_max, k_before, k_min, left, int(falls))
        else:  # a crack that never opens has no wake
            for k in range(levels):
                total += left[k] * cycle_rate(tip, k_max[k], k_min[k])
    return total


MECHANISM = Mechanism(
    prepare,
    _step,
    _advance,
    memory_size=MEMORY.end,
    stride=1e-2,
    tolerance=3e-2,
    settles=False,
    in_true_order=True,
    fades=True,
    helpers=(update, closure_rates, begin, _apply),
)
