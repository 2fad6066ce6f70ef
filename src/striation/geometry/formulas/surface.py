"""K of a semi-elliptical surface crack in a plate."""

import math

from striation.geometry.formulas.layouts import PLATE
from striation.geometry.lanes import Factors, one_tip, two_tips
from striation.geometry.newman_raju import angle_factor, aspect_of, bending_at, bending_factors, shape_factor
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles


@inline
def magnification(aspect: float, deep: bool, a_over_t: float) -> float:
    """M = M1 + M2 (a/t)^2 + M3 (a/t)^4."""
    first, second = 0.2 + aspect, 0.65 + aspect
    shared = 1.0 / (first * second)
    m1 = pick(deep, math.sqrt(aspect) * (1.0 + 0.04 * aspect), 1.13 - 0.09 * aspect)
    m2 = pick(deep, 0.2 * aspect**4, 0.89 * second * shared - 0.54)
    m3 = pick(deep, -0.11 * aspect**4, 0.5 - first * shared + 14.0 * ((1.0 - aspect) ** 6) ** 4)
    return m1 + (m2 + m3 * a_over_t * a_over_t) * a_over_t * a_over_t


@inline
def g_factor(aspect: float, deep: bool, a_over_t: float, sine: float) -> float:
    """g, the rise of K towards the free surface."""
    return 1.0 + (0.1 + 0.35 * pick(deep, aspect, 1.0) * a_over_t * a_over_t) * (1.0 - sine) ** 2


@inline
def surface_factors(
    p: Constants, stresses: tuple[float, float, float], a: float, c: float, through: bool
) -> Factors[float]:
    """Newman-Raju at both tips, for a/c <= 2, a/t <= 0.8 and 2c/width <= 0.5; about 5% accurate there.

    After breakthrough, Feddersen's centre crack of half length c under the stress on the worse face.
    `stresses` are the tension, the bending and that stress.
    """
    per_width, (tension, bending, through_stress) = p[PLATE.per_width], stresses
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * p[PLATE.per_thickness]
    width_cosine = cos(math.pi * c * per_width * math.sqrt(a_over_t))
    root = math.sqrt(math.pi * pick(through, c, a) / (pick(through, 1.0, shape_factor(aspect)) * width_cosine))
    common = root * magnification(aspect, deep, a_over_t)
    h1, h2 = bending_factors(aspect, deep, a_over_t, 0.55)
    k_a = common * pick(deep, math.sqrt(aspect), 1.0) * (tension + h2 * bending)
    k_c = common * pick(deep, 1.0, math.sqrt(aspect)) * g_factor(aspect, deep, a_over_t, 0.0) * (tension + h1 * bending)
    net = (tension + abs(bending) * (2 / 3)) / (1.0 - pick(through, 2.0, math.pi / 2) * a_over_t * c * per_width)
    return two_tips(pick(through, 0.0, k_a), pick(through, root * through_stress, k_c), net)


@inline
def surface_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    return surface_factors(p, (p[PLATE.tension], p[PLATE.bending], p[PLATE.through_stress]), a, c, through)


@inline
def surface_crack_front(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
    """Newman-Raju at any parametric angle."""
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * p[PLATE.per_thickness]
    sine, cosine = math.sin(p[PLATE.end]), math.cos(p[PLATE.end])
    root = math.sqrt(math.pi * a / (shape_factor(aspect) * cos(math.pi * c * p[PLATE.per_width] * math.sqrt(a_over_t))))
    along = g_factor(aspect, deep, a_over_t, sine) * angle_factor(aspect, deep, sine, cosine)
    stress = p[PLATE.tension] + bending_at(aspect, deep, a_over_t, 0.55, sine) * p[PLATE.bending]
    return one_tip(root * magnification(aspect, deep, a_over_t) * along * stress, 0.0)
