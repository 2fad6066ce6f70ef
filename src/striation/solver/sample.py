"""Compiled steps that the integrator and the cycle loop both take."""

import math
from typing import Any

from striation.geometry.lanes import K_A, K_C, LANES, RESIDUAL_A, RESIDUAL_C, A, C
from striation.kernels.jit import inline, inner
from striation.kernels.pointers import CONSTANTS, Doubles, call, doubles, shifted
from striation.solver.layout import (
    A0,
    C0,
    GROWING,
    HISTORY_COLUMNS,
    LAW_A,
    LAW_C,
    LAW_THROUGH,
    MODEL,
    MOST_CYCLES,
    SCALE,
    Job,
    State,
)

_FLOAT = 8  # bytes


@inline
def row_of(job: Job, slot: int) -> Doubles:
    return shifted(doubles(job.rows), slot * job.row_size)


@inner
def select(job: Job, tips: Any, slot: int, state: State) -> None:
    """Points the tips at a sample's constants and loads."""
    row, loads = job.rows + _FLOAT * slot * job.row_size, job.loads + _FLOAT * state.sample * job.loads_step
    at_c_tip = LAW_THROUGH if state.through > 0 else LAW_C
    for side in range(2):
        tip = tips[side]
        tip.law_row, tip.model_row = row + _FLOAT * (at_c_tip if side else LAW_A), row + _FLOAT * MODEL
        tip.peak, tip.valley, tip.count = loads, loads + _FLOAT * tip.rows, loads + 2 * _FLOAT * tip.rows


@inner
def prepare(job: Job, tips: Any) -> None:
    """Fills the tips' tables for the selected sample, unless they hold already."""
    if job.reweigh > 0 or tips[0].weighed == 0:
        call(job.prepare, tips[0])
        if job.tips > 1 and job.same_weights == 0:
            call(job.prepare, tips[1])
        tips[1].unit_counts = tips[0].unit_counts
        tips[0].weighed = tips[1].weighed = 1


@inline
def restart(state: State, row: Doubles) -> None:
    state.stop, state.through, state.overloads, state.points, state.irregular = GROWING, 0, 0, 0, 0
    state.cycles, state.a, state.c = 0.0, row[A0], row[C0]
    state.through_cycles = state.through_c = math.nan
    state.exposed_cycles = math.inf
    state.spacing, state.most_cycles = 2e-4, row[MOST_CYCLES]


@inline
def set_geometry(job: Job, lane: int, constants: Doubles) -> None:
    for k in range(CONSTANTS):
        doubles(job.block)[k * LANES + lane] = constants[k]


@inline
def read_lane(job: Job, tips: Any, row: Doubles, lane: int) -> None:
    """Gives the tips the geometry that was last evaluated in a lane."""
    block = shifted(doubles(job.block), lane)
    for side in range(2):
        tip, per_stress = tips[side], block[K_C if side else K_A]
        tip.gain, tip.k_per_stress = per_stress * row[SCALE], abs(per_stress)
        tip.residual, tip.size = block[RESIDUAL_C if side else RESIDUAL_A], block[C if side else A]


@inline
def _apart(earlier: Doubles, cycles: float, a: float, c: float) -> float:
    return a / earlier[1] + c / earlier[2] - 2.0 + 0.25 * (cycles - earlier[0]) / (cycles + 100.0)


@inner
def _thin(history: Doubles, state: State, room: int) -> None:
    while state.points > 3 * room // 4:
        state.spacing *= 1.5
        kept = 1
        for point in range(1, state.points):
            entry, target = (
                shifted(history, point * HISTORY_COLUMNS),
                shifted(history, kept * HISTORY_COLUMNS),
            )
            if _apart(shifted(target, -HISTORY_COLUMNS), entry[0], entry[1], entry[2]) >= state.spacing:
                for column in range(HISTORY_COLUMNS):
                    target[column] = entry[column]
                kept += 1
        state.points = kept


@inline
def history_of(job: Job, state: State) -> Doubles:
    return shifted(doubles(job.history), state.sample * job.history_room * HISTORY_COLUMNS)


@inner
def note(job: Job, tips: Any, state: State, cycles: float, a: float, c: float, always: bool) -> None:
    """Adds a point to the history, if it is far enough from the last. A full history is thinned."""
    if job.history_room == 0:
        return
    history = history_of(job, state)
    while state.points > 0 and history[(state.points - 1) * HISTORY_COLUMNS] >= cycles:
        state.points -= 1
    last = shifted(history, (state.points - 1) * HISTORY_COLUMNS)
    if state.points > 0 and not always and _apart(last, cycles, a, c) < state.spacing:
        return
    if state.points == job.history_room:
        _thin(history, state, job.history_room)
    entry = shifted(history, state.points * HISTORY_COLUMNS)
    entry[0], entry[1], entry[2] = cycles, a, c
    entry[3], entry[4] = doubles(tips[0].memory)[0], doubles(tips[1].memory)[0]
    state.points += 1


@inline
def rows_within(sums: Doubles, rows: int, amount: float) -> int:
    """The last index, up to `rows`, at which a rising sum is no more than `amount`."""
    index, span = 0, rows + 1
    while span > 1:
        half = span >> 1
        index += half * (sums[index + half] <= amount)
        span -= half
    return index
