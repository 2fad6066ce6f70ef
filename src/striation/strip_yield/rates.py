"""The rate of a cycle whose crack opens at a known load, from the case's own law.

The law holds for constant amplitude, with the steady closure in it. So it is asked for the rate of a constant-amplitude
cycle that has the same effective range. Two such cycles suggest themselves: one with this cycle's ratio, and one with
its Kmax. They agree if the law's ratios collapse on one curve, as Newman's model assumes. Where they do not, the rate
nearer to the law's own is taken, so that the law's dependence on R is not mistaken for load interaction.
"""

import math

from numba import types

from striation.interaction.tip import TIP_TYPE, Tip, coefficient, k_extremes, law_rates
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, log, pick, smaller
from striation.kernels.pointers import DOUBLES, Doubles, doubles, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.strip_yield.constants import CONSTANT
from striation.strip_yield.grid import LEAST_STRESS, MOST_STRESS
from striation.strip_yield.steady import Curve, curve_of, ratio_that_opens_at, steady_opening

RUN = 32  # the most cycles that `closure_rates` takes at once
_BOTH = 2 * RUN
_OPEN_RATIO = 0.7  # above it no real closure is left to tell one ratio from another
_UNRESOLVED_FROM, _UNRESOLVED = 0.6, 0.8  # ratios between which the steady closure becomes that of the bars' size


@inline
def k_at_flow_stress(flow_stress: float, size: float, highest_k: float) -> float:
    """sqrt(pi c) times the flow stress, for the half length c of the centre crack that stands for a tip."""
    return smaller(larger(flow_stress * math.sqrt(math.pi * size), highest_k / MOST_STRESS), highest_k / LEAST_STRESS)


@inline
def constraint_at(model: Doubles, rate: float) -> float:
    """The rate must be the law's own. With the retarded one, a slower crack would gain constraint and oscillate."""
    lost = (log(larger(rate, 1e-300)) - model[CONSTANT.log_flat_rate]) * model[CONSTANT.per_log_span]
    return model[CONSTANT.constraint] + model[CONSTANT.constraint_change] * smaller(larger(lost, 0.0), 1.0)


@inner
def _constraints(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, constraints: Doubles) -> None:
    model = doubles(tip.model_parameters)
    if model[CONSTANT.constraint_change] == 0.0:
        for k in range(cycles):
            constraints[k] = model[CONSTANT.constraint]
    else:
        law_rates(tip, cycles, k_max, k_min, constraints)
        for k in range(cycles):
            constraints[k] = constraint_at(model, coefficient(tip) * constraints[k])


@inner
def cycle_constraint(tip: Tip, k_max: float, k_min: float) -> float:
    values = stack_doubles(3)
    values[0], values[1] = k_max, k_min
    _constraints(tip, 1, values, shifted(values, 1), shifted(values, 2))
    return values[2]


@inline
def _ignored_compression(tip: Tip, per_k: float) -> float:
    """How far the block's compression lowers the steady opening ratio, if the law says that it has no effect."""
    highest, lowest = k_extremes(tip, tip.highest, tip.lowest)
    if lowest >= 0.0 or highest <= 0.0 or doubles(tip.law_parameters)[LAW.floor] < 0.0:
        return 0.0
    curve = curve_of(cycle_constraint(tip, highest, lowest), highest * per_k)
    return steady_opening(curve, 0.0) - steady_opening(curve, lowest / highest)


@inline
def _equivalents(curve: Curve, ratio: float, opening: float, ignored: float) -> tuple[float, float, float]:
    """The factor on the cycle that keeps its ratio; then the ratio and the factor of the one that would keep its Kmax.

    `opening` is over Kmax, and below 1.
    """
    steady = steady_opening(curve, ratio)
    if ignored > 0.0:
        opening = larger(opening, smaller(opening + ignored, steady_opening(curve, 0.0)))
    unresolved = smaller(larger((ratio - _UNRESOLVED_FROM) * (1 / (_UNRESOLVED - _UNRESOLVED_FROM)), 0.0), 1.0)
    opening = larger(opening, ratio + unresolved * (steady - ratio))
    end = larger(ratio, _OPEN_RATIO) if opening > steady else smaller(ratio, 0.0)
    other_ratio, other_steady = ratio_that_opens_at(curve, opening, ratio, steady, end)
    return (1.0 - opening) / (1.0 - steady), other_ratio, (1.0 - opening) / (1.0 - other_steady)


@callback(types.float64(TIP_TYPE, types.int64, DOUBLES, DOUBLES, types.float64, types.float64, DOUBLES))
def closure_rates(
    tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, k_opening: float, per_k: float, rates: Doubles
) -> float:
    """Growth in m of each of up to RUN cycles. `per_k` turns K into the modelled crack's stress."""
    high, low, found, beyond = stack_doubles(_BOTH), stack_doubles(_BOTH), stack_doubles(_BOTH), stack_doubles(_BOTH)
    constraints, retarded, places, opened = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), 0
    floor, toughness = doubles(tip.law_parameters)[LAW.floor], doubles(tip.model_parameters)[CONSTANT.toughness]
    ignored = _ignored_compression(tip, per_k)
    _constraints(tip, cycles, k_max, k_min, constraints)
    for k in range(cycles):
        rates[k], places[opened] = 0.0, k
        opened += k_max[k] > k_opening
    for one in range(opened):
        k, two = int(places[one]), opened + one
        peak, valley, factor, other_factor = k_max[k], larger(k_min[k], floor), 1.0, 1.0
        other_valley = valley
        if peak > 0.0 and peak > valley:
            curve, per_peak = curve_of(constraints[k], peak * per_k), 1.0 / peak
            opening = larger(k_opening, k_min[k]) * per_peak
            factor, ratio, other_factor = _equivalents(curve, valley * per_peak, opening, ignored)
            other_valley = ratio * peak
        retarded[one], beyond[one], beyond[two] = factor < 1.0, 1.0, 1.0
        if peak * (2.0 * larger(factor, other_factor) - 1.0) > toughness:
            # A cycle that is scaled up must not reach the toughness, so it goes halfway there, and on as a cube.
            most = larger(0.5 + 0.5 * toughness / peak, 1.0)
            beyond[one], beyond[two] = larger(factor / most, 1.0) ** 3, larger(other_factor / most, 1.0) ** 3
            factor, other_factor = smaller(factor, most), smaller(other_factor, most)
        high[one], low[one] = factor * peak, factor * valley
        high[two], low[two] = other_factor * peak, other_factor * other_valley
    law_rates(tip, 2 * opened, high, low, found)
    for one in range(opened):
        own, other = found[one] * beyond[one], found[opened + one] * beyond[opened + one]
        nearer = pick(retarded[one] > 0.0, larger(own, other), smaller(own, other))
        rates[int(places[one])] = coefficient(tip) * pick(own >= 0.0, nearer, own)  # a law's fault must show
    return 0.0
