"""What a schedule of inspections does to the probability of failure."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import PROBABILITY, number
from striation.case import Case
from striation.core.arrays import Floats, Mask
from striation.core.paths import PathLike
from striation.core.warning import detail, gravest_first, warning
from striation.loading.times import Times
from striation.output.answer import Answer, Rows
from striation.output.display import count, load_unit, shown_units
from striation.studies.analysis.study_times import study_times, warn_in_python
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.design.detection import Detection, read_detections, tip_seen
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import Histories
from striation.studies.execution.lives import Estimate, Lives, finite, proportion_limits, with_range
from striation.studies.execution.outcomes import INVALID, RUN_OUT, Outcomes
from striation.studies.output import summary
from striation.studies.output.plots import plot_inspection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AT_ONCE = 64  # inspections looked up together, which bounds the memory


@dataclass(frozen=True, eq=False, repr=False)
class Inspection(Answer):
    """The effect of a schedule of inspections.

    Its plot has the probability of failure with and without the inspections, and what each one finds.

    Attributes
    ----------
    case : Case
        The case that was solved.
    at : ndarray
        The times of the inspections, rising.
    found : ndarray
        The share of all parts that each inspection finds and retires.
    missed : ndarray
        Each run's chance of passing every inspection that comes before its end.
    unit : {"cycles", "flights", "hours"}
        The unit of `at`, and of the bare numbers that `probability_of_failure` takes.
    method : str or None
        The solvers that gave the lives.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case
    at: Floats
    found: Floats
    missed: Floats
    _outcomes: Outcomes
    unit: str
    method: str | None
    warnings: list[str]
    _plan: Plan
    _curves: Rows  # the detection curves, for people
    _by: Floats  # the times that the summary is about

    _kind = "inspections"

    def _other_accounts(self) -> Iterable[str]:
        return self._plan.read

    def _risks(self) -> dict[str, Estimate]:
        without = Lives(self._outcomes.cycles, self._outcomes.status).failed_by(self._by, 0.95)
        return {"inspected": self.probability_of_failure(self._by), "not_inspected": without}

    def _json(self) -> dict[str, Any]:
        risks = {
            name: {part: list(map(finite, values)) for part, values in risk._asdict().items()}
            for name, risk in self._risks().items()
        }
        return {
            "at": self.at.tolist(),
            "found": list(map(finite, self.found)),
            "by": self._by.tolist(),
            "unit": self.unit,
            "method": self.method,
            **risks,
        }

    def _rows(self) -> Rows:
        rows = [(f"found at {count(at)}", f"{found:.3g}") for at, found in zip(self.at, self.found, strict=True)]
        risks = ([with_range(Estimate(*x)) for x in np.array(risk).T] for risk in self._risks().values())
        for cycles, inspected, without in zip(self._by, *risks, strict=True):
            rows.append((f"failed by {count(cycles)}", f"cumulative {inspected}; not inspected, {without}"))
        times = ("times", f"in {self.unit}; 95% limits in brackets")
        return [*self._plan.describe(), *self._curves, times, *rows, *summary.method_rows(self.method)]

    def probability_of_failure(self, cycles: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The share of parts that fails by these times, in spite of the inspections.

        Parameters
        ----------
        cycles : float, str or array-like
            One or more times, such as "8000 hours". A bare number is in this answer's `unit`.
        confidence : float, default 0.95
            The two-sided confidence level of the limits.

        Returns
        -------
        Estimate
            The share, with confidence limits.

        Raises
        ------
        InputError
            If a time is negative or not understood, or the confidence is not between 0 and 1.
        """
        times = study_times(self._plan, cycles, "cycles", self.unit)
        warn_in_python(times)
        wanted = times.values
        level = number(confidence, PROBABILITY, "confidence")
        lives, status = self._outcomes.cycles, self._outcomes.status
        invalid = int(np.count_nonzero(status == INVALID))
        valid = len(lives) - invalid

        def summed(runs: Mask, side: Literal["left", "right"]) -> Floats:
            order = np.argsort(lives[runs])
            return np.r_[0.0, self.missed[runs][order].cumsum()][np.searchsorted(lives[runs][order], wanted, side)]

        surely, unknown = summed(status < RUN_OUT, "right"), summed(status == RUN_OUT, "left")
        # Chances between 0 and 1 scatter less than coin tosses with the same mean, so these limits are wide.
        low, _ = proportion_limits(surely, valid, level)
        _, high = proportion_limits(surely + unknown + invalid, len(lives), level)
        return Estimate(np.where(unknown > 0, math.nan, surely / valid)[()], low[()], high[()])

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_inspection(self, Lives(self._outcomes.cycles, self._outcomes.status), path)


class Schedule(NamedTuple):
    """Inspections at rising times, each with its detection curve, and the tip that they all see."""

    times: Times
    detections: list[Detection]
    tip: str
    warnings: tuple[str, ...]


def read_schedule(
    plan: Plan,
    times: Times,
    detection: object,
    *,
    ceiling: object,
    tip: object,
    default_tip: str,
    prefix: str = "",
    folder: Path | None = None,
) -> Schedule:
    """A time that is repeated counts once, unless each inspection has a curve of its own."""
    at = np.atleast_1d(times.values)
    detections = read_detections(plan.case, detection, ceiling, len(at), prefix, folder)
    order = np.argsort(at, kind="stable")
    if _is_one_curve(detections):
        order = np.unique(at, return_index=True)[1]
    seen = tip_seen(plan.case, tip, detections, prefix=prefix, default=default_tip)
    rising = times._replace(values=at[order])
    return Schedule(rising, [detections[place] for place in order], seen.tip, (*times.warnings, *seen.warnings))


def _is_one_curve(detections: list[Detection]) -> bool:
    return all(detection is detections[0] for detection in detections)


def inspect(plan: Plan, outcomes: Outcomes, schedule: Schedule, workers: int | None) -> Inspection:
    unit = schedule.times.unit
    times = schedule.times.values
    column = tip_column(plan, schedule.tip)
    outcomes = outcomes.told_in(unit)

    def inspected(chunk: Outcomes, histories: Histories) -> tuple[Floats, Floats]:
        # The study's own lives: a run that keeps its history takes the same steps, but this cannot then disagree.
        lives = outcomes.cycles[chunk.start : chunk.stop]
        missed = np.where(np.isnan(lives), math.nan, 1.0)
        found = np.zeros(len(times))
        for first in range(0, len(times), _AT_ONCE):
            all_sizes = look_up(histories, 0, column, times[first : first + _AT_ONCE])
            for place, sizes in enumerate(all_sizes.T, first):
                in_service = times[place] < lives
                chance = np.zeros(len(sizes))
                if in_service.any():
                    chance[in_service] = schedule.detections[place](sizes[in_service])
                found[place] = np.nansum(missed * chance)
                missed = missed * (1 - chance)
        return missed, found

    missed = np.empty(plan.runs)
    found = np.zeros(len(times))
    for start, (chunk_missed, chunk_found) in traced(plan, plan.runs, inspected, workers, unit):
        missed[start : start + len(chunk_missed)] = chunk_missed
        found += chunk_found
    found /= np.count_nonzero(outcomes.status != INVALID)
    found[times >= outcomes.cycles[outcomes.status == RUN_OUT].min(initial=math.inf)] = math.nan
    # The final sizes are no part of this answer.
    of_the_runs = [text for text in summary.warnings(plan, outcomes) if detail(text).code != "final-size"]
    warnings = [*schedule.warnings, *of_the_runs, *_idle_inputs(plan.case, found)]
    return Inspection(
        case=plan.case,
        at=times,
        found=found,
        missed=missed,
        _outcomes=outcomes,
        unit=unit,
        method=outcomes.method,
        warnings=gravest_first(warnings),
        _plan=plan,
        _curves=_curves(plan.case, schedule),
        _by=np.unique(times),
    )


def _curves(case: Case, schedule: Schedule) -> Rows:
    length = shown_units(case).length
    name = f"detection of {schedule.tip}"
    if _is_one_curve(schedule.detections):
        return [(name, schedule.detections[0].describe(length))]
    pairs = zip(schedule.times.values, schedule.detections, strict=True)
    return [(f"{name} at {count(time)}", detection.describe(length)) for time, detection in pairs]


def _idle_inputs(case: Case, found: Floats) -> Iterator[str]:
    if case.inspection is not None:
        text = (
            f"inspection.limit_load: is not used, so a part that cannot carry "
            f"{load_unit(case).show(case.inspection.limit_load)} counts as sound until its own load breaks it; "
            "`risk` takes a peak_load"
        )
        yield warning("limit-load-not-used", text, "long", None)
    if np.all(found == 0):
        text = (
            "detection: no inspection finds any crack, so none changes the answer; each comes after the last "
            "failure, or the cracks are too small for the curve; check the units of the times and of the sizes"
        )
        yield warning("no-effect", text, None, None)
