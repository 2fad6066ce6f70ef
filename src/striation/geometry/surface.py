"""A semi-elliptical surface crack in a plate."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from striation.geometry.base import LAST_SHARE, Range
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
from striation.kernels.maths import cos, pick
from striation.kernels.pointers import Constants, Doubles


@inline
def magnification(slim: float, deep: bool, v: float) -> float:
    """M = M1 + M2 v^2 + M3 v^4."""
    first, second = 0.2 + slim, 0.65 + slim
    shared = 1.0 / (first * second)
    m1 = pick(deep, math.sqrt(slim) * (1.0 + 0.04 * slim), 1.13 - 0.09 * slim)
    m2 = pick(deep, 0.2 * slim**4, 0.89 * second * shared - 0.54)
    m3 = pick(deep, -0.11 * slim**4, 0.5 - first * shared + 14.0 * ((1.0 - slim) ** 6) ** 4)
    return m1 + (m2 + m3 * v * v) * v * v


@inline
def surface_boost(slim: float, deep: bool, v: float, sine: float) -> float:
    """g, the rise of K towards the free surface."""
    return 1.0 + (0.1 + 0.35 * pick(deep, slim, 1.0) * v * v) * (1.0 - sine) ** 2


@inline
def surface_crack(p: Constants, _data: Doubles, a: float, c: float, through: bool) -> Factors:
    """Newman-Raju at both tips, for a/c <= 2, a/t <= 0.8 and 2c/width <= 0.5; about 5% accurate there.

    After breakthrough, Feddersen's centre crack of half length c under the stress on the worse face.
    """
    per_thickness, per_width, tension, bending, through_stress = p[0], p[1], p[2], p[3], p[4]
    slim, deep, v = slimness(a, c), a > c, a * per_thickness
    width_cosine = cos(math.pi * c * per_width * math.sqrt(v))
    root = math.sqrt(math.pi * pick(through, c, a) / (pick(through, 1.0, shape_factor(slim)) * width_cosine))
    common = root * magnification(slim, deep, v)
    h1, h2 = bending_factors(slim, deep, v, 0.55)
    k_a = common * pick(deep, math.sqrt(slim), 1.0) * (tension + h2 * bending)
    k_c = common * pick(deep, 1.0, math.sqrt(slim)) * surface_boost(slim, deep, v, 0.0) * (tension + h1 * bending)
    net = (tension + abs(bending) * (2 / 3)) / (1.0 - pick(through, 2.0, math.pi / 2) * v * c * per_width)
    return two_tips(pick(through, 0.0, k_a), pick(through, root * through_stress, k_c), net)


@inline
def surface_crack_front(p: Constants, _data: Doubles, a: float, c: float, _through: bool) -> Factors:
    """Newman-Raju at any parametric angle."""
    per_thickness, per_width, tension, bending, angle = p[0], p[1], p[2], p[3], p[5]
    slim, deep, v = slimness(a, c), a > c, a * per_thickness
    sine = math.sin(angle)
    root = math.sqrt(math.pi * a / (shape_factor(slim) * cos(math.pi * c * per_width * math.sqrt(v))))
    along = surface_boost(slim, deep, v, sine) * angle_factor(slim, deep, sine, math.cos(angle))
    stress = tension + bending_at(slim, deep, v, 0.55, sine) * bending
    return one_tip(root * magnification(slim, deep, v) * along * stress, 0.0)


class SurfaceCrack(PlateCrack):
    """A semi-elliptical surface crack of depth a and half length c, in the middle of a plate's face."""

    _validity: ClassVar[str] = "a/c <= 2, a/thickness <= 0.8, 2c/width <= 0.5"
    _front_span: ClassVar[float] = math.pi

    type: Literal["surface-crack"] = "surface-crack"

    def _formula(self) -> Any:
        if self._has_profile():
            from striation.geometry.weights.plates import weighted_surface_crack

            return weighted_surface_crack
        return surface_crack

    def _front_formula(self) -> Any:
        return surface_crack_front

    def _pack(self) -> Sequence[Any]:
        return self._with_profiles(1 / self.thickness, 1 / self.width, *self._split(), self._through_faces()[0])

    def _limits(self) -> tuple[Any, Any]:
        return self._within_profiles(math.inf, LAST_SHARE * self.width / 2)

    def _ranges(self, a: Any, c: Any) -> Iterable[Range]:
        yield Range("a/c", a / c, 0.2 if self._has_profile() else 0, 2, part_through=True)
        yield Range("a/thickness", a / self.thickness, 0, 0.8, part_through=True)
        yield Range("2c/width", 2 * c / self.width, 0, 0.5, part_through=True)
        yield Range("2c/width of the through crack", 2 * c / self.width, 0, 0.8, through_only=True)
