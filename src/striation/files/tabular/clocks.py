"""The columns that say when each row was taken, and whether that time rises."""

import calendar
import itertools
import re
from collections.abc import Sequence

import numpy as np

from striation.core.arrays import Floats
from striation.files.tabular.cells import as_text, is_moment
from striation.files.tabular.grid import HEAD_ROWS
from striation.files.tabular.headings import DURATION_WORDS
from striation.files.tabular.table import GridTable, Table

_MONTHS = {name.lower(): str(number) for number, name in enumerate(calendar.month_abbr) if name}
_TIME_OF_DAY = re.compile(
    r"(?i)T?(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\b)?\s*(?:([-+])(\d\d):?(\d\d)?$)?"
)
# The places of year, month and day, in each of the orders in which dates are written.
_DATE_ORDERS = ((0, 1, 2), (2, 1, 0), (2, 0, 1))
_SECONDS_A_DAY = 86_400


def clocks_of(table: Table) -> list[int]:
    """The columns that say when each row was taken. A duration does not."""
    named = table.where(lambda each: each.is_time and not each.words & (DURATION_WORDS | {"per"}))
    if isinstance(table, GridTable):
        stamped = [column for column, cell in enumerate(table.head()[0][: table.width]) if is_moment(cell)]
    else:
        stamped = [n for n in range(table.width) if not table.holds_numbers(n) and is_moment(table.glimpse(n)[0])]
    return sorted({*named, *stamped})


def doubt_time(table: Table, columns: Sequence[int], numbers: Sequence[Floats]) -> None:
    """Time that stands still or runs back means several sensors, a second record, or rows that were sorted.

    `numbers` are the values of the clocks in `columns`. Clocks of text are found here. One may carry into another.
    """
    stamped = [column for column in clocks_of(table) if not table.holds_numbers(column)]
    if len({len(clock) for clock in numbers}) > 1:
        return
    clocks = list(numbers)
    if stamped:  # of a large file only the first rows are at hand as text
        rows = min(len(table.glimpse(stamped[0])), *map(len, clocks), _rows_in_order(table))
        clocks = [clock[:rows] for clock in clocks] + [_moments(table, stamped, rows)]
    if not clocks or len(clocks[0]) < 2:
        return
    moves_on = np.logical_or.reduce([clock[1:] > clock[:-1] for clock in clocks])
    back = np.logical_or.reduce([clock[1:] < clock[:-1] for clock in clocks]) & ~moves_on
    still = np.logical_or.reduce([clock[1:] == clock[:-1] for clock in clocks]) & ~moves_on
    time = f"the time in column {table.listing(sorted([*columns, *stamped]))}"
    if back.any():
        text = (
            f"{time} runs back {np.count_nonzero(back):,} time(s), "
            f"first at row {back.argmax() + 2:,} of the numbers; the rows were read in the file's order, as one record"
        )
        table.warn("time-runs-back", text, "either way")
    elif still.any():
        table.doubt(
            f"{time} does not rise at row {still.argmax() + 2:,} of the numbers, so the rows may be those of several "
            "sensors, each of which needs its own column or file"
        )


def _rows_in_order(table: Table) -> int:
    """How many of the cells of a glimpse follow one another in the file."""
    if isinstance(table, GridTable):
        return sum(line > 0 for line, _ in table.sample)
    return HEAD_ROWS


def _moments(table: Table, columns: Sequence[int], rows: int) -> Floats:
    """Dates and times as numbers that rise with them; NaN where there is neither.

    The dates are read in whichever order of day and month makes them run back least often.
    """
    cells = zip(*(table.glimpse(column)[:rows] for column in columns), strict=True)
    parts = np.array([_date_and_seconds(" ".join(map(as_text, row))) for row in cells]).reshape(-1, 4)
    readings = []
    for year, month, day in _DATE_ORDERS:
        days = (parts[:, year] * 12 + parts[:, month]) * 31 + parts[:, day]
        readings.append((days - np.nan_to_num(days[:1])) * _SECONDS_A_DAY + parts[:, 3])
    return min(readings, key=lambda moments: np.count_nonzero(np.diff(moments) < 0))


def _date_and_seconds(text: str) -> list[float]:
    """The three numbers of a date as they are written, and the seconds since midnight."""
    seconds = 0.0
    if time := _TIME_OF_DAY.search(text):
        hours = float(time[1])
        if time[4]:
            hours = hours % 12 + (12 if time[4].lower() == "p" else 0)
        if time[5]:  # an offset from UTC
            hours -= float(time[5] + "1") * (float(time[6]) + float(time[7] or 0) / 60)
        seconds = 3600 * hours + 60 * float(time[2]) + float((time[3] or "0").replace(",", "."))
        text = text[: time.start()] + " " + text[time.end() :]
    words = (_MONTHS.get(word[:3].lower(), word) for word in re.findall(r"\d{1,9}|[A-Za-z]+", text))
    date = [float(word) for word in words if word.isdecimal()]
    if not (time or date):
        return [np.nan] * 4
    return [*itertools.islice(itertools.chain(date, itertools.repeat(0.0)), 3), seconds]
