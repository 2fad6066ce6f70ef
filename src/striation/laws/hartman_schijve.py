"""The Hartman-Schijve law."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.kernels.maths import larger, pick, power
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, FractureLaw, base_coefficient
from striation.laws.batch import also_for_vectors


@also_for_vectors
def hartman_schijve(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    m, threshold, per_toughness = p[0], p[1], p[2]
    excess = k_max - k_min - threshold
    rate = power(excess * excess / larger(1.0 - k_max * per_toughness, 1e-9), 0.5 * m)
    return pick(excess > 0.0, rate, 0.0)


class HartmanSchijve(FractureLaw):
    """The Hartman-Schijve law, which falls smoothly to 0 at the threshold. Its D, p and A are C, m, toughness."""

    _source: ClassVar[str] = "Hartman and Schijve (1970), in the form of Jones, Molent and Walker (2012)"
    _equation: ClassVar[str] = "C ((dK - threshold) / sqrt(1 - Kmax/toughness))^m"

    type: Literal["hartman-schijve"] = "hartman-schijve"

    def _formula(self) -> Formula:
        return hartman_schijve

    def _pack(self) -> Sequence[PerSample]:
        return self.m, self.threshold, 1 / self.toughness

    def _coefficient(self) -> PerSample:
        return base_coefficient(self, self.C, self.m)

    def _cut_off(self) -> PerSample:
        return 0.0
