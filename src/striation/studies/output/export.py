"""A study's table, with a row for each run. It is written in parts, so that its size does not matter."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from striation.core.arrays import Integers
from striation.core.paths import PathLike
from striation.core.warning import untagged
from striation.errors import import_extra
from striation.files import writing
from striation.studies.design.plan import Plan
from striation.studies.execution.outcomes import STATUSES, Outcomes

if TYPE_CHECKING:
    from pandas import DataFrame


_PART_ROWS = 2 * writing.CHUNK_ROWS
Texts = Callable[[Integers, list[str]], np.ndarray]  # makes a column from codes and the texts that they index


def _columns(plan: Plan, outcomes: Outcomes, start: int, stop: int, texts: Texts, units: bool) -> writing.Part:
    names = [varied.heading if units else varied.path for varied in plan.inputs]
    columns = dict(zip(names, plan.values(start, stop), strict=True))
    columns |= {unit: outcomes.lives(unit)[start:stop] for unit in plan.life_units}
    columns["status"] = texts(outcomes.status[start:stop], list(STATUSES))
    for tip in "a" if plan.case.crack.c is None else "ac":
        columns[f"{tip} (m)" if units else tip] = getattr(outcomes, tip)[start:stop]
    # Sorted, because the order in which notes were met depends on the chunks.
    known, code = np.unique(["; ".join(map(untagged, notes)) for notes in outcomes.notes], return_inverse=True)
    return columns | {"notes": texts(code[outcomes.note[start:stop]], known.tolist())}


def _plain(codes: Integers, texts: list[str]) -> np.ndarray:
    return np.array(texts, dtype=object)[codes]


def data_frame(plan: Plan, outcomes: Outcomes) -> "DataFrame":
    pandas = import_extra("pandas", "tables")

    def categories(codes: Integers, texts: list[str]) -> np.ndarray:
        return pandas.Categorical.from_codes(codes, texts).remove_unused_categories()

    return pandas.DataFrame(_columns(plan, outcomes, 0, plan.runs, categories, units=False))


def save(plan: Plan, outcomes: Outcomes, path: PathLike) -> None:
    spans = ((start, min(start + _PART_ROWS, plan.runs)) for start in range(0, plan.runs, _PART_ROWS))
    writing.write_parts(path, (_columns(plan, outcomes, *span, _plain, units=True) for span in spans), plan.runs)
