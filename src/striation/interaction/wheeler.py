"""Wheeler's retardation.

While a cycle's plastic zone r lies within the distance d from the tip to the far edge of an earlier zone,
its rate is multiplied by (r / d)^w. Otherwise its own zone takes over. A cycle that never opens the crack has no
zone, and is not retarded.

The fast path rests on this: d shrinks by rate * (r / d)^w a cycle, so d^(w + 1) shrinks by
(w + 1) * rate * r^w, which does not depend on d. Sums of that over the spectrum are made once, and only the
few cycles that renew the zone need any work. There, lengths are in units of the zone of a unit load.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from striation.core.warning import warning
from striation.fields import Number, Positive
from striation.interaction.base import ADVANCE, PREPARE, STEP, Interaction, Mechanism, zone_per_k_squared
from striation.interaction.tip import (
    GROUP,
    GROWS_CLOSED,
    RUN,
    TOP_WEIGHT,
    Tip,
    accumulate,
    all_above_threshold,
    coefficient,
    cycle_rate,
    is_proportional,
    k_extremes,
    row_rates,
    weigh,
    weight_to_rate,
    weights_hold,
)
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, pick, power, smaller
from striation.kernels.pointers import Doubles, doubles, shifted, stack_doubles
from striation.laws.batch import FLOOR

_EXPONENT, _ZONE, _FROM_RANGE = range(3)
_AHEAD = 0  # in memory: d, in m
# Where one cycle crosses more of its zone than this, cycles are too coarse for the sums and are stepped.
_COARSE = 0.02
_SUMS = RUN + 1


@inline
def _zone_driver(tip: Tip, high: float, low: float) -> float:
    """Kmax, or the range that the law sees; of K or of load alike."""
    if doubles(tip.model_row)[_FROM_RANGE] > 0.0:
        return larger(high - larger(doubles(tip.law_row)[FLOOR], low), 0.0)
    return larger(high, 0.0)


@inline
def _row_zone(tip: Tip, row: int) -> float:
    return _zone_driver(tip, doubles(tip.peak)[row], doubles(tip.valley)[row]) ** 2


@inner
def _stepped(tip: Tip, k_max: float, k_min: float, cycles: float) -> float:
    """Equal cycles by the model's definition."""
    model, memory = doubles(tip.model_row), doubles(tip.memory)
    zone = model[_ZONE] * _zone_driver(tip, k_max, k_min) ** 2
    rate, total = cycle_rate(tip, k_max, k_min), 0.0
    if zone == 0.0:
        memory[_AHEAD] -= cycles * rate
        return cycles * rate
    while cycles > 0.0:
        part = smaller(cycles, 1.0)
        if zone >= memory[_AHEAD]:  # and so for all the rest
            memory[_AHEAD] = zone - rate  # as after a whole cycle, since a fraction only ends a count
            return total + cycles * rate
        growth = part * rate * (zone / memory[_AHEAD]) ** model[_EXPONENT]
        memory[_AHEAD] -= growth
        total += growth
        cycles -= part
    return total


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    return _stepped(tip, k_max, k_min, part)


@callback(PREPARE)
def _prepare(tip: Tip) -> float:
    weigh(tip)
    exponent, share, group_top = doubles(tip.model_row)[_EXPONENT], doubles(tip.share), doubles(tip.group_top)
    products = shifted(doubles(tip.before), 1)
    grows_closed = False
    for row in range(tip.rows):
        share[row] = _row_zone(tip, row)
        grows_closed |= (share[row] == 0.0) & (doubles(tip.weight)[row] > 0.0)
    doubles(tip.summary)[GROWS_CLOSED] = grows_closed
    for row in range(tip.rows):
        share[row] = pick(share[row] > 0.0, power(share[row], exponent), 1.0 * (exponent == 0.0))
        products[row] = share[row] * doubles(tip.weight)[row]
    for row in range(tip.rows):
        so_far = group_top[row // GROUP] if row % GROUP else 0.0
        group_top[row // GROUP] = larger(so_far, share[row] * _row_zone(tip, row))
    accumulate(tip.rows, doubles(tip.count), products, doubles(tip.before), doubles(tip.before_squared))
    return 0.0


@inline
def _lost(x: float, exponent: float) -> float:
    """1 - (1 - x)^exponent; by its series where x is small, as it mostly is."""
    if x * larger(exponent, 1.0) < 0.03:
        third = 1.0 - (exponent - 2.0) * x * (1 / 3) * (1.0 - (exponent - 3.0) * x * 0.25)
        return exponent * x * (1.0 - (exponent - 1.0) * x * 0.5 * third)
    return -math.expm1(exponent * math.log1p(-x)) if x < 1.0 else 1.0


@inline
def _retarded(ahead: float, raised: float, drop: float, typical: float, exponent: float) -> tuple[float, float]:
    """Growth, and d^(w + 1) after it, when retarded cycles take `drop` from it, a `typical` amount each.

    A real cycle is retarded by the d at its start, so it grows a little less than the continuous sum says.
    """
    if not drop > 0.0:
        return 0.0, raised
    per_raised, root = 1.0 / raised, 1.0 / (exponent + 1.0)
    x = smaller(drop * per_raised, 1.0 - 1e-12)
    shrinkage = x * (1.0 + 0.5 * x) if x < 0.1 else -math.log1p(-x)
    x = larger(x - 0.5 * exponent * root * typical * per_raised * shrinkage, 0.5 * x)
    return ahead * _lost(x, root), raised * (1.0 - x)


@inner
def _summed(
    tip: Tip,
    first: int,
    last: int,
    cycles: float,
    unit: float,
    to_rate: float,
    rates: Doubles,
    before: Doubles,
    before_squared: Doubles,
) -> float:
    """Rows whose rates, in zones of a unit load, are `to_rate * rates`; `before` sums rates * share."""
    exponent, memory = doubles(tip.model_row)[_EXPONENT], doubles(tip.memory)
    share, group_top, count = doubles(tip.share), doubles(tip.group_top), doubles(tip.count)
    to_drop = (exponent + 1.0) * to_rate
    ahead = larger(memory[_AHEAD], 0.0) / unit
    raised, total, row = ahead ** (exponent + 1.0), 0.0, first
    rounding = 1e-13 * to_drop * before[last]
    while row < last:
        if cycles == 0.0:
            start, level = row, raised + to_drop * before[row] - rounding
            while row < last:  # on to the first row that may renew the zone
                end = min(last, (row | (GROUP - 1)) + 1)
                needed = level - to_drop * before[end]
                if group_top[row // GROUP] >= needed:
                    while row < end and share[row] * _row_zone(tip, row) < needed:
                        row += 1
                    if row < end:
                        last_drop = to_drop * rates[row] * share[row] * smaller(count[row], 1.0)
                        if share[row] * _row_zone(tip, row) >= level - to_drop * before[row + 1] + last_drop:
                            break
                        end = row + 1
                row = end
            passed = before[row] - before[start]
            if passed > 0.0:
                typical = to_drop * (before_squared[row] - before_squared[start]) / passed
                growth, raised = _retarded(ahead, raised, to_drop * passed, typical, exponent)
                ahead, total = ahead - growth, total + growth
            if row == last:
                break
        left = cycles if cycles > 0.0 else count[row]
        zone, rate = _row_zone(tip, row), to_rate * rates[row]
        own, each = zone * share[row], to_drop * rates[row] * share[row]
        while left > 0.0 and own < raised:  # the first cycles of a long row may be retarded, and the rest not
            held = smaller(np.floor((raised - own) / each) + 1.0, left)
            growth, raised = _retarded(ahead, raised, held * each, each, exponent)
            ahead, total, left = ahead - growth, total + growth, left - held
        if left > 0.0:
            ahead, total = larger(zone - rate, 0.0), total + left * rate
            raised = own * (1.0 - _lost(rate / zone, exponent + 1.0)) if ahead > 0.0 else 0.0
        row += 1
    memory[_AHEAD] = ahead * unit
    return total * unit


@inner
def _each_row(tip: Tip, first: int, last: int, cycles: float) -> float:
    total = 0.0
    for row in range(first, last):
        k_max, k_min = k_extremes(tip, doubles(tip.peak)[row], doubles(tip.valley)[row])
        total += _stepped(tip, k_max, k_min, cycles if cycles > 0.0 else doubles(tip.count)[row])
    return total


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    if not is_proportional(tip):
        return _each_row(tip, first, last, cycles)
    model = doubles(tip.model_row)
    unit = model[_ZONE] * tip.gain**2
    to_rate, coarse = coefficient(tip) / unit, _COARSE / (model[_EXPONENT] + 1.0)
    if weights_hold(tip) and all_above_threshold(tip):
        to_rate *= weight_to_rate(tip)
        if to_rate * doubles(tip.summary)[TOP_WEIGHT] > coarse or doubles(tip.summary)[GROWS_CLOSED] > 0.0:
            return _each_row(tip, first, last, cycles)
        sums, squares = doubles(tip.before), doubles(tip.before_squared)
        return _summed(tip, first, last, cycles, unit, to_rate, doubles(tip.weight), sums, squares)
    rates, sums, squares = stack_doubles(RUN), stack_doubles(_SUMS), stack_doubles(_SUMS)
    total = 0.0
    for start in range(first, last, RUN):
        rows, fastest = min(RUN, last - start), 0.0
        row_rates(tip, start, rows, rates)
        for k in range(rows):
            sums[k + 1] = rates[k] * doubles(tip.share)[start + k]
            grows_closed = (rates[k] > 0.0) & (doubles(tip.peak)[start + k] <= 0.0)  # which the sums cannot hold
            fastest = larger(fastest, pick(grows_closed, math.inf, rates[k]))
        if not to_rate * fastest <= coarse:
            total += _each_row(tip, start, start + rows, cycles)
            continue
        accumulate(rows, shifted(doubles(tip.count), start), shifted(sums, 1), sums, squares)
        by_row = shifted(rates, -start), shifted(sums, -start), shifted(squares, -start)
        total += _summed(tip, start, start + rows, cycles, unit, to_rate, *by_row)
    return total


class Wheeler(Interaction):
    """Wheeler's retardation, for each tip. `zone = "range"` sizes plastic zones from dK instead of Kmax."""

    _source: ClassVar[str] = "Wheeler, Journal of Basic Engineering 94 (1972)"

    type: Literal["wheeler"] = "wheeler"
    exponent: Annotated[float, Number(least=0, most=20)]
    constraint: Positive = 1.0
    zone: Literal["peak", "range"] = "peak"

    def _mechanism(self) -> Mechanism:
        return Mechanism(_prepare, _step, _advance, memory_size=1, stride=5e-4)

    def _pack(self, yield_strength: Any) -> Sequence[Any]:
        return self.exponent, zone_per_k_squared(yield_strength, self.constraint), self.zone == "range"

    def _warnings(self, valleys_differ: bool, underload: float) -> Iterable[str]:
        yield from super()._warnings(valleys_differ, underload)
        if self.zone == "range" and valleys_differ:
            text = (
                'interaction.zone: with "range", a deep valley retards as an overload does, though in tests it '
                'speeds growth, and the valleys of this load differ; use "peak"'
            )
            yield warning("wheeler-range", text, "long")
