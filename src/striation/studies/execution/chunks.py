"""One stretch of a study's runs: draw them, solve them in groups, and record how each ended."""

import functools
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from striation.case import Case, Solver, describe
from striation.core.arrays import Integers, Table
from striation.diagnostics import final_size, many
from striation.diagnostics.inputs import input_warnings, tiny_load_warnings
from striation.errors import InputError
from striation.fields import Floats
from striation.loading.clock import TimeUnit
from striation.solver import layout as at
from striation.solver.methods import methods_of
from striation.solver.packing import Packed, pack
from striation.solver.spectrum import unit_load
from striation.solver.workspace import STUDY_TOLERANCE, Workspace
from striation.studies.design.flaws import STARTS_THROUGH, starts_through
from striation.studies.design.inputs import problems_in, tables_around, with_values
from striation.studies.design.plan import Plan
from striation.studies.execution.groups import invalid_note, packed_groups, runs_alike
from striation.studies.execution.map_check import MAP_REPLACED, checked_map
from striation.studies.execution.outcomes import INVALID, UNCHECKED_K, Outcomes

_LARGEST_CHUNK = 2**15  # runs; their arrays still fit in a core's cache
_CHUNK_FLOATS = 2**21  # what a chunk may spend on loads or histories that differ from run to run
_TILED_ROWS = 512  # packing lays a short block end to end, to fewer rows than this
_TRIAL_RUNS = 16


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
    outcomes.mark(runs[solved & starts_through(packed.setup.case, packed.setup.part)], STARTS_THROUGH)
    if len(failed := runs[~solved]):
        outcomes.mark(failed, invalid_note("law", "the growth rate or K is negative or not finite"))
        outcomes.status[failed] = INVALID
        outcomes.cycles[failed] = outcomes.a[failed] = outcomes.c[failed] = math.nan
    for unit, lives in packed.flown(outcomes.cycles[where]).items():
        outcomes.lives(unit)[where] = lives
    outcomes.warnings.update(input_warnings(packed))
    outcomes.methods |= methods_of(packed, states)
    if (reached := many.unchecked_k(packed, moments)) is not None:
        outcomes.raise_to(UNCHECKED_K, reached)


def _solved(plan: Plan, token: CancelToken, packed: Packed, room: int = 0) -> Workspace:
    workspace = Workspace(packed, STUDY_TOLERANCE, room, runs_alike(plan))
    token.solve(workspace)
    return workspace


def solved_groups(
    plan: Plan, outcomes: Outcomes, token: CancelToken, room: int
) -> Iterator[tuple[Workspace, Integers]]:
    """Fills in the outcomes, and gives each group of valid runs that were solved together, with their indexes.

    Every life of every kind of study is solved here, so none can come from a block map that was not checked.
    """
    for packed, runs in packed_groups(plan, plan.values(outcomes.start, outcomes.stop), outcomes):
        if packed.method == at.MAP:
            check = checked_map(plan, functools.partial(_solved, plan, token))
            check.report_to(outcomes)
            packed = check.applied_to(packed)
        workspace = _solved(plan, token, packed, room)
        _record(outcomes, runs, packed, workspace.outcomes)
        yield workspace, runs


def trace_chunk(
    plan: Plan, start: int, stop: int, token: CancelToken, room: int, unit: TimeUnit = "cycles"
) -> tuple[Outcomes, Histories]:
    """Runs `start` to `stop`, with up to `room` points of each one's history, whose times are in `unit`."""
    outcomes = Outcomes.blank(start, stop)
    histories = Histories(np.zeros((stop - start, room, 3)), np.zeros(stop - start if room else 0, dtype=np.int64))
    with np.errstate(all="ignore"):
        for workspace, runs in solved_groups(plan, outcomes, token, room):
            if room:
                histories.points[runs] = workspace.history[..., :3]
                if unit != "cycles":
                    histories.points[runs, :, 0] = workspace.packed.load.clock.convert(
                        workspace.history[..., 0], "cycles", unit
                    )
                histories.lengths[runs] = workspace.outcomes["points"] * (outcomes.status[runs] != INVALID)
    return outcomes, histories


def solve_chunk(plan: Plan, start: int, stop: int, token: CancelToken) -> Outcomes:
    """For a table of runs, which shows their final sizes too."""
    outcomes = Outcomes.blank(start, stop)
    with np.errstate(all="ignore"):
        for workspace, runs in solved_groups(plan, outcomes, token, 0):
            for about, text in final_size.of_many_lives(workspace.packed, workspace.outcomes):
                outcomes.mark(runs[about], text)
    return outcomes


def solve_lives(plan: Plan, start: int, stop: int, token: CancelToken) -> Outcomes:
    """For an answer that rests on the lives alone."""
    return trace_chunk(plan, start, stop, token, 0)[0]


def _solved_singly(packed: Packed) -> Workspace:
    workspace = Workspace(replace(packed, shapes=None), STUDY_TOLERANCE)
    workspace.solve()
    return workspace


def checked_for_single_runs(plan: Plan) -> Plan:
    """For an answer that grows each of the plan's runs alone. If the map fails its check, they get the cycle loop."""
    if checked_map(plan, _solved_singly).remedy == "none":
        return plan
    case = plan.case.model_copy(update={"solver": Solver(method="cycles")})
    return replace(plan, case=case, warnings=(*plan.warnings, MAP_REPLACED))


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
        for packed, _ in packed_groups(plan, plan.values(0, outcomes.stop), outcomes):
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
