"""`assess`: from a case to its inspection threshold and repeat interval."""

from collections.abc import Iterator

import numpy as np

from striation.assessment.course import SAME, Course, course_of
from striation.assessment.detectable import window_of
from striation.assessment.result import Assessment, inspected_tip, plan_of
from striation.case import Case, describe
from striation.core.warning import detail, gravest_first, warning
from striation.errors import within_memory
from striation.inspection_plan import InspectionPlan
from striation.output.display import count, load_unit, shown_units
from striation.solver.methods import listed
from striation.solver.spectrum import clock_of
from striation.studies.design.detection import tip_seen


def _about_the_end(case: Case, plan: InspectionPlan, course: Course) -> Iterator[str]:
    unit, length, history = load_unit(case), shown_units(case).length, course.growth.history
    if course.strength.load > plan.limit_load * (1 + 1e-9):
        text = (
            f"inspection.limit_load: the load's own peak, {unit.show(course.strength.load)}, is above it and would "
            "break the part first, so the critical size is that under the peak"
        )
        yield warning("peak-above-limit", text, None, None)
    if course.mode == "geometry-limit":
        text = "the crack reaches the geometry's limit before it is critical, so that size stands for the critical one"
        yield warning("no-critical-size", text, "short", None)
    elif course.ends_early:
        text = f"the part fails by {course.mode} before it is critical at limit load, so the life ends at that size"
        yield warning("peak-above-limit", text, None, None)
    time_unit = clock_of(describe(case)).unit
    for tip in "ac":
        stop, sizes, times = getattr(case.stop, tip), getattr(history, tip), getattr(history, time_unit)
        if stop is None or not len(there := np.flatnonzero(sizes >= stop * (1 - 1e-12))):
            continue
        if (when := float(np.interp(stop, sizes[: there[0] + 1], times[: there[0] + 1]))) < SAME * times[-1]:
            text = (
                f"stop.{tip}: the crack passes {length.show(stop)} at about {count(when)} {time_unit}, but the times "
                "are those to the critical size; if the part has failed at that stop, they are too long"
            )
            yield warning("stop-passed", text, "long", None)


def _carried_over(course: Course) -> list[str]:
    """The run's warnings, and what the residual strength adds: a range that is left late still moves the size."""
    told = {"no-critical-size", *(found.code for found in course.growth.warning_details)} - {"geometry-range"}
    return course.growth.warnings + [text for text in course.strength.warnings if detail(text).code not in told]


def _new_warnings(course: Course, said: list[str]) -> list[str]:
    """Those of a second flaw's course, of a kind that the first has not given."""
    kinds = {detail(text)[:2] for text in said}
    return [text for text in _carried_over(course) if detail(text)[:2] not in kinds]


@within_memory
def assess(case: Case, *, progress: bool | None = None) -> Assessment:
    """The critical size at limit load, the life to it, and the inspection threshold and repeat interval.

    The critical size is the first on the crack's own path at which either tip fractures, or the net section yields.
    The case's `stop` does not end the life.

    Parameters
    ----------
    case : Case
        A case with an `inspection` table, and with a toughness, a yield strength or both.
    progress : bool, optional
        Whether to show a progress bar. By default a long run shows one on a terminal.

    Returns
    -------
    Assessment
        The sizes, the times and the warnings.

    Raises
    ------
    InputError
        If the case lacks one of those, the initial flaw is already critical, or the detectable size is.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     material=st.Material(toughness=30.0, yield_strength=400.0),
    ...     inspection=st.InspectionPlan(limit_load="150 MPa", detectable="3 mm"),
    ... )
    >>> found = st.assess(case)
    >>> round(found.critical_a, 5), round(found.threshold, -2), round(found.interval, -2), found.unit
    (0.01273, 40900.0, 16900.0, 'cycles')
    """
    unit = clock_of(describe(case)).unit
    plan = plan_of(case)
    whole = course_of(case, plan, progress)
    window = window_of(whole, plan, inspected_tip(case), progress)
    life = getattr(whole.growth, unit)
    shown = window.course if life is None else whole  # a detectable crack may grow, though the initial flaw arrests
    warnings = _carried_over(whole)
    warnings += _new_warnings(window.course, warnings)
    warnings += _about_the_end(case, plan, shown)
    warnings += window.warnings
    warnings += tip_seen(case, plan.tip, prefix="inspection.", sizes=(window.a, window.c)).warnings
    return Assessment(
        case=case,
        critical_a=shown.a,
        critical_c=shown.c,
        mode=shown.mode,
        load=shown.strength.load,
        life=life,
        detectable_a=window.a,
        detectable_c=window.c,
        detectable_life=window.time,
        threshold=None if life is None else life / plan.threshold_factor,
        interval=None if window.time is None else window.time / plan.interval_factor,
        unit=unit,
        method=listed([whole.growth.method, window.course.growth.method]),
        warnings=gravest_first(warnings),
        growth=shown.growth,
        strength=shown.strength,
    )
