"""What every model of load interaction provides."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from striation.core.arrays import Floats, PerSample
from striation.core.warning import warning
from striation.kernels.mechanism import Mechanism
from striation.model import Model, type_name

_NOTABLE_UNDERLOAD = 0.1


class Strengths(NamedTuple):
    """What a model may need to know of the material. `law_toughness` is the lowest Kmax with no bound on the rate."""

    yield_strength: PerSample | None
    tensile_strength: PerSample | None
    law_toughness: PerSample


# The K that opens the crack under constant amplitude, from Kmax, Kmin, the crack's size and the law's rate.
SteadyOpening = Callable[[Strengths, Floats, Floats, Floats, Floats], Floats]


class Interaction(Model):
    """How earlier cycles change the growth in later ones."""

    _table: ClassVar[str] = "interaction"
    _source: ClassVar[str] = ""
    _needs: ClassVar[tuple[str, ...]] = ("yield_strength",)  # keys of the material
    _ignores_underloads: ClassVar[bool] = True

    def _mechanism(self) -> Mechanism:
        raise NotImplementedError

    def _pack(self, strengths: Strengths) -> Sequence[PerSample]:
        return ()

    def _most_stress(self, strengths: Strengths) -> PerSample:
        """The K / sqrt(pi size), of either sign, up to which the model holds."""
        return math.inf

    def _steady_opening(self) -> SteadyOpening | None:
        """Only for a model whose first float of state is the K that opens the crack."""
        return None

    def _warnings(self, valleys_differ: bool, underload: float) -> Iterable[str]:
        """Warnings about a load whose cycles vary. `underload` is its deepest compression over its highest peak."""
        if self._ignores_underloads and underload > _NOTABLE_UNDERLOAD:
            text = (
                f"interaction: the load has compression, which shortens a real delay, but {type_name(self)} does "
                "not know that; fit its constant to a test with like compression, or use strip-yield or UniGrow"
            )
            yield warning("underloads-ignored", text, "long")


class InteractionModel(NamedTuple):
    """An interaction table as the rest of the package sees it. Each member mirrors a hook of `Interaction`."""

    needs: tuple[str, ...]
    mechanism: Mechanism
    constants: Callable[[Strengths], Sequence[PerSample]]
    most_stress: Callable[[Strengths], PerSample]
    steady_opening: SteadyOpening | None
    warnings: Callable[[bool, float], Iterable[str]]


def describe(interaction: Interaction) -> InteractionModel:
    return InteractionModel(
        needs=interaction._needs,
        mechanism=interaction._mechanism(),
        constants=interaction._pack,
        most_stress=interaction._most_stress,
        steady_opening=interaction._steady_opening(),
        warnings=interaction._warnings,
    )


def zone_per_k_squared(yield_strength: PerSample | None, constraint: PerSample) -> PerSample:
    """Irwin's plastic zone, r = (K / yield)^2 / (pi constraint), per K^2."""
    assert yield_strength is not None  # the case has checked that
    return 1 / (np.pi * constraint * yield_strength**2)
