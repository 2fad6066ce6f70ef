"""Steps through the map by the classical Runge-Kutta scheme, and the stops within them.

A step is measured in growth, ln a + ln c, in which even a crack that runs away is smooth. Only a step that has to end
at a given cycle is measured in the map's time.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, log, smaller
from striation.kernels.pointers import Doubles, shifted
from striation.solver import layout as at
from striation.solver.block_map.cells import VIEW, is_rough
from striation.solver.block_map.flight import Flight, load_ratio, speeds_at, top_k, with_rise
from striation.solver.block_map.store import Map
from striation.solver.block_map.timing import (
    begin_afresh,
    blocks_within,
    cycles_at,
    hermite,
    next_danger,
    progress_now,
    record_step,
    sizes_within,
    time_at,
)
from striation.solver.layout import GROWING, SAMPLE
from striation.solver.recording import record_state
from striation.solver.sample import Sample, any_load, evaluate_at, failure, level_loads, select

_LONGEST_STEP, _LEAST_STEP = 0.5, 1e-3  # in ln size; the least is taken even across a jump in speed
_LONGEST_ROUGH_STEP = 0.04
_MOST_QUICKENING = 4.0  # of the speed, within a step
_STEP_TOLERANCE = 3e-3  # of the step; the estimate is of lower order than the scheme, so far too high
_PER_BEND = 0.05  # the error in a step's time, per second difference of ln speed over it
_BRIEF, _LEAST_WEIGHT = 0.02, 0.3  # a share of the life so far; and enough that a wild step is still refused
_FLEETING = 0.5  # of the life's tolerance; a step that takes less is never refused
_NEARLY = 1.001  # a margin on a load that was found critical by interpolation
_ACROSS_A_KINK = 6.0
_MOST_TREND = 3.0
_AT_ONCE = 1.0  # the growth in a block, over the size, at which a critical crack does not wait for another peak
_NUDGE = 1e-5
_STANDSTILL = 1e-11  # growth a cycle over the size
_NO_EVENT, _A_STOP, _C_STOP, _CRITICAL = range(4)


@inner
def arrive(sample: Sample, table: Map, flight: Flight, views: Doubles) -> bool:
    """Makes the flight's sizes the start of a step. False if the map cannot go on from there."""
    speeds_at(sample, table, flight, views, flight.log_a, flight.log_c)
    return _find_slopes(sample, flight, views)


@inner
def _find_slopes(sample: Sample, flight: Flight, views: Doubles) -> bool:
    """How fast K and the load ratio rise from the point last looked up."""
    job, tips, state, _, _ = sample
    speed = views[VIEW.speed] + views[VIEW.end + VIEW.speed]
    if not _STANDSTILL * flight.period < speed < math.inf:
        return False
    ratio = load_ratio(sample)
    views[VIEW.top_k], views[VIEW.end + VIEW.top_k] = top_k(sample, 0), top_k(sample, 1)
    nudge_a, nudge_c = _NUDGE * views[VIEW.speed] / speed, _NUDGE * views[VIEW.end + VIEW.speed] / speed
    evaluate_at(sample, tips[0].size * (1.0 + nudge_a), tips[1].size * (1.0 + nudge_c))
    for side in range(state.through, job.tips):
        view, onward = shifted(views, side * VIEW.end), top_k(sample, side)
        view[VIEW.rise] = (onward / view[VIEW.top_k] - 1.0) / _NUDGE if onward > 0.0 else 0.0
    flight.load_ratio = ratio
    flight.ratio_rise = (load_ratio(sample) / ratio - 1.0) / _NUDGE * speed if ratio > 0.0 else 0.0
    flight.speed_a, flight.speed_c, flight.speed_error = with_rise(sample, flight, views, 0.0)
    flight.critical = ratio >= (0.999 if flight.critical else 1.0)
    if flight.critical:
        state.exposed_cycles = smaller(state.exposed_cycles, state.cycles)
    return True


@inner
def advance(sample: Sample, table: Map, flight: Flight, views: Doubles) -> bool:
    """Tries a step, which ends no later than the cycle limit or a dangerous load. False if the map cannot go on."""
    state, growth, level = sample.state, _plan(sample, flight), -1
    target, blocks = state.most_cycles, _blocks_for(flight, growth)
    if flight.critical and flight.speed_a + flight.speed_c > _AT_ONCE:
        return _break_at_once(sample, table)
    if flight.critical:
        danger, dangerous = (state.cycles, 0) if sample.job.unordered else next_danger(sample, table, flight)
        target, level = (danger, dangerous) if danger < target else (target, level)
    to_target = 2.0 * _MOST_QUICKENING * blocks
    if target <= state.cycles + (to_target + 2.0) * flight.period:
        to_target = larger(time_at(table, flight, progress_now(sample, table, views), target) - flight.time, 0.0)
    by_time, reaches = to_target < 1.2 * blocks, to_target <= blocks
    error, scheme_error = _runge_kutta(
        sample, table, flight, views, smaller(blocks, to_target) if by_time else growth, by_time
    )
    growth *= to_target / blocks if reaches else 1.0
    scheme_error *= _weight(table, flight, by_time)
    share, event = _first_event(sample, flight)
    allowed = _allowed_beyond(sample, flight, event)
    if not (scheme_error <= _STEP_TOLERANCE or flight.rise_a + flight.rise_c <= _LEAST_STEP):
        flight.most = growth * larger(_growth_of_step(scheme_error), 0.2)
    elif not (by_time or flight.blocks <= to_target):
        flight.most = 0.5 * growth
    elif 1.0 - share > allowed:
        flight.most = growth * (share + 0.3 * allowed)
    else:
        flight.most = flight.most if reaches else _next_growth(flight, growth, scheme_error)
        _take(sample, table, flight, views, share, error)
        if event != _NO_EVENT:
            return _meet(sample, table, flight, views, event)
        if reaches:
            _reach_target(sample, flight, target, level)
        return state.stop != GROWING or (flight.error < math.inf and _find_slopes(sample, flight, views))
    return table.blocks_left >= 0.0 and flight.most > 1e-12


@inline
def _weight(table: Map, flight: Flight, by_time: bool) -> float:
    """A step's error matters less where a crack that runs away takes it in a small share of its life."""
    share = larger(flight.first_pace, flight.last_pace) / larger(flight.time, 1.0)
    if by_time:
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
    return 0.85 * math.sqrt(_STEP_TOLERANCE / scheme_error)


@inline
def _plan(sample: Sample, flight: Flight) -> float:
    """The growth in the next step, which should end just beyond any stop that it reaches."""
    parameters, speed = sample.parameters, flight.speed_a + flight.speed_c
    to_stop = (log(parameters[SAMPLE.c_stop]) - flight.log_c) / flight.speed_c if flight.speed_c > 0.0 else math.inf
    if flight.speed_a > 0.0:
        to_stop = smaller(to_stop, (log(parameters[SAMPLE.a_stop]) - flight.log_a) / flight.speed_a)
    if flight.ratio_rise > 0.0 and not flight.critical:
        to_stop = smaller(to_stop, -log(flight.load_ratio) / flight.ratio_rise)
    longest = smaller(_LONGEST_ROUGH_STEP if is_rough(sample) else _LONGEST_STEP, sample.job.longest_step)
    blocks = smaller(1.04 * to_stop + 1e-6, longest / larger(flight.speed_a, flight.speed_c))
    return smaller(blocks * speed, flight.most)


@inline
def _blocks_for(flight: Flight, growth: float) -> float:
    """The time that this growth should take."""
    quickening = flight.steepness * growth
    return (
        growth
        / (flight.speed_a + flight.speed_c)
        * ((1.0 - exp(-quickening)) / quickening if quickening > 0.01 else 1.0)
    )


@inner
def _runge_kutta(
    sample: Sample, table: Map, flight: Flight, views: Doubles, length: float, by_time: bool
) -> tuple[float, float]:
    """Fills in a step of this growth, or time. Returns the map's error and the scheme's own, as shares of the step."""
    speed_a, speed_c, first = flight.speed_a, flight.speed_c, flight.speed_a + flight.speed_c
    pace = flight.first_pace = length if by_time else length / first
    sum_a, sum_c, time, error, middle = pace * speed_a, pace * speed_c, pace, pace * flight.speed_error, 0.0
    for stage in range(3):
        reach, share = pace * (1.0 if stage == 2 else 0.5), 1.0 if stage == 2 else 2.0
        speeds_at(sample, table, flight, views, flight.log_a + reach * speed_a, flight.log_c + reach * speed_c)
        speed_a, speed_c, stage_error = with_rise(sample, flight, views, reach * (speed_a + speed_c))
        pace = length if by_time else length / (speed_a + speed_c)
        sum_a, sum_c = sum_a + share * pace * speed_a, sum_c + share * pace * speed_c
        time, error = time + share * pace, error + share * pace * stage_error
        middle += 0.5 * (speed_a + speed_c) * (stage < 2)
    flight.rise_a, flight.rise_c = sum_a / 6, sum_c / 6
    speeds_at(sample, table, flight, views, flight.log_a + flight.rise_a, flight.log_c + flight.rise_c)
    flight.end_a, flight.end_c, _ = with_rise(sample, flight, views, flight.rise_a + flight.rise_c)
    last = flight.end_a + flight.end_c
    flight.last_pace, flight.blocks = length if by_time else length / last, length
    scheme_error = (abs(flight.end_a - speed_a) + abs(flight.end_c - speed_c)) / (6.0 * last)
    if not by_time:
        # Simpson's rule overrates an exponential by this much.
        flight.blocks = time / 6 * (1.0 - smaller(abs(last - first) / middle, 1.5) ** 4 / 3400)
        scheme_error += _PER_BEND * abs(first * last / middle**2 - 1.0)
    # Formulas for ellipses change branch at a = c, and across that the estimate is far too hopeful.
    crosses = (flight.log_a > flight.log_c) != (flight.log_a + flight.rise_a > flight.log_c + flight.rise_c)
    scheme_error *= _ACROSS_A_KINK if crosses and flight.rise_a * flight.rise_c > 0.0 else 1.0
    # Far past a limit the last two speeds are alike, however wild the step.
    is_tame = last <= _MOST_QUICKENING * first and (by_time or first <= _MOST_QUICKENING * last)
    return error / time if time > 0.0 else 0.0, scheme_error if is_tame else larger(4.0 * _STEP_TOLERANCE, scheme_error)


@inline
def _first_event(sample: Sample, flight: Flight) -> tuple[float, int]:
    """The share of the step at which a tip reaches its stop, or the highest load becomes too much; or else 1."""
    share, event, ratio = 1.0, _NO_EVENT, load_ratio(sample)
    if ratio >= 1.0 and not flight.critical:
        share, event = log(flight.load_ratio) / log(flight.load_ratio / ratio), _CRITICAL
    for side in range(sample.state.through, sample.job.tips):
        rise = flight.rise_c if side else flight.rise_a
        first = flight.first_pace * (flight.speed_c if side else flight.speed_a)
        last = flight.last_pace * (flight.end_c if side else flight.end_a)
        wanted = log(sample.parameters[SAMPLE.c_stop if side else SAMPLE.a_stop]) - (
            flight.log_c if side else flight.log_a
        )
        if rise >= wanted:
            t = wanted / rise
            for _ in range(4):
                t -= (hermite(t, rise, first, last) - wanted) / (first + t * (last - first))
                t = smaller(larger(t, 0.0), 1.0)
            share, event = (t, _C_STOP if side else _A_STOP) if t <= share else (share, event)
    return share, event


@inner
def _take(sample: Sample, table: Map, flight: Flight, views: Doubles, share: float, error: float) -> None:
    """Moves the flight and the sample on by a share of the step."""
    state, blocks = sample.state, blocks_within(flight, share)
    if sample.job.history_room > 0:
        record_step(sample, table, flight, views, share)
    first, last, growth = flight.speed_a + flight.speed_c, flight.end_a + flight.end_c, flight.rise_a + flight.rise_c
    if growth > 1e-3:
        flight.steepness = log(last / first) / growth
    # A map treats the block as if its growth came smoothly, which it does not where the speed changes within one.
    flight.error += blocks * (error + smaller(0.03 * flight.steepness**2 * first * last, 0.1))
    log_a, log_c = sizes_within(flight, share)
    flight.log_a, flight.log_c = larger(flight.log_a, log_a), larger(flight.log_c, log_c)
    flight.time += blocks
    table.blocks_left += 0.5 * sample.job.tips * blocks  # the life may prove far longer than was guessed
    state.a = exp(flight.log_a) if flight.rise_a > 0.0 else state.a
    state.c = exp(flight.log_c) if flight.rise_c > 0.0 else state.c
    cycles = cycles_at(table, flight, progress_now(sample, table, views), flight.time)
    state.cycles = smaller(larger(cycles, state.cycles), state.most_cycles)
    record_state(sample, True)


@inner
def _meet(sample: Sample, table: Map, flight: Flight, views: Doubles, event: int) -> bool:
    state, parameters = sample.state, sample.parameters
    if event == _CRITICAL:
        flight.critical = True
    elif event == _C_STOP:
        state.c, state.stop = parameters[SAMPLE.c_stop], int(parameters[SAMPLE.c_code])
    else:
        state.a, state.stop = parameters[SAMPLE.a_stop], int(parameters[SAMPLE.a_code])
    if state.stop == at.GEOMETRY_LIMIT and flight.critical:
        return _break_at_once(sample, table)
    if state.stop == at.BREAKTHROUGH:
        state.stop, state.through, state.through_cycles, state.through_c = GROWING, 1, state.cycles, state.c
        flight.most, flight.steepness, flight.difficulty = math.inf, 0.3, 0.0
        record_state(sample, True)
        select(sample)
        if not begin_afresh(sample, table, flight, views):
            return False
        flight.error *= larger(
            flight.end_c / views[VIEW.end + VIEW.speed], 1.0
        )  # a slower tip needs longer to make it up
    return state.stop != GROWING or arrive(sample, table, flight, views)


@inline
def _break_at_once(sample: Sample, table: Map) -> bool:
    """For a crack that runs away within a cycle or two. A careful life leaves that to the cycle loop."""
    sample.state.stop = failure(sample, any_load(sample), _NEARLY)
    return not table.careful and sample.state.stop != GROWING


@inline
def _reach_target(sample: Sample, flight: Flight, cycles: float, level: int) -> None:
    """At the cycle limit, or at a level that may break the part."""
    state = sample.state
    state.cycles = flight.checked = cycles
    if level < 0:
        state.stop = at.CYCLE_LIMIT
    else:
        state.stop = failure(sample, level_loads(sample, level), _NEARLY if sample.job.unordered else 1.0)
