"""What a tip remembers: the bars of its wake, and the stretch of the material ahead.

The stretch is held at points that are fixed in the material, apart from the mesh, since reading it into each new mesh
and back would smear an overload's zone. It falls to 0 at `reach` from the tip.
"""

import math
from typing import NamedTuple

from striation.kernels.jit import inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, as_singles, shifted, stack_doubles
from striation.strip_yield.contact import BARS
from striation.strip_yield.influence import MOST_BARS, fill_influences

_ZONE_EDGES = 0.01, 0.02, 0.04, 0.08, 0.14, 0.23, 0.35, 0.5, 0.7, 1.0
_MOST_BEYOND, _MOST_POINTS = 16, 56
MOST_WAKE = MOST_BARS - len(_ZONE_EDGES) - _MOST_BEYOND
_NEARLY, _WIDENING, _CROWDED = 1.15, 1.35, 1.05


class StripLayout(NamedTuple):
    """The wake runs from the crack's centre to the tip, and the points from the tip onwards."""

    opening: int = 1  # the remote stress that opens the crack
    stride: int = 1  # the width of the next bar of the wake
    valley: int = 1  # the last that was solved
    reach: int = 1
    wake: int = 1
    points: int = 1
    width: int = MOST_WAKE
    length: int = MOST_WAKE
    place: int = _MOST_POINTS + 1
    stretch: int = _MOST_POINTS + 1
    end: int = 0


STRIP = offsets(StripLayout)


@inline
def _stretch_at(strip: Doubles, point: int, distance: float) -> tuple[float, int]:
    """The stretch at a distance from the tip, and the point from which to search for a greater distance."""
    place, stretch, points = shifted(strip, STRIP.place), shifted(strip, STRIP.stretch), int(strip[STRIP.points])
    if points == 0 or distance >= place[points]:
        return 0.0, point
    while place[point + 1] < distance:
        point += 1
    slope = (stretch[point + 1] - stretch[point]) / (place[point + 1] - place[point])
    return stretch[point] + slope * (distance - place[point]), point


@inner
def lay_bars(strip: Doubles, zone: float, bars: Doubles) -> int:
    """Meshes the wake, this plastic zone, and what older zones reach beyond it. Returns the number of bars."""
    edges, length, wake = shifted(bars, BARS.edges), shifted(bars, BARS.length), int(strip[STRIP.wake])
    edges[0], edges[wake], reach = 0.0, 1.0, strip[STRIP.reach]
    for bar in range(wake - 1, -1, -1):
        edges[bar], length[bar] = (edges[bar + 1] - strip[STRIP.width + bar]) * (bar > 0), strip[STRIP.length + bar]
    count, graded = wake, reach if reach < _NEARLY * zone else zone
    for share in _ZONE_EDGES:
        count += 1
        edges[count] = 1.0 + share * graded
    if graded < reach:
        beyond = min(math.ceil(math.log(reach / graded) / math.log(_WIDENING)), _MOST_BEYOND)
        ratio = (reach / graded) ** (1.0 / beyond)
        for _ in range(beyond):
            count, graded = count + 1, graded * ratio
            edges[count] = 1.0 + graded
    point = 0
    for bar in range(wake, count):
        length[bar], point = _stretch_at(strip, point, 0.5 * (edges[bar] + edges[bar + 1]) - 1.0)
    fill_influences(count, edges, shifted(bars, BARS.remote), as_singles(shifted(bars, BARS.columns)))
    return count


@inner
def keep_lengths(strip: Doubles, bars: Doubles, count: int, yielded: int) -> None:
    """Takes the bars' lengths back into the strip, as far as one bar past the last that yielded."""
    edges, wake = shifted(bars, BARS.edges), int(strip[STRIP.wake])
    for bar in range(wake):
        strip[STRIP.length + bar] = bars[BARS.length + bar]
    if yielded < wake:
        return
    place, stretch, new = stack_doubles(_MOST_POINTS), stack_doubles(_MOST_POINTS), min(yielded + 2, count) - wake
    for point in range(new):
        place[point] = 0.5 * (edges[wake + point] + edges[wake + point + 1]) - 1.0
        stretch[point] = bars[BARS.length + wake + point]
    beyond, old = _CROWDED * place[new - 1], int(strip[STRIP.points])
    for point in range(max(0, old + new - _MOST_POINTS), old):
        if strip[STRIP.place + point] > beyond:
            place[new], stretch[new], new = strip[STRIP.place + point], strip[STRIP.stretch + point], new + 1
    for point in range(new):
        strip[STRIP.place + point], strip[STRIP.stretch + point] = place[point], stretch[point]
    strip[STRIP.points], strip[STRIP.place + new], strip[STRIP.stretch + new] = new, strip[STRIP.reach], 0.0


@inline
def rescale(strip: Doubles, of_stress: float, of_zone: float, of_stretch: float) -> None:
    """Makes the strip that of a history whose stresses were all higher by one factor."""
    for bar in range(int(strip[STRIP.wake])):
        strip[STRIP.length + bar] *= of_stretch
    for point in range(int(strip[STRIP.points]) + 1):
        strip[STRIP.place + point] *= of_zone
        strip[STRIP.stretch + point] *= of_stretch
    strip[STRIP.reach] *= of_zone
    strip[STRIP.stride] *= of_zone
    strip[STRIP.valley] *= of_stress


@inner
def cut(strip: Doubles, growth: float) -> None:
    """Moves the tip on, which makes a bar of the wake. All lengths are then in units of the longer crack."""
    place, stretch, points = shifted(strip, STRIP.place), shifted(strip, STRIP.stretch), int(strip[STRIP.points])
    area, start, passed = 0.0, 0.0, 0
    for point in range(points):
        end = smaller(place[point + 1], growth)
        if end > start:
            area, start = area + (end - start) * _stretch_at(strip, point, 0.5 * (start + end))[0], end
        if place[point + 1] < growth:
            passed = point + 1
    shrink, wake = 1.0 / (1.0 + growth), int(strip[STRIP.wake])
    for point in range(passed, points + 1):
        place[point - passed], stretch[point - passed] = shrink * (place[point] - growth), shrink * stretch[point]
    strip[STRIP.points], strip[STRIP.reach] = points - passed, shrink * larger(strip[STRIP.reach] - growth, 0.0)
    strip[STRIP.width + wake], strip[STRIP.length + wake] = growth, area / growth
    for bar in range(wake + 1):
        strip[STRIP.width + bar] *= shrink
        strip[STRIP.length + bar] *= shrink
    _lump(strip, wake + 1)


@inline
def _lump(strip: Doubles, wake: int) -> None:
    """Merges neighbours that together are no wider than their distance from the tip, and a stride."""
    width, length = shifted(strip, STRIP.width), shifted(strip, STRIP.length)
    behind, bar = width[wake - 1], wake - 2
    while bar > 0:
        both = width[bar - 1] + width[bar]
        if both <= behind + 0.5 * width[bar] + width[wake - 1] or (bar == 1 and wake == MOST_WAKE):
            length[bar - 1] = (length[bar - 1] * width[bar - 1] + length[bar] * width[bar]) / both
            width[bar - 1], wake = both, wake - 1
            for later in range(bar, wake):
                width[later], length[later] = width[later + 1], length[later + 1]
        else:
            behind += width[bar]
        bar -= 1
    strip[STRIP.wake] = wake
