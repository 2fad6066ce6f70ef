"""Cracks at a loaded hole: the handbook's own equations, and ours, which take the fitted `tables` as they are stored.

K is per MPa of load. A `Hole` has its lengths in m, and `edge` runs from its centre to the edge ahead of the crack.
"""

from math import cos, exp, pi, radians, sin, sqrt
from typing import NamedTuple

import numpy as np

from reference import more_geometries, weight_functions


class Hole(NamedTuple):
    radius: float
    width: float
    edge: float
    thickness: float = 1.0
    cracks: int = 1


def _f0(z):
    return 0.7071 + 0.7548 * z + 0.3415 * z**2 + 0.642 * z**3 + 0.9196 * z**4


def _f1(z):
    return 0.078 * z + 0.7588 * z**2 - 0.4293 * z**3 + 0.0644 * z**4 + 0.651 * z**5


def _two(z):
    return 1 + 0.358 * z + 1.425 * z**2 - 1.578 * z**3 + 2.156 * z**4


def _ellipse(a, c, phi):
    """K of the ellipse in an infinite body."""
    slim = min(a / c, c / a)
    along = (slim * cos(phi)) ** 2 + sin(phi) ** 2 if a <= c else (slim * sin(phi)) ** 2 + cos(phi) ** 2
    return sqrt(pi * min(a, c) / (1 + 1.464 * slim**1.65)) * along**0.25


def _handbook_width(hole, c, v):
    d = 2 * hole.radius
    b = d / hole.edge - 2 * d / hole.width
    return sqrt((sin(b) / b if b else 1) / cos(pi / 2 * sqrt(v) * (d + c) / (2 * hole.edge - c)))


def handbook_through(hole, c):
    """F0 and F3, which are over sqrt(pi c)."""
    z, width = 1 / (1 + c / hole.radius), _handbook_width(hole, c, 1)
    return _f0(z) * width, (_f0(z) * hole.radius / hole.width + _f1(z)) * width


def handbook_corner(hole, a, c, phi):
    """F0, F1 and F3, which are over sqrt(pi a)."""
    r, k, v, d = a / c, c / a, a / hole.thickness, 2 * hole.radius

    def notch(f, mu):
        z = 1 / (1 + c / hole.radius * cos(mu * phi))
        return f(z) / (1 + 0.13 * z**2)

    # Newman and Raju's two cracks in a wide plate, without their g2.
    wide = more_geometries.hole_corner(a, c, hole.thickness, 1e9, hole.radius, 2, phi) / notch(_two, 0.85)
    common = wide / sqrt(pi * a) * _handbook_width(hole, c, v)
    if r <= 1:
        p = 0.1 + 1.3 * v + 1.1 * r - 0.7 * r * v
        first = -0.43 - 0.74 * r - 0.84 * r**2, 1.25 - 1.19 * r + 4.39 * r**2, -1.94 + 4.22 * r - 5.51 * r**2
        second = -1.5 - 0.04 * r - 1.73 * r**2, 1.71 - 3.17 * r + 6.84 * r**2, -1.28 + 2.71 * r - 5.22 * r**2
    else:
        p = 0.2 + k + 0.6 * v
        first = -2.07 + 0.06 * k, 4.35 + 0.16 * k, -2.93 - 0.3 * k
        second = -3.64 + 0.37 * k, 5.87 - 0.49 * k, -4.32 + 0.53 * k
    h1, h2 = (1 + g[0] * v + g[1] * v**2 + g[2] * v**3 for g in (first, second))
    pin = notch(_f0, 0.85) * d / (2 * hole.width) + notch(_f1, 0.85) * sqrt((hole.width + d) / (hole.width - d))
    bent = notch(_f0, 0.85 - 0.25 * v**0.25) * (h1 + (h2 - h1) * sin(phi) ** p)
    return common * notch(_f0, 0.85), common * bent, common * pin


def _fit(tables, name, *variables):
    return getattr(tables, name) @ np.prod(np.power(variables, getattr(tables, f"{name}_POWERS").T), axis=1)


def _plane_fit(tables, name, hole, c):
    z, reach = hole.radius / (hole.radius + c), min((hole.radius + c) / hole.edge, 0.86)
    return _fit(tables, name, z, reach, 1 - 2 * hole.edge / hole.width, (hole.radius / (hole.width - hole.edge)) ** 2)


def _strip(hole, half_width, c, v=1):
    n, r = hole.cracks, hole.radius
    return (
        cos(pi * r / (2 * half_width)) * cos(pi * (2 * r + n * c) * sqrt(v) / (4 * (half_width - c) + 2 * n * c))
    ) ** -0.5


def _width(tables, hole, c):
    return _strip(hole, hole.edge, c) * (1 + _plane_fit(tables, "OFFSET", hole, c)[0])


def _pin(hole, bearing, wedge, tension):
    return max(abs(bearing) * wedge + bearing * hole.radius / hole.width * tension, 0)


def through(tables, hole, c, tension=1.0, bending=0.0, bearing=0.0):
    z = hole.radius / (hole.radius + c)
    k = sqrt(pi * c) * (_f0(z) if hole.cracks == 1 else _two(z)) * _width(tables, hole, c)
    wedge = k * z ** (1.5 if hole.cracks == 1 else 1) * exp(_plane_fit(tables, "WEDGE", hole, c)[hole.cracks - 1])
    return k * (tension + abs(bending)) + _pin(hole, bearing, wedge, k)


def _solid_fit(tables, name, hole, t, a, c):
    r = hole.radius
    shape = (a - c) / (a + c), 1 - sqrt(1 - min(a / t, 0.95)), c / (r + c), t / (t + 1.5 * r)
    plate = min((r + c) / hole.edge, 0.72) ** 2, (r / hole.edge) ** 2, (r / (hole.width - hole.edge)) ** 2
    return _fit(tables, name, *shape, *plate, (hole.cracks - 1) * c / (r + c))


def _shah(hole, t, a, c):
    return sqrt((4 / pi + hole.cracks * a * c / (2 * t * hole.radius)) / (4 / pi + a * c / (t * hole.radius)))


def bore_in_a_wide_plate(hole, a, c, phi):
    """Newman and Raju's equation without fw."""
    t = hole.thickness / 2
    z = 1 / (1 + c / hole.radius * cos(0.9 * phi))
    g2, g3 = _two(z) / (1 + 0.08 * z**2), 1 + 0.1 * (1 - cos(phi)) ** 2 * (1 - a / t) ** 10
    return more_geometries.embedded(a, c, hole.thickness, 1e9, phi) * g2 * g3 * _shah(hole, t, a, c)


def _newman_raju(kind, hole, a, c, tip):
    """Over the plate's width factor."""
    if kind == "BORE":
        return bore_in_a_wide_plate(hole, a, c, (radians(80), 0)[tip])
    v, half = a / hole.thickness, hole.width / 2
    wide = more_geometries.hole_corner(a, c, hole.thickness, 1e9, hole.radius, hole.cracks, (pi / 2, 0)[tip])
    c *= min((half - hole.radius) / (hole.edge - hole.radius), 1)
    return wide * _strip(hole, half, c, v) / _strip(hole, half, pi / 4 * v * c)


def _tip(tables, kind, hole, a, c, tip, fitted):
    """K in tension as chosen and as fitted, K of the wedge, and K of bending."""
    t = hole.thickness / 2 if kind == "BORE" else hole.thickness
    fit, width = _solid_fit(tables, kind, hole, t, a, c), _width(tables, hole, pi / 4 * a / t * c)
    factor, wedge, *bending = fit[tip * len(fit) // 2 : (tip + 1) * len(fit) // 2]
    z = hole.radius / (hole.radius + (0.3, 1)[tip] * c)
    k = _ellipse(a, c, (pi / 2, 0)[tip]) * _shah(hole, t, a, c) * _two(z) * width * factor
    return k if fitted else _newman_raju(kind, hole, a, c, tip) * width, k, k * wedge * z, k * (bending or [a / t])[0]


def ellipse(tables, kind, hole, a, c, tension=1.0, bending=0.0, bearing=0.0, fitted=False):
    """K at the a tip and the c tip of a "CORNER" or a "BORE" crack."""
    bending = abs(bending) if kind == "BORE" else bending
    tips = [_tip(tables, kind, hole, a, c, tip, fitted) for tip in (0, 1)]
    return [tension * chosen + bending * bent + _pin(hole, bearing, wedge, k) for chosen, k, wedge, bent in tips]


def through_weight(tables, hole, c):
    """m(x), from K under a stress of 1 and of 1 - x/c."""
    factor, share = _plane_fit(tables, "FACES", hole, c)[2 * hole.cracks - 2 :][:2]
    y = factor * _strip(hole, hole.edge, c) * cos(pi * hole.radius / (2 * hole.edge)) * pi / sqrt(2)
    # y = 2 + m1 + 2 m2/3, and y share = 2/3 + m1/2 + 2 m2/5.
    m1, m2 = 6 * (y - 2) - 10 * (y * share - 2 / 3), 15 * (y * share - 2 / 3) - 7.5 * (y - 2)
    return lambda x: sqrt(2 / (pi * (c - x))) * (1 + m1 * sqrt(1 - x / c) + m2 * (1 - x / c))


def ellipse_residual(tables, kind, hole, a, c, points):
    def open_hole(x):
        z = hole.radius / (hole.radius + x)
        return (1 + z**2 / 2 + 1.5 * z**4) * _width(tables, hole, 0)

    t = hole.thickness / 2 if kind == "BORE" else hole.thickness
    fit, found = _solid_fit(tables, f"{kind}_FACES", hole, t, a, c), []
    for tip, make in enumerate((weight_functions.near_tip, weight_functions.far_tip)):
        uniform = _ellipse(a, c, (pi / 2, 0)[tip]) * _shah(hole, t, a, c) * fit[2 * tip]
        weight = make(c, uniform, uniform * (1 - fit[2 * tip + 1]))
        scale = _tip(tables, kind, hole, a, c, tip, False)[0] / weight_functions.integral(open_hole, weight, c)
        found.append(weight_functions.under_points(points, weight, c) * scale)
    return found


def table_weight(a, known, reference=lambda x: 1):
    """The half plane's weight function, with as much of two smooth terms added as returns a table's K."""
    plain = weight_functions.edge(a, 1e9 * a)

    def term(x):
        return sqrt(a - x) * (1 + 0.45 * (1 - x / a))

    added = (known - weight_functions.integral(reference, plain, a)) / weight_functions.integral(reference, term, a)
    return lambda x: plain(x) + added * term(x)
