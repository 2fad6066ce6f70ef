"""K of a through crack at a loaded hole, and what the corner and bore cracks share with it.

R is the hole's radius, B its centre's distance from the edge that the crack runs to, W the width, and
z = R/(R + length). A pin's load is half a pair of forces that wedge the hole open, and half a tension of
bearing * 2R/W. What is left over is antisymmetric about the crack, and does not open it.
"""

import math

from striation.geometry.formulas.layouts import HOLE
from striation.geometry.lanes import Factors, one_tip
from striation.kernels.jit import inline
from striation.kernels.maths import cos, larger, pick
from striation.kernels.pointers import Constants, Doubles


@inline
def nearness(p: Constants, distance: float) -> float:
    """z at this distance from the bore."""
    return p[HOLE.radius] / (p[HOLE.radius] + distance)


@inline
def two_crack_factor(z: float) -> float:
    """Y of two equal cracks at a hole in an infinite plate."""
    return 1.0 + z * (0.358 + z * (1.425 + z * (-1.578 + z * 2.156)))


@inline
def one_crack_factor(z: float) -> float:
    return 0.7071 + z * (0.7548 + z * (0.3415 + z * (0.642 + z * 0.9196)))


@inline
def width_factor(p: Constants, length: float, depth_share: float) -> float:
    """Newman's fw in a strip of width 2B, for the hole and for cracks that cross this share of the thickness."""
    radius, edge, cracks = p[HOLE.radius], p[HOLE.edge_distance], p[HOLE.cracks]
    reach = (2.0 * radius + cracks * length) / (4.0 * (edge - length) + 2.0 * cracks * length)
    return 1.0 / math.sqrt(cos(math.pi / 2 * radius / edge) * cos(math.pi * reach * math.sqrt(depth_share)))


@inline
def wedge_share(z: float) -> float:
    """K of the wedging forces of a unit bearing stress, over K of a unit tension."""
    return z * (0.078 + z * (0.7588 + z * (-0.4293 + z * (0.0644 + z * 0.651)))) / one_crack_factor(z)


@inline
def in_plane_stress(p: Constants, wedge: float) -> float:
    """The tension that gives the K of the bypass and the pin. A pin that pushes the other way never closes a crack."""
    bearing, half_hole_share = p[HOLE.bearing], 0.5 * p[HOLE.radius] * p[HOLE.per_half_width]
    return p[HOLE.tension] + larger(abs(bearing) * wedge + bearing * half_hole_share, 0.0)


@inline
def net_stress(p: Constants, mean_length: float) -> float:
    """The load of a pin that pushes towards the loaded end does not cross the section."""
    hole_share = p[HOLE.radius] * p[HOLE.per_half_width]
    gross = abs(p[HOLE.tension] + larger(p[HOLE.bearing], 0.0) * hole_share) + abs(p[HOLE.bending]) * (2 / 3)
    return gross / (1.0 - hole_share - 0.5 * p[HOLE.cracks] * mean_length * p[HOLE.per_half_width])


@inline
def hole_through_crack(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """K = S sqrt(pi a) Y fw, with polynomials in z that follow Bowie's solution for one crack and for two.

    Bending counts as a tension equal to its stress at one face, which overstates its K.
    """
    z = nearness(p, a)
    factor = pick(p[HOLE.cracks] > 1.0, two_crack_factor(z), one_crack_factor(z)) * width_factor(p, a, 1.0)
    stress = in_plane_stress(p, wedge_share(z)) + p[HOLE.face_bending]
    return one_tip(math.sqrt(math.pi * a) * factor * stress, net_stress(p, a))
