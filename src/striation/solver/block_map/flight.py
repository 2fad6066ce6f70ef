"""A sample on its way through the map, and its speeds there."""

import math

from striation.interaction.tip import highest_k, k_extremes
from striation.kernels.jit import inline, inner
from striation.kernels.maths import exp, larger, smaller
from striation.kernels.pointers import Doubles, shifted
from striation.kernels.records import on_the_stack
from striation.solver.block_map.cells import VIEW, look_up, open_view
from striation.solver.block_map.store import Map
from striation.solver.layout import SAMPLE, SIZE
from striation.solver.sample import Sample, evaluate_at, net_stress

_MOST_GAIN = 0.5  # a first-order term means nothing beyond this


class Flight:
    """Where the sample is in the map's time, which timing.py describes. Speeds are in ln size per block."""

    factor: float  # on all growth
    period: float  # the cycles of a block
    origin: float  # the cycles at time 0
    stretch: float  # the time that a share of the block takes before then
    head_start: float  # the blocks that a fresh tip gains on a settled one by then
    time: float
    error: float  # so far, in blocks
    log_a: float
    log_c: float
    speed_a: float
    speed_c: float
    speed_error: float
    steepness: float  # the rise of ln speed with ln a + ln c
    load_ratio: float  # of the block's highest load to the one that breaks the part
    ratio_rise: float  # of its logarithm, in a block
    critical: bool  # whether that ratio has reached 1
    checked: float  # the cycles at which a dangerous load was last survived
    difficulty: float  # the last step's error over the square of its growth
    most: float  # the growth that the next step may have, in ln a + ln c
    # The step that was last tried. Time, ln a and ln c each have a rise, and a slope at either end, per whole step.
    blocks: float
    rise_a: float
    rise_c: float
    first_pace: float
    last_pace: float
    end_a: float  # the speeds there
    end_c: float


new_flight = on_the_stack(Flight)


@inner
def open_views(sample: Sample, table: Map, views: Doubles) -> None:
    """Sets up each tip's view of the map, at the sample's state: at the start, and again after breakthrough."""
    job, tips, state, _, _ = sample
    evaluate_at(sample, state.a, state.c)
    first, last = tips[state.through], tips[job.tips - 1]
    stress = math.sqrt(first.k_per_load * last.k_per_load / (math.pi * math.sqrt(first.size * last.size)))
    for k in range(2 * VIEW.end):
        views[k] = 0.0
    for side in range(state.through, job.tips):
        open_view(sample, table, side, stress, shifted(views, side * VIEW.end))


@inner
def speeds_at(sample: Sample, table: Map, flight: Flight, views: Doubles, log_a: float, log_c: float) -> None:
    """Fills in the views at these sizes. Past the geometry's limit, or the far face, K stays as it is there."""
    a, c, parameters = exp(log_a), exp(log_c), sample.parameters
    a = a if parameters[SAMPLE.a_code] == SIZE and sample.state.through == 0 else smaller(a, parameters[SAMPLE.a_stop])
    evaluate_at(sample, a, c if parameters[SAMPLE.c_code] == SIZE else smaller(c, parameters[SAMPLE.c_stop]))
    for side in range(sample.state.through, sample.job.tips):
        look_up(sample, table, side, shifted(views, side * VIEW.end))


@inline
def top_k(sample: Sample, side: int) -> float:
    tip = sample.tips[side]
    return k_extremes(tip, tip.highest, tip.highest)[0]


@inline
def _slope_of_k(sample: Sample, side: int, view: Doubles, grown: float) -> float:
    """The rise of ln K with growth, this far into a step: a parabola through what was found at the step's start."""
    now, before = top_k(sample, side), view[VIEW.top_k]
    if not (grown > 1e-3 and now > 0.0 and before > 0.0):
        return view[VIEW.rise]
    return 4.0 * (now - before) / ((now + before) * grown) - view[VIEW.rise]


@inline
def with_rise(sample: Sample, flight: Flight, views: Doubles, grown: float) -> tuple[float, float, float]:
    """Both tips' speeds, allowing for K's rise in a block, and their error as a share of the faster."""
    at_a, at_c = views, shifted(views, VIEW.end)
    speed = at_a[VIEW.speed] + at_c[VIEW.speed]
    rise_a, rise_c = _slope_of_k(sample, 0, at_a, grown) * speed, _slope_of_k(sample, 1, at_c, grown) * speed
    gain_a = smaller(larger(at_a[VIEW.gain] * rise_a, -_MOST_GAIN), _MOST_GAIN)
    gain_c = smaller(larger(at_c[VIEW.gain] * rise_c, -_MOST_GAIN), _MOST_GAIN)
    speed_a = at_a[VIEW.speed] * (1.0 + gain_a * (1.0 + 0.5 * gain_a))
    speed_c = at_c[VIEW.speed] * (1.0 + gain_c * (1.0 + 0.5 * gain_c))
    error_a = at_a[VIEW.error] + at_a[VIEW.gain_error] * abs(rise_a) + 0.15 * gain_a**2
    error_c = at_c[VIEW.error] + at_c[VIEW.gain_error] * abs(rise_c) + 0.15 * gain_c**2
    error = (error_a * speed_a + error_c * speed_c) / (speed_a + speed_c)
    return flight.factor * speed_a, flight.factor * speed_c, error


@inner
def load_ratio(sample: Sample) -> float:
    """The block's highest load over the one that breaks the part, at the geometry last evaluated."""
    job, tips, state, _, parameters = sample
    highest, lowest = tips[0].highest, tips[0].lowest
    ratio = net_stress(job, highest, lowest) / parameters[SAMPLE.yield_strength]
    for side in range(state.through, job.tips):
        toughness = parameters[SAMPLE.toughness + side + state.through]
        ratio = larger(ratio, highest_k(tips[side], highest, lowest) / toughness)
    return ratio
