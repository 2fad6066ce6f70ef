"""K per MPa for cracks in plates. Lengths in m; `width` is the full width."""

from math import cos, pi, sin, sqrt, tan


def _ellipse(a, c, phi):
    if a <= c:
        return 1 + 1.464 * (a / c) ** 1.65, ((a / c) ** 2 * cos(phi) ** 2 + sin(phi) ** 2) ** 0.25
    return 1 + 1.464 * (c / a) ** 1.65, ((c / a) ** 2 * sin(phi) ** 2 + cos(phi) ** 2) ** 0.25


def _bending(a, c, t, phi, constant):
    r, k, v = a / c, c / a, a / t
    if r <= 1:
        p = 0.2 + r + 0.6 * v
        h1 = 1 - 0.34 * v - 0.11 * r * v
        h2 = 1 - (1.22 + 0.12 * r) * v + (constant - 1.05 * r**0.75 + 0.47 * r**1.5) * v**2
    else:
        p = 0.2 + k + 0.6 * v
        h1 = 1 - (0.04 + 0.41 * k) * v + (0.55 - 1.93 * k**0.75 + 1.38 * k**1.5) * v**2
        h2 = 1 - (2.11 - 0.77 * k) * v + (constant - 0.72 * k**0.75 + 0.14 * k**1.5) * v**2
    return h1 + (h2 - h1) * abs(sin(phi)) ** p


def surface(a, c, t, width, phi, tension=1.0, bending=0.0):
    r, k, v = a / c, c / a, a / t
    if r <= 1:
        m1, m2, m3 = 1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r), 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        g = 1 + (0.1 + 0.35 * v**2) * (1 - sin(phi)) ** 2
    else:
        m1, m2, m3 = sqrt(k) * (1 + 0.04 * k), 0.2 * k**4, -0.11 * k**4
        g = 1 + (0.1 + 0.35 * k * v**2) * (1 - sin(phi)) ** 2
    q, f_phi = _ellipse(a, c, phi)
    f_w = cos(pi * c / width * sqrt(v)) ** -0.5
    stress = tension + bending * _bending(a, c, t, phi, 0.55)
    return stress * sqrt(pi * a / q) * (m1 + m2 * v**2 + m3 * v**4) * g * f_phi * f_w


def corner(a, c, t, width, phi, tension=1.0, bending=0.0, secant=False):
    r, k, v = a / c, c / a, a / t
    if r <= 1:
        m1, m2, m3, w = 1.08 - 0.03 * r, -0.44 + 1.06 / (0.3 + r), -0.5 + 0.25 * r + 14.8 * (1 - r) ** 15, v
    else:
        m1, m2, m3, w = sqrt(k) * (1.08 - 0.03 * k), 0.375 * k**2, -0.25 * k**2, c / t
    g1 = 1 + (0.08 + 0.4 * w**2) * (1 - sin(phi)) ** 3
    g2 = 1 + (0.08 + 0.15 * w**2) * (1 - cos(phi)) ** 3
    x = c / width * sqrt(v)
    f_w = cos(pi * x / 2) ** -0.5 if secant else 1 - 0.2 * x + 9.4 * x**2 - 19.4 * x**3 + 27.1 * x**4
    q, f_phi = _ellipse(a, c, phi)
    stress = tension + bending * _bending(a, c, t, phi, 0.64)
    return stress * sqrt(pi * a / q) * (m1 + m2 * v**2 + m3 * v**4) * g1 * g2 * f_phi * f_w


def centre(a, width=float("inf"), koiter=False):
    x = 2 * a / width
    return sqrt(pi * a) * ((1 - 0.5 * x + 0.326 * x**2) / sqrt(1 - x) if koiter else cos(pi * x / 2) ** -0.5)


def edge(a, width, tension=1.0, bending=0.0):
    s = a / width
    h = pi * s / 2
    pulled = sqrt(pi) * sqrt(tan(h) / h) / cos(h) * (0.752 + 2.02 * s + 0.37 * (1 - sin(h)) ** 3)
    bent = (1.99 + 0.83 * s - 0.31 * s**2 + 0.14 * s**3) / ((1 - s) ** 1.5 * (1 + 3 * s))
    return sqrt(a) * (tension * pulled + bending * bent)


def compact(a, width, thickness, force):
    x = a / width
    shape = (2 + x) / (1 - x) ** 1.5 * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4)
    return force / (thickness * sqrt(width)) * shape
