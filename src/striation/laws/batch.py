"""How the solvers call a law's formula: on a run of cycles at one crack size.

A formula is `formula(constants, data, k_max, k_min, size, k_per_stress) -> rate`, in m/cycle per unit of the
law's coefficient. One without loops or libm calls vectorises across the cycles.

A caller that wants the rates only `roughly` may get them to float32's rounding, which is several times quicker.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from numba import types

from striation.kernels.jit import Callback, Kernel, inline, specialise
from striation.kernels.layouts import Address, offsets
from striation.kernels.maths import larger, pick
from striation.kernels.pointers import CONSTANTS, DOUBLES, Doubles, call, doubles, gather, shifted
from striation.kernels.vector_memory import load_doubles, store_doubles
from striation.kernels.vectors import WIDTH, Vector, count_of, first_lanes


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
    types.int64, DOUBLES, DOUBLES, DOUBLES, DOUBLES, types.float64, types.float64, types.float64, types.boolean, DOUBLES
)

formula: Any = None  # these two are bound by `specialise`
vector_formula: Any = None
_for_vectors: dict[Any, Any] = {}


def also_for_vectors(function: Callable[..., Any]) -> Any:
    """An `inline` formula that takes a `Vector` of cycles too."""
    compiled = inline(function)
    _for_vectors[compiled] = compiled
    return compiled


@inline
def is_sound(rates: Vector) -> bool:
    """Whether float32 has held them all. A steep law, or one in odd units, can pass its range."""
    return count_of((rates == 0.0) | ((rates > 1e-30) & (rates < 1e30))) == WIDTH


def _on_cycles(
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
    constants, floor, done = gather(shifted(parameters, LAW.constants), 1), parameters[LAW.floor], 0
    if vector_formula is not None:
        while roughly and done < cycles:
            wanted = first_lanes(cycles - done)
            highs, lows = load_doubles(k_max, done, wanted), larger(floor, load_doubles(k_min, done, wanted))
            found = vector_formula(constants, data, highs, lows, size, k_per_stress)
            found = pick((highs - lows > threshold) & wanted, found, 0.0)
            if not is_sound(found):
                break
            store_doubles(rates, done, wanted, found)
            done += WIDTH
    k_max, k_min, rates = shifted(k_max, done), shifted(k_min, done), shifted(rates, done)
    for cycle in range(cycles - done):
        high, low = k_max[cycle], larger(floor, k_min[cycle])
        rate = formula(constants, data, high, low, size, k_per_stress)
        rates[cycle] = pick(high - low > threshold, rate, 0.0)
    return 0.0


def on_cycles(law_formula: Any, for_vectors: Any = None) -> Callback:
    """`for_vectors` is the same formula, where it has to be written otherwise for those."""
    return specialise(_on_cycles, law_formula, SIGNATURE, vector_formula=for_vectors or _for_vectors.get(law_formula))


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
        threshold = constants[LAW.threshold]
        call(law, run, constants, doubles(data), k_max, k_min, threshold, sizes[0], sizes[cycles], False, rates)
        first += run
