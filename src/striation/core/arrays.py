"""Names for the types of arrays, and of values that a study may turn into arrays."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Table: TypeAlias = NDArray[np.void]  # an array of records
PerSample: TypeAlias = float | Floats  # one number, or in a study one for each sample
Truth: TypeAlias = bool | np.bool_ | Mask  # the same, of a condition


def anywhere(values: object) -> bool:
    """`np.any`, without the microseconds that it takes over a single number. One life asks that dozens of times."""
    return bool(values.any() if isinstance(values, np.ndarray) else values)


def everywhere(values: object) -> bool:
    return bool(values.all() if isinstance(values, np.ndarray) else values)
