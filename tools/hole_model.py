"""Finite element models of a crack at a hole in a long plate whose ends are free to turn. Lengths are in hole radii.

The hole's centre is the origin, the crack runs along +x, and the load along the last axis; in a solid, y is the depth.
Every load is symmetric about the crack's plane, so half the plate is meshed, and a quarter of it for two cracks.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.fe import rosette
from striation.fe.block import cracked_block
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import Mesh, extrude, faces, graded, grid, join

POISSON = 0.3
# "wedge" is the pair of forces of a unit bearing stress, and the last three are (1 - x/c)^n on the crack's faces.
LOADS = "tension", "wedge", "uniform", "linear", "square"
_SECTOR = math.pi / 4
_HALF_LENGTH = 2.0  # in widths


class Plate(NamedTuple):
    """`edge` is from the hole's centre to the edge that the crack runs to."""

    cracks: int
    edge: float
    width: float

    @property
    def behind(self) -> float:
        """How far the mesh goes along -x."""
        return 0.0 if self.cracks == 2 else self.width - self.edge

    @property
    def ring_behind(self) -> float:
        """The same for the ring about the hole, which is stretched out to a rectangle."""
        return self.behind if self.behind < 1.5 * self.edge else self.edge

    def angles(self, per_sector: int) -> Floats:
        """The cell boundaries of the ring beyond the cracked sector."""
        sectors = 1 if self.cracks == 2 else 3
        return np.linspace(_SECTOR, (1 + sectors) * _SECTOR, sectors * per_sector + 1)


def _wrapped(plate: Plate, ring: Floats) -> Floats:
    """Cells in (radius, [depth,] angle), bent round the hole and stretched out to the rectangle."""
    radius, angle, edge = ring[..., 0], ring[..., -1], plate.edge
    turns = angle / _SECTOR
    top_ends = 2 if plate.cracks == 2 else 3
    x = np.interp(turns, [1, top_ends], [edge, -plate.ring_behind])
    z = edge * np.where(turns < 1, np.tan(np.minimum(angle, _SECTOR)), np.interp(turns, [3, 4], [1, 0]))
    share, cells = (radius - 1) / (edge - 1), ring.copy()
    cells[..., 0], cells[..., -1] = (1 - share) * np.cos(angle) + share * x, (1 - share) * np.sin(angle) + share * z
    return cells


def _surround(plate: Plate, per_sector: int, level: float) -> Floats:
    """Flat cells between the ring's rectangle and the plate's edges."""
    edge, inner = plate.edge, plate.ring_behind
    across = np.linspace(-inner, edge, (1 if plate.cracks == 2 else 2) * per_sector + 1)
    along = graded(edge, edge + _HALF_LENGTH * plate.width, level)
    if inner == plate.behind:
        return grid(across, along)
    beside, rows = -graded(inner, plate.behind, level), np.r_[np.linspace(0, edge, per_sector + 1), along[1:]]
    return np.concatenate([grid(across, along), grid(beside, rows)])


def _distinct(values: Floats, tolerance: float) -> Floats:
    return np.unique(values)[np.diff(np.unique(values), prepend=-np.inf) > tolerance]


def _on_nodes(mesh: Mesh, in_sector: Floats) -> Floats:
    """Values at the nodes of the cracked sector, whose cells come first, and zero elsewhere."""
    return mesh.per_node(np.pad(in_sector, [(0, len(mesh.cells) - len(in_sector))] + [(0, 0)] * (in_sector.ndim - 1)))


def _loads(mesh: Mesh, crack: Mask, c: float) -> list[Pressure]:
    x, z = mesh.points[:, 0], mesh.points[:, -1]
    return [
        Pressure(z > z.max() * (1 - 1e-9), lambda at: -np.ones_like(at[0])),
        Pressure(np.hypot(x, z) < 1 + 1e-10, lambda at: 2 / np.pi * at[-1]),
        *(Pressure(crack, lambda at, n=n: (1 - (at[0] - 1) / c) ** n) for n in range(3)),
    ]


def _supports(plate: Plate, mesh: Mesh, crack_face: Mask) -> Mask:
    """The planes of symmetry, and just enough more to stop rigid motion."""
    x, z = mesh.points[:, 0], mesh.points[:, -1]
    held = np.zeros(mesh.points.shape, bool)
    held[:, -1] = (np.abs(z) < 1e-10) & ~crack_face
    held[np.abs(x) < 1e-10 if plate.cracks == 2 else np.argmax(x - z), 0] = True
    return held


def _forces(body: Body, held: Mask, loads: list[Pressure]) -> list[Floats]:
    """For each load, the configurational forces of its K times that of the first, which keeps the sign."""
    moved = body.solve([body.load(load) for load in loads], held)
    # Twice, for the half that is not meshed. The first load is far from the crack, so it adds no surface term.
    return [
        2 * body.configurational_forces(moved[0], other) + body.configurational_load(moved[0], load)
        for other, load in zip(moved, loads, strict=True)
    ]


def through_crack(plate: Plate, c: float, level: float = 1.5) -> Floats:
    """K/sqrt(pi c) under each of LOADS, in plane stress."""
    tip = 1 + c
    size = min(c, plate.edge - tip, tip / 2) / 3
    ahead, above = graded(size, plate.edge - tip, 2 * level), graded(size, tip * _SECTOR, 3 * level)
    behind = graded(size, c, 3 * level)
    if (last := c - behind[-2]) > 0.5:  # a long crack also needs small cells at the bore
        behind = np.r_[behind[:-1], c + 1 - graded(1, 1 + last, 3 * level)[-2::-1]]
    section = rosette.section(math.ceil(level), len(behind) - 1, len(ahead) - 1, len(above) - 1)
    radius = tip + rosette.offset(section[..., 0], behind, ahead)
    sector = np.stack([radius, rosette.distance(section[..., 1], above) / tip], axis=-1)
    corners, per_sector = sector[:, :4].reshape(-1, 2), math.ceil(3 * level)
    rest = grid(_distinct(corners[np.isclose(corners[:, 1], _SECTOR), 0], 1e-6 * size), plate.angles(per_sector))
    ring = _wrapped(plate, np.concatenate([sector, rest]))
    mesh = join(np.concatenate([ring, _surround(plate, per_sector, 3 * level)]), 1e-6 * size)
    x, z = mesh.points.T
    crack = (np.abs(z) < 1e-10) & (x > 0) & (x < tip + 1e-10)
    held, weight = _supports(plate, mesh, crack & (x < tip - 1e-10)), _on_nodes(mesh, rosette.extension_weight(section))
    products = np.array(
        [forces[:, 0] @ weight for forces in _forces(Body(mesh, POISSON), held, _loads(mesh, crack, c))]
    )
    return products / np.sqrt(products[0] * np.pi * c)


def elliptical_crack(
    plate: Plate, thickness: float, a: float, c: float, in_bore: bool, level: float = 1.5
) -> tuple[Floats, Floats]:
    """Angles along the front from the c tip, and there K/sqrt(pi a) under each of LOADS and then under bending.

    A crack in the bore is a corner crack in half the thickness, with a plane of symmetry. It has no bending.
    """
    depth, middle, per_sector = thickness / 2 if in_bore else thickness, 1 + c / 2, math.ceil(level)
    block = cracked_block(a, c, depth, plate.edge - 1, middle * _SECTOR, level)
    sector = block.cells / [1, 1, middle] + [1, 0, 0]
    plan = faces(sector, np.isclose(sector[..., 2], _SECTOR))[..., :2]
    corners = plan[:, :4].reshape(-1, 2)
    depths = _distinct(corners[corners[:, 0] > plate.edge - block.tolerance, 1], block.tolerance)
    ring = _wrapped(plate, np.concatenate([sector, extrude(plan, plate.angles(per_sector))]))
    surround = extrude(_surround(plate, per_sector, 1.5 * level), depths)[..., [0, 2, 1]]
    mesh = join(np.concatenate([ring, surround]), block.tolerance)
    x, y, z = mesh.points.T
    crack = (np.abs(z) < 1e-10) & (x > 0) & (np.hypot((x - 1) / c, y / a) < 1 + 1e-7)
    held, loads = _supports(plate, mesh, _on_nodes(mesh, block.crack_face)), _loads(mesh, crack, c)
    if in_bore:
        held[y < block.tolerance, 1] = True
    else:
        held[[np.argmax(x - z), np.argmin(x + z)][: 3 - plate.cracks], 1] = True
        loads.append(Pressure(loads[0].surface, lambda at: 2 * at[1] / thickness - 1))
    extension, angle = _on_nodes(mesh, block.extension), _on_nodes(mesh, block.angle)
    works = [(forces * extension).sum(axis=1) for forces in _forces(Body(mesh, POISSON), held, loads)]
    products = np.array([energy_release(work, angle, block.front_angles, a, c) for work in works]) / (1 - POISSON**2)
    return block.front_angles, products / np.sqrt(products[0] * np.pi * a)
