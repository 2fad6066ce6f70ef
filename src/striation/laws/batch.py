"""How the solvers call a law's formula: on a run of cycles at one crack size.

A formula is `formula(constants, data, k_max, k_min, size, k_per_stress) -> rate`, in m/cycle per unit of the
law's coefficient. One without loops or libm calls vectorises across the cycles.

A caller that wants the rates only `roughly` may get them to float32's rounding, which is several times quicker. A
long formula is quicker still if it comes in stages, each a short loop over the vectors, since a processor then
overlaps them. `stages(constants, data, cycles, k_max, k_min, size, k_per_stress, rates)` gets float32 runs, padded to
whole vectors.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from numba import types

from striation.kernels.jit import Callback, Kernel, inline, specialise
from striation.kernels.layouts import Address, offsets
from striation.kernels.maths import larger, pick
from striation.kernels.pointers import (
    CONSTANTS,
    DOUBLES,
    Doubles,
    Singles,
    call,
    doubles,
    gather,
    shifted,
    stack_singles,
)
from striation.kernels.vector_memory import load, load_doubles, store, store_doubles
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

STAGED = 128  # the most cycles that stages are given

formula: Any = None  # these three are bound by `specialise`
vector_formula: Any = None
stages: Any = None
_for_vectors: set[Any] = set()


def also_for_vectors(function: Callable[..., Any]) -> Any:
    """An `inline` formula that takes a `Vector` of cycles too."""
    _for_vectors.add(compiled := inline(function))
    return compiled


@inline
def is_sound(rates: Vector) -> bool:
    """Whether float32 has held them all. A steep law, or one in odd units, can pass its range."""
    return count_of((rates == 0.0) | ((rates > 1e-30) & (rates < 1e30))) == WIDTH


@inline
def _round(cycles: int, k_max: Doubles, k_min: Doubles, floor: float, highs: Singles, lows: Singles) -> None:
    for k in range(0, cycles, WIDTH):
        wanted = first_lanes(cycles - k)
        store(highs, k, load_doubles(k_max, k, wanted))
        store(lows, k, larger(floor, load_doubles(k_min, k, wanted)))


@inline
def _widen(cycles: int, highs: Singles, lows: Singles, threshold: float, found: Singles, rates: Doubles) -> bool:
    """Writes the rates, and returns whether they are sound."""
    sound = True
    for k in range(0, cycles, WIDTH):
        wanted = first_lanes(cycles - k)
        rate = pick((load(highs, k) - load(lows, k) > threshold) & wanted, load(found, k), 0.0)
        store_doubles(rates, k, wanted, rate)
        sound &= is_sound(rate)
    return sound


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
    if vector_formula is not None or stages is not None:
        highs, lows, found = stack_singles(STAGED), stack_singles(STAGED), stack_singles(STAGED)
        while roughly and done < cycles:
            run = min(STAGED, cycles - done)
            _round(run, shifted(k_max, done), shifted(k_min, done), floor, highs, lows)
            if stages is not None:
                stages(constants, data, run, highs, lows, size, k_per_stress, found)
            else:
                for k in range(0, run, WIDTH):
                    store(found, k, vector_formula(constants, data, load(highs, k), load(lows, k), size, k_per_stress))
            roughly = _widen(run, highs, lows, threshold, found, shifted(rates, done))
            done += run * roughly
    k_max, k_min, rates = shifted(k_max, done), shifted(k_min, done), shifted(rates, done)
    for cycle in range(cycles - done):
        high, low = k_max[cycle], larger(floor, k_min[cycle])
        rate = formula(constants, data, high, low, size, k_per_stress)
        rates[cycle] = pick(high - low > threshold, rate, 0.0)
    return 0.0


@functools.cache
def on_cycles(law_formula: Any, in_stages: Any = None) -> Callback:
    for_vectors = law_formula if law_formula in _for_vectors else None
    return specialise(_on_cycles, law_formula, SIGNATURE, vector_formula=for_vectors, stages=in_stages)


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
