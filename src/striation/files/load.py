"""Reading a load history or a counted spectrum from any of the formats."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.errors import InputError, nearest
from striation.files.counted import counted_rows
from striation.files.formats import afgrow, nasgro, sequence
from striation.files.load_data import CountedRows, Signal
from striation.files.signals import doubt_outliers, read_signal
from striation.files.source import CONTAINERS, as_table, open_source
from striation.files.tabular.archives import inner_name
from striation.files.tabular.foreign_rows import clocks_of, drop_footer
from striation.files.tabular.remarks import all_warnings, load_unit
from striation.files.tabular.table import GridTable, Table, in_unit

LOAD_FORMATS = (
    "sequence", "csv", "tsv", "xlsx", "parquet", "helpr", "instron", "mts793", "rpc3", "afgrow-sub",
    "afgrow-sp3", "nasgro", "npy", "mat", "tdms",
)  # fmt: skip
_AFGROW = {"afgrow-sub": afgrow.read_afgrow_sub, "afgrow-sp3": afgrow.read_afgrow_sp3}
_NOT_LOAD_WORDS = {"displacement", "position", "extension", "stroke", "weg", "temperature", "frequency"}


def read_load(
    path: PathLike,
    *,
    format: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
) -> Signal | CountedRows:
    """Read a load file, unscaled.

    Parameters
    ----------
    path : path-like
        The file. It may be packed with gzip, bzip2, xz or zip.
    format : str, optional
        One of `LOAD_FORMATS`. It is needed only where the content and the extension do not settle it.
    column : str or int, optional
        The signal, by its name or its number from 1.
    sheet : str or int, optional
        A worksheet, a section of an MTS 793 file, or a group of a TDMS file.

    Returns
    -------
    Signal or CountedRows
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
    if format is not None:
        format = str(format).lower()
        if format not in LOAD_FORMATS:
            raise InputError(f"format: '{format}' is not known; {nearest(format, LOAD_FORMATS)}")
    if read := _AFGROW.get(format or f"afgrow-{Path(inner_name(path)).suffix.lower()[1:]}"):
        if column is not None or sheet is not None:
            raise InputError(f"{path}: an AFGROW spectrum has no `column` or `sheet` to choose")
        return read(path)
    table = as_table(open_source(path, sheet, format if format in CONTAINERS else None))
    drop_footer(table)
    load = _from_table(table, format, column)
    return replace(load, notes=all_warnings(table))


def _from_table(table: Table, format: str | None, column: str | int | None) -> Signal | CountedRows:
    if format == "nasgro":
        return nasgro.read_nasgro(table, column)
    if format is None and nasgro.looks_like_nasgro(table):
        table.warn("format-guessed", 'was read as a NASGRO long block; format = "nasgro" confirms that')
        return nasgro.read_nasgro(table, column)
    if column is not None:
        if format == "sequence":
            raise table.error('format = "sequence" reads every number; leave `column` out')
        chosen = table.find(column)
        return counted_rows(table, chosen) or read_signal(table, chosen, chosen=True)
    if format != "sequence" and not table.headings and len(loads := _beside_timestamps(table)) == 1:
        return read_signal(table, loads[0], chosen=False)
    if isinstance(table, GridTable) and (format == "sequence" or not table.headings):
        return _sequence(table, format)
    if not table.headings and table.width > 1:
        raise table.error(f"has {table.width} columns and no names; choose one with `column`")
    return counted_rows(table) or read_signal(table, _load_column(table), chosen=False)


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
    return Signal(values, unit, account=account)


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
