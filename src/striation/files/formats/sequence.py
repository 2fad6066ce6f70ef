"""A plain sequence: numbers in order, any number a line."""

import contextlib
import re
from collections import Counter

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.files.tabular.cells import Cell, as_text, filled_width, show
from striation.files.tabular.table import GridTable

_DIGIT_GROUPS = re.compile(r"[-+\u2212]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
_CHOICE = 'choose one with `column`, name them in a header, or give format = "sequence" to read every number'


def read_sequence(table: GridTable) -> Floats:
    """Every number, line by line."""
    if table.width == 1 and all(filled_width(cells) == 1 for _, cells in table.sample):
        with contextlib.suppress(InputError):  # a line further down may hold several
            return table.series(0)[0]
    if any(table.multiplier(column) != 1 for column in range(table.width)):
        raise table.error("a heading with a multiplier needs one number a line below it")
    quick = table.grid.read_quickly(table.first_line, table.width, range(table.width))
    if quick is not None:
        return quick[0] if len(quick) == 1 else np.column_stack(quick).ravel()
    cells: list[Cell] = []
    lines: list[int] = []
    for line, row in table.grid.rows(table.first_line):
        width = filled_width(row)
        cells += row[:width]
        lines += [line] * width
    return table.grid.to_floats(cells, lines)


def read_unless_columns(table: GridTable) -> Floats:
    """Every number of a file with no header, unless its lines may as well be the rows of a table."""
    values = read_sequence(table)
    rows = [cells[: filled_width(cells)] for cells in table.head()]
    width, rows_of_width = Counter(map(len, rows)).most_common(1)[0]
    wide = [" ".join(map(as_text, cells)) for cells in rows if len(cells) > 1]
    if wide and len(rows) > 1 and table.grid.delimiter and all(map(_DIGIT_GROUPS.fullmatch, wide)):
        raise table.error(
            f"{show(wide[0].replace(' ', table.grid.delimiter))} may be one number with a "
            f"thousands separator, or columns; remove the separators, {_CHOICE}"
        )
    if 3 * rows_of_width < 2 * len(rows) or (len(rows) == 1 and width != 3):
        return values
    if width == 1:
        if wide:
            line = next(n for n, cells in table.grid.head if n >= table.first_line and filled_width(cells) > 1)
            text = "holds several numbers, and each was read as a load"
            table.warn("several-numbers-a-line", text, "either way", f"{table.label}, line {line}")
        return values
    starts = np.cumsum([0, *map(len, rows)])[:-1]
    block = np.array([values[at : at + width] for at, row in zip(starts, rows, strict=True) if len(row) == width])
    if width == 3:
        raise table.error(
            f"has three columns and no header, and programs differ in their order; "
            f"add a header such as 'max min count'. Otherwise {_CHOICE}"
        )
    # A wrapped list of turning points goes up and down; a clock, or channels side by side, do not.
    directions = np.sign(np.diff(block.ravel()))
    directions = directions[directions != 0]
    zigzags = rows_of_width < len(rows) or (directions[1:] != directions[:-1]).all()
    if any(rises_throughout(column, 3 if width > 3 else 2) for column in block.T) or (width == 2 and not zigzags):
        raise table.error(f"has {width} columns and no header, and one may be time; {_CHOICE}")
    text = (
        f'its {width} numbers a line were read as one sequence; give format = "sequence" '
        "if that is right, or `column` if they are columns"
    )
    table.warn("several-numbers-a-line", text, "either way")
    return values


def rises_throughout(values: Floats, least: int = 4) -> bool:
    """Whether a column runs like a clock: never back, and mostly on."""
    if len(values) < least or (np.diff(values[:1000]) < 0).any():
        return False
    steps = np.diff(values)
    return bool((steps >= 0).all() and 2 * np.count_nonzero(steps) > len(steps))
