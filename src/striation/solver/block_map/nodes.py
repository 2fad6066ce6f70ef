"""The lattice, and the blocks that are really run at its nodes.

Its axes are ln K per load, the residual K over that, and ln of the law's coefficient, which sets the growth against
the size of the plastic zones. In place of the residual K it may have a shape: one input of a study that changes the law
or the model otherwise. A node's place is in steps of the finest spacing.

Three small effects are taken to first order: K's rise through the block, the crack's size, and K per stress. For
those, a node has a size and a scale that are typical of its K in this sample, to the nearest step of a coarse ladder.
A fourth is the share of K that is left when a pin pushes back, which has a ladder too.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from striation.interaction.tip import Loaded, Tip, set_reverse
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import exp, larger, log, smaller
from striation.kernels.pointers import DOUBLES, Doubles, call, doubles, later, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.solver.block_map.segments import segment_of, stride_of
from striation.solver.block_map.store import MAP_TYPE, MOST_SEGMENTS, SEGMENT, Map, find
from striation.solver.layout import SAMPLE
from striation.solver.sample import SAMPLE_TYPE, Sample, is_cancelled, select
from striation.solver.strides import sweep

FINEST = 4  # halvings of the coarsest spacings
K_STEP, RESIDUAL_STEP, COEFFICIENT_STEP = 0.2 / 2**FINEST, 0.1 / 2**FINEST, 0.4 / 2**FINEST
# Along the shape, the nodes of a blend are twice as many steps apart, so that one halfway between can check it.
SHAPE_STRETCH = 2
SHAPE_STEPS = 4 * SHAPE_STRETCH * 2**FINEST  # from one end of that axis to the other
SHAPE_SIZE = SAMPLE.overloads - SAMPLE.laws
FARTHEST = 1950  # steps from 0 along an axis; twice as many for the coefficient
_RUNG = 0.35  # of the ladders, in ln stress
NOTHING = -700.0  # stands for the logarithm of no growth
NODE, EFFECTS, CELL, ROW, FRESH = 0, 1, 2, 7, 24  # kinds of entry, with room after each for its details
_REVERSE_RUNG, _LEAST_REVERSAL = 0.05, 0.2  # in the block's lowest K over its highest
_ONWARD = -1  # in place of a first segment: the whole block, with the memory that the last one left
NODE_SIZE = MOST_SEGMENTS + 2
_TRIED_RISE, _TRIED_SHRINKING = 0.01, 0.75
MUCH_NOISE = 1e-3  # which a small difference would be lost in
# For a state that fades. A block whose growth is this many times the fading, or this few, is settled from the start.
_AT_ONCE, _STANDING = 3.0, 5e-4
_MOST_SETTLING, _MOST_AVERAGED = 24, 12  # blocks
_MEAN_ERROR = 0.012
_LONGEST_FADING = 0.2  # of the crack's size; a longer one is never settled within a life


class Place(NamedTuple):
    """A node of the lattice, for one tip of one sample."""

    side: int
    family: int  # see `family_of`
    k: int
    residual: int
    coefficient: int
    shape: int


class Conditions(NamedTuple):
    """What a block is run under."""

    k_per_load: float
    residual: float
    coefficient: float
    size: float
    k_per_stress: float
    reverse: float  # see `reverse_of`


PLACE_TYPE = types.NamedUniTuple(types.int64, len(Place._fields), Place)
_CONDITIONS_TYPE = types.NamedUniTuple(types.float64, len(Conditions._fields), Conditions)


@inline
def _rung(stress: float) -> int:
    return min(max(int(np.floor(log(stress) / _RUNG + 16.5)), 0), 63)


@inline
def typical_stresses(family: int) -> tuple[float, float]:
    """K per load over sqrt(pi size), and the load's scale, for the nodes of a family."""
    return exp(((family >> 6 & 63) - 16) * _RUNG), exp(((family & 63) - 16) * _RUNG)


@inline
def reverse_of(tip: Loaded) -> float:
    """K per load below 0, over that above. It is 1 but for a pin, and negative if that reopens the crack."""
    return (tip.k_per_reverse - tip.reopening) / tip.k_per_load


@inline
def reverse_step(tip: Tip) -> float:
    return _REVERSE_RUNG / larger(-tip.lowest / tip.highest, _LEAST_REVERSAL)


@inline
def reverse_rung(reverse: float, step: float) -> float:
    return np.floor(smaller(larger((1.0 - reverse) / step + 0.5, 0.0), 63.0))


@inline
def with_rung(family: int, rung: float) -> int:
    return family & 16383 | int(rung) << 14


@inline
def typical_reverse(tip: Tip, family: int) -> float:
    return 1.0 - (family >> 14) * reverse_step(tip)


@inline
def _differs(own: Doubles, first: Doubles) -> bool:
    """Whether two laws do, but for their coefficients."""
    differs = False
    for k in range(LAW.coefficient + 1, LAW.end):
        differs |= own[k] != first[k]
    return differs


@inline
def family_of(sample: Sample, table: Map, side: int, stress: float, scale: float) -> int:
    """The nodes that a tip can use: tips with one law share them. `stress` is its K per load over sqrt(pi size)."""
    own, first = doubles(sample.tips[side].law_parameters), doubles(sample.tips[0].law_parameters)
    differs = (
        own[LAW.coefficient] != first[LAW.coefficient] and sample.tips[0].memory_size > 0 and not table.by_coefficient
    )
    differs |= side > 0 and _differs(own, first)
    for shape in range(2 * side * (table.shapes != 0)):  # laws that are alike at one shape need not be at the next
        first = shifted(doubles(table.shapes), shape * SHAPE_SIZE)
        differs |= _differs(shifted(first, (1 + sample.state.through) * LAW.end), first)
    by_size, by_scale = _rung(stress) if table.size_power > 0.0 else 0, _rung(scale) if table.feels_stress else 0
    return differs * (1 + sample.state.through) << 12 | by_size << 6 | by_scale


@inline
def take_shape(sample: Sample, table: Map, side: int, shape: int) -> None:
    """Gives a tip the law and the model of a step along that axis, and its tables for them."""
    tip, parameters = sample.tips[side], later(table.shapes, shape * SHAPE_SIZE)
    tip.law_parameters = later(parameters, side * (1 + sample.state.through) * LAW.end)
    tip.model_parameters = later(parameters, SAMPLE.model - SAMPLE.laws)
    call(sample.job.prepare, tip)


@inline
def key_of(kind: int, detail: int, place: Place) -> int:
    along = ((place.k + 2048) << 12 | (place.residual + place.shape + 2048)) << 13 | (place.coefficient + 4096)
    return ((kind + detail) << 20 | place.family) << 37 | along


@inline
def entry(sample: Sample, table: Map, kind: int, detail: int, place: Place) -> Doubles:
    """An entry of the table, which is filled if it is new. For a sample that has failed it is meaningless."""
    found, values = find(table, key_of(kind, detail, place))
    if found:
        return values
    call(table.fill, sample, table, kind, detail, place)
    return find(table, key_of(kind, detail, place))[1]


@inner
def fill_node(sample: Sample, table: Map, place: Place, values: Doubles) -> int:
    """ln of a block's growth per coefficient; then the share of it that is done before each segment, and 1."""
    at, progress = _conditions(sample, table, place), shifted(values, 1)
    growth = _lasting_growth(sample, table, place.side, at, progress)
    values[0] = _logarithm(growth / at.coefficient)
    for segment in range(table.segment_count + 1):
        by_cycles = segment_of(table, segment)[SEGMENT.start] / sample.tips[0].total_count
        progress[segment] = progress[segment] / growth if growth > 0.0 else by_cycles
    return table.segment_count + 2


@inner
def fill_effects(sample: Sample, table: Map, place: Place, values: Doubles) -> int:
    """What ln growth gains with K's rise in a block, with (typical size/size)^power, 1/(K per stress) and reverse."""
    plain = entry(sample, table, NODE, 0, place)
    at = _conditions(sample, table, place)
    progress = stack_doubles(NODE_SIZE)
    for segment in range(table.segment_count + 1):
        progress[segment] = plain[1 + segment]
    rise = _TRIED_RISE * (4.0 if table.noise > MUCH_NOISE else 1.0)
    changes = rise, _TRIED_SHRINKING**-table.size_power - 1.0, table.feels_stress * (1 / _TRIED_SHRINKING - 1.0)
    tried_reverse = 0.5 * reverse_step(sample.tips[0]) * (sample.job.others > 0)
    for effect in range(4):
        values[effect], change = 0.0, changes[effect] if effect < 3 else tried_reverse
        # The growth under a state that fades is too rough for small differences to be measured.
        if plain[0] > NOTHING and change > 0.0 and not table.fades:
            size = at.size * (_TRIED_SHRINKING if effect == 1 else 1.0)
            k_per_stress = at.k_per_stress * (_TRIED_SHRINKING if effect == 2 else 1.0)
            tried = Conditions(
                at.k_per_load, at.residual, at.coefficient, size, k_per_stress, at.reverse + change * (effect == 3)
            )
            growth = call(table.run_block, sample, table, place.side, tried, 0, rise * (effect == 0), progress)
            values[effect] = (_logarithm(growth / at.coefficient) - plain[0]) / change
    return 4


@inner
def fill_fresh(sample: Sample, table: Map, place: Place, segment: int, values: Doubles) -> int:
    """ln of the growth per coefficient from a segment to the block's end, of a tip that remembers nothing."""
    at = _conditions(sample, table, place)
    values[0] = _logarithm(call(table.run_block, sample, table, place.side, at, segment, 0.0, values) / at.coefficient)
    return 1


@inner
def _lasting_growth(sample: Sample, table: Map, side: int, at: Conditions, progress: Doubles) -> float:
    """A block's growth, where the same block came before it. A state that fades is let settle, and then averaged."""
    growth = call(table.run_block, sample, table, side, at, 0, 0.0, progress)
    if not (table.fades and growth < math.inf):
        return growth
    fading, so_far = doubles(sample.tips[side].memory)[1], stack_doubles(NODE_SIZE)
    if fading > _LONGEST_FADING * at.size:
        return math.nan
    if growth > _AT_ONCE * fading or growth < _STANDING * fading:
        return growth
    latest = growth
    for _ in range(_MOST_SETTLING):
        if growth < fading:
            latest = call(table.run_block, sample, table, side, at, _ONWARD, 0.0, so_far)
            growth += latest
    growth, blocks, scatter = 0.0, 0, 0.0
    while blocks < _MOST_AVERAGED and (growth < 0.5 * fading or scatter > (_MEAN_ERROR * growth) ** 2):
        before, latest = latest, call(table.run_block, sample, table, side, at, _ONWARD, 0.0, so_far)
        growth, blocks, scatter = growth + latest, blocks + 1, scatter + 0.5 * (latest - before) ** 2
        for segment in range(table.segment_count + 1):
            progress[segment] += (so_far[segment] - progress[segment]) / blocks
    return growth / blocks


@inline
def _logarithm(growth: float) -> float:
    if not growth < math.inf:
        return math.nan
    return log(growth) if growth > 1e-280 else NOTHING


@inner
def _conditions(sample: Sample, table: Map, place: Place) -> Conditions:
    """Also readies the tip for the node's shape."""
    select(sample)
    tip, k_per_load = sample.tips[place.side], exp(place.k * K_STEP)
    coefficient = exp(place.coefficient * COEFFICIENT_STEP)  # 1 without memory, where growth is in proportion to it
    if tip.memory_size > 0 and not table.by_coefficient:
        coefficient = doubles(tip.law_parameters)[LAW.coefficient]
    if table.shapes:
        take_shape(sample, table, place.side, place.shape)
    stress, scale = typical_stresses(place.family)
    size = (k_per_load / stress) ** 2 / math.pi if table.size_power > 0.0 else 1.0
    k_per_stress = k_per_load / scale if table.feels_stress else 1.0
    residual, reverse = k_per_load * place.residual * RESIDUAL_STEP, typical_reverse(tip, place.family)
    return Conditions(k_per_load, residual, coefficient, size, k_per_stress, reverse)


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, _CONDITIONS_TYPE, types.int64, types.float64, DOUBLES))
def run_block(
    sample: Sample, table: Map, side: int, at: Conditions, first: int, rise: float, progress: Doubles
) -> float:
    """One tip's growth from a segment to the block's end, starting with no memory. Writes the growth so far.

    If K is to `rise` by some share through the block, `progress` must hold the shares of growth that it follows.
    """
    tip, law = sample.tips[side], doubles(sample.tips[side].law_parameters)
    table.blocks_left -= 1.0
    if table.blocks_left < 0.0 or is_cancelled(sample.job):
        table.blocks_left = -math.inf
        return math.nan
    coefficient, threshold, growth, share_before = law[LAW.coefficient], law[LAW.threshold], 0.0, 0.0
    for k in range(tip.memory_size * (first != _ONWARD)):
        doubles(tip.memory)[k] = 0.0
    for place in range(max(first, 0), table.segment_count):
        segment, factor = segment_of(table, place), 1.0
        stride = stride_of(segment)
        if rise > 0.0:
            middle = stride.middle / stride.damage if stride.damage > 0.0 else 0.5
            factor += rise * (share_before + middle * (progress[place + 1] - share_before) - 0.5)
            share_before = progress[place + 1]
        # A sharp threshold rises too: a level that crossed it would be a jump, and no slope.
        _impose(sample, side, at, factor, threshold * factor)
        progress[place] = growth
        growth += sweep(sample.job, tip, int(segment[SEGMENT.level]), stride)
    progress[table.segment_count] = growth
    law[LAW.coefficient], law[LAW.threshold] = coefficient, threshold
    return growth


@inline
def _impose(sample: Sample, side: int, at: Conditions, factor: float, threshold: float) -> None:
    tip, law = sample.tips[side], doubles(sample.tips[side].law_parameters)
    tip.k_per_load, tip.residual, tip.size = at.k_per_load * factor, at.residual * factor, at.size
    tip.k_per_stress, law[LAW.coefficient], law[LAW.threshold] = at.k_per_stress, at.coefficient, threshold
    set_reverse(tip, tip.k_per_load * at.reverse)
