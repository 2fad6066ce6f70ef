"""What happens within a block: the first part of one, the one that holds a stop, and the points of the history."""

import math
from typing import NamedTuple

from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, smaller
from striation.kernels.pointers import Doubles, shifted
from striation.solver import layout as at
from striation.solver.block_map.cells import VIEW, fresh_growth, look_up, progress_of
from striation.solver.block_map.flight import Flight, load_ratio, open_views
from striation.solver.block_map.segments import segment_of
from striation.solver.block_map.store import SEGMENT, Map
from striation.solver.layout import GROWING, SAMPLE
from striation.solver.recording import record, record_state
from striation.solver.sample import Sample, evaluate_at, failure, levels_within, select, survives_any_load


class _Point(NamedTuple):
    cycles: float
    a: float
    c: float


@inner
def begin_afresh(sample: Sample, table: Map, flight: Flight, views: Doubles, segment: int, share: float) -> bool:
    """Grows tips that remember nothing from this share of a segment to the next renewing peak. False past a stop."""
    job, tips, state, _, parameters = sample
    if segment == 0 and share == 0.0:
        return True
    a, c, here = state.a, state.c, segment_of(table, segment)
    for side in range(state.through, job.tips):
        view = shifted(views, side * VIEW.end)
        look_up(sample, table, side, view)
        if not view[VIEW.speed] >= 0.0:
            return False
        growth = (1.0 - share) * fresh_growth(sample, table, side, view, segment)
        if share > 0.0:
            growth += share * fresh_growth(sample, table, side, view, segment + 1)
        grown = growth / tips[side].size
        if grown > 0.0:  # K stood still meanwhile, and the small effects were left out
            flight.error += grown / view[VIEW.speed] * (0.01 + grown) / (job.tips - state.through)
        a, c = (a, c + growth) if side else (a + growth, c)
    cycles = state.cycles + tips[0].total_count - here[SEGMENT.start] - share * here[SEGMENT.cycles]
    if not ((state.through > 0 or a < parameters[SAMPLE.a_stop]) and c < parameters[SAMPLE.c_stop]):
        return False
    evaluate_at(sample, a, c)
    state.a, state.c, state.cycles = a, c, cycles
    record_state(sample, True)
    return cycles < state.most_cycles and load_ratio(sample) < 1.0


@inner
def walk_block(sample: Sample, table: Map, flight: Flight, views: Doubles, a: float, c: float, may_break: bool) -> None:
    """Goes through the block from the sample's state to the sizes (a, c). Without a stop the state is left as it is."""
    job, _, state, _, _ = sample
    grown_a, grown_c = (a - state.a) * (1 - state.through), (c - state.c) * (job.tips - 1)
    of_a = progress_of(sample, table, state.through, shifted(views, state.through * VIEW.end))
    of_c = progress_of(sample, table, job.tips - 1, shifted(views, (job.tips - 1) * VIEW.end))
    for place in range(table.segment_count):
        segment = segment_of(table, place)
        start = _Point(
            state.cycles + segment[SEGMENT.start], state.a + grown_a * of_a[place], state.c + grown_c * of_c[place]
        )
        more = _Point(
            segment[SEGMENT.cycles],
            grown_a * (of_a[place + 1] - of_a[place]),
            grown_c * (of_c[place + 1] - of_c[place]),
        )
        record(sample, start.cycles, start.a, start.c, True)
        share, stop = _first_stop(sample, segment, start, more, may_break)
        if share <= 1.0:
            _stop_at(sample, table, flight, views, stop, place, share, _reached(sample, start, more, share))
            return


@inline
def _first_stop(sample: Sample, segment: Doubles, start: _Point, more: _Point, may_break: bool) -> tuple[float, int]:
    """The share of a segment at which the first stop comes, which is above 1 if none does; and that stop."""
    state, parameters = sample.state, sample.parameters
    share, stop = (state.most_cycles - start.cycles) / more.cycles, at.CYCLE_LIMIT
    if more.a > 0.0 and parameters[SAMPLE.a_stop] - start.a < share * more.a:
        share, stop = (parameters[SAMPLE.a_stop] - start.a) / more.a, int(parameters[SAMPLE.a_code])
    if more.c > 0.0 and parameters[SAMPLE.c_stop] - start.c < share * more.c:
        share, stop = (parameters[SAMPLE.c_stop] - start.c) / more.c, int(parameters[SAMPLE.c_code])
    at_peak = (segment[SEGMENT.peak_start] - segment[SEGMENT.start]) / more.cycles
    if segment[SEGMENT.levels] <= 1.0 and more.cycles > 1.0:  # equal cycles, any of which may be the one
        at_peak = 0.5 - 0.5 / more.cycles
    if may_break and at_peak < share:
        evaluate_at(sample, start.a + at_peak * more.a, start.c + at_peak * more.c)
        if not survives_any_load(sample, 1.0):
            state.exposed_cycles = smaller(state.exposed_cycles, start.cycles)
        broken = failure(sample, segment[SEGMENT.peak], segment[SEGMENT.valley], 1.0)
        if broken != GROWING:
            return at_peak, broken
    return share, stop


@inline
def _reached(sample: Sample, start: _Point, more: _Point, share: float) -> _Point:
    cycles = _snapped(start.cycles + share * more.cycles, sample.state.most_cycles)
    a = _snapped(start.a + share * more.a, sample.parameters[SAMPLE.a_stop])
    return _Point(cycles, a, _snapped(start.c + share * more.c, sample.parameters[SAMPLE.c_stop]))


@inline
def _snapped(value: float, limit: float) -> float:
    return limit if value >= limit * (1.0 - 1e-13) else value


@inline
def _stop_at(
    sample: Sample, table: Map, flight: Flight, views: Doubles, stop: int, segment: int, share: float, point: _Point
) -> None:
    """Ends the life there; or breaks through, and goes on to the next renewing peak."""
    state = sample.state
    before = state.cycles, state.a, state.c
    state.cycles, state.a, state.c = point
    record_state(sample, True)
    if stop != at.BREAKTHROUGH:
        state.stop = stop
        return
    state.through, state.through_cycles, state.through_c = 1, point.cycles, point.c
    select(sample)
    open_views(sample, table, views)
    if not begin_afresh(sample, table, flight, views, segment, larger(share, 1e-9)):
        state.cycles, state.a, state.c = before
        state.through, state.through_cycles, state.through_c, flight.hands_over = 0, math.nan, math.nan, True
        select(sample)


@inner
def record_blocks(
    sample: Sample,
    table: Map,
    flight: Flight,
    views: Doubles,
    blocks: float,
    rise_a: float,
    rise_c: float,
    end_a: float,
    end_c: float,
) -> None:
    """History within a step, by Hermite's cubic. Each point goes to the cycle at which the faster tip has its size."""
    if sample.job.history_room == 0:
        return
    side, period = int(rise_c > rise_a), sample.tips[0].total_count
    progress = progress_of(sample, table, side, shifted(views, side * VIEW.end))
    pieces = max(int((rise_a + rise_c) / sample.state.spacing), 12 if sample.job.longest_step == 1.0 else 1)
    for piece in range(pieces):
        t = piece / pieces
        whole = math.floor(t * blocks)
        share = t * blocks - whole
        place = min(levels_within(progress, table.segment_count, share), table.segment_count - 1)
        segment, within = segment_of(table, place), (share - progress[place]) / (progress[place + 1] - progress[place])
        cycles = whole * period + (segment[SEGMENT.start] + smaller(within, 1.0) * segment[SEGMENT.cycles]) * (
            share > 0.0
        )
        a = sample.state.a * exp(_hermite(t, rise_a, blocks * flight.speed_a, blocks * end_a))
        c = sample.state.c * exp(_hermite(t, rise_c, blocks * flight.speed_c, blocks * end_c))
        record(sample, sample.state.cycles + cycles, a, c, True)


@inline
def _hermite(t: float, rise: float, first: float, last: float) -> float:
    return t * (rise + (1.0 - t) * ((first - rise) * (1.0 - t) - (last - rise) * t))
