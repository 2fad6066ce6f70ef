"""A life by the block map. Where its estimated error is too large, the cycle loop gets the last blocks, or them all."""

import math

from numba import types

from striation.interaction.tip import TIP_TYPE, Tips, cycle_rate, k_extremes
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, log, smaller
from striation.kernels.pointers import doubles, shifted, stack_doubles
from striation.kernels.records import Records
from striation.solver import layout as at
from striation.solver.block_map.cells import VIEW
from striation.solver.block_map.flight import Flight, new_flight
from striation.solver.block_map.segments import cut
from striation.solver.block_map.steps import advance, arrive
from striation.solver.block_map.store import Map, make_room, map_at
from striation.solver.block_map.timing import begin_afresh
from striation.solver.layout import GROWING, JOB_TYPE, SAMPLE, STATE_TYPE, Job, State
from striation.solver.recording import record_state
from striation.solver.sample import Sample, evaluate_at, in_slot, restart, select, set_geometry

_FEWEST_BLOCKS = 4.0  # by a rough guess; below that no block is even tried
_FEWEST_FADING_BLOCKS = 3000.0  # a map of its own for a shorter life would run as many
_PLACING_ERROR, _WORST_PLACING_ERROR = 0.03, 0.06  # blocks
_RUN_AWAY_ERROR = 10.0  # blocks, over the square of the rise in ln K in one
_SECOND_LENIENCY = 0.15
_SHORTEST_TAIL, _LONGEST_TAIL = 1.0, 30.0  # blocks
_COARSEST_TAIL = 10.0  # times the usual stride
_HANDING_ERROR = 0.012  # blocks
_SPARE_WHEN_CAREFUL = 2.0
_CAREFUL_TOLERANCE = 1.9e-3  # under any model, since a longer tail costs one life little
_RUNNING_AWAY = 0.05  # growth in a block, over the size
_MOST_STEPS = 2000
_VIEWS = 2 * VIEW.end


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), STATE_TYPE, types.int64))
def map_life(job: Job, tips: Tips, state: State, slot: int) -> float:
    """Solves a restarted and prepared sample, or leaves it where the cycle loop is to take over."""
    sample, table = in_slot(job, tips, state, slot), map_at(job.block_map)
    set_geometry(job, 0, shifted(sample.parameters, SAMPLE.geometry))
    blocks = _guess_blocks(sample)
    if table.fades and not table.shared and blocks < _FEWEST_FADING_BLOCKS:
        return 0.0
    if blocks < _FEWEST_BLOCKS or not ((table.shared and table.segment_count > 0) or cut(sample, table)):
        return 0.0
    make_room(table)
    # With the retardation that the guess leaves out, this is about what the cycle loop would run.
    table.blocks_left = math.inf if table.shared else 20.0 + 2.0 * job.tips * blocks
    table.leniency = 1.0
    flight = new_flight()
    error = _fly(sample, table, flight, 1.0, math.inf, not table.careful)
    if table.shared and table.tolerance < error < math.inf:  # finer cells cost a study far less than the cycle loop
        table.leniency = _SECOND_LENIENCY
        error = _fly(sample, table, flight, 1.0, math.inf, not table.careful)
    if table.careful and error <= table.tolerance:
        error = _worst_shift(sample, table, flight, error)
    if error > table.tolerance:
        error = smaller(error, _all_but_the_end(sample, table, flight))
    state.map_error = error
    state.mapped = error <= table.tolerance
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
def _worst_shift(sample: Sample, table: Map, flight: Flight, error: float) -> float:
    """How far the life moves if the growth is off by its error. That is much more where it ends next to a rare peak."""
    cycles, stop, worst = sample.state.cycles, sample.state.stop, error
    for factor in (1.0 - error, 1.0 + error, 1.0):
        if _fly(sample, table, flight, factor, math.inf, factor == 1.0) == math.inf or sample.state.stop != stop:
            return math.inf
        worst = larger(worst, abs(sample.state.cycles / cycles - 1.0))
    return worst


@inner
def _all_but_the_end(sample: Sample, table: Map, flight: Flight) -> float:
    """Flies the sample anew to a renewing peak shortly before the end that it has just come to. Returns the error.

    Most of a short life's error arises in its last blocks, where the crack runs away and the stop has to be placed.
    """
    state = sample.state
    life, tail = state.cycles, _SHORTEST_TAIL
    is_near_the_end = state.stop < at.NO_GROWTH or flight.speed_a + flight.speed_c > _RUNNING_AWAY
    if table.blocks_left < 0.0 or not is_near_the_end:
        return math.inf
    allowed = smaller(table.tolerance, _CAREFUL_TOLERANCE) if table.careful and not table.fades else table.tolerance
    while tail * flight.period < 0.5 * life and tail < _LONGEST_TAIL:
        cycles = table.first_peak + math.floor((life - table.first_peak) / flight.period - tail) * flight.period
        if _fly(sample, table, flight, 1.0, cycles, True) == math.inf or state.stop != at.CYCLE_LIMIT:
            break
        doubt = (flight.error + _HANDING_ERROR) * (_SPARE_WHEN_CAREFUL if table.careful else 1.0)
        error = doubt * flight.period / life
        if error <= allowed:
            state.stop, state.most_cycles = GROWING, sample.parameters[SAMPLE.most_cycles]
            state.level, state.most_error = sample.tips[0].renewing, allowed
            state.doubt_a, state.doubt_c = (
                table.careful * doubt * flight.speed_a,
                table.careful * doubt * flight.speed_c,
            )
            state.stride *= smaller(life / (life - cycles), _COARSEST_TAIL)  # its error is a share of the tail alone
            return error
        tail *= 3.0
    return math.inf


@inner
def _fly(sample: Sample, table: Map, flight: Flight, factor: float, most_cycles: float, records: bool) -> float:
    """Grows the sample from its start, at `factor` times the map's growth. Returns the life's relative error."""
    job, tips, state, _, _ = sample
    views, history_room = stack_doubles(_VIEWS), job.history_room
    restart(sample)
    select(sample)
    job.history_room *= records
    state.most_cycles = smaller(state.most_cycles, most_cycles)
    flight.factor, flight.period, flight.most, flight.steepness = factor, tips[0].total_count, math.inf, 0.3
    flight.checked, flight.error, flight.head_start, flight.critical = -1.0, 0.0, 0.0, False
    flight.difficulty = 0.0
    _space_the_history(sample)
    record_state(sample, True)
    flying = begin_afresh(sample, table, flight, views) and arrive(sample, table, flight, views)
    for _ in range(_MOST_STEPS):
        if not flying or state.stop != GROWING:
            break
        flying = advance(sample, table, flight, views)
    record_state(sample, True)
    job.history_room = history_room
    placing = _WORST_PLACING_ERROR if table.careful else _PLACING_ERROR
    placing += 0.1 * smaller(flight.head_start, 1.0) if flight.time < 0.0 else 0.0
    if table.careful and flight.critical and state.stop != at.CYCLE_LIMIT:
        placing += _run_away(flight)
    error = math.hypot(flight.error, placing) * flight.period / state.cycles
    return error if flying and state.stop < at.NO_GROWTH and table.blocks_left >= 0.0 and error < math.inf else math.inf


@inline
def _run_away(flight: Flight) -> float:
    """The blocks by which a failure may be misplaced, if K leaps within the last of them."""
    return smaller(flight.ratio_rise**2 * _RUN_AWAY_ERROR, 1.0)


@inline
def _space_the_history(sample: Sample) -> None:
    """Spaces the points so that they about fill the room, which spares thinning them."""
    state, growth = sample.state, smaller(log(sample.parameters[SAMPLE.a_stop] / sample.state.a), 2.5)
    state.spacing = larger(growth * sample.job.tips / (0.6 * sample.job.history_room + 1.0), state.spacing)
