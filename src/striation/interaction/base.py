"""What every model of load interaction provides."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numba import types

from striation.core.warning import warning
from striation.interaction.tip import TIP_TYPE
from striation.kernels.jit import Callback
from striation.model import Model

_NOTABLE_UNDERLOAD = 0.1

# prepare(tip): fills the tip's tables for its spectrum and law.
PREPARE = types.float64(TIP_TYPE)
# step(tip, k_max, k_min, part) -> growth: one cycle, or that part of one, as the model is defined.
STEP = types.float64(TIP_TYPE, types.float64, types.float64, types.float64)
# advance(tip, first, last, cycles) -> growth: rows first to last - 1 at frozen geometry, the fast way.
# If `cycles` is above 0, only that many cycles of the row `first`.
ADVANCE = types.float64(TIP_TYPE, types.int64, types.int64, types.float64)


class Mechanism(NamedTuple):
    """A model's kernels, the floats of state that it keeps for a tip, and the growth of one stride."""

    prepare: Callback
    step: Callback
    advance: Callback
    memory_size: int
    stride: float
    settles: bool = True  # whether the first float of state, a length, is all that matters to growth


class Interaction(Model):
    """How earlier cycles change the growth in later ones."""

    _table: ClassVar[str] = "interaction"
    _source: ClassVar[str] = ""
    _needs_yield: ClassVar[bool] = True
    _ignores_underloads: ClassVar[bool] = True

    def _mechanism(self) -> Mechanism:
        raise NotImplementedError

    def _pack(self, yield_strength: Any) -> Sequence[Any]:
        return ()

    def _warnings(self, valleys_differ: bool, underload: float) -> Iterable[str]:
        """Warnings about a load whose cycles vary. `underload` is its deepest compression over its highest peak."""
        if self._ignores_underloads and underload > _NOTABLE_UNDERLOAD:
            text = (
                f"interaction: the load has compression, which shortens a real delay, but {self._type_name()} does "
                "not know that; fit its constant to a test with like compression, or use UniGrow"
            )
            yield warning("underloads-ignored", text, "long")


def zone_per_k_squared(yield_strength: Any, constraint: Any) -> Any:
    """Irwin's plastic zone, r = (K / yield)^2 / (pi constraint), per K^2."""
    return 1 / (np.pi * constraint * yield_strength**2)
