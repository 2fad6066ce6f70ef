"""Lives without history, by integration: up to LANES samples side by side, each with a step size of its own.

The unknowns are ln a, ln c and N, under the spectrum's mean growth a cycle. The independent variable is the
logarithm of one tip's size, so a step can land exactly on a final size. Other stops are closed in on by the
secant method. The scheme is Dormand and Prince's of order 5, with an embedded estimate of order 4.

A sample that the scheme cannot finish, as when a crack arrests, is left GROWING for the cycle loop.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from striation.geometry.lanes import K_A, K_C, LANES, NET, RESIDUAL_A, RESIDUAL_C, THROUGH, A, C
from striation.interaction.reopening import advance
from striation.interaction.tip import TIP_TYPE, Tips, highest_k
from striation.kernels.jit import callback, inline, inner
from striation.kernels.layouts import offsets
from striation.kernels.loops import side_by_side
from striation.kernels.maths import exp, fma, larger, log, pick, power, smaller
from striation.kernels.pointers import CONSTANTS, Doubles, call, doubles, shifted, stack_doubles
from striation.kernels.records import Records, RecordsOf
from striation.laws.batch import LAW
from striation.solver import layout as at
from striation.solver.layout import JOB_TYPE, SAMPLE, STATE_TYPE, Job, State
from striation.solver.recording import record
from striation.solver.sample import (
    Sample,
    filled_up,
    in_slot,
    is_cancelled,
    net_stress,
    prepare,
    read_lane,
    select,
    set_geometry,
)

_TABLEAU = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
        [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],  # the error estimate
    ]
)
_SMALLEST_STEP, _MOST_STEPS = 1e-7, 1500
_LOOSE = 1e-6  # the tolerance for a sum of rates with kinks or jumps, which a tighter one would chase one by one
_ACROSS_A_KINK, _LONGEST_WITH_KINKS = 30.0, 0.15
_SHAPE = 0.3  # an error in a crack's shape fades as it grows, so it counts for less than one in life
_FEW_BLOCKS = 30  # a life shorter than about this is the cycle loop's


class WorkLayout(NamedTuple):
    """Runs of LANES floats. A pair holds the a tip, then the c tip; a triple, ln a, ln c and N."""

    slot: int = 1
    step: int = 1
    leads: int = 1  # 1 if ln c is the independent variable
    now: int = 3
    speed_now: int = 2
    tolerance: int = 1
    longest: int = 1
    other_step: int = 1  # the secant's other point
    other_margin: int = 1
    overshoot: int = 1  # the shortest step that is known to pass a stop
    amplitude: int = 2  # of a power law, whose mean rate is amplitude * (K per load)^power
    power: int = 2
    simple_above: int = 2  # the K per load from which that holds
    scale: int = 1
    high: int = 1
    low: int = 1
    log_stop: int = 2
    per_stop: int = 3
    per_toughness: int = 2
    per_yield: int = 1
    trial: int = 3  # from here on, made anew in each step
    speed: int = 2
    margin: int = 1
    error: int = 3
    growth: int = 1  # of the step
    slopes: int = 21
    end: int = 0


WORK = offsets(WorkLayout, LANES)
_C, _N, _STAGE = LANES, 2 * LANES, 3 * LANES


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), Records(STATE_TYPE), types.int64, types.int64))
def integrate(job: Job, tips: Tips, states: RecordsOf[State], first: int, last: int) -> float:
    """Integrates the restarted samples in slots first to last - 1."""
    w, lanes = doubles(job.work), 0
    for slot in range(first, last):
        if states[slot].stop == at.GROWING:
            _enter(in_slot(job, tips, states[slot], slot), lanes)
            lanes += 1
    for side in range(2):
        pair = shifted(w, side * LANES)
        for lane in range(lanes):
            pair[WORK.now + lane] = pair[WORK.trial + lane] = log(pair[WORK.now + lane])
            pair[WORK.per_stop + lane] = 1.0 / pair[WORK.log_stop + lane]
            pair[WORK.log_stop + lane] = log(pair[WORK.log_stop + lane])
            w[WORK.trial + _N + lane] = w[WORK.speed + _C + lane] = 0.0
    entered = lanes
    _speeds(job, tips, states, lanes, lanes)
    _margins(w, doubles(job.lane_buffer), lanes)
    for steps in range(_MOST_STEPS):
        for lane in range(lanes - 1, -1, -1):
            slot = int(w[WORK.slot + lane])
            sample = in_slot(job, tips, states[slot], slot)
            if _judge(sample, lane) if steps else _begin(sample, lane):
                lanes -= 1
                if lane < lanes:
                    _move_lane(job, lanes, lane)
        if lanes == 0 or is_cancelled(job):
            break
        _try_step(job, tips, states, filled_up(job, lanes, entered), lanes)
    return 0.0


@inner
def _enter(sample: Sample, lane: int) -> None:
    job, tips, state, slot, parameters = sample
    w, buffer = shifted(doubles(job.work), lane), shifted(doubles(job.lane_buffer), lane)
    if job.damage_varies or not tips[0].prepared:
        prepare(sample)
    set_geometry(job, lane, shifted(parameters, SAMPLE.geometry))
    buffer[THROUGH] = 0.0
    smooth = True
    for side in range(2):
        tip, law, pair = tips[side], shifted(parameters, SAMPLE.laws + side * LAW.end), shifted(w, side * LANES)
        pair[WORK.amplitude] = law[LAW.coefficient] * doubles(tip.damage_before)[tip.levels] / tip.total_count
        pair[WORK.power], is_power = law[LAW.exponent], law[LAW.exponent] > 0.0 and job.others == 0
        pair[WORK.simple_above] = law[LAW.threshold] / tip.least_range if is_power else math.inf
        pair[WORK.per_toughness] = 1.0 / parameters[SAMPLE.toughness + side]
        smooth &= pair[WORK.simple_above] == 0.0
    tip = tips[0]
    state.block_cycles = tip.total_count
    w[WORK.slot], w[WORK.scale], w[WORK.high], w[WORK.low] = slot, parameters[SAMPLE.scale], tip.highest, tip.lowest
    w[WORK.tolerance] = (
        job.tolerance if smooth else _LOOSE if tips[0].levels > 1 else smaller(job.tolerance, 0.1 * _LOOSE)
    )
    w[WORK.longest] = job.longest_step if smooth else smaller(job.longest_step, _LONGEST_WITH_KINKS)
    w[WORK.now], w[WORK.now + _C], w[WORK.now + _N] = state.a, state.c, 0.0
    w[WORK.log_stop] = parameters[SAMPLE.a_stop]
    w[WORK.log_stop + _C] = parameters[SAMPLE.c_stop]
    w[WORK.per_stop + _N] = 1.0 / state.most_cycles
    w[WORK.per_yield], w[WORK.overshoot] = 1.0 / parameters[SAMPLE.yield_strength], math.inf


@inner
def _begin(sample: Sample, lane: int) -> bool:
    """Plans a lane's first step. True if it is finished already."""
    job, tips, state, _, _ = sample
    w = shifted(doubles(job.work), lane)
    fastest = larger(w[WORK.speed], w[WORK.speed + _C])
    record(sample, 0.0, state.a, state.c, True)
    if w[WORK.margin] >= 0.0:
        return _arrive(sample, lane)
    if w[WORK.speed] + w[WORK.speed + _C] == 0.0:
        state.stop = at.NO_GROWTH
        return True
    w[WORK.speed_now] = w[WORK.speed]
    w[WORK.speed_now + _C] = w[WORK.speed + _C]
    w[WORK.other_step] = 0.0
    w[WORK.other_margin] = w[WORK.margin]
    _plan(w, _first_step(w))
    costly = w[WORK.simple_above] > 0.0 and tips[0].levels > 1
    return costly and fastest * state.block_cycles * _FEW_BLOCKS > 1.0


@inner
def _try_step(job: Job, tips: Tips, states: RecordsOf[State], lanes: int, live: int) -> None:
    w = doubles(job.work)
    _slopes(w, lanes, shifted(w, WORK.speed_now), shifted(w, WORK.slopes))
    for line in range(6):
        _combine(w, lanes, line, shifted(w, WORK.trial), 1.0)
        _speeds(job, tips, states, lanes, live)
        _slopes(w, lanes, shifted(w, WORK.speed), shifted(w, WORK.slopes + (line + 1) * _STAGE))
    _combine(w, lanes, 6, shifted(w, WORK.error), 0.0)
    _margins(w, doubles(job.lane_buffer), lanes)
    for lane in range(lanes):
        side_by_side()
        in_life = abs(w[WORK.error + _N + lane]) / larger(w[WORK.trial + _N + lane], 1e-300)
        error = (_SHAPE * (abs(w[WORK.error + lane]) + abs(w[WORK.error + _C + lane])) + in_life) / w[
            WORK.tolerance + lane
        ]
        # Formulas for ellipses change branch at a = c, and across a kink the estimate is far too hopeful.
        crosses = (w[WORK.now + lane] > w[WORK.now + _C + lane]) != (w[WORK.trial + lane] > w[WORK.trial + _C + lane])
        error *= pick(crosses, _ACROSS_A_KINK, 1.0)
        w[WORK.error + lane] = error
        w[WORK.growth + lane] = pick(error < math.inf, larger(smaller(0.85 * power(error, -0.2), 4.0), 0.2), 0.2)


@inner
def _judge(sample: Sample, lane: int) -> bool:
    """Takes a lane's step or takes it back, and plans the next. True if the lane is finished."""
    job = sample.job
    w = shifted(doubles(job.work), lane)
    step, margin, error = w[WORK.step], w[WORK.margin], w[WORK.error]
    if not error <= 1.0 and not (step <= _SMALLEST_STEP and error < math.inf):  # a jump in rate is stepped over
        w[WORK.step] = step * w[WORK.growth]
        return step <= _SMALLEST_STEP
    close = smaller(0.05 * job.tolerance, 1e-6)
    # The secant through this trial and the one before it, as a step from now.
    secant = step - margin * (step - w[WORK.other_step]) / (margin - w[WORK.other_margin])
    if margin > close and step > 1e-13:
        w[WORK.overshoot], w[WORK.other_step], w[WORK.other_margin] = step, step, margin
        w[WORK.step] = secant if 0.0 < secant < step else 0.5 * step
        return False
    if job.history_room > 0:
        _record_step(sample, w)
    w[WORK.now], w[WORK.now + _C], w[WORK.now + _N] = w[WORK.trial], w[WORK.trial + _C], w[WORK.trial + _N]
    if margin >= -close:
        return _arrive(sample, lane)
    w[WORK.speed_now] = w[WORK.speed]
    w[WORK.speed_now + _C] = w[WORK.speed + _C]
    w[WORK.other_step] = 0.0
    w[WORK.other_margin] = margin
    onward = larger(step * w[WORK.growth], _SMALLEST_STEP) if step > 0.0 else _first_step(w)
    w[WORK.overshoot] = w[WORK.overshoot] - step if w[WORK.overshoot] > step else math.inf
    if w[WORK.overshoot] < math.inf:
        onward = smaller(
            onward, secant - step if 0.0 < secant - step < 2.0 * w[WORK.overshoot] else 0.5 * w[WORK.overshoot]
        )
    _plan(w, onward)
    return False


@inner
def _arrive(sample: Sample, lane: int) -> bool:
    """Names the stop that a lane has reached. False if it is a breakthrough, after which the lane goes on."""
    job, _, state, _, parameters = sample
    w, buffer = shifted(doubles(job.work), lane), shifted(doubles(job.lane_buffer), lane)
    a, c, cycles, fracture, net = _closeness(w, buffer, 0)
    nearest = larger(larger(larger(a, c), cycles), larger(fracture, net))
    state.cycles = w[WORK.trial + _N]
    if state.cycles > 0.0:
        state.a, state.c = buffer[A] if state.through == 0 else state.a, buffer[C] if job.tips > 1 else state.c
    if fracture == nearest:
        state.stop = at.FRACTURE
    elif net == nearest:
        state.stop = at.NET_SECTION
    elif cycles == nearest:
        state.stop, state.cycles = at.CYCLE_LIMIT, state.most_cycles
    elif c == nearest:
        state.stop, state.c = int(parameters[SAMPLE.c_code]), parameters[SAMPLE.c_stop]
    else:
        state.stop, state.a = int(parameters[SAMPLE.a_code]), parameters[SAMPLE.a_stop]
    record(sample, state.cycles, state.a, state.c, True)
    if state.stop != at.BREAKTHROUGH:
        return True
    state.stop, state.through, state.through_cycles, state.through_c = at.GROWING, 1, state.cycles, state.c
    # A step of no length gives the through crack's speed and margin.
    buffer[THROUGH], w[WORK.per_stop], w[WORK.overshoot] = 1.0, 0.0, math.inf
    w[WORK.per_toughness + _C] = 1.0 / parameters[SAMPLE.toughness + 2]
    if parameters[SAMPLE.laws + 2 * LAW.end + LAW.exponent] == 0.0:  # as where surface closure ends
        w[WORK.simple_above + _C] = math.inf
    w[WORK.speed_now], w[WORK.speed_now + _C], w[WORK.leads], w[WORK.step] = 0.0, 1.0, 1.0, 0.0
    return False


@inline
def _plan(w: Doubles, step: float) -> None:
    """Sets the next step, and which tip leads it. It ends no later than the leading tip's stop."""
    if w[WORK.overshoot] == math.inf:
        w[WORK.leads] = w[WORK.speed_now] < 0.3 * w[WORK.speed_now + _C]
    lead = shifted(w, _C if w[WORK.leads] > 0.0 else 0)
    left, step = lead[WORK.log_stop] - lead[WORK.now], smaller(step, w[WORK.longest])
    w[WORK.step] = left if left < 1.1 * step else smaller(step, 0.5 * left)


@inline
def _first_step(w: Doubles) -> float:
    return 4.0 * math.sqrt(math.sqrt(w[WORK.tolerance])) + 0.02


@inner
def _record_step(sample: Sample, w: Doubles) -> None:
    """History within an accepted step, by Hermite's cubic."""
    # A step shorter than the spacing still offers a point, or a run of such steps would leave a gap.
    pieces, values = max(int(w[WORK.step] / sample.state.spacing) + 1, 2 * (w[WORK.step] > 0.0)), stack_doubles(3)
    for piece in range(1, pieces):
        t = piece / pieces
        for unknown in range(3):
            y = shifted(w, unknown * LANES)
            rise = y[WORK.trial] - y[WORK.now]
            first = w[WORK.step] * y[WORK.slopes]
            last = w[WORK.step] * y[WORK.slopes + 6 * _STAGE]
            values[unknown] = y[WORK.now] + t * (rise + (1.0 - t) * ((first - rise) * (1.0 - t) - (last - rise) * t))
        record(sample, values[2], exp(values[0]), exp(values[1]), False)


@inline
def _move_lane(job: Job, source: int, target: int) -> None:
    w, buffer = doubles(job.work), doubles(job.lane_buffer)
    for run in range(0, WORK.trial, LANES):
        w[run + target] = w[run + source]
    for run in range(0, CONSTANTS * LANES, LANES):
        buffer[run + target] = buffer[run + source]
    buffer[THROUGH + target] = buffer[THROUGH + source]


@inner
def _speeds(job: Job, tips: Tips, states: RecordsOf[State], lanes: int, live: int) -> None:
    """Each tip's growth a cycle over its size, at the trial point."""
    w, buffer = doubles(job.work), doubles(job.lane_buffer)
    for lane in range(lanes):
        side_by_side()
        buffer[A + lane], buffer[C + lane] = exp(w[WORK.trial + lane]), exp(w[WORK.trial + _C + lane])
    call(job.geometry, lanes, buffer, doubles(job.geometry_data))
    unusual = 0
    for side in range(job.tips):
        pair, factors = shifted(w, side * LANES), shifted(buffer, side * LANES)
        for lane in range(lanes):
            side_by_side()
            k_per_load = factors[K_A + lane] * w[WORK.scale + lane]
            speed = pair[WORK.amplitude + lane] * exp(
                fma(pair[WORK.power + lane], log(k_per_load), -pair[WORK.trial + lane])
            )
            simple = ((k_per_load > pair[WORK.simple_above + lane]) | (k_per_load == 0.0)) & (
                factors[RESIDUAL_A + lane] == 0.0
            )
            pair[WORK.speed + lane] = pick(simple, pick(k_per_load == 0.0, 0.0, speed), -1.0)
            unusual += not simple
    if unusual > 0:
        _general_speeds(job, tips, states, live)


@inner
def _general_speeds(job: Job, tips: Tips, states: RecordsOf[State], lanes: int) -> None:
    """The speeds marked -1, where the rate is no simple power of K: the law is summed over the spectrum."""
    w = doubles(job.work)
    if job.damage_varies:
        tips[0].prepared = tips[1].prepared = False  # the tables are those of another lane's sample
    for lane in range(lanes):
        slot = int(w[WORK.slot + lane])
        sample = in_slot(job, tips, states[slot], slot)
        select(sample)
        read_lane(sample, lane)
        for side in range(job.tips):
            tip, place = tips[side], WORK.speed + side * LANES + lane
            if w[place] < 0.0:
                states[slot].irregular = True
                growth = advance(job.advance, tip, 0, tip.levels, 0.0) if not is_cancelled(job) else 0.0
                w[place] = (
                    growth / (states[slot].block_cycles * tip.size) + 0.0 * tip.k_per_load
                )  # a K of NaN must show
        if job.others > 0:
            _take_the_worst(sample, shifted(doubles(job.lane_buffer), lane))


@inline
def _take_the_worst(sample: Sample, buffer: Doubles) -> None:
    """Makes a lane's factors those that give the worse of a load and its reverse, for `_closeness`."""
    highest, lowest, scale = sample.tips[0].highest, sample.tips[0].lowest, sample.parameters[SAMPLE.scale]
    for side in range(2):
        tip = sample.tips[side]
        applied = larger(highest_k(tip, highest, lowest) - tip.residual, 0.0)
        buffer[K_C if side else K_A] = applied / (scale * (highest if highest > 0.0 else lowest))
    buffer[NET] = net_stress(sample.job, highest, lowest) / (scale * larger(highest, -lowest))


@inner
def _slopes(w: Doubles, lanes: int, speeds: Doubles, slopes: Doubles) -> None:
    for lane in range(lanes):
        side_by_side()
        per_lead = 1.0 / pick(w[WORK.leads + lane] > 0.0, speeds[_C + lane], speeds[lane])
        slopes[lane], slopes[_C + lane] = speeds[lane] * per_lead, speeds[_C + lane] * per_lead
        slopes[_N + lane] = per_lead


@inner
def _combine(w: Doubles, lanes: int, line: int, target: Doubles, origin: float) -> None:
    """target = origin * now + step * (a line of the tableau, times the slopes so far)."""
    b = _TABLEAU[line]
    b0, b1, b2, b3, b4, b5, b6 = b[0], b[1], b[2], b[3], b[4], b[5], b[6]
    for unknown in range(3):
        k = shifted(w, WORK.slopes + unknown * LANES)
        now = shifted(w, WORK.now + unknown * LANES)
        out = shifted(target, unknown * LANES)
        for lane in range(lanes):
            side_by_side()
            # Slopes of later stages are stale, and may be NaN.
            mix = fma(b1, pick(line > 0, k[_STAGE + lane], 0.0), b0 * k[lane])
            mix = fma(b2, pick(line > 1, k[2 * _STAGE + lane], 0.0), mix)
            mix = fma(b3, pick(line > 2, k[3 * _STAGE + lane], 0.0), mix)
            mix = fma(b4, pick(line > 3, k[4 * _STAGE + lane], 0.0), mix)
            mix = fma(b5, pick(line > 4, k[5 * _STAGE + lane], 0.0), mix)
            mix = fma(b6, pick(line > 5, k[6 * _STAGE + lane], 0.0), mix)
            out[lane] = fma(w[WORK.step + lane], mix, origin * now[lane])


@inner
def _margins(w: Doubles, buffer: Doubles, lanes: int) -> None:
    for lane in range(lanes):
        side_by_side()
        a, c, cycles, fracture, net = _closeness(w, buffer, lane)
        w[WORK.margin + lane] = larger(larger(larger(a, c), cycles), larger(fracture, net)) - 1.0


@inline
def _closeness(w: Doubles, buffer: Doubles, lane: int) -> tuple[float, float, float, float, float]:
    """How near a lane is to each stop, where 1 is there: a, c, cycles, fracture and net-section yield."""
    high, low = w[WORK.high + lane] * w[WORK.scale + lane], w[WORK.low + lane] * w[WORK.scale + lane]
    k_a = larger(buffer[K_A + lane] * high, buffer[K_A + lane] * low) + buffer[RESIDUAL_A + lane]
    k_c = larger(buffer[K_C + lane] * high, buffer[K_C + lane] * low) + buffer[RESIDUAL_C + lane]
    return (
        buffer[A + lane] * w[WORK.per_stop + lane],
        buffer[C + lane] * w[WORK.per_stop + _C + lane],
        w[WORK.trial + _N + lane] * w[WORK.per_stop + _N + lane],
        larger(k_a * w[WORK.per_toughness + lane], k_c * w[WORK.per_toughness + _C + lane]),
        buffer[NET + lane] * larger(abs(high), abs(low)) * w[WORK.per_yield + lane],
    )
