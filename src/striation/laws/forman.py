"""Forman's law."""

from collections.abc import Sequence
from typing import Any, ClassVar, Literal

from striation.fields import Positive, Toughness
from striation.kernels.jit import inline
from striation.kernels.maths import larger, pick, power
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import RangeLaw


@inline
def forman(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    m, toughness = p[0], p[1]
    # (1 - R) Kc - dK = (1 - R) (Kc - Kmax). The solvers stop at Kc; the bound keeps their trial steps finite.
    rate = power(k_max - k_min, m - 1.0) * k_max / larger(toughness - k_max, 1e-9 * toughness)
    return pick(k_max > 0.0, rate, 0.0)


class Forman(RangeLaw):
    """Forman's law, whose rate rises to infinity as Kmax nears the toughness."""

    _source: ClassVar[str] = "Forman, Kearney and Engle (1967)"
    _equation: ClassVar[str] = "C dK^m / ((1 - R) toughness - dK)"

    type: Literal["forman"] = "forman"
    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    m: Positive
    """The exponent of the stress intensity in the law's equation."""
    toughness: Toughness
    """The Kmax at which the rate becomes infinite and the part fractures."""

    def _formula(self) -> Any:
        return forman

    def _pack(self) -> Sequence[Any]:
        return self.m, self.toughness

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> Any:
        return self._in_base_units(self.C, self.m - 1)

    def _toughness(self) -> Any:
        return self.toughness
