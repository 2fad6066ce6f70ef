"""One or two semi-elliptical cracks in the bore of a hole in a plate."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.hole_ellipses import hole_bore_crack
from striation.geometry.holes import PartThroughHoleCrack
from striation.geometry.weights.holes import weighted_bore_crack
from striation.model import Problem


class HoleBoreCrack(PartThroughHoleCrack):
    """One or two semi-elliptical cracks in the middle of the bore of an open or pin-loaded hole in a plate.

    a is half the crack's length along the bore, and c its depth, from the hole's edge.
    """

    _front_start: ClassVar[float] = -math.pi / 2
    _front_span: ClassVar[float] = math.pi
    _bending_rule: ClassVar[str] = "the whole crack takes the bending stress of its worse end as a tension"
    _on_surface: ClassVar = "a"
    _formulas: ClassVar = hole_bore_crack, weighted_bore_crack
    _validity: ClassVar[str] = (
        "0.2 <= a/c <= 2.5, 2a/thickness <= 0.95, 0.175 <= hole_radius/thickness <= 1.5, "
        "(hole_radius + c)/edge_distance <= 0.7"
    )

    type: Literal["hole-bore-crack"] = "hole-bore-crack"
    thickness: Length
    """The plate's whole thickness, along the bore. The crack breaks through when a reaches half of it."""

    def _breakthrough(self) -> PerSample:
        return self.thickness / 2

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        text = "is half the crack's length along the bore, so it must be less than half the thickness,"
        yield Problem(a >= self._breakthrough(), "a", text, self._breakthrough())
        yield from super()._size_problems(a, c)

    def _shape_ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/c", a / c, 0.2, 2.5)
        yield Range("2a/thickness", 2 * a / self.thickness, 0, 0.95)
        yield Range("hole_radius/thickness", self.hole_radius / self.thickness, 0.175, 1.5)
