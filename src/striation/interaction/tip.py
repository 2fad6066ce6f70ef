"""One crack tip, as the solvers and the interaction models see it.

The spectrum is a list of levels, each `count` equal cycles, with loads of at most 1 in size. During a stride the
geometry is frozen, so a cycle's K is `k_per_load * load + residual`. A pin that pushes back
gives a negative load a factor of its own, and may open the crack a second time.
"""

from typing import TypeAlias

import numba
import numpy as np
from numba import types

from striation.kernels.jit import inline, inner, summing
from striation.kernels.layouts import Address, dtype_of
from striation.kernels.maths import larger, pick, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.kernels.records import RecordsOf
from striation.kernels.vector_memory import prefetch
from striation.laws.batch import LAW
from striation.laws.surface_closure import LEAST_SHARE, is_on_surface

RUN = 128  # cycles that go to the law in one call
FITS_IN_CACHE = 20_000  # levels
_FEWEST_ROUGH = 3  # cycles; fewer are as quick in full precision
GROUP = 16  # levels that Wheeler's model can pass over at once


class Loaded:
    """A tip's geometry, as it was last evaluated."""

    k_per_load: float
    k_per_reverse: float  # in its place for a load below 0; never of the other sign
    reopening: float  # the K of a load of -1, where that and a load of 1 both open the crack; else 0
    k_per_stress: float
    residual: float
    size: float


class Tip(Loaded):
    """A level's damage is its rate at unit K per load under a power law, and for other laws a rough stand-in."""

    law: Address  # a kernel
    law_parameters: Address
    law_data: Address
    roughly: bool  # whether runs of cycles may have their rates in float32
    model_parameters: Address
    memory: Address  # the model's state; the first float goes into the history
    memory_size: int
    levels: int
    peak: Address
    valley: Address
    count: Address
    in_true_order: bool  # whether the levels are a signal's rises; see Mechanism
    level: int  # that `step` is given; -1 for a single overload
    # Filled once for a spectrum and a law, by the model's `prepare`:
    damage: Address
    share: Address  # a factor on the damage, if the model has one
    damage_before: Address  # the sum of count * damage * share over earlier levels
    squares_before: Address  # the same, of count * (damage * share)^2
    group_top: Address
    renewing: int  # the level whose peak wipes out all memory; 0 if there is none to wipe out
    least_range: float
    top_damage: float
    highest: float
    lowest: float
    total_count: float
    unit_counts: bool
    grows_closed: bool  # whether a level does damage without opening the crack
    prepared: bool


Tips: TypeAlias = RecordsOf[Tip]  # the a tip, then the c tip
TIP = dtype_of(Tip)
TIP_TYPE = numba.from_dtype(TIP)

# A model's three kernels. prepare(tip) fills the tip's tables for its spectrum and law.
PREPARE = types.float64(TIP_TYPE)
# step(tip, k_max, k_min, part) -> growth: one cycle, or that part of one, as the model is defined.
STEP = types.float64(TIP_TYPE, types.float64, types.float64, types.float64)
# advance(tip, first, last, cycles) -> growth: levels first to last - 1 at frozen geometry, the fast way.
# If `cycles` is above 0, only that many cycles of the level `first`.
ADVANCE = types.float64(TIP_TYPE, types.int64, types.int64, types.float64)


def table_sizes(levels: int) -> dict[str, int]:
    """The floats in each table that `prepare` fills."""
    return dict.fromkeys(("damage", "share", "damage_before", "squares_before"), levels + 1) | {
        "group_top": levels // GROUP + 1
    }


@inline
def copy_summary(source: Tip, target: Tip) -> None:
    """For a tip that shares the tables of another."""
    target.least_range = source.least_range
    target.top_damage = source.top_damage
    target.total_count = source.total_count
    target.highest, target.lowest, target.renewing = source.highest, source.lowest, source.renewing
    target.unit_counts, target.grows_closed = source.unit_counts, source.grows_closed


@inline
def set_reverse(tip: Loaded, k_per_reverse: float) -> None:
    """Sets the K per load of the loads below 0, after that of those above."""
    reopens = (k_per_reverse < 0.0) & (tip.k_per_load > 0.0)
    tip.k_per_reverse, tip.reopening = pick(reopens, 0.0, k_per_reverse), pick(reopens, -k_per_reverse, 0.0)


@inline
def _applied_k(k_per_load: float, k_per_reverse: float, load: float) -> float:
    return load * pick(load < 0.0, k_per_reverse, k_per_load)


@inline
def k_extremes(tip: Loaded, peak: float, valley: float) -> tuple[float, float]:
    """Kmax and Kmin. Under bending the k_per_load can be negative, and the valley then opens the crack."""
    at_peak = _applied_k(tip.k_per_load, tip.k_per_reverse, peak)
    at_valley = _applied_k(tip.k_per_load, tip.k_per_reverse, valley)
    return larger(at_peak, at_valley) + tip.residual, smaller(at_peak, at_valley) + tip.residual


@inline
def highest_k(tip: Loaded, peak: float, valley: float) -> float:
    """Of a cycle, and of the second opening that its valley may bring."""
    k_max = k_extremes(tip, peak, valley)[0]
    return pick((tip.reopening > 0.0) & (valley < 0.0), larger(tip.residual - tip.reopening * valley, k_max), k_max)


@inline
def law_rates(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, rates: Doubles) -> None:
    """The law's rates, per unit of its coefficient."""
    parameters = doubles(tip.law_parameters)
    call(
        tip.law,
        cycles,
        parameters,
        doubles(tip.law_data),
        k_max,
        k_min,
        parameters[LAW.threshold],
        tip.size,
        tip.k_per_stress,
        tip.roughly & (cycles >= _FEWEST_ROUGH),
        rates,
    )


@inline
def coefficient(tip: Tip) -> float:
    return doubles(tip.law_parameters)[LAW.coefficient]


@inner
def cycle_rate(tip: Tip, k_max: float, k_min: float) -> float:
    """Growth in m of one cycle, with no interaction."""
    values = stack_doubles(3)
    values[0], values[1] = k_max, k_min
    law_rates(tip, 1, values, shifted(values, 1), shifted(values, 2))
    return coefficient(tip) * values[2]


@inline
def peaks_are_proportional(tip: Tip) -> bool:
    """Whether a K above 0 is a positive multiple of the load."""
    return tip.k_per_load > 0.0 and tip.residual == 0.0


@inline
def is_proportional(tip: Tip) -> bool:
    """Whether every K that the law sees is."""
    unseen = doubles(tip.law_parameters)[LAW.floor] >= 0.0
    return peaks_are_proportional(tip) and (tip.k_per_reverse == tip.k_per_load or unseen)


@inline
def damage_is_exact(tip: Tip) -> bool:
    """Whether a cycle above the threshold grows by its damage times k_per_load^m."""
    return tip.prepared and doubles(tip.law_parameters)[LAW.exponent] > 0.0 and is_proportional(tip)


@inline
def all_above_threshold(tip: Tip) -> bool:
    return tip.k_per_load * tip.least_range > doubles(tip.law_parameters)[LAW.threshold]


@inline
def rate_per_damage(tip: Tip) -> float:
    return tip.k_per_load ** doubles(tip.law_parameters)[LAW.exponent]


@inline
def fetch_ahead(tip: Tip, table: Address, first: int, levels: int) -> None:
    """A long spectrum does not fit in the cache, and the law is best given the time that it takes to come."""
    for level in range(first + RUN, first + RUN + levels * (tip.levels > FITS_IN_CACHE), 8):
        prefetch(doubles(table), level)


@inner
def level_extremes(tip: Tip, first: int, levels: int, k_max: Doubles, k_min: Doubles) -> None:
    fetch_ahead(tip, tip.peak, first, levels)
    fetch_ahead(tip, tip.valley, first, levels)
    peak, valley = shifted(doubles(tip.peak), first), shifted(doubles(tip.valley), first)
    k_per_load, k_per_reverse, residual = tip.k_per_load, tip.k_per_reverse, tip.residual
    if k_per_load + k_per_reverse < 0.0:
        peak, valley = valley, peak
    for level in range(levels):
        k_max[level] = _applied_k(k_per_load, k_per_reverse, peak[level]) + residual
        k_min[level] = _applied_k(k_per_load, k_per_reverse, valley[level]) + residual


@inner
def level_rates(tip: Tip, first: int, levels: int, rates: Doubles) -> None:
    """Rates per unit coefficient of up to RUN levels, with no interaction."""
    if damage_is_exact(tip) and (not is_on_surface(doubles(tip.law_parameters)) or all_above_threshold(tip)):
        peak, valley = shifted(doubles(tip.peak), first), shifted(doubles(tip.valley), first)
        damage, law = shifted(doubles(tip.damage), first), doubles(tip.law_parameters)
        k_per_load, factor, floor, threshold = tip.k_per_load, rate_per_damage(tip), law[LAW.floor], law[LAW.threshold]
        for level in range(levels):
            above = k_per_load * peak[level] - larger(floor, k_per_load * valley[level]) > threshold
            rates[level] = pick(above, factor * damage[level], 0.0)
    else:
        k_max, k_min = stack_doubles(RUN), stack_doubles(RUN)
        level_extremes(tip, first, levels, k_max, k_min)
        law_rates(tip, levels, k_max, k_min, rates)


@summing
def dot(length: int, left: Doubles, right: Doubles) -> float:
    total = 0.0
    for k in range(length):
        total += left[k] * right[k]
    return total


@summing
def total_of(length: int, values: Doubles) -> float:
    total = 0.0
    for k in range(length):
        total += values[k]
    return total


@inner
def tabulate_damage(tip: Tip) -> None:
    """Fills `damage`, and the figures that sum up the spectrum."""
    peak, valley, count, damage = (doubles(tip.peak), doubles(tip.valley), doubles(tip.count), doubles(tip.damage))
    law = doubles(tip.law_parameters)
    if law[LAW.exponent] > 0.0:
        call(tip.law, tip.levels, law, doubles(tip.law_data), peak, valley, 0.0, 1.0, 1.0, False, damage)
    else:
        for level in range(tip.levels):
            damage[level] = (peak[level] - valley[level]) ** 3
    least_range, top_damage, highest, lowest, total, unit_counts = np.inf, 0.0, -np.inf, np.inf, 0.0, True
    floor = law[LAW.floor]
    for level in range(tip.levels):
        least_range = smaller(
            pick(damage[level] > 0.0, peak[level] - larger(floor, valley[level]), np.inf), least_range
        )
        top_damage = larger(damage[level], top_damage)
        highest, lowest = larger(peak[level], highest), smaller(valley[level], lowest)
        total += count[level]
        unit_counts &= count[level] == 1.0
    least_range *= LEAST_SHARE if is_on_surface(law) else 1.0
    tip.least_range, tip.top_damage, tip.total_count = least_range, top_damage, total
    tip.highest, tip.lowest = highest, lowest
    tip.unit_counts, tip.renewing = unit_counts, 0
    while tip.memory_size > 0 and peak[tip.renewing] < highest:
        tip.renewing += 1


@inner
def accumulate(levels: int, count: Doubles, values: Doubles, before: Doubles, squares_before: Doubles) -> None:
    total = squares = before[0] = squares_before[0] = 0.0
    for level in range(levels):
        value = values[level]  # read first: `values` may be the tail of `before`
        total += count[level] * value
        squares += count[level] * value * value
        before[level + 1], squares_before[level + 1] = total, squares


@inner
def feed(
    tip: Tip,
    cursor: Doubles,
    last: int,
    most: int,
    k_max: Doubles,
    k_min: Doubles,
    part: Doubles,
    damage: Doubles,
) -> int:
    """Writes out the next `most` cycles or fewer, one by one, for a model that has to visit each.

    `cursor` is the level, and the cycles that are left in it. `part` is 1, or the fraction that ends a count.
    """
    level, left = int(cursor[0]), cursor[1]
    damages, count = doubles(tip.damage), doubles(tip.count)
    if tip.unit_counts and left == 1.0:
        cycles = min(most, last - level)
        level_extremes(tip, level, cycles, k_max, k_min)
        fetch_ahead(tip, tip.damage, level, cycles)
        for k in range(cycles):
            part[k] = 1.0
            damage[k] = damages[level + k]
        cursor[0] = level + cycles
        return cycles
    cycles = 0
    while cycles < most and level < last:
        if left > 0.0:
            k_max[cycles], k_min[cycles] = k_extremes(tip, doubles(tip.peak)[level], doubles(tip.valley)[level])
            part[cycles] = smaller(left, 1.0)
            damage[cycles] = damages[level] * part[cycles]
            left -= part[cycles]
            cycles += 1
        if left <= 0.0:
            level += 1
            left = count[level] if level < last else 0.0
    cursor[0], cursor[1] = level, left
    return cycles


@inline
def start_cursor(tip: Tip, cursor: Doubles, first: int, cycles: float) -> None:
    cursor[0], cursor[1] = first, cycles if cycles > 0.0 else doubles(tip.count)[first]
