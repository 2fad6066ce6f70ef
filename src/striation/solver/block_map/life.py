"""A life by the block map: Runge-Kutta steps of whole blocks, in ln a and ln c, and then the last block by segments.

A crack that runs away is handed to the cycle loop for its last blocks. A life that is too short, or whose estimated
error is too large, is left to the cycle loop altogether.
"""

import math

import numpy as np
from numba import types

from striation.interaction.tip import TIP_TYPE, Tips, cycle_rate, k_extremes
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import exp, larger, log, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.kernels.records import Records
from striation.solver import layout as at
from striation.solver.block_map.cells import VIEW
from striation.solver.block_map.ending import begin_afresh, record_blocks, walk_block
from striation.solver.block_map.flight import Flight, load_ratio, new_flight, open_views, speeds_at, with_rise
from striation.solver.block_map.segments import cut
from striation.solver.block_map.store import Map, make_room, map_at
from striation.solver.layout import GROWING, JOB_TYPE, SAMPLE, STATE_TYPE, Job, State
from striation.solver.recording import record_state
from striation.solver.sample import Sample, evaluate_at, in_slot, restart, select, set_geometry

_FEWEST_BLOCKS = 4.0  # by a rough guess; below that no block is even tried
_PLACING_ERROR = 0.03  # blocks
_LONGEST_STEP, _MOST_STEPS = 0.3, 2000  # in ln size
_STEP_TOLERANCE = 3e-4  # of the step; the estimate is of lower order than the scheme, so far too high
_RUNAWAY = 0.25  # the change of ln speed in one block
_NUDGE = 1e-4
_STANDSTILL = 1e-11  # growth a cycle over the size
_VIEWS = 2 * VIEW.end


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), STATE_TYPE, types.int64))
def map_life(job: Job, tips: Tips, state: State, slot: int) -> float:
    """Solves a restarted and prepared sample, or leaves it as it was."""
    sample, table = in_slot(job, tips, state, slot), map_at(job.block_map)
    set_geometry(job, 0, shifted(sample.parameters, SAMPLE.geometry))
    blocks = _guess_blocks(sample)
    if blocks < _FEWEST_BLOCKS or not ((table.shared and table.segment_count > 0) or cut(sample, table)):
        return 0.0
    make_room(table)
    # With the retardation that the guess leaves out, this is about what the cycle loop would run.
    table.blocks_left = math.inf if table.shared else 20.0 + 2.0 * job.tips * blocks
    error = _fly(sample, table, 1.0, not table.careful)
    if error <= 0.8 * table.tolerance and table.careful:
        error = _worst_shift(sample, table, error)
    state.mapped = error <= table.tolerance * (1.0 if table.careful else 0.8)
    if not state.mapped:
        restart(sample)
        select(sample)
    return 0.0


@inner
def _guess_blocks(sample: Sample) -> float:
    """The life's order of magnitude, from the rate of the block's widest cycle."""
    job, tips, state, _, parameters = sample
    evaluate_at(sample, state.a, state.c)
    blocks = state.most_cycles / tips[0].total_count
    for side in range(job.tips):
        tip = tips[side]
        k_max, k_min = k_extremes(tip, tip.highest, tip.lowest)
        growth = cycle_rate(tip, k_max, k_min) * doubles(tip.damage_before)[tip.levels] / tip.top_damage
        blocks = smaller(
            blocks,
            smaller(log(parameters[SAMPLE.c_stop if side else SAMPLE.a_stop] / tip.size), 2.0) * tip.size / growth,
        )
    return blocks if tips[0].highest > 0.0 else 0.0


@inner
def _worst_shift(sample: Sample, table: Map, error: float) -> float:
    """How far the life moves if the growth is off by its error. That is much more where it ends next to a rare peak."""
    cycles, stop, worst = sample.state.cycles, sample.state.stop, error
    for factor in (1.0 - error, 1.0 + error, 1.0):
        restart(sample)
        select(sample)
        if _fly(sample, table, factor, factor == 1.0) == math.inf or sample.state.stop != stop:
            return math.inf
        worst = larger(worst, abs(sample.state.cycles / cycles - 1.0))
    return worst


@inner
def _fly(sample: Sample, table: Map, factor: float, records: bool) -> float:
    """Grows the sample to its stop, at `factor` times the map's growth. Returns the life's relative error."""
    job, tips, state, slot, _ = sample
    flight, views, history_room = new_flight(), stack_doubles(_VIEWS), job.history_room
    job.history_room *= records
    flight.factor, flight.error, flight.most = factor, _PLACING_ERROR, math.inf
    _space_the_history(sample)
    record_state(sample, True)
    open_views(sample, table, views)
    flying = begin_afresh(sample, table, flight, views, table.first_segment, 0.0) and _arrive(
        sample, table, flight, views
    )
    for _ in range(_MOST_STEPS):
        if not flying or state.stop != GROWING or flight.hands_over:
            break
        flying = _step(sample, table, flight, views)
    if flying and flight.hands_over:
        call(job.run_cycles, job, tips, state, slot, tips[0].renewing)
    job.history_room = history_room
    ended = flying and state.stop < at.NO_GROWTH and table.blocks_left >= 0.0
    return (
        larger(flight.error * tips[0].total_count / state.cycles, 0.0)
        if ended and flight.error < math.inf
        else math.inf
    )


@inline
def _space_the_history(sample: Sample) -> None:
    """Spaces the points so that they about fill the room, which spares thinning them."""
    state, growth = sample.state, smaller(log(sample.parameters[SAMPLE.a_stop] / sample.state.a), 2.5)
    state.spacing = larger(growth * sample.job.tips / (0.6 * sample.job.history_room + 1.0), state.spacing)


@inner
def _arrive(sample: Sample, table: Map, flight: Flight, views: Doubles) -> bool:
    """Takes the sample's state as the start of the next step. False if the map cannot go on from there."""
    flight.log_a, flight.log_c = log(sample.state.a), log(sample.state.c)
    speeds_at(sample, table, flight, views, flight.log_a, flight.log_c)
    return _find_slopes(sample, flight, views)


@inner
def _find_slopes(sample: Sample, flight: Flight, views: Doubles) -> bool:
    """How fast K and the load ratio rise from the point last looked up, which is the start of the next step."""
    job, tips, state, _, _ = sample
    speed_a, speed_c = views[VIEW.speed], views[VIEW.end + VIEW.speed]
    speed = speed_a + speed_c
    if not _STANDSTILL * tips[0].total_count < speed < math.inf:
        return False
    ratio = flight.load_ratio = load_ratio(sample)
    k_a, k_c = k_extremes(tips[0], tips[0].highest, 0.0)[0], k_extremes(tips[1], tips[0].highest, 0.0)[0]
    evaluate_at(sample, state.a * (1.0 + _NUDGE * speed_a / speed), state.c * (1.0 + _NUDGE * speed_c / speed))
    for side in range(state.through, job.tips):
        onward = k_extremes(tips[side], tips[0].highest, 0.0)[0]
        views[side * VIEW.end + VIEW.rise] = (onward / (k_c if side else k_a) - 1.0) / _NUDGE if onward > 0.0 else 0.0
    flight.ratio_rise = (load_ratio(sample) / ratio - 1.0) / _NUDGE * speed if ratio > 0.0 else 0.0
    flight.speed_a, flight.speed_c, flight.speed_error = with_rise(flight, views)
    return True


@inline
def _plan(sample: Sample, flight: Flight) -> float:
    """The blocks of the next step, which should end just short of any stop."""
    state, parameters, speed = sample.state, sample.parameters, larger(flight.speed_a, flight.speed_c)
    longest = smaller(_LONGEST_STEP, sample.job.longest_step)
    to_stop = log(parameters[SAMPLE.c_stop] / state.c) / flight.speed_c if flight.speed_c > 0.0 else math.inf
    if flight.speed_a > 0.0:
        to_stop = smaller(to_stop, log(parameters[SAMPLE.a_stop] / state.a) / flight.speed_a)
    if flight.load_ratio >= 1.0 or flight.ratio_rise > 0.0:
        to_stop = smaller(to_stop, -log(flight.load_ratio) / larger(flight.ratio_rise, 1e-300))
    blocks = smaller(larger(0.98 * to_stop, 0.0), longest / speed)
    if flight.quickening * blocks > 0.01:
        blocks = (1.0 - exp(-flight.quickening * blocks)) / flight.quickening
    to_limit = (state.most_cycles - state.cycles) / sample.tips[0].total_count * (1.0 - 1e-12)
    return larger(np.floor(smaller(smaller(blocks, flight.most), to_limit)), 1.0)


@inner
def _step(sample: Sample, table: Map, flight: Flight, views: Doubles) -> bool:
    """Tries a step, and takes it if it is good and passes no stop. False if the map cannot go on."""
    state, parameters, period, blocks = (
        sample.state,
        sample.parameters,
        sample.tips[0].total_count,
        _plan(sample, flight),
    )
    rise_a, rise_c, error, scheme_error, end_a, end_c = _runge_kutta(sample, table, flight, views, blocks)
    leads = flight.speed_c > flight.speed_a
    quickening = log((end_c if leads else end_a) / (flight.speed_c if leads else flight.speed_a)) / blocks
    rough = not (scheme_error <= _STEP_TOLERANCE and abs(quickening) <= _RUNAWAY)
    a, c, ratio = exp(flight.log_a + rise_a), exp(flight.log_c + rise_c), larger(load_ratio(sample), flight.load_ratio)
    reaches_a = state.through == 0 and a >= parameters[SAMPLE.a_stop]
    passes = (
        reaches_a
        or c >= parameters[SAMPLE.c_stop]
        or ratio >= 1.0
        or state.cycles + blocks * period >= state.most_cycles
    )
    if blocks > 1.0 and (rough or passes):
        flight.most = np.floor((0.5 if rough else 0.8) * blocks)
        return table.blocks_left >= 0.0
    if not (abs(quickening) <= _RUNAWAY and scheme_error <= 0.01):
        flight.hands_over = True
        return table.blocks_left >= 0.0
    flight.error += blocks * (error + quickening**2 / 8)
    flight.most, flight.quickening = 3.0 * blocks if scheme_error > 0.1 * _STEP_TOLERANCE else math.inf, quickening
    if passes:
        through = state.through
        walk_block(sample, table, flight, views, a, c, ratio >= 1.0)
        if state.stop != GROWING or flight.hands_over:
            return True
        if state.through > through:
            flight.quickening = 0.0
            return _arrive(sample, table, flight, views)
        speeds_at(sample, table, flight, views, flight.log_a + rise_a, flight.log_c + rise_c)
    else:
        record_blocks(sample, table, flight, views, blocks, rise_a, rise_c, end_a, end_c)
    state.a, state.c = a if rise_a > 0.0 else state.a, c if rise_c > 0.0 else state.c
    state.cycles, flight.log_a, flight.log_c = (
        state.cycles + blocks * period,
        flight.log_a + rise_a,
        flight.log_c + rise_c,
    )
    return flight.error < math.inf and _find_slopes(sample, flight, views)


@inline
def _runge_kutta(
    sample: Sample, table: Map, flight: Flight, views: Doubles, blocks: float
) -> tuple[float, float, float, float, float, float]:
    """The classical scheme. Gives the rise of ln a and of ln c, the map's and its own error, and the speeds at the end."""
    speed_a, speed_c, error = flight.speed_a, flight.speed_c, flight.speed_error
    sum_a, sum_c = speed_a, speed_c
    for stage in range(3):
        reach, share = blocks * (1.0 if stage == 2 else 0.5), 1.0 if stage == 2 else 2.0
        speeds_at(sample, table, flight, views, flight.log_a + reach * speed_a, flight.log_c + reach * speed_c)
        speed_a, speed_c, stage_error = with_rise(flight, views)
        sum_a, sum_c, error = sum_a + share * speed_a, sum_c + share * speed_c, error + share * stage_error
    rise_a, rise_c = blocks * sum_a / 6, blocks * sum_c / 6
    speeds_at(sample, table, flight, views, flight.log_a + rise_a, flight.log_c + rise_c)
    end_a, end_c, _ = with_rise(flight, views)
    return rise_a, rise_c, error / 6, (abs(end_a - speed_a) + abs(end_c - speed_c)) / (sum_a + sum_c), end_a, end_c
