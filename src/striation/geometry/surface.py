"""A semi-elliptical surface crack in a plate."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.surface import surface_crack, surface_crack_front
from striation.geometry.plates import PlateCrack
from striation.geometry.weights.plates import weighted_surface_crack


class SurfaceCrack(PlateCrack):
    """A semi-elliptical crack in the middle of a plate's face, under tension and bending through the thickness.

    a is the crack's depth, and c is half its length along the face.
    """

    _on_surface: ClassVar = "c"
    _validity: ClassVar[str] = "a/c <= 2, a/thickness <= 0.8, 2c/width <= 0.5"
    _front_span: ClassVar[float] = math.pi
    _formulas: ClassVar = surface_crack, weighted_surface_crack, surface_crack_front

    type: Literal["surface-crack"] = "surface-crack"

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(math.inf, LAST_SHARE * self.width / 2)

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.elliptical_crack((self.width / 2, 0), a, c, self._front_start, self._front_span)
        return outline.plate(
            self.width, self.thickness, crack, outline.pulls(self.width / 2, self.width, self._load_label())
        )

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/c", a / c, 0.2 if self._has_profile() else 0, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("2c/width", 2 * c / self.width, 0, 0.5, part_through=True)
        yield Range("2c/width of the through crack", 2 * c / self.width, 0, 0.8, through_only=True)
