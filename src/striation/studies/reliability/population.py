"""What the small probabilities share: the runs at given scores, what counts as a failure, and the runs' warnings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import detail, warning, with_remark
from striation.errors import InputError
from striation.loading.clock import TIME_UNITS, TimeUnit
from striation.output.display import ShownUnit, load_unit
from striation.solver import layout as at
from striation.solver.packing import pack
from striation.studies.design.detection import Detection, SeenTip, tip_seen
from striation.studies.design.inputs import Input, find_input, with_values
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT, Outcomes

_NOTABLE = 0.01  # a share of the risk or of the parts
_FAR_SCORES = np.array([-6.0, 6.0])  # normal scores that span all the values that are drawn in practice


def says(given: object, word: str) -> bool:
    return isinstance(given, str) and given.lower() == word


def is_empty(given: Any) -> bool:
    """Whether a list of times was left out, or has no entry."""
    if isinstance(given, list | tuple | range):
        return not given
    return given is None or getattr(given, "size", 1) == 0


def not_used(key: str, reason: str) -> str:
    return warning("input-not-used", f"{key}: not used, since {reason}", None, None)


def unused_key_warnings(keys: Mapping[str, Any], names: Sequence[str], prefix: str, reason: str) -> Iterator[str]:
    """One warning for those of these keys that are given. A `ceiling` of 1 is the default of the functions."""
    given = [name for name in names if keys.get(name) is not None]
    if "ceiling" in given and np.array_equal(keys["ceiling"], 1):
        given.remove("ceiling")
    if given:
        yield not_used(", ".join(prefix + name for name in given), reason)


def unused_input_warnings(plan: Plan) -> Iterator[str]:
    """About the case's own limits on the life, and about scatter in the material that reaches no solver."""
    for unit in describe(plan.case).time_limits:
        yield not_used(f"stop.{unit}", "a part that has lasted so long may still fail")
    for varied, distribution in plan.random.items():
        if varied.steps[0] != "material":
            continue
        with np.errstate(all="ignore"):
            ends = distribution.at_score(_FAR_SCORES)
            packed = pack(describe(with_values(plan.case, [varied], [ends])), len(ends))
        if ends[0] < ends[1] and np.array_equal(packed.values[:, 0], packed.values[:, 1]):
            yield warning("no-effect", f"{varied.path}: no value that is drawn changes a life", None, None)


def limit_load_warnings(case: Case) -> Iterator[str]:
    """For an answer in which a part fails under its own load."""
    if case.inspection is not None:
        text = (
            f"inspection.limit_load: not used; a part counts as whole until its own load breaks it, though it may "
            f"no longer carry {load_unit(case).show(case.inspection.limit_load)}; give that to `risk` as peak_load"
        )
        yield warning("limit-load-not-used", text, "long", None)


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


def inspected_tip(case: Case, given: object, detections: Sequence[Detection], prefix: str, may_solve: bool) -> SeenTip:
    """With no warning where nothing is inspected. Unless it `may_solve`, the warning goes by the initial sizes."""
    if may_solve and detections:
        return tip_seen(case, given, detections, prefix=prefix)
    seen = tip_seen(case, given, detections, prefix=prefix, sizes=(case.crack.a, case.crack.c))
    return seen if detections else seen._replace(warnings=())


def chances_of_detection(detections: Sequence[Detection], sizes: Floats) -> Floats:
    """`sizes` has a row for each inspection."""
    if all(detection is detections[0] for detection in detections):
        return detections[0](sizes)
    return np.array([detection(row) for detection, row in zip(detections, sizes, strict=True)])


def detection_rows(detections: Sequence[Detection], tip: str, length: ShownUnit) -> Iterator[tuple[str, str]]:
    """For people: each curve once, with the inspections that use it if there are several."""
    users: dict[str, list[str]] = {}
    for place, detection in enumerate(detections):
        text = detection.describe(length)
        if detection.ceiling == 1:
            text += "; no ceiling"
        users.setdefault(text, []).append(str(place + 1))
    for text, places in users.items():
        if len(users) == 1:
            yield f"detection of {tip}", text
        else:
            yield f"detection of {tip}", f"at inspection {', '.join(places)}: {text}"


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
