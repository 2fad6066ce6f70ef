"""What the Newman-Raju equations for part-elliptical cracks in plates have in common.

Source: Newman and Raju, NASA TM-85793 (1984), as transcribed in the Damage Tolerant Design Handbook, 11.3.
K = (St + H Sb) sqrt(pi a / Q) F. Throughout, `slim` is the smaller of a/c and c/a, `deep` says a > c,
and v is a/t.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PrivateAttr

from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import Length, NonNegative, Real
from striation.geometry.base import Geometry
from striation.geometry.weights.profile import Profile, Profiled
from striation.kernels.jit import inline
from striation.kernels.maths import larger, pick, power, smaller
from striation.model import Problem

SOURCE = "Newman and Raju, NASA TM-85793 (1984)"
PLAIN_CONSTANTS = 6  # the most that a plate's formula has, ahead of those of its profiles


@inline
def slimness(a: float, c: float) -> float:
    return smaller(a, c) / larger(a, c)


@inline
def shape_factor(slim: float) -> float:
    """Q, the square of the complete elliptic integral of the second kind, to 0.3%."""
    return 1.0 + 1.464 * power(slim, 1.65)


@inline
def angle_factor(slim: float, deep: bool, sine: float, cosine: float) -> float:
    """f_phi, the embedded ellipse's variation of K along its front."""
    squares = pick(deep, (slim * sine) ** 2 + cosine**2, (slim * cosine) ** 2 + sine**2)
    return math.sqrt(math.sqrt(squares))


@inline
def bending_factors(slim: float, deep: bool, v: float, square_term: float) -> tuple[float, float]:
    """H1 at the surface and H2 at the depth. `square_term` is 0.55 for a surface crack, 0.64 for a corner."""
    root = math.sqrt(slim)
    s075 = root * math.sqrt(root)
    s150 = root * slim
    h1 = pick(
        deep,
        1.0 - (0.04 + 0.41 * slim) * v + (0.55 - 1.93 * s075 + 1.38 * s150) * v * v,
        1.0 - (0.34 + 0.11 * slim) * v,
    )
    linear = pick(deep, 2.11 - 0.77 * slim, 1.22 + 0.12 * slim)
    square = square_term + pick(deep, 0.14 * s150 - 0.72 * s075, 0.47 * s150 - 1.05 * s075)
    return h1, 1.0 - linear * v + square * v * v


@inline
def bending_at(slim: float, deep: bool, v: float, square_term: float, sine: float) -> float:
    """H at the point of the front whose parametric angle has this sine."""
    h1, h2 = bending_factors(slim, deep, v, square_term)
    return h1 + (h2 - h1) * abs(sine) ** (0.2 + slim + 0.6 * v)


class Loaded(Geometry):
    """A part whose load is split into a uniform stress and an outer-fibre bending stress."""

    tension: NonNegative = 1.0
    bending: Real = 0.0

    def _problems(self) -> Iterable[Problem]:
        yield Problem((self.tension == 0) & (self.bending == 0), "tension", "tension and bending are both 0")

    def _may_open_in_reverse(self) -> bool:
        return bool(np.any(self.bending)) or super()._may_open_in_reverse()


class Plate(Profiled, Loaded):
    """A flat part under tension and bending, or under a profile in their place."""

    def _problems(self) -> Iterable[Problem]:
        yield from Loaded._problems(self)
        if self.stress_profile is not None:
            for key, default in (("tension", 1), ("bending", 0)):
                yield Problem(getattr(self, key) != default, key, "has no meaning beside stress_profile")
        yield from super()._problems()

    def _split(self) -> tuple[Any, Any]:
        """The uniform and the bending stress per MPa of load: for a profile, those of the same force and moment."""
        if self.stress_profile is None:
            return self.tension, self.bending
        extent, gain = self._extent(self._direction(self.stress_profile)), self._gains()[0]
        known, (uniform, bending) = self.stress_profile._covers(extent), self.stress_profile._linearised(extent)
        return np.where(known, np.abs(gain * uniform), 1.0), np.where(known, gain * bending, 0.0)

    def _with_profiles(self, *plain: Any) -> Sequence[Any]:
        """The plain formula's constants, then those that weight_plates.py reads."""
        if not self._has_profile():
            return plain
        constants = [*plain, *[0.0] * (PLAIN_CONSTANTS - len(plain))]
        for key, gain in zip(("stress_profile", "residual_stress"), self._gains(), strict=True):
            if (profile := getattr(self, key)) is None:
                constants += [0.0, 0.0, 0.0]
            else:
                worst = np.maximum(*self._ends(profile, gain)) if key == "residual_stress" else self._through_faces()[0]
                constants += [gain, worst, self._direction(profile) == "c"]
        return constants

    def _ends(self, profile: Profile, gain: Any) -> list[Any]:
        """A profile's extreme stresses over the section."""
        return [gain * end for end in profile._extremes(self._extent(self._direction(profile)))]

    def _notes(self) -> Iterable[str]:
        yield from super()._notes()
        profile = self.stress_profile
        if profile is not None and not np.all(profile._covers(self._extent(self._direction(profile)))):
            text = "geometry.stress_profile: does not span the section, so the net section takes the load as uniform"
            yield warning("uniform-net-section", text, "either way", None)


class PlateCrack(Plate):
    """A part-elliptical crack in a plate, which breaks through at a = thickness."""

    _tips: ClassVar[int] = 2
    _source: ClassVar[str] = SOURCE

    thickness: Length
    width: Length

    _loading: tuple[Any, Any] = PrivateAttr(default=(1.0, 0.0))  # see `_loaded`

    def _loaded(self, sign: Any, reverse_share: Any) -> Self:
        loaded = self.model_copy()
        loaded._loading = sign, reverse_share
        return loaded

    def _through_faces(self) -> tuple[Any, Any]:
        """A through crack is taken to grow as fast as it would at the face that the load opens more."""
        sign, reverse_share = self._loading
        if self.stress_profile is None:
            ends = [self.tension + self.bending, self.tension - self.bending]
        else:
            ends = self._ends(self.stress_profile, self._gains()[0])
        along, against = np.maximum(sign * ends[0], sign * ends[1]), np.minimum(sign * ends[0], sign * ends[1])
        in_reverse = -against * reverse_share > np.maximum(along, 0)
        return sign * np.where(in_reverse, against, along), sign * np.where(in_reverse, along, against)

    def _front_formula(self) -> Any:
        """Like `_formula`, with K at the angle that follows the packed constants."""
        raise NotImplementedError

    def _breakthrough(self) -> Any:
        return self.thickness

    def _extent(self, along: str) -> Any:
        return self.thickness if along == "a" else self.width

    def _loaded_area(self) -> Any:
        return self.thickness * self.width

    def sif_at(self, a: ArrayLike, c: ArrayLike, angle: ArrayLike, *, load: float | str = 1.0) -> Any:
        """K in MPa*m^0.5 at a parametric angle in radians: 0 at the c tip, pi/2 at the a tip. Takes arrays."""
        if self._has_profile():
            raise InputError("sif_at: with a stress_profile or a residual_stress, K is known at the tips only; use sif")
        a, c, stress = self._checked(a, c, load)
        angles = np.asarray(angle, dtype=np.float64)
        if not np.all((angles >= 0) & (angles <= self._front_span + 1e-12)):
            raise InputError(f"angle: must be from 0 to {self._front_span:.4f} radians")
        return self._factors(a, c, False, self._front_formula(), angles).k_a * stress
