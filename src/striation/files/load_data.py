"""What a load file holds: a signal, rows that are already counted, or a curve of exceedances."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.files.tabular.headings import Heading


@dataclass(frozen=True, eq=False)
class Signal:
    """Loads in the order of time, as in the file.

    Attributes
    ----------
    values : ndarray
        The loads.
    unit : str or None
        The unit of the loads, if the file states one.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    values: Floats
    unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


@dataclass(frozen=True, eq=False)
class CountedRows:
    """Cycles that are already counted, in the file's order.

    Attributes
    ----------
    max, min : ndarray
        The peak and the valley of each row.
    count : ndarray
        How many times each row is applied.
    unit : str or None
        The unit of the loads, if the file states one.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    max: Floats
    min: Floats
    count: Floats
    unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


@dataclass(frozen=True, eq=False)
class Exceedances:
    """A curve of exceedances, in the file's order.

    Attributes
    ----------
    max, min : ndarray
        The peak and the valley of each level.
    exceedances : ndarray
        How many cycles are at least that large.
    unit : str or None
        The unit of the loads, if the file states one.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    max: Floats
    min: Floats
    exceedances: Floats
    unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


LoadData = Signal | CountedRows | Exceedances


class HeadedLoad(NamedTuple):
    """A load, with the heading of each role's column. Only its case can tell whether those are in doubt."""

    data: LoadData
    headings: Mapping[str, Heading]
    is_settled: bool = False  # by the key `columns`


def checked(rows: CountedRows, error_at: Callable[[int, str], InputError]) -> CountedRows:
    """Refuse the first row that is not a cycle."""
    for row in np.flatnonzero(~(np.isfinite(rows.max) & np.isfinite(rows.min)))[:1].tolist():
        raise error_at(row, "the load is not finite")
    for row in np.flatnonzero(rows.min > rows.max)[:1].tolist():
        raise error_at(row, f"min {rows.min[row]:g} is above max {rows.max[row]:g}")
    for row in np.flatnonzero(rows.count < 0)[:1].tolist():
        raise error_at(row, f"the count {rows.count[row]:g} is negative")
    return rows
