"""UniGrow's memory: the hysteresis of the material ahead of the tip.

Each point follows Neuber's rule with Masing's memory, driven by its own elastic stress at every reversal. A cycle is
its peak and then its valley, and Kr comes from the compression at that valley. What exceeds the Kr that the cycle
would leave in new material acts only in part (`memory_share`), and a compressive load relaxes the slips.
This is our own reading; docs/unigrow.md gives the reasons.

The fast path lets the tip stand still for a run of cycles. It moves the tip by a predicted growth, so that the law
can take several runs in one vector, and then makes up the difference.
"""

import math
from typing import NamedTuple

from striation.fields import Floats
from striation.interaction import none
from striation.interaction.tip import ADVANCE, RUN, STEP, Tip, coefficient, cycle_rate, feed, k_extremes, start_cursor
from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.maths import larger, pick, smaller
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import Constants, Doubles, doubles, gather, shifted, stack_doubles
from striation.kernels.vector_memory import load_doubles, store_doubles
from striation.kernels.vectors import WIDTH, first_lanes, spread, total
from striation.laws.batch import LAW, is_sound
from striation.laws.surface_closure import is_on_surface, reduce_at_surface
from striation.unigrow import slips
from striation.unigrow.own_table import own_residuals_at
from striation.unigrow.rates import MEMORY_SHARE, UNDERLOAD_FACTOR, rate_under
from striation.unigrow.slips import MEMORY
from striation.unigrow.tip_field import NODES, RHO, SLIDERS, YIELD, own_of_sliders, own_residual

_RUN_GROWTH = 0.08  # blocks: the tip stands still for a run of cycles that grows this much
_RUN_GROWTH_IN_ZONES = 0.003  # or this share of the highest peak's plastic zone, if that is more
_LEAST_MOVE = 0.005  # blocks: a smaller move would be lost in float32's rounding, far from the tip
_MOST_CYCLES = 32  # on one prediction; more would too often span a change from one group of loads to the next
_MOST_TRUST = 15.0  # runs
_MOST_AHEAD, _GOOD_PREDICTION = 50.0, 0.3  # both in the growth that a run is allowed
_SUDDEN = 0.7  # a fall in growth to this share of that expected is the start of a retardation
_RARE = 4.0  # times the mean damage


class CyclesLayout(NamedTuple):
    """Runs of RUN floats."""

    k_max: int = 1
    k_min: int = 1
    part: int = 1
    damage: int = 1
    own: int = 1  # Kr in new material
    own_drive: int = 1  # with that
    kr: int = 1  # at first, what it would be if the sliders held no compression
    end: int = 0


CYCLES = offsets(CyclesLayout, RUN)
_CYCLES_SIZE = CYCLES.end


@inline
def _constants(tip: Tip) -> Constants:
    return gather(shifted(doubles(tip.law_parameters), LAW.constants), 1)


@inline
def _drive(k_max: float, k_min: float, kr: float) -> float:
    """A cheap stand-in for a cycle's growth, which falls as that does when it is retarded."""
    net_range = larger(k_max - larger(k_min, 0.0) + kr, 0.0)
    return net_range * net_range * net_range


@inline
def _run(tip: Tip, count: int, cycles: Doubles, ahead: float) -> float:
    """Finds the Kr of cycles during which the tip stands still in the material, `ahead` of where it starts.

    Returns their drive.
    """
    memory, constants, drive = doubles(tip.memory), _constants(tip), 0.0
    if memory[MEMORY.unfollowed] + ahead >= _LEAST_MOVE * doubles(tip.law_data)[RHO]:
        slips.move_tip(tip, memory[MEMORY.unfollowed] + ahead)
        memory[MEMORY.unfollowed] = -ahead
    k_max, k_min, kr = shifted(cycles, CYCLES.k_max), shifted(cycles, CYCLES.k_min), shifted(cycles, CYCLES.kr)
    remembered = stack_doubles(RUN)
    slips.apply_cycles(tip, count, k_max, k_min, constants[UNDERLOAD_FACTOR], remembered)
    for k in range(count):
        kr[k] += constants[MEMORY_SHARE] * remembered[k]
        drive += cycles[CYCLES.part + k] * _drive(k_max[k], k_min[k], kr[k])
    memory[MEMORY.last_kr] = cycles[CYCLES.kr + count - 1]
    return drive


@inner
def _growth_in_first(tip: Tip, cycles: Doubles) -> float:
    cycle = cycles[CYCLES.k_max], cycles[CYCLES.k_min], cycles[CYCLES.own], cycles[CYCLES.kr]
    rate = rate_under(_constants(tip), doubles(tip.law_data), *cycle, tip.k_per_stress)
    return cycles[CYCLES.part] * coefficient(tip) * rate


@inline
def _reduce_at_surface(tip: Tip, count: int, cycles: Doubles) -> None:
    if is_on_surface(doubles(tip.law_parameters)):
        k_max, k_min = shifted(cycles, CYCLES.k_max), shifted(cycles, CYCLES.k_min)
        reduce_at_surface(count, k_max, k_min, k_max, k_min)


@callback(STEP)
def _step(tip: Tip, k_max: float, k_min: float, part: float) -> float:
    field, cycle = doubles(tip.law_data), stack_doubles(_CYCLES_SIZE)
    cycle[CYCLES.k_max], cycle[CYCLES.k_min], cycle[CYCLES.part] = k_max, k_min, part
    slips.cover(tip, k_max)
    _reduce_at_surface(tip, 1, cycle)
    high, low = cycle[CYCLES.k_max], cycle[CYCLES.k_min]
    cycle[CYCLES.own] = own_residual(field, high, low)
    cycle[CYCLES.kr] = cycle[CYCLES.own] - _constants(tip)[MEMORY_SHARE] * own_of_sliders(field, high, low)
    _run(tip, 1, cycle, 0.0)
    growth = _growth_in_first(tip, cycle)
    doubles(tip.memory)[MEMORY.unfollowed] += growth
    return growth


@inline
def _look_up_own(tip: Tip, count: int, cycles: Doubles) -> None:
    for first in range(0, count, WIDTH):
        wanted, whole = first_lanes(count - first), first_lanes(WIDTH)
        high = load_doubles(cycles, CYCLES.k_max + first, wanted)
        low = load_doubles(cycles, CYCLES.k_min + first, wanted)
        own, of_sliders = own_residuals_at(doubles(tip.law_data), high, low)
        store_doubles(cycles, CYCLES.own + first, whole, own)
        part = load_doubles(cycles, CYCLES.part + first, wanted)
        store_doubles(cycles, CYCLES.own_drive + first, whole, part * _drive(high, low, own))
        store_doubles(cycles, CYCLES.kr + first, whole, own - _constants(tip)[MEMORY_SHARE] * of_sliders)


@inner
def _growth_in(tip: Tip, count: int, cycles: Doubles) -> float:
    summed, sound = spread(0.0), True
    for first in range(0, count, WIDTH):
        wanted, some = first_lanes(count - first), shifted(cycles, first)
        high, low = load_doubles(some, CYCLES.k_max, wanted), load_doubles(some, CYCLES.k_min, wanted)
        own, kr = load_doubles(some, CYCLES.own, wanted), load_doubles(some, CYCLES.kr, wanted)
        rates = pick(
            wanted, rate_under(_constants(tip), doubles(tip.law_data), high, low, own, kr, tip.k_per_stress), 0.0
        )
        summed, sound = summed + rates * load_doubles(some, CYCLES.part, wanted), sound & is_sound(rates)
    if sound:
        return coefficient(tip) * total(summed)
    growth = 0.0
    for k in range(count):
        growth += _growth_in_first(tip, shifted(cycles, k))
    return growth


@inline
def _next_run(last: int, cycles: Doubles, most: float, rare: float) -> tuple[int, float, float]:
    """Its cycles, their own drive, and how much of that has passed, on average, when the crack grows.

    A rare cycle, whose field will last, gets a run of its own.
    """
    damage, drive = shifted(cycles, CYCLES.damage), shifted(cycles, CYCLES.own_drive)
    end, summed, squares = 1, drive[0], drive[0] ** 2
    while end < last and summed + drive[end] <= most and larger(damage[0], damage[end]) <= rare:
        end, summed, squares = end + 1, summed + drive[end], squares + drive[end] ** 2
    return end, summed, 0.5 * (summed - squares / (summed + 1e-300))


@inline
def _some_runs(tip: Tip, last: int, cycles: Doubles, allowed: float, rare: float) -> tuple[int, float]:
    """As many runs as the prediction of their growth is trusted for. Returns their cycles and their growth.

    A run is sized as if it were not retarded, since a higher load may end that at any time.
    """
    memory, done, runs, drives, is_upset = doubles(tip.memory), 0, 0, 0.0, False
    per_drive, trust = memory[MEMORY.per_drive], memory[MEMORY.trust]
    while done == 0 or (done < last and runs <= trust and drives * per_drive < _MOST_AHEAD * allowed and not is_upset):
        count, own, middle = _next_run(last - done, shifted(cycles, done), allowed / per_drive, rare)
        share = 1.0 - memory[MEMORY.retardation]
        drive = _run(tip, count, shifted(cycles, done), per_drive * share * middle)
        memory[MEMORY.unfollowed] += per_drive * drive
        memory[MEMORY.retardation] = 1.0 - smaller(drive / own, 1.0)
        is_upset = cycles[CYCLES.damage + done] > rare or drive < _SUDDEN * share * own
        done, runs, drives = done + count, runs + 1, drives + drive
    growth = _growth_in(tip, done, cycles)
    missed = growth - per_drive * drives
    memory[MEMORY.unfollowed] += missed
    trust = smaller(2.0 * trust + 1.0, _MOST_TRUST) if abs(missed) <= _GOOD_PREDICTION * allowed else 0.5 * trust
    memory[MEMORY.trust] = 0.0 if is_upset else trust
    memory[MEMORY.per_drive] = growth / drives if growth > 0.0 and drives > 0.0 else per_drive
    return done, growth


@callback(ADVANCE)
def _advance(tip: Tip, first: int, last: int, count: float) -> float:
    field = doubles(tip.law_data)
    memory = doubles(tip.memory)
    cycles = stack_doubles(_CYCLES_SIZE)
    cursor = stack_doubles(2)
    k_max, k_min = shifted(cycles, CYCLES.k_max), shifted(cycles, CYCLES.k_min)
    start_cursor(tip, cursor, first, count)
    highest_k, lowest_k = k_extremes(tip, tip.highest, tip.lowest)
    slips.cover(tip, highest_k)
    zone = (highest_k / field[YIELD]) ** 2 / (2.0 * math.pi)
    allowed, grown = larger(_RUN_GROWTH * field[RHO], _RUN_GROWTH_IN_ZONES * zone), 0.0
    if not tip.unit_counts and tip.levels > 1:  # the field that a long level leaves would lag behind the tip every time
        allowed *= 0.3
    rare = larger(0.98 * tip.top_damage, _RARE * doubles(tip.damage_before)[tip.levels] / tip.total_count)
    if memory[MEMORY.per_drive] == 0.0 and highest_k > larger(lowest_k, 0.0):
        own = own_residual(field, highest_k, lowest_k)
        memory[MEMORY.per_drive] = cycle_rate(tip, highest_k, lowest_k) / (_drive(highest_k, lowest_k, own) + 1e-300)
    while cursor[0] < last:
        fed = feed(tip, cursor, last, RUN, k_max, k_min, shifted(cycles, CYCLES.part), shifted(cycles, CYCLES.damage))
        _reduce_at_surface(tip, fed, cycles)
        _look_up_own(tip, fed, cycles)
        done = 0
        while done < fed:
            more, growth = _some_runs(tip, min(fed - done, _MOST_CYCLES), shifted(cycles, done), allowed, rare)
            done, grown = done + more, grown + growth
    return grown


def mechanism(field: Floats) -> Mechanism:
    size = slips.memory_size(int(field[NODES]), int(field[SLIDERS]))
    return Mechanism(none.prepare, _step, _advance, memory_size=size, stride=1e-3, tolerance=1e-2, settles=False)
