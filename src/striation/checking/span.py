"""The span of K that a crack will meet, estimated without growing it: the crack is enlarged, and keeps its shape."""

import math
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.solver.packing import Packed

_SIZES = 400
_MOST_GROWTH = 100.0  # times the first size, for a part in which only a time or a far larger size ends growth


class Span(NamedTuple):
    """In m and MPa*m^0.5. Each K is the larger of the two tips'."""

    first_k_max: float
    last_k_max: float
    least_range: float
    """Of the narrowest cycle at the first size."""
    most_range: float
    """Of the widest cycle at any size."""
    last_a: float
    last_c: float | None
    fails_at_once: bool


def _enlargements(packed: Packed) -> Floats:
    """Factors on the first size, up to that at which a tip meets its stop or the geometry's limit."""
    case, part = packed.setup.case, packed.part
    a_stop = case.stop.a or math.inf
    if part.breakthrough is not None and a_stop > part.breakthrough:
        a_stop = math.inf
    most = min(_MOST_GROWTH, min(a_stop, float(part.limits[0])) / case.crack.a)
    if case.crack.c is not None:
        most = min(most, min(case.stop.c or math.inf, float(part.limits[1])) / case.crack.c)
    return np.geomspace(1.0, most, _SIZES)


def span_of_k(packed: Packed) -> Span:
    """From the first size to the first at which growth would end, single overloads aside."""
    setup, part, figures = packed.setup, packed.part, packed.load.figures
    crack, enlargements = setup.case.crack, _enlargements(packed)
    depth = math.inf if part.breakthrough is None else part.breakthrough
    a = np.minimum(crack.a * enlargements, depth)
    c = (crack.c or crack.a) * enlargements
    through = crack.a * enlargements > depth * (1 + 1e-9)
    factors = part.factors(a, c, through)
    per_load = np.array([factors.k_a, factors.k_c])[: part.tips] * packed.scale
    residual = np.array([factors.residual_a, factors.residual_c])[: part.tips]
    k_max = np.maximum(per_load * figures.highest, per_load * figures.lowest) + residual

    at_a, at_c, when_through = setup.toughness
    toughness = np.array([np.full(_SIZES, at_a), np.where(through, when_through, at_c)])[: part.tips]
    net_stress = np.abs(factors.net * packed.scale) * max(figures.highest, -figures.lowest)
    fails = (k_max >= toughness).any(axis=0) | (net_stress >= (setup.case.material.yield_strength or math.inf))
    last = int(fails.argmax()) if fails.any() else _SIZES - 1

    peaks, valleys, counts = packed.load.growing_rows
    ranges = (peaks - valleys)[counts > 0]
    strongest = np.abs(per_load[:, : last + 1]).max(axis=0)
    return Span(
        first_k_max=float(k_max[:, 0].max()),
        last_k_max=float(k_max[:, last].max()),
        least_range=float(strongest[0] * ranges.min()),
        most_range=float(strongest.max() * ranges.max()),
        last_a=float(a[last]),
        last_c=None if crack.c is None else float(c[last]),
        fails_at_once=bool(fails[0]),
    )
