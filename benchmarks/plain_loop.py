"""The baseline: a plain Numba loop that evaluates K at both tips, and the law, in every cycle.

It grows a surface crack in a plate 10 mm thick and 100 mm wide from (1, 2) mm to a = 7 mm.
"""

import math

import numpy as np
from numba import njit

# Folded into one loop, so that what the two tips have in common is computed once.
compiled = njit(forceinline=True, error_model="numpy")

THICKNESS, WIDTH, FINAL_A, YIELD = 0.01, 0.1, 0.007, 450.0
EXPONENT, SHUTOFF = 1.5, 3.0
# C, m and gamma; or NASGRO's C, n, p, q, threshold, cth_plus, toughness.
WALKER = np.array([1e-10, 3.0, 0.5])
NASGRO = np.array([4e-10, 3.0, 0.5, 0.5, 1.0, 2.0, 60.0])
TABLE_RATIOS = np.linspace(0, 0.9, 10)
TABLE_LOG_RATES = np.log(np.geomspace(1e-14, 1e-4, 14))
# Walker's law, bent a little so that the pieces differ.
TABLE_LOG_K = (
    (TABLE_LOG_RATES - math.log(1e-10)) / 3 + 0.5 * np.log(1 - TABLE_RATIOS)[:, None] + 0.05 * np.sin(range(14))
)
_A0, _A1 = 0.345 * math.cos(0.15 * math.pi) ** 0.5, 0.273 * 0.3  # constraint 2, smax_over_flow 0.3


@compiled
def surface_crack(a, c):
    v = a / THICKNESS
    if a <= c:
        r = a / c
        m = 1.13 - 0.09 * r + (-0.54 + 0.89 / (0.2 + r)) * v**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * v**4
        at_a, at_c = 1.0, (1.1 + 0.35 * v**2) * math.sqrt(r)
    else:
        r = c / a
        m = math.sqrt(r) * (1 + 0.04 * r) + 0.2 * r**4 * v**2 - 0.11 * r**4 * v**4
        at_a, at_c = math.sqrt(r), 1.1 + 0.35 * r * v**2
    k = m * math.sqrt(math.pi * a / (1 + 1.464 * r**1.65) / math.cos(math.pi * c / WIDTH * math.sqrt(v)))
    return k * at_a, k * at_c


@compiled
def walker(p, k, peak, valley, _size):
    return p[0] * (k * ((peak - valley) / (1 - valley / peak) ** (1 - p[2]))) ** p[1]


@compiled
def nasgro(p, k, peak, valley, size):
    r, dk, a3 = valley / peak, k * (peak - valley), 2 * _A0 + _A1 - 1
    f = max(r, _A0 + _A1 * r + (1 - _A0 - _A1 - a3) * r**2 + a3 * r**3)
    threshold = p[4] * math.sqrt(size / (size + 38.1e-6)) / ((1 - f) / ((1 - _A0) * (1 - r))) ** (1 + p[5] * r)
    if dk <= threshold:
        return 0.0
    return p[0] * ((1 - f) / (1 - r) * dk) ** p[1] * (1 - threshold / dk) ** p[2] / (1 - k * peak / p[6]) ** p[3]


@compiled
def table(_p, k, peak, valley, _size):
    r, x = min(valley / peak, TABLE_RATIOS[-1]), math.log(k * (peak - valley))
    i = min(np.searchsorted(TABLE_RATIOS, r, side="right") - 1, len(TABLE_RATIOS) - 2)
    t = (r - TABLE_RATIOS[i]) / (TABLE_RATIOS[i + 1] - TABLE_RATIOS[i])
    j = 0
    while j < len(TABLE_LOG_RATES) - 2 and (1 - t) * TABLE_LOG_K[i, j + 1] + t * TABLE_LOG_K[i + 1, j + 1] <= x:
        j += 1
    left = (1 - t) * TABLE_LOG_K[i, j] + t * TABLE_LOG_K[i + 1, j]
    right = (1 - t) * TABLE_LOG_K[i, j + 1] + t * TABLE_LOG_K[i + 1, j + 1]
    return math.exp(TABLE_LOG_RATES[j] + (x - left) / (right - left) * (TABLE_LOG_RATES[j + 1] - TABLE_LOG_RATES[j]))


@compiled
def free(law, p, k, peak, valley, size, edge):
    return law(p, k, peak, valley, size), edge


@compiled
def wheeler(law, p, k, peak, valley, size, edge):
    zone = (k * peak / YIELD) ** 2 / math.pi
    rate = law(p, k, peak, valley, size)
    if size + zone >= edge:
        return rate, size + zone
    return rate * (zone / (edge - size)) ** p[-1], edge


@compiled
def willenborg(law, p, k, peak, valley, size, edge):
    zone = (k * peak / YIELD) ** 2 / math.pi
    if size + zone >= edge:
        return law(p, k, peak, valley, size), size + zone
    cut = (YIELD * math.sqrt(math.pi * (edge - size)) - k * peak) / (SHUTOFF - 1)
    if cut >= k * peak:
        return 0.0, edge
    return law(p, 1.0, k * peak - cut, max(k * valley - cut, 0.0), size), edge


@compiled
def _life(law, p, interaction, peaks, valleys):
    a, c, edge_a, edge_c, cycles = 0.001, 0.002, 0.0, 0.0, 0
    while True:
        for peak, valley in zip(peaks, valleys):  # noqa: B905
            k_a, k_c = surface_crack(a, c)
            da, edge_a = interaction(law, p, k_a, peak, valley, a, edge_a)
            dc, edge_c = interaction(law, p, k_c, peak, valley, c, edge_c)
            if a + da >= FINAL_A:
                return cycles + (FINAL_A - a) / da
            a, c, cycles = a + da, c + dc, cycles + 1


def life(law, constants, interaction, peaks, valleys):
    return _life(law, (*constants.tolist(), EXPONENT), interaction, peaks, valleys)
