"""The warnings about many lives, each with a mask of the runs that it is about."""

import math
from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Floats, PerSample, Table, anywhere
from striation.core.warning import warning
from striation.diagnostics import shared
from striation.diagnostics.inputs import compresses
from striation.diagnostics.near_arrest import near_arrest_warnings
from striation.diagnostics.order import order_warnings
from striation.diagnostics.shared import Flagged, Moment
from striation.laws import curves
from striation.laws.growth_law import GrowthLaw
from striation.solver import layout as at
from striation.solver.packing import Packed

_MINOR_SHARE = 0.05  # the narrowest cycles, which do about this share of the growth, may lie below a law's data


def moments_of(packed: Packed, states: Table) -> list[Moment]:
    """The start, the end, and the point of breaking through."""
    through = states["through"] > 0
    a, c = states["a"].copy(), states["c"].copy()
    moments = [Moment.at_start(packed), Moment(packed.part, a, c, through)]
    if through.any():
        moments.append(Moment(packed.part, a, np.where(through, states["through_c"], c), False))
    return moments


def _tips(packed: Packed, moments: list[Moment]) -> Iterator[tuple[PerSample, PerSample]]:
    """K per unit of the block's load, and the residual K, for each tip at each moment."""
    for moment in moments:
        factors = moment.factors
        tips = (factors.k_a, factors.residual_a), (factors.k_c, factors.residual_c)
        yield from ((k * packed.scale, residual) for k, residual in tips[: packed.part.tips])


def _range_warnings(packed: Packed, moments: list[Moment]) -> Flagged:
    case = packed.setup.case
    for moment in moments:
        for valid in packed.part.ranges(moment.a, None if case.crack.c is None else moment.c):
            # A limit that varies from run to run cannot go into one text.
            varies = np.ndim(valid.low) or np.ndim(valid.high)
            text = f"{valid.name} is outside the formula's range" if varies else valid.complaint()
            yield valid.left(moment.through), warning(valid.code, f"geometry: {text}", valid.errs, None)


def _telling_cycles(rows: Floats) -> Iterator[tuple[PerSample, PerSample]]:
    """Peak and valley of the widest cycle, of the narrowest that matters, and of that with the highest valley."""
    peak, valley, counts = np.moveaxis(rows, -2, 0)
    order = np.argsort(peak - valley, axis=-1)
    growth = np.take_along_axis(counts * (peak - valley) ** 3, order, axis=-1).cumsum(axis=-1)
    narrowest = np.take_along_axis(order, (growth < _MINOR_SHARE * growth[..., -1:]).sum(-1, keepdims=True), axis=-1)
    for place in (order[..., -1:], narrowest, np.where(counts > 0, valley, -np.inf).argmax(axis=-1, keepdims=True)):
        yield np.take_along_axis(peak, place, axis=-1)[..., 0], np.take_along_axis(valley, place, axis=-1)[..., 0]


def _beyond_data(
    law: GrowthLaw,
    points: Floats,
    place: int,
    per_load: PerSample,
    residual: PerSample,
    cycle: tuple[PerSample, PerSample],
) -> Flagged:
    """`place` is the cycle's among the telling ones."""
    ends = [per_load * load + residual for load in cycle]
    k_max, k_min = np.maximum(ends[0], ends[1]), np.maximum(np.minimum(ends[0], ends[1]), law.floor)
    grows = k_max > np.maximum(k_min, 0)
    for edge, outside in curves.outside_data(points, k_max, k_min).items():
        if (place < 2 or "above" in edge) and outside.any():
            text = f"law: {edge}, so the rate is extrapolated"
            yield outside & grows, warning("beyond-rate-data", text, curves.errs_beyond(edge), None)


def _data_warnings(packed: Packed, moments: list[Moment]) -> Flagged:
    law = packed.setup.laws.a
    if (points := law.measured_points()) is None:
        return
    cycles = list(_telling_cycles(packed.load.some_rows))
    for per_load, residual in _tips(packed, moments):
        # Without residual stress, a cycle's ratio is fixed, so the two extreme samples pass every edge that any does.
        extremes = np.array([np.min(per_load), np.max(per_load)])
        is_plain = packed.loads.ndim == 2 and not anywhere(residual) and extremes[0] > 0
        for place, cycle in enumerate(cycles):
            if is_plain and not any(
                anywhere(outside) for outside, _ in _beyond_data(law, points, place, extremes, 0.0, cycle)
            ):
                continue
            yield from _beyond_data(law, points, place, per_load, residual, cycle)


def _clipping_warnings(packed: Packed, moments: list[Moment]) -> Flagged:
    if not packed.setup.laws.a.clips_unasked:
        return
    yield compresses(packed), shared.clipped_compression(None)
    if packed.part.has_residual:
        lowest = packed.load.figures.lowest
        for per_load, residual in _tips(packed, moments):
            yield (residual < 0) & (per_load * lowest + residual < 0), shared.clipped_compression(None)


def _stress_warnings(packed: Packed, moments: list[Moment]) -> Flagged:
    if packed.mechanism.memory_size and np.isfinite(packed.setup.model.most_stress(packed.setup.strengths)).any():
        sizes = (size for moment in moments for size in (moment.a, moment.c)[: packed.part.tips])
        for (per_load, residual), size in zip(_tips(packed, moments), sizes, strict=True):
            yield shared.is_overstressed(packed, per_load, residual, size), shared.overstressed(None)


def unchecked_k(packed: Packed, moments: list[Moment]) -> float | None:
    """The highest K that any of the runs reached, if they have no toughness."""
    if not any(np.isinf(toughness).any() for toughness in packed.setup.toughness):
        return None
    highest, lowest = packed.load.figures.highest, packed.load.figures.lowest
    tips = _tips(packed, moments[1:])
    reached = np.array([np.maximum(per_load * highest, per_load * lowest) + residual for per_load, residual in tips])
    return float(reached.max(initial=0.0, where=np.isfinite(reached)))


def warnings_at(packed: Packed, moments: list[Moment]) -> Flagged:
    """Those that follow from the crack's size at these moments, of which the first is the start."""
    for part in (_range_warnings, _data_warnings, _clipping_warnings, _stress_warnings):
        yield from part(packed, moments)
    is_short = np.minimum(moments[0].a, moments[0].c) < shared.SHORT_CRACK
    yield is_short, shared.short_crack(packed.setup.case, None)


def warnings_of(packed: Packed, states: Table, moments: list[Moment]) -> Flagged:
    """`states` are the outcomes of the packed runs. A text may come more than once."""
    case, stop = packed.setup.case, states["stop"].copy()
    cycles, through = np.where(stop == at.NO_GROWTH, math.inf, states["cycles"]), moments[1].through
    yield from warnings_at(packed, moments)
    if case.material.yield_strength is None:
        yield shared.net_stress_doubles(moments[0].factors.net, moments[1].factors.net), shared.unchecked_yield()
    yield shared.is_exposed(cycles, states["exposed_cycles"]), shared.late_peak("before the end of the life", None)
    yield states["mapped"] & packed.mechanism.fades, shared.settled_blocks()
    yield from order_warnings(packed, cycles, moments[0], moments[1])
    yield from shared.other_face_warnings(packed, through)
    yield from near_arrest_warnings(packed, moments[0])
    text = "geometry: the crack breaks through, and goes on as a through crack of size c"
    yield through, warning("breakthrough", text, None, None)
    yield (cycles == 0) & (stop < at.CYCLE_LIMIT), warning("first-cycle", "the part fails in the first cycle")
    if case.load.overloads:
        text = "load.overloads: one or more not applied, since the crack did not reach at_a"
        yield states["overloads"] < len(case.load.overloads), warning("overload-missed", text, None, None)
