"""A posterior over independent standard normal scores, by sequential Monte Carlo with tempering.

Weighting samples of the prior fails when readings are sharp, since few of them fit. So the likelihood is brought in by
steps that each keep half the samples' worth, and between steps Metropolis moves spread the copies out again. The
samples live on `ISLANDS` that never exchange any, so the spread between islands shows how well that has worked.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from striation.core.arrays import Floats, Mask
from striation.studies.reliability.importance import effective_size, resampled

ISLANDS = 16
_KEPT, _MOST_STEPS = 0.5, 80
_MOVED, _MOST_SWEEPS = 0.8, 6
_CLUSTERS, _INFLATION = 16, 1.4


class _Patches(NamedTuple):
    """A normal distribution for each cluster of the samples. Together they can follow a thin, curved ridge."""

    centres: Floats
    roots: Floats
    shares: Floats

    @classmethod
    def of(cls, scores: Floats, generator: np.random.Generator) -> "_Patches":
        points = np.unique(scores, axis=1).T
        count = int(np.clip(len(points) // (30 * len(scores)), 1, _CLUSTERS))
        centres = points[generator.choice(len(points), count, replace=False)]
        for _ in range(8):
            labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
            clusters = [points[labels == label] for label in np.unique(labels)]
            centres = np.array([cluster.mean(axis=0) for cluster in clusters])
        clusters = [cluster for cluster in clusters if len(cluster) > 3 * len(scores)] + [points]
        spreads = [(x - x.mean(axis=0)).T @ (x - x.mean(axis=0)) / len(x) for x in clusters]
        roots = [np.linalg.cholesky(_INFLATION * x + (1e-12 * x.trace() + 1e-30) * np.eye(len(x))) for x in spreads]
        sizes = np.array([*map(len, clusters[:-1]), 0.2 * len(points)])
        return cls(np.array([x.mean(axis=0) for x in clusters]), np.array(roots), sizes / sizes.sum())

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        picked = generator.choice(len(self.shares), count, p=self.shares)
        noise = generator.standard_normal((count, self.centres.shape[1]))
        return np.asarray((self.centres[picked] + np.einsum("nij,nj->ni", self.roots[picked], noise)).T)

    def log_density(self, scores: Floats) -> Floats:
        """But for a constant."""
        whitened = np.linalg.inv(self.roots) @ (scores - self.centres[..., None])
        heights = np.log(self.shares) - np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(special.logsumexp(heights[:, None] - (whitened**2).sum(axis=1) / 2, axis=0))


class Particles:
    """`scores` has a column for each sample, island after island."""

    def __init__(
        self, log_likelihood: Callable[[Floats], Floats], dimensions: int, size: int, generator: np.random.Generator
    ) -> None:
        self._log_likelihood, self._generator, self.power = log_likelihood, generator, 0.0
        self.scores = generator.standard_normal((dimensions, size // ISLANDS * ISLANDS))
        self._fits = log_likelihood(self.scores)
        for _ in range(_MOST_STEPS):
            self._resample(self._next_step())
            self._spread()
            if self.power == 1:
                break

    def _next_step(self) -> float:
        step, fits = 1 - self.power, self._fits - self._fits.max()
        while effective_size(np.exp(step * fits)) < _KEPT * len(fits):
            step *= 0.8
        return step

    def _resample(self, step: float) -> None:
        islands = self._fits.reshape(ISLANDS, -1)
        picked = np.concatenate(
            [
                k * len(x) + resampled(np.exp(step * (x - x.max())), len(x), self._generator)
                for k, x in enumerate(islands)
            ]
        )
        self.scores, self._fits = self.scores[:, picked], self._fits[picked]
        self.power = 1.0 if step == 1 - self.power else self.power + step

    def _try(self, proposed: Floats, log_bias: Floats | float) -> Mask:
        fits, priors = self._log_likelihood(proposed), ((self.scores**2).sum(axis=0) - (proposed**2).sum(axis=0)) / 2
        taken = -self._generator.exponential(size=len(fits)) < self.power * (fits - self._fits) + priors + log_bias
        self.scores[:, taken], self._fits[taken] = proposed[:, taken], fits[taken]
        return taken

    def _spread(self) -> None:
        """Fresh draws from the patches; where few are taken, also steps along the lines between other samples."""
        (dimensions, size), generator = self.scores.shape, self._generator
        patches, moved = _Patches.of(self.scores, generator), np.zeros(size, dtype=bool)
        for sweep in range(_MOST_SWEEPS):
            proposed = patches.draw(size, generator)
            moved |= self._try(proposed, patches.log_density(self.scores) - patches.log_density(proposed))
            if moved.mean() >= _MOVED:
                return
            if moved.mean() < 0.1 * (sweep + 1):
                first, second = self.scores[:, generator.integers(size, size=(2, size))].swapaxes(0, 1)
                lengths = 10 ** generator.uniform(-3, 0.3, size) / math.sqrt(dimensions)
                self._try(self.scores + lengths * (first - second + 1e-3 * generator.standard_normal(first.shape)), 0.0)


def effective_samples(rows: Floats) -> float:
    """How many independent samples would leave the islands' mean ranks as far apart, for the first row or for all."""
    ratios = []
    for row in rows:
        ranks = np.searchsorted(np.sort(row), row)
        ratios.append(ranks.reshape(ISLANDS, -1).mean(axis=1).var(ddof=1) / ISLANDS / (ranks.var() or 1.0))
    distinct = len(np.unique(rows, axis=1).T)
    return float(min(distinct, 1 / max(ratios[0], np.mean(ratios), 1e-300)))
