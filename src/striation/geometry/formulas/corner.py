"""K of a quarter-elliptical corner crack in a plate."""

import math

from striation.geometry.formulas.edge import edge_factors
from striation.geometry.formulas.layouts import PLATE
from striation.geometry.lanes import Factors, one_tip, two_tips
from striation.geometry.newman_raju import angle_factor, aspect_of, bending_at, bending_factors, shape_factor
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick, smaller
from striation.kernels.pointers import Constants, Doubles


@inline
def _common(p: Constants, a: float, c: float) -> float:
    """sqrt(pi a / Q) M fw."""
    per_width, secant = p[PLATE.per_width], p[PLATE.secant] > 0.0
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * p[PLATE.per_thickness]
    m1 = (1.08 - 0.03 * aspect) * pick(deep, math.sqrt(aspect), 1.0)
    m2 = pick(deep, 0.375 * aspect**2, 1.06 / (0.3 + aspect) - 0.44)
    m3 = pick(deep, -0.25 * aspect**2, 0.25 * aspect - 0.5 + 14.8 * ((1.0 - aspect) ** 5) ** 3)
    x = c * per_width * math.sqrt(a_over_t)
    polynomial = pick(secant, 1.0, 1.0 + x * (-0.2 + x * (9.4 + x * (-19.4 + x * 27.1))))
    root = math.sqrt(math.pi * a / (shape_factor(aspect) * pick(secant, cos(math.pi / 2 * x), 1.0)))
    return root * (m1 + (m2 + m3 * a_over_t * a_over_t) * a_over_t * a_over_t) * polynomial


@inline
def _g_factors(w: float, sine: float, cosine: float) -> float:
    """g1 g2, the rise of K towards each free face. w is the smaller of a/t and c/t."""
    return (1.0 + (0.08 + 0.4 * w * w) * (1.0 - sine) ** 3) * (1.0 + (0.08 + 0.15 * w * w) * (1.0 - cosine) ** 3)


@inline
def corner_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Newman-Raju at both tips, for 0.2 <= a/c <= 2, a/t <= 0.8 and c/width <= 0.5.

    After breakthrough, Tada's edge crack of length c under the stress on the worse face.
    """
    per_width, tension, bending = p[PLATE.per_width], p[PLATE.tension], p[PLATE.bending]
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * p[PLATE.per_thickness]
    common, w = _common(p, a, c), smaller(a, c) * p[PLATE.per_thickness]
    h1, h2 = bending_factors(aspect, deep, a_over_t, 0.64)
    k_a = common * pick(deep, math.sqrt(aspect), 1.0) * _g_factors(w, 1.0, 0.0) * (tension + h2 * bending)
    k_c = common * pick(deep, 1.0, math.sqrt(aspect)) * _g_factors(w, 0.0, 1.0) * (tension + h1 * bending)
    k_through = edge_factors(c, per_width)[0] * p[PLATE.through_stress]
    net = (tension + abs(bending) * (2 / 3)) / (1.0 - pick(through, 1.0, math.pi / 4) * a_over_t * c * per_width)
    return two_tips(pick(through, 0.0, k_a), pick(through, k_through, k_c), net)


@inline
def corner_crack_front(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
    """Newman-Raju at any parametric angle."""
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * p[PLATE.per_thickness]
    sine, cosine = math.sin(p[PLATE.end]), math.cos(p[PLATE.end])
    along = _g_factors(smaller(a, c) * p[PLATE.per_thickness], sine, cosine) * angle_factor(aspect, deep, sine, cosine)
    stress = p[PLATE.tension] + bending_at(aspect, deep, a_over_t, 0.64, sine) * p[PLATE.bending]
    return one_tip(_common(p, a, c) * along * stress, 0.0)
