"""Rows of cells, from text or from a worksheet, and their conversion to numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.files.tabular.cells import Cell, Row, is_numeric, proven_mark, reads_either_way, show, to_number

HEAD_ROWS = 1000


@dataclass
class Grid:
    """The rows of a file that are neither empty nor comments. Subclasses supply them."""

    label: str  # the file, and the sheet where there is one
    line_word: str = "line"
    delimiter: str | None = None  # " " stands for any run of blanks; None for a worksheet
    stated_mark: str | None = None
    comments: list[tuple[int, str]] = field(default_factory=list)
    head: list[Row] = field(default_factory=list)  # the first rows, from which the layout is told
    formats: dict[int, str] = field(default_factory=dict)  # of a workbook's columns, where they change what is shown

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        raise NotImplementedError

    def sample(self, first_line: int) -> list[Row]:
        """Every row; of a large file, the first and the last. Those last have line numbers below 0."""
        return list(self.rows(first_line))

    def cut(self, line: int) -> None:
        """Forget the rows from this line on."""
        raise NotImplementedError

    def all_comments(self) -> list[tuple[int, str]]:
        return self.comments

    def line_number(self, line: int) -> int:
        return line

    def read_quickly(
        self, first_line: int, width: int, columns: Sequence[int], gaps: bool = False
    ) -> list[Floats] | None:
        """Columns of a large regular file; None leaves them, and any fault, to the cell-by-cell reader."""
        return None

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.place(line)}: {problem}")

    def place(self, line: int) -> str:
        return f"{self.label}, {self.line_word} {self.line_number(line)}"

    def head_mark(self, first_line: int) -> str | None:
        """The decimal mark that the file states, or that the numbers in its first rows prove."""
        cells = (cell for line, cells in self.head if line >= first_line for cell in cells)
        return self.stated_mark or proven_mark(cells)

    def to_floats(
        self, cells: Sequence[Cell], lines: Sequence[int], where: str = "", allow_empty: bool = False
    ) -> Floats:
        """Cells that share one decimal mark, as finite numbers; empty ones, where allowed, as NaN."""
        proven = self.stated_mark or proven_mark(cells)
        mark = proven or self._unproven_mark(cells, lines)
        other_mark = "," if mark == "." else "."
        values = np.empty(len(cells))
        for position, cell in enumerate(cells):
            value = to_number(cell, mark)
            # Among numbers such as 0.5, a 1,250 may as well be a slip of the decimal mark as a thousand.
            if proven and not self.stated_mark and other_mark in str(cell) and reads_either_way(cell):
                value = value if isinstance(cell, float) else None
            if value is None and not (allow_empty and cell == ""):
                raise self.error(lines[position], _fault(cell, where, other_mark))
            values[position] = np.nan if value is None else value
        return values

    def _unproven_mark(self, cells: Sequence[Cell], lines: Sequence[int]) -> str:
        doubtful = next(((line, c) for line, c in zip(lines, cells, strict=True) if reads_either_way(c)), None)
        if doubtful is None:
            return "."
        line, cell = doubtful
        if from_other_columns := self.head_mark(lines[0]):
            if from_other_columns in str(cell) or _are_digit_groups(cells):
                return from_other_columns
        elif ("," in str(cell)) == (self.delimiter == ";"):  # the mark that goes with this delimiter
            return "," if self.delimiter == ";" else "."
        raise self.error(
            line,
            f"{show(cell)} may hold a decimal mark or a thousands separator; save the numbers without "
            "separators, or state the decimal mark in a first line '# decimal: .' or '# decimal: ,'",
        )


def _are_digit_groups(cells: Sequence[Cell]) -> bool:
    """Whether a column shows that 1,000 is a thousand, by also holding small numbers with no decimals."""
    plain = [str(cell).lstrip("+-") for cell in islice(cells, HEAD_ROWS) if not reads_either_way(cell)]
    return any(plain) and all(len(cell) <= 3 for cell in plain if cell.isdigit())


def _fault(cell: Cell, where: str, other_mark: str) -> str:
    if cell == "":
        return f"a number is missing{where}"
    if to_number(cell, other_mark) is not None:
        return (
            f"{show(cell)}{where} has another decimal mark than the other numbers, or a thousands separator; "
            "use one mark, and no separators"
        )
    return f"{show(cell)}{where} is not a {'finite ' if is_numeric(cell) else ''}number"


@dataclass
class ListGrid(Grid):
    """A grid whose rows are all in memory."""

    all_rows: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.head = self.all_rows[:HEAD_ROWS]

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self.all_rows if row[0] >= first_line)

    def cut(self, line: int) -> None:
        self.all_rows = [row for row in self.all_rows if row[0] < line]
        self.head = self.all_rows[:HEAD_ROWS]
