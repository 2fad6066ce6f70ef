"""A block of load that repeats: a signal, channels, counted cycles or a distribution of them."""

from collections.abc import Callable, Hashable, Iterable
from typing import Annotated, Any, ClassVar, cast

import numpy as np
from pydantic import PrivateAttr, SkipValidation, StrictInt, StrictStr, ValidationInfo

from striation.core.arrays import Floats, PerSample
from striation.fields import (
    ColumnRoles,
    Flag,
    NonNegative,
    Number,
    Signal,
    Triples,
)
from striation.loading import distributions
from striation.loading.channels import Channels, Stresses, as_points, stresses_of
from striation.loading.distributions import WeibullRanges
from striation.loading.loads import Block, Load, LoadBlock, Made, stacked
from striation.loading.rainflow import Cycles, rainflow
from striation.loading.source import FILE_KEYS, row_problems, source_key, with_file_read
from striation.model import Problem


class Spectrum(Load):
    """A block of load that repeats until a stop; `scale` multiplies its numbers.

    Give one of `sequence` (a signal, which is rainflow counted), `blocks` (already counted), `rows` (the same
    as an array of max, min, count), `file`, `channels`, `exceedances` and `weibull`. Cycles with a range below `gate`,
    before scaling, grow nothing. With `mixed`, and from the last two, the rows are a histogram that has no order.
    """

    _main_key: ClassVar[str] = "scale"
    _file_keys: ClassVar[tuple[str, ...]] = FILE_KEYS
    _structural: ClassVar[tuple[str, ...]] = ("weibull",)
    _counted: Floats | None = PrivateAttr(default=None)
    _of_channels: Stresses | None = PrivateAttr(default=None)
    _made: dict[Hashable, object] = PrivateAttr(default_factory=dict)

    sequence: Signal | None = None
    """A signal in multiples of `scale`. It is rainflow counted as a block that repeats."""
    blocks: tuple[Block, ...] = ()
    """Cycles that are already counted, in the order in which they are applied."""
    rows: Triples | None = None
    """Counted cycles as rows of max, min and count, in the order in which they are applied."""
    file: Annotated[str, SkipValidation] | None = None
    """The path of a file that holds a signal, counted cycles, a rainflow matrix or exceedances."""
    format: str | None = None
    """The name of the file's format, for a file in which it is not recognised."""
    column: StrictStr | StrictInt | None = None
    """The column or channel of the file that holds the load, by name or by number."""
    sheet: str | None = None
    """The name of the sheet to read, if `file` is a workbook."""
    columns: ColumnRoles | None = None
    """The heading or number of each role's column, which settles any doubt about the table. The roles are load for a
    signal, or two of max, min, range, amplitude, mean, ratio, from and to, with count, half_cycles or exceedances."""
    every_row: dict[str, float] | None = None
    """The min, mean, ratio or max of all the rows of a table that gives only one level, as a bare number in the table's
    own unit."""
    scale: Annotated[float, Number("load", above=0)] = 1.0
    """The stress or force that 1 stands for; it multiplies, and does not normalise. A case file must give it, unless
    the header of `file` names the unit."""
    gate: NonNegative | None = None
    """Cycles whose range, before scaling and clipping, is below this grow nothing and are not counted. The part still
    bears their loads."""
    mixed: Flag | None = None
    """Whether the cycles are a histogram with no order, so that every level is spread evenly through the life."""
    exceedances: Triples | None = None
    """Rows of max, min and the number of cycles in a block that are at least that large. Between two rows, the
    logarithm of that number is linear in the load."""
    weibull: WeibullRanges | None = None
    """A Weibull distribution of ranges, of which `scale` is the largest."""
    channels: Channels | None = None
    """A history for each kind of stress, in multiples of `scale`. They take the place of the geometry's multiples."""

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return with_file_read(
            keys, info, ("sequence", "blocks", "rows", "file", "exceedances", "weibull"), ("max", "missions")
        )

    def model_post_init(self, context: object) -> None:
        super().model_post_init(context)
        self._of_channels = None if self.channels is None else stresses_of(as_points(self.channels))
        if (cycles := self._cycles_of_signal(False)) is not None:
            self._counted = np.array([cycles.max, cycles.min, cycles.count])
        elif self.rows is not None:
            self._counted = np.ascontiguousarray(self.rows.T)

    def _problems(self) -> Iterable[Problem]:
        yield from super()._problems()
        yield from row_problems(self)
        if self.channels is not None:
            yield from self._channel_problems()
        if self.exceedances is not None:
            yield from distributions.exceedance_problems(self.exceedances, source_key(self))
        if self._is_distribution():
            yield Problem(self.mixed is False, "mixed", "cannot be false: a distribution of cycles has no order")
        yield from self._emptiness(source_key(self))

    def _is_distribution(self) -> bool:
        return self.exceedances is not None or self.weibull is not None

    def _warnings(self, has_memory: bool) -> Iterable[str]:
        return distributions.tail_warnings(self.weibull) if self.weibull and self.clip is None else ()

    def _scale(self) -> PerSample:
        return self.scale

    def _remembered(self, name: Hashable, make: Callable[[], Made]) -> Made:
        edits = self.gate, self.clip, self.mixed, self.weibull
        if self.blocks or any(isinstance(edit, np.ndarray) for edit in edits):  # a study may be varying the rows
            return make()
        made = self._made  # which copies with another scale share
        if (found := made.get((name, edits))) is None:
            if len(made) > 4:
                made.clear()
            found = made[name, edits] = make()
        return cast(Made, found)

    def _is_mixed(self) -> bool:
        return bool(self.mixed) or self._is_distribution()

    def _is_signal(self) -> bool:
        return self.sequence is not None or self.channels is not None

    def _stresses(self) -> Stresses | None:
        return self._of_channels

    def _gated(self, rows: Floats) -> LoadBlock:
        narrow = self.gate is not None and rows[..., 0, :] - rows[..., 1, :] < np.asarray(self.gate)[..., None]
        return LoadBlock(rows, self.scale, np.asarray(narrow))

    def _unclipped(self) -> LoadBlock:
        if self._counted is not None:
            return self._gated(self._counted)
        if self.exceedances is not None:
            return self._gated(distributions.from_exceedances(self.exceedances))
        if self.weibull is not None:
            return self._gated(distributions.from_weibull(self.weibull))
        if self.blocks:
            return self._gated(stacked((block.max, block.min, block.count) for block in self.blocks))
        return self._gated(np.empty((3, 0)))

    def _cycles_of_signal(self, mirrored: bool) -> Cycles | None:
        signal = self.sequence if self._of_channels is None else self._of_channels.signal
        return None if signal is None else rainflow(-signal if mirrored else signal)

    def _in_order_of_valleys(self) -> LoadBlock:
        if (cycles := self._cycles_of_signal(True)) is None:
            return self._unclipped()
        return self._gated(np.array([-cycles.min, -cycles.max, cycles.count]))
