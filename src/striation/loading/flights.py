"""The flights of a block: the order in which they are flown, and their loads joined into one signal."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers

Order = Literal["listed", "spread", "random"]

# A counted row is written out as its first cycle, one cycle for all the middle ones, and its last. Only the first
# and the last can pair with other loads, and the middle one is always counted as itself.
_WRITTEN_CYCLES = 3
POINTS_A_ROW = 2 * _WRITTEN_CYCLES
ROUNDED_UP = 1e-3  # how much more often than its count says a row may come, to keep the period short
_LONGEST_PERIOD = 2**22  # points
_ROUNDING = 1e-9


class Flights(NamedTuple):
    """The loads of some flights, end to end."""

    points: Floats
    """A row for each point in time. It may have several columns."""
    weights: Floats
    """For each point, how many cycles the one that it starts or ends stands for."""
    lengths: Integers
    """The points in each flight."""

    @classmethod
    def of_signal(cls, points: Floats) -> "Flights":
        return cls(points, np.ones(len(points)), np.array([len(points)]))


def in_order(flights: Sequence[int], order: Order, seed: int) -> Integers:
    """The mission of each flight in a block, from the number of flights that each mission has."""
    listed = np.repeat(np.arange(len(flights)), flights)
    if order == "listed":
        return listed
    if order == "spread":
        moments = np.concatenate([(np.arange(count) + 0.5) / max(count, 1) for count in flights])
        return listed[np.argsort(moments, kind="stable")]
    # NumPy promises to keep the raw stream of a seed, but not its shuffles.
    return listed[np.argsort(np.random.PCG64(seed).random_raw(len(listed)), kind="stable")]


def joined(missions: Sequence[Flights], order: Integers) -> Flights:
    """One signal. `order` has the mission of each flight, and a mission's own flights take turns."""
    points, weights, lengths = (np.concatenate(parts) for parts in zip(*missions, strict=True))
    chosen, first = np.empty_like(order), 0
    for place, mission in enumerate(missions):
        own = np.flatnonzero(order == place)
        chosen[own] = first + np.arange(len(own)) % len(mission.lengths)
        first += len(mission.lengths)
    starts, flown = (lengths.cumsum() - lengths)[chosen], lengths[chosen]
    source = np.repeat(starts - (flown.cumsum() - flown), flown) + np.arange(flown.sum())
    return Flights(points[source], weights[source], flown)


def uneven(counts: Floats) -> Floats:
    """The counts that only whole cycles can honour, so that flights must differ; 0 in place of the others."""
    return np.where((counts < _WRITTEN_CYCLES) & (counts % 1 != 0), counts, 0.0)


def _rounded_up(counts: Floats) -> Floats:
    return np.ceil(counts * (1 - _ROUNDING))


def blocks_in_period(uneven_totals: Floats, points: int) -> tuple[int, float]:
    """The fewest blocks of so many points in which these counts a block add up to whole cycles, or all but.

    Also gives the largest share by which a count is rounded up.
    """
    totals = np.unique(uneven_totals[uneven_totals > 0])
    if not len(totals):
        return 1, 0.0
    expected = np.outer(np.arange(max(1, _LONGEST_PERIOD // points)) + 1, totals)
    excess = (_rounded_up(expected) / expected - 1).max(axis=1)
    best = int(np.argmax(excess <= max(ROUNDED_UP, excess.min())))
    return best + 1, float(excess[best])


def of_rows(rows: Floats, flights: int) -> Flights:
    """Flights of counted rows of max, min and count. Each cycle rises from its min to its max.

    An uneven count gives a cycle in the flight in which it has added up to one.
    """
    counts, spread = rows[None, :, 2], uneven(rows[:, 2])
    if flights and spread.any():
        so_far = np.outer(np.arange(flights + 1), _rounded_up(spread * flights)) // flights
        counts = np.where(spread > 0, np.diff(so_far, axis=0), counts)
    written = np.arange(POINTS_A_ROW) < 2 * counts[..., None]
    weights = np.ones(written.shape)
    weights[..., 2:4] = np.maximum(counts - 2, 1)[..., None]
    points = np.broadcast_to(np.tile(rows[:, [1, 0]], _WRITTEN_CYCLES), written.shape)
    return Flights(points[written], weights[written], written.sum(axis=(1, 2)))
