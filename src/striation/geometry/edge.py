"""A through crack at one edge of a strip."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.edge import edge_crack
from striation.geometry.plates import Plate
from striation.geometry.weights.plates import weighted_edge_crack


class EdgeCrack(Plate):
    """A through crack of length a at one edge of a strip. Bending is in the strip's plane."""

    _source: ClassVar[str] = "Tada, Paris and Irwin's handbook in tension; Guinea et al. (1998) in bending"
    _validity: ClassVar[str] = "any a/width"
    _formulas: ClassVar = edge_crack, weighted_edge_crack

    type: Literal["edge-crack"] = "edge-crack"
    width: Length
    """The strip's whole width, from the cracked edge to the other."""
    thickness: Length | None = None
    """The strip's thickness. It is needed only to turn a force into a stress."""

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(LAST_SHARE * self.width, math.inf)

    def _extent(self, along: str) -> PerSample:
        return self.width

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.through_crack(0, a, outline.drawn_thickness(self.width, self.thickness))
        return outline.plate(
            self.width, self.thickness, crack, outline.pulls(self.width / 2, self.width, self._load_label())
        )

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        if self._has_profile():
            yield Range("a/width under a profile", a / self.width, 0, 0.9)
