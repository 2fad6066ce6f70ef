"""What a schedule of inspections does to the probability of failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import CYCLES, PROBABILITY, number, numbers
from striation.case import Case
from striation.core.arrays import Floats, Mask
from striation.core.paths import PathLike
from striation.errors import InputError
from striation.fields import Number
from striation.loading.clock import TimeUnit
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.design.distributions import read_distribution
from striation.studies.design.inputs import find_input
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import Histories
from striation.studies.execution.lives import Estimate, Lives, proportion_limits
from striation.studies.execution.outcomes import INVALID, RUN_OUT, Outcomes
from striation.studies.output.plots import plot_inspection

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AT_ONCE = 64  # inspections looked up together, which bounds the memory


@dataclass(frozen=True, eq=False)
class Inspection:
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
    """

    case: Case = field(repr=False)
    at: Floats
    found: Floats
    missed: Floats = field(repr=False)
    _outcomes: Outcomes = field(repr=False)
    unit: str = "cycles"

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


def _detection_curve(case: Case, detection: object) -> Callable[[Floats], ArrayLike]:
    if callable(detection) and not hasattr(detection, "cdf"):
        return detection
    return read_distribution(detection, find_input(case, "crack.a", "detection"), "detection").cdf


def inspect(
    plan: Plan,
    outcomes: Outcomes,
    at: object,
    detection: object,
    tip: str,
    ceiling: float,
    workers: int | None,
    unit: TimeUnit,
) -> Inspection:
    outcomes = outcomes.told_in(unit)
    times, column = np.unique(numbers(at, CYCLES, "at")), tip_column(plan, tip)
    curve, ceiling = _detection_curve(plan.case, detection), number(ceiling, Number(above=0, most=1), "ceiling")

    def chances(sizes: Floats) -> Floats:
        found = np.asarray(curve(sizes))
        if found.shape != sizes.shape or found.dtype.kind not in "bif" or not np.all((found >= 0) & (found <= 1)):
            raise InputError("detection: must give a probability from 0 to 1 for each size in an array")
        return ceiling * found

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
    return Inspection(plan.case, times, found, missed, outcomes, unit)
