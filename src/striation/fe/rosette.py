"""The section through a crack tip that every cracked mesh is made from.

It lies in coordinates of its own, (along, above), with the tip at the origin and the crack face at
along < 0, above = 0. The box |along| <= 1, above <= 1 holds rings of cells about the tip. Beyond the box a
coordinate counts layers of cells, and each model says how far away they lie.
"""

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.fe.mesh import grid, quads

# The virtual crack extension is rigid out to here, so the cells at the tip add nothing to J.
_RIGID_RADIUS = 0.25


def section(count: int, behind: int, ahead: int, above: int) -> Floats:
    """Loose cells: rings of 4 `count` cells, and so many layers behind, ahead of and above their box."""
    along = np.concatenate([-_lines(count, behind)[:0:-1], _lines(count, ahead)])
    outer = grid(along, _lines(count, above))
    outside_box = np.abs(outer.mean(axis=1)).max(axis=1) > 1
    return np.concatenate([_rings(count), outer[outside_box]])


def distance(coordinate: Floats, layer_edges: Floats) -> Floats:
    """How far a coordinate of the section is from the tip; `layer_edges` starts with the box's size."""
    return np.interp(coordinate, np.arange(len(layer_edges) + 1), np.concatenate([[0], layer_edges]))


def offset(along: Floats, behind: Floats, ahead: Floats) -> Floats:
    """The signed distance ahead of the tip, given the layer edges on each side."""
    return distance(along, ahead) - distance(-along, behind)


def crack_face(cells: Floats) -> Mask:
    """The nodes on the crack face, without the tip."""
    return (cells[..., 0] < 0) & (cells[..., 1] == 0)


def extension_weight(cells: Floats) -> Floats:
    """The share of a virtual crack extension at each node: 1 about the tip, 0 from the box outwards."""
    radius = np.linalg.norm(cells, axis=-1)
    return np.clip((1 - radius) / (1 - _RIGID_RADIUS), 0, 1)


def _lines(count: int, layers: int) -> Floats:
    return np.concatenate([np.linspace(0, 1, count + 1), 2 + np.arange(layers)])


def _rings(count: int) -> Floats:
    side = np.linspace(0, 1, count + 1)
    right = np.column_stack([np.ones(count), side[:-1]])
    top = np.column_stack([np.linspace(1, -1, 2 * count + 1), np.ones(2 * count + 1)])
    box = np.concatenate([right, top, right[::-1] * [-1, 1]])
    circle = box / np.linalg.norm(box, axis=1, keepdims=True)
    radii = np.geomspace(2 / 3 * 0.5**count, 1 - 1 / (3 * count), 1 + count * (count + 1) // 2)
    circles = [circle * radius for radius in radii]
    cells = quads(np.stack([0 * box, *circles, box]))
    # Midside nodes a quarter of the way from the tip make strain go as 1/sqrt(r) (Barsoum's element).
    at_tip = cells[: 4 * count]
    at_tip[:, 4] = at_tip[:, 1] / 4
    at_tip[:, 6] = at_tip[:, 2] / 4
    return cells
