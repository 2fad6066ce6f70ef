"""The look-up between rate curves at several stress ratios, which `table` and `unigrow` share.

Between two ratios, ln K is interpolated at equal rate. Beyond the outer ratios the nearest curve holds; beyond a
curve's ends its last slope does. An even grid tells which piece of the curves a cycle is likely to be on, and the
search steps on from there.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.kernels.jit import for_type, inline
from striation.kernels.layouts import offsets
from striation.kernels.maths import fma, larger, pick, smaller
from striation.kernels.pointers import Doubles, Singles, as_singles, shifted
from striation.kernels.vector_memory import eights_at, singles_at
from striation.kernels.vectors import VECTOR, Vector, count_of, floor, spread

_BINS, _ROWS_BETWEEN = 512, 8  # of the grid: along ln K, and from one ratio to the next
_ROUNDING = 4e-6  # of ln K in a vector


class _HeadLayout(NamedTuple):
    """After it come the ratios, ln rate of each level, and a row of ln K for each ratio. The rest is float32."""

    ratios: int = 1
    levels: int = 1
    least_log_k: int = 1
    per_bin: int = 1
    gaps: int = 1  # where these three start: each gap's lower ratio and 1 / its width;
    pieces: int = 1  # eight figures for each piece in each gap;
    grid: int = 1  # and the likely piece
    end: int = 0


_HEAD = offsets(_HeadLayout)


def flatten(ratios: Iterable[float], log_rates: Floats, log_k: Floats) -> Floats:
    """The table that the look-ups read. `log_k` has one rising row for each R, over the same `log_rates`."""
    listed = np.array(list(ratios))
    if len(listed) == 1:
        listed, log_k = listed[0] + np.arange(2), np.repeat(log_k, 2, axis=0)
    least, per_bin = log_k.min(), _BINS / np.ptp(log_k)
    exact = np.r_[listed, log_rates, log_k.ravel()]
    gaps = np.column_stack([listed[:-1], 1 / np.diff(listed)])
    rough = [gaps, _pieces(log_rates, log_k), _likely_pieces((log_k - least) * per_bin)]
    packed = [part.astype(np.float32).ravel().view(np.float64) for part in rough]
    starts = np.cumsum([_HEAD.end + len(exact), len(packed[0]), len(packed[1])])
    return np.concatenate([[len(listed), len(log_rates), least, per_bin], starts, exact, *packed])


def _pieces(log_rates: Floats, log_k: Floats) -> Floats:
    """Where each starts and how wide it is, each with its change across the gap; its rates; and its neighbours."""
    starts, widths, place = log_k[:, :-1], np.diff(log_k), np.arange(len(log_rates) - 1)
    across = starts[:-1], np.diff(starts, axis=0), widths[:-1], np.diff(widths, axis=0)
    along = log_rates[:-1], np.diff(log_rates), -1.0 * (place > 0), 1.0 * (place < place[-1])
    return np.stack(np.broadcast_arrays(*across, *along), axis=-1)


def _likely_pieces(in_bins: Floats) -> Floats:
    """For the middle of each bin, how many inner knots lie before it."""
    blends = (np.arange(_ROWS_BETWEEN)[:, None] + 0.5) / _ROWS_BETWEEN
    knots = in_bins[:-1, None, 1:-1] + blends * np.diff(in_bins, axis=0)[:, None, 1:-1]
    rows = np.arange((len(in_bins) - 1) * _ROWS_BETWEEN).reshape(-1, _ROWS_BETWEEN, 1)
    firsts = rows * (_BINS + 1) + np.clip(np.rint(knots).astype(int), 0, _BINS)
    passed = np.bincount(firsts.ravel(), minlength=rows.size * (_BINS + 1)).reshape(-1, _BINS + 1)
    return passed.cumsum(axis=1)[:, :-1] * 1.0


@inline
def _part(table: Doubles, name: int) -> Singles:
    return as_singles(shifted(table, int(table[name])))


@inline
def _bin_of(table: Doubles, log_k: float) -> float:
    return smaller(larger((log_k - table[_HEAD.least_log_k]) * table[_HEAD.per_bin], 0.0), _BINS - 1.0)


@inline
def place_among_ratios(table: Doubles, ratio: Vector) -> Vector:
    """In gaps from the lowest, and just short of the highest."""
    gaps, gap_count, place = _part(table, _HEAD.gaps), int(table[_HEAD.ratios]) - 1, spread(0.0)
    for gap in range(gap_count):
        place += smaller(larger((ratio - gaps[2 * gap]) * gaps[2 * gap + 1], 0.0), 1.0)
    return smaller(place, gap_count * (1.0 - 2e-7))


@inline
def likely_piece(table: Doubles, place: Vector, log_k: Vector) -> Vector:
    cell = floor(place * _ROWS_BETWEEN) * _BINS + floor(_bin_of(table, log_k))
    return floor(place) * (table[_HEAD.levels] - 1.0) + singles_at(_part(table, _HEAD.grid), cell)[0]


@inline
def log_rates_from(table: Doubles, piece: Vector, place: Vector, log_k: Vector) -> Vector:
    """Steps on from these pieces until each holds its cycle."""
    blend, steps_left = place - floor(place), table[_HEAD.levels]
    while True:
        found = eights_at(_part(table, _HEAD.pieces), 8.0 * piece)
        start, start_change, width, width_change, log_rate, rise, back, onward = found
        into, width = log_k - (start + blend * start_change), width + blend * width_change
        step = pick(into < -_ROUNDING, back, pick(into > width + _ROUNDING, onward, 0.0))
        if count_of(abs(step) > 0.0) == 0 or steps_left <= 0.0:
            return log_rate + rise * into / width
        piece, steps_left = piece + step, steps_left - 1.0


def _vector_log_rate(table: Doubles, ratio: Vector, log_k: Vector) -> Vector:
    place = place_among_ratios(table, ratio)
    return log_rates_from(table, likely_piece(table, place, log_k), place, log_k)


@for_type(VECTOR, _vector_log_rate)
def log_rate_at(table: Doubles, ratio: float, log_k: float) -> float:
    ratios, levels, gap = shifted(table, _HEAD.end), int(table[_HEAD.levels]), 0
    for inner in range(1, int(table[_HEAD.ratios]) - 1):
        gap += ratios[inner] <= ratio
    blend = smaller(larger((ratio - ratios[gap]) / (ratios[gap + 1] - ratios[gap]), 0.0), 1.0)
    row = gap * _ROWS_BETWEEN + min(int(blend * _ROWS_BETWEEN), _ROWS_BETWEEN - 1)
    piece = int(_part(table, _HEAD.grid)[row * _BINS + int(_bin_of(table, log_k))])
    log_rates = shifted(ratios, int(table[_HEAD.ratios]))
    knots = shifted(log_rates, levels * (gap + 1))
    while piece > 0 and log_k < _between(knots, piece, levels, blend):
        piece -= 1
    while piece < levels - 2 and log_k >= _between(knots, piece + 1, levels, blend):
        piece += 1
    left, right = _between(knots, piece, levels, blend), _between(knots, piece + 1, levels, blend)
    return fma((log_k - left) / (right - left), log_rates[piece + 1] - log_rates[piece], log_rates[piece])


@inline
def _between(knots: Doubles, level: int, levels: int, blend: float) -> float:
    return fma(blend, knots[levels + level] - knots[level], knots[level])
