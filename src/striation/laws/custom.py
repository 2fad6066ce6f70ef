"""A user's own growth law, as a Python function."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.core.quantities import unit_factor
from striation.fields import Positive
from striation.kernels.pointers import Constants, Doubles
from striation.kernels.user_code import user_formula
from striation.laws.base import Formula, RangeLaw
from striation.model import Problem
from striation.user_function import UserFunction


def _wrapper(leading: int) -> Callable[[Callable[..., float], int], Formula]:
    def wrap(rate_of: Callable[..., float], arguments: int) -> Formula:
        end = 1 + arguments - leading

        def formula(p: Constants, _data: Doubles, k_max: float, k_min: float, size: float, _unit_k: float) -> float:
            if not k_max > max(k_min, 0.0):
                return 0.0
            rate = rate_of(((k_max - k_min) * p[0], k_min / k_max, size)[:leading] + p[1:end])
            return rate if rate >= 0.0 else math.nan  # in a sum over a spectrum, a negative rate could hide

        return formula

    return wrap


_WRAPPERS = {leading: _wrapper(leading) for leading in (2, 3)}


class CustomLaw(UserFunction, RangeLaw):
    """Your own da/dN, as `function(delta_k, ratio, ...)` or `function(delta_k, ratio, a, ...)`, compiled.

    delta_k is in `k_unit`, the rate in `rate_unit`, and a, the size at the tip, in m. Further arguments take their
    values from `parameters`. For Python only: a case file cannot hold a function.
    """

    _source: ClassVar[str] = "the user's function"
    _equation: ClassVar[str] = "rate_factor function(dK, R)"
    _leading: ClassVar[tuple[tuple[str, ...], ...]] = (("delta_k", "ratio", "a"), ("delta_k", "ratio"))

    type: Literal["custom"] = "custom"
    rate_factor: Positive = 1.0
    """A factor on every growth rate. A study can vary it to represent scatter."""

    def _problems(self) -> Iterable[Problem]:
        yield from self._function_problems()
        yield from super()._problems()

    def _formula(self) -> Formula:
        return user_formula(self.function, len(self._arguments()), False, _WRAPPERS[len(self._from_solver())])

    def _pack(self) -> Sequence[PerSample]:
        return 1 / unit_factor(self.k_unit, "K"), *self._parameter_values().values()

    def _size_power(self) -> float:
        return 0.5 if "a" in self._from_solver() else 0.0

    def _coefficient(self) -> PerSample:
        return self.rate_factor * unit_factor(self.rate_unit, "length")
