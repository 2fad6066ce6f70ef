"""The generalised Willenborg model.

While a cycle's plastic zone lies within the distance d to the far edge of an earlier one, Kmax and Kmin are
both lowered by (1 - threshold/Kmax) / (shutoff - 1) * (K needed to reach that edge - Kmax), but not past 0.
A negative Kmin is left alone, so the law sees as much compression as it would without the model.

The fast path guesses each cycle's growth, which gives every d in a run of cycles at once, so that the law can
take the whole run in vector lanes. It repeats with the growths that come out until the d agree.
"""

import math
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, NamedTuple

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
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, pick
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import (
    Constants,
    Doubles,
    Singles,
    doubles,
    gather,
    stack_doubles,
    stack_singles,
)
from striation.kernels.vector_memory import load, load_doubles, load_scaled, store, store_doubles
from striation.kernels.vectors import (
    WIDTH,
    count_of,
    first_lanes,
    largest,
    last_lane,
    running_largest,
    running_sum,
    spread,
    window,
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


class _CyclesLayout(NamedTuple):
    """Runs of RUN float32 values."""

    k_max: int = 1
    k_min: int = 1
    growth: int = 1
    moved: int = 1  # the growth since the run began, before each cycle
    ahead: int = 1  # d before each cycle
    end: int = 0


_CYCLES = offsets(_CyclesLayout, RUN)
_CYCLES_SIZE = _CYCLES.end
_one_back = window(WIDTH - 1)


@inline
def _follow(model: Constants, run: int, cycles: Singles, ahead: float, is_first: bool) -> int:
    """Finds each d from the growths, and returns how many differ from those before."""
    so_far, edge, misses = spread(0.0), spread(larger(ahead, 0.0)), 0
    for k in range(0, run, WIDTH):
        sums = so_far + running_sum(load(cycles, _CYCLES.growth + k))
        store(cycles, _CYCLES.moved + k, _one_back(so_far, sums))
        so_far = last_lane(sums)
    for k in range(0, run, WIDTH):
        zone, moved = _zone(model, load(cycles, _CYCLES.k_max + k)), load(cycles, _CYCLES.moved + k)
        edges = larger(running_largest(moved + zone), edge)
        found, edge = _one_back(edge, edges) - moved, last_lane(edges)
        if not is_first:
            differs = abs(found - load(cycles, _CYCLES.ahead + k)) > _AGREEMENT * larger(found, zone)
            misses += count_of(differs & first_lanes(run - k))
        store(cycles, _CYCLES.ahead + k, found)
    return misses


@inline
def _take(model: Constants, run: int, cycles: Singles, ahead: float) -> tuple[bool, float, float]:
    """Whether the growths are too near those last followed to change any d; their sum; and d after them."""
    so_far, edges, misses = spread(0.0), spread(0.0), 0
    for k in range(0, run, WIDTH):
        zone = _zone(model, load(cycles, _CYCLES.k_max + k))
        sums = so_far + running_sum(load(cycles, _CYCLES.growth + k))
        moved, so_far = _one_back(so_far, sums), last_lane(sums)
        allowed = 0.5 * _AGREEMENT * larger(load(cycles, _CYCLES.ahead + k), zone)
        misses += count_of(abs(moved - load(cycles, _CYCLES.moved + k)) > allowed)
        edges = larger(edges, moved + zone)
    growth = largest(so_far)
    return misses == 0, growth, larger(largest(edges), ahead) - growth


@inline
def _find_growths(tip: Tip, model: Constants, run: int, cycles: Singles, part: Doubles) -> None:
    high, low, rates, factor = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), coefficient(tip)
    for k in range(0, run, WIDTH):
        k_max, k_min = load(cycles, _CYCLES.k_max + k), load(cycles, _CYCLES.k_min + k)
        k_max, k_min = _lowered(model, k_max, k_min, load(cycles, _CYCLES.ahead + k))
        store_doubles(high, k, first_lanes(WIDTH), k_max)
        store_doubles(low, k, first_lanes(WIDTH), k_min)
    law_rates(tip, run, high, low, rates)
    for k in range(0, run, WIDTH):
        wanted = first_lanes(run - k)
        store(cycles, _CYCLES.growth + k, load_scaled(rates, k, wanted, factor) * load_doubles(part, k, wanted))


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, count: float) -> float:
    model, memory = gather(doubles(tip.model_parameters), 1), doubles(tip.memory)
    k_max, k_min, part, damage = stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN), stack_doubles(RUN)
    cycles, cursor = stack_singles(_CYCLES_SIZE), stack_doubles(2)
    start_cursor(tip, cursor, first, count)
    grown, most = 0.0, RUN
    while cursor[0] < last:
        run = feed(tip, cursor, last, most & -WIDTH, k_max, k_min, part, damage)
        per_damage = memory[_GROWTH_PER_DAMAGE]
        for k in range(0, run, WIDTH):
            wanted = first_lanes(run - k)
            store(cycles, _CYCLES.k_max + k, load_doubles(k_max, k, wanted))
            store(cycles, _CYCLES.k_min + k, load_doubles(k_min, k, wanted))
            store(cycles, _CYCLES.growth + k, load_scaled(damage, k, wanted, per_damage))
        rounds, agrees, growth, ahead = 0, False, 0.0, memory[_AHEAD]
        while not agrees and rounds < run:  # each round settles at least one more cycle
            if _follow(model, run, cycles, memory[_AHEAD], rounds == 0) == 0 and rounds > 0:
                break
            _find_growths(tip, model, run, cycles, part)
            agrees, growth, ahead = _take(model, run, cycles, memory[_AHEAD])
            rounds += 1
        memory[_AHEAD], grown, damages = ahead, grown + growth, total_of(run, damage)
        if damages > 0.0:
            memory[_GROWTH_PER_DAMAGE] += 0.25 * (growth / damages - per_damage)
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
