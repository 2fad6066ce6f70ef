"""What every load of a case has, with its single overloads; and the load of constant amplitude."""

from collections.abc import Callable, Hashable, Iterable
from typing import Annotated, Any, ClassVar, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PrivateAttr

from striation.core.arrays import Floats, Mask, PerSample
from striation.fields import (
    Force,
    Length,
    LoadAngle,
    LoadValue,
    NonNegative,
    Number,
    Real,
)
from striation.loading.channels import Stresses
from striation.loading.clock import Clock, TimeUnit
from striation.loading.rainflow import Cycles
from striation.model import Model, Problem
from striation.typed_units import KeepsUnits

Made = TypeVar("Made")


class Overload(Model):
    """One extra cycle, applied once the crack reaches `at_a`. Without `min`, it has the load's mean valley."""

    _table: ClassVar[str] = "load.overloads"

    at_a: Length
    """The crack size a at which the overload is applied."""
    max: LoadValue
    """The peak of the overload, which is neither scaled nor clipped. It is a force or a stress, as the main load is."""
    min: LoadValue | None = None
    """The valley of the overload. If left out, it is the mean valley of the main load."""
    angle: LoadAngle | None = None
    """The loading angle of the overload, if it differs from that of a mixed-mode geometry."""

    def _problems(self) -> Iterable[Problem]:
        if self.min is not None:
            yield Problem(self.min >= self.max, "min", "must be below max")


class Block(Model):
    """`count` equal cycles, in multiples of the spectrum's scale."""

    _table: ClassVar[str] = "load.blocks"

    max: Real
    """The peak of each cycle, as a multiple of the spectrum's scale."""
    min: Real
    """The valley of each cycle, as a multiple of the spectrum's scale."""
    count: NonNegative = 1.0
    """The number of these cycles in one repeat of the spectrum. It may be a fraction: 0.001 comes once in 1,000
    repeats."""

    def _problems(self) -> Iterable[Problem]:
        yield Problem(self.min > self.max, "min", "must not be above max")


class LoadBlock(NamedTuple):
    """One repeat of a load. `rows` has shape (..., 3, n): peaks, valleys and counts. Loads are in `scale`s.

    An `idle` row is a hold, or lies under the gate: it is no cycle and grows nothing, but the part bears its load.
    """

    rows: Floats
    scale: Any
    idle: Mask = np.asarray(False)

    @staticmethod
    def mirror(rows: Floats, wanted: bool) -> Floats:
        """The rows negated, so that the valleys become the peaks."""
        return rows[..., [1, 0, 2], :] * np.array([[-1.0], [-1.0], [1.0]]) if wanted else rows

    def growing_rows(self) -> Floats:
        """The rows, with a count of 0 for the idle ones."""
        rows = self.rows.copy()
        rows[..., 2, :] *= np.logical_not(self.idle)
        return rows

    def cycles(self) -> Any:
        return (self.rows[..., 2, :] * np.logical_not(self.idle)).sum(axis=-1)


def stacked(columns: Iterable[Iterable[ArrayLike]]) -> Floats:
    """Rows of peak, valley and count as shape (..., 3, n), where any value may be an array over samples."""
    values = np.broadcast_arrays(*(value for column in columns for value in column))
    return np.stack(values, axis=-1, dtype=np.float64).reshape(*values[0].shape, -1, 3).swapaxes(-1, -2)


class Load(KeepsUnits):
    """What all kinds of load share."""

    _table: ClassVar[str] = "load"
    _main_key: ClassVar[str]
    _is_force: bool = PrivateAttr(default=False)

    clip: Annotated[float, Number(above=0, most=1)] | None = None
    """Peaks are cut down to this fraction of the highest one."""
    overloads: tuple[Overload, ...] = ()
    """Single extra cycles, each applied when the crack reaches a given size."""

    def model_post_init(self, _context: object) -> None:
        self._is_force = isinstance(getattr(self, self._main_key), Force)

    def _unclipped(self) -> LoadBlock:
        raise NotImplementedError

    def _in_order_of_valleys(self) -> LoadBlock:
        """`_unclipped`, for a part that a negative load opens."""
        return self._unclipped()

    def _scale(self) -> PerSample:
        raise NotImplementedError

    def _remembered(self, name: Hashable, make: Callable[[], Made]) -> Made:
        """Something that is made from the rows, but not from the scale. A long spectrum keeps it."""
        return make()

    def _is_mixed(self) -> bool:
        return False

    def _is_signal(self) -> bool:
        return False

    def _cycles_of_signal(self, mirrored: bool) -> Cycles | None:
        """The count that gave the rows of `_block`, if the load is a signal."""
        return None

    def _stresses(self) -> Stresses | None:
        """What the load's channels come to, if it has any."""
        return None

    def _channel_problems(self) -> Iterable[Problem]:
        yield Problem(self._is_force, "channels", "are stresses, so their scale must be one too")
        for key in ("clip", "gate", "mixed", "overloads"):
            text = "cannot go with channels, whose cycles are not known until the crack has formed K from them"
            yield Problem(isinstance(value := getattr(self, key), np.ndarray) or bool(value), key, text)

    def _flight_units(self) -> tuple[TimeUnit, ...]:
        return ()

    def _clock(self, mirrored: bool = False) -> Clock:
        return Clock.without_missions(self._remembered("cycles", lambda: self._block().cycles()))

    def _warnings(self, has_memory: bool) -> Iterable[str]:
        return ()

    def _load_values(self) -> Iterable[tuple[str, PerSample | None]]:
        for place, overload in enumerate(self.overloads):
            yield f"overloads[{place}].max", overload.max
            yield f"overloads[{place}].min", overload.min

    def _problems(self) -> Iterable[Problem]:
        kind = "force" if self._is_force else "stress"
        for key, value in self._load_values():
            if isinstance(value, float) and value != 0 and isinstance(value, Force) != self._is_force:
                yield Problem(True, key, f"must be a {kind}, as {self._main_key} is")

    def _block(self, mirrored: bool = False) -> LoadBlock:
        """The cycles in order, gated and clipped. A row that never occurs is all zeros.

        `mirrored` negates the loads and the scale, so that the valleys become the peaks.
        """
        rows, scale, idle = self._in_order_of_valleys() if mirrored else self._unclipped()
        if self.clip is not None:
            peaks, valleys, counts = np.moveaxis(rows, -2, 0)
            highest = np.where(counts > 0, peaks, -np.inf).max(axis=-1, keepdims=True)
            cap = np.asarray(self.clip)[..., None] * highest
            rows = np.stack(np.broadcast_arrays(np.minimum(peaks, cap), np.minimum(valleys, cap), counts), axis=-2)
        idle = idle | (rows[..., 0, :] <= rows[..., 1, :])
        # In a signal an idle cycle rides on a larger one, which has the same load or more.
        occurs = (rows[..., 2, :] > 0) & ~(idle & self._is_signal())
        rows = rows * occurs[..., None, :]
        return LoadBlock(LoadBlock.mirror(rows, mirrored), -scale if mirrored else scale, idle & occurs)

    def _turns(self, mirrored: bool = False) -> LoadBlock | None:
        """`_block`, but each peak has the valley that comes just before it, not the one that counting pairs it with.

        So the load runs valley, peak, valley, peak through the rows that occur, `count` times through each.
        """
        if self._is_mixed() or (cycles := self._cycles_of_signal(mirrored)) is None:
            return None
        block, by_time = self._block(mirrored), np.argsort(cycles.valley_position)
        rows = block.rows[..., by_time]
        occurring = np.where(rows[..., 2, :] > 0, np.arange(len(by_time)), -1)
        latest = np.maximum.accumulate(occurring, axis=-1)
        latest = np.where(latest < 0, latest[..., -1:], latest)  # the block repeats
        before = latest[..., np.searchsorted(cycles.valley_position[by_time], cycles.peak_position) - 1]
        block.rows[..., 1, :] = np.take_along_axis(rows[..., 1, :], before, axis=-1) * (block.rows[..., 2, :] > 0)
        return block

    def _emptiness(self, key: str) -> Iterable[Problem]:
        yield Problem(self._unclipped().rows.shape[-1] == 0, key, "has no load cycles, so no crack can grow")
        remaining = self._remembered("cycles", lambda: self._block().cycles())
        for edit in ("gate", "clip"):
            if getattr(self, edit, None) is not None:
                yield Problem(remaining == 0, edit, "leaves no load cycles, so no crack can grow")
        yield Problem(remaining == 0, key, "has no load cycles, so no crack can grow")


class ConstantAmplitude(Load):
    """Equal cycles up to `max`, with `ratio` (min/max) or `min`. A bare float is a stress in MPa."""

    _main_key: ClassVar[str] = "max"

    max: LoadValue
    """The peak load of every cycle. A bare number is a stress, so give a force as text, such as "35 kN"."""
    ratio: Annotated[float, Number(below=1)] | None = None
    """The stress ratio R, which is min/max. Give this or `min`."""
    min: LoadValue | None = None
    """The valley load of every cycle. Give this or `ratio`."""

    def _load_values(self) -> Iterable[tuple[str, PerSample | None]]:
        yield "min", self.min
        yield from super()._load_values()

    def _problems(self) -> Iterable[Problem]:
        yield Problem((self.ratio is None) == (self.min is None), "ratio", "give one of ratio and min")
        yield from super()._problems()
        if self.min is None:
            yield Problem(self.max <= 0, "max", "must be above 0 where ratio is given")
        else:
            yield Problem(self.min >= self.max, "min", "must be below max")
        if self.clip is not None:
            yield from self._emptiness("max")

    def _scale(self) -> PerSample:
        return self.max if self.min is None else 1.0

    def _unclipped(self) -> LoadBlock:
        if self.min is None:
            assert self.ratio is not None  # `_problems` has checked that
            return LoadBlock(stacked([(1.0, self.ratio, 1.0)]), self.max)
        return LoadBlock(stacked([(self.max, self.min, 1.0)]), 1.0)


class _Remembers(Protocol):
    def __call__(self, name: Hashable, make: Callable[[], Made]) -> Made: ...


class Loading(NamedTuple):
    """A load as the rest of the package sees it. Each member mirrors a hook of `Load`.

    The flag that three of them take says whether the load is mirrored; `unit_load` knows that for a case.
    """

    is_force: bool
    is_mixed: bool
    is_signal: bool
    main_key: str
    scale: PerSample
    flight_units: tuple[TimeUnit, ...]
    """Those of flights and hours that the load's missions give."""
    stresses: Stresses | None
    remembered: _Remembers
    block: Callable[[bool], LoadBlock]
    unclipped: Callable[[], LoadBlock]
    turns: Callable[[bool], LoadBlock | None]
    """The signal's turning points in their true order; None without a signal."""
    clock: Callable[[bool], Clock]
    further_values: Callable[[], Iterable[tuple[str, PerSample | None]]]
    warnings: Callable[[bool], Iterable[str]]
    """It takes whether the crack has a memory."""


def describe(load: Load) -> Loading:
    return Loading(
        is_force=load._is_force,
        is_mixed=load._is_mixed(),
        is_signal=load._is_signal(),
        main_key=load._main_key,
        scale=load._scale(),
        flight_units=load._flight_units(),
        stresses=load._stresses(),
        remembered=load._remembered,
        block=load._block,
        unclipped=load._unclipped,
        turns=load._turns,
        clock=load._clock,
        further_values=load._load_values,
        warnings=load._warnings,
    )
