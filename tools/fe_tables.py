"""Print the tables of docs/finite-elements.md and the solid ones of docs/lug.md, and draw the pictures.

python tools/fe_tables.py [edge] [paper] [raju-newman] [cost] [lug] [lug-corner] [lug-fit] [lug-breakthrough]
                          [pictures]

With no names it does them all, in about twenty minutes.
"""

import csv
import functools
import math
import statistics
import sys
import time
import warnings
from pathlib import Path

import lug_solids
import numpy as np

import striation as st
from striation import fe
from striation.units import mm

ROOT = Path(__file__).resolve().parents[1]
RAJU_NEWMAN = ROOT.parent / "shared" / "data" / "sif-tables" / "raju_newman_fe.csv"
RESOLUTIONS = "coarse", "medium", "fine"
LUG = {"hole_radius": 13 * mm, "outer_radius": 35 * mm}


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{x:.3f}" if isinstance(x, float) else str(x) for x in cells) + " |", flush=True)


def off(value: float, reference: float) -> str:
    return f"{value / reference - 1:+.1%}"


def edge() -> None:
    heading("load", "a/width", *RESOLUTIONS, "formula", "medium - formula")
    for load in ("tension", "bending"):
        stresses = {"tension": 0.0, load: 1.0}
        for a in (0.1, 0.3, 0.5, 0.7, 0.9):
            root = math.sqrt(math.pi * a)
            ours = [fe.edge_crack(a=a, width=1, resolution=name, **stresses).a / root for name in RESOLUTIONS]
            formula = float(st.EdgeCrack(width=1, **stresses).sif(a).a) / root
            row(load, str(a), *(f"{y:.4f}" for y in (*ours, formula)), off(ours[1], formula))


def paper() -> None:
    """Table 1 of "Fatigue life estimation of cracked structural components"."""
    heading("a = c, mm", "tip", "ours", "Newman-Raju", "difference", "the paper's FE", "our error estimate")
    plate = {"thickness": 10 * mm, "width": 50 * mm}
    for size, published in {3: (6.74, 7.92), 4: (7.88, 9.24), 5: (8.89, 11.18), 6: (9.99, 12.48)}.items():
        ours = fe.surface_crack(a=size * mm, c=size * mm, tension=100, **plate)
        formula = st.SurfaceCrack(**plate).sif(size * mm, size * mm, load=100)
        for tip, k, expected, theirs in zip(("deepest", "surface"), (ours.a, ours.c), formula, published, strict=True):
            row(size, tip, k, float(expected), off(k, expected), f"{theirs:.2f}", f"{ours.error:.1%}")


@functools.cache
def wide_plate(crack: str, load: str, aspect: float, depth: float) -> tuple[float, float]:
    """F = K / (S sqrt(pi a/Q)) at the c tip and the a tip."""
    c = depth / aspect
    solve, halves = (fe.surface_crack, 2) if crack == "surface" else (fe.corner_crack, 1)
    root = math.sqrt(math.pi * depth / (1 + 1.464 * min(aspect, 1 / aspect) ** 1.65))
    ours = solve(a=depth, c=c, thickness=1, width=halves * 25 * c, **{"tension": 0.0, load: 1 / root})
    return ours.c, ours.a


def raju_newman() -> None:
    if not RAJU_NEWMAN.exists():
        print(f"skipped: {RAJU_NEWMAN} is absent")
        return
    cracks: dict[tuple, dict[str, float]] = {}
    with RAJU_NEWMAN.open() as file:
        for point in csv.DictReader(file):
            key = point["crack"], point["load"], float(point["a_c"]), float(point["a_t"])
            cracks.setdefault(key, {})[point["phi_deg"]] = float(point["F"])
    heading("crack", "load", "a/c", "a/t", "c tip: theirs", "ours", "", "a tip: theirs", "ours", "")
    differences = []
    for key, theirs in cracks.items():
        pairs = list(zip((theirs["0"], theirs["90"]), wide_plate(*key), strict=True))
        row(*map(str, key), *(cell for old, new in pairs for cell in (old, new, off(new, old))))
        differences += [abs(new / old - 1) for old, new in pairs]
    print(f"\nmedian of {len(differences)} differences: {statistics.median(differences):.2%}")


def cost() -> None:
    import resource

    plate = {"thickness": 10 * mm, "width": 100 * mm}
    cracks = {
        "surface, a = c = 3 mm": functools.partial(fe.surface_crack, a=3 * mm, c=3 * mm, **plate),
        "surface, a = 2, c = 10 mm": functools.partial(fe.surface_crack, a=2 * mm, c=10 * mm, **plate),
        "lug corner, a = c = 1 mm": functools.partial(fe.lug_corner_crack, a=mm, c=mm, thickness=10 * mm, **LUG),
    }
    heading("resolution", "crack", "K at a", "K at c", "error estimate", "CPU, s", "peak memory so far, GB")
    for resolution in RESOLUTIONS:
        for name, solve in cracks.items():
            start = time.process_time()
            try:
                ours = solve(resolution=resolution)
            except st.InputError as error:
                row(resolution, name, error)
                continue
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
            seconds = round(time.process_time() - start)
            row(resolution, name, 100 * ours.a, 100 * ours.c, f"{ours.error:.1%}", seconds, f"{peak:.1f}")


def papers_shedding(millimetres: float) -> float:
    return 1 - 0.45 * max(millimetres / 22 - 0.238, 0) ** 0.65


def lug() -> None:
    """Through cracks in the lug of Mikheevskiy, Glinka and Algera; Y = K / (Sb sqrt(pi c))."""
    for pressure in ("cosine", "uniform"):
        print(f"{pressure}: Kt = {fe.lug_stress(**LUG, pressure=pressure).kt:.3f}")
    fitted = fe.lug_shedding(**LUG)
    print(f"A = {fitted.A:.3f}, B = {fitted.B:.3f}, q = {fitted.q:.3f}, misfit {fitted.misfit:.4f}")
    heading("c, mm", "load share", "LS", "the paper's LS", "Y", "`lug`", "", "`lug`, no shedding", "", "Y, uniform")
    for size in (1, 2, 5, 10, 15, 18, 20):
        c, root = size * mm, math.sqrt(math.pi * size * mm)
        ours, uniform = (fe.lug_through_crack(a=c, pressure=kind, **LUG) for kind in ("cosine", "uniform"))
        lugs = (st.Lug(thickness=10 * mm, start="through", load_shedding=on, **LUG) for on in (True, False))
        weighted = [cell for part in lugs for k in [float(part.sif(c).a)] for cell in (k / root, off(k, ours.a))]
        published = papers_shedding(size)
        row(size, ours.load_share, 2 * ours.load_share, published, ours.a / root, *weighted, uniform.a / root)

    # The paper's own method: the weight function of a strip as wide as the ligament.
    strip = st.EdgeCrack(width=22 * mm, stress_profile=fe.stress_profile(st.Lug(thickness=10 * mm, **LUG)))
    heading("c, mm", "Y", "strip", "", "strip times the paper's LS", "")
    for size in (1, 5, 10, 15, 18):
        c, root = size * mm, math.sqrt(math.pi * size * mm)
        ours, plain = fe.lug_through_crack(a=c, **LUG).a / root, float(strip.sif(c).a) / root
        shed = plain * papers_shedding(size)
        row(size, ours, plain, off(plain, ours), shed, off(shed, ours))


def lug_corner() -> None:
    """Corner cracks in the same lug; Y = K / (Sb sqrt(pi a)) at both tips."""
    heading("a, mm", "c, mm", "load share", "Y at a", "`lug`", "", "Y at c", "`lug`", "")
    for a, c in ((1, 1), (2, 2), (5, 5), (8, 8), (3, 6), (6, 3), (8, 5), (9.5, 6.5)):
        ours = fe.lug_corner_crack(a=a * mm, c=c * mm, thickness=10 * mm, **LUG)
        weighted, root = st.Lug(thickness=10 * mm, **LUG).sif(a * mm, c * mm), math.sqrt(math.pi * a * mm)
        pairs = zip((ours.a, ours.c), map(float, weighted), strict=True)
        row(str(a), str(c), ours.load_share, *(x for k, w in pairs for x in (k / root, w / root, off(w, k))))


def fitted_corner(crack: lug_solids.Crack) -> tuple[np.ndarray, bool]:
    """The K/sqrt(pi a) of `lug` at both tips, and whether the crack is in its range."""
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        k = st.Lug(hole_radius=1.0, outer_radius=crack.outer, thickness=crack.thickness).sif(crack.a, crack.c)
    return np.array(k) / math.sqrt(math.pi * crack.a), not complaints


def lug_fit() -> None:
    """`lug` over the recorded solid finite elements."""
    solids = lug_solids.recorded()
    cracks = [lug_solids.Crack(*sizes) for sizes in solids[list(lug_solids.Crack._fields)].tolist()]
    fitted, inside = map(np.array, zip(*map(fitted_corner, cracks), strict=True))
    ratios, thickness = fitted.T / [solids["pin_a"], solids["pin_c"]], solids["thickness"]
    groups = {
        "thickness up to 1 hole radius": inside & (thickness <= 1),
        "1 to 2 hole radii": inside & (thickness > 1) & (thickness <= 2),
        "2 to 4 hole radii": inside & (thickness > 2),
        "any thickness, a/thickness of 0.85 or more": inside & (solids["a"] >= 0.85 * thickness),
        "any thickness, left out of the fit": inside & (solids["use"] != "fit"),
        "outside the range, with a warning": ~inside,
    }
    heading("cracks", "number", "a tip", "c tip")
    for name, chosen in groups.items():
        row(name, chosen.sum(), *(f"{tip.min():.2f} to {tip.max():.2f}" for tip in ratios[:, chosen]))


def lug_breakthrough() -> None:
    """K/(Sb sqrt(pi a)) at the c tip of a corner crack that is nearly through, and of a through crack as long."""
    solids = {tuple(solid[list(lug_solids.Crack._fields)].tolist()): solid["pin_c"] for solid in lug_solids.recorded()}
    heading(
        "outer radius", "thickness", "c", "corner: solid", "`lug`", "through: plane", "`lug`", "solid, face", "middle"
    )
    for crack in lug_solids.NEARLY_THROUGH:
        outer, thickness, a, c = crack
        radii, root = {"hole_radius": 1.0, "outer_radius": outer}, math.sqrt(math.pi * a)
        plane, fitted = fe.lug_through_crack(a=c, **radii).a, st.Lug(**radii, thickness=1, start="through").sif(c).a
        through = np.array([plane, fitted, *lug_solids.straight_front(outer, thickness, c)[[0, -1]]]) / root
        row(*(f"{size:g}" for size in (outer, thickness, c)), solids[crack], fitted_corner(crack)[0][1], *through)


def pictures() -> None:
    folder = ROOT / "docs" / "img"
    surface = fe.surface_crack(a=4 * mm, c=6 * mm, thickness=10 * mm, width=50 * mm, tension=100)
    surface.plot().savefig(folder / "fe-surface-crack.png", dpi=80)
    fe.lug_through_crack(a=10 * mm, bearing=100, **LUG).plot().savefig(folder / "fe-lug.png", dpi=80)


if __name__ == "__main__":
    every = edge, paper, raju_newman, cost, lug, lug_corner, lug_fit, lug_breakthrough, pictures
    jobs = {job.__name__.replace("_", "-"): job for job in every}
    for name in sys.argv[1:] or jobs:
        jobs[name]()
