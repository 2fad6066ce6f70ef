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
        schema = file.schema_arrow
        places = [place for place, name in enumerate(schema.names) if not name.startswith("__index_level_")]
        fields = [schema.field(place) for place in places]
    rows = file.metadata.num_rows
    if rows > MAX_ROWS:
        raise InputError(f"{label}: has {rows:,} rows, and the limit is {MAX_ROWS:,}")
    if rows == 0 or not fields:
        raise InputError(f"{label}: is empty")

    def fetch(column: int) -> np.ndarray:
        with unless_damaged(damaged, MemoryError):
            name = fields[column].name
            earlier = schema.names[: places[column]].count(name)  # a name selects every column that has it
            stored = file.read([name]).column(earlier)
            if arrow.types.is_decimal(stored.type):  # through text, which rounds to the nearest float
                stored = stored.cast(arrow.string()).cast(arrow.float64())
            values = stored.to_numpy()
        if len(values) != rows:
            raise InputError(damaged)
        return values

    headings = [parse_heading(field.name) for field in fields]
    kinds = arrow.types.is_integer, arrow.types.is_floating, arrow.types.is_decimal
    numeric = [any(is_kind(field.type) for is_kind in kinds) for field in fields]
    return ArrayTable(label, len(fields), headings, fetch=fetch, numeric=numeric)
