"""One column as a load in the order of time, and what the columns beside it say against that."""

import re

import numpy as np

from striation.core.arrays import Floats
from striation.files.formats.sequence import rises_throughout
from striation.files.load_data import HeadedLoad, Signal
from striation.files.load_roles import SIGNAL
from striation.files.tabular.cells import to_number
from striation.files.tabular.certainty import conclude
from striation.files.tabular.clocks import clocks_of, doubt_time
from striation.files.tabular.foreign_rows import refuse_labelled_rows, refuse_several_sources
from striation.files.tabular.headings import COUNT_WORDS, INDEX_WORDS, LOAD_WORDS, Heading, words_of
from striation.files.tabular.qualifiers import CYCLE_WORDS, is_count, is_transformed, level_of
from striation.files.tabular.remarks import load_unit
from striation.files.tabular.table import Table

_COUNTER_WORDS = CYCLE_WORDS - {"n"} | {"segments"}
_INDEX_IN_TIME = (INDEX_WORDS - {"level"}) | CYCLE_WORDS | words_of("number num total scan line segments i 0")
# Runs of one digit, the ends of integer types, and what instruments send for an overload.
_NO_DATA_MARK = re.compile(
    r"-?(?:(?:[67]?9{3,}|(\d)\1{3,})(?:\.9+|\.25)?|3276[78]|6553[56]|838860[78]|214748364[78]|4294967295|[\d.]+e\+[123]\d)"
    r"|-10{4,}"
)


def read_signal(table: Table, column: int) -> HeadedLoad:
    chosen = table.named is not None or bool(table.chosen)
    if table.heading(column).is_time and not table.chosen:
        raise table.error(f"column {table.title(column)} is time, not load; columns are counted from 1")
    clocks = [n for n in clocks_of(table) if table.holds_numbers(n) and n != column]
    counters = [n for n in table.where(_may_count) if table.holds_numbers(n) and n != column and n not in clocks]
    values, *beside = table.series(column, [*counters, *clocks])
    refuse_labelled_rows(table, [column])
    refuse_several_sources(table, [column], in_time=True)
    for other, numbers in zip(counters, beside, strict=False):
        _check_counter(table, other, numbers * table.multiplier(other), chosen)
    doubt_time(table, clocks, beside[len(counters) :])
    _doubt_order(table, column)
    _doubt_level(table, column)
    if rises_throughout(values):
        problem = f"column {table.title(column)} only rises, as time does"
        if table.width > 1 and not (table.heading(column).is_load or table.chosen):
            raise table.error(f"{problem}; choose the load with `column`, counting from 1")
        table.warn("load-only-rises", f"{problem}; check that it is the load", "long")
    doubt_outliers(table, values)
    unit = load_unit(table, [column])
    table.also_used += [n for n in counters if not table.heading(n).words & {"cumulative", "cum"}]
    notes = conclude(table, SIGNAL, {"load": column}, has_rivals=not chosen)
    account = table.account(len(values), {column: "load"}, {column: unit})
    return HeadedLoad(Signal(values, unit, notes, account), {"load": table.heading(column)}, bool(table.chosen))


def _may_count(heading: Heading) -> bool:
    """Whether a column counts cycles; "ADC counts" does not."""
    if heading.words & _COUNTER_WORDS:
        return is_count(heading) or heading.unit is None
    return is_count(heading) and heading.words <= COUNT_WORDS | {"number", "no", "of"}


def _check_counter(table: Table, column: int, counter: Floats, chosen: bool) -> None:
    """Beside a signal, cycles can only be a running number. It may start again, but should skip none."""
    counter = np.floor(counter[np.isfinite(counter)])
    steps = np.diff(counter)
    skips = steps > 1
    if (steps < 0).any() and 2 * np.count_nonzero(skips | (steps < 0)) > len(steps):
        problem = f"column {table.title(column)} holds counts, not a running cycle number"
        if not chosen:
            raise table.error(f"{problem}, and counted rows need the columns max, min and count")
        table.warn("counts-not-used", f"{problem}, and they were not used", "long")
    elif skips.any() and table.headings[column].words & _COUNTER_WORDS:
        logged = np.count_nonzero(steps) + 1
        text = (
            f"column {table.title(column)} shows that only {logged:,} of "
            f"{logged + (steps[skips] - 1).sum():,.0f} cycles were logged, and the others are missing from the load"
        )
        table.warn("cycles-not-logged", text, "long")


def _doubt_order(table: Table, column: int) -> None:
    """With no clock, the other columns must show that each row follows the last in time, or at least not deny it."""
    if table.width == 1 or clocks_of(table):
        return
    others = {n: _steps(table, n) for n in range(table.width) if n != column and table.holds_numbers(n)}
    if not table.headings:
        if others and not any((steps > 0).all() for steps in others.values()):
            table.doubt(
                "has no header and no column of rising time, so its rows may be those of several stations or sensors "
                "in turn, each of which needs its own column or file; they were read as one signal"
            )
        return
    if any(table.headings[other].words <= _INDEX_IN_TIME for other in others):
        return
    for other, steps in others.items():
        is_sorted = len(steps) > 1 and ((steps > 0).all() or (steps < 0).all())
        if is_sorted or table.headings[other].is_time:  # which, as there is no clock, is a duration
            table.doubt(
                f"has no column of time, and may give the load against {table.title(other)}; "
                "its rows were read as a signal, in their order"
            )
            table.also_used.append(other)


def _steps(table: Table, column: int) -> Floats:
    """From each cell of a glimpse to the next."""
    numbers = [to_number(cell, "," if "," in str(cell) else ".") for cell in table.glimpse(column)]
    return np.diff(np.array(numbers, dtype=np.float64))


def _doubt_level(table: Table, column: int) -> None:
    heading = table.heading(column)
    level = level_of(heading)
    # To many loggers any signal is an "amplitude", but none calls it a "stress amplitude".
    is_amplitude = level == "amplitude" and (heading.words & LOAD_WORDS or "amplitude" not in heading.words)
    if is_transformed(heading) or is_amplitude or level in ("max", "min", "range", "mean", "unclear"):
        text = (
            f"column {table.title(column)} is named as one figure of each cycle, but was read as a "
            "signal; if it is not one, give the columns max and min"
        )
        table.doubt(text, "long", code="not-a-signal", column=column)


def doubt_outliers(table: Table, values: Floats) -> None:
    """Warn of an extreme that looks like a logger's mark for no data, or like the sum of the column."""
    doubt_marks(table, values)
    last, others = values[-1], values[:-1]
    if len(others) > 3 and np.count_nonzero(others[:1000]) > 2 and 0 < abs(last) < 1e100:
        with np.errstate(over="ignore"):
            is_sum = np.isclose(last, others.sum(), atol=0)
        if is_sum and not others.min() <= last <= others.max():
            text = f"the last load, {last:g}, is the sum of the others; if it is a total, remove it"
            table.warn("last-row-is-a-sum", text, "either way")


def doubt_marks(table: Table, values: Floats) -> None:
    """Warn of a number such as -9999 that lies further from the other loads than they lie from each other."""
    marks = [end for end in {float(values.min()), float(values.max())} if _NO_DATA_MARK.fullmatch(f"{end:.10g}")]
    others = values[~np.isin(values, marks)] if marks else values[:0]
    if len(others) < 2:
        return
    least, most = float(others.min()), float(others.max())
    for mark in sorted(marks):
        if max(least - mark, mark - most) > most - least > 0:
            text = (
                f"{mark:g} lies far from the other loads, and looks like a logger's no-data mark; "
                f"it was read as a load {np.count_nonzero(values == mark):,} time(s)"
            )
            table.warn("no-data-mark", text, "either way")
