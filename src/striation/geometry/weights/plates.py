"""The formulas of edge, surface and corner cracks that have a stress profile or a residual stress.

Each starts from the plain formula, which reads the first constants: they give the net-section stress, and K where
only the residual stress is a profile. `Plate._with_profiles` packs the rest.
"""

import math

from striation.geometry.corner import corner_crack
from striation.geometry.edge import edge_crack, edge_factors
from striation.geometry.lanes import Factors
from striation.geometry.newman_raju import PLAIN_CONSTANTS
from striation.geometry.surface import surface_crack
from striation.geometry.weights.integrals import at_far_tip, at_near_tip, is_given, tables
from striation.geometry.weights.references import corner_weights, edge_weights, surface_weights
from striation.kernels.jit import inline, inner
from striation.kernels.pointers import Constants, Doubles

# For each profile: its factor, its worst stress through the thickness, and whether it runs along c.
_APPLIED, _RESIDUAL = PLAIN_CONSTANTS, PLAIN_CONSTANTS + 3
_GAIN, _WORST, _ALONG_C = range(3)


@inline
def weighted_edge_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors:
    plain, (applied, residual) = edge_crack(p, data, a, c, through), tables(data)
    weights = edge_weights(a * p[0], edge_factors(a, p[0])[0])
    k = p[_APPLIED] * at_far_tip(applied, a, weights) if is_given(applied) else plain.k_a
    return Factors(k, 0.0, plain.net, p[_RESIDUAL] * at_far_tip(residual, a, weights), 0.0)


@inline
def weighted_surface_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors:
    """After breakthrough, the centre crack is taken to bear the worst stress in the thickness all along."""
    plain, (applied, residual) = surface_crack(p, data, a, c, through), tables(data)
    uniform = surface_crack((p[0], p[1], 1.0, 0.0, 1.0), data, a, c, through)
    if through:
        k_c = uniform.k_c * p[_APPLIED + _WORST] if is_given(applied) else plain.k_c
        return Factors(0.0, k_c, plain.net, 0.0, uniform.k_c * p[_RESIDUAL + _WORST])
    far, near = surface_weights(a, c, a * p[0], uniform.k_a, uniform.k_c)
    k_a, k_c = plain.k_a, plain.k_c
    if is_given(applied):
        k_a, k_c = p[_APPLIED] * at_far_tip(applied, a, far), p[_APPLIED] * at_near_tip(applied, a, near)
    gain = p[_RESIDUAL]
    return Factors(k_a, k_c, plain.net, gain * at_far_tip(residual, a, far), gain * at_near_tip(residual, a, near))


@inner
def _corner_tips(p: Constants, first: int, table: Doubles, a: float, c: float, through: bool) -> tuple[float, float]:
    """K at the a tip and the c tip, under the profile whose constants start at p[first]."""
    per_thickness, per_width, gain, along_c = p[0], p[1], p[first + _GAIN], p[first + _ALONG_C] > 0.0
    if through:
        uniform = edge_factors(c, per_width)[0]
        if along_c:
            return 0.0, gain * at_far_tip(table, c, edge_weights(c * per_width, uniform))
        return 0.0, p[first + _WORST] * uniform
    if along_c:
        far, near = corner_weights(c, a, c * per_width, a * per_thickness)
        return gain * at_near_tip(table, c, near), gain * at_far_tip(table, c, far)
    far, near = corner_weights(a, c, a * per_thickness, c * per_width)
    return gain * at_far_tip(table, a, far), gain * at_near_tip(table, a, near)


@inline
def weighted_corner_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors:
    plain, (applied, residual) = corner_crack(p, data, a, c, through), tables(data)
    k_a, k_c = _corner_tips(p, _APPLIED, applied, a, c, through) if is_given(applied) else (plain.k_a, plain.k_c)
    residual_a, residual_c = _corner_tips(p, _RESIDUAL, residual, a, c, through) if is_given(residual) else (0.0, 0.0)
    net = plain.net
    if p[_APPLIED + _ALONG_C] > 0.0:  # bending in the plate's plane, which a shorter ligament resists less well
        gross_over_net = 1.0 / (1.0 - (1.0 if through else math.pi / 4) * a * p[0] * c * p[1])
        net = (p[2] + abs(p[3]) * (2 / 3) * gross_over_net) * gross_over_net
    return Factors(k_a, k_c, net, residual_a, residual_c)
