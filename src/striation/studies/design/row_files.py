"""The rows of a study and the readings of an update, from a file or a DataFrame."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.warning import detail
from striation.errors import InputError, nearest
from striation.files.columns import read_columns, read_inputs
from striation.studies.design.ledger import record

_FILE_KEYS = ("file", "sheet")


def is_table(given: object) -> bool:
    """Whether `given` is a path, or a table of keys with `file`."""
    return isinstance(given, str | os.PathLike) or (isinstance(given, Mapping) and "file" in given)


def _path_and_sheet(given: object, folder: Path | None, label: str) -> tuple[Path, str | int | None]:
    keys = given if isinstance(given, Mapping) else {"file": given}
    for key in keys:
        if key not in _FILE_KEYS:
            raise InputError(f"{label}.{key}: unknown key; {nearest(str(key), _FILE_KEYS)}")
    file, sheet = keys["file"], keys.get("sheet")
    if not isinstance(file, str | os.PathLike) or not isinstance(sheet, str | int | None):
        raise InputError(f"{label}: file must be a path, and sheet a name")
    return (folder or Path()) / Path(file).expanduser(), sheet


def read_rows(given: object, folder: Path | None, label: str) -> tuple[dict[str, Floats], str]:
    """Each column under its path and unit, as in "crack.a (mm)", and the label that starts an error about one."""
    path, sheet = _path_and_sheet(given, folder, label)
    table = read_inputs(path, sheet=sheet)
    notes = tuple(note for note in table.notes if detail(note).code != "doubtful-heading")  # paths are checked anyway
    for note in notes:
        if lost := re.search(rf"'((?:{'|'.join(Case.model_fields)})\.[^']*)'", note):
            raise InputError(f"{path}: column '{lost[1]}' must hold bare numbers; a unit goes in its heading")
    record(table.account, notes)
    names = [f"{name} ({unit})" if unit else name for name, unit in zip(table.names, table.units, strict=True)]
    return dict(zip(names, table.arrays, strict=True)), f"{path}: {label}"


def read_readings(given: object, folder: Path | None, label: str) -> list[dict[str, float | str]]:
    """The rows as a user would type them, as in {"at": "3000 flights", "a": "1.6 mm"}."""
    path, sheet = _path_and_sheet(given, folder, label)
    table = read_columns(path, sheet=sheet)
    record(table.account, table.notes)
    columns = {
        name: [f"{value!r} {unit}" if unit else value for value in values.tolist()]
        for name, unit, values in zip(table.names, table.units, table.arrays, strict=True)
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
