"""A table of geometry factors, read from a file with a header."""

import math
import re
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from striation.core.quantities import unit_factor
from striation.fields import KeyProblem, ReadFile, resolve
from striation.files.columns import columns_of
from striation.files.source import open_table
from striation.files.tabular.headings import Heading, words_of
from striation.files.tabular.qualifiers import SAYS_FULL_LENGTH, is_full_length
from striation.files.tabular.remarks import all_warnings, doubt_qualifier, stated_unit
from striation.files.tabular.table import Table

_EXPECTED = "a and Y for one tip; a, c (or a/c), Y_a and Y_c for two"
_SIZE_WORDS = words_of("crack length size depth half surface")
_SHOWN = {"y": "Y", "ya": "Y_a", "yc": "Y_c"}
_SYMBOL = re.compile(r"[ac]|(y|beta|\u03b2|factor)[ac]?")
_FACTOR_WORDS = words_of("y beta \u03b2 factor geometry geometric correction shape")


def _role(heading: Heading) -> str:
    """A column's standard name: "Beta A" and "factor_a" are both "ya", and "Crack length" is "size"."""
    tips = heading.words & {"a", "c"}
    words = heading.words - tips - {"tip", "at"}
    if is_full_length(heading):
        return heading.text
    if words and len(tips) < 2 and "/" not in heading.name:
        if words <= _FACTOR_WORDS:
            return "y" + "".join(tips)
        if words <= _SIZE_WORDS:
            return "".join(tips) or ("a" if "depth" in words else "size")
    return re.sub(r"^(beta|\u03b2|factor)", "y", re.sub(r"[\s_]", "", heading.name.lower()))


def _roles(table: Table) -> dict[str, int]:
    """The place of each column of numbers, under its standard name. A symbol goes before a description."""
    found: dict[str, list[int]] = {}
    for place, heading in enumerate(table.headings):
        if heading.name and table.holds_numbers(place):
            found.setdefault(_role(heading), []).append(place)
    if "size" in found and not found.keys() & {"a", "c", "yc"}:  # between two tips, a length could be either
        found["a"] = found["size"]
    places = {}
    for role in found.keys() & {"a", "c", "a/c", "y", "ya", "yc"}:
        first, *others = [n for n in found[role] if _SYMBOL.fullmatch(table.headings[n].key)] or found[role]
        if others:
            names = [table.headings[place].name for place in (first, others[0])]
            raise KeyProblem("file", f"the columns '{names[0]}' and '{names[1]}' mean the same")
        places[role] = first
    return places


def _metres(unit: str, key: str) -> float:
    try:
        return unit_factor(unit, "length")
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None


def keys_from_file(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """A table's keys with its file's rows as `points`, and with the unit and second axis that the header states."""
    path = resolve(keys["file"], info)
    table = open_table(path, keys.get("sheet"))
    places = _roles(table)
    second = str(keys.get("second_axis", "c" if "c" in places else "a/c"))
    two_tips = bool(places.keys() & {"c", "a/c", "yc"})
    wanted = ("a", second, "ya", "yc") if two_tips else ("a", "y" if "y" in places else "ya")
    if not places.keys() >= set(wanted):
        found = ", ".join(columns_of(table).names)
        found += "; a full length, from tip to tip, must be halved" * bool(table.where(is_full_length))
        raise KeyProblem("file", f"{path.name} needs the columns {_EXPECTED}; it has {found}")
    keys = {**keys, **({"second_axis": second} if two_tips else {})}
    units = {
        places[role]: stated_unit(table, places[role], ["length"], _SIZE_WORDS) for role in {"a", "c"} & set(wanted)
    }
    for role in wanted:
        name, unit = table.headings[places[role]].name, units.get(places[role], table.unit(places[role]))
        if unit is None:
            continue
        if role not in ("a", "c"):
            raise KeyProblem("file", f"in {path.name}, '{name}' must be a pure number, but is in {unit}")
        stated, chosen = _metres(unit, "file"), str(keys.setdefault("length_unit", unit))
        if not math.isclose(stated, _metres(chosen, "length_unit")):
            raise KeyProblem("length_unit", f"is '{chosen}', but {path.name} gives {name} in '{unit}'")
    doubt_qualifier(table, SAYS_FULL_LENGTH)
    points = np.column_stack(table.numbers([places[role] for role in wanted]))
    account = table.account(len(points), {places[role]: _SHOWN.get(role, role) for role in wanted}, units)
    return keys | {"points": points, "file": ReadFile.of(path, account, all_warnings(table))}
