"""Columns with headings: the one shape that spectra, rates, profiles and measurements are read from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from striation.errors import InputError, nearest
from striation.files.cells import Cell, as_text, filled_width, is_numeric
from striation.files.grid import Floats, Grid
from striation.files.headings import Heading


@dataclass
class Table:
    """Columns are counted from 0 here, and from 1 wherever a user sees them."""

    label: str
    width: int
    headings: list[Heading]  # empty where the file has no header
    remarks: list[str] = field(default_factory=list)  # titles and comments above the numbers
    notes: list[str] = field(default_factory=list)

    def numbers(self, columns: Sequence[int], allow_empty: bool = False) -> list[Floats]:
        raise NotImplementedError

    def texts(self, column: int) -> list[str]:
        raise NotImplementedError

    def holds_numbers(self, column: int) -> bool:
        raise NotImplementedError

    def error_at(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.label}, row {row + 1}: {problem}")

    def require(self, holds: NDArray[np.bool_], problem: Callable[[int], str]) -> None:
        """Refuse the first row for which `holds` is false."""
        if not holds.all():
            row = int(np.argmin(holds))
            raise self.error_at(row, problem(row))

    def unit(self, column: int) -> str | None:
        return self.headings[column].unit if self.headings else None

    def title(self, column: int) -> str:
        text = self.headings[column].text if self.headings else ""
        return f"'{text}'" if text else str(column + 1)

    def listing(self, columns: Sequence[int] | None = None) -> str:
        columns = range(self.width) if columns is None else columns
        return ", ".join(self.title(column) for column in columns[:20]) + (", ..." * (len(columns) > 20))

    def where(self, test: Callable[[Heading], object]) -> list[int]:
        return [column for column, heading in enumerate(self.headings) if test(heading)]

    def only(self, columns: list[int], meaning: str) -> int | None:
        """The one column of a list, or None. Several are refused."""
        if len(columns) > 1:
            raise InputError(f"{self.label}: columns {self.listing(columns)} could each be {meaning}; keep one")
        return columns[0] if columns else None

    def find(self, column: str | int) -> int:
        """A column by its heading (with or without the unit, in any letter case) or its number from 1."""
        if isinstance(column, str):
            typed = " ".join(column.split())
            for fold in (str, str.lower):
                found = [n for n, h in enumerate(self.headings) if fold(typed) in (fold(h.text), fold(h.name))]
                if len(found) > 1:
                    numbers = " and ".join(str(n + 1) for n in found)
                    raise InputError(f"{self.label}: columns {numbers} are named '{typed}'; give a number")
                if found:
                    return found[0]
            if not (typed.isdecimal() and len(typed) < 10):
                names = [heading.text for heading in self.headings]
                hint = nearest(typed, names) if names else "there is no header, so give its number"
                raise InputError(f"{self.label}: has no column '{typed}'; {hint}")
            column = int(typed)
        if isinstance(column, bool) or column not in range(1, self.width + 1):
            raise InputError(f"{self.label}: has no column {column}; they run from 1 to {self.width}")
        return int(column) - 1


@dataclass(kw_only=True)
class GridTable(Table):
    """The rows of a grid from `first_line` on. Only the columns that are asked for are converted."""

    grid: Grid
    first_line: int

    def numbers(self, columns: Sequence[int], allow_empty: bool = False) -> list[Floats]:
        quick = self.grid.read_quickly(self.first_line, self.width, columns)
        if quick is not None:
            return quick
        lines, cells = self._cells(columns, allow_empty)
        places = [f" in column {self.title(column)}" if self.width > 1 else "" for column in columns]
        return [self.grid.to_floats(c, lines, at, allow_empty) for c, at in zip(cells, places, strict=True)]

    def texts(self, column: int) -> list[str]:
        return [as_text(cell) for cell in self._cells([column], True)[1][0]]

    def holds_numbers(self, column: int) -> bool:
        return any(column < len(cells) and is_numeric(cells[column]) for cells in self.head())

    def head(self) -> list[list[Cell]]:
        return [cells for line, cells in self.grid.head if line >= self.first_line]

    def error_at(self, row: int, problem: str) -> InputError:
        line, _ = next(islice(self.grid.rows(self.first_line), row, None))
        return self.grid.error(line, problem)

    def _cells(self, columns: Sequence[int], allow_short: bool) -> tuple[list[int], list[list[Cell]]]:
        # A row may leave out trailing remarks. If it lacks a number, the others may have moved left.
        needed = max((n + 1 for n in range(self.width) if self.holds_numbers(n)), default=0)
        if self.grid.delimiter is None or (allow_short and self.grid.delimiter != " "):
            needed = 0
        lines: list[int] = []
        picked: list[list[Cell]] = [[] for _ in columns]
        for line, cells in self.grid.rows(self.first_line):
            if len(cells) != self.width:
                if len(cells) < needed or filled_width(cells) > self.width:
                    raise self.grid.error(line, self._wrong_width(cells))
                cells = cells + [""] * (self.width - len(cells))
            lines.append(line)
            for column, found in zip(columns, picked, strict=True):
                found.append(cells[column])
        return lines, picked

    def _wrong_width(self, cells: list[Cell]) -> str:
        shown = (self.grid.delimiter or ", ").join(map(as_text, cells))[:60]
        commas = len(cells) > self.width and self.grid.delimiter == ","
        hint = "; decimal commas need ';' between the cells" if commas else ""
        return f"{shown!r} has {filled_width(cells)} cell(s), but the table has {self.width}{hint}"


@dataclass(kw_only=True)
class ArrayTable(Table):
    """Columns from a binary file, each fetched when it is asked for."""

    fetch: Callable[[int], np.ndarray]
    numeric: list[bool]

    def numbers(self, columns: Sequence[int], allow_empty: bool = False) -> list[Floats]:
        return [self._numbers(column, allow_empty) for column in columns]

    def texts(self, column: int) -> list[str]:
        return ["" if value is None else str(value) for value in self.fetch(column).tolist()]

    def holds_numbers(self, column: int) -> bool:
        return self.numeric[column]

    def _numbers(self, column: int, allow_empty: bool) -> Floats:
        if not self.numeric[column]:
            raise InputError(f"{self.label}: column {self.title(column)} does not hold numbers")
        with np.errstate(invalid="ignore"):
            values = self.fetch(column).astype(np.float64)
        self.require(
            ~np.isinf(values) if allow_empty else np.isfinite(values),
            lambda row: f"{values[row]} in column {self.title(column)} is not a finite number",
        )
        return values
