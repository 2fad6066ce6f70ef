"""Fits cracks at holes to the finite elements of tools/hole_cracks.py, and writes geometry/formulas/hole_tables.py.

Run from anywhere: `python tools/fit_hole.py`. Lengths are in hole radii. geometry/formulas/hole.py and
hole_ellipses.py define the variables, and say what each polynomial multiplies.
"""

import itertools
from collections.abc import Sequence

import numpy as np
from fit_lug import terms_at
from fit_plate_references import Floats, Tables, report, write_module
from hole_cracks import PLANES, SOLIDS, recorded
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

ONE_CRACK, TWO_CRACKS = (0.7071, 0.7548, 0.3415, 0.642, 0.9196), (1, 0.358, 1.425, -1.578, 2.156)
FARTHEST = 0.86  # of the way to the edge
Powers = list[tuple[int, ...]]


def up_to(degree: int, variables: int, of: int) -> Powers:
    """Every term up to this degree in the first few of the variables."""
    found = (p for p in itertools.product(range(degree + 1), repeat=variables) if sum(p) <= degree)
    return [(*p, *[0] * (of - variables)) for p in found]


class Fits:
    """Polynomials in the same variables, each with its own terms."""

    def __init__(self, places: Sequence[Floats], used: NDArray[np.bool_], penalty: float) -> None:
        self.places, self.used, self.penalty, self.rows = places, used, penalty, list[dict[tuple[int, ...], float]]()

    def add(self, name: str, powers: Powers, values: Floats, weights: Floats) -> None:
        """Least squares, with a slight penalty that keeps the high powers small. A row of weight 0 is left out."""
        basis, known = terms_at(np.array(powers), self.places), np.isfinite(values) & (weights > 0)
        rows = known & self.used
        weighted, penalty = basis[rows] * weights[rows, None], np.diag(self.penalty * np.sum(powers, axis=1) ** 2)
        solution = np.linalg.solve(weighted.T @ weighted + penalty, weighted.T @ (weights * values)[rows])
        misfit = (basis @ solution - values) * weights
        report(name, misfit[rows])
        report("    not fitted", misfit[known & ~self.used])
        self.rows.append(dict(zip(powers, solution, strict=True)))

    def tables(self, name: str, variables: str, rows: str) -> Tables:
        powers = sorted(set().union(*self.rows))
        return {
            f"{name}_POWERS": (f"For each term, the powers of {variables}.", np.transpose(powers)),
            name: (rows, np.array([[row.get(term, 0.0) for term in powers] for row in self.rows])),
        }


def strip_factor(rows: NDArray[np.void], length: Floats) -> Floats:
    cracks, edge = rows["cracks"], rows["edge"]
    reach = (2 + cracks * length) / (4 * (edge - length) + 2 * cracks * length)
    return (np.cos(np.pi / 2 / edge) * np.cos(np.pi * reach)) ** -0.5


def plane_places(rows: NDArray[np.void], length: Floats) -> tuple[Floats, ...]:
    edge, width = rows["edge"], rows["width"]
    return 1 / (1 + length), np.minimum((1 + length) / edge, FARTHEST), 1 - 2 * edge / width, (width - edge) ** -2.0


def offset_factor(offset: Tables, rows: NDArray[np.void], length: Floats) -> Floats:
    return 1 + terms_at(offset["OFFSET_POWERS"][1].T, plane_places(rows, length)) @ offset["OFFSET"][1][0]


def planes() -> Tables:
    rows = recorded(PLANES)
    rows = rows[1 + rows["a"] < FARTHEST * rows["edge"]]
    places, used, strip = plane_places(rows, rows["a"]), rows["use"] == "fit", strip_factor(rows, rows["a"])
    z, single, trust = places[0], rows["cracks"] == 1, np.where(places[1] < 0.72, 1, 0.4)
    in_strip = np.where(single, polyval(z, ONE_CRACK), polyval(z, TWO_CRACKS)) * strip
    variables = "z, x, e and q^2"

    offset, ratio = Fits(places, used, 1e-7), rows["tension"] / in_strip
    powers = [(i, j + 1, k + 1, 0) for i, j, k, _ in up_to(3, 3, 4)] + [(0, 0, 1, 1), (1, 0, 1, 1)]
    offset.add("offset", powers, ratio - 1, trust * (np.abs(places[2]) > 1e-3) / ratio)
    tables = offset.tables("OFFSET", variables, "What K in tension gains over that in a strip of width 2B.")

    wedge, faces = Fits(places, used, 1e-8), Fits(places, used, 1e-8)
    tension = in_strip * offset_factor(tables, rows, rows["a"])
    uniform, share = rows["uniform"] / (strip * np.cos(np.pi / 2 / rows["edge"])), rows["linear"] / rows["uniform"]
    of_one = [*up_to(4, 3, 4), (0, 0, 0, 1), (1, 0, 0, 1), (2, 0, 0, 1), (0, 0, 1, 1)]
    for name, powers, weights, power in (
        ("one", of_one, trust * single, 1.5),
        ("two", up_to(4, 2, 4), trust * ~single, 1),
    ):
        wedge.add(f"{name}, wedge", powers, np.log(rows["wedge"] / (tension * z**power)), weights)
        faces.add(f"{name}, uniform", powers, uniform, weights / uniform)
        faces.add(f"{name}, linear", powers, share, weights)
    return (
        tables
        | wedge.tables(
            "WEDGE", variables, "ln of the wedge's K over that in tension: over z^1.5, and z for two cracks."
        )
        | faces.tables(
            "FACES", variables, "For one crack, then two: Y/fw under 1, and the share of that under 1 - x/c."
        )
    )


def solids(kind: str, offset: Tables) -> Tables:
    rows = recorded(SOLIDS)
    rows = rows[rows["kind"] == kind]
    a, c, cracks, edge = (rows[key] for key in ("a", "c", "cracks", "edge"))
    thickness = rows["thickness"] / (2 if kind == "bore" else 1)
    depth, away = a / thickness, c / (1 + c)
    shape = (a - c) / (a + c), 1 - np.sqrt(1 - depth), away, thickness / (thickness + 1.5)
    places = *shape, ((1 + c) / edge) ** 2, edge**-2.0, (rows["width"] - edge) ** -2.0, (cracks - 1) * away
    shah = np.sqrt((4 / np.pi + cracks * depth * c / 2) / (4 / np.pi + depth * c))
    embedded = shah * np.minimum(a, c) / np.sqrt(a * (1 + 1.464 * np.minimum(a / c, c / a) ** 1.65))
    width = strip_factor(rows, mean := np.pi / 4 * depth * c) * offset_factor(offset, rows, mean)
    of_plate = [
        tuple(map(int, term))
        for term in ("00001000", "01001000", "00000100", "00000010", "01000001", "00101000", "00100100")
    ]
    powers = sorted({*up_to(3, 3, 8), *up_to(2, 4, 8), *of_plate})
    loads, faces = (Fits(places, rows["use"] == "fit", 1e-5) for _ in range(2))
    for tip, axis, z in (("a", a, 1 / (1 + 0.3 * c)), ("c", c, 1 / (1 + c))):
        tension, uniform, name = rows[f"tension_{tip}"], rows[f"uniform_{tip}"], f"{kind}, {tip} tip"
        ratio = tension * np.sqrt(axis) / (embedded * polyval(z, TWO_CRACKS) * width)
        loads.add(f"{name}, tension", powers, ratio, 1 / ratio)
        loads.add(f"{name}, wedge", powers, ratio := rows[f"wedge_{tip}"] / tension / z, 1 / ratio)
        if kind == "corner":
            loads.add(f"{name}, bending", powers, rows[f"bending_{tip}"] / tension, np.ones(len(a)))
        faces.add(f"{name}, uniform", powers, ratio := uniform * np.sqrt(axis) / embedded, 1 / ratio)
        faces.add(f"{name}, rising", powers, 1 - rows[f"linear_{tip}"] / uniform, np.ones(len(a)))
    variables, bending = "the variables of hole_ellipses.py", ", and bending's share" * (kind == "corner")
    return loads.tables(
        kind.upper(),
        variables,
        f"At the a tip, then the c tip: the factor in tension, the wedge's share over z{bending}.",
    ) | faces.tables(
        f"{kind.upper()}_FACES", variables, "At the a tip, then the c tip: the factor under 1, and its share under x/c."
    )


if __name__ == "__main__":
    of_planes = planes()
    write_module(
        "formulas/hole_tables.py",
        "Coefficients of cracks at holes, written by tools/fit_hole.py from the package's own finite elements.\n\n"
        "geometry/formulas/hole.py and hole_ellipses.py define the variables.\n",
        of_planes | solids("corner", of_planes) | solids("bore", of_planes),
    )
