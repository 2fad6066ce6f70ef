"""A crack at the bore of a straight, pin-loaded lug."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np

from striation.core.arrays import PerSample
from striation.core.warning import warning
from striation.fields import Flag, Length, NonNegative, Number, Positive
from striation.geometry import outline
from striation.geometry.base import Range
from striation.geometry.formulas.layouts import LugLayout
from striation.geometry.lanes import Formula
from striation.geometry.weights import lug as formulas
from striation.geometry.weights.profile import Profiled
from striation.kernels.layouts import by_name
from striation.model import Problem

_LAST_SHARE = 0.95  # of the ligament; the finite elements end here
_RADIUS_RATIOS = 1.25, 6.0


class Lug(Profiled):
    """A lug with a round head, pulled along its axis. A force is the pin load, and a stress the bearing stress.

    The crack starts at a corner of the bore, a through the thickness and c along the ligament, and breaks through.
    With `start = "through"` it is a through crack from the first, of length a.
    """

    _source: ClassVar[str] = "weight functions, after Mikheevskiy, Glinka and Algera, fitted to finite elements"
    _on_surface: ClassVar = "both"
    _validity: ClassVar[str] = (
        "1.25 <= outer_radius/hole_radius <= 6, c/ligament <= 0.95; a corner crack: 0.2 <= a/c <= 5, "
        "c/ligament <= 0.7 (0.5 if a/c < 0.8), 0.2 <= thickness/hole_radius <= 4"
    )

    type: Literal["lug"] = "lug"
    hole_radius: Length
    """The radius of the pin's hole."""
    outer_radius: Length
    """The radius of the lug's head, from the hole's centre. It must be 1.25 to 6 times `hole_radius`, and the ligament
    is the difference between the two."""
    thickness: Length
    """The lug's whole thickness, along the bore."""
    start: Literal["corner", "through"] = "corner"
    """Whether the crack starts at a corner of the bore, with the sizes a and c, or already runs through the thickness,
    with the length a."""
    load_shedding: Flag = True
    """Whether a through crack moves load to the other ligament, so that its own keeps the share
    LS = 1 - A (c/ligament - B)^q. It does not change a corner crack."""
    shedding_scale: NonNegative = formulas.PAPER_SCALE
    """The factor A in the share of load that the cracked ligament keeps, LS = 1 - A (c/ligament - B)^q."""
    shedding_onset: Annotated[float, Number(least=0, below=1)] = formulas.PAPER_ONSET
    """The share B of the ligament that a through crack crosses before it begins to shed load."""
    shedding_exponent: Positive = formulas.PAPER_EXPONENT
    """The exponent q in the share of load that the cracked ligament keeps, LS = 1 - A (c/ligament - B)^q."""

    def _tip_count(self) -> int:
        return 2 if self.start == "corner" else 1

    def _ligament(self) -> PerSample:
        return self.outer_radius - self.hole_radius

    def _extent(self, along: str) -> PerSample:
        return self._ligament()

    def _allowed_directions(self) -> tuple[str, ...]:
        return ("c",) if self.start == "corner" else ("a",)

    def _shed(self, share: float) -> PerSample:
        """1 - LS at this share of the ligament."""
        return self.shedding_scale * np.maximum(share - self.shedding_onset, 0.0) ** self.shedding_exponent

    def _problems(self) -> Iterable[Problem]:
        ratio, (low, high) = self.outer_radius / self.hole_radius, _RADIUS_RATIOS
        text = f"must be {low:g} to {high:g} times hole_radius, the range in which the lug's stresses are known"
        yield Problem(Range("", ratio, low, high).left(False), "outer_radius", text)
        yield Problem(self._shed(1.0) >= 1, "shedding_scale", "sheds the whole load before the ligament is cut")
        yield from super()._problems()

    def _formula(self) -> Formula:
        return formulas.corner_cracked_lug if self.start == "corner" else formulas.through_cracked_lug

    def _pack(self) -> Sequence[PerSample]:
        shedding = self.load_shedding * self.shedding_scale, self.shedding_onset, self.shedding_exponent
        sizes = {"radius": self.hole_radius, "ligament": self._ligament(), "thickness": self.thickness}
        return by_name(LugLayout, **sizes, **self._scales(), shedding=shedding)

    def _limits(self) -> tuple[PerSample, PerSample]:
        last = _LAST_SHARE * self._ligament()
        return self._within_profiles(*((math.inf, last) if self.start == "corner" else (last, math.inf)))

    def _breakthrough(self) -> PerSample | None:
        return self.thickness if self.start == "corner" else None

    def _loaded_area(self) -> PerSample:
        return 2 * self.hole_radius * self.thickness

    def _outline(self, a: float, c: float) -> outline.Outline:
        outer, radius = self.outer_radius, self.hole_radius
        head = np.vstack(
            [outline.arc((0, 0), outer, outer, 0, math.pi), [(-outer, -1.5 * outer), (outer, -1.5 * outer)]]
        )
        dimension = outline.Mark("outer_radius", (0, -0.9 * outer), (outer, -0.9 * outer))
        reaction = outline.Mark("", (0, -1.5 * outer), (0, -1.85 * outer))
        front = outline.View([outline.Shape("part", head)], [dimension], [reaction])
        if self.start == "corner":
            crack = outline.elliptical_crack((radius, 0), a, c, self._front_start, self._front_span)
        else:
            crack = outline.through_crack(radius, a, self.thickness)
        drawn = outline.Outline(front, outline.slab(-outer, outer, self.thickness).plus(crack))
        return drawn.plus(*outline.hole(0, radius, self.thickness, pin_arrow=1.3 * outer))

    def _ranges(self, a: PerSample, c: PerSample) -> Iterable[Range]:
        if self.start == "corner":
            yield Range("a/c", a / c, 0.2, 5, part_through=True)
            yield Range("c/ligament of the corner crack", c / self._ligament(), 0, 0.7, part_through=True, errs="long")
            long_aspect = np.where(c > 0.5 * self._ligament(), a / c, 1.0)
            yield Range("a/c beyond half the ligament", long_aspect, 0.8, 5, part_through=True, errs="long")
            yield Range("thickness/hole_radius", self.thickness / self.hole_radius, 0.2, 4, part_through=True)

    def _warnings(self) -> Iterable[str]:
        yield from super()._warnings()
        for share in np.linspace(0.05, _LAST_SHARE, 19) if self.load_shedding else ():
            paper = formulas.PAPER_SCALE * max(share - formulas.PAPER_ONSET, 0.0) ** formulas.PAPER_EXPONENT
            if np.any(1 - self._shed(share) < 0.99 * (1 - paper)):
                yield warning(
                    "lug-sheds-too-much",
                    f"geometry.shedding_scale: from {share:.2f} of the ligament these constants shed more load than "
                    "the defaults, so K is below that of finite elements and the life may be too long",
                    errs="long",
                    share=None,
                )
                return
