"""The a-N histories of many runs, looked up all at once."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.loading.clock import TimeUnit
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import CancelToken, Histories, trace_chunk, try_out
from striation.studies.execution.outcomes import Outcomes
from striation.studies.execution.running import Pace, finished_chunks, threads

_Reduced = TypeVar("_Reduced")

ROOM = 200  # points a run; between them, straight lines in ln a are good to about 1e-4 of the life


def tip_column(plan: Plan, tip: str, prefix: str = "") -> int:
    tips = ("a",) if plan.case.crack.c is None else ("a", "c")
    if tip not in tips:
        raise InputError(f"{prefix}tip: must be {' or '.join(map(repr, tips))} for this crack, not {tip!r}")
    return 1 + tips.index(tip)


def look_up(histories: Histories, given: int, wanted: int, values: Floats) -> Floats:
    """For each run, column `wanted` where the rising column `given` first reaches each value; past the end, its last.

    Sizes are interpolated by their logarithms. An invalid run gives NaN.
    """
    points, runs = histories.points, np.arange(len(histories.lengths))[:, None]
    last = np.maximum(histories.lengths - 1, 0)[:, None]
    low, high = np.zeros((len(runs), len(values)), dtype=np.int64), np.repeat(last, len(values), axis=1)
    reached = values * (1 - 1e-12)  # after breakthrough, rounding leaves a on either side of the thickness
    for _ in range(ROOM.bit_length()):
        middle = (low + high) // 2
        short = points[runs, middle, given] < reached
        low, high = np.where(short, np.minimum(middle + 1, high), low), np.where(short, high, middle)
    with np.errstate(all="ignore"):
        ends = np.array([points[runs, np.maximum(high - 1, 0)], points[runs, high]])
        x, y = (np.log(ends[..., column]) if column else ends[..., column] for column in (given, wanted))
        target = np.log(values) if given else values
        share = np.where(target < x[1], np.clip(np.nan_to_num((target - x[0]) / (x[1] - x[0])), 0, 1), 1.0)
        found = y[0] + share * (y[1] - y[0])
        return np.where(histories.lengths[:, None] > 0, np.exp(found) if wanted else found, np.nan)


def traced(
    plan: Plan,
    runs: int,
    reduce: Callable[[Outcomes, Histories], _Reduced],
    workers: int | None,
    unit: TimeUnit = "cycles",
) -> Iterator[tuple[int, _Reduced]]:
    """Grows the first runs again, and gives each chunk's start with what `reduce` makes of its histories."""

    def work(plan: Plan, start: int, stop: int, token: CancelToken) -> tuple[int, _Reduced]:
        return start, reduce(*trace_chunk(plan, start, stop, token, ROOM, unit=unit))

    pace = Pace.of(plan, try_out(plan, compile_kernels=True).packing_seconds, room=ROOM)
    with threads(plan, work, workers) as pool:
        yield from finished_chunks(pool, [(0, runs)], pace, runs, None)
