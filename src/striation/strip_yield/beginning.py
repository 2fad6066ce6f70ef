"""The wake with which a life begins.

The law's data come from cracks that had a wake, so a crack with none would outrun them even at constant amplitude. It
is given the wake of a constant amplitude between the block's lowest valley and a peak like those that come first.
"""

import math

from numba import types

from striation.interaction.tip import TIP_TYPE, Tip, k_extremes
from striation.kernels.jit import callback, inline
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.strip_yield.constants import CLOSURE_RATES, UPDATE, helper, refinement_of
from striation.strip_yield.layout import STRIP
from striation.strip_yield.memory import (
    MEMORY,
    Conditions,
    Scale,
    forget_loads,
    note_conditions,
    scale_of,
    valley_stress,
)
from striation.strip_yield.mesh import plastic_zone
from striation.strip_yield.pairing import paired_extremes
from striation.strip_yield.precrack import precrack
from striation.strip_yield.rates import BATCH, cycle_constraint
from striation.strip_yield.steady import curve_of, steady_opening
from striation.strip_yield.tuning import (
    FADING_ZONES,
    FIRST_PEAK_ROUNDS,
    FIRST_PEAK_TOLERANCE,
    LEAST_PEAK,
    LONGEST_SPAN,
    SPAN_STEPS,
    UNCRUSHED_STRETCH,
)


@inline
def _stretch_beyond(at_peak: float, distance: float) -> float:
    """The stretch at a distance beyond the place of a peak, given that at the place itself.

    A peak p has a zone r = p^2, and stretches the material by about p^2 (1 - x/r)^2. Both are over the highest peak's.
    """
    if distance >= at_peak:
        return 0.0
    return smaller(UNCRUSHED_STRETCH * (at_peak - distance) ** 2 / at_peak, at_peak)


@inline
def _overlap(start: float, end: float, other_start: float, other_end: float) -> float:
    return larger(smaller(end, other_end) - larger(start, other_start), 0.0)


@inline
def _equivalent_peak(tip: Tip, level: int, scale: Scale, zone: float, k_opening: float) -> float:
    """The constant peak, over the highest, that would stretch the material as the loads from this level on do.

    The stretch is averaged over two spans of growth at this opening K, and the lesser counts, so that neither a lone
    overload nor a later, higher level thickens the wake. If two blocks do not fill the spans, the second block counts.
    Lengths are over `zone`, which is the highest peak's, in m.
    """
    span = smaller(1.0, LONGEST_SPAN * tip.size / zone)
    k_max = stack_doubles(BATCH)
    k_min = stack_doubles(BATCH)
    rates = stack_doubles(BATCH)
    k = batch = 0
    grown = block_start = 0.0
    governing_stretch = governing_place = 0.0  # of the peak whose zone the tip is in
    first_area = second_area = block_area = 0.0  # under the stretch, in each span and in this block
    for passed in range(2 * tip.levels):
        if passed == tip.levels:
            block_area = 0.0
            block_start = grown
        if k == batch:
            k = 0
            batch = min(BATCH, tip.levels - level)
            paired_extremes(tip, level, batch, k_max, k_min)
            call(helper(tip, CLOSURE_RATES), tip, batch, k_max, k_min, k_opening, scale.stress / scale.k, rates)
        own_stretch = larger(k_max[k] / scale.k, LEAST_PEAK) ** 2
        count = doubles(tip.count)[level]
        left = count * rates[k] / zone
        while count > 0.0:  # at least once, since a peak that does not grow the crack still stretches it
            stretch = _stretch_beyond(governing_stretch, grown - governing_place)
            if own_stretch >= stretch:
                stretch = governing_stretch = own_stretch
                governing_place = grown
            step = smaller(larger(left, 0.0), span / SPAN_STEPS)
            first_area += stretch * _overlap(grown, grown + step, 0.0, span)
            second_area += stretch * _overlap(grown, grown + step, span, 2.0 * span)
            block_area += stretch * step
            grown += step
            left -= step
            if grown >= 2.0 * span:
                return math.sqrt(smaller(first_area, second_area) / span)
            if not (left > 0.0 and step > 0.0):
                break
        level = (level + 1) % tip.levels
        k += 1
    if grown > block_start:
        return math.sqrt(block_area / (grown - block_start))
    return 1.0


@inline
def _first_peak(tip: Tip, level: int, scale: Scale, k_lowest: float, constraint: float, zone: float) -> float:
    """The precrack's peak, over the highest. A thicker wake slows the crack, which brings the peaks closer together."""
    peak = LEAST_PEAK
    for _ in range(FIRST_PEAK_ROUNDS):
        tried = peak
        curve = curve_of(constraint, tried * scale.stress, refinement_of(tip))
        k_opening = tried * scale.k * steady_opening(curve, smaller(k_lowest / (tried * scale.k), 0.0))
        peak = larger(_equivalent_peak(tip, level, scale, zone, k_opening), LEAST_PEAK)
        if smaller(peak - tried, 1.0 - peak) < FIRST_PEAK_TOLERANCE:
            break
    return peak


@inline
def note_early_overload(memory: Doubles, k_max: float, k_min: float) -> None:
    """Keeps the K of a single overload that comes before the strip has begun."""
    if k_max > memory[MEMORY.peak]:
        memory[MEMORY.peak] = k_max
        memory[MEMORY.after] = k_min
    memory[MEMORY.after] = smaller(memory[MEMORY.after], k_min)


@inline
def _recall_early_overload(memory: Doubles, k_highest: float) -> None:
    """Leaves it, if there was one, as the only load since the last update."""
    k_max = memory[MEMORY.peak]
    k_min = memory[MEMORY.after]
    forget_loads(memory)
    memory[MEMORY.closing] = math.inf
    if k_max > 0.0:
        memory[MEMORY.peak] = k_max / k_highest
        memory[MEMORY.closing] = k_min / k_highest


@callback(types.float64(TIP_TYPE, types.float64, types.int64))
def begin(tip: Tip, k_highest: float, level: int) -> float:
    """Fills the memory of a tip whose first cycle is of this level."""
    memory = doubles(tip.memory)
    strip = shifted(memory, MEMORY.strip)
    scale = scale_of(tip, k_highest)
    k_lowest = k_extremes(tip, tip.highest, tip.lowest)[1]
    highest_constraint = cycle_constraint(tip, k_highest, k_lowest)
    zone = plastic_zone(scale.stress, highest_constraint) * scale.length

    peak = _first_peak(tip, level, scale, k_lowest, highest_constraint, zone)
    valley = smaller(k_lowest / k_highest, peak)
    constraint = cycle_constraint(tip, peak * k_highest, k_lowest)
    stress = peak * scale.stress
    precrack(helper(tip, UPDATE), strip, stress, valley_stress(scale, valley, stress), constraint, refinement_of(tip))

    memory[MEMORY.opening] = strip[STRIP.opening] / scale.stress
    memory[MEMORY.fading] = FADING_ZONES * zone
    memory[MEMORY.reference_peak] = peak
    memory[MEMORY.reference_valley] = valley
    memory[MEMORY.stride_peak] = -math.inf
    memory[MEMORY.steady_growth] = math.inf
    note_conditions(memory, Conditions(scale.stress, constraint, peak, valley, valley))
    _recall_early_overload(memory, k_highest)
    return 0.0
