"""How the solvers call a geometry's formula: on a buffer of lanes, each lane one crack.

A formula is `formula(constants, data, a, c, through) -> Factors`. One without loops or libm calls
vectorises across the lanes.
"""

import functools
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeAlias, TypeVar, cast

from numba import types

from striation.core.arrays import Floats
from striation.kernels.jit import Callback, Kernel, inline, specialise
from striation.kernels.layouts import Address
from striation.kernels.pointers import CONSTANTS, DOUBLES, Constants, Doubles, call, doubles, gather, shifted

LANES = 32
# The lane buffer holds one run of LANES values for each quantity: first the constants, then these.
A, C, THROUGH, K_A, K_C, NET, RESIDUAL_A, RESIDUAL_C, BUFFER_SIZE = (LANES * (CONSTANTS + k) for k in range(9))
Value = TypeVar("Value", float, Floats)  # a float in a formula, and an array in Python


class Factors(NamedTuple, Generic[Value]):
    """K at each tip (MPa*m^0.5) and the net-section stress, per MPa of load; then K of the residual stress."""

    k_a: Value
    k_c: Value
    net: Value
    residual_a: Value
    residual_c: Value


Formula: TypeAlias = Callable[[Constants, Doubles, float, float, bool], Factors[float]]


@inline
def two_tips(k_a: float, k_c: float, net: float) -> Factors[float]:
    return Factors(k_a, k_c, net, 0.0, 0.0)


@inline
def one_tip(k: float, net: float) -> Factors[float]:
    return Factors(k, 0.0, net, 0.0, 0.0)


formula = cast(Formula, None)  # bound by `specialise`


def _on_lanes(lanes: int, buffer: Doubles, data: Doubles) -> float:
    for lane in range(lanes):
        constants = gather(shifted(buffer, lane), LANES)
        factors = formula(constants, data, buffer[A + lane], buffer[C + lane], buffer[THROUGH + lane] > 0.0)
        buffer[K_A + lane] = factors[0]
        buffer[K_C + lane] = factors[1]
        buffer[NET + lane] = factors[2]
        buffer[RESIDUAL_A + lane] = factors[3]
        buffer[RESIDUAL_C + lane] = factors[4]
    return 0.0


_SIGNATURE = types.float64(types.int64, DOUBLES, DOUBLES)


@functools.cache
def on_lanes(geometry_formula: Formula) -> Callback:
    return specialise(_on_lanes, geometry_formula, _SIGNATURE)


@Kernel
def evaluate(geometry: Address, lane_buffer: Address, data_address: Address, inputs: Floats, outputs: Floats) -> None:
    """Factors for many cracks. A column of `inputs` is the constants, a, c and through; of `outputs`, Factors."""
    buffer = doubles(lane_buffer)
    for first in range(0, inputs.shape[1], LANES):
        lanes = min(LANES, inputs.shape[1] - first)
        for quantity in range(inputs.shape[0]):
            for lane in range(lanes):
                buffer[quantity * LANES + lane] = inputs[quantity, first + lane]
        call(geometry, lanes, buffer, doubles(data_address))
        for quantity in range(outputs.shape[0]):
            for lane in range(lanes):
                outputs[quantity, first + lane] = buffer[K_A + quantity * LANES + lane]
