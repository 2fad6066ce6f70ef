"""A user's own geometry, as a Python function."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Area, Length
from striation.geometry.lanes import Factors, Formula, one_tip, two_tips
from striation.geometry.own_factors import OwnFactors
from striation.kernels.pointers import Constants, Doubles
from striation.kernels.user_code import user_formula
from striation.model import Problem
from striation.user_function import UserFunction


def _with_one_tip(factor: Callable[[Constants], float], arguments: int) -> Formula:
    parameters = arguments - 1

    def formula(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
        return one_tip(math.sqrt(math.pi * a) * factor((a,) + p[:parameters]), 1.0)  # noqa: RUF005

    return formula


def _with_two_tips(factors: Callable[[Constants], tuple[float, float]], arguments: int) -> Formula:
    parameters = arguments - 2

    def formula(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors[float]:
        y_a, y_c = factors((a, c) + p[:parameters])  # noqa: RUF005
        return two_tips(math.sqrt(math.pi * a) * y_a, math.sqrt(math.pi * a) * y_c, 1.0)

    return formula


class CustomGeometry(UserFunction, OwnFactors):
    """Your own Y = K / (S sqrt(pi a)), as `function(a, ...) -> Y` or `function(a, c, ...) -> (Y_a, Y_c)`, compiled.

    Sizes are in m, and further arguments take their values from `parameters`. Growth ends at `a_limit` or
    `c_limit`. `area` turns a force into S. For Python only: a case file cannot hold a function.
    """

    _source: ClassVar[str] = "the user's function"
    _validity: ClassVar[str] = "up to a_limit and c_limit"
    _leading: ClassVar[tuple[tuple[str, ...], ...]] = (("a", "c"), ("a",))

    type: Literal["custom"] = "custom"
    a_limit: Length | None = None
    """The size a at which growth ends with `geometry-limit`. Set it to where your formula stops being valid, since
    nothing else warns."""
    c_limit: Length | None = None
    """The size c at which growth ends with `geometry-limit`, for a function of both a and c."""
    area: Area | None = None
    """The area by which a force is divided to give the stress S. Without it the load must be a stress."""

    def _problems(self) -> Iterable[Problem]:
        yield from self._function_problems()
        yield Problem(self.c_limit is not None and self._tip_count() == 1, "c_limit", "the function takes no c")
        yield from self._surface_problems()

    def _tip_count(self) -> int:
        return len(self._from_solver())

    def _formula(self) -> Formula:
        pair = self._tip_count() == 2
        return user_formula(self.function, len(self._arguments()), pair, _with_two_tips if pair else _with_one_tip)

    def _is_smooth(self) -> bool:
        return False

    def _pack(self) -> Sequence[PerSample]:
        return tuple(self._parameter_values().values())

    def _limits(self) -> tuple[PerSample, PerSample]:
        return math.inf if self.a_limit is None else self.a_limit, math.inf if self.c_limit is None else self.c_limit

    def _loaded_area(self) -> PerSample | None:
        return self.area
