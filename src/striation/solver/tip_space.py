"""The tips' records, and the tables that they fill once for a load and a law."""

from striation.core.arrays import Floats
from striation.interaction.tip import TIP, table_sizes
from striation.kernels.layouts import Arena, filled
from striation.solver import layout as at
from striation.solver.packing import Packed, shares_damage
from striation.solver.reuse import reused

_WORTH_KEEPING = 10_000  # levels


class TipSpace:
    """Owns the arrays whose addresses the tips hold."""

    def __init__(self, packed: Packed, law_data: Floats) -> None:
        self.shared_damage, self._law_data = shares_damage(packed.setup) and not packed.load.blend, law_data
        sides, sizes = range(1 if self.shared_damage else 2), table_sizes(packed.levels)
        tables = {f"{table} {side}": size for side in sides for table, size in sizes.items()}
        self.arena = Arena(
            {"cycles_before": packed.levels + 1, "memory": 2 * max(packed.mechanism.memory_size, 1), **tables}
        )
        shared = dict.fromkeys(TIP.names or (), 0) | {
            "law": packed.setup.laws.a.kernel().address,
            "law_data": law_data.ctypes.data,
            "roughly": packed.method not in (at.INTEGRATE, at.EXACT),
            "levels": packed.levels,
            "in_true_order": packed.in_true_order,
            "memory_size": packed.mechanism.memory_size,
        }
        own = (
            {table: self.arena.address(f"{table} {sides[-side]}") for table in sizes}
            | {"memory": self.arena.address("memory", side * packed.mechanism.memory_size)}
            for side in range(2)
        )
        self.tips = filled(TIP, *(shared | fields for fields in own))


def space_for(packed: Packed, law_data: Floats, alike: int) -> TipSpace:
    """Under a long load, filling the tables takes as long as a life, so a study's chunks pass them on."""
    if alike == 1 or packed.levels < _WORTH_KEEPING or packed.load.blend:
        return TipSpace(packed, law_data)
    key = packed.kernels, packed.method, packed.damage_varies, shares_damage(packed.setup)
    return reused("tips", key, (packed.constants, packed.loads, law_data), lambda: TipSpace(packed, law_data))
