"""What every geometry provides."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from striation.core.warning import Errs
from striation.errors import InputError
from striation.fields import Floats, Force, Number
from striation.geometry import lanes
from striation.kernels.pointers import padded
from striation.model import Model, Problem

# The formulas go to infinity as the ligament vanishes, so growth ends at this share of it.
LAST_SHARE = 0.99


class Range(NamedTuple):
    """A ratio, such as a/c, and the interval in which a formula is known to hold."""

    name: str
    value: Any
    low: float
    high: float
    part_through: bool = False  # holds only before breakthrough
    through_only: bool = False
    errs: Errs = "either way"  # how a life is wrong outside it

    def left(self, through: Any) -> Any:
        margin = 1 + 1e-9  # a crack set exactly on a limit is inside
        outside = (self.value * margin < self.low) | (self.value > self.high * margin)
        return outside & np.where(through, not self.part_through, not self.through_only)

    def complaint(self) -> str:
        return f"{self.name} is outside the formula's range, {self.low:g} to {self.high:g}"


class StressIntensity(NamedTuple):
    """K at the a tip and at the c tip, in MPa*m^0.5. `c` is None for a crack with one tip."""

    a: Any
    c: Any


class Geometry(Model):
    """A cracked part. A subclass gives its keys, its formula, its limits and its source."""

    _table: ClassVar[str] = "geometry"
    _tips: ClassVar[int] = 1
    _front_span: ClassVar[float] = math.pi / 2  # the parametric angle that a two-tip front covers
    _knows_net_section: ClassVar[bool] = True  # if not, its formula gives the gross stress instead
    _source: ClassVar[str]
    _validity: ClassVar[str]  # the ranges, in words

    def _formula(self) -> Any:
        """The `inline` function that lanes.py describes."""
        raise NotImplementedError

    def _pack(self) -> Sequence[Any]:
        """The formula's constants."""
        raise NotImplementedError

    def _limits(self) -> tuple[Any, Any]:
        """The a and c at which growth ends with `geometry-limit`."""
        raise NotImplementedError

    def _data(self) -> Floats:
        """A flat table that the formula reads."""
        return np.zeros(1)

    def _is_smooth(self) -> bool:
        """Whether K is a formula without bumps, which lets the integrator take long steps."""
        return len(self._data()) == 1

    def _breakthrough(self) -> Any:
        """The depth at which the crack goes on as a through crack of length c; None if it never does."""
        return None

    def _may_open_in_reverse(self) -> bool:
        """Whether K per unit load can be negative, so that a negative load opens the crack."""
        return not self._is_smooth()

    def _loaded(self, sign: Any, reverse_share: Any) -> Self:
        """The part under a load that mainly has this sign, and `reverse_share` times that much of the other."""
        return self

    def _through_faces(self) -> tuple[Any, Any]:
        """The stress per unit load at the face whose K a through crack takes, and at the other face."""
        return 1.0, 1.0

    def _tip_count(self) -> int:
        return self._tips

    def _loaded_area(self) -> Any:
        """The area in m^2 that turns a force into the formula's stress; None if a key for it is absent."""
        return None

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        return ()

    def _notes(self) -> Iterable[str]:
        """Warnings that hold whatever the crack's size."""
        return ()

    def _compression_notes(self) -> Iterable[str]:
        """Warnings that hold if the load goes below zero."""
        return ()

    def _extra_outputs(self, a: Any, c: Any, stress: float) -> dict[str, Any]:
        """Further named results at these sizes under this stress, for the history and `striation sif`."""
        return {}

    def _size_problems(self, a: Any, c: Any) -> Iterable[Problem]:
        a_limit, c_limit = self._limits()
        if self._breakthrough() is not None:
            yield Problem(a >= self._breakthrough(), "a", "must be less than the thickness,", self._breakthrough())
        text = "is too large for this part; it must be less than the geometry's limit,"
        yield Problem(a >= a_limit, "a", text, a_limit)
        if self._tip_count() == 2:
            yield Problem(c >= c_limit, "c", text, c_limit)

    def _factors(self, a: Any, c: Any, through: Any = False, formula: Any = None, *more: Any) -> lanes.Factors:
        """The formula's Factors, as arrays. `more` are constants that follow the packed ones."""
        columns = np.broadcast_arrays(*padded([*self._pack(), *more]), a, c, through)
        inputs = np.array(columns, dtype=np.float64).reshape(len(columns), -1)
        outputs = np.empty((len(lanes.Factors._fields), inputs.shape[1]))
        block, data = np.zeros(lanes.BLOCK_SIZE), self._data()
        address = lanes.on_lanes(formula or self._formula()).address
        lanes.evaluate(address, block.ctypes.data, data.ctypes.data, inputs, outputs)
        return lanes.Factors(*outputs.reshape(len(outputs), *columns[0].shape))

    def _checked(self, a: ArrayLike, c: ArrayLike | None, load: float | str) -> tuple[Floats, Floats, float]:
        """The sizes as arrays and the load as a stress; warns outside the formula's range."""
        if (c is None) != (self._tip_count() == 1):
            raise InputError(f"c: this geometry has {'one tip, so no c' if c is not None else 'two tips; give c'}")
        sizes = {}
        for key, size in (("a", a), ("c", a if c is None else c)):
            try:
                sizes[key] = np.asarray(size, dtype=np.float64)
                np.broadcast_shapes(sizes["a"].shape, sizes[key].shape)
            except (TypeError, ValueError):
                raise InputError(f"{key}: must be numbers in m, with a and c of matching shape") from None
            if not np.all((sizes[key] > 0) & (sizes[key] < math.inf)):
                raise InputError(f"{key}: must be finite and above 0")
        for problem in self._size_problems(sizes["a"], sizes["c"]):
            if np.any(problem.bad):
                raise InputError(f"{problem.key}: {problem.text} {problem.length * 1e3:.6g} mm")
        for valid in self._ranges(sizes["a"], sizes["c"]):
            if np.any(valid.left(False)):
                warnings.warn(valid.complaint(), stacklevel=3)
        try:
            value = Number("load").parse(load, needs_unit=False)
        except ValueError as error:
            raise InputError(f"load: {error}") from None
        if isinstance(value, Force) and self._loaded_area() is None:
            raise InputError("load: a force needs the part's full section; give a stress, or its missing size")
        return sizes["a"], sizes["c"], value / self._loaded_area() if isinstance(value, Force) else value

    def sif(self, a: ArrayLike, c: ArrayLike | None = None, *, load: float | str = 1.0) -> StressIntensity:
        """K at each tip for sizes in m, which may be arrays. `load` is a stress in MPa, or text with a unit."""
        a, c, stress = self._checked(a, c, load)
        factors = self._factors(a, c)
        k_c = factors.k_c * stress + factors.residual_c if self._tip_count() == 2 else None
        return StressIntensity(factors.k_a * stress + factors.residual_a, k_c)
