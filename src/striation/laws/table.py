"""A growth law read from a table of da/dN against dK at one or more R."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats, PerSample
from striation.core.warning import warning
from striation.fields import ColumnRoles, KeyProblem, Positive, Triples
from striation.kernels.jit import Callback, inline
from striation.kernels.maths import exp, log, pick
from striation.kernels.pointers import Constants, Doubles, Singles, stack_singles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH
from striation.laws import batch, curves, look_up
from striation.laws.base import RangeLaw
from striation.laws.batch import STAGED
from striation.model import Problem

# At equal rate, dK below R = 0 is that at R = 0 times (1 - R) to some power: 0.5 to 1 for metals if dK is the
# full range, and -0.5 to 0 if it is Kmax.
_LEAST_RANGE_POWER = 0.25


@inline
def tabulated(_p: Constants, table: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    return pick(k_max > 0.0, exp(look_up.log_rate_at(table, k_min / k_max, log(k_max - k_min))), 0.0)


@inline
def _in_stages(
    _p: Constants,
    table: Doubles,
    cycles: int,
    k_max: Singles,
    k_min: Singles,
    _size: float,
    _unit_k: float,
    rates: Singles,
) -> None:
    log_range, place = stack_singles(STAGED), stack_singles(STAGED)
    for k in range(0, cycles, WIDTH):
        high, low = load(k_max, k), load(k_min, k)
        store(log_range, k, pick(high > low, log(high - low), 0.0))
        store(place, k, look_up.place_among_ratios(table, low / high))
    for k in range(0, cycles, WIDTH):
        store(rates, k, look_up.likely_piece(table, load(place, k), load(log_range, k)))
    for k in range(0, cycles, WIDTH):
        store(rates, k, look_up.log_rates_from(table, load(rates, k), load(place, k), load(log_range, k)))
    for k in range(0, cycles, WIDTH):
        store(rates, k, pick(load(k_max, k) > 0.0, exp(load(rates, k)), 0.0))


class RateTable(RangeLaw):
    """Tabulated rates, from a `file` or as `points`, rows of R, dK and da/dN. `rate_factor` scales them all."""

    _source: ClassVar[str] = "the user's table"
    _equation: ClassVar[str] = "log-log in dK, interpolated in R at equal rate"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet", "columns")
    _needing_units: ClassVar[tuple[str, ...]] = ("points",)

    type: Literal["table"] = "table"
    file: str | None = None
    """The path of a table of da/dN against dK at one or more R."""
    sheet: str | None = None
    """The name of the sheet to read, if `file` is a workbook."""
    columns: ColumnRoles | None = None
    """The heading or number of the column of ratio, delta_k or rate, which settles any doubt about the table."""
    points: Triples
    """Rows of R, the full range of K, and da/dN, in `k_unit` and `rate_unit`. Each R needs two or more points that
    rise."""
    rate_factor: Positive = 1.0
    """A factor on every growth rate. A study can vary it to represent scatter."""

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

    def _measured_points(self) -> Floats:
        return curves.in_base_units(self.points, self.rate_unit, self.k_unit)

    def _data(self) -> Floats:
        return _table_of(self._measured_points().tobytes())

    def _kernel(self) -> Callback:
        return batch.on_cycles(tabulated, in_stages=_in_stages)

    def _pack(self) -> Sequence[PerSample]:
        return ()

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> PerSample:
        return self.rate_factor

    def _uses_own_curves(self) -> bool:
        """Whether compression goes to the table's curves below R = 0 for want of any other choice."""
        return self.negative_ratio is None and bool(self.points[:, 0].min() < 0)

    def _floor(self) -> float:
        return -math.inf if self._uses_own_curves() else super()._floor()

    def _clips_unasked(self) -> bool:
        return super()._clips_unasked() and not self._uses_own_curves()

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if self._floor() < 0 and (ratios := _given_as_k_max(self.points)):
            text = (
                f"law: at R = {', '.join(f'{ratio:g}' for ratio in ratios)} the table's dK looks like Kmax alone, as "
                "AFGROW and ASTM E647 give it, but is read as the full range; if so, multiply it by 1 - R"
            )
            yield warning("k-max-as-range", text, "short", None)

    def _range_warnings(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        rules = "the nearest curve is used", "the curve's last slope is carried on"
        return curves.range_warnings(self._measured_points(), k_max, np.maximum(k_min, self._floor()), growth, *rules)


@functools.lru_cache(maxsize=8)
def _table_of(packed: bytes) -> Floats:
    points = np.frombuffer(packed).reshape(-1, 3)
    by_ratio, levels = curves.by_ratio(points), np.unique(np.log(points[:, 2]).round(9))
    log_k = np.array([curves.extended(levels, curve[1], curve[0]) for curve in by_ratio.values()])
    return look_up.flatten(by_ratio, levels, log_k)


def _given_as_k_max(points: Floats) -> list[float]:
    """The ratios below 0 whose curves lie too far left, beside the lowest other curve, to be of the full range."""
    by_ratio = curves.by_ratio(points)
    reference = next((ratio for ratio in by_ratio if ratio >= 0), None)
    if reference is None:
        return []
    log_k, log_rate = by_ratio[reference]
    at_zero = log_k - 0.5 * math.log1p(-reference)  # by Walker's law, with its usual gamma
    return [
        ratio
        for ratio, curve in by_ratio.items()
        # Nearer to 0 the two readings differ by less than the scatter of a test.
        if ratio <= -0.2
        and np.median(curve[0] - curves.extended(curve[1], log_rate, at_zero)) < _LEAST_RANGE_POWER * math.log1p(-ratio)
    ]
