"""The state of the material ahead of the tip: the slip of each slider of tip_field.py, at each node.

Slips change with each cycle's elastic stress, and move towards the tip as the crack grows.
"""

import math
from typing import NamedTuple

from striation.interaction.tip import RUN, Tip
from striation.kernels.jit import inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, log, pick, smaller
from striation.kernels.pointers import Doubles, Singles, as_singles, doubles, shifted, stack_singles
from striation.kernels.vector_memory import load, pairs_at, store
from striation.kernels.vectors import WIDTH, Vector, counting_from, first_lanes, floor, spread, total, window
from striation.unigrow import tip_field
from striation.unigrow.tip_field import FINEST, NODES, RHO, SLIDERS, YIELD

_MOST_MOVES = 4  # of one node's spacing each; a longer way is one leap
_TERMS = RUN * WIDTH
_SHARES = 4 * 1200  # at the smallest rho and the highest resolution there are 1,056 nodes
_one_back, _one_on, _two_on = window(WIDTH - 1), window(1), window(2)


class MemoryLayout(NamedTuple):
    """After it comes a float32 run of slips for each slider, with a vector of zeros after each."""

    last_kr: int = 1
    covered: int = 1  # the K up to which the sliders in use suffice
    in_use: int = 1  # nodes
    unfollowed: int = 1  # the growth that the slips have yet to follow
    per_drive: int = 1  # the recent growth; see memory.py
    trust: int = 1  # in that, as the runs beyond one that may pass before their growth is found
    retardation: int = 1  # the share of its own drive that the last run lost
    sliding: int = 0  # for each vector of nodes, how many sliders are in use


MEMORY = offsets(MemoryLayout)


def _slips_start(nodes: int) -> int:
    """On a vector's boundary."""
    return (MEMORY.sliding + nodes // WIDTH + 7) // 8 * 8


_compiled_slips_start = inline(_slips_start)


def memory_size(nodes: int, sliders: int) -> int:
    return _slips_start(nodes) + sliders * (nodes + WIDTH) // 2


@inline
def _slips(tip: Tip) -> tuple[Singles, int]:
    """And how far apart the sliders' runs are."""
    nodes = int(doubles(tip.law_data)[NODES])
    return as_singles(shifted(doubles(tip.memory), _compiled_slips_start(nodes))), nodes + WIDTH


@inline
def _sliding(tip: Tip, node: int) -> int:
    return int(doubles(tip.memory)[MEMORY.sliding + node // WIDTH])


@inner
def cover(tip: Tip, k_max: float) -> None:
    """Brings into use every node and slider that this K can make yield."""
    field, memory = doubles(tip.law_data), doubles(tip.memory)
    if k_max <= memory[MEMORY.covered]:
        return
    memory[MEMORY.covered] = 1.02 * k_max  # with room to spare, since K creeps up from cycle to cycle
    per_k, sliders = tip_field.stress_per_k(field), tip_field.sliders_of(field)
    for node in range(0, int(field[NODES]), WIDTH):
        sliding = 0
        while sliding < field[SLIDERS] and sliders[2 * sliding] < memory[MEMORY.covered] * per_k[node]:
            sliding += 1
        if sliding > 0:
            memory[MEMORY.sliding + node // WIDTH], memory[MEMORY.in_use] = sliding, node + WIDTH


@inline
def _write_shares(x: Vector, is_first: bool, shares: Singles) -> None:
    """The shares of the node behind, the node itself and the next two, in a slip that moves by x spacings.

    Cubic interpolation keeps many small moves from smearing the slips. The first node has none behind it, so it
    takes the parabola through the other three.
    """
    sixth, bend = (1 / 6) * x * (x - 1.0), 0.5 * (x + 1.0) * (2.0 - x)
    behind = sixth * (2.0 - x)
    mirrored = pick(first_lanes(is_first), behind, 0.0)
    store(shares, 0, behind - mirrored)
    store(shares, WIDTH, bend * (1.0 - x) + 3.0 * mirrored)
    store(shares, 2 * WIDTH, bend * x - 3.0 * mirrored)
    store(shares, 3 * WIDTH, sixth * (x + 1.0) + mirrored)


@inline
def _slide(run: Singles, nodes: int, shares: Singles) -> None:
    """Moves one slider's slips towards the tip."""
    behind = here = load(run, 0)
    for node in range(0, nodes, WIDTH):
        beyond, own = load(run, node + WIDTH), shifted(shares, 4 * node)
        near = load(own, 0) * _one_back(behind, here) + load(own, WIDTH) * here
        far = load(own, 2 * WIDTH) * _one_on(here, beyond) + load(own, 3 * WIDTH) * _two_on(here, beyond)
        store(run, node, larger(near + far, 0.0))
        behind, here = here, beyond


@inner
def _leap(tip: Tip, blocks: float) -> None:
    """A move past several nodes, with straight lines between them. The spacing grows in step with the distance."""
    slips, apart = _slips(tip)
    per_spacing, in_use = tip_field.per_node_spacing(doubles(tip.law_data)), doubles(tip.memory)[MEMORY.in_use]
    log_step = log(1.0 * per_spacing[0] / per_spacing[1])
    for node in range(0, int(in_use), WIDTH):
        places = smaller(
            counting_from(node) + log(1.0 + blocks * log_step * load(per_spacing, node)) / log_step, in_use
        )
        for slider in range(_sliding(tip, node)):
            run = shifted(slips, slider * apart)
            near, far = pairs_at(run, floor(places))
            store(run, node, near + (places - floor(places)) * (far - near))


@inner
def move_tip(tip: Tip, growth: float) -> None:
    field = doubles(tip.law_data)
    blocks = growth / field[RHO]
    moves = int(smaller(blocks / field[FINEST], _MOST_MOVES)) + 1
    if moves > _MOST_MOVES:
        _leap(tip, blocks)
        return
    (slips, apart), shares = _slips(tip), stack_singles(_SHARES)
    nodes, each = int(doubles(tip.memory)[MEMORY.in_use]), spread(blocks / moves)
    for node in range(0, nodes, WIDTH):
        _write_shares(each * load(tip_field.per_node_spacing(field), node), node == 0, shifted(shares, 4 * node))
    for slider in range(_sliding(tip, 0)):
        while _sliding(tip, nodes - WIDTH) <= slider:
            nodes -= WIDTH
        for _ in range(moves):
            _slide(shifted(slips, slider * apart), nodes, shares)


@inline
def _cycle(k_max: float, k_min: float, relief: float) -> tuple[Vector, Vector, Vector]:
    """Its K at the peak and at the valley, and the share of each slip that it keeps."""
    return spread(k_max), spread(larger(k_min, 0.0)), spread(larger(1.0 + relief * smaller(k_min, 0.0), 0.0))


@inline
def _slid(slip: Vector, cycle: tuple[Vector, Vector, Vector], per_k: Vector, limit: Vector) -> Vector:
    return smaller(larger(slip, cycle[0] * per_k - limit), cycle[1] * per_k + limit)


@inline
def _apply_two(
    tip: Tip, first: tuple[Vector, Vector, Vector], second: tuple[Vector, Vector, Vector], kr: Singles
) -> None:
    """Two at once halve the trips to memory. Each gets a vector of its Kr's terms."""
    field, (slips, apart) = doubles(tip.law_data), _slips(tip)
    sliders, residual, next_residual = tip_field.sliders_of(field), spread(0.0), spread(0.0)
    for node in range(0, int(doubles(tip.memory)[MEMORY.in_use]), WIDTH):
        per_k, weight = load(tip_field.stress_per_k(field), node), load(tip_field.node_weights(field), node)
        stress, next_stress = first[1] * per_k, second[1] * per_k
        for slider in range(_sliding(tip, node)):
            limit, slope, place = spread(sliders[2 * slider]), spread(sliders[2 * slider + 1]), slider * apart + node
            slip = _slid(load(slips, place), first, per_k, limit)
            next_slip = _slid(slip * first[2], second, per_k, limit)
            store(slips, place, next_slip * second[2])
            stress, next_stress = stress - slope * slip, next_stress - slope * next_slip
        residual = residual + weight * smaller(stress, 0.0)
        next_residual = next_residual + weight * smaller(next_stress, 0.0)
    store(kr, 0, residual)
    store(kr, WIDTH, next_residual)


@inline
def apply_cycles(tip: Tip, count: int, k_max: Doubles, k_min: Doubles, underload_factor: float, kr: Doubles) -> None:
    """Takes the nodes through up to RUN peaks and valleys, and writes the Kr of their compression at each valley."""
    # A closed crack passes on the stress Kmin / sqrt(pi a), which is set against the cyclic yield stress.
    relief = underload_factor / (doubles(tip.law_data)[YIELD] * math.sqrt(math.pi * tip.size))
    terms = stack_singles(_TERMS)
    for k in range(0, count, 2):
        idle = spread(0.0), spread(1e20), spread(1.0)
        second = _cycle(k_max[k + 1], k_min[k + 1], relief) if k + 1 < count else idle
        _apply_two(tip, _cycle(k_max[k], k_min[k], relief), second, shifted(terms, k * WIDTH))
    for k in range(count):
        kr[k] = total(load(terms, k * WIDTH))
