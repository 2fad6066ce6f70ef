"""Slower growth at a tip on a free surface, where plane stress closes the crack for more of each cycle.

The law is given Kmax and Kmin times a share that depends on R alone, so a power law stays one.
Source: Newman and Raju, "Prediction of fatigue crack-growth patterns and lives in three-dimensional cracked bodies"
(1984), recalled.
"""

from striation.kernels.jit import callback, inline
from striation.kernels.maths import pick
from striation.kernels.pointers import Doubles, call, shifted, stack_doubles
from striation.laws.batch import LAW, SIGNATURE

LEAST_SHARE = 0.9
_RUN = 64


@inline
def is_on_surface(parameters: Doubles) -> bool:
    return parameters[LAW.on_surface] > 0.0


@inline
def reduce_at_surface(cycles: int, k_max: Doubles, k_min: Doubles, high: Doubles, low: Doubles) -> None:
    """Writes Kmax and Kmin times 0.9 for R <= 0, and times 0.9 + 0.2 R^2 - 0.1 R^4 above. It may work in place."""
    for k in range(cycles):
        squared = pick(k_min[k] > 0.0, k_min[k] / k_max[k], 0.0) ** 2
        share = LEAST_SHARE + squared * (0.2 - 0.1 * squared)
        high[k], low[k] = share * k_max[k], share * k_min[k]


@callback(SIGNATURE)
def rates_with_closure(
    cycles: int,
    parameters: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    threshold: float,
    size: float,
    k_per_stress: float,
    roughly: bool,
    rates: Doubles,
) -> float:
    """Stands in front of any law's own kernel, so that a law without surface closure pays nothing for it."""
    law, high, low = int(parameters[LAW.own_kernel]), stack_doubles(_RUN), stack_doubles(_RUN)
    if not is_on_surface(parameters):
        call(law, cycles, parameters, data, k_max, k_min, threshold, size, k_per_stress, roughly, rates)
        return 0.0
    for first in range(0, cycles, _RUN):
        run = min(_RUN, cycles - first)
        reduce_at_surface(run, shifted(k_max, first), shifted(k_min, first), high, low)
        call(law, run, parameters, data, high, low, threshold, size, k_per_stress, roughly, shifted(rates, first))
    return 0.0
