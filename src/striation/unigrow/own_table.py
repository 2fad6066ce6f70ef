"""A cycle's Kr in new material, by Neuber's curve and by its sliders, tabulated for vectors of cycles.

Both are held as shares of Kmax, on an even grid of ln Kmax and R. Beyond the grid the share at its edge holds.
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

_LEAST_LOG_K, _PER_LOG_K, _K_STEPS, _RATIO_STEPS = math.log(2.0**-5), 20.0, 200, 64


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


def with_own_table(field: Floats) -> Floats:
    """The field, then the table. A cell holds a value and three slopes for each of the two."""
    k_max = np.exp(_LEAST_LOG_K + np.arange(_K_STEPS + 1)[:, None] / _PER_LOG_K)
    shares = (own_residuals(field, k_max, k_max * np.linspace(0, 1, _RATIO_STEPS + 1)) / k_max).astype(np.float32)
    by_k, by_ratio = np.diff(shares, axis=1), np.diff(shares, axis=2)
    cells = np.array([shares[:, :-1, :-1], by_k[..., :-1], by_ratio[:, :-1], np.diff(by_k, axis=2)])
    whole = np.r_[field, cells.transpose(2, 3, 1, 0).ravel().view(np.float64)]
    whole[tip_field.OWN_TABLE], whole[tip_field.MASTER_CURVE] = len(field), len(whole)
    return whole


@inline
def own_residuals_at(data: Doubles, k_max: Vector, k_min: Vector) -> tuple[Vector, Vector]:
    k_max = larger(k_max, 1e-20)
    along_k = smaller(larger((log(k_max) - _LEAST_LOG_K) * _PER_LOG_K, 0.0), _K_STEPS - 0.001)
    along_ratio = smaller(larger(_RATIO_STEPS * k_min / k_max, 0.0), _RATIO_STEPS - 0.001)
    row, column = floor(along_k), floor(along_ratio)
    cell = eights_at(as_singles(shifted(data, int(data[tip_field.OWN_TABLE]))), 8.0 * (row * _RATIO_STEPS + column))
    x, y = along_k - row, along_ratio - column
    own = cell[0] + x * cell[1] + y * (cell[2] + x * cell[3])
    return k_max * own, k_max * (cell[4] + x * cell[5] + y * (cell[6] + x * cell[7]))
