"""A case's load as the solvers take it: scaled to 1, turned the way that opens the crack, and put in order."""

import math
from functools import cached_property

import numpy as np

from striation.case import Setup
from striation.core.arrays import Floats, Integers, Mask, PerSample, Truth, anywhere, everywhere
from striation.geometry.part import Part, describe, stressed
from striation.loading import schedule
from striation.loading.clock import Clock
from striation.loading.figures import Figures, figures_of
from striation.loading.loads import LoadBlock, Loading
from striation.solver import envelope
from striation.solver.layout import ENDLESS

# The count of a hold: it takes no time and grows nothing, but its load is checked and remembered.
_INSTANT = 1e-30
_SHORTEST_LOOP = 256  # levels; a shorter block is laid end to end, to spare the loop its wrapping round
_FEWEST_POINTS = 64
_LEVELS_A_CYCLE = 32  # the most levels of a mixed load that share one cycle


class UnitLoad:
    """A load's block with a largest load of 1. It holds nothing of the load's `scale`, so a spectrum can keep it.

    If a negative load opens the crack, the block is mirrored and `size` is negative. So a problem and its mirror
    come to the same numbers. Arrays have shape (3, n), or (samples, 3, n) where the rows differ between samples.
    """

    def __init__(self, load: Loading, mirrored: bool, has_memory: bool, in_true_order: bool) -> None:
        rows, _, idle = load.block(mirrored)
        if rows.ndim == 2 and not rows[2].all():
            rows, idle = rows[:, rows[2] > 0], idle[rows[2] > 0]
        if rows.ndim == 2 and (not load.is_signal or rows[2].max() > 1):
            rows, idle = _joined(rows, idle)
        largest = np.maximum(rows[..., 0, :].max(axis=-1), -rows[..., 1, :].min(axis=-1))
        rows[..., :2, :] /= largest[..., None, None]
        self.rows, self.idle, self.size = rows, idle, -largest if mirrored else largest
        self.blend = load.stresses and load.stresses.blend
        self._rises = _rises(load, mirrored, largest) if in_true_order else None
        self._is_mixed, self._has_memory = load.is_mixed, has_memory
        self._clock = load.clock(mirrored) if load.flight_units else None
        # Where only `clip` or `gate` differs between samples, they are all scheduled as if it did not.
        self._unedited = rows if rows.ndim == 2 else LoadBlock.mirror(load.unclipped().rows, mirrored)

    @cached_property
    def figures(self) -> Figures:
        """Holds included."""
        return figures_of(self.rows)

    @cached_property
    def growing_rows(self) -> Floats:
        """The rows, with a count of 0 for the idle ones."""
        return LoadBlock(self.rows, 1.0, self.idle).growing_rows() if self.idle.any() else self.rows

    @cached_property
    def cycles(self) -> PerSample:
        return self.growing_rows[..., 2, :].sum(axis=-1) if self.idle.any() else self.figures.cycles

    @property
    def clock(self) -> Clock:
        return self._clock or Clock.without_missions(self.cycles)

    @cached_property
    def blended_points(self) -> Floats:
        """Those of the channels, if they are out of proportion; a short history is laid end to end."""
        assert self.blend is not None
        return np.tile(self.blend.points / self.size, math.ceil(_FEWEST_POINTS / self.blend.points.shape[1]))

    @property
    def cycles_a_level(self) -> float:
        """The kernels' unit of time. Under channels a level is two points, whether or not they hold a cycle."""
        return 2 * float(self.cycles) / self.blend.points.shape[1] if self.blend else 1.0

    @cached_property
    def some_rows(self) -> Floats:
        """About a hundred growing rows that stand for the rest, with the widest and the highest valley."""
        rows = self.growing_rows
        if rows.ndim == 3:
            return rows
        rows = rows[:, rows[2] > 0] if self.idle.any() else rows
        spaced = np.linspace(0, rows.shape[1] - 1, min(rows.shape[1], 100)).astype(int)
        rows = rows[:, np.union1d(spaced, [(rows[0] - rows[1]).argmax(), rows[1].argmax()])]
        distinct, places = np.unique(rows[0] + 1j * rows[1], return_inverse=True)
        return np.array([distinct.real, distinct.imag, np.bincount(places, rows[2])])

    @cached_property
    def reverse_share(self) -> PerSample:
        """How hard the loads below 0 work, beside those above."""
        peaks, valleys, counts = np.moveaxis(self.growing_rows, -2, 0)
        forwards = (counts * (np.maximum(peaks, 0) - np.maximum(valleys, 0)) ** 3).sum(axis=-1)
        backwards = (counts * (np.minimum(peaks, 0) - np.minimum(valleys, 0)) ** 3).sum(axis=-1)
        return np.asarray(np.cbrt(backwards / (forwards + 1e-300)))

    def order_key(self) -> list[Floats]:
        """Numbers that are the same for two samples if their rows come in the same order."""
        counts, scheduled = self._unedited[..., 2, :], self._needs_schedule()
        if counts.ndim == 1 or not scheduled.any():
            return []
        return [
            counts * scheduled[:, None],
            schedule.levels_of(self._unedited[:, 0], self._unedited[:, 1]) * 1.0 * scheduled[:, None],
        ]

    def _needs_schedule(self) -> Mask:
        counts = self._unedited[..., 2, :]
        return (
            np.full(counts.shape[:-1], self._has_memory)
            if self._is_mixed
            else np.asarray(schedule.is_rare(counts).any(axis=-1))
        )

    @cached_property
    def period(self) -> "Period":
        """The samples must have one `order_key`."""
        levels, idle, too_rare = self.rows, self.idle, False
        if self._needs_schedule().all():
            peaks, valleys, counts = self._unedited.reshape(-1, *self._unedited.shape[-2:])[0]
            order = schedule.mixed if self._is_mixed else schedule.in_order
            source, counts, too_rare = order(schedule.levels_of(peaks, valleys), counts)
            levels, idle = levels[..., source], idle[..., source]
            levels = _with_counts(levels, np.where(levels[..., 2, :] > 0, counts, 0.0))
        elif self._rises is not None and self.rows.shape[-1] > 1:
            return Period(self._rises, self.figures, too_rare, self._has_memory, in_true_order=True)
        elif self._is_mixed:  # each cycle holds a share of every level
            share = np.asarray(max(1, levels.shape[-1] / _LEVELS_A_CYCLE) / self.cycles)[..., None]
            levels = _with_counts(levels, levels[..., 2, :] * share)
        if idle.any():
            levels = _with_counts(levels, np.where(idle, _INSTANT, levels[..., 2, :]))
            levels = _without_needless_holds(levels, idle) if levels.ndim == 2 else levels
        if levels.shape[-1] == 1:
            levels = _with_counts(levels, ENDLESS)
        return Period(levels, self.figures if levels is self.rows else figures_of(levels), too_rare, self._has_memory)


class Period:
    """The levels in the order in which they come, until they repeat. `too_rare` is that of `Schedule`."""

    def __init__(
        self, levels: Floats, figures: Figures, too_rare: bool, has_memory: bool, in_true_order: bool = False
    ) -> None:
        self.in_true_order = in_true_order  # whether the levels are a signal's rises; see Mechanism
        self.level_count, self.figures, self.too_rare = levels.shape[-1], figures, too_rare
        repeats = math.ceil(_SHORTEST_LOOP / self.level_count) if has_memory and self.level_count > 1 else 1
        self.for_the_loop = np.ascontiguousarray(np.tile(levels, repeats) if repeats > 1 else levels)

    @cached_property
    def has_long_levels(self) -> bool:
        return self.level_count > 1 and (self.for_the_loop.ndim == 3 or bool(self.for_the_loop[2].max() > 1))


def unit_load(setup: Setup) -> tuple[UnitLoad, PerSample]:
    """The load, and the stress in MPa that 1 stands for. The samples of a study must all be mirrored, or none."""
    load = _as_given(setup, False)
    if everywhere(_is_mirrored(setup, load)):
        load = _as_given(setup, True)
    return load, setup.load.scale * load.size * setup.stress_per_load


def clock_of(setup: Setup) -> Clock:
    """The clock of a case's load, with the cycles in the order in which the solvers apply them."""
    return unit_load(setup)[0].clock


def peak_stress(setup: Setup) -> float:
    """The stress in MPa that opens the initial crack most: the highest, as a rule. Single overloads are left out."""
    load, scale = unit_load(setup)
    return float(scale * (envelope.opening_load(load.figures) if has_envelope(setup, load) else load.figures.highest))


def pin_reverses(setup: Setup, load: UnitLoad) -> Truth:
    """Whether a single load, overloads included, ever makes a pin push the other way."""
    if load.blend or not anywhere(setup.part.has_pin):
        return False
    below = load.figures.lowest < 0
    for _, value in setup.load.further_values():
        below = below | (value is not None and value < 0)
    return below & setup.part.has_pin


def has_envelope(setup: Setup, load: UnitLoad) -> bool:
    """Whether K is no single multiple of the load. That holds for all of the samples that are packed together."""
    return bool(load.blend or anywhere(pin_reverses(setup, load)))


def _facing(setup: Setup, load: UnitLoad, angle: PerSample | None = None) -> Part:
    """The part, told which way it is loaded: that decides which face of a through crack grows."""
    geometry = setup.geometry if angle is None else setup.geometry.model_copy(update={"angle": angle})
    if not setup.part.may_open_in_reverse():
        return setup.part if angle is None else describe(geometry)
    return describe(geometry, (np.sign(load.size), load.reverse_share))


def other_parts(setup: Setup, load: UnitLoad) -> list[Part]:
    """The part under 1 of each channel, or under a load of -1, where the kernels need that to form K."""
    if load.blend:
        return [describe(stressed(setup.geometry, unit), (load.blend.face, 0.0)) for unit in load.blend.unit_stresses]
    return [_facing(setup, load).reversed()] if has_envelope(setup, load) else []


def loaded_parts(setup: Setup, load: UnitLoad, angle: PerSample | None = None) -> tuple[Part, list[Part]]:
    """The part under its load, whose factors times the block's highest load give the highest K; and the others."""
    part, others = _facing(setup, load, angle), other_parts(setup, load)
    if blend := load.blend:
        part = part._replace(through_faces=lambda: np.divide(blend.face_peaks, load.size))
        return envelope.of_channels(part, others, blend.points / load.size, blend.bending, load.figures), others
    return envelope.of_reversal(part, others[0], load.figures) if others else part, others


def sample_kinds(setup: Setup, samples: int) -> Integers | None:
    """A label for each sample of a study's case. Those with one label can be packed together; None if all can."""
    load = _as_given(setup, False)
    ways = [np.broadcast_to(way(setup, load), samples)[:, None] for way in (_is_mirrored, pin_reverses)]
    key = np.hstack([*ways, *load.order_key()])
    return None if (key == key[0]).all() else np.unique(key, axis=0, return_inverse=True)[1].ravel()


def _as_given(setup: Setup, mirrored: bool) -> UnitLoad:
    kind = mirrored, setup.has_memory, setup.model.mechanism.in_true_order
    return setup.load.remembered(kind, lambda: UnitLoad(setup.load, *kind))


def _rises(load: Loading, mirrored: bool, largest: PerSample) -> Floats | None:
    """A signal's rows, each with the valley that comes just before its peak; None if the load is no signal."""
    if (turns := load.turns(mirrored)) is None:
        return None
    rows = turns.rows if turns.rows.ndim == 3 else turns.rows[:, turns.rows[2] > 0]
    rows[..., :2, :] /= np.asarray(largest)[..., None, None]
    return rows


def _is_mirrored(setup: Setup, load: UnitLoad) -> Truth:
    """Whether the lowest load opens the initial crack more than the highest does."""
    highest, lowest, crack = load.figures.highest, load.figures.lowest, setup.case.crack
    if load.blend or not (anywhere(lowest < 0) and setup.part.may_open_in_reverse()):
        return False
    factors = setup.part.factors(crack.a, 1.0 if crack.c is None else crack.c, False)
    most, least = np.maximum(factors.k_a, factors.k_c), np.minimum(factors.k_a, factors.k_c)
    forwards, backwards = np.maximum(most * highest, 0), np.maximum(least * lowest, 0)
    mirrored = np.where(forwards == backwards, (backwards > 0) & (most + least < 0), backwards > forwards)
    return mirrored & np.logical_not(setup.part.has_pin)


def _joined(rows: Floats, idle: Mask) -> tuple[Floats, Mask]:
    """Equal neighbours as one row, so that it cannot matter how a count was split."""
    if len(idle) == 1:
        return rows, idle
    starts = np.flatnonzero(np.r_[True, np.diff(rows[:2]).any(axis=0) | np.diff(idle)])
    return np.vstack([rows[:2, starts], np.add.reduceat(rows[2], starts)]), idle[starts]


def _with_counts(levels: Floats, counts: PerSample) -> Floats:
    changed = levels.copy()
    changed[..., 2, :] = counts
    return changed


def _without_needless_holds(levels: Floats, idle: Mask) -> Floats:
    """Leaves out each hold that lies within the next real cycle, which is about to do all that it would."""
    real = np.flatnonzero(~idle)
    upcoming = levels[:, real[np.searchsorted(real, np.arange(len(idle))) % len(real)]]
    return levels[:, ~idle | (levels[0] > upcoming[0]) | (levels[1] < upcoming[1])]
