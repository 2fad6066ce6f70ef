"""A worksheet of an xlsx workbook as a grid."""

import functools
import io
import re
import zipfile
from typing import TYPE_CHECKING

from striation.errors import InputError
from striation.files.tabular.cells import STATED_MARK, Cell, Row, as_text, filled_width, is_comment, is_numeric
from striation.files.tabular.grid import ListGrid
from striation.files.tabular.table import find_named
from striation.files.tabular.text import unless_damaged

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet


MAX_UNPACKED_BYTES = 2**30
MAX_ROWS = 2**20  # Excel's own limit
MAX_CELLS = 50_000_000
# In a number format: per cent, a comma that divides by 1,000, or text such as a unit.
_CHANGES_WHAT_IS_SHOWN = re.compile(r'%|[0#],(?![0#?])|"[^"]*[^\W\d][^"]*"|\\[^\W\d]')


def read_sheet(label: str, data: bytes, sheet: str | int | None) -> ListGrid:
    """The sheet of that name or number; by default the only visible one that holds numbers."""
    with unless_damaged(f"{label}: is not an xlsx workbook, or is damaged or cut short", MemoryError):
        return _read_sheet(label, data, sheet)


def _read_sheet(label: str, data: bytes, sheet: str | int | None) -> ListGrid:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{label}: unpacks to more than the limit of 1 GiB; save the sheet as CSV")
    worksheets = _open(data, data_only=False).worksheets
    if sheet is not None:
        return _grid(label, data, worksheets[find_named(label, "sheet", [each.title for each in worksheets], sheet)])
    grids = {each.title: _grid(label, data, each) for each in worksheets if each.sheet_state == "visible"}
    with_numbers = [title for title, grid in grids.items() if _holds_numbers(grid)]
    if not with_numbers:
        raise InputError(f"{label}: holds no numbers on any visible sheet")
    if len(with_numbers) > 1:
        titles = ", ".join(f"'{title}'" for title in with_numbers)
        raise InputError(f"{label}: several sheets hold numbers; choose one with `sheet`: {titles}")
    return grids[with_numbers[0]]


def _open(data: bytes, data_only: bool) -> "Workbook":
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)


def _holds_numbers(grid: ListGrid) -> bool:
    return any(is_numeric(cell) for _, cells in grid.head for cell in cells)


def _grid(label: str, data: bytes, worksheet: "ReadOnlyWorksheet") -> ListGrid:
    label = f"{label}, sheet '{worksheet.title}'"
    formats: dict[int, str] = {}
    rows, formulas = _cells(label, worksheet, set(), formats)
    if formulas:
        rows, _ = _cells(label, _open(data, data_only=True)[worksheet.title], formulas, formats)
    margin = min((next(n for n, cell in enumerate(cells) if cell != "") for _, cells in rows), default=0)
    content, comments, mark = [], [], None
    for line, cells in rows:
        first = as_text(cells[margin])
        if stated := STATED_MARK.match(first):
            mark = stated[1]
        elif first != "#" and is_comment(first):
            comments.append((line, " ".join(map(as_text, cells[margin:])).lstrip("#")))
        else:
            content.append((line, cells[margin:]))
    formats = {column - margin: shown for column, shown in formats.items()}
    return ListGrid(label, "row", stated_mark=mark, comments=comments, formats=formats, all_rows=content)


def _cells(
    label: str, worksheet: "ReadOnlyWorksheet", formulas: set[str], formats: dict[int, str]
) -> tuple[list[Row], set[str]]:
    """The rows that are not empty, and the places of any formulas. Number formats that matter go into `formats`."""
    worksheet.reset_dimensions()  # some programs state too few rows, and the rest would be dropped
    rows: list[Row] = []
    found: set[str] = set()
    total = 0
    for line, row in enumerate(worksheet.iter_rows(), 1):
        total += len(row)
        if line > MAX_ROWS or total > MAX_CELLS:
            raise InputError(f"{label}: is beyond the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        cells = [_cell(cell.value) for cell in row]
        for column, cell in enumerate(row):
            if isinstance(cells[column], float) and _changes_what_is_shown(cell.number_format):
                formats[column] = cell.number_format
            if cell.data_type == "f":
                found.add(f"{line} {column}")
            # A formula that no spreadsheet has yet worked out would otherwise pass for an empty cell.
            elif cell.value is None and cell.data_type == "n" and f"{line} {column}" in formulas:
                raise InputError(
                    f"{label}, row {line}: a formula has no saved value; "
                    "open the workbook in a spreadsheet program and save it"
                )
        if width := filled_width(cells):
            rows.append((line, cells[:width]))
    return rows, found


@functools.lru_cache(maxsize=256)
def _changes_what_is_shown(number_format: str) -> bool:
    return _CHANGES_WHAT_IS_SHOWN.search(number_format.partition(";")[0]) is not None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
