"""The strip of a crack that has always grown under one constant amplitude."""

import math

from striation.kernels.jit import inline
from striation.kernels.layouts import Address
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, shifted
from striation.strip_yield.layout import STRIP
from striation.strip_yield.mesh import make_room, plastic_zone, stride_for
from striation.strip_yield.tuning import FIRST_RANGE, PRECRACK_STRIDES, WIDENING


@inline
def _lay_flat_wake(strip: Doubles) -> None:
    """Bars with no length, from one stride at the tip, each wider than the last."""
    stride = strip[STRIP.stride]
    widening = WIDENING / strip[STRIP.refinement]
    wake = max(int(math.log(1.0 / stride) / math.log(1.0 + widening)), 2)
    ratio = stride ** (1.0 / (wake - 1))
    distance = 1.0  # from the tip to the bar's rear edge
    for bar in range(wake - 1):
        strip[STRIP.width + bar] = distance - ratio * distance
        distance *= ratio
    strip[STRIP.width + wake - 1] = distance
    strip[STRIP.wake] = wake


@inline
def _carry_back(strip: Doubles) -> None:
    """Gives the whole wake the newest bar's length, in proportion to the crack's size when each bar was cut."""
    width = shifted(strip, STRIP.width)
    length = shifted(strip, STRIP.length)
    newest = int(strip[STRIP.wake]) - 1
    slope = length[newest] / (1.0 - 0.5 * width[newest])
    rear = 0.0
    for bar in range(newest):
        length[bar] = slope * (rear + 0.5 * width[bar])
        rear += width[bar]


@inline
def steady_stride(update: Address, strip: Doubles, peak: float, valley: float, constraint: float) -> None:
    """Advances the tip by one stride at constant amplitude. `update` is the address of that kernel."""
    growth = strip[STRIP.stride]
    effective_range = larger(peak - larger(strip[STRIP.opening], valley), 0.0)
    strip[STRIP.stride] = stride_for(effective_range, constraint, strip[STRIP.refinement])
    call(update, strip, valley, peak, valley, constraint, growth)


@inline
def precrack(update: Address, strip: Doubles, peak: float, valley: float, constraint: float, refinement: float) -> None:
    """Fills an empty strip. A steady wake's shape is known, so a few strides find its thickness."""
    first_range = smaller(FIRST_RANGE * peak, peak - valley)
    strip[STRIP.refinement] = refinement
    strip[STRIP.valley] = valley
    strip[STRIP.opening] = peak - first_range
    strip[STRIP.stride] = stride_for(first_range, constraint, refinement)
    make_room(strip, plastic_zone(peak, constraint), 0.0)
    _lay_flat_wake(strip)
    for _ in range(int(refinement * PRECRACK_STRIDES)):
        steady_stride(update, strip, peak, valley, constraint)
        _carry_back(strip)
    steady_stride(update, strip, peak, valley, constraint)
