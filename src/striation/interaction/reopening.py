"""The second opening of a crack at a hole, when the pin pushes back with too little bypass compression to hold it shut.

Each load below 0 then makes a cycle of its own. It is not retarded, and a tip does not remember it.
"""

from striation.interaction.tip import RUN, Tip, coefficient, cycle_rate, dot, law_rates
from striation.kernels.jit import inline, inner
from striation.kernels.layouts import Address
from striation.kernels.maths import larger
from striation.kernels.pointers import Doubles, call, doubles, stack_doubles


@inline
def _reopened(tip: Tip, peak: float, valley: float) -> tuple[float, float]:
    return tip.residual - tip.reopening * valley, tip.residual + tip.reopening * larger(-peak, 0.0)


@inline
def _counted_valleys(tip: Tip) -> Doubles:
    """Rise by rise, small cycles below 0 would cut the opening up, and lose most of its growth."""
    return doubles(tip.share if tip.in_true_order else tip.valley)


@inline
def reopening_rate(tip: Tip, peak: float, valley: float) -> float:
    """The growth that one cycle adds so: that of the tip's level, or a single overload."""
    valley = _counted_valleys(tip)[tip.level] if tip.reopening > 0.0 and tip.level >= 0 else valley
    if not (tip.reopening > 0.0 and valley < 0.0):
        return 0.0
    k_max, k_min = _reopened(tip, peak, valley)
    return cycle_rate(tip, k_max, k_min)


@inner
def _reopening_growth(tip: Tip, first: int, last: int, cycles: float) -> float:
    k_max, k_min, counts, rates = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    peak, valley, found, total = doubles(tip.peak), _counted_valleys(tip), 0, 0.0
    for level in range(first, last):
        k_max[found], k_min[found] = _reopened(tip, peak[level], valley[level])
        counts[found] = cycles if cycles > 0.0 else doubles(tip.count)[level]
        found += valley[level] < 0.0
        if found == RUN or (found > 0 and level == last - 1):
            law_rates(tip, found, k_max, k_min, rates)
            total, found = total + dot(found, rates, counts), 0
    return coefficient(tip) * total


@inline
def advance(kernel: Address, tip: Tip, first: int, last: int, cycles: float) -> float:
    """A model's `advance`, with what reopening adds."""
    growth = call(kernel, tip, first, last, cycles)
    return growth + _reopening_growth(tip, first, last, cycles) if tip.reopening > 0.0 else growth
