"""A tip's memory: its strip, and the loads and the growth since the strip was last updated.

Those loads are shares of the block's highest K. As the geometry changes that K, the strip is scaled with it, so only
the order of the loads causes interaction, and constant amplitude gives back the law in every geometry.
"""

import math
from typing import NamedTuple

from striation.interaction.tip import Tip
from striation.kernels.jit import inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted
from striation.strip_yield.constants import CONSTANT, UPDATE, helper
from striation.strip_yield.grid import MOST_STRESS
from striation.strip_yield.layout import STRIP
from striation.strip_yield.mesh import least_stride, plastic_zone, stride_for
from striation.strip_yield.rates import cycle_constraint, k_at_flow_stress
from striation.strip_yield.tuning import (
    LEAST_MARGIN_RANGE,
    LEAST_PEAK,
    MOST_PEAK,
    MOST_STRIDE_RISE,
    NEW_LOAD_MARGIN,
    OLDER_ZONE,
    SAME_LOADS,
    SAME_PEAK,
    STEADY_ZONES,
)
from striation.strip_yield.update import rescale


class Conditions(NamedTuple):
    """What an update depends on, besides the strip."""

    stress: float  # the block's highest, in the strip's unit
    constraint: float
    peak: float
    after: float  # the lowest valley after the peak
    lowest: float


_CONDITIONS = len(Conditions._fields)


class MemoryLayout(NamedTuple):
    """The solvers read the first two, which are a K and a length in m. Other lengths are in the strip's unit."""

    k_opening: int = 1
    fading: int = 1  # the growth in which the first wake is forgotten
    k_highest: int = 1  # 0 until the strip has begun
    opening: int = 1
    # The loads since the last update:
    peak: int = 1  # the highest
    before: int = 1  # the lowest valley before that peak
    after: int = 1  # and after it
    closing: int = 1  # the valley to which the last cycle has yet to fall
    # The growth since the tip last advanced:
    grown: int = 1  # with what that advance left over
    stride_peak: int = 1  # the highest peak in it
    weights: int = 1  # the sum of each cycle's growth
    weighted_squares: int = 1  # and of that times the square of its effective range
    # The loads that the strip has lately seen; see `update_thresholds`.
    reference_peak: int = 1
    reference_valley: int = 1
    conditions: int = _CONDITIONS  # of the last update
    steady_growth: int = 1  # under conditions like those
    strip: int = STRIP.end
    end: int = 0


MEMORY = offsets(MemoryLayout)


class Scale(NamedTuple):
    """Between a tip and its strip."""

    k: float  # the block's highest
    stress: float  # the same, in the strip's unit
    length: float  # the strip's unit, in m


@inline
def scale_of(tip: Tip, k_highest: float) -> Scale:
    flow_stress = doubles(tip.model_parameters)[CONSTANT.flow_stress]
    k_unit = k_at_flow_stress(flow_stress, tip.size, k_highest)
    return Scale(k_highest, k_highest / k_unit, (k_unit / flow_stress) ** 2 / math.pi)


@inline
def valley_stress(scale: Scale, valley: float, peak_stress: float) -> float:
    return smaller(larger(valley * scale.stress, -MOST_STRESS), peak_stress)


@inline
def forget_loads(memory: Doubles) -> None:
    memory[MEMORY.peak] = -math.inf
    memory[MEMORY.before] = math.inf
    memory[MEMORY.after] = math.inf


@inline
def note_peak(memory: Doubles, peak: float) -> None:
    if peak > SAME_PEAK * memory[MEMORY.peak]:
        memory[MEMORY.before] = smaller(memory[MEMORY.before], memory[MEMORY.after])
        memory[MEMORY.after] = math.inf
    memory[MEMORY.peak] = larger(memory[MEMORY.peak], peak)


@inline
def note_growth(memory: Doubles, growth: float, effective_range: float) -> None:
    memory[MEMORY.grown] += growth
    memory[MEMORY.weights] += growth
    memory[MEMORY.weighted_squares] += growth * effective_range * effective_range


@inline
def note_conditions(memory: Doubles, conditions: Conditions) -> None:
    for k in range(_CONDITIONS):
        memory[MEMORY.conditions + k] = conditions[k]


@inline
def growth_to_advance(memory: Doubles) -> float:
    """What the crack has yet to grow before the tip advances."""
    return memory[MEMORY.strip + STRIP.stride] - memory[MEMORY.grown]


@inline
def update_thresholds(memory: Doubles) -> tuple[float, float]:
    """The peak above which, and the valley below which, a load calls for an update."""
    peak = memory[MEMORY.reference_peak]
    valley = memory[MEMORY.reference_valley]
    recent_range = larger(peak - larger(valley, 0.0), LEAST_MARGIN_RANGE * abs(peak))
    margin = NEW_LOAD_MARGIN * recent_range / memory[MEMORY.strip + STRIP.refinement]
    return peak + margin, valley - margin


@inner
def update_strip(tip: Tip, scale: Scale) -> None:
    """Applies the loads and the growth since the last update, unless they would leave the strip as it is."""
    memory = doubles(tip.memory)
    peak = memory[MEMORY.peak]
    after = memory[MEMORY.after]
    lowest = smaller(memory[MEMORY.before], after)
    constraint = cycle_constraint(tip, peak * scale.k, lowest * scale.k)
    peak_stress = smaller(larger(peak, LEAST_PEAK) * scale.stress, MOST_PEAK * constraint)
    conditions = Conditions(scale.stress, constraint, peak, after, lowest)

    # An overload is applied once, at the tip as it stands. Its own growth waits for the next update, or its delay would
    # depend on how many strides that growth happened to complete.
    is_overload = peak > update_thresholds(memory)[0]
    advances = growth_to_advance(memory) <= 0.0 and not is_overload
    next_stride = _fitting_stride(memory, scale, peak_stress - valley_stress(scale, lowest, peak_stress), constraint)
    if _is_steady(memory, conditions, plastic_zone(peak_stress, constraint), next_stride):
        memory[MEMORY.grown] = 0.0
    else:
        _follow_geometry(memory, scale, constraint)
        if advances:
            _advance_tip(tip, scale, peak_stress, constraint, next_stride)
        else:
            _apply_loads(tip, scale, peak_stress, constraint, 0.0)
        note_conditions(memory, conditions)

    memory[MEMORY.stride_peak] = larger(memory[MEMORY.stride_peak], peak)
    if advances:
        memory[MEMORY.reference_peak] = memory[MEMORY.stride_peak]
        memory[MEMORY.reference_valley] = after
        memory[MEMORY.stride_peak] = -math.inf
        memory[MEMORY.weights] = 0.0
        memory[MEMORY.weighted_squares] = 0.0
    else:  # references that were set anew each time would make a falling staircase update at every step
        memory[MEMORY.reference_peak] = larger(memory[MEMORY.reference_peak], peak)
        memory[MEMORY.reference_valley] = smaller(memory[MEMORY.reference_valley], after)
    forget_loads(memory)


@inline
def _fitting_stride(memory: Doubles, scale: Scale, full_range: float, constraint: float) -> float:
    """The stride that resolves the reversed zone of the cycles that have grown the crack since the tip last advanced.

    It follows their effective range, so it is short while an overload retards them.
    """
    strip = shifted(memory, MEMORY.strip)
    if not memory[MEMORY.weights] > 0.0:
        return strip[STRIP.stride]
    effective_range = scale.stress * math.sqrt(memory[MEMORY.weighted_squares] / memory[MEMORY.weights])
    stride = stride_for(smaller(effective_range, full_range), constraint, strip[STRIP.refinement])
    return larger(stride, least_stride(strip))


@inline
def _is_steady(memory: Doubles, conditions: Conditions, zone: float, next_stride: float) -> bool:
    """Whether the conditions are those of the last update, and have long been so. If they are new, notes that.

    A change of the block's highest stress alone leaves the wake steady, since the strip is scaled with it.
    """
    stress_change = abs(conditions.stress - memory[MEMORY.conditions])
    other_change = 0.0
    for k in range(1, _CONDITIONS):
        other_change = larger(abs(conditions[k] - memory[MEMORY.conditions + k]), other_change)
    in_older_zone = memory[MEMORY.strip + STRIP.reach] > OLDER_ZONE * zone
    is_too_coarse = memory[MEMORY.strip + STRIP.stride] > MOST_STRIDE_RISE * next_stride
    if other_change > SAME_LOADS or in_older_zone or is_too_coarse:
        memory[MEMORY.steady_growth] = 0.0
    return stress_change < SAME_LOADS and memory[MEMORY.steady_growth] > STEADY_ZONES * zone


@inline
def _follow_geometry(memory: Doubles, scale: Scale, constraint: float) -> None:
    """Scales the strip to the block's highest stress, if that has changed since the last update."""
    old_stress = memory[MEMORY.conditions]
    if old_stress != scale.stress:
        zone = plastic_zone(scale.stress, constraint)
        old_zone = plastic_zone(old_stress, constraint)
        stretch_factor = math.log1p(zone) / math.log1p(old_zone)  # Dugdale's stretch at the tip goes as ln(1 + zone)
        rescale(shifted(memory, MEMORY.strip), scale.stress / old_stress, zone / old_zone, stretch_factor)


@inline
def _apply_loads(tip: Tip, scale: Scale, peak: float, constraint: float, growth: float) -> None:
    memory = doubles(tip.memory)
    strip = shifted(memory, MEMORY.strip)
    before = valley_stress(scale, memory[MEMORY.before], peak)
    after = valley_stress(scale, memory[MEMORY.after], peak)
    call(helper(tip, UPDATE), strip, before, peak, after, constraint, growth)
    memory[MEMORY.opening] = strip[STRIP.opening] / scale.stress


@inline
def _advance_tip(tip: Tip, scale: Scale, peak: float, constraint: float, next_stride: float) -> None:
    """Updates the strip once for each stride that the crack has grown."""
    memory = doubles(tip.memory)
    strip = shifted(memory, MEMORY.strip)
    # A cycle that crosses all the plastic zones leaves nothing more to remember.
    farthest = larger(strip[STRIP.reach], plastic_zone(peak, constraint))
    memory[MEMORY.grown] = smaller(memory[MEMORY.grown], strip[STRIP.stride] + farthest)
    is_due = True
    while is_due:
        stride = strip[STRIP.stride]
        strip[STRIP.stride] = smaller(next_stride, MOST_STRIDE_RISE * stride)
        _apply_loads(tip, scale, peak, constraint, stride)
        memory[MEMORY.grown] = larger(memory[MEMORY.grown] - stride, 0.0) / (1.0 + stride)
        memory[MEMORY.steady_growth] += stride
        is_due = growth_to_advance(memory) <= 0.0
