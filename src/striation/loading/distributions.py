"""Histograms of cycles from a curve of exceedances: a table of it, or a Weibull distribution of ranges.

The curve is cut into steps. A step's cycles go to its two edges, in the shares that keep their mean. That keeps the
highest load, and by Jensen's inequality it never lessens the growth under a rate that curves upwards with the load.
"""

import math
from collections.abc import Callable, Iterable
from typing import Annotated, ClassVar

import numpy as np

from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.fields import Number, Real
from striation.model import Model, Problem

_TABLE_STEP = 0.02  # of the range
_WEIBULL_STEPS = 100
_SMALLEST_SHARE = 1e-3  # of a Weibull's cycles, which are all raised to the lowest level
_STEEP_LAW, _NOTABLE_TAIL = 4, 0.01


def _at_edges(edges: Floats, exceeding: Callable[[Floats], Floats]) -> Floats:
    """The cycles at each rising edge, from the number that exceed any place. Those beyond the last edge go to it."""
    places, weights = np.polynomial.legendre.leggauss(8)
    means = exceeding(edges[:-1, None] + np.outer(np.diff(edges), (places + 1) / 2)) @ weights / 2
    reaching = np.r_[exceeding(edges[:1]), means]
    counts = -np.diff(reaching, append=0.0)
    return np.where(counts > 1e-12 * reaching, counts, 0.0)  # a flat stretch leaves only rounding


def _by_range(table: Floats) -> Floats:
    return table[np.argsort(table[:, 0] - table[:, 1])].T


def exceedance_problems(table: Floats, key: str) -> Iterable[Problem]:
    peaks, valleys, counts = _by_range(table)
    yield Problem(len(table) < 2, key, "needs at least two rows")
    yield Problem(np.any(valleys > peaks), key, "a row has min above max; each is max, min and count")
    yield Problem(np.any(counts <= 0), key, "every count must be above 0; end the table at its largest cycle")
    yield Problem(np.any(np.diff(peaks - valleys) == 0), key, "two rows have the same range")
    text = "a larger range is exceeded more often than a smaller one; give counts that are not cumulative as rows"
    yield Problem(np.any(np.diff(counts) > 0), key, text)


def from_exceedances(table: Floats) -> Floats:
    """Peaks, valleys and counts, from rows of max, min and the cycles that are at least as large.

    Between two rows, the logarithm of that number is linear in the load.
    """
    peaks, valleys, counts = _by_range(table)
    change = (np.abs(np.diff(peaks)) + np.abs(np.diff(valleys))) / (peaks - valleys)[1:]
    steps, rows = np.ceil(np.minimum(change, 1) / _TABLE_STEP).astype(int), np.arange(len(table))
    edges = np.interp(np.arange(steps.sum() + 1), np.r_[0, steps.cumsum()], rows)
    at_edges = _at_edges(edges, lambda places: np.exp(np.interp(places, rows, np.log(counts))))
    return np.array([np.interp(edges, rows, peaks), np.interp(edges, rows, valleys), at_edges])


class WeibullRanges(Model):
    """Ranges with a Weibull distribution, as waves or wind give them. The spectrum's `scale` is the largest range.

    Of the n `cycles` in a block, n^(1 - s^shape) exceed s times that range. So one reaches it, and none is larger.
    """

    _table: ClassVar[str] = "load.weibull"

    shape: Annotated[float, Number(least=0.3, most=20)]
    """The Weibull shape: 1 for an exponential distribution, and 2 for Rayleigh's."""
    cycles: Annotated[float, Number(least=10, most=1e12)]
    """The cycles in one block, among which the largest range comes once."""
    ratio: Annotated[float, Number(below=1)] | None = None
    """The stress ratio R of every cycle. Give this or `mean`."""
    mean: Real | None = None
    """The mean load of every cycle, as a multiple of the spectrum's scale. Give this or `ratio`."""

    def _problems(self) -> Iterable[Problem]:
        yield Problem((self.ratio is None) == (self.mean is None), "ratio", "give one of ratio and mean")


def from_weibull(weibull: WeibullRanges) -> Floats:
    """Peaks, valleys and counts. The steps are finer among the small ranges, where the cycles are many."""
    smallest = (_SMALLEST_SHARE / math.log(weibull.cycles)) ** (1 / weibull.shape)
    ranges = np.linspace(math.sqrt(smallest), 1, _WEIBULL_STEPS + 1) ** 2
    counts = _at_edges(ranges, lambda sizes: weibull.cycles ** (1 - sizes**weibull.shape))
    counts[0] += weibull.cycles - counts.sum()
    peaks = (weibull.mean or 0.0) + ranges / 2 if weibull.ratio is None else ranges / (1 - weibull.ratio)
    return np.array([peaks, peaks - ranges, counts])


def tail_warnings(weibull: WeibullRanges) -> Iterable[str]:
    from scipy.special import gammaincc

    # The share of the mean of range^m that lies beyond the cut.
    if (lost := gammaincc(_STEEP_LAW / weibull.shape, math.log(weibull.cycles))) > _NOTABLE_TAIL:
        text = (
            f"load.weibull: ranges are cut off at the largest of {weibull.cycles:,.0f} cycles, which leaves out "
            f"{lost:.0%} of the growth if m = {_STEEP_LAW}; if larger ones occur, give more cycles and their largest"
        )
        yield warning("weibull-tail", text, "long")
