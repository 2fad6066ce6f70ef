"""Probabilities for samples `start` to `stop`, made without those before them.

Each sample depends only on the seed and its own number, so any split of a study gives the same results.
"""

import functools
import hashlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from striation.core.arrays import Floats

SAMPLINGS = ("random", "latin-hypercube", "sobol")
EDGE = 2.0**-53  # keeps probabilities off 0 and 1, where a quantile is infinite
_SOBOL_BITS = 32
_SHUFFLE_ROUNDS = 8
_MIXERS = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)  # SplitMix64's


def _stream(seed: int, name: str) -> np.random.SeedSequence:
    """By the input's name, so that adding an input leaves the samples of the others as they were."""
    return np.random.SeedSequence([int.from_bytes(hashlib.sha256(name.encode()).digest()[:16]), seed])


def _random(seed: int, name: str, start: int, stop: int) -> Floats:
    bits = np.random.PCG64(_stream(seed, name))
    bits.advance(start)
    return np.random.Generator(bits).random(stop - start)


def _feistel(numbers: NDArray[np.uint64], bits: int, keys: NDArray[np.unsignedinteger]) -> NDArray[np.uint64]:
    """A keyed one-to-one map of the numbers below 2^bits."""
    widths = [bits // 2, bits - bits // 2]
    kept, changed = numbers & np.uint64(2 ** widths[0] - 1), numbers >> np.uint64(widths[0])
    for key in keys:
        mixed = (kept ^ key) * _MIXERS[0]
        mixed ^= mixed >> np.uint64(32)
        kept, changed = changed ^ (mixed * _MIXERS[1] >> np.uint64(64 - widths[1])), kept
        widths.reverse()
    return changed << np.uint64(widths[0]) | kept


def _strata(seed: int, name: str, start: int, stop: int, samples: int) -> NDArray[np.uint64]:
    """Part of a shuffle of range(samples). A stored shuffle would take memory on every worker."""
    keys, bits = _stream(seed, f"{name} strata").generate_state(_SHUFFLE_ROUNDS, np.uint64), samples.bit_length()
    strata = _feistel(np.arange(start, stop, dtype=np.uint64), max(bits, 4), keys)
    beyond = np.flatnonzero(strata >= samples)
    while len(beyond):
        strata[beyond] = again = _feistel(strata[beyond], max(bits, 4), keys)
        beyond = beyond[again >= samples]
    return strata


@functools.lru_cache(maxsize=8)
def _sobol_basis(seed: int, dimensions: int, bits: int) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The first point of scipy's scrambled sequence, and for each byte of a Gray code what it flips in that.

    scipy reaches point n in n steps, which would make a study in chunks quadratic.
    """
    from scipy.stats import qmc

    engine = qmc.Sobol(dimensions, bits=_SOBOL_BITS, rng=np.random.default_rng(seed))
    first = (engine.random(1)[0] * 2.0**_SOBOL_BITS).astype(np.uint32)
    flips, direction = np.zeros((-(-bits // 8), dimensions, 256), dtype=np.uint32), np.zeros_like(first)
    for bit in range(bits):
        if skipped := 2**bit - engine.num_generated:
            engine.fast_forward(skipped)
        # The Gray code of 2^bit has this bit and the one before it.
        direction = direction ^ first ^ (engine.random(1)[0] * 2.0**_SOBOL_BITS).astype(np.uint32)
        flips[bit // 8][:, np.arange(256) >> bit % 8 & 1 == 1] ^= direction[:, None]
    return first, flips


def _sobol(seed: int, dimensions: int, start: int, stop: int, samples: int) -> Floats:
    first, flips = _sobol_basis(seed, dimensions, (samples - 1).bit_length())
    numbers = np.arange(start, stop)
    gray, points = numbers ^ numbers >> 1, np.repeat(first[:, None], stop - start, axis=1)
    for byte, table in enumerate(flips):
        points ^= table.take(gray >> 8 * byte & 255, axis=1)
    return (points + 0.5) * 2.0**-_SOBOL_BITS


def probabilities(sampling: str, seed: int, names: Sequence[str], start: int, stop: int, samples: int) -> Floats:
    """A row for each name, strictly between 0 and 1."""
    if sampling == "sobol":
        return _sobol(seed, len(names), start, stop, samples)
    rows = np.empty((len(names), stop - start))
    for row, name in zip(rows, names, strict=True):
        row[:] = _random(seed, name, start, stop)
        if sampling == "latin-hypercube":
            row += _strata(seed, name, start, stop, samples)
            row /= samples
    return np.clip(rows, EDGE, 1 - EDGE, out=rows)
