"""Newman's strip-yield model, written plainly: in lists, in double precision, and with the textbook form of H.

Lengths are over the crack's half length, and stresses over the flow stress. The modulus is 1.
"""

from itertools import count
from math import ceil, cos, inf, log, pi, sqrt

import numpy as np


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
    """Stresses from -1 to `upper` that close the gaps wherever they can; the gaps left; and each element's state."""
    state = np.zeros(len(gaps), dtype=int)  # 1 at the upper bound, -1 at the lower, 0 between
    for attempt in count():
        free = state == 0
        stress = np.select([state > 0, state < 0], [upper, -1.0])
        stress[free] = np.linalg.solve(g[np.ix_(free, free)], (gaps - g @ stress)[free])
        left = gaps - g @ stress
        wanted = np.select(
            [free & (stress > upper + 1e-7), free & (stress < -1 - 1e-7), state * left < -1e-7 * g.diagonal()],
            [1, -1, 0],
            state,
        )
        wrong = np.flatnonzero(wanted != state)
        if not len(wrong):
            return stress, left, state
        changed = wrong if attempt < 30 else wrong[-1:]  # one at a time cannot go in a circle
        state[changed] = wanted[changed]


def zone_of(stress, limit):
    return 1 / cos(pi * stress / (2 * limit)) - 1


class Strip:
    """A precracked strip. `fineness` is 1 for the standard mesh, and 2 for the fine.

    `wake` is a list of (width, length) from the centre to the tip, and `points` one of (distance, stretch) ahead.
    """

    def __init__(self, peak, valley, constraint, fineness=1):
        self.fineness = fineness
        self.points = [(0.0, 0.0)]
        self.reach = 0.0
        self.valley = valley
        self.opening = max(0.4 * peak, valley)
        self.stride = self.stride_of(peak - self.opening, constraint)
        self.make_room(zone_of(peak, constraint), 0)
        behind = np.geomspace(1, self.stride, max(int(log(1 / self.stride) / log(1 + 0.5 / fineness)), 2))
        self.wake = [(width, 0.0) for width in -np.diff([*behind, 0])]
        for stride in range(48 * fineness + 1):
            if stride > 0:  # a steady wake's thickness is in proportion to the crack's size when it was cut
                widths, lengths = np.transpose(self.wake)
                centres = np.cumsum(widths) - widths / 2
                self.wake = list(zip(widths, lengths[-1] * centres / centres[-1], strict=True))
            growth = self.stride
            self.stride = self.stride_of(peak - max(self.opening, valley), constraint)
            self.update(valley, peak, valley, constraint, growth)

    def stride_of(self, effective_range, constraint):
        return zone_of(effective_range, constraint + 1) / (8 * self.fineness)

    def make_room(self, zone, growth):
        needed = max(zone, 4 * growth, 4 * self.stride)
        self.stride = max(self.stride, max(self.reach, needed) / (400 * self.fineness))
        if needed > self.reach:
            self.reach = needed
            self.first_reach = needed
            self.far_width = max(4 * self.stride, needed / (64 * self.fineness))

    def stretch(self, distance):
        places, stretches = np.transpose(self.points)
        if distance >= places[-1]:
            return 0.0
        first = max(min(np.searchsorted(places, distance) - 2, len(places) - 4), 0)
        nearest = slice(first, first + 4)
        offsets = (places[nearest] - distance) / places[-1]
        return np.linalg.solve(np.vander(offsets), stretches[nearest])[-1]

    def mesh(self, growth):
        widening = 0.5 / self.fineness
        far = [self.reach]
        while True:
            share = 1 - (self.reach - far[0]) / self.first_reach
            width = min(self.far_width * max(2 * share, 1) ** 3, self.first_reach / (8 * self.fineness))
            if far[0] - width - growth <= width / widening:
                break
            far.insert(0, far[0] - width)
        origin = growth - min(self.stride, width) / widening
        near_bars = ceil(log((far[0] - origin) / (growth - origin)) / log(1 + widening))
        near = origin + np.geomspace(growth - origin, far[0] - origin, near_bars + 1)
        ahead = [*near[0 if growth else 1 : -1], *far]
        widths, lengths = np.transpose(self.wake)
        self.edges = np.r_[0, 1 - np.cumsum(widths[:0:-1])[::-1], 1, 1 + np.array(ahead)]
        self.centres = (self.edges[1:] + self.edges[:-1]) / 2
        self.lengths = np.r_[lengths, [self.stretch(x - 1) for x in self.centres[len(widths) :]]]
        self.f, self.g = influences(self.centres, self.edges)
        self.yielded = np.zeros(len(self.centres), dtype=bool)

    def load(self, remote, constraint, tip):
        ahead = self.centres > tip
        stress, left, state = contact(self.g, remote * self.f - self.lengths, constraint * ahead)
        yields = (state < 0) | ((state > 0) & ahead)
        self.lengths[yields] += left[yields]
        self.yielded |= yields
        return stress[~ahead]

    def lumped_length(self, far):
        """At the common centre of two elements, on a parabola whose curvature comes from their neighbours."""
        widths, lengths = np.transpose(self.wake)
        centres = np.cumsum(widths) - widths / 2
        middle = centres[far] + widths[far + 1] / 2
        length = np.interp(middle, centres, lengths)
        if far > 0:
            x = centres[far - 1 : far + 3]
            slopes = np.diff(lengths[far - 1 : far + 3]) / np.diff(x)
            bends = np.diff(slopes) / (x[2:] - x[:-2])
            if bends.prod() > 0:
                length += 2 * bends.prod() / bends.sum() * (middle - x[1]) * (middle - x[2])
        return length

    def lump(self):
        for near in range(len(self.wake) - 2, 0, -1):
            (far_width, far_length), (near_width, near_length) = self.wake[near - 1 : near + 1]
            distance = sum(width for width, _ in self.wake[near + 1 :])
            span = self.fineness * (far_width + near_width) / distance
            difference = self.fineness * abs(far_length - near_length)
            if span <= 1 and span * difference <= 0.003 * max(distance / self.reach, 1) * max(far_length, near_length):
                self.wake[near - 1 : near + 1] = [(far_width + near_width, self.lumped_length(near - 1))]

    def update(self, before, peak, after, constraint, growth):
        self.make_room(zone_of(peak, constraint), growth)
        self.mesh(growth)
        if before < self.valley - 1e-4 * peak:
            self.load(before, constraint, 1)
        self.load(peak, constraint, 1)
        tip = 1 + growth
        self.stress = self.load(after, constraint, tip)
        self.valley = after
        cut = len(self.stress)
        widths = np.diff(self.edges[: cut + 1])
        f, g = influences([tip - 0.9 * widths[-1]], self.edges[: cut + 1])
        self.opening = after - g[0] @ self.stress / f[0]

        end = min(max([cut - 1, *np.flatnonzero(self.yielded)]) + 2, len(self.centres))
        renewed = zip(self.centres[cut:end] - 1, self.lengths[cut:end], strict=True)
        kept = [point for point in self.points[:-1] if point[0] > self.edges[end] - 1]
        self.points = [((x - growth) / tip, y / tip) for x, y in [*renewed, *kept, (self.reach, 0)]]
        self.wake = list(zip(widths / tip, self.lengths[:cut] / tip, strict=True))
        self.reach = (self.reach - growth) / tip
        self.first_reach /= tip
        self.far_width /= tip
        if growth:
            self.lump()

    def opening_as_newman(self):
        """The load whose K, at the rear of the newest element, cancels that of the contact behind it."""
        edges = self.edges[: len(self.stress)]
        return self.valley - 2 / pi * self.stress[:-1] @ np.diff(np.arcsin(edges / edges[-1]))


def closure_rate(rate, ratios, on_mesh, converged, k_max, k_min, k_opening):
    """For a law that counts compression. `on_mesh` and `converged` are the steady opening ratios at `ratios`."""
    if k_max <= k_opening:
        return 0.0
    ratio = k_min / k_max
    own = np.interp(ratio, ratios, converged)
    error = np.interp(ratio, ratios, on_mesh) - own
    opening = max(k_opening / k_max, ratio)
    opening -= np.interp(opening, [own + error, own + error + 2 * abs(error)], [error, 0])
    opening = max(opening, ratio)
    other = np.clip(np.interp(opening, converged, ratios), min(ratio, 0), max(ratio, 0.7))
    peaks = [(k_max * (1 - opening) / (1 - np.interp(r, ratios, converged)), r) for r in (ratio, other)]
    return (max if opening > own else min)(rate(peak, peak * r) for peak, r in peaks)


class Tip:
    """Takes cycles of stress, each as the valley before it, its peak, its paired valley, and whether it falls back.

    `constraint(k_max, k_min)` is a function, and so is `steady(constraint, stress)`, which gives ratios, and their
    steady opening ratios on this mesh and converged. K per stress must stay in proportion to the root of the size.
    """

    def __init__(self, rate, flow_stress, constraint, steady, block, fineness=1):
        self.rate, self.flow, self.constraint, self.steady = rate, flow_stress, constraint, steady
        self.block, self.fineness = block, fineness
        self.strip = None
        self.grown = 0.0
        self.cycles = []  # the growth and the effective range of each since the tip advanced
        self.peak = self.stride_peak = -inf
        self.before = self.after = self.closing = inf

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
            opening = peak * np.interp(min(self.low / peak, 0), *self.steady(alpha, peak)[:2])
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

    def update(self, k_unit, is_overload):
        strip, lowest = self.strip, min(self.before, self.after)
        alpha = self.constraint(self.peak * k_unit, lowest * k_unit)
        loads = min(self.before, self.peak), self.peak, self.after, alpha
        self.stride_peak = max(self.stride_peak, self.peak)
        if self.precracked and np.allclose([self.peak, self.after, lowest], self.precracked, atol=0.002 * self.peak):
            self.grown, self.cycles = 0.0, []  # the loads are still the precrack's, and the strip is steady
            self.stride_peak = -inf
        elif self.grown < strip.stride or is_overload:
            self.precracked = None
            strip.update(*loads, 0)
            self.high = max(self.high, self.peak)
            self.low = min(self.low, self.after)
        else:
            self.precracked = None
            growths, ranges = np.transpose(self.cycles)
            wanted = strip.stride_of(min(sqrt(np.average(ranges**2, weights=growths)), self.peak - lowest), alpha)
            wanted = max(wanted, strip.reach / (400 * self.fineness))
            self.grown = min(self.grown, strip.stride + max(strip.reach, zone_of(self.peak, alpha)))
            while self.grown >= strip.stride:
                growth = strip.stride
                strip.stride = min(wanted, 1.2 * growth)
                strip.update(*loads, growth)
                self.grown = (self.grown - growth) / (1 + growth)
            self.high, self.low = self.stride_peak, self.after
            self.stride_peak = -inf
            self.cycles = []
        self.peak = -inf
        self.before = self.after = inf

    def grow(self, before, peak, paired, falls_back, size, k_per_stress):
        k_unit = self.flow * sqrt(pi * size)
        per_stress = k_per_stress / k_unit
        if self.strip is None:
            self.low = per_stress * min(cycle[2] for cycle in self.block)
            self.high = self.first_peak(size, k_per_stress, k_unit)
            alpha = self.constraint(self.high * k_unit, self.low * k_unit)
            self.strip = Strip(self.high, self.low, alpha, self.fineness)
            self.precracked = self.high, self.low, self.low
        valley = min(before * per_stress, self.closing)
        margin = 0.1 / self.fineness * max(self.high - max(self.low, 0), 0.1 * self.high)
        self.after = min(self.after, valley)
        if self.grown >= self.strip.stride or self.peak > self.high + margin or valley < self.low - margin:
            self.update(k_unit, self.peak > self.high + margin)
        if peak * per_stress > 1.001 * self.peak:
            self.before = min(self.before, self.after)
            self.after = inf
        self.peak = max(self.peak, peak * per_stress)
        self.closing = before * per_stress if falls_back else inf
        growth = self.growth(peak * k_per_stress, paired * k_per_stress, self.strip.opening, k_unit)
        self.grown += growth / size
        self.cycles.append((growth, peak * per_stress - max(self.strip.opening, paired * per_stress)))
        return growth
