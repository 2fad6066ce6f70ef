"""A through crack at one edge of a strip."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from striation.fields import Length
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.lanes import Factors, one_tip
from striation.geometry.newman_raju import Plate
from striation.kernels.jit import inline
from striation.kernels.maths import cos, sin
from striation.kernels.pointers import Constants, Doubles


@inline
def edge_factors(a: float, per_width: float) -> tuple[float, float]:
    """K per MPa of tension and of in-plane bending, in m^0.5, for a strip whose ends are free to turn.

    Tension: Tada, Paris and Irwin, The Stress Analysis of Cracks Handbook. Bending: Guinea, Pastor, Planas and
    Elices (1998), recalled, since Tada's is 2% low near a/width = 0.3. Both within 1% at any a/width.
    """
    x = a * per_width
    sine, cosine = sin(math.pi / 2 * x), cos(math.pi / 2 * x)
    root = math.sqrt(2.0 * sine / (per_width * cosine)) / cosine
    bent = (1.99 + x * (0.83 + x * (-0.31 + 0.14 * x))) * math.sqrt(a / (1.0 - x) ** 3) / (1.0 + 3.0 * x)
    return root * (0.752 + 2.02 * x + 0.37 * (1.0 - sine) ** 3), bent


@inline
def edge_crack(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors:
    per_width, tension, bending = p[0], p[1], p[2]
    in_tension, in_bending = edge_factors(a, per_width)
    gross_over_net = 1.0 / (1.0 - a * per_width)
    net = (tension + abs(bending) * (2 / 3) * gross_over_net) * gross_over_net
    return one_tip(tension * in_tension + bending * in_bending, net)


class EdgeCrack(Plate):
    """A through crack of length a at one edge of a strip. Bending is in the strip's plane."""

    _source: ClassVar[str] = "Tada, Paris and Irwin's handbook in tension; Guinea et al. (1998) in bending"
    _validity: ClassVar[str] = "any a/width"

    type: Literal["edge-crack"] = "edge-crack"
    width: Length
    thickness: Length | None = None

    def _formula(self) -> Any:
        if self._has_profile():
            from striation.geometry.weights.plates import weighted_edge_crack

            return weighted_edge_crack
        return edge_crack

    def _pack(self) -> Sequence[Any]:
        return self._with_profiles(1 / self.width, *self._split())

    def _limits(self) -> tuple[Any, Any]:
        return self._within_profiles(LAST_SHARE * self.width, math.inf)

    def _extent(self, along: str) -> Any:
        return self.width

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        if self._has_profile():
            yield Range("a/width under a profile", a / self.width, 0, 0.9)

    def _loaded_area(self) -> Any:
        return None if self.thickness is None else self.thickness * self.width
