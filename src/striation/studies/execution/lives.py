"""Statistics of a set of lives, some of which are unfinished or unknown. Nothing assumes a distribution.

A run-out (`cycle-limit`) lasts at least its cycles; a crack that does not grow lasts for ever; an invalid run has
no life at all, so the cautious confidence limits count it as failed at once.
"""

import bisect
import functools
import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers, PerSample
from striation.studies.execution.outcomes import INVALID, RUN_OUT


class Estimate(NamedTuple):
    """A value and its confidence limits.

    Attributes
    ----------
    value : float or ndarray
        The estimate. It is NaN where run-outs hide it.
    low, high : float or ndarray
        The limits, which hold even then.
    """

    value: PerSample
    low: PerSample
    high: PerSample


def with_range(estimate: Estimate) -> str:
    """A probability and its limits."""
    return f"{estimate.value:.3g} ({estimate.low:.3g} to {estimate.high:.3g})"


def finite(value: PerSample) -> float | None:
    """A number for strict JSON."""
    return float(value) if math.isfinite(value) else None


def interpolated(ordered: Floats, probability: float) -> float:
    """NumPy's default quantile of sorted values, which may be infinite."""
    if not len(ordered):
        return math.nan
    place = probability * (len(ordered) - 1)
    below, above = float(ordered[math.floor(place)]), float(ordered[math.ceil(place)])
    return above if above == below or math.isinf(above) else below + (above - below) * (place % 1)


def binomial_quantile(chance: float, trials: int, probability: float) -> int:
    """scipy.stats.binom.ppf, without the second that importing scipy.stats adds to a command."""
    from scipy.special import betaincc

    return bisect.bisect_left(range(trials), chance, key=lambda k: betaincc(k + 1, trials - k, probability))


def figures(ordered: Floats) -> dict[str, float | None]:
    """Of sorted lives; None where a figure is undefined or infinite."""
    if not len(ordered):
        return dict.fromkeys(("mean", "std", "median", "min", "max"))
    bounded = math.isfinite(ordered[-1])
    return {
        "mean": finite(ordered.mean()) if bounded else None,
        "std": finite(ordered.std(ddof=1)) if bounded and len(ordered) > 1 else None,
        "median": finite(interpolated(ordered, 0.5)),
        "min": finite(ordered[0]),
        "max": finite(ordered[-1]),
    }


class Lives:
    def __init__(self, cycles: Floats, status: np.ndarray) -> None:
        self.runs, self.invalid = len(cycles), int(np.count_nonzero(status == INVALID))
        self.valid = self.runs - self.invalid
        self.at_least = np.sort(cycles)[: self.valid]  # NaN sorts last
        self._cycles, self._ran_out = cycles, status == RUN_OUT

    @functools.cached_property
    def at_most(self) -> Floats:
        """The sorted lives if no run-out ever failed."""
        if not self._ran_out.any():
            return self.at_least
        lives = np.where(self._ran_out, math.inf, self._cycles)
        lives.sort()
        return lives[: self.valid]

    def figures(self) -> dict[str, float | None]:
        """With each run-out at its limit."""
        return figures(self.at_least)

    def lower_bounds(self) -> list[str]:
        """The figures that run-outs make too small. They also make `std` too small, as a rule."""
        if self.at_most is self.at_least:
            return []
        least, most = self.figures(), figures(self.at_most)
        return [name for name in ("mean", "median", "min", "max") if least[name] != most[name]]

    def failures(self) -> Floats:
        return self.at_most[: np.searchsorted(self.at_most, math.inf)]

    def point(self, probability: float) -> float:
        value = interpolated(self.at_least, probability)
        return value if value == interpolated(self.at_most, probability) else math.nan

    def lower_limit(self, probability: float, risk: float) -> float:
        """A life that is above the true quantile with no more than this risk."""
        rank = binomial_quantile(risk, self.runs, probability) - self.invalid
        return float(self.at_least[rank - 1]) if rank > 0 else 0.0

    def quantile(self, probability: float, confidence: float) -> Estimate:
        """Its limits are order statistics."""
        risk = (1 - confidence) / 2
        rank = binomial_quantile(1 - risk, self.valid, probability)
        high = float(self.at_most[rank]) if rank < self.valid else math.inf
        return Estimate(self.point(probability), self.lower_limit(probability, risk), high)

    def failed_by(self, cycles: Floats, confidence: float) -> Estimate:
        """The share that has failed, with Clopper and Pearson's limits."""
        surely = np.searchsorted(self.at_most, cycles, side="right")
        perhaps = surely + np.searchsorted(np.sort(self._cycles[self._ran_out]), cycles, side="left")
        value = np.where(surely == perhaps, surely / (self.valid or math.nan), math.nan)
        low, _ = proportion_limits(surely, self.valid, confidence)
        return Estimate(value, low, proportion_limits(perhaps + self.invalid, self.runs, confidence)[1])


def proportion_limits(count: Floats | Integers, trials: int, confidence: float) -> tuple[Floats, Floats]:
    from scipy.special import betaincinv

    risk = (1 - confidence) / 2
    low = np.where(count > 0, betaincinv(count, trials - count + 1, risk), 0.0)
    return low, np.where(count < trials, betaincinv(count + 1, trials - count, 1 - risk), 1.0)
