"""Between the map's time and real cycles.

The map's time runs evenly with growth, one unit a block, from 0 at a renewing peak. The faster tip's progress through
the segments turns it into cycles. It is negative while a tip that remembers nothing is on its way to its first such
peak, at the start and after breakthrough: that stretch counts for as many blocks as it grows like.
"""

import math

import numpy as np

from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, log, smaller
from striation.kernels.pointers import Doubles, doubles, shifted
from striation.solver.block_map.cells import VIEW, fresh_growth, look_up, progress_of
from striation.solver.block_map.flight import Flight, open_views
from striation.solver.block_map.segments import segment_of
from striation.solver.block_map.store import SEGMENT, Map
from striation.solver.layout import GROWING
from striation.solver.recording import record
from striation.solver.sample import Sample, alike, failure, level_loads, levels_within

_FRESH_ERROR = 0.01  # of what a fresh tip grows beyond a settled one


@inline
def _faster(views: Doubles) -> int:
    return int(views[VIEW.end + VIEW.speed] > views[VIEW.speed])


@inline
def progress_now(sample: Sample, table: Map, views: Doubles) -> Doubles:
    return progress_of(sample, table, _faster(views), shifted(views, _faster(views) * VIEW.end))


@inner
def _segment_at(table: Map, cycles: float) -> tuple[int, float]:
    """The segment that holds these cycles from a renewing peak, and the share of it that has passed."""
    place = 0
    while place < table.segment_count - 1 and segment_of(table, place + 1)[SEGMENT.start] <= cycles:
        place += 1
    return place, (cycles - segment_of(table, place)[SEGMENT.start]) / segment_of(table, place)[SEGMENT.cycles]


@inner
def cycles_at(table: Map, flight: Flight, progress: Doubles, time: float) -> float:
    whole = np.floor(time) if time >= 0.0 else -1.0
    share = time - whole if time >= 0.0 else larger(1.0 + time / flight.stretch, 0.0)
    place = min(levels_within(progress, table.segment_count, share), table.segment_count - 1)
    segment, within = segment_of(table, place), (share - progress[place]) / (progress[place + 1] - progress[place])
    return (
        flight.origin + whole * flight.period + segment[SEGMENT.start] + smaller(within, 1.0) * segment[SEGMENT.cycles]
    )


@inner
def time_at(table: Map, flight: Flight, progress: Doubles, cycles: float) -> float:
    whole = np.floor((cycles - flight.origin) / flight.period)
    place, within = _segment_at(table, cycles - flight.origin - whole * flight.period)
    share = progress[place] + within * (progress[place + 1] - progress[place])
    return whole + share if whole >= 0.0 else (share - 1.0) * flight.stretch


@inner
def begin_afresh(sample: Sample, table: Map, flight: Flight, views: Doubles) -> bool:
    """Sets the time for tips that remember nothing at the sample's state. False if the map does not reach there."""
    job, tips, state, _, _ = sample
    open_views(sample, table, views)
    for side in range(state.through, job.tips):
        look_up(sample, table, side, shifted(views, side * VIEW.end))
    if not 0.0 < views[VIEW.speed] + views[VIEW.end + VIEW.speed] < math.inf:
        return False
    into_block = (state.cycles - table.first_peak) % flight.period
    flight.time, flight.stretch, flight.origin = 0.0, 1.0, state.cycles
    if into_block > 0.0:
        place, within = (table.first_segment, 0.0) if state.cycles == 0.0 else _segment_at(table, into_block)
        _run_in(sample, table, flight, views, place, within)
        flight.origin += flight.period - into_block
    flight.log_a, flight.log_c = log(state.a), log(state.c)
    if into_block > 0.0 and job.tips - state.through == 2 and tips[0].memory_size > 0 and not table.fades:
        # The slower tip has a head start of its own, which the time does not allow for.
        side = 1 - _faster(views)
        view = shifted(views, side * VIEW.end)
        ahead = (
            fresh_growth(sample, table, side, view, table.first_segment) / tips[side].size
            + flight.time * view[VIEW.speed]
        )
        flight.log_a, flight.log_c = flight.log_a + ahead * (1 - side), flight.log_c + ahead * side
        flight.error += abs(ahead) * (0.01 + abs(ahead)) / views[_faster(views) * VIEW.end + VIEW.speed]
    return flight.time > -math.inf


@inline
def _run_in(sample: Sample, table: Map, flight: Flight, views: Doubles, place: int, within: float) -> None:
    side, progress = _faster(views), progress_now(sample, table, views)
    view, settled = (
        shifted(views, side * VIEW.end),
        1.0 - progress[place] - within * (progress[place + 1] - progress[place]),
    )
    flight.time = -settled
    if sample.tips[0].memory_size > 0 and not table.fades:  # one that fades has no renewing peak to wait for
        growth = (1.0 - within) * fresh_growth(sample, table, side, view, place)
        growth += within * fresh_growth(sample, table, side, view, place + 1) if within > 0.0 else 0.0
        flight.time = -growth / (view[VIEW.speed] * sample.tips[side].size)
        flight.stretch = -flight.time / larger(settled, 1e-9)
    flight.head_start = abs(flight.time + settled)
    flight.error += _FRESH_ERROR * flight.head_start


@inner
def next_danger(sample: Sample, table: Map, flight: Flight) -> tuple[float, int]:
    """The cycles at which a level may next break the part, whose highest load can; and that level."""
    tip, cycles_before = sample.tips[0], doubles(sample.job.cycles_before)
    now = larger(sample.state.cycles, flight.checked)
    block_start = flight.origin + np.floor((now - flight.origin) / flight.period) * flight.period
    place, margin = (
        _segment_at(table, now - block_start)[0],
        exp(2.0 * larger(flight.ratio_rise, 0.0) * larger(flight.stretch, 1.0)),
    )
    for _ in range(2 * table.segment_count + 1):
        segment = segment_of(table, place)
        first, levels = int(segment[SEGMENT.level]), int(segment[SEGMENT.levels])
        if failure(sample, alike(segment[SEGMENT.peak], segment[SEGMENT.valley]), margin) != GROWING:
            for level in range(first, first + max(levels, 1)):
                start = block_start + segment[SEGMENT.start] + cycles_before[level] - cycles_before[first]
                last = start + larger((doubles(tip.count)[level] if levels else segment[SEGMENT.cycles]) - 1.0, 0.0)
                loads = level_loads(sample, level)
                if last > flight.checked and last >= sample.state.cycles and failure(sample, loads, margin) != GROWING:
                    # Of equal cycles, the first if it is already too much; else halfway to the last, to see again.
                    start = larger(start, now)
                    at_once = failure(sample, loads, 1.0) != GROWING or start > now
                    return start if at_once else smaller(
                        larger(0.5 * (start + last), start + 0.01 * flight.period), last
                    ), level
        place = (place + 1) % table.segment_count
        block_start += flight.period * (place == 0)
    return math.inf, 0


@inner
def record_step(sample: Sample, table: Map, flight: Flight, views: Doubles, share: float) -> None:
    """History within this share of the step that was last tried."""
    progress, spread = progress_now(sample, table, views), share * (flight.rise_a + flight.rise_c)
    pieces = max(int(spread / sample.state.spacing), 12 if sample.job.longest_step == 1.0 else 1)
    for piece in range(1, pieces):
        t = share * piece / pieces
        cycles = cycles_at(table, flight, progress, flight.time + blocks_within(flight, t))
        log_a, log_c = sizes_within(flight, t)
        if cycles > sample.state.cycles:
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
