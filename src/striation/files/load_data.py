"""What a load file holds: a signal, or rows that are already counted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from striation.errors import InputError
from striation.files.tabular.grid import Floats


@dataclass(frozen=True, eq=False)
class Signal:
    """Loads in the order of time, as in the file. `notes` are warnings; `account` says how the file was read."""

    values: Floats
    unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


@dataclass(frozen=True, eq=False)
class CountedRows:
    """Cycles from `min` to `max`, `count` times each, in the file's order. `notes` are warnings."""

    max: Floats
    min: Floats
    count: Floats
    unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


def checked(rows: CountedRows, error_at: Callable[[int, str], InputError]) -> CountedRows:
    """Refuse the first row that is not a cycle."""
    for row in np.flatnonzero(~(np.isfinite(rows.max) & np.isfinite(rows.min)))[:1].tolist():
        raise error_at(row, "the load is not finite")
    for row in np.flatnonzero(rows.min > rows.max)[:1].tolist():
        raise error_at(row, f"min {rows.min[row]:g} is above max {rows.max[row]:g}")
    for row in np.flatnonzero(rows.count < 0)[:1].tolist():
        raise error_at(row, f"the count {rows.count[row]:g} is negative")
    return rows
