"""The mesh of a block with a quarter-elliptical crack in one corner of its face z = 0.

x runs along the surface, y into the thickness and z along the load. The crack-tip section is swept along
the front on the ellipse's normals, which fill a rectangle about the crack; plain bricks fill the rest.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from striation.core.arrays import Floats, Mask
from striation.fe import rosette
from striation.fe.mesh import extrude, graded, grid, layers, sweep, with_midpoints


class Block(NamedTuple):
    """Loose bricks, and at each of their nodes what the J integral needs."""

    cells: Floats
    extension: Floats  # a virtual crack extension, as a vector: the unit normal on the front
    angle: Floats  # of the normal that a node of the extension lies on
    crack_face: Mask  # without the front itself
    front_angles: Floats  # the cell boundaries along the front, from 0 to pi/2
    tolerance: float  # m: nodes closer than this are one


def cracked_block(a: float, c: float, thickness: float, width: float, height: float, level: float) -> Block:
    """The block `width` by `thickness` by `height`, cracked to c along x and a along y. Lengths in m."""
    axes, block = np.array([c, a]), np.array([width, thickness])
    minor = axes.min()
    # The tip box must fit within the front's tightest curve, and within both ligaments.
    size = min(minor**2 / axes.max(), *(block - axes), height / 2) / 2
    corner = np.where(block - axes < 1.5 * minor, block, axes + minor)
    angles, corner_index = _front_angles(axes, corner, level)
    heights = graded(size, height, level)

    stations = with_midpoints(angles)
    front, normal = _ellipse(axes, stations)
    inner = _inner_ends(axes, stations)
    outer = _outer_ends(axes, corner, angles, corner_index)
    near, weight = _sweep_section(front, normal, inner, outer, size, heights, level)
    levels = np.concatenate([np.linspace(0, size, _box_cells(level) + 1), heights[1:]])
    cells = np.concatenate([near, *_far_bricks(outer[::2], corner_index, axes, block, levels, level)])

    extension = weight[..., None] * np.pad(normal, [(0, 0), (0, 1)])[:, None, None]
    angle = np.broadcast_to(stations[:, None, None], extension.shape[:-1])
    fields = sweep(np.concatenate([extension, angle[..., None]], axis=-1))
    fields = np.pad(fields, [(0, len(cells) - len(near)), (0, 0), (0, 0)])
    crack_face = (cells[..., 2] == 0) & (np.linalg.norm(cells[..., :2] / axes, axis=-1) < 1 - 1e-9)
    return Block(cells, fields[..., :3], fields[..., 3], crack_face, angles, 1e-6 * size)


def _box_cells(level: float) -> int:
    # Rounded down, because the tip box's lines run through the whole block and dominate its cost.
    return math.floor(level)


def _ellipse(axes: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Points of the front, and its outward unit normals."""
    direction = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    normal = direction / axes
    return direction * axes, normal / np.linalg.norm(normal, axis=-1, keepdims=True)


def _front_angles(axes: Floats, corner: Floats, level: float) -> tuple[Floats, int]:
    """Cell boundaries along the front, and which of them has its normal through the corner."""

    def miss(angle: float) -> float:
        point, normal = _ellipse(axes, np.array(angle))
        return float((corner - point) @ [-normal[1], normal[0]])

    def effort(angle: Floats) -> Floats:
        # Half by angle and half by the turn of the normal, so that a long ellipse is finer at its sharp end.
        return (angle + np.arctan2(axes[0] * np.sin(angle), axes[1] * np.cos(angle))) / math.pi

    split = brentq(miss, 0, math.pi / 2, xtol=1e-14)
    share = float(effort(np.array(split)))
    counts = [math.ceil(5 * level * part) for part in (share, 1 - share)]
    wanted = np.concatenate([np.linspace(0, share, counts[0] + 1), np.linspace(share, 1, counts[1] + 1)[1:]])
    table = np.union1d(np.linspace(0, math.pi / 2, 200), [split])
    return np.interp(wanted, effort(table), table), counts[0]


def _inner_ends(axes: Floats, angles: Floats) -> Floats:
    """Where the inward normals meet the major axis."""
    reach = axes - axes.min() ** 2 / axes
    if reach.max() < 0.05 * axes.min():  # nearly a circle: one point is better than slivers
        reach = 0 * reach
    return _ellipse(axes, angles)[0] / axes * reach


def _outer_ends(axes: Floats, corner: Floats, angles: Floats, corner_index: int) -> Floats:
    """Where the outward normals meet the rectangle, with midside nodes halfway between."""
    front, normal = _ellipse(axes, angles)
    index = np.arange(len(angles))
    side = (index > corner_index).astype(int)
    reach = (corner[side] - front[index, side]) / normal[index, side]
    return with_midpoints(front + reach[:, None] * normal)


def _sweep_section(
    front: Floats, normal: Floats, inner: Floats, outer: Floats, size: float, heights: Floats, level: float
) -> tuple[Floats, Floats]:
    """The loose bricks about the crack, and the section's extension weights."""
    inward, outward = (np.linalg.norm(ends - front, axis=1) for ends in (inner, outer))
    behind, ahead = (layers(size, reach.max(), level) for reach in (inward, outward))
    section = rosette.section(_box_cells(level), behind, ahead, len(heights) - 1)
    along, z = section[..., 0], rosette.distance(section[..., 1], heights)
    stations = []
    for i, (point, direction) in enumerate(zip(front, normal, strict=True)):
        before = _ray(point - size * direction, inner[i], inward[i] / size, behind)
        after = _ray(point + size * direction, outer[i], outward[i] / size, ahead)
        knots = np.concatenate([before[::-1], after])
        at = np.concatenate([np.arange(-behind - 1, 0), np.arange(1, ahead + 2)])
        x, y = (np.interp(along, at, coordinate) for coordinate in knots.T)
        stations.append(np.stack([x, y, z], axis=-1))
    return sweep(np.array(stations)), rosette.extension_weight(section)


def _ray(start: Floats, end: Floats, ratio: float, count: int) -> Floats:
    """Layer edges from the tip box to an end `ratio` times as far from the front."""
    fraction = (np.geomspace(1, ratio, count + 1) - 1) / (ratio - 1)
    return start + fraction[:, None] * (end - start)


def _far_bricks(
    outer: Floats, corner_index: int, axes: Floats, block: Floats, levels: Floats, level: float
) -> list[Floats]:
    """Loose bricks between the rectangle about the crack and the block's edges."""
    corner = outer[corner_index]
    near_x, near_y = outer[corner_index:, 0][::-1], outer[: corner_index + 1, 1]
    far_x, far_y = (
        tip + graded(edge - tip, end - tip, level) if end > edge * (1 + 1e-9) else None
        for tip, edge, end in zip(axes, corner, block, strict=True)
    )
    patches = (far_x, near_y), (near_x, far_y), (far_x, far_y)
    return [extrude(grid(x, y), levels) for x, y in patches if x is not None and y is not None]
