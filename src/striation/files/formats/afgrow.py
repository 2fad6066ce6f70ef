"""The counted spectra of AFGROW, as other people's readers describe them."""

from pathlib import Path

import numpy as np

from striation.core.paths import PathLike
from striation.errors import InputError
from striation.files.load_data import CountedRows, checked
from striation.files.tabular.archives import read_unpacked
from striation.files.tabular.cells import show
from striation.files.tabular.delimited import TextGrid
from striation.files.tabular.text import narrow_bytes, read_text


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
