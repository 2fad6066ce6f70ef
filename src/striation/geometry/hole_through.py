"""One or two through cracks at a hole in a plate."""

import math
from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.hole import hole_through_crack
from striation.geometry.holes import HoleCrack
from striation.geometry.weights.holes import weighted_through_crack


class HoleThroughCrack(HoleCrack):
    """One or two through `cracks` of length a, measured from the edge of an open or pin-loaded hole in a plate."""

    _source: ClassVar[str] = "fits to Bowie (1956) and Newman's width correction, and fits to finite elements"
    _formulas: ClassVar = hole_through_crack, weighted_through_crack
    _validity: ClassVar[str] = "hole_radius/edge_distance <= 0.5, (hole_radius + a)/edge_distance <= 0.7"

    type: Literal["hole-through-crack"] = "hole-through-crack"
    thickness: Length | None = None
    """The plate's thickness. It is needed only to turn a force into a stress."""

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(self._longest(), math.inf)

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        return self._through_ranges("a", a)
