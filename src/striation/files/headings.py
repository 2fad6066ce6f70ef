"""What a column's heading says: its name, its unit, and the part that it plays."""

import re
from typing import NamedTuple

from striation.files.cells import FULL_WIDTH

_SPELLED = "N kN lbf kip MPa GPa kPa Pa ksi psi m cm mm um in s ms min h Hz deg rad"
_UNITS = {unit.lower(): unit for unit in _SPELLED.split()} | {
    "inch": "in", "inches": "in", "\u00b5m": "um", "\u03bcm": "um", "sec": "s", "secs": "s", "seconds": "s",
    "kips": "kip", "lb": "lbf", "lbs": "lbf", "n/mm2": "MPa", "n/mm^2": "MPa", "n/mm\u00b2": "MPa",
    "cycles": "cycles", "kcycles": "kcycles", "%": "%",
}  # fmt: skip
LOAD_UNITS = {"N", "kN", "MN", "lbf", "kip", "MPa", "GPa", "kPa", "Pa", "ksi", "psi"}
LENGTH_UNITS = {"m", "cm", "mm", "um", "in"}
TIME_UNITS = {"s", "ms", "min", "h", "d"}
_NO_UNIT = {"", "-", "--", "\u2013", "\u2212", "1", "none", "normalised", "normalized", "dimensionless"}

_LENGTH = r"(mm|cm|m|inch|in|um|[\u00b5\u03bc]m)"
_HALF = r"(?:\^|\*\*)?[({]?(?:0?[.,]5|1/2|\u00bd)[)}]?"
_K_UNIT = re.compile(
    rf"(mpa|ksi|psi|pa)[\s*._\u00b7-]*(?:(?:sqrt|root|\u221a)[\s_]*\(?{_LENGTH}\)?|\(?{_LENGTH}\)?{_HALF})"
)
_RATE_UNIT = re.compile(rf"{_LENGTH}(?:\s*/\s*|[\s_]per[\s_]|_)(?:cycles?|cyc\.?|c)")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TIME_WORDS = _words("time timestamp date datetime elapsed seconds zeit laufzeit datum temps tiempo")
INDEX_WORDS = _words("index idx sample point row step no nr id cycle segment block level unnamed")
LOAD_WORDS = _words("load loads force stress stresses sigma \u03c3 kraft last spannung contrainte charge")
MAX_WORDS = _words("max maximum peak smax pmax fmax sigmamax")
MIN_WORDS = _words("min minimum valley trough smin pmin fmin sigmamin")
COUNT_WORDS = _words("count counts cycles n repeats repetitions occurrences anzahl")
LENGTH_WORDS = _words("a crack length x distance depth position")
_KNOWN_WORDS = TIME_WORDS | INDEX_WORDS | LOAD_WORDS | MAX_WORDS | MIN_WORDS | COUNT_WORDS | LENGTH_WORDS


class Heading(NamedTuple):
    text: str  # as typed
    name: str  # without the unit
    unit: str | None

    @property
    def words(self) -> frozenset[str]:
        """The words of the name in lower case: "MaxStress_2" has max, stress and 2."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", self.name)
        return frozenset(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))

    @property
    def key(self) -> str:
        """The name's letters and digits in lower case: "da/dN" gives "dadn"."""
        return re.sub(r"[\W_]", "", self.name.lower().replace("\u2206", "\u03b4"))

    @property
    def is_time(self) -> bool:
        if self.unit in LOAD_UNITS:
            return False
        return self.unit in TIME_UNITS or self.key == "t" or bool(self.words & TIME_WORDS)

    @property
    def is_index(self) -> bool:
        return self.unit not in LOAD_UNITS and self.words <= INDEX_WORDS | {"number", "0", "i"}

    @property
    def is_load(self) -> bool:
        if self.unit is not None:
            return self.unit in LOAD_UNITS or (bool(self.words & LOAD_WORDS) and not known_unit(self.unit))
        return bool(self.words & LOAD_WORDS) and not self.words & (TIME_WORDS | INDEX_WORDS | {"case"})

    @property
    def is_familiar(self) -> bool:
        """Whether this is surely a column's name, and neither a title nor a mistyped number."""
        if self.unit and known_unit(self.unit):
            return not self.text[0].isdigit()
        return bool(self.words) and self.words <= _KNOWN_WORDS | {"value", "values", "signal", "t"}


def known_unit(text: str) -> str | None:
    """The standard spelling of an everyday unit typed in any letter case; None for any other text."""
    if text == "MN":  # by its case alone, because mN is a unit too
        return text
    lower = text.lower()
    if k_unit := _K_UNIT.fullmatch(lower):
        return f"{_UNITS[k_unit[1]]}*{_UNITS[k_unit[2] or k_unit[3]]}^0.5"
    if rate_unit := _RATE_UNIT.fullmatch(lower):
        return f"{_UNITS[rate_unit[1]]}/cycle"
    return _UNITS.get(lower.replace(" ", ""))


def tidy_unit(text: str) -> str | None:
    """A stated unit, without its brackets. One that we do not know is kept, for the caller to judge."""
    text = text.translate(FULL_WIDTH).strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    return None if text.lower() in _NO_UNIT else known_unit(text) or text


def looks_like_unit(text: str) -> bool:
    bracketed = text[:1] + text[-1:] in ("()", "[]")
    return bracketed or text.lower() in _NO_UNIT or known_unit(text) is not None


def parse_heading(text: str) -> Heading:
    """Split "Load (kN)", "Load [kN]", "Load / kN", "Load, kN" or "load_kN" into name and unit."""
    text = " ".join(text.translate(FULL_WIDTH).split())[:300]
    if (start := _last_brackets(text)) is not None and not re.search(r"(?i)(sqrt|\^|\u221a)$", text[:start]):
        return Heading(text, text[:start].strip(), tidy_unit(text[start:]))
    for gap in re.finditer(r" in |\s*[,/]\s*|[ _]", text):
        name, suffix = text[: gap.start()], text[gap.end() :]
        # "stress_min" is not in minutes, nor "power_n" in newtons, nor "load_cycles" a load.
        if not name or suffix.lower() in ("min", "cycles", "h") or not (unit := known_unit(suffix)):
            continue
        if unit != "N" or Heading(name, name, None).words & (LOAD_WORDS | MAX_WORDS | MIN_WORDS):
            return Heading(text, name, unit)
    if (unit := known_unit(text)) in LOAD_UNITS - {"N"}:
        return Heading(text, text, unit)
    return Heading(text, text, None)


def _last_brackets(text: str) -> int | None:
    """Where the brackets that end the text open. They may nest, as in "dK (MPa*sqrt(m))"."""
    if not text.endswith((")", "]")):
        return None
    depth = 0
    for position in range(len(text) - 1, -1, -1):
        depth += (text[position] in ")]") - (text[position] in "([")
        if depth == 0:
            return position
    return None


def units_in_remarks(remarks: list[str]) -> list[str]:
    """The everyday units that titles and comments give in brackets or after "Units:"."""
    found = []
    for remark in remarks:
        pieces = re.findall(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]", remark[:500])
        if stated := re.search(r"(?i)\bunits?\b\s*[:=]?(.*)", remark[:500]):
            pieces += re.split(r"[,;]|\band\b", stated[1])
        for piece in pieces:
            piece = piece.strip(" .")
            if unit := known_unit(piece) or known_unit(parse_heading(piece).unit or ""):
                found.append(unit)
    return list(dict.fromkeys(found))
