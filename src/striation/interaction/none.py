"""No interaction: each cycle grows the crack as it would alone."""

from typing import ClassVar, Literal

from striation.interaction.base import Interaction
from striation.interaction.tip import (
    ADVANCE,
    PREPARE,
    RUN,
    STEP,
    Tip,
    accumulate,
    all_above_threshold,
    coefficient,
    cycle_rate,
    damage_is_exact,
    dot,
    level_rates,
    rate_per_damage,
    tabulate_damage,
    total_of,
)
from striation.kernels.jit import callback
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import doubles, shifted, stack_doubles


@callback(PREPARE)
def prepare(tip: Tip) -> float:
    tabulate_damage(tip)
    accumulate(
        tip.levels, doubles(tip.count), doubles(tip.damage), doubles(tip.damage_before), doubles(tip.squares_before)
    )
    return 0.0


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    return part * cycle_rate(tip, k_max, k_min)


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    if damage_is_exact(tip) and all_above_threshold(tip):
        before = doubles(tip.damage_before)
        damage = cycles * doubles(tip.damage)[first] if cycles > 0.0 else before[last] - before[first]
        return coefficient(tip) * rate_per_damage(tip) * damage
    rates, total = stack_doubles(RUN), 0.0
    for start in range(first, last, RUN):
        levels = min(RUN, last - start)
        level_rates(tip, start, levels, rates)
        if cycles > 0.0:
            total += cycles * rates[0]
        else:
            total += (
                total_of(levels, rates) if tip.unit_counts else dot(levels, rates, shifted(doubles(tip.count), start))
            )
    return coefficient(tip) * total


FREE = Mechanism(prepare, _step, _advance, memory_size=0, stride=1e-3)


class NoInteraction(Interaction):
    """Each cycle grows the crack as it would alone."""

    _needs: ClassVar[tuple[str, ...]] = ()
    _ignores_underloads: ClassVar[bool] = False

    type: Literal["none"] = "none"

    def _mechanism(self) -> Mechanism:
        return FREE
