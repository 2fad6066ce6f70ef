"""The base classes of cracks at a hole in a plate, under bypass, bending and bearing stress."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import PrivateAttr, ValidationInfo

from striation.core.arrays import Floats, PerSample, Truth
from striation.core.warning import warning
from striation.fields import KeyProblem, Length, Real
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.layouts import HoleLayout
from striation.geometry.lanes import Factors
from striation.geometry.plates import Rectangular, TwoFaced
from striation.kernels.layouts import by_name
from striation.model import Problem

_ROUNDING = 1e-9  # of the width; a hole this near the middle is central


class HoleCrack(TwoFaced, Rectangular):
    """One crack at a hole, or two equal and opposite ones at a central hole. A stress is on the gross section."""

    _bending_rule: ClassVar[str] = "a through crack takes the bending stress of its worse face as a tension"

    width: Length
    """The plate's whole width."""
    hole_radius: Length
    """The radius of the hole."""
    edge_distance: Length | None = None
    """The distance from the hole's centre to the edge that the crack runs to. Without it the hole is central."""
    cracks: Literal[1, 2] = 1
    """The number of cracks: 1, or 2 for equal cracks on opposite sides of a central hole."""
    tension: Real = 1.0
    """The bypass stress, which passes the hole, on the gross section and as a multiple of the load's stress."""
    bending: Real = 0.0
    """The stress at the faces from bending out of the plate's plane, as a multiple of the load's stress. A positive
    value opens the face from which a corner crack starts."""
    bearing: Real = 0.0
    """The pin's force over (2 hole_radius thickness), as a multiple of the load's stress. Where it is negative the pin
    pushes the other way, which does not close the crack."""

    _sign: float = PrivateAttr(default=1.0)  # of the load that the formula is for

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if isinstance(keys.get("cracks"), str):
            raise KeyProblem("cracks", "must be the number 1 or 2, without quotes")
        return keys

    def _edge(self) -> PerSample:
        return self.width / 2 if self.edge_distance is None else self.edge_distance

    def _problems(self) -> Iterable[Problem]:
        half_width, radius, edge = self.width / 2, self.hole_radius, self._edge()
        yield Problem(radius >= half_width, "hole_radius", "must be less than half the width,", half_width)
        text = "the hole breaks the edge: this is measured from its centre, and must be more than hole_radius,"
        yield Problem(edge <= radius, "edge_distance", text, radius)
        text = "the hole breaks the other edge: this must be less than width - hole_radius,"
        yield Problem(edge >= self.width - radius, "edge_distance", text, self.width - radius)
        text = "two cracks stay equal only at a central hole; give cracks = 1, or leave out edge_distance"
        yield Problem((self.cracks == 2) & (np.abs(edge - half_width) > _ROUNDING * self.width), "cracks", text)
        unloaded = (self.tension == 0) & (self.bending == 0) & (self.bearing == 0)
        yield Problem(unloaded, "tension", "tension, bending and bearing are all 0")
        yield from super()._problems()

    def _mean_stress(self) -> PerSample:
        """Roughly the tension that has the K of the bypass and the pin. It only serves to choose a face."""
        return self.tension + np.abs(self.bearing) / 4

    def _face_stresses(self) -> tuple[PerSample, PerSample]:
        return self._mean_stress() + self.bending, self._mean_stress() - self.bending

    def _may_open_in_reverse(self) -> bool:
        return bool(np.any(self.bending) or np.any(self.tension < 0)) or super()._may_open_in_reverse()

    def _stress_kinds(self) -> tuple[str, ...]:
        return "tension", "bending", "bearing"

    def _has_pin(self) -> Truth:
        return self.bearing != 0

    def _reversed(self) -> Self:
        turned: Self = self.model_copy()
        turned._sign = -1.0
        return turned

    def _pack(self) -> Sequence[PerSample]:
        face = np.sign(np.subtract(*self._through_faces())) if np.any(self.bending) else 0.0
        return by_name(
            HoleLayout,
            radius=self.hole_radius,
            edge_distance=self._edge(),
            per_half_width=2 / self.width,
            cracks=self.cracks,
            per_thickness=0.0 if self.thickness is None else 1 / self.thickness,
            tension=self._sign * self.tension,
            bending=self._sign * self.bending,
            face_bending=self._sign * face * abs(self.bending),
            bearing=self._sign * self.bearing,
        )

    def _factors_under(self, a: PerSample, c: PerSample, stress: PerSample) -> Factors[Floats]:
        if stress >= 0:
            return self._factors(a, c)
        negated = self.model_copy(update={key: -getattr(self, key) for key in ("tension", "bending", "bearing")})
        factors = negated._factors(a, c)  # noqa: SLF001
        return factors._replace(k_a=-factors.k_a, k_c=-factors.k_c)

    def _longest(self) -> PerSample:
        return LAST_SHARE * (self._edge() - self.hole_radius)

    def _reach(self, tip: str, length: PerSample) -> tuple[str, PerSample]:
        """The name and the value of the share of the way from the hole's centre to the edge that a tip has come."""
        central = self.edge_distance is None
        name = f"2(hole_radius + {tip})/width" if central else f"(hole_radius + {tip})/edge_distance"
        return name, (self.hole_radius + length) / self._edge()

    def _through_ranges(self, tip: str, length: PerSample) -> Iterable[Range]:
        name = "2 hole_radius/width" if self.edge_distance is None else "hole_radius/distance to the nearer edge"
        yield Range(name, self.hole_radius / np.minimum(self._edge(), self.width - self._edge()), 0, 0.5)
        yield Range(*self._reach(tip, length), 0, 0.7)

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if np.any(self.bending):
            yield warning("hole-bending", f"geometry.bending: {self._bending_rule}, which overstates K", "short", None)


class PartThroughHoleCrack(HoleCrack):
    """A part-elliptical crack at a hole, which breaks through and goes on as a through crack of length c."""

    _tips: ClassVar[int] = 2

    if TYPE_CHECKING:
        thickness: float

    def _limits(self) -> tuple[PerSample, PerSample]:
        return math.inf, self._longest()
