"""What `cautions` tells about one life, as masks over many: which runs each warning is about."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.fields import Floats
from striation.laws import curves
from striation.solver import layout as at
from striation.solver.packing import Packed

Notes = Iterator[tuple[Any, str]]
_MINOR_SHARE = 0.05  # the narrowest cycles, which do about this share of the growth, may lie below a law's data


def _moments(packed: Packed, states: Any) -> list[tuple[Any, Any, Any]]:
    """a, c and whether the crack is through: at the start, at the end, and on the point of breaking through."""
    crack, through = packed.case.crack, states["through"] > 0
    a, c = states["a"].copy(), states["c"].copy()
    moments = [(crack.a, 1.0 if crack.c is None else crack.c, False), (a, c, through)]
    return [*moments, (a, np.where(through, states["through_c"], c), False)] if through.any() else moments


def _range_notes(packed: Packed, moments: list[tuple[Any, Any, Any]]) -> Notes:
    case = packed.case
    left: dict[str, Any] = {}
    for a, c, through in moments:
        for valid in case.geometry._ranges(a, None if case.crack.c is None else c):
            # A limit that varies from run to run cannot go into one text.
            varies = np.ndim(valid.low) or np.ndim(valid.high)
            text = f"{valid.name} is outside the formula's range" if varies else valid.complaint()
            left[text] = left.get(text, False) | valid.left(through)
    for text, outside in left.items():
        yield outside, f"geometry: {text}"


def _telling_cycles(loads: Floats) -> Iterator[tuple[Any, Any]]:
    """Peak and valley of the widest cycle, of the narrowest that matters, and of that with the highest valley."""
    peak, valley, counts = np.moveaxis(loads, -2, 0)
    order = np.argsort(peak - valley, axis=-1)
    growth = np.take_along_axis(counts * (peak - valley) ** 3, order, axis=-1).cumsum(axis=-1)
    narrowest = np.take_along_axis(order, (growth < _MINOR_SHARE * growth[..., -1:]).sum(-1, keepdims=True), axis=-1)
    for place in (order[..., -1:], narrowest, np.where(counts > 0, valley, -np.inf).argmax(axis=-1, keepdims=True)):
        yield np.take_along_axis(peak, place, axis=-1)[..., 0], np.take_along_axis(valley, place, axis=-1)[..., 0]


def _law_notes(packed: Packed, moments: list[tuple[Any, Any, Any]], scale: Any) -> Notes:
    case, law = packed.case, packed.case.law
    if (points := getattr(law, "points", None)) is None:
        return
    points, cycles = curves.in_base_units(points, law.rate_unit, law.k_unit), list(_telling_cycles(packed.loads))
    beyond: dict[str, Any] = {}
    for a, c, through in moments:
        factors = case.geometry._factors(a, c, through)
        tips = (factors.k_a, factors.residual_a), (factors.k_c, factors.residual_c)
        for gain, residual in tips[: case.geometry._tip_count()]:
            for place, cycle in enumerate(cycles):
                ends = [gain * scale * load + residual for load in cycle]
                k_max, k_min = np.maximum(*ends), np.maximum(np.minimum(*ends), law._floor())
                for edge, outside in curves.outside_data(points, k_max, k_min).items():
                    if place < 2 or "above" in edge:
                        beyond[edge] = beyond.get(edge, False) | (outside & (k_max > np.maximum(k_min, 0)))
    for edge, outside in beyond.items():
        yield outside, f"law: {edge}, so the rate is extrapolated"


def notes_of(packed: Packed, states: Any, scale: Any) -> Notes:
    """Each warning, with a truth value or an array of them over the solved runs. `states` are their outcomes."""
    case, stop, moments = packed.case, states["stop"].copy(), _moments(packed, states)
    yield from _range_notes(packed, moments)
    yield from _law_notes(packed, moments, scale)
    yield moments[1][2], "geometry: the crack breaks through, and goes on as a through crack of size c"
    yield (states["cycles"] == 0) & (stop < at.CYCLE_LIMIT), "the part fails in the first cycle"
    text = "material.toughness: not given, so fracture was not checked before the geometry's limit"
    yield (stop == at.GEOMETRY_LIMIT) & np.isinf(case._toughness(case._tip_laws().a)), text
    if case.load.overloads:
        text = "load.overloads: one or more not applied, since the crack did not reach at_a"
        yield states["overloads"] < len(case.load.overloads), text
