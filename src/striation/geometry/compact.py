"""The compact tension specimen."""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Length
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.lanes import Factors, Formula, one_tip
from striation.geometry.plates import Rectangular
from striation.kernels.jit import inline
from striation.kernels.pointers import Constants, Doubles


@inline
def compact_tension(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """Srawley's formula in ASTM E647, for a/width >= 0.2, per MPa of force / (thickness * width).

    The net-section stress reaches yield at the plane-stress limit load of Kumar, German and Shih (EPRI, 1981).
    """
    width = p[0]
    x = a / width
    polynomial = 0.886 + x * (4.64 + x * (-13.32 + x * (14.72 - 5.6 * x)))
    k = math.sqrt(width / (1.0 - x) ** 3) * (2.0 + x) * polynomial
    return one_tip(k, 1.0 / (1.072 * (math.sqrt(2.0 + 2.0 * x * x) - 1.0 - x)))


class CompactTension(Rectangular):
    """The compact tension specimen, C(T), with a through crack whose length a is measured from the load line.

    Give the load as a force. A stress stands for force / (thickness * width).
    """

    _source: ClassVar[str] = "Srawley's formula in ASTM E647"
    _validity: ClassVar[str] = "a/width >= 0.2"

    type: Literal["compact-tension"] = "compact-tension"
    width: Length
    """The distance W from the load line to the specimen's back edge, as in ASTM E647."""
    thickness: Length
    """The specimen's thickness, B in ASTM E647."""

    def _formula(self) -> Formula:
        return compact_tension

    def _pack(self) -> Sequence[PerSample]:
        return (self.width,)

    def _limits(self) -> tuple[PerSample, PerSample]:
        return LAST_SHARE * self.width, math.inf

    def _outline(self, a: float, c: float) -> outline.Outline:
        """With the proportions of ASTM E647. The load line is at x = 0."""
        width = self.width
        shapes = [outline.Shape("part", outline.rectangle(-0.25 * width, width, -0.6 * width, 0.6 * width))]
        loads = []
        for side, label in ((1, "load"), (-1, "")):
            pin = 0.0, side * 0.275 * width
            shapes.append(outline.Shape("pin", outline.arc(pin, 0.125 * width, 0.125 * width)))
            loads.append(outline.Mark(label, pin, (0, side * 0.75 * width)))
        front = outline.View(shapes, [outline.Mark("width", (0, -0.5 * width), (width, -0.5 * width))], loads)
        crack = outline.through_crack(0, a, self.thickness, behind=0.25 * width)
        return outline.Outline(front, outline.slab(-0.25 * width, width, self.thickness).plus(crack))

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/width", a / self.width, 0.2, 1)
