"""Solves cracks at holes by finite elements, and records K in tests/geometry/hole_planes.csv and hole_solids.csv.

Run from anywhere, with the extra `fe`: `python tools/hole_cracks.py`. It takes about a quarter of an hour, and a crack
that is in its file already is not solved again. tools/fit_hole.py fits the rows marked "fit"; the others only test it.
"""

import csv
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from hole_model import LOADS, Plate, elliptical_crack, through_crack
from numpy.typing import NDArray
from scipy.stats import qmc

from striation.core.arrays import Floats

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "geometry"
PLANES, SOLIDS = FOLDER / "hole_planes.csv", FOLDER / "hole_solids.csv"
HEADER = "# Written by `python tools/hole_cracks.py`. Lengths are in hole radii, and K is over sqrt(pi a).\n"
# Further than this many thicknesses from the edge, the bricks about the hole are so flat that they lock in bending.
_LOCKS_BEYOND = 7


class Through(NamedTuple):
    cracks: int
    edge: float
    width: float
    a: float


class Ellipse(NamedTuple):
    kind: str
    cracks: int
    edge: float
    width: float
    thickness: float
    a: float
    c: float


Crack = TypeVar("Crack", Through, Ellipse)


def rounded(*lengths: float) -> list[float]:
    return [float(f"{length:.4g}") for length in lengths]


def plate(kind: float, hole_share: float, offset: float) -> Plate:
    """From three numbers between 0 and 1. A sixth have two cracks, and another quarter a central hole."""
    offset = np.interp(offset, [0, 0.25, 1], [-0.5, 0, 0.96]) * (kind > 5 / 12)  # 1 - 2 edge/width
    nearer = 1 / (0.02 + 0.5 * hole_share)
    (edge,) = rounded(nearer * max(1, (1 - offset) / (1 + offset)))
    return Plate(1 + int(kind < 1 / 6), edge, float(f"{2 * edge / (1 - offset):.5g}"))


def points(dimensions: int) -> Iterator[Floats]:
    return iter(qmc.Halton(dimensions, scramble=False).random(5000)[1:])


def at_both_ends(x: float) -> float:
    return float(np.sin(np.pi / 2 * x) ** 2)


def through_cracks() -> Iterator[Through]:
    for size, hole_share, offset, kind in points(4):
        part = plate(kind, hole_share**1.5, offset)
        longest = 0.92 * part.edge - 1
        yield Through(*part, *rounded(0.004 + (1 + longest) ** at_both_ends(size) - 1))


def ellipses(name: str) -> Iterator[Ellipse]:
    """Closer together at the two ends of growth, and at the shapes that cracks take."""
    for size, shape, slab, hole_share, offset, kind in points(6):
        part, depth = plate(kind, hole_share, offset), 9**slab / 3
        a = depth * (0.04 + 0.91 * at_both_ends(size))
        c = a / np.exp(np.interp(shape, [0, 0.2, 0.45, 1], np.log([0.2, 0.5, 1, 2.6])))
        if c < 5 and 1 + c < 0.72 * part.edge:
            yield Ellipse(name, *part, *rounded(depth * (2 if name == "bore" else 1), a, c))


def with_use(cracks: Iterable[Crack], count: int) -> Iterator[tuple[str, Crack]]:
    for index, crack in enumerate(itertools.islice(cracks, count)):
        yield "check" if index % 13 in (5, 11) else "fit", crack


def plane_row(crack: Through) -> Sequence[float]:
    return list(through_crack(Plate(*crack[:3]), crack.a, 2.0))


def at_tips(crack: Ellipse, angles: Floats, factors: Floats) -> Sequence[float]:
    """K at the a tip and the c tip, for each load.

    K has no limit where a front meets a free surface, so a corner crack's is the mean over the last 10 degrees. That of
    a bore crack is at 80 and 0 degrees, as in its equation.
    """
    near = np.arange(0.5, 10)
    places = ([80], [0]) if crack.kind == "bore" else (90 - near, near)
    values = [np.interp(np.radians(degrees), angles, front).mean() for front in factors for degrees in places]
    has_bending = crack.kind == "corner" and crack.edge <= _LOCKS_BEYOND * crack.thickness
    return values if has_bending else [*values[: 2 * len(LOADS)], np.nan, np.nan]


def solid_row(crack: Ellipse) -> Sequence[float]:
    return at_tips(
        crack, *elliptical_crack(Plate(*crack[1:4]), crack.thickness, crack.a, crack.c, crack.kind == "bore")
    )


def recorded(path: Path) -> NDArray[np.void]:
    """A file's rows, with their columns by name."""
    return np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True, skip_header=1, dtype=None, encoding="utf-8"))


def record_missing(
    path: Path, planned: Iterable[tuple[str, Crack]], names: Sequence[str], solve: Callable[[Crack], Sequence[float]]
) -> None:
    for use, crack in planned:
        if not path.exists():
            path.write_text(HEADER + ",".join(["use", *crack._fields, *names]) + "\n")
        if f"\n{','.join(map(str, [use, *crack]))}," not in path.read_text():
            with path.open("a", newline="") as file:
                csv.writer(file, lineterminator="\n").writerow([use, *crack, *(f"{y:.5g}" for y in solve(crack))])


def main() -> None:
    record_missing(PLANES, with_use(through_cracks(), 520), LOADS, plane_row)
    names = [f"{load}_{tip}" for load in (*LOADS, "bending") for tip in "ac"]
    record_missing(SOLIDS, [*with_use(ellipses("corner"), 143), *with_use(ellipses("bore"), 91)], names, solid_row)


if __name__ == "__main__":
    main()
