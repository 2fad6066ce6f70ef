"""UniGrow's memory: the envelope of the compressive stress that earlier cycles left ahead of the tip.

Published rules (Mikheevskiy and Glinka, 2009): only the compressive part of a cycle's minimum-load field
counts; fields merge into their most compressive envelope; a field is dropped as the tip passes through it.
Our reading: the part of Kr that exceeds the cycle's own acts only in part (`memory_share`), and a compressive
load relaxes the envelope. docs/unigrow.md gives the reasons.
"""

import math
from typing import Any

from striation.fields import Floats
from striation.interaction import none
from striation.interaction.base import ADVANCE, STEP, Mechanism
from striation.interaction.tip import (
    HIGHEST,
    LOWEST,
    TOP_WEIGHT,
    TOTAL_COUNT,
    Tip,
    coefficient,
    cycle_rate,
    dot,
    feed,
    k_extremes,
    start_cursor,
)
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.octets import load, lowest, spread, store, total
from striation.kernels.pointers import Doubles, as_singles, doubles, shifted, stack_doubles
from striation.laws import tip_field
from striation.laws.curves import RUN
from striation.laws.tip_field import FINEST, NODES, RHO, YIELD
from striation.laws.unigrow import MEMORY_SHARE, UNDERLOAD_FACTOR, total_rates

# In memory: the last Kr, the nodes in use, the recent growth a cycle, the growth that the envelope has yet to
# follow, then the float32 envelope between margins.
_LAST_KR, _IN_USE, _RECENT_RATE, _UNFOLLOWED = range(4)
_ENVELOPE, _MARGIN = 8, 4
_RUN_GROWTH = 0.1  # blocks: the tip stands still for a run of cycles that grows this much
_LEAST_MOVE = 0.005  # blocks: a smaller move would be lost in float32's rounding, far from the tip


@inline
def _envelope(tip: Tip) -> Any:
    return as_singles(shifted(doubles(tip.memory), _ENVELOPE))


@inline
def _cover(tip: Tip, k_max: float) -> None:
    memory = doubles(tip.memory)
    memory[_IN_USE] = larger(memory[_IN_USE], float(tip_field.reach(doubles(tip.law_data), k_max)))


@inner
def _move_tip(tip: Tip, growth: float) -> None:
    """Slides the envelope towards the tip. Cubic interpolation keeps many small moves from smearing it."""
    field, envelope, in_use = doubles(tip.law_data), _envelope(tip), int(doubles(tip.memory)[_IN_USE])
    per_spacing, blocks = tip_field.per_node_spacing(field), growth / field[RHO]
    if not blocks * per_spacing[in_use - 1] < 8.0:  # clean through the zone
        for node in range(in_use):
            envelope[node] = 0.0
        return
    moves = int(blocks / field[FINEST]) + 1
    one, half, sixth, each = spread(1.0), spread(0.5), spread(1 / 6), spread(blocks / moves)
    for _ in range(moves):
        envelope[-1] = 3.0 * (envelope[0] - envelope[1]) + envelope[2]
        behind = load(envelope, -1)
        for node in range(0, in_use, 8):
            here, onward, beyond = load(envelope, node), load(envelope, node + 1), load(envelope, node + 2)
            x, slope = each * load(per_spacing, node), onward - here
            bend = slope - (here - behind)
            twist = beyond - onward - slope - bend
            moved = here + x * (slope + (x - one) * (half * bend + sixth * (x + one) * twist))
            behind = load(envelope, node + 7)
            store(envelope, node, lowest(moved, spread(0.0)))


@inner
def _run(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, part: Doubles) -> float:
    """Growth in up to RUN cycles, during which the tip stands still in the envelope, at their middle."""
    law, field, memory, envelope = (
        doubles(tip.law_row),
        doubles(tip.law_data),
        doubles(tip.memory),
        _envelope(tip),
    )
    weights, nodes, in_use = tip_field.node_weights(field), int(field[NODES]), int(memory[_IN_USE])
    ahead = 0.5 * (cycles - 1) * memory[_RECENT_RATE]
    if memory[_UNFOLLOWED] + ahead >= _LEAST_MOVE * field[RHO]:
        _move_tip(tip, memory[_UNFOLLOWED] + ahead)
        memory[_UNFOLLOWED] = -ahead
    share, values = spread(law[MEMORY_SHARE]), stack_doubles(RUN)
    # A closed crack passes on the stress Kmin / sqrt(pi a), which is set against the cyclic yield stress.
    relief = law[UNDERLOAD_FACTOR] / (field[YIELD] * math.sqrt(math.pi * tip.size))
    for k in range(cycles):
        rows, residual = tip_field.cycle_rows(weights, nodes, k_max[k], k_min[k]), spread(0.0)
        kept = spread(larger(1.0 + relief * smaller(k_min[k], 0.0) * part[k], 0.0))
        for node in range(0, in_use, 8):
            own = tip_field.compression(rows, nodes, node)
            merged = lowest(own, load(envelope, node))
            residual = residual + load(weights, node) * (own + share * (merged - own))
            store(envelope, node, merged * kept)
        values[k] = total(residual)
    memory[_LAST_KR] = values[cycles - 1]
    total_rates(cycles, law, field, k_max, k_min, tip.k_per_stress, values)
    growth = coefficient(tip) * dot(cycles, values, part)
    memory[_UNFOLLOWED] += growth
    return growth


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    values = stack_doubles(3)
    values[0], values[1], values[2] = k_max, k_min, part
    _cover(tip, k_max)
    return _run(tip, 1, values, shifted(values, 1), shifted(values, 2))


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    field, memory, summary = doubles(tip.law_data), doubles(tip.memory), doubles(tip.summary)
    k_max, k_min, part, weight = (
        stack_doubles(RUN),
        stack_doubles(RUN),
        stack_doubles(RUN),
        stack_doubles(RUN),
    )
    cursor = stack_doubles(2)
    start_cursor(tip, cursor, first, cycles)
    highest, lowest_k = k_extremes(tip, summary[HIGHEST], summary[LOWEST])
    _cover(tip, highest)
    allowed, grown = _RUN_GROWTH * field[RHO], 0.0
    # A cycle that may grow that much alone, or a rare one whose field will last, gets a run of its own.
    heavy = allowed * (summary[HIGHEST] - summary[LOWEST]) ** 3 / cycle_rate(tip, highest, lowest_k)
    rare = larger(0.98 * summary[TOP_WEIGHT], 2.0 * doubles(tip.before)[tip.rows] / summary[TOTAL_COUNT])
    alone = smaller(heavy, rare)
    while cursor[0] < last:
        most = RUN if memory[_RECENT_RATE] * RUN < allowed else max(1, int(allowed / memory[_RECENT_RATE]))
        most = most & ~3 if most > 4 else most  # whole vectors
        run = feed(tip, cursor, last, most, k_max, k_min, part, weight)
        start, growth, loners = 0, 0.0, 0
        for k in range(run):
            loners += weight[k] > alone
        for end in range(1 if loners else max(run, 1), run + 1):
            if end == run or weight[end - 1] > alone or weight[end] > alone:
                growth += _run(tip, end - start, shifted(k_max, start), shifted(k_min, start), shifted(part, start))
                start = end
        memory[_RECENT_RATE] = 0.5 * (memory[_RECENT_RATE] + growth / max(run, 1))
        grown += growth
    return grown


def mechanism(field: Floats) -> Mechanism:
    size = _ENVELOPE + int(field[NODES]) // 2 + _MARGIN
    return Mechanism(none.prepare, _step, _advance, memory_size=size, stride=1e-3, settles=False)
