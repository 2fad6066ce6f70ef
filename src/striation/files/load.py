"""Reading a load history or a counted spectrum from any of the formats."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from striation.errors import InputError, nearest
from striation.files import sequence, spectra
from striation.files.counted import counted_rows
from striation.files.headings import LENGTH_UNITS, LOAD_UNITS, units_in_remarks
from striation.files.load_data import CountedRows, Signal
from striation.files.source import as_table, open_source
from striation.files.table import GridTable, Table
from striation.files.text import PathLike

LOAD_FORMATS = (
    "sequence", "csv", "tsv", "xlsx", "parquet", "helpr", "instron", "mts793", "rpc3", "afgrow-sub",
    "afgrow-sp3", "nasgro",
)  # fmt: skip
_AFGROW = {"afgrow-sub": spectra.read_afgrow_sub, "afgrow-sp3": spectra.read_afgrow_sp3}
_NOT_LOAD_WORDS = {"displacement", "position", "extension", "stroke", "weg", "temperature", "frequency"}


def read_load(
    path: PathLike,
    *,
    format: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
) -> Signal | CountedRows:
    """Read a load file, unscaled.

    `format` is one of LOAD_FORMATS, and is needed only where content and extension do not settle it.
    `column` picks a signal by its name or its number from 1. `sheet` picks a worksheet, or a section
    of an MTS 793 file.
    """
    if format is not None:
        format = str(format).lower()
        if format not in LOAD_FORMATS:
            raise InputError(f"format: '{format}' is not known; {nearest(format, LOAD_FORMATS)}")
    if afgrow := _AFGROW.get(format or f"afgrow-{Path(path).suffix.lower()[1:]}"):
        if column is not None or sheet is not None:
            raise InputError(f"{path}: an AFGROW spectrum has no `column` or `sheet` to choose")
        return afgrow(path)
    container = format if format in ("xlsx", "parquet", "mts793", "rpc3") else None
    table = as_table(open_source(path, sheet, container))
    load = _from_table(table, format, column)
    return replace(load, unit=load.unit or _remarked_unit(table), notes=tuple(table.notes))


def _from_table(table: Table, format: str | None, column: str | int | None) -> Signal | CountedRows:
    if format == "nasgro":
        return spectra.read_nasgro(table, column)
    if format is None and spectra.looks_like_nasgro(table):
        table.notes.append(f'{table.label}: was read as a NASGRO long block; format = "nasgro" confirms that')
        return spectra.read_nasgro(table, column)
    if column is not None:
        if format == "sequence":
            raise InputError(f'{table.label}: format = "sequence" reads every number; leave `column` out')
        return _signal(table, table.find(column))
    if isinstance(table, GridTable) and (format == "sequence" or not table.headings):
        return _sequence(table, format)
    return counted_rows(table) or _signal(table, _load_column(table))


def _sequence(table: GridTable, format: str | None) -> Signal:
    if clocks := table.where(lambda heading: heading.is_time):
        raise InputError(f"{table.label}: column {table.title(clocks[0])} is time, so this is no plain sequence")
    if format == "sequence":
        return Signal(sequence.read_sequence(table), table.unit(0))
    if table.width > 1 and (format is not None or table.grid.delimiter is None):
        raise InputError(
            f"{table.label}: has {table.width} columns and no header; name them, or choose one with `column`"
        )
    if table.width == spectra.NASGRO_WIDTH and table.remarks:
        raise InputError(f'{table.label}: has nine numbers a line; give format = "nasgro" or "sequence"')
    values = sequence.read_unless_columns(table)
    if sequence.rises_throughout(values):
        table.notes.append(f"{table.label}: its numbers only rise, as time does; check that they are loads")
    return Signal(values)


def _signal(table: Table, column: int) -> Signal:
    if table.headings and table.headings[column].is_time:
        raise InputError(f"{table.label}: column {table.title(column)} is time, not load; columns are counted from 1")
    (values,) = table.numbers([column])
    if sequence.rises_throughout(values):
        problem = f"{table.label}: column {table.title(column)} only rises, as time does"
        if table.width > 1 and not (table.headings and table.headings[column].is_load):
            raise InputError(f"{problem}; choose the load with `column`, counting from 1")
        table.notes.append(f"{problem}; check that it is the load")
    return Signal(values, table.unit(column))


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
    raise InputError(f"{table.label}: {problem}; choose one with `column`: {listing}")


def _unexplained(table: Table) -> list[int]:
    columns = table.where(
        lambda heading: (
            not (
                heading.is_time
                or (heading.is_index and heading.key != "level")
                or heading.unit in LENGTH_UNITS
                or heading.words & _NOT_LOAD_WORDS
            )
        )
    )
    return [column for column in columns if table.holds_numbers(column)]


def _has_rival(table: Table, load: int) -> bool:
    """Whether, with no clock in sight, whole numbers beside the load may be counts under another name."""
    if table.where(lambda heading: heading.is_time):
        return False
    unnamed = [n for n in _unexplained(table) if n != load and table.unit(n) is None]
    return any(
        (values == np.round(values)).all() and values.min() > 0 and np.ptp(np.diff(values, prepend=0)[1:]) > 0
        for values in (table.numbers(unnamed, allow_empty=True) if unnamed else [])
        if len(values) > 1
    )


def _remarked_unit(table: Table) -> str | None:
    units = [unit for unit in units_in_remarks(table.remarks) if unit in LOAD_UNITS]
    stated = [remark for remark in table.remarks if remark.strip().lower().startswith(("unit", "load", "stress"))]
    sure = [unit for unit in units_in_remarks(stated) if unit in LOAD_UNITS]
    return sure[0] if len(units) == len(sure) == 1 else None
