"""The lives of many parts that must be able to carry a limit load at any time."""

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.solver import layout
from striation.solver.layout import POINT
from striation.solver.workspace import Workspace
from striation.studies.analysis.strength import LoadedPart
from striation.studies.analysis.tracks import ROOM
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import CancelToken, solved_groups, try_out
from striation.studies.execution.outcomes import INVALID, Outcomes
from striation.studies.execution.running import Pace, finished_chunks, threads

_HALVINGS = 24  # of the step between two points of a history, which leaves under 1e-7 of it


def solve_to_limit_load(plan: Plan, limit: float, workers: int | None) -> Outcomes:
    """Every run, with its life ended as a fracture where it can no longer carry `limit`, in MPa or MN.

    The limit load is only a check, as in `assess`: it neither grows nor retards the crack. The final sizes and the
    notes stay those of the whole run.
    """

    def solve(plan: Plan, start: int, stop: int, token: CancelToken) -> Outcomes:
        outcomes = Outcomes.blank(start, stop)
        with np.errstate(all="ignore"):
            for workspace, runs in solved_groups(plan, outcomes, token, ROOM):
                cycles = _cycles_to_critical(workspace, limit)
                sooner = (cycles < outcomes.cycles[runs]) & (outcomes.status[runs] != INVALID)
                outcomes.status[runs[sooner]] = layout.FRACTURE
                outcomes.cycles[runs[sooner]] = cycles[sooner]
                for unit, lives in workspace.packed.flown(outcomes.cycles[runs]).items():
                    outcomes.lives(unit)[runs] = lives
        return outcomes

    trial = try_out(plan, compile_kernels=True)
    whole = Outcomes.blank(0, plan.runs)
    whole.warnings.update(trial.warnings)
    pace = Pace.of(plan, trial.packing_seconds, room=ROOM)
    with threads(plan, solve, workers) as pool:
        for chunk in finished_chunks(pool, [(0, plan.runs)], pace, plan.runs, False):
            whole.insert(chunk)
    return whole


def _cycles_to_critical(workspace: Workspace, limit: float) -> Floats:
    """When each run's strength first falls to the limit; infinite if it never does."""
    packed = workspace.packed
    states = workspace.outcomes
    part = LoadedPart(packed.setup, packed.part, np.sign(packed.scale), 0.0)
    stress = limit * packed.setup.stress_per_load

    def is_critical(a: Floats, c: Floats, through: Mask) -> Mask:
        return np.asarray(part.strengths(a, c, through=through).min(axis=0) <= stress)

    # A row for each point of a history and a column for each run, whose last point fills the rows that are left.
    runs = np.arange(len(states))
    rows = np.minimum(np.arange(ROOM)[:, None], np.maximum(states["points"] - 1, 0))
    cycles, a, c = (workspace.history[runs, rows, column] for column in (POINT.cycles, POINT.a, POINT.c))
    breakthrough = np.where(states["through"] > 0, states["through_cycles"], np.inf)
    critical = is_critical(a, c, cycles >= breakthrough)
    first_critical = critical.argmax(axis=0)
    last_sound = np.maximum(first_critical - 1, 0)

    def between(values: Floats, share: Floats) -> Floats:
        before = values[last_sound, runs]
        return np.asarray(before + share * (values[first_critical, runs] - before))

    # As in `tracks.look_up`, the logarithm of a size runs evenly with the cycles between two points.
    log_a = np.log(a)
    log_c = np.log(c) if packed.part.tips == 2 else log_a
    sound = np.zeros(len(runs))
    broken = np.ones(len(runs))
    for _ in range(_HALVINGS):
        middle = (sound + broken) / 2
        through = between(cycles, middle) >= breakthrough
        depth = np.where(through, states["a"], np.exp(between(log_a, middle)))
        there = is_critical(depth, np.exp(between(log_c, middle)), through)
        sound = np.where(there, sound, middle)
        broken = np.where(there, middle, broken)
    return np.where(critical.any(axis=0), between(cycles, sound), np.inf)
