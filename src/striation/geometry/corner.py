"""A quarter-elliptical corner crack in a plate."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.corner import corner_crack, corner_crack_front
from striation.geometry.plates import PlateCrack
from striation.geometry.weights.plates import weighted_corner_crack


class CornerCrack(PlateCrack):
    """A quarter-elliptical crack at a plate's corner, under tension and bending through the thickness.

    a is the crack's length through the thickness, and c its length across the width, both from the corner.
    """

    _on_surface: ClassVar = "both"
    _validity: ClassVar[str] = "0.2 <= a/c <= 2, a/thickness <= 0.8, c/width <= 0.5"
    _formulas: ClassVar = corner_crack, weighted_corner_crack, corner_crack_front

    type: Literal["corner-crack"] = "corner-crack"
    width_correction: Literal["polynomial", "secant"] = "polynomial"
    """The correction of K for the finite width: Newman and Raju's polynomial, or the secant form, which gives a lower K
    for a wide crack."""

    def _allowed_directions(self) -> tuple[str, ...]:
        return "a", "c"

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(math.inf, LAST_SHARE * self.width)

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.elliptical_crack((0, 0), a, c, self._front_start, self._front_span)
        return outline.plate(
            self.width, self.thickness, crack, outline.pulls(self.width / 2, self.width, self._load_label())
        )

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        if any(section.along == "c" for section in self._sections().values()):
            yield Range("c/width under a profile", c / self.width, 0, 0.9)
        if self.stress_profile is not None:  # the handbook's table takes the place of Newman and Raju
            yield Range("a/c", a / c, 0.2, 5, part_through=True)
            return
        yield Range("a/c", a / c, 0.2, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("c/width", c / self.width, 0, 0.5, part_through=True)
