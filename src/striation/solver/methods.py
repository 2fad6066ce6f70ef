"""Names the solver that really gave a life, which under `auto` is only known afterwards."""

from collections.abc import Iterable

import numpy as np

from striation.core.arrays import Integers, Table
from striation.solver import layout as at
from striation.solver.packing import Packed

METHODS = ("integration", "integration, then cycles", "block map", "block map, then cycles", "cycles", "exact")
_SEPARATOR = "; "


def _places(packed: Packed, states: Table) -> Integers:
    """The place in METHODS of each outcome."""
    if packed.method == at.EXACT:
        return np.full(np.shape(states), METHODS.index("exact"))
    alone = METHODS.index("integration" if packed.method == at.INTEGRATE else "block map")
    looped_from = states["looped_from"]
    return np.select([looped_from == 0, np.isfinite(looped_from)], [METHODS.index("cycles"), alone + 1], alone)


def method_of(packed: Packed, outcome: Table) -> str:
    """One of METHODS, for one solved sample."""
    return METHODS[_places(packed, outcome).item()]


def methods_of(packed: Packed, states: Table) -> set[str]:
    """Those that gave any of these solved samples."""
    return {METHODS[place] for place in np.flatnonzero(np.bincount(_places(packed, states)))}


def listed(methods: Iterable[str | None]) -> str | None:
    """One text for an answer that rests on many lives, from their methods or from other such texts."""
    found = {name for text in methods if text for name in text.split(_SEPARATOR)}
    return _SEPARATOR.join(name for name in METHODS if name in found) or None
