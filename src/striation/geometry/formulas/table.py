"""K from a user's table of factors."""

import math

from striation.geometry.formulas.layouts import TABLE
from striation.geometry.lanes import Factors, two_tips
from striation.kernels.jit import inline
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Constants, Doubles, shifted


@inline
def _cell(nodes: Doubles, count: int, x: float) -> tuple[int, float]:
    """The interval that holds x, and how far along it x lies. Beyond an end, that end holds."""
    first, span = 0, count - 1
    while span > 1:
        half = span >> 1
        first += half * (nodes[first + half] <= x)
        span -= half
    return first, smaller(larger((x - nodes[first]) / (nodes[first + 1] - nodes[first]), 0.0), 1.0)


@inline
def _bilinear(corner: Doubles, columns: int, down: float, across: float) -> float:
    upper = corner[0] + across * (corner[1] - corner[0])
    lower = corner[columns] + across * (corner[columns + 1] - corner[columns])
    return upper + down * (lower - upper)


@inline
def factor_table(p: Constants, data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
    """K = Y S sqrt(pi a) at both tips, with Y linear between the nodes. `data` is both axes, then each tip's Y."""
    rows, columns, by_a_over_c = int(data[0]), int(data[1]), p[TABLE.by_a_over_c] > 0.0
    row, down = _cell(shifted(data, 2), rows, a)
    column, across = _cell(shifted(data, 2 + rows), columns, a / c if by_a_over_c else c)
    corner, root = shifted(data, 2 + rows + columns + row * columns + column), math.sqrt(math.pi * a)
    y_c = _bilinear(shifted(corner, rows * columns), columns, down, across)
    return two_tips(root * _bilinear(corner, columns, down, across), root * y_c, 1.0)
