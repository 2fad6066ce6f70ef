"""Channels that are out of proportion: each tip's K is formed at every point of the history, and then counted.

A tip's *blend* is the K of each channel over its largest K. It drifts as the crack grows, and the history is then
counted anew. Each count uses the blend that is expected halfway to the next one, so that its error has no sign.

Two points in a row hold one peak at most, so each pair of points is one level, and both tips keep one time. A level
with no peak is a hold.
"""

import math
from collections.abc import Mapping

from numba import types

from striation.geometry.lanes import K_A, K_C, NET
from striation.interaction.tip import Tip, copy_summary, set_reverse
from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import Address, dtype_of
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, call, doubles, integers, shifted, stack_doubles
from striation.kernels.records import at_address
from striation.loading.rainflow import find_turns, pair_turns
from striation.solver.layout import EXACT, SAMPLE
from striation.solver.sample import SAMPLE_TYPE, Sample, evaluate_at, evaluate_others

_MOST_CHANNELS = 4  # tension, bending, and bearing either way
# The drift between counts, as a share of the largest K. It starts small, since a life may end before a second count.
_LEAST_DRIFT, _MOST_DRIFT, _OF_DRIFT_SO_FAR, _FINER_WHEN_EXACT = 1e-4, 4e-3, 0.1, 0.05
_AHEAD = 0.9


class Channels:
    """The history, and what was last counted. A channel's `points` follow each other."""

    points: Address
    length: int  # even
    bending: int  # which channel that is; -1 if none
    spans: Address  # each channel's largest size
    blends: Address  # of the last count, for each tip
    top_a: int  # the points at which each tip's K, and the net-section stress, are largest in size
    top_c: int
    top_net: int
    drift: float  # at the geometry last evaluated
    drifted: float  # over this sample's life
    through: int  # at the last count
    signal: Address  # from here on, room to count in
    turns: Address
    values: Address
    stack: Address
    partner: Address
    closed: Address


CHANNELS = dtype_of(Channels)
channels_at = at_address(Channels)


def array_sizes(points: int) -> Mapping[str, int]:
    """The floats in each array of `Channels` that the kernels fill."""
    counting = dict.fromkeys(("signal", "turns", "values", "stack", "partner", "closed"), points + 2)
    return counting | {"blends": 2 * _MOST_CHANNELS}


@inline
def _at_point(channels: Channels, count: int, factors: Doubles, point: int) -> float:
    total = 0.0
    for channel in range(count):
        total += factors[channel] * doubles(channels.points)[channel * channels.length + point]
    return total


@inline
def _net_at(channels: Channels, count: int, factors: Doubles, point: int) -> float:
    """Bending adds to the net-section stress whichever its sign."""
    bent = 0.0
    if channels.bending >= 0:
        bent = factors[channels.bending] * doubles(channels.points)[channels.bending * channels.length + point]
    return abs(_at_point(channels, count, factors, point) - bent) + abs(bent)


@inner
def _drift_of(channels: Channels, count: int, side: int, factors: Doubles, top: float) -> float:
    blend, drift = shifted(doubles(channels.blends), side * _MOST_CHANNELS), 0.0
    for channel in range(count):
        drift += (
            abs((factors[channel] / top if top > 0.0 else factors[channel]) - blend[channel])
            * doubles(channels.spans)[channel]
        )
    return drift


@callback(types.float64(SAMPLE_TYPE))
def read_channels(sample: Sample) -> float:
    """Gives each tip its largest K as its K per load. The sample's other geometries are those of the channels."""
    job, tips, state, _, parameters = sample
    channels, buffer = channels_at(job.channels), evaluate_others(sample)
    channels.drift = 0.0
    for side in range(job.tips):
        factors, tip = shifted(buffer, K_C if side else K_A), tips[side]
        top = abs(_at_point(channels, job.others, factors, channels.top_c if side else channels.top_a))
        tip.k_per_load, tip.k_per_stress = top * parameters[SAMPLE.scale], top
        set_reverse(tip, tip.k_per_load)
        if side >= state.through:
            channels.drift = larger(_drift_of(channels, job.others, side, factors, top), channels.drift)
    job.net_per_load = _net_at(channels, job.others, shifted(buffer, NET), channels.top_net) * parameters[SAMPLE.scale]
    return 0.0


@callback(types.float64(SAMPLE_TYPE, types.boolean))
def recount(sample: Sample, is_first: bool) -> float:
    """Counts the history again, at the sample's state, if the last count no longer holds."""
    job, tips, state, _, _ = sample
    channels = channels_at(job.channels)
    afresh = is_first or channels.through != state.through
    channels.drifted = 0.0 if afresh else channels.drifted
    allowed = smaller(larger(_OF_DRIFT_SO_FAR * channels.drifted, _LEAST_DRIFT), _MOST_DRIFT)
    allowed *= _FINER_WHEN_EXACT if job.method == EXACT else 1.0
    if not (afresh or channels.drift > allowed):
        return 0.0
    evaluate_at(sample, state.a, state.c)
    channels.drifted += 0.0 if afresh else channels.drift
    for side in range(state.through, job.tips):
        _blend(sample, channels, side, 0.0 if afresh else _AHEAD * allowed)
    for side in range(job.tips):
        # Strides are planned by the first tip's levels, so after breakthrough it gets those of the second.
        _count(sample, channels, tips[side], max(side, state.through))
        call(job.prepare, tips[side])
    copy_summary(tips[job.tips - 1], tips[1])
    _net_shares(sample, channels)
    channels.through, channels.drift = state.through, 0.0
    return 0.0


@inner
def _blend(sample: Sample, channels: Channels, side: int, ahead: float) -> None:
    """Sets a tip's blend to what it is now, and this much further on the way that it has drifted."""
    count, factors = sample.job.others, shifted(doubles(sample.job.spare_buffer), K_C if side else K_A)
    blend, top = shifted(doubles(channels.blends), side * _MOST_CHANNELS), sample.tips[side].k_per_stress
    onward = (
        smaller(ahead / _drift_of(channels, count, side, factors, top), _AHEAD) if ahead > 0.0 and top > 0.0 else 0.0
    )
    for channel in range(count):
        now = factors[channel] / top if onward > 0.0 else factors[channel]
        blend[channel] = now + onward * (now - blend[channel]) if onward > 0.0 else now


@inner
def _count(sample: Sample, channels: Channels, tip: Tip, side: int) -> None:
    """Fills a tip's levels from the blend of this side, which is scaled to make the largest load 1."""
    signal, blend = doubles(channels.signal), shifted(doubles(channels.blends), side * _MOST_CHANNELS)
    for point in range(channels.length):
        signal[point] = 0.0
    for channel in range(sample.job.others):
        points, share = shifted(doubles(channels.points), channel * channels.length), blend[channel]
        for point in range(channels.length):
            signal[point] += share * points[point]
    highest = lowest = 0
    for point in range(channels.length):
        highest = point if signal[point] > signal[highest] else highest
        lowest = point if signal[point] < signal[lowest] else lowest
    top = highest if signal[highest] >= -signal[lowest] else lowest
    channels.top_a, channels.top_c = (channels.top_a, top) if side else (top, channels.top_c)
    per_top = 1.0 / abs(signal[top]) if 0.0 < abs(signal[top]) < math.inf else 1.0
    for channel in range(sample.job.others):
        blend[channel] *= per_top
    _fill_levels(channels, tip, highest, per_top)


@inner
def _fill_levels(channels: Channels, tip: Tip, highest: int, per_top: float) -> None:
    signal, turns, values = doubles(channels.signal), integers(channels.turns), doubles(channels.values)
    partner, closed = integers(channels.partner), doubles(channels.closed)
    peak, valley = doubles(tip.peak), doubles(tip.valley)
    found = find_turns(signal, channels.length, highest, channels.length + 1, 0.0, turns)
    for turn in range(found):
        values[turn], closed[turn] = signal[turns[turn]] * per_top, 0.0
    pair_turns(values, found, True, integers(channels.stack), partner, closed)
    for level in range(tip.levels):
        peak[level] = math.nan
    for turn in range(found - 1):  # peaks are the even turns, and the last is the first again
        if tip.in_true_order and turn % 2 == 1:
            level = turns[turn + 1] // 2 if turn + 2 < found else highest // 2
            peak[level], valley[level] = values[turn + 1], values[turn]
        elif closed[turn] > 0.0 and not tip.in_true_order:
            top, bottom = (partner[turn], turn) if turn % 2 else (turn, partner[turn])
            peak[turns[top] // 2], valley[turns[top] // 2] = values[top], values[bottom]
    # A hold stays at the valley that is next to it in time, where it changes nothing that a tip remembers.
    level, step = highest // 2, tip.levels - 1 if tip.in_true_order else 1
    held = valley[level] if found > 1 else signal[highest] * per_top
    for _ in range(tip.levels):
        if math.isnan(peak[level]):
            peak[level] = valley[level] = held
        held, level = valley[level], level + step - tip.levels * (level + step >= tip.levels)


@inner
def _net_shares(sample: Sample, channels: Channels) -> None:
    """Each level's net-section stress, over the largest."""
    job, factors, top = sample.job, stack_doubles(_MOST_CHANNELS), 0.0
    shares = doubles(job.net_shares)
    for channel in range(job.others):
        factors[channel] = doubles(job.spare_buffer)[NET + channel]
    for point in range(channels.length):
        net = _net_at(channels, job.others, factors, point)
        shares[point // 2] = larger(net, shares[point // 2] if point % 2 else 0.0)
        top, channels.top_net = (net, point) if net > top or point == 0 else (top, channels.top_net)
    for level in range(channels.length // 2):
        shares[level] /= larger(top, 1e-300)
