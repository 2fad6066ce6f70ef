"""Reading a load history or a counted spectrum from any of the formats."""

import math
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError, nearest
from striation.files.counted import counted_columns, read_counted
from striation.files.formats import afgrow, matrix, nasgro, sequence
from striation.files.load_data import CountedRows, Exceedances, HeadedLoad, Signal
from striation.files.load_roles import LOAD_ROLES, SIGNAL
from striation.files.signals import doubt_outliers, read_signal
from striation.files.source import CONTAINERS, as_table, open_source
from striation.files.tabular.archives import inner_name
from striation.files.tabular.certainty import conclude
from striation.files.tabular.clocks import clocks_of
from striation.files.tabular.foreign_rows import drop_footer
from striation.files.tabular.grid import Grid
from striation.files.tabular.remarks import load_unit
from striation.files.tabular.table import GridTable, Table, in_unit

LOAD_FORMATS = (
    "sequence", "csv", "tsv", "xlsx", "parquet", "helpr", "instron", "mts793", "rpc3", "afgrow-sub",
    "afgrow-sp3", "nasgro", "npy", "mat", "tdms",
)  # fmt: skip
_AFGROW = {"afgrow-sub": afgrow.read_afgrow_sub, "afgrow-sp3": afgrow.read_afgrow_sp3}
_SHARED_LEVELS = ("min", "mean", "ratio", "max")
_NOT_LOAD_WORDS = {"displacement", "position", "extension", "stroke", "weg", "temperature", "frequency"}


def read_load(
    path: Any,
    *,
    format: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int] | None = None,
    every_row: Mapping[str, float] | None = None,
) -> Signal | CountedRows | Exceedances:
    """Read a load file, unscaled.

    Parameters
    ----------
    path : path-like, DataFrame or Series
        The file. It may be packed with gzip, bzip2, xz or zip.
    format : str, optional
        One of `LOAD_FORMATS`. It is needed only where the content and the extension do not settle it.
    column : str or int, optional
        The signal, by its name or its number from 1.
    sheet : str or int, optional
        A worksheet, a section of an MTS 793 file, or a group of a TDMS file.
    columns : mapping, optional
        The heading or number of each role's column, which settles any doubt. The roles are `load` for a signal, or
        two of `max`, `min`, `range`, `amplitude`, `mean`, `ratio`, `from` and `to` with `count`, `half_cycles` or
        `exceedances`.
    every_row : mapping, optional
        The `min`, `mean`, `ratio` or `max` of all the rows, for a table that gives only one level.

    Returns
    -------
    Signal, CountedRows or Exceedances
        Whichever the file holds, in the file's own unit.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the file, and the
        line where there is one.

    Examples
    --------
    >>> from pathlib import Path
    >>> from striation.files import read_load
    >>> _ = Path("load.csv").write_text("max (MPa),min (MPa),count\\n100,10,500\\n150,0,1\\n")
    >>> rows = read_load("load.csv")
    >>> rows.max.tolist(), rows.unit
    ([100.0, 150.0], 'MPa')
    """
    return headed_load(path, format=format, column=column, sheet=sheet, columns=columns, every_row=every_row).data


def headed_load(
    path: Any,
    *,
    format: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
    columns: object = None,
    every_row: object = None,
) -> HeadedLoad:
    """As `read_load`, with the headings of the columns that were used."""
    if format is not None:
        format = str(format).lower()
        if format not in LOAD_FORMATS:
            raise InputError(f"format: '{format}' is not known; {nearest(format, LOAD_FORMATS)}")
    if column is not None and columns is not None:
        raise InputError("columns: give `column` or `columns`, but not both")
    shared = _shared_level(every_row)
    extension = Path(inner_name(path)).suffix.lower()[1:] if isinstance(path, str | os.PathLike) else ""
    layout = format or f"afgrow-{extension}"
    if layout in (*_AFGROW, "nasgro", "sequence") and (columns is not None or shared):
        raise InputError(f"{path}: the format {layout} has no `columns` or `every_row` to choose")
    if read := _AFGROW.get(layout):
        if column is not None or sheet is not None:
            raise InputError(f"{path}: an AFGROW spectrum has no `column` or `sheet` to choose")
        return HeadedLoad(read(path), {})
    source = open_source(path, sheet, format if format in CONTAINERS else None)
    may_be_matrix = column is None and format not in ("nasgro", "sequence")
    if may_be_matrix and isinstance(source, Grid) and (cells := matrix.read_matrix(source, columns)):
        return read_counted(cells, cells.chosen or counted_columns(cells, shared) or {}, shared, is_matrix=True)
    table = as_table(source, columns, LOAD_ROLES)
    table.has_scale = True
    drop_footer(table)
    return _from_table(table, format, column, shared)


def _shared_level(every_row: object) -> dict[str, float]:
    if every_row is None:
        return {}
    if isinstance(every_row, Mapping) and len(every_row) == 1:
        ((level, value),) = every_row.items()
        if level in _SHARED_LEVELS and isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return {level: float(value)}
    raise InputError(
        f"every_row: must give one of {', '.join(_SHARED_LEVELS)} as a bare number in the table's own unit, "
        "as in {min = 60}"
    )


def _from_table(table: Table, format: str | None, column: str | int | None, shared: dict[str, float]) -> HeadedLoad:
    if list(table.chosen) == ["load"] and not shared:
        return read_signal(table, table.chosen["load"])
    if table.chosen:
        return read_counted(table, table.chosen, shared, is_matrix=False)
    if format is None and not shared and nasgro.looks_like_nasgro(table):
        table.warn("format-guessed", 'was read as a NASGRO long block; format = "nasgro" confirms that')
        format = "nasgro"
    if format == "nasgro":
        return HeadedLoad(nasgro.read_nasgro(table, column), {})
    if column is not None:
        if format == "sequence":
            raise table.error('format = "sequence" reads every number; leave `column` out')
        table.named = table.find(column)
    if format != "sequence" and (used := counted_columns(table, shared)):
        return read_counted(table, used, shared, is_matrix=False)
    if table.named is not None:
        return read_signal(table, table.named)
    if format != "sequence" and not table.headings and len(loads := _beside_timestamps(table)) == 1:
        return read_signal(table, loads[0])
    if isinstance(table, GridTable) and (format == "sequence" or not table.headings):
        return HeadedLoad(_sequence(table, format), {"load": table.heading(0)})
    if not table.headings and table.width > 1:
        raise table.error(f"has {table.width} columns and no names; choose one with `column`")
    return read_signal(table, _load_column(table))


def _beside_timestamps(table: Table) -> list[int]:
    clocks = clocks_of(table)
    return [column for column in range(table.width) if column not in clocks] if clocks else []


def _sequence(table: GridTable, format: str | None) -> Signal:
    if clocks := table.where(lambda heading: heading.is_time):
        raise table.error(f"column {table.title(clocks[0])} is time, so this is no plain sequence")
    values = sequence.read_sequence(table) if format == "sequence" else _unless_columns(table, format)
    doubt_outliers(table, values)
    unit = load_unit(table, [0])
    start = f"{table.grid.line_word} {table.first_line}"
    account = f"{table.label}: {len(values):,} numbers from {start}, of every column, as one sequence, {in_unit(unit)}"
    notes = conclude(table, SIGNAL, {"load": 0} if table.width == 1 and format != "sequence" else {}, has_rivals=False)
    return Signal(values, unit, notes, "; ".join([account, *table.asides]))


def _unless_columns(table: GridTable, format: str | None) -> Floats:
    if table.width > 1 and (format is not None or table.grid.delimiter is None):
        raise table.error(f"has {table.width} columns and no header; name them, or choose one with `column`")
    if table.width == nasgro.NASGRO_WIDTH and table.remarks:
        raise table.error('has nine numbers a line; give format = "nasgro" or "sequence"')
    values = sequence.read_unless_columns(table)
    if sequence.rises_throughout(values):
        table.warn("load-only-rises", "its numbers only rise, as time does; check that they are loads", "long")
    return values


def _load_column(table: Table) -> int:
    """The one column that is named as a load, or else the one that can be nothing else."""
    if table.width == 1:
        return 0
    candidates = table.where(lambda heading: heading.is_load)
    if len(candidates) == 1 and not _has_rival(table, candidates[0]):
        return candidates[0]
    others = [column for column in _unexplained(table) if column not in candidates]
    if not candidates and len(others) == 1:
        return others[0]
    problem = "several columns could be the load" if candidates or others else "no column is named as a load"
    listing = table.listing(sorted(candidates + others) or None)
    raise table.error(f"{problem}; choose one with `column`: {listing}")


def _unexplained(table: Table) -> list[int]:
    explained = table.where(
        lambda heading: heading.is_time or heading.measures == "length" or heading.words & _NOT_LOAD_WORDS
    ) + table.where(lambda heading: heading.is_index and heading.key != "level")
    return [column for column in range(len(table.headings)) if column not in explained and table.holds_numbers(column)]


def _has_rival(table: Table, load: int) -> bool:
    """Whether, with no clock in sight, whole numbers beside the load may be counts under another name."""
    if clocks_of(table):
        return False
    unnamed = [n for n in _unexplained(table) if n != load and table.unit(n) is None]
    return any(
        (values == np.round(values)).all() and values.min() > 0 and np.ptp(np.diff(values, prepend=0)[1:]) > 0
        for values in (table.numbers(unnamed, allow_empty=True) if unnamed else [])
        if len(values) > 1
    )
