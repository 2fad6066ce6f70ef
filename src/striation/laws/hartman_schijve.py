"""The Hartman-Schijve law."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal

from striation.fields import Positive, Toughness
from striation.kernels.jit import inline
from striation.kernels.maths import larger, pick, power
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import RangeLaw


@inline
def hartman_schijve(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    m, threshold, per_toughness = p[0], p[1], p[2]
    excess = k_max - k_min - threshold
    rate = power(excess * excess / larger(1.0 - k_max * per_toughness, 1e-9), 0.5 * m)
    return pick(excess > 0.0, rate, 0.0)


class HartmanSchijve(RangeLaw):
    """The Hartman-Schijve law, which falls smoothly to 0 at the threshold. Its D, p and A are C, m, toughness."""

    _source: ClassVar[str] = "Hartman and Schijve (1970), in the form of Jones, Molent and Walker (2012)"
    _equation: ClassVar[str] = "C ((dK - threshold) / sqrt(1 - Kmax/toughness))^m"

    type: Literal["hartman-schijve"] = "hartman-schijve"
    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    m: Positive
    """The exponent of the stress intensity in the law's equation."""
    toughness: Toughness
    """The Kmax at which the rate becomes infinite and the part fractures."""

    def _formula(self) -> Any:
        return hartman_schijve

    def _pack(self) -> Sequence[Any]:
        return self.m, self.threshold, 1 / self.toughness

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> Any:
        return self._in_base_units(self.C, self.m)

    def _cut_off(self) -> Any:
        return 0.0

    def _toughness(self) -> Any:
        return self.toughness
