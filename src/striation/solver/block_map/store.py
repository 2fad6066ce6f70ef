"""What a block map keeps from one sample to the next: a hash table of its nodes and cells."""

import math
from typing import NamedTuple

import numba
import numpy as np

from striation.core.arrays import Floats
from striation.kernels.jit import inline, inner
from striation.kernels.layouts import Address, Arena, dtype_of, filled, offsets
from striation.kernels.pointers import Doubles, doubles, integers, later, shifted
from striation.kernels.records import at_address

MOST_SEGMENTS = 102


class SegmentLayout(NamedTuple):
    """A stretch of the block. The first five are those of a stride from `level`."""

    level: int = 1
    levels: int = 1
    cycles: int = 1
    damage: int = 1
    middle: int = 1
    start: int = 1  # in cycles from the renewing peak
    peak: int = 1
    valley: int = 1
    end: int = 0


SEGMENT = offsets(SegmentLayout)


class CellLayout(NamedTuple):
    """Polynomials in the share of the way across a cell: ln growth, and then what each small effect adds to that."""

    growth: int = 4
    by_rise: int = 2
    by_size: int = 2
    by_stress: int = 2
    by_reverse: int = 1  # a value alone, so that a cell is whole vectors
    error: int = 1
    end: int = 0


CELL = offsets(CellLayout)


class KeptLayout(NamedTuple):
    """A blended cell, for one finest step of K and one bin of the coefficient. Its first five words are integers."""

    key: int = 1
    first_k: int = 1
    middle_coefficient: int = 1
    shift: int = 1
    other_shift: int = 4  # and padding
    cell: int = CELL.end
    change: int = CELL.end  # across the bin
    end: int = 0


KEPT = offsets(KeptLayout)
_MOST_KEPT = 2**13


class Map:
    """A map's settings and its table."""

    # Kernels that are called by address, since each caller of an inner function would compile it over again:
    run_block: Address
    fill: Address
    enter_cell: Address
    tolerance: float  # of a life
    noise: float  # in a block's growth, from the model's own short cuts
    size_power: float  # see Law._size_power; 0 if the size does not matter
    has_knees: bool  # whether the law has a threshold that follows the size, at which each level sets in steeply
    feels_stress: bool  # whether K per stress matters too
    fades: bool  # see Mechanism
    shared: bool  # whether samples share the nodes, which needs one load, and one law and model but for these two axes:
    by_coefficient: bool  # the law's
    shapes: Address  # the laws' and the model's parameters at each step of one input that changes them; or 0
    thorough: bool  # whether a cell is also checked at its middle, but for the many that a residual K needs
    careful: bool  # whether every life is tried for a jump within its error; see `needs_care`
    few_blocks: float  # a life of fewer always is; in the kernels' blocks, each of which may be several of the user's
    leniency: float  # on the error that a cell may have, for this sample
    keys: Address  # each with the place of its entry in the pool
    pool: Address
    kept: Address
    capacity: int  # of keys; a power of two
    pool_size: int
    used_keys: int
    used_floats: int
    blocks_left: float  # that this sample may still run
    segments: Address
    segment_count: int
    first_segment: int  # the one with which the user's block starts
    first_peak: float  # the cycles from there to the renewing peak


MAP = dtype_of(Map)
MAP_TYPE = numba.from_dtype(MAP)
map_at = at_address(Map)
_U = numba.types.uint64


class Store:
    """Owns a map's memory. One thread uses it at a time."""

    def __init__(self, capacity: int, shapes: Floats, **settings: float) -> None:
        """`capacity` counts keys, and is a power of two."""
        sizes = {
            "keys": 2 * capacity,
            "shapes": shapes.size,
            "kept": _MOST_KEPT * KEPT.end * bool(settings.get("shared")),
            "pool": 24 * capacity,
            "segments": (MOST_SEGMENTS + 1) * SEGMENT.end,
        }
        self.arena = Arena(sizes)
        given = {name: self.arena.address(name) for name in sizes} | {"capacity": capacity, "pool_size": sizes["pool"]}
        self.arena.array("shapes")[:], given["shapes"] = shapes.ravel(), given["shapes"] * bool(shapes.size)
        self._record = filled(MAP, dict.fromkeys(MAP.names or (), 0) | given | settings)
        self.address = self._record.ctypes.data


@inline
def _hash(key: int) -> int:
    return np.int64((_U(key) * _U(0x9E3779B97F4A7C15)) >> _U(40))  # type: ignore[return-value]


@inline
def _slot_of(table: Map, key: int) -> int:
    """Where a key is, or would go. No key is 0."""
    keys, mask = integers(table.keys), table.capacity - 1
    slot = _hash(key) & mask
    while keys[2 * slot] != key and keys[2 * slot] != 0:
        slot = (slot + 1) & mask
    return 2 * slot


@inline
def kept_for(table: Map, line: int, place: int) -> Address:
    """Room for a cell at a place along a line, next to that for its neighbours. Any other place may take it over."""
    return later(table.kept, ((_hash(line) + place) & (_MOST_KEPT - 1)) * KEPT.end)  # type: ignore[return-value]


@inline
def find(table: Map, key: int) -> tuple[bool, Doubles]:
    """Whether a key has an entry, and the entry."""
    slot = _slot_of(table, key)
    found = integers(table.keys)[slot] == key
    return found, shifted(doubles(table.pool), integers(table.keys)[slot + 1] * found)


@inner
def add(table: Map, key: int, values: Doubles, floats: int) -> None:
    """Keeps a copy of the values, unless the sample has failed. It fails if it would overfill the table."""
    if 4 * table.used_keys > 3 * table.capacity or table.used_floats + 2 * (MOST_SEGMENTS + 2) > table.pool_size:
        table.blocks_left = -math.inf
    if table.blocks_left >= 0.0:
        slot = _slot_of(table, key)
        for k in range(floats):
            doubles(table.pool)[table.used_floats + k] = values[k]
        integers(table.keys)[slot], integers(table.keys)[slot + 1] = key, table.used_floats
        table.used_keys, table.used_floats = table.used_keys + 1, table.used_floats + floats


@inner
def make_room(table: Map) -> None:
    """Empties the table before a sample that cannot use it, or might overfill it."""
    if table.used_keys > 0 and (
        not table.shared or 3 * table.used_keys > table.capacity or 2 * table.used_floats > table.pool_size
    ):
        for slot in range(table.capacity):
            integers(table.keys)[2 * slot] = 0
        table.used_keys = table.used_floats = 0
