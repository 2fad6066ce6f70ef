"""A table of geometry factors or of K, read from a file or a DataFrame."""

import functools
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats
from striation.core.quantities import parse_quantity, unit_factor
from striation.fields import Extremes, Force, KeyProblem, Number, blaming, in_file
from striation.files.source import open_table
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.headings import Heading, words_of
from striation.files.tabular.qualifiers import SAYS_FULL_LENGTH, is_full_length
from striation.files.tabular.remarks import doubt_qualifier, stated_unit
from striation.files.tabular.table import Table
from striation.table_keys import read_table, settle_unit

_EXPECTED = "a and Y for one tip; a, c (or a/c), Y_a and Y_c for two; K may stand for Y"
_ROLES = {"a": "a", "c": "c", "a/c": "a/c", "y": "Y", "ya": "Y_a", "yc": "Y_c", "k": "K", "ka": "K_a", "kc": "K_c"}
_SIZE_WORDS = words_of("crack length size depth half surface")
_SYMBOL = re.compile(r"[ac]|(y|beta|\u03b2|factor)[ac]?")
_FACTOR_WORDS = words_of("y beta \u03b2 factor geometry geometric correction shape")
_K_WORDS = words_of("k ki sif intensity")
# A heading gets a role only if all its words are known, so no role needs its words listed again.
_RATIO_WORDS = words_of("w t b width thickness ratio aspect")
_TABLE_OF_Y = Kind({}, others=_RATIO_WORDS | _K_WORDS | {"stress"})
_TABLE_OF_K = Kind({}, others=_RATIO_WORDS, refuses_guesses=True)
_STATED_LOAD = re.compile(
    r"(?i)\s*(?:k\s+)?(?:(?:at|for|under)\s+(?:an?\s+)?)?(?:(?:remote|applied|nominal|reference)\s+)?"
    r"(?:(?:stress|load|force)\s*(?:of\b|[=:])?)?\s*(?P<load>\d.*?)\.?\s*"
)


class _Factors(NamedTuple):
    points: Floats
    second_axis: str | None
    length_unit: str | None
    account: str
    notes: tuple[str, ...]


def _role(heading: Heading) -> str:
    """A column's standard name: "Beta A" and "factor_a" are both "ya", and "Crack length" is "size"."""
    tips = heading.words & {"a", "c"}
    words = heading.words - tips - {"tip", "at"}
    if is_full_length(heading):
        return heading.text
    if words and len(tips) < 2 and "/" not in heading.name:
        if words <= _FACTOR_WORDS:
            return "y" + "".join(tips)
        if words & _K_WORDS and words <= _K_WORDS | {"stress", "factor", "i", "1"}:
            return "k" + "".join(tips)
        if words <= _SIZE_WORDS:
            return "".join(tips) or ("a" if "depth" in words else "size")
    return re.sub(r"^(beta|\u03b2|factor)", "y", re.sub(r"[\s_]", "", heading.name.lower()))


def _roles(table: Table) -> dict[str, int]:
    """The place of each column of numbers, under its standard name. A symbol goes before a description."""
    found: dict[str, list[int]] = {}
    for place, heading in enumerate(table.headings):
        if heading.name and table.holds_numbers(place) and place not in table.chosen.values():
            found.setdefault(_role(heading), []).append(place)
    places = dict(table.chosen)
    if "size" in found and not (found.keys() & {"a", "c", "yc", "kc"} or places.keys() & {"c", "Y_c", "K_c"}):
        found["a"] = found["size"]  # between two tips, a length could be either
    has_factors = any(name.lower().startswith("y") for name in [*found.keys() & _ROLES.keys(), *places])
    wants_k = any(role.startswith("K") for role in places) or not has_factors
    for name, role in _ROLES.items():
        if name not in found or role in places or role.startswith("Y" if wants_k else "K"):
            continue
        first, *others = [n for n in found[name] if _SYMBOL.fullmatch(table.headings[n].key)] or found[name]
        if others:
            names = [table.headings[place].name for place in (first, others[0])]
            choice = f"choose one, as in columns = {{{role} = {first + 1}}}"
            raise KeyProblem("file", f"the columns '{names[0]}' and '{names[1]}' mean the same; {choice}")
        places[role] = first
    return places


def _used(table: Table, second_axis: object) -> dict[str, int]:
    """The columns of a row of `points`, in their order."""
    places = _roles(table)
    symbol = "K" if any(role.startswith("K") for role in places) else "Y"
    if places.keys() & {"c", "a/c", f"{symbol}_c"}:
        has_c = "c" in places and "a/c" not in table.chosen
        wanted = ["a", str(second_axis or ("c" if has_c else "a/c")), f"{symbol}_a", f"{symbol}_c"]
    else:
        wanted = ["a", symbol if symbol in places else f"{symbol}_a"]
    if not places.keys() >= set(wanted):
        found = ", ".join(heading.name for heading in table.headings) or "no header"
        found += "; a full length, from tip to tip, must be halved" * bool(table.where(is_full_length))
        advice = "name them, as in columns = {a = 1, Y = 2}"
        found += table.without_numbers()
        raise KeyProblem("file", f"{table.label} needs the columns {_EXPECTED}; it has {found}; {advice}")
    return {role: places[role] for role in wanted}


def _length_unit(table: Table, units: Mapping[int, str | None]) -> str | None:
    stated = [unit for unit in units.values() if unit]
    with blaming("file"):
        sizes = [unit_factor(unit, "length") for unit in stated]
    if sizes and not math.isclose(min(sizes), max(sizes)):
        raise KeyProblem("length_unit", f"cannot be both '{stated[0]}' and '{stated[1]}', which {table.label} gives")
    return stated[0] if stated else None


def _stated_load(table: Table) -> str | None:
    """The load of a remark such as "at 100 MPa", if one remark says just that."""
    loads = set()
    for remark in table.remarks:
        if found := _STATED_LOAD.fullmatch(remark[:200]):
            try:
                parse_quantity(found["load"], "stress", "force")
            except ValueError:
                continue
            loads.add(found["load"])
    return loads.pop() if len(loads) == 1 else None


def _reference_stress(table: Table, keys: Mapping[str, Any], needs_unit: bool) -> float:
    """The stress S under which the table's K holds, in MPa."""
    given = keys.get("at_load", _stated_load(table))
    if given is None:
        text = f'this key is required, since {table.label} holds K: the load that gives that K, as in "100 MPa"'
        raise KeyProblem("at_load", text)
    with blaming("at_load"):
        load = Number("load", above=0).parse(given, needs_unit)
    table.asides.append(f"K is at {given}{'' if 'at_load' in keys else ', as a remark says'}")
    if not isinstance(load, Force):
        return load
    if "area" not in keys:
        raise KeyProblem("area", f"this key is required, since the K of {table.label} is at a force")
    with blaming("area"):
        return load / Number("area", above=0).parse(keys["area"], needs_unit)


def _factors_from_k(table: Table, column: int, unit: str | None, k: Floats, a: Floats, stress: float) -> Floats:
    """Y = K / (S sqrt(pi a)), with `a` in m."""
    if unit is None:
        raise KeyProblem("file", f"{table.label} needs a unit for column {table.title(column)}, as in 'K (MPa*m^0.5)'")
    table.require(a > 0, lambda row: "K gives no factor at a = 0; remove this row")
    with blaming("file"):
        return np.asarray(k * unit_factor(unit, "K") / (stress * np.sqrt(np.pi * a)))


def _read(keys: Mapping[str, Any], needs_unit: bool, source: object, columns: object) -> _Factors:
    table = open_table(source, keys.get("sheet"), columns, _ROLES.values())
    used = _used(table, keys.get("second_axis"))
    k_roles = [role for role in used if role.startswith("K")]
    units = {used[role]: stated_unit(table, used[role], ["length"], _SIZE_WORDS) for role in ("a", "c") if role in used}
    length_unit = _length_unit(table, units)
    for role, column in used.items():
        if role not in ("a", "c", *k_roles) and (unit := table.unit(column)):
            name = table.heading(column).name
            raise KeyProblem("file", f"in {table.label}, '{name}' must be a pure number, but is in {unit}")
    values = dict(zip(used, table.numbers(list(used.values())), strict=True))
    if k_roles:
        stress = _reference_stress(table, keys, needs_unit)
        with blaming("length_unit"):
            a = values["a"] * unit_factor(str(keys.get("length_unit", length_unit or "m")), "length")
        for role in k_roles:
            column = used[role]
            units[column] = stated_unit(table, column, ["K"], _K_WORDS)
            values[role] = _factors_from_k(table, column, units[column], values[role], a, stress)
    elif "at_load" in keys:
        raise KeyProblem("at_load", "has no meaning for a table of Y, which holds at any load")
    doubt_qualifier(table, SAYS_FULL_LENGTH)
    notes = conclude(table, _TABLE_OF_K if k_roles else _TABLE_OF_Y, used)
    account = table.account(len(values["a"]), {column: role for role, column in used.items()}, units)
    second_axis = next((role for role in ("c", "a/c") if role in used), None)
    return _Factors(np.column_stack(list(values.values())), second_axis, length_unit, account, notes)


def keys_from_table(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """A geometry's keys with its table's rows as `points`, and with the unit and second axis that the header states."""
    is_one_tip = getattr(keys.get("points"), "shape", ())[1:] == (2,)
    in_order = ("a", "Y") if is_one_tip else ("a", str(keys.get("second_axis", "c")), "Y_a", "Y_c")
    data, origin = read_table(keys, info, "points", in_order, functools.partial(_read, keys, in_file(info)))
    origin.account, origin.notes = data.account, data.notes
    keys = keys | {"points": data.points, "file": origin}
    if data.second_axis:
        keys["second_axis"] = data.second_axis
    if "at_load" in keys:
        keys["at_load"] = str(keys["at_load"])  # it has done its work, and may have been a number
    settle_unit(keys, "length_unit", data.length_unit, "length", origin)
    factors = data.points[:, data.points.shape[1] // 2 :]
    origin.extremes = Extremes.of("a", data.points[:, 0], keys.get("length_unit", "m")), Extremes.of("Y", factors)
    return keys
