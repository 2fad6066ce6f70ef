"""Solves corner cracks in lugs with solid finite elements, and records K in tests/geometry/lug_solids.csv.

Run from anywhere, with the extra `fe`: `python tools/lug_solids.py`. Each crack takes about 20 s, and one that is in
the file already is not solved again. tools/fit_lug.py fits the rows marked "fit"; the others only test the fit.
"""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.stats import qmc

from striation.fe import lug_mesh
from striation.fe.elasticity import Body, Pressure
from striation.fe.front import energy_release
from striation.fe.mesh import Floats, Mask, Mesh, extrude

RECORD = Path(__file__).resolve().parents[1] / "tests" / "geometry" / "lug_solids.csv"
HEADER = "# Written by `python tools/lug_solids.py`. Lengths are in hole radii, and K is over sqrt(pi a).\n"
LOADS = "pin", "uniform", "linear", "square"  # unit bearing stress, then (1 - x/c)^n on the crack's faces
MESH_LEVEL = 1.5  # that of resolution="coarse"
POISSON = 0.3
SPREAD_COUNT = 160


class Crack(NamedTuple):
    """A lug and its corner crack, in hole radii."""

    outer: float
    thickness: float
    a: float
    c: float


# The lug of docs/lug.md, with a and c in mm.
PAPER_SIZES = (1, 1), (2, 2), (5, 5), (8, 8), (3, 6), (6, 3), (8, 5), (9.5, 6.5)
# Cracks that are about to break through, in the shapes that they grow into.
NEARLY_THROUGH = (
    Crack(4.0, 0.5, 0.475, 0.35),
    Crack(4.0, 1.2, 1.14, 0.7),
    Crack(6.0, 1.2, 1.14, 0.65),
    Crack(6.0, 3.0, 2.85, 1.3),
    Crack(2.0, 0.5, 0.475, 0.33),
    Crack(1.5, 0.4, 0.38, 0.27),
)
# Beyond the stated ranges, in pairs: thick lugs, thin lugs, long cracks and slender cracks.
BEYOND = (
    Crack(3.0, 8.0, 3.0, 1.2),
    Crack(6.0, 10.0, 9.0, 3.0),
    Crack(1.5, 0.05, 0.045, 0.06),
    Crack(3.0, 0.05, 0.025, 0.025),
    Crack(1.5, 1.0, 0.8, 0.47),
    Crack(3.0, 2.0, 1.6, 1.88),
    Crack(2.5, 1.0, 0.8, 0.1),
    Crack(2.5, 0.3, 0.1, 0.8),
)


def sized(outer: float, thickness: float, aspect: float, share: float) -> Crack:
    """The crack of this a/c that has grown by a share of the way to the back face, or to 0.9 of the ligament."""
    a = share * min(thickness, 0.9 * (outer - 1) * aspect)
    return Crack(*(float(f"{length:.4g}") for length in (outer, thickness, a, a / aspect)))


def spread(count: int) -> Iterator[Crack]:
    """Cracks over the whole range, closer together at the two ends of growth and at the shapes that cracks take."""
    for size, shape, ring, slab in qmc.Halton(4, scramble=False).random(count + 1)[1:]:
        aspect = np.exp(np.interp(shape, [0, 0.15, 0.35, 0.8, 1], np.log([0.2, 0.5, 1, 2.3, 5])))
        yield sized(1.25 * (6 / 1.25) ** ring, 0.2 * 20**slab, aspect, 0.03 + 0.94 * np.sin(np.pi / 2 * size) ** 2)


def planned() -> Iterator[tuple[str, Crack]]:
    for index, crack in enumerate(spread(SPREAD_COUNT)):
        yield "check" if index % 11 == 5 else "fit", crack
    for a, c in PAPER_SIZES:
        yield "check", Crack(*(round(length / 13, 4) for length in (35, 10, a, c)))
    for crack in NEARLY_THROUGH:
        yield "check", crack
    # The edges of the range, where a polynomial would otherwise stray.
    for edge in itertools.product((1.25, 6.0), (0.2, 4.0), (0.2, 1.5, 5.0), (0.5, 0.95)):
        yield "fit", sized(*edge)
    for crack in BEYOND:
        yield "beyond", crack
    for outer, aspect in itertools.product((1.25, 3.0), (0.8, 1.1)):
        yield "beyond", sized(outer, 1.8, aspect, 0.88)


def held_shank(mesh: Mesh) -> Mask:
    held = np.zeros(mesh.points.shape, bool)
    held[mesh.points[:, -1] < mesh.points[:, -1].min() * (1 - 1e-9)] = True
    return held


def pin(mesh: Mesh) -> Pressure:
    bore = np.hypot(mesh.points[:, 0], mesh.points[:, -1]) < 1 + 1e-10
    return Pressure(bore, lambda at: 4 / np.pi * np.maximum(at[-1], 0))


def solve(crack: Crack, level: float = MESH_LEVEL) -> Floats:
    """K/sqrt(pi a) under each of LOADS, at the a tip and at the c tip."""
    outer, thickness, a, c = crack
    lug, block = lug_mesh.corner_cracked(1.0, outer, thickness, a, c, level)
    across, down, along = lug.mesh.points.T
    faces = (np.abs(along) < 1e-10) & (across > 0) & (np.hypot((across - 1) / c, down / a) < 1 + 1e-7)
    loads = [pin(lug.mesh), *(Pressure(faces, lambda at, n=n: (1 - (at[0] - 1) / c) ** n) for n in range(3))]
    body = Body(lug.mesh, POISSON)
    moved = body.solve([body.load(load) for load in loads], held_shank(lug.mesh))

    def product(i: int, j: int) -> Floats:
        """K under load i times K under load j, which stays accurate where one of them is near zero."""
        forces = body.configurational_forces(moved[i], moved[j])
        forces += sum(body.configurational_load(moved[m], loads[n]) for m, n in {(i, j), (j, i)}) / len({i, j})
        work = (forces * lug.per_node(block.extension)).sum(axis=1)
        release = energy_release(work, lug.per_node(block.angle), block.front_angles, a, c)
        return release[[-1, 0]] / (1 - POISSON**2) / (np.pi * a)

    uniform = np.sqrt(product(1, 1))
    return np.array([np.sqrt(product(0, 0)), uniform, product(1, 2) / uniform, product(1, 3) / uniform])


def straight_front(outer: float, thickness: float, c: float) -> Floats:
    """K of a through crack in a solid lug under unit bearing stress, from the face to the middle of the thickness."""
    flat, extension = lug_mesh.through_cracked(1.0, outer, c, 1.0)
    depths = thickness / 2 * np.array([0, 0.15, 0.35, 0.65, 1])
    # Each node's number in the flat mesh is swept with it, which keeps the crack's faces apart.
    numbered = extrude(np.stack([flat.cells, 0 * flat.cells], axis=-1).astype(float), depths)
    keys, cells = np.unique(numbered.reshape(-1, 3), axis=0, return_inverse=True)
    source, down = keys[:, 0].astype(int), keys[:, 2]
    mesh = Mesh(np.insert(flat.points[source], 1, down, axis=1), cells.reshape(numbered.shape[:2]))
    body, held = Body(mesh, POISSON), held_shank(mesh)
    held[down == depths[-1], 1] = True
    (moved,) = body.solve([body.load(pin(mesh))], held)
    work = body.configurational_forces(moved, moved)[:, 0] * extension[source]
    # On a circle of radius 1, an angle is a length along the front.
    return np.sqrt(energy_release(work, down, depths, 1.0, 1.0) / (1 - POISSON**2))


def recorded() -> NDArray[np.void]:
    """The file's rows, with their columns by name."""
    return np.atleast_1d(np.genfromtxt(RECORD, delimiter=",", names=True, skip_header=1, dtype=None, encoding="utf-8"))


def record_missing() -> None:
    if RECORD.exists():
        done = {Crack(*(row[key] for key in Crack._fields)) for row in recorded()}
    else:
        done, names = set(), ["use", *Crack._fields, *(f"{load}_{tip}" for load in LOADS for tip in "ac")]
        RECORD.write_text(HEADER + ",".join(names) + "\n")
    for use, crack in planned():
        if crack not in done:
            row = [use, *crack, *(f"{y:.5g}" for y in solve(crack).ravel())]
            with RECORD.open("a", newline="") as file:
                csv.writer(file, lineterminator="\n").writerow(row)


if __name__ == "__main__":
    record_missing()
