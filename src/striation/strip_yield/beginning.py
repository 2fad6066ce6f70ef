"""The wake with which a life begins.

The law's data come from cracks that had a wake, so a crack with none would outrun them even at constant amplitude. It
is given the wake of a constant amplitude between the block's lowest valley and a peak like those that come first.
"""

import math

from numba import types

from striation.interaction.tip import TIP_TYPE, Tip, k_extremes
from striation.kernels.jit import callback, inline
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import call, doubles, shifted, stack_doubles
from striation.strip_yield.constants import CLOSURE_RATES, UPDATE, helper
from striation.strip_yield.memory import LEAST_PEAK, MEMORY, Scale, scale_of, valley_stress, watch_anew
from striation.strip_yield.pairing import paired_extremes
from striation.strip_yield.rates import RUN, cycle_constraint
from striation.strip_yield.steady import curve_of, steady_opening
from striation.strip_yield.strip import STRIP
from striation.strip_yield.update import plastic_zone, precrack

_FADING = 3.0  # plastic zones
_LONGEST_SPAN = 0.1  # of the crack's size
_LESS_CRUSHED = 1.3  # lower cycles crush less of a peak's stretch than its own constant amplitude would
_STEPS, _ROUNDS, _NEAR_ENOUGH = 20, 3, 0.01


@inline
def _first_peak(tip: Tip, level: int, scale: Scale, zone: float, k_opening: float) -> float:
    """The constant peak, over the highest, that would stretch the material as the loads from this level on do.

    A peak p stretches it by about p^2 (1 - x/r)^2 within its zone r. That is averaged over two spans of growth at this
    opening K, and the lesser counts, so that neither a lone overload nor a later, higher level thickens the wake.
    If two blocks do not fill the spans, the second block counts.
    """
    span, first, second = smaller(1.0, _LONGEST_SPAN * tip.size / zone), 0.0, 0.0
    x = top = top_at = in_block = block_start = 0.0
    k_max, k_min, rates, k, run = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), 0, 0
    for passed in range(2 * tip.levels):
        if passed == tip.levels:
            in_block, block_start = 0.0, x
        if k == run:
            k, run = 0, min(RUN, tip.levels - level)
            paired_extremes(tip, level, run, k_max, k_min)
            call(helper(tip, CLOSURE_RATES), tip, run, k_max, k_min, k_opening, scale.stress / scale.k, rates)
        own, count = larger(k_max[k] / scale.k, LEAST_PEAK) ** 2, doubles(tip.count)[level]
        left = count * rates[k] / zone
        for _ in range(2 * _STEPS + 2 if count > 0.0 else 0):
            stretch = smaller(_LESS_CRUSHED * larger(top - (x - top_at), 0.0) ** 2 / top, top) if top > 0.0 else 0.0
            if own >= stretch:
                top, top_at, stretch = own, x, own
            step = smaller(larger(left, 0.0), span / _STEPS)
            first += stretch * larger(smaller(x + step, span) - x, 0.0)
            second += stretch * larger(smaller(x + step, 2.0 * span) - larger(x, span), 0.0)
            x, left, in_block = x + step, left - step, in_block + stretch * step
            if x >= 2.0 * span:
                return math.sqrt(smaller(first, second) / span)
            if not left > 0.0:
                break
        level, k = level + 1 if level + 1 < tip.levels else 0, k + 1
    return math.sqrt(in_block / (x - block_start)) if x > block_start else 1.0


@callback(types.float64(TIP_TYPE, types.float64, types.int64))
def begin(tip: Tip, k_highest: float, level: int) -> float:
    """Fills the memory of a tip whose first cycle is of this level."""
    memory, strip, scale = doubles(tip.memory), shifted(doubles(tip.memory), MEMORY.strip), scale_of(tip, k_highest)
    k_lowest = k_extremes(tip, tip.highest, tip.lowest)[1]
    constraint, peak = cycle_constraint(tip, k_highest, k_lowest), LEAST_PEAK
    zone = plastic_zone(scale.stress, constraint) * scale.length
    for _ in range(_ROUNDS):  # a thicker wake slows the crack, which brings the peaks closer together
        opening = steady_opening(curve_of(constraint, peak * scale.stress), smaller(k_lowest / (peak * k_highest), 0.0))
        tried, peak = peak, larger(_first_peak(tip, level, scale, zone, opening * peak * k_highest), LEAST_PEAK)
        if smaller(peak - tried, 1.0 - peak) < _NEAR_ENOUGH:
            break
    valley, stress = smaller(k_lowest / k_highest, peak), peak * scale.stress
    constraint = cycle_constraint(tip, peak * k_highest, k_lowest)
    precrack(helper(tip, UPDATE), strip, stress, valley_stress(scale, valley, stress), constraint)
    memory[MEMORY.opening], memory[MEMORY.conditions] = strip[STRIP.opening] / scale.stress, scale.stress
    memory[MEMORY.fading], memory[MEMORY.closing], memory[MEMORY.window] = _FADING * zone, math.inf, RUN
    memory[MEMORY.reference_peak], memory[MEMORY.reference_valley], memory[MEMORY.stride_peak] = peak, valley, -math.inf
    k_max, k_min = memory[MEMORY.peak], memory[MEMORY.after]  # see `note_early_overload`
    watch_anew(memory)
    if k_max > 0.0:
        memory[MEMORY.peak], memory[MEMORY.closing] = k_max / k_highest, k_min / k_highest
    return 0.0
