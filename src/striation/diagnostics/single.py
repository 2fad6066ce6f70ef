"""The warnings about one life, with the places and shares that its history gives."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.core.warning import Errs, gravest_first, warning
from striation.diagnostics import final_size, shared
from striation.diagnostics.inputs import compresses, input_warnings, tiny_load_warnings
from striation.diagnostics.near_arrest import near_arrest_warnings
from striation.diagnostics.order import order_warnings
from striation.diagnostics.shared import Moment
from striation.geometry.base import Range
from striation.geometry.lanes import Factors
from striation.output.display import moment, shown_units
from striation.result import History
from striation.solver.layout import STOPS
from striation.solver.packing import Packed

_MOMENTS = np.linspace(0, 1, 12)  # at which a life is searched for cycles beyond a law's data


class Life(NamedTuple):
    """A solved case. `factors` and `through` have an entry for each point of the history."""

    packed: Packed
    outcome: np.void
    history: History
    factors: Factors
    through: Mask

    def share(self, where: Mask) -> float:
        """The part of the life in which a condition holds, from its truth at each point of the history."""
        spans = np.diff(self.history.cycles)
        return float(spans @ (1.0 * where[1:] + where[:-1]) / (2 * spans.sum())) if spans.any() else 1.0


def _when(life: Life, cycles: float) -> str:
    return moment(life.packed.load.clock, cycles)


def _where(life: Life, cycles: float, a: float, c: float | None = None) -> str:
    length = shown_units(life.packed.setup.case).length
    sizes = f"a = {length.show(a)}" if c is None else f"a = {length.show(a)}, c = {length.show(c)}"
    return f"{_when(life, cycles)} ({sizes})"


class _Excursion(NamedTuple):
    """How a crack left one of its geometry's ranges."""

    valid: Range
    outside: Mask
    """For each point of the history."""
    cycles: float
    place: str
    passed: str
    """Such as "a/c is above 2"."""
    furthest: float


def _excursion(life: Life, valid: Range, outside: Mask) -> _Excursion:
    history = life.history
    first = int(outside.argmax())
    value = np.broadcast_to(valid.value, outside.shape)
    if value[first] > valid.high:
        side, limit, furthest = "above", valid.high, value[outside].max()
    else:
        side, limit, furthest = "below", valid.low, value[outside].min()
    passed = f"{valid.name} is {side} {limit:g}"
    if first == 0:
        return _Excursion(valid, outside, 0.0, "the start", passed, furthest)
    rise = value[first] - value[first - 1]
    part = np.clip((limit - value[first - 1]) / rise, 0, 1) if rise else 1.0
    tracks = [track for track in (history.cycles, history.a, history.c) if track is not None]
    crossing = [track[first - 1] + part * (track[first] - track[first - 1]) for track in tracks]
    return _Excursion(valid, outside, crossing[0], _where(life, *crossing), passed, furthest)


def _range_warnings(life: Life) -> Iterator[str]:
    """One warning for each code and direction: where the crack first left a range, and then which others it left."""
    by_cause: dict[tuple[str, Errs], list[_Excursion]] = {}
    for valid in life.packed.part.ranges(life.history.a, life.history.c):
        # A ratio of the part alone, such as hole_radius/width, is one number for the whole life.
        outside = np.broadcast_to(valid.left(life.through), life.through.shape)
        if outside.any():
            by_cause.setdefault((valid.code, valid.errs), []).append(_excursion(life, valid, outside))
    for (code, errs), excursions in by_cause.items():
        first, *others = sorted(excursions, key=lambda excursion: excursion.cycles)
        if first.valid.advice:
            text = f"{first.passed} from {first.place}; it reaches {first.furthest:.3g}; {first.valid.advice}"
        else:
            text = f"{first.passed}, outside the formula's range, from {first.place}; it reaches {first.furthest:.3g}"
        if others:
            text += ". Also outside: " + "; ".join(f"{x.passed}, and reaches {x.furthest:.3g}" for x in others)
        outside_any = np.logical_or.reduce([excursion.outside for excursion in excursions])
        yield warning(code, f"geometry: {text}", errs, life.share(outside_any))


def _sampled_cycles(life: Life) -> tuple[Floats, Floats, Floats]:
    """Kmax, Kmin and the share of the life, for a sample of the rows at moments spread over the life."""
    history, factors, (peak, valley, counts) = life.history, life.factors, life.packed.load.some_rows
    moments = sorted(set(history.cycles.searchsorted(history.cycles[-1] * _MOMENTS).tolist()))
    tips = [(factors.k_a, factors.residual_a, history.a)]
    tips += [] if history.c is None else [(factors.k_c, factors.residual_c, history.c)]
    per_stress, residual, size = np.array(tips).take(moments, axis=2).swapaxes(0, 1).reshape(3, -1, 1)
    ends = np.array([per_stress * life.packed.scale * load + residual for load in (peak, valley)])
    k_max, k_min = ends.max(axis=0), ends.min(axis=0)
    growth = life.packed.setup.laws.a.rates(k_max, k_min, size.repeat(len(counts), axis=1)) * counts
    growth /= np.maximum(growth.sum(axis=1, keepdims=True), 1e-300)
    return k_max.ravel(), k_min.ravel(), growth.ravel() / max(growth.sum(), 1e-300)


def _law_warnings(life: Life) -> Iterator[str]:
    """Whether the cycles, at either tip, went beyond the law's data or lost their compression."""
    law, factors = life.packed.setup.laws.a, life.factors
    clips = law.clips_unasked and (
        compresses(life.packed)
        or any(
            residual.any()
            and np.any(
                (residual < 0) & (per_stress * life.packed.scale * life.packed.load.figures.lowest + residual < 0)
            )
            for per_stress, residual in ((factors.k_a, factors.residual_a), (factors.k_c, factors.residual_c))
        )
    )
    if clips or law.measured_points() is not None:
        k_max, k_min, shares = _sampled_cycles(life)
        yield from law.range_warnings(k_max, k_min, shares)
        if clips:
            yield shared.clipped_compression(float(shares[k_min < 0].sum()) or None)


def _risk_warnings(life: Life) -> Iterator[str]:
    """What could end a real part sooner."""
    case, history, outcome = life.packed.setup.case, life.history, life.outcome
    cycles = math.inf if STOPS[outcome["stop"]] == "no-growth" else float(outcome["cycles"])
    tips = zip((history.k_a, history.k_c), life.packed.setup.toughness, strict=False)
    unchecked = [k for k, toughness in tips if k is not None and math.isinf(toughness)]
    if unchecked:
        yield shared.unchecked_fracture(case, np.fmax.reduce(np.concatenate(unchecked)))
    if case.material.yield_strength is None and shared.net_stress_doubles(life.factors.net[0], life.factors.net[-1]):
        yield shared.unchecked_yield()
    short = (history.a if history.c is None else np.minimum(history.a, history.c)) < shared.SHORT_CRACK
    if short[0]:
        yield shared.short_crack(case, life.share(short))
    factors, packed = life.factors, life.packed
    stressed = shared.is_overstressed(packed, factors.k_a * packed.scale, factors.residual_a, history.a) & ~life.through
    if history.c is not None:
        stressed |= shared.is_overstressed(packed, factors.k_c * packed.scale, factors.residual_c, history.c)
    if stressed.any():
        yield shared.overstressed(life.share(stressed))
    if shared.is_exposed(cycles, exposed := outcome["exposed_cycles"]):
        yield shared.late_peak(f"from about {_when(life, exposed)} on", 1 - exposed / cycles)
    end = Moment(packed.part, outcome["a"], outcome["c"], life.through[-1])
    flagged = [*order_warnings(packed, cycles, Moment.at_start(packed), end)]
    flagged += shared.other_face_warnings(packed, end.through)
    flagged += near_arrest_warnings(packed, Moment.at_start(packed))
    yield from (text for applies, text in flagged if applies)


def _outcome_warnings(life: Life) -> Iterator[str]:
    """How the life ended."""
    case, outcome = life.packed.setup.case, life.outcome
    stop = STOPS[outcome["stop"]]
    if outcome["through"]:
        when = _when(life, outcome["through_cycles"])
        text = f"geometry: the crack breaks through at {when}, and goes on as a through crack of size c"
        yield warning("breakthrough", text, None, 1 - outcome["through_cycles"] / outcome["cycles"])
    if outcome["mapped"] and life.packed.mechanism.fades:
        yield shared.settled_blocks()
    if stop in ("fracture", "net-section-yield") and outcome["cycles"] == 0:
        yield warning("first-cycle", f"the part fails by {stop} in the first cycle, at the initial crack size")
    if stop == "no-growth":
        where = _where(life, outcome["cycles"], outcome["a"], None if case.crack.c is None else outcome["c"])
        moved = outcome["a"] > case.crack.a or (case.crack.c is not None and outcome["c"] > case.crack.c)
        cause = "the retardation, " * life.packed.setup.has_memory + "a threshold or a closed crack"
        text = (
            f"the crack {'arrests, as found by ' + where if moved else 'does not grow'}: {cause} leaves no "
            "measurable growth. This is a model's prediction, not proof of an unlimited life"
        )
        yield warning("no-growth", text, "long")
    if (missed := len(case.load.overloads) - outcome["overloads"]) > 0:
        text = f"load.overloads: {missed} of them not applied, since the crack did not reach at_a"
        yield warning("overload-missed", text, None, None)
    yield from final_size.of_one_life(life.packed, outcome, life.history, life.through)


def warnings_of(life: Life) -> list[str]:
    parts = _range_warnings, _law_warnings, _risk_warnings, _outcome_warnings
    found = [*input_warnings(life.packed), *tiny_load_warnings(life.packed)]
    return gravest_first(found + [text for part in parts for text in part(life)])
