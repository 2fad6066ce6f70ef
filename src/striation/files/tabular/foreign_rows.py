"""Rows that do not belong with the others: totals below a table, and the rows of a second sensor."""

import re
from collections import Counter

from striation.files.tabular.cells import Cell, as_text, is_missing, is_moment, is_numeric, show
from striation.files.tabular.clocks import clocks_of
from striation.files.tabular.headings import MAX_WORDS, MIN_WORDS, words_of
from striation.files.tabular.table import GridTable, Table

_TOTALS = words_of("total totals subtotal sum summe gesamt totaal totale somme suma \u03c3 \u5408\u8ba1 \u5408\u8a08")
_STATISTICS = _TOTALS | words_of("average avg mittelwert std stdev stddev sd deviation median variance")
# These may also name a load case.
_MAY_BE_STATISTICS = _STATISTICS | words_of("max maximum min minimum mean range count rms all overall")
_FILLERS = words_of("grand sub of the value values cycles count load stress force standard dev per block flight")
_SOURCES = words_of(
    "sensor sensors channel chan ch gauge gage transducer tag device variable specimen node element location kanal "
    "messstelle"
)
_TURNS = MAX_WORDS | MIN_WORDS | words_of("p v up down high low loading unloading")
_LONGEST_FOOTER = 12
_WORDS_OF_A_SENTENCE = 3
_THE_END = re.compile(r"(?i)(?<![a-z])(end|ende|eof|finished|completed?|stop(ped)?)(?![a-z])|^[-=*_]{3,}$")


def _is_label(cell: Cell) -> bool:
    return not (is_numeric(cell) or is_missing(cell) or is_moment(cell))


def _says(cell: Cell, vocabulary: frozenset[str]) -> bool:
    if not isinstance(cell, str) or is_numeric(cell):
        return False
    words = words_of(re.sub(r"[:=(].*", "", cell).replace("\u2211", "sum"))
    return bool(words & vocabulary) and words - _FILLERS <= _MAY_BE_STATISTICS


def drop_closing_lines(table: Table) -> None:
    """Take the words below the numbers, such as "End of run", as a remark.

    They must stand below an empty line, or else say that the data ends. Any other text may be a mistyped row.
    """
    if not isinstance(table, GridTable):
        return
    numeric = [column for column, cell in enumerate(table.head()[0]) if is_numeric(cell)]
    rows = table.sample[-_LONGEST_FOOTER - 1 :]
    start = len(rows)
    while start > 1 and _is_prose(rows[start - 1][1], numeric):
        start -= 1
    if start == len(rows):
        return
    closing = [" ".join(map(as_text, cells)).strip() for _, cells in rows[start:]]
    is_set_off = rows[start][0] > rows[start - 1][0] + 1
    if is_set_off or _THE_END.search(closing[0]):
        table.remarks += closing
        table.asides.append(f"the closing line {show(closing[0])} is no data")
        table.cut(rows[start][0])


def _is_prose(cells: list[Cell], numeric: list[int]) -> bool:
    """Whether a row is words alone, or a sentence that lacks some of the `numeric` columns. A total is no prose."""
    first = as_text(cells[0])
    if not _is_label(first) or re.match(r"\W{0,3}\d", first) or _says(first, _MAY_BE_STATISTICS):
        return False
    if not any(map(is_numeric, cells)):
        return True
    is_sentence = len(re.findall(r"[^\W\d]{2,}", " ".join(map(as_text, cells)))) >= _WORDS_OF_A_SENTENCE
    return is_sentence and not all(column < len(cells) and is_numeric(cells[column]) for column in numeric)


def drop_footer(table: Table) -> None:
    """Leave out the last rows where they are labelled as totals or statistics, with a warning."""
    if not isinstance(table, GridTable):
        return
    clocks, footer = clocks_of(table), []
    for line, cells in reversed(table.sample[1:][-_LONGEST_FOOTER:]):
        column, label = next(((n, cell) for n, cell in enumerate(cells) if _is_label(cell)), (0, ""))
        if not _says(label, _MAY_BE_STATISTICS if column in clocks else _STATISTICS):
            break
        footer.append((line, label))
    if footer:
        labels = ", ".join(show(label) for _, label in reversed(footer))
        text = f"the last {len(footer)} row(s), {labels}, are no loads and are left out"
        table.warn("summary-rows-left-out", text, place=table.grid.place(footer[-1][0]))
        table.cut(footer[-1][0])


def refuse_labelled_rows(table: Table, read: list[int]) -> None:
    """Refuse a row that one of the columns which are not read marks as something other than data."""
    if not isinstance(table, GridTable):
        return
    clocks = clocks_of(table)
    for column in set(range(table.width)) - set(read):
        cells = table.glimpse(column)
        row = _odd_row(cells, is_clock=column in clocks, is_first=column == 0)
        if row is not None:
            said = f"has {show(cells[row])}" if cells[row] != "" else "has nothing"
            raise table.grid.error(
                table.sample[row][0],
                f"this row {said} in column {table.title(column)}, so it may be a total or a note and not data; "
                "remove it, or label it like the others",
            )


def _odd_row(cells: list[Cell], is_clock: bool, is_first: bool) -> int | None:
    counts = Counter(cells)
    labels = {cell for cell in counts if _is_label(cell)}
    odd = {label for label in labels if _says(label, _STATISTICS)}
    last = cells[-1]
    if len(cells) > 2 and counts[last] == 1:
        stands_out = (is_first or is_clock) and labels | ({""} & counts.keys()) == {last}
        if stands_out or _says(last, _MAY_BE_STATISTICS):
            odd.add(last)
    if is_clock and 2 * sum(counts[label] for label in labels) < len(cells):
        odd |= {label for label in labels if not re.search(r"\d", str(label))}
    odd -= {label for label in odd if counts[label] == len(cells)}
    return next((row for row, cell in enumerate(cells) if cell in odd), None) if odd else None


def refuse_several_sources(table: Table, read: list[int], in_time: bool = False) -> None:
    """Refuse a table in which a column deals the rows out to several sensors."""
    times = list(zip(*(table.glimpse(column) for column in clocks_of(table)), strict=False)) if in_time else []
    times_repeat = 4 * len(set(times)) <= 3 * len(times) > 0
    for column in (n for n in range(table.width) if n not in read and table.unit(n) is None):
        words = table.heading(column).words
        is_named = bool(words & _SOURCES) and words <= _SOURCES | words_of("id no nr number name label")
        is_text = not table.holds_numbers(column)
        if not (is_named or times_repeat or (in_time and is_text)):
            continue
        cells = [as_text(cell) for cell in table.glimpse(column)]
        names = list(dict.fromkeys(filter(None, cells)))
        repeats = 2 * len(names) <= len(cells) and (is_text or all(name.isdecimal() for name in names))
        if len(names) < 2 or is_moment(names[0]) or all(words_of(name) <= _TURNS for name in names):
            continue
        in_turn = repeats and cells[len(names) : 50] == cells[:50][: -len(names)]
        shares_times = times_repeat and len(set(zip(times, cells, strict=False))) == len(cells)
        listing = ", ".join(map(show, names[:4])) + ", ..." * (len(names) > 4)
        problem = f"column {table.title(column)} deals the rows out to {listing}"
        if (is_named and (is_text or repeats)) or (repeats and shares_times and (is_text or in_turn)):
            raise table.error(f"{problem}, which cannot be read as one; give each its own column or file")
        if in_turn and is_text:
            text = f"{problem} in turn, and they were read as one signal; check that they are not several sensors"
            table.warn("several-sensors", text, "either way")
