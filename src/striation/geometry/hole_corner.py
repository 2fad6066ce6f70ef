"""One or two quarter-elliptical corner cracks at a hole in a plate."""

from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.hole_ellipses import hole_corner_crack
from striation.geometry.holes import PartThroughHoleCrack
from striation.geometry.lanes import Formula
from striation.geometry.newman_raju import SOURCE


class HoleCornerCrack(PartThroughHoleCrack):
    """One or two quarter-elliptical corner cracks at an open or pin-loaded hole in a plate.

    a is the crack's length along the bore, and c its length along the face, from the hole's edge.
    """

    _source: ClassVar[str] = SOURCE
    _validity: ClassVar[str] = (
        "0.2 <= a/c <= 2, a/thickness <= 0.8, 0.5 <= hole_radius/thickness <= 2, (hole_radius + c)/edge_distance <= 0.5"
    )

    type: Literal["hole-corner-crack"] = "hole-corner-crack"
    thickness: Length
    """The plate's whole thickness, along the bore. The crack breaks through when a reaches it."""

    def _formula(self) -> Formula:
        return hole_corner_crack

    def _breakthrough(self) -> PerSample:
        return self.thickness

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        name, reach = self._reach("c", c)
        yield Range("a/c", a / c, 0.2, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("hole_radius/thickness", self.hole_radius / self.thickness, 0.5, 2, part_through=True)
        yield Range(f"{name} of the corner crack", reach, 0, 0.5, part_through=True)
        yield from self._through_ranges("c", c)
