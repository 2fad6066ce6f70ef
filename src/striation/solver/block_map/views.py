"""A tip's view of the map: the cell round its point, blended for its own coefficient, residual K and shape.

Along those axes the blend is a quartic. Fourth differences give its error, and where that or the cell's own is too
large the spacing is halved.
"""

import math

import numpy as np
from numba import types

from striation.geometry.lanes import LANES
from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import Address
from striation.kernels.maths import exp, fma, larger, log, smaller
from striation.kernels.pointers import DOUBLES, Doubles, call, doubles, integers, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.solver.block_map import cells, nodes
from striation.solver.block_map.lanes import View, cell_in, view_in
from striation.solver.block_map.nodes import FARTHEST, FINEST, NODE_SIZE, SHAPE_STEPS, Conditions, Place, entry
from striation.solver.block_map.store import CELL, KEPT, MAP_TYPE, Map, kept_for
from striation.solver.layout import SAMPLE
from striation.solver.sample import SAMPLE_TYPE, Sample, select

_ACROSS, _ACROSS_RESIDUAL = 0.012, 0.04  # errors per fourth difference
_AT_AN_EDGE = 2.5  # times the error, where a sample lies off the middle of its five nodes
_BIN = 2.0  # steps of the coefficient, over which a cell that is kept changes in a straight line
_NOTABLE_SHARE = 0.25  # of the allowed error
_SMOOTHING_LEVELS = 64
_FOURTH_DIFFERENCE = np.array([1.0, -4.0, 6.0, -4.0, 1.0])
_CELL_SIZE = CELL.end


@inner
def open_views(sample: Sample, table: Map, lane: Doubles) -> bool:
    """Sets them up at the geometry that they have.

    Returns whether growth may have jumps, or kinks that too few levels smooth. A coarse estimate can miss those.
    """
    job, tips, state, _, parameters = sample
    select(sample)
    first, last = view_in(lane, state.through), view_in(lane, job.tips - 1)
    stress = math.sqrt(first.k_per_load * last.k_per_load / (math.pi * math.sqrt(first.size * last.size)))
    is_rough = cells.has_jumps(tips[0]) or cells.has_jumps(tips[job.tips - 1]) or tips[0].levels < _SMOOTHING_LEVELS
    for side in range(job.tips):
        view = view_in(lane, side)
        view.grows, view.per_toughness = (
            side >= state.through,
            1.0 / parameters[SAMPLE.toughness + side + state.through],
        )
        view.family = nodes.family_of(sample, table, side, stress, abs(parameters[SAMPLE.scale]))
        view.typical_stress, view.typical_scale = nodes.typical_stresses(view.family)
        view.log_coefficient = log(doubles(tips[side].law_parameters)[LAW.coefficient])
        view.along_coefficient = view.log_coefficient * (1 / nodes.COEFFICIENT_STEP) if table.by_coefficient else 0.0
        view.along_shape = parameters[SAMPLE.along_shape] if table.shapes else 0.0
        view.allowed_error, view.fewest_halvings = cells.allowed_error(tips[side], table), 2 * is_rough
        view.low, view.per_width, view.reverse, view.rung, view.middle_shape = math.inf, 1.0, 1.0, 0.0, 0
        cell_in(lane, side)[(CELL.by_rise + 1) * LANES] = 0.0  # even a tip that stands reads that
    return is_rough


@inline
def _nearest(along: float, shift: int) -> int:
    """Of the nodes that are 2^shift steps apart."""
    return (math.floor(2.0 * along) + (1 << shift)) >> (shift + 1) << shift


@inline
def enter(sample: Sample, table: Map, side: int, lane: Doubles) -> bool:
    """Gives the view a cell round its point. False if it cannot."""
    view, cell = view_in(lane, side), cell_in(lane, side)
    along_k, along_c = view.log_k * (1 / nodes.K_STEP), view.along_coefficient * (1 / _BIN)
    if not (abs(along_k) < FARTHEST and abs(view.along_coefficient) < 2 * FARTHEST):
        return False
    if sample.job.others > 0:
        view.rung = nodes.reverse_rung(view.reverse, nodes.reverse_step(sample.tips[0]))
        view.family = nodes.with_rung(view.family, view.rung)
    if not table.shared or table.shapes or view.residual_share != 0.0:
        return call(table.enter_cell, sample, table, side, lane, 0) > 0.0
    line = nodes.key_of(0, table.leniency < 1.0, Place(side, view.family, 0, 0, math.floor(along_c), 0))
    key = nodes.key_of(
        0, table.leniency < 1.0, Place(side, view.family, math.floor(along_k), 0, math.floor(along_c), 0)
    )
    address = kept_for(table, line, math.floor(along_k))
    kept, whole = doubles(address), integers(address)
    if whole[KEPT.key] != key:
        whole[KEPT.key] = 0
        if not call(table.enter_cell, sample, table, side, lane, address):
            return False
        whole[KEPT.key] = key
    for part in range(_CELL_SIZE):
        cell[part * LANES] = fma(along_c - math.floor(along_c), kept[KEPT.change + part], kept[KEPT.cell + part])
    _note_place(view, whole[KEPT.first_k], whole[KEPT.middle_coefficient], whole[KEPT.shift], whole[KEPT.other_shift])
    return True


@inline
def _note_place(view: View, first_k: int, middle_coefficient: int, shift: int, other_shift: int) -> None:
    view.low, view.per_width, view.cell_residual = (
        first_k * nodes.K_STEP,
        _share(shift) * (1 / nodes.K_STEP),
        view.residual_share,
    )
    view.first_k, view.middle_coefficient, view.shift, view.other_shift = (
        first_k,
        middle_coefficient,
        shift,
        other_shift,
    )
    view.middle_residual = _nearest(view.residual_share * (1 / nodes.RESIDUAL_STEP), shift)


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, DOUBLES, types.int64))
def enter_cell(sample: Sample, table: Map, side: int, lane: Doubles, address: Address) -> float:
    """The slow way, for the view itself; or, given an address, to be kept for its bin of the coefficient."""
    view, cell = view_in(lane, side), stack_doubles(_CELL_SIZE)
    if not abs(view.residual_share) < FARTHEST * nodes.RESIDUAL_STEP:
        return 0.0
    own = view.along_coefficient
    if address and table.by_coefficient:
        view.along_coefficient = (math.floor(own * (1 / _BIN)) + 0.5) * _BIN
    place, shift, other_shift, across = _choose_cell(sample, table, view, side, cell)
    if address:
        kept, whole = doubles(address), integers(address)
        whole[KEPT.first_k], whole[KEPT.middle_coefficient] = place.k, place.coefficient
        whole[KEPT.shift], whole[KEPT.other_shift] = shift, other_shift
        view.along_coefficient -= 0.5 * _BIN
        _blend_all(sample, table, view, place, shift, other_shift, shifted(kept, KEPT.cell))
        view.along_coefficient += _BIN
        _blend_all(sample, table, view, place, shift, other_shift, cell)
        for part in range(_CELL_SIZE):
            kept[KEPT.change + part] = cell[part] - kept[KEPT.cell + part]
        kept[KEPT.cell + CELL.error] += across
    else:
        cell[CELL.error] += across
        for part in range(_CELL_SIZE):
            cell_in(lane, side)[part * LANES] = cell[part]
        _note_place(view, place.k, place.coefficient, shift, other_shift)
    view.along_coefficient, view.middle_shape = own, place.shape
    return 1.0 * (across < 0.1 and cell[CELL.error] < math.inf and table.blocks_left >= 0.0)


@inline
def _choose_cell(sample: Sample, table: Map, view: View, side: int, cell: Doubles) -> tuple[Place, int, int, float]:
    """Writes the coarsest that is good enough, or else the finest. Returns its place, shifts and error in blending.

    The spacings are 2^shift steps: along K and the residual K, and along the other two axes.
    """
    along_k, along_r = view.log_k * (1 / nodes.K_STEP), view.residual_share * (1 / nodes.RESIDUAL_STEP)
    shift = other_shift = FINEST - max(view.fewest_halvings, int(along_r != 0.0))
    while True:
        place = _place_of(table, view, side, along_k, along_r, shift, other_shift)
        # If the middle one is too rough, its neighbours are spared.
        if shift == 0 or not entry(sample, table, nodes.CELL, FINEST - shift, place)[CELL.error] > view.allowed_error:
            across = _blend_all(sample, table, view, place, shift, other_shift, cell)
            is_good = not cell[CELL.error] + across > view.allowed_error
            if not is_good and other_shift > shift and across > _NOTABLE_SHARE * view.allowed_error:
                other_shift -= 1
                continue
            if is_good or shift == 0:
                return place, shift, other_shift, across
        shift, other_shift = shift - 1, min(other_shift, shift - 1 + cells.MOST_LAG)


@inline
def _place_of(table: Map, view: View, side: int, along_k: float, along_r: float, shift: int, other_shift: int) -> Place:
    """The node at the start of the cell, and in the middle of those that are blended."""
    edge = 2 << other_shift
    shape = min(max(_nearest(view.along_shape, other_shift), edge), SHAPE_STEPS - edge) if table.shapes else 0
    k, coefficient = math.floor(along_k) >> shift << shift, _nearest(view.along_coefficient, other_shift)
    return Place(side, view.family, k, _nearest(along_r, shift), coefficient, shape)


@inner
def _blend_all(
    sample: Sample, table: Map, view: View, place: Place, shift: int, other_shift: int, out: Doubles
) -> float:
    """Writes the view's own cell, and returns the error of blending it."""
    if table.shapes or view.residual_share != 0.0:
        return _blend_twice(sample, table, view, place, shift, other_shift, out)
    if table.by_coefficient:
        return _ACROSS * abs(_blend(sample, table, view, place, shift, other_shift, out))
    cell = entry(sample, table, nodes.CELL, FINEST - shift, place)
    for part in range(_CELL_SIZE):
        out[part] = cell[part]
    return 0.0


@inline
def _share(shift: int) -> float:
    """That of one step, in a spacing of 2^shift."""
    return (1 << (FINEST - shift)) * 2.0**-FINEST


@inline
def _quartic(x: float) -> tuple[float, float, float, float, float]:
    """Lagrange's shares of the five nodes from -2 to 2."""
    inner_pair, outer_pair = x * x - 1.0, x * x - 4.0
    outer, near = x * inner_pair * (1 / 24), x * outer_pair * (-1 / 6)
    return outer * (x - 2.0), near * (x - 1.0), inner_pair * outer_pair * 0.25, near * (x + 1.0), outer * (x + 2.0)


@inline
def _blend(sample: Sample, table: Map, view: View, middle: Place, shift: int, other_shift: int, out: Doubles) -> float:
    """Writes the cell between those round `middle` along the coefficient, and returns their fourth difference."""
    row = entry(sample, table, nodes.ROW, cells.row_detail(shift, other_shift), middle)
    shares = _quartic((view.along_coefficient - middle.coefficient) * _share(other_shift))
    for part in range(_CELL_SIZE):
        out[part] = _mixed(shares, shifted(row, part))
    out[CELL.error] = _mixed(
        (abs(shares[0]), abs(shares[1]), abs(shares[2]), abs(shares[3]), abs(shares[4])), shifted(row, CELL.error)
    )
    return row[cells.ROW_DIFFERENCE]


@inline
def _mixed(shares: tuple[float, float, float, float, float], values: Doubles) -> float:
    left = fma(shares[0], values[0], shares[1] * values[_CELL_SIZE])
    right = fma(shares[3], values[3 * _CELL_SIZE], shares[4] * values[4 * _CELL_SIZE])
    return fma(shares[2], values[2 * _CELL_SIZE], left) + right


@inner
def _blend_twice(
    sample: Sample, table: Map, view: View, middle: Place, shift: int, other_shift: int, out: Doubles
) -> float:
    """Along the shape or the residual K too, of which a map has only one. Returns the error of both blends."""
    along = (view.residual_share * (1 / nodes.RESIDUAL_STEP) - middle.residual) * _share(shift)
    residual_step, shape_step, weight = 1 << shift, 0, _ACROSS_RESIDUAL
    if table.shapes:
        along, residual_step, shape_step = (view.along_shape - middle.shape) * _share(other_shift), 0, 1 << other_shift
        weight = _ACROSS * (_AT_AN_EDGE if abs(along) > 1.0 else 1.0)
    shares, blended, difference, of_rows, error = _quartic(along), stack_doubles(_CELL_SIZE), 0.0, 0.0, 0.0
    for part in range(_CELL_SIZE):
        out[part] = 0.0
    for node in range(5):
        residual, shape = middle.residual + (node - 2) * residual_step, middle.shape + (node - 2) * shape_step
        place, cell = Place(middle.side, middle.family, middle.k, residual, middle.coefficient, shape), blended
        if table.by_coefficient:
            of_rows += shares[node] * _blend(sample, table, view, place, shift, other_shift, blended)
        else:
            cell = entry(sample, table, nodes.CELL, FINEST - shift, place)
        for part in range(_CELL_SIZE):
            out[part] += shares[node] * cell[part]
        difference += _FOURTH_DIFFERENCE[node] * cells.at_middle(cell)
        error += abs(shares[node]) * cell[CELL.error]
    out[CELL.error] = error
    return weight * abs(difference) + _ACROSS * abs(of_rows)


@inner
def find_progress(sample: Sample, table: Map, side: int, view: View, log_k: float, progress: Doubles) -> None:
    """Writes the share of a block's growth that is done before each segment, for a K in or next to the view's cell."""
    along_k = smaller(larger((log_k - view.low) * view.per_width, -1.0), 1.0)
    along_c = (view.along_coefficient - view.middle_coefficient) * _share(view.other_shift)
    first_k, first_c = -(along_k < 0.0), -(along_c < 0.0)
    for segment in range(table.segment_count + 1):
        progress[segment] = 0.0
    for corner in range(4 if table.by_coefficient else 2):
        k, c = first_k + (corner & 1), first_c + (corner >> 1)
        k_steps, coefficient = view.first_k + (k << view.shift), view.middle_coefficient + (c << view.other_shift)
        place = Place(side, view.family, k_steps, view.middle_residual, coefficient, view.middle_shape)
        share, node = (1.0 - abs(along_k - k)) * (1.0 - abs(along_c - c)), entry(sample, table, nodes.NODE, 0, place)
        for segment in range(table.segment_count + 1):
            progress[segment] += share * node[1 + segment]


@inner
def fresh_growth(sample: Sample, table: Map, side: int, lane: Doubles, segment: int) -> float:
    """The growth from a segment to the block's end, with no memory at first, at the geometry that the view has."""
    view, step = view_in(lane, side), 2 ** (FINEST - 1)
    if segment == table.segment_count:
        return 0.0
    if not table.shared or view.residual != 0.0:
        own = Conditions(
            view.k_per_load, view.residual, exp(view.log_coefficient), view.size, view.k_per_stress, view.reverse
        )
        select(sample)
        return call(table.run_block, sample, table, side, own, segment, 0.0, stack_doubles(NODE_SIZE))
    along = view.log_k / (nodes.K_STEP * step), view.along_coefficient / step, view.along_shape / step
    low, log_growth = (math.floor(along[0]), math.floor(along[1]), math.floor(along[2])), view.log_coefficient
    for corner in range(8):
        k, c, s = low[0] + (corner & 1), low[1] + (corner >> 1 & 1), low[2] + (corner >> 2)
        share = (1.0 - abs(along[0] - k)) * (1.0 - abs(along[1] - c)) * (1.0 - abs(along[2] - s))
        if share > 0.0:
            log_growth += (
                share
                * entry(sample, table, nodes.FRESH, segment, Place(side, view.family, k * step, 0, c * step, s * step))[
                    0
                ]
            )
    return exp(log_growth)
