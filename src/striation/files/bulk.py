"""Large regular text files at a library's speed: pyarrow where it is installed, and otherwise numpy.

Both are run at their strictest. Whatever they refuse goes to the cell-by-cell reader, which either
understands it or names the line.
"""

import importlib.util
import io
from collections.abc import Sequence

import numpy as np

from striation.files.grid import Floats

_SWAP_MARKS = bytes.maketrans(b",.", b".,")


def has_pyarrow() -> bool:
    return importlib.util.find_spec("pyarrow") is not None


def read(
    data: bytes, start: int, delimiter: str, mark: str, width: int, columns: Sequence[int]
) -> list[Floats] | None:
    """Some columns of the rows from byte `start`; None unless each has `width` cells and finite numbers."""
    if delimiter == " " and width == 1:
        delimiter = ";"
    if delimiter == mark or not delimiter.isascii():
        return None
    reader = _with_pyarrow if delimiter != " " and has_pyarrow() else _with_numpy
    try:
        arrays = reader(data, start, delimiter, mark, width, columns)
    except ValueError:  # pyarrow's ArrowInvalid is one
        return None
    return arrays if all(np.isfinite(array).all() for array in arrays) else None


def _with_pyarrow(
    data: bytes, start: int, delimiter: str, mark: str, width: int, columns: Sequence[int]
) -> list[Floats]:
    import pyarrow as pa
    from pyarrow import csv

    wanted = {str(column): pa.float64() for column in columns}
    table = csv.read_csv(
        pa.BufferReader(pa.py_buffer(data).slice(start)),
        csv.ReadOptions(column_names=[str(column) for column in range(width)]),
        csv.ParseOptions(delimiter=delimiter),
        csv.ConvertOptions(
            column_types=wanted, include_columns=list(wanted), null_values=[], decimal_point=mark
        ),
    )
    if data.find(b'"', start) >= 0:
        _require_a_row_a_line(data, start, table.num_rows)
    # By way of the buffers, because to_numpy imports pandas.
    return [
        np.concatenate(
            [
                np.frombuffer(chunk.buffers()[1], np.float64, len(chunk), 8 * chunk.offset)
                for chunk in table[str(column)].chunks
            ]
        )
        for column in columns
    ]


def _with_numpy(
    data: bytes, start: int, delimiter: str, mark: str, width: int, columns: Sequence[int]
) -> list[Floats]:
    stream = io.BytesIO(data.translate(_SWAP_MARKS) if mark == "," else data)
    stream.seek(start)
    # Unwanted columns are read as one byte each, not left out, so that every row's width is checked.
    fields = [(str(column), "f8" if column in columns else "S1") for column in range(width)]
    table = np.loadtxt(
        io.TextIOWrapper(stream, encoding="latin-1"),
        dtype=fields,
        delimiter=None if delimiter == " " else delimiter,
        comments=None,
        quotechar='"',
        ndmin=1,
    )
    if data.find(b'"', start) >= 0:
        _require_a_row_a_line(data, start, len(table))
    return [np.ascontiguousarray(table[str(column)]) for column in columns]


def _require_a_row_a_line(data: bytes, start: int, rows: int) -> None:
    """A stray quotation mark can swallow whole rows without any complaint."""
    end = len(data)
    while data[end - 1] in b"\r\n":
        end -= 1
    if np.count_nonzero(np.frombuffer(data, np.uint8, end - start, start) == ord("\n")) + 1 != rows:
        raise ValueError("rows and lines differ")
