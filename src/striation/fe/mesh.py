"""Meshes of 8-node quadrilaterals and 20-node bricks, put together from loose cells.

A loose cell is the coordinates of its nodes in VTK's order, so an array of them is (cells, nodes, axes).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from striation.core.arrays import Floats, Integers, Mask

QUAD_NODES = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)])
# A brick is a quadrilateral swept through three stations: each node is one of its nodes at one station.
_BRICK_QUAD_NODE = np.array([0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 0, 1, 2, 3])
_BRICK_STATION = np.array([0, 0, 0, 0, 2, 2, 2, 2, 0, 0, 0, 0, 2, 2, 2, 2, 1, 1, 1, 1])
BRICK_NODES = np.column_stack([QUAD_NODES[_BRICK_QUAD_NODE], _BRICK_STATION / 2])
_BRICK_FACES = np.array(
    [
        (0, 1, 2, 3, 8, 9, 10, 11),
        (4, 5, 6, 7, 12, 13, 14, 15),
        (0, 1, 5, 4, 8, 17, 12, 16),
        (1, 2, 6, 5, 9, 18, 13, 17),
        (2, 3, 7, 6, 10, 19, 14, 18),
        (3, 0, 4, 7, 11, 16, 15, 19),
    ]
)

# A mesh's level is its density. At level 1 a layer of cells ends this much further off than it starts.
_GROWTH = 6.0


class Mesh(NamedTuple):
    """Node coordinates in m, (nodes, axes), and each cell's node numbers in VTK's order."""

    points: Floats
    cells: Integers

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def reference_nodes(self) -> Floats:
        """Where a cell's nodes lie in the unit square or cube."""
        return QUAD_NODES if self.dimension == 2 else BRICK_NODES

    def right_handed_cells(self) -> Integers:
        """The cells, with those that are numbered inside out mirrored, as viewers expect."""
        nodes = self.reference_nodes
        corners = slice(2**self.dimension)
        edges = np.einsum("ni,cnj->cij", nodes[corners] - 0.5, self.points[self.cells[:, corners]])
        mirror = self.node_order(np.column_stack([1 - nodes[:, 0], nodes[:, 1:]]))
        return np.where(np.linalg.det(edges)[:, None] < 0, self.cells[:, mirror], self.cells)

    def node_order(self, places: Floats) -> Integers:
        """Which of a cell's nodes lies at each of these places in the unit square or cube."""
        return np.abs(places[:, None] - self.reference_nodes).sum(axis=-1).argmin(axis=1)

    def per_node(self, per_cell_node: NDArray) -> NDArray:
        """Values given for each node of each loose cell, as one value for each node."""
        values = np.zeros((len(self.points), *per_cell_node.shape[2:]), per_cell_node.dtype)
        values[self.cells] = per_cell_node
        return values


def layers(near: float, far: float, level: float) -> int:
    """How many cells to put between two distances from the crack."""
    return max(1, math.ceil(level * math.log(far / near) / math.log(_GROWTH) - 1e-9))


def graded(near: float, far: float, level: float) -> Floats:
    """Distances from `near` to `far`, both included, in geometric progression."""
    return np.geomspace(near, far, layers(near, far, level) + 1)


def with_midpoints(knots: Floats) -> Floats:
    """The knots, along the first axis, with the midpoint between each two."""
    stations = np.repeat(knots, 2, axis=0)
    return (stations[:-1] + stations[1:]) / 2


def quads(vertices: Floats) -> Floats:
    """Straight-sided loose cells from a (rows, columns, axes) lattice of vertices."""
    corners = np.stack([vertices[:-1, :-1], vertices[1:, :-1], vertices[1:, 1:], vertices[:-1, 1:]], axis=2)
    corners = corners.reshape(-1, 4, vertices.shape[-1])
    return np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)


def grid(first: Floats, second: Floats) -> Floats:
    """Loose rectangles between two sets of grid lines."""
    return quads(np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1))


def sweep(stations: Floats) -> Floats:
    """Loose bricks from the same quadrilaterals at 2n + 1 stations: (stations, cells, 8, values)."""
    bricks = [
        stations[start + _BRICK_STATION, :, _BRICK_QUAD_NODE].swapaxes(0, 1) for start in range(0, len(stations) - 1, 2)
    ]
    return np.concatenate(bricks)


def extrude(plan: Floats, knots: Floats) -> Floats:
    """Loose bricks from flat quadrilaterals, with the knots as the layers of a new last axis."""
    return sweep(np.array([np.insert(plan, 2, knot, axis=-1) for knot in with_midpoints(knots)]))


def faces(bricks: NDArray, chosen: Mask) -> NDArray:
    """The quadrilateral faces of bricks, loose or numbered, whose nodes are all `chosen`: (cells, 20)."""
    return bricks[:, _BRICK_FACES][chosen[:, _BRICK_FACES].all(axis=-1)]


def join(cells: Floats, tolerance: float, apart: Mask | None = None) -> Mesh:
    """Merge the nodes that coincide. Those marked `apart`, such as a crack face, merge only together."""
    points = cells.reshape(-1, cells.shape[-1])
    keys = points if apart is None else np.column_stack([points, 10 * tolerance * apart.ravel()])
    first, second = KDTree(keys).query_pairs(tolerance, output_type="ndarray").T
    links = coo_array((np.ones(len(first)), (first, second)), shape=(len(points), len(points)))
    _, node = connected_components(links, directed=False)
    _, representative = np.unique(node, return_index=True)
    return Mesh(points[representative], node.astype(np.intp).reshape(cells.shape[:2]))
