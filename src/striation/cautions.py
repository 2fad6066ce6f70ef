"""What a user has to be told about a life: formulas out of range, choices not made, stops not checked."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from striation.case import Case
from striation.display import count, shown_units
from striation.fields import Floats
from striation.geometry.lanes import Factors
from striation.history import History
from striation.interaction.none import NoInteraction
from striation.laws.base import Law
from striation.materials import library

_SUSPICIOUS_STRESS = 0.5  # MPa; `35 * kN` is the bare float 0.035
_MOMENTS, _ROWS = 20, 200  # how finely a life is searched for cycles beyond a law's data


def input_notes(case: Case, loads: Floats, scale: Any) -> Iterator[str]:
    """Warnings that follow from the inputs alone. The case may be a study's, with arrays for numbers."""
    yield from case.geometry._notes()
    yield from case.law._notes()
    yield from case._notes()
    yield from library.notes(case.material.name, "material")
    yield from case.load._notes()
    compresses = loads[..., 1, :].min() < 0 or any(
        np.any(np.less(o.min, 0)) for o in case.load.overloads if o.min is not None
    )
    if compresses:
        yield from case.geometry._compression_notes()
    if case.material.yield_strength is not None and not case.geometry._knows_net_section:
        yield "geometry: its net section is not known, so net-section yield is checked with the gross stress only"
    if compresses and case.law._clips_unasked():
        yield (
            "law.negative_ratio: the load has compression, and no choice was made, so Kmin below 0 counts as 0 "
            '("clip"); "full" can shorten the life by up to 2^m times at R = -1'
        )
    if case._text is None and not case.load._is_force and np.max(scale) < _SUSPICIOUS_STRESS:
        yield (
            f"load: the largest load is a stress of only {np.max(scale):.3g} MPa; a bare number is a stress, "
            'so give a force as text, as in "35 kN"'
        )
    thickness = case.geometry._breakthrough()
    if case.stop.a is not None and thickness is not None and np.any(case.stop.a > thickness * (1 + 1e-12)):
        yield "stop.a: is beyond the thickness, so it is never reached; stop.c ends a through crack"


def _where(case: Case, cycles: float, a: float, c: float | None) -> str:
    length = shown_units(case).length
    return f"{count(cycles)} cycles (a = {length.show(a)}" + ("" if c is None else f", c = {length.show(c)}") + ")"


def range_notes(case: Case, history: History, through: Any) -> Iterator[str]:
    """Where the crack first left each of the geometry's ranges."""
    for valid in case.geometry._ranges(history.a, history.c):
        outside = np.broadcast_to(valid.left(through), history.a.shape)
        if not outside.any():
            continue
        first, value = int(outside.argmax()), np.broadcast_to(valid.value, history.a.shape)
        high = value[first] > valid.high
        limit, place = valid.high if high else valid.low, "the start"
        if first > 0:
            rise = value[first] - value[first - 1]
            share = np.clip((limit - value[first - 1]) / rise, 0, 1) if rise else 1.0
            tracks: Any = history.cycles, history.a, history.c
            between: Any = [x if x is None else x[first - 1] + share * (x[first] - x[first - 1]) for x in tracks]
            place = _where(case, *between)
        furthest = value[outside].max() if high else value[outside].min()
        yield (
            f"geometry: {valid.name} is {'above' if high else 'below'} {limit:g}, outside the formula's range, "
            f"from {place}; it reaches {furthest:.3g}"
        )


def law_notes(case: Case, history: History, factors: Factors, loads: Floats, scale: float) -> Iterator[str]:
    """Whether the cycles, at either tip, went beyond the law's data."""
    if type(case.law)._range_notes is Law._range_notes:
        return
    moments = np.unique(np.searchsorted(history.cycles, np.linspace(0, history.cycles[-1], _MOMENTS)))
    spaced = np.linspace(0, loads.shape[1] - 1, min(loads.shape[1], _ROWS)).astype(int)
    peak, valley, counts = loads[:, np.union1d(spaced, [(loads[0] - loads[1]).argmax(), loads[1].argmax()])]
    tips: Any = (factors.k_a, factors.residual_a, history.a), (factors.k_c, factors.residual_c, history.c)
    gain, residual, size = (np.concatenate([tip[k][moments] for tip in tips if tip[2] is not None]) for k in range(3))
    ends = np.array([np.outer(gain * scale, load) + residual[:, None] for load in (peak, valley)])
    k_max, k_min = ends.max(axis=0), ends.min(axis=0)
    growth = case._tip_laws().a._rates(k_max, k_min, np.broadcast_to(size[:, None], k_max.shape)) * counts
    growth /= np.maximum(growth.sum(axis=1, keepdims=True), 1e-300)
    yield from case.law._range_notes(k_max.ravel(), k_min.ravel(), growth.ravel() / max(growth.sum(), 1e-300))


def order_notes(case: Case, history: History) -> Iterator[str]:
    """Whether the life rests on the block's highest load coming late."""
    tips = zip((history.k_a, history.k_c), case._tip_laws(), strict=False)
    critical = np.any([k >= case._toughness(law) for k, law in tips if k is not None], axis=0)
    if critical.any() and (first := history.cycles[critical.argmax()]) < 0.99 * history.cycles[-1] - 1:
        yield (
            f"the block's highest load would break the part from about {count(first)} cycles on; "
            "the rest of the life depends on the order of the loads"
        )


def outcome_notes(case: Case, stop: str, outcome: Any) -> Iterator[str]:
    """Warnings about how the life ended."""
    where = _where(case, outcome["cycles"], outcome["a"], None if case.crack.c is None else outcome["c"])
    if outcome["through"]:
        when = count(outcome["through_cycles"])
        yield f"geometry: the crack breaks through at {when} cycles, and goes on as a through crack of size c"
    if stop in ("fracture", "net-section-yield") and outcome["cycles"] == 0:
        yield f"the part fails by {stop} in the first cycle, at the initial crack size"
    if stop == "geometry-limit" and math.isinf(case._toughness(case._tip_laws().a)):
        yield "material.toughness: not given, so fracture was not checked; a real part breaks before this limit"
    if stop == "no-growth":
        moved = outcome["a"] > case.crack.a or (case.crack.c is not None and outcome["c"] > case.crack.c)
        retarded = case._has_memory_law() or not isinstance(case.interaction, NoInteraction)
        cause = "the retardation, a threshold or a closed crack" if retarded else "a threshold or a closed crack"
        yield (
            f"the crack {'arrests, as found by ' + where if moved else 'does not grow'}: {cause} leaves no "
            "measurable growth. This is a model's prediction, not proof of an unlimited life"
        )
    if (missed := len(case.load.overloads) - outcome["overloads"]) > 0:
        yield f"load.overloads: {missed} of them not applied, since the crack did not reach at_a"
