"""The parts that a column can play in a table of loads, and the words that may stand in its heading."""

import re
from typing import NamedTuple

from striation.files.tabular.certainty import Kind
from striation.files.tabular.headings import (
    COUNT_WORDS,
    LOAD_WORDS,
    MAX_WORDS,
    MIN_WORDS,
    PEAK_TO_PEAK,
    Heading,
    words_of,
)
from striation.files.tabular.qualifiers import CYCLE_WORDS, LEVEL_WORDS

EXCEEDANCE_WORDS = words_of("exceedance exceedances exceedence exceedences exceeding exceeded \u00fcberschreitungen")
_PRESSURE_WORDS = words_of("pressure pressures druck innendruck pression presi\u00f3n")
_PRESSURE_UNITS = words_of("bar mbar barg bara atm psig psia kpag mpag")
_QUANTITY = (
    LOAD_WORDS
    | _PRESSURE_WORDS
    | words_of("forces sig axial normal longitudinal hoop vertical lateral bending membrane tension tensile remote")
    | words_of("gross bypass bearing normalised normalized internal suction discharge line inlet outlet")
)
_SIZE = words_of("half halves semi double full total zero to pk pp delta cyclic")
_COUNTING = COUNT_WORDS | CYCLE_WORDS | words_of("number num no nr rainflow counted occurrence half halves")

_SPAN = re.compile(
    r"(?i)(?:(?<![a-z])(?:per|in|pro)(?![a-z])|/)[\s_]*(?P<number>10\^\d|1e\d|\d[\d,]*|thousand|million)?[\s_]*"
    r"(?:(?P<hours>(?:flight[\s_-]*)?(?:hours?|hrs?|h)|fh)|(?P<flights>flights?|flts?|missions?)"
    r"|(?P<other>blocks?|pass(?:es)?|laps?|days?|weeks?|months?|years?|yr|life|lifetime|km|miles?))(?![a-z])"
)
_AT_LEAST = r">=?|\u2265"
_SYMBOL = r"(?<![a-z])(?:delta|\u03b4|d)?(?:s|f|p|\u03c3|sig|sigma)(?:xx|yy|zz|[xyzam]|alt|mean|max|min)?(?![a-z])"
_SYMBOLS = re.compile(rf"{PEAK_TO_PEAK.pattern}|{_SYMBOL}")

LEVELS: dict[str, frozenset[str]] = {
    level: _QUANTITY | words | _SIZE | words_of("from cycle level") for level, words in LEVEL_WORDS.items()
}
LEVELS["range"] |= LEVEL_WORDS["amplitude"]  # a double amplitude
LEVELS["amplitude"] |= LEVEL_WORDS["range"] | {"peak"}  # a half range, or a peak amplitude
COUNTS = {
    "count": _COUNTING | words_of("full whole closed load stress"),
    "half_cycles": _COUNTING,
    "exceedances": _COUNTING | EXCEEDANCE_WORDS | words_of("cumulative cum level load stress times or equal equalled"),
}
SIGNAL = Kind(
    {
        "load": _QUANTITY
        | MAX_WORDS
        | MIN_WORDS
        | words_of("amplitude history sequence spectrum turning points level levels log")
    },
    _SYMBOLS,
    scaled=frozenset({"load"}),
)
LOAD_ROLES = ("load", *LEVELS, *COUNTS)


def counted_kind(unused_levels: set[str], refuses_guesses: bool) -> Kind:
    """A level that is not used, such as a mean beside max and min, only repeats what the others say."""
    others = EXCEEDANCE_WORDS.union(words_of("cumulative cum total damage failure life allowable"))
    others = others.union(*(words for level, words in LEVEL_WORDS.items() if level in unused_levels))
    phrases = re.compile(f"{_SYMBOLS.pattern}|{_SPAN.pattern.removeprefix('(?i)')}|{_AT_LEAST}")
    roles = LEVELS | COUNTS
    if "mean" in unused_levels:
        others |= {"average", "avg"}
    return Kind(roles, phrases, others, frozenset(LEVELS) - {"ratio"}, refuses_guesses)


def counts_exceedances(heading: Heading) -> bool:
    """Whether a column counts the cycles that reach a level or go beyond it."""
    text = f"{heading.name} {heading.unit or ''}"
    words = words_of(text)
    is_named = words & EXCEEDANCE_WORDS or (words & COUNT_WORDS and re.search(_AT_LEAST, text))
    return bool(is_named) and not heading.has_load_unit


def is_pressure(heading: Heading) -> bool:
    if heading.words & {"stress", "stresses", "spannung"}:
        return False
    is_symbol = heading.measures == "stress" and re.fullmatch(r"(?:delta|\u03b4|d)?p(?:max|min|\d*)", heading.key)
    return bool(heading.words & _PRESSURE_WORDS or is_symbol) or str(heading.unit).lower() in _PRESSURE_UNITS


class Span(NamedTuple):
    """What the counts of a column are for, as in "per 1000 flights"."""

    text: str
    number: float
    unit: str  # "flights", "hours" or "other"


def span_of(heading: Heading) -> Span | None:
    found = _SPAN.search(f"{heading.name} {heading.unit or ''}")
    if found is None:
        return None
    typed = (found["number"] or "1").lower().replace(",", "").replace("10^", "1e")
    number = {"thousand": 1e3, "million": 1e6}.get(typed) or float(typed)
    return Span(found[0].strip(), number, str(found.lastgroup))
