"""One cell as a number: signs, decimal marks and digit groups."""

import functools
import math
import re
from collections.abc import Iterable

Cell = str | float  # only a workbook has cells that are numbers already
Row = tuple[int, list[Cell]]  # a line number, and that line's cells

FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type ASCII
_SPELLINGS = FULL_WIDTH | str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00a0\u202f\u2009", " ")
    | {"\u2019": "'", "d": "e", "D": "e"}  # Fortran writes 1.0D-3
)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|n/?a|null|none|#[a-z/0]+[!?]?)", re.IGNORECASE)
_MISSING = re.compile(r"|[-+]?nan|#?n/?a|#nv|null|none|-+", re.IGNORECASE)
DATE = re.compile(r"\d{1,4}([-/.])(?:\d{1,2}|[A-Za-z]{3})\1\d{1,4}")
TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d")
_SHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?])([,;\t|]|\s*$)|#{4,}[,;\t]+-?\d")


STATED_MARK = re.compile(r"#\s*decimal\s*[:=]\s*([.,])", re.IGNORECASE)


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_EITHER_WAY = re.compile(r"[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?", re.ASCII)


def to_number(cell: Cell, mark: str = ".") -> float | None:
    """The value of a cell whose decimal mark is `mark`; None where it is not a finite number."""
    if not isinstance(cell, str):
        value = cell
    elif mark == "." and _PLAIN.fullmatch(cell):
        value = float(cell)
    elif _NUMBER[mark].fullmatch(text := cell.translate(_SPELLINGS)):
        value = float(text.translate(_TO_PYTHON[mark]))
    else:
        return None
    return value if math.isfinite(value) else None


@functools.lru_cache(maxsize=4096)
def is_numeric(cell: Cell) -> bool:
    """Whether a cell stands for a number, even a missing or infinite one: it is then no heading."""
    if not isinstance(cell, str) or _NOT_FINITE.fullmatch(cell):
        return True
    return any(number.fullmatch(cell.translate(_SPELLINGS)) for number in _NUMBER.values())


def is_missing(cell: Cell) -> bool:
    """Whether a cell says that nothing was measured."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_moment(cell: Cell) -> bool:
    """Whether a cell starts with a date or a time of day."""
    return isinstance(cell, str) and bool(DATE.match(cell) or TIME_OF_DAY.match(cell))


def is_comment(text: str) -> bool:
    """Whether a line is a `#` comment. A spreadsheet's #N/A or #DIV/0! is a failed number instead."""
    return text.startswith("#") and not _SHEET_ERROR.match(text)


def reads_either_way(cell: Cell) -> bool:
    """Whether a cell is like 1,234 or 1.234: about one, or over a thousand."""
    return isinstance(cell, str) and _EITHER_WAY.fullmatch(cell) is not None


def proven_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way, such as 0,5 or 1,234.5."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark in ".," if to_number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def show(cell: Cell) -> str:
    """A cell as text that is short enough for a message."""
    text = as_text(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def filled_width(cells: list[Cell]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width
