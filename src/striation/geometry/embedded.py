"""An elliptical crack in the middle of a plate's thickness."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.lanes import Factors, Formula, two_tips
from striation.geometry.newman_raju import SOURCE, aspect_of, shape_factor
from striation.geometry.plates import Rectangular
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles
from striation.model import Problem


@inline
def embedded_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """Newman-Raju at both tips, for 2a/thickness <= 0.8 and 2c/width <= 0.5.

    Here t is half the thickness. After breakthrough, Feddersen's centre crack of half length c.
    """
    per_half_thickness, per_half_width = p[0], p[1]
    aspect, deep, a_over_t, a_over_c = aspect_of(a, c), a > c, a * per_half_thickness, a / c
    width_cosine = cos(math.pi / 2 * c * per_half_width * math.sqrt(a_over_t))
    root = math.sqrt(math.pi * pick(through, c, a) / (pick(through, 1.0, shape_factor(aspect)) * width_cosine))
    if_deep, if_shallow = pick(deep, math.sqrt(aspect), 1.0), pick(deep, 1.0, math.sqrt(aspect))
    raised = a_over_c * math.sqrt(a_over_c)
    common = root * (if_deep + 0.05 / (0.11 + raised) * a_over_t**2 + 0.29 / (0.23 + raised) * a_over_t**4)
    k_c = common * if_shallow * (1.0 - a_over_t**4 * math.sqrt(2.6 - 2.0 * a_over_t) / (1.0 + 4.0 * a_over_c))
    net = 1.0 / (1.0 - pick(through, 1.0, math.pi / 4) * a_over_t * c * per_half_width)
    return two_tips(pick(through, 0.0, common * if_deep), pick(through, root, k_c), net)


class EmbeddedCrack(Rectangular):
    """An elliptical crack at a plate's centre: half height a through the thickness, half length c across the width."""

    _tips: ClassVar[int] = 2
    _front_span: ClassVar[float] = 2 * math.pi
    _source: ClassVar[str] = SOURCE
    _validity: ClassVar[str] = "2a/thickness <= 0.8, 2c/width <= 0.5"

    type: Literal["embedded-crack"] = "embedded-crack"
    thickness: Length
    """The plate's whole thickness. The crack is in its middle, and breaks through when a reaches half of it."""
    width: Length
    """The plate's whole width, along which c runs."""

    def _formula(self) -> Formula:
        return embedded_crack

    def _pack(self) -> Sequence[PerSample]:
        return 2 / self.thickness, 2 / self.width

    def _limits(self) -> tuple[PerSample, PerSample]:
        return math.inf, LAST_SHARE * self.width / 2

    def _breakthrough(self) -> PerSample:
        return self.thickness / 2

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        text = "is half the crack's height, so it must be less than half the thickness,"
        yield Problem(a >= self._breakthrough(), "a", text, self._breakthrough())
        yield from (problem for problem in super()._size_problems(a, c) if problem.key == "c")

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.elliptical_crack((self.width / 2, self.thickness / 2), a, c, 0, self._front_span)
        return outline.plate(self.width, self.thickness, crack, outline.pulls(self.width / 2, self.width))

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("2a/thickness", 2 * a / self.thickness, 0, 0.8, part_through=True)
        yield Range("2c/width", 2 * c / self.width, 0, 0.5, part_through=True)
        yield Range("2c/width of the through crack", 2 * c / self.width, 0, 0.8, through_only=True)
