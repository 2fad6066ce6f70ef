"""An elliptical crack in the middle of a plate's thickness."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from striation.fields import Length
from striation.geometry.base import LAST_SHARE, Geometry, Range
from striation.geometry.lanes import Factors, two_tips
from striation.geometry.newman_raju import SOURCE, shape_factor, slimness
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles
from striation.model import Problem


@inline
def embedded_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors:
    """Newman-Raju at both tips, for 2a/thickness <= 0.8 and 2c/width <= 0.5.

    After breakthrough, Feddersen's centre crack of half length c.
    """
    per_half_thickness, per_half_width = p[0], p[1]
    slim, deep, v, aspect = slimness(a, c), a > c, a * per_half_thickness, a / c
    width_cosine = cos(math.pi / 2 * c * per_half_width * math.sqrt(v))
    root = math.sqrt(math.pi * pick(through, c, a) / (pick(through, 1.0, shape_factor(slim)) * width_cosine))
    if_deep, if_shallow = pick(deep, math.sqrt(slim), 1.0), pick(deep, 1.0, math.sqrt(slim))
    raised = aspect * math.sqrt(aspect)
    common = root * (if_deep + 0.05 / (0.11 + raised) * v**2 + 0.29 / (0.23 + raised) * v**4)
    k_c = common * if_shallow * (1.0 - v**4 * math.sqrt(2.6 - 2.0 * v) / (1.0 + 4.0 * aspect))
    net = 1.0 / (1.0 - pick(through, 1.0, math.pi / 4) * v * c * per_half_width)
    return two_tips(pick(through, 0.0, common * if_deep), pick(through, root, k_c), net)


class EmbeddedCrack(Geometry):
    """An elliptical crack at a plate's centre: half height a through the thickness, half length c across the width."""

    _tips: ClassVar[int] = 2
    _front_span: ClassVar[float] = 2 * math.pi
    _source: ClassVar[str] = SOURCE
    _validity: ClassVar[str] = "2a/thickness <= 0.8, 2c/width <= 0.5"

    type: Literal["embedded-crack"] = "embedded-crack"
    thickness: Length
    width: Length

    def _formula(self) -> Any:
        return embedded_crack

    def _pack(self) -> Sequence[Any]:
        return 2 / self.thickness, 2 / self.width

    def _limits(self) -> tuple[Any, Any]:
        return math.inf, LAST_SHARE * self.width / 2

    def _breakthrough(self) -> Any:
        return self.thickness / 2

    def _loaded_area(self) -> Any:
        return self.thickness * self.width

    def _size_problems(self, a: Any, c: Any) -> Iterable[Problem]:
        text = "is half the crack's height, so it must be less than half the thickness,"
        yield Problem(a >= self._breakthrough(), "a", text, self._breakthrough())
        yield from (problem for problem in super()._size_problems(a, c) if problem.key == "c")

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        yield Range("2a/thickness", 2 * a / self.thickness, 0, 0.8, part_through=True)
        yield Range("2c/width", 2 * c / self.width, 0, 0.5, part_through=True)
        yield Range("2c/width of the through crack", 2 * c / self.width, 0, 0.8, through_only=True)
