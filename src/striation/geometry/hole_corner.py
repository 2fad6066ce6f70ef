"""One or two quarter-elliptical corner cracks at a hole in a plate."""

from collections.abc import Iterable
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry.base import Range
from striation.geometry.formulas.hole_ellipses import hole_corner_crack
from striation.geometry.holes import PartThroughHoleCrack
from striation.geometry.weights.holes import weighted_corner_crack


class HoleCornerCrack(PartThroughHoleCrack):
    """One or two quarter-elliptical corner cracks at an open or pin-loaded hole in a plate.

    a is the crack's length along the bore, and c its length along the face, from the hole's edge.
    """

    _on_surface: ClassVar = "both"
    _formulas: ClassVar = hole_corner_crack, weighted_corner_crack
    _validity: ClassVar[str] = (
        "0.2 <= a/c <= 2, a/thickness <= 0.8, 0.5 <= hole_radius/thickness <= 2, (hole_radius + c)/edge_distance <= 0.5"
    )

    type: Literal["hole-corner-crack"] = "hole-corner-crack"
    thickness: Length
    """The plate's whole thickness, along the bore. The crack breaks through when a reaches it."""

    def _breakthrough(self) -> PerSample:
        return self.thickness

    def _shape_ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        """The fit covers more than Newman and Raju's equations do."""
        (name, reach), fitted = self._reach("c", c), self._has_fitted_tension()
        yield Range("a/c", a / c, 0.2, 2.5 if fitted else 2)
        yield Range("a/thickness", a / self.thickness, 0, 0.95 if fitted else 0.8)
        yield Range("hole_radius/thickness", self.hole_radius / self.thickness, 0.35 if fitted else 0.5, 2)
        yield Range(f"{name} of the corner crack", reach, 0, 0.7 if fitted else 0.5)
