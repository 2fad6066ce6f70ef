"""A table of geometry factors, read from a file with a header."""

import math
import re
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from striation.fields import KeyProblem, resolve
from striation.files import Columns, read_columns
from striation.quantities import unit_factor

_EXPECTED = "a and Y for one tip; a, c (or a/c), Y_a and Y_c for two"


def _roles(columns: Columns) -> dict[str, int]:
    """The place of each column, under its standard name: "Beta A" and "factor_a" are both "ya"."""
    places: dict[str, int] = {}
    for place, name in enumerate(columns.names):
        role = re.sub(r"^(beta|\u03b2|factor)", "y", re.sub(r"[\s_]", "", name.lower()))
        if places.setdefault(role, place) != place:
            raise KeyProblem("file", f"the columns '{columns.names[places[role]]}' and '{name}' mean the same")
    return places


def _metres(unit: str, key: str) -> float:
    try:
        return unit_factor(unit, "length")
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None


def keys_from_file(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """A table's keys with its file's rows as `points`, and with the unit and second axis that the header states."""
    path = resolve(keys["file"], info)
    columns = read_columns(path, sheet=keys.get("sheet"))
    places = _roles(columns)
    second = str(keys.get("second_axis", "c" if "c" in places else "a/c"))
    two_tips = bool(places.keys() & {"c", "a/c", "yc"})
    wanted = ("a", second, "ya", "yc") if two_tips else ("a", "y" if "y" in places else "ya")
    if not places.keys() >= set(wanted):
        found = ", ".join(columns.names)
        raise KeyProblem("file", f"{path.name} needs the columns {_EXPECTED}; it has {found}")
    keys = {**keys, "file": str(path), **({"second_axis": second} if two_tips else {})}
    for role in wanted:
        name, unit = columns.names[places[role]], columns.units[places[role]]
        if unit is None:
            continue
        if role not in ("a", "c"):
            raise KeyProblem("file", f"in {path.name}, '{name}' must be a pure number, but is in {unit}")
        stated, chosen = _metres(unit, "file"), str(keys.setdefault("length_unit", unit))
        if not math.isclose(stated, _metres(chosen, "length_unit")):
            raise KeyProblem("length_unit", f"is '{chosen}', but {path.name} gives {name} in '{unit}'")
    return keys | {"points": np.column_stack([columns.arrays[places[role]] for role in wanted])}
