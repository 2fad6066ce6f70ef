"""What a tip grows in part of a block: on its way through one, or with no memory until the next renewing peak."""

import math

from striation.kernels.jit import inner
from striation.kernels.maths import exp, larger, smaller
from striation.kernels.pointers import Doubles, call, stack_doubles
from striation.solver.block_map import nodes
from striation.solver.block_map.blending import step_share
from striation.solver.block_map.lanes import View, view_in
from striation.solver.block_map.nodes import FINEST, NODE_SIZE, SHAPE_STEPS, SHAPE_STRETCH, Conditions, Place, entry
from striation.solver.block_map.store import Map
from striation.solver.sample import Sample, select


@inner
def find_progress(sample: Sample, table: Map, side: int, view: View, log_k: float, progress: Doubles) -> None:
    """Writes the share of a block's growth that is done before each segment, for a K in or next to the view's cell."""
    for segment in range(table.segment_count + 1):
        progress[segment] = 0.0
    if not table.shapes:
        _add_progress(sample, table, side, view, log_k, 0, 1.0, progress)
        return
    spacing = SHAPE_STRETCH << view.other_shift
    below = min(math.floor(view.along_shape / spacing) * spacing, SHAPE_STEPS - spacing)
    share_above = (view.along_shape - below) / spacing
    _add_progress(sample, table, side, view, log_k, below, 1.0 - share_above, progress)
    _add_progress(sample, table, side, view, log_k, below + spacing, share_above, progress)


@inner
def _add_progress(
    sample: Sample, table: Map, side: int, view: View, log_k: float, shape: int, weight: float, progress: Doubles
) -> None:
    """That at one shape, along straight lines between the nodes round the view's K and coefficient."""
    along_k = smaller(larger((log_k - view.low) * view.per_width, -1.0), 1.0)
    along_c = (view.along_coefficient - view.middle_coefficient) * step_share(view.other_shift)
    first_k, first_c = -(along_k < 0.0), -(along_c < 0.0)
    for corner in range(4 if table.by_coefficient else 2):
        k, c = first_k + (corner & 1), first_c + (corner >> 1)
        k_steps = view.first_k + (k << view.shift)
        coefficient = view.middle_coefficient + (c << view.other_shift)
        place = Place(side, view.family, k_steps, view.middle_residual, coefficient, shape)
        node = entry(sample, table, nodes.NODE, 0, place)
        share = weight * (1.0 - abs(along_k - k)) * (1.0 - abs(along_c - c))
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
            place = Place(side, view.family, k * step, 0, c * step, s * step)
            log_growth += share * entry(sample, table, nodes.FRESH, segment, place)[0]
    return exp(log_growth)
