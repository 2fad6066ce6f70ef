"""A surface crack in a smooth round bar."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.lanes import Factors, Formula, one_tip
from striation.geometry.plates import Loaded
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick, sin, smaller
from striation.kernels.pointers import Constants, Doubles


@inline
def segment_share(x: float) -> float:
    """The share of a circle that a chord at depth x = a/diameter cuts off, to 0.2%."""
    height = smaller(x, 1.0 - x)
    lesser = 16.0 / (3.0 * math.pi) * height * math.sqrt(height * (1.0 - 0.608 * height))
    return pick(x < 0.5, lesser, 1.0 - lesser)


@inline
def round_bar(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """Forman and Shivakumar's K at the deepest point, for a/diameter <= 0.6.

    The net section is that of a straight front, which is less than the real one.
    """
    per_diameter, tension, bending = p[0], p[1], p[2]
    x = a * per_diameter
    sine, cosine = sin(math.pi / 2 * x), cos(math.pi / 2 * x)
    root = 1.84 / math.pi * math.sqrt(2.0 * sine / (per_diameter * cosine)) / cosine
    in_tension, in_bending = 0.752 + 2.02 * x + 0.37 * (1.0 - sine) ** 3, 0.923 + 0.199 * (1.0 - sine) ** 4
    # A round section is fully plastic at 16 / (3 pi) times the moment of first yield.
    net = (tension + abs(bending) * (3.0 * math.pi / 16.0) / (1.0 - x)) / (1.0 - segment_share(x))
    return one_tip(root * (tension * in_tension + bending * in_bending), net)


class RoundBar(Loaded):
    """A surface crack of depth a in a round bar. Its front is a circular arc that meets the surface squarely."""

    _source: ClassVar[str] = "Forman and Shivakumar, ASTM STP 905 (1986)"
    _validity: ClassVar[str] = "a/diameter <= 0.6"

    type: Literal["round-bar"] = "round-bar"
    diameter: Length
    """The bar's diameter, along which the depth a is measured."""

    def _formula(self) -> Formula:
        return round_bar

    def _pack(self) -> Sequence[PerSample]:
        return 1 / self.diameter, self.tension, self.bending

    def _limits(self) -> tuple[PerSample, PerSample]:
        return LAST_SHARE * self.diameter, math.inf

    def _loaded_area(self) -> PerSample:
        return math.pi / 4 * self.diameter**2

    def _outline(self, a: float, c: float) -> outline.Outline:
        radius = self.diameter / 2
        if a < radius:  # the arc that meets the surface squarely
            arc_radius = a * (self.diameter - a) / (2 * (radius - a))
            front = outline.arc((radius, a - arc_radius), arc_radius, arc_radius)
        else:
            front = outline.arc((radius, radius), radius, radius).clip(max=[self.diameter, a])
        crack = outline.View([outline.Shape("crack", front)], [outline.Mark("a", (radius, 0), (radius, a))])
        return outline.bar(self.diameter, crack, self._load_label())

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/diameter", a / self.diameter, 0, 0.6)
