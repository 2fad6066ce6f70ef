"""Which valley makes a cycle with each peak, worked out once for a spectrum, in the tip's `share` table.

Where the levels are a signal's rises, the strip follows those, but growth is still that of the rainflow cycles.
"""

from striation.interaction.tip import PREPARE, Tip, accumulate, k_extremes, tabulate_damage
from striation.kernels.jit import callback, inline, inner
from striation.kernels.pointers import Doubles, doubles


@inline
def paired_extremes(tip: Tip, first: int, levels: int, k_max: Doubles, k_min: Doubles) -> None:
    """Kmax and Kmin of the cycle that each level's peak belongs to."""
    for k in range(levels):
        k_max[k], k_min[k] = k_extremes(tip, doubles(tip.peak)[first + k], doubles(tip.share)[first + k])


@inner
def _pair(tip: Tip, open_peaks: Doubles, valleys_before: Doubles) -> None:
    """Rainflow counting, from the highest peak round to it again."""
    peak, valley, count, paired = doubles(tip.peak), doubles(tip.valley), doubles(tip.count), doubles(tip.share)
    level = top = 0
    for later in range(tip.levels):
        if count[later] > 0.0 and (peak[later] > peak[level] or count[level] == 0.0):
            level = later
    open_peaks[0] = level
    for _ in range(tip.levels):
        level = level + 1 if level + 1 < tip.levels else 0
        if count[level] > 0.0:
            low = valley[level]
            while top > 0 and low <= valleys_before[top]:
                paired[int(open_peaks[top])], top = valleys_before[top], top - 1
            while top >= 0 and peak[level] >= peak[int(open_peaks[top])]:
                paired[int(open_peaks[top])], low, top = low, valleys_before[top], top - 1
            top += 1
            open_peaks[top], valleys_before[top] = level, low


@callback(PREPARE)
def prepare(tip: Tip) -> float:
    for level in range(tip.levels):
        doubles(tip.share)[level] = doubles(tip.valley)[level]
    before, squares_before = doubles(tip.damage_before), doubles(tip.squares_before)
    if tip.in_true_order:
        _pair(tip, before, squares_before)
    valleys, tip.valley = tip.valley, tip.share
    tabulate_damage(tip)
    tip.valley = valleys
    accumulate(tip.levels, doubles(tip.count), doubles(tip.damage), before, squares_before)
    return 0.0
