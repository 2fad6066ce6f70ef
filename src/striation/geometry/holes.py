"""The base classes of cracks at a hole in a plate, under bypass, bending and bearing stress."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import PrivateAttr, ValidationInfo

from striation.core.arrays import Floats, PerSample, Truth
from striation.core.warning import warning
from striation.fields import KeyProblem, Length, Real
from striation.geometry import outline
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.hole import LARGEST_HOLE
from striation.geometry.formulas.layouts import HoleLayout
from striation.geometry.lanes import Factors, Formula
from striation.geometry.newman_raju import SOURCE
from striation.geometry.plates import Rectangular, TwoFaced
from striation.geometry.weights.profile import Prestressed
from striation.kernels.layouts import by_name
from striation.model import Problem

_ROUNDING = 1e-9  # of the width; a hole this near the middle is central
_NOTABLE = 0.05  # a difference in K that is worth a warning


class HoleCrack(Prestressed, TwoFaced, Rectangular):
    """One crack at a hole, or two equal and opposite ones at a central hole. A stress is on the gross section."""

    _formulas: ClassVar[tuple[Formula, ...]]  # without a residual stress, and with one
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

    def _formula(self) -> Formula:
        return self._formulas[self._has_profile()]

    def _is_smooth(self) -> bool:
        return all(section.is_gentle() for section in self._sections().values())

    def _has_fitted_tension(self) -> bool:
        return False

    def _pack(self) -> Sequence[PerSample]:
        face = np.sign(np.subtract(*self._through_faces()) * self.bending) if np.any(self.bending) else 1.0
        radius, depth = self.hole_radius, self._breakthrough()
        return by_name(
            HoleLayout,
            radius=radius,
            radius_over_edge=radius / self._edge(),
            radius_over_far_edge=np.minimum(radius / (self.width - self._edge()), LARGEST_HOLE),
            diameter_over_width=2 * radius / self.width,
            cracks=self.cracks,
            per_depth=0.0 if depth is None else 1 / depth,
            tension=self._sign * self.tension,
            bending=self._sign * self.bending,
            face=face,
            bearing=self._sign * self.bearing,
            fitted_tension=self._has_fitted_tension(),
            residual_scale=self._scales()["residual_scale"],
        )

    def _factors_under(self, a: PerSample, c: PerSample, stress: PerSample) -> Factors[Floats]:
        if stress >= 0:
            return self._factors(a, c)
        negated = self.model_copy(update={key: -getattr(self, key) for key in ("tension", "bending", "bearing")})
        factors = negated._factors(a, c)  # noqa: SLF001
        return factors._replace(k_a=-factors.k_a, k_c=-factors.k_c)

    def _outline(self, a: float, c: float) -> outline.Outline:
        centre = float(self.width - self._edge())
        thickness = outline.drawn_thickness(self.width, self.thickness)
        bore = centre + self.hole_radius
        if (depth := self._breakthrough()) is None:
            crack = outline.through_crack(bore, a, thickness)
        else:  # a crack that breaks through at half the thickness is in the middle of the bore
            crack = outline.elliptical_crack(
                (bore, float(thickness - depth)), a, c, self._front_start, self._front_span
            )
        if self.cracks == 2:
            crack = outline.mirrored(crack, centre)
        label = " and ".join(kind for kind in ("tension", "bending") if getattr(self, kind))
        pull, reaction = outline.pulls(self.width / 2, self.width, label)
        drawn = outline.plate(self.width, self.thickness, crack, [pull, reaction] if label else [reaction])
        if self.edge_distance is not None:
            height = -max(1.5 * self.hole_radius, 0.12 * self.width)
            drawn = drawn.plus(
                outline.View([], [outline.Mark("edge_distance", (centre, height), (self.width, height))])
            )
        pin_arrow = np.sign(self.bearing) * (self.hole_radius + 0.15 * self.width)
        return drawn.plus(*outline.hole(centre, self.hole_radius, thickness, pin_arrow))

    def _channel_areas(self) -> dict[str, PerSample | None]:
        bearing = None if self.thickness is None else 2 * self.hole_radius * self.thickness
        return super()._channel_areas() | {"bearing": bearing}

    def _extent(self, along: str) -> PerSample:
        return self._edge() - self.hole_radius

    def _longest(self) -> PerSample:
        return LAST_SHARE * self._extent("c")

    def _reach(self, tip: str, length: PerSample) -> tuple[str, PerSample]:
        """The name and the value of the share of the way from the hole's centre to the edge that a tip has come."""
        central = self.edge_distance is None
        name = f"2(hole_radius + {tip})/width" if central else f"(hole_radius + {tip})/edge_distance"
        return name, (self.hole_radius + length) / self._edge()

    def _through_ranges(self, tip: str, length: PerSample) -> Iterable[Range]:
        name = "2 hole_radius/width" if self.edge_distance is None else "hole_radius/distance to the nearer edge"
        yield Range(name, self.hole_radius / np.minimum(self._edge(), self.width - self._edge()), 0, 0.5)
        yield Range(*self._reach(tip, length), 0, 0.7)
        if self.edge_distance is not None:
            yield Range("edge_distance/width", self.edge_distance / self.width, 0, 0.75)

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if np.any(self.bending):
            yield warning("hole-bending", f"geometry.bending: {self._bending_rule}, which overstates K", "short", None)


class PartThroughHoleCrack(HoleCrack):
    """A part-elliptical crack at a hole, which breaks through and goes on as a through crack of length c."""

    _tips: ClassVar[int] = 2
    _source: ClassVar[str] = f"{SOURCE}, and fits to finite elements"

    if TYPE_CHECKING:
        thickness: float

    tension_factor: Literal["newman-raju", "finite-elements"] = "newman-raju"
    """Where K in tension comes from before breakthrough: the usual equations of Newman and Raju, or a fit to this
    package's finite elements. A warning says when the two are more than 5% apart."""

    def _has_fitted_tension(self) -> bool:
        return self.tension_factor == "finite-elements"

    def _allowed_directions(self) -> tuple[str, ...]:
        return ("c",)

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._within_profiles(math.inf, self._longest())

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        if self.residual_stress is not None:
            text = (
                "geometry.residual_stress: is taken to vary through the thickness as the load's stress does; if it is "
                "even, its K is up to 18% larger before breakthrough, and real cold work is weakest at the entry face"
            )
            yield warning("hole-residual-stress", text, "either way", None)

    def _shape_ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        """The ranges that hold until breakthrough."""
        raise NotImplementedError

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        known: Truth = True
        for valid in (*self._shape_ranges(a, c), Range("c/hole_radius", c / self.hole_radius, 0, 5)):
            known = known & np.logical_not(valid.left(False))
            yield valid._replace(part_through=True)
        yield from self._through_ranges("c", c)
        if not self._has_fitted_tension() and np.any(self.tension):
            yield from self._departures(a, c, known & (self.tension != 0))

    def _departures(self, a: PerSample, c: PerSample, known: Truth) -> Iterable[Range]:
        """Newman and Raju's K over the fit's, where no other range has been left."""
        pulled = {"tension": 1.0, "bending": 0.0, "bearing": 0.0}
        theirs, ours = (
            self.model_copy(update=pulled | {"tension_factor": source})._factors(a, c)  # noqa: SLF001
            for source in ("newman-raju", "finite-elements")
        )
        ratios = [np.where(known, k / fitted, 1.0) for k, fitted in zip(theirs[:2], ours[:2], strict=True)]
        name, advice = (
            "Newman and Raju's K over that of finite elements",
            'tension_factor = "finite-elements" uses these',
        )
        within = Range(name, 1.0, 0, math.inf, part_through=True, code="hole-tension-factor", advice=advice)
        yield within._replace(value=np.minimum(*ratios), low=1 - _NOTABLE, errs="long")
        yield within._replace(value=np.maximum(*ratios), high=1 + _NOTABLE, errs="short")
