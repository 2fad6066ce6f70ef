"""The material library: each group of constants with its source."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from striation.core.quantities import parse_quantity
from striation.core.warning import warning
from striation.errors import nearest
from striation.fields import KeyProblem

CAUTION = "not design data"


class Entry(NamedTuple):
    """The keys for one law's table, or for the `material` table."""

    keys: dict[str, Any]
    source: str
    stand_in: str = ""  # the alloy that the constants really belong to


_FAA = "DOT/FAA/AR-05/15, second-hand"
_SURFACE_STUDY = "the surface-crack study 'Fatigue life estimation of cracked structural components'"
_INCH = {"rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
_METRE = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}


def _faa(
    nasgro: tuple[float, ...], walker: tuple[float, ...], fracture: tuple[float, float, float], strength: int
) -> dict[str, Entry]:
    """L-T constants, in inch and ksi. `fracture` is KIc, Ak and Bk."""
    keys: dict[str, float | str] = dict(zip(("C", "n", "p", "q", "dk1", "cth_plus"), nasgro, strict=True))
    keys |= {"dk1": f"{keys['dk1']} ksi*in^0.5", "cth_minus": 0.1, "constraint": 2.0, "smax_over_flow": 0.3}
    keys |= {"k1c": f"{fracture[0]} ksi*in^0.5", "ak": fracture[1], "bk": fracture[2]}
    entries = {
        "nasgro": Entry(keys | _INCH, f"{_FAA}; ak and bk are round values that give the report's Kc"),
        "material": Entry({"yield_strength": f"{strength} ksi", "toughness": keys["k1c"]}, f"{_FAA}; toughness is KIc"),
    }
    if walker:
        entries["walker"] = Entry(dict(zip(("C", "m", "gamma"), walker, strict=True)) | _INCH, _FAA)
    return entries


def _cyclic(modulus: int, strength: int, hardening: float, sf: int, b: float, ef: float, c: float) -> Entry:
    keys = {
        "modulus": f"{modulus} MPa",
        "cyclic_strength": f"{strength} MPa",
        "cyclic_exponent": hardening,
        "fatigue_strength": f"{sf} MPa",
        "fatigue_strength_exponent": b,
        "fatigue_ductility": ef,
        "fatigue_ductility_exponent": c,
    }
    return Entry(keys, "commonly quoted strain-life constants, second-hand; the two ductility values are unverified")


_CYCLIC_7075 = _cyclic(71000, 977, 0.106, 1466, -0.143, 0.262, -0.619)
_CYCLIC_2024 = _cyclic(73100, 662, 0.070, 927, -0.113, 0.409, -0.713)

MATERIALS: dict[str, dict[str, Entry]] = {
    "2024-T3": _faa((0.8e-8, 3.2, 0.25, 1, 1.22, 1.21), (0.167e-8, 3.273, 0.618), (30, 1.0, 1.5), 53)
    | {"unigrow": _CYCLIC_2024._replace(stand_in="2024-T351")},
    "2024-T351": {"unigrow": _CYCLIC_2024},
    "7050-T7451": {"unigrow": _CYCLIC_7075._replace(stand_in="7075-T6")},
    "7075-T6": {"unigrow": _CYCLIC_7075},
    "7075-T651": _faa((0.3e-7, 2.8, 0.5, 1, 0.70, 1.30), (0.130e-7, 2.791, 0.650), (28, 0.75, 2.0), 75)
    | {"unigrow": _CYCLIC_7075._replace(stand_in="7075-T6")},
    "7475-T7351": _faa((0.4e-7, 2.6, 0.5, 1, 0.70, 2.40), (), (40, 1.0, 2.0), 61),
    "AISI-4130": {
        "paris": Entry({"C": 6.35e-12, "m": 3.99} | _METRE, f"{_SURFACE_STUDY}; depth direction, R = 0.1"),
        "material": Entry({"yield_strength": "415 MPa", "toughness": "80 MPa*m^0.5"}, _SURFACE_STUDY),
    },
    "Ti-6Al-4V": {
        "walker": Entry(
            {"C": 1e-10, "m": 2.33, "ratio_exponent": 1.0} | _METRE,
            "Boljanovic, Maksimovic and Posavljak (2016), threaded bar",
        )
    },
}


def entry(name: object, use: str, key: str) -> Entry:
    """A material's constants for a law type, or for "material". Blames `key` if there are none."""
    if not isinstance(name, str) or name not in MATERIALS:
        raise KeyProblem(key, f"{name!r} is not in the library; {nearest(str(name), MATERIALS)}")
    if use not in MATERIALS[name]:
        others = ", ".join(other for other, uses in MATERIALS.items() if use in uses)
        raise KeyProblem(key, f"the library has no {use} constants for {name}, only for {others}")
    return MATERIALS[name][use]


def yield_strength(name: str) -> float:
    """In MPa."""
    return parse_quantity(entry(name, "material", "material").keys["yield_strength"], "stress")[0]


def with_constants(keys: dict[str, Any], law: str, displaced: Iterable[str]) -> dict[str, Any]:
    """A law's keys, with the library's wherever the user gave neither that key nor one that displaces it."""
    constants = entry(keys["material"], law, "material").keys
    left_out = set(displaced)
    if "C" in constants and "C" in keys:
        left_out |= {"rate_unit", "k_unit"}  # the user's C is in the user's units
    elif "C" in constants and (clash := {"rate_unit", "k_unit", "m", "n"} & set(keys)):
        raise KeyProblem(min(clash), "would change the meaning of the library's C; give C too, or leave this out")
    return {key: value for key, value in constants.items() if key not in left_out} | keys


def notes(name: str | None, use: str) -> Iterable[str]:
    if name is not None:
        found = entry(name, use, "material")
        stand_in = f"; those of {found.stand_in} stand in for them" if found.stand_in else ""
        table = "material" if use == "material" else "law"
        text = f"{table}: the library's constants for {name} are {CAUTION}{stand_in}"
        yield warning("not-design-data", text, "either way")
