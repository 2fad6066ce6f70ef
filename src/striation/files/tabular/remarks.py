"""What titles and comments say about the numbers: their units, and any factor on them."""

import re
from collections.abc import Collection, Iterator, Sequence

from striation.core.quantities import Dimension
from striation.errors import InputError
from striation.files.tabular.cells import FULL_WIDTH, show
from striation.files.tabular.headings import LOAD_WORDS, dimension_of, known_unit, parse_heading, tidy_unit, words_of
from striation.files.tabular.multipliers import split_multiplier
from striation.files.tabular.table import Table

_LONGEST = 500
_UNITS_LINE = re.compile(r"(?i)\b(?:units?|einheit(?:en)?)\b\s*(?:are\b|[:=])?(.*)")
_BRACKETED = r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]"
_ALL_COLUMNS = words_of("unit units einheit einheiten all values data dimensions")
_OTHER_THINGS = words_of("width thickness yield modulus strength diameter radius notch initial capacity")
_FACTOR = re.compile(
    r"(?i)\b(?:scal(?:e|ed|ing)|multipl(?:y|ied|ier)|divided?|faktor)\b(?:\s+(?:factor|by|values|all|loads))*"
    r"[\s:=]*(?!1(?:\.0*)?(?![\d.e:]))\d"
)
_TRANSFORM = re.compile(
    r"(?i)\b(?:log\s?10|(?:log|ln)\(|logarithms?\b|compression\W+(?:is\s+)?positive|tension\W+(?:is\s+)?negative"
    r"|signs?\s+(?:is\s+|are\s+)?(?:reversed|inverted)|(?:mean|offset|preload|tare)\b.{0,20}\b(?:removed|subtracted)"
    r"|detrended|offset\s*[:=]\s*[-+]?0*\.?0*[1-9])"
)


def units_in_remarks(remarks: Sequence[str]) -> list[str]:
    """Every everyday unit that titles and comments state."""
    return list(dict.fromkeys(unit for remark in remarks for _, unit in _statements(remark)))


def _statements(remark: str) -> Iterator[tuple[frozenset[str], str]]:
    """Each unit that a remark states, with the words that say of what: "x (mm)", "stress in ksi", "Units: kN"."""
    remark = remark[:_LONGEST].translate(FULL_WIDTH)
    is_list = _UNITS_LINE.search(remark) is not None
    for clause in re.split(r";|,(?!\d)|\band\b", remark):
        for subject, unit in list(_in_brackets(clause)) or _unbracketed(clause.strip(" ."), is_list):
            yield words_of(subject) | ({"units"} if is_list else set()), unit


def _in_brackets(clause: str) -> Iterator[tuple[str, str]]:
    start = 0
    for found in re.finditer(_BRACKETED + r"(?![\s:=]*[-+]?\d)", clause):  # with a number, it is that number's
        inner = parse_heading(found[1])
        is_plain = inner.multiplier == 1 and not re.search(r"\d", inner.name)
        if unit := known_unit(found[1].strip(" .")) or (known_unit(inner.unit or "") if is_plain else None):
            yield clause[start : found.start()], unit
            start = found.end()


def _unbracketed(clause: str, is_list: bool) -> list[tuple[str, str]]:
    for gap in re.finditer(r"^|[:=]\s*|\s+|_" if is_list else r"[:=]\s*|(?:^|\s)in\s+", clause):
        subject, unit = clause[: gap.start()], known_unit(clause[gap.end() :].strip())
        if unit and not re.search(r"\d\s*$", subject):
            # In "Units: mm MPa" there are two; in "Units: a in mm", one.
            earlier = _unbracketed(subject.strip(), is_list) if is_list and not re.search(r"\bin$", subject) else []
            return [*earlier, (subject, unit)]
    return []


def _about(remarks: Sequence[str], names: Sequence[Collection[str]], dimensions: Collection[Dimension]) -> list[str]:
    """The units that remarks give for the first of `names` that they speak of; failing that, for all columns."""
    stated = [
        (subject, unit)
        for remark in remarks
        for subject, unit in _statements(remark)
        if dimension_of(unit) in dimensions and not unit.endswith("cycle") and not subject & _OTHER_THINGS
    ]
    for words in [*names, _ALL_COLUMNS]:
        if units := [unit for subject, unit in stated if subject.intersection(words)]:
            return list(dict.fromkeys(units))
    return list(dict.fromkeys(unit for subject, unit in stated if not subject))


def _own_unit(table: Table, column: int) -> str | None:
    """The unit in a column's heading, or in a column of units beside it."""
    units = {table.unit(column)}
    for other in table.where(lambda heading: heading.key in ("unit", "units", "einheit", "uom")):
        listed = {unit for cell in set(table.glimpse(other)) if (unit := known_unit(str(cell)))}
        if len((units := units | listed) - {None}) > 1:
            raise table.error(f"column {table.title(other)} gives the numbers more than one unit")
    return next(filter(None, units), None)


def stated_unit(table: Table, column: int, dimensions: Collection[Dimension], names: Collection[str]) -> str | None:
    """A column's unit, from its heading or else from the remarks, in which `names` may stand for the column."""
    own = _own_unit(table, column)
    words = [table.heading(column).words, names]
    remarked = _about(table.remarks, words, dimensions)
    later = [(line, unit) for line, text in table.later_remarks() for unit in _about([text], words, dimensions)]
    unit = own or (remarked[0] if len(remarked) == 1 else None)
    for line, other in later:
        if other != unit:
            raise InputError(
                f"{table.label}, line {line}: a comment states the unit '{other}' below the first numbers; "
                "a file has one unit for each column, stated above them"
            )
    rivals = [other for other in remarked if own is None or dimension_of(other) == dimension_of(own)]
    if rivals and unit not in rivals:
        outcome = f"its heading's {own} was used" if own else "none of them was used"
        text = f"the remarks give {' and '.join(rivals)} for column {table.title(column)}; {outcome}"
        table.warn("units-disagree", text, "either way")
    if unit is None:
        doubt_unknown_units(table)
    return unit


def named_unit(table: Table, column: int) -> str | None:
    """The unit that a remark gives for a column by its name, as in "Units: crack.a (mm)"."""
    name = table.heading(column).words
    stated = {
        unit for remark in table.remarks for subject, unit in _statements(remark) if subject - _ALL_COLUMNS == name
    }
    return stated.pop() if len(stated) == 1 else None


def load_unit(table: Table, columns: Sequence[int]) -> str | None:
    """The one unit of some columns of load."""
    headed = [column for column in columns if table.unit(column)] or columns[:1]
    units = {stated_unit(table, column, ("force", "stress"), LOAD_WORDS | {"forces"}) for column in headed}
    if len(units) > 1:
        raise table.error(f"columns {table.listing(columns)} have different units")
    return units.pop()


def doubt_unknown_units(table: Table) -> None:
    """Warn of a line "Units: ..." that names a unit which we cannot place."""
    for remark in table.remarks:
        listed = _UNITS_LINE.match(remark.strip()[:_LONGEST])
        if listed and re.match(r"\s*\w+\s*[:=]", remark) and tidy_unit(listed[1]):
            units = units_in_remarks([remark])
            if not units or {"mil", "mils"} & set(units):
                _doubt(table, remark)


def states_a_factor(remark: str) -> bool:
    """Whether a remark is like "values x 1000" or "scale = 2.5"."""
    # "100 x 1000 mm" is a size, and "after 10^6 cycles" a story.
    text = re.sub(r"\d\s*(?:[a-z]{2}\s*)?[x*\u00d7]\s*\d+", "", remark[:_LONGEST])
    about_numbers = re.search(
        r"(?i)\b(?:units?|values|in (?:thou|mill|kilo|mega|kcy|1000)\w*)\b|[(\[]|\bx ?1|\u00d7", text
    )
    clauses = [text, *re.findall(_BRACKETED, text)] if about_numbers else []
    scaled = any(split_multiplier(clause, in_unit=False)[1] != 1 for clause in clauses if not known_unit(clause))
    return scaled or _FACTOR.search(text) is not None


def doubt_remarks(table: Table) -> None:
    """Doubt each remark that could change the meaning of any table. None is ever applied."""
    for remark in [*table.remarks, *(text for _, text in table.later_remarks()[:100])]:
        if states_a_factor(remark) or _TRANSFORM.search(remark[:_LONGEST]):
            _doubt(table, remark)


def doubt_qualifier(table: Table, qualifier: re.Pattern[str]) -> None:
    """Doubt a remark that may qualify a column whose heading does not, as "counts are half cycles" does."""
    for remark in table.remarks:
        if qualifier.search(remark[:_LONGEST]):
            _doubt(table, remark)


def _doubt(table: Table, remark: str) -> None:
    text = f"the remark {show(remark.strip())} may change what the numbers mean, and was not applied"
    if table.has_scale and states_a_factor(remark):
        text += "; the key `scale` applies a factor"
    table.doubt(text, code="remark-not-applied")
