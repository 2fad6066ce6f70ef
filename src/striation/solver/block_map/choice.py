"""Which kind of map a job gets. It depends on the whole study, and never on how that is cut into chunks."""

import threading

import numpy as np

from striation.core.arrays import Floats
from striation.laws.batch import LAW
from striation.solver.block_map import cells, nodes
from striation.solver.block_map.store import Store
from striation.solver.layout import SAMPLE
from striation.solver.packing import Packed

_WORTH_AN_AXIS = 30  # runs; for fewer, a map for each is cheaper than an axis for the law's coefficient
_WORTH_SETTLING = 100  # runs; fewer are stepped sooner than the nodes of a state that fades can settle
_MOST_CAREFUL = 500  # runs; among more, a life that is a block out at a jump moves no figure, and checking is slow

_last_shared = threading.local()  # so that a study's later chunks find their nodes filled


def _are_equal(one: Floats, other: Floats) -> bool:
    return one is other or np.array_equal(one, other)


def store_for(packed: Packed, law_data: Floats, alike: int) -> Store:
    law, shared, coefficient_varies = packed.setup.laws.a, False, False
    if alike > 1 and not packed.damage_varies:
        in_laws = packed.varied_in_laws
        coefficient_varies = len(in_laws) > 0 and packed.mechanism.memory_size > 0
        shared = bool(np.all(in_laws == LAW.coefficient)) and (alike >= _WORTH_AN_AXIS or not coefficient_varies)
    fades = packed.mechanism.fades
    shared &= alike >= _WORTH_SETTLING or not fades
    has_residual = packed.part.has_residual
    may_close = has_residual or packed.loads.ndim == 3 or bool(packed.load.figures.lowest < 0)
    feels_stress = law.feels_closed_faces and may_close
    settings = {
        "run_block": nodes.run_block.address,
        "fill": cells.fill.address,
        "enter_cell": cells.enter_cell.address,
        # The blocks that are run have errors of their own.
        "tolerance": packed.mechanism.tolerance if fades else min(1.9 * packed.mechanism.tolerance, 4e-3),
        "size_power": 0.5 if feels_stress or fades else law.size_power,
        "fades": fades,
        "has_knees": law.size_power > 0,
        "feels_stress": feels_stress,
        "shared": shared,
        "by_coefficient": shared and coefficient_varies,
        "careful": alike <= _MOST_CAREFUL,
    }
    if not shared:
        return Store(2**13 if has_residual else 2**10, **settings)
    arrays = packed.base[SAMPLE.laws : SAMPLE.overloads].copy(), packed.loads, law_data
    key = (
        settings,
        has_residual,
        packed.others,
        law.kernel().address,
        packed.mechanism.advance.address,
        packed.in_true_order,
    )
    if getattr(_last_shared, "key", None) != key or not all(map(_are_equal, arrays, _last_shared.arrays)):
        _last_shared.key, _last_shared.store = key, Store(2**20 if has_residual else 2**18, **settings)
    _last_shared.arrays = arrays
    return _last_shared.store  # type: ignore[no-any-return]
