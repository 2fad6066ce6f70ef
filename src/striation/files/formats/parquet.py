"""A Parquet file as a table."""

import numpy as np

from striation.errors import InputError, import_extra
from striation.files.tabular.headings import parse_heading
from striation.files.tabular.table import ArrayTable
from striation.files.tabular.text import unless_damaged

MAX_ROWS = 500_000_000


def read_parquet(label: str, data: bytes) -> ArrayTable:
    arrow = import_extra("pyarrow", "tables")
    parquet = import_extra("pyarrow.parquet", "tables")
    damaged = f"{label}: is not a Parquet file, or is damaged or cut short"
    with unless_damaged(damaged, MemoryError):
        file = parquet.ParquetFile(arrow.BufferReader(data))
        fields = [field for field in file.schema_arrow if not field.name.startswith("__index_level_")]
    rows = file.metadata.num_rows
    if rows > MAX_ROWS:
        raise InputError(f"{label}: has {rows:,} rows, and the limit is {MAX_ROWS:,}")
    if rows == 0 or not fields:
        raise InputError(f"{label}: is empty")

    def fetch(column: int) -> np.ndarray:
        with unless_damaged(damaged, MemoryError):
            values = file.read([fields[column].name]).column(0).to_numpy()
        if len(values) != rows:
            raise InputError(damaged)
        return values

    headings = [parse_heading(field.name) for field in fields]
    numeric = [arrow.types.is_integer(f.type) or arrow.types.is_floating(f.type) for f in fields]
    return ArrayTable(label, len(fields), headings, fetch=fetch, numeric=numeric)
