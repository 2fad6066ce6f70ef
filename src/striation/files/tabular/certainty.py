"""The rule for every table: a reading is certain only if nothing in it is left unexplained.

A reader says which column it took for each role. Each word in those headings must be known, and each other column
of numbers must be something else. What is left is a doubt, and the key `columns` settles it.
"""

import json
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from striation.core.warning import Errs, warning
from striation.files.tabular.cells import to_number
from striation.files.tabular.clocks import clocks_of
from striation.files.tabular.headings import INDEX_WORDS, words_of
from striation.files.tabular.remarks import doubt_remarks
from striation.files.tabular.table import GUESSED, Doubt, Table
from striation.files.tabular.vocabulary import OTHER_QUANTITIES, unknown_words

_ROW_LABELS = INDEX_WORDS | words_of("number num name label case serial specimen phase line scan")


class Kind(NamedTuple):
    """What the headings of one kind of table may say."""

    roles: Mapping[str, frozenset[str]]
    """For each role, the words that its column's heading may hold."""
    phrases: re.Pattern[str] | None = None
    """Symbols and groups of words that any of those headings may hold."""
    others: frozenset[str] = frozenset()
    """The words that mark a column as one that may stand beside them, and is not needed."""
    scaled: frozenset[str] = frozenset()
    """The roles whose unit, known or not, is judged later, together with the scale."""
    refuses_guesses: bool = False
    """Whether a doubt is an error. It is in the kinds of table that no earlier release read."""


def conclude(table: Table, kind: Kind, used: Mapping[str, int], *, has_rivals: bool = True) -> tuple[str, ...]:
    """All the warnings of a table that has been read with these columns in these roles.

    Without `has_rivals` the user has already chosen among the columns, so the others need no explaining.
    """
    doubt_remarks(table)
    if table.chosen and all(role in table.chosen for role in used):
        table.asides += [doubt.text for doubt in table.doubts if doubt.code == "remark-not-applied"]
        return tuple(dict.fromkeys(table.warnings))
    doubts = [*table.doubts, *_unexplained_headings(table, kind, used)]
    if has_rivals:
        doubts += _rivals(table, kind, used)
    advice = f"; if this reading is right, {columns_key(table, used)} confirms it" if used else ""
    if doubts and kind.refuses_guesses:
        raise table.error(doubts[0].text + advice)
    return tuple(dict.fromkeys([*table.warnings, *_as_warnings(table, doubts, advice)]))


def columns_key(table: Table, used: Mapping[str, int]) -> str:
    """The key that asks for these columns, as it is typed in a case file."""
    names = [heading.text.lower() for heading in table.headings] + [heading.name.lower() for heading in table.headings]
    entries = []
    for role, column in used.items():
        heading = table.heading(column)
        own = 1 + (heading.name.lower() == heading.text.lower())
        is_unique = heading.text != "" and names.count(heading.text.lower()) == own
        value = json.dumps(heading.text, ensure_ascii=False) if is_unique else column + 1
        entries.append(f"{role if role.isidentifier() else json.dumps(role)} = {value}")
    return f"columns = {{{', '.join(entries)}}}"


def _as_warnings(table: Table, doubts: list[Doubt], advice: str) -> Iterator[str]:
    """One warning for all the guesses, and one for each doubt that has a code of its own."""
    if guesses := [doubt for doubt in doubts if doubt.code == GUESSED]:
        errs: Errs = "long" if any(doubt.errs == "long" for doubt in guesses) else "either way"
        causes = "; ".join(dict.fromkeys(doubt.text for doubt in guesses))
        yield warning(GUESSED, f"{table.label}: {causes}{advice}", errs)
    for doubt in doubts:
        if doubt.code != GUESSED:
            yield warning(doubt.code, f"{doubt.place or table.label}: {doubt.text}{advice}", doubt.errs)


def _unexplained_headings(table: Table, kind: Kind, used: Mapping[str, int]) -> Iterator[Doubt]:
    doubted = {doubt.column for doubt in table.doubts}
    for role, column in used.items():
        if caution := table.cautions.get(column):
            yield Doubt(f"column {table.title(column)} {caution}")
        if role in table.chosen or column == table.named or column in doubted or role not in kind.roles:
            continue
        heading = table.heading(column)
        if role in kind.scaled:
            heading = heading._replace(unit=None)
        if unknown := unknown_words(heading, kind.roles[role], kind.phrases):
            words = ", ".join(f"'{word}'" for word in unknown)
            yield Doubt(f"column {table.title(column)} was read as {role}, but {words} may change what it means")


def _rivals(table: Table, kind: Kind, used: Mapping[str, int]) -> Iterator[Doubt]:
    taken = {*used.values(), *table.also_used, *clocks_of(table)}
    unused = [n for n in range(len(table.headings)) if n not in taken and table.holds_numbers(n)]
    if rivals := [column for column in unused if not _is_explained(table, kind, used, column)]:
        verb = "was" if len(rivals) == 1 else "were"
        yield Doubt(f"column {table.listing(rivals)} {verb} not used, and may be meant instead, or change the others")


def _is_explained(table: Table, kind: Kind, used: Mapping[str, int], column: int) -> bool:
    """Whether a column that was not used is surely something other than those that were."""
    heading = table.headings[column]
    known = frozenset().union(kind.others, *kind.roles.values())
    if heading.words & kind.others and not unknown_words(heading._replace(unit=None), known, kind.phrases):
        return True
    used_headings = [table.headings[other] for other in used.values()]
    if heading.unit and any(heading.unit == other.unit for other in used_headings):
        return False
    if heading.measures and any(heading.measures == other.measures for other in used_headings):
        return False
    if heading.unit not in (None, "%") or heading.words & OTHER_QUANTITIES or heading.is_time:
        return True
    if heading.words & _ROW_LABELS:
        return not unknown_words(heading, _ROW_LABELS)
    return not unknown_words(heading, frozenset()) and numbers_the_rows(table, column)


def numbers_the_rows(table: Table, column: int) -> bool:
    """Whether the first rows of a column rise by 1."""
    first = np.array([to_number(cell) for cell in table.glimpse(column)[:100]], dtype=np.float64)
    return len(first) > 1 and bool((np.diff(first) == 1).all())
