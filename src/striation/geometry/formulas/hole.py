"""K of a through crack at a loaded hole, and what the corner and bore cracks share with it.

R is the hole's radius, B its centre's distance from the edge that the crack runs to, and W the width. A pin's load is
half a pair of forces that wedge the hole open, and half a tension of bearing * 2R/W. What is left over is
antisymmetric about the crack, and does not open it.

The polynomials are fitted by tools/fit_hole.py to plane finite elements with a cosine pin pressure, for
R/min(B, W - B) <= 0.5, B/W <= 0.75 and (R + length)/B <= 0.86. Beyond that they are held at their edge.
"""

import math

from striation.geometry.formulas import hole_tables
from striation.geometry.formulas.layouts import HOLE
from striation.geometry.lanes import Factors, one_tip
from striation.kernels.jit import inline
from striation.kernels.maths import cos, exp, larger, pick, smaller
from striation.kernels.pointers import Constants, Doubles
from striation.kernels.polynomials import written_out

LARGEST_HOLE = 0.52  # of the distance to an edge, in the fits' data
_offset_fit = written_out(hole_tables.OFFSET_POWERS, hole_tables.OFFSET)
_wedge_fit = written_out(hole_tables.WEDGE_POWERS, hole_tables.WEDGE)


@inline
def nearness(p: Constants, distance: float) -> float:
    """z = R/(R + distance from the bore)."""
    return p[HOLE.radius] / (p[HOLE.radius] + distance)


@inline
def plane_variables(p: Constants, length: float) -> tuple[float, float, float, float]:
    """z, x = (R + length)/B, e = 1 - 2B/W, and the square of q = R/(W - B)."""
    z, offset = nearness(p, length), 1.0 - p[HOLE.diameter_over_width] / p[HOLE.radius_over_edge]
    reach = smaller(p[HOLE.radius_over_edge], LARGEST_HOLE) / z
    return z, smaller(reach, 0.86), larger(offset, -0.5), p[HOLE.radius_over_far_edge] ** 2


@inline
def two_crack_factor(z: float) -> float:
    """Y of two equal cracks at a hole in an infinite plate."""
    return 1.0 + z * (0.358 + z * (1.425 + z * (-1.578 + z * 2.156)))


@inline
def crack_cosine(p: Constants, hole_share: float, length: float, depth_share: float) -> float:
    """The cracks' term in Newman's fw, for a central hole that takes this share of a strip's width."""
    half_cracks, share = 0.5 * p[HOLE.cracks], hole_share * length / p[HOLE.radius]
    reach = (hole_share + half_cracks * share) / (1.0 + (half_cracks - 1.0) * share)
    return cos(math.pi / 2 * reach * math.sqrt(depth_share))


@inline
def width_factor(p: Constants, length: float) -> float:
    """Newman's fw of a through crack in a strip of width 2B, corrected for the rest of the plate."""
    hole_share = p[HOLE.radius_over_edge]
    cosines = cos(math.pi / 2 * hole_share) * crack_cosine(p, hole_share, length, 1.0)
    return (1.0 + _offset_fit(plane_variables(p, length))[0]) / math.sqrt(cosines)


@inline
def pin_stress(p: Constants, wedge_share: float) -> float:
    """The tension that has the pin's K. A pin that pushes the other way never closes the crack."""
    bearing = p[HOLE.bearing]
    return larger(abs(bearing) * wedge_share + 0.5 * bearing * p[HOLE.diameter_over_width], 0.0)


@inline
def net_stress(p: Constants, mean_length: float) -> float:
    """The load of a pin that pushes towards the loaded end does not cross the section."""
    hole_share = p[HOLE.diameter_over_width]
    gross = abs(p[HOLE.tension] + larger(p[HOLE.bearing], 0.0) * hole_share) + abs(p[HOLE.bending]) * (2 / 3)
    return gross / (1.0 - hole_share * (1.0 + 0.5 * p[HOLE.cracks] * mean_length / p[HOLE.radius]))


@inline
def face_bending(p: Constants) -> float:
    """The bending stress at the face that a bore or a through crack follows."""
    return p[HOLE.face] * p[HOLE.bending]


@inline
def through_k(p: Constants, length: float, width: float) -> float:
    """K = S sqrt(pi length) Y fw, with `width` for fw, and polynomials in z that follow Bowie's solutions.

    Bending counts as a tension equal to its stress at one face, which overstates its K.
    """
    z, two = nearness(p, length), p[HOLE.cracks] > 1.0
    single = 0.7071 + z * (0.7548 + z * (0.3415 + z * (0.642 + z * 0.9196)))
    of_one, of_two = _wedge_fit(plane_variables(p, length))
    wedge_share = z * pick(two, 1.0, math.sqrt(z)) * exp(pick(two, of_two, of_one))
    stress = p[HOLE.tension] + pin_stress(p, wedge_share) + face_bending(p)
    return math.sqrt(math.pi * length) * pick(two, two_crack_factor(z), single) * width * stress


@inline
def hole_through_crack(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    return one_tip(through_k(p, a, width_factor(p, a)), net_stress(p, a))
