"""The times that a user asks a study about."""

import warnings

from striation.case import describe
from striation.core.warning import warning
from striation.fields import Number
from striation.loading.clock import TimeUnit
from striation.loading.times import FROM_ZERO, Times, read_times
from striation.solver.spectrum import clock_of
from striation.studies.design.plan import Plan

# The keys of a load that change how many cycles or hours a flight has, or how many flights a block has.
_CLOCK_KEYS = ("count", "flights", "hours", "gate")


def varied_clock(plan: Plan) -> list[str]:
    """The varied inputs that give the runs different clocks."""
    return [varied.path for varied in plan.inputs if varied.steps[0] == "load" and varied.steps[-1] in _CLOCK_KEYS]


def study_times(
    plan: Plan, given: object, label: str, unit: object = None, *, bare: TimeUnit = "cycles", kind: Number = FROM_ZERO
) -> Times:
    """As `read_times`, in a unit in which the study keeps its lives. `unit` is the user's argument, unchecked."""
    chosen = None if unit is None else plan.life_unit(unit)
    times = read_times(given, clock_of(describe(plan.case)), label, bare=bare, unit=chosen, kind=kind)
    if times.unit not in plan.life_units:
        times = times._replace(values=times.told_in("cycles"), unit="cycles", converted=True)
    varied = varied_clock(plan)
    if not (times.converted and varied):
        return times
    text = (
        f"{label}: is converted to {times.unit} by the case's own load, but {varied[0]} varies, so that is not right "
        f"for every run; give each time in {times.unit}"
    )
    return times._replace(warnings=(*times.warnings, warning("converted-time", text, "either way", None)))


def warn_in_python(times: Times) -> None:
    """For a public method that returns bare numbers, and so has no list of warnings."""
    for text in times.warnings:
        warnings.warn(text, stacklevel=3)
