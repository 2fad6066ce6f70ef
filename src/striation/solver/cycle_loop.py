"""The cycle loop: every cycle in order, for any geometry, law and interaction model.

It goes in strides where it can, and in single cycles near a stop or where the crack grows fast. `exact` is this same
loop with single cycles only.
"""

import math

import numpy as np
from numba import types

from striation.interaction.reopening import reopening_rate
from striation.interaction.tip import TIP_TYPE, Tip, Tips, k_extremes
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted
from striation.kernels.records import Records
from striation.solver import layout as at
from striation.solver.layout import CONTROL, GROWING, JOB_TYPE, OVERLOAD, SAMPLE, STATE_TYPE, Job, State
from striation.solver.recording import record_state
from striation.solver.sample import (
    Loads,
    Sample,
    alike,
    evaluate_at,
    failure,
    forget,
    in_slot,
    is_cancelled,
    level_loads,
    select,
    set_geometry,
    survives_any_load,
)
from striation.solver.strides import Cursor, new_cursor, next_stride, try_stride

_SHORTEST = 8.0  # cycles; fewer are too lumpy to have a middle that can be predicted, and go singly
_LONGEST_WITH_MEMORY = 2.0**21  # cycles in a stride, so that Ctrl-C is answered
# Mean growth a cycle, over the crack's size, below which a crack counts as not growing.
_STANDSTILL, _STANDSTILL_WITH_MEMORY = 1e-15, 1e-12


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), STATE_TYPE, types.int64))
def run_cycles(job: Job, tips: Tips, state: State, slot: int) -> float:
    """Grows a prepared sample to a stop, from its state, with tips that remember nothing."""
    sample, cursor = in_slot(job, tips, state, slot), new_cursor()
    set_geometry(job, 0, shifted(sample.parameters, SAMPLE.geometry))
    forget(tips)
    cursor.level, cursor.most = state.level, 1.0
    cursor.checked_cycles, cursor.checked_a, cursor.checked_c = state.cycles, state.a, state.c
    record_state(sample, True)
    if job.channels:
        call(job.recount, sample, True)
    while state.stop == GROWING and _may_go_on(sample, cursor):
        if job.channels:
            call(job.recount, sample, False)
        overload = _next_overload(sample)
        at_a = overload[OVERLOAD.at_a] if state.overloads < job.overloads else math.inf
        if state.a >= at_a:
            _apply_overload(sample, overload)
            cursor.most = 1.0
        else:
            _advance(sample, cursor, smaller(sample.parameters[SAMPLE.a_stop], at_a))
    record_state(sample, True)
    return 0.0


@inline
def _may_go_on(sample: Sample, cursor: Cursor) -> bool:
    """Checks the stops that no single cycle causes: Ctrl-C, the cycle limit and an arrest."""
    job, tips, state, _, parameters = sample
    control, period = doubles(job.control), 1.0 if tips[0].levels == 1 else tips[0].total_count
    control[CONTROL.cycles], control[CONTROL.a] = state.cycles, state.a
    if is_cancelled(job):
        state.stop = at.CANCELLED
    elif state.most_cycles - state.cycles <= 1e-13 * state.cycles:
        unmoved = state.a == parameters[SAMPLE.a0] and state.c == parameters[SAMPLE.c0] and state.cycles >= period
        state.stop, state.cycles = at.NO_GROWTH if unmoved else at.CYCLE_LIMIT, state.most_cycles
    elif state.cycles - cursor.checked_cycles >= larger(2.0 * period, 1e5):
        standstill = _STANDSTILL_WITH_MEMORY if tips[0].memory_size > 0 else _STANDSTILL
        if state.most_cycles * standstill < 1.0:
            standstill = 0.0  # the user's own limit ends the run in good time
        grown = (state.a - cursor.checked_a) / state.a + (state.c - cursor.checked_c) / state.c
        if grown <= standstill * (state.cycles - cursor.checked_cycles):
            state.stop = at.NO_GROWTH
        cursor.checked_cycles, cursor.checked_a, cursor.checked_c = state.cycles, state.a, state.c
    return state.stop == GROWING


@inline
def _advance(sample: Sample, cursor: Cursor, a_edge: float) -> None:
    """Takes one stride, which stays short of `a_edge`, or else one cycle. A stride that fails halves the next."""
    tip, state = sample.tips[0], sample.state
    count, levels, cycles = doubles(tip.count)[cursor.level], 0, 0.0
    if sample.job.method != at.EXACT and cursor.most >= _SHORTEST and count > 0.0:
        stride = next_stride(sample, cursor, a_edge)
        levels, cycles = stride.levels, stride.cycles
        if cycles >= _SHORTEST and not try_stride(sample, cursor, stride, a_edge):
            cursor.most = np.floor(0.5 * cycles)
            return
    if cycles < _SHORTEST:
        levels, cycles = 0, smaller(smaller(count - cursor.done, 1.0), state.most_cycles - state.cycles)
        if cycles > 0.0:
            _step_and_learn(sample, cursor, cycles)
    if cycles > 0.0 and not survives_any_load(sample, 1.0):
        state.exposed_cycles = smaller(state.exposed_cycles, state.cycles)
    # At most twice what has worked, since a cycle that did not grow predicts a stride without end.
    most = larger(larger(2.0 * cycles, cursor.most), smaller(cursor.most + 1.0, _SHORTEST))
    cursor.most = smaller(most, _LONGEST_WITH_MEMORY if tip.memory_size > 0 else at.ENDLESS)
    cursor.done += cycles
    if levels > 0 or cursor.done >= count:
        level, cursor.done = cursor.level + max(levels, 1), 0.0
        cursor.level = level if level < tip.levels else level % tip.levels
    record_state(sample, False)


@inline
def _step_and_learn(sample: Sample, cursor: Cursor, part: float) -> None:
    """One cycle of the cursor's level, whose growth then predicts the next stride."""
    tip, state, level = sample.tips[0], sample.state, cursor.level
    a, c, before = state.a, state.c, doubles(tip.damage_before)
    tip.level = sample.tips[1].level = level
    _single_cycle(sample, level_loads(sample, level), part)
    damage = (before[level + 1] - before[level]) * part / doubles(tip.count)[level]
    if damage > 0.0:
        cursor.a_per_damage, cursor.c_per_damage = (state.a - a) / damage * (1 - state.through), (state.c - c) / damage


@inner
def _single_cycle(sample: Sample, loads: Loads, part: float) -> None:
    """One cycle, or that part of one, with everything evaluated anew."""
    job, tips, state, _, _ = sample
    evaluate_at(sample, state.a, state.c)
    state.stop = failure(sample, loads, 1.0)
    if state.stop != GROWING:
        return
    grown_a = _step(job, tips[0], loads.a, part) if state.through == 0 else 0.0
    grown_c = _step(job, tips[1], loads.c, part) if job.tips > 1 else 0.0
    if 0.0 <= grown_a < math.inf and 0.0 <= grown_c < math.inf:
        _grow(sample, grown_a, grown_c, part)
    else:
        state.stop = at.NOT_FINITE


@inline
def _step(job: Job, tip: Tip, loads: tuple[float, float], part: float) -> float:
    k_max, k_min = k_extremes(tip, loads[0], loads[1])
    return call(job.step, tip, k_max, k_min, part) + part * reopening_rate(tip, loads[0], loads[1])


@inline
def _grow(sample: Sample, grown_a: float, grown_c: float, part: float) -> None:
    """Adds a cycle's growth. A size is reached part of the way through it."""
    state, parameters, share = sample.state, sample.parameters, 1.0
    a_stop, c_stop = parameters[SAMPLE.a_stop], parameters[SAMPLE.c_stop]
    if grown_a > 0.0 and state.a + grown_a >= a_stop:
        share, state.stop = (a_stop - state.a) / grown_a, int(parameters[SAMPLE.a_code])
        if state.stop == at.BREAKTHROUGH:
            state.through_cycles, state.through_c = state.cycles + share * part, state.c + share * grown_c
            share, state.stop, state.through = 1.0, GROWING, 1
            select(sample)
            forget(sample.tips)  # the through crack's front is a new one, so the old front's zones do not retard it
    if state.c + share * grown_c >= c_stop:
        share, state.stop = (c_stop - state.c) / grown_c, int(parameters[SAMPLE.c_code])
    state.a, state.c = smaller(state.a + share * grown_a, a_stop), smaller(state.c + share * grown_c, c_stop)
    state.cycles += share * part


@inline
def _next_overload(sample: Sample) -> Doubles:
    """The overload with the least `at_a` that is still to come; an applied one has an infinite `at_a`."""
    soonest = shifted(sample.parameters, SAMPLE.overloads)
    for place in range(1, sample.job.overloads):
        overload = shifted(sample.parameters, SAMPLE.overloads + place * OVERLOAD.end)
        if overload[OVERLOAD.at_a] < soonest[OVERLOAD.at_a]:
            soonest = overload
    return soonest


@inner
def _apply_overload(sample: Sample, overload: Doubles) -> None:
    state, peak, valley = sample.state, overload[OVERLOAD.peak], overload[OVERLOAD.valley]
    record_state(sample, True)
    set_geometry(sample.job, 0, shifted(overload, OVERLOAD.geometry))
    sample.tips[0].level = sample.tips[1].level = -1
    _single_cycle(
        sample, alike(larger(peak, valley), smaller(peak, valley)), smaller(1.0, state.most_cycles - state.cycles)
    )
    set_geometry(sample.job, 0, shifted(sample.parameters, SAMPLE.geometry))
    record_state(sample, True)
    overload[OVERLOAD.at_a] = math.inf
    state.overloads += 1
