"""The cycle loop: every cycle in order, for any geometry, law and interaction model.

A stride is a run of cycles in which the crack grows by about 0.1%. The geometry is evaluated once for it, at
its predicted middle, so the error is of second order. A stride that turns out otherwise than predicted, or
that would pass a stop, is taken back and tried again; near a stop the strides shrink to single cycles.
`exact` is this same loop with every stride one cycle long.
"""

import math
from typing import Any

import numpy as np
from numba import types

from striation.geometry.lanes import NET, THROUGH, A, C
from striation.interaction.tip import HIGHEST, LOWEST, TIP_TYPE, TOTAL_COUNT, Tip, k_extremes
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.kernels.records import Records
from striation.solver import layout as at
from striation.solver.layout import GROWING, JOB_TYPE, STATE_TYPE, Job, State
from striation.solver.sample import note, read_lane, row_of, rows_within, set_geometry

_SHORTEST = 8.0  # cycles; fewer are too lumpy to have a middle that can be predicted, and go singly
_LONGEST_WITH_MEMORY = 2.0**21  # cycles in a stride, so that Ctrl-C is answered
# Mean growth a cycle, over the crack's size, below which a crack counts as not growing.
_STANDSTILL, _STANDSTILL_WITH_MEMORY = 1e-15, 1e-12


@inner
def _aim(job: Job, tips: Any, row: Doubles, state: State, a: float, c: float) -> None:
    block = doubles(job.block)
    block[A], block[C], block[THROUGH] = a, c, state.through
    call(job.geometry, 1, block, doubles(job.geometry_data))
    read_lane(job, tips, row, 0)


@inner
def _failure(job: Job, tips: Any, row: Doubles, state: State, peak: float, valley: float, margin: float) -> int:
    """What a cycle with `margin` times this load would break, at the geometry last evaluated."""
    if job.unordered > 0:
        summary = doubles(tips[0].summary)
        peak, valley = larger(peak, summary[HIGHEST]), smaller(valley, summary[LOWEST])
    for side in range(state.through, job.tips):
        k_max = k_extremes(tips[side], peak, valley)[0]
        if not math.isfinite(k_max):
            return at.NOT_FINITE
        if margin * k_max >= row[at.TOUGHNESS_A + side + state.through]:
            return at.FRACTURE
    net_stress = doubles(job.block)[NET] * abs(row[at.SCALE]) * larger(peak, -valley)
    return at.NET_SECTION if margin * net_stress >= row[at.YIELD] else GROWING


@inline
def _watch_exposure(job: Job, tips: Any, row: Doubles, state: State) -> None:
    summary = doubles(tips[0].summary)
    if _failure(job, tips, row, state, summary[HIGHEST], summary[LOWEST], 1.0) != GROWING:
        state.exposed_cycles = smaller(state.exposed_cycles, state.cycles)


@inline
def _forget(tips: Any) -> None:
    # The second tip's memory follows the first's.
    for k in range(2 * tips[0].memory_size):
        doubles(tips[0].memory)[k] = 0.0


@inner
def _single_cycle(job: Job, tips: Any, row: Doubles, state: State, peak: float, valley: float, part: float) -> None:
    """One cycle with everything evaluated anew. A size is reached part of the way through it."""
    _aim(job, tips, row, state, state.a, state.c)
    state.stop = _failure(job, tips, row, state, peak, valley, 1.0)
    if state.stop != GROWING:
        return
    grown_a = grown_c = 0.0
    if state.through == 0:
        k_max, k_min = k_extremes(tips[0], peak, valley)
        grown_a = call(job.step, tips[0], k_max, k_min, part)
    if job.tips > 1:
        k_max, k_min = k_extremes(tips[1], peak, valley)
        grown_c = call(job.step, tips[1], k_max, k_min, part)
    if not (0.0 <= grown_a < math.inf and 0.0 <= grown_c < math.inf):
        state.stop = at.NOT_FINITE
        return
    share = 1.0
    if grown_a > 0.0 and state.a + grown_a >= row[at.A_STOP]:
        share, state.stop = (row[at.A_STOP] - state.a) / grown_a, int(row[at.A_CODE])
        if state.stop == at.BREAKTHROUGH:
            state.through_cycles, state.through_c = state.cycles + share * part, state.c + share * grown_c
            share, state.stop, state.through = 1.0, GROWING, 1
            tips[1].law_row += 8 * (at.LAW_THROUGH - at.LAW_C)
            _forget(tips)  # the through crack's front is a new one, so the old front's zones do not retard it
    if state.c + share * grown_c >= row[at.C_STOP]:
        share, state.stop = (row[at.C_STOP] - state.c) / grown_c, int(row[at.C_CODE])
    state.a = smaller(state.a + share * grown_a, row[at.A_STOP])
    state.c = smaller(state.c + share * grown_c, row[at.C_STOP])
    state.cycles += share * part


@inner
def _next_overload(job: Job, row: Doubles) -> Doubles:
    """The overload with the least `at_a` that is still to come; an applied one has an infinite `at_a`."""
    soonest = shifted(row, at.OVERLOADS)
    for place in range(1, job.overloads):
        overload = shifted(row, at.OVERLOADS + place * at.OVERLOAD)
        if overload[at.AT_A] < soonest[at.AT_A]:
            soonest = overload
    return soonest


@inner
def _overload(job: Job, tips: Any, row: Doubles, state: State, overload: Doubles) -> None:
    peak, valley = overload[at.OVERLOAD_PEAK], overload[at.OVERLOAD_VALLEY]
    note(job, tips, state, state.cycles, state.a, state.c, True)
    set_geometry(job, 0, shifted(overload, at.OVERLOAD_GEOMETRY))
    part = smaller(1.0, state.most_cycles - state.cycles)
    _single_cycle(job, tips, row, state, larger(peak, valley), smaller(peak, valley), part)
    set_geometry(job, 0, shifted(row, at.GEOMETRY))
    note(job, tips, state, state.cycles, state.a, state.c, True)
    overload[at.AT_A] = math.inf
    state.overloads += 1


@inline
def _sum_over(sums: Doubles, rows: int, first: int, span: int) -> float:
    if first + span <= rows:
        return sums[first + span] - sums[first]
    passes, end = divmod(first + span, rows)
    return passes * sums[rows] + (sums[end] - sums[first])


@inline
def _span_within(sums: Doubles, rows: int, first: int, amount: float) -> int:
    """How many rows from `first`, wrapping round, add up to no more than `amount`."""
    target = sums[first] + amount
    passes = math.floor(target / sums[rows])
    return passes * rows + rows_within(sums, rows, target - passes * sums[rows]) - first


@inner
def _choose(job: Job, tip: Tip, first: int, done: float, budget: float, most: float) -> tuple[int, float, float, float]:
    """The next stride: its whole rows (0 for part of one), cycles, weight, and growth-weighted mean start.

    The last is in weight too: where, on average, the crack stands when it grows.
    """
    before, counted, rows = doubles(tip.before), doubles(job.counted), tip.rows
    count = doubles(tip.count)[first]
    left, each = count - done, (before[first + 1] - before[first]) / count
    if done > 0.0 or left * each > budget or left > most:
        cycles = smaller(larger(np.floor(smaller(budget / each, most)), 1.0), left)
        return 0, cycles, cycles * each, 0.5 * (cycles - 1.0) * each
    span = int(most) if tip.unit_counts > 0 else max(1, _span_within(counted, rows, first, most))
    if _sum_over(before, rows, first, span) > budget:
        span = max(1, _span_within(before, rows, first, budget))
    if span > rows and tip.memory_size == 0:
        span -= span % rows  # whole blocks cost no more than one
    weight, squares = (
        _sum_over(before, rows, first, span),
        _sum_over(doubles(tip.before_squared), rows, first, span),
    )
    middle = 0.5 * (weight - squares / weight) if weight > 0.0 else 0.0
    return span, _sum_over(counted, rows, first, span), weight, middle


@inner
def _sweep(job: Job, tip: Tip, first: int, span: int, cycles: float) -> float:
    if span == 0:
        return call(job.advance, tip, first, first + 1, cycles)
    total, memory = 0.0, doubles(tip.memory)
    if tip.memory_size == 0 and span % tip.rows == 0:
        first = 0
    while span > 0:
        run, remembered = min(span, tip.rows - first), memory[0]
        growth = call(job.advance, tip, first, first + run, 0.0)
        first, span, total = 0, span - run, total + growth
        # At frozen geometry, a block that leaves the tip's memory as it found it will grow alike next time.
        if run == tip.rows and job.settles > 0 and abs(memory[0] - remembered) <= 1e-4 * growth:
            total += (span // tip.rows) * growth
            span %= tip.rows
    return total


@inner
def _breaks_within(job: Job, tips: Any, row: Doubles, state: State, first: int, span: int, a: float, c: float) -> bool:
    """Whether a cycle of the stride could break the part, at its middle or at its end (a, c)."""
    tip, summary = tips[0], doubles(tips[0].summary)
    peak, valley = summary[HIGHEST], summary[LOWEST]
    if _failure(job, tips, row, state, peak, valley, 1.25) == GROWING:
        return False
    if span < tip.rows:
        peak, valley = -math.inf, math.inf
        for place in range(first, first + max(span, 1)):
            wrapped = place if place < tip.rows else place - tip.rows
            peak, valley = (
                larger(doubles(tip.peak)[wrapped], peak),
                smaller(doubles(tip.valley)[wrapped], valley),
            )
    if _failure(job, tips, row, state, peak, valley, 1.0) != GROWING:
        return True
    _aim(job, tips, row, state, a, c)
    return _failure(job, tips, row, state, peak, valley, 1.0) != GROWING


@inline
def _copy_memory(job: Job, tips: Any, saving: bool) -> None:
    memory, saved = doubles(tips[0].memory), doubles(job.saved)
    source, target = (memory, saved) if saving else (saved, memory)
    for k in range(2 * tips[0].memory_size):
        target[k] = source[k]


@inner
def _stride(
    job: Job, tips: Any, row: Doubles, state: State, first: int, plan: Any, gains: Doubles, a_edge: float
) -> bool:
    """Tries a stride. `gains` is each tip's growth per weight, which predicts it and which it updates."""
    span, cycles, weight, middle = plan
    has_memory = tips[0].memory_size > 0
    _copy_memory(job, tips, True)
    for attempt in range(2):
        _aim(job, tips, row, state, state.a + gains[0] * middle, state.c + gains[1] * middle)
        grown_a = _sweep(job, tips[0], first, span, cycles) if state.through == 0 else 0.0
        grown_c = _sweep(job, tips[1], first, span, cycles) if job.tips > 1 else 0.0
        per_a, per_c = 1.0 / state.a, 1.0 / state.c
        grown = larger(grown_a * per_a, grown_c * per_c)
        missed = larger(abs(grown_a - gains[0] * weight) * per_a, abs(grown_c - gains[1] * weight) * per_c)
        a, c = state.a + grown_a, state.c + grown_c
        if not (grown_a >= 0.0 and grown_c >= 0.0 and grown <= 2.0 * job.stride):
            break
        if weight > 0.0:
            gains[0], gains[1] = grown_a / weight, grown_c / weight
        # Over like cycles, a missed prediction means that the rate is changing fast: near a threshold, say.
        like_cycles = not has_memory and (tips[0].rows == 1 or span >= 8 * tips[0].rows)
        if like_cycles and missed > 0.01 * grown + 1e-9:
            break
        if missed <= (0.25 if has_memory else 0.05) * job.stride:
            if (grown_a > 0.0 and a >= a_edge) or c >= row[at.C_STOP]:
                break
            if _breaks_within(job, tips, row, state, first, span, a, c):
                break
            state.a, state.c, state.cycles = a, c, state.cycles + cycles
            return True
        if attempt == 0:
            _copy_memory(job, tips, False)
    _copy_memory(job, tips, False)
    return False


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), STATE_TYPE, types.int64))
def run_cycles(job: Job, tips: Any, state: State, slot: int) -> float:
    """Grows a prepared sample from its state, which stands at the start of a block, to a stop."""
    row, tip, control = row_of(job, slot), tips[0], doubles(job.control)
    peak, valley, count = doubles(tip.peak), doubles(tip.valley), doubles(tip.count)
    set_geometry(job, 0, shifted(row, at.GEOMETRY))
    _forget(tips)
    longest = _LONGEST_WITH_MEMORY if tip.memory_size > 0 else at.ENDLESS
    standstill = _STANDSTILL_WITH_MEMORY if tip.memory_size > 0 else _STANDSTILL
    if state.most_cycles * standstill < 1.0:
        standstill = 0.0  # the user's own limit ends the run in good time
    period = 1.0 if tip.rows == 1 else doubles(tip.summary)[TOTAL_COUNT]
    since, a_then, c_then = state.cycles, state.a, state.c
    gains, most, first, done = stack_doubles(2), 1.0, 0, 0.0
    gains[0] = gains[1] = 0.0
    note(job, tips, state, state.cycles, state.a, state.c, True)
    while state.stop == GROWING:
        control[at.CYCLES_SO_FAR], control[at.A_SO_FAR] = state.cycles, state.a
        remaining, a_edge = state.most_cycles - state.cycles, row[at.A_STOP]
        if control[at.CANCEL] > 0.0:
            state.stop = at.CANCELLED
            break
        if remaining <= 1e-13 * state.cycles:
            unmoved = state.a == row[at.A0] and state.c == row[at.C0] and state.cycles >= period
            state.stop, state.cycles = at.NO_GROWTH if unmoved else at.CYCLE_LIMIT, state.most_cycles
            break
        if state.cycles - since >= larger(2.0 * period, 1e5):
            if (state.a - a_then) / state.a + (state.c - c_then) / state.c <= standstill * (state.cycles - since):
                state.stop = at.NO_GROWTH
                break
            since, a_then, c_then = state.cycles, state.a, state.c
        if state.overloads < job.overloads:
            overload = _next_overload(job, row)
            if state.a >= overload[at.AT_A]:
                _overload(job, tips, row, state, overload)
                most = 1.0
                continue
            a_edge = smaller(a_edge, overload[at.AT_A])

        span, cycles = 0, 0.0
        if job.method != at.EXACT and most >= _SHORTEST and count[first] > 0.0:
            room_a = smaller(job.stride * state.a, a_edge - state.a) if state.through == 0 else math.inf
            room_c = smaller(job.stride * state.c, row[at.C_STOP] - state.c)
            budget = smaller(room_a / gains[0], room_c / gains[1])
            plan = _choose(job, tip, first, done, budget, larger(smaller(most, remaining), 1.0))
            span, cycles = plan[0], plan[1]
            if cycles >= _SHORTEST and not _stride(job, tips, row, state, first, plan, gains, a_edge):
                most = np.floor(0.5 * cycles)
                continue
        if cycles < _SHORTEST:
            span, cycles = 0, smaller(smaller(count[first] - done, 1.0), remaining)
            if cycles > 0.0:
                a, c = state.a, state.c
                _single_cycle(job, tips, row, state, peak[first], valley[first], cycles)
                weight = (doubles(tip.before)[first + 1] - doubles(tip.before)[first]) * cycles / count[first]
                if weight > 0.0:
                    gains[0], gains[1] = (state.a - a) / weight * (1 - state.through), (state.c - c) / weight
        if cycles > 0.0:
            _watch_exposure(job, tips, row, state)
        # At most twice what has worked, since a cycle that did not grow predicts a stride without end.
        most = smaller(larger(larger(2.0 * cycles, most), smaller(most + 1.0, _SHORTEST)), longest)
        done += cycles
        if span > 0 or done >= count[first]:
            first, done = first + max(span, 1), 0.0
            first = first if first < tip.rows else first % tip.rows
        note(job, tips, state, state.cycles, state.a, state.c, False)
    note(job, tips, state, state.cycles, state.a, state.c, True)
    return 0.0
