"""One update of the strip: a peak, an advance of the tip, a valley, and the opening load that they leave.

The tip advances only by whole strides. So the opening load follows the crack's growth, whatever the growth in one
cycle, and its steady value depends on nothing but the constraint and the two loads.
"""

import math

from numba import types

from striation.kernels.jit import callback, inline, inner
from striation.kernels.pointers import DOUBLES, Doubles, shifted, stack_doubles
from striation.strip_yield.contact import CRUSHING, apply_load
from striation.strip_yield.influence import lifting_stress
from striation.strip_yield.layout import BARS, BARS_SIZE, STRIP
from striation.strip_yield.mesh import lay_bars, make_room, plastic_zone
from striation.strip_yield.stretch import keep_stretch
from striation.strip_yield.tuning import STRESS_TOLERANCE, STRIDES_IN_REVERSED_ZONE
from striation.strip_yield.wake import keep_wake, lump


@inline
def _guess_ahead(bars: Doubles, first: int, count: int, limit: float, zone: float) -> None:
    """Guesses that the bars from `first` on are at this limit within a zone of the tip, and rigid beyond."""
    for bar in range(first, count):
        if bars[BARS.edges + bar + 1] <= 1.0 + zone:
            bars[BARS.stress + bar] = limit
        else:
            bars[BARS.stress + bar] = 0.0


@inner
def _apply_peak(strip: Doubles, bars: Doubles, count: int, peak: float, constraint: float, zone: float) -> int:
    """Starts from an open wake, and bars that stretch within `zone`. Returns the last bar that yielded."""
    wake = int(strip[STRIP.wake])
    for bar in range(wake):
        bars[BARS.stress + bar] = 0.0
    _guess_ahead(bars, wake, count, constraint, zone)
    return apply_load(bars, count, wake, peak, constraint)


@inner
def _apply_valley(strip: Doubles, bars: Doubles, count: int, wake: int, valley: float, constraint: float) -> int:
    """Starts from the last valley's contact. The first `wake` bars are cut. Returns the last bar that yielded."""
    old_wake = int(strip[STRIP.wake])
    for bar in range(old_wake):
        bars[BARS.stress + bar] = strip[STRIP.contact + bar]
    _guess_ahead(bars, old_wake, count, CRUSHING, _reversed_zone(strip))
    return apply_load(bars, count, wake, valley, constraint)


@inline
def _reversed_zone(strip: Doubles) -> float:
    """That of the recent cycles, from which the stride was chosen."""
    return strip[STRIP.stride] * strip[STRIP.refinement] * STRIDES_IN_REVERSED_ZONE


@inline
def _move_tip(strip: Doubles, growth: float) -> None:
    """Measures from the new tip, and in units of the longer crack."""
    shrink = 1.0 / (1.0 + growth)
    for bar in range(int(strip[STRIP.wake])):
        strip[STRIP.width + bar] *= shrink
        strip[STRIP.length + bar] *= shrink
    for point in range(int(strip[STRIP.points]) + 1):
        strip[STRIP.distance + point] = shrink * (strip[STRIP.distance + point] - growth)
        strip[STRIP.stretch + point] *= shrink
    strip[STRIP.reach] = shrink * (strip[STRIP.reach] - growth)
    strip[STRIP.first_reach] *= shrink
    strip[STRIP.far_width] *= shrink


@callback(types.float64(DOUBLES, types.float64, types.float64, types.float64, types.float64, types.float64))
def update(strip: Doubles, before: float, peak: float, after: float, constraint: float, growth: float) -> float:
    """Applies a peak above 0 between two valleys. At the peak the tip advances by `growth`, which may be 0."""
    bars = stack_doubles(BARS_SIZE)
    is_new_zone = make_room(strip, plastic_zone(peak, constraint), growth)
    count = lay_bars(strip, growth, bars)
    wake = int(strip[STRIP.wake])

    last_yielded = -1
    if before < strip[STRIP.valley] - STRESS_TOLERANCE * peak:  # a higher valley than the last changes nothing
        last_yielded = _apply_valley(strip, bars, count, wake, before, constraint)
    stretching = math.inf if is_new_zone else _reversed_zone(strip)
    last_yielded = max(last_yielded, _apply_peak(strip, bars, count, peak, constraint, stretching))
    if growth > 0.0:
        wake += 1
    last_yielded = max(last_yielded, _apply_valley(strip, bars, count, wake, after, constraint))

    strip[STRIP.valley] = after
    strip[STRIP.opening] = after + lifting_stress(wake, shifted(bars, BARS.edges), shifted(bars, BARS.stress))
    keep_wake(strip, bars, wake)
    # The first bar beyond those that yielded is kept too, to mark where the old stretch resumes.
    keep_stretch(strip, bars, wake, min(max(last_yielded + 1, wake) + 1, count))
    if growth > 0.0:
        _move_tip(strip, growth)
        lump(strip)
    return 0.0


@inline
def rescale(strip: Doubles, stress_factor: float, zone_factor: float, stretch_factor: float) -> None:
    """Makes the strip that of a history whose stresses were all higher by one factor."""
    for bar in range(int(strip[STRIP.wake])):
        strip[STRIP.length + bar] *= stretch_factor
    for point in range(int(strip[STRIP.points]) + 1):
        strip[STRIP.distance + point] *= zone_factor
        strip[STRIP.stretch + point] *= stretch_factor
    strip[STRIP.reach] *= zone_factor
    strip[STRIP.first_reach] *= zone_factor
    strip[STRIP.far_width] *= zone_factor
    strip[STRIP.stride] *= zone_factor
    strip[STRIP.valley] *= stress_factor
