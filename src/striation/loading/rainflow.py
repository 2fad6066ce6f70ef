"""Turning points, and rainflow counting by ASTM E1049 without binning. Both take linear time."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from striation.core.arrays import Floats, Integers
from striation.errors import within_memory
from striation.fields import Number, finite_array, labelled
from striation.kernels.jit import Kernel, inner
from striation.kernels.pointers import Doubles

Places: TypeAlias = list[int]  # to compiled code, an array of int64 or a pointer to them


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, in the order of their peaks.

    Attributes
    ----------
    max, min : ndarray
        The peak and the valley of each cycle.
    count : ndarray
        1 for a whole cycle, and 0.5 for a half.
    peak_position, valley_position : ndarray of int
        The indices of each peak and valley in the signal.
    repeating : bool
        Whether the signal was counted as a block that repeats.
    """

    max: Floats
    min: Floats
    count: Floats
    peak_position: Integers
    valley_position: Integers
    repeating: bool

    @property
    def range(self) -> Floats:
        """Each cycle's peak minus its valley."""
        return self.max - self.min

    def __len__(self) -> int:
        return len(self.count)


def _walk(signal: Doubles, length: int, start: int, steps: int, gate: float, turns: Places) -> int:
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
        place = place + 1 if place + 1 < length else 0
    if direction != 0:
        turns[found] = high if direction > 0 else low
        found += 1
    return found


def _pair(values: Doubles, turns: int, repeating: bool, stack: Places, partner: Places, count: Doubles) -> None:
    """The three-point rule. A range is filed under its earlier turn, with its later turn and its count."""
    bottom, top = 0, -1
    for turn in range(turns):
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


# Each serves both Python and the kernels that count channels.
_find_turns, _pair_turns = Kernel(_walk), Kernel(_pair)
find_turns, pair_turns = inner(_walk), inner(_pair)


def _checked(signal: ArrayLike, gate: float) -> tuple[Floats, float]:
    with labelled("signal"):
        values = finite_array(signal)
    with labelled("gate"):
        return values, Number(least=0).parse(gate, needs_unit=False)


def _turn_positions(values: Floats, gate: float, repeating: bool) -> Integers:
    turns = np.empty(len(values) + 1, dtype=np.int64)
    if not len(values):
        return turns[:0]
    # A repeating block is read from its highest peak round to that peak again, so every cycle closes.
    start = int(np.argmax(values)) if repeating else 0
    return turns[: _find_turns(values, len(values), start, len(values) + repeating, gate, turns)]


@within_memory
def turning_points(signal: ArrayLike, *, gate: float = 0.0) -> Floats:
    """Find the peaks and valleys of a signal.

    Parameters
    ----------
    signal : array_like
        The loads in the order in which they occur, in any unit.
    gate : float, default 0
        Reversals smaller than this, in the signal's unit, are dropped.

    Returns
    -------
    ndarray
        The loads at which the signal turns, in order, with its two ends.

    Raises
    ------
    InputError
        If the signal is not a flat list of finite numbers, or the gate is negative.

    Examples
    --------
    >>> from striation import turning_points
    >>> turning_points([0, 5, 10, 9.5, 12, 3], gate=1).tolist()
    [0.0, 12.0, 3.0]
    """
    values, gate = _checked(signal, gate)
    return values[_turn_positions(values, gate, repeating=False)]


@within_memory
def rainflow(signal: ArrayLike, *, once: bool = False, gate: float = 0.0) -> Cycles:
    """Count the cycles of a signal by the rainflow method of ASTM E1049, without binning.

    Parameters
    ----------
    signal : array_like
        The loads in the order in which they occur, in any unit.
    once : bool, default False
        Whether the signal occurs only once, which leaves half cycles. Otherwise it is a block that repeats, and
        every cycle closes.
    gate : float, default 0
        Reversals smaller than this, in the signal's unit, are dropped.

    Returns
    -------
    Cycles
        The cycles in the order of their peaks.

    Raises
    ------
    InputError
        If the signal is not a flat list of finite numbers, or the gate is negative.

    Examples
    --------
    >>> from striation import rainflow
    >>> rainflow([0, 10, 2, 8, -4, 6]).range.tolist()
    [14.0, 6.0, 6.0]
    """
    values, gate = _checked(signal, gate)
    turns = _turn_positions(values, gate, repeating=not once)
    partner, count = np.empty_like(turns), np.zeros(len(turns))
    _pair_turns(values[turns], len(turns), not once, np.empty_like(turns), partner, count)
    filed = np.flatnonzero(count)
    first, second = turns[filed], turns[partner[filed]]
    falling = values[first] > values[second]
    peak, valley = np.where(falling, first, second), np.where(falling, second, first)
    order = np.empty(len(peak), dtype=np.int64)
    _order_by(peak, np.zeros(len(values) + 1, dtype=np.int64), order)
    peak, valley = peak[order], valley[order]
    return Cycles(values[peak], values[valley], count[filed][order], peak, valley, repeating=not once)


@Kernel
def _order_by(positions: Integers, slots: Integers, order: Integers) -> None:
    """A stable counting sort."""
    for position in positions:
        slots[position + 1] += 1
    for position in range(1, len(slots)):
        slots[position] += slots[position - 1]
    for cycle in range(len(positions)):
        order[slots[positions[cycle]]] = cycle
        slots[positions[cycle]] += 1
