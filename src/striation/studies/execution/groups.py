"""Sets a study's invalid runs aside, and packs the rest in groups that one call of the kernels can solve."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats, Integers
from striation.core.warning import warning
from striation.solver import layout as at
from striation.solver.block_map.choice import wants_shapes
from striation.solver.packing import Packed, pack
from striation.solver.spectrum import sample_kinds
from striation.studies.design.flaws import starts_through
from striation.studies.design.inputs import problems_in, tables_around
from striation.studies.design.plan import Plan
from striation.studies.execution.outcomes import Outcomes
from striation.studies.execution.shapes import with_shapes


def invalid_note(key: str, text: str) -> str:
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
    return plan.case_at(picked)


def _without_problems(plan: Plan, values: list[Floats], runs: Integers, outcomes: Outcomes) -> tuple[Case, Integers]:
    """The case of those runs that break no rule between keys. A table's rules may rely on those within it."""
    case = _case_of(plan, values, runs)
    for steps in tables_around(plan.inputs):
        good = np.ones(len(runs), dtype=bool)
        for problem in problems_in(case, steps):
            if np.any(problem.bad):
                outcomes.mark(runs[good & problem.bad], invalid_note(problem.key, problem.text))
                good &= np.logical_not(problem.bad)
                if not good.any():
                    return case, runs[good]
        if not good.all():
            runs = runs[good]
            case = _case_of(plan, values, runs)
    return case, runs


def _kinds(case: Case, samples: int) -> Integers | None:
    """As `sample_kinds`, with the flaws that start through set apart, since they need the cycle loop."""
    setup = describe(case)
    kinds = sample_kinds(setup, samples)
    through = np.broadcast_to(starts_through(case, setup.part), samples)
    if through.all() or not through.any():
        return kinds
    labels = through if kinds is None else 2 * kinds + through
    return np.unique(labels, return_inverse=True)[1]


def packed_groups(plan: Plan, values: list[Floats], outcomes: Outcomes) -> Iterator[tuple[Packed, Integers]]:
    """The valid runs, packed, with their indexes. The others get their reasons.

    `values` has a row for each of the plan's inputs, and a column for each of the outcomes.
    """
    good = np.ones(len(outcomes.cycles), dtype=bool)
    for varied, row in zip(plan.inputs, values, strict=True):
        allowed = varied.number.allows(row)
        if not allowed.all():
            text = invalid_note(varied.path, f"must be {varied.number.bounds() or 'finite'}")
            outcomes.mark(np.flatnonzero(good & ~allowed), text)
            good &= allowed
    for group in _groups(plan, values, np.flatnonzero(good)):
        case, runs = _without_problems(plan, values, group, outcomes)
        if not len(runs):
            continue
        kinds = _kinds(case, len(runs))
        for alike in [runs] if kinds is None else _split(runs, kinds):
            packed = pack(describe(case if kinds is None else _case_of(plan, values, alike)), len(alike))
            if packed.method != at.EXACT and np.any(starts_through(packed.setup.case, packed.setup.part)):
                packed = replace(packed, method=at.STRIDES)
            if wants_shapes(packed, runs_alike(plan)):
                packed = with_shapes(plan, packed, values, alike)
            yield packed, alike


def runs_alike(plan: Plan) -> int:
    """How many runs have one value of every structural input."""
    if any(varied.structural for varied in plan.random):
        return 1
    return plan.runs // math.prod(len(axis) for axis in plan.axes if any(varied.structural for varied in axis.inputs))
