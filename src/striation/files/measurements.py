"""Readings of crack size against cycles, for one specimen or many."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from striation.errors import InputError
from striation.files.grid import Floats
from striation.files.headings import LENGTH_UNITS, Heading
from striation.files.source import open_table
from striation.files.table import Table
from striation.files.text import PathLike

_SIZE_WORDS = {"a", "crack", "length", "size", "depth"}
_CYCLE_WORDS = {"n", "cycles", "cycle", "kcycles", "kilocycles"}
_SPECIMEN_WORDS = {"specimen", "panel", "coupon", "sample", "test", "id", "name"}
_CYCLES_PER_UNIT = {None: 1.0, "cycles": 1.0, "cycle": 1.0, "N": 1.0, "kcycles": 1e3}


@dataclass(frozen=True, eq=False)
class Specimen:
    """One specimen's readings, in the order of rising cycles."""

    name: str
    cycles: Floats
    a: Floats


@dataclass(frozen=True, eq=False)
class Measurements:
    """Specimens in the file's order. `a_unit` is None where the file does not state it."""

    specimens: tuple[Specimen, ...]
    a_unit: str | None = None
    notes: tuple[str, ...] = ()


def read_measurements(path: PathLike, *, sheet: str | int | None = None) -> Measurements:
    """Read a-N readings.

    Long form: the columns a and cycles, and optionally specimen. Wide form: one column of a with a column
    of cycles for each specimen, or the reverse; empty cells are readings that were not taken.
    """
    table = open_table(path, sheet)
    if doubled := table.where(lambda heading: heading.key.startswith("2a") or heading.key.endswith("2a")):
        raise InputError(f"{table.label}: column {table.title(doubled[0])} is a full length; give a, the half")
    sizes = table.where(_is_size)
    cycles = table.where(lambda heading: not _is_size(heading) and _is_cycles(heading))
    rest = [n for n in range(len(table.headings)) if n not in sizes + cycles]
    if len(sizes) == 1 and not cycles:  # the other headings are the specimens' names
        cycles = [n for n in rest if table.holds_numbers(n) and not table.headings[n].is_time]
    elif len(cycles) == 1 and not sizes:
        sizes = [n for n in rest if table.holds_numbers(n) and not table.headings[n].is_time]
    if min(len(sizes), len(cycles)) != 1:
        found = f"these are {table.listing()}" if table.headings else "there is no header"
        raise InputError(
            f"{table.label}: readings need the columns a and cycles, or one of either and a column of the "
            f"other for each specimen, but {found}"
        )
    if len({table.headings[column].words & _SIZE_WORDS for column in sizes} - {frozenset()}) > 1:
        table.only(sizes, "the crack size")  # depth and length are not two specimens
    if unread := [n for n in rest if n not in sizes + cycles and table.unit(n) in LENGTH_UNITS]:
        table.notes.append(f"{table.label}: the sizes are {table.listing(sizes)}, not {table.listing(unread)}")
    units = {table.unit(column) for column in sizes}
    if len(units) > 1:
        raise InputError(f"{table.label}: columns {table.listing(sizes)} have different units")
    if len(sizes) == len(cycles):
        names = [n for n in rest if n not in sizes + cycles and table.headings[n].words & _SPECIMEN_WORDS]
        specimens = _long_form(table, sizes[0], cycles[0], table.only(names, "the specimen"))
    else:
        specimens = _wide_form(table, sizes, cycles)
    return Measurements(tuple(specimens), units.pop(), tuple(table.notes))


def _is_size(heading: Heading) -> bool:
    if heading.words & (_SPECIMEN_WORDS | {"width", "thickness", "cod", "displacement", "cycles"}):
        return heading.unit in LENGTH_UNITS and bool(heading.words & _SPECIMEN_WORDS)
    return bool(heading.words & _SIZE_WORDS) and heading.unit != "cycles"


def _is_cycles(heading: Heading) -> bool:
    return heading.key != "dadn" and (bool(heading.words & _CYCLE_WORDS) or heading.unit in ("cycles", "kcycles"))


def _cycles_per_unit(table: Table, column: int) -> float:
    unit = "kcycles" if table.headings[column].words & {"kcycles", "kilocycles"} else table.unit(column)
    if unit not in _CYCLES_PER_UNIT:
        raise InputError(f"{table.label}: column {table.title(column)} must be in cycles, not '{unit}'")
    return _CYCLES_PER_UNIT[unit]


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


def _specimen(table: Table, name: str, cycles: Floats, a: Floats, taken: NDArray[np.bool_]) -> Specimen:
    rows = np.flatnonzero(taken)
    if len(rows) < 2:
        raise table.error_at(int(np.argmax(taken)), f"specimen '{name}' needs at least two readings")
    for row in rows[(a[rows] <= 0) | (cycles[rows] < 0)][:1].tolist():
        raise table.error_at(row, "a crack size must be above 0, and cycles cannot be negative")
    for row in rows[1:][np.diff(cycles[rows]) <= 0][:1].tolist():
        raise table.error_at(row, f"the cycles of specimen '{name}' must rise from one reading to the next")
    return Specimen(name, cycles[rows], a[rows])
