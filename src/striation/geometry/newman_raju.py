"""What the Newman-Raju equations for part-elliptical cracks in plates have in common.

Source: Newman and Raju, NASA TM-85793 (1984), as transcribed in the Damage Tolerant Design Handbook, 11.3.
K = (St + H Sb) sqrt(pi a / Q) F. Throughout, `aspect` is the smaller of a/c and c/a, and `deep` says a > c.
"""

import math

from striation.kernels.jit import inline
from striation.kernels.maths import larger, pick, power, smaller

SOURCE = "Newman and Raju, NASA TM-85793 (1984)"


@inline
def aspect_of(a: float, c: float) -> float:
    return smaller(a, c) / larger(a, c)


@inline
def held_skew(a: float, c: float, most: float) -> float:
    """The skew, (a - c)/(a + c), held to the range from a/c = 0.2 to `most`."""
    return smaller(larger((a - c) / (a + c), -2 / 3), (most - 1.0) / (most + 1.0))


@inline
def shape_factor(aspect: float) -> float:
    """Q, the square of the complete elliptic integral of the second kind, to 0.3%."""
    return 1.0 + 1.464 * power(aspect, 1.65)


@inline
def embedded_k(a: float, c: float) -> float:
    """K per MPa of an ellipse in an infinite body, times the root of the semi-axis at whose end it is taken."""
    return smaller(a, c) * math.sqrt(math.pi / shape_factor(aspect_of(a, c)))


@inline
def angle_factor(aspect: float, deep: bool, sine: float, cosine: float) -> float:
    """f_phi, the embedded ellipse's variation of K along its front."""
    squares = pick(deep, (aspect * sine) ** 2 + cosine**2, (aspect * cosine) ** 2 + sine**2)
    return math.sqrt(math.sqrt(squares))


@inline
def bending_factors(aspect: float, deep: bool, a_over_t: float, square_term: float) -> tuple[float, float]:
    """H1 at the surface and H2 at the depth. `square_term` is 0.55 for a surface crack, 0.64 for a corner."""
    root = math.sqrt(aspect)
    s075 = root * math.sqrt(root)
    s150 = root * aspect
    h1 = pick(
        deep,
        1.0 - (0.04 + 0.41 * aspect) * a_over_t + (0.55 - 1.93 * s075 + 1.38 * s150) * a_over_t * a_over_t,
        1.0 - (0.34 + 0.11 * aspect) * a_over_t,
    )
    linear = pick(deep, 2.11 - 0.77 * aspect, 1.22 + 0.12 * aspect)
    square = square_term + pick(deep, 0.14 * s150 - 0.72 * s075, 0.47 * s150 - 1.05 * s075)
    return h1, 1.0 - linear * a_over_t + square * a_over_t * a_over_t


@inline
def bending_at(aspect: float, deep: bool, a_over_t: float, square_term: float, sine: float) -> float:
    """H at the point of the front whose parametric angle has this sine."""
    h1, h2 = bending_factors(aspect, deep, a_over_t, square_term)
    return h1 + (h2 - h1) * abs(sine) ** (0.2 + aspect + 0.6 * a_over_t)
