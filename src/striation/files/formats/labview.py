"""LabVIEW measurement files (.lvm): a header of the file, one of the segment, and then names and numbers."""

import re

from striation.errors import InputError
from striation.files.tabular.cells import as_text, filled_width
from striation.files.tabular.delimited import TextGrid
from striation.files.tabular.headings import Heading, heading_of, parse_heading, tidy_unit
from striation.files.tabular.table import GridTable

_START = re.compile(rb"LabVIEW Measurement([\t,;]?)")


def is_labview(data: bytes) -> bool:
    return _START.match(data) is not None and b"***End_of_Header***" in data


def read_labview(label: str, data: bytes) -> GridTable:
    start = _START.match(data)
    assert start is not None
    grid = TextGrid(label, data, delimiter=start[1].decode() or "\t")
    names_at = next((row for row, (_, cells) in enumerate(grid.head) if cells[0] == "X_Value"), None)
    if names_at is None or names_at + 1 == len(grid.head):
        raise InputError(f"{label}: this LabVIEW file has no numbers below a row of names that starts with X_Value")
    if data.count(b"X_Value") > grid.head[names_at][1].count("X_Value"):
        raise InputError(f"{label}: this LabVIEW file has several segments; save it with one header only")
    details = {as_text(cells[0]): list(map(as_text, cells)) for _, cells in grid.head[:names_at]}
    if (mark := [*details.get("Decimal_Separator", ()), "", ""][1]) in (".", ","):
        grid.stated_mark = mark
    names = list(map(as_text, grid.head[names_at][1][: filled_width(grid.head[names_at][1])]))
    body = grid.head[names_at + 1 :]
    if names[-1] == "Comment" and all(filled_width(cells) < len(names) for _, cells in body):
        names.pop()  # a row without a comment has no cell for one
    units = details.get("Y_Unit_Label", []) + [""] * len(names)
    axis = [*details.get("X_Dimension", ()), "Time", "Time"][1]
    if axis != "Time":
        raise InputError(f"{label}: this LabVIEW file runs along '{axis}', not along time")
    headings = [_heading(name, unit) for name, unit in zip(names, units, strict=False)]
    return GridTable(label, len(headings), headings, grid=grid, first_line=body[0][0])


def _heading(name: str, unit: str) -> Heading:
    if name == "X_Value":
        return Heading(name, "time", None)
    heading = parse_heading(name)
    if tidy_unit(unit) in (None, heading.unit):
        return heading
    # If the name states another unit, neither can be trusted.
    return heading_of(name, heading.name, f"{heading.unit} or {unit}" if heading.unit else unit)
