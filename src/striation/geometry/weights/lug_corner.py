"""The weight functions of a lug's corner crack, fitted to this package's solid finite elements by tools/fit_lug.py.

Lengths are in m. The data cover outer radii of 1.25 to 6 hole radii, thicknesses of 0.2 to 4 hole radii,
0.2 <= a/c <= 5, a/thickness <= 0.97 and c/ligament <= 0.87.
"""

import math

from striation.core.arrays import Floats, Integers
from striation.geometry.newman_raju import embedded_k, held_skew
from striation.geometry.weights import lug_tables
from striation.geometry.weights.integrals import WeightFunction, far_weight_function, near_weight_function
from striation.kernels.jit import inline, inner, summing
from striation.kernels.maths import exp, larger, smaller
from striation.kernels.pointers import Doubles, stack_doubles

_CORNER_TERMS, _SOLID_TERMS = lug_tables.CORNER.shape[1], lug_tables.SOLID.shape[1]
_POWER_COUNT = int(max(lug_tables.CORNER_POWERS.max(), lug_tables.SOLID_POWERS.max())) + 1
_ALL_POWERS = 4 * _POWER_COUNT
_DEEPEST, _LONGEST = 0.97, 0.95  # of the thickness, and of the ligament
_THINNEST, _THICKEST, _NARROWEST = 0.2, 4.0, 0.25  # thicknesses and a ligament, in hole radii


@inline
def _fill_terms(terms: Doubles, powers: Integers, variables: tuple[float, float, float, float]) -> None:
    raised = stack_doubles(_ALL_POWERS)
    for k in range(4):
        raised[k] = 1.0
        for n in range(1, _POWER_COUNT):
            raised[4 * n + k] = raised[4 * (n - 1) + k] * variables[k]
    for term in range(powers.shape[1]):
        product = 1.0
        for k in range(4):
            product *= raised[4 * powers[k, term] + k]
        terms[term] = product


@summing
def _summed(coefficients: Floats, terms: Doubles) -> float:
    total = 0.0
    for term in range(len(coefficients)):
        total += coefficients[term] * terms[term]
    return total


@inline
def _proportions(a: float, c: float, ligament: float, thickness: float) -> tuple[float, float, float]:
    """(a - c)/(a + c), a/thickness and c/ligament, each held at its edge."""
    return held_skew(a, c, 5.0), smaller(a / thickness, _DEEPEST), smaller(c / ligament, _LONGEST)


@inline
def _within_data(radius: float, ligament: float, thickness: float) -> tuple[float, float]:
    """The hole radius and thickness that stand in for a lug thicker than the data. Both changes raise K."""
    thickness = smaller(thickness, _THICKEST * ligament / _NARROWEST)
    return larger(radius, thickness / _THICKEST), thickness


@inner
def corner_weight_functions(
    a: float, c: float, radius: float, ligament: float, thickness: float
) -> tuple[WeightFunction, WeightFunction]:
    """Shen and Glinka's weight functions at the a tip and at the c tip, for a stress that varies along the ligament."""
    radius, thickness = _within_data(radius, ligament, thickness)
    skew, depth, share = _proportions(a, c, ligament, thickness)
    place = share * (1.0 + (radius + ligament) / (radius + share * ligament)) / 2
    ring = (radius - ligament) / (radius + ligament)
    terms, table = stack_doubles(_CORNER_TERMS), lug_tables.CORNER
    _fill_terms(terms, lug_tables.CORNER_POWERS, (skew, 1.0 - math.sqrt(1.0 - depth), place, ring))
    embedded = embedded_k(a, c)
    return (
        near_weight_function(c, embedded / math.sqrt(a) * exp(_summed(table[0], terms)), _summed(table[1], terms)),
        far_weight_function(c, embedded / math.sqrt(c) * exp(_summed(table[2], terms)), _summed(table[3], terms)),
    )


@inner
def solid_factors(a: float, c: float, radius: float, ligament: float, thickness: float) -> tuple[float, float]:
    """The factor on each tip's K because the hoop stress of a solid lug is highest in the middle of the bore.

    The stress is lower at the faces, but no credit is taken for that: it rests on an even pin pressure, and a real
    pin bends and bears hardest there.
    """
    radius, thickness = _within_data(radius, ligament, thickness)
    skew, depth, share = _proportions(a, c, ligament, thickness)
    slab = larger(thickness / radius, _THINNEST)
    terms = stack_doubles(_SOLID_TERMS)
    _fill_terms(terms, lug_tables.SOLID_POWERS, (skew, depth, share, slab / (slab + 1.5)))
    return larger(_summed(lug_tables.SOLID[0], terms), 1.0), larger(_summed(lug_tables.SOLID[1], terms), 1.0)
