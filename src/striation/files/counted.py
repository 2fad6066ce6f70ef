"""Counted rows under headings such as max, min and count."""

import numpy as np

from striation.errors import InputError
from striation.files.grid import Floats
from striation.files.headings import COUNT_WORDS, MAX_WORDS, MIN_WORDS, Heading
from striation.files.load_data import CountedRows, checked
from striation.files.table import Table

_LEVEL_WORDS = {
    "max": MAX_WORDS,
    "min": MIN_WORDS,
    "range": frozenset({"range"}),
    "amplitude": frozenset({"amplitude", "amp"}),
    "mean": frozenset({"mean"}),
    "ratio": frozenset({"ratio", "r"}),
}
_PAIRS = [("max", "min"), ("range", "mean"), ("amplitude", "mean"), ("max", "ratio")]
_RUNNING_WORDS = {"total", "cumulative", "elapsed", "exceedance", "exceedances"}


def counted_rows(table: Table) -> CountedRows | None:
    """The table as counted rows; None where its headings describe a signal instead."""
    levels = {name: _level_columns(table, words) for name, words in _LEVEL_WORDS.items()}
    counts = table.where(_is_count)
    pair = next((pair for pair in _PAIRS if levels[pair[0]] and levels[pair[1]]), None)
    if pair is None:
        partial = counts or any(levels[name] for name in ("max", "min", "range", "amplitude"))
        if partial and not table.where(lambda heading: heading.is_time):
            raise InputError(
                f"{table.label}: counted rows need the columns max, min and count, but these are "
                f"{table.listing()}; to read one as a signal, name it with `column`"
            )
        return None
    columns = [table.only(levels[name], f"the {name}") or 0 for name in pair]
    units = {table.unit(column) for column in columns} - {None}
    if len(units) > 1:
        raise InputError(f"{table.label}: columns {table.listing(columns)} have different units")
    count_column = table.only(counts, "the count")
    first, second, *rest = table.numbers(columns if count_column is None else [*columns, count_column])
    if count_column is None:
        _refuse_unnamed_counts(table, {column for found in levels.values() for column in found})
    else:
        _doubt_counts(table, count_column, rest[0])
    peak, valley = _extremes(pair, first, second)
    count = rest[0] if rest else np.ones(len(peak))
    return checked(CountedRows(peak, valley, count, next(iter(units), None)), table.error_at)


def _level_columns(table: Table, words: frozenset[str]) -> list[int]:
    columns = table.where(lambda heading: heading.words & words and not heading.is_time)
    loads = [column for column in columns if table.headings[column].is_load]
    return loads or columns


def _is_count(heading: Heading) -> bool:
    words = heading.words
    return bool(words & COUNT_WORDS) and not words & (MAX_WORDS | MIN_WORDS | _RUNNING_WORDS)


def _extremes(pair: tuple[str, str], first: Floats, second: Floats) -> tuple[Floats, Floats]:
    with np.errstate(over="ignore"):
        if pair[0] == "max":
            return first, (second if pair[1] == "min" else first * second)
        amplitude = first / 2 if pair[0] == "range" else first
        return second + amplitude, second - amplitude


def _refuse_unnamed_counts(table: Table, levels: set[int]) -> None:
    """Each row is about to count once. Any other column of numbers must then be a clock or an index."""
    for column, heading in enumerate(table.headings):
        if column in levels or heading.is_time or not table.holds_numbers(column):
            continue
        if not (heading.is_index and (np.diff(table.numbers([column])[0]) == 1).all()):
            raise InputError(
                f"{table.label}: there is no count column, and column {table.title(column)} is not an "
                "index that rises by 1; name it 'count' if it holds counts, and otherwise remove it"
            )


def _doubt_counts(table: Table, column: int, count: Floats) -> None:
    """A rig's "Cycles" is the number of the cycle, not how often the row repeats."""
    steps = np.diff(count)
    if table.headings[column].key in ("count", "counts") or len(steps) < 2 or not (steps > 0).all():
        return
    if (steps == steps[0]).all() or len(steps) > 30:
        raise InputError(
            f"{table.label}: column {table.title(column)} rises like a running cycle number; "
            "name it 'count' if it holds counts, or 'index' if each row is one cycle"
        )
    table.notes.append(f"{table.label}: column {table.title(column)} was read as counts, not as running totals")
