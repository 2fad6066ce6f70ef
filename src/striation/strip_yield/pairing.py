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


@inline
def _highest_level(tip: Tip) -> int:
    peak = doubles(tip.peak)
    count = doubles(tip.count)
    highest = 0
    for level in range(tip.levels):
        if count[level] > 0.0 and (peak[level] > peak[highest] or count[highest] == 0.0):
            highest = level
    return highest


@inner
def _pair(tip: Tip, open_peaks: Doubles, valleys_before: Doubles) -> None:
    """Rainflow counting, from the highest peak round to it again.

    The two arrays are the stack of peaks whose cycles have not closed: each one's level, and the valley before it.
    """
    peak = doubles(tip.peak)
    paired = doubles(tip.share)
    highest = _highest_level(tip)
    top = 0
    open_peaks[top] = highest
    for passed in range(1, tip.levels + 1):
        level = (highest + passed) % tip.levels
        if not doubles(tip.count)[level] > 0.0:
            continue
        valley = doubles(tip.valley)[level]
        while top > 0 and valley <= valleys_before[top]:  # cycles that the fall to this valley closes
            paired[int(open_peaks[top])] = valleys_before[top]
            top -= 1
        while top >= 0 and peak[level] >= peak[int(open_peaks[top])]:  # and those that the rise from it closes
            paired[int(open_peaks[top])] = valley
            valley = valleys_before[top]
            top -= 1
        top += 1
        open_peaks[top] = level
        valleys_before[top] = valley


@callback(PREPARE)
def prepare(tip: Tip) -> float:
    """Pairs the levels, and tabulates the damage of the paired cycles, from which the solvers plan their steps."""
    for level in range(tip.levels):
        doubles(tip.share)[level] = doubles(tip.valley)[level]
    damage_before = doubles(tip.damage_before)
    squares_before = doubles(tip.squares_before)
    if tip.in_true_order:
        _pair(tip, damage_before, squares_before)  # as room for its stack; they are filled below
    own_valleys = tip.valley
    tip.valley = tip.share
    tabulate_damage(tip)
    tip.valley = own_valleys
    accumulate(tip.levels, doubles(tip.count), doubles(tip.damage), damage_before, squares_before)
    return 0.0
