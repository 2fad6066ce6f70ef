"""The generalised Willenborg model.

While a cycle's plastic zone lies within the distance d to the far edge of an earlier one, Kmax and Kmin are
both lowered by (1 - threshold/Kmax) / (shutoff - 1) * (K needed to reach that edge - Kmax), but not past 0.
A negative Kmin is left alone, so the law sees as much compression as it would without the model.

The fast path guesses each cycle's growth, which gives every d in a run of cycles at once, so that the law can
take the whole run in vector lanes. It repeats with the growths that come out until the d agree.
"""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

from striation.core.arrays import PerSample
from striation.fields import Number, Positive, Threshold
from striation.interaction import none
from striation.interaction.base import Interaction, Strengths, zone_per_k_squared
from striation.interaction.tip import (
    ADVANCE,
    RUN,
    STEP,
    Tip,
    coefficient,
    cycle_rate,
    feed,
    law_rates,
    start_cursor,
    total_of,
)
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import larger, pick
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Constants, Doubles, doubles, gather, stack_doubles

_AHEAD, _GROWTH_PER_DAMAGE, _MEMORY = range(3)
_AGREEMENT = 1e-3  # in d; the errors below it are of either sign, and mostly cancel


@inline
def _zone(model: Constants, k_max: float) -> float:
    return model[0] * larger(k_max, 0.0) ** 2


@inline
def _lowered(model: Constants, k_max: float, k_min: float, ahead: float) -> tuple[float, float]:
    k_squared_per_zone, strength, threshold = model[1], model[2], model[3]
    shortfall = math.sqrt(larger(ahead, 0.0) * k_squared_per_zone) - k_max
    drop = strength * larger(1.0 - threshold / k_max, 0.0) * shortfall
    held = (_zone(model, k_max) < ahead) & (k_max > 0.0)
    return pick(held, larger(k_max - drop, 0.0), k_max), pick(held & (k_min > 0.0), larger(k_min - drop, 0.0), k_min)


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    model, memory = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)
    high, low = _lowered(model, k_max, k_min, memory[_AHEAD])
    growth = part * cycle_rate(tip, high, low)
    memory[_AHEAD] = larger(memory[_AHEAD], _zone(model, k_max)) - growth
    return growth


@inner
def _follow(cycles: int, edge: float, zone: Doubles, factor: float, growth: Doubles, ahead: Doubles) -> float:
    """Writes d before each cycle, given growths of `factor * growth`; returns d after the last."""
    moved = 0.0
    for k in range(cycles):
        ahead[k] = edge - moved
        edge = larger(edge, moved + zone[k])
        moved += factor * growth[k]
    return edge - moved


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    model, memory = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)
    k_max, k_min, part, damage = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    high, low, rates, zone = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    guessed, found, cursor = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(2)
    start_cursor(tip, cursor, first, cycles)
    total, most, ahead = 0.0, RUN, 0.0
    while cursor[0] < last:
        run = feed(tip, cursor, last, most & ~7, k_max, k_min, part, damage)  # whole vectors
        for k in range(run):
            zone[k] = _zone(model, k_max[k])
        _follow(run, memory[_AHEAD], zone, memory[_GROWTH_PER_DAMAGE], damage, guessed)
        rounds = 0
        while rounds < run:  # each round settles at least one more cycle
            for k in range(run):
                high[k], low[k] = _lowered(model, k_max[k], k_min[k], guessed[k])
            law_rates(tip, run, high, low, rates)
            for k in range(run):
                rates[k] *= part[k]
            ahead = _follow(run, memory[_AHEAD], zone, coefficient(tip), rates, found)
            misses = 0
            for k in range(run):
                misses += abs(found[k] - guessed[k]) > _AGREEMENT * larger(found[k], zone[k])
            guessed, found, rounds = found, guessed, rounds + 1
            if misses == 0:
                break
        if run > 0:
            growth, damages = coefficient(tip) * total_of(run, rates), total_of(run, damage)
            memory[_AHEAD], total = ahead, total + growth
            if damages > 0.0:
                memory[_GROWTH_PER_DAMAGE] += 0.25 * (growth / damages - memory[_GROWTH_PER_DAMAGE])
            most = max(16, most * 3 // 4) if rounds > 1 else min(RUN, most + 4)
    return total


class Willenborg(Interaction):
    """Generalised Willenborg retardation, for each tip.

    A cycle whose plastic zone lies within an earlier one has its Kmax and Kmin lowered, and so its stress ratio.
    The case needs `material.yield_strength`.
    """

    _source: ClassVar[str] = "Willenborg, Engle and Wood (1971), generalised by Gallagher (1974)"

    type: Literal["willenborg"] = "willenborg"
    shutoff_ratio: Annotated[float, Number(above=1)]
    """The overload, as a multiple of Kmax, that stops growth altogether."""
    threshold: Threshold = 0.0
    """The Kmax at or below which a cycle is not retarded."""
    constraint: Positive = 1.0
    """The divisor of the plastic zone, r = (Kmax/yield)^2 / (pi constraint): 1 for plane stress, 3 for plane strain."""

    def _mechanism(self) -> Mechanism:
        return Mechanism(none.prepare, _step, _advance, memory_size=_MEMORY, stride=5e-4)

    def _pack(self, strengths: Strengths) -> Sequence[PerSample]:
        zone = zone_per_k_squared(strengths.yield_strength, self.constraint)
        return zone, 1 / zone, 1 / (self.shutoff_ratio - 1), self.threshold
