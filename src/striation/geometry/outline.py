"""A cracked part as shapes in m, to be drawn to scale: seen from the front, and cut in the plane of the crack.

In both views x runs across the width, the way that the crack grows. From the front, the crack lies along y = 0 and
the load runs along y. In the section, y is the depth below the cracked face.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from striation.core.arrays import Floats

Point = tuple[float, float]
_POINTS_ON_A_CURVE = 121
_HEIGHT = 0.5  # of the width, on each side of the crack; a plate's length is no input
_ARROW = 0.16  # of the width
_UNKNOWN_THICKNESS = 0.08  # of the width


class Shape(NamedTuple):
    kind: Literal["part", "hole", "pin", "crack"]
    corners: Floats
    """Rows of x and y."""


class Mark(NamedTuple):
    """The arrow of a load, or a dimension. A dimension's label is the key that it shows."""

    label: str
    start: Point
    end: Point


class View(NamedTuple):
    shapes: Sequence[Shape] = ()
    dimensions: Sequence[Mark] = ()
    loads: Sequence[Mark] = ()

    def plus(self, other: "View") -> "View":
        return View([*self.shapes, *other.shapes], [*self.dimensions, *other.dimensions], [*self.loads, *other.loads])


class Outline(NamedTuple):
    front: View
    section: View
    remark: str = ""
    """What the drawing had to make up, such as a thickness that was not given."""

    def plus(self, front: View, section: View = View()) -> "Outline":  # noqa: B008 (a tuple cannot change)
        return Outline(self.front.plus(front), self.section.plus(section), self.remark)


def rectangle(left: float, right: float, low: float, high: float) -> Floats:
    return np.array([(left, low), (right, low), (right, high), (left, high)])


def arc(centre: Point, half_width: float, half_height: float, start: float = 0.0, span: float = 2 * math.pi) -> Floats:
    """Points on an ellipse, from the parametric angle `start` on."""
    angles = start + np.linspace(0, span, _POINTS_ON_A_CURVE)
    return np.column_stack([centre[0] + half_width * np.cos(angles), centre[1] + half_height * np.sin(angles)])


def elliptical_crack(centre: Point, a: float, c: float, start: float, span: float) -> View:
    """A sector of an ellipse in the section, with c across the width and a through the thickness."""
    x, y = centre
    corners = arc(centre, c, a, start, span)
    if span < math.pi:
        corners = np.vstack([centre, corners])
    return View([Shape("crack", corners)], [Mark("c", centre, (x + c, y)), Mark("a", centre, (x, y + a))])


def through_crack(origin: float, a: float, thickness: float, behind: float = 0.0) -> View:
    """A crack whose length a is measured from `origin`. It may also reach some way `behind` that."""
    corners = rectangle(origin - behind, origin + a, 0, thickness)
    return View([Shape("crack", corners)], [Mark("a", (origin, 0), (origin + a, 0))])


def mirrored(crack: View, x: float) -> View:
    """The crack, and an equal one on the other side of `x`."""
    return crack.plus(View([Shape(shape.kind, shape.corners * [-1, 1] + [2 * x, 0]) for shape in crack.shapes]))


def drawn_thickness(width: float, thickness: float | None) -> float:
    return _UNKNOWN_THICKNESS * width if thickness is None else thickness


def pulls(x: float, width: float, label: str = "load", angle: float = 0.0) -> list[Mark]:
    """Arrows that pull on both ends of a strip, at `angle` to its length."""
    height = _HEIGHT * width
    sideways = _ARROW * width * math.sin(angle)
    along = _ARROW * width * math.cos(angle)
    return [
        Mark(label, (x, height), (x + sideways, height + along)),
        Mark("", (x, -height), (x - sideways, -height - along)),
    ]


def strip(width: float, loads: Sequence[Mark], label: str = "width") -> View:
    """The front of a long part that reaches from x = 0 to `width`."""
    height = _HEIGHT * width
    dimension = Mark(label, (0, -0.7 * height), (width, -0.7 * height))
    return View([Shape("part", rectangle(0, width, -height, height))], [dimension], loads)


def slab(left: float, right: float, thickness: float | None) -> View:
    """The section of a flat part."""
    shapes = [Shape("part", rectangle(left, right, 0, drawn_thickness(right - left, thickness)))]
    return View(shapes, [] if thickness is None else [Mark("thickness", (right, 0), (right, thickness))])


def plate(width: float, thickness: float | None, crack: View, loads: Sequence[Mark]) -> Outline:
    remark = "The thickness is not given." if thickness is None else ""
    return Outline(strip(width, loads), slab(0, width, thickness).plus(crack), remark)


def hole(x: float, radius: float, thickness: float, pin_arrow: float) -> tuple[View, View]:
    """A hole from the front and in the section. The arrow of its pin ends at y = `pin_arrow`; 0 is an open hole."""
    dimension = Mark("hole_radius", (x, 0), (x - radius, 0))
    front = View([Shape("pin" if pin_arrow else "hole", arc((x, 0), radius, radius))], [dimension])
    if pin_arrow:
        front = front._replace(loads=[Mark("pin", (x, 0), (x, pin_arrow))])
    return front, View([Shape("hole", rectangle(x - radius, x + radius, 0, thickness))])


def bar(diameter: float, crack: View, label: str) -> Outline:
    """A round bar whose crack starts at the top of its section. What lies outside the bar is cut off."""
    radius = diameter / 2
    centre = np.array([radius, radius])
    cut = []
    for shape in crack.shapes:
        offsets = shape.corners - centre
        distances = np.maximum(np.hypot(*offsets.T), radius)
        cut.append(Shape(shape.kind, centre + offsets * (radius / distances)[:, None]))
    section = View([Shape("part", arc((radius, radius), radius, radius)), *cut], crack.dimensions)
    return Outline(strip(diameter, pulls(radius, diameter, label), "diameter"), section)
