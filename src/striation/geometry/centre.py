"""A through crack in the middle of a plate."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.lanes import Factors, Formula, one_tip
from striation.geometry.plates import Rectangular
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles


@inline
def centre_crack(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """K = S sqrt(pi a) Y with x = 2a/width.

    Feddersen's Y = sqrt(sec(pi x / 2)) is good to 1% up to x = 0.8; Koiter's, to 1% at any x.
    """
    per_width, koiter = p[0], p[1] > 0.0
    x = 2.0 * a * per_width
    root = math.sqrt(math.pi * a / pick(koiter, 1.0 - x, cos(math.pi / 2 * x)))
    return one_tip(root * pick(koiter, 1.0 - 0.5 * x + 0.326 * x * x, 1.0), 1.0 / (1.0 - x))


class CentreCrack(Rectangular):
    """A through crack of half length a in the middle of a plate. Without a width the plate is infinite."""

    _source: ClassVar[str] = "Feddersen's secant formula (1966); Koiter (1965)"
    _validity: ClassVar[str] = "2a/width <= 0.8 for the secant formula; any for Koiter's"

    type: Literal["centre-crack"] = "centre-crack"
    width: Length | None = None
    """The plate's whole width, from edge to edge. Without it the plate is infinite."""
    thickness: Length | None = None
    """The plate's thickness. It is needed only to turn a force into a stress."""
    width_correction: Literal["secant", "koiter"] = "secant"
    """The correction of K for the finite width: Feddersen's secant formula, which holds up to 2a/width = 0.8, or
    Koiter's, which holds at any length."""

    def _formula(self) -> Formula:
        return centre_crack

    def _pack(self) -> Sequence[PerSample]:
        return 0.0 if self.width is None else 1 / self.width, self.width_correction == "koiter"

    def _limits(self) -> tuple[PerSample, PerSample]:
        return math.inf if self.width is None else LAST_SHARE * self.width / 2, math.inf

    def _outline(self, a: float, c: float) -> outline.Outline:
        width = self.width or 10 * a
        crack = outline.through_crack(width / 2, a, outline.drawn_thickness(width, self.thickness), behind=a)
        drawn = outline.plate(width, self.thickness, crack, outline.pulls(width / 2, width))
        if self.width is not None:
            return drawn
        return drawn._replace(front=drawn.front._replace(dimensions=[]), remark="The plate is infinite.")

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        if self.width is not None and self.width_correction == "secant":
            yield Range("2a/width", 2 * a / self.width, 0, 0.8)
