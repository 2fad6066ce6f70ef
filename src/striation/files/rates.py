"""Tables of growth rate against dK, at one or more load ratios."""

import re
from dataclasses import dataclass

import numpy as np

from striation.errors import InputError
from striation.files.cells import Cell, Row, as_text, filled_width, is_numeric, to_number
from striation.files.grid import Floats, Grid
from striation.files.headings import LENGTH_UNITS, Heading, parse_heading, tidy_unit, units_in_remarks
from striation.files.source import as_table, open_source
from striation.files.table import Table
from striation.files.text import PathLike
from striation.quantities import Dimension, unit_factor

_RATIO_KEYS = {"r", "ratio", "loadratio", "stressratio", "rratio", "stressratior", "loadratior"}
_DELTA_K_KEYS = {"dk", "deltak", "delk", "\u03b4k", "krange", "stressintensityrange"}
_RATE_KEYS = {"dadn", "rate", "growthrate", "crackgrowthrate", "dcdn"}
_NAMED_RATIO = re.compile(r"(?i)(?:^|[\W_])R\s*[=:_]?\s*([-+\u2212]?\d*[.,]?\d+)(?![\d/])")


@dataclass(frozen=True, eq=False)
class RateData:
    """One entry a point, as in the file. A unit is None where the file does not state it."""

    ratio: Floats
    delta_k: Floats
    rate: Floats
    k_unit: str | None = None
    rate_unit: str | None = None
    notes: tuple[str, ...] = ()
    specimen: tuple[str, ...] | None = None  # each point's, where a column names them


def read_rates(path: PathLike, *, sheet: str | int | None = None) -> RateData:
    """Read columns R, dK and da/dN; or a row of R values above rows `da/dN dK(R1) dK(R2) ...`."""
    source = open_source(path, sheet)
    if isinstance(source, Grid) and (position := _ratio_row(source)) is not None:
        return _wide_form(source, position)
    return _long_form(as_table(source))


def _long_form(table: Table) -> RateData:
    ratio_at = table.only(table.where(lambda heading: heading.key in _RATIO_KEYS), "R")
    k_at = table.only(table.where(_is_delta_k), "dK")
    rate_at = table.only(table.where(lambda heading: heading.key in _RATE_KEYS), "da/dN")
    if k_at is None or rate_at is None:
        found = f"these are {table.listing()}" if table.headings else "there is no header"
        raise InputError(
            f"{table.label}: a rate table needs the columns R, dK and da/dN, but {found}; "
            "or a row of R values above rows of da/dN and one dK for each R"
        )
    delta_k, rate = table.numbers([k_at, rate_at])
    ratio = np.full(len(rate), _remarked_ratio(table)) if ratio_at is None else table.numbers([ratio_at])[0]
    table.require(ratio < 1, lambda row: f"R must be below 1, not {ratio[row]:g}")
    table.require(delta_k > 0, lambda row: f"dK must be above 0, not {delta_k[row]:g}")
    table.require(rate > 0, lambda row: f"da/dN must be above 0, not {rate[row]:g}")
    units = _units(table.label, table.remarks, table.unit(k_at), table.unit(rate_at))
    named = table.where(lambda heading: heading.key == "specimen")
    specimen = tuple(table.texts(named[0])) if named else None
    return RateData(ratio, delta_k, rate, *units, tuple(table.notes), specimen)


def _is_delta_k(heading: Heading) -> bool:
    return heading.key in _DELTA_K_KEYS or heading.name == "?K"  # what a legacy code page leaves of a delta


def _remarked_ratio(table: Table) -> float:
    ratios = {
        _ratio_in(found[0]) for remark in table.remarks for found in _NAMED_RATIO.finditer(remark) if "=" in found[0]
    }
    if len(ratios) != 1 or (ratio := ratios.pop()) is None:
        raise InputError(f"{table.label}: has no column R; add one, or a comment such as '# R = 0.1'")
    return ratio


def _ratio_in(cell: Cell) -> float | None:
    if isinstance(cell, str):
        named = _NAMED_RATIO.search(cell)
        return to_number((named[1] if named else cell).replace(",", "."))
    return cell


def _ratio_cells(grid: Grid, cells: list[Cell]) -> list[Cell]:
    if grid.delimiter == " ":
        cells = list(re.sub(r"\s*=\s*", "=", " ".join(map(as_text, cells))).split())
    filled = [cell for cell in cells if cell != ""]
    labels = next((n for n, cell in enumerate(filled) if _ratio_in(cell) is not None), len(filled))
    # "Test 0.5" is a title: a lone ratio has no label, or one that says what it is.
    keys = {parse_heading(as_text(cell)).key for cell in filled[: min(labels, 1)]}
    return filled[labels:] if len(filled) > labels + 1 or keys <= _RATIO_KEYS | _RATE_KEYS else []


def _names_long_form(cells: list[Cell]) -> bool:
    headings = [parse_heading(as_text(cell)) for cell in cells]
    keys = {heading.key for heading in headings}
    named = any(map(_is_delta_k, headings)) and keys & _RATIO_KEYS and keys & _RATE_KEYS
    return bool(named) and not any(map(is_numeric, cells))


def _ratio_row(grid: Grid) -> int | None:
    """The place of the row of R values: the last that reads as one above the first full row of numbers."""
    if any(_names_long_form(cells) for _, cells in grid.head[:50]):
        return None
    widest = max((sum(map(is_numeric, cells)) for _, cells in grid.head), default=0)
    found = None
    for position, (_, cells) in enumerate(grid.head):
        ratios = _ratio_cells(grid, cells)
        if found is not None and is_numeric(cells[0]):
            break
        if sum(map(is_numeric, cells)) == widest:
            break
        if ratios and all(_ratio_in(cell) is not None for cell in ratios):
            found = position
    if found is None:
        return None
    between = [cells for _, cells in grid.head[found + 1 : found + 4] if not any(map(is_numeric, cells))]
    is_title = any(_is_delta_k(parse_heading(as_text(cell))) for cells in between for cell in cells)
    single = len(_ratio_cells(grid, grid.head[found][1])) == 1
    return None if is_title and (single or widest == 3) else found


def _wide_form(grid: Grid, position: int) -> RateData:
    ratio_line, ratio_cells = grid.head[position]
    ratios = np.array([_ratio_in(cell) for cell in _ratio_cells(grid, ratio_cells)], dtype=float)
    if (ratios >= 1).any() or len(set(ratios)) < len(ratios):
        raise grid.error(ratio_line, "this row should hold the R values, each below 1 and each once")
    rows = list(grid.rows(ratio_line))[1:]
    labels = [*grid.head[: position + 1]]
    while rows and len(labels) < position + 3 and not any(map(is_numeric, rows[0][1])):
        labels.append(rows.pop(0))
    if not rows:
        raise grid.error(ratio_line, "there are no rates below the R values")
    lines = [line for line, _ in rows]
    rate_cells, *k_cells = _wide_columns(grid, rows, len(ratios))
    rate = grid.to_floats(rate_cells, lines)
    delta_k = np.array([grid.to_floats(cells, lines, allow_empty=True) for cells in k_cells])
    for ratio in ratios[np.isnan(delta_k).all(axis=1)][:1]:
        raise grid.error(ratio_line, f"there is no dK below R = {ratio:g}")
    for row in np.flatnonzero((rate <= 0) | (delta_k <= 0).any(axis=0))[:1]:
        raise grid.error(lines[row], "da/dN and dK must be above 0")
    if np.median(rate) >= np.nanmin(delta_k):
        raise grid.error(lines[0], "the first column must be da/dN and the others dK, not the reverse")
    remarks = [text for line, text in grid.comments if line < lines[0]]
    remarks += [" ".join(map(as_text, cells)) for _, cells in labels]
    remarks += [f"({tidy_unit(as_text(cell))})" for _, cells in labels[position:] for cell in cells]
    remarks += [f"({parse_heading(as_text(cell)).unit})" for _, cells in labels[position:] for cell in cells]
    curve, point = np.nonzero(~np.isnan(delta_k))
    return RateData(ratios[curve], delta_k[curve, point], rate[point], *_units(grid.label, remarks, None, None))


def _wide_columns(grid: Grid, rows: list[Row], ratios: int) -> list[list[Cell]]:
    """The columns that hold anything. A gap is allowed only where delimiters show which cell it is."""
    used = sorted({n for _, cells in rows for n, cell in enumerate(cells) if cell != ""})
    for line, cells in rows:
        filled = sum(cell != "" for cell in cells)
        gaps_show = len(used) == ratios + 1 and (grid.delimiter is None or len(cells) > used[-1])
        if filled != ratios + 1 and not gaps_show:
            problem = f"has {filled} cell(s), but da/dN and a dK for each of {ratios} R values are needed"
            raise grid.error(line, problem)
    if len(used) > ratios + 1:  # tabs that only line the numbers up
        return [list(column) for column in zip(*([c for c in cells if c != ""] for _, cells in rows), strict=True)]
    return [[cells[n] if n < filled_width(cells) else "" for _, cells in rows] for n in used]


def _units(label: str, remarks: list[str], k_unit: str | None, rate_unit: str | None) -> tuple[str | None, str | None]:
    remarked = units_in_remarks(remarks)
    about_rates = units_in_remarks([text for text in remarks if re.search(r"(?i)unit|da\W?dn|rate|^\(", text)])
    k_units = [unit for unit in remarked if unit.endswith("^0.5")]
    rate_units = [unit for unit in remarked if unit.endswith("/cycle")]
    rate_units = rate_units or [unit for unit in about_rates if unit in LENGTH_UNITS]
    k_unit = _one_unit(label, "dK", [k_unit] if k_unit else k_units, "K")
    rate_unit = _one_unit(label, "da/dN", [rate_unit] if rate_unit else rate_units, "length")
    return k_unit, f"{rate_unit}/cycle" if rate_unit in LENGTH_UNITS else rate_unit


def _one_unit(label: str, quantity: str, units: list[str], dimension: Dimension) -> str | None:
    if len(units) > 1:
        raise InputError(f"{label}: states several units for {quantity}: {', '.join(units)}")
    try:
        for unit in units:
            unit_factor(unit, dimension)
    except ValueError as error:
        raise InputError(f"{label}: the unit of {quantity}: {error}") from None
    return units[0] if units else None
