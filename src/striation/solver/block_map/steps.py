"""Plans a flight's steps through the map, takes them or takes them back, and finds the stops within them.

A step is measured in growth, ln a + ln c, in which even a crack that runs away is smooth. Only a step that has to end
at a given cycle is measured in the map's time.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, log, smaller
from striation.kernels.pointers import Doubles, shifted, stack_doubles
from striation.solver import layout as at
from striation.solver.block_map.lanes import Batch, Flight, flight_in, view_in
from striation.solver.block_map.nodes import NODE_SIZE
from striation.solver.block_map.runge_kutta import MOST_QUICKENING, STEP_TOLERANCE
from striation.solver.block_map.starting import adopt, arrive, begin
from striation.solver.block_map.store import Map
from striation.solver.block_map.timing import (
    blocks_within,
    cycles_now,
    faster,
    hermite,
    needs_care,
    next_danger,
    progress_now,
    record_step,
    sizes_within,
    time_at,
)
from striation.solver.layout import GROWING, SAMPLE
from striation.solver.recording import record_state
from striation.solver.sample import Sample, any_load, evaluate_at, failure, level_loads, select, set_geometry

_LEAST_STEP = 1e-3  # in ln size; it is taken even across a jump in speed
_BRIEF, _LEAST_WEIGHT = 0.02, 0.3  # a share of the life so far; and enough that a wild step is still refused
_FLEETING = 0.5  # of the life's tolerance; a step that takes less is never refused
_NEARLY = 1.001  # a margin on a load that was found critical by interpolation
_MOST_TREND = 3.0
_AT_ONCE = 1.0  # the growth in a block, over the size, at which a critical crack does not wait for another peak
_NO_EVENT, _A_STOP, _C_STOP, _CRITICAL = range(4)


@inline
def plan(sample: Sample, table: Map, lane: Doubles) -> bool:
    """A step that ends no later than the cycle limit or a dangerous load. False if the map cannot go on."""
    flight, state, period = flight_in(lane), sample.state, sample.tips[0].total_count
    growth, flight.target, flight.level = _planned_growth(flight), state.most_cycles, -1
    if flight.critical and flight.speed_a + flight.speed_c > _AT_ONCE:
        return _break_at_once(sample, table, flight)
    if flight.critical:
        progress = progress_now(sample, table, lane, stack_doubles(NODE_SIZE))
        _evaluate_for_tips(sample, flight)
        danger, dangerous = (state.cycles, 0) if sample.job.unordered else next_danger(sample, table, flight, progress)
        if danger < flight.target:
            flight.target, flight.level = danger, dangerous
    blocks = _blocks_for(flight, growth)
    to_target = 2.0 * MOST_QUICKENING * blocks
    if flight.target <= flight.origin + (larger(flight.time, 0.0) + to_target + 3.0) * period:
        progress = progress_now(sample, table, lane, stack_doubles(NODE_SIZE))
        to_target = larger(time_at(table, flight, progress, flight.target) - flight.time, 0.0)
    flight.to_target, flight.by_time, flight.reaches = to_target, to_target < 1.2 * blocks, to_target <= blocks
    flight.length = smaller(blocks, to_target) if flight.by_time else growth
    flight.growth = growth * to_target / blocks if flight.reaches else growth
    flight.steps += 1
    return True


@inline
def judge(batch: Batch, sample: Sample, lane: Doubles) -> bool:
    """Takes the step that was tried, or shortens the next try. False if the map cannot go on."""
    flight, table = flight_in(lane), batch.table
    growth, scheme_error = flight.growth, flight.scheme_error * _weight(table, flight)
    share, event = _first_event(sample, flight)
    allowed = _allowed_beyond(sample, flight, event) if event != _NO_EVENT else 1.0
    if not (scheme_error <= STEP_TOLERANCE or flight.rise_a + flight.rise_c <= _LEAST_STEP):
        flight.most = growth * larger(_growth_of_step(scheme_error), 0.2)
    elif not (flight.by_time or flight.blocks <= flight.to_target):
        flight.most = 0.5 * growth
    elif 1.0 - share > allowed:
        flight.most = growth * (share + 0.3 * allowed)
    else:
        flight.most = flight.most if flight.reaches else _next_growth(flight, growth, scheme_error)
        _take(sample, table, lane, share)
        if event != _NO_EVENT or flight.reaches or flight.critical:
            _update_state(sample, table, lane, event - _A_STOP if event in (_A_STOP, _C_STOP) else faster(lane))
        if event != _NO_EVENT:
            return _meet(batch, sample, lane, event)
        if flight.reaches:
            _reach_target(sample, flight)
        return sample.state.stop != GROWING or (flight.error < math.inf and adopt(sample, lane))
    return table.blocks_left >= 0.0 and flight.most > 1e-12


@inline
def _weight(table: Map, flight: Flight) -> float:
    """A step's error matters less where a crack that runs away takes it in a small share of its life."""
    share = larger(flight.first_pace, flight.last_pace) / larger(flight.time, 1.0)
    if flight.by_time:
        return 1.0
    return 0.0 if share < _FLEETING * table.tolerance else smaller(larger(share / _BRIEF, _LEAST_WEIGHT), 1.0)


@inline
def _next_growth(flight: Flight, growth: float, scheme_error: float) -> float:
    """After a step that was taken. One that was harder than the last foretells a harder one still."""
    difficulty = scheme_error / growth**2
    trend = smaller(larger(difficulty / flight.difficulty, 1.0), _MOST_TREND) if flight.difficulty > 0.0 else 1.0
    flight.difficulty = difficulty
    return growth * _growth_of_step(trend * scheme_error)


@inline
def _allowed_beyond(sample: Sample, flight: Flight, event: int) -> float:
    """The share of a step that may lie past an event. K does not run on smoothly past a limit."""
    if event == _CRITICAL:
        return 0.2 / flight.last_pace
    if sample.parameters[SAMPLE.c_code if event == _C_STOP else SAMPLE.a_code] == at.SIZE:
        return 0.3 + 0.005 / flight.first_pace
    return smaller(
        (0.005 + 0.002 * abs(flight.time + flight.blocks)) / flight.last_pace, 0.1 + 0.005 / flight.first_pace
    )


@inline
def _growth_of_step(scheme_error: float) -> float:
    return 0.85 * math.sqrt(STEP_TOLERANCE / scheme_error)


@inline
def _planned_growth(flight: Flight) -> float:
    """That of the next step, which should end just beyond any stop that it reaches."""
    to_stop = (flight.log_c_stop - flight.log_c) / flight.speed_c if flight.speed_c > 0.0 else math.inf
    if flight.speed_a > 0.0:
        to_stop = smaller(to_stop, (flight.log_a_stop - flight.log_a) / flight.speed_a)
    if flight.ratio_rise > 0.0 and not flight.critical:
        to_stop = smaller(to_stop, -log(flight.load_ratio) / flight.ratio_rise)
    blocks = smaller(1.04 * to_stop + 1e-6, flight.longest / larger(flight.speed_a, flight.speed_c))
    return smaller(blocks * (flight.speed_a + flight.speed_c), flight.most)


@inline
def _blocks_for(flight: Flight, growth: float) -> float:
    """The time that this growth should take."""
    quickening = flight.steepness * growth
    return (
        growth
        / (flight.speed_a + flight.speed_c)
        * ((1.0 - exp(-quickening)) / quickening if quickening > 0.01 else 1.0)
    )


@inline
def _first_event(sample: Sample, flight: Flight) -> tuple[float, int]:
    """The share of the step at which a tip reaches its stop, or the highest load becomes too much; or else 1."""
    share, event, ratio = 1.0, _NO_EVENT, flight.new_ratio
    if ratio >= 1.0 and not flight.critical:
        share, event = log(flight.load_ratio) / log(flight.load_ratio / ratio), _CRITICAL
    for side in range(sample.state.through, sample.job.tips):
        rise = flight.rise_c if side else flight.rise_a
        first = flight.first_pace * (flight.speed_c if side else flight.speed_a)
        last = flight.last_pace * (flight.end_c if side else flight.end_a)
        wanted = flight.log_c_stop - flight.log_c if side else flight.log_a_stop - flight.log_a
        if rise >= wanted:
            t = wanted / rise
            for _ in range(4):
                t -= (hermite(t, rise, first, last) - wanted) / (first + t * (last - first))
                t = smaller(larger(t, 0.0), 1.0)
            share, event = (t, _C_STOP if side else _A_STOP) if t <= share else (share, event)
    return share, event


@inline
def _take(sample: Sample, table: Map, lane: Doubles, share: float) -> None:
    """Moves the flight on by a share of the step."""
    flight = flight_in(lane)
    if sample.job.history_room > 0:
        record_step(sample, table, lane, share)
    first, last, growth = flight.speed_a + flight.speed_c, flight.end_a + flight.end_c, flight.rise_a + flight.rise_c
    if growth > 1e-3:
        flight.steepness = log(last / first) / growth
    blocks, (log_a, log_c) = blocks_within(flight, share), sizes_within(flight, share)
    # A map treats the block as if its growth came smoothly, which it does not where the speed changes within one.
    flight.error += blocks * (flight.map_error + smaller(0.03 * flight.steepness**2 * first * last, 0.1))
    flight.log_a, flight.log_c = larger(flight.log_a, log_a), larger(flight.log_c, log_c)
    flight.grown_a, flight.grown_c = flight.grown_a + flight.rise_a, flight.grown_c + flight.rise_c
    flight.time += blocks
    table.blocks_left += 0.5 * sample.job.tips * blocks  # the life may prove far longer than was guessed


@inner
def _update_state(sample: Sample, table: Map, lane: Doubles, side: int) -> None:
    """The tip on this side places the flight within its block."""
    flight, state = flight_in(lane), sample.state
    state.a = exp(flight.log_a) if flight.grown_a > 0.0 else state.a
    state.c = exp(flight.log_c) if flight.grown_c > 0.0 else state.c
    flight.grown_a = flight.grown_c = 0.0
    cycles = cycles_now(sample, table, lane, side, 0.0)
    flight.side, state.cycles = side, smaller(larger(cycles, state.cycles), state.most_cycles)
    record_state(sample, True)


@inner
def _evaluate_for_tips(sample: Sample, flight: Flight) -> None:
    """Gives the tips the flight's geometry, against which single loads are checked."""
    select(sample)
    set_geometry(sample.job, 0, shifted(sample.parameters, SAMPLE.geometry))
    evaluate_at(sample, smaller(exp(flight.log_a), flight.a_most), smaller(exp(flight.log_c), flight.c_most))


@inner
def _meet(batch: Batch, sample: Sample, lane: Doubles, event: int) -> bool:
    flight, state, parameters = flight_in(lane), sample.state, sample.parameters
    if event == _CRITICAL:
        flight.critical = True
    elif event == _C_STOP:
        state.c, state.stop = parameters[SAMPLE.c_stop], int(parameters[SAMPLE.c_code])
    else:
        state.a, state.stop = parameters[SAMPLE.a_stop], int(parameters[SAMPLE.a_code])
    if state.stop == at.GEOMETRY_LIMIT and flight.critical:
        return _break_at_once(sample, batch.table, flight)
    if state.stop == at.BREAKTHROUGH:
        state.stop, state.through, state.through_cycles, state.through_c = GROWING, 1, state.cycles, state.c
        record_state(sample, True)
        begin(batch, lane, 1)
        flight.error *= larger(flight.end_c / view_in(lane, 1).speed, 1.0)  # a slower tip needs longer to make it up
    elif state.stop == GROWING:
        arrive(batch, lane, 1)
    return flight.flying > 0


@inline
def _break_at_once(sample: Sample, table: Map, flight: Flight) -> bool:
    """For a crack that runs away within a cycle or two. A careful life leaves that to the cycle loop."""
    _evaluate_for_tips(sample, flight)
    sample.state.stop = failure(sample, any_load(sample), _NEARLY)
    return not needs_care(sample, table) and sample.state.stop != GROWING


@inline
def _reach_target(sample: Sample, flight: Flight) -> None:
    """At the cycle limit, or at a level that may break the part."""
    state = sample.state
    state.cycles = flight.checked = flight.target
    if flight.level < 0:
        state.stop = at.CYCLE_LIMIT
    else:
        _evaluate_for_tips(sample, flight)
        state.stop = failure(sample, level_loads(sample, flight.level), _NEARLY if sample.job.unordered else 1.0)
