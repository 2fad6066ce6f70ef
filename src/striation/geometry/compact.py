"""The compact tension specimen."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from striation.fields import Length
from striation.geometry.base import LAST_SHARE, Geometry, Range
from striation.geometry.lanes import Factors, one_tip
from striation.kernels.jit import inline
from striation.kernels.pointers import Constants, Doubles


@inline
def compact_tension(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors:
    """Srawley's formula in ASTM E647, for a/width >= 0.2, per MPa of force / (thickness * width).

    The net-section stress reaches yield at the plane-stress limit load of Kumar, German and Shih (EPRI, 1981).
    """
    width = p[0]
    x = a / width
    polynomial = 0.886 + x * (4.64 + x * (-13.32 + x * (14.72 - 5.6 * x)))
    k = math.sqrt(width / (1.0 - x) ** 3) * (2.0 + x) * polynomial
    return one_tip(k, 1.0 / (1.072 * (math.sqrt(2.0 + 2.0 * x * x) - 1.0 - x)))


class CompactTension(Geometry):
    """The C(T) specimen; a and width are measured from the load line. A stress is force / (thickness width)."""

    _source: ClassVar[str] = "Srawley's formula in ASTM E647"
    _validity: ClassVar[str] = "a/width >= 0.2"

    type: Literal["compact-tension"] = "compact-tension"
    width: Length
    thickness: Length

    def _formula(self) -> Any:
        return compact_tension

    def _pack(self) -> Sequence[Any]:
        return (self.width,)

    def _limits(self) -> tuple[Any, Any]:
        return LAST_SHARE * self.width, math.inf

    def _loaded_area(self) -> Any:
        return self.thickness * self.width

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        yield Range("a/width", a / self.width, 0.2, 1)
