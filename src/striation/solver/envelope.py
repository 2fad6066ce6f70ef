"""Parts whose K is no single multiple of the load: under a pin that reverses, or channels that are out of proportion.

The kernels form such a K themselves. Histories, warnings and strengths need only its highest value in the block, so
they get factors that give that value when multiplied by the block's highest load.
"""

from collections.abc import Sequence

import numpy as np

from striation.core.arrays import Floats, PerSample, Truth
from striation.geometry.lanes import Factors
from striation.geometry.part import Part
from striation.loading.figures import Figures

_MOST_PRODUCTS = 2**22  # of cracks and points at once


def opening_load(figures: Figures) -> PerSample:
    """The load by which an envelope's factors are multiplied."""
    return np.where(figures.highest > 0, figures.highest, figures.lowest)


def _per_load(factors: Factors[Floats], k_a: Floats, k_c: Floats, net: Floats, figures: Figures) -> Factors[Floats]:
    load = opening_load(figures)
    return factors._replace(k_a=np.maximum(k_a, 0) / load, k_c=np.maximum(k_c, 0) / load, net=net)


def of_reversal(part: Part, reverse: Part, figures: Figures) -> Part:
    """`reverse` is the part under a load of -1. The block's largest load is 1 in size."""

    def factors(a: PerSample, c: PerSample, through: Truth) -> Factors[Floats]:
        forwards, backwards = part.factors(a, c, through), reverse.factors(a, c, through)
        highest, lowest = np.maximum(figures.highest, 0), np.maximum(-figures.lowest, 0)
        k_a, k_c, net = (np.maximum(highest * forwards[place], lowest * backwards[place]) for place in range(3))
        return _per_load(forwards, k_a, k_c, net, figures)

    return part._replace(factors=factors)


def of_channels(part: Part, units: Sequence[Part], points: Floats, bending: int, figures: Figures) -> Part:
    """Each of `units` is the part under 1 in its line of `points`. The line `bending` is that stress, or it is -1."""

    def factors(a: PerSample, c: PerSample, through: Truth) -> Factors[Floats]:
        each = [unit.factors(a, c, through) for unit in units]
        k_a, k_c, net = (np.stack(np.broadcast_arrays(*(x[place] for x in each)), axis=-1) for place in range(3))
        unbent = np.where(np.arange(len(units)) == bending, -net, net)
        worst = np.maximum.reduce([_highest(sign * option, points) for option in (net, unbent) for sign in (1, -1)])
        return _per_load(each[0], _highest(k_a, points), _highest(k_c, points), worst, figures)

    return part._replace(factors=factors)


def _highest(factors: Floats, points: Floats) -> Floats:
    cracks, at_once = factors.reshape(-1, len(points)), max(1, _MOST_PRODUCTS // points.shape[1])
    found = [(cracks[first : first + at_once] @ points).max(axis=1) for first in range(0, len(cracks), at_once)]
    return np.concatenate(found).reshape(factors.shape[:-1])
