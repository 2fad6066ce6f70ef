"""Flies samples through the map from their start to a stop, in lanes."""

import math

from striation.geometry.lanes import LANES
from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, log, smaller
from striation.kernels.pointers import Doubles, doubles, shifted
from striation.solver import layout as at
from striation.solver.block_map.lanes import Batch, flight_in, move_lane, sample_in
from striation.solver.block_map.runge_kutta import try_steps
from striation.solver.block_map.starting import begin, board
from striation.solver.block_map.steps import judge, plan
from striation.solver.block_map.store import Map
from striation.solver.block_map.timing import cycles_now, needs_care
from striation.solver.layout import GROWING, SAMPLE, State
from striation.solver.recording import record_state
from striation.solver.sample import Sample, filled_up, in_slot, restart

_PLACING_ERROR, _WORST_PLACING_ERROR = 0.03, 0.06  # blocks
_RUN_AWAY_ERROR = 10.0  # blocks, over the square of the rise in ln K in one
_RUNNING_AWAY = 0.05  # growth in a block, over the size
_MOST_STEPS = 2000


@inner
def fly(batch: Batch, slots: int, factor: float, most_cycles: float, records: bool) -> None:
    """Grows each sample whose bit is set in `slots`, at `factor` times the map's growth, and sets its `map_error`.

    A sample that flies alone leaves its flight in the first lane.
    """
    job, tips, states, table = batch
    first, history_room, boarded = doubles(job.work), job.history_room, 0
    job.history_room *= records
    for slot in range(LANES):
        if slots >> slot & 1:
            sample = in_slot(job, tips, states[slot], slot)
            _set_out(sample, most_cycles)
            board(sample, shifted(first, boarded), factor)
            boarded += 1
    begin(batch, first, boarded)
    live = boarded
    while True:
        for k in range(live - 1, -1, -1):
            lane = shifted(first, k)
            flight, sample = flight_in(lane), sample_in(batch, lane)
            if flight.steps > 0:
                flight.flying = judge(batch, sample, lane)
            if flight.flying and sample.state.stop == GROWING:
                flight.flying = flight.steps < _MOST_STEPS and plan(sample, table, lane)
            if not flight.flying or sample.state.stop != GROWING:
                _land(sample, table, lane)
                live -= 1
                if k < live:
                    move_lane(job, shifted(first, live), lane)
        if live == 0:
            break
        try_steps(batch, first, filled_up(job, live, boarded), live)
    job.history_room = history_room


@inline
def _set_out(sample: Sample, most_cycles: float) -> None:
    job, _, state, _, parameters = sample
    restart(sample)
    state.most_cycles = smaller(state.most_cycles, most_cycles)
    if job.history_room > 0:  # its points are spaced to about fill the room, which spares thinning them
        growth = smaller(log(parameters[SAMPLE.a_stop] / state.a), 2.5)
        state.spacing = larger(growth * job.tips / (0.6 * job.history_room + 1.0), state.spacing)
        record_state(sample, True)


@inline
def is_plain(state: State) -> bool:
    """Whether no single peak could have changed the course of a flight, so that an error only stretches its time."""
    return state.through == 0 and state.exposed_cycles == math.inf


@inner
def _land(sample: Sample, table: Map, lane: Doubles) -> None:
    flight, state, period = flight_in(lane), sample.state, sample.tips[0].total_count
    if state.stop == GROWING:
        state.cycles = larger(flight.origin + flight.time * period, state.cycles)
    record_state(sample, True)
    careful = needs_care(sample, table)
    placing = _WORST_PLACING_ERROR if careful else _PLACING_ERROR
    placing += 0.1 * smaller(flight.head_start, 1.0) if flight.time < 0.0 else 0.0
    if careful and flight.critical and state.stop != at.CYCLE_LIMIT:
        placing += smaller(flight.ratio_rise**2 * _RUN_AWAY_ERROR, 1.0)  # K leaps within the last blocks
    blocks, has_stopped = math.sqrt(flight.error**2 + placing**2), state.stop < at.NO_GROWTH
    error = blocks * period / state.cycles
    if careful and flight.flying and state.stop < at.CYCLE_LIMIT and is_plain(state) and error <= table.tolerance:
        for later in (-blocks, blocks):  # that is many cycles in a part of the block that grows little
            error = larger(error, abs(cycles_now(sample, table, lane, flight.side, later) / state.cycles - 1.0))
    state.map_error = (
        error if flight.flying and has_stopped and table.blocks_left >= 0.0 and error < math.inf else math.inf
    )
    state.is_near_the_end = has_stopped or flight.speed_a + flight.speed_c > _RUNNING_AWAY
