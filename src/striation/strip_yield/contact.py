"""The stresses in the bars at one load, by projected Gauss-Seidel.

A bar is rigid between its limits: -1 to the constraint ahead of the tip, and -1 to 0 in the wake, where it is cut.
"""

from typing import NamedTuple

from striation.kernels.jit import inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, Singles, as_singles, shifted, stack_doubles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH
from striation.strip_yield.influence import MOST_BARS, whole_vectors

_MOST_SWEEPS = 200


class BarsLayout(NamedTuple):
    """The bars from the crack's centre to the far end of its plastic zones."""

    columns: int = MOST_BARS * MOST_BARS // 2  # float32; see `fill_influences`
    remote: int = MOST_BARS
    length: int = MOST_BARS
    stress: int = MOST_BARS
    edges: int = MOST_BARS + 1
    end: int = 0


BARS = offsets(BarsLayout)
BARS_SIZE = BARS.end


@inline
def _press(gaps: Singles, column: Singles, rows: int, stress: float) -> None:
    for row in range(0, rows, WIDTH):
        store(gaps, row, load(gaps, row) - stress * load(column, row))


@inner
def apply_load(bars: Doubles, count: int, wake: int, remote: float, constraint: float, tolerance: float) -> int:
    """Improves the bars' stresses until none moves by `tolerance`, then gives those that yield their new lengths.

    Returns the last bar that yielded, or -1.
    """
    columns, rows = as_singles(shifted(bars, BARS.columns)), whole_vectors(count)
    length, stress = shifted(bars, BARS.length), shifted(bars, BARS.stress)
    gaps, stiffness = as_singles(stack_doubles(MOST_BARS)), stack_doubles(MOST_BARS)
    for bar in range(rows):
        gaps[bar] = remote * bars[BARS.remote + bar] - length[bar] if bar < count else 0.0
    for bar in range(count):
        stiffness[bar] = 1.0 / columns[bar * MOST_BARS + bar]
        if stress[bar] != 0.0:
            _press(gaps, shifted(columns, bar * MOST_BARS), rows, stress[bar])
    for _ in range(_MOST_SWEEPS):
        most = 0.0
        for bar in range(count - 1, -1, -1):
            new = larger(smaller(stress[bar] + gaps[bar] * stiffness[bar], constraint * (bar >= wake)), -1.0)
            if new != stress[bar]:
                _press(gaps, shifted(columns, bar * MOST_BARS), rows, new - stress[bar])
                most, stress[bar] = larger(most, abs(new - stress[bar])), new
        if most < tolerance:
            break
    last = -1
    for bar in range(count):
        if (stress[bar] == -1.0 and gaps[bar] < 0.0) or (stress[bar] == constraint and gaps[bar] > 0.0):
            length[bar], last = length[bar] + gaps[bar], bar
    return last
