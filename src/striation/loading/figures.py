"""What there is to know about a list of levels, found in two passes however long it is."""

import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, PerSample
from striation.kernels.jit import Kernel
from striation.kernels.maths import larger, smaller


class Figures(NamedTuple):
    """Of the levels that occur. Damage is taken as the cube of the range above 0."""

    cycles: PerSample
    highest: PerSample
    lowest: PerSample
    highest_valley: PerSample
    behind: PerSample
    """By how many cycles the damage falls behind its mean rate, at most."""
    ahead: PerSample
    peak_spacing: PerSample
    """The mean cycles from one level with the highest peak to the next; 0 if every level has it."""


def figures_of(levels: Floats) -> Figures:
    """`levels` has shape (3, n) or (samples, 3, n): peaks, valleys and counts."""
    stacked = np.ascontiguousarray(levels).reshape(-1, *levels.shape[-2:])
    found = np.empty((len(stacked), len(Figures._fields)))
    _fill(stacked, found)
    return Figures(*(found.T if levels.ndim == 3 else found[0].tolist()))


@Kernel
def _fill(levels: Floats, found: Floats) -> None:
    for sample in range(len(levels)):
        cycles, damage, highest, lowest, highest_valley = 0.0, 0.0, -math.inf, math.inf, -math.inf
        for level in range(levels.shape[2]):
            peak, valley, count = levels[sample, 0, level], levels[sample, 1, level], levels[sample, 2, level]
            if count > 0.0:
                cycles, damage = cycles + count, damage + count * (larger(peak, 0.0) - larger(valley, 0.0)) ** 3
                highest, lowest = larger(peak, highest), smaller(valley, lowest)
                highest_valley = larger(valley, highest_valley)
        lag, behind, ahead, at_highest, per_damage = 0.0, 0.0, 0.0, 0, cycles / damage
        for level in range(levels.shape[2]):
            peak, valley, count = levels[sample, 0, level], levels[sample, 1, level], levels[sample, 2, level]
            lag += count * (1.0 - per_damage * (larger(peak, 0.0) - larger(valley, 0.0)) ** 3)
            behind, ahead, at_highest = larger(lag, behind), larger(-lag, ahead), at_highest + (peak == highest)
        spacing = cycles / at_highest if at_highest < levels.shape[2] else 0.0
        for place, figure in enumerate((cycles, highest, lowest, highest_valley, behind, ahead, spacing)):
            found[sample, place] = figure
