"""The mesh: how far the tip advances at a time, and where the bars lie for one update.

    centre                       tip                                             reach
      |      |    |  | | ||||||||||||| |  |   |   |   |   |   |    |     |       |
      the wake                    near bars   far bars

All of it follows from two lengths: the reversed plastic zone, and the reach of the largest plastic zone.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, as_singles, shifted, stack_doubles
from striation.strip_yield.influence import fill_influences
from striation.strip_yield.layout import BARS, MOST_AHEAD, STRIP
from striation.strip_yield.stretch import read_stretch
from striation.strip_yield.tuning import (
    FAR_BAR_STRIDES,
    MOST_STRIDES_IN_REACH,
    NARROWEST_FAR_BAR,
    REVERSED_SHARE,
    STRIDES_IN_REVERSED_ZONE,
    WIDENING,
    WIDEST_FAR_BAR,
)


@inline
def plastic_zone(stress: float, limit: float) -> float:
    """Dugdale's, over the crack's half length, for a remote stress from 0 to below the bars' limit."""
    return 1.0 / math.cos(0.5 * math.pi * stress / limit) - 1.0


@inline
def stride_for(effective_range: float, constraint: float, refinement: float) -> float:
    """The stride that resolves the reversed zone, in which the stress falls from the constraint to -1."""
    return plastic_zone(effective_range, constraint + 1.0) / (refinement * STRIDES_IN_REVERSED_ZONE)


@inline
def least_stride(strip: Doubles) -> float:
    return strip[STRIP.reach] / (strip[STRIP.refinement] * MOST_STRIDES_IN_REACH)


@inline
def make_room(strip: Doubles, zone: float, growth: float) -> bool:
    """Extends the reach over a plastic zone and a few strides, and bounds the stride. True if the reach grew."""
    needed = larger(zone, FAR_BAR_STRIDES * larger(growth, strip[STRIP.stride]))
    extends = needed > strip[STRIP.reach]
    strip[STRIP.reach] = larger(needed, strip[STRIP.reach])
    strip[STRIP.stride] = larger(strip[STRIP.stride], least_stride(strip))
    if extends:
        narrowest = NARROWEST_FAR_BAR * needed / strip[STRIP.refinement]
        strip[STRIP.first_reach] = needed
        strip[STRIP.far_width] = larger(FAR_BAR_STRIDES * strip[STRIP.stride], narrowest)
    return extends


@inline
def _far_width(strip: Doubles, short_of_reach: float) -> float:
    """Of the far bar that ends this far short of the reach. In the outer part of the zone, it rises as a cube."""
    zone = strip[STRIP.first_reach]
    outwards = larger((zone - short_of_reach) / (REVERSED_SHARE * zone), 1.0)
    return smaller(strip[STRIP.far_width] * outwards**3, WIDEST_FAR_BAR * zone / strip[STRIP.refinement])


@inline
def _lay_ahead(strip: Doubles, edges: Doubles, count: int) -> int:
    """Adds the bars from the edge `count`, which is the tip's, to the reach. Returns the number of all bars.

    The far bars are laid back from the reach. So they keep their places in the material while the tip crosses an
    overload's zone, and its stretch need not be interpolated. They end where the near bars can widen to meet them.
    """
    tip = edges[count]
    end = 1.0 + strip[STRIP.reach]
    widening = WIDENING / strip[STRIP.refinement]

    far_edges = stack_doubles(MOST_AHEAD)
    far_bars = 0
    edge = end
    width = _far_width(strip, 0.0)
    while edge - width - tip > width / widening:
        far_edges[far_bars] = edge
        far_bars += 1
        edge -= width
        width = _far_width(strip, end - edge)

    # A near bar's width is about `widening` times its distance from a point that lies `offset` behind the tip.
    offset = smaller(strip[STRIP.stride], width) / widening
    spread = 1.0 + (edge - tip) / offset
    near_bars = math.ceil(math.log(spread) / math.log(1.0 + widening))
    ratio = spread ** (1.0 / near_bars)
    distance = offset
    for _ in range(near_bars):
        distance *= ratio
        count += 1
        edges[count] = tip + distance - offset
    for far_bar in range(far_bars - 1, -1, -1):
        count += 1
        edges[count] = far_edges[far_bar]
    return count


@inner
def lay_bars(strip: Doubles, growth: float, bars: Doubles) -> int:
    """Fills `bars` with the wake, the bar that this growth is to cut, if any, and those ahead. Returns their number."""
    edges = shifted(bars, BARS.edges)
    count = int(strip[STRIP.wake])
    edges[count] = 1.0
    for bar in range(count - 1, -1, -1):
        edges[bar] = edges[bar + 1] - strip[STRIP.width + bar]
        bars[BARS.length + bar] = strip[STRIP.length + bar]
    edges[0] = 0.0  # whatever the rounding
    if growth > 0.0:
        count += 1
        edges[count] = 1.0 + growth
    count = _lay_ahead(strip, edges, count)
    read_stretch(strip, bars, count)
    fill_influences(count, edges, shifted(bars, BARS.remote), as_singles(shifted(bars, BARS.influences)))
    return count
