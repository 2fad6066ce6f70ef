"""The words that change no column's meaning, and how to find the rest of a heading."""

import re

from striation.files.tabular.headings import Heading, known_unit, words_of

# Where a quantity was taken, and with what.
_PLACES = words_of(
    "wing root spar rib skin panel frame stringer fuselage tail fin gear strut guy mast tower blade hub disc disk "
    "shaft axle wheel arm link rod bolt pin lug hole bore weld toe joint plate beam girder deck flange web pipe wall "
    "left right front rear top bottom inner outer specimen coupon part station location "
    "sensor gauge gage cell channel chan ch kanal actuator rig test run fe fea fem"
)
_FILLERS = words_of("the of at in on for value values data wert measured applied actual nominal signal")
NEUTRAL_WORDS = _PLACES | _FILLERS

# A column that names one of these is another quantity, whatever else its heading says.
OTHER_QUANTITIES = words_of(
    "temperature temp temperatur frequency frequenz humidity displacement position extension stroke travel weg strain "
    "dehnung voltage potential compliance adc speed altitude id"
)

# Signs that stand for a calculation: a power, a share, a bound, a negative, a complement, a quotient or a sum.
_SIGNS = re.compile(r"[%^\u00b2\u00b3<>\u2264\u2265\u221a*=]|^-|(?<![\w.])1\s*-|(?<![\d+])/|(?<=\s)[-+](?=\s*\d)")
# Numbers and single Latin letters are labels, as in "Load 2" or "Gauge B". But "1000" and "k" are multipliers.
_LABEL = re.compile(r"(?!100+$|k$)(?:\d+|[a-z])")


def unknown_words(heading: Heading, known: frozenset[str], phrases: re.Pattern[str] | None = None) -> list[str]:
    """What is left of a heading without its unit, the `phrases`, the `known` words and the neutral ones."""
    text = "" if known_unit(heading.name) else heading.name
    if heading.unit and not known_unit(heading.unit):
        text += f" {heading.unit}"
    if phrases is not None:
        text = phrases.sub(" ", text)
    words = words_of(text) - known - NEUTRAL_WORDS
    unknown = [word for word in words if not _LABEL.fullmatch(word)]
    return sorted(unknown, key=text.lower().find) + _SIGNS.findall(text)
