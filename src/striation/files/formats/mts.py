"""MTS 793 exports (.dat): sections of title, names, units and numbers."""

from dataclasses import dataclass

from striation.errors import InputError
from striation.files.tabular.cells import Cell, Row, as_text, filled_width, is_numeric, to_number
from striation.files.tabular.grid import ListGrid
from striation.files.tabular.headings import Heading, tidy_unit
from striation.files.tabular.table import GridTable
from striation.files.tabular.text import decode


@dataclass
class _Section:
    headings: list[Heading]
    rows: list[Row]


def is_mts(data: bytes) -> bool:
    return data.startswith(b"MTS793|")


def read_mts(label: str, data: bytes, section: str | int | None) -> GridTable:
    """One section as a table: that of the given number, or by default the longest."""
    lines = decode(data).split("\n")
    fields = lines[0].split("|")
    if not is_mts(data) or len(fields) < 6 or fields[5] not in (".", ","):
        raise InputError(f"{label}, line 1: an MTS 793 file starts 'MTS793|', with its decimal mark in field 6")
    mark = fields[5]
    sections = _join_continued(_sections(label, lines), mark)
    if not sections:
        raise InputError(f"{label}: has no section of names, units and numbers, parted by tabs")
    if section is None:
        chosen = max(sections, key=lambda each: len(each.rows))
    elif str(section) in map(str, range(1, len(sections) + 1)):
        chosen = sections[int(section) - 1]
    else:
        raise InputError(f"{label}: `sheet` must be a section from 1 to {len(sections)}, not '{section}'")
    grid = ListGrid(label, delimiter="\t", stated_mark=mark, all_rows=chosen.rows)
    table = GridTable(label, len(chosen.headings), chosen.headings, grid=grid, first_line=chosen.rows[0][0])
    if section is None and len(sections) > 1:
        text = (
            f"has {len(sections)} sections of data; only the longest was read (number {sections.index(chosen) + 1}, "
            f"lines {chosen.rows[0][0]} to {chosen.rows[-1][0]}); choose one with `sheet`"
        )
        table.warn("section-left-out", text, "either way")
    return table


def _sections(label: str, lines: list[str]) -> list[_Section]:
    paragraphs: list[list[Row]] = [[]]
    for number, line in enumerate(lines[1:], 2):
        cells: list[Cell] = [cell.strip() for cell in line.split("\t")]
        if width := filled_width(cells):
            paragraphs[-1].append((number, cells[:width]))
        else:
            paragraphs.append([])
    sections: list[_Section] = []
    for rows in paragraphs:
        numeric = [all(map(is_numeric, cells)) for _, cells in rows[:4]]
        if sections and any(numeric[:1]):  # an empty line amid the numbers
            sections[-1].rows += rows
        elif len(rows) > 3 and not any(map(is_numeric, rows[2][1])) and is_numeric(rows[3][1][0]):
            names, units = ([as_text(cell) for cell in cells] for _, cells in rows[1:3])
            units += [""] * (len(names) - len(units))
            headings = [Heading(n, n, tidy_unit(unit)) for n, unit in zip(names, units, strict=False)]
            sections.append(_Section(headings, rows[3:]))
        elif stray := [line for line, cells in rows if all(map(is_numeric, cells))]:
            raise InputError(f"{label}, line {stray[0]}: these numbers are not under a title, names and units")
    return sections


def _join_continued(sections: list[_Section], mark: str) -> list[_Section]:
    """A rig repeats the headings each time that it empties a buffer. The same columns, later, are one."""
    joined: list[_Section] = []
    for section in sections:
        earlier = next((each for each in reversed(joined) if each.headings == section.headings), None)
        if earlier and _continues(earlier, section, mark):
            earlier.rows += section.rows
        else:
            joined.append(section)
    return joined


def _continues(earlier: _Section, later: _Section, mark: str) -> bool:
    clocks = [n for n, heading in enumerate(later.headings) if heading.is_time and heading.unit != "d"]
    if not clocks:
        return False
    rows = [cells for _, cells in [earlier.rows[-1], *later.rows]]
    times = [to_number(cells[clocks[0]], mark) for cells in rows if len(cells) > clocks[0]]
    known = [time for time in times if time is not None]
    return known == sorted(known)
