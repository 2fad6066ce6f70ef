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
from typing import Annotated, ClassVar, Literal

import numpy as np

from striation.core.arrays import PerSample
from striation.core.warning import warning
from striation.fields import Number, Positive
from striation.interaction.base import Interaction, Strengths, zone_per_k_squared
from striation.interaction.tip import (
    ADVANCE,
    GROUP,
    PREPARE,
    RUN,
    STEP,
    Tip,
    accumulate,
    all_above_threshold,
    coefficient,
    cycle_rate,
    damage_is_exact,
    is_proportional,
    k_extremes,
    level_rates,
    peaks_are_proportional,
    rate_per_damage,
    tabulate_damage,
)
from striation.kernels.jit import callback, inline, inner
from striation.kernels.loops import side_by_side
from striation.kernels.maths import larger, pick, power, smaller
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Doubles, doubles, shifted, stack_doubles
from striation.laws.batch import LAW

_EXPONENT, _ZONE, _FROM_RANGE = range(3)
_AHEAD = 0  # in memory: d, in m
# Where one cycle crosses more of its zone than this, cycles are too coarse for the sums and are stepped.
_COARSE = 0.02
_SUMS = RUN + 1


@inline
def _driver(high: float, low: float, from_range: bool, floor: float) -> float:
    """Kmax, or the range that the law sees; of K or of load alike."""
    return larger(high - pick(from_range, larger(floor, low), 0.0), 0.0)


@inline
def _zone_driver(tip: Tip, high: float, low: float) -> float:
    return _driver(high, low, doubles(tip.model_parameters)[_FROM_RANGE] > 0.0, doubles(tip.law_parameters)[LAW.floor])


@inline
def _level_zone(tip: Tip, level: int) -> float:
    return _zone_driver(tip, doubles(tip.peak)[level], doubles(tip.valley)[level]) ** 2


@inner
def _stepped(tip: Tip, k_max: float, k_min: float, cycles: float) -> float:
    """Equal cycles by the model's definition."""
    model, memory = doubles(tip.model_parameters), doubles(tip.memory)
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
    tabulate_damage(tip)
    model, levels, floor = doubles(tip.model_parameters), tip.levels, doubles(tip.law_parameters)[LAW.floor]
    exponent, from_range, products = model[_EXPONENT], model[_FROM_RANGE] > 0.0, shifted(doubles(tip.damage_before), 1)
    peak, valley, damage, share = doubles(tip.peak), doubles(tip.valley), doubles(tip.damage), doubles(tip.share)
    zones, grows_closed, widest, tip.renewing = stack_doubles(RUN), 0, -1.0, 0
    for first in range(0, levels, RUN):
        run = min(RUN, levels - first)
        for k in range(run):
            side_by_side()
            zones[k] = _driver(peak[first + k], valley[first + k], from_range, floor) ** 2
            share[first + k] = pick(zones[k] > 0.0, power(zones[k], exponent), 1.0 * (exponent == 0.0))
            products[first + k] = share[first + k] * damage[first + k]
            grows_closed += (zones[k] == 0.0) & (damage[first + k] > 0.0)
        for group in range(0, run, GROUP):
            top = 0.0
            for k in range(group, min(group + GROUP, run)):
                top = larger(top, share[first + k] * zones[k])
                if zones[k] > widest:
                    widest, tip.renewing = zones[k], first + k
            doubles(tip.group_top)[(first + group) // GROUP] = top
    tip.grows_closed = grows_closed > 0
    accumulate(tip.levels, doubles(tip.count), products, doubles(tip.damage_before), doubles(tip.squares_before))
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


@inline
def _next_renewal(
    tip: Tip, level: int, last: int, raised: float, to_drop: float, rates: Doubles, before: Doubles
) -> int:
    """The first level from this one on that may renew the zone, whose d^(w + 1) is `raised` now; or else `last`."""
    share, group_top, count = doubles(tip.share), doubles(tip.group_top), doubles(tip.count)
    at_start = raised + to_drop * before[level]
    while level < last:
        end = min(last, (level | (GROUP - 1)) + 1)
        needed = at_start - to_drop * before[end]
        if group_top[level // GROUP] >= needed:
            while level < end and share[level] * _level_zone(tip, level) < needed:
                level += 1
            if level < end:
                last_drop = to_drop * rates[level] * share[level] * smaller(count[level], 1.0)
                if share[level] * _level_zone(tip, level) >= at_start - to_drop * before[level + 1] + last_drop:
                    break
                end = level + 1
        level = end
    return level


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
    squares_before: Doubles,
) -> float:
    """Levels whose rates, in zones of a unit load, are `to_rate * rates`; `before` sums rates * share."""
    exponent, memory = doubles(tip.model_parameters)[_EXPONENT], doubles(tip.memory)
    share, count = doubles(tip.share), doubles(tip.count)
    to_drop = (exponent + 1.0) * to_rate
    ahead = larger(memory[_AHEAD], 0.0) / unit
    raised, total, level = ahead ** (exponent + 1.0), 0.0, first
    rounding = 1e-13 * to_drop * before[last]
    while level < last:
        if cycles == 0.0:
            start, level = level, _next_renewal(tip, level, last, raised - rounding, to_drop, rates, before)
            passed = before[level] - before[start]
            if passed > 0.0:
                typical = to_drop * (squares_before[level] - squares_before[start]) / passed
                growth, raised = _retarded(ahead, raised, to_drop * passed, typical, exponent)
                ahead, total = ahead - growth, total + growth
            if level == last:
                break
        left = cycles if cycles > 0.0 else count[level]
        zone, rate = _level_zone(tip, level), to_rate * rates[level]
        own, each = zone * share[level], to_drop * rates[level] * share[level]
        while left > 0.0 and own < raised:  # the first cycles of a long level may be retarded, and the rest not
            held = smaller(np.floor((raised - own) / each) + 1.0, left)
            growth, raised = _retarded(ahead, raised, held * each, each, exponent)
            ahead, total, left = ahead - growth, total + growth, left - held
        if left > 0.0:
            ahead, total = larger(zone - rate, 0.0), total + left * rate
            raised = own * (1.0 - _lost(rate / zone, exponent + 1.0)) if ahead > 0.0 else 0.0
        level += 1
    memory[_AHEAD] = ahead * unit
    return total * unit


@inner
def _each_level(tip: Tip, first: int, last: int, cycles: float) -> float:
    total = 0.0
    for level in range(first, last):
        k_max, k_min = k_extremes(tip, doubles(tip.peak)[level], doubles(tip.valley)[level])
        total += _stepped(tip, k_max, k_min, cycles if cycles > 0.0 else doubles(tip.count)[level])
    return total


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    model = doubles(tip.model_parameters)
    if not (is_proportional(tip) if model[_FROM_RANGE] > 0.0 else peaks_are_proportional(tip)):
        return _each_level(tip, first, last, cycles)
    unit = model[_ZONE] * tip.k_per_load**2
    to_rate, coarse = coefficient(tip) / unit, _COARSE / (model[_EXPONENT] + 1.0)
    if damage_is_exact(tip) and all_above_threshold(tip):
        to_rate *= rate_per_damage(tip)
        if to_rate * tip.top_damage > coarse or tip.grows_closed:
            return _each_level(tip, first, last, cycles)
        sums, squares = doubles(tip.damage_before), doubles(tip.squares_before)
        return _summed(tip, first, last, cycles, unit, to_rate, doubles(tip.damage), sums, squares)
    rates, sums, squares = stack_doubles(RUN), stack_doubles(_SUMS), stack_doubles(_SUMS)
    total = 0.0
    for start in range(first, last, RUN):
        levels, fastest = min(RUN, last - start), 0.0
        level_rates(tip, start, levels, rates)
        for k in range(levels):
            sums[k + 1] = rates[k] * doubles(tip.share)[start + k]
            grows_closed = (rates[k] > 0.0) & (doubles(tip.peak)[start + k] <= 0.0)  # which the sums cannot hold
            fastest = larger(fastest, pick(grows_closed, math.inf, rates[k]))
        if not to_rate * fastest <= coarse:
            total += _each_level(tip, start, start + levels, cycles)
            continue
        accumulate(levels, shifted(doubles(tip.count), start), shifted(sums, 1), sums, squares)
        by_level = shifted(rates, -start), shifted(sums, -start), shifted(squares, -start)
        total += _summed(tip, start, start + levels, cycles, unit, to_rate, *by_level)
    return total


class Wheeler(Interaction):
    """Wheeler's retardation, for each tip.

    A cycle whose plastic zone r lies within the distance d to the far edge of an earlier zone has its rate multiplied
    by (r/d)^exponent. The case needs `material.yield_strength`.
    """

    _source: ClassVar[str] = "Wheeler, Journal of Basic Engineering 94 (1972)"

    type: Literal["wheeler"] = "wheeler"
    exponent: Annotated[float, Number(least=0, most=20)]
    """The exponent m in the retardation factor (r/d)^m. With 0 there is no retardation."""
    constraint: Positive = 1.0
    """The divisor of the plastic zone, r = (Kmax/yield)^2 / (pi constraint): 1 for plane stress, 3 for plane strain."""
    zone: Literal["peak", "range"] = "peak"
    """Whether a cycle's plastic zone is sized from its Kmax or from its range of K."""

    def _mechanism(self) -> Mechanism:
        return Mechanism(_prepare, _step, _advance, memory_size=1, stride=5e-4)

    def _pack(self, strengths: Strengths) -> Sequence[PerSample]:
        return self.exponent, zone_per_k_squared(strengths.yield_strength, self.constraint), self.zone == "range"

    def _warnings(self, valleys_differ: bool, underload: float) -> Iterable[str]:
        yield from super()._warnings(valleys_differ, underload)
        if self.zone == "range" and valleys_differ:
            text = (
                'interaction.zone: with "range", a deep valley retards as an overload does, though in tests it '
                'speeds growth, and the valleys of this load differ; use "peak"'
            )
            yield warning("wheeler-range", text, "long")
