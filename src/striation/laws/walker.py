"""Walker's law, in both its usual forms."""

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Positive, Real
from striation.kernels.maths import exp, log, pick
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, PowerLaw
from striation.laws.batch import also_for_vectors
from striation.model import Problem


@also_for_vectors
def walker(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    """dK^m / (1 - R)^k, written as dK^(m - k) Kmax^k. A crack that never opens does not grow."""
    return pick(k_max > 0.0, exp(p[0] * log(k_max - k_min) + p[1] * log(k_max)), 0.0)


class Walker(PowerLaw):
    """Walker's law. Give `gamma`, or `ratio_exponent`, which equals (1 - gamma) m."""

    _source: ClassVar[str] = "Walker, ASTM STP 462 (1970)"
    _equation: ClassVar[str] = "C dK^m / (1 - R)^((1 - gamma) m)"
    _alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "gamma": ("ratio_exponent",),
        "ratio_exponent": ("gamma",),
    }

    type: Literal["walker"] = "walker"
    gamma: Positive | None = None
    """Walker's exponent. With 1 the stress ratio has no effect, and the lower it is, the more a high R speeds
    growth."""
    ratio_exponent: Real | None = None
    """The power of 1 - R that divides the rate. It equals (1 - gamma) m, and must be less than m."""
    material: str | None = None
    """A material from `striation list materials`, which fills in the constants that you leave out. They are not design
    data."""

    def _problems(self) -> Iterable[Problem]:
        neither_or_both = (self.gamma is None) == (self.ratio_exponent is None)
        yield Problem(neither_or_both, "gamma", "give one of gamma and ratio_exponent")
        if self.ratio_exponent is not None:
            yield Problem(self.ratio_exponent >= self.m, "ratio_exponent", "must be less than m")
        yield from super()._problems()

    def _formula(self) -> Formula:
        return walker

    def _pack(self) -> Sequence[PerSample]:
        of_k_max = self.ratio_exponent if self.gamma is None else (1 - self.gamma) * self.m
        assert of_k_max is not None  # `_problems` has checked that
        return self.m - of_k_max, of_k_max
