"""K of corner and bore cracks at a loaded hole. `aspect` and `deep` are as in newman_raju.py."""

import math

from striation.geometry.formulas.hole import (
    hole_through_crack,
    in_plane_stress,
    nearness,
    net_stress,
    two_crack_factor,
    wedge_share,
    width_factor,
)
from striation.geometry.formulas.layouts import HOLE
from striation.geometry.formulas.surface import g_factor, magnification
from striation.geometry.lanes import Factors, two_tips
from striation.geometry.newman_raju import angle_factor, aspect_of, shape_factor
from striation.kernels.jit import inline
from striation.kernels.maths import pick
from striation.kernels.pointers import Constants, Doubles

_CORNER_COSINE = math.cos(0.85 * math.pi / 2)
# The a tip of a bore crack is taken short of the bore's surface, where the equation climbs above finite elements.
_BORE_ANGLE = math.radians(80)
_BORE_SINE, _BORE_COSINE, _BORE_NOTCH_COSINE = math.sin(_BORE_ANGLE), math.cos(_BORE_ANGLE), math.cos(0.9 * _BORE_ANGLE)


@inline
def _notch_factor(z: float, square_term: float) -> float:
    """g2, the hole's concentration of stress."""
    return two_crack_factor(z) / (1.0 + square_term * z * z)


@inline
def _common(p: Constants, a: float, c: float, depth: float) -> float:
    """sqrt(pi a / Q) fw, with Shah's factor, which turns two cracks into one."""
    spread = depth * c / p[HOLE.radius]
    shah_squared = (4.0 / math.pi + 0.5 * p[HOLE.cracks] * spread) / (4.0 / math.pi + spread)
    return math.sqrt(math.pi * a * shah_squared / shape_factor(aspect_of(a, c))) * width_factor(p, c, depth)


@inline
def _or_through(
    p: Constants, data: Doubles, k: tuple[float, float], depth: float, c: float, through: bool
) -> Factors[float]:
    """The Factors of a part-through crack with this K at its tips; after breakthrough, of the through crack."""
    broken = hole_through_crack(p, data, c, c, through)
    net = net_stress(p, pick(through, 1.0, math.pi / 4 * depth) * c)
    return two_tips(pick(through, 0.0, k[0]), pick(through, broken.k_a, k[1]), net)


@inline
def _bending_shares(aspect: float, deep: bool, v: float) -> tuple[float, float]:
    """H at the a tip and at the c tip."""
    r = aspect
    first = (
        pick(deep, -3.64 + 0.37 * r, -1.5 - r * (0.04 + 1.73 * r)),
        pick(deep, -2.07 + 0.06 * r, -0.43 - r * (0.74 + 0.84 * r)),
    )
    second = (
        pick(deep, 5.87 - 0.49 * r, 1.71 + r * (-3.17 + 6.84 * r)),
        pick(deep, 4.35 + 0.16 * r, 1.25 + r * (-1.19 + 4.39 * r)),
    )
    third = (
        pick(deep, -4.32 + 0.53 * r, -1.28 + r * (2.71 - 5.22 * r)),
        pick(deep, -2.93 - 0.3 * r, -1.94 + r * (4.22 - 5.51 * r)),
    )
    return 1.0 + v * (first[0] + v * (second[0] + v * third[0])), 1.0 + v * (first[1] + v * (second[1] + v * third[1]))


@inline
def hole_corner_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Newman-Raju at both tips, for 0.2 <= a/c <= 2, a/t <= 0.8, 0.5 <= R/t <= 2 and (R + c)/B <= 0.5."""
    aspect, deep, depth = aspect_of(a, c), a > c, a * p[HOLE.per_thickness]
    g3 = pick(deep, 1.13 - 0.09 * aspect, 1.0 + 0.04 * aspect) * (0.85 + 0.15 * math.sqrt(math.sqrt(depth)))
    g4 = pick(deep, 1.0, 1.0 - 0.7 * (1.0 - depth) * (aspect - 0.2) * (1.0 - aspect))
    common = _common(p, a, c, depth) * magnification(aspect, deep, depth) * g3 * g4
    z_a, z_c = nearness(p, c * _CORNER_COSINE), nearness(p, c)
    k_a = common * pick(deep, math.sqrt(aspect), 1.0) * 1.1 * _notch_factor(z_a, 0.13)
    k_c = common * pick(deep, 1.0, math.sqrt(aspect)) * g_factor(aspect, deep, depth, 0.0) * _notch_factor(z_c, 0.13)
    h_a, h_c = _bending_shares(aspect, deep, depth)
    k_a *= in_plane_stress(p, wedge_share(z_a)) + h_a * p[HOLE.bending]
    k_c *= in_plane_stress(p, wedge_share(z_c)) + h_c * p[HOLE.bending]
    return _or_through(p, data, (k_a, k_c), depth, c, through)


@inline
def hole_bore_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Newman-Raju at both tips, for 0.2 <= a/c <= 2, 2a/t <= 0.8, 0.25 <= R/t <= 1 and (R + c)/B <= 0.5.

    Bending counts as a tension equal to its stress at one end of the crack, which overstates its K.
    """
    aspect, deep, depth, a_over_c = aspect_of(a, c), a > c, 2.0 * a * p[HOLE.per_thickness], a / c
    raised = a_over_c * math.sqrt(a_over_c)
    m = pick(deep, math.sqrt(aspect), 1.0) + 0.05 / (0.11 + raised) * depth**2 + 0.29 / (0.23 + raised) * depth**4
    common, fall = _common(p, a, c, depth) * m, depth**4 * math.sqrt(2.6 - 2.0 * depth) / (1.0 + 4.0 * a_over_c)
    z_a, z_c = nearness(p, c * _BORE_NOTCH_COSINE), nearness(p, c)
    g3 = 1.0 + 0.1 * (1.0 - _BORE_COSINE) ** 2 * (1.0 - depth) ** 10
    k_a = common * (1.0 - fall * _BORE_COSINE) * angle_factor(aspect, deep, _BORE_SINE, _BORE_COSINE) * g3
    k_c = common * (1.0 - fall) * pick(deep, 1.0, math.sqrt(aspect))
    bent = depth * p[HOLE.face_bending]
    k_a *= _notch_factor(z_a, 0.08) * (in_plane_stress(p, wedge_share(z_a)) + bent)
    k_c *= _notch_factor(z_c, 0.08) * (in_plane_stress(p, wedge_share(z_c)) + bent)
    return _or_through(p, data, (k_a, k_c), depth, c, through)
