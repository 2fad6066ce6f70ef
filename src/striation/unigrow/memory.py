"""UniGrow's memory: the hysteresis of the material ahead of the tip.

Each point follows Neuber's rule with Masing's memory, driven by its own elastic stress at every reversal. Its
state is the slip of each slider of tip_field.py, which moves towards the tip as the crack grows. A cycle is its
peak and then its valley, and Kr comes from the compression at that valley. What exceeds the Kr that the cycle
would leave in new material acts only in part (`memory_share`), and a compressive load relaxes the slips.
This is our own reading; docs/unigrow.md gives the reasons.
"""

import math

from striation.fields import Floats
from striation.interaction import none
from striation.interaction.tip import (
    ADVANCE,
    STEP,
    Tip,
    coefficient,
    cycle_rate,
    dot,
    feed,
    k_extremes,
    start_cursor,
)
from striation.kernels.float32x8 import Vector, first_only, highest, load, lowest, spread, store, total
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, log, smaller
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Doubles, Singles, as_singles, doubles, shifted, stack_doubles
from striation.laws.curves import RUN
from striation.laws.surface_closure import is_on_surface, reduce_at_surface
from striation.unigrow import tip_field
from striation.unigrow.rates import FOLLOWS_DATA, MEMORY_SHARE, UNDERLOAD_FACTOR, equivalent_rates, total_rates
from striation.unigrow.tip_field import FINEST, MOST_NODES, NODES, RHO, SLIDERS, YIELD

# In memory: the last Kr, the K up to which the sliders in use suffice, the recent growth a cycle, the growth that
# the slips have yet to follow, and the nodes in use. Then, for each eight nodes, how many sliders are in use; then
# a float32 run of slips for each slider, with a margin between runs.
_LAST_KR, _COVERED, _RECENT_RATE, _UNFOLLOWED, _IN_USE, _SLIDING = range(6)
_MARGIN = 8
_SHARES = 2 * MOST_NODES
_RUN_GROWTH = 0.1  # blocks: the tip stands still for a run of cycles that grows this much
_RUN_GROWTH_IN_ZONES = 0.004  # or this share of the highest peak's plastic zone, if that is more
_MOST_MOVES = 4  # of one node's spacing each; a longer way is one leap
_LEAST_MOVE = 0.005  # blocks: a smaller move would be lost in float32's rounding, far from the tip


def _slips_start(nodes: int) -> int:
    """Where the slips begin in memory: after a margin, and on a vector's boundary."""
    return (_SLIDING + nodes // 8 + 7) // 4 * 4


_compiled_slips_start = inline(_slips_start)


@inline
def _slips(tip: Tip, nodes: int) -> Singles:
    return as_singles(shifted(doubles(tip.memory), _compiled_slips_start(nodes)))


@inner
def _cover(tip: Tip, k_max: float) -> None:
    """Brings into use every node and slider that this K can make yield."""
    field, memory = doubles(tip.law_data), doubles(tip.memory)
    if k_max <= memory[_COVERED]:
        return
    memory[_COVERED] = 1.02 * k_max  # with room to spare, since K creeps up from cycle to cycle
    memory[_IN_USE] = tip_field.reach(field, memory[_COVERED])
    per_k, sliders = tip_field.stress_per_k(field), tip_field.sliders_of(field)
    for node in range(0, int(memory[_IN_USE]), 8):
        sliding = 0
        while sliding < field[SLIDERS] and sliders[2 * sliding] < memory[_COVERED] * per_k[node]:
            sliding += 1
        memory[_SLIDING + (node >> 3)] = sliding


@inline
def _cubic_shares(per_spacing: Singles, nodes: int, blocks: float, shares: Singles) -> None:
    """For each eight nodes, the shares of the node behind, the node itself and the next two in a slip that moves.

    Cubic interpolation keeps many small moves from smearing the slips. The first node has none behind it, so it
    takes the parabola through the other three.
    """
    one, two, half, sixth = spread(1.0), spread(2.0), spread(0.5), spread(1 / 6)
    for node in range(0, nodes, 8):
        x = spread(blocks) * load(per_spacing, node)
        behind, bend = sixth * x * (x - one) * (two - x), half * (x + one) * (two - x)
        mirrored = behind * first_only(node == 0)
        store(shares, 4 * node, behind - mirrored)
        store(shares, 4 * node + 8, bend * (one - x) + spread(3.0) * mirrored)
        store(shares, 4 * node + 16, bend * x - spread(3.0) * mirrored)
        store(shares, 4 * node + 24, sixth * x * (x - one) * (x + one) + mirrored)


@inline
def _slide(slips: Singles, nodes: int, shares: Singles) -> None:
    """Moves one slider's slips towards the tip."""
    behind = load(slips, -1)
    for node in range(0, nodes, 8):
        near = load(shares, 4 * node) * behind + load(shares, 4 * node + 8) * load(slips, node)
        far = load(shares, 4 * node + 16) * load(slips, node + 1) + load(shares, 4 * node + 24) * load(slips, node + 2)
        behind = load(slips, node + 7)
        store(slips, node, highest(near + far, spread(0.0)))


@inner
def _leap(slips: Singles, sliding: Doubles, nodes: int, in_use: int, per_spacing: Singles, blocks: float) -> None:
    """A move past several nodes, with straight lines between them. The spacing grows in step with the distance."""
    log_step, places = math.log(per_spacing[0] / per_spacing[1]), stack_doubles(MOST_NODES)
    for node in range(in_use):
        places[node] = smaller(node + log(1.0 + blocks * per_spacing[node] * log_step) / log_step, 1.0 * in_use)
    for slider in range(int(sliding[0])):
        run = shifted(slips, slider * (nodes + _MARGIN))
        while sliding[(in_use >> 3) - 1] <= slider:
            in_use -= 8
        for node in range(in_use):
            source = int(places[node])
            run[node] = run[source] + (places[node] - source) * (run[source + 1] - run[source])


@inner
def _move_tip(tip: Tip, growth: float) -> None:
    field, memory = doubles(tip.law_data), doubles(tip.memory)
    per_spacing, blocks, nodes = tip_field.per_node_spacing(field), growth / field[RHO], int(field[NODES])
    slips, in_use, sliders = _slips(tip, nodes), int(memory[_IN_USE]), int(memory[_SLIDING])
    moves, shares = int(smaller(blocks / field[FINEST], _MOST_MOVES)) + 1, as_singles(stack_doubles(_SHARES))
    if moves > _MOST_MOVES:
        _leap(slips, shifted(memory, _SLIDING), nodes, in_use, per_spacing, blocks)
        return
    _cubic_shares(per_spacing, in_use, blocks / moves, shares)
    for _ in range(moves):
        reach = in_use
        for slider in range(sliders):
            while memory[_SLIDING + (reach >> 3) - 1] <= slider:
                reach -= 8
            _slide(shifted(slips, slider * (nodes + _MARGIN)), reach, shares)


@inline
def _added_compression(
    slips: Singles, apart: int, sliders: Singles, sliding: int, peak: Vector, valley: Vector, kept: Vector
) -> Vector:
    """Takes eight nodes through a cycle of elastic stress. Returns their compression beyond that of new material."""
    zero, remembered, own = spread(0.0), valley, valley
    for slider in range(sliding):
        limit, weight = spread(sliders[2 * slider]), spread(sliders[2 * slider + 1])
        least, most = highest(peak - limit, zero), valley + limit
        slip = lowest(highest(load(slips, slider * apart), least), most)
        store(slips, slider * apart, slip * kept)
        remembered, own = remembered - weight * slip, own - weight * lowest(least, most)
    return lowest(remembered, zero) - lowest(own, zero)


@inner
def _residuals(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, own: Doubles, kr: Doubles) -> None:
    """Each cycle's Kr in new material, and with the memory. The tip stands still."""
    law, field, memory = doubles(tip.law_parameters), doubles(tip.law_data), doubles(tip.memory)
    weights, per_k, sliders = tip_field.node_weights(field), tip_field.stress_per_k(field), tip_field.sliders_of(field)
    nodes, in_use, share = int(field[NODES]), int(memory[_IN_USE]), spread(law[MEMORY_SHARE])
    slips, apart = _slips(tip, nodes), nodes + _MARGIN
    # A closed crack passes on the stress Kmin / sqrt(pi a), which is set against the cyclic yield stress.
    relief = law[UNDERLOAD_FACTOR] / (field[YIELD] * math.sqrt(math.pi * tip.size))
    for k in range(cycles):
        rows, steady, added = tip_field.cycle_rows(weights, nodes, k_max[k], k_min[k]), spread(0.0), spread(0.0)
        high, low = spread(k_max[k]), spread(larger(k_min[k], 0.0))
        kept = spread(larger(1.0 + relief * smaller(k_min[k], 0.0), 0.0))
        for node in range(0, in_use, 8):
            peak, valley, sliding = (
                high * load(per_k, node),
                low * load(per_k, node),
                int(memory[_SLIDING + (node >> 3)]),
            )
            stress = _added_compression(shifted(slips, node), apart, sliders, sliding, peak, valley, kept)
            added = added + load(weights, node) * stress
            steady = steady + load(weights, node) * tip_field.compression(rows, nodes, node)
        own[k], kr[k] = total(steady), total(steady + share * added)


@inner
def _run(tip: Tip, cycles: int, k_max: Doubles, k_min: Doubles, part: Doubles) -> float:
    """Growth in up to RUN cycles, during which the tip stands still in the material, at their middle."""
    law, field, memory = doubles(tip.law_parameters), doubles(tip.law_data), doubles(tip.memory)
    ahead, own, values = 0.5 * (cycles - 1) * memory[_RECENT_RATE], stack_doubles(RUN), stack_doubles(RUN)
    if memory[_UNFOLLOWED] + ahead >= _LEAST_MOVE * field[RHO]:
        _move_tip(tip, memory[_UNFOLLOWED] + ahead)
        memory[_UNFOLLOWED] = -ahead
    if is_on_surface(law):
        reduce_at_surface(cycles, k_max, k_min, k_max, k_min)
    _residuals(tip, cycles, k_max, k_min, own, values)
    memory[_LAST_KR] = values[cycles - 1]
    if law[FOLLOWS_DATA] > 0.0:
        equivalent_rates(cycles, law, field, k_max, k_min, tip.k_per_stress, own, values)
    else:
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
    field, memory = doubles(tip.law_data), doubles(tip.memory)
    k_max, k_min, part, damage = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    cursor = stack_doubles(2)
    start_cursor(tip, cursor, first, cycles)
    highest_k, lowest_k = k_extremes(tip, tip.highest, tip.lowest)
    _cover(tip, highest_k)
    zone = (highest_k / field[YIELD]) ** 2 / (2.0 * math.pi)
    allowed, grown = larger(_RUN_GROWTH * field[RHO], _RUN_GROWTH_IN_ZONES * zone), 0.0
    if not tip.unit_counts and tip.levels > 1:  # the field that a long level leaves would lag behind the tip every time
        allowed *= 0.3
    # A cycle that may grow that much alone, or a rare one whose field will last, gets a run of its own.
    heavy = allowed * (tip.highest - tip.lowest) ** 3 / cycle_rate(tip, highest_k, lowest_k)
    rare = larger(0.98 * tip.top_damage, 2.0 * doubles(tip.damage_before)[tip.levels] / tip.total_count)
    alone = smaller(heavy, rare)
    if memory[_RECENT_RATE] == 0.0 and heavy > 0.0:
        memory[_RECENT_RATE] = allowed / heavy * doubles(tip.damage_before)[tip.levels] / tip.total_count
    while cursor[0] < last:
        most = RUN if memory[_RECENT_RATE] * RUN < allowed else max(1, int(allowed / memory[_RECENT_RATE]))
        most = most & ~3 if most > 4 else most  # whole vectors
        run = feed(tip, cursor, last, most, k_max, k_min, part, damage)
        start, growth, loners = 0, 0.0, 0
        for k in range(run):
            loners += damage[k] > alone
        for end in range(1 if loners else max(run, 1), run + 1):
            if end == run or damage[end - 1] > alone or damage[end] > alone:
                growth += _run(tip, end - start, shifted(k_max, start), shifted(k_min, start), shifted(part, start))
                start = end
        memory[_RECENT_RATE] = 0.5 * (memory[_RECENT_RATE] + growth / max(run, 1))
        grown += growth
    return grown


def mechanism(field: Floats) -> Mechanism:
    nodes = int(field[NODES])
    size = _slips_start(nodes) + int(field[SLIDERS]) * (nodes + _MARGIN) // 2
    return Mechanism(none.prepare, _step, _advance, memory_size=size, stride=1e-3, tolerance=1e-2, settles=False)
