"""A constant-amplitude test: its readings of crack size, and K at any size."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from striation.core.arrays import Floats
from striation.core.quantities import unit_factor
from striation.core.warning import detail, warning
from striation.core.with_units import unit_of
from striation.errors import InputError
from striation.fields import Force, labelled
from striation.files import Measurements, Specimen, read_measurements
from striation.files.formats.frames import is_frame, table_of
from striation.fitting.rates import (
    BASE_K_UNIT,
    BASE_RATE_UNIT,
    checked_array,
    checked_factor,
    label_warnings,
    settled_unit,
)
from striation.geometry import part
from striation.geometry.base import Geometry
from striation.loading import loads
from striation.loading.loads import ConstantAmplitude
from striation.model import file_accounts, file_warnings
from striation.units import inch

Readings = (
    str | os.PathLike[str] | Measurements | Mapping[Any, tuple[ArrayLike, ArrayLike]] | tuple[ArrayLike, ArrayLike]
)


@dataclass
class Coupons:
    """Specimens of one geometry under one load, with their sizes in m."""

    specimens: list[Specimen]
    geometry: Geometry
    load: ConstantAmplitude
    rate_unit: str = BASE_RATE_UNIT
    k_unit: str = BASE_K_UNIT
    warnings: list[str] = field(default_factory=list)
    a_unit: str = "mm"  # for messages
    accounts: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, readings: Readings, geometry: object, load: object, a_unit: str | None) -> "Coupons":
        if not isinstance(geometry, Geometry) or part.describe(geometry).tips != 1:
            raise InputError("geometry: readings of one size need a crack with one tip, such as a centre crack")
        if not isinstance(load, ConstantAmplitude) or load.overloads:
            raise InputError("load: rates need a test at constant amplitude, with no overloads")
        label: object = "readings"
        if isinstance(readings, str | os.PathLike):
            label, readings = readings, read_measurements(readings)
        elif is_frame(readings):
            readings = read_measurements(table_of(readings, "readings"))
        if isinstance(readings, Measurements):
            a_unit = settled_unit("a_unit", a_unit, readings.a_unit, "length", label)
            specimens, notes = list(readings.specimens), list(readings.notes)
        else:
            named = readings if isinstance(readings, Mapping) else {"1": readings}
            size = checked_factor("a_unit", a_unit or "m", "length")
            specimens = [_specimen(str(name), pair, size) for name, pair in named.items()]
            sizes = [pair[1] for pair in named.values()]
            notes = list(dict.fromkeys(note for a in sizes for note in label_warnings("readings", a, a_unit or "m")))
        if not specimens:
            raise InputError("readings: there are no specimens")
        factor = checked_factor("a_unit", a_unit or "m", "length")
        in_metres = [Specimen(each.name, each.cycles, each.a * factor) for each in specimens]
        accounts = [readings.account] if isinstance(readings, Measurements) and readings.account else []
        accounts += file_accounts(geometry)
        units = ("in/cycle", "ksi*in^0.5") if np.isclose(factor, inch) else (BASE_RATE_UNIT, BASE_K_UNIT)
        return cls(in_metres, geometry, load, *units, notes + file_warnings(geometry), a_unit or "mm", accounts)

    def driving(self, a: Floats) -> tuple[Floats, Floats]:
        """R and the full range of K at these sizes. Both include any residual stress of the geometry."""
        load = loads.describe(self.load)
        (rows, scale, _), kind = load.block(False), Force if load.is_force else float
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            largest = a.max() / unit_factor(self.a_unit, "length")
            with labelled(f"readings up to a = {largest:.6g} {self.a_unit}", InputError):
                k_max, k_min = (self.geometry.sif(a, load=kind(level * scale)).a for level in rows[:2, 0])
        if not np.all((k_max > 0) & (k_max > k_min)):
            raise InputError("load: never opens the crack, so there is no R to fit against")
        texts = [_tagged(f"geometry: {each.message}") for each in caught]
        self.warnings = list(dict.fromkeys(self.warnings + texts))
        return (k_min / k_max).round(12), k_max - k_min


def _tagged(text: str) -> str:
    return text if detail(text).code else warning("geometry-range", text, "either way")


def _specimen(name: str, pair: object, unit_size: float) -> Specimen:
    """With its sizes in the unit of `unit_size` m, into which sizes with a unit of their own are converted."""
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise InputError("readings: must be a path, a pair (cycles, a), or a dict of such pairs by specimen")
    key = f"readings, specimen '{name}'"
    cycles = checked_array(f"{key}, cycles", pair[0])
    a = checked_array(f"{key}, a", pair[1], "length")
    if unit_of(pair[1]) or (isinstance(pair[1], list | tuple) and any(map(unit_of, pair[1]))):
        a = a / unit_size
    if len(cycles) != len(a) or len(a) < 2:
        raise InputError(f"{key}: needs two or more sizes, and as many cycle counts")
    if not (np.all(np.diff(cycles) > 0) and np.all(a > 0)):
        raise InputError(f"{key}: the cycles must rise, and every size must be above 0")
    return Specimen(name, cycles, a)
