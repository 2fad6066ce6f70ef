"""How a through crack moves a lug's load to the other ligament."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.fe import inputs
from striation.fe.lugs import PinPressure, lug_through_crack
from striation.fe.refinement import Progress, Resolution, part_of


@dataclass(frozen=True, eq=False)
class Shedding:
    """How through cracks move a lug's load to the other ligament.

    Attributes
    ----------
    lengths : ndarray
        The crack lengths c, in m.
    k : ndarray
        K per unit bearing stress at each length, in m^0.5.
    load_share : ndarray
        The fraction of the pin load that the cracked ligament carries.
    A, B, q : float
        The constants of Mikheevskiy, Glinka and Algera's LS = 1 - A (c/W - B)^q, fitted to twice the load
        share. W is the ligament, outer_radius - hole_radius.
    misfit : float
        The largest difference in LS between the fit and the solutions.
    """

    lengths: Floats
    k: Floats
    load_share: Floats
    A: float
    B: float
    q: float
    misfit: float


def lug_shedding(
    *,
    hole_radius: float,
    outer_radius: float,
    lengths: Sequence[float] | None = None,
    pressure: PinPressure = "cosine",
    resolution: Resolution = "medium",
    progress: Progress | None = None,
) -> Shedding:
    """Solve a lug for through cracks of several lengths, and fit how they shed its load.

    Parameters
    ----------
    hole_radius : float or str
        The radius of the hole, in m or with a unit.
    outer_radius : float or str
        The radius of the head, from 1.2 to 10 hole radii.
    lengths : sequence of float or str, optional
        At least three rising crack lengths, in m or with units. By default, 0.1 to 0.9 of the ligament.
    pressure : {"cosine", "uniform"}, default "cosine"
        How the pin presses on the loaded half of the bore.
    resolution : {"coarse", "medium", "fine"}, default "medium"
        The density of the mesh.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    Shedding
        K and the load share at each length, and the fitted constants.

    Raises
    ------
    InputError
        If an argument is out of range, the mesh would be too large, or the `fe` extra is not installed.
    """
    hole_radius, outer_radius = inputs.numbers(inputs.LENGTH, hole_radius=hole_radius, outer_radius=outer_radius)
    ligament = outer_radius - hole_radius
    if ligament <= 0:
        raise InputError("outer_radius: must be more than hole_radius")
    c = np.linspace(0.1, 0.9, 9) * ligament if lengths is None else inputs.rising("lengths", lengths, least=3)
    for length in c:
        inputs.fits("lengths", length, ligament, "the ligament")
    solutions = [
        lug_through_crack(
            a=length,
            hole_radius=hole_radius,
            outer_radius=outer_radius,
            pressure=pressure,
            resolution=resolution,
            progress=part_of(progress, index, len(c)),
        )
        for index, length in enumerate(c)
    ]
    share = np.array([solution.load_share for solution in solutions])
    return Shedding(c, np.array([solution.a for solution in solutions]), share, *fit(c / ligament, 2 * share))


def fit(depth: Floats, factor: Floats) -> tuple[float, float, float, float]:
    """A, B and q of factor = 1 - A (depth - B)^q, which is 1 up to depth B; and the largest misfit."""

    def misfit(constants: Floats) -> Floats:
        scale, onset, power = constants
        return 1 - scale * np.maximum(depth - onset, 0) ** power - factor

    best = least_squares(misfit, [0.4, depth.min() / 2, 1.0], bounds=([0, 0, 0.1], [np.inf, 1, 10]))
    scale, onset, power = map(float, best.x)
    return scale, onset, power, float(np.abs(best.fun).max())
