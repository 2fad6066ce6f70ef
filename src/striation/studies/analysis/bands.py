"""Scatter bands of crack size against cycles."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from striation.arguments import PROBABILITY, numbers
from striation.case import Case
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.errors import InputError
from striation.loading.clock import TimeUnit
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.design.plan import Plan
from striation.studies.design.planning import whole_number
from striation.studies.execution.lives import Lives
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT
from striation.studies.output.plots import plot_bands

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZES, _EXAMPLES = 120, 40
_MOST_RUNS = 100_000  # their histories take half a gigabyte


@dataclass(frozen=True, eq=False)
class Bands:
    """Scatter bands of crack size against cycles.

    Attributes
    ----------
    case : Case
        The case that was solved.
    tip : str
        The tip whose size is meant, "a" or "c".
    probabilities : ndarray
        The share of the cracks for each band.
    sizes : ndarray
        Crack sizes in m.
    cycles : ndarray
        By `cycles[i, j]`, the share `probabilities[i]` has reached `sizes[j]` or failed. It is NaN where run-
        outs hide the answer, and infinite where too many cracks do not grow.
    examples : ndarray
        The cycles at each size, for the first few single runs.
    runs : int
        The number of runs that were used. Invalid ones are not.
    unit : {"cycles", "flights", "hours"}
        The unit of `cycles` and `examples`.
    """

    case: Case = field(repr=False)
    tip: str
    probabilities: Floats
    sizes: Floats
    cycles: Floats
    examples: Floats
    runs: int
    unit: str = "cycles"

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the bands over a few single runs.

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
        return plot_bands(self, path)


def scatter_bands(plan: Plan, probabilities: object, tip: str, runs: int, workers: int | None, unit: TimeUnit) -> Bands:
    shares, column = np.atleast_1d(numbers(probabilities, PROBABILITY, "probabilities")), tip_column(plan, tip)
    runs = min(whole_number(runs, "runs", 1), plan.runs)
    if plan.axes and runs < plan.runs:
        raise InputError(f"runs: the first {runs:,} of a sweep do not stand for the rest; give runs={plan.runs}")
    if runs > _MOST_RUNS:
        raise InputError(f"runs: bands are drawn from at most {_MOST_RUNS:,}")
    chunks = [chunk for _, chunk in sorted(traced(plan, runs, lambda *both: both, workers, unit), key=lambda x: x[0])]
    status = np.concatenate([outcomes.status for outcomes, _ in chunks])
    valid = status != INVALID
    if not valid.any():
        raise InputError(f"runs: the first {runs:,} are all invalid")
    first = np.concatenate([histories.points[:, 0, column] for _, histories in chunks])[valid]
    final = np.concatenate([getattr(outcomes, tip) for outcomes, _ in chunks])[valid]
    sizes = np.geomspace(first.min(), final.max(), _SIZES)

    cycles = np.concatenate([look_up(histories, column, 0, sizes) for _, histories in chunks])[valid]
    short = final[:, None] < sizes
    cycles[short & (status[valid, None] == NO_GROWTH)] = math.inf
    unfinished = short & (status[valid, None] == RUN_OUT)
    by_size = [
        Lives(lives, np.where(ran_out, RUN_OUT, 0)) for lives, ran_out in zip(cycles.T, unfinished.T, strict=True)
    ]
    quantiles = np.array([[lives.point(share) for lives in by_size] for share in shares])
    return Bands(
        plan.case, tip, shares, sizes, quantiles, np.where(short, math.nan, cycles)[:_EXAMPLES], len(cycles), unit
    )
