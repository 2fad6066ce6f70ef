"""The UniGrow two-parameter driving force."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, ValidationInfo

from striation.core.arrays import Floats, PerSample
from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import ColumnRoles, Flag, Number, Positive, Stress, Triples
from striation.kernels.jit import Callback
from striation.kernels.mechanism import Mechanism
from striation.laws import batch, curves, look_up
from striation.laws.base import Law, base_coefficient, floats_of
from striation.laws.multi_slope import Piece, log_knees, log_lines, piece_problems
from striation.model import Problem
from striation.unigrow import master_curve, memory, own_table, rates, tip_field

Negative = Annotated[float, Number(below=0)]
_STRAIN_LIFE = ("fatigue_strength", "fatigue_strength_exponent", "fatigue_ductility", "fatigue_ductility_exponent")
_made: dict[tuple[object, ...], Floats] = {}


class UniGrow(Law):
    """The UniGrow model: a driving force that includes the residual stress left by the crack tip's own plasticity.

    The master curve comes from `C` and `m`, from `pieces`, from test data (`file` or `points`), or else from
    the strain-life constants. `material` fills in the cyclic and strain-life constants.
    """

    _source: ClassVar[str] = "Noroozi, Glinka and Lambert (2007); Mikheevskiy, Glinka and Algera (lug study)"
    _equation: ClassVar[str] = "C ((Kmax + Kr)^p (dK + Kr)^(1 - p))^m, with Kr from the crack-tip stresses"
    _file_keys: ClassVar[tuple[str, ...]] = ("file", "sheet", "columns")
    _needing_units: ClassVar[tuple[str, ...]] = ("C", "pieces", "points")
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
    """A material from `striation list materials`, which fills in the cyclic and strain-life constants. They are not
    design data."""
    modulus: Stress
    """Young's modulus E."""
    cyclic_strength: Stress
    """The strength coefficient K' of the cyclic Ramberg-Osgood curve."""
    cyclic_exponent: Annotated[float, Number(least=0.01, most=0.5)]
    """The hardening exponent n' of the cyclic Ramberg-Osgood curve."""
    rho: Annotated[float, Number("length", least=1e-8, most=1e-3)] = 4e-6
    """The size of the material blocks ahead of the tip, which is also the tip's radius."""
    p: Annotated[float, Number(least=0, below=1)] | None = None
    """The weight of Kmax in the driving force. If left out it is n'/(1 + n'), or 0.5 in the elastic regime."""
    C: Positive | None = None
    """The coefficient of a straight master curve, for da/dN in `rate_unit` and the driving force in `k_unit`."""
    m: Positive | None = None
    """The exponent of a straight master curve. It goes with `C`."""
    pieces: tuple[Piece, ...] = ()
    """A master curve of one to four straight pieces, from low driving force to high."""
    file: str | None = None
    """The path of a table of da/dN against dK, best at several R, to which the master curve is fitted."""
    sheet: str | None = None
    """The name of the sheet to read, if `file` is a workbook."""
    columns: ColumnRoles | None = None
    """The heading or number of the column of ratio, delta_k or rate, which settles any doubt about the table."""
    points: Triples | None = None
    """Rows of R, the full range of K, and da/dN, in `k_unit` and `rate_unit`, to which the master curve is fitted."""
    segments: Annotated[int, Field(strict=True, ge=1, le=20)] = 4
    """The most straight pieces in a master curve that is fitted to data."""
    ratio_correction: Flag = True
    """Whether each R of the data keeps its own distance from the master curve. If false, the single curve serves for
    every R."""
    fatigue_strength: Stress | None = None
    """The fatigue strength coefficient of the strain-life curve. The four strain-life constants are used only if
    nothing else gives the master curve."""
    fatigue_strength_exponent: Negative | None = None
    """The exponent b of the strain-life curve's elastic term."""
    fatigue_ductility: Positive | None = None
    """The fatigue ductility coefficient of the strain-life curve."""
    fatigue_ductility_exponent: Negative | None = None
    """The exponent c of the strain-life curve's plastic term."""
    regime: Literal["plastic", "elastic"] = "plastic"
    """The state of the crack tip that an estimated master curve and the usual `p` assume: "plastic" for ordinary rates,
    or "elastic" for those near the threshold."""
    rate_factor: Positive = 1.0
    """A factor on every growth rate. A study can vary it to represent scatter."""
    memory: Flag = True
    """Whether the residual stress of earlier cycles acts on later ones. If false, each cycle has only its own, and
    an interaction model may be used instead."""
    memory_share: Annotated[float, Number(least=0, most=1)] = 2 / math.pi
    """The share of the remembered residual K, beyond a cycle's own, that acts on the cycle. A larger share retards
    more."""
    underload_factor: Annotated[float, Number(least=0)] = 1.0
    """How strongly a compressive valley erases the plastic strain that is remembered. With 0 it erases none."""
    resolution: Annotated[float, Number(least=0.5, most=16)] = 1.0
    """The fineness of the nodes on which the crack-tip field is kept. Doubling it halves their spacing."""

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

    def residual_k(self, k_max: ArrayLike, k_min: ArrayLike) -> float | Floats:
        """Work out Kr, the K of the crack tip's own residual stress, under constant amplitude.

        Parameters
        ----------
        k_max, k_min : array_like
            The applied K at the peak and at the valley, in MPa*m^0.5. Arrays broadcast against each other.

        Returns
        -------
        float or ndarray
            Kr in MPa*m^0.5, which is 0 or negative.

        Raises
        ------
        InputError
            If a value is not finite, or `k_max` is below `k_min`.

        Examples
        --------
        >>> from striation import UniGrow
        >>> bool(UniGrow(material="7075-T6").residual_k(k_max=10, k_min=1) < 0)
        True
        """
        high, low = floats_of(k_max, "K", "k_max"), floats_of(k_min, "K", "k_min")
        if not (np.isfinite(high - low) & (high >= low)).all():
            raise InputError("k_max: must be finite, and at least k_min")
        return own_table.own_residuals(self._field(), high, low)[0][()]

    def _fitted(self) -> tuple[Floats, Floats | None]:
        """The data as rows of R, driving force and rate; and the master curve through them."""
        assert self.points is not None
        ratio, delta_k, rate = curves.in_base_units(self.points, self.rate_unit, self.k_unit).T
        k_max = delta_k / (1 - ratio)
        peak, p = k_max + self.residual_k(k_max, k_max * ratio), self._k_max_power()
        when_closed = np.where(ratio < 0, 1.5 * math.sqrt(self.rho / rates.SPECIMEN_CRACK), 1.0)
        force = peak**p * (peak - k_max * ratio * when_closed) ** (1 - p)
        polyline = master_curve.fit_pieces(np.log(force), np.log(rate), self.segments)
        return np.column_stack([ratio, force, rate]), polyline

    def collapse(self) -> master_curve.Collapse:
        """Show how well the driving force merges the stress ratios of the test data.

        Returns
        -------
        Collapse
            The data against dK and against the driving force, with the scatter of each and a plot.

        Raises
        ------
        InputError
            If the law has neither `file` nor `points`.
        """
        if self.points is None:
            raise InputError("law.file: a collapse needs da/dN data")
        points, polyline = self._fitted()
        assert polyline is not None
        delta_k = curves.in_base_units(self.points, self.rate_unit, self.k_unit)[:, 1]
        return master_curve.Collapse(points[:, 0], delta_k, points[:, 1], points[:, 2], np.exp(polyline.T))

    def _is_tabulated(self) -> bool:
        return bool(self.pieces) or self.points is not None

    def _data(self) -> Floats:
        """Kept for the last few laws, since fitting a master curve takes longer than a life."""
        shaping = [getattr(self, key) for key in (*self._structural, "rate_unit", "k_unit", "regime", "segments")]
        key = *shaping, self.ratio_correction, None if self.points is None else self.points.tobytes()
        if (data := _made.get(key)) is None:
            if len(_made) >= 8:
                _made.clear()
            data = _made[key] = np.r_[own_table.with_own_table(self._field()), self._master_curve()]
        return data

    def _master_curve(self) -> Floats:
        """As `look_up` reads it; empty for a straight one."""
        if self.pieces:
            lines = log_lines(self, self.pieces)
            knees = log_knees(lines) or [0.0]
            log_force = np.array([knees[0] - 1, *knees, knees[-1] + 1])
            log_rate = [c + m * x for (c, m), x in zip([lines[0], *lines, lines[-1]], log_force, strict=False)]
            return look_up.flatten([0.0], np.array(log_rate), log_force[None])
        if self.points is None:
            return np.empty(0)
        points, polyline = self._fitted()
        assert polyline is not None
        if self.ratio_correction:
            return master_curve.with_ratio_offsets(polyline, points)
        return look_up.flatten([0.0], polyline[1], polyline[:1])

    def _line(self) -> tuple[PerSample, PerSample]:
        if self._is_tabulated():
            return 1.0, 1.0
        if self.C is not None and self.m is not None:
            return base_coefficient(self, self.C, self.m), self.m
        return master_curve.strain_life_line(self)

    def _feels_closed_faces(self) -> bool:
        return True

    def _has_memory(self) -> bool:
        return self.memory

    def _mechanism(self) -> Mechanism | None:
        return memory.mechanism(self._field()) if self.memory else None

    def _residual_k(self, k_max: Floats, k_min: Floats) -> Floats | None:
        return np.asarray(self.residual_k(k_max, k_min))

    def _measured_points(self) -> Floats | None:
        return None if self.points is None else curves.in_base_units(self.points, self.rate_unit, self.k_unit)

    def _kernel(self) -> Callback:
        return batch.on_cycles(rates.steady_rate, rates.steady_rates)

    def _pack(self) -> Sequence[PerSample]:
        return (
            self._k_max_power(),
            self._line()[1],
            self._is_tabulated(),
            self.memory_share,
            self.underload_factor,
            self.points is not None and self.ratio_correction,
        )

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> PerSample:
        return self._line()[0] * self.rate_factor

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if self.C is None and not self._is_tabulated():
            text = (
                "law: the master curve is estimated from strain-life constants and rho, not from crack growth "
                "tests; give da/dN data as `file` for a life that you rely on"
            )
            yield warning("estimated-master-curve", text, "either way")

    def _range_warnings(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        if (points := self._measured_points()) is not None:
            rule = "the master curve is extrapolated"
            yield from curves.range_warnings(points, k_max, k_min, growth, rule, rule)
