"""What every model of load interaction provides."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from striation.core.arrays import PerSample
from striation.core.warning import warning
from striation.kernels.mechanism import Mechanism
from striation.model import Model, type_name

_NOTABLE_UNDERLOAD = 0.1


class Interaction(Model):
    """How earlier cycles change the growth in later ones."""

    _table: ClassVar[str] = "interaction"
    _source: ClassVar[str] = ""
    _needs_yield: ClassVar[bool] = True
    _ignores_underloads: ClassVar[bool] = True

    def _mechanism(self) -> Mechanism:
        raise NotImplementedError

    def _pack(self, yield_strength: PerSample | None) -> Sequence[PerSample]:
        return ()

    def _warnings(self, valleys_differ: bool, underload: float) -> Iterable[str]:
        """Warnings about a load whose cycles vary. `underload` is its deepest compression over its highest peak."""
        if self._ignores_underloads and underload > _NOTABLE_UNDERLOAD:
            text = (
                f"interaction: the load has compression, which shortens a real delay, but {type_name(self)} does "
                "not know that; fit its constant to a test with like compression, or use UniGrow"
            )
            yield warning("underloads-ignored", text, "long")


class InteractionModel(NamedTuple):
    """An interaction table as the rest of the package sees it. Each member mirrors a hook of `Interaction`."""

    needs_yield: bool
    mechanism: Mechanism
    constants: Callable[[PerSample | None], Sequence[PerSample]]
    warnings: Callable[[bool, float], Iterable[str]]


def describe(interaction: Interaction) -> InteractionModel:
    return InteractionModel(
        interaction._needs_yield, interaction._mechanism(), interaction._pack, interaction._warnings
    )


def zone_per_k_squared(yield_strength: PerSample | None, constraint: PerSample) -> PerSample:
    """Irwin's plastic zone, r = (K / yield)^2 / (pi constraint), per K^2."""
    assert yield_strength is not None  # the case has checked that
    return 1 / (np.pi * constraint * yield_strength**2)
