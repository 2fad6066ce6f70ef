"""One stretch of a study's runs: draw them, set the invalid ones aside, and solve the rest in one call."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Integers, Table
from striation.core.warning import warning
from striation.diagnostics import many
from striation.diagnostics.inputs import input_warnings, tiny_load_warnings
from striation.errors import InputError
from striation.fields import Floats
from striation.loading.clock import TimeUnit
from striation.solver import layout as at
from striation.solver.block_map.choice import wants_shapes
from striation.solver.methods import methods_of
from striation.solver.packing import Packed, pack
from striation.solver.spectrum import sample_kinds, unit_load
from striation.solver.workspace import STUDY_TOLERANCE, Workspace
from striation.studies.design.inputs import problems_in, tables_around, with_values
from striation.studies.design.plan import Plan
from striation.studies.execution.outcomes import INVALID, MAP_BOUND, MAP_CHECK, UNCHECKED_K, Outcomes
from striation.studies.execution.shapes import with_shapes

_LARGEST_CHUNK = 2**15  # runs; their arrays still fit in a core's cache
_CHUNK_FLOATS = 2**21  # what a chunk may spend on loads or histories that differ from run to run
_TILED_ROWS = 512  # packing lays a short block end to end, to fewer rows than this
_TRIAL_RUNS = 16
_MOST_CHECKS = 6


class Cancelled(Exception):
    """The study was abandoned while this chunk ran."""


@dataclass
class CancelToken:
    """Stops the kernels of a study, from any thread."""

    cancelled: bool = False
    running: set[Workspace] = field(default_factory=set)

    def cancel(self) -> None:
        self.cancelled = True
        for workspace in self.running.copy():
            workspace.cancel()

    def solve(self, workspace: Workspace) -> None:
        self.running.add(workspace)
        try:
            if self.cancelled or not workspace.solve():
                raise Cancelled
        finally:
            self.running.discard(workspace)


class Histories(NamedTuple):
    """`points[run, :lengths[run]]` are rows of time, a and c."""

    points: Floats
    lengths: Integers


def _invalid(key: str, text: str) -> str:
    return warning("invalid-input", f"invalid: {key}: {text}", None, None)


def _split(runs: Integers, labels: Integers) -> list[Integers]:
    return np.split(runs[np.argsort(labels, kind="stable")], np.bincount(labels).cumsum()[:-1])


def _groups(plan: Plan, values: list[Floats], runs: Integers) -> list[Integers]:
    """The runs, split so that each group has one value of every structural input."""
    shaping = [row[runs] for varied, row in zip(plan.inputs, values, strict=True) if varied.structural]
    if not shaping or not len(runs):
        return [runs] if len(runs) else []
    return _split(runs, np.unique(shaping, axis=1, return_inverse=True)[1].ravel())


def _case_of(plan: Plan, values: list[Floats], runs: Integers) -> Case:
    picked = [
        float(row[runs[0]]) if varied.structural else row if len(runs) == len(row) else row[runs]
        for varied, row in zip(plan.inputs, values, strict=True)
    ]
    return with_values(plan.case, plan.inputs, picked)


def _without_problems(plan: Plan, values: list[Floats], runs: Integers, outcomes: Outcomes) -> tuple[Case, Integers]:
    """The case of those runs that break no rule between keys. A table's rules may rely on those within it."""
    case = _case_of(plan, values, runs)
    for steps in tables_around(plan.inputs):
        good = np.ones(len(runs), dtype=bool)
        for problem in problems_in(case, steps):
            if np.any(problem.bad):
                outcomes.mark(runs[good & problem.bad], _invalid(problem.key, problem.text))
                good &= np.logical_not(problem.bad)
                if not good.any():
                    return case, runs[good]
        if not good.all():
            runs = runs[good]
            case = _case_of(plan, values, runs)
    return case, runs


def _packed_groups(plan: Plan, outcomes: Outcomes) -> Iterator[tuple[Packed, Integers]]:
    """The valid runs, packed, with their indexes. The others get their reasons."""
    values, good = plan.values(outcomes.start, outcomes.stop), np.ones(len(outcomes.cycles), dtype=bool)
    for varied, row in zip(plan.inputs, values, strict=True):
        allowed = varied.number.allows(row)
        if not allowed.all():
            text = _invalid(varied.path, f"must be {varied.number.bounds() or 'finite'}")
            outcomes.mark(np.flatnonzero(good & ~allowed), text)
            good &= allowed
    for group in _groups(plan, values, np.flatnonzero(good)):
        case, runs = _without_problems(plan, values, group, outcomes)
        if not len(runs):
            continue
        kinds = sample_kinds(describe(case), len(runs))
        for alike in [runs] if kinds is None else _split(runs, kinds):
            packed = pack(describe(case if kinds is None else _case_of(plan, values, alike)), len(alike))
            yield with_shapes(plan, packed, values, alike) if wants_shapes(packed, _alike(plan)) else packed, alike


def _record(outcomes: Outcomes, runs: Integers, packed: Packed, states: Table) -> None:
    where = slice(None) if len(runs) == len(outcomes.cycles) else runs
    status = states["stop"].astype(np.uint8)
    outcomes.status[where], outcomes.cycles[where], outcomes.a[where] = status, states["cycles"], states["a"]
    if packed.setup.case.crack.c is not None:
        outcomes.c[where] = states["c"]
    outcomes.cycles[runs[status == at.NO_GROWTH]] = math.inf
    solved, moments = status < len(at.STOPS), many.moments_of(packed, states)
    for about, text in many.warnings_of(packed, states, moments):
        if np.any(about):
            outcomes.mark(runs[about & solved], text)
    if len(failed := runs[~solved]):
        outcomes.mark(failed, _invalid("law", "the growth rate or K is negative or not finite"))
        outcomes.status[failed] = INVALID
        outcomes.cycles[failed] = outcomes.a[failed] = outcomes.c[failed] = math.nan
    for unit, lives in packed.flown(outcomes.cycles[where]).items():
        outcomes.lives(unit)[where] = lives
    outcomes.warnings.update(input_warnings(packed))
    outcomes.methods |= methods_of(packed, states)
    if (reached := many.unchecked_k(packed, moments)) is not None:
        outcomes.raise_to(UNCHECKED_K, reached)


def _alike(plan: Plan) -> int:
    """How many runs have one value of every structural input."""
    if any(varied.structural for varied in plan.random):
        return 1
    return plan.runs // math.prod(len(axis) for axis in plan.axes if any(varied.structural for varied in axis.inputs))


def _check_the_map(plan: Plan, outcomes: Outcomes, runs: Integers, states: Table, token: CancelToken) -> None:
    """Runs a few evenly spaced runs of the study again in the cycle loop, if the block map gave their lives."""
    if not states["mapped"].any():
        return
    checks = min(_MOST_CHECKS, math.ceil(plan.runs / 10))
    chosen = (np.arange(checks) * 2 + 1) * plan.runs // (2 * checks) - outcomes.start
    for place in np.flatnonzero(np.isin(runs, chosen) & states["mapped"]):
        run, mapped = outcomes.start + int(runs[place]), states[place]
        for packed, _ in _packed_groups(plan, Outcomes.blank(run, run + 1)):
            workspace = Workspace(replace(packed, method=at.STRIDES), STUDY_TOLERANCE)
            token.solve(workspace)
            compared = "a" if mapped["stop"] == workspace.outcomes["stop"][0] == at.CYCLE_LIMIT else "cycles"
            outcomes.raise_to(f"{MAP_CHECK} {run}", float(abs(mapped[compared] / workspace.outcomes[compared][0] - 1)))
            outcomes.raise_to(MAP_BOUND, max(2e-3, packed.mechanism.tolerance))


def solved_groups(
    plan: Plan, outcomes: Outcomes, token: CancelToken, room: int
) -> Iterator[tuple[Workspace, Integers]]:
    """Fills in the outcomes, and gives each group of valid runs that were solved together, with their indexes."""
    for packed, runs in _packed_groups(plan, outcomes):
        workspace = Workspace(packed, STUDY_TOLERANCE, room, _alike(plan))
        token.solve(workspace)
        _record(outcomes, runs, packed, workspace.outcomes)
        yield workspace, runs


def trace_chunk(
    plan: Plan, start: int, stop: int, token: CancelToken, room: int, checked: bool = False, unit: TimeUnit = "cycles"
) -> tuple[Outcomes, Histories]:
    """Runs `start` to `stop`, with up to `room` points of each one's history, whose times are in `unit`."""
    outcomes = Outcomes.blank(start, stop)
    histories = Histories(np.zeros((stop - start, room, 3)), np.zeros(stop - start if room else 0, dtype=np.int64))
    with np.errstate(all="ignore"):
        for workspace, runs in solved_groups(plan, outcomes, token, room):
            if checked:
                _check_the_map(plan, outcomes, runs, workspace.outcomes, token)
            if room:
                histories.points[runs] = workspace.history[..., :3]
                if unit != "cycles":
                    histories.points[runs, :, 0] = workspace.packed.load.clock.convert(
                        workspace.history[..., 0], "cycles", unit
                    )
                histories.lengths[runs] = workspace.outcomes["points"] * (outcomes.status[runs] != INVALID)
    return outcomes, histories


def solve_chunk(plan: Plan, start: int, stop: int, token: CancelToken) -> Outcomes:
    return trace_chunk(plan, start, stop, token, 0, checked=True)[0]


def solve_unchecked(plan: Plan, start: int, stop: int, token: CancelToken) -> Outcomes:
    """For the many small studies of a search, where a check would cost more than the runs."""
    return trace_chunk(plan, start, stop, token, 0)[0]


def largest_chunk(plan: Plan, room: int = 0) -> int:
    """The most runs that are solved at once."""
    floats = room * at.POINT.end
    if any(varied.steps[0] == "load" and varied.steps[1] not in ("scale", "overloads") for varied in plan.inputs):
        setup = describe(plan.case)
        rows = max(setup.load.unclipped().rows.shape[-1], unit_load(setup)[0].period.level_count)
        floats += 3 * (max(rows, _TILED_ROWS) if rows > 1 else 1)
    return max(1, min(_LARGEST_CHUNK, _CHUNK_FLOATS // max(floats, 1)))


class Trial(NamedTuple):
    warnings: list[str]
    packing_seconds: float  # what a chunk costs, however few its runs


def try_out(plan: Plan, compile_kernels: bool) -> Trial:
    """Packs the first runs without solving them. Refuses a study whose inputs clash whatever their values."""
    outcomes = Outcomes.blank(0, min(plan.runs, largest_chunk(plan), _TRIAL_RUNS))
    with np.errstate(all="ignore"):
        if not any(varied.structural for varied in plan.inputs):
            _refuse_clashes(with_values(plan.case, plan.inputs, plan.values(0, 1)), plan)
        for packed, _ in _packed_groups(plan, outcomes):
            if compile_kernels:  # here, so that Ctrl-C reaches the compiler and threads do not each start it
                workspace = Workspace(packed, STUDY_TOLERANCE)
                workspace.cancel()
                workspace.solve()
            began = time.perf_counter()
            pack(describe(packed.setup.case), packed.samples)
            seconds = time.perf_counter() - began
            return Trial([*input_warnings(packed), *tiny_load_warnings(packed)], seconds)
    return Trial([], 0.0)


def _refuse_clashes(case: Case, plan: Plan) -> None:
    for steps in tables_around(plan.inputs):
        for problem in problems_in(case, steps):
            if np.ndim(problem.bad) == 0 and problem.bad:
                raise InputError(f"study: with these inputs varied, {problem.key}: {problem.text}")
            if np.any(problem.bad):
                return  # later rules may rely on this one
