"""Importance sampling over independent standard normal scores, with a row for each input and a column for each sample.

`adapt` learns where to sample. It starts from a distribution three times as wide as the true one, which reaches every
way to fail at once, whether or not lives shorten on the way there. `Integral` then draws afresh from what was learnt,
so its estimate is unbiased however well that went.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from striation.core.arrays import Floats
from striation.studies.design.sampling import probabilities
from striation.studies.execution.lives import Estimate
from striation.studies.execution.outcomes import Outcomes
from striation.studies.execution.rounds import Batch

REPLICATES = 16
CONFIDENCE = 0.95
PLAIN_SHARE = 0.08  # of the samples come from the true distribution, so no weight is above 12.5
_WIDE_SHARE, _WIDTH, _NARROW = 0.03, 3.0, 0.7  # far-fetched lives are slow ones, so few come after the search
_CENTRES, _FITTED_POINTS, _FIT_STEPS = 12, 1500, 25
_EVEN_SHARE = 0.1  # is split evenly between the centres, for ways to fail that the search has underrated
_BATCH_FLOATS = 2**22
_BITS = 32
_RATE = 0.7  # the error falls as this power of the points; 0.5 for random ones, and up to 1 for Sobol's


@dataclass(frozen=True, eq=False)
class Mixture:
    """Normal distributions, each with a row of `centres`, one standard deviation in `widths`, and a share."""

    centres: Floats
    widths: Floats
    shares: Floats

    @classmethod
    def around(cls, centres: Floats, shares: Floats, width: float) -> "Mixture":
        """Normals at the centres. A width below 1 could leave the weights without a variance, so it is only added."""
        widths = np.full(len(centres), max(width, 1.0))
        if width < _NARROW and centres.shape[1] > 2:  # a corner, where many inputs are all near their ends
            centres, shares = np.vstack([centres, centres]), np.r_[shares, shares] / 2
            widths = np.r_[widths, widths * max(width, 0.45)]
        return cls(
            np.vstack([centres, np.zeros((2, centres.shape[1]))]),
            np.r_[widths, 1.0, _WIDTH],
            np.r_[shares * (1 - PLAIN_SHARE - _WIDE_SHARE), PLAIN_SHARE, _WIDE_SHARE],
        )

    @classmethod
    def wide(cls, dimensions: int, width: float = _WIDTH) -> "Mixture":
        return cls(np.zeros((2, dimensions)), np.array([1.0, width]), np.array([PLAIN_SHARE, 1 - PLAIN_SHARE]))

    def less_wide(self, factor: float) -> "Mixture":
        """With fewer samples from the wide distribution. The true one takes up their share."""
        spared = self.shares[-1] * (1 - factor)
        return Mixture(
            self.centres, self.widths, np.r_[self.shares[:-2], self.shares[-2] + spared, self.shares[-1] - spared]
        )

    @functools.cached_property
    def _axes(self) -> Floats:
        """Columns of directions; the centres lie furthest out along the first."""
        return np.linalg.eigh(self.centres.T * self.shares @ self.centres)[1][:, ::-1]

    def draw(self, uniforms: Floats) -> Floats:
        """Scores, from a row of uniform numbers for each input and one more.

        The first row alone sets the place along the main direction, so points that are even in it are even there.
        """
        centres, widths = self.centres @ self._axes, self.widths[:, None]
        reach = np.abs(centres[:, 0]).max() + 6.5 * self.widths.max()
        grid = np.linspace(-reach, reach, 4001)
        first = np.interp(uniforms[0], self.shares @ special.ndtr((grid - centres[:, :1]) / widths), grid)
        odds = (self.shares[:, None] / widths * np.exp(-0.5 * ((first - centres[:, :1]) / widths) ** 2)).cumsum(axis=0)
        picked = (odds[:-1] < uniforms[-1] * odds[-1]).sum(axis=0)
        others = centres[picked, 1:].T + self.widths[picked] * special.ndtri(uniforms[1:-1])
        return np.asarray(self._axes @ np.vstack([first, others]))

    def weights(self, scores: Floats) -> Floats:
        """The true density over this one."""
        squares, widths = (scores**2).sum(axis=0), self.widths[:, None]
        apart = squares - 2 * self.centres @ scores + (self.centres**2).sum(axis=1)[:, None]
        with np.errstate(over="ignore"):
            return np.asarray(
                1 / ((self.shares / self.widths ** len(scores)) @ np.exp((squares - apart / widths**2) / 2))
            )


def effective_size(weights: Floats) -> float:
    """How many samples of equal weight these are worth."""
    scaled = weights / (weights.max(initial=0.0) or 1.0)
    return float(scaled.sum() ** 2 / ((scaled**2).sum() or 1.0))


def resampled(weights: Floats, count: int, generator: np.random.Generator) -> np.ndarray:
    """Indexes, each as often as its weight deserves, to within one."""
    edges = weights.cumsum()
    return np.searchsorted(edges[:-1], (np.arange(count) + generator.random()) / count * edges[-1], side="right")


def _flattened(weights: Floats, size: float) -> Floats:
    """The highest power of the weights, up to 1, that is worth `size` samples."""
    power = 1.0
    while effective_size(weights**power) < size:
        power *= 0.8
    return np.asarray(weights**power)


def _fitted(scores: Floats, weights: Floats, generator: np.random.Generator) -> Mixture:
    """Expectation-maximisation, from centres that start far apart, so that a lone cluster gets one."""
    places, counts = np.unique(resampled(weights, _FITTED_POINTS, generator), return_counts=True)
    points, chosen, apart, size = scores[:, places], list[Floats](), np.full(len(places), 1e6), effective_size(weights)
    while len(chosen) < np.clip(size / (2 + len(scores)), 2, _CENTRES) and apart.any():
        chosen.append(points[:, resampled(counts * apart**2, 1, generator)[0]])
        apart = np.minimum(apart, ((points - chosen[-1][:, None]) ** 2).sum(axis=0))
    centres, shares, variance = np.array(chosen), np.full(len(chosen), 1 / len(chosen)), 1.0
    for _ in range(_FIT_STEPS):
        fit = (centres @ points - (centres**2).sum(axis=1)[:, None] / 2) / max(variance, 1) + np.log(shares)[:, None]
        belonging = np.exp(fit - fit.max(axis=0)) + 1e-200
        belonging *= counts / belonging.sum(axis=0)
        centres, shares = belonging @ points.T / belonging.sum(axis=1)[:, None], belonging.sum(axis=1) / counts.sum()
        variance = ((points**2).sum(axis=0) @ counts / counts.sum() - (centres**2).sum(axis=1) @ shares) / len(scores)
    # Few points lie nearer to their own centres than new ones will.
    width = math.sqrt(max(variance, 0) * size / max(size - len(shares), 1)) if size > 2 * len(shares) else 2.0
    return Mixture.around(centres, (1 - _EVEN_SHARE) * shares + _EVEN_SHARE / len(shares), min(width, _WIDTH))


def adapt(
    need: Callable[[Floats, Floats], tuple[Floats, bool]],
    dimensions: int,
    size: int,
    rounds: tuple[int, int],
    generator: np.random.Generator,
    start: Mixture | None = None,
) -> tuple[Mixture, bool]:
    """Where to sample, from the least to the most `rounds` of `size` samples each; and whether that has settled.

    `need(scores, weights)` gives how much each sample matters, and whether that is yet its last word. Each fit is
    to the samples of all the rounds since then, so a way to fail that one round misses is not forgotten.
    """
    mixture, width = start or Mixture.wide(dimensions), _WIDTH
    used, hits, needs = list[Mixture](), np.empty((dimensions, 0)), np.empty(0)
    for done in range(1, rounds[1] + 1):
        scores = mixture.draw(np.clip(generator.random((dimensions + 1, size)), 2.0**-_BITS, 1 - 2.0**-_BITS))
        weights = mixture.weights(scores)
        needed, is_final = need(scores, weights)
        hit = weights * needed > 0
        used, hits, needs = [*used, mixture], np.hstack([hits, scores[:, hit]]), np.r_[needs, needed[hit]]
        if not len(needs):
            width = min(1.5 * width, 3 * _WIDTH)
            mixture = Mixture.wide(dimensions, width)
            continue
        with np.errstate(divide="ignore"):
            mass = needs / sum(1 / earlier.weights(hits) for earlier in used)
        enough = min(np.count_nonzero(mass) / 3, max(size / 20, 10 * dimensions))
        mixture = _fitted(hits, _flattened(mass, enough), generator)
        if not is_final:
            used, hits, needs = [], hits[:, :0], needs[:0]
        elif done >= rounds[0] and effective_size(mass) >= max(min(size / 20, 150), 10 * dimensions):
            return mixture, True
    return mixture, False


class Integral:
    """The means of some figures under the true distribution.

    One Sobol sequence is shifted at random for each of the `REPLICATES`, whose spread is the sampling error.
    """

    def __init__(
        self, integrand: Callable[[Floats], Batch], figures: int, mixture: Mixture, generator: np.random.Generator
    ) -> None:
        self._integrand, self.mixture, self.points = integrand, mixture, 0
        self._seed = int(generator.integers(2**63))
        self._shifts = generator.integers(2**_BITS, size=(mixture.centres.shape[1] + 1, 1, REPLICATES))
        self._sums, self._squares = np.zeros((figures, REPLICATES)), np.zeros(figures)
        self._least = np.zeros((figures, 1))
        self._noted: dict[str, Floats] = {}
        self.about_all = Outcomes.blank(0, 0)  # the warnings and the highest figures of all the runs

    @property
    def samples(self) -> int:
        return self.points * REPLICATES

    @property
    def replicates(self) -> Floats:
        """A column for each. Sampling tends to end when their spread is low by luck, so it may fall only so fast."""
        means = self._sums / self.points
        centre, spread = means.mean(axis=1, keepdims=True), means.std(axis=1, keepdims=True)
        return np.asarray(centre + (means - centre) * np.maximum(self._least / np.where(spread > 0, spread, np.inf), 1))

    @property
    def effective_sizes(self) -> Floats:
        return np.asarray(self._sums.sum(axis=1) ** 2 / np.maximum(self._squares, 1e-300))

    def noted(self) -> dict[str, tuple[Floats, float]]:
        """For each note on a run: what such runs add to each mean, and their share of the parts."""
        return {text: (sums[:-1] / self.samples, sums[-1] / self.samples) for text, sums in sorted(self._noted.items())}

    def extend(self, points: int) -> None:
        """To so many points in each replicate."""
        if self.points:
            self._least = (self._sums / self.points).std(axis=1, keepdims=True) * (self.points / points) ** _RATE
        step = min(2**13, max(64, _BATCH_FLOATS // (REPLICATES * len(self._squares))))
        while self.points < points:
            stop = min(points, self.points + step)
            even = probabilities("sobol", self._seed, [""] * len(self._shifts), self.points, stop, max(points, 2))
            shifted = (even * 2.0**_BITS).astype(np.int64)[..., None] ^ self._shifts
            self._add(self.mixture.draw((shifted.reshape(len(even), -1) + 0.5) * 2.0**-_BITS))
            self.points = stop

    def _add(self, scores: Floats) -> None:
        (values, outcomes), weights = self._integrand(scores), self.mixture.weights(scores)
        values *= weights
        self._sums += values.reshape(len(values), -1, REPLICATES).sum(axis=1)
        self._squares += np.einsum("ij,ij->i", values, values)
        for text in outcomes.counted_notes():
            runs = np.array([text in texts for texts in outcomes.notes], dtype=float)[outcomes.note]
            self._noted[text] = self._noted.get(text, 0.0) + np.r_[values @ runs, weights @ runs]
        self.about_all.take_warnings(outcomes)


def with_limits(value: Floats, error: Floats, samples: float, confidence: float = CONFIDENCE) -> Estimate:
    """Limits of probabilities, from their standard errors over the replicates: Student's, on a logarithmic scale.

    Where nothing was found, only those of the `samples` that came from the true distribution give a bound.
    """
    risk = (1 - confidence) / 2
    spread = np.exp(special.stdtrit(REPLICATES - 1, 1 - risk) * error / np.where(value > 0, value, 1.0))
    high = np.where(value > 0, value * spread, -math.log(risk) / (PLAIN_SHARE * samples))
    return Estimate(np.minimum(value, 1.0), np.minimum(value / spread, 1.0), np.minimum(high, 1.0))
