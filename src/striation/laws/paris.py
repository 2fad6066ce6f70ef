"""The Paris law."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.kernels.maths import power
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, PowerLaw
from striation.laws.batch import also_for_vectors


@also_for_vectors
def paris(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    return power(k_max - k_min, p[0])


class Paris(PowerLaw):
    """The Paris law, for the middle of the rate curve and one stress ratio."""

    _source: ClassVar[str] = "Paris and Erdogan (1963)"
    _equation: ClassVar[str] = "C dK^m"

    type: Literal["paris"] = "paris"
    material: str | None = None
    """A material from `striation list materials`, which fills in the constants that you leave out. They are not design
    data."""

    def _formula(self) -> Formula:
        return paris

    def _pack(self) -> Sequence[PerSample]:
        return (self.m,)
