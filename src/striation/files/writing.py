"""Writing files whole or not at all, and tables in which text stays text."""

import contextlib
import csv
import io
import itertools
import math
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from striation.core.paths import PathLike, as_path
from striation.errors import InputError, import_extra
from striation.files.tabular import bulk

Part = dict[str, np.ndarray]  # some rows of a table, as columns of numbers or of text

CHUNK_ROWS = 2**16
XLSX_ROWS = 2**20 - 1
_DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
_FORMULA_START = re.compile(r"\s*[-=+@]|[\t\r]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_atomically(path: PathLike, data: bytes | str) -> None:
    """Write bytes, or text as UTF-8. A reader sees the old file or the new one, never a part.

    Parameters
    ----------
    path : path-like
        The file. Its folder must exist.
    data : bytes or str
        The whole content.

    Raises
    ------
    InputError
        If the file cannot be written.
    """
    with _replacing(path) as file:
        file.write(data.encode(errors="replace") if isinstance(data, str) else data)


def write_table(path: PathLike, columns: Mapping[str, ArrayLike]) -> None:
    """Write columns of equal length as .csv, .tsv, .txt, .xlsx or .parquet, at full precision.

    NaN and None become empty cells. In CSV and TSV, text that a spreadsheet would run as a formula gets an
    apostrophe in front; in xlsx it is stored as text.

    Parameters
    ----------
    path : path-like
        The file, whose extension gives the format. Parquet needs the `tables` extra.
    columns : mapping of str to array-like
        The numbers or texts under each heading.

    Raises
    ------
    InputError
        If the extension is not known, the columns differ in length, or the file cannot be written.
    """
    arrays = {str(name): _as_column(values) for name, values in columns.items()}
    shapes = {array.shape for array in arrays.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
        raise InputError(f"{path}: a table needs one-dimensional columns of equal length")
    write_parts(path, [arrays], shape[0])


def check_table(path: PathLike, rows: int) -> str:
    """The suffix of a table that can be written with so many rows."""
    suffix = as_path(path, "path").suffix.lower()
    if suffix not in (*_DELIMITERS, ".xlsx", ".parquet"):
        raise InputError(f"{path}: a table's name must end in .csv, .tsv, .txt, .xlsx or .parquet")
    if suffix == ".xlsx" and rows > XLSX_ROWS:
        raise InputError(f"{path}: a worksheet holds {XLSX_ROWS:,} rows, not {rows:,}; write CSV or Parquet")
    if suffix == ".parquet":
        import_extra("pyarrow.parquet", "tables")
    return suffix


def write_parts(path: PathLike, parts: Iterable[Part], rows: int) -> None:
    """Write a table of so many `rows` that comes in one or more parts, so that it need not fit in memory."""
    suffix, later = check_table(path, rows), iter(parts)
    first = next(later)
    parts = itertools.chain([first], later)
    with _replacing(path) as file:
        if suffix == ".xlsx":
            _write_workbook(file, list(first), parts)
        elif suffix == ".parquet":
            arrow, parquet = import_extra("pyarrow", "tables"), import_extra("pyarrow.parquet", "tables")
            with parquet.ParquetWriter(file, arrow.table(first).schema) as writer:
                for part in parts:
                    writer.write_table(arrow.table(part))
        else:
            _write_delimited(file, list(first), parts, _DELIMITERS[suffix], rows > CHUNK_ROWS and bulk.has_pyarrow())


@contextlib.contextmanager
def _replacing(path: PathLike) -> Iterator[BinaryIO]:
    draft = None
    try:
        target = Path(os.path.realpath(path))  # through a link, not over it
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only")
        draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except FileNotFoundError:
        raise InputError(f"{path}: cannot be written: its folder does not exist") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        if draft is not None:
            with contextlib.suppress(OSError):
                draft.unlink()


def _as_column(values: ArrayLike) -> np.ndarray:
    """An array of numbers or of text, with NaN or "" for None."""
    array = np.asarray(values)
    if array.dtype.kind in "iubU" or array.ndim != 1:
        return array
    if array.dtype.kind == "f":
        return array.astype(np.float64, copy=False)
    items = array.tolist() if array.dtype.kind == "O" else array.astype(str).tolist()
    if all(item is None or isinstance(item, int | float | np.number) for item in items):
        return np.array([math.nan if item is None else item for item in items], dtype=np.float64)
    return np.array(["" if item is None or item != item else str(item) for item in items])


def _as_inert(text: str) -> str:
    return "'" + text if _FORMULA_START.match(text) else text


def _inert_column(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind == "b":
        return np.where(array, "true", "false")
    if array.dtype.kind not in "UO":
        return array
    texts = array.tolist()
    changed = {text: inert for text in set(texts) if (inert := _as_inert(text)) != text}
    return np.array([changed.get(text, text) for text in texts]) if changed else array


def _write_delimited(file: BinaryIO, names: list[str], parts: Iterable[Part], delimiter: str, in_bulk: bool) -> None:
    def write(lines: Iterable[Iterable[object]]) -> None:
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(lines)
        file.write(text.getvalue().encode(errors="replace"))

    write([map(_as_inert, names)])
    for part in parts:
        for start in range(0, len(part[names[0]]), CHUNK_ROWS):
            chunk = [_inert_column(array[start : start + CHUNK_ROWS]) for array in part.values()]
            if in_bulk:
                _write_with_pyarrow(file, chunk, delimiter)
            else:
                write(zip(*map(_cells, chunk), strict=True))


def _cells(array: np.ndarray) -> list[object]:
    if array.dtype.kind == "f" and np.isnan(array).any():
        return [None if math.isnan(value) else value for value in array.tolist()]
    return array.tolist()


def _write_with_pyarrow(file: BinaryIO, chunk: list[np.ndarray], delimiter: str) -> None:
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    table = pa.table({str(n): pa.array(array, from_pandas=True) for n, array in enumerate(chunk)})
    arrow_csv.write_csv(table, file, arrow_csv.WriteOptions(include_header=False, delimiter=delimiter))


def _write_workbook(file: BinaryIO, names: list[str], parts: Iterable[Part]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("table")

    def cell(value: object) -> object:
        if value is None or isinstance(value, int):
            return value
        # The type is set by hand: openpyxl would take "=1+1" for a formula, and round floats to 16 digits.
        written = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
        written.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
        return written

    sheet.append([cell(name) for name in names])
    for part in parts:
        for row in zip(*map(_cells, part.values()), strict=True):
            sheet.append([cell(value) for value in row])
    workbook.save(file)
