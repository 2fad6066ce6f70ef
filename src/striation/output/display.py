"""Numbers for people, in the units that their case was typed in."""

from typing import NamedTuple

from striation.case import Case, describe, typed_units
from striation.core.quantities import parse_unit
from striation.loading.clock import Clock


class ShownUnit(NamedTuple):
    name: str
    factor: float

    def show(self, value: float) -> str:
        return f"{value / self.factor:.5g} {self.name}"

    def span(self, low: float, high: float) -> str:
        return f"{low / self.factor:.5g} to {self.show(high)}"


class ShownUnits(NamedTuple):
    length: ShownUnit
    stress: ShownUnit
    k: ShownUnit
    force: ShownUnit


_METRIC = {"length": "mm", "stress": "MPa", "K": "MPa*m^0.5", "force": "kN"}
_US_CUSTOMARY = {"length": "in", "stress": "ksi", "K": "ksi*in^0.5", "force": "kip"}
_US_NAMES = {"in", "inch", "thou", "ft", "ksi", "psi", "kip", "lbf"}


def shown_units(case: Case) -> ShownUnits:
    """Each kind of quantity in the unit that the case gave it. The others follow the load's system, or the crack's."""
    typed = typed_units(case)
    leading = typed.get("stress") or typed.get("force") or typed.get("length")
    names = (_US_CUSTOMARY if leading in _US_NAMES else _METRIC) | typed
    return ShownUnits(*(ShownUnit(names[dimension], parse_unit(names[dimension]).factor) for dimension in _METRIC))


def load_unit(case: Case) -> ShownUnit:
    return shown_units(case).force if describe(case).load.is_force else shown_units(case).stress


def count(cycles: float) -> str:
    """A number of cycles or blocks."""
    return f"{cycles:,.0f}" if 1000 <= cycles < 1e13 else f"{cycles:.4g}"


def moment(clock: Clock, cycles: float) -> str:
    """A number of cycles, in the unit of time in which the load is best told."""
    return f"{count(float(clock.convert(cycles, 'cycles', clock.unit)))} {clock.unit}"
