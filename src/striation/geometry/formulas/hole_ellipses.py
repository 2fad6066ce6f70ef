"""K of corner and bore cracks at a loaded hole, with the symbols of hole.py and newman_raju.py.

Tension follows Newman and Raju unless the user chooses the fit. Bearing and bending always follow the fit, which
tools/fit_hole.py makes to solid finite elements, for 0.2 <= a/c <= 2.6, a/t <= 0.95, 1/3 <= R/t <= 3, c/R <= 5 and
(R + c)/B <= 0.72. Beyond that it is held at its edge. For a bore crack, t is half the thickness. `depth` is a/t.
"""

import math
from typing import TypeAlias

from striation.geometry.formulas import hole_tables
from striation.geometry.formulas.hole import (
    LARGEST_HOLE,
    crack_cosine,
    face_bending,
    nearness,
    net_stress,
    pin_stress,
    through_k,
    two_crack_factor,
    width_factor,
)
from striation.geometry.formulas.layouts import HOLE
from striation.geometry.formulas.surface import g_factor, magnification
from striation.geometry.lanes import Factors, two_tips
from striation.geometry.newman_raju import angle_factor, aspect_of, held_skew, shape_factor
from striation.kernels.jit import inline
from striation.kernels.maths import larger, pick, smaller
from striation.kernels.pointers import Constants, Doubles
from striation.kernels.polynomials import written_out

Tips: TypeAlias = tuple[float, float]  # a value at the a tip, and at the c tip

_CORNER_COSINE = math.cos(0.85 * math.pi / 2)
_BORE_ANGLE = math.radians(80)  # of the a tip, as NASGRO takes it
_BORE_SINE, _BORE_COSINE, _BORE_NOTCH_COSINE = math.sin(_BORE_ANGLE), math.cos(_BORE_ANGLE), math.cos(0.9 * _BORE_ANGLE)
_A_TIP_SHARE = 0.3  # of c; the fit takes the hole's stress at the a tip from this far off the bore
_corner_fit = written_out(hole_tables.CORNER_POWERS, hole_tables.CORNER)
_bore_fit = written_out(hole_tables.BORE_POWERS, hole_tables.BORE)


@inline
def solid_variables(p: Constants, a: float, c: float) -> tuple[float, ...]:
    """(a - c)/(a + c), 1 - sqrt(1 - a/t), 1 - z, t/(t + 1.5 R), the squares of x, R/B and q; 1 - z for two cracks."""
    hole_share, z = smaller(p[HOLE.radius_over_edge], LARGEST_HOLE), nearness(p, c)
    away = smaller(1.0 - z, 5 / 6)
    slab = 1.0 / (1.0 + 1.5 * smaller(larger(p[HOLE.radius] * p[HOLE.per_depth], 1 / 3), 3.0))
    return (
        held_skew(a, c, 2.6),
        1.0 - math.sqrt(1.0 - smaller(a * p[HOLE.per_depth], 0.95)),
        away,
        slab,
        smaller(hole_share / z, 0.72) ** 2,
        hole_share**2,
        p[HOLE.radius_over_far_edge] ** 2,
        (p[HOLE.cracks] - 1.0) * away,
    )


@inline
def _root(p: Constants, a: float, c: float) -> float:
    """sqrt(pi a / Q), with Shah's factor, which turns two cracks into one."""
    spread = a * p[HOLE.per_depth] * c / p[HOLE.radius]
    shah_squared = (4.0 / math.pi + 0.5 * p[HOLE.cracks] * spread) / (4.0 / math.pi + spread)
    return math.sqrt(math.pi * a * shah_squared / shape_factor(aspect_of(a, c)))


@inline
def buried_k(p: Constants, a: float, c: float) -> Tips:
    """K per MPa of the ellipse in an infinite body, with Shah's factor."""
    root, slim = _root(p, a, c), math.sqrt(aspect_of(a, c))
    return root * pick(a > c, slim * slim, 1.0), root * slim


@inline
def _notch_factor(z: float, square_term: float) -> float:
    """g2, the hole's concentration of stress."""
    return two_crack_factor(z) / (1.0 + square_term * z * z)


@inline
def mean_length(p: Constants, a: float, c: float) -> float:
    """That of a through crack of the same area."""
    return math.pi / 4 * a * p[HOLE.per_depth] * c


@inline
def _central_width_ratio(p: Constants, a: float, c: float) -> float:
    """Newman and Raju's fw over `width_factor`, were the hole central. With it, a central hole has their K exactly."""
    hole_share, edge_share = p[HOLE.diameter_over_width], p[HOLE.radius_over_edge]
    # A crack that runs to the farther edge is shortened, so that it fits.
    c *= smaller(edge_share * (1.0 - hole_share) / (hole_share * (1.0 - edge_share)), 1.0)
    theirs = crack_cosine(p, hole_share, c, a * p[HOLE.per_depth])
    return math.sqrt(crack_cosine(p, hole_share, mean_length(p, a, c), 1.0) / theirs)


@inline
def _fitted_k(p: Constants, a: float, c: float, factors: Tips) -> Tips:
    k_a, k_c = buried_k(p, a, c)
    at_a, at_c = two_crack_factor(nearness(p, _A_TIP_SHARE * c)), two_crack_factor(nearness(p, c))
    return k_a * at_a * factors[0], k_c * at_c * factors[1]


@inline
def _chosen(p: Constants, newman_raju: Tips, fitted: Tips) -> tuple[Tips, Tips]:
    is_fitted = p[HOLE.fitted_tension] > 0.0
    return (pick(is_fitted, fitted[0], newman_raju[0]), pick(is_fitted, fitted[1], newman_raju[1])), fitted


@inline
def corner_in_tension(p: Constants, a: float, c: float) -> tuple[Tips, Tips]:
    """K per MPa over `width_factor`: the one that is chosen, and the fit's."""
    aspect, deep, depth = aspect_of(a, c), a > c, a * p[HOLE.per_depth]
    g3 = pick(deep, 1.13 - 0.09 * aspect, 1.0 + 0.04 * aspect) * (0.85 + 0.15 * math.sqrt(math.sqrt(depth)))
    g4 = pick(deep, 1.0, 1.0 - 0.7 * (1.0 - depth) * (aspect - 0.2) * (1.0 - aspect))
    common = _root(p, a, c) * magnification(aspect, deep, depth) * g3 * g4 * _central_width_ratio(p, a, c)
    k_a = common * pick(deep, math.sqrt(aspect), 1.0) * 1.1 * _notch_factor(nearness(p, c * _CORNER_COSINE), 0.13)
    k_c = common * pick(deep, 1.0, math.sqrt(aspect)) * g_factor(aspect, deep, depth, 0.0)
    fit = _corner_fit(solid_variables(p, a, c))
    return _chosen(p, (k_a, k_c * _notch_factor(nearness(p, c), 0.13)), _fitted_k(p, a, c, (fit[0], fit[3])))


@inline
def bore_in_tension(p: Constants, a: float, c: float) -> tuple[Tips, Tips]:
    """The same for a bore crack. Newman and Raju's own fw is left out: it loses half the hole as a/t goes to 0."""
    aspect, deep, depth, a_over_c = aspect_of(a, c), a > c, a * p[HOLE.per_depth], a / c
    raised = a_over_c * math.sqrt(a_over_c)
    m = pick(deep, math.sqrt(aspect), 1.0) + 0.05 / (0.11 + raised) * depth**2 + 0.29 / (0.23 + raised) * depth**4
    common, fall = _root(p, a, c) * m, depth**4 * math.sqrt(2.6 - 2.0 * depth) / (1.0 + 4.0 * a_over_c)
    g3 = 1.0 + 0.1 * (1.0 - _BORE_COSINE) ** 2 * (1.0 - depth) ** 10
    k_a = common * (1.0 - fall * _BORE_COSINE) * angle_factor(aspect, deep, _BORE_SINE, _BORE_COSINE) * g3
    k_a *= _notch_factor(nearness(p, c * _BORE_NOTCH_COSINE), 0.08)
    k_c = common * (1.0 - fall) * pick(deep, 1.0, math.sqrt(aspect)) * _notch_factor(nearness(p, c), 0.08)
    fit = _bore_fit(solid_variables(p, a, c))
    return _chosen(p, (k_a, k_c), _fitted_k(p, a, c, (fit[0], fit[2])))


@inline
def _under_load(
    p: Constants, in_tension: tuple[Tips, Tips], wedge: Tips, bent: Tips, a: float, c: float, through: bool
) -> Factors[float]:
    """`wedge` is the fit of the wedge's share, and `bent` the tension that has the K of the bending."""
    (chosen, fitted), length = in_tension, pick(through, c, mean_length(p, a, c))
    width = width_factor(p, length)
    k_a = chosen[0] * p[HOLE.tension] + fitted[0] * (pin_stress(p, wedge[0] * nearness(p, _A_TIP_SHARE * c)) + bent[0])
    k_c = chosen[1] * p[HOLE.tension] + fitted[1] * (pin_stress(p, wedge[1] * nearness(p, c)) + bent[1])
    k_c = pick(through, through_k(p, length, width), width * k_c)
    return two_tips(pick(through, 0.0, width * k_a), k_c, net_stress(p, length))


@inline
def hole_corner_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """After breakthrough, the through crack of length c."""
    _, wedge_a, bent_a, _, wedge_c, bent_c = _corner_fit(solid_variables(p, a, c))
    bent = bent_a * p[HOLE.bending], bent_c * p[HOLE.bending]
    return _under_load(p, corner_in_tension(p, a, c), (wedge_a, wedge_c), bent, a, c, through)


@inline
def hole_bore_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Bending counts as a tension equal to its stress at one end of the crack, which overstates its K."""
    _, wedge_a, _, wedge_c = _bore_fit(solid_variables(p, a, c))
    bent = a * p[HOLE.per_depth] * face_bending(p)
    return _under_load(p, bore_in_tension(p, a, c), (wedge_a, wedge_c), (bent, bent), a, c, through)
