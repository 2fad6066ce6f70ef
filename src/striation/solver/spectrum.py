"""A case's load as the solvers take it: scaled to 1, turned the way that opens the crack, and put in order."""

import math
from typing import NamedTuple

import numpy as np

from striation.case import Setup
from striation.core.arrays import Floats, Integers, Mask, PerSample, Truth
from striation.geometry.part import Part, describe
from striation.loading import schedule
from striation.loading.loads import LoadBlock
from striation.solver.layout import ENDLESS

# The count of a hold: it takes no time and grows nothing, but its load is checked and remembered.
_INSTANT = 1e-30
_SHORTEST_LOOP = 256  # rows; a shorter block is laid end to end, to spare the loop its wrapping round
_ROWS_A_CYCLE = 32  # the most rows of a mixed load that share one cycle


class Period(NamedTuple):
    """The levels that repeat, with shape (3, levels) or (samples, 3, levels), and what they stand for."""

    levels: Floats
    too_rare: bool = False  # see Schedule


def _is_mirrored(setup: Setup, block: LoadBlock) -> Truth:
    """Whether the lowest load opens the initial crack more than the highest does."""
    highest, lowest = block.rows[..., 0, :].max(axis=-1), block.rows[..., 1, :].min(axis=-1)
    if not (np.any(lowest < 0) and setup.part.may_open_in_reverse()):
        return False
    factors = setup.part.factors(setup.case.crack.a, 1.0 if setup.case.crack.c is None else setup.case.crack.c, False)
    most, least = np.maximum(factors.k_a, factors.k_c), np.minimum(factors.k_a, factors.k_c)
    forwards, backwards = np.maximum(most * highest, 0), np.maximum(least * lowest, 0)
    return np.where(forwards == backwards, (backwards > 0) & (most + least < 0), backwards > forwards)


def _joined(block: LoadBlock) -> LoadBlock:
    """Equal neighbours as one row, so that it cannot matter how a count was split."""
    starts = np.flatnonzero(np.r_[True, np.diff(block.rows[:2]).any(axis=0) | np.diff(block.idle)])
    rows = np.vstack([block.rows[:2, starts], np.add.reduceat(block.rows[2], starts)])
    return LoadBlock(rows, block.scale, block.idle[starts])


def unit_block(setup: Setup) -> LoadBlock:
    """The load's block with a largest load of 1, whose `scale` is the stress in MPa that 1 stands for.

    If a negative load opens the crack, the block is mirrored and the scale is negative. So a problem and its
    mirror come to the same numbers.
    """
    block = setup.load.block(False)
    if np.all(_is_mirrored(setup, block)):
        block = setup.load.block(True)
    if block.rows.ndim == 2 and not block.rows[2].all():
        occurring = block.rows[2] > 0
        block = LoadBlock(block.rows[:, occurring], block.scale, block.idle[occurring])
    if block.rows.ndim == 2 and not setup.load.is_signal:
        block = _joined(block)
    largest = np.abs(block.rows[..., :2, :]).max(axis=(-2, -1))
    block.rows[..., :2, :] /= largest[..., None, None]
    return block._replace(scale=block.scale * largest * setup.stress_per_load)


def peak_stress(setup: Setup) -> float:
    """The stress in MPa that opens the initial crack most: the highest, as a rule. Single overloads are left out."""
    block = unit_block(setup)
    return float(block.scale * block.rows[0].max())


def loaded_part(setup: Setup, block: LoadBlock, angle: PerSample | None = None) -> Part:
    """The part, told which way it is loaded: that decides which face of a through crack grows."""
    geometry = setup.case.geometry if angle is None else setup.case.geometry.model_copy(update={"angle": angle})
    if not setup.part.may_open_in_reverse():
        return setup.part if angle is None else describe(geometry)
    peaks, valleys, counts = np.moveaxis(block.growing_rows(), -2, 0)
    forwards = (counts * (np.maximum(peaks, 0) - np.maximum(valleys, 0)) ** 3).sum(axis=-1)
    backwards = (counts * (np.minimum(peaks, 0) - np.minimum(valleys, 0)) ** 3).sum(axis=-1)
    return describe(geometry, (np.sign(block.scale), np.cbrt(backwards / (forwards + 1e-300))))


def _needs_schedule(setup: Setup, counts: Floats) -> Truth:
    return (
        np.full(counts.shape[:-1], setup.has_memory) if setup.load.is_mixed else schedule.is_rare(counts).any(axis=-1)
    )


def _levels(setup: Setup, block: LoadBlock) -> Integers:
    """Which rows are equal. Where only `clip` or `gate` differs between samples, that is the same for all."""
    rows = block.rows if block.rows.ndim == 2 else setup.load.unclipped().rows
    mirrored = rows is not block.rows and np.all(block.scale < 0)
    peaks, valleys = rows[..., 0, :], rows[..., 1, :]
    return schedule.levels_of(-valleys, -peaks) if mirrored else schedule.levels_of(peaks, valleys)


def _counts(setup: Setup, block: LoadBlock) -> Floats:
    """The counts to schedule: for the same reason, those from before `clip` and `gate` if samples differ."""
    return (block.rows if block.rows.ndim == 2 else setup.load.unclipped().rows)[..., 2, :]


def sample_kinds(setup: Setup, samples: int) -> Integers | None:
    """A label for each sample of a study's case. Those with one label share an order of rows; None if all do."""
    block = setup.load.block(False)
    keys = [np.broadcast_to(_is_mirrored(setup, block), samples)[:, None]]
    if block.rows.ndim == 3 and (counts := _counts(setup, block)).ndim == 2:
        scheduled = np.reshape(_needs_schedule(setup, counts), (-1, 1))
        keys += [counts * scheduled, _levels(setup, block) * scheduled] if scheduled.any() else []
    key = np.hstack(keys)
    return None if (key == key[0]).all() else np.unique(key, axis=0, return_inverse=True)[1].ravel()


def _without_needless_holds(rows: Floats, idle: Mask) -> Floats:
    """Leaves out each hold that lies within the next real cycle, which is about to do all that it would."""
    real = np.flatnonzero(~idle)
    upcoming = rows[:, real[np.searchsorted(real, np.arange(len(idle))) % len(real)]]
    return rows[:, ~idle | (rows[0] > upcoming[0]) | (rows[1] < upcoming[1])]


def period_of(setup: Setup, block: LoadBlock) -> Period:
    """The rows in the order in which they come. The samples of a study's case must be of one kind."""
    rows, idle, too_rare, counts = block.rows.copy(), block.idle, False, _counts(setup, block)
    if np.all(_needs_schedule(setup, counts)):
        levels, counts = np.atleast_2d(_levels(setup, block))[0], np.atleast_2d(counts)[0]
        source, counts, too_rare = (schedule.mixed if setup.load.is_mixed else schedule.in_order)(levels, counts)
        rows, idle = rows[..., source], idle[..., source]
        rows[..., 2, :] = np.where(rows[..., 2, :] > 0, counts, 0.0)
    elif setup.load.is_mixed:  # each cycle holds a share of every row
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
