"""How a through crack moves a lug's load to the other ligament."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from striation.errors import InputError
from striation.fe import inputs
from striation.fe.lugs import PinPressure, lug_through_crack
from striation.fe.mesh import Floats
from striation.fe.refinement import Progress, Resolution, part_of


@dataclass(frozen=True, eq=False)
class Shedding:
    """Through cracks of these `lengths` in m: `k` in m^0.5 per unit bearing stress, and `load_share`.

    Twice the load share is fitted by Mikheevskiy, Glinka and Algera's LS = 1 - A (c/W - B)^q, with W the
    ligament, outer_radius - hole_radius. `misfit` is the largest difference in LS.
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
    """Solve for through cracks of several lengths in m: by default, 0.1 to 0.9 of the ligament."""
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
