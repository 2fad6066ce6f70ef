"""The compiled entry point: samples in, outcomes out. A single run is a batch of one."""

from typing import Any

import numpy as np

from striation.geometry.lanes import LANES
from striation.kernels.jit import Kernel, inline, inner
from striation.kernels.pointers import call, doubles
from striation.kernels.records import records_from
from striation.laws.batch import EXPONENT, THRESHOLD
from striation.solver import layout as at
from striation.solver.layout import Job, State
from striation.solver.sample import history_of, prepare, restart, row_of, rows_within, select

# Averaging over a block moves the life by less than a block: 0.01% of a life this long.
_MANY_BLOCKS = 1e4
# Where the weights only stand in for the growth, an event is found by the cycle loop, from this many blocks before.
_APPROACH = 100.0


@inner
def _prepare_for_cycles(job: Job, tips: Any, state: State, slot: int) -> None:
    select(job, tips, slot, state)
    prepare(job, tips)
    counted, count = doubles(job.counted), doubles(tips[0].count)
    if job.loads_step > 0 or counted[tips[0].rows] == 0.0:
        for row in range(tips[0].rows):
            counted[row + 1] = counted[row] + count[row]


@inner
def _place_in_block(job: Job, tip: Any, cycles: float, block_cycles: float) -> float:
    """The cycle of the real sequence by which as much weight has passed as in `cycles` average ones."""
    before, counted = doubles(tip.before), doubles(job.counted)
    blocks = np.floor(cycles / block_cycles)
    weight = (cycles / block_cycles - blocks) * before[tip.rows]
    row = min(rows_within(before, tip.rows, weight), tip.rows - 1)
    if not before[row + 1] > weight:  # no row has any weight
        return cycles
    within = (weight - before[row]) / (before[row + 1] - before[row])
    return blocks * block_cycles + counted[row] + within * (counted[row + 1] - counted[row])


@inline
def _weight_is_growth(job: Job, row: Any, state: State) -> bool:
    """Whether both tips grow in proportion to one set of weights, whatever the order of the cycles."""
    simple = row[at.LAW_A + EXPONENT] > 0.0 and row[at.LAW_A + THRESHOLD] + row[at.LAW_C + THRESHOLD] == 0.0
    return simple and state.irregular == 0 and (job.tips == 1 or job.same_weights > 0)


@inner
def _place_the_past(job: Job, tips: Any, state: State, slot: int) -> None:
    """Moves the breakthrough and the history from average cycles to those of the real sequence."""
    _prepare_for_cycles(job, tips, state, slot)
    if state.through > 0:
        state.through_cycles = _place_in_block(job, tips[0], state.through_cycles, state.block_cycles)
    cycles = history_of(job, state)
    for point in range(at.HISTORY_COLUMNS, state.points * at.HISTORY_COLUMNS, at.HISTORY_COLUMNS):
        cycles[point] = _place_in_block(job, tips[0], cycles[point], state.block_cycles)


@inner
def _hand_over(job: Job, tips: Any, states: Any, slot: int, whole_blocks: float) -> None:
    """Integrates a sample anew for so many blocks, and leaves the rest to the cycle loop."""
    state, row = states[slot], row_of(job, slot)
    restart(state, row)
    if whole_blocks > 0.0:
        state.most_cycles = whole_blocks * state.block_cycles
        call(job.integrate, job, tips, states, slot, slot + 1)
        if state.stop == at.CYCLE_LIMIT:
            state.stop, state.most_cycles = at.GROWING, row[at.MOST_CYCLES]
            state.points = max(state.points - 1, 0)  # the cycle loop notes this point again
            _place_the_past(job, tips, state, slot)
        else:
            restart(state, row)


@inner
def _follow_sequence(job: Job, tips: Any, states: Any, slot: int) -> None:
    """Corrects an integrated life for the order of the cycles, or sets it back for the cycle loop to finish."""
    state, row = states[slot], row_of(job, slot)
    blocks, through_blocks = state.cycles / state.block_cycles, state.through_cycles / state.block_cycles
    averages_out = blocks >= _MANY_BLOCKS and not through_blocks < _MANY_BLOCKS
    if state.stop == at.GROWING:
        restart(state, row)
    elif tips[0].rows == 1 or job.unordered > 0 or state.stop == at.NO_GROWTH or averages_out:
        return
    elif not _weight_is_growth(job, row, state):
        _hand_over(job, tips, states, slot, 0.0 if through_blocks < _APPROACH else np.floor(blocks) - _APPROACH)
    elif state.stop == at.SIZE or state.stop == at.GEOMETRY_LIMIT:
        _place_the_past(job, tips, state, slot)
        state.cycles = _place_in_block(job, tips[0], state.cycles, state.block_cycles)
        if state.cycles > state.most_cycles:
            _hand_over(job, tips, states, slot, np.floor(state.most_cycles / state.block_cycles) - 1.0)
    else:
        _hand_over(job, tips, states, slot, np.floor(blocks) - 1.0)


@Kernel
def solve(jobs: Any, tip_records: Any, base: Any, columns: Any, values: Any, outcomes: Any, start: int) -> int:
    """Solves the samples from `start` on. Each is the `base` row with its `values` put in these `columns`.

    Returns how far it got. That is short of the end if it was cancelled, or if it needs the cycle loop and
    has not been given it: a case that never does is spared compiling it.
    """
    job, tips, control = jobs[0], records_from(tip_records, 0), doubles(jobs[0].control)
    for first in range(start, len(outcomes), LANES):
        states, slots = records_from(outcomes, first), min(LANES, len(outcomes) - first)
        for slot in range(slots):
            row = row_of(job, slot)
            if first == start or job.overloads > 0:
                for k in range(job.row_size):
                    row[k] = base[k]
            for k in range(len(columns)):
                row[columns[k]] = values[k, first + slot]
            states[slot].sample = first + slot
            restart(states[slot], row)
        if job.method == at.AUTO:
            call(job.integrate, job, tips, states, 0, slots)
        for slot in range(slots):
            state = states[slot]
            if job.method == at.AUTO:
                _follow_sequence(job, tips, states, slot)
            if control[at.CANCEL] > 0.0 or (state.stop == at.GROWING and job.run_cycles == 0):
                return first
            if state.stop == at.GROWING:
                _prepare_for_cycles(job, tips, state, slot)
                call(job.run_cycles, job, tips, state, slot)
    return len(outcomes)
