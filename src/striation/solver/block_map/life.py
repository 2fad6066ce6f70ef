"""Lives by the block map. Where its estimated error is too large, the cycle loop gets the last blocks, or them all."""

import math

from numba import types

from striation.interaction.tip import TIP_TYPE, Tips, cycle_rate, k_extremes
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, log, smaller
from striation.kernels.mechanism import MAP_TOLERANCE
from striation.kernels.pointers import doubles, shifted
from striation.kernels.records import Records, RecordsOf
from striation.solver import layout as at
from striation.solver.block_map.flying import fly, is_plain
from striation.solver.block_map.lanes import Batch, flight_in
from striation.solver.block_map.nodes import SHAPE_STEPS, take_shape
from striation.solver.block_map.segments import cut
from striation.solver.block_map.store import make_room, map_at
from striation.solver.block_map.timing import needs_care
from striation.solver.layout import GROWING, JOB_TYPE, SAMPLE, STATE_TYPE, Job, State
from striation.solver.sample import Sample, evaluate_at, in_slot, prepare_for_order, restart, select, set_geometry

_FEWEST_BLOCKS = 4.0  # by a rough guess; below that no block is even tried
_FEWEST_FADING_BLOCKS = 3000.0  # a map of its own for a shorter life would run as many
_SECOND_LENIENCY = 0.15
_SHORTEST_TAIL, _LONGEST_TAIL = 1.0, 30.0  # blocks
_COARSEST_TAIL = 10.0  # times the usual stride
_HANDING_ERROR = 0.012  # blocks
_SPARE_WHEN_CAREFUL = 2.0


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), Records(STATE_TYPE), types.int64, types.int64))
def map_lives(job: Job, tips: Tips, states: RecordsOf[State], first: int, last: int) -> float:
    """Solves the restarted samples in slots first to last - 1, or leaves each where the cycle loop is to take over."""
    if job.shared_map:
        _solve(Batch(job, tips, states, map_at(job.shared_map)), first, last)
    for slot in range(first, last if job.own_map else first):
        if not states[slot].mapped:
            _solve(Batch(job, tips, states, map_at(job.own_map)), slot, slot + 1)
    return 0.0


@inner
def _solve(batch: Batch, first: int, last: int) -> None:
    job, tips, states, table = batch
    slots, doubtful = _worth_trying(batch, first, last), 0
    if slots == 0:
        return
    make_room(table)
    table.leniency = 1.0
    fly(batch, slots, 1.0, math.inf, True)
    for slot in range(first, last):
        doubtful |= (table.shared and table.tolerance < states[slot].map_error < math.inf) << slot
    if doubtful & slots:  # finer cells cost a study far less than the cycle loop
        table.leniency = _SECOND_LENIENCY
        fly(batch, doubtful & slots, 1.0, math.inf, True)
    for slot in range(first, last):
        if slots >> slot & 1:
            table.leniency = _SECOND_LENIENCY if doubtful >> slot & 1 else 1.0
            _accept_or_not(batch, in_slot(job, tips, states[slot], slot))


@inline
def _worth_trying(batch: Batch, first: int, last: int) -> int:
    """Readies the map, and returns a bit for each slot."""
    job, tips, states, table = batch
    leader, slots, blocks = in_slot(job, tips, states[first], first), 0, 0.0
    prepare_for_order(leader)
    if table.shapes:  # the guess and the segments must not depend on the leader
        for side in range(job.tips):
            take_shape(leader, table, side, SHAPE_STEPS // 2)
    for slot in range(first, last):
        sample = in_slot(job, tips, states[slot], slot)
        blocks = _guess_blocks(sample)
        fewest = _FEWEST_FADING_BLOCKS if table.fades and not table.shared else _FEWEST_BLOCKS
        is_on_lattice = table.shapes == 0 or 0.0 <= sample.parameters[SAMPLE.along_shape] <= SHAPE_STEPS
        slots |= (is_on_lattice and not blocks < fewest) << slot
    # With the retardation that the guess leaves out, this is about what the cycle loop would run.
    table.blocks_left = math.inf if table.shared else 20.0 + 2.0 * job.tips * blocks
    return slots if slots and ((table.shared and table.segment_count > 0) or cut(leader, table)) else 0


@inner
def _guess_blocks(sample: Sample) -> float:
    """The life's order of magnitude, from the rate of the block's widest cycle."""
    job, tips, state, _, parameters = sample
    select(sample)
    set_geometry(job, 0, shifted(parameters, SAMPLE.geometry))
    evaluate_at(sample, state.a, state.c)
    blocks = state.most_cycles / tips[0].total_count
    for side in range(job.tips):
        tip, stop = tips[side], parameters[SAMPLE.c_stop if side else SAMPLE.a_stop]
        k_max, k_min = k_extremes(tip, tip.highest, tip.lowest)
        growth = cycle_rate(tip, k_max, k_min) * doubles(tip.damage_before)[tip.levels] / tip.top_damage
        blocks = smaller(blocks, smaller(log(stop / tip.size), 2.0) * tip.size / growth)
    return blocks if tips[0].highest > 0.0 else 0.0


@inline
def _accept_or_not(batch: Batch, sample: Sample) -> None:
    state, table, error = sample.state, batch.table, sample.state.map_error
    careful = needs_care(sample, table)
    if careful and error <= table.tolerance and not is_plain(state):
        error = _worst_shift(batch, sample, error)
    if error > table.tolerance:
        error = smaller(error, _all_but_the_end(batch, sample, careful))
    if error > table.tolerance:
        restart(sample)
    state.map_error, state.mapped = error, error <= table.tolerance


@inline
def _fly_alone(batch: Batch, sample: Sample, factor: float, most_cycles: float, records: bool) -> bool:
    fly(batch, 1 << sample.slot, factor, most_cycles, records)
    return sample.state.map_error < math.inf


@inline
def _worst_shift(batch: Batch, sample: Sample, error: float) -> float:
    """How far the life moves if the growth is off by its error. That is much more where it ends next to a rare peak."""
    cycles, stop, worst = sample.state.cycles, sample.state.stop, error
    for factor in (1.0 - error, 1.0 + error, 1.0):
        if not _fly_alone(batch, sample, factor, math.inf, factor == 1.0) or sample.state.stop != stop:
            return math.inf
        worst = larger(worst, abs(sample.state.cycles / cycles - 1.0))
    return worst


@inline
def _all_but_the_end(batch: Batch, sample: Sample, careful: bool) -> float:
    """Flies the sample anew to a renewing peak shortly before the end that it has just come to. Returns the error.

    Most of a short life's error arises in its last blocks, where the crack runs away and the stop has to be placed.
    """
    state, table, flight = sample.state, batch.table, flight_in(doubles(batch.job.work))
    life, period, tail = state.cycles, sample.tips[0].total_count, _SHORTEST_TAIL
    if table.blocks_left < 0.0 or not state.is_near_the_end:
        return math.inf
    allowed = table.tolerance
    if careful and not table.fades:  # even under a model with a wider bound, since a longer tail costs one life little
        allowed = smaller(allowed, MAP_TOLERANCE)
    while tail * period < 0.5 * life and tail < _LONGEST_TAIL:
        cycles = table.first_peak + math.floor((life - table.first_peak) / period - tail) * period
        if not _fly_alone(batch, sample, 1.0, cycles, True) or state.stop != at.CYCLE_LIMIT:
            break
        doubt = (flight.error + _HANDING_ERROR) * (_SPARE_WHEN_CAREFUL if careful else 1.0)
        error = doubt * period / life
        if error <= allowed:
            state.stop, state.most_cycles = GROWING, sample.parameters[SAMPLE.most_cycles]
            state.level, state.most_error = sample.tips[0].renewing, allowed
            if careful:
                state.doubt_a = doubt * flight.speed_a
                state.doubt_c = doubt * flight.speed_c
            state.stride *= smaller(life / (life - cycles), _COARSEST_TAIL)  # its error is a share of the tail alone
            return error
        tail *= 3.0
    return math.inf
