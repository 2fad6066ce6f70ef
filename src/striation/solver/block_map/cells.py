"""A tip's growth in one block, between two nodes along ln K: a cubic in logarithms, with an estimate of its error."""

import numpy as np
from numba import types

from striation.interaction.tip import Tip
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger
from striation.kernels.pointers import Doubles, doubles, shifted, stack_doubles
from striation.laws.batch import LAW
from striation.solver.block_map import nodes
from striation.solver.block_map.nodes import FINEST, NODE_SIZE, NOTHING, Place, entry, key_of
from striation.solver.block_map.store import CELL, MAP_TYPE, Map, add
from striation.solver.sample import SAMPLE_TYPE, Sample, select

# Errors per fourth difference. They are of either sign and are integrated over, so a kink of a rate table leaves
# little; a threshold, where a whole level sets in, leaves more.
_AT_A_KINK, _AT_A_JUMP = 0.006, 0.06
_PER_MISS = 0.7  # the error that may be left in a cell, once it is bent through its middle
_CELL_SHARE, _CELL_SHARE_WITH_JUMPS = 0.6, 0.25  # of a life's tolerance
MOST_LAG = 3  # halvings by which the coefficient and the shape may stay behind K
CELL_SIZE = CELL.end
FOURTH_DIFFERENCE = np.array([1.0, -4.0, 6.0, -4.0, 1.0])
ROW_DIFFERENCE = 5 * CELL_SIZE  # a row is five cells along the coefficient, and then their fourth difference


@inline
def has_jumps(tip: Tip) -> bool:
    return doubles(tip.law_parameters)[LAW.threshold] > 0.0


@inline
def allowed_error(tip: Tip, table: Map) -> float:
    return (_CELL_SHARE_WITH_JUMPS if has_jumps(tip) else _CELL_SHARE) * table.tolerance * table.leniency


@inline
def at_middle(cell: Doubles) -> float:
    return cell[0] + 0.5 * cell[1] + 0.25 * cell[2] + 0.125 * cell[3]


@inline
def _moved(place: Place, steps: int) -> Place:
    return Place(place.side, place.family, place.k + steps, place.residual, place.coefficient, place.shape)


@callback(types.float64(SAMPLE_TYPE, MAP_TYPE, types.int64, types.int64, nodes.PLACE_TYPE))
def fill(sample: Sample, table: Map, kind: int, detail: int, place: Place) -> float:
    """Works out an entry of the table. A cell's `detail` is its halvings, and fresh growth's is its segment."""
    values = stack_doubles(NODE_SIZE)
    select(sample)
    if kind == nodes.NODE:
        floats = nodes.fill_node(sample, table, place, values)
    elif kind == nodes.EFFECTS:
        floats = nodes.fill_effects(sample, table, place, values)
    elif kind == nodes.FRESH:
        floats = nodes.fill_fresh(sample, table, place, detail, values)
    elif kind == nodes.ROW:
        floats = _fill_row(sample, table, place, detail, values)
    else:
        floats = _fill_cell(sample, table, place, detail, values)
    add(table, key_of(kind, detail, place), values, floats)
    return 0.0


@inline
def row_detail(shift: int, other_shift: int) -> int:
    """For spacings of 2^shift steps along K, and of 2^other_shift along the coefficient."""
    return (MOST_LAG + 1) * shift + other_shift - shift


@inline
def _fill_row(sample: Sample, table: Map, middle: Place, detail: int, row: Doubles) -> int:
    row[ROW_DIFFERENCE], shift = 0.0, detail // (MOST_LAG + 1)
    for node in range(5):
        coefficient = middle.coefficient + ((node - 2) << (shift + detail % (MOST_LAG + 1)))
        place = Place(middle.side, middle.family, middle.k, middle.residual, coefficient, middle.shape)
        cell = entry(sample, table, nodes.CELL, FINEST - shift, place)
        for k in range(CELL_SIZE):
            row[node * CELL_SIZE + k] = cell[k]
        row[ROW_DIFFERENCE] += FOURTH_DIFFERENCE[node] * at_middle(cell)
    return ROW_DIFFERENCE + 1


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
        jumps = has_jumps(sample.tips[place.side]) or table.has_knees
        cell[CELL.error] = (_AT_A_JUMP if jumps else _AT_A_KINK) * abs(twist - (y[3] - 3.0 * y[2] + 3.0 * y[1] - y[0]))
        # At a kink that difference may be small by chance.
        if table.thorough and halvings < FINEST and place.residual == 0:
            miss = entry(sample, table, nodes.NODE, 0, _moved(place, step // 2))[0] - at_middle(cell)
            cell[1], cell[2] = cell[1] + 4.0 * miss, cell[2] - 4.0 * miss
            cell[CELL.error] = larger(cell[CELL.error], _PER_MISS * (abs(miss) - table.noise))
    elif min(y[2], y[3]) > NOTHING:  # near a threshold
        cell[0], cell[1], cell[CELL.error] = start, rise, 0.1 * abs(rise)
    else:  # across it, or below
        cell[0], cell[CELL.error] = larger(y[2], y[3]) - 0.7, 1.0 * (larger(y[2], y[3]) > NOTHING)
    cell[CELL.error] += 0.0 * (y[0] + y[1] + y[2] + y[3] + y[4])  # a node of NaN must show
    if cell[CELL.error] <= allowed_error(sample.tips[place.side], table) or halvings == FINEST or table.shared:
        _add_effects(sample, table, place, step, shifted(cell, CELL.by_rise))
    return CELL_SIZE


@inline
def _add_effects(sample: Sample, table: Map, place: Place, step: int, out: Doubles) -> None:
    """The small effects are found at every other node or fewer, and are straight lines between."""
    apart = max(2 * step, 8 if table.noise > nodes.MUCH_NOISE else 2)
    before = place.k % apart
    left = entry(sample, table, nodes.EFFECTS, 0, _moved(place, -before))
    right = entry(sample, table, nodes.EFFECTS, 0, _moved(place, apart - before))
    for effect in range(3):
        slope = (right[effect] - left[effect]) / apart
        out[2 * effect], out[2 * effect + 1] = left[effect] + before * slope, step * slope
    out[CELL.by_reverse - CELL.by_rise] = left[3] + (before + 0.5 * step) / apart * (right[3] - left[3])
