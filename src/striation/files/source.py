"""Opening a source as a grid or a table: a file by its content first and its extension second, or data in memory."""

import os
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, TypeVar

from striation.errors import InputError
from striation.files.formats import arrays, frames, labview, mts, rpc3
from striation.files.formats.parquet import read_parquet
from striation.files.formats.workbook import read_sheet
from striation.files.tabular.archives import read_unpacked
from striation.files.tabular.certainty import columns_key
from striation.files.tabular.delimited import TextGrid
from striation.files.tabular.foreign_rows import drop_closing_lines
from striation.files.tabular.grid import Grid
from striation.files.tabular.layout import find_table
from striation.files.tabular.table import GUESSED, Table
from striation.files.tabular.text import narrow_bytes

_Read = TypeVar("_Read")

_BY_EXTENSION = {
    **dict.fromkeys((".xlsx", ".xlsm"), "xlsx"),
    **dict.fromkeys((".rsp", ".rpc"), "rpc3"),
    ".parquet": "parquet",
}
_BY_START = {
    b"PAR1\x15": "parquet",
    b"\x93NUMPY": "npy",
    b"MATLAB 5.0 MAT-file": "mat",
    b"MATLAB 7.3": "mat",
    b"TDSm": "tdms",
}
_WITHOUT_SHEETS: dict[str, Callable[[str, bytes], Table]] = {
    "rpc3": rpc3.read_rpc3,
    "parquet": read_parquet,
    "npy": arrays.read_numpy,
    "mat": arrays.read_mat,
}
CONTAINERS = ("xlsx", "mts793", "tdms", *_WITHOUT_SHEETS)
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook; save it as plain xlsx or as CSV",
    b"7z\xbc\xaf": "is a 7z archive; unpack it first",
    b"Rar!\x1a": "is a RAR archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "is compressed with Zstandard; unpack it first",
    b"\x89HDF": "is an HDF5 file; save the numbers as CSV or .npy",
    b"TDSh": "is the index of a TDMS file; give the .tdms file beside it",
    b"%PDF-": "is a PDF; save the numbers as CSV",
}


def open_source(path: Any, sheet: str | int | None, format: str | None = None) -> Grid | Table:
    """A table where the format itself names the columns, and otherwise a grid. `path` may be data with labels."""
    if not isinstance(path, str | os.PathLike):
        if sheet is not None:
            raise InputError("sheet: has no meaning without a file")
        return path if isinstance(path, Table) else frames.table_of(path, "data")
    label, (name, data) = str(path), read_unpacked(path)
    if not data:
        raise InputError(f"{label}: is empty")
    kind = format or _binary_kind(label, name, data) or _BY_EXTENSION.get(Path(name).suffix.lower())
    if kind == "xlsx":
        return read_sheet(label, data, sheet)
    if kind == "tdms":
        return arrays.read_tdms(label, data, sheet)
    if kind not in _WITHOUT_SHEETS:
        data = narrow_bytes(label, data)
        if kind == "mts793" or mts.is_mts(data):
            return mts.read_mts(label, data, sheet)
    if sheet is not None:
        raise InputError(f"{label}: has no sheets; leave `sheet` out")
    if labview.is_labview(data):
        return labview.read_labview(label, data)
    return _WITHOUT_SHEETS[kind](label, data) if kind in _WITHOUT_SHEETS else TextGrid(label, data)


def open_table(path: Any, sheet: str | int | None, columns: object = None, roles: Collection[str] | None = ()) -> Table:
    return as_table(open_source(path, sheet), columns, roles)


def as_table(source: Grid | Table, columns: object = None, roles: Collection[str] | None = ()) -> Table:
    """The table, with the user's key `columns`, which may name these `roles`."""
    table = source if isinstance(source, Table) else find_table(source)
    drop_closing_lines(table)
    table.choose(columns, roles)
    return table


def read_in_memory(
    data: object, key: str, read: Callable[[Table, Any], _Read], columns: object, in_order: Sequence[str]
) -> _Read:
    """Labelled data that was given for the array key `key`, whose columns have the roles `in_order`.

    `read` takes a table and the key `columns`. Where the labels settle nothing, the columns are taken in order.
    """
    table = frames.table_of(data, key)
    if columns is not None or frames.own_width(data) != len(in_order):
        return read(table, columns)
    by_position = {role: place for place, role in enumerate(in_order, 1)}
    if not table.headings:
        return read(table, by_position)
    try:
        return read(table, None)
    except InputError:
        table = frames.table_of(data, key, with_index=False)
    key_text = columns_key(table, {role: place - 1 for role, place in by_position.items()})
    text = f"was read by position as {', '.join(in_order)}, which its labels do not bear out"
    table.warn(GUESSED, f"{text}; if this reading is right, {key_text} confirms it", "either way")
    return read(table, by_position)


def _binary_kind(label: str, name: str, data: bytes) -> str | None:
    for start, problem in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"{label}: {problem}")
    if data.startswith(b"PK\x03\x04"):
        return "npy" if name.lower().endswith(".npz") else "xlsx"
    if data[257:262] == b"ustar":
        raise InputError(f"{label}: is a tar archive; unpack it first")
    if name.lower().endswith(".mat") and b"\0" in data[:4]:  # version 4 has no mark of its own
        return "mat"
    for start, kind in _BY_START.items():
        if data.startswith(start):
            return kind
    return "rpc3" if rpc3.is_rpc3(data[:512]) else None
