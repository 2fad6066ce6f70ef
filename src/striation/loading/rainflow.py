"""Turning points, and rainflow counting by ASTM E1049 without binning. Both take linear time."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from striation.errors import InputError, within_memory
from striation.fields import Floats, Number, finite_array
from striation.kernels.jit import Kernel


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, in the order of their peaks. Positions are indices into the signal."""

    max: Floats
    min: Floats
    count: Floats
    peak_position: NDArray[np.int64]
    valley_position: NDArray[np.int64]
    repeating: bool

    @property
    def range(self) -> Floats:
        return self.max - self.min

    def __len__(self) -> int:
        return len(self.count)


@Kernel
def _find_turns(signal: Any, start: int, steps: int, gate: float, turns: Any) -> int:
    """Walks `steps` points from `start`, wrapping round. Writes each turn's position; returns how many."""
    found, direction = 0, 0
    high = low = place = start
    for _ in range(steps):
        value = signal[place]
        if direction >= 0 and value > signal[high]:
            high = place
        if direction <= 0 and value < signal[low]:
            low = place
        fall, rise = signal[high] - value, value - signal[low]
        if direction >= 0 and fall > 0.0 and fall >= gate:
            turns[found] = high
            found, direction, low = found + 1, -1, place
        elif direction <= 0 and rise > 0.0 and rise >= gate:
            turns[found] = low
            found, direction, high = found + 1, 1, place
        place = place + 1 if place + 1 < len(signal) else 0
    if direction != 0:
        turns[found] = high if direction > 0 else low
        found += 1
    return found


@Kernel
def _pair_turns(values: Any, repeating: bool, stack: Any, partner: Any, count: Any) -> None:
    """The three-point rule. A range is filed under its earlier turn, with its later turn and its count."""
    bottom, top = 0, -1
    for turn in range(len(values)):
        top += 1
        stack[top] = turn
        while top - bottom >= 2:
            first, second = stack[top - 2], stack[top - 1]
            # Levels are compared, not ranges, so rounding cannot break a tie.
            rising = values[turn] > values[second]
            if values[turn] < values[first] if rising else values[turn] > values[first]:
                break
            partner[first] = second
            if top - bottom == 2 and not repeating:
                count[first] = 0.5
                bottom += 1
            else:
                count[first] = 1.0
                top -= 2
                stack[top] = turn
    for place in range(bottom, top):
        partner[stack[place]] = stack[place + 1]
        count[stack[place]] = 0.5


def _checked(signal: ArrayLike, gate: float) -> tuple[Floats, float]:
    key = "signal"
    try:
        values = finite_array(signal)
        key = "gate"
        return values, Number(least=0, below=math.inf).parse(gate, needs_unit=False)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def _turn_positions(values: Floats, gate: float, repeating: bool) -> NDArray[np.int64]:
    turns = np.empty(len(values) + 1, dtype=np.int64)
    if not len(values):
        return turns[:0]
    # A repeating block is read from its highest peak round to that peak again, so every cycle closes.
    start = int(np.argmax(values)) if repeating else 0
    return turns[: _find_turns(values, start, len(values) + repeating, gate, turns)]


@within_memory
def turning_points(signal: ArrayLike, *, gate: float = 0.0) -> Floats:
    """The peaks and valleys of a signal, in order. Reversals smaller than `gate` are dropped."""
    values, gate = _checked(signal, gate)
    return values[_turn_positions(values, gate, repeating=False)]


@within_memory
def rainflow(signal: ArrayLike, *, once: bool = False, gate: float = 0.0) -> Cycles:
    """Count a signal as a block that repeats, or `once`, which leaves half cycles."""
    values, gate = _checked(signal, gate)
    turns = _turn_positions(values, gate, repeating=not once)
    partner, count = np.empty_like(turns), np.zeros(len(turns))
    _pair_turns(values[turns], not once, np.empty_like(turns), partner, count)
    filed = np.flatnonzero(count)
    first, second = turns[filed], turns[partner[filed]]
    falling = values[first] > values[second]
    peak, valley = np.where(falling, first, second), np.where(falling, second, first)
    order = np.empty(len(peak), dtype=np.int64)
    _order_by(peak, np.zeros(len(values) + 1, dtype=np.int64), order)
    peak, valley = peak[order], valley[order]
    return Cycles(values[peak], values[valley], count[filed][order], peak, valley, repeating=not once)


@Kernel
def _order_by(positions: Any, slots: Any, order: Any) -> None:
    """A stable counting sort."""
    for position in positions:
        slots[position + 1] += 1
    for position in range(1, len(slots)):
        slots[position] += slots[position - 1]
    for cycle in range(len(positions)):
        order[slots[positions[cycle]]] = cycle
        slots[positions[cycle]] += 1
