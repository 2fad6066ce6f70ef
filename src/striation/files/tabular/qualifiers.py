"""The words and multipliers of a heading that change what its numbers mean."""

import math
import re
from typing import Literal

from striation.errors import InputError
from striation.files.tabular.headings import (
    COUNT_WORDS,
    LOAD_WORDS,
    MAX_WORDS,
    MIN_WORDS,
    PEAK_TO_PEAK,
    Heading,
    words_of,
)

Level = Literal["max", "min", "range", "amplitude", "mean", "ratio", "from", "to", "unclear"]

RUNNING_WORDS = words_of("total gesamt cumulative cum accumulated elapsed exceedance exceedances")
CYCLE_WORDS = words_of("n cycles cycle cyc zyklen zyklus lastspiele reversals")
_TRANSFORMS = words_of("log lg ln rms squared")
_HALF_WORDS = words_of("half halves semi")
_HARMLESS = words_of("cycle number num no of load stress rainflow applied total 2 nf")
_PREFIXES = words_of("k m kilo mega mil mill lakh 1000 000")
LEVEL_WORDS: dict[Level, frozenset[str]] = {
    "max": MAX_WORDS,
    "min": MIN_WORDS,
    "range": words_of("range ranges schwingbreite"),
    "amplitude": words_of("amplitude amplitudes amp ampl alternating alt"),
    "mean": words_of("mean mittelspannung"),
    "ratio": words_of("ratio r"),
    "from": words_of("from von"),
    "to": words_of("to nach"),
}
_SYMBOLS: dict[Level, re.Pattern[str]] = {
    "range": re.compile(r"(?:delta|\u03b4)(?:s|p|f|\u03c3|sigma|stress|load|force)|d(?:s|\u03c3|sigma)"),
    "amplitude": re.compile(r"(?:s|\u03c3|sigma)(?:a|alt)"),
    "mean": re.compile(r"(?:s|\u03c3|sigma)(?:m|mean)"),
}
_QUALIFYING = _HALF_WORDS.union(*LEVEL_WORDS.values(), {"double", "full", "pk", "p", "pp"})
SAYS_HALF_CYCLES = re.compile(r"(?i)half[\s_-]*cycles|reversals")
SAYS_FULL_LENGTH = re.compile(r"(?i)(?:length|size|crack)s?\W+(?:(?:is|are|as)\s+)?2[ac]\b|tip.to.tip|total crack")
_FULL_LENGTH = re.compile(r"(?i)(?<![a-z\d.])2\s?[*\u00b7\u00d7]?\s?[ac](?![a-z\d])|tip[\s_-]*to[\s_-]*tip")


def level_of(heading: Heading) -> Level | None:
    """The part of a cycle that a column holds: "Peak-to-peak amplitude" is a range, and "Half range" an amplitude."""
    name, across = PEAK_TO_PEAK.subn(" ", re.sub(r"^(?:1\s*/\s*2|\u00bd|0\.5)", "half ", heading.name))
    words = words_of(name)
    levels = _named_levels(words, heading.key)
    if heading.is_time or levels == {"max", "min"}:  # peaks and valleys in turn are a signal
        return None
    if re.search(r"\u00b1|\+/-", name):
        levels.add("amplitude")
    if across or (levels == {"amplitude"} and "double" in words):
        levels, words = levels - {"amplitude"} | {"range"}, words - {"double"}
    if levels == {"range"} and words & _HALF_WORDS:
        return "amplitude"
    is_resized = words & (_HALF_WORDS | {"double", "twice"}) or re.match(r"2\D", name)
    if len(levels) > 1 or (levels and is_resized) or (levels == {"amplitude"} and "full" in words):
        return "unclear"
    return next(iter(levels), None)


def _named_levels(words: frozenset[str], key: str) -> set[Level]:
    levels = {level for level, names in LEVEL_WORDS.items() if words & names}
    levels |= {level for level, symbol in _SYMBOLS.items() if symbol.fullmatch(key)}
    if len(levels) > 1:  # "R" may also be a side, and "to" and "from" are ordinary words
        levels = {"ratio"} if "ratio" in words else levels - {"ratio"}
    if levels & {"max", "min"}:
        levels -= {"from", "to"}
    return {"amplitude"} if levels == {"amplitude", "max"} and "peak" in words else levels


def subject_of(heading: Heading) -> tuple[frozenset[str], str | None]:
    """What a level is a level of: "Force max (N)" and "Force min (N)" have the same."""
    return heading.words - _QUALIFYING, heading.unit


def is_count(heading: Heading) -> bool:
    """Whether a column counts cycles, for each row or as a running total."""
    words = heading.words
    is_symbol = heading.unit == "N" and words & COUNT_WORDS and not words & LOAD_WORDS  # as in "Cycles (N)"
    if (heading.has_load_unit and not is_symbol) or words & (MAX_WORDS | MIN_WORDS):
        return False
    return bool(words & COUNT_WORDS) or heading.unit == "cycles" or (counts_halves(heading) and "cycle" in words)


def counts_halves(heading: Heading) -> bool:
    return bool(heading.words & (_HALF_WORDS | {"reversals"})) or heading.key in ("2n", "2nf")


def is_plain_count(heading: Heading) -> bool:
    """Whether no word leaves the size of one count in doubt, as in "Cycles (incl. half cycles)" or "Cycles M"."""
    words = words_of(re.split(r"(?i)\bper\b|/(?=\s*\d+\s*[a-z])", heading.name)[0])
    if counts_halves(heading):
        return words | words_of(heading.unit or "") <= _HALF_WORDS | COUNT_WORDS | _HARMLESS
    return heading.multiplier != 1 or not words & _PREFIXES


def is_transformed(heading: Heading) -> bool:
    """Whether the numbers are a logarithm or the like of the quantity. A "Load log" is only a record."""
    if heading.words & (_TRANSFORMS - {"log"}):
        return True
    return re.search(r"(?i)^log(?:10|(?![a-z]))|log\s?10|[(\[]log\b|(?-i:^log[A-Z])", heading.text) is not None


def is_full_length(heading: Heading) -> bool:
    """Whether a crack size runs from tip to tip."""
    named = heading.words & {"total", "full", "overall"} and heading.words & {"crack", "length"}
    return bool(named or _FULL_LENGTH.search(heading.text)) or heading.key.endswith("2a")


def is_rate(heading: Heading) -> bool:
    words, key = heading.words, heading.key
    if is_transformed(heading) or re.search(r"(?i)d\W?2\s?[ac]|d[ac]\s*/\s*d(?!\s*n)", heading.name):
        return False
    named = "rate" in words and bool(words == {"rate"} or words & {"growth", "crack", "propagation"})
    return named or "fcgr" in words or key in ("growthrate", "crackgrowthrate") or bool(re.search("d[ac]dn", key))


def multiplier_of(label: str, heading: Heading) -> float:
    """What a column's numbers are to be multiplied by.

    Authors write both "x 10^6" and "x 10^-6" over the same numbers. Cycles only ever come in large units and rates
    in small ones, which settles it; for anything else only "(10^3 N)" is clear.
    """
    typed = heading.multiplier
    if typed == 1:
        return 1.0
    if typed > 0 and math.isclose(math.log10(typed), round(math.log10(typed))):
        if is_rate(heading) and heading.unit:
            return min(typed, 1 / typed)
        if is_count(heading) and not is_rate(heading):
            return max(typed, 1 / typed)
        if heading.multiplies_unit and heading.measures:
            return typed
    raise InputError(
        f"{label}: the multiplier in the heading '{heading.text}' can be read in more than one way; "
        "put it with the unit, as in '(10^3 N)', or save the plain numbers"
    )
