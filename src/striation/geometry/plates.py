"""The base classes of plates, and of other parts under tension and bending."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PrivateAttr

from striation.core.arrays import PerSample, anywhere
from striation.core.warning import warning
from striation.errors import InputError, blaming
from striation.fields import Length, NonNegative, Real, in_base_units
from striation.geometry.base import Geometry
from striation.geometry.formulas.layouts import PlateLayout
from striation.geometry.lanes import Formula
from striation.geometry.newman_raju import SOURCE
from striation.geometry.weights.profile import Profiled
from striation.kernels.layouts import by_name
from striation.model import Problem


class Rectangular(Geometry):
    """A part whose force acts on width times thickness."""

    if TYPE_CHECKING:  # each subclass declares these keys, in its own order and words
        width: float | None
        thickness: float | None

    def _loaded_area(self) -> PerSample | None:
        return None if self.width is None or self.thickness is None else self.thickness * self.width


class TwoFaced(Geometry):
    """A part whose two faces may differ in stress, so that a through crack has to follow one of them."""

    _loading: tuple[PerSample, PerSample] = PrivateAttr(default=(1.0, 0.0))  # see `_loaded`

    def _face_stresses(self) -> tuple[PerSample, PerSample]:
        """The stress per unit load at each face, in either order."""
        raise NotImplementedError

    def _loaded(self, sign: PerSample, reverse_share: PerSample) -> Self:
        loaded: Self = self.model_copy()
        loaded._loading = sign, reverse_share
        return loaded

    def _through_faces(self) -> tuple[PerSample, PerSample]:
        """A through crack is taken to grow as fast as it would at the face that the load opens more."""
        (sign, reverse_share), ends = self._loading, self._face_stresses()
        along, against = np.maximum(sign * ends[0], sign * ends[1]), np.minimum(sign * ends[0], sign * ends[1])
        if not anywhere(reverse_share):
            return sign * along, sign * against
        in_reverse = -against * reverse_share > np.maximum(along, 0)
        return sign * np.where(in_reverse, against, along), sign * np.where(in_reverse, along, against)


class Loaded(Geometry):
    """A part whose load is split into a uniform stress and an outer-fibre bending stress."""

    tension: NonNegative = 1.0
    """The uniform stress on the gross section, as a multiple of the load's stress."""
    bending: Real = 0.0
    """The outer-fibre bending stress, as a multiple of the load's stress. A positive value opens the crack's mouth."""

    def _problems(self) -> Iterable[Problem]:
        yield Problem((self.tension == 0) & (self.bending == 0), "tension", "tension and bending are both 0")

    def _stress_kinds(self) -> tuple[str, ...]:
        return "tension", "bending"

    def _load_label(self) -> str:
        """What a drawing calls the load."""
        return " and ".join(kind for kind in self._stress_kinds() if getattr(self, kind)) or "stress profile"

    def _may_open_in_reverse(self) -> bool:
        return anywhere(self.bending) or super()._may_open_in_reverse()


class Plate(Profiled, Loaded, Rectangular):
    """A flat part under tension and bending, or under a profile in their place."""

    _formulas: ClassVar[tuple[Formula, ...]]  # without profiles, with them, and for `sif_at` along the front

    if TYPE_CHECKING:
        width: float

    def _problems(self) -> Iterable[Problem]:
        if self.stress_profile is not None:
            for key, default in (("tension", 1), ("bending", 0)):
                yield Problem(getattr(self, key) != default, key, "has no meaning beside stress_profile")
        yield from super()._problems()

    def _stress_kinds(self) -> tuple[str, ...]:
        return super()._stress_kinds() if self.stress_profile is None else ()

    def _formula(self) -> Formula:
        return self._formulas[self._has_profile()]

    def _split(self) -> tuple[PerSample, PerSample]:
        """The uniform and the bending stress per MPa of load: for a profile, those of the same force and moment."""
        if (applied := self._sections().get("stress_profile")) is None:
            return self.tension, self.bending
        uniform, bending = applied.linearised()
        return np.where(applied.covers, np.abs(uniform), 1.0), np.where(applied.covers, bending, 0.0)

    def _pack(self) -> Sequence[PerSample]:
        (tension, bending), sections = self._split(), self._sections()
        applied, residual = sections.get("stress_profile"), sections.get("residual_stress")
        return by_name(
            PlateLayout,
            per_thickness=1 / self._extent("a"),  # an edge crack does not read it
            per_width=1 / self.width,
            tension=tension,
            bending=bending,
            through_stress=self._through_faces()[0],
            secant=getattr(self, "width_correction", None) == "secant",
            applied_along_c=applied is not None and applied.along == "c",
            residual_along_c=residual is not None and residual.along == "c",
            residual_worst=0.0 if residual is None else np.maximum(*residual.extremes()),
            **self._scales(),
        )

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if (applied := self._sections().get("stress_profile")) is not None and not np.all(applied.covers):
            text = "geometry.stress_profile: does not span the section, so the net section takes the load as uniform"
            yield warning("uniform-net-section", text, "either way", None)


class PlateCrack(Plate, TwoFaced):
    """A part-elliptical crack in a plate, which breaks through at a = thickness."""

    _tips: ClassVar[int] = 2
    _source: ClassVar[str] = SOURCE

    thickness: Length
    """The plate's whole thickness, through which a runs."""
    width: Length
    """The plate's whole width, along which c runs."""

    def _face_stresses(self) -> tuple[PerSample, PerSample]:
        applied = self._sections().get("stress_profile")
        return (self.tension + self.bending, self.tension - self.bending) if applied is None else applied.extremes()

    def _breakthrough(self) -> PerSample:
        return self.thickness

    def _extent(self, along: str) -> PerSample:
        return self.thickness if along == "a" else self.width

    def sif_at(self, a: ArrayLike, c: ArrayLike, angle: ArrayLike, *, load: float | str = 1.0) -> PerSample:
        """The stress intensity factor K at any point of the crack's front.

        Parameters
        ----------
        a, c : float or array_like
            The crack's depth and its length along the surface, in m, as for `sif`.
        angle : float or array_like
            The ellipse's parametric angle in radians: 0 at the c tip and pi/2 at the a tip. A surface crack's
            front goes on to pi. Arrays of a, c and angle broadcast together.
        load : float or str, optional
            A stress in MPa, or a stress or a force as text with a unit, such as "60 kN". The default is 1 MPa.

        Returns
        -------
        float or numpy.ndarray
            K in MPa*m^0.5.

        Raises
        ------
        InputError
            If the part has a `stress_profile` or a `residual_stress`, if an angle is off the front, or if `sif`
            would refuse the sizes or the load.
        """
        if self._has_profile():
            raise InputError("sif_at: with a stress_profile or a residual_stress, K is known at the tips only; use sif")
        a, c, stress = self._checked(a, c, load)
        with blaming("angle"):
            angles = np.asarray(in_base_units(angle, "angle"), dtype=np.float64)
        if not np.all((angles >= 0) & (angles <= self._front_span + 1e-12)):
            raise InputError(f"angle: must be from 0 to {self._front_span:.4f} radians")
        return self._factors(a, c, False, self._formulas[2], angles).k_a * stress
