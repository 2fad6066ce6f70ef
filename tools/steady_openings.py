"""Writes the strip-yield model's table of steady opening ratios, by running its kernel: about two minutes.

Run `python tools/steady_openings.py` after any change to the strip. A test fails if the table is out of date.
"""

import itertools
from pathlib import Path

import numpy as np

from striation.core.arrays import Floats
from striation.kernels.jit import Kernel
from striation.kernels.layouts import Address
from striation.kernels.pointers import doubles
from striation.strip_yield import grid
from striation.strip_yield.layout import STRIP
from striation.strip_yield.precrack import precrack
from striation.strip_yield.tuning import HIGHEST_CLOSING_RATIO, RESOLVED_RATIO, UNRESOLVED_RATIO
from striation.strip_yield.update import update

TARGET = Path(grid.__file__).with_name("steady_table.py")
CONSTRAINTS = 1 / (grid.LEAST_INVERSE + grid.INVERSE_STEP * np.arange(grid.CONSTRAINTS))
STRESSES = (grid.LEAST_ROOT + grid.ROOT_STEP * np.arange(grid.STRESSES)) ** 2
NODES = list(itertools.product(CONSTRAINTS, STRESSES))
_HEADING = '''"""The steady opening stress over the peak stress, in units of 1e-4. Written by tools/steady_openings.py.

There are three parts: the converged ratios, and those of the standard and the fine mesh. Each has a row for each
constraint and, within that, each stress of grid.py; and a column for each valley.
"""

'''


@Kernel
def _precrack(
    kernel: Address, strip: Address, peak: float, valley: float, constraint: float, refinement: float
) -> None:
    precrack(kernel, doubles(strip), peak, valley, constraint, refinement)


def steady_ratio(refinement: int, constraint: float, stress: float, valley: float) -> float:
    """`valley` is measured as in the grid: by R in tension, and by its own stress in compression."""
    strip = np.zeros(STRIP.end)
    valley_stress = valley * stress if valley > 0 else valley
    _precrack(update.address, strip.ctypes.data, stress, valley_stress, constraint, float(refinement))
    return float(strip[STRIP.opening] / stress)


def mesh_row(refinement: int, constraint: float, stress: float) -> Floats:
    """At the highest R, the closure is all the mesh's own and varies unevenly. The row holds a bound on it there."""
    valleys = grid.VALLEYS[:-1]
    ratios = np.array([steady_ratio(refinement, constraint, stress, valley) for valley in valleys])
    closure = (ratios - valleys)[valleys >= HIGHEST_CLOSING_RATIO].max()
    bound = np.minimum(valleys + closure, (1 + valleys) / 2)
    return np.append(np.where(valleys > HIGHEST_CLOSING_RATIO, bound, ratios), 1.0)  # at R = 1 there is no range


def closed_form(constraint: float, stress: float, ratio: Floats) -> Floats:
    """Newman's fit (1984) to the steady opening ratio, for R >= 0. `stress` is the peak over the flow stress."""
    a0 = (0.825 - 0.34 * constraint + 0.05 * constraint**2) * np.cos(np.pi / 2 * stress) ** (1 / constraint)
    a1 = (0.415 - 0.071 * constraint) * stress
    a3 = 2 * a0 + a1 - 1
    a2 = 1 - a0 - a1 - a3
    return np.maximum(ratio, a0 + a1 * ratio + a2 * ratio**2 + a3 * ratio**3)


def converged_row(fine: Floats, constraint: float, stress: float) -> Floats:
    """At R = 0.7 the closed form is within 0.003 of what ever shorter strides tend to; the fine mesh, within 0.012."""
    valleys = grid.VALLEYS
    unresolved = np.minimum(closed_form(constraint, stress, valleys), fine)
    share = np.interp(valleys, [RESOLVED_RATIO, UNRESOLVED_RATIO], [0, 1])
    return np.where(valleys > HIGHEST_CLOSING_RATIO, valleys, fine + share * (unresolved - fine))


def rows(constraint: float, stress: float) -> list[Floats]:
    """A node's row in each part of the table."""
    standard, fine = (mesh_row(refinement, constraint, stress) for refinement in grid.REFINEMENTS.values())
    return [converged_row(fine, constraint, stress), standard, fine]


def main() -> None:
    parts = zip(*(rows(*node) for node in NODES), strict=True)
    lines = "".join(" ".join(f"{ratio * 1e4:4.0f}" for ratio in row) + "\n" for part in parts for row in part)
    TARGET.write_text(f'{_HEADING}ROWS = """\n{lines}"""\n')


if __name__ == "__main__":
    main()
