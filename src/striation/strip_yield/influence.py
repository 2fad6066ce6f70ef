"""How far the faces of a centre crack in an infinite plate open, under a remote stress and under stress on its faces.

For a half length d, with X = sqrt(d^2 - x^2) and a modulus of 1, a remote stress of 1 opens each face by 2 X. A stress
of 1 on |x| < b closes it by 2 H(x, b) / pi, the integral of Westergaard's solution for a symmetric pair of forces.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import log
from striation.kernels.pointers import Doubles, Singles, shifted, stack_doubles
from striation.kernels.vectors import WIDTH

MOST_BARS = 64


@inline
def _tangent(x: float, half_length: float) -> float:
    """tan(acos(x/d) / 2), in which H has no difference of nearly equal numbers."""
    return math.sqrt((half_length - x) / (half_length + x))


@inline
def _closing(x: float, t: float, root: float, b: float, u: float, angle: float) -> float:
    """H(x, b) - pi X, given the tangents t of x and u of b, X, and 4 atan(u)."""
    return (b - x) * log((t + u) / abs(t - u)) + (b + x) * log((1.0 + t * u) / (1.0 - t * u)) - root * angle


@inline
def whole_vectors(bars: int) -> int:
    return (bars + WIDTH - 1) & -WIDTH


@inner
def fill_influences(bars: int, edges: Doubles, remote: Doubles, columns: Singles) -> None:
    """The opening at each bar's centre per remote stress, and in `columns`, MOST_BARS apart, per stress in each bar."""
    centre, tangent = stack_doubles(MOST_BARS), stack_doubles(MOST_BARS)
    root, before = stack_doubles(MOST_BARS), stack_doubles(MOST_BARS)
    half_length, rows = edges[bars], whole_vectors(bars)
    for row in range(rows):
        bar = min(row, bars - 1)
        centre[row] = 0.5 * (edges[bar] + edges[bar + 1])
    for row in range(rows):
        tangent[row] = _tangent(centre[row], half_length)
        root[row] = tangent[row] * (half_length + centre[row])
        remote[row], before[row] = 2.0 * root[row], -math.pi * root[row]
    for bar in range(bars):
        edge, column = edges[bar + 1], shifted(columns, bar * MOST_BARS)
        u = _tangent(edge, half_length)
        angle = 4.0 * math.atan(u)
        for row in range(rows):
            closing = _closing(centre[row], tangent[row], root[row], edge, u, angle)
            column[row], before[row] = (2.0 / math.pi) * (closing - before[row]), closing


@inner
def lifting_stress(wake: int, edges: Doubles, stress: Doubles) -> float:
    """The rise in remote stress that undoes, at the newest bar of the wake, what the contact stresses do there."""
    half_length, x = edges[wake], 0.5 * (edges[wake - 1] + edges[wake])
    t = _tangent(x, half_length)
    root, total = t * (half_length + x), 0.0
    for edge in range(wake):
        step = stress[edge] - (stress[edge - 1] if edge else 0.0)
        if step != 0.0:
            u = _tangent(edges[edge], half_length)
            total += step * _closing(x, t, root, edges[edge], u, 4.0 * math.atan(u))
    return total / (math.pi * root)
