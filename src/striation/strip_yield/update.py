"""One update of the strip: a peak, an advance of the tip, a valley, and the opening load that they leave.

The tip advances only by whole strides. So the opening load follows the crack's growth, whatever the growth in one
cycle, and its steady value depends on nothing but the constraint and the two loads.
"""

import math

from numba import types

from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import Address
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import DOUBLES, Doubles, call, shifted, stack_doubles
from striation.strip_yield.contact import BARS, BARS_SIZE, apply_load
from striation.strip_yield.influence import lifting_stress
from striation.strip_yield.strip import MOST_WAKE, STRIP, cut, keep_lengths, lay_bars

_STRIDE, _LEAST_STRIDE = 0.05, 0.1  # of the plastic zone at R = 0; and of that stride
_TOLERANCE = 3e-3  # on the bars' stresses, per peak stress
_PRECRACK_STRIDES = 28  # which bring the opening stress to within 0.002 of its steady share of the peak


@inline
def plastic_zone(peak: float, constraint: float) -> float:
    """Dugdale's, over the crack's half length, for a peak stress from 0 to below the constraint."""
    return 1.0 / math.cos(0.5 * math.pi * peak / constraint) - 1.0


@inline
def _stride(zone: float, peak: float, valley: float) -> float:
    """It shrinks with the reversed zone, which it has to resolve."""
    return _STRIDE * zone * larger(_LEAST_STRIDE, (1.0 - smaller(larger(valley / peak, 0.0), 1.0)) ** 2)


@inner
def _load(
    strip: Doubles, bars: Doubles, count: int, remote: float, guess: float, extent: float, limits: Doubles
) -> None:
    """Starts from a stress of `guess` within `extent` of the tip. `limits` are the constraint and the tolerance."""
    wake = int(strip[STRIP.wake])
    for bar in range(count):
        distance = 0.5 * (bars[BARS.edges + bar] + bars[BARS.edges + bar + 1]) - 1.0
        bars[BARS.stress + bar] = guess * (0.0 < distance < extent)
    keep_lengths(strip, bars, count, apply_load(bars, count, wake, remote, limits[0], limits[1]))


@callback(types.float64(DOUBLES, types.float64, types.float64, types.float64, types.float64, types.int64))
def update(strip: Doubles, before: float, peak: float, after: float, constraint: float, advances: int) -> float:
    """Applies a peak above 0 between two valleys. If the tip `advances`, it does so by one stride, at the peak."""
    bars, limits, zone = stack_doubles(BARS_SIZE), stack_doubles(2), plastic_zone(peak, constraint)
    limits[0], limits[1] = constraint, _TOLERANCE * peak
    strip[STRIP.reach] = larger(strip[STRIP.reach], zone)
    count, stride = lay_bars(strip, zone, bars), _stride(zone, peak, after)
    reversed_zone = 3.6 * stride
    if before < strip[STRIP.valley] - limits[1]:
        _load(strip, bars, count, before, -1.0, reversed_zone, limits)
    _load(strip, bars, count, peak, constraint, zone, limits)
    if advances:
        cut(strip, strip[STRIP.stride])
        strip[STRIP.reach] = larger(strip[STRIP.reach], 0.2 * zone)
        count = lay_bars(strip, zone, bars)
    _load(strip, bars, count, after, -1.0, reversed_zone, limits)
    lift = lifting_stress(int(strip[STRIP.wake]), shifted(bars, BARS.edges), shifted(bars, BARS.stress))
    strip[STRIP.opening], strip[STRIP.stride], strip[STRIP.valley] = after + lift, stride, after
    return 0.0


@inline
def precrack(updating: Address, strip: Doubles, peak: float, valley: float, constraint: float) -> None:
    """Gives an empty strip the wake of a crack that has always grown between these stresses, by `update`'s address.

    That wake's thickness is in proportion to the crack's length when it formed. So a few strides are taken, and after
    each the newest bar's length is carried back to the centre.
    """
    stride, width = _stride(plastic_zone(peak, constraint), peak, valley), shifted(strip, STRIP.width)
    wake = min(max(int(math.log(1.0 / stride) / math.log(1.7)), 2), MOST_WAKE - 2)
    ratio = stride ** (-1.0 / (wake - 1))
    for bar in range(wake):
        width[bar] = ratio**-bar - ratio ** -(bar + 1) * (bar < wake - 1)
    strip[STRIP.wake], strip[STRIP.stride], strip[STRIP.valley] = wake, stride, valley
    for _ in range(_PRECRACK_STRIDES):
        call(updating, strip, valley, peak, valley, constraint, 1)
        _carry_back(strip)
    call(updating, strip, valley, peak, valley, constraint, 1)


@inline
def _carry_back(strip: Doubles) -> None:
    width, length, newest = shifted(strip, STRIP.width), shifted(strip, STRIP.length), int(strip[STRIP.wake]) - 1
    rear, slope = 0.0, length[newest] / (1.0 - 0.5 * width[newest])
    for bar in range(newest):
        length[bar], rear = slope * (rear + 0.5 * width[bar]), rear + width[bar]
