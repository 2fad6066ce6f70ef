"""Telling titles, the header and the units row from the numbers below them."""

import re
from collections import Counter

from striation.errors import InputError
from striation.files.tabular.cells import (
    DATE,
    TIME_OF_DAY,
    Cell,
    Row,
    as_text,
    filled_width,
    is_moment,
    is_numeric,
    show,
)
from striation.files.tabular.grid import Grid
from striation.files.tabular.headings import (
    Heading,
    dimension_of,
    heading_of,
    looks_like_unit,
    parse_heading,
    tidy_unit,
)
from striation.files.tabular.table import Doubt, GridTable

MAX_COLUMNS = 16384

# A first number with a slip in it ("0.5x", "100 MPa", "1..2") must not pass for a heading.
_SPOILT_NUMBER = re.compile(r"[^\w#]{0,3}[Ol]?[.,]?\d[\d.,eE+\-OIl]*\s*[^\d\s]{0,4}")


def find_table(grid: Grid) -> GridTable:
    """The table in a grid. Only rows above the first row of numbers are ever passed over."""
    start = _first_data_row(grid)
    above, body = grid.head[:start], grid.head[start:]
    unmeasured = []
    while len(above) > 1 and _is_only_a_time(above[-1][1], like=body[0][1]):
        unmeasured.append(above.pop()[0])
    first_line = body[0][0]
    width = Counter(filled_width(cells) for _, cells in body).most_common(1)[0][0]
    comments = [(line, text) for line, text in grid.comments if line < first_line]
    headings, titles = _header(grid, above, width)
    if not headings and (overflow := _overflow_of_timestamp(grid, body[0][1])):
        headings, titles = _header(grid, above, width - len(overflow))
        for column in overflow if headings else ():
            headings.insert(column, Heading("time of day", "time of day", None))
    if not headings and comments:  # as numpy.savetxt writes it
        text = comments[-1][1]
        parts = text.split(grid.delimiter) if grid.delimiter not in (" ", None) else text.split()
        names = [parse_heading(name) for name in _names(grid, list(parts), width)]
        if len(names) == width > 1 and 2 * sum(name.is_familiar for name in names) >= width:
            headings = names
    if len(headings) > MAX_COLUMNS:
        raise InputError(f"{grid.label}: has {len(headings):,} columns, and the limit is {MAX_COLUMNS:,}")
    remarks = [text for _, text in comments] + [" ".join(map(as_text, cells)) for _, cells in titles]
    table = GridTable(grid.label, len(headings) or width, headings, remarks, grid=grid, first_line=first_line)
    if unmeasured:
        text = f"the first {len(unmeasured):,} row(s) have a time and no number, and are left out"
        table.warn("rows-without-load", text, place=grid.place(unmeasured[-1]))
    table.cautions = {n: caution for n, shown in grid.formats.items() if (caution := _caution(table, n, shown))}
    if above and (not headings or (width == 1 and not any(heading.is_familiar for heading in headings))):
        line, cells = above[-1]
        text = " ".join(map(as_text, cells)).strip()
        if len(text.split()) == 1 or any(map(is_numeric, text.split())):
            doubt = Doubt(
                f"{show(text)} was read as a heading", None, code="doubtful-heading", column=0, place=grid.place(line)
            )
            table.doubts.append(doubt)
    return table


def _is_only_a_time(cells: list[Cell], like: list[Cell]) -> bool:
    """Whether a row has a date or a time where the row of data `like` has one, and nothing else."""
    filled = [column for column, cell in enumerate(cells) if cell != ""]
    return all(column < len(like) and is_moment(cells[column]) and is_moment(like[column]) for column in filled)


def _caution(table: GridTable, column: int, number_format: str) -> str | None:
    """Why the cells of a workbook's column may show something other than the numbers that they hold."""
    if column >= table.width:
        return None
    heading = table.heading(column)
    if "%" in number_format:
        is_explained = "%" not in f"{heading.text}{heading.unit}"  # 80% is then 0.8 to us and to the user
    else:
        is_explained = (
            heading.unit is not None and tidy_unit(re.sub(r'[0#?.\\"]|,(?=[0#])', "", number_format)) == heading.unit
        )
    if is_explained:
        return None
    return f"has the number format '{number_format}', and was read as its cells hold it, not as they show it"


def _overflow_of_timestamp(grid: Grid, cells: list[Cell]) -> list[int]:
    """The further columns that blanks make of "2026-03-01 10:00:00 PM", for which a header has one name."""
    texts = [*map(as_text, cells), ""]
    for column in range(1, len(cells)) if grid.delimiter == " " else ():
        if DATE.fullmatch(texts[column - 1]) and TIME_OF_DAY.match(texts[column]):
            return [column, column + 1] if texts[column + 1].upper() in ("AM", "PM", "UTC", "GMT") else [column]
    return []


def _first_data_row(grid: Grid) -> int:
    numeric = [tuple(n for n, cell in enumerate(cells) if is_numeric(cell)) for _, cells in grid.head]
    if not any(numeric):
        problem = "holds no numbers in its first rows" if grid.head else "is empty"
        raise InputError(f"{grid.label}: {problem}")
    # Of equally common patterns take the last: "Width, 25" above the header is not a row of the table.
    usual = Counter(columns for columns in reversed(numeric) if columns).most_common(1)[0][0]

    def is_data(row: int) -> bool:
        cells = grid.head[row][1]
        if usual[0] in numeric[row] and (usual[0] == 0 or len(cells) > usual[-1]):
            return True
        return len(numeric[row]) == sum(cell != "" for cell in cells)

    start = next(row for row in range(len(numeric)) if is_data(row))
    # A row with a bad cell, just above the first sound row, is still data: it must be refused.
    while start and _is_spoilt_data(grid, start - 1, numeric[start - 1], len(usual)):
        start -= 1
    return start


def _is_spoilt_data(grid: Grid, row: int, numeric: tuple[int, ...], usual_count: int) -> bool:
    cells = grid.head[row][1]
    texts = [as_text(cell) for cell in cells if cell != "" and not is_numeric(cell)]
    if all(_SPOILT_NUMBER.fullmatch(text) for text in texts):
        return True
    # Under a sure heading, text is a bad number.
    if usual_count == 1 and row and (len(cells) == 1 or grid.delimiter == " "):
        before = parse_heading(" ".join(map(as_text, grid.head[row - 1][1])))
        text = " ".join(map(as_text, cells))
        if before.is_familiar and not looks_like_unit(text) and not parse_heading(text).is_familiar:
            return True
    if not numeric or (row and all(looks_like_unit(as_text(cell)) for cell in cells)):
        return False
    above = grid.head[row - 1][1] if row and grid.delimiter != " " else []
    has_header = filled_width(above) >= filled_width(cells)
    if not has_header and any(parse_heading(text).is_familiar for text in texts):
        return False  # a header in which some names are numbers
    return grid.delimiter != " " or (len(cells) == usual_count and 2 * len(numeric) >= len(cells))


def _header(grid: Grid, above: list[Row], width: int) -> tuple[list[Heading], list[Row]]:
    """The headings, and the rows that are left as titles."""
    if not above:
        return [], []
    if (units_at := _units_above_details(grid, above, width)) is not None:
        headings, titles = _header(grid, above[: units_at + 1], width)
        return headings, titles + above[units_at + 1 :]
    last = _names(grid, above[-1][1], width)
    if len(above) > 1:
        names = _names(grid, above[-2][1], width)
        if len(names) >= max(width, len(last)) and _is_units_row(last, names):
            if grid.delimiter == " " and len(last) != len(names):
                raise grid.error(above[-1][0], "the units do not match the columns; write - for no unit")
            units = last + [""] * (len(names) - len(last))
            return [_with_unit(grid, above[-1][0], *pair) for pair in zip(names, units, strict=True)], above[:-2]
    if width > 1 and (len(last) == 1 or (grid.delimiter == " " and len(last) != width)):
        return [], above
    return [parse_heading(name) for name in last], above[:-1]


def _units_above_details(grid: Grid, above: list[Row], width: int) -> int | None:
    """The place of a units row that a logger follows with more rows about each channel."""
    if width == 1 or grid.delimiter == " ":
        return None
    rows = [_names(grid, cells, width) for _, cells in above]
    for place in reversed(range(1, len(rows))):
        cells, names = rows[place], rows[place - 1]
        has_units = any(
            dimension_of(tidy_unit(cell)) in ("force", "stress", "length", "time")
            for cell in cells
            if cell.lower() != "min"
        )
        if has_units and len(names) >= max(width, len(cells)) and _is_units_row(cells, names):
            return place if place < len(rows) - 1 else None
        is_distinct = len(set(cells) - {""}) >= width
        if is_distinct and any(parse_heading(cell).is_familiar and "=" not in cell for cell in cells):
            return None
    return None


def _is_units_row(cells: list[str], names: list[str]) -> bool:
    stated = [cell for cell in cells if cell]
    units = sum(map(looks_like_unit, stated))
    if units == len(stated):
        return True
    if any(parse_heading(cell).is_familiar for cell in stated if not looks_like_unit(cell)):
        return False
    return len(names) > 1 and all(names[1:]) and (units > 0 or any(parse_heading(n).is_familiar for n in names))


def _with_unit(grid: Grid, line: int, name: str, unit_text: str) -> Heading:
    heading, unit = parse_heading(name), tidy_unit(unit_text)
    if unit is None or unit == heading.unit:
        return heading
    if heading.unit and looks_like_unit(heading.unit):
        raise grid.error(line, f"the unit '{unit}' contradicts the heading '{heading.text}'")
    return heading_of(heading.text, heading.text, unit)


def _names(grid: Grid, cells: list[Cell], width: int) -> list[str]:
    names = [as_text(cell).strip() for cell in cells[: filled_width(cells)]]
    if grid.delimiter != " ":
        return names
    line = " ".join(names)
    if width == 1:
        return [line.strip('",;')]
    if len(names) == width and not re.search(r"[\w)\]] [(\[]|\"", line):
        return names
    if re.fullmatch(r"([(\[][^()\[\]]*[)\]] ?)+", line):
        return re.findall(r"[(\[][^()\[\]]*[)\]]", line)
    return [name.strip('"') for name in re.findall(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?', line)]
