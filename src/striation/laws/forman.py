"""Forman's law."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.kernels.maths import larger, pick, power
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, FractureLaw, base_coefficient
from striation.laws.batch import also_for_vectors


@also_for_vectors
def forman(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    m, toughness = p[0], p[1]
    # (1 - R) Kc - dK = (1 - R) (Kc - Kmax). The solvers stop at Kc; the bound keeps their trial steps finite.
    rate = power(k_max - k_min, m - 1.0) * k_max / larger(toughness - k_max, 1e-9 * toughness)
    return pick(k_max > 0.0, rate, 0.0)


class Forman(FractureLaw):
    """Forman's law, whose rate rises to infinity as Kmax nears the toughness."""

    _source: ClassVar[str] = "Forman, Kearney and Engle (1967)"
    _equation: ClassVar[str] = "C dK^m / ((1 - R) toughness - dK)"

    type: Literal["forman"] = "forman"

    def _formula(self) -> Formula:
        return forman

    def _pack(self) -> Sequence[PerSample]:
        return self.m, self.toughness

    def _coefficient(self) -> PerSample:
        return base_coefficient(self, self.C, self.m - 1)
