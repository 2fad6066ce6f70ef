"""The weight functions of edge, surface and corner cracks, from the fits in tables.py.

Outside its data a fit is held at the nearest edge; the geometry warns there.
"""

import math

from striation.core.arrays import Floats
from striation.geometry.newman_raju import embedded_k, held_skew
from striation.geometry.weights import tables
from striation.geometry.weights.integrals import WeightFunction, far_weight_function, near_weight_function
from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, fma, larger, smaller


@inline
def polynomial(coefficients: Floats | WeightFunction, x: float) -> float:
    total = 0.0
    for k in range(len(coefficients) - 1, -1, -1):
        total = fma(total, x, coefficients[k])
    return total


@inline
def polynomial_2(coefficients: Floats, x: float, y: float) -> float:
    total = 0.0
    for k in range(len(coefficients) - 1, -1, -1):
        total = fma(total, x, polynomial(coefficients[k], y))
    return total


@inline
def polynomial_3(coefficients: Floats, x: float, y: float, z: float) -> float:
    total = 0.0
    for k in range(len(coefficients) - 1, -1, -1):
        total = fma(total, x, polynomial_2(coefficients[k], y, z))
    return total


@inner
def edge_weight_function(share: float, uniform: float) -> WeightFunction:
    """Wu and Carlsson's (1991) weight function, for a/width = share <= 0.9, scaled to give K = uniform under 1."""
    s, table = smaller(share, 0.9), tables.EDGE
    b1 = 2.0 * (1.0 - s) * math.sqrt(1.0 - s)
    b2, b3, b4, b5 = polynomial(table[0], s), polynomial(table[1], s), polynomial(table[2], s), polynomial(table[3], s)
    scale = uniform / (b1 / 0.5 + b2 / 1.5 + b3 / 2.5 + b4 / 3.5 + b5 / 4.5)
    return scale * b1, 0.0, scale * b2, 0.0, scale * b3, 0.0, scale * b4, 0.0, scale * b5


@inner
def surface_weight_functions(
    a: float, c: float, a_over_t: float, newman_raju_a: float, newman_raju_c: float
) -> tuple[WeightFunction, WeightFunction]:
    """The weight functions of a surface crack's a tip and c tip, given Newman and Raju's K in tension.

    The references are Shiratori's, for 0.2 <= a/c <= 2 and a/t <= 0.8. His uniform stress enters as a correction
    of a few percent to Newman and Raju, whose equation carries it to narrow plates and beyond his table.
    """
    skew, depth = held_skew(a, c, 2.0), smaller(larger(a_over_t, 0.1), 0.8)
    uniform_a = newman_raju_a * polynomial_2(tables.SURFACE_UNIFORM_A, smaller(skew, 0.0), depth)
    uniform_c = newman_raju_c * polynomial_2(tables.SURFACE_UNIFORM_C, smaller(skew, 0.0), depth)
    return (
        far_weight_function(a, uniform_a, polynomial_2(tables.SURFACE_RISING_A, skew, depth)),
        near_weight_function(a, uniform_c, polynomial_2(tables.SURFACE_RISING_C, skew, depth)),
    )


@inner
def corner_weight_functions(
    size: float, other: float, share: float, other_share: float
) -> tuple[WeightFunction, WeightFunction]:
    """The weight functions of a corner crack's far and near tip, for a stress that varies along the semi-axis `size`.

    Each share is a semi-axis over the plate's side along it. The references are fitted to Table 11.3.9 of the
    Damage Tolerant Design Handbook, which by symmetry covers 0.2 <= size/other <= 5 and shares up to 1.
    """
    skew, along, across = held_skew(size, other, 5.0), smaller(share, 1.0), smaller(other_share, 1.0)
    embedded = embedded_k(size, other)
    far = embedded / math.sqrt(size) * exp(polynomial_3(tables.CORNER_UNIFORM, skew, along, across))
    near = embedded / math.sqrt(other) * exp(polynomial_3(tables.CORNER_UNIFORM, -skew, across, along))
    return (
        far_weight_function(size, far, polynomial_3(tables.CORNER_RISING_A, skew, along, across)),
        near_weight_function(size, near, polynomial_3(tables.CORNER_RISING_C, skew, along, across)),
    )
