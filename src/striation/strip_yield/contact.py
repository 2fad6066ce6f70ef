"""The stresses in the bars at one load, by the active-set method.

A bar is rigid between two limits of stress: -1 and the constraint ahead of the tip, and -1 and 0 in the wake, where it
is cut. Its gap is the opening of the faces less its length. The stresses are right when each bar is in one state:

    at its upper limit, with a gap of 0 or more    stretching ahead of the tip; open in the wake
    between its limits, with no gap                rigid
    at its lower limit, with a gap of 0 or less    being crushed

So the states are guessed, the rigid bars' stresses are solved for, and the states that prove wrong are changed.
"""

import numpy as np

from striation.kernels.jit import inline, inner
from striation.kernels.maths import pick
from striation.kernels.pointers import Doubles, Singles, as_singles, shifted, stack_doubles, stack_singles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH, counting_from
from striation.strip_yield.influence import padded_rows
from striation.strip_yield.layout import BARS, MOST_BARS
from striation.strip_yield.tuning import STRESS_TOLERANCE

CRUSHING = -1.0  # the lower limit: the flow stress, in compression
_LOWER, _RIGID, _UPPER = -1.0, 0.0, 1.0
_MATRIX_SIZE = (MOST_BARS + 1) * MOST_BARS
# Changing every wrong state at once takes about three rounds, but can go in a circle. Changing one at a time cannot
# (Murty's rule), except by rounding, and then either state will do.
_ROUNDS_AT_ONCE = 20
_MOST_ROUNDS = 100


@inline
def _subtract(target: Singles, factor: float, column: Singles, rows: int) -> None:
    """target[:rows] -= factor * column[:rows], and on to the end of the last vector."""
    for row in range(0, rows, WIDTH):
        store(target, row, load(target, row) - factor * load(column, row))


@inner
def _solve_linear(matrix: Singles, size: int, unknowns: Doubles) -> None:
    """Gaussian elimination, which needs no pivoting here. `matrix` has padded columns; the last is the right side."""
    rows = padded_rows(size)
    multipliers = stack_singles(MOST_BARS)
    for pivot in range(size):
        column = shifted(matrix, pivot * rows)
        per_pivot = 1.0 / column[pivot]
        start = (pivot + 1) // WIDTH * WIDTH  # of the first vector with a row below the pivot
        for row in range(start, rows, WIDTH):
            is_below = counting_from(np.float32(row)) > pivot
            store(multipliers, row, pick(is_below, per_pivot * load(column, row), 0.0))
        for place in range(pivot + 1, size + 1):
            later = shifted(matrix, place * rows)
            _subtract(shifted(later, start), later[pivot], shifted(multipliers, start), rows - start)
    right_side = shifted(matrix, size * rows)
    for pivot in range(size - 1, -1, -1):
        column = shifted(matrix, pivot * rows)
        unknowns[pivot] = right_side[pivot] / column[pivot]
        _subtract(right_side, unknowns[pivot], column, pivot)


@inner
def _close_gaps(influences: Singles, count: int, state: Doubles, gap: Singles, stress: Doubles) -> None:
    """Adds to the rigid bars' stresses what closes their gaps, and updates every gap."""
    rigid_bars = stack_doubles(MOST_BARS)
    size = 0
    for bar in range(count):
        if state[bar] == _RIGID:
            rigid_bars[size] = bar
            size += 1
    all_rows = padded_rows(count)
    rows = padded_rows(size)
    matrix = stack_singles(_MATRIX_SIZE)
    for place in range(size + 1):
        source = shifted(influences, int(rigid_bars[place]) * all_rows) if place < size else gap
        column = shifted(matrix, place * rows)
        for row in range(size):
            column[row] = source[int(rigid_bars[row])]
        for row in range(size, rows):
            column[row] = 0.0
    changes = stack_doubles(MOST_BARS)
    _solve_linear(matrix, size, changes)
    for place in range(size):
        bar = int(rigid_bars[place])
        stress[bar] += changes[place]
        _subtract(gap, changes[place], shifted(influences, bar * all_rows), all_rows)


@inline
def _better_state(state: float, stress: float, upper: float, gap: float, compliance: float) -> float:
    """`compliance` is the closing of a bar's gap per stress in the bar itself."""
    if state == _RIGID:
        if stress > upper + STRESS_TOLERANCE:
            return _UPPER
        if stress < CRUSHING - STRESS_TOLERANCE:
            return _LOWER
    elif state * gap < -STRESS_TOLERANCE * compliance:
        return _RIGID
    return state


@inner
def apply_load(bars: Doubles, count: int, wake: int, remote: float, constraint: float) -> int:
    """Solves for the bars' stresses, of which `bars` holds a guess, and gives those that yield their new lengths.

    The first `wake` bars are cut. Returns the last bar that yielded, or -1.
    """
    influences = as_singles(shifted(bars, BARS.influences))
    length = shifted(bars, BARS.length)
    stress = shifted(bars, BARS.stress)
    rows = padded_rows(count)
    gap = stack_singles(MOST_BARS)
    upper = stack_doubles(MOST_BARS)
    state = stack_doubles(MOST_BARS)

    for row in range(rows):
        gap[row] = 0.0
    for bar in range(count):
        gap[bar] = remote * bars[BARS.remote + bar] - length[bar]
    for bar in range(count):
        upper[bar] = 0.0 if bar < wake else constraint
        state[bar] = _RIGID
        if stress[bar] >= upper[bar]:
            state[bar] = _UPPER
        elif stress[bar] <= CRUSHING:
            state[bar] = _LOWER
        if stress[bar] != 0.0:
            _subtract(gap, stress[bar], shifted(influences, bar * rows), rows)

    for rounds in range(_MOST_ROUNDS):
        _close_gaps(influences, count, state, gap, stress)
        changed = False
        for bar in range(count):
            better = _better_state(state[bar], stress[bar], upper[bar], gap[bar], influences[bar * rows + bar])
            if better != state[bar] and not (changed and rounds >= _ROUNDS_AT_ONCE):
                state[bar] = better
                changed = True
        if not changed:
            break
        for bar in range(count):
            limit = upper[bar] if state[bar] == _UPPER else CRUSHING
            if state[bar] != _RIGID and stress[bar] != limit:
                _subtract(gap, limit - stress[bar], shifted(influences, bar * rows), rows)
                stress[bar] = limit

    last_yielded = -1
    for bar in range(count):
        if state[bar] == _LOWER or (state[bar] == _UPPER and bar >= wake):
            length[bar] += gap[bar]
            last_yielded = bar
    return last_yielded
