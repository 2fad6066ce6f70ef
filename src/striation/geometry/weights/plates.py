"""The formulas of edge, surface and corner cracks that have a stress profile or a residual stress.

Each starts from the plain formula, which gives the net-section stress, and K where only the residual stress is a
profile.
"""

import math

from striation.geometry.formulas.corner import corner_crack
from striation.geometry.formulas.edge import bent_net_stress, edge_crack, edge_factors
from striation.geometry.formulas.layouts import PLATE
from striation.geometry.formulas.surface import surface_crack, surface_factors
from striation.geometry.lanes import Factors
from striation.geometry.weights.integrals import at_both_tips, at_far_tip, is_given, tables
from striation.geometry.weights.references import (
    corner_weight_functions,
    edge_weight_function,
    surface_weight_functions,
)
from striation.kernels.jit import inline, inner
from striation.kernels.pointers import Constants, Doubles


@inline
def weighted_edge_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain, (applied, residual) = edge_crack(p, data, a, c, through), tables(data)
    weight_function = edge_weight_function(a * p[PLATE.per_width], edge_factors(a, p[PLATE.per_width])[0])
    k = p[PLATE.applied_scale] * at_far_tip(applied, a, weight_function) if is_given(applied) else plain.k_a
    return Factors(k, 0.0, plain.net, p[PLATE.residual_scale] * at_far_tip(residual, a, weight_function), 0.0)


@inline
def weighted_surface_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """After breakthrough, the centre crack is taken to bear the worst stress in the thickness all along."""
    plain, (applied, residual) = surface_crack(p, data, a, c, through), tables(data)
    uniform = surface_factors(p, (1.0, 0.0, 1.0), a, c, through)
    if through:
        k_c = uniform.k_c * p[PLATE.through_stress] if is_given(applied) else plain.k_c
        return Factors(0.0, k_c, plain.net, 0.0, uniform.k_c * p[PLATE.residual_worst])
    far, near = surface_weight_functions(a, c, a * p[PLATE.per_thickness], uniform.k_a, uniform.k_c)
    k_a, k_c = (
        at_both_tips(applied, p[PLATE.applied_scale], a, far, near) if is_given(applied) else (plain.k_a, plain.k_c)
    )
    return Factors(k_a, k_c, plain.net, *at_both_tips(residual, p[PLATE.residual_scale], a, far, near))


@inner
def _corner_tips(
    p: Constants, table: Doubles, profile: tuple[float, float, float], a: float, c: float, through: bool
) -> tuple[float, float]:
    """K at the a tip and the c tip. `profile` is the table's scale, its worst stress, and whether it runs along c."""
    per_thickness, per_width, (scale, worst, along_c) = p[PLATE.per_thickness], p[PLATE.per_width], profile
    if through:
        uniform = edge_factors(c, per_width)[0]
        if along_c > 0.0:
            return 0.0, scale * at_far_tip(table, c, edge_weight_function(c * per_width, uniform))
        return 0.0, worst * uniform
    if along_c > 0.0:
        far, near = corner_weight_functions(c, a, c * per_width, a * per_thickness)
        return at_both_tips(table, scale, c, far, near)[::-1]
    far, near = corner_weight_functions(a, c, a * per_thickness, c * per_width)
    return at_both_tips(table, scale, a, far, near)


@inline
def weighted_corner_crack(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain, (applied, residual) = corner_crack(p, data, a, c, through), tables(data)
    of_load = p[PLATE.applied_scale], p[PLATE.through_stress], p[PLATE.applied_along_c]
    static = p[PLATE.residual_scale], p[PLATE.residual_worst], p[PLATE.residual_along_c]
    k_a, k_c = _corner_tips(p, applied, of_load, a, c, through) if is_given(applied) else (plain.k_a, plain.k_c)
    residual_a, residual_c = _corner_tips(p, residual, static, a, c, through) if is_given(residual) else (0.0, 0.0)
    cracked_share = (1.0 if through else math.pi / 4) * a * p[PLATE.per_thickness] * c * p[PLATE.per_width]
    net = bent_net_stress(p, cracked_share) if p[PLATE.applied_along_c] > 0.0 else plain.net
    return Factors(k_a, k_c, net, residual_a, residual_c)
