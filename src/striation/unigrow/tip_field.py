"""UniGrow's crack-tip stress field, and the residual stress intensity Kr that it causes.

The crack is a notch of radius rho, ahead of which lie blocks of size rho. Elastic stresses are Creager and
Paris's, averaged over a block; Neuber's rule on the cyclic Ramberg-Osgood curve, with Masing unloading, makes
them elastic-plastic. Source: Noroozi, Glinka and Lambert (2007); the uniaxial form is ours.

The field is sampled at nodes spaced evenly in ln(distance + offset), and tabulated against K. For the memory,
Neuber's curve is also split into sliders (Iwan, 1967): stress = elastic - sum of weight * slip, where a slider
slips to stay within its limit of the elastic stress. That is Masing's rule for any history.
"""

import functools
import math

import numpy as np
from numba import types

from striation.fields import Floats
from striation.kernels.jit import inline, inner
from striation.kernels.maths import bits, larger, smaller
from striation.kernels.pointers import Doubles, Singles, as_singles, shifted
from striation.kernels.vector_memory import load
from striation.kernels.vectors import WIDTH, Vector, spread, total

FIRST_BLOCK_FACTOR = 2 / math.sqrt(1.5)  # psi of the first block, 1.633
_FIELD_LENGTH = 0.1  # m; a compressive zone longer than this is cut off
_NODE_SPACING = 0.2
_SLIDER_ERROR = 0.01  # of the stress; it nearly cancels, since only differences are taken from the sliders
_TOP_SLIDER_K = 512.0
_OFFSET = 1 / math.expm1(3 * _NODE_SPACING)  # blocks; it puts a node on the second block, which a low K depends on

# The table's rows are the floats with four leading mantissa bits, so a row's number is read off K's bits.
_ROWS_PER_OCTAVE, _LOW_OCTAVE, _HIGH_OCTAVE = 16, -8, 12
_ROWS = _ROWS_PER_OCTAVE * (_HIGH_OCTAVE - _LOW_OCTAVE) + 1
_FIRST_ROW = (1023 + _LOW_OCTAVE) * _ROWS_PER_OCTAVE
_LEAST_K, _MOST_K = 2.0**_LOW_OCTAVE, 2.0**_HIGH_OCTAVE * (1 - 1e-9)
_U = types.uint64

# The packed field: these floats, then each row's reach in nodes, then float32 runs of NODES values:
# the Kr weights, the reciprocal node spacings, the elastic stress per K, and the rows; last, each slider's
# limit and weight. The law's data go on with two tables, whose places are among the first floats.
NODES, SLIDERS, RHO, YIELD, FINEST, OWN_TABLE, MASTER_CURVE, _REACH = range(8)
_LEADING_RUNS = 3
_SINGLES = _REACH + _ROWS + (-(_REACH + _ROWS) % 8)


def block_factor(distance: Floats) -> Floats:
    """psi: the mean elastic stress, per K / sqrt(2 pi rho), over a block that starts `distance` blocks ahead."""
    return 2 * (distance + 1) / np.sqrt(distance + 1.5) - 2 * distance / np.sqrt(distance + 0.5)


def neuber_stress(elastic: Floats, modulus: float, strength: float, hardening: float) -> Floats:
    """The stress s with s (s/E + (s/K')^(1/n')) = elastic^2 / E, all in MPa."""
    target = 2 * np.log(elastic) - math.log(modulus)
    log_stress = np.log(elastic)
    for _ in range(50):  # Newton from above on a convex function, so it cannot overshoot
        elastic_part = 2 * log_stress - math.log(modulus)
        both = np.logaddexp(elastic_part, log_stress + (log_stress - math.log(strength)) / hardening)
        share = np.exp(elastic_part - both)
        change = (both - target) / (2 * share + (1 + 1 / hardening) * (1 - share))
        log_stress -= change
        if change.max() < 1e-12:
            break
    return np.exp(log_stress)


def _sliders(top: float, error: float, modulus: float, strength: float, hardening: float) -> Floats:
    """Rows of limit and weight, whose polyline follows Neuber's curve to this error up to the elastic stress `top`."""
    elastic = np.geomspace(1e-4 * strength, max(top, 10 * strength), 2000)
    stress = neuber_stress(elastic, modulus, strength, hardening)
    bend = np.abs(np.gradient(np.gradient(stress, elastic), elastic))
    chords = np.cumsum(np.sqrt(bend / (8 * error * stress)) * np.gradient(elastic))  # each is off by bend h^2 / 8
    first = np.argmax(stress < elastic * (1 - error / 2))
    limits = np.interp(np.arange(chords[first], chords[-1] + 1), chords, elastic)
    corners = np.r_[limits[0], np.interp(limits[1:], elastic, stress)]
    slopes = np.minimum.accumulate(np.r_[1.0, np.diff(corners) / np.diff(limits)])
    return np.column_stack([limits[:-1], -np.diff(slopes)])


def _node_weights(distance: Floats, rho: float) -> Floats:
    """Each node's share of Kr = sum of s_i 2 sqrt(2 rho / pi) (sqrt(i) - sqrt(i - 1)) over the blocks i.

    That sum is the near-tip weight function sqrt(2 / (pi x)) integrated exactly over each block.
    """
    edges = np.union1d(np.arange(512), np.geomspace(512, max(distance[-1], 512), 4096).round())
    edges = edges[edges <= distance[-1]]
    weights = 2 * math.sqrt(2 * rho / math.pi) * np.diff(np.sqrt(edges))
    middles = np.log((edges[:-1] + edges[1:] - 1) / 2 + _OFFSET)
    place = np.interp(middles, np.log(distance + _OFFSET), np.arange(len(distance)))
    node = np.minimum(place.astype(int), len(distance) - 2)
    onward = place - node
    return np.asarray(
        np.bincount(np.r_[node, node + 1], np.r_[weights * (1 - onward), weights * onward], len(distance)),
        dtype=np.float64,
    )


@functools.lru_cache(maxsize=16)
def packed_field(modulus: float, strength: float, hardening: float, rho: float, resolution: float) -> Floats:
    spacing = _NODE_SPACING / resolution
    nodes = WIDTH * math.ceil(math.log(_FIELD_LENGTH / rho / _OFFSET) / spacing / WIDTH)
    distance = _OFFSET * np.expm1(spacing * np.arange(nodes))
    octave, step = np.divmod(np.arange(_ROWS), _ROWS_PER_OCTAVE)
    k = 2.0 ** (octave + _LOW_OCTAVE) * (1 + step / _ROWS_PER_OCTAVE)
    per_k = block_factor(distance) / math.sqrt(2 * math.pi * rho)
    elastic = np.outer(k, per_k)
    stress = neuber_stress(elastic, modulus, strength, hardening)
    sliders = _sliders(_TOP_SLIDER_K * per_k[0], _SLIDER_ERROR / resolution, modulus, strength, hardening)
    yielded = (stress < elastic * (1 - 1e-3)).sum(axis=1)
    head = np.zeros(_SINGLES)
    head[_REACH : _REACH + _ROWS] = np.minimum(nodes, WIDTH * (yielded // WIDTH + 1))
    per_spacing = 1 / (spacing * (distance + _OFFSET))
    tail = np.concatenate([_node_weights(distance, rho), per_spacing, per_k, stress.ravel(), sliders.ravel()])
    head[:OWN_TABLE] = nodes, len(sliders), rho, strength * 0.002**hardening, distance[1]
    return np.concatenate([head, tail.astype(np.float32).view(np.float64)])


@inline
def node_weights(field: Doubles) -> Singles:
    return as_singles(shifted(field, _SINGLES))


@inline
def per_node_spacing(field: Doubles) -> Singles:
    return shifted(node_weights(field), int(field[NODES]))


@inline
def stress_per_k(field: Doubles) -> Singles:
    return shifted(node_weights(field), 2 * int(field[NODES]))


@inline
def sliders_of(field: Doubles) -> Singles:
    return shifted(node_weights(field), (_LEADING_RUNS + _ROWS) * int(field[NODES]))


@inline
def _row_of(k: float) -> tuple[int, float]:
    pattern = bits(smaller(larger(k, _LEAST_K), _MOST_K))
    return types.int64(pattern >> _U(48)) - _FIRST_ROW, types.int64(pattern & _U(2**48 - 1)) * 2.0**-48


@inline
def _reach(field: Doubles, k_max: float) -> int:
    """How many nodes, in whole vectors, cover the zone that yields under this K."""
    return int(field[_REACH + _row_of(k_max)[0] + 1])


@inline
def _stress_at(field: Doubles, k: float, node: int) -> Vector:
    nodes, (row, blend) = int(field[NODES]), _row_of(k)
    below = shifted(node_weights(field), (_LEADING_RUNS + row) * nodes)
    return load(below, node) + blend * (load(below, nodes + node) - load(below, node))


@inner
def own_residual(field: Doubles, k_max: float, k_min: float) -> float:
    """Kr of one cycle's own field, in MPa*m^0.5; never positive. The faces touch below K = 0."""
    loading, unloading, residual = larger(k_max, 2.0 * _LEAST_K), 0.5 * (k_max - larger(k_min, 0.0)), spread(0.0)
    for node in range(0, _reach(field, k_max), WIDTH):
        stress = _stress_at(field, loading, node) - 2.0 * _stress_at(field, unloading, node)
        residual += load(node_weights(field), node) * smaller(stress, 0.0)
    return total(residual)


@inner
def own_of_sliders(field: Doubles, k_max: float, k_min: float) -> float:
    """The same, as the sliders give it. Their error nearly cancels in a difference from this."""
    per_k, sliders, residual = stress_per_k(field), sliders_of(field), spread(0.0)
    for node in range(0, _reach(field, k_max), WIDTH):
        peak, valley = k_max * load(per_k, node), larger(k_min, 0.0) * load(per_k, node)
        stress, slider = valley, 0
        while slider < field[SLIDERS] and sliders[2 * slider] < k_max * per_k[node]:
            limit = spread(sliders[2 * slider])
            stress -= sliders[2 * slider + 1] * smaller(larger(peak - limit, 0.0), valley + limit)
            slider += 1
        residual += load(node_weights(field), node) * smaller(stress, 0.0)
    return total(residual)
