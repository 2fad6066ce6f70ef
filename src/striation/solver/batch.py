"""The compiled entry point: samples in, outcomes out. A single run is a batch of one."""

import numpy as np

from striation.core.arrays import Floats, Integers, Table
from striation.geometry.lanes import LANES
from striation.kernels.jit import Kernel, inline, inner
from striation.kernels.pointers import call, doubles
from striation.kernels.records import RecordsOf, records_from
from striation.solver import layout as at
from striation.solver.ending import finish
from striation.solver.layout import POINT, SAMPLE, State
from striation.solver.recording import point_of
from striation.solver.sample import Sample, in_slot, is_cancelled, levels_within, prepare, prepare_for_order, restart

# Averaging over a block moves the life by less than a block: 0.01% of a life this long.
_MANY_BLOCKS = 1e4
# Integration lets K rise within a cycle, which saves up to about four cycles in a life: 1% of one this short.
_FEW_CYCLES = 400.0


@Kernel
def solve(
    jobs: Table, tip_records: Table, base: Floats, columns: Integers, values: Floats, outcomes: Table, start: int
) -> int:
    """Solves the samples from `start` on. Each has the `base` parameters, with its `values` put in these `columns`.

    Returns how far it got. That is short of the end if it was cancelled, or if it needs the cycle loop and
    has not been given it: a case that never does is spared compiling it.
    """
    job, tips = jobs[0], records_from(tip_records, 0)
    for first in range(start, len(outcomes), LANES):
        states, slots = records_from(outcomes, first), min(LANES, len(outcomes) - first)
        for slot in range(slots):
            sample = in_slot(job, tips, states[slot], slot)
            if first == start or job.overloads > 0:
                for k in range(job.parameter_count):
                    sample.parameters[k] = base[k]
            for k in range(len(columns)):
                sample.parameters[columns[k]] = values[k, first + slot]
            sample.state.sample = first + slot
            if job.method != at.RESUME:
                restart(sample)
        if job.method == at.INTEGRATE:
            call(job.integrate, job, tips, states, 0, slots)
        elif job.method == at.MAP:
            call(job.map_lives, job, tips, states, 0, slots)
        for slot in range(slots):
            sample = in_slot(job, tips, states[slot], slot)
            if job.method == at.INTEGRATE:
                _follow_sequence(sample, states)
            if is_cancelled(job) or (sample.state.stop == at.GROWING and job.run_cycles == 0):
                return first
            if sample.state.stop == at.GROWING:
                prepare_for_order(sample)
                finish(sample)
    return len(outcomes)


@inner
def _follow_sequence(sample: Sample, states: RecordsOf[State]) -> None:
    """Corrects an integrated life for the order of the cycles, or sets it back for the cycle loop to finish."""
    state = sample.state
    blocks, through_blocks = state.cycles / state.block_cycles, state.through_cycles / state.block_cycles
    averages_out = blocks >= _MANY_BLOCKS and not through_blocks < _MANY_BLOCKS
    if state.stop == at.GROWING or _has_few_cycles(sample):
        restart(sample)
    elif sample.tips[0].levels == 1 or sample.job.unordered or state.stop == at.NO_GROWTH or averages_out:
        return
    elif state.irregular:  # the damage of the levels is not their growth
        restart(sample)
    elif state.stop == at.SIZE or state.stop == at.GEOMETRY_LIMIT:
        _place_the_past(sample)
        state.cycles = _place_in_block(sample, state.cycles)
        if state.cycles > state.most_cycles:
            _hand_over(sample, states, np.floor(state.most_cycles / state.block_cycles) - 1.0)
    else:
        _hand_over(sample, states, np.floor(blocks) - 1.0)


@inline
def _has_few_cycles(sample: Sample) -> bool:
    """Whether few cycles end the life. Unequal ones count as (sum of damage)^2 / (sum of damage^2) equal ones."""
    job, tips, state, _, _ = sample
    if state.stop >= at.CYCLE_LIMIT or state.cycles == 0.0:
        return False
    if tips[0].levels == 1 or job.unordered:
        return state.cycles < _FEW_CYCLES
    blocks = state.cycles / state.block_cycles
    if blocks >= _FEW_CYCLES:
        return False
    prepare(sample)
    damage = doubles(tips[0].damage_before)[tips[0].levels]
    squares = doubles(tips[0].squares_before)[tips[0].levels]
    return blocks * damage**2 < _FEW_CYCLES * squares


@inner
def _hand_over(sample: Sample, states: RecordsOf[State], whole_blocks: float) -> None:
    """Integrates a sample anew for so many blocks, and leaves the rest to the cycle loop."""
    job, tips, state, slot, parameters = sample
    restart(sample)
    if whole_blocks > 0.0:
        state.most_cycles = whole_blocks * state.block_cycles
        call(job.integrate, job, tips, states, slot, slot + 1)
        if state.stop == at.CYCLE_LIMIT:
            state.stop, state.most_cycles = at.GROWING, parameters[SAMPLE.most_cycles]
            state.points = max(state.points - 1, 0)  # the cycle loop records this point again
            _place_the_past(sample)
        else:
            restart(sample)


@inner
def _place_the_past(sample: Sample) -> None:
    """Moves the breakthrough and the history from average cycles to those of the real sequence."""
    state = sample.state
    prepare_for_order(sample)
    if state.through > 0:
        state.through_cycles = _place_in_block(sample, state.through_cycles)
    for place in range(1, state.points):
        point = point_of(sample, place)
        point[POINT.cycles] = _place_in_block(sample, point[POINT.cycles])


@inner
def _place_in_block(sample: Sample, cycles: float) -> float:
    """The cycle of the real sequence by which as much damage is done as in `cycles` average ones."""
    tip, block_cycles = sample.tips[0], sample.state.block_cycles
    before, cycles_before = doubles(tip.damage_before), doubles(sample.job.cycles_before)
    blocks = np.floor(cycles / block_cycles)
    damage = (cycles / block_cycles - blocks) * before[tip.levels]
    level = min(levels_within(before, tip.levels, damage), tip.levels - 1)
    if not before[level + 1] > damage:  # no level does any
        return cycles
    within = (damage - before[level]) / (before[level + 1] - before[level])
    return blocks * block_cycles + cycles_before[level] + within * (cycles_before[level + 1] - cycles_before[level])
