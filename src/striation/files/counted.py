"""Counted rows and exceedances, under headings such as max, min and count."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from striation.core.arrays import Floats
from striation.files.load_data import CountedRows, Exceedances, HeadedLoad, checked
from striation.files.load_roles import COUNTS, LEVELS, counted_kind, counts_exceedances, span_of
from striation.files.signals import doubt_marks
from striation.files.tabular.certainty import columns_key, conclude, numbers_the_rows
from striation.files.tabular.clocks import clocks_of
from striation.files.tabular.foreign_rows import refuse_labelled_rows, refuse_several_sources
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
    ("max", "mean"): lambda peak, mean: (peak, 2 * mean - peak),
}
_NEED_NO_COUNT = list(_EXTREMES)[:4]
_NAME_THEM = "name the columns, as in columns = {max = 1, min = 2, count = 3}"
_SHOWN = {"from": "start", "to": "end", "half_cycles": "half cycles"}
_SAYS_CUMULATIVE = re.compile(r"(?i)cumulative|exceed[ae]nce")
_COUNT_UNITS = words_of("per cycles cycle n count no")
_NOT_APPLIED_CYCLES = words_of("failure allowable allowed life endurance")


def counted_columns(table: Table, shared: Mapping[str, float]) -> dict[str, int] | None:
    """The column of each role, by the headings; None where they describe a signal instead.

    A column that the user named is paired with the other level of the same quantity. `shared` levels need none.
    """
    levels = _level_columns(table, table.named)
    counts = _count_columns(table)
    known = levels.keys() | shared.keys()
    pairs = [
        pair
        for pair in (_EXTREMES if counts or shared else _NEED_NO_COUNT)
        if known >= set(pair) >= shared.keys() and (shared or pair != ("max", "mean"))
    ]
    for pair in pairs:
        headed = [level for level in pair if level not in shared]
        if table.named is None or any(table.named in levels[level] for level in headed):
            used = {str(level): _only_level(table, levels[level], level) for level in headed}
            if not counts:
                _refuse_unnamed_counts(table, used)
            return used | _count_roles(table, counts)
    _refuse_half_a_table(table, levels, counts, shared)
    return None


def read_counted(table: Table, used: Mapping[str, int], shared: Mapping[str, float], is_matrix: bool) -> HeadedLoad:
    """`used` has the column of each role, and `shared` a level that is the same in every row."""
    pair = _pair_of(table, used, shared)
    for column in set(used.values()) & set(table.where(is_transformed)):
        raise table.error(f"column {table.title(column)} is not the plain quantity; save that instead")
    loads = [used[level] for level in pair if level in used and level != "ratio"]
    unit = load_unit(table, loads)
    if "ratio" in used and table.unit(used["ratio"]) == "%":
        raise table.error(f"column {table.title(used['ratio'])} must be a plain ratio, not per cent")
    values = dict(zip(used, table.numbers(list(used.values())), strict=True))
    refuse_labelled_rows(table, list(used.values()))
    refuse_several_sources(table, list(used.values()))
    length = len(next(iter(values.values())))
    first, second = (values[level] if level in used else np.full(length, shared[level]) for level in pair)
    if pair == ("from", "to") and length > 1 and (first[1:] == second[:-1]).all() and (second > first).all():
        raise table.error(f"columns {table.listing(loads)} are the edges of bins, not of cycles")
    with np.errstate(all="ignore"):
        peak, valley = _EXTREMES[pair](first, second)
    rows = checked(CountedRows(peak, valley, _count(table, used, values)), table.error_at)

    _doubt_rows(table, used, rows)
    kind = counted_kind(LEVELS.keys() - used.keys(), refuses_guesses=is_matrix or "exceedances" in used)
    notes = conclude(table, kind, used, has_rivals=table.named is None)
    table.asides += [f"{level} is {value:g} in every row" for level, value in shared.items()]
    if not used.keys() & COUNTS:
        table.asides.append("each row is one cycle")
    account = table.account(length, {n: _SHOWN.get(role, role) for role, n in used.items()}, {loads[0]: unit})
    data = (Exceedances if "exceedances" in used else CountedRows)(peak, valley, rows.count, unit, notes, account)
    return HeadedLoad(data, {role: table.heading(column) for role, column in used.items()}, bool(table.chosen))


def _pair_of(table: Table, used: Mapping[str, int], shared: Mapping[str, float]) -> Pair:
    levels = sorted([*(role for role in used if role not in COUNTS), *shared])
    pair = next((pair for pair in _EXTREMES if sorted(pair) == levels), None)
    if pair is None or not used.keys() - COUNTS - {"ratio"}:
        pairs = ", ".join(" and ".join(pair) for pair in _EXTREMES)
        raise table.error(f"`columns`, with `every_row`, must give load alone, or one of these pairs: {pairs}")
    if "exceedances" in used and len(used.keys() & COUNTS) > 1:
        raise table.error("`columns` must give exceedances or counts, but not both")
    return pair


def _count_columns(table: Table) -> list[int]:
    """The columns that count each row's cycles; failing those, its exceedances."""
    columns = table.where(_is_row_count) or table.where(counts_exceedances)
    return [column for column in columns if column != table.named]


def _count_roles(table: Table, columns: list[int]) -> dict[str, int]:
    """One column, or else one of full cycles and one of half cycles."""
    roles = {_count_role(table.headings[column]): column for column in columns}
    adds_up = len(roles) == 2 and table.headings[roles["count"]].words & {"full", "whole", "closed"}
    if len(columns) > (2 if adds_up else 1):
        raise table.error(f"columns {table.listing(columns)} could each be the count; {_NAME_THEM}")
    return roles


def _count_role(heading: Heading) -> str:
    if counts_exceedances(heading):
        return "exceedances"
    return "half_cycles" if counts_halves(heading) else "count"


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
    is_other = heading.words & (RUNNING_WORDS | _NOT_APPLIED_CYCLES) or counts_exceedances(heading)
    return is_count(heading) and not is_other


def _refuse_half_a_table(
    table: Table, levels: dict[Level, list[int]], counts: list[int], shared: Mapping[str, float]
) -> None:
    """Levels or counts that settle no cycle are not a signal either, unless a clock or the user says so."""
    figures = [n for level in ("max", "min", "range", "amplitude", "unclear") for n in levels.get(level, ())]
    plain_loads = [column for column in table.where(lambda heading: heading.is_load) if column not in figures]
    has_clock = bool(set(clocks_of(table)) - set(counts))
    if (curve := [n for n in counts if counts_exceedances(table.headings[n])]) and not has_clock:
        others = [column for column in range(table.width) if column not in curve]
        level = next(iter(figures + plain_loads + others), 0)
        key = columns_key(table, {level_of(table.headings[level]) or "max": level, "exceedances": curve[0]})
        raise table.error(
            f"column {table.title(curve[0])} makes this a curve of exceedances, but the headings do not give both ends "
            f"of each cycle; give {key} with the level that all cycles share, as in every_row = {{min = 0}}"
        )
    if shared:
        raise table.error(f"no column is named as a level that goes with `every_row`; {_NAME_THEM}")
    if table.named is not None or not (figures or counts):
        return
    if has_clock and (plain_loads or not figures or (figures == levels.get("amplitude") and not counts)):
        return
    if spans := levels.get("range") or levels.get("amplitude"):
        raise table.error(
            f"column {table.title(spans[0])} gives the size of each cycle, but not its level; add a column 'mean' or "
            "'R' beside it and the count, or give the one that all cycles share, as in every_row = {ratio = 0.1}"
        )
    raise table.error(
        f"counted rows need the columns max, min and count, but these are {table.listing()}; {_NAME_THEM}, "
        "or as in columns = {load = 2} if one of them is a signal in the order of time"
    )


def _count(table: Table, used: Mapping[str, int], values: Mapping[str, Floats]) -> Floats:
    """The cycles of each row: 1, unless columns count them."""
    parts = []
    for role in used.keys() & COUNTS:
        if role not in table.chosen and role != "exceedances":
            _check_counts(table, used, role, values[role])
        parts.append(values[role] / 2 if role == "half_cycles" else values[role])
    return np.sum(parts, axis=0) if parts else np.ones(len(next(iter(values.values()))))


def _check_counts(table: Table, used: Mapping[str, int], role: str, count: Floats) -> None:
    column = used[role]
    heading, unit = table.headings[column], table.unit(column)
    confirm = f"if it holds counts, {columns_key(table, used)} confirms that"
    is_a_count = unit in (None, "cycles", "%", "N", "#") or words_of(unit or "") & _COUNT_UNITS
    if not (is_a_count or "/" in str(unit)):
        raise table.error(f"column {table.title(column)} must be in cycles, not '{unit}'; {confirm}")
    if not is_plain_count(heading) or (role == "half_cycles" and (count % 1).any()):
        raise table.error(f"column {table.title(column)} may count whole cycles or something else; {confirm}")
    if unit == "%":
        table.doubt(f"column {table.title(column)} is in per cent, and was read as numbers of cycles", column=column)
    # A rig's "Cycles" is the number of the cycle, not how often the row repeats.
    steps = np.diff(count)
    if heading.key in ("count", "counts") or len(steps) < 2 or not (steps > 0).all():
        return
    if (steps == steps[0]).all() or len(steps) > 30:
        raise table.error(
            f"column {table.title(column)} rises like a running cycle number; {confirm}, "
            "and without the count each row is one cycle"
        )
    text = f"column {table.title(column)} was read as counts, not as running totals"
    table.doubt(text, code="counts-may-be-totals")


def _refuse_unnamed_counts(table: Table, used: Mapping[str, int]) -> None:
    """Each row is about to count once. Any other column of numbers must then be a clock, a level or an index."""
    clocks = clocks_of(table)
    for column, heading in enumerate(table.headings):
        is_clock = column in clocks and not is_count(heading)
        may_count = heading.is_time or is_count(heading) or heading.unit in (None, "Hz", "%")
        is_measured = table.named is not None and not may_count
        if is_clock or is_measured or (level_of(heading) and not is_count(heading)) or not table.holds_numbers(column):
            continue
        is_counter = is_count(heading) or heading.words & CYCLE_WORDS
        may_be_index = heading.is_index or is_counter
        steps = np.diff(table.numbers([column])[0]) if may_be_index else np.zeros(1)
        if not (steps == 1).all():
            skips = "; as a cycle number, it skips cycles" if is_counter and (steps > 0).all() else ""
            raise table.error(
                f"there is no count column, and column {table.title(column)} is not an index that rises by 1{skips}; "
                f"name it 'count' if it holds counts, or give {columns_key(table, {**used, 'count': column})}, "
                "with exceedances in place of count if it counts all the cycles that are at least as large"
            )


def _doubt_rows(table: Table, used: Mapping[str, int], rows: CountedRows) -> None:
    doubt_marks(table, np.concatenate([rows.max, rows.min]))
    _doubt_times(table, used)
    if "amplitude" in used:
        doubt_qualifier(table, PEAK_TO_PEAK)
    if not table.where(counts_halves):
        doubt_qualifier(table, SAYS_HALF_CYCLES)
    if "exceedances" not in used:
        _doubt_last_row(table, rows)
        doubt_qualifier(table, _SAYS_CUMULATIVE)


def _doubt_times(table: Table, used: Mapping[str, int]) -> None:
    """A time beside the levels may make each row a moment or an interval, unless another column numbers the cycles."""
    unused = [column for column in range(table.width) if column not in used.values()]
    if any(table.heading(n).words & (CYCLE_WORDS - {"n"}) and numbers_the_rows(table, n) for n in unused):
        return
    if clocks := [column for column in clocks_of(table) if column in unused]:
        level = table.named if table.named is not None else next(iter(used.values()))
        table.doubt(
            f"column {table.title(clocks[0])} is a time, so each row may hold the extremes of a part at one moment, "
            "or of an interval; they were read as cycles, which leaves out the swings from row to row; "
            f"{columns_key(table, {'load': level})} reads one column as a signal",
            "long",
        )
    is_rate = any(span_of(table.heading(used[role])) for role in used.keys() & COUNTS)
    if is_rate and (durations := [column for column in unused if table.heading(column).is_time]):
        table.doubt(f"the counts are rates, and were not multiplied by column {table.title(durations[0])}")


def _doubt_last_row(table: Table, rows: CountedRows) -> None:
    """A total may have any label, or none."""
    if len(rows.count) < 3 or rows.count[-1] != rows.count[:-1].sum():
        return
    # Among three rows, such a count is often chance.
    if len(rows.count) > 3 or rows.max[-1] in (rows.max[:-1].max(), rows.max[:-1].sum()):
        text = f"the last count, {rows.count[-1]:g}, is the sum of the others; if it is a total, remove it"
        table.warn("last-row-is-a-sum", text, "either way")
