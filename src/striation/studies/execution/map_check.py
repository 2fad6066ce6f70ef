"""Checks the block map against the cycle loop before a study rests on it, and acts on what it finds.

A few of the study's runs, the probes, are solved both ways. If any differs by more than the map's bound, the map is
refined and tried again. If that fails too, the cycle loop gives every life.

The probes depend on the plan alone. So every chunk, thread and worker comes to the same decision.
"""

import math
import threading
import weakref
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers, Table
from striation.core.warning import warning
from striation.solver import layout as at
from striation.solver.block_map.choice import FEW_BLOCKS
from striation.solver.packing import Packed
from striation.solver.workspace import Workspace
from striation.studies.design.plan import Plan
from striation.studies.execution.groups import packed_groups
from striation.studies.execution.outcomes import MAP_CHECK, Outcomes

Remedy = Literal["none", "finer map", "cycle loop"]
Solve = Callable[[Packed], Workspace]

MAP_REPLACED = warning(
    "map-check",
    "solver.method: in a check against the cycle loop, the block map missed its bound. So the cycle loop gave the "
    "lives in its place, which is accurate but slower",
    None,
    None,
)

# The extremes are sought in up to 32 stretches of 32,768 runs, whose inputs take about a tenth of a second to draw.
_STRETCHES, _STRETCH = 32, 2**15
_SPREAD_CANDIDATES = 8  # evenly spaced runs, which stand in for an extreme that is invalid or is not mapped
# Where the cycle loop can skip no block, it needs a second or more for such a life. Only one of those is ever a probe.
_SLOW_CYCLES = 1e7

_END = np.dtype(
    [
        ("cycles", float),
        ("exposed_cycles", float),
        ("stop", int),
        ("mapped", bool),
        ("progress", float),  # 1 - a0/a, summed over the tips; under a Paris law with m = 4 it rises evenly with time
        ("bound", float),
        ("is_slow", bool),
    ]
)


def _with_remedy(packed: Packed, remedy: Remedy) -> Packed:
    if remedy == "cycle loop":
        return replace(packed, method=at.STRIDES)
    return replace(packed, has_finer_map=remedy == "finer map")


class MapCheck(NamedTuple):
    """What the check did, and the error of the last map that it tried in each probe, by the probe's run."""

    remedy: Remedy
    errors: dict[int, float]

    def applied_to(self, packed: Packed) -> Packed:
        return _with_remedy(packed, self.remedy)

    def report_to(self, outcomes: Outcomes) -> None:
        if self.remedy == "cycle loop":
            outcomes.warnings.add(MAP_REPLACED)
        for run, error in self.errors.items():
            outcomes.raise_to(f"{MAP_CHECK} {run}", error)


def _extremes_of(rows: Floats) -> Integers:
    """The columns that hold the least and the most of each row."""
    return np.union1d(rows.argmin(axis=1), rows.argmax(axis=1))


def _candidates(plan: Plan) -> tuple[Integers, Floats]:
    """The runs at the extremes of each input and some between; and their values, with a row for each input."""
    stretches = min(math.ceil(plan.runs / _STRETCH), _STRETCHES)
    length = min(plan.runs, _STRETCH)
    spread = np.linspace(0, length - 1, math.ceil(_SPREAD_CANDIDATES / stretches)).astype(np.int64)
    runs, values = [], []
    for start in np.linspace(0, plan.runs - length, stretches).astype(np.int64).tolist():
        rows = np.reshape(plan.values(start, start + length), (len(plan.inputs), length))
        kept = np.union1d(_extremes_of(rows), spread)
        runs.append(start + kept)
        values.append(rows[:, kept])
    distinct, places = np.unique(np.concatenate(runs), return_index=True)
    return distinct, np.hstack(values)[:, places]


def _solve_runs(plan: Plan, values: Floats, remedy: Remedy, solve: Solve) -> Table:
    """How these runs end, as `_END`. A run that is invalid, or is not for the map, is all zeros."""
    ends = np.zeros(values.shape[1], dtype=_END)
    for packed, runs in packed_groups(plan, list(values), Outcomes.blank(0, len(ends))):
        if packed.method != at.MAP:
            continue
        states = solve(_with_remedy(packed, remedy)).outcomes
        for name in ("cycles", "exposed_cycles", "stop", "mapped"):
            ends[name][runs] = states[name]
        crack = packed.setup.case.crack
        ends["progress"][runs] = 1 - crack.a / states["a"]
        if crack.c is not None:
            ends["progress"][runs] += 1 - crack.c / states["c"]
        ends["bound"][runs] = packed.mechanism.map_tolerance
        ends["is_slow"][runs] = (states["cycles"] > _SLOW_CYCLES) & (not packed.mechanism.settles)
    return ends


def _probes_among(values: Floats, ends: Table) -> Integers:
    """Of the runs that the map solved: the extremes of each input, and the shortest, median and longest life."""
    mapped = np.flatnonzero(ends["mapped"])
    by_life = mapped[np.argsort(ends["cycles"][mapped], kind="stable")]
    quick = by_life[~ends["is_slow"][by_life]]
    if not len(quick):
        return by_life[:1]
    return np.union1d(quick[_extremes_of(values[:, quick])], quick[[0, len(quick) // 2, -1]])


def _difference(name: str, mapped: Table, looped: Table) -> Floats:
    """As a share of the cycle loop's figure."""
    return np.where(mapped[name] == looped[name], 0.0, np.abs(mapped[name] / looped[name] - 1))


def _errors(mapped: Table, looped: Table) -> Floats:
    """In each life; or, if it is more, in how far the crack has come by a cycle limit."""
    ran_out = (mapped["stop"] == at.CYCLE_LIMIT) & (looped["stop"] == at.CYCLE_LIMIT)
    in_progress = np.where(ran_out, _difference("progress", mapped, looped), 0.0)
    return np.maximum(_difference("cycles", mapped, looped), in_progress)


def _holds(mapped: Table, looped: Table) -> bool:
    errors, bound = _errors(mapped, looped), looped["bound"]
    # The slightest error can let a crack survive one more peak. That is no fault of the map if the crack became
    # critical at the right time, and a block is a small share of the life.
    became_critical = np.isfinite(looped["exposed_cycles"]) & (_difference("exposed_cycles", mapped, looped) <= bound)
    is_a_peak_out = became_critical & (errors < 1 / FEW_BLOCKS)
    return bool(np.all((errors <= bound) | is_a_peak_out))


def _check(plan: Plan, solve: Solve) -> MapCheck:
    runs, values = _candidates(plan)
    mapped = _solve_runs(plan, values, "none", solve)
    probes = _probes_among(values, mapped)
    runs, values, mapped = runs[probes], values[:, probes], mapped[probes]
    looped = _solve_runs(plan, values, "cycle loop", solve)
    remedy: Remedy = "none"
    if not _holds(mapped, looped):
        mapped = _solve_runs(plan, values, "finer map", solve)
        remedy = "finer map" if _holds(mapped, looped) else "cycle loop"
    return MapCheck(remedy, dict(zip(runs.tolist(), _errors(mapped, looped).tolist(), strict=True)))


_locks: "weakref.WeakKeyDictionary[Plan, threading.Lock]" = weakref.WeakKeyDictionary()
_checks: "weakref.WeakKeyDictionary[Plan, MapCheck]" = weakref.WeakKeyDictionary()


def checked_map(plan: Plan, solve: Solve) -> MapCheck:
    """The first thread that asks makes the check, and the others wait for it."""
    with _locks.setdefault(plan, threading.Lock()), np.errstate(all="ignore"):
        if plan not in _checks:
            _checks[plan] = _check(plan, solve)
        return _checks[plan]
