"""A tip's growth in one block, between the nodes, with an estimate of its error.

Along ln K it is a cubic in logarithms, and along the other axes a quartic. Fourth differences give the error, and
where that is too large the spacing is halved.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import exp, larger, log, power
from striation.kernels.pointers import DOUBLES, Doubles, call, doubles, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.solver.block_map import nodes
from striation.solver.block_map.nodes import FARTHEST, FINEST, NODE_SIZE, NOTHING, Conditions, Place, entry, key_of
from striation.solver.block_map.store import MAP_TYPE, Map, add
from striation.solver.sample import SAMPLE_TYPE, Sample

# Errors per fourth difference. Along K they are of either sign and are integrated over, so a kink of a rate table
# leaves little; a threshold, where a whole level sets in, leaves more.
_AT_A_KINK, _AT_A_JUMP, _ACROSS, _ACROSS_RESIDUAL = 0.006, 0.06, 0.012, 0.04
_BENDING_BY_REVERSE = 1.0  # the change in that effect's slope, over the slope, per unit of reverse
_SMOOTHING_LEVELS = 64
_CELL_SHARE, _CELL_SHARE_WITH_JUMPS = 0.6, 0.25  # of a life's tolerance


class CellLayout(NamedTuple):
    """Polynomials in the share of the way across a cell."""

    growth: int = 4
    effects: int = 6  # a value and a slope for each
    by_reverse: int = 1  # a value alone, so that a cell is whole vectors
    error: int = 1
    end: int = 0


CELL = offsets(CellLayout)
CELL_SIZE = CELL.end


class ViewLayout(NamedTuple):
    """What one tip of a sample knows of the map: the cell that it is in, for its own coefficient and residual K."""

    cell: int = CELL.end
    low: int = 1  # ln K per load at the cell's start
    per_width: int = 1
    residual: int = 1
    family: int = 1
    nearest: int = 3  # the place of the nearest node
    coefficient: int = 1  # its logarithm
    stress: int = 2  # see `typical_stresses`
    top_k: int = 1  # at the step's start
    rise: int = 1  # of that K in a block, per unit of the crack's speed
    # At the geometry last evaluated:
    speed: int = 1  # the growth in a block over the size, if K stood still
    gain: int = 1  # of its logarithm, per unit of K's rise
    gain_error: int = 1
    error: int = 1  # of its logarithm
    end: int = 0


VIEW = offsets(ViewLayout)


@inner
def open_view(sample: Sample, table: Map, side: int, stress: float, view: Doubles) -> None:
    family = nodes.family_of(sample, table, side, stress)
    view[VIEW.family], view[VIEW.low], view[VIEW.per_width], view[VIEW.speed] = family, math.inf, 1.0, 0.0
    view[VIEW.stress], view[VIEW.stress + 1] = nodes.typical_stresses(family)
    view[VIEW.coefficient] = log(doubles(sample.tips[side].law_parameters)[LAW.coefficient])


@inline
def look_up(sample: Sample, table: Map, side: int, view: Doubles) -> None:
    """Fills in the view for the geometry that the tip has. Its speed is NaN where the map does not reach."""
    tip = sample.tips[side]
    log_k, residual = log(tip.k_per_load), tip.residual / tip.k_per_load
    x = (log_k - view[VIEW.low]) * view[VIEW.per_width]
    stays = sample.job.others == 0 or nodes.with_reverse(tip, int(view[VIEW.family])) == view[VIEW.family]
    if not (0.0 <= x <= 1.0 and residual == view[VIEW.residual] and tip.k_per_load > 0.0 and stays):
        if not (tip.k_per_load > 0.0 and call(table.enter_cell, sample, table, side, log_k, residual, view)):
            view[VIEW.speed], view[VIEW.low] = math.nan, math.inf
            return
        x = (log_k - view[VIEW.low]) * view[VIEW.per_width]
    cubic, effect = shifted(view, CELL.growth), shifted(view, CELL.effects)
    log_growth, error = cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3])), view[CELL.error]
    if table.size_power > 0.0:
        by_size = (tip.k_per_load / view[VIEW.stress]) ** 2 / (math.pi * tip.size)
        by_size = (by_size if table.size_power == 1.0 else power(by_size, table.size_power)) - 1.0
        by_stress = tip.k_per_load / (view[VIEW.stress + 1] * tip.k_per_stress) - 1.0
        of_size, of_stress = by_size * (effect[2] + x * effect[3]), by_stress * (effect[4] + x * effect[5])
        log_growth += of_size + of_stress
        error += 0.05 * (abs(by_size * effect[3]) + abs(by_stress * effect[5])) + 0.5 * (of_size**2 + of_stress**2)
    if sample.job.others > 0:
        by_reverse = nodes.reverse_of(tip) - nodes.typical_reverse(tip, int(view[VIEW.family]))
        log_growth += by_reverse * view[CELL.by_reverse]
        error += abs(by_reverse * view[CELL.by_reverse]) * abs(by_reverse) * _BENDING_BY_REVERSE
    view[VIEW.speed] = exp(log_growth + view[VIEW.coefficient]) / tip.size if log_growth > 0.9 * NOTHING else 0.0
    view[VIEW.gain], view[VIEW.gain_error], view[VIEW.error] = effect[0] + x * effect[1], 0.03 * abs(effect[1]), error


@inline
def progress_of(sample: Sample, table: Map, side: int, view: Doubles) -> Doubles:
    """The share of a block's growth that is done before each segment, at the nearest node."""
    k, residual, coefficient = int(view[VIEW.nearest]), int(view[VIEW.nearest + 1]), int(view[VIEW.nearest + 2])
    return shifted(
        entry(sample, table, nodes.NODE, 0, Place(side, int(view[VIEW.family]), k, residual, coefficient)), 1
    )


@inner
def fresh_growth(sample: Sample, table: Map, side: int, view: Doubles, segment: int) -> float:
    """The growth from a segment to the block's end, with no memory at first, at the geometry that the tip has."""
    tip, step = sample.tips[side], 2 ** (FINEST - 1)
    if segment == table.segment_count:
        return 0.0
    if not table.shared or tip.residual != 0.0:
        own = Conditions(
            tip.k_per_load, tip.residual, exp(view[VIEW.coefficient]), tip.size, tip.k_per_stress, nodes.reverse_of(tip)
        )
        return call(table.run_block, sample, table, side, own, segment, 0.0, stack_doubles(NODE_SIZE))
    along_k, along_c = log(tip.k_per_load) / (nodes.K_STEP * step), _along_coefficient(table, view) / step
    k, c, log_growth = math.floor(along_k), math.floor(along_c), view[VIEW.coefficient]
    for corner in range(4 if table.by_coefficient else 2):
        place = Place(side, int(view[VIEW.family]), (k + corner % 2) * step, 0, (c + corner // 2) * step)
        share = (1.0 - abs(along_k - k - corner % 2)) * (1.0 - abs(along_c - c - corner // 2))
        log_growth += share * entry(sample, table, nodes.FRESH, segment, place)[0]
    return exp(log_growth)


@inline
def _along_coefficient(table: Map, view: Doubles) -> float:
    return view[VIEW.coefficient] / nodes.COEFFICIENT_STEP if table.by_coefficient else 0.0


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, types.float64, types.float64, DOUBLES))
def enter_cell(sample: Sample, table: Map, side: int, log_k: float, residual: float, view: Doubles) -> float:
    """Gives the view the coarsest cell round this point that is good enough, or else the finest. 0 if it cannot."""
    along_k, along_r, along_c = log_k / nodes.K_STEP, residual / nodes.RESIDUAL_STEP, _along_coefficient(table, view)
    if not larger(larger(abs(along_k), 0.5 * abs(along_c)), abs(along_r)) < FARTHEST:
        return 0.0
    view[VIEW.family] = nodes.with_reverse(sample.tips[side], int(view[VIEW.family]))
    across, fewest_halvings = 0.0, 2 if is_rough(sample) else int(residual != 0.0)
    for halvings in range(fewest_halvings, FINEST + 1):
        step = 1 << (FINEST - halvings)
        k, r, c = math.floor(along_k / step), math.floor(along_r / step + 0.5), math.floor(along_c / step + 0.5)
        place = Place(side, int(view[VIEW.family]), k * step, r * step, c * step)
        allowed = _allowed_error(sample, table, side) if halvings < FINEST else math.inf
        if entry(sample, table, nodes.CELL, halvings, place)[CELL.error] > allowed:
            continue  # which spares its neighbours
        across = _blend(sample, table, place, halvings, along_r / step - r, along_c / step - c, view)
        view[CELL.error] += across
        view[VIEW.low], view[VIEW.per_width] = place.k * nodes.K_STEP, 1.0 / (step * nodes.K_STEP)
        view[VIEW.nearest] = place.k + step * (along_k / step - k > 0.5)
        view[VIEW.nearest + 1], view[VIEW.nearest + 2], view[VIEW.residual] = (
            place.residual,
            place.coefficient,
            residual,
        )
        if not view[CELL.error] > allowed:
            break
    return 1.0 * (across < 0.1 and view[CELL.error] < math.inf and table.blocks_left >= 0.0)


@inline
def _has_jumps(sample: Sample, side: int) -> bool:
    return doubles(sample.tips[side].law_parameters)[LAW.threshold] > 0.0


@inline
def is_rough(sample: Sample) -> bool:
    """Whether growth may have jumps, or kinks that too few levels smooth. Coarse estimates of error can miss those."""
    return _has_jumps(sample, 0) or _has_jumps(sample, sample.job.tips - 1) or sample.tips[0].levels < _SMOOTHING_LEVELS


@inline
def _allowed_error(sample: Sample, table: Map, side: int) -> float:
    return (_CELL_SHARE_WITH_JUMPS if _has_jumps(sample, side) else _CELL_SHARE) * table.tolerance * table.leniency


@inline
def _quartic(x: float, shares: Doubles) -> None:
    """Lagrange's shares of the five nodes from -2 to 2."""
    inner_pair, outer_pair = x * x - 1.0, x * x - 4.0
    shares[0], shares[4] = x * inner_pair * (x - 2.0) * (1 / 24), x * inner_pair * (x + 2.0) * (1 / 24)
    shares[1], shares[3] = x * outer_pair * (1.0 - x) * (1 / 6), x * outer_pair * (-1.0 - x) * (1 / 6)
    shares[2] = inner_pair * outer_pair * 0.25


_FOURTH_DIFFERENCE = np.array([1.0, -4.0, 6.0, -4.0, 1.0])


@inline
def _blend(
    sample: Sample, table: Map, middle: Place, halvings: int, along_r: float, along_c: float, out: Doubles
) -> float:
    """Writes the cell between those round `middle`, and returns the error of that. On a node, it is that node's."""
    by_r, by_c, step = stack_doubles(5), stack_doubles(5), 1 << (FINEST - halvings)
    _quartic(along_r, by_r)
    _quartic(along_c, by_c)
    r_reach, c_reach = 2 * (along_r != 0.0), 2 * (along_c != 0.0)
    across_r = across_c = error = 0.0
    for k in range(CELL_SIZE):
        out[k] = 0.0
    for r in range(-r_reach, r_reach + 1):
        for c in range(-c_reach, c_reach + 1):
            place = Place(
                middle.side, middle.family, middle.k, middle.residual + r * step, middle.coefficient + c * step
            )
            cell, share = entry(sample, table, nodes.CELL, halvings, place), by_r[2 + r] * by_c[2 + c]
            for k in range(CELL_SIZE):
                out[k] += share * cell[k]
            at_middle, error = (
                cell[0] + 0.5 * cell[1] + 0.25 * cell[2] + 0.125 * cell[3],
                error + abs(share) * cell[CELL.error],
            )
            across_r += _FOURTH_DIFFERENCE[2 + r] * by_c[2 + c] * at_middle
            across_c += _FOURTH_DIFFERENCE[2 + c] * by_r[2 + r] * at_middle
    out[CELL.error] = error
    return _ACROSS_RESIDUAL * abs(across_r) * (r_reach > 0) + _ACROSS * abs(across_c) * (c_reach > 0)


@inline
def _moved(place: Place, steps: int) -> Place:
    return Place(place.side, place.family, place.k + steps, place.residual, place.coefficient)


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, types.int64, nodes.PLACE_TYPE))
def fill(sample: Sample, table: Map, kind: int, detail: int, place: Place) -> float:
    """Works out an entry of the table. A cell's `detail` is its halvings, and fresh growth's is its segment."""
    values = stack_doubles(NODE_SIZE)
    if kind == nodes.NODE:
        floats = nodes.fill_node(sample, table, place, values)
    elif kind == nodes.EFFECTS:
        floats = nodes.fill_effects(sample, table, place, values)
    elif kind == nodes.FRESH:
        floats = nodes.fill_fresh(sample, table, place, detail, values)
    else:
        floats = _fill_cell(sample, table, place, detail, values)
    add(table, key_of(kind, detail, place), values, floats)
    return 0.0


@inner
def _fill_cell(sample: Sample, table: Map, place: Place, halvings: int, cell: Doubles) -> int:
    """The cell from this node to the next along ln K."""
    step, y = 1 << (FINEST - halvings), stack_doubles(5)
    for k in range(5):
        y[k] = entry(sample, table, nodes.NODE, 0, _moved(place, (k - 2) * step))[0]
    for k in range(CELL_SIZE):
        cell[k] = 0.0
    start, rise = y[2], y[3] - y[2]
    if min(y[0], y[1], y[2], y[3], y[4]) > NOTHING:
        bend, twist = y[3] - 2.0 * y[2] + y[1], y[4] - 3.0 * y[3] + 3.0 * y[2] - y[1]
        cell[0], cell[1], cell[2], cell[3] = start, rise - bend / 2 - twist / 6, bend / 2, twist / 6
        jumps = _has_jumps(sample, place.side) or table.has_knees
        cell[CELL.error] = (_AT_A_JUMP if jumps else _AT_A_KINK) * abs(twist - (y[3] - 3.0 * y[2] + 3.0 * y[1] - y[0]))
    elif min(y[2], y[3]) > NOTHING:  # near a threshold
        cell[0], cell[1], cell[CELL.error] = start, rise, 0.1 * abs(rise)
    else:  # across it, or below
        cell[0], cell[CELL.error] = larger(y[2], y[3]) - 0.7, 1.0 * (larger(y[2], y[3]) > NOTHING)
    cell[CELL.error] += 0.0 * (y[0] + y[1] + y[2] + y[3] + y[4])  # a node of NaN must show
    if cell[CELL.error] <= _allowed_error(sample, table, place.side) or halvings == FINEST or table.shared:
        _add_effects(sample, table, place, step, shifted(cell, CELL.effects))
    return CELL_SIZE


@inline
def _add_effects(sample: Sample, table: Map, place: Place, step: int, out: Doubles) -> None:
    """The small effects are found at every other node, and are straight lines between."""
    odd = place.k // step % 2
    left, right = (
        entry(sample, table, nodes.EFFECTS, 0, _moved(place, -odd * step)),
        entry(sample, table, nodes.EFFECTS, 0, _moved(place, (2 - odd) * step)),
    )
    for effect in range(3):
        slope = 0.5 * (right[effect] - left[effect])
        out[2 * effect], out[2 * effect + 1] = left[effect] + odd * slope, slope
    out[CELL.by_reverse - CELL.effects] = left[3] + (0.25 + 0.5 * odd) * (right[3] - left[3])
