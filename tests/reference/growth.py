"""The plain growth loop. A tip is a function (k_max, k_min, size, k_per_stress) -> growth, with its own memory."""

from itertools import cycle
from math import pi, sqrt


def free_tip(rate):
    return lambda k_max, k_min, size, _: rate(k_max, k_min, size)


def wheeler_tip(rate, exponent, yield_strength, constraint=1.0, from_range=False):
    edge = 0.0

    def grow(k_max, k_min, size, _):
        nonlocal edge
        driver = k_max - max(k_min, 0) if from_range else k_max
        zone = (max(driver, 0) / yield_strength) ** 2 / (pi * constraint)
        if zone == 0:
            return rate(k_max, k_min, size)
        if size + zone < edge:
            return rate(k_max, k_min, size) * (zone / (edge - size)) ** exponent
        edge = size + zone
        return rate(k_max, k_min, size)

    return grow


def willenborg_tip(rate, shutoff, yield_strength, threshold=0.0, constraint=1.0):
    edge = k_overload = zone_overload = 0.0

    def grow(k_max, k_min, size, _):
        nonlocal edge, k_overload, zone_overload
        if k_max <= 0:
            return rate(k_max, k_min, size)
        zone = (k_max / yield_strength) ** 2 / (pi * constraint)
        if size + zone >= edge:
            edge, k_overload, zone_overload = size + zone, k_max, zone
            return rate(k_max, k_min, size)
        needed = k_overload * sqrt((edge - size) / zone_overload)
        cut = max(1 - threshold / k_max, 0) / (shutoff - 1) * (needed - k_max)
        return rate(max(k_max - cut, 0), max(k_min - cut, 0) if k_min > 0 else k_min, size)

    return grow


def life(factors, tips, loads, sizes, final_a, overloads=(), most=2_000_000):
    """Cycles until a reaches final_a, and the sizes then. factors(*sizes) is K per MPa at each tip.

    `loads` are (max, min) pairs in order; `overloads` are (at_a, max, min).
    """
    sizes, waiting, upcoming = list(sizes), sorted(overloads), cycle(loads)
    for done in range(most):
        high, low = waiting.pop(0)[1:] if waiting and sizes[0] >= waiting[0][0] else next(upcoming)
        growths = [
            tip(max(k * high, k * low), min(k * high, k * low), size, abs(k))
            for tip, k, size in zip(tips, factors(*sizes), sizes, strict=True)
        ]
        part = (final_a - sizes[0]) / growths[0] if sizes[0] + growths[0] >= final_a else 1.0
        reached = sizes[0] + growths[0] >= final_a
        sizes = [size + part * growth for size, growth in zip(sizes, growths, strict=True)]
        if reached:
            return done + part, sizes
    return None, sizes
