"""Tables of growth rate against dK, at one or more load ratios."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.core.arrays import Floats
from striation.core.quantities import Dimension, unit_factor
from striation.errors import InputError, blaming
from striation.files.source import as_table, open_source
from striation.files.tabular.cells import Cell, Row, as_text, filled_width, is_numeric, to_number
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.foreign_rows import refuse_labelled_rows
from striation.files.tabular.grid import Grid
from striation.files.tabular.headings import Heading, dimension_of, heading_of, looks_like_unit, parse_heading, words_of
from striation.files.tabular.qualifiers import is_rate, is_transformed, multiplier_of
from striation.files.tabular.remarks import doubt_qualifier, doubt_unknown_units, units_in_remarks
from striation.files.tabular.table import GridTable, Table, in_unit
from striation.files.tabular.vocabulary import unknown_words

_RATIO_WORDS = words_of("r ratio load stress force value")
_DELTA_K = re.compile(
    r"(?i)(?:(?<![a-z])(?:d|del|delta|[\u03b4\u2206?])[\s_-]*k[i1]?(?:app|applied)?(?![a-z/+])"  # ? is a lost delta
    r"|(?<![a-z])(?:k|sif|stress[\s_-]*intensity(?:[\s_-]*factor)?)[\s_-]*range)"
)
_OTHER_K = words_of(
    "eff effective dkeff keff th threshold acr op opening kmax max amplitude half ii iii normalised normalized"
)
_FURTHER_RATIO = re.compile(r"\s*(?:[,;&]|and|to)\s*(-?0?\.\d+)(?!\d|\s*(?!and)[A-Za-z])")
_STATED_RATIO = re.compile(
    r"(?i)(?:(?<![^\W_])R\s*[=:]|\b(?:load|stress|R)[\s-]*ratio\s*(?:R\b)?\s*[=:]?)\s*([-+\u2212]?\d*[.,]?\d+)(?![\d/])"
)
_NAMED_RATIO = re.compile(r"(?i)(?:^|[\W_])R\s*[=:_]?\s*([-+\u2212]?\d*[.,]?\d+)(?![\d/])")
_SAYS_OTHER_K = re.compile(r"(?i)effective|k[\s_]*eff")
_RATES = Kind(
    {
        "ratio": _RATIO_WORDS | words_of("loadratio stressratio rratio loadratior stressratior"),
        "delta_k": words_of("stress intensity factor range sif delta mode"),
        "rate": words_of("fatigue crack growth propagation rate rates fcgr growthrate crackgrowthrate cycle per"),
    },
    re.compile(rf"{_DELTA_K.pattern}|d[ac][\s_/]*d\s?n"),
    others=_OTHER_K | words_of("a crack length cycles n kmin min dk k load stress force"),
)


@dataclass(frozen=True, eq=False)
class RateData:
    """Growth rates, with one entry for each point, as in the file.

    Attributes
    ----------
    ratio, delta_k, rate : ndarray
        The load ratio R, the range of K, and da/dN.
    k_unit, rate_unit : str or None
        The units, if the file states them.
    specimen : tuple of str or None
        The specimen of each point, if a column names them.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    ratio: Floats
    delta_k: Floats
    rate: Floats
    k_unit: str | None = None
    rate_unit: str | None = None
    notes: tuple[str, ...] = ()
    specimen: tuple[str, ...] | None = None
    account: str = ""


def read_rates(
    path: Any, *, sheet: str | int | None = None, columns: Mapping[str, str | int] | None = None
) -> RateData:
    """Read columns R, dK and da/dN; or a row of R values above rows `da/dN dK(R1) dK(R2) ...`.

    Parameters
    ----------
    path : path-like or DataFrame
        The file. It may be packed with gzip, bzip2, xz or zip.
    sheet : str or int, optional
        The worksheet, by its name or its number from 1. By default it is the only one that holds numbers.
    columns : mapping, optional
        The heading or number of the column of `ratio`, `delta_k` or `rate`, which settles any doubt.

    Returns
    -------
    RateData
        The points, in the file's own units.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the file, and the
        line where there is one.
    """
    source = open_source(path, sheet)
    may_be_wide = columns is None or columns == {"rate": 1}
    if may_be_wide and isinstance(source, Grid) and (position := _ratio_row(source)) is not None:
        return _wide_form(source, position, is_settled=columns is not None)
    return _long_form(as_table(source, columns, _RATES.roles))


def _long_form(table: Table) -> RateData:
    ratio_at = table.pick("ratio", table.where(_is_ratio), "R")
    k_at = table.pick("delta_k", table.where(_is_delta_k), "dK")
    rate_at = table.pick("rate", table.where(is_rate), "da/dN")
    if k_at is None or rate_at is None:
        found = f"these are {table.listing()}" if table.headings else "there is no header"
        raise table.error(
            f"a rate table needs the columns R, dK and da/dN, but {found}; "
            "name them, as in columns = {ratio = 1, delta_k = 2, rate = 3}, "
            "or give a row of R values above rows of da/dN and one dK for each R"
        )
    delta_k, rate = table.numbers([k_at, rate_at])
    named = table.where(lambda heading: heading.key == "specimen")
    refuse_labelled_rows(table, [k_at, rate_at])
    ratio = _remarked_ratios(table, delta_k) if ratio_at is None else table.numbers([ratio_at])[0]
    table.require(ratio < 1, lambda row: f"R must be below 1, not {ratio[row]:g}")
    table.require(delta_k > 0, lambda row: f"dK must be above 0, not {delta_k[row]:g}")
    table.require(rate > 0, lambda row: f"da/dN must be above 0, not {rate[row]:g}")
    units = _units_of_rates(table.label, table.remarks, table.unit(k_at), table.unit(rate_at))
    _refuse_later_units(table.label, table.later_remarks(), units)
    if None in units:
        doubt_unknown_units(table)
    if not table.where(lambda heading: _SAYS_OTHER_K.search(heading.text)):
        doubt_qualifier(table, _SAYS_OTHER_K)
    used = ({} if ratio_at is None else {"ratio": ratio_at}) | {"delta_k": k_at, "rate": rate_at}
    notes = conclude(table, _RATES, used)
    specimen = tuple(table.texts(named[0])) if named else None
    meanings = {k_at: "dK", rate_at: "da/dN"} | dict.fromkeys(named[:1], "specimen")
    meanings |= {} if ratio_at is None else {ratio_at: "R"}
    account = table.account(len(rate), meanings, {k_at: units[0], rate_at: units[1]})
    account += f"; R = {_listed(ratio)} from the remarks" * (ratio_at is None)
    return RateData(ratio, delta_k, rate, *units, notes, specimen, account)


def _remarked_ratios(table: Table, delta_k: Floats) -> Floats:
    """Each row's R, from the last remark above it that states one."""
    first = set().union(*map(_ratios_in, table.remarks))
    if len(first) != 1:
        raise table.error("has no column R; add one, or a comment such as '# R = 0.1'")
    ratios = np.full(len(delta_k), first.pop())
    if not isinstance(table, GridTable) or not (later := table.later_remarks()):
        return ratios
    lines = [line for line, _ in table.grid.rows(table.first_line)]
    for line, text in later:
        stated, row = _ratios_in(text), int(np.searchsorted(lines, line))
        if len(stated) > 1 or (row == len(lines) and stated - {ratios[-1]}):
            raise table.grid.error(line, "it is not clear which rows this R is for; add a column R")
        if stated:
            ratios[row:] = stated.pop()
        elif 0 < row < len(lines) and delta_k[row] < delta_k[row - 1] and ratios[row] == ratios[row - 1]:
            doubt = f"a second block with no R starts here, and was read as {ratios[row]:g}"
            table.warn("block-without-ratio", doubt, "either way", table.grid.place(line))
    return ratios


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
    return filled[labels:] if len(filled) > labels + 1 or label is None or _is_ratio(label) or is_rate(label) else []


def _names_long_form(cells: list[Cell]) -> bool:
    headings = [parse_heading(as_text(cell)) for cell in cells]
    named = all(any(map(test, headings)) for test in (_is_delta_k, _is_ratio, is_rate))
    return named and not any(map(is_numeric, cells))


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


def _wide_form(grid: Grid, position: int, is_settled: bool) -> RateData:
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
    units = _units_of_rates(grid.label, [*titles, *texts, *(f"({h.unit or h.text})" for h in headings)], None, None)
    headings += [heading for heading in _wide_headings(grid, labels[:position][-1:]) if heading.measures]
    factor = _rate_multiplier(grid.label, headings, units[1])
    rate = rate * factor
    for ratio in ratios[np.isnan(delta_k).all(axis=1)][:1]:
        raise grid.error(ratio_line, f"there is no dK below R = {ratio:g}")
    for row in np.flatnonzero((rate <= 0) | (delta_k <= 0).any(axis=0))[:1]:
        raise grid.error(lines[row], "da/dN and dK must be above 0")
    if np.median(rate) >= np.nanmin(delta_k):
        raise grid.error(lines[0], "the first column must be da/dN and the others dK, not the reverse")
    table = Table(grid.label, len(ratios) + 1, [], titles + texts[:position], chosen={"rate": 0} if is_settled else {})
    _doubt_labels(table, _wide_headings(grid, labels[position:]))
    warnings = _wide_warnings(grid, table, lines[0], units)
    account = (
        f"{grid.label}: {len(lines):,} rows from {grid.line_word} {lines[0]}; da/dN from the first column"
        f"{f' times {factor:g}' * (factor != 1)}, {in_unit(units[1])}; dK at R = {_listed(ratios)} from the other "
        f"columns, {in_unit(units[0])}"
    )
    curve, point = np.nonzero(~np.isnan(delta_k))
    return RateData(ratios[curve], delta_k[curve, point], rate[point], *units, warnings, account=account)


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


def _doubt_labels(table: Table, labels: list[Heading]) -> None:
    """The labels of a wide table cannot be matched with its columns, so each may have the words of any role."""
    known = frozenset({"units", "unit"}).union(*_RATES.roles.values())
    for label in labels:
        name = _NAMED_RATIO.sub(" ", label.name).replace("\\", " ")
        units = words_of(label.text) if units_in_remarks([f"({label.text})"]) else frozenset()
        if unknown := unknown_words(label._replace(name=name), known | units, _RATES.phrases):
            table.doubt(f"'{unknown[0]}' in the heading '{label.text}' may change what the numbers mean")
            return


def _wide_warnings(grid: Grid, table: Table, first_line: int, units: tuple[str | None, str | None]) -> tuple[str, ...]:
    later = [(line, text) for line, text in grid.all_comments() if line >= first_line]
    _refuse_later_units(grid.label, later, units)
    for line in [line for line, text in later if _ratios_in(text)][:1]:
        raise grid.error(line, "a second block of R starts here; give each R its own column")
    if None in units:
        doubt_unknown_units(table)
    doubt_qualifier(table, _SAYS_OTHER_K)
    table.remarks += [text for _, text in later]
    return conclude(table, _RATES, {"rate": 0}, has_rivals=False)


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


def _listed(ratios: Floats) -> str:
    return ", ".join(f"{ratio:g}" for ratio in dict.fromkeys(ratios.tolist()))


def _is_ratio(heading: Heading) -> bool:
    named = bool(heading.words & {"r", "ratio"}) and heading.words <= _RATIO_WORDS
    return (named or re.fullmatch(r"(load|stress|r)ratior?", heading.key) is not None) and heading.unit != "%"


def _is_delta_k(heading: Heading) -> bool:
    """Whether a column is the applied range of K; an effective range, say, is not."""
    is_other = heading.words & _OTHER_K or is_transformed(heading)
    return not is_other and (_DELTA_K.search(heading.name) is not None or heading.key in ("dk", "\u03b4k"))


def _ratios_in(remark: str) -> set[float]:
    """Every R that a remark states: "R = 0.1 and 0.7" has two."""
    texts = []
    for stated in _STATED_RATIO.finditer(remark):
        further = _FURTHER_RATIO.match(remark, stated.end())
        texts += [stated[1], *(further.groups() if further else ())]
    return {ratio for text in texts if (ratio := to_number(text.replace(",", "."))) is not None}


def _refuse_later_units(label: str, later: list[tuple[int, str]], units: tuple[str | None, str | None]) -> None:
    for line, text in later:
        stated = _units_of_rates(label, [text], None, None)
        if any(other not in (None, unit) for other, unit in zip(stated, units, strict=True)):
            raise InputError(f"{label}, line {line}: a comment states another unit below the first numbers")


def _units_of_rates(
    label: str, remarks: list[str], k_unit: str | None, rate_unit: str | None
) -> tuple[str | None, str | None]:
    remarked = units_in_remarks(remarks)
    about_rates = units_in_remarks([text for text in remarks if re.search(r"(?i)unit|da\W?dn|rate|^\(", text)])
    k_units = [unit for unit in remarked if dimension_of(unit) == "K"]
    rate_units = [unit for unit in remarked if unit.endswith("cycle")]
    rate_units = rate_units or [unit for unit in about_rates if dimension_of(unit) == "length"]
    k_unit = _one_unit(label, "dK", [k_unit] if k_unit else k_units, "K")
    rate_unit = _one_unit(label, "da/dN", [rate_unit] if rate_unit else rate_units, "length")
    is_bare_length = dimension_of(rate_unit) == "length" and "/" not in str(rate_unit)
    return k_unit, f"{rate_unit}/cycle" if is_bare_length else rate_unit


def _one_unit(label: str, quantity: str, units: list[str], dimension: Dimension) -> str | None:
    if len(units) > 1:
        raise InputError(f"{label}: states several units for {quantity}: {', '.join(units)}")
    with blaming(f"{label}: the unit of {quantity}"):
        for unit in units:
            unit_factor(unit, dimension)
    return units[0] if units else None
