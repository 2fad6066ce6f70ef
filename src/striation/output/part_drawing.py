"""A part and its crack, drawn to scale."""

import io
import math
from typing import TYPE_CHECKING

import numpy as np

from striation.case import Case, describe
from striation.core import style
from striation.core.arrays import Floats
from striation.geometry import part
from striation.geometry.outline import Mark, Outline, View
from striation.output.display import ShownUnit, shown_units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EDGE = "#444444"
_COLOURS = {  # of the face and of the edge
    "part": ("#eef1f4", _EDGE),
    "hole": ("white", _EDGE),
    "pin": ("#b9c4cf", _EDGE),
    "crack": ("#f3b48c", style.RED),
}
_CLOSE_UP = 1.5  # the section shows this many thicknesses on each side of the crack, or crack lengths if that is more
_LABEL_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}


def _corners(view: View, *kinds: str) -> Floats:
    return np.vstack([shape.corners for shape in view.shapes if not kinds or shape.kind in kinds])


def _draw_shapes(panel: "Axes", view: View) -> None:
    for shape in sorted(view.shapes, key=lambda shape: shape.kind == "crack"):
        face, edge = _COLOURS[shape.kind]
        panel.fill(*shape.corners.T, facecolor=face, edgecolor=edge, lw=1)
    panel.set_aspect("equal")
    panel.set_axis_off()


def _label(panel: "Axes", text: str, point: tuple[float, float], offset: tuple[float, float], colour: str) -> None:
    """`offset` is in points on the page. The text lies wholly on that side."""
    across = ("right", "center", "left")[int(np.sign(offset[0])) + 1]
    up = ("top", "center", "bottom")[int(np.sign(offset[1])) + 1]
    panel.annotate(
        text, point, offset, textcoords="offset points", ha=across, va=up, fontsize=8.5, color=colour, bbox=_LABEL_BOX
    ).set_annotation_clip(False)


def _arrow(panel: "Axes", mark: Mark, heads: str, colour: str, width: float) -> None:
    arrow = {"arrowstyle": heads, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7 * width}
    panel.annotate("", mark.end, mark.start, arrowprops=arrow, annotation_clip=False)


def _dimension(
    panel: "Axes", mark: Mark, length: ShownUnit, anchor: tuple[float, float], offset: tuple[float, float]
) -> None:
    _arrow(panel, mark, "<->", "#222222", 0.8)
    _label(panel, f"{mark.label} = {length.show(math.dist(mark.start, mark.end))}", anchor, offset, "#222222")


def _middle(mark: Mark) -> tuple[float, float]:
    return (mark.start[0] + mark.end[0]) / 2, (mark.start[1] + mark.end[1]) / 2


def draw_front(panel: "Axes", outline: Outline, length: ShownUnit) -> None:
    """The part as it is loaded, with the crack seen edge on."""
    view = outline.front
    _draw_shapes(panel, view)
    panel.set_title("The part, to scale")
    if outline.remark:
        panel.text(0.5, 0.0 if view.shapes else 0.5, outline.remark, transform=panel.transAxes, ha="center", va="top")
    if not view.shapes:
        return
    for crack in (shape for shape in outline.section.shapes if shape.kind == "crack"):
        ends = crack.corners[:, 0].min(), crack.corners[:, 0].max()
        panel.plot(ends, (0, 0), color=style.RED, lw=2.5, solid_capstyle="butt")
    for mark in view.dimensions:
        if mark.end[0] < mark.start[0]:  # it points away from the crack, and so does its label
            _dimension(panel, mark, length, mark.end, (-4, 0))
        else:
            _dimension(panel, mark, length, _middle(mark), (0, -4))
    for mark in view.loads:
        _arrow(panel, mark, "-|>", style.BLUE, 1.8)
        _label(panel, mark.label, mark.end, (0, 2), style.BLUE)
        panel.update_datalim([mark.end])
    panel.margins(0.08)


def draw_section(panel: "Axes", outline: Outline, length: ShownUnit) -> None:
    """The plane of the crack. Of a wide part it shows only the crack's surroundings."""
    view = outline.section
    _draw_shapes(panel, view)
    whole, crack = _corners(view), _corners(view, "crack")
    reach = _CLOSE_UP * max(np.ptp(whole[:, 1]), np.ptp(crack[:, 0]))
    left = max(whole[:, 0].min(), crack[:, 0].min() - reach)
    right = min(whole[:, 0].max(), crack[:, 0].max() + reach)
    margin = 0.02 * (right - left)
    is_cut = right - left < np.ptp(whole[:, 0])
    panel.set_title("The crack's plane, close up" if is_cut else "The crack's plane")
    panel.set_xlim(left - margin, right + margin)
    panel.set_ylim(whole[:, 1].max() + 8 * margin, whole[:, 1].min() - 8 * margin)
    for mark in view.dimensions:
        if mark.label == "thickness":
            x = right - margin
            _dimension(
                panel, Mark(mark.label, (x, mark.start[1]), (x, mark.end[1])), length, (right, mark.end[1]), (-1, -4)
            )
        elif mark.start[1] == mark.end[1]:
            inside = mark.start[1] > whole[:, 1].min()
            _dimension(panel, mark, length, mark.end if inside else _middle(mark), (4, 0) if inside else (0, 4))
        else:
            _dimension(panel, mark, length, mark.end, (0, -4))


def draw_part(front: "Axes", section: "Axes", case: Case) -> None:
    outline = part.outline(describe(case).geometry, case.crack.a, case.crack.c)
    length = shown_units(case).length
    draw_front(front, outline, length)
    draw_section(section, outline, length)


def part_as_svg(case: Case) -> str:
    """An SVG element. It holds no text of the user's."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    front, section = figure.subplots(1, 2)
    draw_part(front, section, case)
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return '<svg role="img" aria-label="The cracked part, to scale"' + text.getvalue().partition("<svg")[2]
