"""The order in which counted rows are applied, where one block does not settle it.

A row counted 1/n comes once in every n blocks, and a histogram with no order has its levels spread evenly. Both
are written out over a period of several blocks, so that the solvers only meet cycles that really occur.
"""

import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers, Mask

_MOST_ENTRIES = 2**22  # blocks times rows in one period
_LOST_SHARE = 2e-4  # of a rare level's occurrences, where no period holds a whole number of them
_ROUNDING = 1e-9
_LONGEST_SLICE = 256.0  # cycles of a mixed load that may go by before its common levels have all come again
_GOLDEN = (math.sqrt(5) - 1) / 2


class Schedule(NamedTuple):
    """One period: for each of its rows, the block's row that it repeats, and its count.

    `too_rare` says that some level comes less than once a period. Its fraction of a cycle then ends the period.
    """

    source: Integers
    counts: Floats
    too_rare: bool


def levels_of(peaks: Floats, valleys: Floats) -> Integers:
    """For each row, the rank of its peak and valley along the last axis. Equal rows have one rank."""
    order = np.lexsort((-valleys, peaks), axis=-1)
    steps = [
        np.diff(np.take_along_axis(ends, order, axis=-1), axis=-1, prepend=np.nan) != 0 for ends in (peaks, valleys)
    ]
    ranks = np.empty_like(order)
    np.put_along_axis(ranks, order, np.cumsum(steps[0] | steps[1], axis=-1) - 1, axis=-1)
    return ranks


def is_rare(counts: Floats) -> Mask:
    return (counts > 0) & (counts < 1 - _ROUNDING)


def _period(totals: Floats, most: int) -> int:
    """The fewest blocks in which each of these counts adds up to a whole number, or all but."""
    distinct = np.unique(totals)
    tried = np.unique(np.ceil(np.arange(1, 2 / _LOST_SHARE) / min(distinct[0], 1.0) - _ROUNDING))
    tried = tried[tried <= most]
    if not len(tried):
        return most
    expected = np.outer(tried, distinct)
    lost = (1 - np.floor(expected + _ROUNDING) / expected).max(axis=1)
    return int(tried[np.argmax(lost <= max(_LOST_SHARE, lost.min()))])


def _whole_cycles(counts: Floats, blocks: int, head_start: float) -> Floats:
    """One level's cycles in each block and each of its rows: a cycle comes when the counts have added up to it."""
    so_far = np.add.outer(np.arange(blocks) * counts.sum(), np.cumsum(counts)).ravel()
    cycles = np.diff(np.floor(so_far + head_start + _ROUNDING), prepend=0.0)
    left_over = so_far[-1] - cycles.sum()
    if not cycles.any():
        cycles[-1] = left_over
    elif head_start == 0 and left_over > _ROUNDING:  # with the last cycle, it adds its growth but no new peak
        cycles[np.flatnonzero(cycles)[-1]] += left_over
    return cycles.reshape(blocks, -1)


def _written_out(levels: Integers, counts: Floats, head_starts: Floats) -> Schedule:
    rare_levels = np.unique(levels[is_rare(counts)])
    if not len(rare_levels):
        return Schedule(np.arange(len(counts)), counts, False)
    totals = np.bincount(levels, counts)[rare_levels].astype(np.float64)
    blocks = _period(totals, max(1, _MOST_ENTRIES // len(counts)))
    cycles, by_level = np.tile(counts, (blocks, 1)), np.argsort(levels, kind="stable")
    starts = np.searchsorted(levels[by_level], [rare_levels, rare_levels + 1])
    for level, first, last in zip(rare_levels, *starts, strict=True):
        rows = by_level[first:last]
        rows = rows[counts[rows] > 0]
        cycles[:, rows] = _whole_cycles(counts[rows], blocks, head_starts[level])
    occurring = np.flatnonzero(cycles)
    source = occurring % len(counts)
    runs = np.flatnonzero(np.diff(levels[source], prepend=-1))
    merged = np.add.reduceat(cycles.ravel()[occurring], runs)
    return Schedule(source[runs], merged, bool(is_rare(merged).any()))


def in_order(levels: Integers, counts: Floats) -> Schedule:
    """Rows in the order given, each rare one in the blocks in which its count reaches a whole number."""
    return _written_out(levels, counts, np.zeros(len(counts)))


def mixed(levels: Integers, counts: Floats) -> Schedule:
    """Every level spread evenly, whatever the order and the size of the block.

    The block is cut into slices that hold the second commonest level once, or longer ones if the rarest would
    not fit in a period. Rare levels start at scattered phases, the highest at one half, so that on average none
    is early or late.
    """
    totals = np.bincount(levels, counts)
    present = np.flatnonzero(totals)
    totals = totals[present]
    slices = np.sort(totals)[-min(2, len(totals))]
    fitting = totals.min() * (_MOST_ENTRIES // len(totals))
    slices = min(slices, max(fitting, totals.sum() / max(_LONGEST_SLICE, 4 * len(totals))))
    phases = (0.5 + _GOLDEN * np.arange(len(totals))[::-1]) % 1
    shuffled = np.argsort(phases)  # or the severe levels would come late in every slice
    schedule = _written_out(np.arange(len(totals)), totals[shuffled] / slices, phases[shuffled])
    a_row_of_each = np.unique(levels, return_index=True)[1][present]
    return schedule._replace(source=a_row_of_each[shuffled][schedule.source])
