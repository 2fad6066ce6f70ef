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
_MESH_SIZE = CONSTRAINTS * STRESSES * _KNOTS
_PER_WIDTH = 1 / np.diff(VALLEYS)
_KNOT_OF_BIN = np.searchsorted(VALLEYS, np.arange(-MOST_STRESS * BINS + 0.5, BINS) / BINS) - 1


class Curve(NamedTuple):
    """The steady ratios of one constraint and stress, which lie between four rows of the table."""

    start: int  # of the first of those rows
    along_constraint: float  # from 0 to 1
    along_stress: float
    stress: float


@inline
def _cell(place: float, nodes: int) -> tuple[int, float]:
    """The node below a place on an even grid, and the share of the way to the next."""
    place = smaller(larger(place, 0.0), nodes - 1.0)
    node = min(int(place), nodes - 2)
    return node, place - node


@inline
def curve_of(constraint: float, stress: float, refinement: float) -> Curve:
    """`stress` is the peak's, over the flow stress."""
    constraint_node, along_constraint = _cell((1.0 / constraint - LEAST_INVERSE) * (1 / INVERSE_STEP), CONSTRAINTS)
    stress_node, along_stress = _cell((math.sqrt(stress) - LEAST_ROOT) * (1 / ROOT_STEP), STRESSES)
    row = (int(refinement) * CONSTRAINTS + constraint_node) * STRESSES + stress_node
    return Curve(row * _KNOTS, along_constraint, along_stress, stress)


@inline
def converged(curve: Curve) -> Curve:
    """The same curve without the error of its mesh. Those rows are the table's first."""
    return Curve(curve.start % _MESH_SIZE, curve.along_constraint, curve.along_stress, curve.stress)


@inline
def _along_stress(curve: Curve, place: int) -> float:
    # An unsigned index spares the test for one that counts from the end.
    low = TABLE[np.uint64(place)]
    high = TABLE[np.uint64(place + _KNOTS)]
    return float(low + curve.along_stress * (high - low))


@inline
def _at_knot(curve: Curve, knot: int) -> float:
    low = _along_stress(curve, curve.start + knot)
    high = _along_stress(curve, curve.start + knot + STRESSES * _KNOTS)
    return low + curve.along_constraint * (high - low)


@inline
def _knot_below(valley: float) -> int:
    place = smaller(larger((valley + MOST_STRESS) * BINS, 0.0), len(_KNOT_OF_BIN) - 1.0)
    return int(_KNOT_OF_BIN[int(place)])


@inline
def _valley_of(curve: Curve, ratio: float) -> float:
    """A valley as the grid measures it."""
    if ratio >= 0.0:
        return ratio
    return larger(ratio * curve.stress, -MOST_STRESS)


@inline
def _ratio_of(curve: Curve, valley: float) -> float:
    if valley >= 0.0:
        return valley
    return valley / curve.stress


@inline
def steady_opening(curve: Curve, ratio: float) -> float:
    valley = _valley_of(curve, ratio)
    knot = _knot_below(valley)
    low = _at_knot(curve, knot)
    high = _at_knot(curve, knot + 1)
    return float(low + (high - low) * (valley - VALLEYS[knot]) * _PER_WIDTH[knot])


@inline
def ratio_that_opens_at(curve: Curve, opening: float, ratio: float, steady: float, end: float) -> tuple[float, float]:
    """From a ratio and its steady opening towards the ratio `end`, the first whose steady opening is `opening`.

    Returns that ratio, or else `end`, with its steady opening.
    """
    is_rising = end > ratio
    valley = _valley_of(curve, ratio)
    last_valley = _valley_of(curve, end)
    knot = _knot_below(valley)
    if is_rising:
        knot += 1
    while valley != last_valley:
        is_within = VALLEYS[knot] <= last_valley if is_rising else VALLEYS[knot] >= last_valley
        if is_within:
            next_valley = VALLEYS[knot]
            next_steady = _at_knot(curve, knot)
        else:
            next_valley = last_valley
            next_steady = steady_opening(curve, end)
        has_passed = (next_steady >= opening) == is_rising
        if has_passed and next_steady != steady:
            valley += (next_valley - valley) * (opening - steady) / (next_steady - steady)
            return _ratio_of(curve, valley), opening
        valley = next_valley
        steady = next_steady
        knot += 1 if is_rising else -1
    return end, steady
