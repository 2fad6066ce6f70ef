"""The model's own opening stress under constant amplitude, as a share of the peak, from the table of its kernel.

The rate curve has to be derived with these. Newman's closed form differs by 0.02, which would look like retardation.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.kernels.jit import inline
from striation.kernels.maths import larger, smaller
from striation.strip_yield.grid import (
    BINS,
    CONSTRAINTS,
    INVERSE_STEP,
    LEAST_INVERSE,
    LEAST_ROOT,
    MOST_STRESS,
    ROOT_STEP,
    STRESSES,
    VALLEYS,
)
from striation.strip_yield.steady_table import ROWS

TABLE = np.array(ROWS.split(), dtype=np.float64) * 1e-4
_KNOTS = len(VALLEYS)
_PER_WIDTH = 1 / np.diff(VALLEYS)
_KNOT_OF_BIN = np.searchsorted(VALLEYS, np.arange(-MOST_STRESS * BINS + 0.5, BINS) / BINS) - 1


class Curve(NamedTuple):
    """The steady ratios of one constraint and stress: the first of four rows of the table, and how far beyond it."""

    start: int
    along_constraint: float
    along_stress: float
    stress: float


@inline
def _cell(place: float, nodes: int) -> tuple[int, float]:
    place = smaller(larger(place, 0.0), nodes - 1.0)
    node = min(int(place), nodes - 2)
    return node, place - node


@inline
def curve_of(constraint: float, stress: float) -> Curve:
    """`stress` is the peak's, over the flow stress."""
    row, along_constraint = _cell((1.0 / constraint - LEAST_INVERSE) * (1 / INVERSE_STEP), CONSTRAINTS)
    column, along_stress = _cell((math.sqrt(stress) - LEAST_ROOT) * (1 / ROOT_STEP), STRESSES)
    return Curve((row * STRESSES + column) * _KNOTS, along_constraint, along_stress, stress)


@inline
def _at_knot(curve: Curve, knot: int) -> float:
    first = np.uint64(curve.start + knot)
    near, far = TABLE[first], TABLE[first + np.uint64(STRESSES * _KNOTS)]
    near += curve.along_stress * (TABLE[first + np.uint64(_KNOTS)] - near)
    far += curve.along_stress * (TABLE[first + np.uint64((STRESSES + 1) * _KNOTS)] - far)
    return float(near + curve.along_constraint * (far - near))


@inline
def _knot_below(valley: float) -> int:
    return int(_KNOT_OF_BIN[int(smaller(larger((valley + MOST_STRESS) * BINS, 0.0), len(_KNOT_OF_BIN) - 1.0))])


@inline
def _valley_of(curve: Curve, ratio: float) -> float:
    return ratio if ratio >= 0.0 else larger(ratio * curve.stress, -MOST_STRESS)


@inline
def steady_opening(curve: Curve, ratio: float) -> float:
    valley = _valley_of(curve, ratio)
    knot = _knot_below(valley)
    low = _at_knot(curve, knot)
    return float(low + (_at_knot(curve, knot + 1) - low) * (valley - VALLEYS[knot]) * _PER_WIDTH[knot])


@inline
def ratio_that_opens_at(curve: Curve, opening: float, ratio: float, steady: float, end: float) -> tuple[float, float]:
    """From a ratio and its steady opening towards the ratio `end`, the first whose steady opening is `opening`.

    Returns that ratio, or else `end`, with its steady opening.
    """
    rising, valley, last = end > ratio, _valley_of(curve, ratio), _valley_of(curve, end)
    knot = _knot_below(valley) + rising
    while valley != last:
        onward = smaller(VALLEYS[knot], last) if rising else larger(VALLEYS[knot], last)
        there = _at_knot(curve, knot) if onward == VALLEYS[knot] else steady_opening(curve, end)
        if (there >= opening) == rising and there != steady:
            valley += (onward - valley) * (opening - steady) / (there - steady)
            return valley if valley >= 0.0 else valley / curve.stress, opening
        valley, steady, knot = onward, there, knot + (1 if rising else -1)
    return end, steady
