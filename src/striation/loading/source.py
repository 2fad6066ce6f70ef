"""Where a spectrum or a mission gets its loads from: its own keys, or a file."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats
from striation.core.quantities import parse_unit, split_quantity
from striation.core.warning import warning
from striation.errors import InputError, nearest
from striation.fields import KeyProblem, Number, ReadFile, blaming, in_file, resolve
from striation.files import CountedRows, Signal, read_load
from striation.loading.channels import KINDS, Channels
from striation.model import Problem

FILE_KEYS = ("file", "format", "column", "sheet")


class Source(Protocol):
    @property
    def file(self) -> str | None: ...
    @property
    def sequence(self) -> Floats | None: ...
    @property
    def rows(self) -> Floats | None: ...
    @property
    def channels(self) -> Channels | None: ...


def source_key(table: Source) -> str:
    """The key under which the user gave the loads."""
    if table.channels is not None:
        return "channels"
    if table.file:
        return "file"
    return "sequence" if table.sequence is not None else "blocks" if table.rows is None else "rows"


def row_problems(table: Source) -> Iterable[Problem]:
    if table.rows is not None and (bad := (table.rows[:, 1] > table.rows[:, 0]) | (table.rows[:, 2] < 0)).any():
        text = f"row {bad.argmax()} (counting from 0) has min above max, or a count below 0"
        yield Problem(True, source_key(table), text)


def with_file_read(
    keys: dict[str, Any], info: ValidationInfo, sources: Sequence[str], others: Sequence[str] = ()
) -> dict[str, Any]:
    """The keys, which must have one of `sources`, with a file's data and unit. An error also offers the `others`."""
    given = [key for key in sources if key in keys] + ["channels"] * ("channels" in keys and "file" not in keys)
    if given[-1:] == ["channels"] and len(given) > 1:
        raise KeyProblem("channels", f"cannot go with {given[0]}; give a file with a column for each channel")
    if len(given) != 1:
        *most, last = (key for key in (*others, *sources) if key != "rows")
        raise KeyProblem(given[1] if given else "", f"give exactly one of {', '.join(most)} and {last}")
    options = {key: keys[key] for key in FILE_KEYS[1:] if key in keys}
    for key, value in options.items():
        if "file" not in keys:
            raise KeyProblem(key, "has no meaning without file")
        if type(value) is not str and (key, type(value)) != ("column", int):
            raise KeyProblem(key, "must be a name" + " or a number" * (key == "column"))
    if "file" in keys:
        path = resolve(keys["file"], info)
        data = _read_channels(keys, path, options) if "channels" in keys else _read_one(keys, path, options)
        keys["file"] = ReadFile.of(path, data.account, data.notes)
        if data.unit:
            keys |= _scale_with_header(keys.get("scale"), data.unit, keys["file"])
    if in_file(info) and "scale" not in keys:
        raise KeyProblem("scale", 'this key is required: the load that 1 stands for, as in "100 MPa"')
    return keys


def _read_one(keys: dict[str, Any], path: Path, options: dict[str, Any]) -> Signal | CountedRows:
    data = read_load(path, **options)
    if isinstance(data, CountedRows):
        keys["rows"] = np.column_stack([data.max, data.min, data.count])
    else:
        keys["sequence"] = data.values
    return data


def _read_channels(keys: dict[str, Any], path: Path, options: dict[str, Any]) -> Signal:
    """Puts each channel's values in place of its column. Returns how they were read."""
    if "column" in options:
        raise KeyProblem("column", "has no meaning beside channels, which name their own columns")
    if not isinstance(keys["channels"], Mapping) or not keys["channels"]:
        raise KeyProblem("channels", 'must give a column for each kind of stress, as in {tension = "Sx"}')
    read: dict[str, Signal] = {}
    for kind, column in keys["channels"].items():
        if kind not in KINDS:
            raise KeyProblem(f"channels.{kind}", f"unknown key; {nearest(str(kind), KINDS)}")
        if type(column) not in (str, int):
            raise KeyProblem(f"channels.{kind}", "must be the name or the number of a column of file")
        try:
            data = read_load(path, column=column, **options)
        except InputError as error:
            raise KeyProblem(f"channels.{kind}", str(error)) from None
        if isinstance(data, CountedRows):
            raise KeyProblem("channels", f"need histories, but {path.name} holds counted cycles")
        first = next(iter(read.values()), data)
        if data.unit != first.unit:
            units = " and ".join(f"'{each.unit}'" if each.unit else "none" for each in (first, data))
            raise KeyProblem(f"channels.{kind}", f"the columns must have one unit, but {path.name} gives {units}")
        read[kind] = data
    keys["channels"] = {kind: data.values for kind, data in read.items()}
    notes = tuple(dict.fromkeys(note for data in read.values() for note in data.notes))
    return replace(first, notes=notes, account="; ".join(f"{kind} from {x.account}" for kind, x in read.items()))


def _scale_with_header(scale: object, header_unit: str, file: ReadFile) -> dict[str, str]:
    """The scale of a file whose header names a unit: that unit, times a bare number if one is given."""
    file_name = Path(file).name
    try:
        unit = parse_unit(header_unit)
    except ValueError:
        unit = None
    if unit is None or unit.dimension not in ("force", "stress"):
        if scale is None:
            raise KeyProblem("scale", f"this key is required: '{header_unit}' in {file_name} is no force or stress")
        text = f"load: {file_name} is in '{header_unit}', no force or stress; scale is taken as its calibration"
        file.notes += (warning("scale-as-calibration", text, "either way"),)
        return {}
    file.unit = header_unit
    if not isinstance(scale, str):
        with blaming("scale"):
            return {"scale": f"{Number(above=0).parse(1 if scale is None else scale, False)!r} {header_unit}"}
    try:
        number, text = split_quantity(scale)
        same = parse_unit(text).dimension == unit.dimension and math.isclose(
            number * parse_unit(text).factor, unit.factor
        )
    except ValueError:
        same = False
    if not same:
        text = f'"{scale}" clashes with the unit in {file_name}, {header_unit}; leave it out, or give a bare number'
        raise KeyProblem("scale", text)
    return {}
