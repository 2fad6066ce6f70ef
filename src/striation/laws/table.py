"""A growth law read from a table of da/dN against dK at one or more R."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import ValidationInfo

from striation.fields import Floats, KeyProblem, Positive, Triples
from striation.kernels.jit import Callback, callback
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Doubles, shifted, stack_doubles
from striation.laws import curves
from striation.laws.base import RangeLaw
from striation.laws.batch import FLOOR, SIGNATURE
from striation.laws.curves import RUN
from striation.model import Problem


@callback(SIGNATURE)
def _table_rates(
    cycles: int,
    row: Doubles,
    table: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    threshold: float,
    _size: float,
    _unit_k: float,
    rates: Doubles,
) -> float:
    # The look-up cannot vectorise, so the logarithms and exponentials get loops of their own.
    floor, ratio = row[FLOOR], stack_doubles(RUN)
    for first in range(0, cycles, RUN):
        run = min(RUN, cycles - first)
        high, low, values = shifted(k_max, first), shifted(k_min, first), shifted(rates, first)
        for k in range(run):
            ratio[k] = larger(floor, low[k]) / high[k]
            values[k] = log(high[k] - larger(floor, low[k]))
        curves.look_up(table, run, ratio, values)
        for k in range(run):
            grows = (high[k] > 0.0) & (high[k] - larger(floor, low[k]) > threshold)
            values[k] = pick(grows, exp(values[k]), 0.0)
    return 0.0


class RateTable(RangeLaw):
    """Tabulated rates, from a `file` or as `points`, rows of R, dK and da/dN. `rate_factor` scales them all."""

    _source: ClassVar[str] = "the user's table"
    _equation: ClassVar[str] = "log-log in dK, interpolated in R at equal rate"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet")
    _needing_units: ClassVar[tuple[str, ...]] = ("points",)

    type: Literal["table"] = "table"
    file: str | None = None
    sheet: str | None = None
    points: Triples
    rate_factor: Positive = 1.0

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if "file" not in keys and "points" not in keys:
            raise KeyProblem("file", "this key is required, or points")
        return curves.with_points(super()._complete(keys, info), info)

    def _problems(self) -> Iterable[Problem]:
        key = "file" if self.file else "points"
        yield from curves.point_problems(self.points, key)
        for ratio, curve in curves.by_ratio(self.points).items():
            text = f"at R = {ratio:g} the table needs two or more points, with da/dN rising as dK rises"
            yield Problem(not curves.rises(curve), key, text + "; for scattered readings use `striation fit`")
        yield from super()._problems()

    def _base_points(self) -> Floats:
        return curves.in_base_units(self.points, self.rate_unit, self.k_unit)

    def _data(self) -> Floats:
        by_ratio = curves.by_ratio(self._base_points())
        levels = np.unique(np.log(self._base_points()[:, 2]).round(9))
        log_k = np.array([curves.extended(levels, curve[1], curve[0]) for curve in by_ratio.values()])
        return curves.flatten(by_ratio, levels, log_k)

    def _kernel(self) -> Callback:
        return _table_rates

    def _pack(self) -> Sequence[Any]:
        return ()

    def _coefficient(self) -> Any:
        return self.rate_factor

    def _range_notes(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        counted_min = np.maximum(k_min, self._floor())
        for edge, share in curves.beyond_data(self._base_points(), k_max, counted_min, growth).items():
            rule = "the nearest curve is used" if edge.startswith("R") else "the curve's last slope is carried on"
            yield f"law: {edge} for {curves.percent(share)} of the life; {rule}"
