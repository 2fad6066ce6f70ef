"""The rows of the verification page's tables on cracks at holes."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from hole_checks import (
    FITTED,
    MULTIPLES,
    NASGRO_BREAKTHROUGH,
    NASGRO_FACTORS,
    NASGRO_LIFE,
    NASGRO_PART,
    NASGRO_THROUGH_C,
    compared,
    nasgro_run,
)
from reference import holes as handbook

import striation as st
from striation.units import mm

Row = tuple[str, float, float]  # what, the reference, ours
ELEMENT_HEADS = "crack", "load", "cracks", "a tip", "c tip", "cracks not fitted", "their largest error"


def _span(errors: np.ndarray) -> str:
    text = f"{100 * errors.min():+.1f} to {100 * errors.max():+.1f}%"
    return text if np.abs(errors).max() <= 0.05 else f"**{text}**"


def against_elements() -> Iterator[list[str]]:
    loads = {"tension": "tension", "bearing": "bearing", "bending": "bending", "uniform": "an even residual stress"}
    for kind in ("through", "corner", "bore"):
        for load, name in loads.items():
            if load == "bending" and kind != "corner":
                continue
            found = compared(kind, load, **({} if kind == "through" else FITTED))
            inside, rows = ~found.warned, [(name, found.errors, ~found.warned)]
            if load == "tension" and kind != "through":
                usual = compared(kind, load)
                rows = [
                    ('tension, `"newman-raju"`', usual.errors, inside),
                    ("the same, where it does not warn", usual.errors, ~usual.warned),
                    ('tension, `"finite-elements"`', found.errors, inside),
                ]
            for words, errors, taken in rows:
                spans, unseen = [*map(_span, errors[taken].T), ""][:2], np.abs(errors[taken & ~found.fitted])
                yield [kind, words, str(taken.sum()), *spans, str(len(unseen)), f"{unseen.max(initial=0):.1%}"]


def against_the_handbook() -> Iterator[list[str]]:
    for a, c, edge in ((1.2, 1.2, 24), (3, 2, 24), (2, 4, 24), (3, 2, 12)):
        shape, cells = {"hole_radius": 3, "width": 48, "thickness": 6, "edge_distance": edge}, []
        ours = np.array([st.HoleCornerCrack(**shape, **keys).sif(a, c) for keys in MULTIPLES.values()]).T
        for found, angle in zip(ours / math.sqrt(math.pi * a), (80, 10), strict=True):
            known = handbook.handbook_corner(handbook.Hole(3, 48, edge, 6), a, c, math.radians(angle))
            cells.append(", ".join(f"{ratio:.2f}" for ratio in found / known))
        yield [f"{a:g}, {c:g}, {edge}", *cells]


def against_nasgro(data: Path) -> Iterator[Row]:
    spectrum = str(data / "sequences" / "steel-steps-1.csv")
    result, without = (st.grow(nasgro_run(spectrum, closure)) for closure in (True, False))
    yield "cycles to breakthrough", NASGRO_BREAKTHROUGH, result.breakthrough
    through_c = np.interp(result.breakthrough, result.history.cycles, result.history.c)
    yield "c at breakthrough, mm", NASGRO_THROUGH_C / mm, through_c / mm
    yield "cycles to c = 32.012 mm", NASGRO_LIFE, result.cycles
    yield "cycles to breakthrough, had we no `surface_closure`", NASGRO_BREAKTHROUGH, without.breakthrough
    for a, c, *printed in NASGRO_FACTORS:
        for tip, known, k in zip("ac", printed, NASGRO_PART.sif(a * mm, c * mm), strict=True):
            yield f"Y at the {tip} tip, a = {a:g} and c = {c:g} mm", known, k / math.sqrt(math.pi * a * mm)
