"""A rate table with a row of R values above rows `da/dN dK(R1) dK(R2) ...`."""

import re

import numpy as np

from striation.errors import InputError
from striation.files.rate_data import (
    RateData,
    is_delta_k,
    is_ratio,
    listed,
    ratios_in,
    refuse_later_units,
    units_of_rates,
)
from striation.files.tabular.cells import Cell, Row, as_text, filled_width, is_numeric, to_number
from striation.files.tabular.grid import Grid
from striation.files.tabular.headings import Heading, heading_of, looks_like_unit, parse_heading
from striation.files.tabular.qualifiers import is_rate, is_transformed, multiplier_of
from striation.files.tabular.remarks import doubt_factors, doubt_unknown_units
from striation.files.tabular.table import in_unit

_NAMED_RATIO = re.compile(r"(?i)(?:^|[\W_])R\s*[=:_]?\s*([-+\u2212]?\d*[.,]?\d+)(?![\d/])")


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
    label = parse_heading(as_text(filled[0])) if labels else None
    return filled[labels:] if len(filled) > labels + 1 or label is None or is_ratio(label) or is_rate(label) else []


def _names_long_form(cells: list[Cell]) -> bool:
    headings = [parse_heading(as_text(cell)) for cell in cells]
    named = all(any(map(test, headings)) for test in (is_delta_k, is_ratio, is_rate))
    return named and not any(map(is_numeric, cells))


def ratio_row(grid: Grid) -> int | None:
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
    is_title = any(is_delta_k(parse_heading(as_text(cell))) for cells in between for cell in cells)
    single = len(_ratio_cells(grid, grid.head[found][1])) == 1
    return None if is_title and (single or widest == 3) else found


def wide_form(grid: Grid, position: int) -> RateData:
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
    titles = [text for line, text in grid.comments if line < lines[0]]
    texts = [" ".join(map(as_text, cells)) for _, cells in labels]
    headings = _wide_headings(grid, labels[position:])
    units = units_of_rates(grid.label, [*titles, *texts, *(f"({h.unit or h.text})" for h in headings)], None, None)
    headings += [heading for heading in _wide_headings(grid, labels[:position][-1:]) if heading.measures]
    factor = _rate_multiplier(grid.label, headings, units[1])
    rate = rate * factor
    for ratio in ratios[np.isnan(delta_k).all(axis=1)][:1]:
        raise grid.error(ratio_line, f"there is no dK below R = {ratio:g}")
    for row in np.flatnonzero((rate <= 0) | (delta_k <= 0).any(axis=0))[:1]:
        raise grid.error(lines[row], "da/dN and dK must be above 0")
    if np.median(rate) >= np.nanmin(delta_k):
        raise grid.error(lines[0], "the first column must be da/dN and the others dK, not the reverse")
    notes = _wide_notes(grid, lines[0], titles + texts[:position], units)
    account = (
        f"{grid.label}: {len(lines):,} rows from {grid.line_word} {lines[0]}; da/dN from the first column"
        f"{f' times {factor:g}' * (factor != 1)}, {in_unit(units[1])}; dK at R = {listed(ratios)} from the other "
        f"columns, {in_unit(units[0])}"
    )
    curve, point = np.nonzero(~np.isnan(delta_k))
    return RateData(ratios[curve], delta_k[curve, point], rate[point], *units, notes, account=account)


def _wide_headings(grid: Grid, labels: list[Row]) -> list[Heading]:
    texts = [[as_text(cell) for cell in cells if cell != "" and not is_numeric(cell)] for _, cells in labels]
    if grid.delimiter == " ":  # blanks also part the words of one label
        texts = [re.split(r"(?i)\s(?=R\s*=)", " ".join(row)) + row for row in texts]
    return [
        heading_of(text, "", text) if looks_like_unit(text) else parse_heading(text) for row in texts for text in row
    ]


def _rate_multiplier(label: str, headings: list[Heading], rate_unit: str | None) -> float:
    """The factor on the rates of a wide table. Any other multiplier or qualifier in its labels is refused."""
    factors = set()
    for heading in headings:
        if is_transformed(heading) or heading.words & {"eff", "effective", "dkeff", "keff", "kmax"}:
            raise InputError(f"{label}: '{heading.text}' is neither da/dN nor the applied dK; save those instead")
        if heading.multiplier == 1:
            continue
        if not (is_rate(heading) or heading.measures == "length"):
            raise InputError(f"{label}: only da/dN may have a multiplier here, not '{heading.text}'")
        factors.add(multiplier_of(label, heading._replace(name="da/dN", unit=rate_unit)))
    if len(factors) > 1:
        raise InputError(f"{label}: states several multipliers for da/dN")
    return factors.pop() if factors else 1.0


def _wide_notes(
    grid: Grid, first_line: int, titles: list[str], units: tuple[str | None, str | None]
) -> tuple[str, ...]:
    later = [(line, text) for line, text in grid.all_comments() if line >= first_line]
    refuse_later_units(grid.label, later, units)
    for line in [line for line, text in later if ratios_in(text)][:1]:
        raise grid.error(line, "a second block of R starts here; give each R its own column")
    notes: list[str] = []
    doubt_factors(grid.label, titles + [text for _, text in later], notes)
    if None in units:
        doubt_unknown_units(grid.label, titles, notes)
    return tuple(notes)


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
