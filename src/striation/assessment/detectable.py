"""The growth of a crack that an inspection just misses: what sets the repeat interval."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from striation.assessment.course import Course, course_along, course_of, grown_to
from striation.case import Case, Crack, Stop, describe
from striation.core.warning import detail, warning, with_remark
from striation.diagnostics.order import order_warnings
from striation.diagnostics.shared import Moment
from striation.errors import InputError
from striation.inspection_plan import InspectionPlan
from striation.output.display import count, shown_units
from striation.solver.packing import pack
from striation.solver.spectrum import clock_of
from striation.studies.analysis.strength import sizes_text, strength_at_limit
from striation.studies.design.flaws import with_deep_flaws_through

_DEEPEST_ARRESTED = 0.95  # of the thickness, for an arrested crack that is scaled up
_UNSEEN_FACTOR = 2.0  # under a residual stress, a flaw this many times as large at the unseen tip is tried as well
_NOTABLY_LONGER = 1.1  # an interval this many times another is worth a warning


class Window(NamedTuple):
    """The time in which a crack can be found: from the size (`a`, `c`) to the end of its `course`.

    The time is None if that crack arrests.
    """

    course: Course
    a: float
    c: float | None
    time: float | None
    warnings: list[str]


def window_of(whole: Course, plan: InspectionPlan, tip: str, progress: bool | None) -> Window:
    """`whole` is the course of the initial flaw, and `tip` the one that the inspection sees."""
    case = whole.case
    if plan.unseen_size is not None and case.crack.c is None:
        raise InputError("inspection.unseen_size: this crack has one tip, so it has no size that is not seen")
    _refuse_undetectable(whole, plan, tip)
    grown = _as_grown(whole, plan, tip, progress)
    if plan.unseen_size is None:
        doubt = _about_a_larger_flaw(grown, plan, tip, progress)
        return grown._replace(warnings=[*grown.warnings, *doubt])
    flaw = _with_sizes(case, tip, plan.detectable, plan.unseen_size)
    if flaw is None:
        raise InputError("inspection.unseen_size: a crack of this size does not fit in the part")
    own = _from_the_start(course_of(flaw, plan, progress, "the detectable flaw"))
    return own._replace(warnings=[*own.warnings, *_about_a_milder_flaw(own, grown, plan)])


def _refuse_undetectable(course: Course, plan: InspectionPlan, tip: str) -> None:
    length = shown_units(course.case).length
    critical = getattr(course, tip)
    if critical is not None and plan.detectable >= critical:
        raise InputError(
            f"inspection.detectable: {length.show(plan.detectable)} is not below the critical size, {tip} = "
            f"{length.show(critical)}, so no inspection finds the crack in time"
        )


def _as_grown(whole: Course, plan: InspectionPlan, tip: str, progress: bool | None) -> Window:
    """The detectable crack has the shape, and the retardation, that the initial flaw grows into."""
    case = whole.case
    initial = getattr(case.crack, tip)
    if plan.detectable < initial:
        text = "inspection.detectable: is below the initial flaw, so the interval is counted from that flaw"
        window = _from_the_start(whole)
        return window._replace(warnings=[*window.warnings, warning("flaw-detectable", text, "short", None)])
    if whole.growth.cycles is None and plan.detectable > getattr(whole.growth, tip):
        larger = _scaled_up(whole, plan.detectable / getattr(whole.growth, tip))  # it may grow, though this does not
        return _from_the_start(course_of(larger, plan, progress))
    if plan.detectable == initial:
        return _from_the_start(whole)
    found = grown_to(case, Stop(**{tip: plan.detectable}), progress)
    if found.cycles is None:
        found = whole.growth
    return _window(whole, found.a, found.c, {unit: getattr(found, unit) for unit in ("cycles", _unit(case))})


def _unit(case: Case) -> str:
    return clock_of(describe(case)).unit


def _from_the_start(course: Course) -> Window:
    crack = course.case.crack
    return _window(course, crack.a, crack.c, {"cycles": 0.0, _unit(course.case): 0.0})


def _window(course: Course, a: float, c: float | None, start: dict[str, float]) -> Window:
    """`start` is when the crack has these sizes, in cycles and in the load's own unit."""
    if course.growth.cycles is None:
        return Window(course, a, c, None, [])
    unit = _unit(course.case)
    time = max(getattr(course.growth, unit) - start[unit], 0.0)
    doubts = _about_the_order(course, a, c, course.growth.cycles - start["cycles"])
    return Window(course, a, c, time, list(doubts))


def _about_the_order(course: Course, a: float, c: float | None, cycles: float) -> Iterator[str]:
    """The crack may become detectable anywhere in a block, but only one such place has been tried."""
    packed = pack(describe(course.case))
    thickness = packed.part.breakthrough or math.inf

    def moment(a: float, c: float | None) -> Moment:
        return Moment(packed.part, a, 1.0 if c is None else c, c is not None and a >= thickness)

    for applies, text in order_warnings(packed, cycles, moment(a, c), moment(course.growth.a, course.growth.c)):
        if applies and detail(text).code == "few-blocks":
            yield with_remark(text, "this is about the life from the detectable size")


def _scaled_up(arrested: Course, factor: float) -> Case:
    """The case with a crack of the shape in which this one has arrested, but so many times as large."""
    a = factor * arrested.growth.a
    c = None if arrested.growth.c is None else factor * arrested.growth.c
    thickness = describe(arrested.case).part.breakthrough
    if c is not None and thickness is not None:
        a = min(a, _DEEPEST_ARRESTED * float(thickness))
    larger = _with_crack(arrested.case, a, c)
    if larger is None:
        raise InputError("inspection.detectable: a crack of this size does not fit in the part")
    return larger


def _with_sizes(case: Case, tip: str, seen: float, unseen: float) -> Case | None:
    """A flaw that is as deep as the thickness, or deeper, is a through crack."""
    a, c = (seen, unseen) if tip == "a" else (unseen, seen)
    cut_off = with_deep_flaws_through(case.model_copy(update={"crack": Crack(a=a, c=c)}))
    return _with_crack(case, float(cut_off.crack.a), c)


def _with_crack(case: Case, a: float, c: float | None) -> Case | None:
    """The case with another flaw, and without the overloads that this has passed. None if it does not fit."""
    if any(problem.bad for problem in describe(case).part.size_problems(a, c)):
        return None
    ahead = tuple(overload for overload in case.load.overloads if overload.at_a >= a)
    return case.model_copy(update={"crack": Crack(a=a, c=c), "load": case.load.model_copy(update={"overloads": ahead})})


def _about_a_larger_flaw(grown: Window, plan: InspectionPlan, tip: str, progress: bool | None) -> Iterator[str]:
    """A warning if the interval rests on the size that the inspection does not see.

    Under the load alone, any small flaw grows into much the same shape. Under a residual stress, such as that of cold
    work, the shape depends on details of that stress which are seldom known.
    """
    case = grown.course.case
    if grown.c is None or not describe(case).part.has_residual:
        return
    seen, unseen = (grown.a, grown.c) if tip == "a" else (grown.c, grown.a)
    flaw = _with_sizes(case, tip, seen, _UNSEEN_FACTOR * unseen)
    if flaw is None or (tip == "c" and flaw.crack.a <= grown.a):  # no larger flaw fits, or it is through already
        return
    strength = strength_at_limit(flaw, plan.limit_load, progress)
    if strength.strength[0] <= strength.load:
        effect = "is already critical"
    else:
        time = _from_the_start(course_along(strength, progress)).time
        if time is None or (grown.time is not None and grown.time < _NOTABLY_LONGER * time):
            return
        effect = f"gives an interval of only {count(time / plan.interval_factor)} {_unit(case)}"
    text = (
        f"inspection.unseen_size: is left out, so the detectable flaw has the shape that it grows into, "
        f"{sizes_text(case, grown.a, grown.c)}; one of {sizes_text(case, flaw.crack.a, flaw.crack.c)} looks the same "
        f"to the inspection, and {effect}; give the largest {'c' if tip == 'a' else 'a'} that you must allow for"
    )
    yield warning("detectable-shape", text, "long", None)


def _about_a_milder_flaw(own: Window, grown: Window, plan: InspectionPlan) -> Iterator[str]:
    """A warning if the user's detectable flaw outlasts the one that the initial flaw grows into."""
    if grown.time is None or (own.time is not None and own.time <= _NOTABLY_LONGER * grown.time):
        return
    case = grown.course.case
    text = (
        f"inspection.unseen_size: the initial flaw grows into {sizes_text(case, grown.a, grown.c)}, which gives a "
        f"shorter interval, {count(grown.time / plan.interval_factor)} {_unit(case)}; leave the key out for that"
    )
    yield warning("detectable-shape", text, "long", None)
