"""The wake: the bars that the tip has cut, and how they are lumped so that they stay few."""

from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger
from striation.kernels.pointers import Doubles, shifted
from striation.strip_yield.layout import BARS, MOST_WAKE, STRIP
from striation.strip_yield.tuning import LUMPING_ERROR


@inner
def keep_wake(strip: Doubles, bars: Doubles, wake: int) -> None:
    """Takes the first `wake` bars into the strip, as they are at a valley."""
    edges = shifted(bars, BARS.edges)
    strip[STRIP.wake] = wake
    for bar in range(wake):
        strip[STRIP.width + bar] = edges[bar + 1] - edges[bar]
        strip[STRIP.length + bar] = bars[BARS.length + bar]
        strip[STRIP.contact + bar] = bars[BARS.stress + bar]


@inline
def _may_lump(strip: Doubles, near: int, distance: float) -> bool:
    """Whether the bar `near`, at this distance from the tip, and the one behind it can act as one.

    Their lengths must agree, or lumping would flatten the hump that an overload leaves, and with it the delay. They
    may differ more if they are narrow for their distance, and more again if that is many times the zones' reach.
    """
    refinement = strip[STRIP.refinement]
    width = strip[STRIP.width + near - 1] + strip[STRIP.width + near]
    relative_width = refinement * width / distance
    far_length = strip[STRIP.length + near - 1]
    near_length = strip[STRIP.length + near]
    difference = refinement * abs(far_length - near_length)
    allowed = LUMPING_ERROR * larger(distance / strip[STRIP.reach], 1.0)
    return relative_width <= 1.0 and difference * relative_width <= allowed * larger(far_length, near_length)


@inline
def _slope(width: Doubles, length: Doubles, bar: int) -> float:
    """Of the wake's thickness, from the centre of this bar to that of the next."""
    return 2.0 * (length[bar + 1] - length[bar]) / (width[bar] + width[bar + 1])


@inline
def _curvature(width: Doubles, length: Doubles, bar: int) -> float:
    """The second derivative of the wake's thickness, from this bar and its two neighbours."""
    span = 0.25 * (width[bar - 1] + 2.0 * width[bar] + width[bar + 1])
    return (_slope(width, length, bar) - _slope(width, length, bar - 1)) / span


@inline
def _lumped_length(width: Doubles, length: Doubles, far: int) -> float:
    """The wake's thickness at the common centre of the bar `far` and the next, which must not be the newest.

    The mean alone would wear down a rounded hump a little at each lumping. So the curvature counts too, by the
    harmonic mean of the two bars', unless they differ in sign, as at a step.
    """
    near = far + 1
    mean = (length[far] * width[far] + length[near] * width[near]) / (width[far] + width[near])
    if far == 0:
        return mean
    far_curvature = _curvature(width, length, far)
    near_curvature = _curvature(width, length, near)
    if far_curvature * near_curvature <= 0.0:
        return mean
    curvature = 2.0 * far_curvature * near_curvature / (far_curvature + near_curvature)
    return mean - curvature * width[far] * width[near] / 8.0


@inline
def _lump_pair(strip: Doubles, near: int) -> None:
    """Makes one bar of the bar `near` and the one behind it."""
    width = shifted(strip, STRIP.width)
    length = shifted(strip, STRIP.length)
    contact = shifted(strip, STRIP.contact)
    length[near - 1] = _lumped_length(width, length, near - 1)
    width[near - 1] += width[near]
    strip[STRIP.wake] -= 1.0
    for bar in range(near, int(strip[STRIP.wake])):
        width[bar] = width[bar + 1]
        length[bar] = length[bar + 1]
        contact[bar] = contact[bar + 1]


@inner
def lump(strip: Doubles) -> None:
    """Lumps what may be, from the tip backwards, and leaves room for one more bar."""
    newest = int(strip[STRIP.wake]) - 1
    distance = strip[STRIP.width + newest]
    for near in range(newest - 1, 0, -1):
        if _may_lump(strip, near, distance):
            _lump_pair(strip, near)
        else:
            distance += strip[STRIP.width + near]
    if strip[STRIP.wake] == MOST_WAKE:
        _lump_pair(strip, 1)
