"""The speeds of the lanes' cracks, at their trial sizes. Only a tip that has left its cell is taken singly."""

import math

from striation.geometry.lanes import K_A, LANES, NET, RESIDUAL_A, THROUGH, A, C
from striation.interaction.tip import highest_k, k_extremes, set_reverse
from striation.kernels.jit import inline, inner
from striation.kernels.loops import side_by_side
from striation.kernels.maths import exp, larger, log, pick, smaller
from striation.kernels.pointers import Doubles, call, doubles, shifted, stack_doubles
from striation.solver.block_map import nodes
from striation.solver.block_map.lanes import LANE, Batch, View, cell_in, flight_in, sample_in, view_in
from striation.solver.block_map.store import CELL
from striation.solver.block_map.views import enter

_MOST_GAIN = 0.5  # a first-order term means nothing beyond this
_BENDING_BY_RISE = 0.4  # its error, over its square
_BENDING_BY_REVERSE = 1.0  # the change in that effect's slope, over the slope, per unit of reverse
_NUDGE = 1e-5


@inner
def _read_geometry(batch: Batch, first: Doubles, lanes: int) -> None:
    """Evaluates it at the sizes in its lanes, and gives the views their K."""
    job, part, reverse = batch.job, shifted(first, LANE.geometry), shifted(first, LANE.reversed)
    call(job.geometry, lanes, part, doubles(job.geometry_data))
    if job.others > 0:
        for k in range(lanes):
            side_by_side()
            reverse[A + k], reverse[C + k], reverse[THROUGH + k] = part[A + k], part[C + k], part[THROUGH + k]
        call(job.geometry, lanes, reverse, doubles(job.geometry_data))
    _read_tip(batch, first, lanes, 0)  # with no loop over the sides, the compiler can see that nothing overlaps
    if job.tips > 1:
        _read_tip(batch, first, lanes, 1)


@inline
def _read_tip(batch: Batch, first: Doubles, lanes: int, side: int) -> None:
    reverses, highest = batch.job.others > 0, batch.tips[0].highest
    for k in range(lanes):
        side_by_side()
        view, scale = view_in(shifted(first, k), side), flight_in(shifted(first, k)).scale
        part = shifted(first, LANE.geometry + side * LANES + k)
        reverse = shifted(first, LANE.reversed + side * LANES + k)
        view.k_per_load, view.k_per_stress = part[K_A] * scale, abs(part[K_A])
        view.residual, view.size = part[RESIDUAL_A], part[A]
        set_reverse(view, pick(reverses, -reverse[K_A] * scale, view.k_per_load))
        view.new_top_k = k_extremes(view, highest, highest)[0]


@inner
def evaluate(batch: Batch, first: Doubles, lanes: int) -> None:
    """The geometry at the trial sizes. Past its limit, or the far face, K stays as it is there."""
    for k in range(lanes):
        side_by_side()
        lane = shifted(first, k)
        flight = flight_in(lane)
        lane[LANE.geometry + A] = smaller(exp(flight.trial_a), flight.a_most)
        lane[LANE.geometry + C] = smaller(exp(flight.trial_c), flight.c_most)
    _read_geometry(batch, first, lanes)


@inner
def look_up(batch: Batch, first: Doubles, lanes: int, live: int) -> None:
    """Completes the views for the geometry that they have. A speed is NaN where the map does not reach."""
    outside = stack_doubles(LANES)
    for side in range(batch.job.tips):
        _locate(batch, first, lanes, side)
        found = 0
        for k in range(live):  # listed first, since a branch on each lane would often be mispredicted
            outside[found] = k
            found += view_in(shifted(first, k), side).outside > 0.0
        for k in range(found):
            lane = shifted(first, int(outside[k]))
            view = view_in(lane, side)
            if not (
                view.k_per_load > 0.0
                and flight_in(lane).flying
                and enter(sample_in(batch, lane), batch.table, side, lane)
            ):
                view.low, cell_in(lane, side)[0] = math.inf, math.nan
        _interpolate(batch, first, lanes, side)


@inline
def _locate(batch: Batch, first: Doubles, lanes: int, side: int) -> None:
    for k in range(lanes):
        side_by_side()
        view = view_in(shifted(first, k), side)
        view.log_k, view.residual_share = log(view.k_per_load), view.residual / view.k_per_load
        x = _across(view)
        inside = (x >= 0.0) & (x <= 1.0) & (view.residual_share == view.cell_residual) & (view.k_per_load > 0.0)
        view.outside = pick(inside, 0.0, view.grows)
    if batch.job.others > 0:
        step = nodes.reverse_step(batch.tips[0])
        for k in range(lanes):
            side_by_side()
            view = view_in(shifted(first, k), side)
            view.reverse = nodes.reverse_of(view)
            view.outside = pick(nodes.reverse_rung(view.reverse, step) == view.rung, view.outside, view.grows)


@inline
def _across(view: View) -> float:
    """The share of the way across its cell."""
    return (view.log_k - view.low) * view.per_width


@inline
def _line(cell: Doubles, first: int, x: float) -> float:
    return cell[first * LANES] + x * cell[(first + 1) * LANES]


@inline
def _slope(cell: Doubles, first: int) -> float:
    return abs(cell[(first + 1) * LANES])


@inline
def _interpolate(batch: Batch, first: Doubles, lanes: int, side: int) -> None:
    """Until the last loop, a view's speed is the logarithm of its growth."""
    size_power, step = batch.table.size_power, nodes.reverse_step(batch.tips[0])
    for k in range(lanes):
        side_by_side()
        view, cell = view_in(shifted(first, k), side), cell_in(shifted(first, k), side)
        x, grows = _across(view), view.grows > 0.0
        view.speed = _line(cell, CELL.growth, x) + x * x * _line(cell, CELL.growth + 2, x)
        view.error = cell[CELL.error * LANES]
        view.gain, view.gain_error = pick(grows, _line(cell, CELL.by_rise, x), 0.0), 0.03 * _slope(cell, CELL.by_rise)
    for k in range(lanes * (size_power > 0.0)):
        side_by_side()
        view, cell = view_in(shifted(first, k), side), cell_in(shifted(first, k), side)
        by_size = view.k_per_load**2 / (view.typical_stress**2 * math.pi * view.size)
        by_size = pick(size_power == 1.0, by_size, math.sqrt(by_size)) - 1.0
        by_stress = view.k_per_load / (view.typical_scale * view.k_per_stress) - 1.0
        of_size = by_size * _line(cell, CELL.by_size, _across(view))
        of_stress = by_stress * _line(cell, CELL.by_stress, _across(view))
        unsure = abs(by_size) * _slope(cell, CELL.by_size) + abs(by_stress) * _slope(cell, CELL.by_stress)
        view.speed += of_size + of_stress
        view.error += 0.05 * unsure + 0.5 * (of_size**2 + of_stress**2)
    for k in range(lanes * (batch.job.others > 0)):
        side_by_side()
        view, effect = view_in(shifted(first, k), side), cell_in(shifted(first, k), side)[CELL.by_reverse * LANES]
        by_reverse = view.reverse - (1.0 - view.rung * step)
        view.speed += by_reverse * effect
        view.error += abs(effect) * by_reverse**2 * _BENDING_BY_REVERSE
    for k in range(lanes):
        side_by_side()
        view = view_in(shifted(first, k), side)
        stands = (view.speed <= 0.9 * nodes.NOTHING) | (view.grows == 0.0)
        view.speed = pick(stands, 0.0, exp(view.speed + view.log_coefficient) / view.size)
        view.error = pick(view.grows > 0.0, view.error, 0.0)


@inline
def slope_of_k(view: View, grown: float) -> float:
    """The rise of ln K with growth, this far into a step: a parabola through what was found at the step's start."""
    now, before = view.new_top_k, view.top_k
    bent = 4.0 * (now - before) / ((now + before) * grown) - view.rise
    return pick((grown > 1e-3) & (now > 0.0) & (before > 0.0), bent, view.rise)


@inline
def _with_rise(view: View, rise: float) -> tuple[float, float]:
    gain = smaller(larger(view.gain * rise, -_MOST_GAIN), _MOST_GAIN)
    error = view.error + view.gain_error * abs(rise) + _BENDING_BY_RISE * gain**2
    return view.speed * (1.0 + gain * (1.0 + 0.5 * gain)), error


@inline
def allow_for_rise(lane: Doubles, slope_a: float, slope_c: float) -> None:
    """Gives the flight its new speeds, with K rising through a block, and their error as a share of the faster."""
    flight, at_a, at_c = flight_in(lane), view_in(lane, 0), view_in(lane, 1)
    speed_a, error_a = _with_rise(at_a, slope_a * (at_a.speed + at_c.speed))
    speed_c, error_c = _with_rise(at_c, slope_c * (at_a.speed + at_c.speed))
    flight.new_a, flight.new_c = flight.factor * speed_a, flight.factor * speed_c
    flight.new_error = (error_a * speed_a + error_c * speed_c) / (speed_a + speed_c)


@inline
def _load_ratio(lane: Doubles, highest: float, lowest: float, reverses: bool) -> float:
    """The block's highest load over the one that breaks the part."""
    flight, at_a, at_c, net = flight_in(lane), view_in(lane, 0), view_in(lane, 1), lane[LANE.geometry + NET]
    stress = abs(flight.scale) * larger(net * highest, -pick(reverses, lane[LANE.reversed + NET], net) * lowest)
    of_a = pick(at_a.grows > 0.0, highest_k(at_a, highest, lowest) * at_a.per_toughness, 0.0)
    return larger(larger(stress * flight.per_yield, of_a), highest_k(at_c, highest, lowest) * at_c.per_toughness)


@inner
def find_slopes(batch: Batch, first: Doubles, lanes: int) -> None:
    """How fast K and the load ratio rise from the point last looked up, and the speeds that follow from that."""
    highest, lowest, reverses = batch.tips[0].highest, batch.tips[0].lowest, batch.job.others > 0
    for k in range(lanes):
        side_by_side()
        lane = shifted(first, k)
        at_a, at_c = view_in(lane, 0), view_in(lane, 1)
        flight_in(lane).new_ratio = _load_ratio(lane, highest, lowest, reverses)
        at_a.new_rise, at_c.new_rise, nudge = at_a.new_top_k, at_c.new_top_k, _NUDGE / (at_a.speed + at_c.speed)
        lane[LANE.geometry + A] *= 1.0 + nudge * at_a.speed
        lane[LANE.geometry + C] *= 1.0 + nudge * at_c.speed
    _read_geometry(batch, first, lanes)
    for k in range(lanes):
        side_by_side()
        lane = shifted(first, k)
        flight, at_a, at_c = flight_in(lane), view_in(lane, 0), view_in(lane, 1)
        rise = (_load_ratio(lane, highest, lowest, reverses) / flight.new_ratio - 1.0) * (at_a.speed + at_c.speed)
        flight.new_ratio_rise = pick(flight.new_ratio > 0.0, rise * (1 / _NUDGE), 0.0)
        _take_slope(at_a)
        _take_slope(at_c)
        allow_for_rise(lane, at_a.new_rise, at_c.new_rise)


@inline
def _take_slope(view: View) -> None:
    """Until now `new_rise` held the K before the nudge."""
    here, onward = view.new_rise, view.new_top_k
    view.new_top_k = here
    view.new_rise = pick((onward > 0.0) & (view.grows > 0.0), (onward / here - 1.0) * (1 / _NUDGE), 0.0)
