"""The cell round a tip's point, blended for its own coefficient, residual K and shape.

Along those axes the blend is a quartic. Fourth differences give its error, and where that or the cell's own is too
large the spacing is halved. A fourth difference may be small by chance, and one step along a shape can change the
growth many times over. So there the quartic is also compared with a real cell, halfway between two of its nodes.
"""

import math

from striation.kernels.jit import inline, inner
from striation.kernels.maths import fma, larger, smaller
from striation.kernels.pointers import Doubles, shifted, stack_doubles
from striation.solver.block_map import cells, nodes
from striation.solver.block_map.cells import CELL_SIZE, FOURTH_DIFFERENCE
from striation.solver.block_map.lanes import View
from striation.solver.block_map.nodes import FINEST, SHAPE_STEPS, SHAPE_STRETCH, Place, entry
from striation.solver.block_map.store import CELL, Map
from striation.solver.sample import Sample

_ACROSS, _ACROSS_RESIDUAL = 0.012, 0.04  # errors per fourth difference
_NOTABLE_SHARE = 0.25  # of the allowed error


@inline
def choose_cell(sample: Sample, table: Map, view: View, side: int, cell: Doubles) -> tuple[Place, int, int, float]:
    """Writes the coarsest that is good enough, or else the finest. Returns its place, shifts and error in blending.

    The spacings are 2^shift steps: along K and the residual K, and along the other two axes.
    """
    along_k, along_r = view.log_k * (1 / nodes.K_STEP), view.residual_share * (1 / nodes.RESIDUAL_STEP)
    shift = other_shift = FINEST - max(view.fewest_halvings, int(along_r != 0.0))
    while True:
        place = _place_of(table, view, side, along_k, along_r, shift, other_shift)
        # If the middle one is too rough, its neighbours are spared.
        if shift == 0 or not entry(sample, table, nodes.CELL, FINEST - shift, place)[CELL.error] > view.allowed_error:
            across = blend_all(sample, table, view, place, shift, other_shift, cell)
            is_good = not cell[CELL.error] + across > view.allowed_error
            if not is_good and other_shift > shift and across > _NOTABLE_SHARE * view.allowed_error:
                other_shift -= 1
                continue
            if is_good or shift == 0:
                return place, shift, other_shift, across
        shift, other_shift = shift - 1, min(other_shift, shift - 1 + cells.MOST_LAG)


@inline
def nearest(along: float, shift: int) -> int:
    """Of the nodes that are 2^shift steps apart."""
    return (math.floor(2.0 * along) + (1 << shift)) >> (shift + 1) << shift


@inline
def step_share(shift: int) -> float:
    """That of one step, in a spacing of 2^shift."""
    return (1 << (FINEST - shift)) * 2.0**-FINEST


@inline
def _place_of(table: Map, view: View, side: int, along_k: float, along_r: float, shift: int, other_shift: int) -> Place:
    """The node at the start of the cell, and in the middle of those that are blended."""
    shape = 0
    if table.shapes:
        edge = 2 * SHAPE_STRETCH << other_shift
        shape = SHAPE_STRETCH * nearest(view.along_shape / SHAPE_STRETCH, other_shift)
        shape = min(max(shape, edge), SHAPE_STEPS - edge)
    k, coefficient = math.floor(along_k) >> shift << shift, nearest(view.along_coefficient, other_shift)
    return Place(side, view.family, k, nearest(along_r, shift), coefficient, shape)


@inner
def blend_all(
    sample: Sample, table: Map, view: View, place: Place, shift: int, other_shift: int, out: Doubles
) -> float:
    """Writes the view's own cell, and returns the error of blending it."""
    if table.shapes or view.residual_share != 0.0:
        return _blend_twice(sample, table, view, place, shift, other_shift, out)
    if table.by_coefficient:
        return _ACROSS * abs(_blend(sample, table, view, place, shift, other_shift, out))
    cell = entry(sample, table, nodes.CELL, FINEST - shift, place)
    for part in range(CELL_SIZE):
        out[part] = cell[part]
    return 0.0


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
    shares = _quartic((view.along_coefficient - middle.coefficient) * step_share(other_shift))
    for part in range(CELL_SIZE):
        out[part] = _mixed(shares, shifted(row, part))
    out[CELL.error] = _mixed(
        (abs(shares[0]), abs(shares[1]), abs(shares[2]), abs(shares[3]), abs(shares[4])), shifted(row, CELL.error)
    )
    return row[cells.ROW_DIFFERENCE]


@inline
def _mixed(shares: tuple[float, float, float, float, float], values: Doubles) -> float:
    left = fma(shares[0], values[0], shares[1] * values[CELL_SIZE])
    right = fma(shares[3], values[3 * CELL_SIZE], shares[4] * values[4 * CELL_SIZE])
    return fma(shares[2], values[2 * CELL_SIZE], left) + right


@inner
def _blend_twice(
    sample: Sample, table: Map, view: View, middle: Place, shift: int, other_shift: int, out: Doubles
) -> float:
    """Along the shape or the residual K too, of which a map has only one. Returns the error of both blends."""
    if table.shapes:
        spacing = SHAPE_STRETCH << other_shift
        along = (view.along_shape - middle.shape) / spacing
    else:
        spacing = 1 << shift
        along = (view.residual_share * (1 / nodes.RESIDUAL_STEP) - middle.residual) / spacing
    halfway = smaller(math.floor(along), 1.0) + 0.5  # between the two nodes on either side of the view
    shares = _quartic(along)
    halfway_shares = _quartic(halfway)
    room = stack_doubles(CELL_SIZE)
    difference = of_rows = error = predicted = 0.0
    for part in range(CELL_SIZE):
        out[part] = 0.0
    for node in range(5):
        cell, of_row = _neighbour(sample, table, view, middle, (node - 2) * spacing, shift, other_shift, room)
        for part in range(CELL_SIZE):
            out[part] += shares[node] * cell[part]
        of_rows += shares[node] * of_row
        difference += FOURTH_DIFFERENCE[node] * cells.at_middle(cell)
        predicted += halfway_shares[node] * cells.at_middle(cell)
        error += abs(shares[node]) * cell[CELL.error]
    out[CELL.error] = error
    if not table.shapes:
        return _ACROSS_RESIDUAL * abs(difference) + _ACROSS * abs(of_rows)
    cell, _ = _neighbour(sample, table, view, middle, int(halfway * spacing), shift, other_shift, room)
    miss = abs(cells.at_middle(cell) - predicted)
    return larger(_ACROSS * abs(difference), miss) + _ACROSS * abs(of_rows)


@inline
def _neighbour(
    sample: Sample, table: Map, view: View, middle: Place, steps: int, shift: int, other_shift: int, room: Doubles
) -> tuple[Doubles, float]:
    """The cell so many steps along the shape or the residual K, and its fourth difference along the coefficient."""
    if table.shapes:
        place = Place(middle.side, middle.family, middle.k, middle.residual, middle.coefficient, middle.shape + steps)
    else:
        place = Place(middle.side, middle.family, middle.k, middle.residual + steps, middle.coefficient, middle.shape)
    if table.by_coefficient:
        return room, _blend(sample, table, view, place, shift, other_shift, room)
    return entry(sample, table, nodes.CELL, FINEST - shift, place), 0.0
