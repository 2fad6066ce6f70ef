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
from striation.strip_yield.constants import CONSTANT, refinement_of
from striation.strip_yield.grid import LEAST_STRESS, MOST_STRESS
from striation.strip_yield.steady import Curve, converged, curve_of, ratio_that_opens_at, steady_opening
from striation.strip_yield.tuning import MESH_ERROR_FADING, OPEN_RATIO

BATCH = 32  # the most cycles that `closure_rates` takes at once
_EQUIVALENTS = 2 * BATCH


@inline
def k_at_flow_stress(flow_stress: float, size: float, highest_k: float) -> float:
    """sqrt(pi c) times the flow stress, for the half length c of the centre crack that stands for a tip."""
    at_own_size = flow_stress * math.sqrt(math.pi * size)
    return smaller(larger(at_own_size, highest_k / MOST_STRESS), highest_k / LEAST_STRESS)


@inline
def _share(value: float) -> float:
    """Clipped to the range from 0 to 1."""
    return smaller(larger(value, 0.0), 1.0)


@inline
def constraint_at(model: Doubles, rate: float) -> float:
    """The rate must be the law's own. With the retarded one, a slower crack would gain constraint and oscillate."""
    slant = _share((log(larger(rate, 1e-300)) - model[CONSTANT.log_flat_rate]) * model[CONSTANT.per_log_span])
    return model[CONSTANT.constraint] + slant * model[CONSTANT.constraint_change]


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
    values[0] = k_max
    values[1] = k_min
    _constraints(tip, 1, values, shifted(values, 1), shifted(values, 2))
    return values[2]


@inline
def _ignored_compression(tip: Tip, stress_per_k: float) -> float:
    """How far the block's compression lowers the steady opening ratio, if the law says that it has no effect."""
    highest, lowest = k_extremes(tip, tip.highest, tip.lowest)
    law_counts_compression = doubles(tip.law_parameters)[LAW.floor] < 0.0
    if lowest >= 0.0 or highest <= 0.0 or law_counts_compression:
        return 0.0
    curve = curve_of(cycle_constraint(tip, highest, lowest), highest * stress_per_k, refinement_of(tip))
    return steady_opening(curve, 0.0) - steady_opening(curve, lowest / highest)


@inline
def _without_mesh_error(opening: float, on_mesh: float, steady: float) -> float:
    """An opening ratio less the mesh's error, which is known at constant amplitude, where `on_mesh` should be `steady`.

    That error is the newest bar's. It fades as an older, thicker wake takes the load from that bar.
    """
    error = on_mesh - steady
    if error == 0.0:
        return opening
    return opening - error * _share(1.0 - (opening - on_mesh) / (MESH_ERROR_FADING * abs(error)))


@inline
def _equivalents(curve: Curve, ratio: float, opening: float, ignored: float) -> tuple[float, float, float]:
    """The two constant amplitudes with a cycle's effective range. `opening` is over Kmax, and below 1.

    Returns the factor on Kmax of the one with the cycle's ratio; then the ratio of the other, and its factor on Kmax,
    which is 1 unless that ratio is at an end of its range.
    """
    if ignored > 0.0:
        opening = larger(opening, smaller(opening + ignored, steady_opening(curve, 0.0)))
    on_mesh = steady_opening(curve, ratio)
    curve = converged(curve)
    steady = steady_opening(curve, ratio)
    opening = larger(_without_mesh_error(opening, on_mesh, steady), ratio)
    end = larger(ratio, OPEN_RATIO) if opening > steady else smaller(ratio, 0.0)
    other_ratio, other_steady = ratio_that_opens_at(curve, opening, ratio, steady, end)
    return (1.0 - opening) / (1.0 - steady), other_ratio, (1.0 - opening) / (1.0 - other_steady)


@inline
def _short_of_toughness(factor: float, peak: float, toughness: float) -> tuple[float, float]:
    """A factor on a cycle that keeps it from the toughness, and the factor on the rate that makes up for the rest.

    The cycle is scaled up at most halfway to the toughness. Beyond that, its rate goes as the cube of its range.
    """
    if peak * (2.0 * factor - 1.0) <= toughness:
        return factor, 1.0
    most = larger(0.5 + 0.5 * toughness / peak, 1.0)
    return smaller(factor, most), larger(factor / most, 1.0) ** 3


@callback(types.float64(TIP_TYPE, types.int64, DOUBLES, DOUBLES, types.float64, types.float64, DOUBLES))
def closure_rates(
    tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, k_opening: float, stress_per_k: float, rates: Doubles
) -> float:
    """Growth in m of each of up to BATCH cycles. `stress_per_k` turns K into the modelled crack's stress."""
    floor = doubles(tip.law_parameters)[LAW.floor]
    toughness = doubles(tip.model_parameters)[CONSTANT.toughness]
    ignored = _ignored_compression(tip, stress_per_k)
    constraints = stack_doubles(BATCH)
    _constraints(tip, cycles, k_max, k_min, constraints)

    opening_cycles = stack_doubles(BATCH)
    opened = 0
    for k in range(cycles):
        rates[k] = 0.0
        opening_cycles[opened] = k
        opened += k_max[k] > k_opening  # with no branch, which a random load would mispredict

    # The equivalents with the same ratio come first, and then those with the same Kmax.
    peaks = stack_doubles(_EQUIVALENTS)
    valleys = stack_doubles(_EQUIVALENTS)
    rate_factors = stack_doubles(_EQUIVALENTS)
    range_factors = stack_doubles(BATCH)
    for first in range(opened):
        k = int(opening_cycles[first])
        peak = k_max[k]
        valley = larger(k_min[k], floor)
        factor = other_factor = 1.0
        other_valley = valley
        if peak > 0.0 and peak > valley:
            curve = curve_of(constraints[k], peak * stress_per_k, refinement_of(tip))
            opening = larger(k_opening, k_min[k]) / peak
            factor, other_ratio, other_factor = _equivalents(curve, valley / peak, opening, ignored)
            other_valley = other_ratio * peak
        range_factors[first] = factor
        factor, rate_factors[first] = _short_of_toughness(factor, peak, toughness)
        peaks[first] = factor * peak
        valleys[first] = factor * valley
        second = opened + first
        other_factor, rate_factors[second] = _short_of_toughness(other_factor, peak, toughness)
        peaks[second] = other_factor * peak
        valleys[second] = other_factor * other_valley

    found = stack_doubles(_EQUIVALENTS)
    law_rates(tip, 2 * opened, peaks, valleys, found)
    for first in range(opened):
        same_ratio = found[first] * rate_factors[first]
        same_peak = found[opened + first] * rate_factors[opened + first]
        is_retarded = range_factors[first] < 1.0
        nearer = pick(is_retarded, larger(same_ratio, same_peak), smaller(same_ratio, same_peak))
        rate = pick(same_ratio >= 0.0, nearer, same_ratio)  # a law's NaN or negative rate must show
        rates[int(opening_cycles[first])] = coefficient(tip) * rate
    return 0.0
