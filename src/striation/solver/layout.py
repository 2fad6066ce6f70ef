"""The memory that Python and the compiled solvers share. The tips' record is in interaction/tip.py."""

from typing import NamedTuple

import numba

from striation.kernels.layouts import Address, dtype_of, offsets
from striation.kernels.pointers import CONSTANTS
from striation.laws.batch import LAW

STOPS = ("size", "fracture", "net-section-yield", "geometry-limit", "cycle-limit", "no-growth")
SIZE, FRACTURE, NET_SECTION, GEOMETRY_LIMIT, CYCLE_LIMIT, NO_GROWTH = range(6)
NOT_FINITE, BREAKTHROUGH, GROWING, CANCELLED = range(6, 10)

THROUGH_LIGAMENT = 1e-9  # a flaw that leaves no more than this share of the depth starts as a through crack
INTEGRATE, MAP, STRIDES, EXACT, RESUME = range(5)  # RESUME: strides, from where the map left a single sample
# A single level stands for this many cycles, so that a stride never has to wrap round it.
ENDLESS = 1e15


class SampleLayout(NamedTuple):
    """One sample's parameters. What there are three of follows the order of `TipLaws`."""

    a0: int = 1
    c0: int = 1
    a_stop: int = 1
    a_code: int = 1  # what it means to reach a_stop
    c_stop: int = 1
    c_code: int = 1
    most_cycles: int = 1
    yield_strength: int = 1
    scale: int = 1
    along_shape: int = 1  # see `Packed.shapes`
    toughness: int = 3
    geometry: int = CONSTANTS
    laws: int = 3 * LAW.end
    model: int = CONSTANTS
    overloads: int = 0  # and after them, the constants of any other geometries


class OverloadLayout(NamedTuple):
    """A single overload. Its loads are in units of the sample's scale."""

    at_a: int = 1
    peak: int = 1
    valley: int = 1
    geometry: int = CONSTANTS
    end: int = 0


class ControlLayout(NamedTuple):
    """Python sets `cancel` and reads the rest while a kernel runs."""

    cancel: int = 1
    cycles: int = 1
    a: int = 1
    end: int = 0


class PointLayout(NamedTuple):
    """A point of a history. `memory` is the first float of each tip's."""

    cycles: int = 1
    a: int = 1
    c: int = 1
    memory: int = 2
    end: int = 0


SAMPLE, OVERLOAD = offsets(SampleLayout), offsets(OverloadLayout)
CONTROL, POINT = offsets(ControlLayout), offsets(PointLayout)


class Job:
    """What all the samples of one call share."""

    geometry: Address  # these seven are kernels
    prepare: Address
    step: Address
    advance: Address
    integrate: Address
    map_lives: Address
    run_cycles: Address
    read_others: Address  # and these two, which are 0 where K is a plain multiple of the load
    recount: Address
    geometry_data: Address
    lane_buffer: Address  # the geometry's lanes
    spare_buffer: Address  # the lanes of the other geometries
    work: Address  # the integrator's lanes, or the block map's
    parameters: Address  # one sample's for each lane
    loads: Address  # the levels' peaks, valleys and counts
    cycles_before: Address  # for each level
    saved: Address  # room for a copy of both tips' memory
    control: Address
    history: Address
    shared_map: Address  # either may be 0
    own_map: Address  # for one sample at a time
    channels: Address  # see recounting.py
    net_shares: Address  # for each level of the channels
    parameter_count: int
    others: int  # geometries: the part under a reversed load, or under each channel
    others_from: int  # the place of their constants among the parameters
    loads_apart: int  # floats from one sample's loads to the next; 0 if they share them
    tips_apart: int  # the same, from one tip's loads to the other's
    tips: int
    overloads: int
    history_room: int
    method: int
    stride: float
    tolerance: float  # of the integrator, in one step
    longest_step: float
    net_per_load: float  # the net-section stress, at the geometry last evaluated
    net_per_reverse: float
    damage_varies: bool  # whether the tips' tables differ between samples
    shared_damage: bool  # whether both tips have one set of tables
    settles: bool  # see Mechanism
    unordered: bool  # whether any load may come at any time


class State:
    """A sample's progress, and in the end its outcome."""

    sample: int
    stop: int
    through: int
    overloads: int  # applied so far
    points: int  # in the history
    level: int  # at which the cycle loop starts
    stride: float
    cycles: float
    a: float
    c: float
    through_cycles: float
    through_c: float
    exposed_cycles: float  # from when the highest load would have broken the part, had it come
    looped_from: float  # the cycles at which the cycle loop took over; infinite if it never did
    spacing: float  # of the history's points
    most_cycles: float
    block_cycles: float
    map_error: float
    most_error: float  # that the map may leave in the life
    doubt_a: float  # the share by which each size may be off, where the map has handed over a life that is checked
    doubt_c: float
    mapped: bool  # whether the block map gave the life, or all but its end
    is_near_the_end: bool  # whether its last flight through the map came that far
    irregular: bool  # whether the rate was at some time no simple power of K


JOB, STATE = dtype_of(Job), dtype_of(State)
JOB_TYPE, STATE_TYPE = numba.from_dtype(JOB), numba.from_dtype(STATE)
