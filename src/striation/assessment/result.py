"""The outcome of an assessment."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation.case import Case
from striation.core.paths import PathLike
from striation.core.warning import WarningDetail, detail
from striation.errors import InputError
from striation.files import write_atomically
from striation.inspection_plan import InspectionPlan
from striation.output.display import count, load_unit, shown_units
from striation.result import Result
from striation.studies.analysis.strength import ResidualStrength

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = "critical_a", "critical_c", "life", "detectable_life", "threshold", "interval"


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """When to inspect a part. Sizes are in m, and times in `unit`. Read `warnings` before you rely on them.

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
    life, detectable_life : float or None
        The time to the critical size, from the initial flaw and from the detectable size. Each is None if that
        crack arrests.
    threshold, interval : float or None
        The time of the first inspection, and that between the later ones: those two lives over their factors.
    unit : {"hours", "flights", "cycles"}
        The first of these that the load has.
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
    detectable_life: float | None
    threshold: float | None
    interval: float | None
    unit: str
    warnings: list[str]
    growth: Result
    strength: ResidualStrength

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the times `errs`, the `share` of the life, and its `text`."""
        return list(map(detail, self.warnings))

    def summary(self) -> dict[str, Any]:
        """The fields that `striation assess --json` prints.

        Returns
        -------
        dict
            Numbers, texts and lists that `json.dumps` takes, in m, MPa and MN.
        """
        own = {name: getattr(self, name) for name in (*FIGURES, "unit", "mode", "load", "warnings")}
        return own | {"warning_details": [found._asdict() for found in self.warning_details]}

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the growth with its inspections, the residual strength, the load's exceedances and the rate curve.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure as well. The extension gives the format, such as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which can still be changed.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        from striation.assessment.plots import plot_assessment

        return plot_assessment(self, plan_of(self.case), inspected_tip(self.case), path)

    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page: the times, the plots, every warning, the inputs and the sources.

        Parameters
        ----------
        path : path-like
            The HTML file.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        from striation.output.report.pages import page

        text = page(self.case, "assessment", self.growth.version, summary_rows(self), self.warnings, self.plot())
        write_atomically(Path(path), text)

    def _repr_html_(self) -> str:
        from striation.output.report.pages import fragment

        return fragment(self.case, summary_rows(self), self.warnings, self.plot())

    def __repr__(self) -> str:
        rows = [*summary_rows(self), *(("warning", text) for text in self.warnings)]
        return "\n".join(f"{name:<17}{text}" for name, text in rows)


def plan_of(case: Case) -> InspectionPlan:
    if case.inspection is None:
        raise InputError("inspection: an assessment needs this table, with limit_load and detectable")
    return case.inspection


def inspected_tip(case: Case) -> str:
    return plan_of(case).tip or ("a" if case.crack.c is None else "c")


def summary_rows(found: Assessment) -> list[tuple[str, str]]:
    """The summary for people, in the case's own units."""
    case, plan, length = found.case, plan_of(found.case), shown_units(found.case).length

    def time(value: float | None, meaning: str) -> str:
        return "none: the crack arrests" if value is None else f"{count(value)} {found.unit}{meaning}"

    sizes = {"a": found.critical_a, "c": found.critical_c}
    critical = ", ".join(f"{tip} = {length.show(size)}" for tip, size in sizes.items() if size is not None)
    detectable = f"{inspected_tip(case)} = {length.show(plan.detectable)}"
    return [
        ("critical size", f"{critical}: {found.mode}" if found.mode else "none within the geometry's limit"),
        ("under a load of", load_unit(case).show(found.load)),
        ("life", time(found.life, " from the initial flaw")),
        ("detectable life", time(found.detectable_life, f" from {detectable}")),
        ("threshold", time(found.threshold, f", the life over {plan.threshold_factor:g}")),
        ("interval", time(found.interval, f", the detectable life over {plan.interval_factor:g}")),
    ]
