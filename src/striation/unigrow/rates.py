"""UniGrow's rates: from a cycle's K and its residual Kr, through the driving force and the master curve.

The formulas take one cycle, or a `Vector` of them.
"""

import math

from striation.kernels.jit import for_type, inline
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Constants, Doubles, Singles, shifted
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import VECTOR, WIDTH, first_lanes
from striation.laws.look_up import log_rate_at
from striation.unigrow import tip_field
from striation.unigrow.own_table import own_residuals_at

K_MAX_POWER, SLOPE, IS_TABULATED, MEMORY_SHARE, UNDERLOAD_FACTOR, FOLLOWS_DATA = range(6)
# Data carry no crack size, which the closed tip's share of Kmin needs: take that of a typical specimen.
SPECIMEN_CRACK = 0.01  # m


@inline
def _closed(p: Constants, data: Doubles, k_min: float, k_per_stress: float) -> float:
    """Below K = 0 the faces touch and the tip acts as a round hole, which sees three times the nominal stress."""
    per_stress = math.sqrt(math.pi * SPECIMEN_CRACK) if p[FOLLOWS_DATA] > 0.0 else k_per_stress
    return larger(k_min, k_min * min(1.0, 1.5 * math.sqrt(math.pi * data[tip_field.RHO]) / per_stress))


@inline
def _log_force(p: Constants, peak: float, k_range: float) -> float:
    """Of (Kmax + Kr)^p (dK + Kr)^(1 - p); 0 where the crack does not grow."""
    force = p[K_MAX_POWER] * log(peak) + (1.0 - p[K_MAX_POWER]) * log(k_range)
    return pick((peak > 0.0) & (k_range > 0.0), force, 0.0)


@inline
def _equivalent_share(p: Constants, closed: float, peak: float, own_peak: float) -> float:
    """For test data, the rate is that of a steady cycle of the same R, scaled down by this share.

    It is the driving force with the remembered Kr, which gives `peak`, over that with the cycle's own.
    """
    share = exp(_log_force(p, peak / own_peak, (peak - closed) / (own_peak - closed)))
    return pick((peak > 0.0) & (peak > closed) & (own_peak > closed), share, 0.0)


@inline
def _master_curve(data: Doubles) -> Doubles:
    return shifted(data, int(data[tip_field.MASTER_CURVE]))


@inline
def _rate(p: Constants, data: Doubles, k_max: float, k_min: float, kr: float, k_per_stress: float) -> float:
    peak = k_max + kr
    k_range = peak - _closed(p, data, k_min, k_per_stress)
    force = _log_force(p, peak, k_range)
    log_rate = log_rate_at(_master_curve(data), k_min / k_max, force) if p[IS_TABULATED] > 0.0 else p[SLOPE] * force
    return pick((peak > 0.0) & (k_range > 0.0), exp(log_rate), 0.0)


@inline
def steady_rate(p: Constants, data: Doubles, k_max: float, k_min: float, _size: float, k_per_stress: float) -> float:
    return _rate(p, data, k_max, k_min, tip_field.own_residual(data, k_max, k_min), k_per_stress)


@inline
def steady_rates(
    p: Constants,
    data: Doubles,
    cycles: int,
    k_max: Singles,
    k_min: Singles,
    _size: float,
    unit_k: float,
    rates: Singles,
) -> None:
    """In stages. Kr is summed, since without memory a life has a closer bound than the table keeps."""
    for k in range(cycles):
        rates[k] = tip_field.own_residual(data, float(k_max[k]), float(k_min[k]))
    for k in range(0, cycles, WIDTH):
        kr = pick(first_lanes(cycles - k), load(rates, k), 0.0)
        store(rates, k, _rate(p, data, load(k_max, k), load(k_min, k), kr, unit_k))


@for_type(VECTOR, lambda data, k_max, k_min: own_residuals_at(data, k_max, k_min)[0])
def _own_residual(data: Doubles, k_max: float, k_min: float) -> float:
    """Summed for one cycle, and from the table for a vector."""
    return tip_field.own_residual(data, k_max, k_min)


@inline
def rate_under(
    p: Constants, data: Doubles, k_max: float, k_min: float, own: float, kr: float, k_per_stress: float
) -> float:
    """The rate of a cycle under a remembered Kr, in place of its own."""
    if p[FOLLOWS_DATA] > 0.0:
        share = _equivalent_share(p, _closed(p, data, k_min, k_per_stress), k_max + kr, k_max + own)
        k_max, k_min = share * k_max, share * k_min
        kr = _own_residual(data, k_max, k_min)
    return _rate(p, data, k_max, k_min, kr, k_per_stress)
