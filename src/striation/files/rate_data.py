"""What a rate table holds, and how its columns, ratios and units are named."""

import re
from dataclasses import dataclass

from striation.core.quantities import Dimension, unit_factor
from striation.errors import InputError
from striation.files.tabular.cells import to_number
from striation.files.tabular.grid import Floats
from striation.files.tabular.headings import Heading, dimension_of, words_of
from striation.files.tabular.qualifiers import is_transformed
from striation.files.tabular.remarks import units_in_remarks

_RATIO_WORDS = words_of("r ratio load stress force value")
_DELTA_K = re.compile(
    r"(?i)(?:(?<![a-z])(?:d|del|delta|[\u03b4\u2206?])[\s_-]*k[i1]?(?:app|applied)?(?![a-z/+])"  # ? is a lost delta
    r"|(?<![a-z])(?:k|sif|stress[\s_-]*intensity(?:[\s_-]*factor)?)[\s_-]*range)"
)
_OTHER_K = words_of(
    "eff effective dkeff keff th threshold acr op opening kmax max amplitude half ii iii normalised normalized"
)
_FURTHER_RATIO = re.compile(r"\s*(?:[,;&]|and|to)\s*(-?0?\.\d+)(?!\d|\s*(?!and)[A-Za-z])")
_STATED_RATIO = re.compile(
    r"(?i)(?:(?<![^\W_])R\s*[=:]|\b(?:load|stress|R)[\s-]*ratio\s*(?:R\b)?\s*[=:]?)\s*([-+\u2212]?\d*[.,]?\d+)(?![\d/])"
)


@dataclass(frozen=True, eq=False)
class RateData:
    """One entry a point, as in the file. A unit is None where the file does not state it."""

    ratio: Floats
    delta_k: Floats
    rate: Floats
    k_unit: str | None = None
    rate_unit: str | None = None
    notes: tuple[str, ...] = ()
    specimen: tuple[str, ...] | None = None  # each point's, where a column names them
    account: str = ""


def listed(ratios: Floats) -> str:
    return ", ".join(f"{ratio:g}" for ratio in dict.fromkeys(ratios.tolist()))


def is_ratio(heading: Heading) -> bool:
    named = bool(heading.words & {"r", "ratio"}) and heading.words <= _RATIO_WORDS
    return (named or re.fullmatch(r"(load|stress|r)ratior?", heading.key) is not None) and heading.unit != "%"


def is_delta_k(heading: Heading) -> bool:
    """Whether a column is the applied range of K; an effective range, say, is not."""
    is_other = heading.words & _OTHER_K or is_transformed(heading)
    return not is_other and (_DELTA_K.search(heading.name) is not None or heading.key in ("dk", "\u03b4k"))


def ratios_in(remark: str) -> set[float]:
    """Every R that a remark states: "R = 0.1 and 0.7" has two."""
    texts = []
    for stated in _STATED_RATIO.finditer(remark):
        further = _FURTHER_RATIO.match(remark, stated.end())
        texts += [stated[1], *(further.groups() if further else ())]
    return {ratio for text in texts if (ratio := to_number(text.replace(",", "."))) is not None}


def refuse_later_units(label: str, later: list[tuple[int, str]], units: tuple[str | None, str | None]) -> None:
    for line, text in later:
        if any(
            other not in (None, unit)
            for other, unit in zip(units_of_rates(label, [text], None, None), units, strict=True)
        ):
            raise InputError(f"{label}, line {line}: a comment states another unit below the first numbers")


def units_of_rates(
    label: str, remarks: list[str], k_unit: str | None, rate_unit: str | None
) -> tuple[str | None, str | None]:
    remarked = units_in_remarks(remarks)
    about_rates = units_in_remarks([text for text in remarks if re.search(r"(?i)unit|da\W?dn|rate|^\(", text)])
    k_units = [unit for unit in remarked if dimension_of(unit) == "K"]
    rate_units = [unit for unit in remarked if unit.endswith("cycle")]
    rate_units = rate_units or [unit for unit in about_rates if dimension_of(unit) == "length"]
    k_unit = _one_unit(label, "dK", [k_unit] if k_unit else k_units, "K")
    rate_unit = _one_unit(label, "da/dN", [rate_unit] if rate_unit else rate_units, "length")
    is_bare_length = dimension_of(rate_unit) == "length" and "/" not in str(rate_unit)
    return k_unit, f"{rate_unit}/cycle" if is_bare_length else rate_unit


def _one_unit(label: str, quantity: str, units: list[str], dimension: Dimension) -> str | None:
    if len(units) > 1:
        raise InputError(f"{label}: states several units for {quantity}: {', '.join(units)}")
    try:
        for unit in units:
            unit_factor(unit, dimension)
    except ValueError as error:
        raise InputError(f"{label}: the unit of {quantity}: {error}") from None
    return units[0] if units else None
