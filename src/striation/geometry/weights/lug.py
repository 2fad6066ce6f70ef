"""K of a crack at the bore of a pin-loaded lug, by weight functions, per MPa of bearing stress.

The method is that of Mikheevskiy, Glinka and Algera, "Fatigue crack growth analysis of structural components:
the UniGrow two-parameter driving force model". The hoop stress and the through crack's weight function are fitted
to this package's finite elements: a straight lug in plane stress, a cosine pin pressure, and outer radii of 1.25
to 6 hole radii. The corner crack's are in lug_corner.py.
"""

import math

from striation.geometry.formulas.layouts import LUG
from striation.geometry.lanes import Factors
from striation.geometry.weights import lug_tables
from striation.geometry.weights.integrals import (
    ROOTS,
    SPANS,
    WeightFunction,
    at_both_tips,
    at_far_tip,
    is_given,
    tables,
)
from striation.geometry.weights.lug_corner import corner_weight_functions, solid_factors
from striation.geometry.weights.references import polynomial, polynomial_2
from striation.kernels.jit import inline, inner
from striation.kernels.maths import fma, power, smaller
from striation.kernels.pointers import Constants, Doubles, stack_doubles

# LS = 1 - scale (c/W - onset)^exponent, by Mikheevskiy, Glinka and Algera. They leave W open; it is the ligament
# here, which matches the load share of finite elements.
PAPER_SCALE, PAPER_ONSET, PAPER_EXPONENT = 0.45, 0.238, 0.65
_HOOP_TERMS = len(lug_tables.HOOP)


@inline
def _stretched(p: Constants, x: float) -> float:
    return x * (p[LUG.radius] + p[LUG.ligament]) / ((p[LUG.radius] + x) * p[LUG.ligament])


@inline
def _radius_ratio(p: Constants) -> float:
    return p[LUG.radius] / (p[LUG.radius] + p[LUG.ligament])


@inner
def _under_hoop_stress(p: Constants, size: float, w: WeightFunction, far: bool) -> float:
    """K under the built-in hoop stress."""
    terms, total = stack_doubles(_HOOP_TERMS), 0.0
    for k in range(_HOOP_TERMS):
        terms[k] = polynomial(lug_tables.HOOP[k], _radius_ratio(p))
    for point in range(len(ROOTS)):
        t = ROOTS[point]
        z, stress = _stretched(p, size * (1.0 - t * t if far else t * t)), 0.0
        for k in range(_HOOP_TERMS - 1, -1, -1):
            stress = fma(stress, z, terms[k])
        total += SPANS[point] * stress * polynomial(w, t)
    return total * p[LUG.radius] / p[LUG.ligament]


@inline
def _through_weight_function(p: Constants, c: float) -> WeightFunction:
    """The lug's own weight function, in Wu and Carlsson's form. It holds the shift of load to the other side."""
    share = smaller(c / p[LUG.ligament], 0.99)
    place, ratio = (_stretched(p, share * p[LUG.ligament]) + share) / 2, _radius_ratio(p)
    first = math.sqrt(2.0 * c / math.pi)
    scale, table = first / (2.0 * math.sqrt(1.0 - share)), lug_tables.WEIGHT
    b2, b3 = polynomial_2(table[0], place, ratio), polynomial_2(table[1], place, ratio)
    return first, 0.0, scale * b2, 0.0, scale * b3, 0.0, scale * polynomial_2(table[2], place, ratio), 0.0, 0.0


@inline
def _kept(share: float, scale: float, onset: float, exponent: float) -> float:
    """LS, the part of its load that the cracked ligament keeps."""
    return 1.0 - scale * power(share - onset, exponent) if share > onset else 1.0


@inner
def _through(p: Constants, data: Doubles, c: float) -> tuple[float, float, float]:
    """K, the net-section stress and the residual K of a through crack."""
    (applied, residual), w, share = tables(data), _through_weight_function(p, c), c / p[LUG.ligament]
    k = p[LUG.applied_scale] * at_far_tip(applied, c, w) if is_given(applied) else _under_hoop_stress(p, c, w, True)
    k *= 1.0 + share * polynomial_2(lug_tables.SLIDING, smaller(share, 1.0), _radius_ratio(p))
    # The weight function has shed the load already, so the paper's LS is taken out before the user's is put in.
    kept = _kept(share, p[LUG.shedding], p[LUG.shedding + 1], p[LUG.shedding + 2])
    k *= kept / _kept(share, PAPER_SCALE, PAPER_ONSET, PAPER_EXPONENT)
    return k, p[LUG.radius] / (p[LUG.ligament] - c), p[LUG.residual_scale] * at_far_tip(residual, c, w)


@inline
def through_cracked_lug(p: Constants, data: Doubles, a: float, _c: float, _through_already: bool) -> Factors[float]:
    k, net, residual = _through(p, data, a)
    return Factors(k, 0.0, net, residual, 0.0)


@inline
def corner_cracked_lug(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    """The corner crack under the hoop stress; after breakthrough, the through crack."""
    if through:
        k, net, residual_k = _through(p, data, c)
        return Factors(0.0, k, net, 0.0, residual_k)
    (applied, residual), radius, ligament, thickness = tables(data), p[LUG.radius], p[LUG.ligament], p[LUG.thickness]
    near, far = corner_weight_functions(a, c, radius, ligament, thickness)
    if is_given(applied):
        k_c, k_a = at_both_tips(applied, p[LUG.applied_scale], c, far, near)
    else:
        k_a, k_c = _under_hoop_stress(p, c, near, False), _under_hoop_stress(p, c, far, True)
    solid_a, solid_c = solid_factors(a, c, radius, ligament, thickness)
    residual_c, residual_a = at_both_tips(residual, p[LUG.residual_scale], c, far, near)
    net = radius / (ligament - math.pi / 4 * (a / thickness) * c)
    return Factors(solid_a * k_a, solid_c * k_c, net, residual_a, residual_c)
