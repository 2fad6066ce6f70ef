"""The numbers that the kernels get from a case."""

from typing import NamedTuple

from striation.interaction.tip import Tip
from striation.kernels.jit import inline
from striation.kernels.layouts import Address, offsets
from striation.kernels.pointers import doubles


class ConstantsLayout(NamedTuple):
    flow_stress: int = 1
    constraint: int = 1
    constraint_change: int = 1  # from flat growth to slant
    log_flat_rate: int = 1
    per_log_span: int = 1  # of the rates over which it changes
    toughness: int = 1  # at which the law's rate has no bound
    end: int = 0


CONSTANT = offsets(ConstantsLayout)
UPDATE, CLOSURE_RATES, BEGIN, APPLY = range(CONSTANT.end, CONSTANT.end + 4)  # the mechanism's helpers


@inline
def helper(tip: Tip, place: int) -> Address:
    return int(doubles(tip.model_parameters)[place])  # type: ignore[return-value]
