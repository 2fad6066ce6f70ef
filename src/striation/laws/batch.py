"""How the solvers call a law's formula: on a run of cycles at one crack size.

A formula is `formula(constants, data, k_max, k_min, size, k_per_stress) -> rate`, in m/cycle per unit of the
law's coefficient. One without loops or libm calls vectorises across the cycles.
"""

from typing import Any, NamedTuple

from numba import types

from striation.kernels.jit import Callback, Kernel, specialise
from striation.kernels.layouts import Address, offsets
from striation.kernels.maths import larger, pick
from striation.kernels.pointers import CONSTANTS, DOUBLES, Doubles, call, doubles, gather, shifted


class LawLayout(NamedTuple):
    """A law's parameters."""

    coefficient: int = 1
    threshold: int = 1
    exponent: int = 1  # m, where doubling K multiplies the rate by 2^m; 0 for any other law
    floor: int = 1  # the lowest Kmin that counts
    on_surface: int = 1  # 1 at a tip with surface closure
    own_kernel: int = 1  # the address of the law's, where that of surface closure stands in front of it
    constants: int = CONSTANTS  # the formula's own
    end: int = 0


LAW = offsets(LawLayout)

SIGNATURE = types.float64(
    types.int64, DOUBLES, DOUBLES, DOUBLES, DOUBLES, types.float64, types.float64, types.float64, DOUBLES
)

formula: Any = None  # bound by `specialise`


def _on_cycles(
    cycles: int,
    parameters: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    threshold: float,
    size: float,
    k_per_stress: float,
    rates: Doubles,
) -> float:
    constants, floor = gather(shifted(parameters, LAW.constants), 1), parameters[LAW.floor]
    for cycle in range(cycles):
        high, low = k_max[cycle], larger(floor, k_min[cycle])
        rate = formula(constants, data, high, low, size, k_per_stress)
        rates[cycle] = pick(high - low > threshold, rate, 0.0)
    return 0.0


def on_cycles(law_formula: Any) -> Callback:
    return specialise(_on_cycles, law_formula, SIGNATURE)


@Kernel
def evaluate(law: Address, parameters: Address, data: Address, cycles: int, work: Address) -> None:
    """Rates of cycles, in runs of one size. `work` holds runs of Kmax, Kmin, size, K per stress, and the results."""
    constants = doubles(parameters)
    first = 0
    while first < cycles:
        k_max, run = shifted(doubles(work), first), 1
        k_min, sizes, rates = shifted(k_max, cycles), shifted(k_max, 2 * cycles), shifted(k_max, 4 * cycles)
        while first + run < cycles and sizes[run] == sizes[0]:
            run += 1
        call(law, run, constants, doubles(data), k_max, k_min, constants[LAW.threshold], sizes[0], sizes[cycles], rates)
        first += run
