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
from striation.kernels.jit import callback, inline
from striation.kernels.maths import larger, pick
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Constants, Doubles, Singles, as_singles, doubles, gather, stack_doubles
from striation.kernels.vector_memory import load, load_doubles, store, store_doubles
from striation.kernels.vectors import (
    WIDTH,
    Vector,
    count_of,
    first_lanes,
    largest,
    largest_before,
    spread,
    sums_before,
    total,
)

_AHEAD, _GROWTH_PER_DAMAGE, _MEMORY = range(3)
_AGREEMENT = 1e-3  # in d; the errors below it are of either sign, and mostly cancel


@inline
def _zone(model: Constants, k_max: float) -> float:
    opening = larger(k_max, 0.0)
    return model[0] * (opening * opening)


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


@inline
def _ahead_of(ahead: float, zone: Vector, growth: Vector) -> tuple[Vector, float]:
    """d before each cycle, from that before the first; and d after the last."""
    moved = sums_before(growth)
    edges = moved + zone
    return larger(largest_before(edges), ahead) - moved, larger(largest(edges), ahead) - total(growth)


@inline
def _guess(tip: Tip, run: int, k_max: Doubles, damage: Doubles, guessed: Singles) -> None:
    model, memory = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)
    ahead, per_damage = memory[_AHEAD], memory[_GROWTH_PER_DAMAGE]
    for first in range(0, run, WIDTH):
        wanted = first_lanes(run - first)
        zone = _zone(model, load_doubles(k_max, first, wanted))
        before, ahead = _ahead_of(ahead, zone, per_damage * load_doubles(damage, first, wanted))
        store(guessed, first, before)


@inline
def _correct(
    tip: Tip, run: int, k_max: Doubles, rates: Doubles, part: Doubles, guessed: Singles
) -> tuple[int, float, float]:
    """Replaces the guesses by the d that these rates give. Returns how many missed, the growth, and the last d."""
    model, ahead = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)[_AHEAD]
    misses, grown = 0, spread(0.0)
    for k in range(run):  # here, since float32 may not hold the coefficient
        rates[k] *= coefficient(tip) * part[k]
    for first in range(0, run, WIDTH):
        wanted = first_lanes(run - first)
        zone, growth = _zone(model, load_doubles(k_max, first, wanted)), load_doubles(rates, first, wanted)
        found, ahead = _ahead_of(ahead, zone, growth)
        misses += count_of((abs(found - load(guessed, first)) > _AGREEMENT * larger(found, zone)) & wanted)
        store(guessed, first, found)
        grown += growth
    return misses, total(grown), ahead


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, cycles: float) -> float:
    model, memory = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)
    k_max, k_min, part, damage = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    high, low, rates = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    guessed, cursor = as_singles(stack_doubles(RUN)), stack_doubles(2)
    start_cursor(tip, cursor, first, cycles)
    grown, most = 0.0, RUN
    while cursor[0] < last:
        run = feed(tip, cursor, last, most & -WIDTH, k_max, k_min, part, damage)
        _guess(tip, run, k_max, damage, guessed)
        rounds, misses, growth, ahead = 0, 1, 0.0, memory[_AHEAD]
        while misses > 0 and rounds < run:  # each round settles at least one more cycle
            for start in range(0, run, WIDTH):
                wanted = first_lanes(run - start)
                peak, valley = load_doubles(k_max, start, wanted), load_doubles(k_min, start, wanted)
                peak, valley = _lowered(model, peak, valley, load(guessed, start))
                store_doubles(high, start, first_lanes(WIDTH), peak)
                store_doubles(low, start, first_lanes(WIDTH), valley)
            law_rates(tip, run, high, low, rates)
            misses, growth, ahead = _correct(tip, run, k_max, rates, part, guessed)
            rounds += 1
        memory[_AHEAD], grown, damages = ahead, grown + growth, total_of(run, damage)
        if damages > 0.0:
            memory[_GROWTH_PER_DAMAGE] += 0.25 * (growth / damages - memory[_GROWTH_PER_DAMAGE])
        most = max(WIDTH, most * 3 // 4) if rounds > 1 else min(RUN, most + 4)
    return grown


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
