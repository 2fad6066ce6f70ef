"""The NASGRO 3 equation, with Newman's crack opening function."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from striation.fields import Length, NonNegative, Number, Positive, Real, Threshold, Toughness
from striation.kernels.jit import inline
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Law


@inline
def nasgro(p: Constants, _data: Doubles, k_max: float, k_min: float, size: float, _unit_k: float) -> float:
    """Newman's function is fitted for R >= -2; below that the opening level stays at its R = -2 value."""
    n, threshold_power, fracture_power, threshold, cth_plus, cth_minus = p[0], p[1], p[2], p[3], p[4], p[5]
    per_toughness, a0, a1, intrinsic_size = p[6], p[7], p[8], p[9]
    a3 = 2.0 * a0 + a1 - 1.0
    a2 = 1.0 - a0 - a1 - a3
    ratio, k_range = k_min / k_max, k_max - k_min
    cubic = larger(ratio, a0 + ratio * (a1 + ratio * (a2 + ratio * a3)))
    open_range = k_max * (1.0 - pick(ratio >= 0.0, cubic, a0 + a1 * larger(ratio, -2.0)))
    slope = 1.0 + pick(ratio >= 0.0, cth_plus, cth_minus) * ratio
    at_ratio = exp(-slope * log(open_range / ((1.0 - a0) * k_range)))
    above = 1.0 - threshold * math.sqrt(size / (size + intrinsic_size)) * at_ratio / k_range
    below = larger(1.0 - k_max * per_toughness, 1e-9)
    rate = exp(n * log(open_range) + threshold_power * log(above) - fracture_power * log(below))
    return pick((k_max > 0.0) & (above > 0.0), rate, 0.0)


class Nasgro(Law):
    """The NASGRO 3 equation: closure, a threshold that depends on R and crack size, and fracture."""

    _source: ClassVar[str] = "Forman and Mettu (1992), as in NASGRO 3; opening function of Newman (1984)"
    _equation: ClassVar[str] = "C ((1 - f)/(1 - R) dK)^n (1 - dKth/dK)^p / (1 - Kmax/toughness)^q"

    type: Literal["nasgro"] = "nasgro"
    C: Positive
    n: Positive
    p: NonNegative
    q: NonNegative
    threshold: Threshold
    cth_plus: Real
    cth_minus: Real = 0.1
    constraint: Annotated[float, Number(least=1, most=3)] = 2.0
    smax_over_flow: Annotated[float, Number(above=0, below=1)] = 0.3
    toughness: Toughness
    intrinsic_size: Length = 38.1e-6
    material: str | None = None

    def _formula(self) -> Any:
        return nasgro

    def _pack(self) -> Sequence[Any]:
        alpha, stress = self.constraint, self.smax_over_flow
        a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi / 2 * stress) ** (1 / alpha)
        a1 = (0.415 - 0.071 * alpha) * stress
        threshold = self.threshold, self.cth_plus, self.cth_minus
        return self.n, self.p, self.q, *threshold, 1 / self.toughness, a0, a1, self.intrinsic_size

    def _coefficient(self) -> Any:
        return self._in_base_units(self.C, self.n)

    def _toughness(self) -> Any:
        return self.toughness
