"""One or two semi-elliptical cracks in the bore of a hole in a plate."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.hole_ellipses import hole_bore_crack
from striation.geometry.holes import PartThroughHoleCrack
from striation.geometry.lanes import Formula
from striation.geometry.newman_raju import SOURCE
from striation.model import Problem


class HoleBoreCrack(PartThroughHoleCrack):
    """One or two semi-elliptical cracks in the middle of the bore of an open or pin-loaded hole in a plate.

    a is half the crack's length along the bore, and c its depth, from the hole's edge.
    """

    _front_start: ClassVar[float] = -math.pi / 2
    _front_span: ClassVar[float] = math.pi
    _bending_rule: ClassVar[str] = "the whole crack takes the bending stress of its worse end as a tension"
    _source: ClassVar[str] = SOURCE
    _validity: ClassVar[str] = (
        "0.2 <= a/c <= 2, 2a/thickness <= 0.8, 0.25 <= hole_radius/thickness <= 1, "
        "(hole_radius + c)/edge_distance <= 0.5"
    )

    type: Literal["hole-bore-crack"] = "hole-bore-crack"
    thickness: Length
    """The plate's whole thickness, along the bore. The crack breaks through when a reaches half of it."""

    def _formula(self) -> Formula:
        return hole_bore_crack

    def _breakthrough(self) -> PerSample:
        return self.thickness / 2

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        text = "is half the crack's length along the bore, so it must be less than half the thickness,"
        yield Problem(a >= self._breakthrough(), "a", text, self._breakthrough())
        yield from super()._size_problems(a, c)

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        name, reach = self._reach("c", c)
        yield Range("a/c", a / c, 0.2, 2, part_through=True)
        yield Range("2a/thickness", 2 * a / self.thickness, 0, 0.8, part_through=True)
        yield Range("hole_radius/thickness", self.hole_radius / self.thickness, 0.25, 1, part_through=True)
        yield Range(f"{name} of the bore crack", reach, 0, 0.5, part_through=True)
        yield from self._through_ranges("c", c)
