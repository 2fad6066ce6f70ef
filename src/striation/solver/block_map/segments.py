"""The block, cut into segments from the peak that renews the memory round to that peak again.

A map knows the growth of each segment, which places a stop within its block. None has much more than a 24th of
the block's cycles or of its damage, unless it is a single cycle.
"""

import numpy as np

from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, doubles, shifted
from striation.kernels.vectors import WIDTH
from striation.solver.block_map.store import MOST_SEGMENTS, SEGMENT, Map
from striation.solver.sample import Sample
from striation.solver.strides import Stride, extremes, span_within, whole_levels

_SHARE = 1 / 24


@inline
def segment_of(table: Map, segment: int) -> Doubles:
    return shifted(doubles(table.segments), segment * SEGMENT.end)


@inline
def stride_of(segment: Doubles) -> Stride:
    return Stride(
        int(segment[SEGMENT.levels]), segment[SEGMENT.cycles], segment[SEGMENT.damage], segment[SEGMENT.middle]
    )


@inner
def cut(sample: Sample, table: Map) -> bool:
    """Fills the segments for a prepared sample. False if there would be too many."""
    tip = sample.tips[0]
    level, done, start, left = tip.renewing, 0.0, 0.0, tip.levels
    table.segment_count = table.first_segment = 0
    table.first_peak = doubles(sample.job.cycles_before)[tip.renewing]
    while left > 0:
        if table.segment_count == MOST_SEGMENTS:
            table.segment_count = 0
            return False
        if level == 0 and done == 0.0:
            table.first_segment = table.segment_count
        stride = _next_segment(sample, level, done, min(left, tip.levels - level), table.segment_count == 0)
        _write(sample, segment_of(table, table.segment_count), level, stride, start)
        table.segment_count, start, done = table.segment_count + 1, start + stride.cycles, done + stride.cycles
        if stride.levels > 0 or done >= doubles(tip.count)[level]:
            passed = max(stride.levels, 1)
            level, done, left = (level + passed) % tip.levels, 0.0, left - passed
    segment_of(table, table.segment_count)[SEGMENT.start] = tip.total_count
    return True


@inline
def _next_segment(sample: Sample, level: int, done: float, most_levels: int, one_cycle: bool) -> Stride:
    tip, cycles_before = sample.tips[0], doubles(sample.job.cycles_before)
    before, count = doubles(tip.damage_before), doubles(tip.count)[level]
    most_cycles, most_damage = _SHARE * tip.total_count, _SHARE * before[tip.levels]
    levels = min(most_levels, span_within(cycles_before, tip.levels, level, most_cycles))
    if most_damage > 0.0:
        levels = min(levels, span_within(before, tip.levels, level, most_damage))
    if levels > WIDTH and tip.unit_counts:  # one level left over would cost a law as much as a whole vector
        levels = min(most_levels, (levels + WIDTH // 2) // WIDTH * WIDTH)
    if count <= 1.0 and (one_cycle or levels < 1):
        return whole_levels(sample.job, tip, level, 1)
    if done == 0.0 and levels >= 1 and not one_cycle:
        return whole_levels(sample.job, tip, level, levels)
    each = (before[level + 1] - before[level]) / count
    cycles = 1.0 if one_cycle else larger(np.floor(smaller(most_damage / each, most_cycles)), 1.0)
    cycles = smaller(cycles, count - done)
    return Stride(0, cycles, cycles * each, 0.5 * larger(cycles - 1.0, 0.0) * each)


@inline
def _write(sample: Sample, segment: Doubles, level: int, stride: Stride, start: float) -> None:
    segment[SEGMENT.level], segment[SEGMENT.levels], segment[SEGMENT.cycles] = level, stride.levels, stride.cycles
    segment[SEGMENT.damage], segment[SEGMENT.middle], segment[SEGMENT.start] = stride.damage, stride.middle, start
    segment[SEGMENT.peak], segment[SEGMENT.valley] = extremes(sample, level, stride.levels).a
