"""Numbers for people, in the units that their case file uses."""

import functools
from typing import NamedTuple

from striation import units
from striation.case import Case, describe, text_of
from striation.case_file import parse_tables
from striation.core.quantities import parse_unit, split_quantity


class ShownUnit(NamedTuple):
    name: str
    factor: float

    def show(self, value: float) -> str:
        return f"{value / self.factor:.5g} {self.name}"


class ShownUnits(NamedTuple):
    length: ShownUnit
    stress: ShownUnit
    k: ShownUnit

    @property
    def force(self) -> ShownUnit:
        return ShownUnit("kN", units.kN) if self.stress.name == "MPa" else ShownUnit("kip", units.kip)


_METRIC = ShownUnits(ShownUnit("mm", units.mm), ShownUnit("MPa", 1.0), ShownUnit("MPa*m^0.5", 1.0))


@functools.lru_cache(maxsize=8)
def _units_of_text(text: str) -> ShownUnits:
    name = split_quantity(parse_tables(text)["crack"]["a"])[1]
    length = ShownUnit(name, parse_unit(name).factor)
    if name in ("in", "inch", "inches", "thou", "ft"):
        return ShownUnits(length, ShownUnit("ksi", units.ksi), ShownUnit("ksi*in^0.5", units.ksi_sqrt_in))
    return _METRIC._replace(length=length)


def shown_units(case: Case) -> ShownUnits:
    """The length unit of `crack.a` as typed, with stress and K to match; mm and MPa for a case built in Python."""
    text = text_of(case)
    return _METRIC if text is None else _units_of_text(text)


def load_unit(case: Case) -> ShownUnit:
    return shown_units(case).force if describe(case).load.is_force else shown_units(case).stress


def count(cycles: float) -> str:
    """A number of cycles or blocks."""
    return f"{cycles:,.0f}" if 1000 <= cycles < 1e13 else f"{cycles:.4g}"
