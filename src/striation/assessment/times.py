"""`assess`: from a case to its inspection threshold and repeat interval."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from striation.assessment.result import Assessment, inspected_tip, plan_of
from striation.case import Case, Crack, Stop, describe
from striation.core.warning import detail, gravest_first, warning, with_remark
from striation.diagnostics.shared import order_warnings
from striation.errors import InputError, within_memory
from striation.growth import grow
from striation.inspection_plan import InspectionPlan
from striation.output.display import count, load_unit, shown_units
from striation.result import Result
from striation.solver.packing import pack
from striation.solver.spectrum import clock_of
from striation.studies.analysis.strength import ResidualStrength, strength_at_limit

_SAME = 0.999  # this share of a size or a life is all of it
_DEEPEST_START = 0.95  # of the depth at which a crack breaks through


class _Course(NamedTuple):
    """A crack's growth to the size at which its life ends, and why it ends there."""

    strength: ResidualStrength
    growth: Result
    a: float | None
    c: float | None
    mode: str | None

    @property
    def ends_early(self) -> bool:
        return (self.a, self.c) != (self.strength.critical_a, self.strength.critical_c)


def _grown_to(case: Case, stop: Stop, progress: bool | None) -> Result:
    return grow(case.model_copy(update={"stop": stop}), progress=progress)


def _critical_stop(curve: ResidualStrength) -> Stop:
    """It is on the tip that moves more there, since the other may have stood at its critical size for long."""
    if curve.c is None or curve.critical_a is None:
        return Stop(a=curve.critical_a)
    weak = int(np.argmax(curve.strength <= curve.load))
    by_a, by_c = (sizes[weak] / sizes[weak - 1] for sizes in (curve.a, curve.c))
    at_breakthrough = by_a > 1 and curve.critical_a == describe(curve.case).part.breakthrough
    return Stop(a=curve.critical_a) if by_a > by_c or at_breakthrough else Stop(c=curve.critical_c)


def _course(case: Case, curve: ResidualStrength, progress: bool | None) -> _Course:
    growth = _grown_to(case, _critical_stop(curve), progress)
    ends = (growth.a, curve.critical_a), (growth.c, curve.critical_c)
    reached = curve.mode and all(size is None or size >= _SAME * (critical or 0) for size, critical in ends)
    if reached or growth.stop in ("size", "no-growth"):
        return _Course(curve, growth, curve.critical_a, curve.critical_c, curve.mode)
    return _Course(curve, growth, growth.a, growth.c, growth.stop)


def _starting_curve(case: Case, plan: InspectionPlan, progress: bool | None) -> ResidualStrength:
    curve, unit = strength_at_limit(case, plan.limit_load, progress), load_unit(case)
    if curve.strength[0] <= curve.load:
        key, name = ("inspection.limit_load", "it") if curve.load == plan.limit_load else ("load", "its highest peak")
        raise InputError(
            f"{key}: the initial flaw is already critical; the part carries {unit.show(curve.strength[0])}, "
            f"but {name} is {unit.show(curve.load)}"
        )
    if curve.mode is None and np.isinf(describe(case).toughness[2]):
        raise InputError("material.toughness: an assessment needs this key, since no crack makes this section yield")
    return curve


def _refuse_undetectable(course: _Course, plan: InspectionPlan, tip: str) -> None:
    length, critical = shown_units(course.growth.case).length, getattr(course, tip)
    if critical is not None and plan.detectable >= critical:
        raise InputError(
            f"inspection.detectable: {length.show(plan.detectable)} is not below the critical size, {tip} = "
            f"{length.show(critical)}, so no inspection finds the crack in time"
        )


def _from_detectable(arrested: Result, factor: float) -> Case:
    """The case with a crack of the shape in which this one has arrested, but so many times as large."""
    case, part = arrested.case, describe(arrested.case).part
    a, c = factor * arrested.a, None if arrested.c is None else factor * arrested.c
    if c is not None and part.breakthrough is not None:
        a = min(a, _DEEPEST_START * float(part.breakthrough))
    ahead = tuple(overload for overload in case.load.overloads if overload.at_a >= a)
    tables = {"crack": Crack(a=a, c=c), "load": case.load.model_copy(update={"overloads": ahead})}
    if any(problem.bad for problem in part.size_problems(a, c)):
        raise InputError("inspection.detectable: a crack of this size does not fit in the part")
    return case.model_copy(update=tables)


def _about_the_end(case: Case, plan: InspectionPlan, course: _Course) -> Iterator[str]:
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
        if (when := float(np.interp(stop, sizes[: there[0] + 1], times[: there[0] + 1]))) < _SAME * times[-1]:
            text = (
                f"stop.{tip}: the crack passes {length.show(stop)} at about {count(when)} {time_unit}, but the times "
                "are those to the critical size; if the part has failed at that stop, they are too long"
            )
            yield warning("stop-passed", text, "long", None)


def _carried_over(course: _Course) -> list[str]:
    """The run's warnings, and what the residual strength adds: a range that is left late still moves the size."""
    told = {"no-critical-size", *(found.code for found in course.growth.warning_details)} - {"geometry-range"}
    return course.growth.warnings + [text for text in course.strength.warnings if detail(text).code not in told]


def _about_the_window(case: Case, cycles: float) -> Iterator[str]:
    """The crack may become detectable anywhere in a block, but only one such place has been tried."""
    for applies, text in order_warnings(pack(describe(case)), cycles):
        if applies and detail(text).code == "few-blocks":
            yield with_remark(text, "this is about the life from the detectable size")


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
    unit, plan, tip = clock_of(describe(case)).unit, plan_of(case), inspected_tip(case)
    whole = last = _course(case, _starting_curve(case, plan, progress), progress)
    _refuse_undetectable(whole, plan, tip)
    notes, found_at = [], {"cycles": 0.0, unit: 0.0}
    if plan.detectable < getattr(case.crack, tip):
        text = "inspection.detectable: is below the initial flaw, so the interval is counted from that flaw"
        notes.append(warning("flaw-detectable", text, "short", None))
    elif whole.growth.cycles is None and (short_by := plan.detectable / getattr(whole.growth, tip)) > 1:
        larger = _from_detectable(whole.growth, short_by)  # which may grow, though this one does not
        last = _course(larger, _starting_curve(larger, plan, progress), progress)
    elif whole.growth.cycles is not None and plan.detectable > getattr(case.crack, tip):
        found = _grown_to(case, Stop(**{tip: plan.detectable}), progress)
        found_at = {name: getattr(whole.growth if found.cycles is None else found, name) for name in found_at}
    life, window = getattr(whole.growth, unit), None
    if last.growth.cycles is not None:
        window = max(getattr(last.growth, unit) - found_at[unit], 0.0)
        notes += _about_the_window(case, last.growth.cycles - found_at["cycles"])
    return Assessment(
        case=case,
        critical_a=last.a,
        critical_c=last.c,
        mode=last.mode,
        load=last.strength.load,
        life=life,
        detectable_life=window,
        threshold=None if life is None else life / plan.threshold_factor,
        interval=None if window is None else window / plan.interval_factor,
        unit=unit,
        warnings=gravest_first(
            [*_carried_over(whole), *_carried_over(last), *_about_the_end(case, plan, last), *notes]
        ),
        growth=last.growth,
        strength=last.strength,
    )
