"""Scatter bands of crack size against cycles."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.case import Case
from striation.errors import InputError
from striation.fields import Floats
from striation.studies.analysis.tracks import look_up, tip_column, traced
from striation.studies.arguments import PROBABILITY, numbers
from striation.studies.design.plan import Plan
from striation.studies.design.planning import whole_number
from striation.studies.execution.chunks import Histories
from striation.studies.execution.lives import Lives
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT, Outcomes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZES, _EXAMPLES = 120, 40
_MOST_RUNS = 100_000  # their histories take half a gigabyte


@dataclass(frozen=True, eq=False)
class Bands:
    """By `cycles[i, j]`, the share `probabilities[i]` of cracks has reached `sizes[j]` (in m) or failed.

    It is NaN where run-outs hide the answer, and infinite where too many cracks do not grow. `examples` holds the
    same for the first few single runs. `runs` counts those that were used: invalid ones are not.
    """

    case: Case = field(repr=False)
    tip: str
    probabilities: Floats
    sizes: Floats
    cycles: Floats
    examples: Floats
    runs: int

    def plot(self, path: Any = None) -> "Figure":
        from striation.studies.output.plots import plot_bands

        return plot_bands(self, path)


def scatter_bands(plan: Plan, probabilities: Any, tip: str, runs: int, workers: int | None) -> Bands:
    shares, column = np.atleast_1d(numbers(probabilities, PROBABILITY, "probabilities")), tip_column(plan, tip)
    runs = min(whole_number(runs, "runs", 1), plan.runs)
    if plan.axes and runs < plan.runs:
        raise InputError(f"runs: the first {runs:,} of a sweep do not stand for the rest; give runs={plan.runs}")
    if runs > _MOST_RUNS:
        raise InputError(f"runs: bands are drawn from at most {_MOST_RUNS:,}")
    chunks = [chunk for _, chunk in sorted(traced(plan, runs, lambda *both: both, workers), key=lambda x: x[0])]
    status = np.concatenate([outcomes.status for outcomes, _ in chunks])
    valid = status != INVALID
    if not valid.any():
        raise InputError(f"runs: the first {runs:,} are all invalid")
    first = np.concatenate([histories.points[:, 0, column] for _, histories in chunks])[valid]
    final = np.concatenate([getattr(outcomes, tip) for outcomes, _ in chunks])[valid]
    sizes = np.geomspace(first.min(), final.max(), _SIZES)

    def reaching(outcomes: Outcomes, histories: Histories) -> Floats:
        return look_up(histories, column, 0, sizes)

    cycles, short = np.concatenate([reaching(*chunk) for chunk in chunks])[valid], final[:, None] < sizes
    cycles[short & (status[valid, None] == NO_GROWTH)] = math.inf
    unfinished = short & (status[valid, None] == RUN_OUT)
    by_size = [
        Lives(lives, np.where(ran_out, RUN_OUT, 0)) for lives, ran_out in zip(cycles.T, unfinished.T, strict=True)
    ]
    quantiles = np.array([[lives.point(share) for lives in by_size] for share in shares])
    return Bands(plan.case, tip, shares, sizes, quantiles, np.where(short, math.nan, cycles)[:_EXAMPLES], len(cycles))
