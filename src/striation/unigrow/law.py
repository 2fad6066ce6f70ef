"""The UniGrow two-parameter driving force. Its memory of earlier cycles is in interaction/unigrow.py."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, ValidationInfo

from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import Flag, Floats, Number, Positive, Stress, Triples
from striation.kernels.jit import Callback, Kernel, callback, inline, inner
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Doubles, doubles, shifted, stack_doubles
from striation.laws import curves
from striation.laws.base import Law
from striation.laws.batch import OWN, SIGNATURE
from striation.laws.curves import RUN
from striation.laws.multi_slope import Piece, log_knees, log_lines, piece_problems
from striation.model import Problem
from striation.unigrow import master_curve, tip_field

K_MAX_POWER, SLOPE, IS_TABULATED, MEMORY_SHARE, UNDERLOAD_FACTOR, FOLLOWS_DATA = range(OWN, OWN + 6)
# Data carry no crack size, which the closed tip's share of Kmin needs: take that of a typical specimen.
_SPECIMEN_CRACK = 0.01  # m

Negative = Annotated[float, Number(below=0)]
_STRAIN_LIFE = (
    "fatigue_strength",
    "fatigue_strength_exponent",
    "fatigue_ductility",
    "fatigue_ductility_exponent",
)


@inline
def _share_when_closed(row: Doubles, data: Doubles, k_per_stress: float) -> float:
    """Below K = 0 the faces touch and the tip acts as a round hole, which sees three times the nominal stress."""
    per_stress = math.sqrt(math.pi * _SPECIMEN_CRACK) if row[FOLLOWS_DATA] > 0.0 else k_per_stress
    return min(1.0, 1.5 * math.sqrt(math.pi * data[tip_field.RHO]) / per_stress)


@inner
def total_rates(
    cycles: int,
    row: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    k_per_stress: float,
    values: Doubles,
) -> None:
    """Turns each Kr in `values` into a rate, through (Kmax + Kr)^p (dK + Kr)^(1 - p) and the master curve."""
    p, slope, when_closed = row[K_MAX_POWER], row[SLOPE], _share_when_closed(row, data, k_per_stress)
    ratio, grows = stack_doubles(RUN), stack_doubles(RUN)
    for k in range(cycles):
        peak = k_max[k] + values[k]
        k_range = peak - larger(k_min[k], k_min[k] * when_closed)
        ratio[k] = k_min[k] / k_max[k]
        grows[k] = pick((peak > 0.0) & (k_range > 0.0), 1.0, 0.0)
        values[k] = slope * (p * log(peak) + (1.0 - p) * log(k_range))
    if row[IS_TABULATED] > 0.0:
        curves.look_up(shifted(data, int(data[tip_field.LENGTH])), cycles, ratio, values)
    for k in range(cycles):
        values[k] = pick(grows[k] > 0.0, exp(values[k]), 0.0)


@inner
def equivalent_rates(
    cycles: int,
    row: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    k_per_stress: float,
    own: Doubles,
    values: Doubles,
) -> None:
    """Like `total_rates`, for test data: the rate is that of a steady cycle of the same R, scaled down by as much
    as the Kr in `values` lowers the driving force from that with the cycle's `own`."""
    p, when_closed = row[K_MAX_POWER], _share_when_closed(row, data, k_per_stress)
    high, low = stack_doubles(RUN), stack_doubles(RUN)
    for k in range(cycles):
        closed, peak, own_peak = larger(k_min[k], k_min[k] * when_closed), k_max[k] + values[k], k_max[k] + own[k]
        share = exp(p * log(peak / own_peak) + (1.0 - p) * log((peak - closed) / (own_peak - closed)))
        share = pick((peak > 0.0) & (peak > closed) & (own_peak > closed), share, 0.0)
        high[k], low[k] = share * k_max[k], share * k_min[k]
    for k in range(cycles):
        values[k] = tip_field.own_residual(data, high[k], low[k])
    total_rates(cycles, row, data, high, low, k_per_stress, values)


@callback(SIGNATURE)
def _steady_rates(
    cycles: int,
    row: Doubles,
    data: Doubles,
    k_max: Doubles,
    k_min: Doubles,
    _threshold: float,
    _size: float,
    k_per_stress: float,
    rates: Doubles,
) -> float:
    for k in range(cycles):
        rates[k] = tip_field.own_residual(data, k_max[k], k_min[k])
    for first in range(0, cycles, RUN):
        high, low = shifted(k_max, first), shifted(k_min, first)
        total_rates(min(RUN, cycles - first), row, data, high, low, k_per_stress, shifted(rates, first))
    return 0.0


@Kernel
def _own_residuals(field: int, work: Any) -> None:
    for k in range(work.shape[1]):
        work[0, k] = tip_field.own_residual(doubles(field), work[0, k], work[1, k])


class UniGrow(Law):
    """The UniGrow model: a driving force that includes the residual stress left by the crack tip's own plasticity.

    The master curve comes from `C` and `m`, from `pieces`, from test data (`file` or `points`), or else from
    the strain-life constants. `material` fills in the cyclic and strain-life constants.
    """

    _source: ClassVar[str] = "Noroozi, Glinka and Lambert (2007); Mikheevskiy, Glinka and Algera (lug study)"
    _equation: ClassVar[str] = "C ((Kmax + Kr)^p (dK + Kr)^(1 - p))^m, with Kr from the crack-tip stresses"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet")
    _needing_units: ClassVar[tuple[str, ...]] = ("C", "pieces", "points")
    _adds_memory: ClassVar[bool] = True
    _structural: ClassVar[tuple[str, ...]] = (
        "modulus",
        "cyclic_strength",
        "cyclic_exponent",
        "rho",
        "resolution",
        "p",
        "pieces",
    )

    type: Literal["unigrow"] = "unigrow"
    material: str | None = None
    modulus: Stress
    cyclic_strength: Stress
    cyclic_exponent: Annotated[float, Number(least=0.01, most=0.5)]
    rho: Annotated[float, Number("length", least=1e-8, most=1e-3)] = 4e-6
    p: Annotated[float, Number(least=0, below=1)] | None = None
    C: Positive | None = None
    m: Positive | None = None
    pieces: tuple[Piece, ...] = ()
    file: str | None = None
    sheet: str | None = None
    points: Triples | None = None
    segments: Annotated[int, Field(strict=True, ge=1, le=20)] = 4
    ratio_correction: Flag = True
    fatigue_strength: Stress | None = None
    fatigue_strength_exponent: Negative | None = None
    fatigue_ductility: Positive | None = None
    fatigue_ductility_exponent: Negative | None = None
    regime: Literal["plastic", "elastic"] = "plastic"
    rate_factor: Positive = 1.0
    memory: Flag = True
    memory_share: Annotated[float, Number(least=0, most=1)] = 2 / math.pi
    underload_factor: Annotated[float, Number(least=0)] = 1.0
    resolution: Annotated[float, Number(least=0.5, most=16)] = 1.0

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return curves.with_points(super()._complete(keys, info), info)

    def _problems(self) -> Iterable[Problem]:
        data_key = "file" if self.file else "points"
        yield Problem((self.C is None) != (self.m is None), "C", "give both C and m, or neither")
        given = (self.C is not None) + bool(self.pieces) + (self.points is not None)
        yield Problem(given > 1, "C" if self.C is not None else "pieces", f"give one of C, pieces and {data_key}")
        for key in _STRAIN_LIFE if given == 0 else ():
            text = "this key is required, unless C and m, pieces or file give the master curve"
            yield Problem(getattr(self, key) is None, key, text)
        if self.pieces:
            yield from piece_problems(self, self.pieces)
        if self.points is not None:
            yield from curves.point_problems(self.points, data_key)
            yield Problem(self._fitted()[1] is None, data_key, "da/dN does not rise with the driving force")
        yield from super()._problems()

    def _field(self) -> Floats:
        return tip_field.packed_field(
            self.modulus, self.cyclic_strength, self.cyclic_exponent, self.rho, self.resolution
        )

    def _k_max_power(self) -> float:
        if self.p is not None:
            return self.p
        return 0.5 if self.regime == "elastic" else self.cyclic_exponent / (1 + self.cyclic_exponent)

    def residual_k(self, k_max: Any, k_min: Any) -> Any:
        """Kr in MPa*m^0.5 under constant amplitude. Takes arrays."""
        columns = np.broadcast_arrays(k_max, k_min)
        work, field = np.array(columns, dtype=np.float64).reshape(2, -1), self._field()
        if not (np.isfinite(work).all() and (work[0] >= work[1]).all()):
            raise InputError("k_max: must be finite, and at least k_min")
        _own_residuals(field.ctypes.data, work)
        return work[0].reshape(columns[0].shape)[()]

    def _fitted(self) -> tuple[Floats, Floats | None]:
        """The data as rows of R, driving force and rate; and the master curve through them."""
        assert self.points is not None
        ratio, delta_k, rate = curves.in_base_units(self.points, self.rate_unit, self.k_unit).T
        k_max = delta_k / (1 - ratio)
        peak, p = k_max + self.residual_k(k_max, k_max * ratio), self._k_max_power()
        when_closed = np.where(ratio < 0, 1.5 * math.sqrt(self.rho / _SPECIMEN_CRACK), 1.0)
        force = peak**p * (peak - k_max * ratio * when_closed) ** (1 - p)
        polyline = master_curve.fit_pieces(np.log(force), np.log(rate), self.segments)
        return np.column_stack([ratio, force, rate]), polyline

    def collapse(self) -> master_curve.Collapse:
        """The test data before and after their stress ratios are merged, with the scatter and a plot."""
        if self.points is None:
            raise InputError("law.file: a collapse needs da/dN data")
        points, polyline = self._fitted()
        assert polyline is not None
        delta_k = curves.in_base_units(self.points, self.rate_unit, self.k_unit)[:, 1]
        return master_curve.Collapse(points[:, 0], delta_k, points[:, 1], points[:, 2], np.exp(polyline.T))

    def _is_tabulated(self) -> bool:
        return bool(self.pieces) or self.points is not None

    def _data(self) -> Floats:
        if self.pieces:
            lines = log_lines(self, self.pieces)
            knees = log_knees(lines) or [0.0]
            log_force = np.array([knees[0] - 1, *knees, knees[-1] + 1])
            log_rate = [c + m * x for (c, m), x in zip([lines[0], *lines, lines[-1]], log_force, strict=False)]
            return np.r_[self._field(), curves.flatten([0.0], np.array(log_rate), log_force[None])]
        if self.points is None:
            return self._field()
        points, polyline = self._fitted()
        assert polyline is not None
        if self.ratio_correction:
            return np.r_[self._field(), master_curve.with_ratio_offsets(polyline, points)]
        return np.r_[self._field(), curves.flatten([0.0], polyline[1], polyline[:1])]

    def _line(self) -> tuple[Any, Any]:
        if self._is_tabulated():
            return 1.0, 1.0
        if self.C is not None:
            return self._in_base_units(self.C, self.m), self.m
        return master_curve.strain_life_line(self)

    def _kernel(self) -> Callback:
        return _steady_rates

    def _pack(self) -> Sequence[Any]:
        return (
            self._k_max_power(),
            self._line()[1],
            self._is_tabulated(),
            self.memory_share,
            self.underload_factor,
            self.points is not None and self.ratio_correction,
        )

    def _coefficient(self) -> Any:
        return self._line()[0] * self.rate_factor

    def _notes(self) -> Iterable[str]:
        yield from super()._notes()
        if self.C is None and not self._is_tabulated():
            text = (
                "law: the master curve is estimated from strain-life constants and rho, not from crack growth "
                "tests; give da/dN data as `file` for a life that you rely on"
            )
            yield warning("estimated-master-curve", text, "either way")

    def _range_notes(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        if self.points is not None:
            points = curves.in_base_units(self.points, self.rate_unit, self.k_unit)
            for edge, share in curves.beyond_data(points, k_max, k_min, growth).items():
                text = f"law: {edge} for {curves.percent(share)} of the life; the master curve is extrapolated"
                yield warning("beyond-rate-data", text, curves.errs_beyond(edge), share)
