"""The memory that Python and the compiled solvers share."""

from typing import Any, TypeAlias

import numba
import numpy as np

from striation.kernels.pointers import CONSTANTS
from striation.laws.batch import LAW_ROW

STOPS = ("size", "fracture", "net-section-yield", "geometry-limit", "cycle-limit", "no-growth")
SIZE, FRACTURE, NET_SECTION, GEOMETRY_LIMIT, CYCLE_LIMIT, NO_GROWTH = range(6)
NOT_FINITE, BREAKTHROUGH, GROWING, CANCELLED = range(6, 10)

# A sample's row: these numbers, then the geometry's constants, a row for each of TipLaws, the interaction
# model's constants, and the overloads. A_CODE and C_CODE say what it means to reach A_STOP and C_STOP.
(
    A0,
    C0,
    A_STOP,
    A_CODE,
    C_STOP,
    C_CODE,
    MOST_CYCLES,
    YIELD,
    SCALE,
    TOUGHNESS_A,
    TOUGHNESS_C,
    TOUGHNESS_THROUGH,
    GEOMETRY,
) = range(13)
LAW_A = GEOMETRY + CONSTANTS
LAW_C = LAW_A + LAW_ROW
LAW_THROUGH = LAW_C + LAW_ROW
MODEL = LAW_THROUGH + LAW_ROW
OVERLOADS = MODEL + CONSTANTS
# An overload. Its loads are in units of SCALE.
AT_A, OVERLOAD_PEAK, OVERLOAD_VALLEY, OVERLOAD_GEOMETRY = range(4)
OVERLOAD = OVERLOAD_GEOMETRY + CONSTANTS

AUTO, STRIDES, EXACT = range(3)
# A single row stands for this many cycles, so that a stride never has to wrap round it.
ENDLESS = 1e15

# Python sets CANCEL and reads the rest while a kernel runs.
CANCEL, CYCLES_SO_FAR, A_SO_FAR, CONTROL = range(4)

HISTORY_COLUMNS = 5  # cycles, a, c, and the first float of each tip's memory


def _record(integers: tuple[str, ...], floats: tuple[str, ...]) -> np.dtype:
    return np.dtype([(name, np.int64) for name in integers] + [(name, np.float64) for name in floats])


Job: TypeAlias = Any
JOB = _record(
    (
        # Addresses of kernels:
        "geometry",
        "prepare",
        "step",
        "advance",
        "integrate",
        "run_cycles",
        # Addresses of arrays:
        "geometry_data",
        "block",  # the geometry's lanes
        "work",  # the integrator's lanes
        "rows",  # one sample's row for each lane
        "loads",  # peaks, valleys and counts
        "counted",  # the cycles before each row of the spectrum
        "saved",  # room for a copy of both tips' memory
        "control",
        "history",
        # Sizes and switches:
        "row_size",
        "loads_step",  # floats from one sample's loads to the next; 0 if they share them
        "tips",
        "overloads",
        "history_room",
        "reweigh",  # whether the tips' tables differ between samples
        "same_weights",  # whether both tips share one set of tables
        "settles",  # see Mechanism
        "unordered",  # whether any load may come at any time
        "method",
    ),
    ("stride", "tolerance", "longest_step"),
)

State: TypeAlias = Any
# A sample's progress, and in the end its outcome. `irregular`: the rate was at some time no simple power of K.
# `exposed_cycles`: from when the highest load would have broken the part, had it come.
STATE = _record(
    ("sample", "stop", "through", "overloads", "points", "irregular"),
    ("cycles", "a", "c", "through_cycles", "through_c", "spacing", "most_cycles", "block_cycles", "exposed_cycles"),
)

JOB_TYPE, STATE_TYPE = numba.from_dtype(JOB), numba.from_dtype(STATE)
