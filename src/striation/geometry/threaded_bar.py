"""A semi-elliptical surface crack in a threaded bar under tension."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import Geometry, Range
from striation.geometry.lanes import Factors, Formula, two_tips
from striation.geometry.round_bar import segment_share
from striation.kernels.jit import inline
from striation.kernels.maths import smaller
from striation.kernels.pointers import Constants, Doubles
from striation.model import Problem

# The fit is a quadratic in a/diameter, and the true K outruns it as the ligament shrinks.
_DEEPEST = 0.6
# It is linear in a/c, and would give a negative K at the depth of a slimmer crack than this.
_SLIMMEST = 2.0


@inline
def threaded_bar(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
    """K = S sqrt(pi a) (l0 + l1 x + l2 x^2), x = a/diameter, for 0.1 <= x <= 0.5 and 0.2 <= a/c <= 1."""
    per_diameter = p[0]
    x, a_over_c, root = a * per_diameter, smaller(a / c, _SLIMMEST), math.sqrt(math.pi * a)
    deepest = 1.015 - 0.237 * a_over_c + x * (0.015 * a_over_c - 0.584 + x * (6.455 - 3.348 * a_over_c))
    surface = 0.469 + 0.822 * a_over_c + x * (0.377 - 1.478 * a_over_c + x * (2.946 * a_over_c - 0.160))
    # The crack lies within both its half ellipse and the segment of its depth.
    cracked = smaller(2.0 * x * c * per_diameter, segment_share(x))
    return two_tips(root * deepest, root * surface, 1.0 / (1.0 - cracked))


class ThreadedBar(Geometry):
    """A surface crack of depth a and half length c in a threaded bar. `diameter` is that of the cracked section."""

    _tips: ClassVar[int] = 2
    _front_span: ClassVar[float] = math.pi
    _source: ClassVar[str] = "Boljanovic, Maksimovic and Posavljak, Annals of Faculty Engineering Hunedoara 14 (2016)"
    _on_surface: ClassVar = "c"
    _validity: ClassVar[str] = "0.1 <= a/diameter <= 0.5, 0.2 <= a/c <= 1; growth stops at a/diameter = 0.6"

    type: Literal["threaded-bar"] = "threaded-bar"
    diameter: Length
    """The diameter of the cracked section, which is the thread's root diameter for a crack at the root."""

    def _formula(self) -> Formula:
        return threaded_bar

    def _pack(self) -> Sequence[PerSample]:
        return (1 / self.diameter,)

    def _limits(self) -> tuple[PerSample, PerSample]:
        return _DEEPEST * self.diameter, math.inf

    def _loaded_area(self) -> PerSample:
        return math.pi / 4 * self.diameter**2

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        yield from super()._size_problems(a, c)
        yield Problem(a > _SLIMMEST * c, "c", "is too short for this formula; it must be at least half of a")

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.elliptical_crack((self.diameter / 2, 0), a, c, 0, 2 * math.pi)
        return outline.bar(self.diameter, crack, "load")

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/diameter", a / self.diameter, 0.1, 0.5)
        yield Range("a/c", a / c, 0.2, 1)
