"""The counted spectra of AFGROW and NASGRO, as other people's readers describe them."""

from pathlib import Path

import numpy as np

from striation.errors import InputError
from striation.files.load_data import CountedRows, checked
from striation.files.tabular.archives import read_unpacked
from striation.files.tabular.cells import show
from striation.files.tabular.delimited import TextGrid
from striation.files.tabular.headings import COUNT_WORDS, MAX_WORDS, MIN_WORDS
from striation.files.tabular.remarks import load_unit
from striation.files.tabular.table import Table
from striation.files.tabular.text import PathLike, narrow_bytes, read_text

NASGRO_WIDTH = 9


def read_afgrow_sub(path: PathLike) -> CountedRows:
    """Groups of a row `subspectrum levels` and then that many rows `max min count`."""
    grid = TextGrid(str(path), narrow_bytes(path, read_unpacked(path)[1]))
    rows = [(line, [cell for cell in cells if cell != ""]) for line, cells in grid.rows()]
    if not rows:
        raise InputError(f"{path}: is empty")
    levels, position = [], 0
    while position < len(rows):
        line, cells = rows[position]
        if len(cells) != 2 or not all(str(cell).isdecimal() and len(str(cell)) < 10 for cell in cells):
            found = show(" ".join(map(str, cells)))
            raise grid.error(line, f"two whole numbers, subspectrum and levels, are needed here, not {found}")
        group = rows[position + 1 : position + 1 + int(cells[1])]
        for level_line, level in group:
            if len(level) != 3:
                raise grid.error(level_line, "three numbers, max, min and count, are needed here")
        if len(group) < int(cells[1]):
            raise grid.error(line, f"announces {cells[1]} levels, but the file ends after {len(group)}")
        levels += group
        position += 1 + len(group)
    if not levels:
        raise InputError(f"{path}: holds no levels")
    lines = [line for line, _ in levels]
    peak, valley, count = (grid.to_floats([cells[n] for _, cells in levels], lines) for n in range(3))
    account = f"{path}: {len(lines):,} AFGROW levels of max, min and count, with no unit stated"
    return checked(
        CountedRows(peak, valley, count, account=account), lambda row, problem: grid.error(lines[row], problem)
    )


def read_afgrow_sp3(path: PathLike) -> CountedRows:
    """A title, a label, BLOCKED or BYCYCLE, and the number of files NAME01.sub, NAME02.sub, ... beside it."""
    lines = [line.strip() for line in read_text(path).rstrip().split("\n")]
    kinds = [n for n, line in enumerate(lines) if line.upper() in ("BLOCKED", "BYCYCLE")]
    if not kinds:
        raise InputError(f"{path}, line 3: BLOCKED or BYCYCLE is needed here")
    files = next((line for line in lines[kinds[-1] + 1 :] if line), "")
    if not (files.isdecimal() and len(files) < 4 and int(files) > 0):
        raise InputError(f"{path}, line {kinds[-1] + 2}: the number of .sub files is needed here")
    parts = [read_afgrow_sub(_sub_file(Path(path), number)) for number in range(1, int(files) + 1)]
    return CountedRows(
        np.concatenate([part.max for part in parts]),
        np.concatenate([part.min for part in parts]),
        np.concatenate([part.count for part in parts]),
        account="; ".join(part.account for part in parts),
    )


def _sub_file(index: Path, number: int) -> Path:
    wanted = index.with_name(f"{index.stem}{number:02d}.sub")
    if wanted.exists():
        return wanted
    # These come from Windows, where letter case does not matter.
    return next((file for file in index.parent.glob("*") if file.name.lower() == wanted.name.lower()), wanted)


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
        raise InputError(f"{table.label}: a NASGRO block has the count first, but this has {table.listing()}")
    count, *loads = table.numbers(range(table.width))
    pairs = np.sort(np.reshape(loads, (table.width // 2, 2, -1)), axis=1)
    if pair is None:
        used = [place for place, each in enumerate(pairs) if each.any()] or [0]
        if not all(np.array_equal(pairs[place], pairs[used[0]]) for place in used):
            raise InputError(
                f"{table.label}: this NASGRO long block holds several stress quantities; "
                f"choose a pair of min and max with `column`, from 1 to {len(pairs)}"
            )
        place = used[0]
    elif str(pair) in map(str, range(1, len(pairs) + 1)):
        place = int(pair) - 1
    else:
        raise InputError(f"{table.label}: in this NASGRO block `column` is a pair from 1 to {len(pairs)}, not '{pair}'")
    low, high = pairs[place]
    first, second = 2 * place + 1, 2 * place + 2
    unit = load_unit(table, [first, second])
    account = table.account(len(count), {0: "count", first: "one extreme", second: "the other"}, {second: unit})
    return checked(CountedRows(high, low, count, unit, account=account), table.error_at)
