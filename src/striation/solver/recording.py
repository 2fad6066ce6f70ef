"""A sample's history, in a fixed room however long the life."""

from striation.kernels.jit import inline, inner
from striation.kernels.pointers import Doubles, doubles, shifted
from striation.solver.layout import POINT
from striation.solver.sample import Sample


@inline
def point_of(sample: Sample, point: int) -> Doubles:
    return shifted(doubles(sample.job.history), (sample.state.sample * sample.job.history_room + point) * POINT.end)


@inner
def record(sample: Sample, cycles: float, a: float, c: float, always: bool) -> None:
    """Adds a point to the history, if it is far enough from the last. A full history is thinned."""
    state = sample.state
    if sample.job.history_room == 0:
        return
    while state.points > 0 and point_of(sample, state.points - 1)[POINT.cycles] >= cycles:
        state.points -= 1
    if state.points > 0 and not always and _apart(point_of(sample, state.points - 1), cycles, a, c) < state.spacing:
        return
    if state.points == sample.job.history_room:
        _thin(sample)
    point = point_of(sample, state.points)
    point[POINT.cycles], point[POINT.a], point[POINT.c] = cycles, a, c
    for side in range(2):
        point[POINT.memory + side] = doubles(sample.tips[side].memory)[0]
    state.points += 1


@inline
def record_state(sample: Sample, always: bool) -> None:
    record(sample, sample.state.cycles, sample.state.a, sample.state.c, always)


@inline
def _apart(earlier: Doubles, cycles: float, a: float, c: float) -> float:
    in_time = 0.25 * (cycles - earlier[POINT.cycles]) / (cycles + 100.0)
    return a / earlier[POINT.a] + c / earlier[POINT.c] - 2.0 + in_time


@inner
def _thin(sample: Sample) -> None:
    state = sample.state
    widening = 1.0  # none at first: points that were forced in may be all that is too close
    while state.points > 3 * sample.job.history_room // 4:
        state.spacing *= widening
        kept, widening = 1, 1.5
        for place in range(1, state.points):
            point = point_of(sample, place)
            if _apart(point_of(sample, kept - 1), point[POINT.cycles], point[POINT.a], point[POINT.c]) >= state.spacing:
                for column in range(POINT.end):
                    point_of(sample, kept)[column] = point[column]
                kept += 1
        state.points = kept
