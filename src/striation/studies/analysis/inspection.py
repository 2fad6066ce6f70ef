"""What a schedule of inspections does to the probability of failure."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import CYCLES, PROBABILITY, number, numbers
from striation.case import Case
from striation.core.arrays import Floats, Mask
from striation.core.paths import PathLike
from striation.loading.clock import TimeUnit
from striation.output.answer import Answer, Rows
from striation.output.display import count, shown_units
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.design.detection import Detection
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import Histories
from striation.studies.execution.lives import Estimate, Lives, finite, proportion_limits, with_range
from striation.studies.execution.outcomes import INVALID, RUN_OUT, Outcomes
from striation.studies.output import summary
from striation.studies.output.plots import plot_inspection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AT_ONCE = 64  # inspections looked up together, which bounds the memory


@dataclass(frozen=True, eq=False)
class Inspection(Answer):
    """The effect of a schedule of inspections.

    Attributes
    ----------
    case : Case
        The case that was solved.
    at : ndarray
        The cycles of the inspections, rising.
    found : ndarray
        The share of all parts that each inspection finds and retires.
    missed : ndarray
        Each run's chance of passing every inspection that comes before its end.
    unit : {"cycles", "flights", "hours"}
        The unit of `at`, and of the times that `probability_of_failure` takes.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case = field(repr=False)
    at: Floats
    found: Floats
    missed: Floats = field(repr=False)
    _outcomes: Outcomes = field(repr=False)
    unit: str
    warnings: list[str] = field(repr=False)
    _varied: Rows = field(repr=False)
    _by: Floats = field(repr=False)  # the times that the summary is about

    _kind = "inspections"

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
            **risks,
        }

    def _rows(self) -> Rows:
        rows = [(f"found at {count(at)}", f"{found:.3g}") for at, found in zip(self.at, self.found, strict=True)]
        risks = ([with_range(Estimate(*x)) for x in np.array(risk).T] for risk in self._risks().values())
        for cycles, inspected, without in zip(self._by, *risks, strict=True):
            rows.append((f"failed by {count(cycles)}", f"cumulative {inspected}; not inspected, {without}"))
        return [*self._varied, ("times", f"in {self.unit}; 95% limits in brackets"), *rows]

    def probability_of_failure(self, cycles: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The share of parts that fails by these cycles, in spite of the inspections.

        Parameters
        ----------
        cycles : float or array-like
            One or more numbers of cycles.
        confidence : float, default 0.95
            The two-sided confidence level of the limits.

        Returns
        -------
        Estimate
            The share, with confidence limits.

        Raises
        ------
        InputError
            If cycles are negative, or the confidence is not between 0 and 1.
        """
        wanted, level = numbers(cycles, CYCLES, "cycles"), number(confidence, PROBABILITY, "confidence")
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

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the probability of failure with and without the inspections, and what each one finds.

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
        return plot_inspection(self, Lives(self._outcomes.cycles, self._outcomes.status), path)


def inspect(
    plan: Plan, outcomes: Outcomes, at: object, chances: Detection, tip: str, workers: int | None, unit: TimeUnit
) -> Inspection:
    outcomes = outcomes.told_in(unit)
    times, column = np.unique(numbers(at, CYCLES, "at")), tip_column(plan, tip)

    def inspected(chunk: Outcomes, histories: Histories) -> tuple[Floats, Floats]:
        # The study's own lives: a run that keeps its history takes the same steps, but this cannot then disagree.
        lives = outcomes.cycles[chunk.start : chunk.stop, None]
        missed, found = np.where(np.isnan(lives[:, 0]), math.nan, 1.0), []
        for first in range(0, len(times), _AT_ONCE):
            sizes = look_up(histories, 0, column, times[first : first + _AT_ONCE])
            in_service, chance = times[first : first + _AT_ONCE] < lives, np.zeros(sizes.shape)
            chance[in_service] = chances(sizes[in_service])
            for column_of_chances in chance.T:
                found.append(np.nansum(missed * column_of_chances))
                missed = missed * (1 - column_of_chances)
        return missed, np.array(found)

    missed, found = np.empty(plan.runs), np.zeros(len(times))
    for start, (chunk_missed, chunk_found) in traced(plan, plan.runs, inspected, workers, unit):
        missed[start : start + len(chunk_missed)] = chunk_missed
        found += chunk_found
    found /= np.count_nonzero(outcomes.status != INVALID)
    found[times >= outcomes.cycles[outcomes.status == RUN_OUT].min(initial=math.inf)] = math.nan
    varied = [*plan.describe(), (f"detection of {tip}", chances.describe(shown_units(plan.case).length))]
    return Inspection(plan.case, times, found, missed, outcomes, unit, summary.warnings(plan, outcomes), varied, times)
