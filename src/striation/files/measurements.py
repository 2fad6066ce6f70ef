"""Readings of crack size against cycles, for one specimen or many."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.core.arrays import Floats, Mask
from striation.files.source import open_table
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.foreign_rows import refuse_labelled_rows
from striation.files.tabular.headings import INDEX_WORDS, Heading, words_of
from striation.files.tabular.qualifiers import (
    CYCLE_WORDS,
    SAYS_FULL_LENGTH,
    counts_halves,
    is_full_length,
    is_plain_count,
    is_rate,
    is_transformed,
)
from striation.files.tabular.remarks import doubt_qualifier, stated_unit
from striation.files.tabular.table import Table

_RATIO = re.compile(r"(?i)(?<![a-z])[acn]\s*(?:/|_over_)\s*(?!cyc)[a-z]")
_SIZE_WORDS = words_of("a crack cracks length lengths size sizes depth")
_SPECIMEN_WORDS = words_of("specimen panel coupon sample test id name unit path replicate")
_OTHER_SIZES = words_of("width thickness cod cmod displacement opening")
_DERIVED = words_of("ratio normalised normalized delta \u03b4a \u03b4n da dn increment extension interval")
_OTHER_QUANTITIES = words_of("k dk kmax \u03b4k r temperature temp frequency compliance voltage potential")
_NOT_CYCLES = words_of("flights flight blocks block missions landings passes laps km miles weeks months hour")
_VIEWS = words_of(
    "front back rear left right top bottom side face mean avg average optical visual compliance corrected effective "
    "eff measured predicted fitted fit error"
)
_READINGS = Kind(
    {
        "a": _SIZE_WORDS | _SPECIMEN_WORDS | words_of("half semi mean avg average optical visual corrected compliance"),
        "cycles": CYCLE_WORDS | words_of("number num no total elapsed cumulative count load fatigue half nf"),
        "specimen": _SPECIMEN_WORDS | words_of("no nr number label"),
    },
    others=_DERIVED | _OTHER_SIZES | _OTHER_QUANTITIES | _NOT_CYCLES | words_of("w rate growth dadn load force stress"),
)


@dataclass(frozen=True, eq=False)
class Specimen:
    """One specimen's readings, in the order of rising cycles.

    Attributes
    ----------
    name : str
        The specimen's name in the file, or "1" if there is none.
    cycles : ndarray
        The cycles at each reading.
    a : ndarray
        The crack size at each reading, in the file's unit.
    """

    name: str
    cycles: Floats
    a: Floats


@dataclass(frozen=True, eq=False)
class Measurements:
    """The a-N readings in a file.

    Attributes
    ----------
    specimens : tuple of Specimen
        In the file's order.
    a_unit : str or None
        The unit of the sizes, if the file states one.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    specimens: tuple[Specimen, ...]
    a_unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


def read_measurements(
    path: Any, *, sheet: str | int | None = None, columns: Mapping[str, str | int] | None = None
) -> Measurements:
    """Read a-N readings.

    Long form: the columns a and cycles, and optionally specimen. Wide form: one column of a with a column
    of cycles for each specimen, or the reverse; empty cells are readings that were not taken.

    Parameters
    ----------
    path : path-like or DataFrame
        The file. It may be packed with gzip, bzip2, xz or zip.
    sheet : str or int, optional
        The worksheet, by its name or its number from 1. By default it is the only one that holds numbers.
    columns : mapping, optional
        The heading or number of the column of `a`, `cycles` or `specimen`, which settles any doubt.

    Returns
    -------
    Measurements
        The readings of each specimen.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the file, and the
        line where there is one.
    """
    table = open_table(path, sheet, columns, _READINGS.roles)
    sizes, cycles = _sizes_and_cycles(table)
    rest = [n for n in range(table.width) if n not in sizes + cycles]
    unread = [n for n in rest if table.heading(n).measures == "length" and not is_rate(table.heading(n))]
    if unread:
        text = f"the sizes are {table.listing(sizes)}, not {table.listing(unread)}"
        table.doubt(text, None, code="column-left-out")
    doubt_qualifier(table, SAYS_FULL_LENGTH)
    units = {column: stated_unit(table, column, ["length"], _SIZE_WORDS) for column in sizes}
    if len(set(units.values())) > 1:
        raise table.error(f"columns {table.listing(sizes)} have different units")
    meanings = dict.fromkeys(sizes, "a") | {
        n: "half cycles" if counts_halves(table.heading(n)) else "cycles" for n in cycles
    }
    names = [n for n in rest if table.heading(n).words & _SPECIMEN_WORDS and not table.heading(n).is_time]
    refuse_labelled_rows(table, [*sizes, *cycles, *names, *table.chosen.values()])
    # In the wide form, the headings of the specimens' columns are names.
    used = {role: found[0] for role, found in (("a", sizes), ("cycles", cycles)) if len(found) == 1}
    if len(sizes) == len(cycles):
        labels = [n for n in names if table.heading(n).key != "unit" or table.holds_numbers(n)]
        name_at = table.pick("specimen", labels, "the specimen")
        specimens = _long_form(table, sizes[0], cycles[0], name_at)
        if name_at is not None:
            meanings[name_at] = "specimen"
            used["specimen"] = name_at
    else:
        specimens = _wide_form(table, sizes, cycles)
    table.also_used += [
        *sizes,
        *cycles,
        *unread,
        *table.where(lambda each: _is_derived(each) and not is_transformed(each)),
    ]
    notes = conclude(table, _READINGS, used)
    account = table.account(len(table.texts(sizes[0])), meanings, units) + f"; {len(specimens):,} specimen(s)"
    span = np.concatenate([specimen.a for specimen in specimens])
    account += f"; a from {span.min():.6g} to {span.max():.6g} {units[sizes[0]] or ''}".rstrip()
    return Measurements(tuple(specimens), units[sizes[0]], notes, account)


def _sizes_and_cycles(table: Table) -> tuple[list[int], list[int]]:
    """The columns of each. One of the lists has one column, and the other has one for each specimen."""
    sizes = table.candidates("a", table.where(_is_size))
    cycles = table.candidates("cycles", table.where(lambda heading: not _is_size(heading) and _is_cycles(heading)))
    has_half = "a" in table.chosen or any(table.heading(n).key == "a" for n in sizes)
    if (doubled := table.where(is_full_length)) and not has_half:
        raise table.error(f"column {table.title(doubled[0])} is a full length; give a, the half")
    rest = [n for n in range(len(table.headings)) if n not in [*sizes, *cycles, *table.chosen.values()]]
    rest = [n for n in rest if table.holds_numbers(n)]
    if len(sizes) == 1 and not cycles:  # the other headings are the specimens' names
        cycles = _unnamed(table, [n for n in rest if table.headings[n].measures is None], "cycles")
    elif len(cycles) == 1 and not sizes:
        sizes = _unnamed(table, [n for n in rest if table.headings[n].measures in (None, "length")], "crack size")
    if min(len(sizes), len(cycles)) != 1:
        found = f"these are {table.listing()}" if table.headings else "there is no header"
        spans = [] if cycles else table.where(lambda heading: heading.is_time or heading.words & _NOT_CYCLES)
        hint = f"; {table.title(spans[0])} is not in cycles, so convert it" if spans else ""
        hint = hint or "; name them, as in columns = {cycles = 1, a = 2}"
        raise table.error(
            f"readings need the columns a and cycles, or one of either and a column of the "
            f"other for each specimen, but {found}{hint}"
        )
    if len(cycles) == 1 and "cycles" not in table.chosen and not is_plain_count(table.headings[cycles[0]]):
        raise table.error(f"column {table.title(cycles[0])} may not be in whole cycles; name it 'cycles'")
    _check_specimen_columns(table, sizes, _SIZE_WORDS, "a", "the crack size")
    _check_specimen_columns(table, cycles, CYCLE_WORDS, "cycles", "the cycles")
    return sizes, cycles


def _is_derived(heading: Heading) -> bool:
    """Whether a column is worked out from the readings, as a/W, da/dN and an increment are."""
    is_ratio = _RATIO.search(f"{heading.name} {'' if heading.measures else heading.unit}") or heading.key == "aw"
    return (
        bool(is_ratio or heading.words & _DERIVED)
        or is_rate(heading)
        or is_transformed(heading)
        or is_full_length(heading)
    )


def _is_size(heading: Heading) -> bool:
    if _is_derived(heading) or heading.words & _OTHER_SIZES:
        return False
    if heading.words & (_SPECIMEN_WORDS | {"cycles"}):
        return heading.measures == "length" and bool(heading.words & _SPECIMEN_WORDS)
    return bool(heading.words & _SIZE_WORDS) and heading.unit != "cycles"


def _is_cycles(heading: Heading) -> bool:
    return not _is_derived(heading) and (bool(heading.words & CYCLE_WORDS) or heading.unit == "cycles")


def _unnamed(table: Table, columns: list[int], meaning: str) -> list[int]:
    """Of the columns that are not named as `meaning`, those that can be nothing else."""
    found = [column for column in columns if not _is_something_else(table, column)]
    if len(found) == 1 and table.unit(found[0]) is None:
        text = f"column {table.title(found[0])} was read as the {meaning}, for want of another"
        table.doubt(text, code="column-guessed", column=found[0])
    return found


def _is_something_else(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if heading.is_time or heading.is_load or _is_derived(heading):
        return True
    if heading.words & (_NOT_CYCLES | _OTHER_SIZES) or (heading.words and heading.words <= _OTHER_QUANTITIES):
        return True
    if heading.words and heading.words <= _SPECIMEN_WORDS | INDEX_WORDS | {"number"}:
        return True
    (values,) = table.numbers([column], allow_empty=True)
    return heading.unit is None and values[0] in (0, 1) and bool((np.diff(values) == 1).all())  # the row's number


def _check_specimen_columns(
    table: Table, columns: list[int], quantity: frozenset[str], role: str, meaning: str
) -> None:
    """Several columns of one quantity must be specimens: depth and length are not, nor are front and back."""
    words = [table.heading(column).words for column in columns]
    if len(columns) < 2:
        return
    if len({each & quantity for each in words} - {frozenset()}) > 1 or any(each & _VIEWS for each in words):
        table.pick(role, columns, meaning)
    if not all(re.search(r"\d|\b[A-Z]\b|_[A-Z]", table.headings[column].name) for column in columns):
        text = f"columns {table.listing(columns)} were each read as {meaning} of one specimen"
        table.doubt(text, code="column-guessed")


def _cycles_per_unit(table: Table, column: int) -> float:
    if (unit := table.unit(column)) not in (None, "cycles", "cycle", "N"):
        raise table.error(f"column {table.title(column)} must be in cycles, not '{unit}'")
    return 0.5 if counts_halves(table.heading(column)) else 1.0


def _long_form(table: Table, a_at: int, cycles_at: int, name_at: int | None) -> list[Specimen]:
    a, cycles = table.numbers([a_at, cycles_at])
    cycles = cycles * _cycles_per_unit(table, cycles_at)
    names = np.array(["1"] * len(a) if name_at is None else table.texts(name_at))
    table.require(names != "", lambda row: "the specimen's name is missing")
    return [_specimen(table, name, cycles, a, names == name) for name in dict.fromkeys(names.tolist())]


def _wide_form(table: Table, sizes: list[int], cycles: list[int]) -> list[Specimen]:
    shared, each = (sizes[0], cycles) if len(sizes) == 1 else (cycles[0], sizes)
    common, *columns = table.numbers([shared, *each], allow_empty=True)
    table.require(~np.isnan(common), lambda row: f"a number is missing in column {table.title(shared)}")
    specimens = []
    for column, values in zip(each, columns, strict=True):
        a, counted, counted_at = (common, values, column) if len(sizes) == 1 else (values, common, shared)
        name = table.headings[column].name or str(column + 1)
        specimens.append(_specimen(table, name, counted * _cycles_per_unit(table, counted_at), a, ~np.isnan(values)))
    return specimens


def _specimen(table: Table, name: str, cycles: Floats, a: Floats, taken: Mask) -> Specimen:
    rows = np.flatnonzero(taken)
    if len(rows) < 2:
        raise table.error_at(int(np.argmax(taken)), f"specimen '{name}' needs at least two readings")
    for row in rows[(a[rows] <= 0) | (cycles[rows] < 0)][:1].tolist():
        raise table.error_at(row, "a crack size must be above 0, and cycles cannot be negative")
    for row in rows[1:][np.diff(cycles[rows]) <= 0][:1].tolist():
        raise table.error_at(row, f"the cycles of specimen '{name}' must rise from one reading to the next")
    return Specimen(name, cycles[rows], a[rows])
