"""A quarter-elliptical corner crack in a plate."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from striation.geometry.base import LAST_SHARE, Range
from striation.geometry.edge import edge_factors
from striation.geometry.lanes import Factors, one_tip, two_tips
from striation.geometry.newman_raju import (
    PlateCrack,
    angle_factor,
    bending_at,
    bending_factors,
    shape_factor,
    slimness,
)
from striation.kernels.jit import inline
from striation.kernels.maths import cos, pick, smaller
from striation.kernels.pointers import Constants, Doubles


@inline
def _common(p: Constants, a: float, c: float) -> float:
    """sqrt(pi a / Q) M fw."""
    per_thickness, per_width, secant = p[0], p[1], p[4] > 0.0
    slim, deep, v = slimness(a, c), a > c, a * per_thickness
    m1 = (1.08 - 0.03 * slim) * pick(deep, math.sqrt(slim), 1.0)
    m2 = pick(deep, 0.375 * slim**2, 1.06 / (0.3 + slim) - 0.44)
    m3 = pick(deep, -0.25 * slim**2, 0.25 * slim - 0.5 + 14.8 * ((1.0 - slim) ** 5) ** 3)
    x = c * per_width * math.sqrt(v)
    polynomial = pick(secant, 1.0, 1.0 + x * (-0.2 + x * (9.4 + x * (-19.4 + x * 27.1))))
    root = math.sqrt(math.pi * a / (shape_factor(slim) * pick(secant, cos(math.pi / 2 * x), 1.0)))
    return root * (m1 + (m2 + m3 * v * v) * v * v) * polynomial


@inline
def _face_boost(w: float, sine: float, cosine: float) -> float:
    """g1 g2, the rise of K towards each free face. w is the smaller of a/t and c/t."""
    return (1.0 + (0.08 + 0.4 * w * w) * (1.0 - sine) ** 3) * (1.0 + (0.08 + 0.15 * w * w) * (1.0 - cosine) ** 3)


@inline
def corner_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors:
    """Newman-Raju at both tips, for 0.2 <= a/c <= 2, a/t <= 0.8 and c/width <= 0.5.

    After breakthrough, Tada's edge crack of length c under the stress on the worse face.
    """
    per_thickness, per_width, tension, bending, through_stress = p[0], p[1], p[2], p[3], p[5]
    slim, deep, v = slimness(a, c), a > c, a * per_thickness
    common, w = _common(p, a, c), smaller(a, c) * per_thickness
    h1, h2 = bending_factors(slim, deep, v, 0.64)
    k_a = common * pick(deep, math.sqrt(slim), 1.0) * _face_boost(w, 1.0, 0.0) * (tension + h2 * bending)
    k_c = common * pick(deep, 1.0, math.sqrt(slim)) * _face_boost(w, 0.0, 1.0) * (tension + h1 * bending)
    k_through = edge_factors(c, per_width)[0] * through_stress
    net = (tension + abs(bending) * (2 / 3)) / (1.0 - pick(through, 1.0, math.pi / 4) * v * c * per_width)
    return two_tips(pick(through, 0.0, k_a), pick(through, k_through, k_c), net)


@inline
def corner_crack_front(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors:
    """Newman-Raju at any parametric angle."""
    per_thickness, tension, bending, angle = p[0], p[2], p[3], p[6]
    slim, deep = slimness(a, c), a > c
    sine, cosine = math.sin(angle), math.cos(angle)
    along = _face_boost(smaller(a, c) * per_thickness, sine, cosine) * angle_factor(slim, deep, sine, cosine)
    stress = tension + bending_at(slim, deep, a * per_thickness, 0.64, sine) * bending
    return one_tip(_common(p, a, c) * along * stress, 0.0)


class CornerCrack(PlateCrack):
    """A quarter-elliptical crack at a plate's corner: a through the thickness, c across the width."""

    _validity: ClassVar[str] = "0.2 <= a/c <= 2, a/thickness <= 0.8, c/width <= 0.5"

    type: Literal["corner-crack"] = "corner-crack"
    width_correction: Literal["polynomial", "secant"] = "polynomial"

    def _formula(self) -> Any:
        if self._has_profile():
            from striation.geometry.weights.plates import weighted_corner_crack

            return weighted_corner_crack
        return corner_crack

    def _front_formula(self) -> Any:
        return corner_crack_front

    def _pack(self) -> Sequence[Any]:
        secant = self.width_correction == "secant"
        return self._with_profiles(1 / self.thickness, 1 / self.width, *self._split(), secant, self._through_faces()[0])

    def _allowed_directions(self) -> tuple[str, ...]:
        return "a", "c"

    def _limits(self) -> tuple[Any, Any]:
        return self._within_profiles(math.inf, LAST_SHARE * self.width)

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        if any(profile.along == "c" for _, profile in self._profiles()):
            yield Range("c/width under a profile", c / self.width, 0, 0.9)
        if self.stress_profile is not None:  # the handbook's table takes the place of Newman and Raju
            yield Range("a/c", a / c, 0.2, 5, part_through=True)
            return
        yield Range("a/c", a / c, 0.2, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("c/width", c / self.width, 0, 0.5, part_through=True)
