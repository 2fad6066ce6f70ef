"""A tip's memory: its strip, and the loads that the strip has yet to be told of.

Those loads are shares of the block's highest K. As the geometry changes that K, the strip is scaled with it, so only
the order of the loads causes interaction, and constant amplitude gives back the law in every geometry.
"""

import math
from typing import NamedTuple

from striation.interaction.tip import Tip
from striation.kernels.jit import inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.strip_yield.constants import CONSTANT, UPDATE, helper
from striation.strip_yield.grid import MOST_STRESS
from striation.strip_yield.rates import cycle_constraint, k_at_flow_stress
from striation.strip_yield.strip import STRIP, rescale
from striation.strip_yield.update import plastic_zone

_MARGIN, _LEAST_RANGE = 0.05, 0.1  # a load is new if it passes a reference by this share of the references' range
LEAST_PEAK = 0.05  # a lower one would only ask for a finer mesh
_MOST_OF_CONSTRAINT = 0.9  # for a single overload, whose zone has no bound at 1
_MOST_STRIDES = 4  # in one cycle; a crack that grows faster has a steady wake, and hardly any life left
_STEADY = 20.0  # plastic zones
_SAME, _ALIKE = 0.002, 0.02  # changes in the conditions of an update
_CONDITIONS = 5


class MemoryLayout(NamedTuple):
    """The solvers read the first two, which are a K and a length in m. Other lengths are in the strip's unit."""

    k_opening: int = 1
    fading: int = 1
    k_highest: int = 1  # 0 until the strip has begun
    opening: int = 1
    grown: int = 1  # since the tip last advanced
    peak: int = 1  # the highest since the last update
    before: int = 1  # the lowest valley before that peak
    after: int = 1
    closing: int = 1  # the valley to which the last cycle has yet to fall
    stride_peak: int = 1
    reference_peak: int = 1
    reference_valley: int = 1
    window: int = 1  # about the levels from one update to the next
    quiet: int = 1  # the growth under like conditions
    conditions: int = _CONDITIONS  # of the last update; the first is the block's highest stress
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
def watch_anew(memory: Doubles) -> None:
    memory[MEMORY.peak], memory[MEMORY.before], memory[MEMORY.after] = -math.inf, math.inf, math.inf


@inline
def note_early_overload(memory: Doubles, k_max: float, k_min: float) -> None:
    """Keeps the K of a single overload that comes before the strip has begun."""
    if k_max > memory[MEMORY.peak]:
        memory[MEMORY.peak], memory[MEMORY.after] = k_max, k_min
    memory[MEMORY.after] = smaller(memory[MEMORY.after], k_min)


@inline
def news(memory: Doubles) -> tuple[float, float]:
    """The peak above which, and the valley below which, a load calls for an update."""
    peak, valley = memory[MEMORY.reference_peak], memory[MEMORY.reference_valley]
    margin = _MARGIN * larger(peak - larger(valley, 0.0), _LEAST_RANGE * abs(peak))
    return peak + margin, valley - margin


@inner
def catch_up(tip: Tip, scale: Scale) -> None:
    """Tells the strip of the loads and the growth since the last update, unless they would leave it as it is."""
    memory, conditions = doubles(tip.memory), stack_doubles(_CONDITIONS)
    peak, after = memory[MEMORY.peak], memory[MEMORY.after]
    lowest = smaller(memory[MEMORY.before], after)
    constraint = cycle_constraint(tip, peak * scale.k, lowest * scale.k)
    stress = smaller(larger(peak, LEAST_PEAK) * scale.stress, _MOST_OF_CONSTRAINT * constraint)
    conditions[0], conditions[1] = scale.stress, constraint
    conditions[2], conditions[3], conditions[4] = peak, after, lowest
    change, zone = 0.0, plastic_zone(stress, constraint)
    for k in range(_CONDITIONS):
        change = larger(abs(conditions[k] - memory[MEMORY.conditions + k]), change)
    if change > _ALIKE or memory[MEMORY.strip + STRIP.reach] > (1.0 + _ALIKE) * zone:
        memory[MEMORY.quiet] = 0.0
    if change < _SAME and memory[MEMORY.quiet] > _STEADY * zone:
        memory[MEMORY.grown], advanced = 0.0, True
    else:
        advanced = _solve(tip, scale, stress, constraint)
        for k in range(_CONDITIONS):
            memory[MEMORY.conditions + k] = conditions[k]
    memory[MEMORY.stride_peak] = larger(memory[MEMORY.stride_peak], peak)
    if advanced:
        memory[MEMORY.reference_peak], memory[MEMORY.reference_valley] = memory[MEMORY.stride_peak], after
        memory[MEMORY.stride_peak] = -math.inf
    else:  # references that were set anew each time would make a falling staircase update at every step
        memory[MEMORY.reference_peak] = larger(memory[MEMORY.reference_peak], peak)
        memory[MEMORY.reference_valley] = smaller(memory[MEMORY.reference_valley], after)
    watch_anew(memory)


@inline
def _solve(tip: Tip, scale: Scale, peak: float, constraint: float) -> bool:
    """Updates the strip, once for each stride that the crack has grown, or else once. True if the tip advanced."""
    memory = doubles(tip.memory)
    strip, then, advanced = shifted(memory, MEMORY.strip), memory[MEMORY.conditions], False
    due = memory[MEMORY.grown] >= strip[STRIP.stride]
    if then != scale.stress:
        zone, zone_then = plastic_zone(scale.stress, constraint), plastic_zone(then, constraint)
        rescale(strip, scale.stress / then, zone / zone_then, math.log1p(zone) / math.log1p(zone_then))
    before = valley_stress(scale, memory[MEMORY.before], peak)
    after = valley_stress(scale, memory[MEMORY.after], peak)
    for _ in range(_MOST_STRIDES):
        stride = strip[STRIP.stride]
        call(helper(tip, UPDATE), strip, before, peak, after, constraint, int(due))
        if due:
            memory[MEMORY.grown], advanced = (memory[MEMORY.grown] - stride) / (1.0 + stride), True
            memory[MEMORY.quiet] += stride
        due = memory[MEMORY.grown] >= strip[STRIP.stride]
        if not due:
            break
    else:
        memory[MEMORY.grown] = 0.0
    memory[MEMORY.opening] = strip[STRIP.opening] / scale.stress
    return advanced
