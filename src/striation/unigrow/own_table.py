"""A cycle's Kr in new material, by Neuber's curve and by its sliders, tabulated for vectors of cycles.

Both are held as shares of the open range of K. The grid is even in ln of that range, and in the root of ln(Kmax over
it), since Kr changes fastest near R = 0. Beyond the grid the share at its edge holds.
"""

import math

import numpy as np

from striation.core.arrays import Floats
from striation.kernels.jit import Kernel, inline
from striation.kernels.layouts import Address
from striation.kernels.maths import larger, log, smaller
from striation.kernels.pointers import Doubles, as_singles, doubles, shifted
from striation.kernels.vector_memory import eights_at
from striation.kernels.vectors import Vector, floor
from striation.unigrow import tip_field

_LEAST_RANGE = 0.1  # of yield * sqrt(2 pi rho); the first block is elastic there
_PER_LOG_RANGE, _RANGE_STEPS, _PER_ROOT, _PEAK_STEPS = 48.0, 384, 44.0, 96


@Kernel
def _sum_over_field(field: Address, work: Floats) -> None:
    for k in range(work.shape[1]):
        k_max, k_min = work[0, k], work[1, k]
        work[0, k] = tip_field.own_residual(doubles(field), k_max, k_min)
        work[1, k] = tip_field.own_of_sliders(doubles(field), k_max, k_min)


def own_residuals(field: Floats, k_max: Floats, k_min: Floats) -> Floats:
    """Both, summed over the field, along a new first axis."""
    work = np.array(np.broadcast_arrays(k_max, k_min), dtype=np.float64)
    _sum_over_field(field.ctypes.data, work.reshape(2, -1))
    return work


def _least_range(field: Doubles | Floats) -> float:
    return _LEAST_RANGE * field[tip_field.YIELD] * math.sqrt(2 * math.pi * field[tip_field.RHO])


_compiled_least_range = inline(_least_range)


def with_own_table(field: Floats) -> Floats:
    """The field, then the table. A cell holds a value and three slopes for each of the two."""
    k_range = _least_range(field) * np.exp(np.arange(_RANGE_STEPS + 1)[:, None] / _PER_LOG_RANGE)
    k_max = k_range * np.exp((np.arange(_PEAK_STEPS + 1) / _PER_ROOT) ** 2)
    shares = (own_residuals(field, k_max, k_max - k_range) / k_range).astype(np.float32)
    by_range, by_peak = np.diff(shares, axis=1), np.diff(shares, axis=2)
    cells = np.array([shares[:, :-1, :-1], by_range[..., :-1], by_peak[:, :-1], np.diff(by_range, axis=2)])
    whole = np.r_[field, cells.transpose(2, 3, 1, 0).ravel().view(np.float64)]
    whole[tip_field.OWN_TABLE], whole[tip_field.MASTER_CURVE] = len(field), len(whole)
    return whole


@inline
def own_residuals_at(data: Doubles, k_max: Vector, k_min: Vector) -> tuple[Vector, Vector]:
    k_range = larger(k_max - larger(k_min, 0.0), 1e-20)
    along_range = smaller(
        larger(log(k_range * (1.0 / _compiled_least_range(data))) * _PER_LOG_RANGE, 0.0), _RANGE_STEPS - 0.001
    )
    along_peak = smaller(math.sqrt(larger(log(k_max / k_range), 0.0)) * _PER_ROOT, _PEAK_STEPS - 0.001)
    row, column = floor(along_range), floor(along_peak)
    cell = eights_at(as_singles(shifted(data, int(data[tip_field.OWN_TABLE]))), 8.0 * (row * _PEAK_STEPS + column))
    x, y = along_range - row, along_peak - column
    own = cell[0] + x * cell[1] + y * (cell[2] + x * cell[3])
    return k_range * own, k_range * (cell[4] + x * cell[5] + y * (cell[6] + x * cell[7]))
