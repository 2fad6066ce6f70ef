"""Between the map's time and real cycles.

The map's time runs evenly with growth, one unit a block, from 0 at a renewing peak. The faster tip's progress through
the segments turns it into cycles. It is negative while a tip that remembers nothing is on its way to its first such
peak, at the start and after breakthrough: that stretch counts for as many blocks as it grows like.
"""

import math

import numpy as np

from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, smaller
from striation.kernels.pointers import Doubles, doubles, stack_doubles
from striation.solver.block_map.lanes import Flight, flight_in, view_in
from striation.solver.block_map.nodes import NODE_SIZE
from striation.solver.block_map.part_blocks import find_progress
from striation.solver.block_map.segments import segment_of
from striation.solver.block_map.store import SEGMENT, Map
from striation.solver.layout import CYCLE_LIMIT, GROWING
from striation.solver.recording import record
from striation.solver.sample import Sample, alike, failure, level_loads, levels_within

_SPARE = 2.0  # times the present rise in the load ratio, which quickens


@inline
def needs_care(sample: Sample, table: Map) -> bool:
    """Whether the life that has just ended must be tried for a jump: a small error may move its end by a block."""
    is_short = sample.state.cycles < table.few_blocks * sample.tips[0].total_count
    return table.careful or (is_short and sample.state.stop != CYCLE_LIMIT)


@inline
def faster(lane: Doubles) -> int:
    return int(view_in(lane, 1).speed > view_in(lane, 0).speed)


@inline
def progress_now(sample: Sample, table: Map, lane: Doubles, room: Doubles) -> Doubles:
    """That of the faster tip at the point last tried, in room for a node."""
    view = view_in(lane, faster(lane))
    find_progress(sample, table, faster(lane), view, view.log_k, room)
    return room


@inner
def cycles_now(sample: Sample, table: Map, lane: Doubles, side: int, later: float) -> float:
    """Places the flight, or a time so much later, within its block.

    That takes one tip's progress, at the K that it had halfway through this part of the block.
    """
    flight, view, progress = flight_in(lane), view_in(lane, side), stack_doubles(NODE_SIZE)
    beyond = flight.trial_a + flight.trial_c - flight.log_a - flight.log_c
    halfway = 0.5 * (flight.time % 1.0) * (flight.end_a + flight.end_c) if flight.time > 0.0 else 0.0
    find_progress(sample, table, side, view, view.log_k - view.new_rise * (beyond + halfway), progress)
    return _cycles_at(table, flight, progress, flight.time + later)


@inline
def _period(table: Map) -> float:
    return segment_of(table, table.segment_count)[SEGMENT.start]


@inner
def segment_at(table: Map, cycles: float) -> tuple[int, float]:
    """The segment that holds these cycles from a renewing peak, and the share of it that has passed."""
    place = 0
    while place < table.segment_count - 1 and segment_of(table, place + 1)[SEGMENT.start] <= cycles:
        place += 1
    return place, (cycles - segment_of(table, place)[SEGMENT.start]) / segment_of(table, place)[SEGMENT.cycles]


@inner
def _cycles_at(table: Map, flight: Flight, progress: Doubles, time: float) -> float:
    whole = np.floor(time) if time >= 0.0 else -1.0
    share = time - whole if time >= 0.0 else larger(1.0 + time / flight.stretch, 0.0)
    place = min(levels_within(progress, table.segment_count, share), table.segment_count - 1)
    segment, within = segment_of(table, place), (share - progress[place]) / (progress[place + 1] - progress[place])
    return (
        flight.origin + whole * _period(table) + segment[SEGMENT.start] + smaller(within, 1.0) * segment[SEGMENT.cycles]
    )


@inner
def time_at(table: Map, flight: Flight, progress: Doubles, cycles: float) -> float:
    whole = np.floor((cycles - flight.origin) / _period(table))
    place, within = segment_at(table, cycles - flight.origin - whole * _period(table))
    share = progress[place] + within * (progress[place + 1] - progress[place])
    return _time_of(flight, whole, share)


@inline
def _time_of(flight: Flight, whole: float, share: float) -> float:
    """After so many blocks from the origin, and this share of the next one's growth."""
    return whole + share if whole >= 0.0 else (share - 1.0) * flight.stretch


@inner
def next_danger(sample: Sample, table: Map, flight: Flight, progress: Doubles) -> tuple[float, int]:
    """The cycles at which a level may next break the part, whose highest load can; and that level."""
    now, period = larger(sample.state.cycles, flight.checked), _period(table)
    block_start = flight.origin + np.floor((now - flight.origin) / period) * period
    place = segment_at(table, now - block_start)[0]
    for _ in range(2 * table.segment_count + 1):
        segment, whole = segment_of(table, place), np.floor((block_start - flight.origin) / period + 0.5)
        times = _time_of(flight, whole, progress[place]), _time_of(flight, whole, progress[place + 1])
        if failure(sample, alike(segment[SEGMENT.peak], segment[SEGMENT.valley]), _margin(flight, times[1])) != GROWING:
            cycles, level = _danger_within(sample, flight, segment, block_start + segment[SEGMENT.start], times)
            if cycles < math.inf:
                return cycles, level
        place = (place + 1) % table.segment_count
        block_start += period * (place == 0)
    return now + period, 0  # no level is a danger for two blocks, so any will do to look again


@inline
def _margin(flight: Flight, time: float) -> float:
    """More than the load ratio should gain by then."""
    return exp(_SPARE * larger(flight.ratio_rise, 0.0) * larger(time - flight.time, 0.0))


@inline
def _danger_within(
    sample: Sample, flight: Flight, segment: Doubles, segment_start: float, times: tuple[float, float]
) -> tuple[float, int]:
    tip = sample.tips[0]
    cycles_before = doubles(sample.job.cycles_before)
    now = larger(sample.state.cycles, flight.checked)
    first, levels, most = int(segment[SEGMENT.level]), int(segment[SEGMENT.levels]), _margin(flight, times[1])
    for level in range(first, first + max(levels, 1)):
        start, loads = segment_start + cycles_before[level] - cycles_before[first], level_loads(sample, level)
        last = start + larger((doubles(tip.count)[level] if levels else segment[SEGMENT.cycles]) - 1.0, 0.0)
        if last > flight.checked and last >= sample.state.cycles and failure(sample, loads, most) != GROWING:
            within = smaller(larger((last - segment_start) / segment[SEGMENT.cycles], 0.0), 1.0)  # a hold has no length
            time = times[0] + within * (times[1] - times[0])
            if failure(sample, loads, _margin(flight, time)) == GROWING:
                continue
            # Of equal cycles, the first if it is already too much; else halfway to the last, to see again.
            if start > now or failure(sample, loads, 1.0) != GROWING:
                return larger(start, now), level
            return smaller(larger(0.5 * (now + last), now + 0.01 * tip.total_count), last), level
    return math.inf, 0


@inner
def record_step(sample: Sample, table: Map, lane: Doubles, share: float) -> None:
    """History to the end of this share of the step that was last tried."""
    flight, progress = flight_in(lane), progress_now(sample, table, lane, stack_doubles(NODE_SIZE))
    spread = share * (flight.rise_a + flight.rise_c)
    pieces = max(int(spread / sample.state.spacing), 12 if sample.job.longest_step == 1.0 else 1)
    for piece in range(1, pieces + 1):
        t = share * piece / pieces
        cycles = _cycles_at(table, flight, progress, flight.time + blocks_within(flight, t))
        log_a, log_c = sizes_within(flight, t)
        if sample.state.cycles < cycles < sample.state.most_cycles:
            record(sample, cycles, larger(exp(log_a), sample.state.a), larger(exp(log_c), sample.state.c), True)


@inline
def sizes_within(flight: Flight, t: float) -> tuple[float, float]:
    """ln a and ln c at a share of the step that was last tried."""
    first, last = flight.first_pace, flight.last_pace
    log_a = flight.log_a + hermite(t, flight.rise_a, first * flight.speed_a, last * flight.end_a)
    return log_a, flight.log_c + hermite(t, flight.rise_c, first * flight.speed_c, last * flight.end_c)


@inline
def blocks_within(flight: Flight, t: float) -> float:
    return hermite(t, flight.blocks, flight.first_pace, flight.last_pace)


@inline
def hermite(t: float, rise: float, first_slope: float, last_slope: float) -> float:
    return t * (rise + (1.0 - t) * ((first_slope - rise) * (1.0 - t) - (last_slope - rise) * t))
