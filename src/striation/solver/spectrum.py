"""A case's load as the solvers take it: scaled to 1, turned the way that opens the crack, and put in order."""

import math
from typing import NamedTuple

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats, Integers, Mask, PerSample, Truth
from striation.geometry.base import Geometry
from striation.loading import schedule
from striation.loading.loads import LoadBlock
from striation.solver.layout import ENDLESS

# The count of a hold: it takes no time and grows nothing, but its load is checked and remembered.
_INSTANT = 1e-30
_SHORTEST_LOOP = 256  # rows; a shorter block is laid end to end, to spare the loop its wrapping round
_ROWS_A_CYCLE = 32  # the most rows of a mixed load that share one cycle


class Period(NamedTuple):
    """The rows that the kernels repeat, with shape (3, rows) or (samples, 3, rows), and what they stand for."""

    rows: Floats
    too_rare: bool = False  # see Schedule


def stress_per_load(case: Case) -> PerSample:
    return 1 / case.geometry._loaded_area() if case.load._is_force else 1.0


def _is_mirrored(case: Case, block: LoadBlock) -> Truth:
    """Whether the lowest load opens the initial crack more than the highest does."""
    highest, lowest = block.rows[..., 0, :].max(axis=-1), block.rows[..., 1, :].min(axis=-1)
    if not (np.any(lowest < 0) and case.geometry._may_open_in_reverse()):
        return False
    factors = case.geometry._factors(case.crack.a, 1.0 if case.crack.c is None else case.crack.c)
    most, least = np.maximum(factors.k_a, factors.k_c), np.minimum(factors.k_a, factors.k_c)
    forwards, backwards = np.maximum(most * highest, 0), np.maximum(least * lowest, 0)
    return np.where(forwards == backwards, (backwards > 0) & (most + least < 0), backwards > forwards)


def _joined(block: LoadBlock) -> LoadBlock:
    """Equal neighbours as one row, so that it cannot matter how a count was split."""
    starts = np.flatnonzero(np.r_[True, np.diff(block.rows[:2]).any(axis=0) | np.diff(block.idle)])
    rows = np.vstack([block.rows[:2, starts], np.add.reduceat(block.rows[2], starts)])
    return LoadBlock(rows, block.scale, block.idle[starts])


def unit_block(case: Case) -> LoadBlock:
    """The load's block with a largest load of 1, whose `scale` is the stress in MPa that 1 stands for.

    If a negative load opens the crack, the block is mirrored and the scale is negative. So a problem and its
    mirror come to the same numbers.
    """
    block = case.load._block()
    if np.all(_is_mirrored(case, block)):
        block = case.load._block(mirrored=True)
    if block.rows.ndim == 2 and not block.rows[2].all():
        occurring = block.rows[2] > 0
        block = LoadBlock(block.rows[:, occurring], block.scale, block.idle[occurring])
    if block.rows.ndim == 2 and not case.load._is_signal():
        block = _joined(block)
    largest = np.abs(block.rows[..., :2, :]).max(axis=(-2, -1))
    block.rows[..., :2, :] /= largest[..., None, None]
    return block._replace(scale=block.scale * largest * stress_per_load(case))


def peak_stress(case: Case) -> float:
    """The stress in MPa that opens the initial crack most: the highest, as a rule. Single overloads are left out."""
    block = unit_block(case)
    return float(block.scale * block.rows[0].max())


def loaded_geometry(case: Case, block: LoadBlock) -> Geometry:
    """The geometry, told which way it is loaded: that decides which face of a through crack grows."""
    if not case.geometry._may_open_in_reverse():
        return case.geometry
    peaks, valleys, counts = np.moveaxis(block.growing_rows(), -2, 0)
    forwards = (counts * (np.maximum(peaks, 0) - np.maximum(valleys, 0)) ** 3).sum(axis=-1)
    backwards = (counts * (np.minimum(peaks, 0) - np.minimum(valleys, 0)) ** 3).sum(axis=-1)
    return case.geometry._loaded(np.sign(block.scale), np.cbrt(backwards / (forwards + 1e-300)))


def _needs_schedule(case: Case, counts: Floats, has_memory: bool) -> Truth:
    return np.full(counts.shape[:-1], has_memory) if case.load._is_mixed() else schedule.is_rare(counts).any(axis=-1)


def _levels(case: Case, block: LoadBlock) -> Integers:
    """Which rows are equal. Where only `clip` or `gate` differs between samples, that is the same for all."""
    rows = block.rows if block.rows.ndim == 2 else case.load._unclipped().rows
    mirrored = rows is not block.rows and np.all(block.scale < 0)
    peaks, valleys = rows[..., 0, :], rows[..., 1, :]
    return schedule.levels_of(-valleys, -peaks) if mirrored else schedule.levels_of(peaks, valleys)


def _counts(case: Case, block: LoadBlock) -> Floats:
    """The counts to schedule: for the same reason, those from before `clip` and `gate` if samples differ."""
    return (block.rows if block.rows.ndim == 2 else case.load._unclipped().rows)[..., 2, :]


def sample_kinds(case: Case, samples: int, has_memory: bool) -> Integers | None:
    """A label for each sample of a study's case. Those with one label share an order of rows; None if all do."""
    block = case.load._block()
    keys = [np.broadcast_to(_is_mirrored(case, block), samples)[:, None]]
    if block.rows.ndim == 3 and (counts := _counts(case, block)).ndim == 2:
        scheduled = np.reshape(_needs_schedule(case, counts, has_memory), (-1, 1))
        keys += [counts * scheduled, _levels(case, block) * scheduled] if scheduled.any() else []
    key = np.hstack(keys)
    return None if (key == key[0]).all() else np.unique(key, axis=0, return_inverse=True)[1].ravel()


def _without_needless_holds(rows: Floats, idle: Mask) -> Floats:
    """Leaves out each hold that lies within the next real cycle, which is about to do all that it would."""
    real = np.flatnonzero(~idle)
    upcoming = rows[:, real[np.searchsorted(real, np.arange(len(idle))) % len(real)]]
    return rows[:, ~idle | (rows[0] > upcoming[0]) | (rows[1] < upcoming[1])]


def period_of(case: Case, block: LoadBlock, has_memory: bool) -> Period:
    """The rows in the order in which they come. The samples of a study's case must be of one kind."""
    rows, idle, too_rare, counts = block.rows.copy(), block.idle, False, _counts(case, block)
    if np.all(_needs_schedule(case, counts, has_memory)):
        levels, counts = np.atleast_2d(_levels(case, block))[0], np.atleast_2d(counts)[0]
        source, counts, too_rare = (schedule.mixed if case.load._is_mixed() else schedule.in_order)(levels, counts)
        rows, idle = rows[..., source], idle[..., source]
        rows[..., 2, :] = np.where(rows[..., 2, :] > 0, counts, 0.0)
    elif case.load._is_mixed():  # each cycle holds a share of every row
        rows[..., 2, :] *= np.asarray(max(1, rows.shape[-1] / _ROWS_A_CYCLE) / block.cycles())[..., None]
    if idle.any():
        rows[..., 2, :] = np.where(idle, _INSTANT, rows[..., 2, :])
        rows = _without_needless_holds(rows, idle) if rows.ndim == 2 else rows
    if rows.shape[-1] == 1:
        rows[..., 2, :] = ENDLESS
    return Period(rows, too_rare)


def for_the_loop(rows: Floats, has_memory: bool) -> Floats:
    repeats = math.ceil(_SHORTEST_LOOP / rows.shape[-1]) if has_memory and rows.shape[-1] > 1 else 1
    return np.ascontiguousarray(np.tile(rows, repeats) if repeats > 1 else rows)
