"""What every growth law provides."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationInfo, field_validator

from striation.core.arrays import Floats, PerSample
from striation.core.quantities import Dimension, unit_factor
from striation.errors import InputError, nearest
from striation.fields import (
    Flag,
    KeyProblem,
    KUnit,
    LengthUnit,
    Number,
    Positive,
    Threshold,
    Toughness,
    blaming,
    in_base_units,
    in_file,
)
from striation.kernels.jit import Callback
from striation.kernels.layouts import by_name
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Constants, Doubles, padded
from striation.laws import batch, library_units
from striation.materials import library
from striation.materials.supplied import Supplied
from striation.model import Problem, displaced_keys, numeric_keys, problems_of, structural_keys, type_name

Formula = Callable[[Constants, Doubles, float, float, float, float], float]  # batch.py names its arguments


class Section(NamedTuple):
    """What a law may need to know of the part, in m and MPa. `has_two_tips` means part-through to begin with."""

    thickness: PerSample | None
    yield_strength: PerSample | None
    has_two_tips: bool
    can_be_through: bool
    surface_tips: str | None = "none"  # "a", "c", "both" or "none"; None if the part does not say


class Law(Supplied):
    """da/dN as a function of a cycle's Kmax and Kmin. A subclass gives its keys, formula and source."""

    _table: ClassVar[str] = "law"
    _source: ClassVar[str]
    _equation: ClassVar[str]
    _name_key: ClassVar[str] = "material"
    _needing_units: ClassVar[tuple[str, ...]] = ("C", "pieces")

    rate_unit: LengthUnit = "m/cycle"
    """The unit of da/dN in which the law's coefficient or data are given."""
    k_unit: KUnit = "MPa*m^0.5"
    """The unit of K in which the law's coefficient or data are given."""
    c_tip: dict[str, Any] | None = None
    """The constants that differ at the c tip of a crack with two tips. The others are those of the a tip."""
    surface_closure: Flag = False
    """Whether the range of K is lowered at each tip on a free surface: to 0.9 of itself for R <= 0, and to
    0.9 + 0.2 R^2 - 0.1 R^4 above. It does not change a through crack."""

    def _formula(self) -> Formula:
        """The `inline` function that batch.py describes."""
        raise NotImplementedError

    def _pack(self) -> Sequence[PerSample]:
        """The formula's constants."""
        raise NotImplementedError

    def _coefficient(self) -> PerSample:
        """What multiplies the formula, in base units."""
        raise NotImplementedError

    def _exponent(self) -> PerSample:
        """m, if the rate is proportional to (load)^m at a fixed R: the solvers then weigh a spectrum once."""
        return 0.0

    def _toughness(self) -> PerSample:
        """The Kmax at which the law's rate goes to infinity."""
        return math.inf

    def _cut_off(self) -> PerSample:
        return 0.0

    def _floor(self) -> float:
        return -math.inf

    def _clips_unasked(self) -> bool:
        """Whether Kmin below 0 counts as 0 although the user has not chosen that."""
        return False

    def _data(self) -> Floats:
        """A flat table that the formula reads."""
        return np.zeros(1)

    def _kernel(self) -> Callback:
        return batch.on_cycles(self._formula())

    def _size_power(self) -> float:
        """If the rate depends on the crack's size, it is about linear in size^-power: 0.5 or 1. 0 if it does not."""
        return 0.5

    def _feels_closed_faces(self) -> bool:
        """Whether, below K = 0, the rate also depends on the size and on K per stress."""
        return False

    def _has_memory(self) -> bool:
        """Whether the law has load interaction of its own, which `_mechanism` then gives."""
        return False

    def _mechanism(self) -> Mechanism | None:
        return None

    def _residual_k(self, k_max: Floats, k_min: Floats) -> Floats | None:
        """The K of the crack tip's own residual stress under constant amplitude, if the law has one."""
        return None

    def _measured_points(self) -> Floats | None:
        """The data that the law was made from, as rows of R, dK and da/dN in base units."""
        return None

    def _warnings(self) -> Iterable[str]:
        """Warnings that hold whatever the load."""
        yield from library.notes(getattr(self, "material", None), type_name(self))
        yield from library_units.unit_warnings(self)

    def _follows_thickness(self) -> bool:
        """Whether the law's toughness is worked out from the part."""
        return False

    def _in_part(self, part: Section, through: bool) -> Self:
        """The law of a through crack in this part, or of a part-through one."""
        return self

    def _part_warnings(self, part: Section) -> Iterable[str]:
        """Warnings about what `_in_part` had to assume."""
        return ()

    def _range_warnings(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        """Warnings about cycles that lie outside the law's data. `growth` is each cycle's share of life."""
        return ()

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if in_file(info) and any(key in keys for key in cls._needing_units):
            for key, example in (("rate_unit", "m/cycle"), ("k_unit", "MPa*m^0.5")):
                if key not in keys:
                    raise KeyProblem(key, f'this key is required, as in {key} = "{example}": C needs its units')
        if "material" in keys:
            return library.with_constants(keys, type_name(cls), displaced_keys(cls, keys))
        return keys

    @field_validator("c_tip", mode="before")
    @classmethod
    def _parse_c_tip(cls, keys: object, info: ValidationInfo) -> dict[str, float] | None:
        if not isinstance(keys, Mapping):
            raise ValueError("must be a table of the constants that differ at the c tip")
        parsed = {}
        for key, value in keys.items():
            with blaming(key):
                parsed[key] = tip_constant(cls, key).parse(value, in_file(info))
        return parsed or None

    def _problems(self) -> Iterable[Problem]:
        if self.c_tip:
            for problem in problems_of(self._at_c_tip()):
                yield problem._replace(key=f"c_tip.{problem.key}")

    def _written(self, key: str, value: Any) -> Any:
        if key == "c_tip":
            return {name: self._written(name, number) for name, number in value.items()}
        return super()._written(key, value)

    def _with(self, keys: Mapping[str, object]) -> Self:
        """A copy with these keys, and without those that they take the place of. Nothing is validated."""
        return self.model_copy(update={**dict.fromkeys(displaced_keys(self, keys)), **keys})

    def _at_c_tip(self) -> Self:
        return self._with({**self.c_tip, "c_tip": None}) if self.c_tip else self

    def _parameters(self) -> list[PerSample]:
        return by_name(
            batch.LawLayout,
            coefficient=self._coefficient(),
            threshold=self._cut_off(),
            exponent=self._exponent(),
            floor=self._floor(),
            on_surface=0.0,
            own_kernel=0.0,
            constants=padded(self._pack()),
        )

    def rate(self, delta_k: ArrayLike, ratio: ArrayLike = 0.0, *, a: ArrayLike = 0.01) -> float | Floats:
        """Work out da/dN at the a tip under constant amplitude. Arrays broadcast against each other.

        Parameters
        ----------
        delta_k : array_like
            The full range of K, in MPa*m^0.5 whatever the law's `k_unit`.
        ratio : array_like, default 0
            The stress ratio R, which is Kmin/Kmax.
        a : array_like, default 0.01
            The crack's size in m. It matters only to NASGRO's threshold, to UniGrow below R = 0, and to a custom
            law that takes it.

        Returns
        -------
        float or ndarray
            The rate in m/cycle, whatever the law's `rate_unit`.

        Raises
        ------
        InputError
            If a value is not finite, `delta_k` is negative, `ratio` is not below 1, or `a` is not above 0.

        Examples
        --------
        >>> import striation as st
        >>> print(f"{st.Paris(C=1e-11, m=3).rate(10, ratio=0.1):.3g}")
        1e-08
        """
        delta_k, ratio, a = np.broadcast_arrays(
            floats_of(delta_k, "K", "delta_k"), floats_of(ratio, None, "ratio"), floats_of(a, "length", "a")
        )
        for key, good in (("delta_k", delta_k >= 0), ("ratio", ratio < 1), ("a", a > 0)):
            if not np.all(good & np.isfinite(delta_k + ratio + a)):
                raise InputError(f"{key}: needs finite values with delta_k at least 0, ratio below 1, a above 0")
        k_max = delta_k / (1 - ratio)
        return self._rates(k_max, k_max * ratio, a)[()]

    def _rates(self, k_max: Floats, k_min: Floats, size: Floats) -> Floats:
        work = np.array([k_max, k_min, size, np.sqrt(np.pi * size), k_max])
        parameters, data = np.array(self._parameters(), dtype=np.float64), self._data()
        batch.evaluate(self._kernel().address, parameters.ctypes.data, data.ctypes.data, k_max.size, work.ctypes.data)
        return np.asarray(work[4] * parameters[batch.LAW.coefficient])


def floats_of(values: ArrayLike, dimension: Dimension | None, name: str) -> Floats:
    """An argument in m and MPa. An array that carries a unit is converted."""
    try:
        return np.asarray(in_base_units(values, dimension), dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def base_coefficient(law: Law, coefficient: PerSample, power_of_k: PerSample) -> PerSample:
    """A coefficient of K to this power, from the law's own units to m and MPa."""
    k_factor = unit_factor(law.k_unit, "K")
    converted = coefficient * unit_factor(law.rate_unit, "length")
    return converted if k_factor == 1 else converted / k_factor**power_of_k


def tip_constant(law: Law | type[Law], key: str) -> Number:
    """The kind of number that this key of `c_tip` holds. Raises ValueError."""
    numbers = {name: kind for name, kind in numeric_keys(law).items() if name not in structural_keys(law)}
    if key not in numbers:
        raise ValueError(f"not a constant that can differ between the tips; {nearest(key, numbers)}")
    return numbers[key]


class RangeLaw(Law):
    """A law of the range of K, with a choice about compression and an optional sharp threshold."""

    negative_ratio: Literal["clip", "full"] | None = None
    """How compression counts: "clip" takes a Kmin below 0 as 0, and "full" uses the whole range. Until you choose, it
    is clipped with a warning, unless a table has curves below R = 0."""
    threshold: Threshold = 0.0
    """The range of K at or below which a cycle does not grow the crack."""

    def _floor(self) -> float:
        return -math.inf if self.negative_ratio == "full" else 0.0

    def _clips_unasked(self) -> bool:
        return self.negative_ratio is None

    def _cut_off(self) -> PerSample:
        return self.threshold


class PowerLaw(RangeLaw):
    """C times a stress intensity to the power m."""

    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    m: Positive
    """The exponent of the stress intensity in the law's equation."""

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> PerSample:
        return base_coefficient(self, self.C, self.m)

    def _exponent(self) -> PerSample:
        return self.m


class FractureLaw(RangeLaw):
    """A law of C and m whose rate rises to infinity as Kmax nears the toughness."""

    type: str  # declared here so that it keeps its place in a stored table
    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    m: Positive
    """The exponent of the stress intensity in the law's equation."""
    toughness: Toughness
    """The Kmax at which the rate becomes infinite and the part fractures."""

    def _size_power(self) -> float:
        return 0.0

    def _toughness(self) -> PerSample:
        return self.toughness
