"""Cracks at holes against our recorded finite elements and a run of NASGRO, for the tests and the verification page."""

import csv
import math
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import striation as st
from striation.units import mm

KINDS = {"through": st.HoleThroughCrack, "corner": st.HoleCornerCrack, "bore": st.HoleBoreCrack}
MULTIPLES = {"tension": {}, "bending": {"tension": 0, "bending": 1}, "bearing": {"tension": 0, "bearing": 1}}
FITTED = {"tension_factor": "finite-elements"}
FACE_LOADS = "uniform", "linear", "square"

STEEL = st.Nasgro(  # 4340, as in a run of NASGRO 10.11
    **{"C": 3.348e-8, "n": 2.7, "p": 0.25, "q": 0.25, "rate_unit": "mm/cycle"},
    **{"dk1": 2.516, "cth_plus": 0, "cth_minus": 0, "constraint": 2.5},
    **{"k1c": 109.9, "k1e": 153.8, "ak": 0.75, "bk": 0.5},
)
NASGRO_PART = st.HoleBoreCrack(thickness=8 * mm, width=100 * mm, hole_radius=3 * mm)
# What that run printed: a and c in mm, and K/(S sqrt(pi a)) at each tip; then its lives, and c at breakthrough.
NASGRO_FACTORS = (
    (0.450, 0.435, 1.826, 1.557),
    (1.002, 0.864, 1.546, 1.292),
    (2.000, 1.556, 1.268, 1.029),
    (3.005, 2.189, 1.122, 0.888),
)
NASGRO_BREAKTHROUGH, NASGRO_LIFE, NASGRO_THROUGH_C = 49_262_643, 65_285_850, 2.715 * mm


def nasgro_run(spectrum, surface_closure=True):
    return st.Case(
        geometry=NASGRO_PART,
        crack=st.Crack(a=0.38 * mm, c=0.38 * mm),
        law=STEEL.model_copy(update={"surface_closure": surface_closure}),
        material=st.Material(yield_strength=1069),
        load=st.Spectrum(file=spectrum),
        stop=st.Stop(c=32.012 * mm),
    )


def recorded(kind):
    """The rows of tools/hole_cracks.py for this kind of crack. Lengths are in hole radii."""
    path = Path(__file__).parents[1] / "geometry" / ("hole_planes.csv" if kind == "through" else "hole_solids.csv")
    rows = [row for row in csv.DictReader(path.read_text().splitlines()[1:]) if row.pop("kind", kind) == kind]
    return [{key: text if key == "use" else float(text) for key, text in row.items()} for row in rows]


class Comparison(NamedTuple):
    """A row for each crack, and a column for each tip. `errors` is our K less that of finite elements, over theirs."""

    ours: np.ndarray
    known: np.ndarray
    errors: np.ndarray
    warned: np.ndarray  # whether `sif` warned
    fitted: np.ndarray


def compared(kind, load, **keys):
    """K under bending, or a pressure that falls off, passes near 0: its error is over that of the even load."""
    found = []
    for row in recorded(kind):
        sizes, ends = ([row["a"]], [""]) if kind == "through" else ([row["a"], row["c"]], ["_a", "_c"])
        known = {
            name: np.array([row.get(name + end, math.nan) for end in ends])
            for name in ("wedge", *MULTIPLES, *FACE_LOADS)
        }
        known["bearing"] = known["wedge"] + known["tension"] / row["width"]
        if np.isnan(known[load]).any():
            continue
        shape = {"hole_radius": 1, "width": row["width"], "edge_distance": row["edge"], "cracks": int(row["cracks"])}
        loading = MULTIPLES[load] if load in MULTIPLES else {"residual_stress": _pressure(load, sizes[-1], row["edge"])}
        geometry = KINDS[kind](**shape, thickness=row.get("thickness"), **loading, **keys)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ours = np.array(geometry.sif(*sizes, load=float(load in MULTIPLES))[: len(sizes)]) / math.sqrt(
                math.pi * row["a"]
            )
        over = known["uniform" if load in FACE_LOADS else "tension" if load == "bending" else load]
        found.append((ours, known[load], (ours - known[load]) / over, bool(caught), row["use"] == "fit"))
    return Comparison(*map(np.array, zip(*found, strict=True)))


def _pressure(load, length, edge):
    x = np.linspace(0, length, 40)
    stress = (1 - x / length) ** FACE_LOADS.index(load)
    return st.Profile(points=[*zip(x, stress, strict=True), (edge, stress[-1])])
