"""A table of values against probabilities or exceedances, from a file or a DataFrame: flaws, peaks or detection."""

import re
from collections.abc import Mapping
from pathlib import Path

from striation.core.arrays import Floats
from striation.fields import Extremes, KeyProblem, Number, blaming, with_extremes
from striation.files.load_roles import EXCEEDANCE_WORDS
from striation.files.tabular.cells import as_text
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.foreign_rows import refuse_labelled_rows
from striation.files.tabular.headings import LOAD_WORDS, Heading, words_of
from striation.files.tabular.qualifiers import SAYS_FULL_LENGTH, is_full_length
from striation.files.tabular.remarks import doubt_qualifier, named_unit, states_a_factor
from striation.files.tabular.table import GridTable, Table
from striation.studies.design.inputs import Input, unit_size
from striation.studies.design.ledger import record
from striation.studies.design.row_files import open_given

FILE_KEYS = ("file", "sheet", "columns", "scale")
_NEEDED = (
    "needs two columns: the values, and their probabilities or exceedances; "
    "name them, as in columns = {values = 1, probabilities = 2}"
)
_CHANCE_ROLES = ("probabilities", "percent", "exceedances")
_SIZE_WORDS = words_of("crack flaw defect anomaly pore inclusion initial equivalent eifs ifs size sizes half length")
_VALUE_WORDS = {
    "length": _SIZE_WORDS | words_of("depth surface"),
    "area": _SIZE_WORDS - {"length"} | words_of("area inspection"),
    "stress": LOAD_WORDS | words_of("peak max maximum smax level"),
    "force": LOAD_WORDS | words_of("peak max maximum pmax fmax level"),
    "K": words_of("fracture toughness kc kic"),
}
_CHANCE_WORDS = words_of("probability probabilities prob p pod cdf detection percent percentile")
_BOUND_WORDS = words_of("lower upper bound bounds limit confidence conf ci lcb ucb lcl ucl")
_CHANCES = _CHANCE_WORDS | words_of(
    "per cent cumulative cum fraction distribution function detected mean lower bound lcb confidence"
)
_EXCEEDANCES = EXCEEDANCE_WORDS | words_of("number num no cumulative probability prob count counts times")
# A level of confidence, as in "95% bound", is no unit.
_CONFIDENCE = r"\d\s*%"
_PHRASES = re.compile(r"(?i)%|(?:per|/)[\s_]*flight(?![a-z]|[\s_-]*h)")


def read_curve(
    given: Mapping[str, object], varied: Input, folder: Path | None, is_detection: bool
) -> dict[str, object]:
    """The keys `values`, in base units, and `probabilities` or `exceedances`; for detection, perhaps `size_is`."""
    if clash := given.keys() - set(FILE_KEYS):
        raise KeyProblem(min(clash), "give the numbers or a file, but not both")
    with blaming("scale"):
        scale = Number(above=0).parse(given.get("scale", 1.0), needs_unit=False)
    table = open_given(given, folder, "file", ("values", *_CHANCE_ROLES))
    table.has_scale = True
    if "scale" in given:  # which settles any remark about a factor
        table.remarks = [remark for remark in table.remarks if not states_a_factor(remark)]
    role, chance_at = _chance_column(table)
    values_at = _value_column(table, varied, chance_at)
    unit = table.unit(values_at) or named_unit(table, values_at)
    if varied.unit and not unit and varied.stated_unit is None:
        problem = f"needs a unit in the heading of {table.title(values_at)}{table.without_numbers()}"
        raise KeyProblem("file", f"{table.label} {problem}")
    with blaming("file"):
        size = unit_size(unit, varied.number) if unit else varied.stated_unit or 1.0
    values = table.numbers([values_at])[0] * scale
    role, chances = _chances(table, role, chance_at)
    refuse_labelled_rows(table, [values_at, chance_at])

    heading = table.heading(values_at)
    if varied.number.dimension == "length" and "scale" not in given:
        _doubt_full_length(table, values_at)
    is_new_kind = len(_named_numbers(table)) != 2
    notes = conclude(table, _kind(varied, is_new_kind), {"values": values_at, role: chance_at})
    name = "exceedances" if role == "exceedances" else "probabilities"
    account = table.account(len(values), {values_at: "values", chance_at: role}, {values_at: unit} if unit else {})
    extremes = Extremes.of("values", values, unit), Extremes.of(name, chances)
    record(with_extremes(account, (each.text() for each in extremes)), notes)
    keys: dict[str, object] = {"values": values * size, name: chances}
    if is_detection and (size_is := _depth_or_length(heading)):
        keys["size_is"] = size_is
    return keys


def _kind(varied: Input, refuses_guesses: bool) -> Kind:
    """The heading of the values may also hold the words of their own path, as "yield strength" does."""
    words = _VALUE_WORDS.get(varied.number.dimension, frozenset()) | words_of(varied.path)
    if varied.path == "crack.c":
        words -= {"depth"}
    roles = {"values": words, "probabilities": _CHANCES, "percent": _CHANCES, "exceedances": _EXCEEDANCES}
    others = _BOUND_WORDS | words_of("hits misses trials inspections")
    return Kind(roles, _PHRASES, others, refuses_guesses=refuses_guesses)


def _counts_exceedances(heading: Heading) -> bool:
    return "exceed" in heading.name.lower()


def _chance_column(table: Table) -> tuple[str, int]:
    """The role and the column of the probabilities. A curve goes before its confidence bounds."""
    if named := [role for role in _CHANCE_ROLES if role in table.chosen]:
        if len(named) > 1:
            raise KeyProblem("columns", f"give one of {', '.join(_CHANCE_ROLES)}")
        return named[0], table.chosen[named[0]]
    if not table.headings:
        raise table.error("needs a header that names its columns")
    numeric = _named_numbers(table)
    if len(numeric) == 2:  # the values come first, unless a unit or the user says otherwise
        is_reversed = table.headings[numeric[1]].measures or table.chosen.get("values") == numeric[1]
        candidates = [numeric[0] if is_reversed else numeric[1]]
    else:
        found = [column for column in numeric if _names_a_chance(table.headings[column])]
        candidates = [column for column in found if not table.headings[column].words & _BOUND_WORDS] or found
    column = table.pick("probabilities", candidates, "the probability")
    if column is None:
        raise KeyProblem("file", f"{table.label} {_NEEDED}{table.without_numbers()}")
    if _counts_exceedances(table.headings[column]):
        return "exceedances", column
    return "percent" if _has_per_cent_sign(table.headings[column]) else "probabilities", column


def _named_numbers(table: Table) -> list[int]:
    named = table.where(lambda heading: heading.name)
    return [column for column in named if table.holds_numbers(column) or _is_in_per_cent_cells(table, column)]


def _names_a_chance(heading: Heading) -> bool:
    return bool(heading.words & _CHANCE_WORDS or _counts_exceedances(heading)) and not heading.measures


def _value_column(table: Table, varied: Input, chance_at: int) -> int:
    others = [n for n in range(table.width) if n != chance_at and table.holds_numbers(n)]
    measured = [n for n in others if table.heading(n).measures == varied.number.dimension]
    named = [n for n in others if table.heading(n).name]
    column = table.pick("values", measured or named or others, "the values")
    if column is None:
        raise KeyProblem("file", f"{table.label} {_NEEDED}{table.without_numbers()}")
    return column


def _has_per_cent_sign(heading: Heading) -> bool:
    return "%" in re.sub(_CONFIDENCE, "", f"{heading.name}, {heading.unit or ''}")


def _is_in_per_cent_cells(table: Table, column: int) -> bool:
    return all(as_text(cell).endswith("%") for cell in table.glimpse(column))


def _chances(table: Table, role: str, column: int) -> tuple[str, Floats]:
    """The column's role, as its cells bear it out, and its numbers, with per cent as fractions."""
    if isinstance(table, GridTable) and _is_in_per_cent_cells(table, column):
        lines = [line for line, _ in table.grid.rows(table.first_line)]
        cells = [text.removesuffix("%").strip() for text in table.texts(column)]
        table.asides.append("its cells are in per cent")
        return role, table.grid.to_floats(cells, lines) / 100
    (numbers,) = table.numbers([column])
    if isinstance(table, GridTable) and "%" in table.grid.formats.get(column, ""):  # it shows 5%, and holds 0.05
        table.cautions.pop(column, None)
        return "exceedances" if role == "exceedances" else "probabilities", numbers
    if role == "exceedances":
        return role, numbers / 100 if _has_per_cent_sign(table.heading(column)) else numbers
    may_be_per_cent = re.search(r"(?i)%|per\s?cent", table.heading(column).text) and role not in table.chosen
    if numbers.max() > 1:
        if role == "percent" or may_be_per_cent:
            return "percent", numbers / 100
        text = f"the probabilities in column {table.title(column)} must be from 0 to 1"
        raise KeyProblem("file", f"{table.label}: {text}; for per cent, give columns = {{percent = {column + 1}}}")
    if role == "percent":
        text = f"column {table.title(column)} was read as per cent, though none is above 1"
        table.doubt(f"{text}; for fractions, give columns = {{probabilities = {column + 1}}}")
        return role, numbers / 100
    if table.heading(column).words & {"percent", "percentile", "cent"}:
        table.doubt(f"column {table.title(column)} was read as fractions, since none is above 1")
    return role, numbers


def _doubt_full_length(table: Table, column: int) -> None:
    doubt_qualifier(table, SAYS_FULL_LENGTH)
    if is_full_length(table.heading(column)):
        text = f"column {table.title(column)} is a length from tip to tip, and was not halved; scale = 0.5 halves it"
        table.doubt(text, column=column)


def _depth_or_length(heading: Heading) -> str | None:
    """Which size of a crack a heading names. To many, "a" is any size."""
    if "depth" in heading.words:
        return "depth"
    return "length" if heading.words & {"length", "c"} else None
