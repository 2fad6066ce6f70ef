"""Fits the reference solutions of the plate weight functions, and writes geometry/weights/tables.py.

Run from anywhere: `python tools/fit_plate_references.py`. It reads two tables from ../shared/data/sif-tables:
Shiratori's surface cracks (by way of ffseval, MIT), and Table 11.3.9 of the Damage Tolerant Design Handbook.
"""

import csv
import itertools
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Tables = dict[str, tuple[str, Floats]]

ROOT = Path(__file__).resolve().parents[1]
TABLES = ROOT.parent / "shared" / "data" / "sif-tables"

# Wu and Carlsson, Weight Functions and Stress Intensity Factor Solutions (1991): a/W, then B2 to B5.
WU_CARLSSON = np.array(
    [
        [0, 0.977, 1.142, -0.35, -0.091],
        [0.1, 1.419, 1.138, -0.355, -0.076],
        [0.2, 2.537, 1.238, -0.347, -0.056],
        [0.3, 4.238, 1.68, -0.41, -0.019],
        [0.4, 6.636, 2.805, -0.611, 0.039],
        [0.5, 10.02, 5.5, -1.34, 0.218],
        [0.6, 15.04, 11.88, -3.607, 0.786],
        [0.75, 29.52, 45.51, -18.93, 4.883],
        [0.8, 38.81, 78.75, -36.6, 9.871],
        [0.9, 82.7, 351, -207.1, 60.86],
    ]
)


def fit(
    places: Sequence[Floats],
    values: Floats,
    degrees: Sequence[int],
    total: int | None = None,
    weights: Floats | float = 1.0,
) -> tuple[Floats, Floats]:
    """Least-squares coefficients of a polynomial in several variables, and its values at the places."""
    powers = [p for p in itertools.product(*(range(d + 1) for d in degrees)) if total is None or sum(p) <= total]
    basis = np.column_stack([np.prod([x**n for x, n in zip(places, p, strict=True)], axis=0) for p in powers])
    weights = np.broadcast_to(weights, len(values))
    solution = np.linalg.lstsq(basis * weights[:, None], values * weights, rcond=None)[0]
    coefficients = np.zeros([d + 1 for d in degrees])
    coefficients[tuple(np.transpose(powers))] = solution
    return coefficients, basis @ solution


def report(name: str, misfit: Floats) -> None:
    print(f"{name}: rms {np.sqrt(np.mean(misfit**2)):.2%}, from {misfit.min():+.2%} to {misfit.max():+.2%}")


def write_module(name: str, docstring: str, tables: Tables) -> None:
    """Writes a module of arrays; `tables` maps each name to its comment and its values."""
    text = f'"""{docstring}"""\n\nimport numpy as np\n\n# fmt: off\n'
    for key, (comment, values) in tables.items():
        rows = np.array2string(
            values, separator=", ", max_line_width=116, threshold=10**6, formatter={"float": "{:.9g}".format}
        )
        rows = "\n".join("    " + line for line in rows.splitlines() if line.strip())
        text += f"\n# {comment}\n{key} = np.array(\n{rows}\n)\n"
    path = ROOT / "src" / "striation" / "geometry" / name
    path.write_text(text + "# fmt: on\n")
    subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", path], check=True)


def rows_of(name: str) -> list[tuple]:
    with open(TABLES / name) as file:
        return [(row[0], *map(float, row[1:])) for row in list(csv.reader(file))[1:]]


def edge() -> Tables:
    share = WU_CARLSSON[:, 0]
    bounded = WU_CARLSSON[:, 1:] * (1 - share[:, None]) ** 1.5
    coefficients = polynomial.polyfit(share, bounded, 6)
    areas = 1 / np.array([1.5, 2.5, 3.5, 4.5])
    misfit = (polynomial.polyval(share, coefficients).T - bounded) @ areas
    report("edge", misfit / (4 * (1 - share) ** 1.5 + bounded @ areas))
    return {"EDGE": ("Wu and Carlsson's B2 to B5, times (1 - s)^1.5, in powers of s = a/width.", coefficients.T)}


def newman_raju(point: str, r: Floats, v: Floats) -> Floats:
    """F of a wide plate, for a/c <= 1."""
    m = 1.13 - 0.09 * r + (0.89 / (0.2 + r) - 0.54) * v**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * v**4
    return m if point == "deepest" else m * (1.1 + 0.35 * v**2) * np.sqrt(r)


def surface() -> Tables:
    rows, tables = rows_of("shiratori.csv"), {}
    for point, tip in (("deepest", "A"), ("surface", "C")):
        (r, v, uniform), (_, _, falling) = (np.array([x[2:] for x in rows if x[:2] == (point, n)]).T for n in (0, 1))
        aspect = (r - 1) / (r + 1)
        # The rows at a/c = 2 are scaled otherwise than the rest, so only their ratios are used.
        sound = r <= 1
        excess = uniform[sound] / newman_raju(point, r[sound], v[sound])
        correction, fitted = fit((aspect[sound], v[sound]), excess, (3, 3), 5)
        report(f"surface crack, {point}, n = 0", fitted / excess - 1)
        share, fitted = fit((aspect, v), 1 - falling / uniform, (2, 3), 4)
        report(f"surface crack, {point}, n = 1 over n = 0", 1 - falling / uniform - fitted)
        comment = f"Surface crack, {point} point, in powers of (a - c)/(a + c) and a/t:"
        tables[f"SURFACE_UNIFORM_{tip}"] = f"{comment} Shiratori's K over Newman and Raju's.", correction
        tables[f"SURFACE_RISING_{tip}"] = f"{comment} K under x/a, over K under 1.", share
    return tables


def corner() -> Tables:
    rows = rows_of("corner_crack.csv")
    tension, through, across = (
        np.array([x[1:] for x in rows if x[0] == load]).T for load in ("tension", "bend_thickness", "bend_width")
    )
    r, v, w = tension[:3]
    across[4, (r == 1) & (v == 0.8) & (w == 0.2)] = 1.18  # printed as 1.28; this is its mirror image's value
    aspect = (r - 1) / (r + 1)
    # A corner crack is symmetric in (a, t) and (c, W), which doubles the table and carries it to a/c = 5.
    places = np.r_[aspect, -aspect], np.r_[v, w], np.r_[w, v]
    far, near = np.r_[tension[3], tension[4]], np.r_[tension[4], tension[3]]
    uniform, fitted = fit(places, np.log(far), (4, 4, 4), 5)
    report("corner crack, tension", np.exp(fitted) / far - 1)
    comment = "Corner crack, in powers of (a - c)/(a + c), a/t and c/W:"
    tables = {"CORNER_UNIFORM": (f"{comment} ln f at the a tip.", uniform)}
    depth = places[1]
    for tip, plain, bent in (("A", far, np.r_[through[3], across[4]]), ("C", near, np.r_[through[4], across[3]])):
        # Dividing by a small depth amplifies the table's noise, so each point is weighted by its depth.
        share = (1 - bent / plain) / (2 * np.maximum(depth, 1e-9))
        rising, fitted = fit(places, share, (3, 2, 2), 4, weights=np.minimum(depth, 0.5))
        report(f"corner crack, bending over tension, {tip} tip", (share - fitted) * 2 * depth)
        tables[f"CORNER_RISING_{tip}"] = f"{comment} K under x/a over K under 1, {tip.lower()} tip.", rising
    return tables


if __name__ == "__main__":
    write_module(
        "weights/tables.py",
        "Coefficients of the plate weight functions, written by tools/fit_plate_references.py.\n\n"
        "Fitted to Wu and Carlsson (1991), to Shiratori's surface cracks, and to Table 11.3.9 of the Damage\n"
        "Tolerant Design Handbook.\n",
        edge() | surface() | corner(),
    )
