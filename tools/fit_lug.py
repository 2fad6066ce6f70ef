"""Fits the lug's hoop stress and weight function to finite elements, and writes geometry/weights/lug_tables.py.

Run from anywhere, with the extra `fe`: `python tools/fit_lug.py`. It takes a few minutes.
The weight function is fitted to loads on the crack's faces alone, so K under the pin load is a check of it.
That K comes from J, so it also holds a little mode II, which no hoop stress can give; the shortfall is fitted last.
The corner crack is fitted in the same two steps, to the solid finite elements that tools/lug_solids.py has recorded.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from fit_plate_references import Floats, Tables, fit, report, write_module
from lug_solids import recorded
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from striation import fe
from striation.fe import lug_mesh
from striation.fe.elasticity import Body, Pressure

RADIUS_RATIOS = 1.25, 1.35, 1.5, 1.75, 2.0, 2.4, 3.0, 3.8, 4.8, 6.0
LIGAMENT_SHARES = 0.01, 0.03, 0.07, 0.13, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.92, 0.95
MESH_LEVEL = 2.0
HALF_PLANE = 1.1215, 0.4386, 0.2812  # Y under (1 - x/c)^n, from Hartranft and Sih's values for (x/c)^n


def stretched(x: Any, ratio: Any) -> Any:
    """The distance from a bore of radius 1, mapped onto 0 to 1 so that the steep part is spread out."""
    return x * ratio / ((1 + x) * (ratio - 1))


def hoop() -> Floats:
    rows = []
    for ratio in RADIUS_RATIOS:
        solved = fe.lug_stress(hole_radius=1.0, outer_radius=ratio, resolution="fine")
        rows += [
            (1 / ratio, stretched(x, ratio), s * (ratio - 1)) for x, s in zip(solved.distance, solved.hoop, strict=True)
        ]
    inverse, place, stress = np.transpose(rows)
    peak = np.array([stress[inverse == x].max() for x in inverse])
    coefficients, fitted = fit((place, inverse), stress, (6, 5), weights=1 / peak)
    report("hoop stress, as a share of its peak", (fitted - stress) / peak)
    return coefficients


def solve_crack(ratio: float, c: float) -> Floats:
    """Y under face pressures (1 - x/c)^n for n = 0, 1, 2, and then under the pin's unit bearing stress."""
    mesh, extension = lug_mesh.through_cracked(1.0, ratio, c, MESH_LEVEL)
    across, along = mesh.points.T
    faces = (np.abs(along) < 1e-10) & (across > 0) & (across < 1 + c + 1e-10)
    loads = [Pressure(faces, lambda at, n=n: (1 - (at[0] - 1) / c) ** n) for n in range(3)]
    loads.append(Pressure(np.hypot(across, along) < 1 + 1e-10, lambda at: 4 / np.pi * np.maximum(at[1], 0)))
    held = np.zeros(mesh.points.shape, bool)
    held[along < along.min() * (1 - 1e-9)] = True
    body, releases = Body(mesh, 0.3), []
    for load, moved in zip(loads, body.solve([body.load(load) for load in loads], held), strict=True):
        forces = body.configurational_forces(moved, moved) + body.configurational_load(moved, load)
        releases.append(forces[:, 0] @ extension)
    return np.sqrt(np.array(releases) / (np.pi * c))


def weight(hoop_coefficients: Floats) -> tuple[Floats, Floats]:
    rows = [(ratio, 0.0, *HALF_PLANE, np.nan) for ratio in RADIUS_RATIOS]
    rows += [(ratio, s, *solve_crack(ratio, s * (ratio - 1))) for ratio in RADIUS_RATIOS for s in LIGAMENT_SHARES]
    ratio, share, *by_power, pinned = np.transpose(rows)
    # Y_n sqrt(2) pi = 2/(n + 1/2) + sum over k of B_k/(n + k - 1/2).
    moments = 1 / (np.arange(3)[:, None] + np.arange(2, 5) - 0.5)
    terms = np.linalg.solve(moments, np.sqrt(2) * np.pi * np.array(by_power) - 2 / (np.arange(3)[:, None] + 0.5))
    # Half way between the stretched and the plain share, which resolves both ends.
    place, root = (stretched(share * (ratio - 1), ratio) + share) / 2, np.sqrt(1 - share)
    fits = [fit((place, 1 / ratio), term * root, (6, 4), weights=1 / (by_power[0] * root)) for term in terms]
    nodes, spans = np.polynomial.legendre.leggauss(20)
    t, spans = (nodes[:, None] + 1) / 2, spans[:, None] / 2
    shape = 2 + sum(fitted / root * t ** (2 * k + 2) for k, (_, fitted) in enumerate(fits))
    depth = stretched((1 - t * t) * share * (ratio - 1), ratio)
    stress = polynomial.polyval2d(depth, np.broadcast_to(1 / ratio, depth.shape), hoop_coefficients) / (ratio - 1)
    report("uniform face pressure", np.sqrt(2) / np.pi * (spans * shape).sum(axis=0) / by_power[0] - 1)
    misfit = (np.sqrt(2) / np.pi * (spans * shape * stress).sum(axis=0) / pinned - 1)[share > 0]
    report("pin load, not fitted", misfit)
    cracked = share > 0
    shortfall = 1 / (1 + misfit) - 1
    sliding, fitted = fit(
        (share[cracked], 1 / ratio[cracked]), shortfall / share[cracked], (3, 2), weights=share[cracked]
    )
    report("pin load, with sliding", (1 + misfit) * (1 + fitted * share[cracked]) - 1)
    return np.array([coefficients for coefficients, _ in fits]), sliding


def fit_terms(powers: Floats, places: Sequence[Floats], values: Floats, weights: Floats) -> Floats:
    """Least-squares coefficients of the listed terms. A slight penalty keeps the high powers small."""
    basis = weights[:, None] * terms_at(powers, places)
    return np.linalg.solve(basis.T @ basis + np.diag(1e-7 * powers.sum(axis=1)), basis.T @ (weights * values))


def terms_at(powers: Floats, places: Sequence[Floats]) -> Floats:
    return np.prod(np.transpose(places)[:, None] ** powers, axis=-1)


def up_to_degree(degree: int) -> Floats:
    return np.array([p for p in itertools.product(range(degree + 1), repeat=4) if sum(p) <= degree])


def under_hoop_stress(solids: NDArray[np.void], tip: str, hoop_coefficients: Floats) -> Floats:
    """K/sqrt(pi a) from Shen and Glinka's weight function, with the solids' own K under the two reference loads."""
    ratio, uniform, c = solids["outer"], solids[f"uniform_{tip}"], solids["c"]
    rising, root = uniform - solids[f"linear_{tip}"], np.sqrt(c / solids["a"]) / np.pi
    nodes, spans = np.polynomial.legendre.leggauss(20)
    t = (nodes[:, None] + 1) / 2
    if tip == "a":
        x, first = c * t * t, 2 * root
        second, third = 12 * uniform - 30 * rising - 8 * first, 90 * rising - 30 * uniform + 15 * first
        shape = first + second * t + third * t**2 - (first + second + third) * t**3
    else:
        x, first = c * (1 - t * t), np.sqrt(2) * root
        second = 6 * rising - 2 * uniform - 4.8 * first
        shape = first + second * t + 3 * first * t**2 + 2 * (uniform - second - 4 * first) * t**3
    stress = polynomial.polyval2d(stretched(x, ratio), np.broadcast_to(1 / ratio, x.shape), hoop_coefficients)
    return spans @ (shape * stress) / (ratio - 1)


def corner(hoop_coefficients: Floats) -> Tables:
    solids = recorded()
    solids = solids[solids["use"] == "fit"]
    ratio, thickness, a, c = (solids[key] for key in ("outer", "thickness", "a", "c"))
    aspect, depth, share = (a - c) / (a + c), a / thickness, c / (ratio - 1)
    in_ring = aspect, 1 - np.sqrt(1 - depth), (stretched(c, ratio) + share) / 2, 2 / ratio - 1
    in_slab = aspect, depth, share, thickness / (thickness + 1.5)
    # A crack that is short beside the ligament cannot feel the ring's proportions.
    powers, solid_powers = np.array([p for p in up_to_degree(5) if p[2] or not p[3]]), up_to_degree(3)
    embedded = np.minimum(a, c) / np.sqrt(a * (1 + 1.464 * np.minimum(a / c, c / a) ** 1.65))
    references, gains = [], []
    for tip, axis in (("a", a), ("c", c)):
        uniform, pinned = solids[f"uniform_{tip}"], solids[f"pin_{tip}"]
        for values in (np.log(uniform * np.sqrt(axis) / embedded), 1 - solids[f"linear_{tip}"] / uniform):
            references.append(fit_terms(powers, in_ring, values, np.ones(len(a))))
            report(f"corner crack, {tip} tip, reference", terms_at(powers, in_ring) @ references[-1] - values)
        # Where a tip's K is nearly zero, a ratio to it is mostly noise.
        gain, trust = (
            pinned / under_hoop_stress(solids, tip, hoop_coefficients),
            np.minimum(pinned / solids["pin_a"], 1),
        )
        report(f"corner crack, {tip} tip, pin load, not fitted", 1 / gain - 1)
        gains.append(fit_terms(solid_powers, in_slab, gain, trust**2))
    return {
        "CORNER_POWERS": ("For each term, the powers of e, 1 - sqrt(1 - a/t), (z(c) + s)/2 and 2 r/R - 1.", powers.T),
        "CORNER": (
            "At the a tip, then the c tip: ln of K under 1 over a buried ellipse's, and its share under x/c.",
            np.array(references),
        ),
        "SOLID_POWERS": ("For each term, the powers of e, a/t, s and t/(t + 1.5 r).", solid_powers.T),
        "SOLID": ("At each tip, the pin's K in a solid lug over that under the plane hoop stress.", np.array(gains)),
    }


if __name__ == "__main__":
    hoop_coefficients = hoop()
    weight_coefficients, sliding = weight(hoop_coefficients)
    write_module(
        "weights/lug_tables.py",
        "Coefficients of the lug, written by tools/fit_lug.py from the package's own finite elements.\n\n"
        "r is the hole's radius, R the outer radius, and z(x) = x R/((r + x)(R - r)).\n"
        "t is the thickness, and e = (a - c)/(a + c).\n",
        {
            "HOOP": ("The hoop stress over the ligaments' mean stress, in powers of z(x) and r/R.", hoop_coefficients),
            "WEIGHT": (
                "B2 to B4, times sqrt(1 - s), in powers of (z(c) + s)/2 and r/R, where s = c/(R - r).",
                weight_coefficients,
            ),
            "SLIDING": ("The share that the pin's K gains by mode II, over s, in powers of s and r/R.", sliding),
            **corner(hoop_coefficients),
        },
    )
