"""General tables of named numbers, and stress profiles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from striation.core.arrays import Floats, Integers
from striation.errors import InputError, nearest
from striation.files.source import open_table
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.foreign_rows import refuse_labelled_rows, refuse_several_sources
from striation.files.tabular.headings import INDEX_WORDS, LOAD_WORDS, Heading, dimension_of, words_of
from striation.files.tabular.remarks import named_unit, stated_unit
from striation.files.tabular.table import Table

_DISTANCE_WORDS = words_of("x distance dist depth position length path")
_NODE_WORDS = {"node", "element", "location"}
_LABEL_WORDS = INDEX_WORDS | words_of("number num name label case run serial part specimen test tail aircraft item sn")
_PROFILE = Kind(
    {
        "x": _DISTANCE_WORDS | words_of("from below along surface edge mouth coordinate coord true tiefe abstand"),
        "stress": LOAD_WORDS
        | words_of("residual normal hoop axial tangential circumferential longitudinal opening eigenspannung")
        | words_of("normalised normalized factor profile"),
    },
    re.compile(r"(?i)(?<![a-z])(?:s|\u03c3|sig|sigma)?(?:xx|yy|zz|[xyz])(?![a-z])"),
    others=words_of("x y z node element"),
)


@dataclass(frozen=True, eq=False)
class Columns:
    """Columns of numbers. `columns["name"]` gives one.

    Attributes
    ----------
    names : tuple of str
        The headings, without their units.
    units : tuple of str or None
        The unit of each column, if the file states one.
    arrays : tuple of ndarray
        The values of each column.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    names: tuple[str, ...]
    units: tuple[str | None, ...]
    arrays: tuple[Floats, ...]
    notes: tuple[str, ...] = ()
    account: str = ""

    def __getitem__(self, name: str) -> Floats:
        if name not in self.names:
            raise InputError(f"there is no column '{name}'; {nearest(name, self.names)}")
        return self.arrays[self.names.index(name)]


@dataclass(frozen=True, eq=False)
class ProfileData:
    """Stress against distance, as in the file.

    Attributes
    ----------
    x : ndarray
        The distances, rising. One that comes twice is a step.
    stress : ndarray
        The stress at each distance.
    x_unit, stress_unit : str or None
        The units, if the file states them.
    notes : tuple of str
        The warnings from reading the file.
    account : str
        How the file was read, for the user to check.
    """

    x: Floats
    stress: Floats
    x_unit: str | None = None
    stress_unit: str | None = None
    notes: tuple[str, ...] = ()
    account: str = ""


def read_columns(
    path: Any, *, sheet: str | int | None = None, columns: Mapping[str, str | int] | None = None
) -> Columns:
    """Read a table with a header. A column of text alone is left out, with a note.

    Parameters
    ----------
    path : path-like or DataFrame
        The file. It may be packed with gzip, bzip2, xz or zip.
    sheet : str or int, optional
        The worksheet, by its name or its number from 1. By default it is the only one that holds numbers.
    columns : mapping, optional
        The only columns to read, each by its heading or number, under the name that it is to have.

    Returns
    -------
    Columns
        The named columns of numbers.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the file, and the
        line where there is one.
    """
    return _columns_of(open_table(path, sheet, columns, roles=None))


def read_inputs(path: Any, *, sheet: str | int | None = None, columns: object = None) -> Columns:
    """As `read_columns`, but a column that only numbers or labels the rows is left out too."""
    table = open_table(path, sheet, columns, roles=None)
    return _columns_of(table, labels=table.where(_is_label))


def _is_label(heading: Heading) -> bool:
    words = heading.words - {"0"}  # pandas writes "Unnamed: 0"
    is_path = "." in heading.name.rstrip(".")
    return not is_path and not heading.unit and (words <= _LABEL_WORDS or bool(words & {"id", "no", "nr", "serial"}))


def _columns_of(table: Table, labels: Sequence[int] = ()) -> Columns:
    if table.chosen:
        return _named(table, {column: name for name, column in table.chosen.items()})
    if not table.headings:
        raise table.error("needs a header that names its columns")
    named = table.where(lambda heading: heading.name)
    kept = [column for column in named if table.holds_numbers(column) and column not in labels]
    if not kept:
        raise table.error("has no named column of numbers")
    names = [table.headings[column].name for column in kept]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise table.error(f"two columns are named '{twice}'")
    left_out = [n for n in range(table.width) if n not in kept and (n in named or table.holds_numbers(n))]
    if left_out:
        text = f"left out, as a label or for want of numbers or a name: column {table.listing(left_out)}"
        table.doubt(text, None, code="column-left-out")
    return _named(table, dict(zip(kept, names, strict=True)))


def _named(table: Table, names: Mapping[int, str]) -> Columns:
    units = {column: table.unit(column) or named_unit(table, column) for column in names}
    arrays = table.numbers(list(names))
    notes = conclude(table, Kind({}), {name: column for column, name in names.items()}, has_rivals=False)
    account = table.account(len(arrays[0]), names, {column: unit for column, unit in units.items() if unit})
    return Columns(tuple(names.values()), tuple(units.values()), tuple(arrays), notes, account)


def read_profile(
    path: Any,
    *,
    column: str | int | None = None,
    sheet: str | int | None = None,
    columns: Mapping[str, str | int] | None = None,
) -> ProfileData:
    """Read distance and stress.

    With no header the distance is the first column. Rows are sorted by distance, because finite element
    programs list them by node.

    Parameters
    ----------
    path : path-like or DataFrame
        The file. It may be packed with gzip, bzip2, xz or zip.
    column : str or int, optional
        The stress column, by its name or its number from 1, where there are several.
    sheet : str or int, optional
        The worksheet, by its name or its number from 1. By default it is the only one that holds numbers.
    columns : mapping, optional
        The heading or number of the column of `x` or `stress`, which settles any doubt.

    Returns
    -------
    ProfileData
        The profile, in the file's own units.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. The message names the file, and the
        line where there is one.
    """
    table = open_table(path, sheet, columns, _PROFILE.roles)
    table.has_scale = True
    if column is not None:
        if "stress" in table.chosen:
            raise table.error("give the stress in `column` or in `columns`, but not in both")
        table.named = table.find(column)
    stress_at = table.chosen.get("stress", table.named)
    x_at = table.chosen["x"] if "x" in table.chosen else _distance_column(table, stress_at)
    if stress_at is None:
        stress_at = _stress_column(table, x_at)
    if stress_at == x_at:
        raise table.error(f"column {table.title(x_at)} is the distance; `column` picks the stress")
    x, stress = table.numbers([x_at, stress_at])
    refuse_labelled_rows(table, [x_at, stress_at])
    refuse_several_sources(table, [x_at, stress_at, *table.where(lambda heading: heading.words & _NODE_WORDS)])
    if not table.headings and "x" not in table.chosen:
        problem = "with no header, the first column is the distance, and must rise"
        table.require(np.diff(x, prepend=-np.inf) >= 0, lambda row: problem)
    rows = _in_order(table, x, stress)
    if x[rows[0]] == x[rows[-1]]:
        raise table.error("a stress profile needs at least two distances")
    x_unit = stated_unit(table, x_at, ["length"], _DISTANCE_WORDS | {"distances", "depths", "lengths"})
    stress_unit = stated_unit(table, stress_at, ["stress"], LOAD_WORDS)
    notes = conclude(table, _PROFILE, {"x": x_at, "stress": stress_at}, has_rivals=table.named is None)
    account = table.account(len(x), {x_at: "distance", stress_at: "stress"}, {x_at: x_unit, stress_at: stress_unit})
    return ProfileData(x[rows], stress[rows], x_unit, stress_unit, notes, account)


def _in_order(table: Table, x: Floats, stress: Floats) -> Integers:
    """The rows by rising distance, each point once. Only a file that is itself in order can hold a step."""
    steps = np.diff(x)
    rises, falls = bool((steps >= 0).all()), bool((steps <= 0).all())
    if not (rises or falls):
        for line, _ in table.later_remarks()[:1]:
            raise InputError(
                f"{table.label}, line {line}: a second profile seems to start here; give each its own file"
            )
    rows = np.arange(len(x))[::-1] if falls and not rises else np.argsort(x, kind="stable")
    rows = rows[np.r_[True, (np.diff(x[rows]) != 0) | (np.diff(stress[rows]) != 0)]]
    again = np.r_[False, np.diff(x[rows]) == 0]
    inside = (x[rows] > x[rows[0]]) & (x[rows] < x[rows[-1]])
    is_step = again & ~np.roll(again, 1) & inside & (rises or falls)
    for row in rows[again & ~is_step][:1].tolist():
        problem = "a step is two rows in a file that is in order of distance, and not at an end"
        raise table.error_at(row, f"the distance {x[row]:g} has two stresses; {problem}")
    return rows


def _usable(table: Table) -> list[int]:
    labels = table.where(lambda heading: heading.words <= INDEX_WORDS | {"node", "element", "label", "number"})
    return [n for n in range(table.width) if n not in labels and table.holds_numbers(n)]


def _distance_column(table: Table, stress_at: int | None) -> int:
    if not table.headings:
        return 0
    usable = [n for n in _usable(table) if not table.headings[n].is_load]
    named = [n for n in usable if table.headings[n].words & _DISTANCE_WORDS]
    lengths = [
        n for n in usable if n in named or table.headings[n].measures == "length" or table.headings[n].key in "yz"
    ]
    along_path = [n for n in named if table.headings[n].words & (_DISTANCE_WORDS - {"x", "position"})]
    found = table.pick("x", along_path or lengths or [n for n in usable if n != stress_at], "the distance")
    if found is None:
        headings = table.listing() + table.without_numbers()
        raise table.error(
            f"no column is named as the distance; they are {headings}; name it, as in columns = {{x = 1}}"
        )
    return found


def _stress_column(table: Table, x_at: int) -> int:
    others = [n for n in _usable(table) if n != x_at and dimension_of(table.unit(n)) != "length"]
    stresses = [n for n in others if table.headings and table.headings[n].is_load] or others
    if not stresses:
        raise table.error("a stress profile needs a column of stress beside the distance")
    if len(stresses) > 1:
        listing = table.listing(stresses)
        raise table.error(f"several columns could be the stress; choose with `column`: {listing}")
    return stresses[0]
