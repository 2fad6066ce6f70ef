"""Which kind of map a job gets. It depends on the whole study, and never on how that is cut into chunks."""

from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Integers
from striation.laws.batch import LAW
from striation.solver import layout as at
from striation.solver.block_map import cells, nodes, views
from striation.solver.block_map.store import Store
from striation.solver.layout import SAMPLE
from striation.solver.packing import Packed
from striation.solver.reuse import reused

# Runs. For fewer, a map for each is cheaper than an axis for the law's coefficient or its shape; or than both.
_WORTH_AN_AXIS, _WORTH_TWO_AXES = 30, 500
_WORTH_SETTLING = 100  # runs; fewer are stepped sooner than the nodes of a state that fades can settle
_MOST_CAREFUL = 500  # runs; among more, only lives of few blocks are tried for a jump, since that is slow
FEW_BLOCKS = 100  # one block is more than 1% of a shorter life, and no life may be further out than that
_LOOSEST = 4e-3  # the rest of UniGrow's bound is left for the errors of the blocks that its nodes run
_FINER = 0.25  # the share of its usual error that a finer map may have
_NO_SHAPES = np.empty(0)


class Maps(NamedTuple):
    """A sample that the shared one cannot solve goes on to its own, if there is one."""

    shared: Store | None
    own: Store | None


def _coefficient_matters(packed: Packed) -> bool:
    """Without memory, growth is in proportion to it."""
    return packed.mechanism.memory_size > 0 and LAW.coefficient in packed.varied_in_laws


def wants_shapes(packed: Packed, alike: int) -> bool:
    """Whether these samples, which differ in the shape of their law or model, could share a map along that."""
    if packed.method != at.MAP or not packed.damage_varies or packed.loads.ndim == 3:
        return False
    is_smooth = not packed.mechanism.fades and LAW.threshold not in packed.varied_in_laws
    enough = _WORTH_TWO_AXES if _coefficient_matters(packed) else _WORTH_AN_AXIS
    return is_smooth and not packed.part.has_residual and alike >= enough


def _can_share(packed: Packed, alike: int) -> bool:
    if alike == 1 or packed.damage_varies or LAW.threshold in packed.varied_in_laws:
        return False
    return alike >= (_WORTH_SETTLING if packed.mechanism.fades else _WORTH_AN_AXIS * _coefficient_matters(packed))


def _tolerance(packed: Packed) -> float:
    """The error that the map may estimate for a life, and still give it."""
    tolerance = packed.mechanism.map_tolerance
    if not packed.mechanism.fades:
        tolerance = min(tolerance, _LOOSEST)
    return tolerance * _FINER if packed.has_finer_map else tolerance


def _settings(packed: Packed, alike: int) -> dict[str, float]:
    law = packed.setup.laws.a
    fades = packed.mechanism.fades
    may_close = packed.part.has_residual or packed.loads.ndim == 3 or bool(packed.load.figures.lowest < 0)
    feels_stress = law.feels_closed_faces and may_close
    return {
        "run_block": nodes.run_block.address,
        "fill": cells.fill.address,
        "enter_cell": views.enter_cell.address,
        "tolerance": _tolerance(packed),
        "noise": 0.3 * packed.mechanism.tolerance,
        "size_power": 0.5 if feels_stress or fades else law.size_power,
        "fades": fades,
        "has_knees": law.size_power > 0,
        "feels_stress": feels_stress,
        "careful": alike <= _MOST_CAREFUL or packed.has_finer_map,
        "few_blocks": FEW_BLOCKS * packed.load.period.level_count / packed.levels,
    }


def _shared_map(packed: Packed, law_data: Floats, settings: dict[str, float]) -> Store:
    # The usual map of a small study gives the lives of single runs.
    is_thorough = (packed.has_finer_map or not settings["careful"]) and not settings["fades"]
    shapes = _NO_SHAPES if packed.shapes is None else packed.shapes
    settings = settings | {"shared": True, "thorough": is_thorough, "by_coefficient": _coefficient_matters(packed)}
    capacity = 2**20 if packed.part.has_residual or shapes.size else 2**18
    key, arrays = (settings, capacity, packed.kernels), (packed.constants, packed.loads, law_data, shapes)
    return reused("map", key, arrays, lambda: Store(capacity, shapes, **settings))


def maps_for(packed: Packed, law_data: Floats, alike: int) -> Maps:
    settings = _settings(packed, alike)
    if _can_share(packed, alike):
        return Maps(_shared_map(packed, law_data, settings), None)
    capacity = 2**13 if packed.part.has_residual else 2**10
    own = reused("own map", (settings, capacity), (), lambda: Store(capacity, _NO_SHAPES, **settings))
    return Maps(None if packed.shapes is None else _shared_map(packed, law_data, settings), own)


def neighbourly_order(packed: Packed) -> Integers:
    """An order in which samples follow others that use the same cells, which are then still in the cache."""
    key = np.zeros(packed.samples)
    for column, bins in ((SAMPLE.along_shape, 0.125), (SAMPLE.laws + LAW.coefficient, 10.0), (SAMPLE.scale, 50.0)):
        for values in packed.values[packed.columns == column]:
            key = 1e4 * key + np.floor(bins * (values if column == SAMPLE.along_shape else np.log(np.abs(values))))
    return key.argsort()
