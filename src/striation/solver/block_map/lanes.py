"""Samples on their way through the map, side by side.

A lane is a pointer to a sample's first float. Each later one lies LANES on, so a loop over the lanes vectorises.
"""

from typing import NamedTuple, get_type_hints

from striation.geometry.lanes import BUFFER_SIZE, LANES, THROUGH
from striation.interaction.tip import Loaded, Tips
from striation.kernels.jit import expanded, inline
from striation.kernels.layouts import offsets
from striation.kernels.pointers import Doubles, shifted
from striation.kernels.records import RecordsOf, in_lanes
from striation.solver.block_map.store import CELL, Map
from striation.solver.layout import Job, State
from striation.solver.sample import Sample, in_slot


class Batch(NamedTuple):
    """What the lanes share."""

    job: Job
    tips: Tips
    states: RecordsOf[State]
    table: Map


class Flight:
    """Where a sample is in the map's time, which timing.py describes. Speeds are in ln size per block."""

    slot: int
    steps: int
    flying: int  # 0 once the map cannot go on
    factor: float  # on all growth
    scale: float
    a_most: float  # beyond which K stays as it is
    c_most: float
    log_a_stop: float
    log_c_stop: float
    longest: float  # step, in ln size
    per_yield: float
    origin: float  # the cycles at time 0
    stretch: float  # the time that a share of the block takes before then
    head_start: float  # the blocks that a fresh tip gains on a settled one by then
    time: float
    error: float  # so far, in blocks
    log_a: float
    log_c: float
    grown_a: float  # since the sample's state was last brought up to date
    grown_c: float
    side: int  # the tip by whose progress that was done
    speed_a: float
    speed_c: float
    speed_error: float
    steepness: float  # the rise of ln speed with ln a + ln c
    load_ratio: float  # of the block's highest load to the one that breaks the part
    ratio_rise: float  # of its logarithm, in a block
    critical: int  # whether that ratio has reached 1
    checked: float  # the cycles at which a dangerous load was last survived
    difficulty: float  # the last step's error over the square of its growth
    most: float  # the growth that the next step may have, in ln a + ln c
    # The next step, as planned:
    growth: float
    length: float  # that growth, or a time
    by_time: float  # 1 if it is a time
    reaches: int  # whether it ends at the target
    target: float  # cycles
    to_target: float  # blocks
    level: int  # that comes at the target; -1 for the cycle limit
    # As tried. Time, ln a and ln c each have a rise, and a slope at either end, per whole step.
    blocks: float
    rise_a: float
    rise_c: float
    first_pace: float
    last_pace: float
    end_a: float  # the speeds there
    end_c: float
    map_error: float  # both as shares of the step
    scheme_error: float
    middle_speed: float
    # At the point last tried:
    trial_a: float
    trial_c: float
    grown: float  # since the step's start
    new_a: float  # the speeds
    new_c: float
    new_error: float
    new_ratio: float
    new_ratio_rise: float


class View(Loaded):
    """What one tip of a sample knows of the map: the cell that it is in, for its own coefficient and residual K."""

    grows: float  # 1, but 0 for the a tip of a through crack
    per_toughness: float
    family: int
    rung: float  # that the family has for its reverse
    log_coefficient: float
    along_coefficient: float  # both in steps of the finest spacing
    along_shape: float
    allowed_error: float  # of a cell
    fewest_halvings: int
    typical_stress: float  # these two are the family's
    typical_scale: float
    low: float  # ln K per load at the cell's start
    per_width: float
    cell_residual: float
    first_k: int  # the cell's place, and its spacings; see `choose_cell`
    middle_residual: int
    middle_coefficient: int
    shift: int
    other_shift: int
    top_k: float  # at the step's start
    rise: float  # of that K in a block, per unit of the crack's speed
    # At the point last tried:
    log_k: float
    residual_share: float  # over the K per load
    reverse: float  # see `reverse_of`
    outside: float  # 1 if that is not in the cell
    new_top_k: float
    new_rise: float
    speed: float  # the growth in a block over the size, if K stood still
    gain: float  # of its logarithm, per unit of K's rise
    gain_error: float
    error: float  # of its logarithm


class LaneLayout(NamedTuple):
    """The two geometries are lane buffers: of the part, and of the part under a reversed load."""

    flight: int = len(get_type_hints(Flight))
    views: int = 2 * len(get_type_hints(View))
    cells: int = 2 * CELL.end
    geometry: int = BUFFER_SIZE // LANES
    reversed: int = BUFFER_SIZE // LANES
    end: int = 0


LANE = offsets(LaneLayout, LANES)
flight_in = in_lanes(Flight, LANES)
view_in = in_lanes(View, LANES, LANE.views)
_INPUTS = THROUGH + LANES  # of a geometry


@inline
def cell_in(lane: Doubles, side: int) -> Doubles:
    """Its floats are LANES apart."""
    return shifted(lane, LANE.cells + side * CELL.end * LANES)


@expanded
def sample_in(batch: Batch, lane: Doubles) -> Sample:
    slot = flight_in(lane).slot
    return in_slot(batch.job, batch.tips, batch.states[slot], slot)


@inline
def move_lane(job: Job, source: Doubles, target: Doubles) -> None:
    for place in range(0, LANE.geometry + _INPUTS, LANES):
        target[place] = source[place]
    for place in range(LANE.reversed, LANE.reversed + _INPUTS * job.others, LANES):
        target[place] = source[place]
