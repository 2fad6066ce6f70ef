"""Opening a file as a grid or a table, by its content first and its extension second."""

from pathlib import Path

from striation.errors import InputError
from striation.files import mts, rpc3
from striation.files.delimited import TextGrid
from striation.files.grid import Grid
from striation.files.layout import find_table
from striation.files.parquet import read_parquet
from striation.files.table import Table
from striation.files.text import PathLike, narrow_bytes, read_bytes
from striation.files.workbook import read_sheet

_BY_EXTENSION = {
    **dict.fromkeys((".xlsx", ".xlsm"), "xlsx"),
    **dict.fromkeys((".rsp", ".rpc"), "rpc3"),
    ".parquet": "parquet",
}
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "is an old (.xls) or password-protected workbook; save it as plain xlsx or as CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF-": "is a PDF; save the numbers as CSV",
}


def open_source(path: PathLike, sheet: str | int | None, format: str | None = None) -> Grid | Table:
    """A table where the format itself names the columns, and otherwise a grid."""
    label, data = str(path), read_bytes(path)
    if not data:
        raise InputError(f"{label}: is empty")
    kind = format or _binary_kind(label, data) or _BY_EXTENSION.get(Path(path).suffix.lower())
    if kind == "xlsx":
        return read_sheet(label, data, sheet)
    if kind not in ("rpc3", "parquet"):
        data = narrow_bytes(label, data)
        if kind == "mts793" or mts.is_mts(data):
            return mts.read_mts(label, data, sheet)
    if sheet is not None:
        raise InputError(f"{label}: has no sheets; leave `sheet` out")
    if kind == "rpc3":
        return rpc3.read_rpc3(label, data)
    return read_parquet(label, data) if kind == "parquet" else TextGrid(label, data)


def open_table(path: PathLike, sheet: str | int | None) -> Table:
    return as_table(open_source(path, sheet))


def as_table(source: Grid | Table) -> Table:
    return source if isinstance(source, Table) else find_table(source)


def _binary_kind(label: str, data: bytes) -> str | None:
    for start, problem in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"{label}: {problem}")
    if data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if data.startswith(b"PAR1\x15"):
        return "parquet"
    return "rpc3" if rpc3.is_rpc3(data[:512]) else None
