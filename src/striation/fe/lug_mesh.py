"""Meshes of a straight lug: a round head on a shank as wide as the head.

The hole's centre is the origin, the crack runs from the bore along +x, and the pin pulls along the last
axis. In three dimensions y is the depth below the cracked face. The ring about the hole is meshed in
(radius, [depth,] angle), with the cracked sector mirrored at each end, and then wrapped.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.fe import rosette
from striation.fe.block import Block, cracked_block
from striation.fe.mesh import Mesh, extrude, faces, graded, grid, join

_SHANK_LENGTH = 5.0  # in outer radii, from the hole's centre: two widths beyond the head
_SECTOR = math.pi / 4


class LugMesh(NamedTuple):
    mesh: Mesh
    sectors: int  # this many cells come first, and as many again follow as their mirror image

    def per_node(self, in_sector: Floats) -> Floats:
        """Values at the nodes of the sector's loose cells, mirrored, and zero elsewhere."""
        values = np.zeros((len(self.mesh.cells), *in_sector.shape[1:]))
        values[: 2 * self.sectors] = np.concatenate([in_sector, in_sector])
        return self.mesh.per_node(values)


def uncracked(hole_radius: float, outer_radius: float, level: float) -> Mesh:
    """A flat lug, finest at the bore."""
    size = min(hole_radius, outer_radius - hole_radius) / 2
    radii = hole_radius - size + graded(size, outer_radius - hole_radius + size, 12 * level)
    sector = grid(radii, np.linspace(0, _SECTOR, math.ceil(8 * level) + 1))
    return _flat(sector, np.zeros(sector.shape[:2], bool), 1e-6 * size, 2 * level).mesh


def through_cracked(hole_radius: float, outer_radius: float, c: float, level: float) -> tuple[Mesh, Floats]:
    """A flat lug with a crack of length c, and each node's share of a virtual crack extension."""
    tip = hole_radius + c
    size = min(c, outer_radius - tip, hole_radius) / 3
    behind = graded(size, c, 3 * level)
    ahead = graded(size, outer_radius - tip, 2 * level)
    above = graded(size, tip * _SECTOR, 3 * level)
    section = rosette.section(math.ceil(level), len(behind) - 1, len(ahead) - 1, len(above) - 1)
    along, up = section[..., 0], section[..., 1]
    sector = np.stack([tip + rosette.offset(along, behind, ahead), rosette.distance(up, above) / tip], axis=-1)
    lug = _flat(sector, rosette.crack_face(section), 1e-6 * size, level)
    return lug.mesh, lug.per_node(rosette.extension_weight(section))


def corner_cracked(
    hole_radius: float, outer_radius: float, thickness: float, a: float, c: float, level: float
) -> tuple[LugMesh, Block]:
    """A solid lug with a corner crack at the bore, and the block that its cracked sector is bent from."""
    middle = hole_radius + c / 2
    block = cracked_block(a, c, thickness, outer_radius - hole_radius, middle * _SECTOR, level)
    sector = block.cells / [1, 1, middle] + [hole_radius, 0, 0]
    plan = faces(sector, np.isclose(sector[..., 2], _SECTOR))[..., :2]
    per_sector = math.ceil(level)
    rest = extrude(plan, np.linspace(_SECTOR, 7 * _SECTOR, 6 * per_sector + 1))
    corners = plan[:, :4].reshape(-1, 2)
    depths = _distinct(corners[corners[:, 0] > outer_radius - block.tolerance, 1], block.tolerance)
    shank = extrude(_shank(outer_radius, per_sector, level), depths)[..., [0, 2, 1]]
    return _wrap(sector, rest, shank, block.crack_face, block.tolerance), block


def _flat(sector: Floats, crack_face: Mask, tolerance: float, level: float) -> LugMesh:
    corners = sector[:, :4].reshape(-1, 2)
    radii = _distinct(corners[np.isclose(corners[:, 1], _SECTOR), 0], tolerance)
    per_sector = math.ceil(4 * level)
    rest = grid(radii, np.linspace(_SECTOR, 7 * _SECTOR, 6 * per_sector + 1))
    return _wrap(sector, rest, _shank(radii[-1], per_sector, 3 * level), crack_face, tolerance)


def _distinct(values: Floats, tolerance: float) -> Floats:
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-np.inf) > tolerance]


def _shank(outer_radius: float, per_sector: int, level: float) -> Floats:
    across = np.linspace(-outer_radius, outer_radius, 2 * per_sector + 1)
    return grid(across, -graded(outer_radius, _SHANK_LENGTH * outer_radius, level))


def _wrap(sector: Floats, rest: Floats, shank: Floats, crack_face: Mask, tolerance: float) -> LugMesh:
    """Bend the ring round the hole, stretch its lower half out to a square, and join the shank to that."""
    mirrored = sector.copy()
    mirrored[..., -1] = 2 * math.pi - sector[..., -1]
    ring = np.concatenate([sector, mirrored, rest])
    radius, angle = ring[..., 0], ring[..., -1]
    direction = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    outline = direction / np.where(angle > math.pi, np.abs(direction).max(axis=-1), 1)[..., None]
    # Even steps along the square's bottom, so that its nodes meet the shank's.
    from_bottom = angle / _SECTOR - 6
    outline[..., 0] = np.where(np.abs(from_bottom) < 1, from_bottom, outline[..., 0])
    inner, outer = radius.min(), radius.max()
    fraction = ((radius - inner) / (outer - inner))[..., None]
    ring[..., [0, -1]] = (1 - fraction) * inner * direction + fraction * outer * outline

    cells = np.concatenate([ring, shank])
    lower_face = np.zeros(cells.shape[:2], bool)
    lower_face[len(sector) : 2 * len(sector)] = crack_face
    return LugMesh(join(cells, tolerance, apart=lower_face), len(sector))
