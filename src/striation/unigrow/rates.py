"""UniGrow's rates: from a cycle's K and its residual Kr, through the driving force and the master curve."""

import math

from striation.core.arrays import Floats
from striation.kernels.jit import Kernel, callback, inline, inner
from striation.kernels.layouts import Address
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Doubles, doubles, shifted, stack_doubles
from striation.laws import curves
from striation.laws.batch import LAW, SIGNATURE
from striation.laws.curves import RUN
from striation.unigrow import tip_field

K_MAX_POWER, SLOPE, IS_TABULATED, MEMORY_SHARE, UNDERLOAD_FACTOR, FOLLOWS_DATA = range(LAW.constants, LAW.constants + 6)
# Data carry no crack size, which the closed tip's share of Kmin needs: take that of a typical specimen.
SPECIMEN_CRACK = 0.01  # m


@inline
def _share_when_closed(parameters: Doubles, data: Doubles, k_per_stress: float) -> float:
    """Below K = 0 the faces touch and the tip acts as a round hole, which sees three times the nominal stress."""
    per_stress = math.sqrt(math.pi * SPECIMEN_CRACK) if parameters[FOLLOWS_DATA] > 0.0 else k_per_stress
    return min(1.0, 1.5 * math.sqrt(math.pi * data[tip_field.RHO]) / per_stress)


@inner
def total_rates(
    cycles: int,
    parameters: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    k_per_stress: float,
    values: Doubles,
) -> None:
    """Turns each Kr in `values` into a rate, through (Kmax + Kr)^p (dK + Kr)^(1 - p) and the master curve."""
    p, slope, when_closed = (
        parameters[K_MAX_POWER],
        parameters[SLOPE],
        _share_when_closed(parameters, data, k_per_stress),
    )
    ratio, grows = stack_doubles(RUN), stack_doubles(RUN)
    for k in range(cycles):
        peak = k_max[k] + values[k]
        k_range = peak - larger(k_min[k], k_min[k] * when_closed)
        ratio[k] = k_min[k] / k_max[k]
        grows[k] = pick((peak > 0.0) & (k_range > 0.0), 1.0, 0.0)
        values[k] = slope * (p * log(peak) + (1.0 - p) * log(k_range))
    if parameters[IS_TABULATED] > 0.0:
        curves.look_up(shifted(data, int(data[tip_field.LENGTH])), cycles, ratio, values)
    for k in range(cycles):
        values[k] = pick(grows[k] > 0.0, exp(values[k]), 0.0)


@inner
def equivalent_rates(
    cycles: int,
    parameters: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    k_per_stress: float,
    own: Doubles,
    values: Doubles,
) -> None:
    """Like `total_rates`, for test data: the rate is that of a steady cycle of the same R, scaled down by as much
    as the Kr in `values` lowers the driving force from that with the cycle's `own`."""
    p, when_closed = parameters[K_MAX_POWER], _share_when_closed(parameters, data, k_per_stress)
    high, low = stack_doubles(RUN), stack_doubles(RUN)
    for k in range(cycles):
        closed, peak, own_peak = larger(k_min[k], k_min[k] * when_closed), k_max[k] + values[k], k_max[k] + own[k]
        share = exp(p * log(peak / own_peak) + (1.0 - p) * log((peak - closed) / (own_peak - closed)))
        share = pick((peak > 0.0) & (peak > closed) & (own_peak > closed), share, 0.0)
        high[k], low[k] = share * k_max[k], share * k_min[k]
    for k in range(cycles):
        values[k] = tip_field.own_residual(data, high[k], low[k])
    total_rates(cycles, parameters, data, high, low, k_per_stress, values)


@callback(SIGNATURE)
def steady_rates(
    cycles: int,
    parameters: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    _threshold: float,
    _size: float,
    k_per_stress: float,
    rates: Doubles,
) -> float:
    for k in range(cycles):
        rates[k] = tip_field.own_residual(data, k_max[k], k_min[k])
    for first in range(0, cycles, RUN):
        high, low = shifted(k_max, first), shifted(k_min, first)
        total_rates(min(RUN, cycles - first), parameters, data, high, low, k_per_stress, shifted(rates, first))
    return 0.0


@Kernel
def own_residuals(field: Address, work: Floats) -> None:
    for k in range(work.shape[1]):
        work[0, k] = tip_field.own_residual(doubles(field), work[0, k], work[1, k])
