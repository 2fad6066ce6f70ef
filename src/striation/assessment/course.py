"""A crack's growth to the size that is critical at limit load."""

from typing import NamedTuple

import numpy as np

from striation.case import Case, Stop, describe
from striation.errors import InputError
from striation.growth import grow
from striation.inspection_plan import InspectionPlan
from striation.output.display import load_unit
from striation.result import Result
from striation.studies.analysis.strength import ResidualStrength, strength_at_limit

SAME = 0.999  # this share of a size or a life is all of it


class Course(NamedTuple):
    """A crack's growth to the size at which its life ends, and why it ends there."""

    strength: ResidualStrength
    growth: Result
    a: float | None
    c: float | None
    mode: str | None

    @property
    def case(self) -> Case:
        return self.strength.case

    @property
    def ends_early(self) -> bool:
        return (self.a, self.c) != (self.strength.critical_a, self.strength.critical_c)


def grown_to(case: Case, stop: Stop, progress: bool | None) -> Result:
    return grow(case.model_copy(update={"stop": stop}), progress=progress)


def _critical_stop(curve: ResidualStrength) -> Stop:
    """It is on the tip that moves more there, since the other may have stood at its critical size for long."""
    if curve.c is None or curve.critical_a is None:
        return Stop(a=curve.critical_a)
    weak = int(np.argmax(curve.strength <= curve.load))
    by_a, by_c = (sizes[weak] / sizes[weak - 1] for sizes in (curve.a, curve.c))
    at_breakthrough = by_a > 1 and curve.critical_a == describe(curve.case).part.breakthrough
    return Stop(a=curve.critical_a) if by_a > by_c or at_breakthrough else Stop(c=curve.critical_c)


def course_along(curve: ResidualStrength, progress: bool | None) -> Course:
    growth = grown_to(curve.case, _critical_stop(curve), progress)
    ends = (growth.a, curve.critical_a), (growth.c, curve.critical_c)
    reached = curve.mode and all(size is None or size >= SAME * (critical or 0) for size, critical in ends)
    if reached or growth.stop in ("size", "no-growth"):
        return Course(curve, growth, curve.critical_a, curve.critical_c, curve.mode)
    return Course(curve, growth, growth.a, growth.c, growth.stop)


def course_of(case: Case, plan: InspectionPlan, progress: bool | None, flaw: str = "the initial flaw") -> Course:
    """Raises InputError if the case's crack, which `flaw` names, is critical from the start, or never."""
    curve = strength_at_limit(case, plan.limit_load, progress)
    unit = load_unit(case)
    if curve.strength[0] <= curve.load:
        key, name = ("inspection.limit_load", "it") if curve.load == plan.limit_load else ("load", "its highest peak")
        raise InputError(
            f"{key}: {flaw} is already critical; the part carries {unit.show(curve.strength[0])}, "
            f"but {name} is {unit.show(curve.load)}"
        )
    if curve.mode is None and np.isinf(describe(case).toughness[2]):
        raise InputError("material.toughness: an assessment needs this key, since no crack makes this section yield")
    return course_along(curve, progress)
