"""The formulas of cracks at a hole that has a residual stress, as from cold work. x runs from the bore.

Each weight function is made from the K of finite elements under a uniform and a linear pressure on the crack's faces.
"""

import math

from striation.geometry.formulas import hole_tables
from striation.geometry.formulas.hole import crack_cosine, hole_through_crack, plane_variables, width_factor
from striation.geometry.formulas.hole_ellipses import (
    Tips,
    bore_in_tension,
    buried_k,
    corner_in_tension,
    hole_bore_crack,
    hole_corner_crack,
    mean_length,
    solid_variables,
)
from striation.geometry.formulas.layouts import HOLE
from striation.geometry.lanes import Factors
from striation.geometry.weights.integrals import (
    ROOTS,
    SPANS,
    WeightFunction,
    at_both_tips,
    at_far_tip,
    far_weight_function,
    near_weight_function,
    tables,
)
from striation.kernels.jit import inline, inner, summing
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles
from striation.kernels.polynomials import written_out

_through_fit = written_out(hole_tables.FACES_POWERS, hole_tables.FACES)
_corner_fit = written_out(hole_tables.CORNER_FACES_POWERS, hole_tables.CORNER_FACES)
_bore_fit = written_out(hole_tables.BORE_FACES_POWERS, hole_tables.BORE_FACES)


@inner
def _of_through_crack(p: Constants, data: Doubles, length: float) -> float:
    """The weight function is sqrt(2/(pi (length - x))) (1 + M1 u^0.5 + M2 u), with u = 1 - x/length."""
    fit, hole_share = _through_fit(plane_variables(p, length)), p[HOLE.radius_over_edge]
    factor, falling_share = fit[2:] if p[HOLE.cracks] > 1.0 else fit[:2]
    width_squared = cos(math.pi / 2 * hole_share) / crack_cosine(p, hole_share, length, 1.0)
    uniform, first = factor * math.sqrt(math.pi * length * width_squared), math.sqrt(2.0 * length / math.pi)
    third = 15.0 * uniform * (falling_share - 0.5) + 5.0 * first
    weight_function = first, uniform - 2.0 * first - third * (2 / 3), third, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    return p[HOLE.residual_scale] * at_far_tip(tables(data)[1], length, weight_function)


@summing
def _under_kirsch(length: float, w: WeightFunction, far: bool) -> float:
    """K under the stress beside an open hole in a wide plate. `length` is in hole radii."""
    total = 0.0
    for point in range(len(ROOTS)):
        t = ROOTS[point]
        squared = 1.0 / (1.0 + length * pick(far, 1.0 - t * t, t * t)) ** 2
        total += SPANS[point] * (1.0 + squared * (0.5 + 1.5 * squared)) * (w[0] + t * (w[1] + t * (w[2] + t * w[3])))
    return total


@inline
def _of_ellipse(p: Constants, data: Doubles, a: float, c: float, fit: tuple[float, ...], in_tension: Tips) -> Tips:
    """Each weight function is scaled so that the open hole's own stress gives the K in tension.

    Under cold work the two K nearly cancel, and so do their errors.
    """
    (k_a, k_c), length = buried_k(p, a, c), c / p[HOLE.radius]
    far, near = far_weight_function(c, k_c * fit[2], fit[3]), near_weight_function(c, k_a * fit[0], fit[1])
    scale = p[HOLE.residual_scale] * width_factor(p, mean_length(p, a, c)) / width_factor(p, 0.0)
    at_c, at_a = at_both_tips(tables(data)[1], scale, c, far, near)
    return at_a * in_tension[0] / _under_kirsch(length, near, False), at_c * in_tension[1] / _under_kirsch(
        length, far, True
    )


@inline
def weighted_through_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain = hole_through_crack(p, data, a, c, through)
    return Factors(plain.k_a, 0.0, plain.net, _of_through_crack(p, data, a), 0.0)


@inline
def weighted_corner_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain = hole_corner_crack(p, data, a, c, through)
    if through:
        return Factors(0.0, plain.k_c, plain.net, 0.0, _of_through_crack(p, data, c))
    residual = _of_ellipse(p, data, a, c, _corner_fit(solid_variables(p, a, c)), corner_in_tension(p, a, c)[0])
    return Factors(plain.k_a, plain.k_c, plain.net, *residual)


@inline
def weighted_bore_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain = hole_bore_crack(p, data, a, c, through)
    if through:
        return Factors(0.0, plain.k_c, plain.net, 0.0, _of_through_crack(p, data, c))
    residual = _of_ellipse(p, data, a, c, _bore_fit(solid_variables(p, a, c)), bore_in_tension(p, a, c)[0])
    return Factors(plain.k_a, plain.k_c, plain.net, *residual)
