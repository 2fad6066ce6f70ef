"""Weight functions integrated over a profile, in closed form, so the singularity costs no accuracy.

A profile of straight pieces is its stress at x = 0 plus a ramp, kink * (x - place), from each place onwards.
Its table holds the number of places, that stress, the places, and the kinks.

A weight function is a tuple w, with K = the integral from 0 to 1 of stress * sum(w[k] v^((k - 1)/2)) dv. Here v is
1 - x/size for the tip at x = size (the far tip), and x/size for a tip on the surface x = 0 (the near tip).
"""

import math

import numpy as np

from striation.kernels.jit import inline, summing
from striation.kernels.pointers import Doubles, shifted

WeightFunction = tuple[float, ...]
# For a smooth stress: Gauss points in t = sqrt(v), in which a weight function is a polynomial with no singularity.
_NODES, SPANS = np.polynomial.legendre.leggauss(16)
ROOTS = (_NODES + 1) / 2


@inline
def tables(data: Doubles) -> tuple[Doubles, Doubles]:
    """The tables of the applied and of the residual stress."""
    return shifted(data, 1), shifted(data, int(data[0]))


@inline
def is_given(table: Doubles) -> bool:
    return table[0] > 0.0


@inline
def _places_before(table: Doubles, size: float) -> int:
    count, span = 0, int(table[0]) + 1
    while span > 1:
        half = span >> 1
        count += half * (table[1 + count + half] < size)
        span -= half
    return count


@inline
def under_uniform(w: WeightFunction) -> float:
    """K under a stress of 1."""
    total = 0.0
    for k in range(len(w)):
        total += w[k] * (2.0 / (k + 1))
    return total


@summing
def at_far_tip(table: Doubles, size: float, w: WeightFunction) -> float:
    """K at the tip at x = size, for a weight function of nine terms."""
    places, kinks = shifted(table, 2), shifted(table, 2 + int(table[0]))
    # A ramp that starts at v adds w[k] v^((k + 3)/2) 4/((k + 1)(k + 3)).
    r0, r1, r2, r3 = w[0] * (4 / 3), w[1] * (4 / 8), w[2] * (4 / 15), w[3] * (4 / 24)
    r4, r5, r6, r7, r8 = w[4] * (4 / 35), w[5] * (4 / 48), w[6] * (4 / 63), w[7] * (4 / 80), w[8] * (4 / 99)
    ramps, per_size = 0.0, 1.0 / size
    for k in range(_places_before(table, size)):
        v = (size - places[k]) * per_size
        t = math.sqrt(v)
        even, odd = r0 + v * (r2 + v * (r4 + v * (r6 + v * r8))), r1 + v * (r3 + v * (r5 + v * r7))
        ramps += kinks[k] * v * (even * t + odd * v)
    return table[1] * under_uniform(w) + size * ramps


@summing
def at_near_tip(table: Doubles, size: float, w: WeightFunction) -> float:
    """K at the tip on the surface x = 0, for a weight function of four terms."""
    places, kinks = shifted(table, 2), shifted(table, 2 + int(table[0]))
    uniform, rising = under_uniform(w), w[0] * (2 / 3) + w[1] * (2 / 4) + w[2] * (2 / 5) + w[3] * (2 / 6)
    r0, r1, r2, r3 = w[0] * (4 / 3), w[1] * (4 / 8), w[2] * (4 / 15), w[3] * (4 / 24)
    ramps, per_size = 0.0, 1.0 / size
    for k in range(_places_before(table, size)):
        v = places[k] * per_size
        t = math.sqrt(v)
        ramps += kinks[k] * (rising - v * uniform + v * ((r0 + v * r2) * t + (r1 + v * r3) * v))
    return table[1] * uniform + size * ramps


@inline
def at_both_tips(
    table: Doubles, scale: float, size: float, far: WeightFunction, near: WeightFunction
) -> tuple[float, float]:
    """K at the far tip and at the near tip, under the table's stress times `scale`."""
    return scale * at_far_tip(table, size, far), scale * at_near_tip(table, size, near)


@inline
def far_weight_function(size: float, uniform: float, rising_share: float) -> WeightFunction:
    """Shen and Glinka's (1991) weight function at the far tip, from K under 1 and its share under x/size."""
    first = math.sqrt(2.0 * size / math.pi)
    second = uniform * (6.0 * rising_share - 2.0) - 4.8 * first
    return first, second, 3.0 * first, 2.0 * (uniform - second - 4.0 * first), 0.0, 0.0, 0.0, 0.0, 0.0


@inline
def near_weight_function(size: float, uniform: float, rising_share: float) -> WeightFunction:
    """The same at the near tip. It vanishes at x = size."""
    first = 2.0 * math.sqrt(size / math.pi)
    second = uniform * (12.0 - 30.0 * rising_share) - 8.0 * first
    third = uniform * (90.0 * rising_share - 30.0) + 15.0 * first
    return first, second, third, -(first + second + third)
