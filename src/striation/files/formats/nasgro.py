"""The long blocks of NASGRO, as other people's readers describe them."""

import numpy as np

from striation.errors import InputError
from striation.files.load_data import CountedRows, checked
from striation.files.tabular.certainty import Kind, conclude
from striation.files.tabular.headings import COUNT_WORDS, MAX_WORDS, MIN_WORDS
from striation.files.tabular.remarks import load_unit
from striation.files.tabular.table import Table

NASGRO_WIDTH = 9


def looks_like_nasgro(table: Table) -> bool:
    """Nine columns under a title, a count and four ordered pairs: no wrapped sequence looks like that."""
    if table.width != NASGRO_WIDTH or table.headings or not table.remarks:
        return False
    try:
        count, *pairs = table.numbers(range(NASGRO_WIDTH))
    except InputError:
        return False
    ordered = all((low <= high).all() for low, high in zip(pairs[::2], pairs[1::2], strict=True))
    return ordered and bool((count >= 0).all())


def read_nasgro(table: Table, pair: str | int | None) -> CountedRows:
    """Rows of a count and one to four pairs of extremes, one a stress quantity; `pair` picks one, from 1."""
    if table.width not in range(3, NASGRO_WIDTH + 1, 2):
        raise table.error_at(0, "a NASGRO block has a count and one to four pairs of min and max in each row")
    if table.where(lambda heading: heading.words & COUNT_WORDS) not in ([], [0]) and table.where(
        lambda heading: heading.words & (MAX_WORDS | MIN_WORDS)
    ):
        raise table.error(f"a NASGRO block has the count first, but this has {table.listing()}")
    count, *loads = table.numbers(range(table.width))
    pairs = np.sort(np.reshape(loads, (table.width // 2, 2, -1)), axis=1)
    if pair is None:
        used = [place for place, each in enumerate(pairs) if each.any()] or [0]
        if not all(np.array_equal(pairs[place], pairs[used[0]]) for place in used):
            raise table.error(
                f"this NASGRO long block holds several stress quantities; "
                f"choose a pair of min and max with `column`, from 1 to {len(pairs)}"
            )
        place = used[0]
    elif str(pair) in map(str, range(1, len(pairs) + 1)):
        place = int(pair) - 1
    else:
        raise table.error(f"in this NASGRO block `column` is a pair from 1 to {len(pairs)}, not '{pair}'")
    low, high = pairs[place]
    first, second = 2 * place + 1, 2 * place + 2
    unit = load_unit(table, [first, second])
    account = table.account(len(count), {0: "count", first: "one extreme", second: "the other"}, {second: unit})
    return checked(
        CountedRows(high, low, count, unit, conclude(table, Kind({}), {}, has_rivals=False), account), table.error_at
    )
