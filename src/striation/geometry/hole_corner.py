"""One or two quarter-elliptical corner cracks at an open hole in the middle of a plate under tension."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.layouts import HOLE
from striation.geometry.formulas.surface import g_factor, magnification
from striation.geometry.hole_through import HoleCrack, hole_through_crack, net_stress, two_crack_factor, width_factor
from striation.geometry.lanes import Factors, Formula, two_tips
from striation.geometry.newman_raju import SOURCE, aspect_of, shape_factor
from striation.kernels.jit import inline
from striation.kernels.maths import pick
from striation.kernels.pointers import Constants, Doubles

_COSINE_AT_BORE = math.cos(0.85 * math.pi / 2)


@inline
def _notch_factor(distance: float, radius: float) -> float:
    """g2, the hole's concentration of stress at this distance from the bore."""
    z = radius / (radius + distance)
    return two_crack_factor(z) / (1.0 + 0.13 * z * z)


@inline
def hole_corner_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Newman-Raju at both tips, for 0.2 <= a/c <= 2, a/t <= 0.8, 0.5 <= radius/t <= 2 and 2(radius + c)/width <= 0.5.

    Shah's factor turns two cracks into one. After breakthrough, the through crack of length c.
    """
    radius, cracks, per_thickness = p[HOLE.radius], p[HOLE.cracks], p[HOLE.per_thickness]
    aspect, deep, a_over_t = aspect_of(a, c), a > c, a * per_thickness
    g3 = pick(deep, 1.13 - 0.09 * aspect, 1.0 + 0.04 * aspect) * (0.85 + 0.15 * math.sqrt(math.sqrt(a_over_t)))
    g4 = pick(deep, 1.0, 1.0 - 0.7 * (1.0 - a_over_t) * (aspect - 0.2) * (1.0 - aspect))
    spread = a_over_t * c / radius
    shah_squared = (4.0 / math.pi + 0.5 * cracks * spread) / (4.0 / math.pi + spread)
    root = math.sqrt(math.pi * a * shah_squared / shape_factor(aspect))
    common = root * magnification(aspect, deep, a_over_t) * g3 * g4 * width_factor(p, c, a_over_t)
    k_a = common * pick(deep, math.sqrt(aspect), 1.0) * 1.1 * _notch_factor(c * _COSINE_AT_BORE, radius)
    k_c = common * pick(deep, 1.0, math.sqrt(aspect)) * g_factor(aspect, deep, a_over_t, 0.0) * _notch_factor(c, radius)
    broken = hole_through_crack(p, data, c, c, through)
    net = pick(through, broken.net, net_stress(p, math.pi / 4 * a_over_t * c))
    return two_tips(pick(through, 0.0, k_a), pick(through, broken.k_a, k_c), net)


class HoleCornerCrack(HoleCrack):
    """One or two quarter-elliptical corner cracks at an open hole in the middle of a plate under tension.

    a is the crack's length along the bore, and c its length along the face, from the hole's edge.
    """

    _tips: ClassVar[int] = 2
    _source: ClassVar[str] = SOURCE
    _validity: ClassVar[str] = (
        "0.2 <= a/c <= 2, a/thickness <= 0.8, 0.5 <= hole_radius/thickness <= 2, 2(hole_radius + c)/width <= 0.5"
    )

    type: Literal["hole-corner-crack"] = "hole-corner-crack"
    thickness: Length
    """The plate's whole thickness, along the bore. The crack breaks through when a reaches it."""

    def _formula(self) -> Formula:
        return hole_corner_crack

    def _limits(self) -> tuple[PerSample, PerSample]:
        return math.inf, self._longest()

    def _breakthrough(self) -> PerSample:
        return self.thickness

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        reach = 2 * (self.hole_radius + c) / self.width
        yield Range("a/c", a / c, 0.2, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("hole_radius/thickness", self.hole_radius / self.thickness, 0.5, 2, part_through=True)
        yield Range("2(hole_radius + c)/width of the corner crack", reach, 0, 0.5, part_through=True)
        yield from self._through_ranges("c", c)
