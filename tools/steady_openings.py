"""Writes the strip-yield model's table of steady opening ratios, by running its kernel: 15 seconds.

Run `python tools/steady_openings.py` after any change to the strip. A test fails if the table is out of date.
"""

from pathlib import Path

import numpy as np

from striation.core.arrays import Floats
from striation.kernels.jit import Kernel
from striation.kernels.layouts import Address
from striation.kernels.pointers import call, doubles
from striation.strip_yield import grid
from striation.strip_yield.strip import STRIP
from striation.strip_yield.update import precrack, update

TARGET = Path(grid.__file__).with_name("steady_table.py")
_STRIDES = 300
_LAST_SOLVED = 0.8
_HEADING = '''"""The steady opening stress over the peak stress, in units of 1e-4. Written by tools/steady_openings.py.

There is a row for each constraint and, within that, each stress of grid.py; and a column for each valley.
"""

'''


@Kernel
def _follow(
    updating: Address, address: Address, peak: float, valley: float, constraint: float, openings: Floats
) -> None:
    strip = doubles(address)
    precrack(updating, strip, peak, valley, constraint)
    for stride in range(len(openings)):
        call(updating, strip, valley, peak, valley, constraint, 1)
        openings[stride] = strip[STRIP.opening]


def steady_ratio(constraint: float, stress: float, valley: float) -> float:
    """The mean over the later half of a run at constant amplitude. `valley` is measured as in the grid."""
    strip, openings = np.zeros(STRIP.end), np.zeros(_STRIDES)
    _follow(update.address, strip.ctypes.data, stress, valley * stress if valley > 0 else valley, constraint, openings)
    return float(openings[_STRIDES // 2 :].mean() / stress)


def row(number: int) -> Floats:
    """Above R = 0.8 the bars cannot resolve the reversed zone. The row holds a bound there, which rises to 1 with R."""
    along_constraint, along_stress = divmod(number, grid.STRESSES)
    constraint = 1 / (grid.LEAST_INVERSE + along_constraint * grid.INVERSE_STEP)
    stress = (grid.LEAST_ROOT + along_stress * grid.ROOT_STEP) ** 2
    solved = [steady_ratio(constraint, stress, valley) for valley in grid.VALLEYS[grid.VALLEYS <= _LAST_SOLVED]]
    higher = grid.VALLEYS[len(solved) :]
    return np.r_[solved, np.minimum(higher + solved[-1] - _LAST_SOLVED, (1 + higher) / 2)]


def main() -> None:
    rows = (row(number) for number in range(grid.CONSTRAINTS * grid.STRESSES))
    lines = "".join(" ".join(f"{value * 1e4:4.0f}" for value in values) + "\n" for values in rows)
    TARGET.write_text(f'{_HEADING}ROWS = """\n{lines}"""\n')


if __name__ == "__main__":
    main()
