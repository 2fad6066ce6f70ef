"""Counted rows under headings such as max, min and count."""

from collections.abc import Callable

import numpy as np

from striation.core.arrays import Floats
from striation.files.load_data import CountedRows, checked
from striation.files.signals import doubt_marks
from striation.files.tabular.foreign_rows import clocks_of, refuse_labelled_rows, refuse_several_sources
from striation.files.tabular.headings import PEAK_TO_PEAK, Heading, words_of
from striation.files.tabular.qualifiers import (
    CYCLE_WORDS,
    RUNNING_WORDS,
    SAYS_HALF_CYCLES,
    Level,
    counts_halves,
    is_count,
    is_plain_count,
    is_transformed,
    level_of,
    subject_of,
)
from striation.files.tabular.remarks import doubt_qualifier, load_unit
from striation.files.tabular.table import Table

Pair = tuple[Level, Level]

# Each pair of columns that settles a cycle, the most direct first, and the max and min that it gives.
_EXTREMES: dict[Pair, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    ("max", "min"): lambda peak, valley: (peak, valley),
    ("range", "mean"): lambda span, mean: (mean + span / 2, mean - span / 2),
    ("amplitude", "mean"): lambda amplitude, mean: (mean + amplitude, mean - amplitude),
    ("max", "ratio"): lambda peak, ratio: (peak, peak * ratio),
    ("range", "ratio"): lambda span, ratio: (span / (1 - ratio), span * ratio / (1 - ratio)),
    ("amplitude", "ratio"): lambda half, ratio: (2 * half / (1 - ratio), 2 * half * ratio / (1 - ratio)),
    ("max", "range"): lambda peak, span: (peak, peak - span),
    ("min", "range"): lambda valley, span: (valley + span, valley),
    ("from", "to"): lambda start, end: (np.maximum(start, end), np.minimum(start, end)),
}
_NEED_NO_COUNT = list(_EXTREMES)[:4]
_COUNT_UNITS = words_of("per cycles cycle n count no")
_NOT_APPLIED_CYCLES = words_of("failure allowable allowed life endurance")


def counted_rows(table: Table, chosen: int | None = None) -> CountedRows | None:
    """The table as counted rows; None where its headings describe a signal instead.

    `chosen` is a column that the user named: it is paired with the other level of the same quantity.
    """
    levels = _level_columns(table, chosen)
    counts = [column for column in table.where(_is_row_count) if column != chosen]
    pairs = [pair for pair in (_EXTREMES if counts else _NEED_NO_COUNT) if all(level in levels for level in pair)]
    pair = next((pair for pair in pairs if chosen is None or chosen in levels[pair[0]] + levels[pair[1]]), None)
    if pair is None:
        if chosen is None:
            _refuse_half_a_table(table, levels, counts)
        return None
    columns = [_only_level(table, levels[level], level) for level in pair]
    for column in set(columns + counts) & set(table.where(is_transformed)):
        raise table.error(f"column {table.title(column)} is not the plain quantity; save that instead")
    unit = load_unit(table, columns[:1] if pair[1] == "ratio" else columns)
    if pair[1] == "ratio" and table.unit(columns[1]) == "%":
        raise table.error(f"column {table.title(columns[1])} must be a plain ratio, not per cent")
    first, second = table.numbers(columns)
    refuse_labelled_rows(table, columns + counts)
    refuse_several_sources(table, columns + counts)
    if not counts:
        _refuse_unnamed_counts(table, chosen is not None)
    count = _count(table, counts) if counts else np.ones(len(first))
    if len(count) != len(first):
        raise table.error(f"columns {table.listing(columns + counts)} differ in length")
    if pair == ("from", "to") and len(first) > 1 and (first[1:] == second[:-1]).all() and (second > first).all():
        raise table.error(f"columns {table.listing(columns)} are the edges of bins, not of cycles")
    with np.errstate(all="ignore"):
        peak, valley = _EXTREMES[pair](first, second)
    meanings = dict(zip(columns, ("start", "end") if pair[0] == "from" else pair, strict=True))
    meanings |= {column: "half cycles" if counts_halves(table.headings[column]) else "count" for column in counts}
    account = table.account(len(count), meanings, {columns[0]: unit}) + "; each row is one cycle" * (not counts)
    rows = checked(CountedRows(peak, valley, count, unit, account=account), table.error_at)
    doubt_marks(table, np.concatenate([peak, valley]))
    _doubt_last_row(table, rows)
    if "amplitude" in pair:
        doubt_qualifier(table, PEAK_TO_PEAK)
    if not table.where(counts_halves):
        doubt_qualifier(table, SAYS_HALF_CYCLES)
    return rows


def _level_columns(table: Table, chosen: int | None) -> dict[Level, list[int]]:
    levels: dict[Level, list[int]] = {}
    for column, heading in enumerate(table.headings):
        if (level := level_of(heading)) and not (is_count(heading) and heading.words & CYCLE_WORDS - {"n"}):
            levels.setdefault(level, []).append(column)
    for level, columns in levels.items():
        if chosen is not None and level != "ratio":
            subject, unit = subject_of(table.headings[chosen])
            alike = [column for column in columns if subject_of(table.headings[column]) == (subject, unit)]
            near = [column for column in columns if table.unit(column) in (unit, None)]
            levels[level] = [chosen] if chosen in columns else alike or near
        else:
            levels[level] = [column for column in columns if table.headings[column].is_load] or columns
    return {level: columns for level, columns in levels.items() if columns}


def _only_level(table: Table, columns: list[int], level: Level) -> int:
    if len(columns) > 1:
        listing = table.listing(columns)
        raise table.error(f"columns {listing} could each be the {level}; choose one with `column`")
    return columns[0]


def _is_row_count(heading: Heading) -> bool:
    return is_count(heading) and not heading.words & (RUNNING_WORDS | _NOT_APPLIED_CYCLES)


def _refuse_half_a_table(table: Table, levels: dict[Level, list[int]], counts: list[int]) -> None:
    """Levels or counts that settle no cycle are not a signal either, unless a clock and a plain load say so."""
    figures = [n for level in ("max", "min", "range", "amplitude", "unclear") for n in levels.get(level, ())]
    if not (figures or counts):
        return
    if clocks_of(table):
        plain_loads = set(table.where(lambda heading: heading.is_load)) - set(figures)
        if plain_loads or not figures or (figures == levels.get("amplitude") and not counts):
            return
    if spans := levels.get("range") or levels.get("amplitude"):
        raise table.error(
            f"column {table.title(spans[0])} gives the size of each cycle, but not its level; "
            "add a column 'mean' or 'R' beside it and the count, or give max and min"
        )
    raise table.error(
        f"counted rows need the columns max, min and count, but these are "
        f"{table.listing()}; to read one as a signal, name it with `column`"
    )


def _count(table: Table, columns: list[int]) -> Floats:
    """The cycles of each row, from a column of whole cycles, one of half cycles, or one of each."""
    halves = [column for column in columns if counts_halves(table.headings[column])]
    wholes = [column for column in columns if column not in halves]
    if not all(table.headings[column].words & {"full", "whole", "closed"} for column in wholes):
        table.only(columns, "the count")
    table.only(halves, "the count")
    table.only(wholes, "the count")
    parts = []
    for column, count in zip(columns, table.numbers(columns), strict=True):
        unit = table.unit(column)
        is_a_count = unit in (None, "cycles", "%", "N", "#") or words_of(unit or "") & _COUNT_UNITS
        if not (is_a_count or "/" in str(unit)):
            raise table.error(f"column {table.title(column)} must be in cycles, not '{unit}'")
        if not is_plain_count(table.headings[column]) or (column in halves and (count % 1).any()):
            problem = "may count whole cycles or something else; name it 'cycles' or 'half cycles'"
            raise table.error(f"column {table.title(column)} {problem}")
        _doubt_counts(table, column, count)
        parts.append(count / 2 if column in halves else count)
    return np.sum(parts, axis=0)


def _refuse_unnamed_counts(table: Table, chosen: bool) -> None:
    """Each row is about to count once. Any other column of numbers must then be a clock, a level or an index."""
    clocks = clocks_of(table)
    for column, heading in enumerate(table.headings):
        is_clock = column in clocks and not is_count(heading)
        is_measured = (
            chosen and heading.unit and not (heading.is_time or is_count(heading) or heading.unit in ("Hz", "%"))
        )
        if is_clock or is_measured or (level_of(heading) and not is_count(heading)) or not table.holds_numbers(column):
            continue
        is_counter = is_count(heading) or heading.words & CYCLE_WORDS
        may_be_index = heading.is_index or is_counter
        steps = np.diff(table.numbers([column])[0]) if may_be_index else np.zeros(1)
        if not (steps == 1).all():
            skips = "; as a cycle number, it skips cycles" if is_counter and (steps > 0).all() else ""
            raise table.error(
                f"there is no count column, and column {table.title(column)} is not an "
                f"index that rises by 1{skips}; name it 'count' if it holds counts, and otherwise remove it"
            )


def _doubt_counts(table: Table, column: int, count: Floats) -> None:
    """A rig's "Cycles" is the number of the cycle, not how often the row repeats."""
    steps = np.diff(count)
    if table.headings[column].key in ("count", "counts") or len(steps) < 2 or not (steps > 0).all():
        return
    if (steps == steps[0]).all() or len(steps) > 30:
        raise table.error(
            f"column {table.title(column)} rises like a running cycle number; "
            "name it 'count' if it holds counts, or 'index' if each row is one cycle"
        )
    text = f"column {table.title(column)} was read as counts, not as running totals"
    table.warn("counts-may-be-totals", text, "either way")


def _doubt_last_row(table: Table, rows: CountedRows) -> None:
    """A total may have any label, or none."""
    if len(rows.count) < 3 or rows.count[-1] != rows.count[:-1].sum():
        return
    # Among three rows, such a count is often chance.
    if len(rows.count) > 3 or rows.max[-1] in (rows.max[:-1].max(), rows.max[:-1].sum()):
        text = f"the last count, {rows.count[-1]:g}, is the sum of the others; if it is a total, remove it"
        table.warn("last-row-is-a-sum", text, "either way")
