"""Strides: runs of cycles in which the crack grows by about 0.1%.

The geometry is evaluated once for a stride, at its predicted middle, so the error is of second order. A stride that
turns out otherwise than predicted, or that would pass a stop, is taken back.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.interaction.reopening import advance
from striation.interaction.tip import FITS_IN_CACHE, Tip
from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, doubles
from striation.kernels.records import on_the_stack
from striation.solver.layout import GROWING, SAMPLE, Job
from striation.solver.sample import (
    Loads,
    Sample,
    any_load,
    evaluate_at,
    failure,
    level_loads,
    levels_within,
    survives_any_load,
)


class Cursor:
    """Where the cycle loop stands in the block, and what it has learnt."""

    level: int
    done: float  # cycles of that level
    most: float  # cycles that the next stride may have
    a_per_damage: float  # each tip's recent growth, which predicts the next stride
    c_per_damage: float
    checked_cycles: float  # the state at the last check for an arrest
    checked_a: float
    checked_c: float


new_cursor = on_the_stack(Cursor)


class Stride(NamedTuple):
    levels: int  # whole ones; 0 for part of one
    cycles: float
    damage: float
    middle: float  # the damage that has passed, on average, when the crack grows


@inner
def next_stride(sample: Sample, cursor: Cursor, a_edge: float) -> Stride:
    """The longest stride from the cursor whose predicted growth is small, and stays short of `a_edge` and the stops."""
    job, tips, state, _, parameters = sample
    room_a = smaller(state.stride * state.a, a_edge - state.a) if state.through == 0 else math.inf
    room_c = smaller(state.stride * state.c, parameters[SAMPLE.c_stop] - state.c)
    budget = smaller(room_a / cursor.a_per_damage, room_c / cursor.c_per_damage)
    most = larger(smaller(cursor.most, state.most_cycles - state.cycles), 1.0)
    tip, first = tips[0], cursor.level
    before, cycles_before, count = doubles(tip.damage_before), doubles(job.cycles_before), doubles(tip.count)[first]
    left, each = count - cursor.done, (before[first + 1] - before[first]) / count
    if cursor.done > 0.0 or left * each > budget or left > most:
        cycles = smaller(larger(np.floor(smaller(budget / each, most)), 1.0), left)
        return Stride(0, cycles, cycles * each, 0.5 * (cycles - 1.0) * each)
    levels = int(most) if tip.unit_counts else max(1, span_within(cycles_before, tip.levels, first, most))
    # A search among many levels misses the cache at each step.
    guess = int(smaller(0.95 * budget / before[tip.levels] * tip.levels, levels)) if tip.levels > FITS_IN_CACHE else 0
    if guess > 0 and 0.8 * budget <= sum_over(before, tip.levels, first, guess) <= budget:
        levels = guess
    elif sum_over(before, tip.levels, first, levels) > budget:
        levels = max(1, span_within(before, tip.levels, first, budget))
    if levels > tip.levels and tip.memory_size == 0:
        levels -= levels % tip.levels  # whole blocks cost no more than one
    return whole_levels(job, tip, first, levels)


@inline
def whole_levels(job: Job, tip: Tip, first: int, levels: int) -> Stride:
    damage = sum_over(doubles(tip.damage_before), tip.levels, first, levels)
    squares = sum_over(doubles(tip.squares_before), tip.levels, first, levels)
    middle = 0.5 * (damage - squares / damage) if damage > 0.0 else 0.0
    cycles = 1.0 * levels if tip.unit_counts else sum_over(doubles(job.cycles_before), tip.levels, first, levels)
    return Stride(levels, cycles, damage, middle)


@inner
def try_stride(sample: Sample, cursor: Cursor, stride: Stride, a_edge: float) -> bool:
    """Takes a stride if it goes as predicted, at the first or the second attempt. Either way the cursor learns."""
    job, tips, state, _, parameters = sample
    has_memory = tips[0].memory_size > 0
    # Over like cycles, a missed prediction means that the rate is changing fast: near a threshold, say.
    like_cycles = not has_memory and (tips[0].levels == 1 or stride.levels >= 8 * tips[0].levels)
    _copy_memory(sample, True)
    for attempt in range(2):
        a_rate, c_rate = cursor.a_per_damage, cursor.c_per_damage
        evaluate_at(sample, state.a + a_rate * stride.middle, state.c + c_rate * stride.middle)
        grown_a = sweep(job, tips[0], cursor.level, stride) if state.through == 0 else 0.0
        grown_c = sweep(job, tips[1], cursor.level, stride) if job.tips > 1 else 0.0
        per_a, per_c, a, c = 1.0 / state.a, 1.0 / state.c, state.a + grown_a, state.c + grown_c
        grown = larger(grown_a * per_a, grown_c * per_c)
        missed = larger(abs(grown_a - a_rate * stride.damage) * per_a, abs(grown_c - c_rate * stride.damage) * per_c)
        if not (grown_a >= 0.0 and grown_c >= 0.0 and grown <= 2.0 * state.stride):
            break
        if stride.damage > 0.0:
            cursor.a_per_damage, cursor.c_per_damage = grown_a / stride.damage, grown_c / stride.damage
        if like_cycles and missed > 0.01 * grown + 1e-9:
            break
        if missed <= (0.25 if has_memory else 0.05) * state.stride:
            passes_a_stop = (grown_a > 0.0 and a >= a_edge) or c >= parameters[SAMPLE.c_stop]
            if passes_a_stop or _breaks_within(sample, cursor.level, stride.levels, a, c):
                break
            state.a, state.c, state.cycles = a, c, state.cycles + stride.cycles
            return True
        if attempt == 0:
            _copy_memory(sample, False)
    _copy_memory(sample, False)
    return False


@inner
def sweep(job: Job, tip: Tip, first: int, stride: Stride) -> float:
    """One tip's growth in a stride from the level `first`, at the geometry that the tip has."""
    if stride.levels == 0:
        return advance(job.advance, tip, first, first + 1, stride.cycles)
    total, memory, left = 0.0, doubles(tip.memory), stride.levels
    if tip.memory_size == 0 and left % tip.levels == 0:
        first = 0
    while left > 0:
        run, remembered = min(left, tip.levels - first), memory[0]
        growth = advance(job.advance, tip, first, first + run, 0.0)
        first, left, total = 0, left - run, total + growth
        # At frozen geometry, a block that leaves the tip's memory as it found it will grow alike next time.
        if run == tip.levels and job.settles and abs(memory[0] - remembered) <= 1e-4 * growth:
            total += (left // tip.levels) * growth
            left %= tip.levels
    return total


@inner
def _breaks_within(sample: Sample, first: int, levels: int, a: float, c: float) -> bool:
    """Whether a cycle of the stride could break the part, at its middle or at its end (a, c)."""
    if survives_any_load(sample, 1.25):
        return False
    loads = extremes(sample, first, levels)
    if failure(sample, loads, 1.0) != GROWING:
        return True
    evaluate_at(sample, a, c)
    return failure(sample, loads, 1.0) != GROWING


@inline
def _wider(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    return larger(one[0], other[0]), smaller(one[1], other[1])


@inner
def extremes(sample: Sample, first: int, levels: int) -> Loads:
    """The highest peak and the lowest valley in a stride."""
    period, loads = sample.tips[0].levels, level_loads(sample, first)
    if levels >= period:
        return any_load(sample)
    for place in range(first + 1, first + levels):
        more = level_loads(sample, place if place < period else place - period)
        loads = Loads(_wider(loads.a, more.a), _wider(loads.c, more.c), _wider(loads.net, more.net))
    return loads


@inline
def _copy_memory(sample: Sample, saving: bool) -> None:
    memory, saved = doubles(sample.tips[0].memory), doubles(sample.job.saved)
    source, target = (memory, saved) if saving else (saved, memory)
    for k in range(2 * sample.tips[0].memory_size):
        target[k] = source[k]


@inline
def sum_over(sums: Doubles, levels: int, first: int, span: int) -> float:
    """Of `span` levels from `first`, wrapping round, given the sum before each level."""
    if first + span <= levels:
        return sums[first + span] - sums[first]
    passes, end = divmod(first + span, levels)
    return passes * sums[levels] + (sums[end] - sums[first])


@inline
def span_within(sums: Doubles, levels: int, first: int, amount: float) -> int:
    """How many levels from `first`, wrapping round, add up to no more than `amount`."""
    target = sums[first] + amount
    passes = math.floor(target / sums[levels])
    return passes * levels + levels_within(sums, levels, target - passes * sums[levels]) - first
