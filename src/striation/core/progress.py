"""A progress bar on standard error, which appears only once a job has proved to be long."""

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress


_PATIENCE = 0.5  # seconds


class ProgressBar:
    """`wanted` None means: if standard error is a terminal."""

    def __init__(self, label: str, wanted: bool | None = None, time_left: bool = False, at_once: bool = False) -> None:
        self._label, self._time_left = label, time_left
        self._wanted = bool(sys.stderr and sys.stderr.isatty()) if wanted is None else wanted
        self._shown_from = time.monotonic() + (0 if at_once else _PATIENCE)
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def update(self, fraction: float | None, detail: str = "") -> None:
        if not self._wanted or time.monotonic() < self._shown_from:
            return
        if self._bar is None:
            from rich import progress
            from rich.console import Console

            clock = progress.TimeRemainingColumn() if self._time_left else progress.TimeElapsedColumn()
            columns = self._label, progress.BarColumn(), clock, progress.TextColumn("{task.description}", markup=False)
            self._bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._task = self._bar.add_task(detail, total=None if fraction is None else 1.0)
            self._bar.start()
        self._bar.update(self._task, completed=fraction, description=detail)
