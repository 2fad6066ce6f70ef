"""Where a spectrum or a mission gets its loads from: its own keys, a file, or data with labels or a unit."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats
from striation.core.quantities import parse_unit
from striation.core.with_units import unit_of
from striation.errors import InputError, nearest
from striation.fields import Extremes, Force, KeyProblem, ReadFile, blaming, finite_array, in_file, resolve
from striation.files.formats.frames import is_frame, is_labelled, table_of
from striation.files.load import headed_load
from striation.files.load_data import CountedRows, HeadedLoad, Signal
from striation.loading import file_scale
from striation.loading.channels import KINDS, Channels, has_units, scale_beside_units
from striation.model import Problem
from striation.table_keys import has_table, read_table

FILE_KEYS = ("file", "format", "column", "sheet", "columns", "every_row")
# The roles of the columns of a plain array under each key.
_IN_ORDER = {"sequence": ("load",), "rows": ("max", "min", "count"), "exceedances": ("max", "min", "exceedances")}


class Source(Protocol):
    @property
    def file(self) -> str | None: ...
    @property
    def sequence(self) -> Floats | None: ...
    @property
    def rows(self) -> Floats | None: ...
    @property
    def exceedances(self) -> Floats | None: ...
    @property
    def channels(self) -> Channels | None: ...


def source_key(table: Source) -> str:
    """The key under which the user gave the loads."""
    if table.channels is not None:
        return "channels"
    if table.file:
        return "file"
    return next((key for key in _IN_ORDER if getattr(table, key) is not None), "blocks")


def row_problems(table: Source) -> Iterable[Problem]:
    if table.rows is not None and (bad := (table.rows[:, 1] > table.rows[:, 0]) | (table.rows[:, 2] < 0)).any():
        text = f"row {bad.argmax()} (counting from 0) has min above max, or a count below 0"
        yield Problem(True, source_key(table), text)


def with_file_read(
    keys: dict[str, Any],
    info: ValidationInfo,
    sources: Sequence[str],
    others: Sequence[str] = (),
    is_one_flight: bool = False,
) -> dict[str, Any]:
    """The keys, which must have one of `sources`, with a table's data and unit. An error also offers the `others`."""
    given = [key for key in sources if key in keys] + ["channels"] * ("channels" in keys and "file" not in keys)
    if given[-1:] == ["channels"] and len(given) > 1:
        raise KeyProblem("channels", f"cannot go with {given[0]}; give a file with a column for each channel")
    if len(given) != 1:
        *most, last = (key for key in (*others, *sources) if key != "rows")
        raise KeyProblem(given[1] if given else "", f"give exactly one of {', '.join(most)} and {last}")
    has_labelled_channels = _has_labelled_channels(keys.get("channels"))
    options = [key for key in FILE_KEYS[1:] if not (has_labelled_channels and key == "columns")]
    is_table = has_table(keys, given[0] if given[0] in _IN_ORDER else "", options)
    for key in keys.keys() & {"format", "column", "sheet"}:
        if type(keys[key]) is not str and (key, type(keys[key])) != ("column", int):
            raise KeyProblem(key, "must be a name" + " or a number" * (key == "column"))
    if "channels" in keys and (is_table or has_labelled_channels):
        _read_channels(keys, info)
    elif is_table:
        _read_one(keys, info, given[0], is_one_flight)
    if has_units(keys.get("channels")):
        keys["scale"] = scale_beside_units(keys.get("scale"), info)
    if in_file(info) and "scale" not in keys:
        raise KeyProblem("scale", 'this key is required: the load that 1 stands for, as in "100 MPa"')
    return keys


def _read_one(keys: dict[str, Any], info: ValidationInfo, key: str, is_one_flight: bool) -> None:
    """Puts the table's data under the key of its kind."""
    options: dict[str, Any] = {name: keys[name] for name in ("format", "column", "sheet", "every_row") if name in keys}
    carries_unit = unit_of(keys[key]) is not None
    load, origin = read_table(keys, info, key, _IN_ORDER.get(key, ()), functools.partial(_read_as, key, options))
    data = load.data
    origin.account, origin.notes = data.account, data.notes
    del keys[key]
    if isinstance(data, Signal):
        keys["sequence"] = loads = data.values
    else:
        is_counted = isinstance(data, CountedRows) and key != "exceedances"
        counts = data.count if isinstance(data, CountedRows) else data.exceedances
        if is_one_flight and (factor := file_scale.per_flight(load, keys, origin)) != 1:
            counts = counts * factor
            origin.account += f"; the exceedances are multiplied by {factor:.6g}, to be those of one flight"
        rows = np.column_stack([data.max, data.min, counts])
        keys["rows" if is_counted else "exceedances"] = rows
        loads = rows[counts > 0, :2] if counts.any() else rows[:, :2]
    _settle_scale(keys, [load], origin, carries_unit)
    origin.extremes = (_extremes("loads", loads, keys.get("scale")),)


def _read_as(key: str, options: Mapping[str, Any], source: object, columns: object) -> HeadedLoad:
    load = headed_load(source, columns=columns, **options)
    is_signal = isinstance(load.data, Signal)
    if key != "file" and is_signal != (key == "sequence"):
        found, wanted = ("a signal", "sequence") if is_signal else ("counted cycles", "rows")
        raise KeyProblem(key, f"its labels make it {found}; give it as {wanted}, or name its columns with `columns`")
    return load


def _has_labelled_channels(channels: object) -> bool:
    return isinstance(channels, Mapping) and any(map(is_labelled, channels.values()))


def _read_channels(keys: dict[str, Any], info: ValidationInfo) -> None:
    """Puts each channel's values in place of its column, or of its data with a label or a unit."""
    for key in keys.keys() & {"column", "every_row"}:
        raise KeyProblem(key, "has no meaning beside channels, which name their own columns")
    if not isinstance(keys["channels"], Mapping) or not keys["channels"]:
        raise KeyProblem("channels", 'must give a column for each kind of stress, as in {tension = "Sx"}')
    origin = ReadFile(resolve(keys["file"], info) if "file" in keys else "channels")
    origin.in_memory = "file" not in keys
    sources = {kind: given for kind, given in keys["channels"].items() if kind != "units" and given is not None}
    if not isinstance(keys.get("columns", {}), Mapping) or keys.get("columns", {}).keys() - sources.keys():
        raise KeyProblem("columns", 'beside channels, this only confirms their reading, as in {tension = "Sx"}')
    read: dict[str, HeadedLoad] = {}
    for kind, given in sources.items():
        if kind not in KINDS:
            raise KeyProblem(f"channels.{kind}", f"unknown key; {nearest(str(kind), [*KINDS, 'units'])}")
        try:
            read[kind] = _read_channel(kind, given, origin, keys)
        except InputError as error:
            raise KeyProblem(f"channels.{kind}", str(error)) from None
    signals = {kind: load.data for kind, load in read.items() if isinstance(load.data, Signal)}
    if not read:
        raise KeyProblem("channels", "needs at least one of " + ", ".join(KINDS))
    if len(signals) < len(read):
        raise KeyProblem("channels", f"need histories, but {origin.name} holds counted cycles")
    origin.notes = tuple(dict.fromkeys(note for signal in signals.values() for note in signal.notes))
    origin.account = "; ".join(f"{kind} from {signal.account}" for kind, signal in signals.items())
    carries_unit = any(unit_of(given) for given in sources.values())
    units = _units_of_channels(keys["channels"].get("units"), signals, origin, carries_unit)
    histories = {kind: signal.values for kind, signal in signals.items()}
    keys["channels"] = histories if units is None else histories | {"units": units}
    if units is None:
        _settle_scale(keys, list(read.values()), origin, carries_unit)
        origin.extremes = tuple(_extremes(kind, x.values, keys.get("scale")) for kind, x in signals.items())
    else:  # `scale` is then a bare factor
        file_scale.doubt_pressure(read.values(), keys.get("scale"), origin)
        keys["file"] = origin
        origin.extremes = tuple(Extremes.of(kind, x.values, units.get(kind), "scale") for kind, x in signals.items())


def _units_of_channels(
    given: object, signals: Mapping[str, Signal], origin: ReadFile, carries_unit: bool
) -> dict[str, str] | None:
    """A unit for each channel; None where the one `scale` can stand for them all."""
    stated = {kind: signal.unit for kind, signal in signals.items() if signal.unit}
    known = {kind: unit for kind, text in stated.items() if (unit := file_scale.load_unit_of(text))}
    has_force = any(unit.dimension == "force" for unit in known.values())
    differ = len({signal.unit for signal in signals.values()}) > 1
    if given is None and not (differ or has_force or carries_unit):
        return None
    if not isinstance(given, Mapping | None):
        raise KeyProblem("channels.units", 'must be a table with a unit for each channel, as in {tension = "ksi"}')
    for kind, text in (given or {}).items():
        if kind in known and file_scale.load_unit_of(str(text)) != known[kind]:
            raise KeyProblem(f"channels.units.{kind}", f"is '{text}', but {origin.name} says '{stated[kind]}'")
    return stated | dict(given or {})


def _read_channel(kind: str, given: Any, origin: ReadFile, keys: Mapping[str, Any]) -> HeadedLoad:
    if origin.in_memory:
        if is_frame(given) or not is_labelled(given):
            with blaming(f"channels.{kind}"):
                values = finite_array(given)
            if not len(values):
                raise InputError("has no loads")
            return HeadedLoad(Signal(values, account="a plain list"), {})
    elif type(given) not in (str, int):
        raise InputError("must be the name or the number of a column of file")

    def read(**choice: Any) -> HeadedLoad:
        source = table_of(given, f"channels.{kind}") if origin.in_memory else str(origin)
        return headed_load(source, format=keys.get("format"), sheet=keys.get("sheet"), **choice)

    load = read(column=1 if origin.in_memory else given)
    if kind in keys.get("columns", ()):
        confirmed = read(columns={"load": keys["columns"][kind]})
        if not np.array_equal(getattr(confirmed.data, "values", ()), getattr(load.data, "values", ())):
            raise InputError(f"columns.{kind} names another column; beside channels, it only confirms their reading")
        return confirmed
    notes = tuple(note.replace("columns = {load =", f"columns = {{{kind} =") for note in load.data.notes)
    return load._replace(data=replace(load.data, notes=notes))


def _settle_scale(keys: dict[str, Any], loads: Sequence[HeadedLoad], origin: ReadFile, carries_unit: bool) -> None:
    """Gives the keys their `file`, and the `scale` that follows from the table's unit."""
    scale, unit = file_scale.as_typed(keys.get("scale")), loads[0].data.unit
    file_scale.doubt_pressure(loads, scale, origin)
    if unit and origin.in_memory and not carries_unit:
        scale = file_scale.scale_with_label(scale, unit, origin, is_settled="columns" in keys)
    elif unit:
        scale = file_scale.scale_with_unit(scale, unit, origin)
    if scale is not None:
        keys["scale"] = scale
    keys["file"] = origin


def _extremes(name: str, values: Floats, scale: object) -> Extremes:
    """In the unit in which the scale is typed, once they are multiplied by its value, which is in MPa or MN."""
    parts = file_scale.number_and_unit(scale)
    base_unit = "MN" if isinstance(scale, Force) else "MPa"
    unit = parts[1] if parts else base_unit
    return Extremes.of(name, np.array([values.min(), values.max()]) / parse_unit(unit).factor, unit, "scale")
