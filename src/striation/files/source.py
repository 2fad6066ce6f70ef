"""Opening a file as a grid or a table, by its content first and its extension second."""

from collections.abc import Callable
from pathlib import Path

from striation.core.paths import PathLike
from striation.errors import InputError
from striation.files.formats import arrays, mts, rpc3
from striation.files.formats.parquet import read_parquet
from striation.files.formats.workbook import read_sheet
from striation.files.tabular.archives import read_unpacked
from striation.files.tabular.delimited import TextGrid
from striation.files.tabular.grid import Grid
from striation.files.tabular.layout import find_table
from striation.files.tabular.table import Table
from striation.files.tabular.text import narrow_bytes

_BY_EXTENSION = {
    **dict.fromkeys((".xlsx", ".xlsm"), "xlsx"),
    **dict.fromkeys((".rsp", ".rpc"), "rpc3"),
    ".parquet": "parquet",
}
_BY_START = {b"PAR1\x15": "parquet", b"\x93NUMPY": "npy", b"MATLAB 5.0 MAT-file": "mat", b"TDSm": "tdms"}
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
    b"MATLAB 7.3": "is a MATLAB 7.3 file; save it with -v7",
    b"TDSh": "is the index of a TDMS file; give the .tdms file beside it",
    b"%PDF-": "is a PDF; save the numbers as CSV",
}


def open_source(path: PathLike, sheet: str | int | None, format: str | None = None) -> Grid | Table:
    """A table where the format itself names the columns, and otherwise a grid."""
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
    return _WITHOUT_SHEETS[kind](label, data) if kind in _WITHOUT_SHEETS else TextGrid(label, data)


def open_table(path: PathLike, sheet: str | int | None) -> Table:
    return as_table(open_source(path, sheet))


def as_table(source: Grid | Table) -> Table:
    return source if isinstance(source, Table) else find_table(source)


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
