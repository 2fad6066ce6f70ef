"""Every answer is worked out on two meshes, and their difference estimates its error."""

from collections.abc import Callable
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from striation.fe.inputs import choice

Resolution = Literal["coarse", "medium", "fine"]
Progress = Callable[[float], None]
Answer = TypeVar("Answer")

# The levels of the mesh that is only for comparison, and of the one that is reported.
LEVELS = {"coarse": (1.0, 1.5), "medium": (1.0, 2.0), "fine": (1.5, 2.5)}


def on_two_meshes(
    solve: Callable[[float], Answer], resolution: Resolution, progress: Progress | None
) -> tuple[Answer, Answer]:
    """The answers on the rough mesh and on the reported one. `progress` is told the share that is done."""
    choice("resolution", resolution, LEVELS)
    report = progress or (lambda _: None)
    rough_level, level = LEVELS[resolution]
    report(0.0)
    rough = solve(rough_level)
    report(0.1)
    answer = solve(level)
    report(1.0)
    return rough, answer


def error(rough: ArrayLike, reported: ArrayLike, resolution: Resolution) -> float:
    """Richardson's estimate of the largest error, as a share of the largest value.

    It takes the error to fall as the square of the cell size. It falls faster, so this errs on the high side.
    """
    rough_level, level = LEVELS[resolution]
    change, largest = np.abs(np.subtract(reported, rough)).max(), np.abs(reported).max()
    return float(change / largest / ((level / rough_level) ** 2 - 1)) if largest else 0.0


def part_of(progress: Progress | None, index: int, count: int) -> Progress | None:
    """The callback for one of several equal jobs."""
    return None if progress is None else lambda done: progress((index + done) / count)
