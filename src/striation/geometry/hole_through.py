"""One or two through cracks at an open hole in the middle of a plate under tension."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from pydantic import ValidationInfo

from striation.core.arrays import PerSample
from striation.fields import KeyProblem, Length
from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.formulas.layouts import HOLE, HoleLayout
from striation.geometry.lanes import Factors, Formula, one_tip
from striation.geometry.plates import Rectangular
from striation.kernels.jit import inline
from striation.kernels.layouts import by_name
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles
from striation.model import Problem


@inline
def two_crack_factor(z: float) -> float:
    """Y of two equal cracks at a hole in an infinite plate; z = radius / (radius + length)."""
    return 1.0 + z * (0.358 + z * (1.425 + z * (-1.578 + z * 2.156)))


@inline
def width_factor(p: Constants, length: float, depth_share: float) -> float:
    """Newman's fw, for the hole and for cracks that cross this share of the thickness."""
    radius, half_width, cracks = p[HOLE.radius], p[HOLE.half_width], p[HOLE.cracks]
    reach = (2.0 * radius + cracks * length) / (4.0 * (half_width - length) + 2.0 * cracks * length)
    return 1.0 / math.sqrt(cos(math.pi / 2 * radius / half_width) * cos(math.pi * reach * math.sqrt(depth_share)))


@inline
def net_stress(p: Constants, mean_length: float) -> float:
    return p[HOLE.half_width] / (p[HOLE.half_width] - p[HOLE.radius] - 0.5 * p[HOLE.cracks] * mean_length)


@inline
def hole_through_crack(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """K = S sqrt(pi a) Y fw, with polynomials in z that follow Bowie's solution for one crack and for two."""
    z = p[HOLE.radius] / (p[HOLE.radius] + a)
    single = 0.7071 + z * (0.7548 + z * (0.3415 + z * (0.642 + z * 0.9196)))
    factor = pick(p[HOLE.cracks] > 1.0, two_crack_factor(z), single)
    return one_tip(math.sqrt(math.pi * a) * factor * width_factor(p, a, 1.0), net_stress(p, a))


class HoleCrack(Rectangular):
    """One crack, or two equal and opposite ones, at a central open hole. A stress is on the gross section."""

    width: Length
    """The plate's whole width. The hole is in its middle."""
    hole_radius: Length
    """The radius of the hole, which is open and carries no pin load."""
    cracks: Literal[1, 2]
    """The number of cracks: 1, or 2 for equal cracks on opposite sides of the hole."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if isinstance(keys.get("cracks"), str):
            raise KeyProblem("cracks", "must be the number 1 or 2, without quotes")
        return keys

    def _problems(self) -> Iterable[Problem]:
        half_width = self.width / 2
        yield Problem(self.hole_radius >= half_width, "hole_radius", "must be less than half the width,", half_width)

    def _pack(self) -> Sequence[PerSample]:
        return by_name(
            HoleLayout,
            radius=self.hole_radius,
            half_width=self.width / 2,
            cracks=self.cracks,
            per_thickness=0.0 if self.thickness is None else 1 / self.thickness,
        )

    def _longest(self) -> PerSample:
        return LAST_SHARE * (self.width / 2 - self.hole_radius)

    def _through_ranges(self, tip: str, length: PerSample) -> Iterable[Range]:
        yield Range("2 hole_radius/width", 2 * self.hole_radius / self.width, 0, 0.5)
        yield Range(f"2(hole_radius + {tip})/width", 2 * (self.hole_radius + length) / self.width, 0, 0.7)


class HoleThroughCrack(HoleCrack):
    """One or two through `cracks` of length a, measured from the edge of an open hole in the middle of a plate."""

    _source: ClassVar[str] = "fits to Bowie (1956) and Newman's width correction, Damage Tolerant Design Handbook"
    _validity: ClassVar[str] = "2 hole_radius/width <= 0.5, 2(hole_radius + a)/width <= 0.7"

    type: Literal["hole-through-crack"] = "hole-through-crack"
    thickness: Length | None = None
    """The plate's thickness. It is needed only to turn a force into a stress."""

    def _formula(self) -> Formula:
        return hole_through_crack

    def _limits(self) -> tuple[PerSample, PerSample]:
        return self._longest(), math.inf

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        return self._through_ranges("a", a)
