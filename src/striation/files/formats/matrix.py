"""A rainflow matrix: one level down the first column, another along the header, and the counts between them."""

import re
from collections.abc import Mapping

import numpy as np

from striation.core.arrays import Floats
from striation.files.tabular.cells import Cell, Row, as_text, filled_width, is_numeric
from striation.files.tabular.grid import Grid
from striation.files.tabular.headings import Heading, parse_heading
from striation.files.tabular.qualifiers import level_of
from striation.files.tabular.table import ArrayTable

HEADER = "header"  # in the key `columns`, the numbers along the top
_ADVICE = f'say which level runs down column 1, as in columns = {{range = 1, mean = "{HEADER}"}}'
_OTHER_DIVIDER = re.compile(r"/(?![^(\[]*[)\]])|\bvs\b\.?")  # a slash in brackets belongs to a unit


def read_matrix(grid: Grid, columns: object) -> ArrayTable | None:
    """The matrix as a table with a row for each cell that has cycles; None if the grid is no matrix."""
    roles = columns if isinstance(columns, Mapping) and HEADER in columns.values() else None
    start = _header_row(grid, is_asked_for=roles is not None)
    if start is None:
        return None
    line, cells = grid.head[start]
    corner, across = _corner_and_numbers(cells)
    headings = _axes(corner)
    if roles is None and not _is_clear(corner, headings):
        raise grid.error(line, f"this looks like a rainflow matrix, but its corner does not name both axes; {_ADVICE}")
    rows = list(grid.rows(line))[1:]
    top, down, counts = _numbers(grid, (line, across), rows)
    row, column = np.nonzero(counts)
    if not len(row):
        raise grid.error(line, "this matrix holds no cycles")
    arrays = [down[row], top[column], counts[row, column]]
    remarks = [text for _, text in grid.all_comments()] + [" ".join(map(as_text, x)) for _, x in grid.head[:start]]
    headings.append(Heading("counts", "counts", None))
    table = ArrayTable(grid.label, 3, headings, remarks, fetch=arrays.__getitem__, numeric=[True] * 3)
    table.asides.append(
        f"those are the cells with cycles in a matrix of {len(down)} by {len(across)}, which has "
        f"{table.title(0)} down its first column and {table.title(1)} along {grid.line_word} {line}"
    )
    if roles is not None:
        if sorted(map(str, roles.values())) != ["1", HEADER]:
            raise grid.error(line, f"for a matrix, `columns` gives two levels; {_ADVICE}")
        table.chosen = {role: int(place == HEADER) for role, place in roles.items()} | {"count": 2}
    return table


def _corner_and_numbers(cells: list[Cell]) -> tuple[str, list[Cell]]:
    cells = cells[: filled_width(cells)]
    words = next((place for place, cell in enumerate(cells) if is_numeric(cell)), len(cells))
    return " ".join(map(as_text, cells[:words])).strip(), cells[words:]


def _header_row(grid: Grid, is_asked_for: bool) -> int | None:
    """The place of the row above the first that holds only numbers, if that row is a corner and then numbers."""
    for place, ((_, cells), (_, below)) in enumerate(zip(grid.head, grid.head[1:], strict=False)):
        corner, across = _corner_and_numbers(cells)
        if not (is_numeric(below[0]) and across and all(map(is_numeric, across))):
            if is_numeric(cells[0]) and not is_asked_for:
                return None
            continue
        levels = [heading for heading in _axes(corner) if level_of(heading)]
        has_header_above = any(filled_width(above) > len(across) for _, above in grid.head[:place])
        if is_asked_for or len(levels) == 2 or (levels and len(across) > 1 and not has_header_above):
            return place
        return None
    return None


def _axes(corner: str) -> list[Heading]:
    """The headings of the first column and of the header."""
    parts = corner.split("\\") if "\\" in corner else _OTHER_DIVIDER.split(corner)
    if len(parts) != 2:
        parts = [corner or "rows", HEADER]
    return [parse_heading(part.strip()) for part in parts]


def _is_clear(corner: str, axes: list[Heading]) -> bool:
    """A backslash stands for the corner's diagonal, so the rows come first. From and to may come in either order."""
    levels = {level_of(heading) for heading in axes}
    return None not in levels and ("\\" in corner or levels == {"from", "to"})


def _numbers(grid: Grid, header: Row, rows: list[Row]) -> tuple[Floats, Floats, Floats]:
    """The header, the first column and the counts. An empty count is 0, where delimiters show which cell it is."""
    width = len(header[1]) + 1
    for line, cells in rows:
        if filled_width(cells) > width or (grid.delimiter == " " and len(cells) < width):
            raise grid.error(line, f"has {filled_width(cells)} cell(s), but the matrix has {width} in a row")
        if cells[0] == "":
            raise grid.error(line, "a number is missing in the first column")
    padded = [(header[0], ["", *header[1]]), *((line, [*cells, *[""] * width][:width]) for line, cells in rows)]
    # All at once, since they must have one decimal mark.
    cells = [cell for _, row in padded for cell in row]
    lines = [line for line, row in padded for _ in row]
    numbers = grid.to_floats(cells, lines, allow_empty=True).reshape(-1, width)
    return numbers[0, 1:], numbers[1:, 0], np.nan_to_num(numbers[1:, 1:])
