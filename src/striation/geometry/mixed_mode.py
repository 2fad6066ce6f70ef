"""Edge-cracked specimens that are loaded at an angle, in modes I and II: Arcan and SENT.

Source: Boljanovic, Maksimovic and Carpinteri, Residual strength evaluation under mixed mode loading. The crack
is taken to grow straight on, driven by an equivalent K.
"""

import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

import numpy as np

from striation.core.arrays import Floats, PerSample
from striation.core.warning import warning
from striation.fields import Length, LoadAngle
from striation.geometry import outline
from striation.geometry.base import Range
from striation.geometry.lanes import Factors, Formula, one_tip, two_tips
from striation.geometry.plates import Rectangular
from striation.kernels.jit import inline
from striation.kernels.maths import pick
from striation.kernels.pointers import Constants, Doubles

# The polynomial of mode I is 6% below Tada's formula at this a/width, and 25% below at 0.8.
_DEEPEST = 0.7
# Every equivalent K is (K_I^4 + first * K_I^2 K_II^2 + second * K_II^4)^(1/4).
_COEFFICIENTS = {"quadratic": (4.0, 4.0), "tanaka": (0.0, 8.0), "energy": (2.0, 1.0)}


@inline
def both_modes(p: Constants, _data: Doubles, a: float, _c: float, _through: bool) -> Factors[float]:
    """K_I and K_II, in the places of the two tips, for a/width <= 0.6. The net stress is von Mises's."""
    per_width, cosine, sine, own_shear_factor = p[0], p[1], p[2], p[3] > 0.0
    x, root = a * per_width, math.sqrt(math.pi * a)
    opening = 1.12 + x * (-0.231 + x * (10.55 + x * (-21.72 + x * 30.39)))
    sliding = pick(own_shear_factor, (1.122 + x * (-0.561 + x * (0.085 + x * 0.180))) / math.sqrt(1.0 - x), opening)
    return two_tips(root * cosine * opening, root * sine * sliding, math.sqrt(1.0 + 2.0 * sine * sine) / (1.0 - x))


@inline
def equivalent_k(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    modes = both_modes(p, data, a, c, through)
    one, two = modes[0] ** 2, modes[1] ** 2
    return one_tip(math.sqrt(math.sqrt(one * one + p[4] * one * two + p[5] * two * two)), modes[2])


class MixedModeSpecimen(Rectangular):
    """An edge crack of length a, with the load at `angle` to the crack's normal: 0 is pure mode I."""

    _source: ClassVar[str] = "Boljanovic, Maksimovic and Carpinteri, Residual strength under mixed mode loading"
    _validity: ClassVar[str] = "a/width <= 0.6; growth stops at 0.7"
    _has_own_shear_factor: ClassVar[bool]

    width: Length
    """The specimen's whole width in the crack's plane, from the cracked edge to the other."""
    thickness: Length | None = None
    """The specimen's thickness. It is needed only to turn a force into a stress."""
    angle: LoadAngle
    """The angle between the load and the normal to the crack's plane. The crack is in pure mode I at 0, and in pure
    mode II at a right angle."""
    equivalent: Literal["quadratic", "tanaka", "energy"] = "quadratic"
    """How the two modes combine into the K that drives growth: "quadratic" is (K_I^2 + 2 K_II^2)^(1/2), "tanaka" is
    (K_I^4 + 8 K_II^4)^(1/4), and "energy" is (K_I^2 + K_II^2)^(1/2)."""

    def _formula(self) -> Formula:
        return equivalent_k

    def _pack(self) -> Sequence[PerSample]:
        direction = np.cos(self.angle), np.sin(self.angle)
        return 1 / self.width, *direction, self._has_own_shear_factor, *_COEFFICIENTS[self.equivalent]

    def _limits(self) -> tuple[PerSample, PerSample]:
        return _DEEPEST * self.width, math.inf

    def _outline(self, a: float, c: float) -> outline.Outline:
        crack = outline.through_crack(0, a, outline.drawn_thickness(self.width, self.thickness))
        return outline.plate(
            self.width, self.thickness, crack, outline.pulls(self.width / 2, self.width, angle=self.angle)
        )

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        yield Range("a/width", a / self.width, 0, 0.6)

    def _compression_warnings(self) -> Iterable[str]:
        if np.any(self.angle > 0):
            text = (
                "geometry: a reversed load closes the crack in mode I, but still slides it in mode II, and that is "
                'not modelled; law.negative_ratio = "clip" can give too long a life, and "full" counts both modes'
            )
            yield warning("reversed-shear", text, "long", None)

    def _extra_outputs(self, a: PerSample, c: PerSample, stress: float) -> dict[str, Floats]:
        """K_I, K_II, and the turn towards the largest tangential stress (Erdogan and Sih), in radians."""
        k_i, k_ii, *_ = self._factors(a, 1.0, False, both_modes)
        kink = 0.0 - 2 * np.arctan2(2 * k_ii, k_i + np.sqrt(k_i**2 + 8 * k_ii**2))
        return {"k_i": k_i * stress, "k_ii": k_ii * stress, "kink_angle": kink}


class Arcan(MixedModeSpecimen):
    """The Arcan specimen: an edge crack of length a, loaded at `angle` to its normal. 0 is pure mode I."""

    _has_own_shear_factor: ClassVar[bool] = True

    type: Literal["arcan"] = "arcan"


class Sent(MixedModeSpecimen):
    """The single-edge-notched tension specimen: an edge crack of length a, loaded at `angle` to its normal.

    Mode I's geometry factor serves for both modes.
    """

    _has_own_shear_factor: ClassVar[bool] = False

    type: Literal["sent"] = "sent"
