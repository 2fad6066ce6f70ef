"""Between finite elements and the growth engine: a case goes in; factor tables and stress profiles come out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from striation.case import Case, describe
from striation.errors import InputError, within_memory
from striation.fe import inputs
from striation.fe.lugs import PinPressure, lug_corner_crack, lug_stress, lug_through_crack
from striation.fe.plates import corner_crack, edge_crack, surface_crack
from striation.fe.refinement import Progress, Resolution, part_of
from striation.fe.results import Solution
from striation.fields import Number
from striation.geometry import part as parts
from striation.geometry.base import Geometry
from striation.geometry.corner import CornerCrack
from striation.geometry.edge import EdgeCrack
from striation.geometry.lug import Lug
from striation.geometry.surface import SurfaceCrack
from striation.geometry.table import FactorTable
from striation.geometry.weights.profile import Profile
from striation.model import type_name
from striation.solver.spectrum import peak_stress

Covered = SurfaceCrack | CornerCrack | EdgeCrack | Lug

# What a case calls the arguments that the analyses can refuse.
_CASE_KEYS = {"a": "crack.a", "c": "crack.c", "outer_radius": "geometry.outer_radius"}


@within_memory
def sif(case: Case, *, resolution: Resolution = "medium", progress: Progress | None = None) -> Solution:
    """K in MPa*m^0.5 by finite elements, at the initial size and the highest load, single overloads aside.

    Parameters
    ----------
    case : Case
        Its geometry must be a surface crack, a corner crack, an edge crack or a lug, without a profile.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    Solution
        K at each tip, and an estimate of its error.

    Raises
    ------
    InputError
        If finite elements do not cover the geometry or the crack's proportions, or the `fe` extra is not
        installed.
    """
    setup = describe(case)
    geometry = _covered(setup.geometry)
    if setup.load.stresses and setup.load.stresses.blend:
        raise InputError("load.channels: are out of proportion, but finite elements need a single load")
    stress = peak_stress(setup)
    if isinstance(geometry, Lug) and stress < 0:
        raise InputError("load: finite elements need a pin that pulls, and the highest load is below 0")
    try:
        return _solve(geometry, case.crack.a, case.crack.c, stress, resolution=resolution, progress=progress)
    except InputError as error:
        key, _, text = str(error).partition(": ")
        if key not in _CASE_KEYS:
            raise
        raise InputError(f"{_CASE_KEYS[key]}: {text}") from None


def factor_table(
    geometry: Geometry,
    *,
    a: Sequence[float],
    aspects: Sequence[float] | None = None,
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> FactorTable:
    """A geometry that interpolates finite element results, so that a crack can be grown with them.

    Parameters
    ----------
    geometry : Geometry
        It must be a surface crack, a corner crack, an edge crack or a lug, without a profile.
    a : sequence of float or str
        At least two rising crack sizes, in m or with units.
    aspects : sequence of float, optional
        At least two rising values of a/c, from 0.1 to 10. A crack with two tips needs them.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    FactorTable
        The geometry factor at each size, and for two tips at each aspect.

    Raises
    ------
    InputError
        If finite elements do not cover the geometry or the crack's proportions, or the `fe` extra is not
        installed.
    """
    geometry = _covered(geometry)
    part = parts.describe(geometry)
    depths = inputs.rising("a", a, least=2)
    two_tips = part.tips == 2
    if aspects is not None and not two_tips:
        raise InputError("aspects: this crack has one tip, whose size is a")
    ratios = inputs.rising("aspects", aspects, least=2, kind=Number(least=0.1, most=10)) if two_tips else [1.0]
    # The largest crack goes first, so that one that does not fit is refused before the long wait.
    nodes = [(depth, ratio) for depth in depths[::-1] for ratio in ratios]
    rows = []
    for index, (depth, ratio) in enumerate(nodes):
        c, report = depth / ratio if two_tips else None, part_of(progress, index, len(nodes))
        k, root = _solve(geometry, depth, c, 1.0, resolution=resolution, progress=report), np.sqrt(np.pi * depth)
        rows.append([depth, k.a / root] if k.c is None else [depth, ratio, k.a / root, k.c / root])
    points, axis = np.array(sorted(rows)), "a/c" if two_tips else "c"
    return FactorTable(points=points, second_axis=axis, area=part.loaded_area, surface_tips=part.surface_tips)


def stress_profile(lug: Lug, *, pressure: PinPressure = "cosine", resolution: Resolution = "medium") -> Profile:
    """The uncracked lug's hoop stress per unit bearing stress, to give as a lug's `stress_profile`.

    Parameters
    ----------
    lug : Lug
        The lug, of which only the radii are used.
    pressure : {"cosine", "uniform"}, default "cosine"
        How the pin presses on the loaded half of the bore.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.

    Returns
    -------
    Profile
        The stress against distance from the bore.

    Raises
    ------
    InputError
        If `lug` is no Lug, its radii are out of range, or the `fe` extra is not installed.
    """
    if not isinstance(lug, Lug):
        raise InputError(f"lug: must be a Lug, not {type(lug).__name__}")
    stress = lug_stress(
        hole_radius=lug.hole_radius, outer_radius=lug.outer_radius, pressure=pressure, resolution=resolution
    )
    return Profile(points=np.column_stack([stress.distance, stress.hoop]))


def _covered(geometry: Geometry) -> Covered:
    if not isinstance(geometry, Covered):
        name = type_name(geometry) if isinstance(geometry, Geometry) else type(geometry).__name__
        raise InputError(
            f"geometry.type: finite elements cover surface-crack, corner-crack, edge-crack and lug, not {name}"
        )
    for key in ("stress_profile", "residual_stress"):
        if getattr(geometry, key) is not None:
            raise InputError(f"geometry.{key}: finite elements take no profile; remove it, or use the weight functions")
    return geometry


def _solve(part: Covered, a: float, c: float | None, stress: float, **options: Any) -> Solution:
    if isinstance(part, Lug):
        options |= {"hole_radius": part.hole_radius, "outer_radius": part.outer_radius, "bearing": stress}
        if c is not None:
            return lug_corner_crack(a=a, c=c, thickness=part.thickness, **options)
        return lug_through_crack(a=a, **options)
    options |= {"width": part.width, "tension": stress * part.tension, "bending": stress * part.bending}
    if isinstance(part, EdgeCrack) or c is None:
        return edge_crack(a=a, **options)
    solve = surface_crack if isinstance(part, SurfaceCrack) else corner_crack
    return solve(a=a, c=c, thickness=part.thickness, **options)
