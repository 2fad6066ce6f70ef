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
    refinement: int = 1  # 1 for the standard mesh, and 2 for the fine
    end: int = 0


CONSTANT = offsets(ConstantsLayout)
# The large kernels are compiled once and called by address. These are the places of their addresses.
UPDATE, CLOSURE_RATES, BEGIN, APPLY_CYCLES = range(CONSTANT.end, CONSTANT.end + 4)


@inline
def helper(tip: Tip, place: int) -> Address:
    return int(doubles(tip.model_parameters)[place])  # type: ignore[return-value]


@inline
def refinement_of(tip: Tip) -> float:
    return doubles(tip.model_parameters)[CONSTANT.refinement]
