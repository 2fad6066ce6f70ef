"""Newman's strip-yield model, written plainly: in lists, with the textbook form of H, and an exact solver for contact.

Lengths are over the crack's half length, and stresses over the flow stress. The modulus is 1.
"""

from itertools import pairwise
from math import ceil, cos, inf, log, pi, sqrt

import numpy as np

TEN = np.cumsum([0.01, 0.01, 0.02, 0.04, 0.06, 0.09, 0.12, 0.15, 0.20, 0.30])


def influences(x, edges):
    """The opening at each x under a remote stress, and under a stress on each element."""
    d, x, b = edges[-1], np.asarray(x)[:, None], np.asarray(edges)[None, :]
    big_x, big_b = np.sqrt((d - x) * (d + x)), np.sqrt((d - b) * (d + b))
    h = (
        (b - x) * np.log(((d - x) * d + x * (d - b) + big_x * big_b) / (d * abs(b - x)))
        + (b + x) * np.log((d * d + big_x * big_b + b * x) / (d * (b + x)))
        + 2 * big_x * np.arctan2(b, big_b)
    )
    return 2 * big_x[:, 0], 2 / pi * np.diff(h)


def contact(g, gaps, upper):
    """Stresses from -1 to `upper` that close the gaps wherever they can, by Murty's least-index pivoting."""
    state = np.where(gaps > 0, 1, -1)  # at the upper bound, at the lower, or 0 between
    while True:
        stress, free = np.where(state > 0, upper, -1.0) * (state != 0), state == 0
        stress[free] = np.linalg.solve(g[np.ix_(free, free)], (gaps - g @ stress)[free])
        left = gaps - g @ stress
        wanted = np.where(free, 1 * (stress > upper + 1e-9) - (stress < -1 - 1e-9), state * (state * left >= -1e-15))
        if (wanted == state).all():
            return stress, left, state
        wrong = np.flatnonzero(wanted != state)[-1]
        state[wrong] = wanted[wrong]


def zone_of(peak, constraint):
    return 1 / cos(pi * peak / (2 * constraint)) - 1


class Strip:
    """`wake` is a list of [width, length] from the centre to the tip, and `points` one of (distance, stretch) ahead."""

    def __init__(self, peak, valley, constraint, share=0.05, strides=28):
        self.share, self.points, self.reach, self.valley = share, [], 0.0, valley
        self.stride = self.stride_of(zone_of(peak, constraint), peak, valley)
        behind = np.geomspace(1, self.stride, max(int(log(1 / self.stride) / log(1.7)), 2))
        self.wake = [[width, 0.0] for width in -np.diff([*behind, 0])]
        for _ in range(strides):
            self.update(valley, peak, valley, constraint, True)
            centres = np.cumsum(widths := np.array(self.wake)[:, 0]) - widths / 2
            self.wake = [[w, self.wake[-1][1] * x / centres[-1]] for w, x in zip(widths, centres, strict=True)]
        self.update(valley, peak, valley, constraint, True)

    def stride_of(self, zone, peak, valley):
        return self.share * zone * max(0.1, (1 - min(max(valley / peak, 0), 1)) ** 2)

    def stretch(self, distance):
        if not self.points:
            return 0 * distance
        (x0, y0), (x1, y1) = self.points[:2]
        return np.where(
            distance < x0,
            y0 + (distance - x0) * (y1 - y0) / (x1 - x0),
            np.interp(distance, *zip(*self.points, strict=True)),
        )

    def mesh(self, zone):
        ahead = self.reach * TEN
        if self.reach >= 1.15 * zone:
            more = min(ceil(log(self.reach / zone) / log(1.35)), 16)
            ahead = np.r_[zone * TEN, np.geomspace(zone, self.reach, more + 1)[1:]]
        widths, lengths = np.array(self.wake).T
        self.edges = np.r_[0, 1 - np.cumsum(widths[:0:-1])[::-1], 1, 1 + ahead]
        self.centres = (self.edges[1:] + self.edges[:-1]) / 2
        self.lengths = np.r_[lengths, self.stretch(self.centres[len(widths) :] - 1)]
        self.f, self.g = influences(self.centres, self.edges)

    def load(self, remote, constraint):
        ahead = self.centres > 1
        stress, left, state = contact(self.g, remote * self.f - self.lengths, constraint * ahead)
        yields = (state < 0) | ((state > 0) & ahead)
        self.lengths = self.lengths + left * yields
        for bar, length in zip(self.wake, self.lengths, strict=False):
            bar[1] = length
        if (yields & ahead).any():
            renewed = slice(len(self.wake), np.flatnonzero(yields)[-1] + 2)
            new = list(zip(self.centres[renewed] - 1, self.lengths[renewed], strict=True))
            self.points = [
                *new,
                *(point for point in self.points[:-1] if point[0] > 1.05 * new[-1][0]),
                (self.reach, 0),
            ]
        return stress

    def advance(self, growth):
        corners = np.array([0, *(x for x, _ in self.points if 0 < x < growth), growth])
        area = np.diff(corners) @ self.stretch((corners[1:] + corners[:-1]) / 2)
        self.wake = (np.array([*self.wake, [growth, area / growth]]) / (1 + growth)).tolist()
        self.points = [((x - growth) / (1 + growth), y / (1 + growth)) for x, y in self.points]
        self.points = [one for one, next_one in pairwise(self.points) if next_one[0] >= 0] + self.points[-1:]
        self.reach = (self.reach - growth) / (1 + growth)
        for near in range(len(self.wake) - 2, 0, -1):
            (w0, l0), (w1, l1) = self.wake[near - 1 : near + 1]
            if w0 + w1 <= sum(width for width, _ in self.wake[near + 1 :]) + w1 / 2 + self.wake[-1][0]:
                self.wake[near - 1 : near + 1] = [[w0 + w1, (l0 * w0 + l1 * w1) / (w0 + w1)]]

    def update(self, before, peak, after, constraint, advances):
        zone = zone_of(peak, constraint)
        self.reach = max(self.reach, zone)
        self.mesh(zone)
        if before < self.valley - 0.003 * peak:
            self.load(before, constraint)
        self.load(peak, constraint)
        if advances:
            self.advance(self.stride)
            self.mesh(zone)
        self.stress, wake = self.load(after, constraint)[: len(self.wake)], len(self.wake)
        f, g = influences(self.centres[wake - 1 : wake], self.edges[: wake + 1])
        self.opening = after - g[0] @ self.stress / f[0]
        self.stride, self.valley = self.stride_of(zone, peak, after), after

    def opening_as_newman(self):
        """The load whose K, at the rear of the newest element, cancels that of the contact behind it."""
        edges = self.edges[: len(self.wake)]
        return self.valley - 2 / pi * self.stress[:-1] @ np.diff(np.arcsin(edges / edges[-1]))


def closure_rate(rate, ratios, steady, k_max, k_min, k_opening):
    """For a law that counts compression. `steady` are the opening ratios at `ratios`."""
    if k_max <= k_opening:
        return 0.0
    ratio = k_min / k_max
    own = np.interp(ratio, ratios, steady)
    opening = max(k_opening / k_max, ratio + np.clip((ratio - 0.6) / 0.2, 0, 1) * (own - ratio))
    other = np.clip(np.interp(opening, steady, ratios), min(ratio, 0), max(ratio, 0.7))
    peaks = [(k_max * (1 - opening) / (1 - np.interp(r, ratios, steady)), r) for r in (ratio, other)]
    return (max if opening > own else min)(rate(peak, peak * r) for peak, r in peaks)


class Tip:
    """Takes cycles of stress, each as the valley before it, its peak, its paired valley, and whether it falls back.

    `constraint(k_max, k_min)` is a function, and so is `steady(constraint, stress)`, which gives ratios and their
    steady opening ratios. K per stress must stay in proportion to the root of the size.
    """

    def __init__(self, rate, flow_stress, constraint, steady, block):
        self.rate, self.flow, self.constraint, self.steady = rate, flow_stress, constraint, steady
        self.block, self.strip, self.grown, self.closing = block, None, 0.0, inf
        self.peak, self.before, self.after, self.stride_peak = -inf, inf, inf, -inf

    def growth(self, k_max, k_min, opening, k_unit):
        steady = self.steady(self.constraint(k_max, k_min), k_max / k_unit)
        return closure_rate(self.rate, *steady, k_max, k_min, opening * k_unit)

    def first_peak(self, size, k_per_stress, k_unit):
        """The constant peak whose stretch is the mean of the block's own, over the lesser of its first two spans."""
        cycles = [(peak * k_per_stress, paired * k_per_stress) for _, peak, paired, _ in self.block]
        k_top = max(cycles)[0]
        alpha, level = self.constraint(k_top, self.low * k_unit), 0.05
        zone = zone_of(k_top / k_unit, alpha)
        span = min(1, 0.1 / zone)
        for _ in range(3):
            peak = level * k_top / k_unit
            opening = peak * np.interp(min(self.low / peak, 0), *self.steady(alpha, peak))
            places, areas, ends, top, top_at = [0.0], [0.0], [], 1e-9, 0.0
            for k_max, k_min in cycles * 2:
                left = self.growth(k_max, k_min, opening, k_unit) / size / zone
                for step in [span / 20] * int(left / (span / 20)) + [left % (span / 20)]:
                    stretch = min(1.3 * max(top - (places[-1] - top_at), 0) ** 2 / top, top)
                    if (k_max / k_top) ** 2 >= stretch:
                        top = stretch = (k_max / k_top) ** 2
                        top_at = places[-1]
                    places.append(places[-1] + step)
                    areas.append(areas[-1] + stretch * step)
                ends.append(places[-1])
            edges = [0, span, 2 * span] if places[-1] >= 2 * span else [ends[len(cycles) - 1], ends[-1]]
            tried, level = level, sqrt(min(np.diff(np.interp(edges, places, areas)) / np.diff(edges)))
            if min(level - tried, 1 - level) < 0.01:
                break
        return level * k_top / k_unit

    def update(self, k_unit):
        alpha = self.constraint(self.peak * k_unit, min(self.before, self.after) * k_unit)
        advanced, self.stride_peak = False, max(self.stride_peak, self.peak)
        while True:
            stride = self.strip.stride
            self.strip.update(min(self.before, self.peak), self.peak, self.after, alpha, self.grown >= stride)
            if self.grown >= stride:
                self.grown, advanced = (self.grown - stride) / (1 + stride), True
            if self.grown < self.strip.stride:
                break
        if advanced:
            self.high, self.low, self.stride_peak = self.stride_peak, self.after, -inf
        else:
            self.high, self.low = max(self.high, self.peak), min(self.low, self.after)
        self.peak, self.before, self.after = -inf, inf, inf

    def grow(self, before, peak, paired, falls_back, size, k_per_stress):
        k_unit = self.flow * sqrt(pi * size)
        per_stress = k_per_stress / k_unit
        if self.strip is None:
            self.low = per_stress * min(cycle[2] for cycle in self.block)
            self.high = self.first_peak(size, k_per_stress, k_unit)
            self.strip = Strip(self.high, self.low, self.constraint(self.high * k_unit, self.low * k_unit))
        valley, margin = (
            min(before * per_stress, self.closing),
            0.05 * max(self.high - max(self.low, 0), 0.1 * self.high),
        )
        self.after = min(self.after, valley)
        if self.grown >= self.strip.stride or self.peak > self.high + margin or valley < self.low - margin:
            self.update(k_unit)
        if peak * per_stress > 1.001 * self.peak:
            self.before, self.after = min(self.before, self.after), inf
        self.peak, self.closing = max(self.peak, peak * per_stress), before * per_stress if falls_back else inf
        growth = self.growth(peak * k_per_stress, paired * k_per_stress, self.strip.opening, k_unit)
        self.grown += growth / size
        return growth
