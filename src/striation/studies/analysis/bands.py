"""Scatter bands of crack size against cycles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.arguments import PROBABILITY, numbers
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.errors import InputError
from striation.loading.clock import TimeUnit
from striation.output.answer import Answer, Rows
from striation.output.display import count, shown_units
from striation.solver.methods import listed
from striation.solver.spectrum import clock_of
from striation.studies.analysis.study_times import varied_clock
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.design.plan import Plan
from striation.studies.design.planning import whole_number
from striation.studies.execution.lives import Lives, finite
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT
from striation.studies.output.plots import plot_bands
from striation.studies.output.summary import method_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZES, _EXAMPLES = 120, 40
_MOST_RUNS = 100_000  # their histories take half a gigabyte


@dataclass(frozen=True, eq=False, repr=False)
class Bands(Answer):
    """Scatter bands of crack size against time. Its plot has them over a few single runs.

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
    method : str or None
        The solvers that gave the lives.
    warnings : list of str
        Those of the study.
    """

    case: Case
    tip: str
    probabilities: Floats
    sizes: Floats
    cycles: Floats
    examples: Floats
    runs: int
    unit: TimeUnit
    method: str | None
    warnings: list[str]
    _plan: Plan
    _shown_in: TimeUnit  # the unit of the times that are printed and plotted

    _kind = "scatter bands"

    def _other_accounts(self) -> Iterable[str]:
        return self._plan.read

    def _shown(self, times: Floats) -> Floats:
        return clock_of(describe(self.case)).convert(times, self.unit, self._shown_in)

    def _json(self) -> dict[str, Any]:
        return {
            "tip": self.tip,
            "probabilities": self.probabilities.tolist(),
            "sizes": self.sizes.tolist(),
            "cycles": [list(map(finite, band)) for band in self.cycles],
            "unit": self.unit,
            "runs": self.runs,
            "method": self.method,
        }

    def _rows(self) -> Rows:
        rows = [*self._plan.describe(samples=False), ("runs", f"{self.runs:,}")]
        size = f"{self.tip} = {shown_units(self.case).length.show(self.sizes[-1])}"
        for share, time in zip(self.probabilities, self._shown(self.cycles[:, -1]), strict=True):
            when = f"by {count(time)} {self._shown_in}" if math.isfinite(time) else "not within the runs"
            rows.append((f"{100 * share:g}% reach {size} or fail", when))
        return rows + method_rows(self.method)

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_bands(self, self._shown(self.cycles), self._shown(self.examples), self._shown_in, path)


def scatter_bands(
    plan: Plan,
    probabilities: object,
    tip: str,
    runs: int,
    workers: int | None,
    chosen_unit: object,
    warnings: list[str],
) -> Bands:
    """Without a `chosen_unit` the times are in cycles, and are shown in the load's own unit."""
    unit = plan.life_unit("cycles" if chosen_unit is None else chosen_unit)
    shown_in = plan.life_units[-1] if chosen_unit is None and not varied_clock(plan) else unit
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
        case=plan.case,
        tip=tip,
        probabilities=shares,
        sizes=sizes,
        cycles=quantiles,
        examples=np.where(short, math.nan, cycles)[:_EXAMPLES],
        runs=len(cycles),
        unit=unit,
        method=listed(outcomes.method for outcomes, _ in chunks),
        warnings=list(warnings),
        _plan=plan,
        _shown_in=shown_in,
    )
