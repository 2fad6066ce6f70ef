"""A tip's view of the map: the cell that it is in. A shared map keeps the cells that it has blended."""

import math

from numba import types

from striation.geometry.lanes import LANES
from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import Address
from striation.kernels.maths import fma, log
from striation.kernels.pointers import DOUBLES, Doubles, call, doubles, integers, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.solver.block_map import cells, nodes
from striation.solver.block_map.blending import blend_all, choose_cell, nearest, step_share
from striation.solver.block_map.cells import CELL_SIZE
from striation.solver.block_map.lanes import View, cell_in, view_in
from striation.solver.block_map.nodes import FARTHEST, Place
from striation.solver.block_map.store import CELL, KEPT, MAP_TYPE, Map, kept_for
from striation.solver.layout import SAMPLE
from striation.solver.sample import SAMPLE_TYPE, Sample, select

_BIN = 2.0  # steps of the coefficient, over which a cell that is kept changes in a straight line
_SMOOTHING_LEVELS = 64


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
        view.grows = side >= state.through
        view.per_toughness = 1.0 / parameters[SAMPLE.toughness + side + state.through]
        view.family = nodes.family_of(sample, table, side, stress, abs(parameters[SAMPLE.scale]))
        view.typical_stress, view.typical_scale = nodes.typical_stresses(view.family)
        view.log_coefficient = log(doubles(tips[side].law_parameters)[LAW.coefficient])
        view.along_coefficient = view.log_coefficient * (1 / nodes.COEFFICIENT_STEP) if table.by_coefficient else 0.0
        view.along_shape = parameters[SAMPLE.along_shape] if table.shapes else 0.0
        view.allowed_error, view.fewest_halvings = cells.allowed_error(tips[side], table), 2 * is_rough
        view.low = math.inf
        view.per_width = view.reverse = 1.0
        view.rung = 0.0
        cell_in(lane, side)[(CELL.by_rise + 1) * LANES] = 0.0  # even a tip that stands reads that
    return is_rough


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
    for part in range(CELL_SIZE):
        cell[part * LANES] = fma(along_c - math.floor(along_c), kept[KEPT.change + part], kept[KEPT.cell + part])
    _note_place(view, whole[KEPT.first_k], whole[KEPT.middle_coefficient], whole[KEPT.shift], whole[KEPT.other_shift])
    return True


@inline
def _note_place(view: View, first_k: int, middle_coefficient: int, shift: int, other_shift: int) -> None:
    view.low = first_k * nodes.K_STEP
    view.per_width = step_share(shift) * (1 / nodes.K_STEP)
    view.cell_residual = view.residual_share
    view.first_k = first_k
    view.middle_coefficient = middle_coefficient
    view.shift = shift
    view.other_shift = other_shift
    view.middle_residual = nearest(view.residual_share * (1 / nodes.RESIDUAL_STEP), shift)


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, DOUBLES, types.int64))
def enter_cell(sample: Sample, table: Map, side: int, lane: Doubles, address: Address) -> float:
    """The slow way, for the view itself; or, given an address, to be kept for its bin of the coefficient."""
    view, cell = view_in(lane, side), stack_doubles(CELL_SIZE)
    if not abs(view.residual_share) < FARTHEST * nodes.RESIDUAL_STEP:
        return 0.0
    own = view.along_coefficient
    if address and table.by_coefficient:
        view.along_coefficient = (math.floor(own * (1 / _BIN)) + 0.5) * _BIN
    place, shift, other_shift, across = choose_cell(sample, table, view, side, cell)
    if address:
        kept, whole = doubles(address), integers(address)
        whole[KEPT.first_k], whole[KEPT.middle_coefficient] = place.k, place.coefficient
        whole[KEPT.shift], whole[KEPT.other_shift] = shift, other_shift
        view.along_coefficient -= 0.5 * _BIN
        blend_all(sample, table, view, place, shift, other_shift, shifted(kept, KEPT.cell))
        view.along_coefficient += _BIN
        blend_all(sample, table, view, place, shift, other_shift, cell)
        for part in range(CELL_SIZE):
            kept[KEPT.change + part] = cell[part] - kept[KEPT.cell + part]
        kept[KEPT.cell + CELL.error] += across
    else:
        cell[CELL.error] += across
        for part in range(CELL_SIZE):
            cell_in(lane, side)[part * LANES] = cell[part]
        _note_place(view, place.k, place.coefficient, shift, other_shift)
    view.along_coefficient = own
    return 1.0 * (across < 0.1 and cell[CELL.error] < math.inf and table.blocks_left >= 0.0)
