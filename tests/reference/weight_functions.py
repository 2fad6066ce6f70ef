"""Weight functions as their sources print them, m(x) for a crack from x = 0 to a, integrated by quadrature."""

from itertools import pairwise
from math import cos, exp, pi, prod, sin, sqrt, tan

import numpy as np
from numpy.polynomial.polynomial import polyval, polyval2d
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

# a/W, B2, B3, B4, B5
WU_CARLSSON = np.array(
    [
        [0, 0.977, 1.142, -0.35, -0.091],
        [0.1, 1.419, 1.138, -0.355, -0.076],
        [0.2, 2.537, 1.238, -0.347, -0.056],
        [0.3, 4.238, 1.68, -0.41, -0.019],
        [0.4, 6.636, 2.805, -0.611, 0.039],
        [0.5, 10.02, 5.5, -1.34, 0.218],
        [0.6, 15.04, 11.88, -3.607, 0.786],
        [0.75, 29.52, 45.51, -18.93, 4.883],
        [0.8, 38.81, 78.75, -36.6, 9.871],
        [0.9, 82.7, 351, -207.1, 60.86],
    ]
)
_BOUNDED_TERMS = CubicSpline(WU_CARLSSON[:, 0], WU_CARLSSON[:, 1:] * (1 - WU_CARLSSON[:, :1]) ** 1.5)


def integral(stress, weight, a, kinks=()):
    """K. With x = a sin^2, neither end is singular."""

    def integrand(angle):
        x = a * sin(angle) ** 2
        return stress(x) * weight(x) * a * sin(2 * angle)

    edges = [0, *(np.arcsin(sqrt(x / a)) for x in kinks if 1e-9 * a < x < (1 - 1e-9) * a), pi / 2]
    return sum(quad(integrand, low, high, epsabs=1e-10, epsrel=1e-9)[0] for low, high in pairwise(edges))


def under_points(points, weight, a):
    x, stress = np.transpose(points)
    return integral(lambda place: np.interp(place, x, stress), weight, a, x)


def _series(a, terms):
    return lambda x: sum(b * (1 - x / a) ** (k - 1.5) for k, b in enumerate([2, *terms], 1)) / sqrt(2 * pi * a)


def wu_carlsson(a, width):
    return _series(a, _BOUNDED_TERMS(a / width) / (1 - a / width) ** 1.5)


def edge(a, width):
    """Wu and Carlsson's, scaled to Tada's K in tension."""
    weight, h = wu_carlsson(a, width), pi * a / (2 * width)
    tada = sqrt(pi * a * tan(h) / h) / cos(h) * (0.752 + 2.02 * a / width + 0.37 * (1 - sin(h)) ** 3)
    scale = tada / integral(lambda _: 1, weight, a)
    return lambda x: scale * weight(x)


def far_tip(a, uniform, falling):
    """Shen and Glinka's, from K under a stress of 1 and of 1 - x/a."""
    y0, y1 = (k * pi / sqrt(2 * pi * a) for k in (uniform, falling))
    m1 = 4 * y0 - 6 * y1 - 24 / 5
    m3 = 2 * (y0 - m1 - 4)

    def weight(x):
        u = 1 - x / a
        return 2 / sqrt(2 * pi * (a - x)) * (1 + m1 * u**0.5 + 3 * u + m3 * u**1.5)

    return weight


def near_tip(a, uniform, falling):
    f0, f1 = (k * pi / sqrt(4 * pi * a) for k in (uniform, falling))
    m1, m2 = 30 * f1 - 18 * f0 - 8, 60 * f0 - 90 * f1 + 15
    return lambda x: 2 / sqrt(pi * x) * (1 + m1 * (x / a) ** 0.5 + m2 * x / a - (1 + m1 + m2) * (x / a) ** 1.5)


def _stretched(x, hole, outer):
    return (1 - hole / (hole + x)) / (1 - hole / outer)


def lug_hoop(coefficients, hole, outer):
    """The hoop stress per unit bearing stress, from the fitted coefficients."""
    terms = polyval(hole / outer, coefficients.T) * hole / (outer - hole)
    return lambda x: polyval(_stretched(x, hole, outer), terms)


def lug_through(coefficients, c, hole, outer):
    share = c / (outer - hole)
    place = (_stretched(c, hole, outer) + share) / 2
    return _series(c, [polyval2d(place, hole / outer, term) / sqrt(1 - share) for term in coefficients])


def _terms(powers, coefficients, *variables):
    return [sum(b * prod(np.power(variables, n)) for b, n in zip(row, powers.T, strict=True)) for row in coefficients]


def lug_corner(tables, a, c, hole, outer, thickness):
    """Each tip's weight function, and its gain under the load, for a crack within the fitted range."""
    aspect, depth, share = (a - c) / (a + c), a / thickness, c / (outer - hole)
    place = (_stretched(c, hole, outer) + share) / 2
    variables = aspect, 1 - sqrt(1 - depth), place, 2 * hole / outer - 1
    log_a, rising_a, log_c, rising_c = _terms(tables.CORNER_POWERS, tables.CORNER, *variables)
    minor, major = sorted((a, c))
    buried = sqrt(pi * minor / (1 + 1.464 * (minor / major) ** 1.65))
    at_a, at_c = buried * sqrt(minor / a) * exp(log_a), buried * sqrt(minor / c) * exp(log_c)
    weights = near_tip(c, at_a, at_a * (1 - rising_a)), far_tip(c, at_c, at_c * (1 - rising_c))
    gains = _terms(tables.SOLID_POWERS, tables.SOLID, aspect, depth, share, thickness / (thickness + 1.5 * hole))
    return weights, np.maximum(gains, 1)


def load_shedding(share, scale=0.45, onset=0.238, exponent=0.65):
    return 1 - scale * max(share - onset, 0) ** exponent


def _bowie(z):
    f0 = 0.7071 + 0.7548 * z + 0.3415 * z**2 + 0.642 * z**3 + 0.9196 * z**4
    return f0, 0.078 * z + 0.7588 * z**2 - 0.4293 * z**3 + 0.0644 * z**4 + 0.651 * z**5


def handbook_through_lug(c, hole, outer):
    """K/(Sb sqrt(pi c)), from the Damage Tolerant Design Handbook, 11.3."""
    d, x = hole / outer, c / (outer - hole)
    f0, f1 = _bowie(1 / (1 + c / hole))
    secants = 1 / (cos(pi / 2 * (2 * hole + c) / (2 * outer - c)) * cos(pi * d / 2))
    c1, c2 = 0.688 + 0.772 * d + 0.613 * d**2, 4.948 - 17.318 * d + 16.785 * d**2
    c3, c4 = -14.297 + 62.994 * d - 69.818 * d**2, 12.35 - 58.664 * d + 66.387 * d**2
    return (f0 * d / 2 + f1) * sqrt(secants) * (c1 + c2 * x + c3 * x**2 + c4 * x**3)
