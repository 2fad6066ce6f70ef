"""Write docs/verification.md: python tools/verification.py

The words are in verification.md.in, and every `$name` there is a table or a figure that is computed here.
"""

import csv
import math
import string
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ellipe

import striation as st
from striation.examples import find_example
from striation.units import deg, mm

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import verification_holes as holes
import verification_risk
from measured import MODELS, TESTS, predicted_blocks

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
Row = tuple[str, float, float]  # what, the reference, ours

PARIS, WALKER = st.Paris(C=1e-10, m=3), st.Walker(C=1e-10, m=3, gamma=0.5)
INFINITE = st.Case(
    geometry=st.CentreCrack(),
    crack=st.Crack(a=1 * mm),
    law=PARIS,
    load=st.ConstantAmplitude(max=100, ratio=0),
    stop=st.Stop(a=10 * mm),
)
SURFACE = INFINITE.replace(
    geometry=st.SurfaceCrack(thickness=10 * mm, width=100 * mm),
    crack=st.Crack(a=1 * mm, c=2 * mm),
    stop=st.Stop(a=7 * mm),
)
CORNER = SURFACE.replace(geometry=st.CornerCrack(thickness=10 * mm, width=50 * mm))


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.5g}"


def ratio(value: float, tolerance: float, digits: int = 3) -> str:
    return f"{value:.{digits}f}" if abs(value - 1) <= tolerance else f"**{value:.{digits}f}**"


def table(heads: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = ["| " + " | ".join(cells) + " |" for cells in (heads, *rows)]
    return "\n".join([lines[0], "|---" * lines[0].count(" |") + "|", *lines[1:]])


def compared(reference: str, tolerance: float, rows: Iterable[Row]) -> str:
    digits = 4 if tolerance < 0.01 else 3
    cells = [(what, number(known), number(ours), ratio(ours / known, tolerance, digits)) for what, known, ours in rows]
    return table(("case", reference, "ours", "ratio"), cells)


def with_data(make: Callable[[], str]) -> str:
    return make() if DATA.is_dir() else "Not computed: this table needs `../shared/data`, which was absent."


def data_rows(name: str) -> list[dict[str, str]]:
    with (DATA / "sif-tables" / name).open() as file:
        return list(csv.DictReader(file))


def life(case: st.Case, **tables: Any) -> float:
    return st.grow(case.replace(**tables)).cycles


def example(name: str) -> st.Case:
    return st.load_case(find_example(name).files[0])


def factors(geometry: Any, a: float, c: float | None = None) -> list[float]:
    """Y = K / (S sqrt(pi a)) at each tip."""
    return [float(k) / math.sqrt(math.pi * a) for k in geometry.sif(a, c) if k is not None]


def closed_lives() -> Iterator[Row]:
    exact = 2 * (0.001**-0.5 - 0.01**-0.5) / (1e-10 * 100**3 * math.pi**1.5)
    for method in ("auto", "cycles", "exact"):
        yield f'Paris, `method = "{method}"`', exact, life(INFINITE, solver=st.Solver(method=method))
    half = st.ConstantAmplitude(max=200, ratio=0.5)
    yield "Walker, gamma = 0.5, 100 to 200 MPa", exact * 0.5**1.5, life(INFINITE, law=WALKER, load=half)
    zhan = st.Zhan(C=1e-10, m=3, alpha=0.65)
    yield "Zhan, alpha = 0.65, same load", exact * math.exp(-3 * 0.325), life(INFINITE, law=zhan, load=half)
    forman = (60 * math.log(10) / (math.pi * 1e4) - 2 * (0.1 - 0.001**0.5) / (100 * math.pi**0.5)) / 1e-8
    yield "Forman, C = 1e-8, m = 2, toughness 60", forman, life(INFINITE, law=st.Forman(C=1e-8, m=2, toughness=60))
    yield "a `table` of Y = 2", exact / 8, life(INFINITE, geometry=st.FactorTable(points=[[0, 2], [1, 2]]))


def limits() -> Iterator[Row]:
    tiny, plate = 1e-8, {"thickness": 1.0, "width": 1e3}
    yield "edge crack, tiny", 1.1215, *factors(st.EdgeCrack(width=1), tiny)
    for aspect in (0.2, 1, 2):
        slim = min(aspect, 1 / aspect)
        at_minor = math.sqrt(min(1, 1 / aspect)) / ellipe(1 - slim**2)
        irwin = (at_minor, at_minor * math.sqrt(slim))[:: 1 if aspect <= 1 else -1]
        ours = factors(st.EmbeddedCrack(**plate), tiny, tiny / aspect)
        for tip, known, found in zip("ac", irwin, ours, strict=True):
            yield f"embedded, tiny, a/c = {aspect}, {tip} tip: Irwin's ellipse", known, found
    long = factors(st.EmbeddedCrack(thickness=1, width=1e6), 0.3, 300)[0]
    yield "embedded, very long, 2a/t = 0.6: a centre crack", math.cos(0.3 * math.pi) ** -0.5, long
    yield "surface crack, tiny and very long: an edge crack", 1.1215, factors(st.SurfaceCrack(**plate), tiny, 1e-3)[0]
    semicircle = factors(st.SurfaceCrack(**plate), tiny, tiny)[0]
    yield "round bar, tiny: the plate's semicircle", semicircle, *factors(st.RoundBar(diameter=1), tiny)
    for cracks, words, fit in ((1, "one crack", (0.6762, 0.8734, 0.3246)), (2, "two cracks", (0.9439, 0.6865, 0.2772))):
        hole = st.HoleThroughCrack(width=1e6, hole_radius=1, cracks=cracks)
        yield f"hole, {words}, tiny: an edge crack at three times the stress", 3 * 1.1215, *factors(hole, tiny)
        yield f"hole, {words}, a = radius: another fit to Bowie", fit[0] + fit[1] / (fit[2] + 1), *factors(hole, 1)
        yield f"hole, {words}, a = 100 radii: a centre crack", math.sqrt(0.01 + cracks / 2), *factors(hole, 100)
    strip = st.HoleThroughCrack(width=4, hole_radius=1, cracks=2)
    yield "hole of half the width, tiny crack: Howland's Kt of 4.32", 4.32 * 1.1215, *factors(strip, tiny)
    for depth in (0.01, 0.3):
        in_plate = factors(st.CornerCrack(**plate), depth, depth)
        ours = factors(st.HoleCornerCrack(thickness=1, width=1e7, hole_radius=1e4, cracks=2), depth, depth)
        for tip, known, found in zip("ac", in_plate, ours, strict=True):
            yield f"corner at a huge hole, a = c = {depth} t, {tip} tip: three times a plate's", 3 * known, found
    for x in (0.2, 0.4):
        bolt = 2.043 * math.exp(-31.332 * x) + np.polyval([45.647, -19.504, 3.0469, 0.5367, 0.6507], x)
        for aspect in (1, 0.5):
            ours = factors(st.ThreadedBar(diameter=1), x, x / aspect)[0]
            yield f"threaded bar, a/D = {x}, a/c = {aspect}, deepest: James and Mills' bolt", bolt, ours
    for x in (0.3, 0.6, 0.699):
        tada = factors(st.EdgeCrack(width=1), x)[0]
        yield f"SENT at 0 deg, a/width = {x:.1f}: Tada's edge crack", tada, *factors(st.Sent(width=1, angle=0), x)
    shear = st.Arcan(width=1, angle=90 * deg, equivalent="energy")
    yield "Arcan at 90 deg, tiny: an edge crack in shear", 1.1215, *factors(shear, tiny)


def peers() -> Iterator[Row]:
    block_a = st.Spectrum(sequence=[1, 0.1, 0.6, 0.3, 0.8, 0.2, 0.5, 0, 0.7, 0.4, 0.9, 0.15], scale=150)
    block_b = st.Spectrum(sequence=[1, -0.4, 0.6, 0.1, 0.8, -0.2, 0.5, 0.2, 0.7, -0.3, -0.1, -0.35], scale=150)
    block_c = st.Spectrum(blocks=[{"max": 150, "min": 0}, {"max": 90, "min": 0, "count": 99}])
    for name, case, known in (
        ("surface", SURFACE, {(2, 5): (7.8045, 5.4987), (6, 4): (7.2175, 10.4660)}),
        ("corner", CORNER, {(2, 5): (8.3789, 5.3481), (6, 4): (8.6898, 11.0284)}),
    ):
        for (a, c), values in known.items():
            for tip, k, ours in zip("ac", values, case.geometry.sif(a * mm, c * mm, load=100), strict=True):
                yield f"{name}, K at 100 MPa, a = {a}, c = {c} mm, {tip} tip", k, ours
    finite = {"geometry": st.CentreCrack(width=100 * mm), "crack": st.Crack(a=2 * mm), "stop": st.Stop(a=20 * mm)}
    ours = life(INFINITE, **finite, law=WALKER, load=st.ConstantAmplitude(max=100, min=30))
    yield "centre, 100 mm wide, Walker, 30 to 100 MPa, 2 to 20 mm", 89_774, ours
    for what, case, cycles, final in (
        ("surface, Paris, 0 to 100 MPa", SURFACE, 136_363, 8.7541),
        ("corner, Walker, block A", CORNER.replace(law=WALKER, load=block_a), 89_541, 7.605),
    ):
        yield what, cycles, life(case)
        yield "the same, final c in mm", final, st.grow(case).c / mm
    yield "infinite, Paris, block A", 74_803, life(INFINITE, load=block_a)
    yield "infinite, Paris, block B, compression clipped", 68_797, life(INFINITE, load=block_b)
    full = st.Paris(C=1e-10, m=3, negative_ratio="full")
    yield "infinite, Paris, block B, full range (py-fatigue)", 26_792, life(INFINITE, load=block_b, law=full)
    nasgro = st.Nasgro(C=1e-10, n=3, p=0.5, q=0.5, threshold=3, cth_plus=2, cth_minus=0.1, toughness=60)
    for r, cycles in ((0.1, 314_735), (-1, 197_495)):
        load = st.ConstantAmplitude(max=100, ratio=r)
        yield f"infinite, NASGRO, 100 MPa, R = {r} (damocles too)", cycles, life(INFINITE, law=nasgro, load=load)
    tables = {"law": WALKER, "load": block_c, "material": st.Material(yield_strength=450)}
    yield "infinite, Walker, block C", 102_802, life(INFINITE, **tables)
    willenborg, wheeler = st.Willenborg(shutoff_ratio=3), st.Wheeler(exponent=1.5)
    yield "the same, Willenborg, shut-off 3", 311_573, life(INFINITE, **tables, interaction=willenborg)
    yield "surface, Walker, block C", 180_501, life(SURFACE, **tables)
    yield "the same, Wheeler, exponent 1.5 (no peer has it)", 716_912, life(SURFACE, **tables, interaction=wheeler)


def paper_equations() -> Iterator[Row]:
    for name, cycles, final in (
        ("surface-crack", 155_684, 11.185),
        ("corner-crack-311", 123_966, None),
        ("corner-crack-241", 267_503, None),
        ("threaded-bar", 21_813, 6.720),
        ("arcan-30", 43_779, None),
        ("arcan-75", 21_071, None),
    ):
        yield f"`{name}`", cycles, life(example(name))
        if final:
            yield "the same, final c in mm", final, st.grow(example(name)).c / mm
    for name, lives in (
        ("corner-crack-ratios", {"R = 0.1": 26_650, "R = 0.25": 38_516, "R = 0.625": 156_214}),
        ("corner-crack-thicknesses", {"6 mm": 39_463, "7.5 mm": 47_905, "9 mm": 54_572}),
    ):
        for (what, cycles), ours in zip(lives.items(), st.run_study(find_example(name).files[0]).cycles, strict=True):
            yield f"`{name}`, {what}", cycles, ours


def surface_table() -> str:
    # For each size: worked from the equations, printed as analytical, and printed as finite elements.
    known = {
        3: ((6.556, 6.55, 6.74), (7.419, 7.41, 7.92)),
        4: ((7.687, 7.68, 7.88), (8.886, 8.87, 9.24)),
        5: ((8.762, 8.41, 8.89), (10.404, 9.99, 11.18)),
        6: ((9.821, 9.81, 9.99), (12.041, 11.41, 12.48)),
    }
    rows, geometry = [], example("surface-crack-k").geometry
    for size, tips in known.items():
        for tip, values, ours in zip("ac", tips, geometry.sif(size * mm, size * mm, load="50 kN"), strict=True):
            pairs = [(f"{k:g}", ratio(ours / k, limit)) for k, limit in zip(values, (0.001, 0.01, 0.05), strict=True)]
            rows.append((str(size), tip, f"{ours:.3f}", *(cell for pair in pairs for cell in pair)))
    heads = "a = c, mm", "tip", "ours", "its equations", "ratio", "printed", "ratio", "its finite elements", "ratio"
    return table(heads, rows)


def arcan_table() -> str:
    tests = {30: (77_990, (87_131, 120_875, 169_670)), 75: (62_770, (57_500, 96_328, 110_000))}
    rows = []
    for angle, (printed, measured) in tests.items():
        case = example(f"arcan-{angle}")
        ours, longest = life(case), life(case, law=st.Zhan(C=case.law.C, m=case.law.m, alpha=0), stop=st.Stop())
        lives, shares = "; ".join(map(number, measured)), "; ".join(ratio(ours / n, 0.2, 2) for n in measured)
        rows.append(
            (str(angle), number(ours), number(longest), number(printed), ratio(ours / printed, 0.01, 2), lives, shares)
        )
    return table(("angle, deg", "ours", "ours at most", "printed", "ratio", "the three tests", "ratios"), rows)


def elliptical(geometry: Any, aspect: float, depth: float) -> list[float]:
    """F = K / (S sqrt(pi a / Q)) at both tips, in a plate of unit thickness."""
    shape = 1 + 1.464 * min(aspect, 1 / aspect) ** 1.65
    return [y * math.sqrt(shape) for y in factors(geometry, depth, depth / aspect)]


def table_points() -> Iterator[tuple[str, str, float, float]]:
    """Each tabulated point's group, place, value, and our value."""
    for row in data_rows("raju_newman_fe.csv"):
        kind = {"surface": st.SurfaceCrack, "corner": st.CornerCrack}[row["crack"]]
        geometry = kind(thickness=1, width=1e4, **{"tension": 0, row["load"]: 1})
        tip = int(row["phi_deg"] == "0")
        ours = elliptical(geometry, float(row["a_c"]), float(row["a_t"]))[tip]
        place = f"a/c = {row['a_c']}, a/t = {row['a_t']}, {'ac'[tip]} tip"
        yield f"Raju and Newman, {row['crack']}, {row['load']}", place, float(row["F"]), ours
    for row in data_rows("shiratori.csv"):
        aspect, depth, tip = float(row["a_c"]), float(row["a_t"]), int(row["point"] == "surface")
        if row["power_n"] == "0" and aspect <= 1:
            ours = elliptical(st.SurfaceCrack(thickness=1, width=1e4), aspect, depth)[tip]
            yield (
                "Shiratori, surface, tension",
                f"a/c = {aspect}, a/t = {depth}, {'ac'[tip]} tip",
                float(row["F"]),
                ours,
            )
    for row in data_rows("corner_crack.csv"):
        aspect, depth, across = float(row["a_c"]), float(row["a_t"]), float(row["c_W"])
        if row["load"] == "tension" and 0 < depth <= 0.8 and 0 < across <= 0.5:
            ours = elliptical(st.CornerCrack(thickness=1, width=depth / aspect / across), aspect, depth)
            known = float(row["f_a_tip"]), float(row["f_c_tip"]) * math.sqrt(aspect)
            for tip, theirs, found in zip("ac", known, ours, strict=True):
                place = f"a/c = {aspect}, a/t = {depth}, {tip} tip"
                yield f"handbook, corner, tension, c/width = {across}", place, theirs, found


def published_tables() -> str:
    groups: dict[str, list[tuple[float, str]]] = {}
    for group, place, known, ours in table_points():
        groups.setdefault(group, []).append((ours / known, f"{place}: {ours:.3f} against {known:.3f}"))
    rows = []
    for group, points in sorted(groups.items()):
        ratios, worst = [share for share, _ in points], max(points, key=lambda point: abs(point[0] - 1))[1]
        rows.append((group, str(len(points)), *(ratio(pick(ratios), 0.05) for pick in (min, np.median, max)), worst))
    return table(("table", "points", "lowest ratio", "median", "highest", "the worst point"), rows)


def measured_lives() -> str:
    rows = [("measured, blocks", *(f"{test.blocks:.1f}" for test in TESTS.values()))]
    for model in MODELS:
        lives = [(predicted_blocks(name, model), test.blocks) for name, test in TESTS.items()]
        rows.append((model, *(f"{ratio(ours / known, 0.2, 2)} ({ours:.1f})" for ours, known in lives)))
    return table(("", *TESTS), rows)


def virkler() -> Iterator[Row]:
    load = st.ConstantAmplitude(max=48.28 / 0.8, ratio=0.2)
    tables = {
        "geometry": st.CentreCrack(width=152.4 * mm, thickness=2.54 * mm),
        "crack": st.Crack(a=9 * mm),
        "stop": st.Stop(a=49.8 * mm),
    }
    for name, law in (("Walker", st.Walker(material="2024-T3")), ("NASGRO", st.Nasgro(material="2024-T3"))):
        yield f"{name}, the library's 2024-T3", 257_164, life(INFINITE, **tables, law=law, load=load)


def page() -> str:
    whole, clipped = life(example("lug")), life(example("lug-clipped"))
    parts = {
        "closed_lives": compared("closed form", 0.001, closed_lives()),
        "limits": compared("reference", 0.03, limits()),
        "peers": compared("reference", 0.001, peers()),
        "paper_equations": compared("worked independently", 0.001, paper_equations()),
        "surface_table": surface_table(),
        "final_c": f"{st.grow(example('surface-crack')).c / mm:.3f}",
        "arcan_table": arcan_table(),
        "lug_lives": f"{number(whole)} cycles whole and {number(clipped)} clipped, a ratio of {clipped / whole:.2f}",
        "hole_elements": table(holes.ELEMENT_HEADS, holes.against_elements()),
        "hole_handbook": table(("a, c and `edge_distance`, mm", "a tip", "c tip"), holes.against_the_handbook()),
        "nasgro_run": with_data(lambda: compared("NASGRO", 0.1, holes.against_nasgro(DATA))),
        "published_tables": with_data(published_tables),
        "measured_lives": with_data(measured_lives),
        "virkler": compared("measured mean", 0.2, virkler()),
        "coverage": table(*verification_risk.coverage()),
        "ring": with_data(lambda: table(*verification_risk.calibration_ring())),
        "updated_panels": with_data(lambda: table(*verification_risk.updated_panels())),
    }
    return string.Template(Path(__file__).with_name("verification.md.in").read_text()).substitute(parts)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*(outside the formula's range|finite elements)")  # left on purpose
    (ROOT / "docs" / "verification.md").write_text(page())
