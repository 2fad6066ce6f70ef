"""How the solvers call a geometry's formula: on a block of lanes, each lane one crack.

A formula is `formula(constants, data, a, c, through) -> Factors`. One without loops or libm calls
vectorises across the lanes.
"""

from typing import Any, NamedTuple

from numba import types

from striation.core.arrays import Floats
from striation.kernels.jit import Callback, Kernel, inline, specialise
from striation.kernels.layouts import Address
from striation.kernels.pointers import CONSTANTS, DOUBLES, Doubles, call, doubles, gather, shifted

LANES = 32
# A block holds one run of LANES values for each quantity: first the constants, then these.
A, C, THROUGH, K_A, K_C, NET, RESIDUAL_A, RESIDUAL_C, BLOCK_SIZE = (LANES * (CONSTANTS + k) for k in range(9))


class Factors(NamedTuple):
    """K at each tip (MPa*m^0.5) and the net-section stress, per MPa of load; then K of the residual stress."""

    k_a: float
    k_c: float
    net: float
    residual_a: float
    residual_c: float


@inline
def two_tips(k_a: float, k_c: float, net: float) -> Factors:
    return Factors(k_a, k_c, net, 0.0, 0.0)


@inline
def one_tip(k: float, net: float) -> Factors:
    return Factors(k, 0.0, net, 0.0, 0.0)


formula: Any = None  # bound by `specialise`


def _on_lanes(lanes: int, block: Doubles, data: Doubles) -> float:
    for lane in range(lanes):
        constants = gather(shifted(block, lane), LANES)
        factors = formula(constants, data, block[A + lane], block[C + lane], block[THROUGH + lane] > 0.0)
        block[K_A + lane] = factors[0]
        block[K_C + lane] = factors[1]
        block[NET + lane] = factors[2]
        block[RESIDUAL_A + lane] = factors[3]
        block[RESIDUAL_C + lane] = factors[4]
    return 0.0


_SIGNATURE = types.float64(types.int64, DOUBLES, DOUBLES)


def on_lanes(geometry_formula: Any) -> Callback:
    return specialise(_on_lanes, geometry_formula, _SIGNATURE)


@Kernel
def evaluate(geometry: Address, block_address: Address, data_address: Address, inputs: Floats, outputs: Floats) -> None:
    """Factors for many cracks. A column of `inputs` is the constants, a, c and through; of `outputs`, Factors."""
    block = doubles(block_address)
    for first in range(0, inputs.shape[1], LANES):
        lanes = min(LANES, inputs.shape[1] - first)
        for quantity in range(inputs.shape[0]):
            for lane in range(lanes):
                block[quantity * LANES + lane] = inputs[quantity, first + lane]
        call(geometry, lanes, block, doubles(data_address))
        for quantity in range(outputs.shape[0]):
            for lane in range(lanes):
                outputs[quantity, first + lane] = block[K_A + quantity * LANES + lane]
