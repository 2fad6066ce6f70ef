"""A multiplier in a heading or a remark: "x 10^-6", "1e3", "Millions of", "kcycles"."""

import math
import re

_WORDS = {
    "hundred": 1e2, "thousand": 1e3, "tausend": 1e3, "tsd": 1e3, "k": 1e3, "kilo": 1e3, "million": 1e6,
    "millionen": 1e6, "mio": 1e6, "m": 1e6, "mega": 1e6, "billion": 1e9, "giga": 1e9, "thousandth": 1e-3,
}  # fmt: skip
_RAISED = str.maketrans("\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u2212", "-0123456789-")
_TIMES = r"(?:(?<![^\W_])x|[*\u00d7])\s*"
_POWER = r"(?:10\s*(?:\^|\*\*)\s*[({]?|1(?:\.0)?e)(?P<power>[-+]?\d{1,2})(?!\d)(?:(?<=[({]\d)[)}]|(?<=[({].\d)[)}])?"
_CYCLES = r"(?:cycles?|cyc|zyklen)(?![a-z]|\s*[\^-])"
_ANYWHERE = [
    rf"(?:{_TIMES}|/\s*|(?<![\w.]))" + _POWER,
    rf"{_TIMES}(?:10(?=-)|e)(?P<power>[-+]?\d{{1,2}})(?!\d)",
    rf"(?:{_TIMES}|/\s*)(?P<number>10+(?:,000)*|1(?:,000)+|0\.0*1)(?![\d.])",
    r"^(?P<number>\d+(?:\.\d+)?)\s*(?:x\s|[*\u00d7])\s*(?=[^\W\d])",
    r"(?:\sx\s+|\s*[*\u00d7]\s*|(?<=[a-z)])\s*/\s*)(?P<number>\d+(?:\.\d+)?)$",
    rf"(?:\bin\s+)?(?<![\w.])(?P<number>1(?:,?000)+|'?000)(?:'?s\b(?:\s+of\b)?|(?=\s*{_CYCLES}))",
    r"(?:\bin\s+)?(?<![a-z])(?P<word>hundred|thousandth|thousand|tausend|tsd|millionen|million|mio|billion)s?(?![a-z])"
    r"\.?(?:[\s_]+of(?![a-z]))?",
    rf"(?<![a-z])(?P<word>kilo|mega|giga|k|m(?=[cz]))[\s_-]?(?={_CYCLES})",
]
_IN_A_UNIT = [r"^(?:10(?=-)|e)(?P<power>[-+]\d{1,2})(?!\d)", r"^(?P<number>1(?:,?000)+|'?000)$", r"^(?P<word>(?-i:k))$"]
_PATTERNS = {
    False: [re.compile(pattern, re.IGNORECASE) for pattern in _ANYWHERE],
    True: [re.compile(pattern, re.IGNORECASE) for pattern in _ANYWHERE + _IN_A_UNIT],
}


def split_multiplier(text: str, in_unit: bool) -> tuple[str, float]:
    """The text without its multiplier, and the number that was typed: 1 for none, NaN for several.

    A plain number before a unit is left alone, since "(100 kN)" is as likely the load cell's capacity.
    """
    plain = re.sub(r"10(?=[\u207b\u00b9\u00b2\u00b3\u2074-\u2079])", "10^", text).translate(_RAISED)
    for pattern in _PATTERNS[in_unit]:
        if (found := pattern.search(plain)) and not _is_per_something(found):
            rest = " ".join(f"{plain[: found.start()]} {plain[found.end() :]}".replace("( )", "").split()).strip(" ,*_")
            if rest or in_unit:
                rest, further = split_multiplier(rest, in_unit)
                return rest, _value(found.groupdict()) if further == 1 else math.nan
    return text, 1.0


def _is_per_something(found: re.Match[str]) -> bool:
    """Whether the number belongs to a span, as in "Cycles per 1000 flights"."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    is_divisor = re.search(r"(?i)\bper\s*$|/\s*$", before) or found[0].startswith("/")
    return bool(is_divisor and re.match(rf"(?i)\s*(?!{_CYCLES})[a-z]", after))


def _value(parts: dict[str, str]) -> float:
    if "power" in parts:
        return float(f"1e{parts['power']}")
    if "word" in parts:
        return _WORDS[parts["word"].lower()]
    return 1e3 if parts["number"].lstrip("'") == "000" else float(parts["number"].replace(",", ""))
