"""Where a flight starts, or starts afresh after breakthrough, with tips that remember nothing."""

import math

from striation.geometry.lanes import LANES, THROUGH
from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, log, smaller
from striation.kernels.pointers import CONSTANTS, Doubles, shifted, stack_doubles
from striation.solver.block_map.lanes import LANE, Batch, flight_in, sample_in, view_in
from striation.solver.block_map.nodes import NODE_SIZE
from striation.solver.block_map.part_blocks import fresh_growth
from striation.solver.block_map.speeds import evaluate, find_slopes, look_up
from striation.solver.block_map.store import Map
from striation.solver.block_map.timing import faster, progress_now, segment_at
from striation.solver.block_map.views import open_views
from striation.solver.layout import SAMPLE, SIZE
from striation.solver.sample import Sample

_FRESH_ERROR = 0.01  # of what a fresh tip grows beyond a settled one
_LONGEST_STEP, _LONGEST_ROUGH_STEP = 0.5, 0.04  # in ln size
_STANDSTILL = 1e-11  # growth a cycle over the size


@inline
def board(sample: Sample, lane: Doubles, factor: float) -> None:
    """Gives a lane to a restarted sample, which is to grow at `factor` times the map's growth."""
    job, _, _, slot, parameters = sample
    flight = flight_in(lane)
    flight.slot, flight.steps, flight.flying, flight.critical = slot, 0, True, False
    flight.factor = factor
    flight.scale = parameters[SAMPLE.scale]
    flight.per_yield = 1.0 / parameters[SAMPLE.yield_strength]
    flight.log_a_stop, flight.log_c_stop = log(parameters[SAMPLE.a_stop]), log(parameters[SAMPLE.c_stop])
    flight.checked, flight.error, flight.head_start, flight.speed_a, flight.speed_c = -1.0, 0.0, 0.0, 0.0, 0.0
    for k in range(CONSTANTS):
        lane[LANE.geometry + k * LANES] = parameters[SAMPLE.geometry + k]
    for k in range(CONSTANTS * job.others):
        lane[LANE.reversed + k * LANES] = parameters[job.others_from + k]


@inner
def begin(batch: Batch, first: Doubles, lanes: int) -> None:
    """Starts the flights from their samples' states."""
    for k in range(lanes):
        _place(sample_in(batch, shifted(first, k)), shifted(first, k))
    evaluate(batch, first, lanes)
    for k in range(lanes):
        lane = shifted(first, k)
        is_rough = open_views(sample_in(batch, lane), batch.table, lane)
        flight_in(lane).longest = smaller(_LONGEST_ROUGH_STEP if is_rough else _LONGEST_STEP, batch.job.longest_step)
    look_up(batch, first, lanes, lanes)
    for k in range(lanes):
        lane = shifted(first, k)
        flight_in(lane).flying = _set_the_time(sample_in(batch, lane), batch.table, lane)
    arrive(batch, first, lanes)


@inner
def arrive(batch: Batch, first: Doubles, lanes: int) -> None:
    """Makes the flights' sizes the start of a step."""
    for k in range(lanes):
        flight = flight_in(shifted(first, k))
        flight.trial_a, flight.trial_c = flight.log_a, flight.log_c
    evaluate(batch, first, lanes)
    look_up(batch, first, lanes, lanes)
    find_slopes(batch, first, lanes)
    for k in range(lanes):
        lane = shifted(first, k)
        flight_in(lane).flying = flight_in(lane).flying and adopt(sample_in(batch, lane), lane)


@inline
def adopt(sample: Sample, lane: Doubles) -> bool:
    """Makes the point last tried the start of a step. False if the map cannot go on from there."""
    flight, at_a, at_c = flight_in(lane), view_in(lane, 0), view_in(lane, 1)
    if not _STANDSTILL * sample.tips[0].total_count < at_a.speed + at_c.speed < math.inf:
        return False
    at_a.top_k, at_a.rise, at_c.top_k, at_c.rise = at_a.new_top_k, at_a.new_rise, at_c.new_top_k, at_c.new_rise
    flight.speed_a, flight.speed_c, flight.speed_error = flight.new_a, flight.new_c, flight.new_error
    flight.load_ratio, flight.ratio_rise = flight.new_ratio, flight.new_ratio_rise
    flight.critical = flight.load_ratio >= (0.999 if flight.critical else 1.0)
    if flight.critical:
        sample.state.exposed_cycles = smaller(sample.state.exposed_cycles, sample.state.cycles)
    return True


@inline
def _place(sample: Sample, lane: Doubles) -> None:
    flight, state, parameters = flight_in(lane), sample.state, sample.parameters
    flight.log_a, flight.log_c = flight.trial_a, flight.trial_c = log(state.a), log(state.c)
    flight.a_most = math.inf if parameters[SAMPLE.a_code] == SIZE and state.through == 0 else parameters[SAMPLE.a_stop]
    flight.c_most = math.inf if parameters[SAMPLE.c_code] == SIZE else parameters[SAMPLE.c_stop]
    flight.time, flight.stretch, flight.origin, flight.grown_a, flight.grown_c = 0.0, 1.0, state.cycles, 0.0, 0.0
    flight.most, flight.steepness, flight.difficulty = math.inf, 0.3, 0.0
    lane[LANE.geometry + THROUGH] = state.through


@inner
def _set_the_time(sample: Sample, table: Map, lane: Doubles) -> bool:
    """False if the map does not reach the sample's state."""
    job, tips, state, _, _ = sample
    flight, period = flight_in(lane), tips[0].total_count
    if not 0.0 < view_in(lane, 0).speed + view_in(lane, 1).speed < math.inf:
        return False
    into_block = (state.cycles - table.first_peak) % period
    if into_block > 0.0:
        place, within = (table.first_segment, 0.0) if state.cycles == 0.0 else segment_at(table, into_block)
        _run_in(sample, table, lane, place, within)
        flight.origin += period - into_block
    if into_block > 0.0 and job.tips - state.through == 2 and tips[0].memory_size > 0 and not table.fades:
        # The slower tip has a head start of its own, which the time does not allow for.
        side = 1 - faster(lane)
        view = view_in(lane, side)
        ahead = fresh_growth(sample, table, side, lane, table.first_segment) / view.size + flight.time * view.speed
        flight.log_a, flight.log_c = flight.log_a + ahead * (1 - side), flight.log_c + ahead * side
        flight.error += abs(ahead) * (0.01 + abs(ahead)) / view_in(lane, 1 - side).speed
    return flight.time > -math.inf


@inline
def _run_in(sample: Sample, table: Map, lane: Doubles, place: int, within: float) -> None:
    flight, side, progress = flight_in(lane), faster(lane), progress_now(sample, table, lane, stack_doubles(NODE_SIZE))
    settled = 1.0 - progress[place] - within * (progress[place + 1] - progress[place])
    flight.time = -settled
    if sample.tips[0].memory_size > 0 and not table.fades:  # one that fades has no renewing peak to wait for
        growth = (1.0 - within) * fresh_growth(sample, table, side, lane, place)
        growth += within * fresh_growth(sample, table, side, lane, place + 1) if within > 0.0 else 0.0
        flight.time = -growth / (view_in(lane, side).speed * view_in(lane, side).size)
        flight.stretch = -flight.time / larger(settled, 1e-9)
    flight.head_start = abs(flight.time + settled)
    flight.error += _FRESH_ERROR * flight.head_start
