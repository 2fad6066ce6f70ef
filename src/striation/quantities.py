"""Text such as "11 mm" to a float in the base units."""

import functools
import math
import re
from typing import Any, Literal, NamedTuple

from striation import units as u

Dimension = Literal["length", "area", "stress", "force", "K", "angle", "time", "number", "other"]


class Unit(NamedTuple):
    """Multiply by `factor` to reach the base unit. A growth rate is a length: cycles have no dimension."""

    factor: float
    dimension: Dimension


BASE_UNIT: dict[str, str] = {
    "length": "m",
    "area": "m^2",
    "stress": "MPa",
    "force": "MN",
    "K": "MPa*m^0.5",
    "angle": "rad",
}
EXAMPLE = {
    "length": "2 mm",
    "area": "50 mm^2",
    "stress": "100 MPa",
    "force": "35 kN",
    "K": "30 MPa*m^0.5",
    "angle": "30 deg",
}
NOUN = {
    "length": "a length",
    "area": "an area",
    "stress": "a stress",
    "force": "a force",
    "K": "a stress intensity",
    "angle": "an angle",
    "time": "a time",
    "number": "a pure number",
    "other": "another kind of quantity",
}

# Starting pint takes longer than a whole run, so the everyday units skip it. A test holds them to pint.
COMMON_UNITS = {
    **{name: Unit(getattr(u, name), "length") for name in ("m", "cm", "mm", "um", "inch")},
    **{name: Unit(getattr(u, name), "stress") for name in ("Pa", "MPa", "GPa", "psi", "ksi")},
    **{name: Unit(getattr(u, name), "force") for name in ("N", "kN", "MN", "lbf", "kip")},
    "in": Unit(u.inch, "length"),
    "m^2": Unit(1.0, "area"),
    "mm^2": Unit(u.mm**2, "area"),
    "deg": Unit(u.deg, "angle"),
    "rad": Unit(1.0, "angle"),
    "s": Unit(1.0, "time"),
    "MPa*m^0.5": Unit(1.0, "K"),
    "MPa*mm^0.5": Unit(math.sqrt(u.mm), "K"),
    "ksi*in^0.5": Unit(u.ksi_sqrt_in, "K"),
    "ksi*inch^0.5": Unit(u.ksi_sqrt_in, "K"),
}

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*\*?\s*(.*?)\s*", re.DOTALL)
_ROOT = re.compile(r"[\s*]*(?:sqrt\s*\(\s*(\w+)\s*\)|(?:\u221a|sqrt[\s_]*)\(?(\w+)\)?)")
_PER_CYCLE = re.compile(r"\s*/\s*(?:cycles?|cyc)$", re.IGNORECASE)
# Names with small plain exponents only: pint would also evaluate "9**9**9", and read "2 000 mm" as 0.
_FACTOR = r"(?:[^\W\d]|[\u00b0%])+(?:\s*(?:\^|\*\*)\s*(?:-?\d(?:\.\d+)?|\(-?\d(?:[./]\d+)?\)))?"
_UNIT = re.compile(rf"{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR}){{0,4}}")


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def unit_from_pint(text: str) -> Unit:
    """Look a unit up in pint, however common it is."""
    registry = _registry()
    try:
        one = registry.Quantity(1.0, registry.parse_units(text))
    except Exception as error:  # pint's parser lets many kinds through
        raise ValueError(f"'{text}' is not a known unit") from error
    if one.dimensionless:
        is_angle = one.to_root_units().units == registry.radian
        return Unit(float(one.to_root_units().magnitude), "angle" if is_angle else "number")
    targets: dict[Any, str] = {**BASE_UNIT, "time": "s"}
    for dimension, base in targets.items():
        if one.is_compatible_with(base):
            return Unit(float(one.to(base).magnitude), dimension)
    return Unit(1.0, "other")


@functools.lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    """Read a unit such as "kN", "mm/cycle" or "ksi*sqrt(in)". Raises ValueError with the reason."""
    plain = _PER_CYCLE.sub("", text.strip().replace("\u00b7", "*").replace("\u2212", "-"))
    plain = _ROOT.sub(lambda root: f"*{root[1] or root[2]}^0.5", plain)
    if plain in COMMON_UNITS:
        return COMMON_UNITS[plain]
    if len(plain) > 60 or not _UNIT.fullmatch(plain):
        raise ValueError(f"'{text}' is not a known unit")
    # To pint these are real units, a billion times too small or an angle; from an engineer they are slips.
    if slip := re.search(r"\b(mPa|mil|mils)\b", plain):
        meant = "MPa" if slip[1] == "mPa" else "thou"
        raise ValueError(f"'{slip[1]}' is ambiguous here; did you mean '{meant}'?")
    return unit_from_pint(plain)


def unit_factor(text: str, dimension: Dimension) -> float:
    """The size of a unit in base units. Raises ValueError if it has another dimension."""
    unit = parse_unit(text)
    if unit.dimension != dimension:
        raise ValueError(f"'{text}' measures {NOUN[unit.dimension]}, but {NOUN[dimension]} is needed")
    return unit.factor


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of "11 mm"; the unit is empty where there is none."""
    match = _QUANTITY.fullmatch(text.replace("\u2212", "-"))
    if not match:
        raise ValueError(f"'{text}' is not a finite number followed by a unit")
    if re.match(r",\d", match[2]):
        raise ValueError(f"'{text}' has a comma in its number; write a decimal point, and no group separator")
    return float(match[1]), match[2]


def parse_quantity(text: str, *dimensions: Dimension) -> tuple[float, Dimension]:
    """The value of "11 mm" in base units, and which of `dimensions` it has. Raises ValueError."""
    number, unit_text = split_quantity(text)
    if not unit_text:
        raise ValueError(f"'{text}' needs a unit, as in \"{EXAMPLE[dimensions[0]]}\"")
    unit = parse_unit(unit_text)
    if unit.dimension not in dimensions:
        needed = " or ".join(NOUN[dimension] for dimension in dimensions)
        raise ValueError(f"'{text}' is {NOUN[unit.dimension]}, but {needed} is needed")
    value = number * unit.factor
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is not finite")
    return value, unit.dimension
