"""The outcome of an assessment."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from striation.case import Case
from striation.core.paths import PathLike
from striation.errors import InputError
from striation.inspection_plan import InspectionPlan
from striation.output.answer import Answer, Rows
from striation.output.display import count, load_unit
from striation.result import Result
from striation.studies.analysis.strength import ResidualStrength, critical_size_text, sizes_text
from striation.studies.output.summary import method_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = "critical_a", "critical_c", "life", "detectable_life", "threshold", "interval"


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Answer):
    """When to inspect a part. Sizes are in m, and times in `unit`. Read `warnings` before you rely on them.

    Its plot has the growth with its inspections, the residual strength, the load's exceedances and the rate curve.

    Attributes
    ----------
    case : Case
        The case that was assessed.
    critical_a, critical_c : float or None
        The critical size at each tip. `critical_c` is None for a crack with one tip. Both are None if the crack
        arrests and no size is critical.
    mode : str or None
        What makes that size critical: "fracture", "net-section-yield" or "geometry-limit".
    load : float
        The load that the part must carry, in MPa or MN: the limit load, or the spectrum's peak if that is higher.
    detectable_a, detectable_c : float or None
        The sizes of the crack from which the interval is counted. `detectable_c` is None for a crack with one tip.
    life, detectable_life : float or None
        The time to the critical size, from the initial flaw and from the detectable size. Each is None if that
        crack arrests.
    threshold, interval : float or None
        The time of the first inspection, and that between the later ones: those two lives over their factors.
    unit : {"hours", "flights", "cycles"}
        The first of these that the load has.
    method : str or None
        The solvers that gave the lives.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    growth : Result
        The run to the critical size. If the initial flaw arrests below the detectable size, it starts from the latter.
    strength : ResidualStrength
        The residual strength along the crack's path.
    """

    case: Case
    critical_a: float | None
    critical_c: float | None
    mode: str | None
    load: float
    life: float | None
    detectable_a: float
    detectable_c: float | None
    detectable_life: float | None
    threshold: float | None
    interval: float | None
    unit: str
    method: str | None
    warnings: list[str]
    growth: Result
    strength: ResidualStrength

    _kind = "assessment"

    def _json(self) -> dict[str, Any]:
        return {
            name: getattr(self, name)
            for name in (*FIGURES, "detectable_a", "detectable_c", "unit", "mode", "load", "method")
        }

    def _rows(self) -> Rows:
        return _summary_rows(self)

    def _draw(self, path: PathLike | None) -> "Figure":
        from striation.assessment.plots import plot_assessment

        return plot_assessment(self, plan_of(self.case), inspected_tip(self.case), path)


def plan_of(case: Case) -> InspectionPlan:
    if case.inspection is None:
        raise InputError("inspection: an assessment needs this table, with limit_load and detectable")
    return case.inspection


def inspected_tip(case: Case) -> str:
    return plan_of(case).tip or ("a" if case.crack.c is None else "c")


def _summary_rows(found: Assessment) -> Rows:
    """The summary for people, in the case's own units."""
    case = found.case
    plan = plan_of(case)

    def time(value: float | None, meaning: str) -> str:
        return "none: the crack arrests" if value is None else f"{count(value)} {found.unit}{meaning}"

    detectable = sizes_text(case, found.detectable_a, found.detectable_c)
    if case.crack.c is not None:
        detectable += f", of which the inspection sees {inspected_tip(case)}"
    return [
        ("critical size", critical_size_text(case, found.critical_a, found.critical_c, found.mode)),
        ("under a load of", load_unit(case).show(found.load)),
        ("life", time(found.life, " from the initial flaw")),
        ("detectable life", time(found.detectable_life, f" from {detectable}")),
        ("threshold", time(found.threshold, f", the life over {plan.threshold_factor:g}")),
        ("interval", time(found.interval, f", the detectable life over {plan.interval_factor:g}")),
        *method_rows(found.method),
    ]
