"""What every growth law provides."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationInfo, field_validator

from striation.core.arrays import PerSample
from striation.core.quantities import unit_factor
from striation.errors import InputError, nearest
from striation.fields import Floats, KeyProblem, KUnit, LengthUnit, Positive, Threshold, in_file
from striation.kernels.jit import Callback
from striation.kernels.layouts import by_name
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import padded
from striation.laws import batch, library_units
from striation.materials import library
from striation.materials.supplied import Supplied
from striation.materials.toughness import Values
from striation.model import Problem


class Section(NamedTuple):
    """What a law may need to know of the part, in m and MPa. `has_two_tips` means part-through to begin with."""

    thickness: Values | None
    yield_strength: Values | None
    has_two_tips: bool
    can_be_through: bool


class Law(Supplied):
    """da/dN as a function of a cycle's Kmax and Kmin. A subclass gives its keys, formula and source."""

    _table: ClassVar[str] = "law"
    _source: ClassVar[str]
    _equation: ClassVar[str]
    _name_key: ClassVar[str] = "material"
    _alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # for a key, those that it takes the place of
    _needing_units: ClassVar[tuple[str, ...]] = ("C", "pieces")

    rate_unit: LengthUnit = "m/cycle"
    """The unit of da/dN in which the law's coefficient or data are given."""
    k_unit: KUnit = "MPa*m^0.5"
    """The unit of K in which the law's coefficient or data are given."""
    c_tip: dict[str, Any] | None = None
    """The constants that differ at the c tip of a crack with two tips. The others are those of the a tip."""

    def _formula(self) -> Any:
        """The `inline` function that batch.py describes."""
        raise NotImplementedError

    def _pack(self) -> Sequence[Any]:
        """The formula's constants."""
        raise NotImplementedError

    def _coefficient(self) -> Any:
        """What multiplies the formula, in base units."""
        raise NotImplementedError

    def _exponent(self) -> Any:
        """m, if the rate is proportional to (load)^m at a fixed R: the solvers then weigh a spectrum once."""
        return 0.0

    def _toughness(self) -> Any:
        """The Kmax at which the law's rate goes to infinity."""
        return math.inf

    def _cut_off(self) -> Any:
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
        """If the rate depends on the crack's size, it is about linear in size^-power. 0 promises that it does not."""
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

    def _notes(self) -> Iterable[str]:
        """Warnings that hold whatever the load."""
        yield from library.notes(self._library_name(), self._type_name())
        yield from library_units.unit_notes(self)

    def _follows_thickness(self) -> bool:
        """Whether the law's toughness is worked out from the part."""
        return False

    def _in_part(self, part: Section, through: bool) -> Self:
        """The law of a through crack in this part, or of a part-through one."""
        return self

    def _part_notes(self, part: Section) -> Iterable[str]:
        """Warnings about what `_in_part` had to assume."""
        return ()

    def _range_notes(self, k_max: Floats, k_min: Floats, growth: Floats) -> Iterable[str]:
        """Warnings about cycles that lie outside the law's data. `growth` is each cycle's share of life."""
        return ()

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if in_file(info) and any(key in keys for key in cls._needing_units):
            for key, example in (("rate_unit", "m/cycle"), ("k_unit", "MPa*m^0.5")):
                if key not in keys:
                    raise KeyProblem(key, f'this key is required, as in {key} = "{example}": C needs its units')
        if "material" in keys:
            return library.with_constants(keys, cls._type_name(), cls._displaced(keys))
        return keys

    @field_validator("c_tip", mode="before")
    @classmethod
    def _parse_c_tip(cls, keys: Any, info: ValidationInfo) -> Any:
        if not isinstance(keys, Mapping):
            raise ValueError("must be a table of the constants that differ at the c tip")
        numbers = {key: kind for key, kind in cls._numbers().items() if key not in cls._structural}
        parsed = {}
        for key, value in keys.items():
            if key not in numbers:
                raise KeyProblem(key, f"not a constant that can differ between the tips; {nearest(key, numbers)}")
            try:
                parsed[key] = numbers[key].parse(value, in_file(info))
            except ValueError as error:
                raise KeyProblem(key, str(error)) from None
        return parsed or None

    def _problems(self) -> Iterable[Problem]:
        if self.c_tip:
            for problem in self._at_c_tip()._problems():
                yield problem._replace(key=f"c_tip.{problem.key}")

    def _written(self, key: str, value: Any) -> Any:
        if key == "c_tip":
            return {name: self._written(name, number) for name, number in value.items()}
        return super()._written(key, value)

    @classmethod
    def _displaced(cls, keys: Iterable[str]) -> set[str]:
        """The keys that these take the place of."""
        return {other for key in keys for other in cls._alternatives.get(key, ())}

    def _with(self, keys: Mapping[str, Any]) -> Self:
        """A copy with these keys, and without those that they take the place of. Nothing is validated."""
        return self.model_copy(update={**dict.fromkeys(self._displaced(keys)), **keys})

    def _at_c_tip(self) -> Self:
        return self._with({**self.c_tip, "c_tip": None}) if self.c_tip else self

    def _in_base_units(self, coefficient: Any, power_of_k: Any) -> Any:
        k_factor = unit_factor(self.k_unit, "K")
        converted = coefficient * unit_factor(self.rate_unit, "length")
        return converted if k_factor == 1 else converted / k_factor**power_of_k

    def _parameters(self) -> list[PerSample]:
        return by_name(
            batch.LawLayout,
            coefficient=self._coefficient(),
            threshold=self._cut_off(),
            exponent=self._exponent(),
            floor=self._floor(),
            constants=padded(self._pack()),
        )

    def rate(self, delta_k: ArrayLike, ratio: ArrayLike = 0.0, *, a: ArrayLike = 0.01) -> Any:
        """da/dN in m/cycle at the a tip, for the full range of K in MPa*m^0.5 and R. Takes arrays.

        `a`, the crack's size in m, matters only to NASGRO's threshold and to UniGrow below R = 0.
        """
        delta_k, ratio, a = np.broadcast_arrays(*(np.asarray(x, dtype=np.float64) for x in (delta_k, ratio, a)))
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

    def _cut_off(self) -> Any:
        return self.threshold


class PowerLaw(RangeLaw):
    """C times a stress intensity to the power m."""

    C: Positive
    """The coefficient of the growth rate, for da/dN in `rate_unit` and K in `k_unit`."""
    m: Positive
    """The exponent of the stress intensity in the law's equation."""

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> Any:
        return self._in_base_units(self.C, self.m)

    def _exponent(self) -> Any:
        return self.m
