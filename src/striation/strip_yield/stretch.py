"""The stretch of the material ahead of the tip.

It is held at points that are fixed in the material, apart from the bars. Only where bars yield are the points replaced,
since reading the whole stretch into each new mesh and back would smear an overload's zone.
"""

from striation.kernels.jit import inline, inner
from striation.kernels.pointers import Doubles, shifted, stack_doubles
from striation.strip_yield.layout import BARS, MOST_POINTS, STRIP

_CUBIC = 4  # points


@inline
def _polynomial(xs: Doubles, ys: Doubles, points: int, x: float) -> float:
    """Lagrange's, through the first `points`."""
    total = 0.0
    for point in range(points):
        numerator = ys[point]
        denominator = 1.0
        for other in range(points):
            if other != point:
                numerator *= x - xs[other]
                denominator *= xs[point] - xs[other]
        total += numerator / denominator
    return total


@inner
def read_stretch(strip: Doubles, bars: Doubles, count: int) -> None:
    """Gives each bar ahead of the tip the stretch at its centre, by the cubic through the nearest points."""
    edges = shifted(bars, BARS.edges)
    distance = shifted(strip, STRIP.distance)
    stretch = shifted(strip, STRIP.stretch)
    last = int(strip[STRIP.points])
    used = min(_CUBIC, last + 1)
    beyond = 0  # the first point that is farther than the bar's centre
    for bar in range(int(strip[STRIP.wake]), count):
        centre = 0.5 * (edges[bar] + edges[bar + 1]) - 1.0
        if centre >= distance[last]:
            bars[BARS.length + bar] = 0.0
            continue
        while distance[beyond] < centre:
            beyond += 1
        first = min(max(beyond - _CUBIC // 2, 0), last + 1 - used)
        bars[BARS.length + bar] = _polynomial(shifted(distance, first), shifted(stretch, first), used, centre)


@inner
def keep_stretch(strip: Doubles, bars: Doubles, first: int, end: int) -> None:
    """Replaces the points from the tip to the far edge of the bar `end - 1` by the centres of the bars from `first`."""
    edges = shifted(bars, BARS.edges)
    distance = stack_doubles(MOST_POINTS)
    stretch = stack_doubles(MOST_POINTS)
    points = 0
    for bar in range(first, end):
        distance[points] = 0.5 * (edges[bar] + edges[bar + 1]) - 1.0
        stretch[points] = bars[BARS.length + bar]
        points += 1
    old_points = int(strip[STRIP.points])
    first_that_fits = max(old_points + points - MOST_POINTS, 0)
    for old in range(first_that_fits, old_points):
        if strip[STRIP.distance + old] > edges[end] - 1.0:
            distance[points] = strip[STRIP.distance + old]
            stretch[points] = strip[STRIP.stretch + old]
            points += 1
    for point in range(points):
        strip[STRIP.distance + point] = distance[point]
        strip[STRIP.stretch + point] = stretch[point]
    strip[STRIP.points] = points
    strip[STRIP.distance + points] = strip[STRIP.reach]
    strip[STRIP.stretch + points] = 0.0
