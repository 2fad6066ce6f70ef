"""Text such as "11 mm" to a float in the base units: the one unit grammar of cases, headings and comments."""

import functools
import math
import re
import unicodedata
from fractions import Fraction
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
    "nm": Unit(1e-9, "length"),
    "ft": Unit(12 * u.inch, "length"),
    "thou": Unit(u.inch / 1000, "length"),
    "kPa": Unit(1e-3, "stress"),
    "daN": Unit(10 * u.N, "force"),
    "kgf": Unit(9.80665 * u.N, "force"),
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

# In another letter case these are other units: mN, Nm.
_EXACT_NAMES = {"MN", "nm", "ft", "daN"}
_ANY_CASE = "N kN lbf kip kgf MPa GPa kPa Pa ksi psi m cm mm um in thou s ms min h Hz deg rad"
_NAMES = {name.lower(): name for name in _ANY_CASE.split()} | {
    "inch": "in", "inches": "in", "\u03bcm": "um", "micron": "um", "microns": "um", "kips": "kip", "lb": "lbf",
    "lbs": "lbf", "sec": "s", "secs": "s", "seconds": "s", "newtons": "N",
    **{f"{prefix}met{end}": f"{letter}m" for prefix, letter in (("", ""), ("milli", "m"), ("centi", "c"))
       for end in ("re", "res", "er", "ers")},
}  # fmt: skip
_FORCE_AND_LENGTH: dict[Dimension, tuple[float, float]] = {
    "length": (0, 1), "area": (0, 2), "force": (1, 0), "stress": (1, -2), "K": (1, -1.5),
}  # fmt: skip

_SIGNS = str.maketrans("\u2212\u2013\u2044\u00b7\u22c5\u2219\u00d7{}", "--/****()")
_CYCLES = {"": 1.0, "k": 1e3, "M": 1e6}
_CYCLE = r"(?:cycles?|cyc\.?|zyklus|c)"
_PER_CYCLE = re.compile(
    r"(?:\s*/\s*|[\s_]per[\s_]+|_)"
    r"(?:(?P<k>k|kilo|thousand |1000 ?|10\^3 ?)|(?P<M>(?-i:M)|mega|million |10\^6 ?))?"
    rf"{_CYCLE}$|[\s*.]+{_CYCLE}\s*\^?\s*(?:-1|\(-1\))$",
    re.IGNORECASE,
)
_RUN_TOGETHER = re.compile(r"^(mpa|ksi|psi|pa)(?=sqrt|root|(?:[cmu]?m|in|inch)[\^(\d.])", re.IGNORECASE)
_ROOT = re.compile(r"(?:sqrt|root|\u221a)[\s_]*(?:\(\s*([^\W\d]+)\s*\)|([^\W\d]+))", re.IGNORECASE)
# Names with small plain exponents only: pint would also evaluate "9**9**9", and read "2 000 mm" as 0.
_POWER = r"-?(?:\d/[1-9]|\d?\.\d+|\d)"
_FACTOR = (
    r"(?P<joint>\s*/\s*|\s+per\s+|[\s*._-]*)(?P<name>{name})"
    rf"(?P<power>\s*\^\s*(?:{_POWER}|\({_POWER}\))|\({_POWER}\)|(?!1(?!/)){_POWER}| (?:1/2|0\.5))?"
)
_EVERYDAY_FACTOR = re.compile(_FACTOR.format(name=r"[^\W\d_]+"))
_PINT_FACTOR = re.compile(_FACTOR.format(name=r"(?:[^\W\d]|[\u00b0%])+"))

Factors = list[tuple[str, float]]  # names, and their powers


class StoredUnit(str):
    """A unit in a stored file. Release 0.1.0 took "mm/turn", so that must open; its angle counts as one cycle."""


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


def _without_cycles(text: str) -> tuple[str, str | None]:
    """A unit in plain signs less its "per cycle", and the prefix of that cycle: None where there is none."""
    plain = unicodedata.normalize("NFKC", text).strip().translate(_SIGNS).replace("**", "^")
    plain = re.sub(r"(?i)^([kmg]) (?=(?:pa|n)$)", r"\1", plain)
    plain = re.sub(r"(?<=\d)[,*](?=\d)", ".", plain)
    per = _PER_CYCLE.search(plain)
    return (plain, None) if per is None else (plain[: per.start()], per.lastgroup or "")


def _factors(plain: str, pattern: re.Pattern[str]) -> Factors:
    """The factors of a product of units; none where the text is no such product."""
    plain = _ROOT.sub(lambda root: f" {root[1] or root[2]}^0.5", _RUN_TOGETHER.sub(r"\1 ", plain))
    plain = re.sub(r"(?<=.)\(([^\W\d]+)\)", r" \1", plain)
    plain = re.sub(r"\b(?:square|sq) (\w+)|(\w+) squared", lambda area: f"{area[1] or area[2]}^2", plain)
    factors: Factors = []
    position = 0
    while position < len(plain):
        factor = pattern.match(plain, position)
        if factor is None or len(factors) == 5 or bool(factor["joint"]) != bool(factors):
            return []
        power = float(Fraction((factor["power"] or "1").strip("^() \t\n")))
        factors.append((factor["name"], -power if factor["joint"].strip() in ("/", "per") else power))
        position = factor.end()
    return factors


def _everyday_name(name: str) -> str | None:
    return name if name in _EXACT_NAMES else _NAMES.get(name.lower())


def _everyday_factors(plain: str) -> Factors:
    factors = _factors(plain, _EVERYDAY_FACTOR)
    known = [(name, power) for typed, power in factors if (name := _everyday_name(typed))]
    return known if len(known) == len(factors) else []


def _product(factors: Factors) -> Unit | None:
    """The unit that common factors come to, where it is one of ours."""
    if len(factors) == 1 and factors[0][1] == 1:
        return COMMON_UNITS.get(factors[0][0])
    size, forces, lengths = 1.0, 0.0, 0.0
    for name, power in factors:
        if name not in COMMON_UNITS or COMMON_UNITS[name].dimension not in _FORCE_AND_LENGTH:
            return None
        force, length = _FORCE_AND_LENGTH[COMMON_UNITS[name].dimension]
        size, forces, lengths = (
            size * COMMON_UNITS[name].factor ** power,
            forces + power * force,
            lengths + power * length,
        )
    dimension = next((name for name, powers in _FORCE_AND_LENGTH.items() if powers == (forces, lengths)), None)
    return None if dimension is None else Unit(size, dimension)


def _spelled(factors: Factors) -> str:
    def joined(place: int, name: str, power: float) -> str:
        joint, shown = ("", power) if place == 0 else ("/" if power < 0 else "*", abs(power))
        return f"{joint}{name}" + ("" if shown == 1 else f"^{shown:g}")

    return "".join(joined(place, *factor) for place, factor in enumerate(factors))


@functools.lru_cache(maxsize=1024)
def standard_spelling(text: str) -> str | None:
    """An everyday unit, however it is typed, as we write it; None for any other text. Never starts pint."""
    plain, cycle = _without_cycles(text[:61])
    factors = _everyday_factors(plain) if len(text) <= 60 else []
    unit = _product(factors)
    if unit is None:
        return factors[0][0] if [power for _, power in factors] == [1] and cycle is None else None
    if cycle is not None:
        return f"{_spelled(factors)}/{cycle}cycle" if unit.dimension == "length" else None
    if unit.dimension == "stress":  # N/mm^2 is MPa
        named = (name for name, known in COMMON_UNITS.items() if known.dimension == "stress")
        return next((n for n in named if math.isclose(COMMON_UNITS[n].factor, unit.factor)), _spelled(factors))
    return _spelled(factors)


def _rare_unit(text: str, plain: str) -> Unit:
    factors = [(_everyday_name(name) or name, power) for name, power in _factors(plain, _PINT_FACTOR)]
    unknown = ValueError(f"'{text}' is not a known unit")
    if not factors:
        raise unknown
    try:
        angles = [name for name, _ in factors if unit_from_pint(name).dimension == "angle"]
    except ValueError:
        raise unknown from None
    if angles and len(factors) > 1:
        if not isinstance(text, StoredUnit):
            raise ValueError(f"'{text}' has '{angles[0]}' inside it, which is an angle here; a rate is as \"mm/cycle\"")
        factors = [factor for factor in factors if factor[0] not in angles]
    return unit_from_pint(_spelled(factors))


@functools.lru_cache(maxsize=256, typed=True)
def parse_unit(text: str) -> Unit:
    """Read a unit such as "kN", "N/mm2", "mm per cycle" or "ksi*sqrt(in)". Raises ValueError with the reason."""
    if text in COMMON_UNITS:
        return COMMON_UNITS[text]
    if len(text) > 80:
        raise ValueError(f"'{text}' is not a known unit")
    # To pint these are real units, a billion times too small or an angle; from an engineer they are slips.
    if slip := re.search(r"\b(mPa|mil|mils)\b", text):
        meant = "MPa" if slip[1] == "mPa" else "thou"
        raise ValueError(f"'{slip[1]}' is ambiguous here; did you mean '{meant}'?")
    plain, cycle = _without_cycles(text)
    if plain.lower() in ("cycle", "cycles"):
        return Unit(1.0, "number")
    unit = _product(_everyday_factors(plain)) or _rare_unit(text, plain)
    return Unit(unit.factor / _CYCLES[cycle or ""], unit.dimension)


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
