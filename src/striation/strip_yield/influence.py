"""How far the faces of a centre crack in an infinite plate open, under a remote stress and under stress on its faces.

For a half length d, with X = sqrt(d^2 - x^2) and a modulus of 1, a remote stress of 1 opens each face by 2 X. A stress
of 1 on |x| < b closes it by 2 H(x, b) / pi, the integral of Westergaard's solution for a symmetric pair of forces.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import log, pick
from striation.kernels.pointers import Doubles, Singles, shifted, stack_singles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH
from striation.strip_yield.layout import MOST_BARS
from striation.strip_yield.tuning import LIFTING_POINT

_SERIES_BELOW = 0.15  # where four terms are good to float32


@inline
def _tangent(x: float, half_length: float) -> float:
    """tan(acos(x/d) / 2), in which H has no difference of nearly equal numbers."""
    return math.sqrt((half_length - x) / (half_length + x))


@inline
def _twice_atanh(z: float) -> float:
    """ln((1 + z) / (1 - z)). Near the tip z is small, and the logarithm would lose its digits."""
    square = z * z
    series = z * (2.0 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))))
    return pick(z < _SERIES_BELOW, series, log((1.0 + z) / (1.0 - z)))


@inline
def _closing(x: float, t: float, b: float, u: float, angle: float, half_length: float) -> float:
    """H(x, b) - pi X, given the tangents t of x and u of b, and the angle 4 atan(u). `x` and `t` may be vectors.

    Here x and b are measured from the real tip at 1, which keeps the digits of their difference. They must differ.
    """
    x_sum = x + (1.0 + half_length)  # d + x
    b_sum = b + (1.0 + half_length)
    ratio = (t + u) * (t + u) * x_sum * (0.5 * b_sum / half_length) / abs(b - x)  # (t + u) / |t - u|
    return (b - x) * log(ratio) + (x + (b + 2.0)) * _twice_atanh(t * u) - t * x_sum * angle


@inline
def padded_rows(count: int) -> int:
    """The length of a column of influences: the number of bars, rounded up to whole vectors."""
    return (count + WIDTH - 1) // WIDTH * WIDTH


@inner
def fill_influences(count: int, edges: Doubles, remote: Doubles, influences: Singles) -> None:
    """The opening at each bar's centre: in `remote` per remote stress, and in `influences` per stress in each bar.

    The influences of one bar are a column, and the columns follow one another. WIDTH rows are worked out at once.
    """
    centre = stack_singles(MOST_BARS)
    tangent = stack_singles(MOST_BARS)
    at_last_edge = stack_singles(MOST_BARS)
    half_length = edges[count]
    rows = padded_rows(count)
    for row in range(rows):
        bar = min(row, count - 1)
        x = 0.5 * (edges[bar] + edges[bar + 1])
        t = _tangent(x, half_length)
        root = t * (half_length + x)
        centre[row] = x - 1.0
        tangent[row] = t
        remote[row] = 2.0 * root
        at_last_edge[row] = -math.pi * root
    for bar in range(count):
        column = shifted(influences, bar * rows)
        edge = edges[bar + 1]
        u = _tangent(edge, half_length)
        angle = 4.0 * math.atan(u)
        for row in range(0, rows, WIDTH):
            at_edge = _closing(load(centre, row), load(tangent, row), edge - 1.0, u, angle, half_length)
            store(column, row, (2.0 / math.pi) * (at_edge - load(at_last_edge, row)))
            store(at_last_edge, row, at_edge)


@inner
def lifting_stress(wake: int, edges: Doubles, stress: Doubles) -> float:
    """The rise in remote stress that undoes what the wake's contact stresses do to the faces at its newest bar."""
    half_length = edges[wake]
    x = half_length - LIFTING_POINT * (half_length - edges[wake - 1])
    t = _tangent(x, half_length)
    total = 0.0
    stress_behind = 0.0
    for bar in range(wake):  # summed by parts: each edge counts with the step in stress across it
        if stress[bar] != stress_behind:
            u = _tangent(edges[bar], half_length)
            closing = _closing(x - 1.0, t, edges[bar] - 1.0, u, 4.0 * math.atan(u), half_length)
            total += (stress[bar] - stress_behind) * closing
        stress_behind = stress[bar]
    return total / (math.pi * t * (half_length + x))
