"""General tables of named numbers, and stress profiles."""

from dataclasses import dataclass

import numpy as np

from striation.errors import InputError, nearest
from striation.files.grid import Floats
from striation.files.headings import INDEX_WORDS, LENGTH_UNITS, LOAD_UNITS, Heading
from striation.files.source import open_table
from striation.files.table import Table
from striation.files.text import PathLike

_DISTANCE_WORDS = {"x", "distance", "dist", "depth", "position", "length", "path"}


@dataclass(frozen=True, eq=False)
class Columns:
    """Columns of numbers: their names (without units), units and values. `columns["name"]` gives one."""

    names: tuple[str, ...]
    units: tuple[str | None, ...]
    arrays: tuple[Floats, ...]
    notes: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Floats:
        if name not in self.names:
            raise InputError(f"there is no column '{name}'; {nearest(name, self.names)}")
        return self.arrays[self.names.index(name)]


@dataclass(frozen=True, eq=False)
class ProfileData:
    """Stress against distance, as in the file, with the distance rising."""

    x: Floats
    stress: Floats
    x_unit: str | None = None
    stress_unit: str | None = None
    notes: tuple[str, ...] = ()


def read_columns(path: PathLike, *, sheet: str | int | None = None) -> Columns:
    """Read a table with a header. A column of text alone is left out, with a note."""
    table = open_table(path, sheet)
    if not table.headings:
        raise InputError(f"{table.label}: needs a header that names its columns")
    named = table.where(lambda heading: heading.name)
    kept = [column for column in named if table.holds_numbers(column)]
    if not kept:
        raise InputError(f"{table.label}: has no named column of numbers")
    names = [table.headings[column].name for column in kept]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"{table.label}: two columns are named '{twice}'")
    left_out = [n for n in range(table.width) if n not in kept and (n in named or table.holds_numbers(n))]
    notes = [f"{table.label}: left out, for want of numbers or a name: column {table.listing(left_out)}"]
    units = tuple(table.unit(column) for column in kept)
    return Columns(tuple(names), units, tuple(table.numbers(kept)), tuple(notes if left_out else ()))


def read_profile(path: PathLike, *, column: str | int | None = None, sheet: str | int | None = None) -> ProfileData:
    """Read distance and stress. `column` picks the stress where there are several.

    With no header the distance is the first column. Rows are sorted by distance, because finite element
    programs list them by node.
    """
    table = open_table(path, sheet)
    stress_at = None if column is None else table.find(column)
    x_at = _distance_column(table, stress_at)
    if stress_at is None:
        stress_at = _stress_column(table, x_at)
    if stress_at == x_at:
        raise InputError(f"{table.label}: column {table.title(x_at)} is the distance; `column` picks the stress")
    x, stress = table.numbers([x_at, stress_at])
    if not table.headings:
        problem = "with no header, the first column is the distance, and must rise"
        table.require(np.diff(x, prepend=-np.inf) > 0, lambda row: problem)
    distances, first, place = np.unique(x, return_index=True, return_inverse=True)
    table.require(stress == stress[first][place], lambda row: f"the distance {x[row]:g} has two stresses")
    if len(distances) < 2:
        raise InputError(f"{table.label}: a stress profile needs at least two distances")
    return ProfileData(distances, stress[first], table.unit(x_at), table.unit(stress_at), tuple(table.notes))


def _is_stress(heading: Heading) -> bool:
    return heading.is_load or heading.unit in LOAD_UNITS


def _usable(table: Table) -> list[int]:
    labels = table.where(lambda heading: heading.words <= INDEX_WORDS | {"node", "element", "label", "number"})
    return [n for n in range(table.width) if n not in labels and table.holds_numbers(n)]


def _distance_column(table: Table, stress_at: int | None) -> int:
    if not table.headings:
        return 0
    usable = [n for n in _usable(table) if not _is_stress(table.headings[n])]
    named = [n for n in usable if table.headings[n].words & _DISTANCE_WORDS]
    lengths = [n for n in usable if n in named or table.unit(n) in LENGTH_UNITS or table.headings[n].key in "yz"]
    along_path = [n for n in named if table.headings[n].words & (_DISTANCE_WORDS - {"x", "position"})]
    found = table.only(along_path or lengths or [n for n in usable if n != stress_at], "the distance")
    if found is None:
        raise InputError(f"{table.label}: no column is named as the distance; they are {table.listing()}")
    return found


def _stress_column(table: Table, x_at: int) -> int:
    others = [n for n in _usable(table) if n != x_at and table.unit(n) not in LENGTH_UNITS]
    stresses = [n for n in others if table.headings and _is_stress(table.headings[n])] or others
    if not stresses:
        raise InputError(f"{table.label}: a stress profile needs a column of stress beside the distance")
    if len(stresses) > 1:
        listing = table.listing(stresses)
        raise InputError(f"{table.label}: several columns could be the stress; choose with `column`: {listing}")
    return stresses[0]
