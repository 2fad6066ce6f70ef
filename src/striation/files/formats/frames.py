"""Data in memory as a table: a DataFrame, a Series or an array with a unit. Labels and units count as headings.

Other libraries are known by what their objects offer, so none of them is imported.
"""

import numbers
from typing import Any

import numpy as np

from striation.core.with_units import magnitude_of, unit_of
from striation.errors import InputError
from striation.files.tabular.headings import Heading, heading_of, parse_heading
from striation.files.tabular.table import ArrayTable


def _labels(data: Any) -> list[Any] | None:
    """The labels of a frame's columns; None for anything that is no frame."""
    labels = getattr(data, "column_names", None) or getattr(data, "columns", None)  # the first is pyarrow's
    return None if labels is None or isinstance(data, type) else list(labels)


def is_frame(data: object) -> bool:
    return _labels(data) is not None


def is_labelled(data: Any) -> bool:
    """Whether data says anything of itself: it is a frame, a Series, or a flat array with a unit."""
    is_series = hasattr(data, "name") and hasattr(data, "dtype")
    is_flat = (is_series or unit_of(data) is not None) and len(getattr(data, "shape", ())) == 1
    return (is_frame(data) or is_flat) and len(data) > 0


def own_width(data: Any) -> int:
    """The number of columns, without any index."""
    return len(_labels(data) or [""])


def table_of(data: Any, key: str, with_index: bool = True) -> ArrayTable:
    """`key` names the data in messages. An index that has a name, or holds times, follows the other columns."""
    if not is_labelled(data):
        raise InputError(f"{key}: must be a path, a DataFrame, a Series or an array with a unit, and not be empty")
    labels = _labels(data)
    if labels is None:
        noun = "a Series" if hasattr(data, "name") else "an array with a unit"
        name = getattr(data, "name", None)
        labels, columns = ["values" if name is None or isinstance(name, int) else name], [data]
    else:
        noun = "a DataFrame"
        columns = [data.iloc[:, n] if hasattr(data, "iloc") else data[name] for n, name in enumerate(labels)]
    if labels == list(range(len(labels))):  # as pandas numbers columns that have no labels
        labels = [None] * len(labels)
    index = getattr(data, "index", None) if with_index else None
    for level, name in enumerate(getattr(index, "names", ())):
        values = index.get_level_values(level)  # type: ignore[union-attr]
        if values.dtype.kind == "m":
            labels, columns = [*labels, "time (s)"], [*columns, values.total_seconds()]
        elif name is not None or values.dtype.kind == "M":
            labels, columns = [*labels, "time" if name is None else name], [*columns, values]
    headings = [_heading(label, column) for label, column in zip(labels, columns, strict=True)]
    arrays = [_array(column) for column in columns]
    return ArrayTable(
        f"{key} ({noun})",
        len(arrays),
        headings if any(heading.text or heading.unit for heading in headings) else [],
        fetch=arrays.__getitem__,
        numeric=[array.dtype.kind in "iuf" for array in arrays],
    )


def _heading(label: object, column: object) -> Heading:
    if isinstance(label, tuple):  # as a header of two rows gives it: a name, and perhaps a unit
        *names, last = (str(part) for part in label)
        label = " ".join(names) if last.startswith("Unnamed") else f"{' '.join(names)} ({last.strip('()[]')})"
    text = "" if label is None else str(label)
    unit = unit_of(column)
    return heading_of(text, parse_heading(text).name, unit) if unit else parse_heading(text)


def _array(column: object) -> np.ndarray:
    values = magnitude_of(column)
    if np.ma.is_masked(values):
        values = values.astype(np.float64).filled(np.nan)
    array = np.asarray(values)
    is_numbers = array.dtype.kind == "O" and all(isinstance(x, numbers.Real) and not isinstance(x, bool) for x in array)
    return array.astype(np.float64) if is_numbers else array
