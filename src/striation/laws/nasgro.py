"""The NASGRO equation, with Newman's crack opening function."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import PerSample
from striation.core.warning import warning
from striation.fields import Length, NonNegative, Number, Positive, Real, Threshold, Toughness
from striation.kernels.jit import Callback, inline
from striation.kernels.maths import exp, larger, log, pick
from striation.kernels.pointers import Constants, Doubles, Singles, stack_singles
from striation.kernels.vector_memory import load, store
from striation.kernels.vectors import WIDTH
from striation.laws.base import Formula, Law, Section, base_coefficient
from striation.laws.batch import STAGED, on_cycles
from striation.materials import library
from striation.materials.toughness import at_thickness
from striation.model import Problem, displaced_keys, numeric_keys


@inline
def _open_range(p: Constants, k_max: float, ratio: float) -> float:
    """Newman's function is fitted for R >= -2; below that the opening level stays at its R = -2 value."""
    a0, a1 = p[7], p[8]
    a3 = 2.0 * a0 + a1 - 1.0
    a2 = 1.0 - a0 - a1 - a3
    cubic = larger(ratio, a0 + ratio * (a1 + ratio * (a2 + ratio * a3)))
    return k_max * (1.0 - pick(ratio >= 0.0, cubic, a0 + a1 * larger(ratio, -2.0)))


@inline
def _log_threshold_share(p: Constants, ratio: float, k_range: float, open_range: float) -> float:
    """Of the threshold at this R, over that at R = 0."""
    cth_plus, cth_minus, a0 = p[4], p[5], p[7]
    return -(1.0 + pick(ratio >= 0.0, cth_plus, cth_minus) * ratio) * log(open_range / ((1.0 - a0) * k_range))


@inline
def _above_threshold(p: Constants, k_range: float, log_share: float, size: float) -> float:
    threshold, intrinsic_size = p[3], p[9]
    return 1.0 - threshold * math.sqrt(size / (size + intrinsic_size)) * exp(log_share) / k_range


@inline
def _log_rate(p: Constants, k_max: float, open_range: float, above: float) -> float:
    n, threshold_power, fracture_power, per_toughness = p[0], p[1], p[2], p[6]
    below = larger(1.0 - k_max * per_toughness, 1e-9)
    return n * log(open_range) + threshold_power * log(above) - fracture_power * log(below)


@inline
def nasgro(p: Constants, _data: Doubles, k_max: float, k_min: float, size: float, _unit_k: float) -> float:
    ratio, k_range = k_min / k_max, k_max - k_min
    open_range = _open_range(p, k_max, ratio)
    above = _above_threshold(p, k_range, _log_threshold_share(p, ratio, k_range, open_range), size)
    return pick((k_max > 0.0) & (above > 0.0), exp(_log_rate(p, k_max, open_range, above)), 0.0)


@inline
def _in_stages(
    p: Constants,
    _data: Doubles,
    cycles: int,
    k_max: Singles,
    k_min: Singles,
    size: float,
    _unit_k: float,
    rates: Singles,
) -> None:
    open_range, above = stack_singles(STAGED), stack_singles(STAGED)
    for k in range(0, cycles, WIDTH):
        store(rates, k, load(k_min, k) / load(k_max, k))
        store(open_range, k, _open_range(p, load(k_max, k), load(rates, k)))
    for k in range(0, cycles, WIDTH):
        store(rates, k, _log_threshold_share(p, load(rates, k), load(k_max, k) - load(k_min, k), load(open_range, k)))
    for k in range(0, cycles, WIDTH):
        store(above, k, _above_threshold(p, load(k_max, k) - load(k_min, k), load(rates, k), size))
    for k in range(0, cycles, WIDTH):
        store(rates, k, _log_rate(p, load(k_max, k), load(open_range, k), load(above, k)))
    for k in range(0, cycles, WIDTH):
        store(rates, k, pick((load(k_max, k) > 0.0) & (load(above, k) > 0.0), exp(load(rates, k)), 0.0))


class Nasgro(Law):
    """The NASGRO equation: closure, a threshold that depends on R and crack size, and fracture.

    Give `threshold`, the value at R = 0, or NASGRO 4's `dk1`. Give `toughness`, or `k1c` with `ak` and `bk` for a
    Kc that follows the part's thickness, and `k1e` for a part-through crack.
    """

    _source: ClassVar[str] = "Forman and Mettu (1992), as in NASGRO 3 and 4; opening function of Newman (1984)"
    _equation: ClassVar[str] = "C ((1 - f)/(1 - R) dK)^n (1 - dKth/dK)^p / (1 - Kmax/toughness)^q"
    _alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "threshold": ("dk1",),
        "dk1": ("threshold",),
        "toughness": ("k1c", "ak", "bk", "k1e"),
        "k1c": ("toughness",),
    }

    type: Literal["nasgro"] = "nasgro"
    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    n: Positive
    """The exponent of the range of K over which the crack is open."""
    p: NonNegative
    """The exponent that shapes the knee of the curve near the threshold."""
    q: NonNegative
    """The exponent that shapes the upturn of the curve near fracture."""
    threshold: Threshold | None = None
    """The threshold range of a long crack at R = 0, which is NASGRO 3's DK0. It is 2 to 4 times `dk1`, so do not give
    one for the other."""
    dk1: Threshold | None = None
    """The threshold range of a long crack as R nears 1, which is NASGRO 4's DK1."""
    cth_plus: Real
    """NASGRO's Cth+, which sets how the threshold changes with R where R is 0 or more."""
    cth_minus: Real = 0.1
    """NASGRO's Cth-, which sets how the threshold changes with R where R is negative."""
    constraint: Annotated[float, Number(least=1, most=3)] = 2.0
    """The constraint factor alpha in Newman's opening function: 1 for plane stress, 3 for plane strain."""
    smax_over_flow: Annotated[float, Number(above=0, below=1)] = 0.3
    """The peak stress as a fraction of the flow stress, in Newman's opening function."""
    toughness: Toughness | None = None
    """The toughness Kc, whatever the part's thickness. The rate becomes infinite as Kmax reaches it."""
    k1c: Toughness | None = None
    """The plane-strain toughness KIc. With `ak` and `bk`, a through crack has a Kc that follows the part's
    thickness."""
    ak: NonNegative | None = None
    """NASGRO's Ak in Kc = k1c (1 + bk exp(-(ak t/t0)^2)), where t is the thickness and t0 = 2.5 (k1c/yield)^2."""
    bk: NonNegative | None = None
    """NASGRO's Bk: the thinnest sheet has a Kc of (1 + bk) times `k1c`."""
    k1e: Toughness | None = None
    """The toughness KIe of a part-through crack. Without it, `k1c` is used and a warning says so."""
    intrinsic_size: Length = 38.1e-6
    """The size a0 that lowers the threshold of a short crack by the factor sqrt(a / (a + a0))."""
    material: str | None = None
    """A material from `striation list materials`, which fills in the constants that you leave out. They are not design
    data."""

    if not TYPE_CHECKING:

        def __getattribute__(self, name: str) -> object:
            """`threshold` and `toughness` always read as the values that `rate` uses, whichever keys gave them."""
            value = super().__getattribute__(name)
            if value is None and name == "threshold":
                return self._threshold_from_dk1()
            return self.k1c if value is None and name == "toughness" else value

    def _states(self, key: str) -> bool:
        return vars(self)[key] is not None

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if "material" in keys:
            # In `Nasgro(**dict(law) | {"toughness": 80})`, what the library filled in gives way as it did at first.
            listed = library.entry(keys["material"], "nasgro", "material").keys
            for key in displaced_keys(cls, keys) & listed.keys() & keys.keys():
                if isinstance(keys[key], float) and keys[key] == numeric_keys(cls)[key].convert(listed[key], False):
                    del keys[key]
        return super()._complete(keys, info)

    def _problems(self) -> Iterable[Problem]:
        for key, other in (("threshold", "dk1"), ("toughness", "k1c")):
            yield Problem(not (self._states(key) or self._states(other)), key, f"this key is required, or {other}")
            yield Problem(self._states(key) and self._states(other), other, f"give one of {key} and {other}")
        for key in ("ak", "bk", "k1e"):
            yield Problem(self._states(key) and self.k1c is None, key, "goes with k1c, in place of toughness")
        for key, other in (("ak", "bk"), ("bk", "ak")):
            yield Problem(self._states(other) and not self._states(key), key, f"this key is required with {other}")
        yield from super()._problems()

    def _opening_at_zero(self) -> PerSample:
        """Newman's A0: the opening level at R = 0."""
        alpha, stress = self.constraint, self.smax_over_flow
        level: PerSample = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi / 2 * stress) ** (1 / alpha)
        return level

    def _threshold_from_dk1(self) -> PerSample | None:
        """DK1 / (1 - A0)^(1 + Cth+). With it, NASGRO 3's threshold equals NASGRO 4's at every R and size."""
        return None if self.dk1 is None else self.dk1 / (1 - self._opening_at_zero()) ** (1 + self.cth_plus)

    def _follows_thickness(self) -> bool:
        return not self._states("toughness")

    def _yield_strength(self, part: Section) -> PerSample | None:
        """The case's, or else that which the library lists with these constants."""
        if part.yield_strength is None and self.material is not None:
            return library.yield_strength(self.material)
        return part.yield_strength

    def _in_part(self, part: Section, through: bool) -> Self:
        """Where something is not known the toughness stays KIc, the lowest that it can be."""
        if not self._follows_thickness():
            return self
        if not through:
            return self if self.k1e is None else self._with({"toughness": self.k1e})
        strength = self._yield_strength(part)
        if self.k1c is None or self.ak is None or self.bk is None or part.thickness is None or strength is None:
            return self
        return self._with({"toughness": at_thickness(self.k1c, self.ak, self.bk, part.thickness, strength)})

    def _part_warnings(self, part: Section) -> Iterable[str]:
        if not self._follows_thickness():
            return
        if part.has_two_tips and self.k1e is None:
            text = (
                "law.k1e: not given, so the part-through crack has the toughness k1c; KIe is often 1.1 to 1.4 times it"
            )
            yield warning("no-part-through-toughness", text, "short", None)
        if not part.can_be_through:
            return
        needed = {
            "law.ak and law.bk": self.bk,
            "geometry.thickness": part.thickness,
            "material.yield_strength": self._yield_strength(part),
        }
        if absent := [key for key, value in needed.items() if value is None]:
            text = (
                f"law.k1c: without {' and '.join(absent)}, Kc is taken as KIc, the toughness of a thick part; "
                "that of sheet can be 2 to 3 times as high. Give what is missing, or law.toughness"
            )
            yield warning("plane-strain-toughness", text, "short", None)
        elif part.yield_strength is None:
            text = (
                f"material.yield_strength: not given, so Kc comes from the library's for {self.material}, "
                f"{self._yield_strength(part):.0f} MPa; net-section yield, which often comes first, is not checked"
            )
            yield warning("library-yield-strength", text, "either way", None)

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if self.material is not None and isinstance(threshold := vars(self)["threshold"], float):
            listed = library.entry(self.material, "nasgro", "material").keys["dk1"]
            if math.isclose(threshold, Number("K").convert(listed, False), rel_tol=1e-3):
                text = (
                    f"law.threshold: is the value at R = 0, but {listed} is the DK1 of {self.material}, which is "
                    "2 to 4 times lower; give it as dk1, or leave it out"
                )
                yield warning("dk1-as-threshold", text, "short")

    def _formula(self) -> Formula:
        return nasgro

    def _kernel(self) -> Callback:
        return on_cycles(nasgro, in_stages=_in_stages) if self._formula() is nasgro else super()._kernel()

    def _pack(self) -> Sequence[PerSample]:
        opening = self._opening_at_zero(), (0.415 - 0.071 * self.constraint) * self.smax_over_flow
        assert self.threshold is not None  # it reads as the value from dk1
        threshold = self.threshold, self.cth_plus, self.cth_minus
        return self.n, self.p, self.q, *threshold, 1 / self._toughness(), *opening, self.intrinsic_size

    def _size_power(self) -> float:
        return 1.0

    def _coefficient(self) -> PerSample:
        return base_coefficient(self, self.C, self.n)

    def _toughness(self) -> PerSample:
        assert self.toughness is not None  # it reads as k1c
        return self.toughness
