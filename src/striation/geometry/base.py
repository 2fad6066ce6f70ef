"""What every geometry provides."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from striation.core.arrays import Floats, PerSample, Truth
from striation.core.warning import Errs
from striation.errors import InputError, blaming
from striation.fields import Force, Number, in_base_units
from striation.geometry import lanes, outline
from striation.kernels.pointers import padded
from striation.model import Model, Problem

# The formulas go to infinity as the ligament vanishes, so growth ends at this share of it.
LAST_SHARE = 0.99
SurfaceTips = Literal["a", "c", "both", "none"]


class Range(NamedTuple):
    """A ratio, such as a/c, and the interval in which a formula is known to hold."""

    name: str
    value: PerSample
    low: float
    high: float
    part_through: bool = False  # holds only before breakthrough
    through_only: bool = False
    errs: Errs = "either way"  # how a life is wrong outside it
    code: str = "geometry-range"  # of the warning
    advice: str = ""  # for a ratio that is no range of the formula; it takes the place of words that say so

    def left(self, through: Truth) -> Truth:
        margin = 1 + 1e-9  # a crack set exactly on a limit is inside
        outside = (self.value * margin < self.low) | (self.value > self.high * margin)
        return outside & (np.logical_not(through) if self.part_through else through if self.through_only else True)

    def complaint(self) -> str:
        if self.advice:
            side = f"below {self.low:g}" if self.high == math.inf else f"above {self.high:g}"
            return f"{self.name} is {side}; {self.advice}"
        return f"{self.name} is outside the formula's range, {self.low:g} to {self.high:g}"


class StressIntensity(NamedTuple):
    """K at the a tip and at the c tip, in MPa*m^0.5.

    Attributes
    ----------
    a : float or array
        At the a tip; an array if the sizes were.
    c : float, array or None
        At the c tip; None for a crack with one tip.
    """

    a: Any
    c: Any


class Geometry(Model):
    """A cracked part. A subclass gives its keys, its formula, its limits and its source.

    A hook that takes a and c has no use for c if the crack has one tip.
    """

    _table: ClassVar[str] = "geometry"
    _tips: ClassVar[int] = 1
    _front_span: ClassVar[float] = math.pi / 2  # the parametric angle that a two-tip front covers
    _front_start: ClassVar[float] = 0.0  # the angle at which it begins; the c tip is at 0
    _on_surface: ClassVar[SurfaceTips] = "none"  # the tips of a two-tip crack that lie on a free surface
    _knows_net_section: ClassVar[bool] = True  # if not, its formula gives the gross stress instead
    _source: ClassVar[str]
    _validity: ClassVar[str]  # the ranges, in words

    def _formula(self) -> lanes.Formula:
        """The `inline` function that lanes.py describes."""
        raise NotImplementedError

    def _pack(self) -> Sequence[PerSample]:
        """The formula's constants."""
        raise NotImplementedError

    def _limits(self) -> tuple[PerSample, PerSample]:
        """The a and c at which growth ends with `geometry-limit`."""
        raise NotImplementedError

    def _data(self) -> Floats:
        """A flat table that the formula reads."""
        return np.zeros(1)

    def _is_smooth(self) -> bool:
        """Whether K is a formula without bumps, which lets the integrator take long steps."""
        return len(self._data()) == 1

    def _has_residual(self) -> bool:
        """Whether K has a part that does not scale with the load."""
        return False

    def _breakthrough(self) -> PerSample | None:
        """The depth at which the crack goes on as a through crack of length c; None if it never does."""
        return None

    def _may_open_in_reverse(self) -> bool:
        """Whether K per unit load can be negative, so that a negative load opens the crack."""
        return not self._is_smooth()

    def _loaded(self, sign: PerSample, reverse_share: PerSample) -> Self:
        """The part under a load that mainly has this sign, and `reverse_share` times that much of the other."""
        return self

    def _factors_under(self, a: PerSample, c: PerSample, stress: PerSample) -> lanes.Factors[Floats]:
        """The Factors that hold under this stress. They depend on its sign where a pin can push either way."""
        return self._factors(a, c)

    def _stress_kinds(self) -> tuple[str, ...]:
        """The keys that say how much of each kind of stress the load is, and for which channels can stand in."""
        return ()

    def _has_pin(self) -> Truth:
        """Whether K under a negative load is other than that under a positive one with its sign changed."""
        return False

    def _reversed(self) -> Self:
        """A part with a pin, whose formula gives K for a load of -1."""
        raise NotImplementedError

    def _through_faces(self) -> tuple[PerSample, PerSample]:
        """The stress per unit load at the face whose K a through crack takes, and at the other face."""
        return 1.0, 1.0

    def _tip_count(self) -> int:
        return self._tips

    def _surface_tips(self) -> SurfaceTips | None:
        """The tips on a free surface; None if that is not known. A through crack's front has no such tip."""
        return self._on_surface if self._tip_count() == 2 else "none"

    def _loaded_area(self) -> PerSample | None:
        """The area in m^2 that turns a force into the formula's stress; None if a key for it is absent."""
        return None

    def _channel_areas(self) -> dict[str, PerSample | None]:
        """For each channel that may be a force, the area in m^2 that it acts on."""
        return {"tension": self._loaded_area()}

    def _outline(self, a: float, c: float) -> outline.Outline:
        """The part and its crack, to scale. This default knows the crack alone."""
        if self._tip_count() == 2:
            crack = outline.elliptical_crack((0, 0), a, c, self._front_start, self._front_span)
        else:
            crack = outline.through_crack(0, a, a / 2)
        return outline.Outline(outline.View(), crack, "The shape of the part is not known.")

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        return ()

    def _warnings(self) -> Iterable[str]:
        """Warnings that hold whatever the crack's size."""
        return ()

    def _compression_warnings(self) -> Iterable[str]:
        """Warnings that hold if the load goes below zero."""
        return ()

    def _extra_outputs(self, a: PerSample, c: PerSample, stress: float) -> dict[str, Floats]:
        """Further named results at these sizes under this stress, for the history and `striation sif`."""
        return {}

    def _size_problems(self, a: PerSample, c: PerSample) -> Iterable[Problem]:
        a_limit, c_limit = self._limits()
        if (depth := self._breakthrough()) is not None:
            yield Problem(a >= depth, "a", "must be less than the thickness,", depth)
        text = "is too large for this part; it must be less than the geometry's limit,"
        yield Problem(a >= a_limit, "a", text, a_limit)
        if self._tip_count() == 2:
            yield Problem(c >= c_limit, "c", text, c_limit)

    def _factors(
        self, a: PerSample, c: PerSample, through: Truth = False, formula: lanes.Formula | None = None, *more: Floats
    ) -> lanes.Factors[Floats]:
        """The formula's Factors, as arrays. `more` are constants that follow the packed ones."""
        columns = [*padded([*self._pack(), *more]), a, c, through]
        shape = np.broadcast(*columns).shape
        inputs = np.empty((len(columns), *shape))
        for place, column in enumerate(columns):
            inputs[place] = column
        inputs = inputs.reshape(len(columns), -1)
        outputs = np.empty((len(lanes.Factors._fields), inputs.shape[1]))
        buffer, data = np.zeros(lanes.BUFFER_SIZE), self._data()
        address = lanes.on_lanes(formula or self._formula()).address
        lanes.evaluate(address, buffer.ctypes.data, data.ctypes.data, inputs, outputs)
        return lanes.Factors(*outputs.reshape(len(outputs), *shape))

    def _checked(self, a: ArrayLike, c: ArrayLike | None, load: float | str) -> tuple[Floats, Floats, PerSample]:
        """The sizes as arrays and the load as a stress; warns outside the formula's range."""
        if (c is None) != (self._tip_count() == 1):
            raise InputError(f"c: this geometry has {'one tip, so no c' if c is not None else 'two tips; give c'}")
        sizes = {}
        for key, size in (("a", a), ("c", a if c is None else c)):
            with blaming(key):
                in_metres = in_base_units(size, "length")
            try:
                sizes[key] = np.asarray(in_metres, dtype=np.float64)
                np.broadcast_shapes(sizes["a"].shape, sizes[key].shape)
            except (TypeError, ValueError):
                raise InputError(f"{key}: must be numbers in m, with a and c of matching shape") from None
            if not np.all((sizes[key] > 0) & (sizes[key] < math.inf)):
                raise InputError(f"{key}: must be finite and above 0")
        for problem in self._size_problems(sizes["a"], sizes["c"]):
            if np.any(problem.bad):
                assert problem.length is not None
                raise InputError(f"{problem.key}: {problem.text} {problem.length * 1e3:.6g} mm")
        for valid in self._ranges(sizes["a"], sizes["c"]):
            if np.any(valid.left(False)):
                warnings.warn(valid.complaint(), stacklevel=3)
        try:
            value = Number("load").parse(load, needs_unit=False)
        except ValueError as error:
            raise InputError(f"load: {error}") from None
        area = self._loaded_area() if isinstance(value, Force) else 1.0
        if area is None:
            raise InputError("load: a force needs the part's full section; give a stress, or its missing size")
        return sizes["a"], sizes["c"], value / area

    def sif(self, a: ArrayLike, c: ArrayLike | None = None, *, load: float | str = 1.0) -> StressIntensity:
        """The stress intensity factor K at each tip of a crack in this part.

        A size outside the formula's range gives a warning, and K is still returned.

        Parameters
        ----------
        a : float or array_like
            The crack's size a in m, measured as the geometry's description says.
        c : float or array_like, optional
            The crack's size c in m. A crack with two tips needs it, and one with a single tip refuses it.
            Arrays of a and c broadcast together.
        load : float or str, optional
            A stress in MPa, or a stress or a force as text with a unit, such as "60 kN". The default is 1 MPa.

        Returns
        -------
        StressIntensity
            K in MPa*m^0.5 at the a tip and at the c tip, in the shape of the sizes. It includes the K of any
            residual stress. Its `c` is None for a crack with one tip.

        Raises
        ------
        InputError
            If a size is not above 0 or does not fit in the part, if c is missing or not wanted, or if the load
            cannot be read or is a force on a part whose section is not given.
        """
        a, c, stress = self._checked(a, c, load)
        factors = self._factors_under(a, c, stress)
        k_c = factors.k_c * stress + factors.residual_c if self._tip_count() == 2 else None
        return StressIntensity(factors.k_a * stress + factors.residual_a, k_c)
