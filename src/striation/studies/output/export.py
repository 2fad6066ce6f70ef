"""A study's table, with a row for each run. It is written in parts, so that its size does not matter."""

import io
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from striation.core.warning import untagged
from striation.errors import InputError, import_extra
from striation.files import writing
from striation.studies.design.plan import Plan
from striation.studies.execution.outcomes import STATUSES, Outcomes

_PART_ROWS = 2 * writing.CHUNK_ROWS
Texts = Callable[[Any, list[str]], Any]  # makes a column from codes and the texts that they index


def _columns(plan: Plan, outcomes: Outcomes, start: int, stop: int, texts: Texts, units: bool) -> dict[str, Any]:
    names = [varied.heading if units else varied.path for varied in plan.inputs]
    columns: dict[str, Any] = dict(zip(names, plan.values(start, stop), strict=True))
    columns |= {"cycles": outcomes.cycles[start:stop], "status": texts(outcomes.status[start:stop], list(STATUSES))}
    for tip in "a" if plan.case.crack.c is None else "ac":
        columns[f"{tip} (m)" if units else tip] = getattr(outcomes, tip)[start:stop]
    # Sorted, because the order in which notes were met depends on the chunks.
    known, code = np.unique(["; ".join(map(untagged, notes)) for notes in outcomes.notes], return_inverse=True)
    return columns | {"notes": texts(code[outcomes.note[start:stop]], known.tolist())}


def _parts(plan: Plan, outcomes: Outcomes, texts: Texts, units: bool) -> Iterator[dict[str, Any]]:
    for start in range(0, plan.runs, _PART_ROWS):
        yield _columns(plan, outcomes, start, min(start + _PART_ROWS, plan.runs), texts, units)


def _plain(codes: Any, texts: list[str]) -> Any:
    return np.array(texts)[codes]


def data_frame(plan: Plan, outcomes: Outcomes) -> Any:
    pandas = import_extra("pandas", "tables")

    def categories(codes: Any, texts: list[str]) -> Any:
        return pandas.Categorical.from_codes(codes, texts).remove_unused_categories()

    return pandas.DataFrame(_columns(plan, outcomes, 0, plan.runs, categories, units=False))


def _write_parquet(file: BinaryIO, plan: Plan, outcomes: Outcomes) -> None:
    arrow, parquet = import_extra("pyarrow", "tables"), import_extra("pyarrow.parquet", "tables")
    tables = map(arrow.table, _parts(plan, outcomes, lambda codes, texts: arrow.array(texts).take(codes), True))
    first = next(tables)
    with parquet.ParquetWriter(file, first.schema) as writer:
        writer.write_table(first)
        for table in tables:
            writer.write_table(table)


def _write_text(file: BinaryIO, plan: Plan, outcomes: Outcomes, delimiter: str) -> None:
    for place, columns in enumerate(_parts(plan, outcomes, _plain, True)):
        part = io.BytesIO()
        writing._write_delimited(part, columns, len(columns["cycles"]), delimiter)
        part.seek(0)
        if place:
            part.readline()  # the header
        file.write(part.read())


def check_table(path: Any, runs: int) -> str:
    """The suffix of a table that can be written."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path: must be a path, not {path!r:.60}")
    suffix = Path(path).suffix.lower()
    if suffix not in (*writing._DELIMITERS, ".xlsx", ".parquet"):
        raise InputError(f"{path}: a table's name must end in .csv, .tsv, .txt, .xlsx or .parquet")
    if suffix == ".xlsx" and runs > writing.XLSX_ROWS:
        raise InputError(f"{path}: a worksheet holds {writing.XLSX_ROWS:,} rows, not {runs:,}; write CSV or Parquet")
    if suffix == ".parquet":
        import_extra("pyarrow.parquet", "tables")
    return suffix


def save(plan: Plan, outcomes: Outcomes, path: Any) -> None:
    suffix = check_table(path, plan.runs)
    if suffix == ".xlsx":
        writing.write_table(path, _columns(plan, outcomes, 0, plan.runs, _plain, units=True))
        return
    with writing._replacing(path) as file:
        if suffix == ".parquet":
            _write_parquet(file, plan, outcomes)
        else:
            _write_text(file, plan, outcomes, writing._DELIMITERS[suffix])
