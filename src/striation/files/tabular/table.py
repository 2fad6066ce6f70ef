"""Columns with headings: the one shape that spectra, rates, profiles and measurements are read from."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.core.warning import Errs, warning
from striation.errors import InputError, nearest
from striation.files.tabular.cells import (
    Cell,
    Row,
    as_text,
    filled_width,
    is_missing,
    is_moment,
    is_numeric,
    proven_mark,
    show,
    to_number,
)
from striation.files.tabular.grid import HEAD_ROWS, Grid
from striation.files.tabular.headings import Heading
from striation.files.tabular.qualifiers import multiplier_of

GUESSED = "guessed-reading"
_MOST_LISTED = 6
_NO_HEADING = Heading("", "", None)


class Doubt(NamedTuple):
    """Something that a reading leaves unexplained. It becomes a warning unless the user's keys settle it."""

    text: str
    errs: Errs | None = "either way"
    code: str = GUESSED
    column: int | None = None  # the one whose heading is in doubt
    place: str = ""


def in_unit(unit: str | None) -> str:
    return f"in {unit}" if unit else "with no unit stated"


def find_named(label: str, noun: str, names: Sequence[str], wanted: str | int) -> int:
    """The place of a sheet or a group, by its name in any letter case or else by its number from 1."""
    for place, name in enumerate(names):
        if isinstance(wanted, str) and name.strip().lower() == wanted.strip().lower():
            return place
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise InputError(f"{label}: has no {noun} '{wanted}'; {nearest(str(wanted), names)}")


@dataclass
class Table:
    """Columns are counted from 0 here, and from 1 wherever a user sees them."""

    label: str
    width: int
    headings: list[Heading]  # empty where the file has no header
    remarks: list[str] = field(default_factory=list)  # titles and comments above the numbers
    warnings: list[str] = field(default_factory=list)  # those that no key settles
    doubts: list[Doubt] = field(default_factory=list)
    cautions: dict[int, str] = field(default_factory=dict)  # doubts that only arise if that column is used
    asides: list[str] = field(default_factory=list)  # for the account
    chosen: dict[str, int] = field(default_factory=dict)  # for each role, the column that the key `columns` names
    named: int | None = None  # the column that the key `column` names
    has_scale: bool = False  # whether a key `scale` can multiply the numbers
    also_used: list[int] = field(default_factory=list)  # columns that were read, and that `columns` has no role for

    def choose(self, columns: object, roles: Collection[str] | None) -> None:
        """Take the user's key `columns`, which may name these `roles`, or any if they are None."""
        if columns is None:
            return
        if not isinstance(columns, Mapping) or not columns:
            example = next(iter(roles or ['"crack.a"']))
            raise self.error(f"`columns` must give a heading or a number for each role, as in {{{example} = 2}}")
        for role, column in columns.items():
            if roles is not None and role not in roles:
                raise self.error(f"`columns` has no role '{role}' here; {nearest(str(role), roles)}")
            if isinstance(column, bool) or not isinstance(column, str | int):
                raise self.error(f"columns.{role} must be a heading, or a number from 1")
            if (place := self.find(column)) in self.chosen.values():
                raise self.error(f"`columns` names column {self.title(place)} twice")
            self.chosen[role] = place

    def candidates(self, role: str, by_heading: Sequence[int]) -> list[int]:
        """The column that the user chose for a role, or else those of `by_heading` that have no other role."""
        if role in self.chosen:
            return [self.chosen[role]]
        return [column for column in by_heading if column not in self.chosen.values()]

    def pick(self, role: str, by_heading: Sequence[int], meaning: str) -> int | None:
        """The only one of the `candidates`, or None. Several are refused."""
        free = self.candidates(role, by_heading)
        if len(free) > 1:
            problem = f"columns {self.listing(free)} could each be {meaning}"
            raise self.error(f"{problem}; choose one, as in columns = {{{role} = {free[0] + 1}}}")
        return free[0] if free else None

    def doubt(
        self, text: str, errs: Errs | None = "either way", code: str = GUESSED, column: int | None = None
    ) -> None:
        self.doubts.append(Doubt(text, errs, code, column))

    def heading(self, column: int) -> Heading:
        return self.headings[column] if self.headings else _NO_HEADING

    def numbers(self, columns: Sequence[int], allow_empty: bool = False) -> list[Floats]:
        """Columns of finite numbers, times any multiplier in their headings."""
        found = self._numbers(columns, allow_empty)
        return [self._multiplied(column, values) for column, values in zip(columns, found, strict=True)]

    def series(self, column: int, beside: Sequence[int] = ()) -> list[Floats]:
        """A column up to its last number, and then the columns `beside` it, with NaN where those have none."""
        values, *others = self._series(column, beside)
        gaps = np.isnan(values)
        end = len(values) - int(np.argmin(gaps[::-1]))
        self.require(~gaps[:end], lambda row: f"nan in column {self.title(column)} is not a finite number")
        if end < len(values):
            text = (
                f"the last {len(values) - end:,} row(s) have no number in column {self.title(column)}, and are left out"
            )
            self.warn("rows-without-load", text)
        return [self._multiplied(column, values[:end]), *(other[:end] for other in others)]

    def _numbers(self, columns: Sequence[int], allow_empty: bool) -> list[Floats]:
        raise NotImplementedError

    def _series(self, column: int, beside: Sequence[int]) -> list[Floats]:
        raise NotImplementedError

    def _multiplied(self, column: int, values: Floats) -> Floats:
        factor = self.multiplier(column)
        with np.errstate(over="ignore"):
            values = values if factor == 1 else values * factor
        if factor != 1:
            self.require(~np.isinf(values), lambda row: f"the number in column {self.title(column)} is too large")
        return values

    def multiplier(self, column: int) -> float:
        return multiplier_of(self.label, self.heading(column))

    def glimpse(self, column: int) -> list[Cell]:
        """A column's cells; of a large file, the first and the last."""
        raise NotImplementedError

    def later_remarks(self) -> list[tuple[int, str]]:
        """The comments amid and below the numbers, with their lines."""
        return []

    def account(self, rows: int, meanings: Mapping[int, str], units: Mapping[int, str | None]) -> str:
        """How the table was read, for the user to check. `units` has the columns that need one."""
        parts = [f"{rows:,} rows{self._start()}"]
        for column, meaning in list(meanings.items())[:_MOST_LISTED]:
            factor = "" if self.multiplier(column) == 1 else f" times {self.multiplier(column):g}"
            unit = f", {in_unit(units[column])}" if column in units else ""
            parts.append(f"{meaning} from column {self.title(column)}{factor}{unit}")
        if len(meanings) > _MOST_LISTED:
            parts.append(f"and {len(meanings) - _MOST_LISTED} more columns")
        if unused := [column for column in range(self.width) if column not in meanings]:
            parts.append(f"not used: column{'s' * (len(unused) > 1)} {self.listing(unused)}")
        return f"{self.label}: {'; '.join([*parts, *dict.fromkeys(self.asides)])}"

    def _start(self) -> str:
        return ""

    def texts(self, column: int) -> list[str]:
        raise NotImplementedError

    def holds_numbers(self, column: int) -> bool:
        raise NotImplementedError

    def warn(self, code: str, text: str, errs: Errs | None = None, place: str = "") -> None:
        """Record a warning, which starts with its `place` or else with the file's name."""
        self.warnings.append(warning(code, f"{place or self.label}: {text}", errs))

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.label}: {problem}")

    def error_at(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.label}, row {row + 1}: {problem}")

    def require(self, holds: Mask, problem: Callable[[int], str]) -> None:
        """Refuse the first row for which `holds` is false."""
        if not holds.all():
            row = int(np.argmin(holds))
            raise self.error_at(row, problem(row))

    def unit(self, column: int) -> str | None:
        return self.heading(column).unit

    def title(self, column: int) -> str:
        text = self.heading(column).text
        return f"'{text}'" if text else str(column + 1)

    def listing(self, columns: Sequence[int] | None = None) -> str:
        columns = range(self.width) if columns is None else columns
        return ", ".join(self.title(column) for column in columns[:20]) + (", ..." * (len(columns) > 20))

    def without_numbers(self) -> str:
        """For an error about a missing column: the end of a sentence on one that has a name and no numbers."""
        for column in self.where(lambda heading: heading.name):
            first = self.glimpse(column)[0]
            if not self.holds_numbers(column) and not is_moment(first):
                found = f"has {show(first)}" if first else "is empty"
                return f"; column {self.title(column)} {found}, and only bare numbers are read"
        return ""

    def where(self, test: Callable[[Heading], object]) -> list[int]:
        return [column for column, heading in enumerate(self.headings) if test(heading)]

    def find(self, column: str | int) -> int:
        """A column by its heading (with or without the unit, in any letter case) or its number from 1."""
        if isinstance(column, str):
            typed = " ".join(column.split())
            for fold in (str, str.lower):
                found = [n for n, h in enumerate(self.headings) if fold(typed) in (fold(h.text), fold(h.name))]
                if len(found) > 1:
                    numbers = " and ".join(str(n + 1) for n in found)
                    raise self.error(f"columns {numbers} are named '{typed}'; give a number")
                if found:
                    return found[0]
            if not (typed.isdecimal() and len(typed) < 10):
                names = [heading.text for heading in self.headings]
                hint = nearest(typed, names) if names else "there is no header, so give its number"
                raise self.error(f"has no column '{typed}'; {hint}")
            column = int(typed)
        if isinstance(column, bool) or column not in range(1, self.width + 1):
            raise self.error(f"has no column {column}; they run from 1 to {self.width}")
        return int(column) - 1


@dataclass(kw_only=True)
class GridTable(Table):
    """The rows of a grid from `first_line` on. Only the columns that are asked for are converted."""

    grid: Grid
    first_line: int

    def _numbers(self, columns: Sequence[int], allow_empty: bool) -> list[Floats]:
        quick = self.grid.read_quickly(self.first_line, self.width, columns)
        if quick is not None:
            return quick
        lines, cells = self._cells(columns, allow_empty)
        return [
            self.grid.to_floats(c, lines, self._within(n), allow_empty) for c, n in zip(cells, columns, strict=True)
        ]

    def _series(self, column: int, beside: Sequence[int]) -> list[Floats]:
        quick = self.grid.read_quickly(self.first_line, self.width, [column, *beside], gaps=True)
        if quick is not None:
            gaps = np.isnan(quick[0])
            if not gaps[: len(gaps) - np.count_nonzero(gaps)].any():
                return quick
        lines, (cells, *others) = self._cells([column, *beside], False)
        end = next((row + 1 for row in reversed(range(len(cells))) if not is_missing(cells[row])), len(cells))
        values = np.full(len(cells), np.nan)
        values[:end] = self.grid.to_floats(cells[:end], lines[:end], self._within(column))
        loose = [self._loosely(each) for each in others]
        if any(np.isnan(each).any() for each in loose):  # a label may stand there, beyond the usual sample
            self.sample = list(self.grid.rows(self.first_line))
        return [values, *loose]

    def _loosely(self, cells: list[Cell]) -> Floats:
        mark = self.grid.stated_mark or proven_mark(cells) or self.grid.head_mark(self.first_line) or "."
        return np.array([math.nan if (value := to_number(cell, mark)) is None else value for cell in cells])

    def _within(self, column: int) -> str:
        return f" in column {self.title(column)}" if self.width > 1 else ""

    def _start(self) -> str:
        return f" from {self.grid.line_word} {self.first_line}"

    @cached_property
    def sample(self) -> list[Row]:
        return self.grid.sample(self.first_line)

    def cut(self, line: int) -> None:
        self.grid.cut(line)
        vars(self).pop("sample", None)

    def glimpse(self, column: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.sample]

    def later_remarks(self) -> list[tuple[int, str]]:
        return [(line, text) for line, text in self.grid.all_comments() if line >= self.first_line]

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

    def _numbers(self, columns: Sequence[int], allow_empty: bool) -> list[Floats]:
        found = [self._column(column, allow_empty) for column in columns]
        if len({len(values) for values in found}) > 1:
            raise self.error(f"columns {self.listing(columns)} differ in length")
        return found

    def _series(self, column: int, beside: Sequence[int]) -> list[Floats]:
        return [self._column(column, True), *(self.fetch(other).astype(np.float64) for other in beside)]

    def glimpse(self, column: int) -> list[Cell]:
        values = self.fetch(column)
        ends = values if len(values) <= 2 * HEAD_ROWS else np.concatenate([values[:HEAD_ROWS], values[-HEAD_ROWS:]])
        return [float(value) if self.numeric[column] else str(value) for value in ends]

    def texts(self, column: int) -> list[str]:
        return ["" if value is None else str(value) for value in self.fetch(column).tolist()]

    def holds_numbers(self, column: int) -> bool:
        return self.numeric[column]

    def _column(self, column: int, allow_empty: bool) -> Floats:
        if not self.numeric[column]:
            raise self.error(f"column {self.title(column)} does not hold numbers")
        with np.errstate(invalid="ignore"):
            values = self.fetch(column).astype(np.float64)
        self.require(
            ~np.isinf(values) if allow_empty else np.isfinite(values),
            lambda row: f"{values[row]} in column {self.title(column)} is not a finite number",
        )
        return values
