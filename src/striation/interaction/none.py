"""No interaction: each cycle grows the crack as it would alone."""

from typing import ClassVar, Literal

from striation.interaction.base import ADVANCE, PREPARE, STEP, Interaction, Mechanism
from striation.interaction.tip import (
    RUN,
    Tip,
    accumulate,
    all_above_threshold,
    coefficient,
    cycle_rate,
    dot,
    row_rates,
    weigh,
    weight_to_rate,
    weights_hold,
)
from striation.kernels.jit import callback
from striation.kernels.pointers import doubles, shifted, stack_doubles


@callback(PREPARE)
def prepare(tip: Tip) -> float:
    weigh(tip)
    accumulate(tip.rows, doubles(tip.count), doubles(tip.weight), doubles(tip.before), doubles(tip.before_squared))
    return 0.0


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    return part * cycle_rate(tip, k_max, k_min)


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    if weights_hold(tip) and all_above_threshold(tip):
        before = doubles(tip.before)
        weight = cycles * doubles(tip.weight)[first] if cycles > 0.0 else before[last] - before[first]
        return coefficient(tip) * weight_to_rate(tip) * weight
    rates, total = stack_doubles(RUN), 0.0
    for start in range(first, last, RUN):
        rows = min(RUN, last - start)
        row_rates(tip, start, rows, rates)
        total += cycles * rates[0] if cycles > 0.0 else dot(rows, rates, shifted(doubles(tip.count), start))
    return coefficient(tip) * total


class NoInteraction(Interaction):
    """Each cycle grows the crack as it would alone."""

    _needs_yield: ClassVar[bool] = False
    _ignores_underloads: ClassVar[bool] = False

    type: Literal["none"] = "none"

    def _mechanism(self) -> Mechanism:
        return Mechanism(prepare, _step, _advance, memory_size=0, stride=1e-3)
