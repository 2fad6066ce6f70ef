"""Large regular text files at a library's speed: pyarrow where it is installed, and otherwise numpy.

Both are run at their strictest. Whatever they refuse goes to the cell-by-cell reader, which either
understands it or names the line.
"""

import importlib.util
import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats

_SWAP_MARKS = bytes.maketrans(b",.", b".,")


class Layout(NamedTuple):
    start: int  # the byte at which the rows begin
    delimiter: str
    mark: str
    width: int
    cells: int  # a row's cells; those beyond `width` come from trailing delimiters, and must be empty


def has_pyarrow() -> bool:
    return importlib.util.find_spec("pyarrow") is not None


def read(data: bytes, layout: Layout, columns: Sequence[int], gaps: bool = False) -> list[Floats] | None:
    """Some columns; None unless every row fits the layout and has finite numbers in them, or NaN for `gaps`."""
    if layout.delimiter == " " and layout.cells == 1:
        layout = layout._replace(delimiter=";")
    if layout.delimiter == layout.mark or not layout.delimiter.isascii():
        return None
    reader = _with_pyarrow if layout.delimiter != " " and has_pyarrow() else _with_numpy
    try:
        arrays = reader(data, layout, columns)
    except ValueError:  # pyarrow's ArrowInvalid is one
        return None
    if arrays is None or any(np.isinf(each).any() if gaps else not np.isfinite(each).all() for each in arrays):
        return None
    # A stray quotation mark can swallow whole rows without any complaint.
    if data.find(b'"', layout.start) >= 0 and _count_lines(data, layout.start) != len(arrays[0]):
        return None
    return arrays


def _with_pyarrow(data: bytes, layout: Layout, columns: Sequence[int]) -> list[Floats] | None:
    import pyarrow as pa
    from pyarrow import csv

    types = {str(column): pa.float64() for column in columns}
    types |= {str(column): pa.null() for column in range(layout.width, layout.cells)}
    table = csv.read_csv(
        pa.BufferReader(pa.py_buffer(data).slice(layout.start)),
        csv.ReadOptions(column_names=[str(column) for column in range(layout.cells)]),
        csv.ParseOptions(delimiter=layout.delimiter),
        csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=[""], decimal_point=layout.mark
        ),
    )

    def as_numpy(chunk: pa.Array) -> Floats:  # to_numpy would import pandas
        if chunk.null_count:
            chunk = chunk.fill_null(np.nan)
        return np.frombuffer(chunk.buffers()[1], np.float64, len(chunk), 8 * chunk.offset)

    return [np.concatenate([as_numpy(chunk) for chunk in table[str(column)].chunks]) for column in columns]


def _with_numpy(data: bytes, layout: Layout, columns: Sequence[int]) -> list[Floats] | None:
    stream = io.BytesIO(data.translate(_SWAP_MARKS) if layout.mark == "," else data)
    stream.seek(layout.start)
    # Unwanted columns are read as one byte each, not left out, so that every row's width is checked.
    table = np.loadtxt(
        io.TextIOWrapper(stream, encoding="latin-1"),
        dtype=[(str(column), "f8" if column in columns else "S1") for column in range(layout.cells)],
        delimiter=None if layout.delimiter == " " else layout.delimiter,
        comments=None,
        quotechar='"',
        ndmin=1,
    )
    if any((table[str(column)] != b"").any() for column in range(layout.width, layout.cells)):
        return None
    return [np.ascontiguousarray(table[str(column)]) for column in columns]


def _count_lines(data: bytes, start: int) -> int:
    end = len(data)
    while data[end - 1] in b"\r\n":
        end -= 1
    return int(np.count_nonzero(np.frombuffer(data, np.uint8, end - start, start) == ord("\n"))) + 1
