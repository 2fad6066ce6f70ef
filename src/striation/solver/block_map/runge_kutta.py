"""One step of each lane, by the classical Runge-Kutta scheme."""

from striation.kernels.jit import inline, inner
from striation.kernels.loops import side_by_side
from striation.kernels.maths import larger, pick, smaller
from striation.kernels.pointers import Doubles, shifted
from striation.solver.block_map.lanes import Batch, Flight, flight_in, view_in
from striation.solver.block_map.speeds import allow_for_rise, evaluate, find_slopes, look_up, slope_of_k

STEP_TOLERANCE = 3e-3  # of the step; the estimate is of lower order than the scheme, so far too high
MOST_QUICKENING = 4.0  # of the speed, within a step
_PER_BEND = 0.05  # the error in a step's time, per second difference of ln speed over it
_ACROSS_A_KINK = 6.0


@inner
def try_steps(batch: Batch, first: Doubles, lanes: int, live: int) -> None:
    """Fills in each flight's planned step. Until the end, its rises, blocks and error are sums over the stages."""
    for k in range(lanes):
        side_by_side()
        flight = flight_in(shifted(first, k))
        flight.new_a, flight.new_c, flight.new_error = flight.speed_a, flight.speed_c, flight.speed_error
        flight.rise_a = flight.rise_c = flight.blocks = flight.map_error = flight.middle_speed = 0.0
        flight.first_pace = _pace(flight, flight.speed_a + flight.speed_c)
    for stage in range(4):
        weight, reach = 2.0 if 0 < stage < 3 else 1.0, 1.0 if stage == 2 else 0.5
        for k in range(lanes):
            side_by_side()
            _add_stage(flight_in(shifted(first, k)), weight, reach, stage == 3)
        evaluate(batch, first, lanes)
        look_up(batch, first, lanes, live)
        for k in range(lanes):
            side_by_side()
            lane = shifted(first, k)
            grown = flight_in(lane).grown
            allow_for_rise(lane, slope_of_k(view_in(lane, 0), grown), slope_of_k(view_in(lane, 1), grown))
    for k in range(lanes):
        side_by_side()
        _conclude(flight_in(shifted(first, k)))
    find_slopes(batch, first, lanes)


@inline
def _pace(flight: Flight, speed: float) -> float:
    """The time that the whole step would take at this speed."""
    return flight.length / pick(flight.by_time > 0.0, 1.0, speed)


@inline
def _add_stage(flight: Flight, weight: float, reach: float, is_last: bool) -> None:
    """Counts the new speeds, and sets the next trial: a share of the step on at those, or else the step's end."""
    speed_a, speed_c = flight.new_a, flight.new_c
    pace = _pace(flight, speed_a + speed_c)
    time = weight * (1 / 6) * pace
    flight.rise_a, flight.rise_c = flight.rise_a + time * speed_a, flight.rise_c + time * speed_c
    flight.blocks, flight.map_error = flight.blocks + time, flight.map_error + time * flight.new_error
    flight.middle_speed += 0.5 * (weight - 1.0) * (speed_a + speed_c)
    on_a = pick(is_last, flight.rise_a, reach * pace * speed_a)
    on_c = pick(is_last, flight.rise_c, reach * pace * speed_c)
    flight.trial_a, flight.trial_c, flight.grown = flight.log_a + on_a, flight.log_c + on_c, on_a + on_c
    flight.end_a, flight.end_c = speed_a, speed_c


@inline
def _conclude(flight: Flight) -> None:
    first, middle, last = flight.speed_a + flight.speed_c, flight.middle_speed, flight.new_a + flight.new_c
    by_time = flight.by_time > 0.0
    error = (abs(flight.new_a - flight.end_a) + abs(flight.new_c - flight.end_c)) / (6.0 * last)
    flight.end_a, flight.end_c, flight.last_pace = flight.new_a, flight.new_c, _pace(flight, last)
    flight.map_error = pick(flight.blocks > 0.0, flight.map_error / flight.blocks, 0.0)
    # Simpson's rule overrates an exponential by this much.
    overrated = smaller(abs(last - first) / middle, 1.5) ** 4 * (1 / 3400)
    flight.blocks = pick(by_time, flight.length, flight.blocks * (1.0 - overrated))
    error += pick(by_time, 0.0, _PER_BEND * abs(first * last / middle**2 - 1.0))
    # Formulas for ellipses change branch at a = c, and across that the estimate is far too hopeful.
    crosses = (flight.log_a > flight.log_c) != (flight.trial_a > flight.trial_c)
    error *= pick(crosses & (flight.rise_a * flight.rise_c > 0.0), _ACROSS_A_KINK, 1.0)
    # Far past a limit the last two speeds are alike, however wild the step.
    is_tame = (last <= MOST_QUICKENING * first) & (by_time | (first <= MOST_QUICKENING * last))
    flight.scheme_error = pick(is_tame, error, larger(4.0 * STEP_TOLERANCE, error))
