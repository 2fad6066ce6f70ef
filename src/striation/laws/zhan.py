"""The law of Zhan, Lu and Zhang."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import NonNegative
from striation.kernels.maths import exp, log, pick
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, PowerLaw
from striation.laws.batch import also_for_vectors


@also_for_vectors
def zhan(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    m, alpha = p[0], p[1]
    return pick(k_max > 0.0, exp(m * (log(k_max - k_min) + alpha * k_min / k_max)), 0.0)


class Zhan(PowerLaw):
    """Zhan's exponential stress-ratio correction. The authors give alpha = 0.65 for most metals."""

    _source: ClassVar[str] = "Zhan, Lu and Zhang, Engineering Fracture Mechanics 119 (2014)"
    _equation: ClassVar[str] = "C (exp(alpha R) dK)^m"

    type: Literal["zhan"] = "zhan"
    alpha: NonNegative = 0.65
    """The sensitivity to the stress ratio: the range of K is multiplied by exp(alpha R)."""

    def _formula(self) -> Formula:
        return zhan

    def _pack(self) -> Sequence[PerSample]:
        return self.m, self.alpha
