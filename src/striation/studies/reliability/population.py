"""What the small probabilities share: the runs at given scores, what counts as a failure, and the runs' warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.warning import detail, warning, with_remark
from striation.errors import InputError
from striation.loading.clock import TIME_UNITS, TimeUnit
from striation.solver import layout as at
from striation.studies.analysis.tracks import tip_column
from striation.studies.design.inputs import Input, find_input
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT, Outcomes

_NOTABLE = 0.01  # a share of the risk or of the parts


def population(case: Case, keys: Mapping[str, object], answer: str, folder: Path | None = None) -> Plan:
    """The random inputs in the keys of a `[study]` table, whose `samples` and `sampling` have no part in this."""
    if not isinstance(keys, Mapping) or not keys.get("random"):
        raise InputError(f"{'study.' * bool(folder)}random: {answer} needs at least one random input")
    return checked(make_plan(case, {**keys, "samples": 1}, folder), answer)


def checked(plan: Plan, answer: str) -> Plan:
    if plan.axes:
        raise InputError(f"{answer}: needs one population, but this study has a sweep; run one point alone")
    for varied in plan.random:
        if varied.steps[0] == "stop" and varied.steps[1] in TIME_UNITS:
            raise InputError(f"{varied.path}: cannot vary, since {answer} sets its own limit on the life")
    return plan


def limited(plan: Plan, life: float | None, unit: TimeUnit) -> Plan:
    """With this limit in place of the case's own, which would pass off an unfinished part as a sound one."""
    has_flights = "flights" in plan.life_units
    limit = {"blocks" if unit == "flights" and not has_flights else unit: life}
    stop = plan.case.stop.model_copy(update={str(key): limit.get(key) for key in TIME_UNITS})
    return replace(plan, case=plan.case.model_copy(update={"stop": stop}))


def limit_input(plan: Plan) -> Input:
    """The limit that `limited` has set, so that each run can have its own."""
    unit = next(unit for unit in TIME_UNITS if getattr(plan.case.stop, unit) is not None)
    return find_input(plan.case, f"stop.{unit}", "stop")


def seen_tip(plan: Plan, given: str | None, prefix: str) -> str:
    """The tip that an inspection sees: by default the one on the surface."""
    tip = ("a" if plan.case.crack.c is None else "c") if given is None else given
    tip_column(plan, tip, prefix)
    return tip


def lives_of(outcomes: Outcomes) -> Floats:
    """0 for an invalid run, which may be a part that is broken already; infinite for one that has not failed."""
    return np.where(outcomes.status == INVALID, 0.0, np.where(outcomes.status < RUN_OUT, outcomes.cycles, np.inf))


def note_the_ends(outcomes: Outcomes) -> None:
    """Marks the runs whose end is taken for more, or for less, than it is."""
    text = "runs with invalid inputs count as failed at once; if they are no broken parts, truncate the distribution"
    outcomes.mark(np.flatnonzero(outcomes.status == INVALID), warning("invalid-runs", text, "short", None))
    text = "the crack does not grow, or stops; this is a model's prediction, not proof of an unlimited life"
    outcomes.mark(np.flatnonzero(outcomes.status == NO_GROWTH), warning("no-growth", text, "long", None))
    text = "a crack that reaches the size under [stop], or the geometry's limit, counts as a failure"
    ended = np.isin(outcomes.status, (at.SIZE, at.GEOMETRY_LIMIT))
    outcomes.mark(np.flatnonzero(ended), warning("stop-is-failure", text, None, None))


def weighed(text: str, of_risk: float, of_parts: float) -> Iterator[str]:
    """A run's warning with its weight, if that is notable. A count of runs would say nothing: most are far-fetched."""
    if of_risk >= _NOTABLE:
        yield with_remark(text, f"{min(of_risk, 1):.0%} of the risk")
    elif of_parts >= _NOTABLE and detail(text).errs in ("long", "either way"):
        yield with_remark(text, f"{min(of_parts, 1):.0%} of the parts")
