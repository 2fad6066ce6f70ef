"""One crack tip, as the solvers and the interaction models see it.

The spectrum is a list of rows, each `count` equal cycles, with loads of at most 1 in size. During a stride the
geometry is frozen, so a cycle's K is `gain * load + residual`.
"""

from typing import Any, TypeAlias

import numba
import numpy as np

from striation.kernels.jit import inline, inner, summing
from striation.kernels.maths import larger, pick, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.laws.batch import COEFFICIENT, EXPONENT, FLOOR, THRESHOLD

Tip: TypeAlias = Any  # a record of TIP

RUN = 128  # cycles that go to the law in one call
GROUP = 16  # rows that Wheeler's model can pass over at once

_ADDRESSES = (
    "law",
    "law_row",
    "law_data",
    "model_row",  # the interaction model's constants
    "memory",  # its state; the first float goes into the history
    "peak",
    "valley",
    "count",
    # Filled once for a spectrum and a law, by the model's `prepare`:
    "weight",  # each row's rate at unit gain for a power law; for other laws a rough stand-in
    "share",  # a factor on the weight, if the model has one
    "before",  # the sum of count * weight * share over earlier rows
    "before_squared",  # the same, of count * (weight * share)^2
    "group_top",
    "summary",
)
_INTEGERS = ("rows", "unit_counts", "weighed", "memory_size")
_FLOATS = ("gain", "residual", "size", "k_per_stress")
TIP = np.dtype([(name, np.int64) for name in _ADDRESSES + _INTEGERS] + [(name, np.float64) for name in _FLOATS])
TIP_TYPE = numba.from_dtype(TIP)

LEAST_RANGE, TOP_WEIGHT, HIGHEST, LOWEST, TOTAL_COUNT, GROWS_CLOSED, SUMMARY = range(7)


@inline
def k_extremes(tip: Tip, peak: float, valley: float) -> tuple[float, float]:
    """Kmax and Kmin. Under bending the gain can be negative, and the valley then opens the crack."""
    at_peak, at_valley = tip.gain * peak, tip.gain * valley
    return larger(at_peak, at_valley) + tip.residual, smaller(at_peak, at_valley) + tip.residual


@inline
def law_rates(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, rates: Doubles) -> None:
    """The law's rates, per unit of its coefficient."""
    row = doubles(tip.law_row)
    call(
        tip.law,
        cycles,
        row,
        doubles(tip.law_data),
        k_max,
        k_min,
        row[THRESHOLD],
        tip.size,
        tip.k_per_stress,
        rates,
    )


@inline
def coefficient(tip: Tip) -> float:
    return doubles(tip.law_row)[COEFFICIENT]


@inner
def cycle_rate(tip: Tip, k_max: float, k_min: float) -> float:
    """Growth in m of one cycle, with no interaction."""
    values = stack_doubles(3)
    values[0], values[1] = k_max, k_min
    law_rates(tip, 1, values, shifted(values, 1), shifted(values, 2))
    return coefficient(tip) * values[2]


@inline
def is_proportional(tip: Tip) -> bool:
    """Whether K is a positive multiple of the load."""
    return tip.gain > 0.0 and tip.residual == 0.0


@inline
def weights_hold(tip: Tip) -> bool:
    """Whether a cycle above the threshold grows by its weight times gain^m."""
    return tip.weighed > 0 and doubles(tip.law_row)[EXPONENT] > 0.0 and is_proportional(tip)


@inline
def all_above_threshold(tip: Tip) -> bool:
    return tip.gain * doubles(tip.summary)[LEAST_RANGE] > doubles(tip.law_row)[THRESHOLD]


@inline
def weight_to_rate(tip: Tip) -> float:
    return tip.gain ** doubles(tip.law_row)[EXPONENT]


@inner
def row_extremes(tip: Tip, first: int, rows: int, k_max: Doubles, k_min: Doubles) -> None:
    peak, valley = shifted(doubles(tip.peak), first), shifted(doubles(tip.valley), first)
    gain, residual = tip.gain, tip.residual
    if gain < 0.0:
        peak, valley = valley, peak
    for row in range(rows):
        k_max[row] = gain * peak[row] + residual
        k_min[row] = gain * valley[row] + residual


@inner
def row_rates(tip: Tip, first: int, rows: int, rates: Doubles) -> None:
    """Rates per unit coefficient of up to RUN rows, with no interaction."""
    if weights_hold(tip):
        peak, valley = shifted(doubles(tip.peak), first), shifted(doubles(tip.valley), first)
        weight, law = shifted(doubles(tip.weight), first), doubles(tip.law_row)
        gain, factor, floor, threshold = tip.gain, weight_to_rate(tip), law[FLOOR], law[THRESHOLD]
        for row in range(rows):
            above = gain * peak[row] - larger(floor, gain * valley[row]) > threshold
            rates[row] = pick(above, factor * weight[row], 0.0)
    else:
        k_max, k_min = stack_doubles(RUN), stack_doubles(RUN)
        row_extremes(tip, first, rows, k_max, k_min)
        law_rates(tip, rows, k_max, k_min, rates)


@summing
def dot(length: int, left: Doubles, right: Doubles) -> float:
    total = 0.0
    for k in range(length):
        total += left[k] * right[k]
    return total


@summing
def total_of(length: int, values: Doubles) -> float:
    total = 0.0
    for k in range(length):
        total += values[k]
    return total


@inner
def weigh(tip: Tip) -> None:
    """Fills `weight` and `summary`."""
    peak, valley, count, weight = (
        doubles(tip.peak),
        doubles(tip.valley),
        doubles(tip.count),
        doubles(tip.weight),
    )
    law = doubles(tip.law_row)
    if law[EXPONENT] > 0.0:
        call(tip.law, tip.rows, law, doubles(tip.law_data), peak, valley, 0.0, 1.0, 1.0, weight)
    else:
        for row in range(tip.rows):
            weight[row] = (peak[row] - valley[row]) ** 3
    least_range, top_weight, highest, lowest, total, unit_counts = np.inf, 0.0, -np.inf, np.inf, 0.0, True
    floor = law[FLOOR]
    for row in range(tip.rows):
        least_range = smaller(pick(weight[row] > 0.0, peak[row] - larger(floor, valley[row]), np.inf), least_range)
        top_weight = larger(weight[row], top_weight)
        highest, lowest = larger(peak[row], highest), smaller(valley[row], lowest)
        total += count[row]
        unit_counts &= count[row] == 1.0
    summary = doubles(tip.summary)
    summary[LEAST_RANGE], summary[TOP_WEIGHT], summary[TOTAL_COUNT] = least_range, top_weight, total
    summary[HIGHEST], summary[LOWEST] = highest, lowest
    tip.unit_counts = unit_counts


@inner
def accumulate(rows: int, count: Doubles, values: Doubles, before: Doubles, before_squared: Doubles) -> None:
    total = squares = before[0] = before_squared[0] = 0.0
    for row in range(rows):
        value = values[row]  # read first: `values` may be the tail of `before`
        total += count[row] * value
        squares += count[row] * value * value
        before[row + 1], before_squared[row + 1] = total, squares


@inner
def feed(
    tip: Tip,
    cursor: Doubles,
    last: int,
    most: int,
    k_max: Doubles,
    k_min: Doubles,
    part: Doubles,
    weight: Doubles,
) -> int:
    """Writes out the next `most` cycles or fewer, one by one, for a model that has to visit each.

    `cursor` is the row, and the cycles that are left in it. `part` is 1, or the fraction that ends a count.
    """
    row, left = int(cursor[0]), cursor[1]
    weights, count = doubles(tip.weight), doubles(tip.count)
    if tip.unit_counts > 0 and left == 1.0:
        cycles = min(most, last - row)
        row_extremes(tip, row, cycles, k_max, k_min)
        for k in range(cycles):
            part[k] = 1.0
            weight[k] = weights[row + k]
        cursor[0] = row + cycles
        return cycles
    cycles = 0
    while cycles < most and row < last:
        if left > 0.0:
            k_max[cycles], k_min[cycles] = k_extremes(tip, doubles(tip.peak)[row], doubles(tip.valley)[row])
            part[cycles] = smaller(left, 1.0)
            weight[cycles] = weights[row] * part[cycles]
            left -= part[cycles]
            cycles += 1
        if left <= 0.0:
            row += 1
            left = count[row] if row < last else 0.0
    cursor[0], cursor[1] = row, left
    return cycles


@inline
def start_cursor(tip: Tip, cursor: Doubles, first: int, cycles: float) -> None:
    cursor[0], cursor[1] = first, cycles if cycles > 0.0 else doubles(tip.count)[first]
