"""K of a residual stress in a part that is known only by its K under one stress, the reference.

The weight functions are those of a crack in a half space, adjusted so that they return that K. Where the reference is
not known because of a notch, they are only ever adjusted downwards.
"""

import math

from striation.geometry.formulas.layouts import TABLE
from striation.geometry.formulas.surface import g_factor, magnification
from striation.geometry.formulas.table import factor_table
from striation.geometry.lanes import Factors
from striation.geometry.newman_raju import aspect_of, shape_factor
from striation.geometry.weights.integrals import (
    WeightFunction,
    at_both_tips,
    at_far_tip,
    is_given,
    tables,
    under_uniform,
)
from striation.geometry.weights.references import edge_weight_function, surface_weight_functions
from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Constants, Doubles, shifted

HALF_PLANE = 1.1215  # Y of an edge crack
_CURVATURE = 0.45  # the ratio of the two terms that a strip adds to the half plane, by Wu and Carlsson at a/W = 0.5
_MOST_TAKEN = 1.2  # of the first term; more, and the weight function would be negative at the mouth


@inline
def _under_reference(p: Constants, applied: Doubles, size: float, w: WeightFunction) -> float:
    return p[TABLE.applied_scale] * at_far_tip(applied, size, w) if is_given(applied) else under_uniform(w)


@inline
def _gain(p: Constants, known: float, in_half_space: float) -> float:
    """What the table's K has over the half space's."""
    return smaller(known / in_half_space, 1.0) if p[TABLE.notched] > 0.0 else known / in_half_space


@inner
def _at_one_tip(p: Constants, applied: Doubles, residual: Doubles, a: float, known: float) -> float:
    """The part's far edges leave the singular term alone, so it is the next two odd terms that are set."""
    plain = edge_weight_function(0.0, HALF_PLANE * math.sqrt(math.pi * a))
    term = 0.0, 0.0, plain[0], 0.0, _CURVATURE * plain[0], 0.0, 0.0, 0.0, 0.0
    of_plain, of_term = _under_reference(p, applied, a, plain), _under_reference(p, applied, a, term)
    added = larger((_gain(p, known, of_plain) - 1.0) * of_plain / of_term, -_MOST_TAKEN)
    k = at_far_tip(residual, a, plain) + added * at_far_tip(residual, a, term)
    return p[TABLE.residual_scale] * k * _gain(p, known, of_plain + added * of_term)


@inner
def _at_two_tips(
    p: Constants, applied: Doubles, residual: Doubles, size: float, other: float, known: tuple[float, float]
) -> tuple[float, float]:
    """At the far tip and the near one, for a stress that varies along the semi-axis `size`."""
    aspect, deep = aspect_of(size, other), size > other
    common = math.sqrt(math.pi * size / shape_factor(aspect)) * magnification(aspect, deep, 0.0)
    at_far, at_near = (math.sqrt(aspect), 1.0) if deep else (1.0, math.sqrt(aspect))
    far, near = surface_weight_functions(
        size, other, 0.0, common * at_far, common * at_near * g_factor(aspect, deep, 0.0, 0.0)
    )
    reference = under_uniform(far), under_uniform(near)
    if is_given(applied):
        reference = at_both_tips(applied, p[TABLE.applied_scale], size, far, near)
    k_far, k_near = at_both_tips(residual, p[TABLE.residual_scale], size, far, near)
    return k_far * _gain(p, known[0], reference[0]), k_near * _gain(p, known[1], reference[1])


@inline
def weighted_factor_table(p: Constants, data: Doubles, a: float, c: float, through: bool) -> Factors[float]:
    plain, (applied, residual) = factor_table(p, data, a, c, through), tables(shifted(data, int(p[TABLE.profiles])))
    if p[TABLE.tips] < 2.0:
        at_a, at_c = _at_one_tip(p, applied, residual, a, plain.k_a), 0.0
    elif p[TABLE.along_c] > 0.0:
        at_c, at_a = _at_two_tips(p, applied, residual, c, a, (plain.k_c, plain.k_a))
    else:
        at_a, at_c = _at_two_tips(p, applied, residual, a, c, (plain.k_a, plain.k_c))
    return Factors(plain.k_a, plain.k_c, plain.net, at_a, at_c)
