"""The rows of a study and the readings of an update, from a file or a DataFrame."""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.warning import detail
from striation.errors import InputError, nearest
from striation.fields import Extremes, with_extremes
from striation.files.columns import read_inputs
from striation.files.formats.frames import is_frame, table_of
from striation.files.source import open_table
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.foreign_rows import refuse_labelled_rows, refuse_several_sources
from striation.files.tabular.headings import Heading, words_of
from striation.files.tabular.qualifiers import SAYS_FULL_LENGTH, counts_halves, is_full_length
from striation.files.tabular.remarks import doubt_qualifier, stated_unit
from striation.files.tabular.table import Table
from striation.studies.design.ledger import record

_FILE_KEYS = ("file", "sheet", "columns")
_TIME_UNITS = {
    "cycles": words_of("cycles cycle n"),
    "flights": words_of("flights flight"),
    "hours": words_of("hours hour hrs hr h fh"),
    "blocks": words_of("blocks block"),
}
_TIME_WORDS = frozenset({"at", "time"}).union(*_TIME_UNITS.values())
_SIZE_WORDS = words_of("crack size half")
_STD_WORDS = words_of("std sd stdev sigma deviation")
_READINGS = Kind(
    {
        "at": _TIME_WORDS | words_of("total elapsed number no inspection"),
        "a": _SIZE_WORDS | words_of("depth length"),
        "c": _SIZE_WORDS | words_of("surface length"),
        "std": _STD_WORDS | words_of("standard dev"),
    },
    refuses_guesses=True,
)


def is_table(given: object) -> bool:
    """Whether `given` is a path, or a table of keys with `file`."""
    return isinstance(given, str | os.PathLike) or (isinstance(given, Mapping) and "file" in given)


def _source(keys: Mapping[str, Any], folder: Path | None, label: str) -> Path | Table:
    file = keys["file"]
    if is_frame(file):
        return table_of(file, label)
    if not isinstance(file, str | os.PathLike) or not isinstance(keys.get("sheet"), str | int | None):
        raise InputError(f"{label}: file must be a path, and sheet a name")
    return (folder or Path()) / Path(file).expanduser()


def open_given(keys: Mapping[str, Any], folder: Path | None, label: str, roles: Collection[str]) -> Table:
    """The table that the keys `file`, `sheet` and `columns` give. `file` may be a DataFrame."""
    return open_table(_source(keys, folder, label), keys.get("sheet"), keys.get("columns"), roles)


def _as_keys(given: object, label: str) -> Mapping[str, Any]:
    keys = given if isinstance(given, Mapping) else {"file": given}
    for key in keys:
        if key not in _FILE_KEYS:
            raise InputError(f"{label}.{key}: unknown key; {nearest(str(key), _FILE_KEYS)}")
    return keys


def read_rows(given: object, folder: Path | None, label: str) -> tuple[dict[str, Floats], str]:
    """Each column under its path and unit, as in "crack.a (mm)", and the label that starts an error about one."""
    keys = _as_keys(given, label)
    source = _source(keys, folder, label)
    table = read_inputs(source, sheet=keys.get("sheet"), columns=keys.get("columns"))
    notes = tuple(note for note in table.notes if detail(note).code != "doubtful-heading")  # paths are checked anyway
    place = source.label if isinstance(source, Table) else source
    for note in notes:
        if lost := re.search(rf"'((?:{'|'.join(Case.model_fields)})\.[^']*)'", note):
            raise InputError(f"{place}: column '{lost[1]}' must hold bare numbers; a unit goes in its heading")
    columns = list(zip(table.names, table.arrays, table.units, strict=True))
    record(with_extremes(table.account, (Extremes.of(*column).text() for column in columns)), notes)
    return {f"{name} ({unit})" if unit else name: values for name, values, unit in columns}, f"{place}: {label}"


def record_frame(given: object, label: str) -> None:
    """Enter a DataFrame of rows in the ledger. Each label is checked as a path, so none is in doubt."""
    if is_frame(given) and len(given):  # type: ignore[arg-type]
        table = table_of(given, label, with_index=False)
        numeric = [column for column in range(table.width) if table.holds_numbers(column)]
        names = {column: table.heading(column).name for column in range(table.width)}
        extremes = (Extremes.of(names[n], table.fetch(n), table.unit(n)).text() for n in numeric)
        record(with_extremes(table.account(len(table.fetch(0)), names, {}), extremes), ())


def read_readings(
    given: object, folder: Path | None, label: str, two_tips: bool = False
) -> list[dict[str, float | str]]:
    """The rows as a user would type them, as in {"at": "3000 flights", "a": "1.6 mm"}. An empty cell is left out."""
    table = open_given(_as_keys(given, label), folder, label, _READINGS.roles)
    used = _reading_columns(table, two_tips)
    units = {role: _unit_of_reading(table, role, column) for role, column in used.items()}
    values = dict(zip(used, table.numbers(list(used.values()), allow_empty=True), strict=True))
    table.require(~np.isnan(values["at"]), lambda row: f"a number is missing in column {table.title(used['at'])}")
    has_size = np.logical_or.reduce([~np.isnan(values[tip]) for tip in ("a", "c") if tip in used])
    table.require(has_size, lambda row: "has no size; give an inspection that found nothing under nothing_found")
    refuse_labelled_rows(table, list(used.values()))
    refuse_several_sources(table, list(used.values()))
    doubt_qualifier(table, SAYS_FULL_LENGTH)
    notes = conclude(table, _READINGS, used)
    account = table.account(len(has_size), {n: role for role, n in used.items()}, {used[x]: units[x] for x in used})
    taken = {role: column[~np.isnan(column)] for role, column in values.items()}
    extremes = (Extremes.of(role, column, units[role]).text() for role, column in taken.items() if len(column))
    record(with_extremes(account, extremes), notes)
    rows: list[dict[str, float | str]] = [{} for _ in has_size]
    for role, column in values.items():
        for row, value in zip(rows, column.tolist(), strict=True):
            if not np.isnan(value):
                row[role] = f"{value!r} {units[role]}" if units[role] else value
    return rows


def _reading_role(heading: Heading, two_tips: bool) -> str | None:
    words = heading.words
    if words & _STD_WORDS:
        return "std"
    if heading.measures != "length" and (words & _TIME_WORDS or heading.unit in ("cycles", "h")):
        return None if words & {"date", "timestamp"} else "at"
    if is_full_length(heading) or "/" in heading.name:
        return None
    if "c" in words:
        return "c"
    if words & {"a", "depth"} or (words & {"crack", "size", "length"} and not two_tips):
        return "a"
    return None


def _reading_columns(table: Table, two_tips: bool) -> dict[str, int]:
    found = {}
    for role in _READINGS.roles:
        named = [n for n, heading in enumerate(table.headings) if _reading_role(heading, two_tips) == role]
        if table.chosen:  # then only those are read
            named = []
        if (column := table.pick(role, [n for n in named if table.holds_numbers(n)], role)) is not None:
            found[role] = column
    if "at" not in found or not found.keys() & {"a", "c"}:
        halve = "; a length from tip to tip must be halved" if table.where(is_full_length) else ""
        raise table.error(
            f"readings need a column of cycles, flights or hours, and one of the size a or c, but these are "
            f"{table.listing()}{halve}{table.without_numbers()}; name them, as in columns = {{at = 1, a = 2}}"
        )
    return found


def _unit_of_reading(table: Table, role: str, column: int) -> str | None:
    heading = table.heading(column)
    if role != "at":
        unit = stated_unit(table, column, ["length"], _SIZE_WORDS | {"sizes", "length", "depth"})
        if unit is None:
            raise table.error(f"column {table.title(column)} needs a unit, as in '{role} (mm)'")
        return unit
    words = heading.words | words_of(heading.unit or "")
    named = [unit for unit, spellings in _TIME_UNITS.items() if words & spellings]
    if named == ["flights", "hours"]:  # flight hours
        return "hours"
    if len(named) > 1 or counts_halves(heading) or (heading.unit and not named):
        raise table.error(f"column {table.title(column)} must be in one of {', '.join(_TIME_UNITS)}")
    return named[0] if named else None
