"""One sample in the kernels: pointing the tips at it, evaluating its geometry, and checking it for failure."""

import math
from typing import NamedTuple

from numba import types

from striation.geometry.lanes import K_A, K_C, LANES, NET, RESIDUAL_A, RESIDUAL_C, THROUGH, A, C
from striation.interaction.tip import TIP_TYPE, Tips, copy_summary, highest_k
from striation.kernels.jit import expanded, inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import CONSTANTS, DOUBLES, Doubles, call, doubles, later, shifted
from striation.kernels.records import Records
from striation.laws.batch import LAW
from striation.solver import layout as at
from striation.solver.layout import JOB_TYPE, SAMPLE, STATE_TYPE, Job, State


class Sample(NamedTuple):
    job: Job
    tips: Tips
    state: State
    slot: int  # its place among the lanes' parameters
    parameters: Doubles


SAMPLE_TYPE = types.NamedTuple((JOB_TYPE, Records(TIP_TYPE), STATE_TYPE, types.int64, DOUBLES), Sample)


@expanded
def in_slot(job: Job, tips: Tips, state: State, slot: int) -> Sample:
    return Sample(job, tips, state, slot, shifted(doubles(job.parameters), slot * job.parameter_count))


@inline
def _starts_through(sample: Sample) -> bool:
    """Whether the flaw reaches the far face already. Only the cycle loop can start from there."""
    parameters = sample.parameters
    in_the_loop = sample.job.method == at.STRIDES or sample.job.method == at.EXACT
    reaches = parameters[SAMPLE.a0] >= parameters[SAMPLE.a_stop] * (1.0 - at.THROUGH_LIGAMENT)
    return in_the_loop and reaches and parameters[SAMPLE.a_code] == at.BREAKTHROUGH


@inline
def restart(sample: Sample) -> None:
    state, parameters = sample.state, sample.parameters
    state.stop, state.through, state.overloads, state.points, state.irregular = at.GROWING, 0, 0, 0, False
    state.mapped, state.level, state.stride = False, 0, sample.job.stride
    state.doubt_a = state.doubt_c = 0.0
    state.looped_from = math.inf
    state.cycles, state.a, state.c = 0.0, parameters[SAMPLE.a0], parameters[SAMPLE.c0]
    state.through_cycles = state.through_c = math.nan
    if _starts_through(sample):
        state.through = 1
        state.a = parameters[SAMPLE.a_stop]
        state.through_cycles = 0.0
        state.through_c = state.c
    state.most_cycles, state.exposed_cycles = parameters[SAMPLE.most_cycles], math.inf
    state.spacing = 0.02 if sample.job.history_room < 128 else 2e-4  # a small room would only be thinned to that


@inner
def select(sample: Sample) -> None:
    """Points the tips at this sample's parameters and loads."""
    job, state = sample.job, sample.state
    parameters = later(job.parameters, sample.slot * job.parameter_count)
    for side in range(2):
        tip = sample.tips[side]
        tip.law_parameters = later(parameters, SAMPLE.laws + side * (1 + state.through) * LAW.end)
        tip.model_parameters = later(parameters, SAMPLE.model)
        tip.peak = later(job.loads, state.sample * job.loads_apart + side * job.tips_apart)
        tip.valley, tip.count = later(tip.peak, tip.levels), later(tip.peak, 2 * tip.levels)


@inner
def prepare(sample: Sample) -> None:
    """Selects the sample, and fills the tips' tables for it unless they hold already."""
    job, tips = sample.job, sample.tips
    select(sample)
    if job.damage_varies or not tips[0].prepared:
        call(job.prepare, tips[0])
        if job.tips > 1 and not job.shared_damage:
            call(job.prepare, tips[1])
        else:
            copy_summary(tips[0], tips[1])
        tips[0].prepared = tips[1].prepared = True


@inner
def prepare_for_order(sample: Sample) -> None:
    """Also counts the cycles before each level."""
    prepare(sample)
    cycles_before, tip = doubles(sample.job.cycles_before), sample.tips[0]
    if sample.job.loads_apart > 0 or cycles_before[tip.levels] == 0.0:
        for level in range(tip.levels):
            cycles_before[level + 1] = cycles_before[level] + doubles(tip.count)[level]


@inline
def forget(tips: Tips) -> None:
    # The second tip's memory follows the first's.
    for k in range(2 * tips[0].memory_size):
        doubles(tips[0].memory)[k] = 0.0


@inline
def set_geometry(job: Job, lane: int, constants: Doubles) -> None:
    for k in range(CONSTANTS):
        doubles(job.lane_buffer)[k * LANES + lane] = constants[k]


@inline
def filled_up(job: Job, live: int, used: int) -> int:
    """Finished lanes fill the last vector, which is quicker than taking the live ones singly, if K vectorises."""
    return min(used, (live + 7) & ~7) if live > 1 and job.longest_step == 1.0 else live


@inline
def read_lane(sample: Sample, lane: int) -> None:
    """Gives the tips the geometry that was last evaluated in a lane."""
    buffer = shifted(doubles(sample.job.lane_buffer), lane)
    for side in range(2):
        tip, per_stress = sample.tips[side], buffer[K_C if side else K_A]
        tip.k_per_load, tip.k_per_stress = per_stress * sample.parameters[SAMPLE.scale], abs(per_stress)
        tip.residual, tip.size = buffer[RESIDUAL_C if side else RESIDUAL_A], buffer[C if side else A]
        tip.k_per_reverse, tip.reopening = tip.k_per_load, 0.0
    job = sample.job
    job.net_per_load = job.net_per_reverse = buffer[NET] * abs(sample.parameters[SAMPLE.scale])
    if job.others > 0:
        call(job.read_others, sample)


@inner
def evaluate_others(sample: Sample) -> Doubles:
    """The lanes of the sample's other geometries, at the sizes that the tips have."""
    job, tips, state, _, parameters = sample
    buffer = doubles(job.spare_buffer)
    for lane in range(job.others):
        for k in range(CONSTANTS):
            buffer[k * LANES + lane] = parameters[job.others_from + lane * CONSTANTS + k]
        buffer[A + lane], buffer[C + lane], buffer[THROUGH + lane] = tips[0].size, tips[1].size, state.through
    call(job.geometry, job.others, buffer, doubles(job.geometry_data))
    return buffer


@inner
def evaluate_at(sample: Sample, a: float, c: float) -> None:
    """Gives the tips the geometry at these sizes."""
    buffer = doubles(sample.job.lane_buffer)
    buffer[A], buffer[C], buffer[THROUGH] = a, c, sample.state.through
    call(sample.job.geometry, 1, buffer, doubles(sample.job.geometry_data))
    read_lane(sample, 0)


class Loads(NamedTuple):
    """The peak and the valley of some cycles. They differ between these three only under channels."""

    a: tuple[float, float]
    c: tuple[float, float]
    net: tuple[float, float]


@inline
def alike(peak: float, valley: float) -> Loads:
    return Loads((peak, valley), (peak, valley), (peak, valley))


@inline
def any_load(sample: Sample) -> Loads:
    a, c = sample.tips[0], sample.tips[1]
    return Loads(
        (a.highest, a.lowest), (c.highest, c.lowest), (1.0, 0.0) if sample.job.channels else (a.highest, a.lowest)
    )


@inline
def level_loads(sample: Sample, level: int) -> Loads:
    a, c = sample.tips[0], sample.tips[1]
    at_a = doubles(a.peak)[level], doubles(a.valley)[level]
    net = (doubles(sample.job.net_shares)[level], 0.0) if sample.job.channels else at_a
    return Loads(at_a, (doubles(c.peak)[level], doubles(c.valley)[level]), net)


@inline
def net_stress(job: Job, peak: float, valley: float) -> float:
    return larger(job.net_per_load * peak, -job.net_per_reverse * valley)


@inner
def failure(sample: Sample, loads: Loads, margin: float) -> int:
    """What `margin` times these loads would break, at the geometry last evaluated; or GROWING."""
    job, tips, state, _, parameters = sample
    highest, lowest = (tips[0].highest, tips[0].lowest) if job.unordered else (-math.inf, math.inf)
    for side in range(state.through, job.tips):
        peak, valley = loads.c if side else loads.a
        k_max = highest_k(tips[side], larger(highest, peak), smaller(lowest, valley))
        if not math.isfinite(k_max):
            return at.NOT_FINITE
        if margin * k_max >= parameters[SAMPLE.toughness + side + state.through]:
            return at.FRACTURE
    stress = net_stress(job, larger(highest, loads.net[0]), smaller(lowest, loads.net[1]))
    return at.NET_SECTION if margin * stress >= parameters[SAMPLE.yield_strength] else at.GROWING


@inline
def survives_any_load(sample: Sample, margin: float) -> bool:
    return failure(sample, any_load(sample), margin) == at.GROWING


@inline
def is_cancelled(job: Job) -> bool:
    return doubles(job.control)[at.CONTROL.cancel] > 0.0


@inline
def levels_within(sums: Doubles, levels: int, amount: float) -> int:
    """The last index, up to `levels`, at which a rising sum is no more than `amount`."""
    index, span = 0, levels + 1
    while span > 1:
        half = span >> 1
        index += half * (sums[index + half] <= amount)
        span -= half
    return index
