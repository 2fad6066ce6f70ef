"""Lives without history, by integration: up to LANES samples side by side, each with a step size of its own.

The unknowns are ln a, ln c and N, under the spectrum's mean growth a cycle. The independent variable is the
logarithm of one tip's size, so a step can land exactly on a final size. Other stops are closed in on by the
secant method. The scheme is Dormand and Prince's of order 5, with an embedded estimate of order 4.

A sample that the scheme cannot finish, as when a crack arrests, is left GROWING for the cycle loop.
"""

import math
from typing import Any

import numpy as np
from numba import types

from striation.geometry.lanes import K_A, K_C, LANES, NET, RESIDUAL_A, RESIDUAL_C, THROUGH, A, C
from striation.interaction.tip import HIGHEST, LEAST_RANGE, LOWEST, TIP_TYPE, TOTAL_COUNT
from striation.kernels.jit import callback, inline, inner
from striation.kernels.maths import exp, fma, larger, log, pick, power, smaller
from striation.kernels.pointers import CONSTANTS, Doubles, call, doubles, shifted, stack_doubles
from striation.kernels.records import Records
from striation.laws.batch import COEFFICIENT, EXPONENT, THRESHOLD
from striation.solver import layout as at
from striation.solver.layout import JOB_TYPE, STATE_TYPE, Job
from striation.solver.sample import note, prepare, read_lane, row_of, select, set_geometry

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

# Runs of LANES floats. A pair holds the a tip, then the c tip; a triple, ln a, ln c and N.
_RUNS = {
    # Kept from step to step:
    "SLOT": 1, "STEP": 1, "LEADS": 1, "NOW": 3, "SPEED_NOW": 2, "TOLERANCE": 1, "LONGEST": 1,
    "OTHER_STEP": 1, "OTHER_MARGIN": 1, "OVERSHOOT": 1,
    "AMPLITUDE": 2, "POWER": 2, "SIMPLE_ABOVE": 2, "SCALE": 1, "HIGH": 1, "LOW": 1,
    "LOG_STOP": 2, "PER_STOP": 3, "PER_TOUGHNESS": 2, "PER_YIELD": 1,
    # Made anew in each step:
    "TRIAL": 3, "SPEED": 2, "MARGIN": 1, "ERROR": 3, "GROWTH": 1, "SLOPES": 21,
}  # fmt: skip
(
    SLOT, STEP, LEADS, NOW, SPEED_NOW, TOLERANCE, LONGEST, OTHER_STEP, OTHER_MARGIN, OVERSHOOT,
    AMPLITUDE, POWER, SIMPLE_ABOVE, SCALE, HIGH, LOW, LOG_STOP, PER_STOP, PER_TOUGHNESS, PER_YIELD,
    TRIAL, SPEED, MARGIN, ERROR, GROWTH, SLOPES, WORK_SIZE,
) = (LANES * int(start) for start in np.cumsum([0, *_RUNS.values()]))  # fmt: skip
_C, _N, _STAGE = LANES, 2 * LANES, 3 * LANES


@inner
def _enter(job: Job, tips: Any, state: Any, slot: int, lane: int) -> None:
    row, w, block = row_of(job, slot), shifted(doubles(job.work), lane), shifted(doubles(job.block), lane)
    if job.reweigh > 0 or tips[0].weighed == 0:
        select(job, tips, slot, state)
        prepare(job, tips)
    set_geometry(job, lane, shifted(row, at.GEOMETRY))
    block[THROUGH] = 0.0
    smooth = True
    for side in range(2):
        tip, law, pair = tips[side], shifted(row, at.LAW_C if side else at.LAW_A), shifted(w, side * LANES)
        summary = doubles(tip.summary)
        pair[AMPLITUDE] = law[COEFFICIENT] * doubles(tip.before)[tip.rows] / summary[TOTAL_COUNT]
        pair[POWER] = law[EXPONENT]
        pair[SIMPLE_ABOVE] = law[THRESHOLD] / summary[LEAST_RANGE] if law[EXPONENT] > 0.0 else math.inf
        pair[PER_TOUGHNESS] = 1.0 / row[at.TOUGHNESS_A + side]
        smooth &= pair[SIMPLE_ABOVE] == 0.0
    summary = doubles(tips[0].summary)
    state.block_cycles = summary[TOTAL_COUNT]
    w[SLOT], w[SCALE], w[HIGH], w[LOW] = slot, row[at.SCALE], summary[HIGHEST], summary[LOWEST]
    w[TOLERANCE] = job.tolerance if smooth else _LOOSE if tips[0].rows > 1 else smaller(job.tolerance, 0.1 * _LOOSE)
    w[LONGEST] = job.longest_step if smooth else smaller(job.longest_step, _LONGEST_WITH_KINKS)
    w[NOW], w[NOW + _C], w[NOW + _N] = state.a, state.c, 0.0
    w[LOG_STOP], w[LOG_STOP + _C], w[PER_STOP + _N] = row[at.A_STOP], row[at.C_STOP], 1.0 / state.most_cycles
    w[PER_YIELD], w[OVERSHOOT] = 1.0 / row[at.YIELD], math.inf


@inner
def _speeds(job: Job, tips: Any, states: Any, lanes: int, live: int) -> None:
    """Each tip's growth a cycle over its size, at TRIAL."""
    w, block = doubles(job.work), doubles(job.block)
    for lane in range(lanes):
        block[A + lane], block[C + lane] = exp(w[TRIAL + lane]), exp(w[TRIAL + _C + lane])
    call(job.geometry, lanes, block, doubles(job.geometry_data))
    unusual = 0
    for side in range(job.tips):
        pair, factors = shifted(w, side * LANES), shifted(block, side * LANES)
        for lane in range(lanes):
            gain = factors[K_A + lane] * w[SCALE + lane]
            speed = pair[AMPLITUDE + lane] * exp(fma(pair[POWER + lane], log(gain), -pair[TRIAL + lane]))
            simple = ((gain > pair[SIMPLE_ABOVE + lane]) | (gain == 0.0)) & (factors[RESIDUAL_A + lane] == 0.0)
            pair[SPEED + lane] = pick(simple, pick(gain == 0.0, 0.0, speed), -1.0)
            unusual += not simple
    if unusual > 0:
        _general_speeds(job, tips, states, live)


@inner
def _general_speeds(job: Job, tips: Any, states: Any, lanes: int) -> None:
    """The speeds marked -1, where the rate is no simple power of K: the law is summed over the spectrum."""
    w = doubles(job.work)
    if job.reweigh > 0:
        tips[0].weighed = tips[1].weighed = 0  # the tables are those of another lane's sample
    for lane in range(lanes):
        slot = int(w[SLOT + lane])
        select(job, tips, slot, states[slot])
        read_lane(job, tips, row_of(job, slot), lane)
        for side in range(job.tips):
            tip, place = tips[side], SPEED + side * LANES + lane
            if w[place] < 0.0:
                states[slot].irregular = 1
                growth = call(job.advance, tip, 0, tip.rows, 0.0) if doubles(job.control)[at.CANCEL] == 0.0 else 0.0
                w[place] = growth / (states[slot].block_cycles * tip.size) + 0.0 * tip.gain  # a gain of NaN must show


@inner
def _slopes(w: Doubles, lanes: int, speeds: Doubles, slopes: Doubles) -> None:
    for lane in range(lanes):
        per_lead = 1.0 / pick(w[LEADS + lane] > 0.0, speeds[_C + lane], speeds[lane])
        slopes[lane], slopes[_C + lane] = speeds[lane] * per_lead, speeds[_C + lane] * per_lead
        slopes[_N + lane] = per_lead


@inner
def _combine(w: Doubles, lanes: int, line: int, target: Doubles, origin: float) -> None:
    """target = origin * NOW + STEP * (a line of the tableau, times the slopes so far)."""
    b = _TABLEAU[line]
    b0, b1, b2, b3, b4, b5, b6 = b[0], b[1], b[2], b[3], b[4], b[5], b[6]
    for unknown in range(3):
        k, now, out = (
            shifted(w, SLOPES + unknown * LANES),
            shifted(w, NOW + unknown * LANES),
            shifted(target, unknown * LANES),
        )
        for lane in range(lanes):
            # Slopes of later stages are stale, and may be NaN.
            mix = fma(b1, pick(line > 0, k[_STAGE + lane], 0.0), b0 * k[lane])
            mix = fma(b2, pick(line > 1, k[2 * _STAGE + lane], 0.0), mix)
            mix = fma(b3, pick(line > 2, k[3 * _STAGE + lane], 0.0), mix)
            mix = fma(b4, pick(line > 3, k[4 * _STAGE + lane], 0.0), mix)
            mix = fma(b5, pick(line > 4, k[5 * _STAGE + lane], 0.0), mix)
            mix = fma(b6, pick(line > 5, k[6 * _STAGE + lane], 0.0), mix)
            out[lane] = fma(w[STEP + lane], mix, origin * now[lane])


@inline
def _closeness(w: Doubles, block: Doubles, lane: int) -> tuple[float, float, float, float, float]:
    """How near a lane is to each stop, where 1 is there: a, c, cycles, fracture and net-section yield."""
    high, low = w[HIGH + lane] * w[SCALE + lane], w[LOW + lane] * w[SCALE + lane]
    k_a = larger(block[K_A + lane] * high, block[K_A + lane] * low) + block[RESIDUAL_A + lane]
    k_c = larger(block[K_C + lane] * high, block[K_C + lane] * low) + block[RESIDUAL_C + lane]
    return (
        block[A + lane] * w[PER_STOP + lane],
        block[C + lane] * w[PER_STOP + _C + lane],
        w[TRIAL + _N + lane] * w[PER_STOP + _N + lane],
        larger(k_a * w[PER_TOUGHNESS + lane], k_c * w[PER_TOUGHNESS + _C + lane]),
        block[NET + lane] * larger(abs(high), abs(low)) * w[PER_YIELD + lane],
    )


@inner
def _margins(w: Doubles, block: Doubles, lanes: int) -> None:
    for lane in range(lanes):
        a, c, cycles, fracture, net = _closeness(w, block, lane)
        w[MARGIN + lane] = larger(larger(larger(a, c), cycles), larger(fracture, net)) - 1.0


@inner
def _try_step(job: Job, tips: Any, states: Any, lanes: int, live: int) -> None:
    w = doubles(job.work)
    _slopes(w, lanes, shifted(w, SPEED_NOW), shifted(w, SLOPES))
    for line in range(6):
        _combine(w, lanes, line, shifted(w, TRIAL), 1.0)
        _speeds(job, tips, states, lanes, live)
        _slopes(w, lanes, shifted(w, SPEED), shifted(w, SLOPES + (line + 1) * _STAGE))
    _combine(w, lanes, 6, shifted(w, ERROR), 0.0)
    _margins(w, doubles(job.block), lanes)
    for lane in range(lanes):
        in_life = abs(w[ERROR + _N + lane]) / larger(w[TRIAL + _N + lane], 1e-300)
        error = (_SHAPE * (abs(w[ERROR + lane]) + abs(w[ERROR + _C + lane])) + in_life) / w[TOLERANCE + lane]
        # Formulas for ellipses change branch at a = c, and across a kink the estimate is far too hopeful.
        crosses = (w[NOW + lane] > w[NOW + _C + lane]) != (w[TRIAL + lane] > w[TRIAL + _C + lane])
        error *= pick(crosses, _ACROSS_A_KINK, 1.0)
        w[ERROR + lane] = error
        w[GROWTH + lane] = pick(error < math.inf, larger(smaller(0.85 * power(error, -0.2), 4.0), 0.2), 0.2)


@inner
def _note_step(job: Job, tips: Any, state: Any, w: Doubles) -> None:
    """History within an accepted step, by Hermite's cubic."""
    pieces, values = int(w[STEP] / state.spacing) + 1, stack_doubles(3)
    for piece in range(1, pieces):
        t = piece / pieces
        for unknown in range(3):
            y = shifted(w, unknown * LANES)
            rise, first, last = y[TRIAL] - y[NOW], w[STEP] * y[SLOPES], w[STEP] * y[SLOPES + 6 * _STAGE]
            values[unknown] = y[NOW] + t * (rise + (1.0 - t) * ((first - rise) * (1.0 - t) - (last - rise) * t))
        note(job, tips, state, values[2], exp(values[0]), exp(values[1]), False)


@inline
def _plan(w: Doubles, step: float) -> None:
    """Sets the next step, and which tip leads it. It ends no later than the leading tip's stop."""
    if w[OVERSHOOT] == math.inf:
        w[LEADS] = w[SPEED_NOW] < 0.3 * w[SPEED_NOW + _C]
    lead = shifted(w, _C if w[LEADS] > 0.0 else 0)
    left, step = lead[LOG_STOP] - lead[NOW], smaller(step, w[LONGEST])
    w[STEP] = left if left < 1.1 * step else smaller(step, 0.5 * left)


@inner
def _arrive(job: Job, tips: Any, state: Any, row: Doubles, lane: int) -> bool:
    """Names the stop that a lane has reached. False if it is a breakthrough, after which the lane goes on."""
    w, block = shifted(doubles(job.work), lane), shifted(doubles(job.block), lane)
    a, c, cycles, fracture, net = _closeness(w, block, 0)
    nearest = larger(larger(larger(a, c), cycles), larger(fracture, net))
    state.cycles = w[TRIAL + _N]
    if state.cycles > 0.0:
        state.a, state.c = block[A] if state.through == 0 else state.a, block[C] if job.tips > 1 else state.c
    if fracture == nearest:
        state.stop = at.FRACTURE
    elif net == nearest:
        state.stop = at.NET_SECTION
    elif cycles == nearest:
        state.stop, state.cycles = at.CYCLE_LIMIT, state.most_cycles
    elif c == nearest:
        state.stop, state.c = int(row[at.C_CODE]), row[at.C_STOP]
    else:
        state.stop, state.a = int(row[at.A_CODE]), row[at.A_STOP]
    note(job, tips, state, state.cycles, state.a, state.c, True)
    if state.stop != at.BREAKTHROUGH:
        return True
    state.stop, state.through, state.through_cycles, state.through_c = at.GROWING, 1, state.cycles, state.c
    # A step of no length gives the through crack's speed and margin.
    block[THROUGH], w[PER_STOP], w[OVERSHOOT] = 1.0, 0.0, math.inf
    w[PER_TOUGHNESS + _C] = 1.0 / row[at.TOUGHNESS_THROUGH]
    w[SPEED_NOW], w[SPEED_NOW + _C], w[LEADS], w[STEP] = 0.0, 1.0, 1.0, 0.0
    return False


@inner
def _judge(job: Job, tips: Any, state: Any, row: Doubles, lane: int) -> bool:
    """Takes a lane's step or takes it back, and plans the next. True if the lane is finished."""
    w = shifted(doubles(job.work), lane)
    step, margin, error = w[STEP], w[MARGIN], w[ERROR]
    if not error <= 1.0 and not (step <= _SMALLEST_STEP and error < math.inf):  # a jump in rate is stepped over
        w[STEP] = step * w[GROWTH]
        return step <= _SMALLEST_STEP
    close = smaller(0.05 * job.tolerance, 1e-6)
    # The secant through this trial and the one before it, as a step from NOW.
    secant = step - margin * (step - w[OTHER_STEP]) / (margin - w[OTHER_MARGIN])
    if margin > close and step > 1e-13:
        w[OVERSHOOT], w[OTHER_STEP], w[OTHER_MARGIN] = step, step, margin
        w[STEP] = secant if 0.0 < secant < step else 0.5 * step
        return False
    if job.history_room > 0:
        _note_step(job, tips, state, w)
    w[NOW], w[NOW + _C], w[NOW + _N] = w[TRIAL], w[TRIAL + _C], w[TRIAL + _N]
    if margin >= -close:
        return _arrive(job, tips, state, row, lane)
    w[SPEED_NOW], w[SPEED_NOW + _C], w[OTHER_STEP], w[OTHER_MARGIN] = w[SPEED], w[SPEED + _C], 0.0, margin
    onward = larger(step * w[GROWTH], _SMALLEST_STEP) if step > 0.0 else _first_step(w)
    w[OVERSHOOT] = w[OVERSHOOT] - step if w[OVERSHOOT] > step else math.inf
    if w[OVERSHOOT] < math.inf:
        onward = smaller(onward, secant - step if 0.0 < secant - step < 2.0 * w[OVERSHOOT] else 0.5 * w[OVERSHOOT])
    _plan(w, onward)
    return False


@inline
def _first_step(w: Doubles) -> float:
    return 4.0 * math.sqrt(math.sqrt(w[TOLERANCE])) + 0.02


@inner
def _begin(job: Job, tips: Any, state: Any, row: Doubles, lane: int) -> bool:
    """Plans a lane's first step. True if it is finished already."""
    w = shifted(doubles(job.work), lane)
    fastest = larger(w[SPEED], w[SPEED + _C])
    note(job, tips, state, 0.0, state.a, state.c, True)
    if w[MARGIN] >= 0.0:
        return _arrive(job, tips, state, row, lane)
    if w[SPEED] + w[SPEED + _C] == 0.0:
        state.stop = at.NO_GROWTH
        return True
    w[SPEED_NOW], w[SPEED_NOW + _C], w[OTHER_STEP], w[OTHER_MARGIN] = w[SPEED], w[SPEED + _C], 0.0, w[MARGIN]
    _plan(w, _first_step(w))
    costly = w[SIMPLE_ABOVE] > 0.0 and tips[0].rows > 1
    return costly and fastest * state.block_cycles * _FEW_BLOCKS > 1.0


@inline
def _move_lane(job: Job, source: int, target: int) -> None:
    w, block = doubles(job.work), doubles(job.block)
    for run in range(0, TRIAL, LANES):
        w[run + target] = w[run + source]
    for run in range(0, CONSTANTS * LANES, LANES):
        block[run + target] = block[run + source]
    block[THROUGH + target] = block[THROUGH + source]


@callback(types.float64(JOB_TYPE, Records(TIP_TYPE), Records(STATE_TYPE), types.int64, types.int64))
def integrate(job: Job, tips: Any, states: Any, first: int, last: int) -> float:
    """Integrates the restarted samples in slots first to last - 1."""
    w, lanes = doubles(job.work), 0
    for slot in range(first, last):
        if states[slot].stop == at.GROWING:
            _enter(job, tips, states[slot], slot, lanes)
            lanes += 1
    for side in range(2):
        pair = shifted(w, side * LANES)
        for lane in range(lanes):
            pair[NOW + lane] = pair[TRIAL + lane] = log(pair[NOW + lane])
            pair[PER_STOP + lane] = 1.0 / pair[LOG_STOP + lane]
            pair[LOG_STOP + lane] = log(pair[LOG_STOP + lane])
            w[TRIAL + _N + lane] = w[SPEED + _C + lane] = 0.0
    entered = lanes
    _speeds(job, tips, states, lanes, lanes)
    _margins(w, doubles(job.block), lanes)
    for steps in range(_MOST_STEPS):
        for lane in range(lanes - 1, -1, -1):
            slot = int(w[SLOT + lane])
            state, row = states[slot], row_of(job, slot)
            if _judge(job, tips, state, row, lane) if steps else _begin(job, tips, state, row, lane):
                lanes -= 1
                if lane < lanes:
                    _move_lane(job, lanes, lane)
        if lanes == 0 or doubles(job.control)[at.CANCEL] > 0.0:
            break
        # Finished lanes fill the last vector, which is quicker than taking the live ones singly.
        _try_step(job, tips, states, min(entered, (lanes + 3) & ~3), lanes)
    return 0.0
