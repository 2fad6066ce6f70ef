"""What a column's heading says: its name, its unit, and the part that it plays."""

import math
import re
from typing import NamedTuple

from striation.core.quantities import Dimension, parse_unit, standard_spelling
from striation.files.tabular.cells import FULL_WIDTH
from striation.files.tabular.multipliers import split_multiplier

TIME_UNITS = {"s", "ms", "min", "h", "d"}
_NO_UNIT = {"", "-", "--", "\u2013", "\u2212", "1", "none", "normalised", "normalized", "dimensionless"}
_ONLY_IN_HEADINGS = {"cycles", "%", "mil", "mils"}  # a mil is noticed here, and refused where it is used
_BRACKETS = re.compile(r"[(\[](?:[^()\[\]]|\([^()]*\))*[)\]]")

PEAK_TO_PEAK = re.compile(
    r"(?i)(?<![a-z])(?:(?P<end>peak|pk|p|spitze)[\s_-]*(?:to|2)?[\s_-]*(?P=end)"
    r"|(?:peak|pk)[\s_-]*to[\s_-]*(?:valley|trough))(?![a-z])"
)
# What may stand in the brackets beside a unit, as in "(MPa, peak-to-peak)", and belongs to the name.
_QUALIFIER = re.compile(
    rf"{PEAK_TO_PEAK.pattern}|\b(?:half|semi|double|full|total|cumulative|rms|log\d*|2[ac]|amplitude|range|max|peak"
    r"|mean|effective|applied|reversals)\b|\u00b1|\+/-"
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DURATION_WORDS = _words("duration period dauer dwell hold")
TIME_WORDS = (DURATION_WORDS - {"dwell", "hold"}) | _words(
    "time timestamp date datetime elapsed seconds minutes hours hrs days years zeit laufzeit datum stunden temps tiempo"
)
INDEX_WORDS = _words("index idx sample point row step no nr id cycle segment block level unnamed record")
LOAD_WORDS = _words("load loads force stress stresses sigma \u03c3 kraft last spannung contrainte charge")
MAX_WORDS = _words("max maximum maxima peak smax pmax fmax sigmamax")
MIN_WORDS = _words("min minimum minima valley trough smin pmin fmin sigmamin")
COUNT_WORDS = _words("count counts cycles n repeats repetitions occurrences anzahl zyklen reversals")
LENGTH_WORDS = _words("a crack length x distance depth position")
_KNOWN_WORDS = TIME_WORDS | INDEX_WORDS | LOAD_WORDS | MAX_WORDS | MIN_WORDS | COUNT_WORDS | LENGTH_WORDS
_PARTS = _words(
    "max min peak mean range amplitude amp alt half semi double total gesamt num stress load force sigma \u03c3 kraft "
    "spannung cycles cycle zyklen count crack length depth size"
)
_COMPOUNDS = {first + second: (first, second) for first in _PARTS | {"n"} for second in _PARTS}


def words_of(text: str) -> frozenset[str]:
    """The words of a text in lower case: "MaxStress_2" and "maxstress 2" have max, stress and 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return frozenset(
        part for word in re.findall(r"[^\W\d_]+|\d+", spaced.lower()) for part in _COMPOUNDS.get(word, [word])
    )


class Heading(NamedTuple):
    text: str  # as typed
    name: str  # without the unit
    unit: str | None
    multiplier: float = 1.0  # as typed; "x 10^3" alone does not say which way it goes
    multiplies_unit: bool = False  # as in "(10^3 N)", which does

    @property
    def words(self) -> frozenset[str]:
        return words_of(self.name)

    @property
    def measures(self) -> Dimension | None:
        return dimension_of(self.unit)

    @property
    def has_load_unit(self) -> bool:
        return self.measures in ("force", "stress")

    @property
    def key(self) -> str:
        """The name's letters and digits in lower case: "da/dN" gives "dadn"."""
        return re.sub(r"[\W_]", "", self.name.lower().replace("\u2206", "\u03b4"))

    @property
    def is_time(self) -> bool:
        if self.has_load_unit:
            return False
        is_symbol = self.key == "t" or self.name.endswith(".t")  # the second is a field of a MATLAB structure
        return self.unit in TIME_UNITS or is_symbol or bool(self.words & TIME_WORDS)

    @property
    def is_index(self) -> bool:
        return not self.has_load_unit and self.words <= INDEX_WORDS | {"number", "0", "i"}

    @property
    def is_load(self) -> bool:
        if self.unit is not None:
            return self.has_load_unit or (bool(self.words & LOAD_WORDS) and not known_unit(self.unit))
        return bool(self.words & LOAD_WORDS) and not self.words & (TIME_WORDS | INDEX_WORDS | {"case"})

    @property
    def is_familiar(self) -> bool:
        """Whether this is surely a column's name, and neither a title nor a mistyped number."""
        if self.unit and known_unit(self.unit):
            return not self.text[0].isdigit()
        return bool(self.words) and self.words <= _KNOWN_WORDS | {"value", "values", "signal", "t"}


def known_unit(text: str) -> str | None:
    """The standard spelling of an everyday unit; None for any other text, and for an area: "M2" is a name."""
    if text.lower() in _ONLY_IN_HEADINGS:
        return text.lower()
    unit = standard_spelling(text)
    return None if unit and re.fullmatch(r"\w+(\^2|\*\w+)", unit) else unit


def dimension_of(unit: str | None) -> Dimension | None:
    """What an everyday unit measures; a rate is a length, as in `parse_unit`."""
    spelled = standard_spelling(unit or "")
    if spelled in TIME_UNITS:
        return "time"
    return None if spelled in (None, "Hz") else parse_unit(spelled).dimension


def tidy_unit(text: str) -> str | None:
    """A stated unit, without its brackets. One that we do not know is kept, for the caller to judge."""
    text = text.translate(FULL_WIDTH).strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    return None if text.lower() in _NO_UNIT else known_unit(text) or text


def looks_like_unit(text: str) -> bool:
    bracketed = text[:1] + text[-1:] in ("()", "[]")
    parts = text.split("/")
    if len(parts) == 2 and all(map(standard_spelling, parts)):  # such as um/m
        return True
    return bracketed or text.lower() in _NO_UNIT or known_unit(split_multiplier(text, in_unit=True)[0]) is not None


def parse_heading(text: str) -> Heading:
    """Split "Load (kN)", "Load [kN]", "Load / kN", "Load, kN" or "load_kN" into name, unit and multiplier."""
    text = " ".join(text.translate(FULL_WIDTH).split())[:300]
    return heading_of(text, *_name_and_unit(text))


def heading_of(text: str, name: str, unit_text: str) -> Heading:
    """A heading from its parts, either of which may hold a multiplier."""
    unit, of_unit = tidy_unit(unit_text), 1.0
    if unit is not None and not known_unit(unit):
        qualifiers = [found[0] for found in _QUALIFIER.finditer(unit)]
        rest, multiplier = split_multiplier(_QUALIFIER.sub("", unit).strip(" ,;-"), in_unit=True)
        name = " ".join([name, *qualifiers])
        if qualifiers or multiplier != 1:
            unit, of_unit = tidy_unit(rest), multiplier
    name, of_name = split_multiplier(name, in_unit=False)
    if of_name != 1:  # said twice, as in "kcycles (x1000)", it is still one multiplier
        return Heading(text, name, unit, of_name if of_unit in (1, of_name) else math.nan)
    return Heading(text, name, unit, of_unit, unit is not None)


def _name_and_unit(text: str) -> tuple[str, str]:
    start = _last_brackets(text)
    if start is not None and re.search(r"(?i)(sqrt|\^|\u221a)$", text[:start]):
        start = None
    if start is None or not known_unit(text[start + 1 : -1].strip()):
        for inner in _BRACKETS.finditer(text[:start]):  # as in "Stress (MPa) max"
            is_root = re.search(r"(?i)(sqrt|\u221a|mpa|ksi|psi)\W?$", text[: inner.start()])
            if not is_root and dimension_of(inner[0][1:-1].strip()) in ("force", "stress", "K", "length"):
                return f"{text[: inner.start()].strip()} {text[inner.end() :].strip()}".strip(), inner[0]
    if start is not None:
        name, unit = text[:start].strip(), text[start:]
        return (f"{split[0]} {unit}", split[1]) if _is_aside(unit) and (split := _suffixed(name)) else (name, unit)
    if split := _suffixed(text):
        return split
    is_own_unit = len(text) > 1 and dimension_of(known_unit(text)) in ("force", "stress", "length")
    return text, text if is_own_unit else ""


def _is_aside(brackets: str) -> bool:
    return _QUALIFIER.fullmatch(brackets[1:-1].strip()) is not None


def _suffixed(text: str) -> tuple[str, str] | None:
    for gap in re.finditer(r" in |\s*[,/]\s*|[ _]", text):
        name, suffix = text[: gap.start()], text[gap.end() :]
        # "stress_min" is not in minutes, nor "power_n" in newtons, nor "load_cycles" a load.
        if not name or suffix.lower() in ("min", "cycles", "h") or not (unit := known_unit(suffix)):
            continue
        if unit != "N" or words_of(name) & (LOAD_WORDS | MAX_WORDS | MIN_WORDS):
            return name, suffix
    return None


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
