"""A fleet flown part by part and flight by flight, with no weights: a = a0 exp(rate n), and K = stress sqrt(pi a)."""

import numpy as np
from scipy import stats


def fly(parts, flights, inspections, seed, *, rate, flaw, toughness, peak, detection, repair, critical, lincoln=False):
    """The share that fails in each flight, and the share found at each inspection. The distributions are scipy's.

    For Lincoln's form a broken part flies on, and is counted again. A repaired part keeps its growth rate.
    """
    generator = np.random.default_rng(seed)
    growth, a, tough = (x.rvs(parts, random_state=generator) for x in (rate, flaw, toughness))
    growth, flying, failures, found = np.exp(growth), np.ones(parts, dtype=bool), [], []
    for flight in range(1, flights + 1):
        a = a * growth
        broken = flying & ((peak.rvs(parts, random_state=generator) * np.sqrt(np.pi * a) >= tough) | (a >= critical))
        failures.append(broken.mean())
        flying &= lincoln | ~broken
        if flight in inspections:
            seen = flying & (generator.random(parts) < detection.cdf(a))
            found.append(seen.mean())
            a[seen], tough[seen] = (x.rvs(seen.sum(), random_state=generator) for x in (repair, toughness))
    return np.array(failures), np.array(found)


def lognormal(median, sigma):
    return stats.lognorm(sigma, scale=median)
