"""K per MPa for bars, holes, embedded cracks, mixed-mode specimens and tables. Lengths in m; `width` is full."""

from math import cos, pi, sin, sqrt, tan


def _ellipse(a, c, phi):
    if a <= c:
        return 1 + 1.464 * (a / c) ** 1.65, ((a / c) ** 2 * cos(phi) ** 2 + sin(phi) ** 2) ** 0.25
    return 1 + 1.464 * (c / a) ** 1.65, ((c / a) ** 2 * sin(phi) ** 2 + cos(phi) ** 2) ** 0.25


def embedded(a, c, thickness, width, phi):
    r, v = a / c, a / (thickness / 2)
    m = (1 if r <= 1 else sqrt(c / a)) + 0.05 / (0.11 + r**1.5) * v**2 + 0.29 / (0.23 + r**1.5) * v**4
    g = 1 - v**4 * sqrt(2.6 - 2 * v) * abs(cos(phi)) / (1 + 4 * r)
    q, f_phi = _ellipse(a, c, phi)
    return sqrt(pi * a / q) * m * g * f_phi / sqrt(cos(pi * c / width * sqrt(v)))


def _hole_width(c, v, radius, width, n):
    b = width / 2
    return (cos(pi * radius / (2 * b)) * cos(pi * (2 * radius + n * c) * sqrt(v) / (4 * (b - c) + 2 * n * c))) ** -0.5


def hole_corner(a, c, t, width, radius, cracks, phi):
    r, k, v = a / c, c / a, a / t
    if r <= 1:
        m1, m2, m3 = 1.13 - 0.09 * r, -0.54 + 0.89 / (0.2 + r), 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24
        g1 = 1 + (0.1 + 0.35 * v**2) * (1 - sin(phi)) ** 2
        g3, g4 = 1 + 0.04 * r, 1 - 0.7 * (1 - v) * (r - 0.2) * (1 - r)
    else:
        m1, m2, m3 = sqrt(k) * (1 + 0.04 * k), 0.2 * k**4, -0.11 * k**4
        g1 = 1 + (0.1 + 0.35 * k * v**2) * (1 - sin(phi)) ** 2
        g3, g4 = 1.13 - 0.09 * k, 1
    g3 *= (1 + 0.1 * (1 - cos(phi)) ** 2) * (0.85 + 0.15 * v**0.25)
    z = 1 / (1 + c / radius * cos(0.85 * phi))
    g2 = (1 + 0.358 * z + 1.425 * z**2 - 1.578 * z**3 + 2.156 * z**4) / (1 + 0.13 * z**2)
    q, f_phi = _ellipse(a, c, phi)
    m = m1 + m2 * v**2 + m3 * v**4
    two = sqrt(pi * a / q) * m * g1 * g2 * g3 * g4 * f_phi * _hole_width(c, v, radius, width, cracks)
    if cracks == 2:
        return two
    return two * sqrt((4 / pi + a * c / (2 * t * radius)) / (4 / pi + a * c / (t * radius)))


def hole_through(a, width, radius, cracks):
    z = 1 / (1 + a / radius)
    if cracks == 1:
        y = 0.7071 + 0.7548 * z + 0.3415 * z**2 + 0.642 * z**3 + 0.9196 * z**4
    else:
        y = 1 + 0.358 * z + 1.425 * z**2 - 1.578 * z**3 + 2.156 * z**4
    return sqrt(pi * a) * y * _hole_width(a, 1, radius, width, cracks)


def round_bar(a, diameter, tension=1.0, bending=0.0):
    x = a / diameter
    h = pi * x / 2
    g = 1.84 / pi * sqrt(tan(h) / h) / cos(h)
    y_tension, y_bending = g * (0.752 + 2.02 * x + 0.37 * (1 - sin(h)) ** 3), g * (0.923 + 0.199 * (1 - sin(h)) ** 4)
    return sqrt(pi * a) * (tension * y_tension + bending * y_bending)


def threaded_bar(a, c, diameter):
    r, x = a / c, a / diameter
    deepest = 1.015 - 0.237 * r, -0.584 + 0.015 * r, 6.455 - 3.348 * r
    surface = 0.469 + 0.822 * r, 0.377 - 1.478 * r, -0.160 + 2.946 * r
    return tuple(sqrt(pi * a) * (l0 + l1 * x + l2 * x**2) for l0, l1, l2 in (deepest, surface))


def modes(a, width, angle, specimen):
    x = a / width
    f_i = 1.12 - 0.231 * x + 10.55 * x**2 - 21.72 * x**3 + 30.39 * x**4
    f_ii = (1.122 - 0.561 * x + 0.085 * x**2 + 0.180 * x**3) / sqrt(1 - x) if specimen == "arcan" else f_i
    return cos(angle) * f_i * sqrt(pi * a), sin(angle) * f_ii * sqrt(pi * a)


def equivalent(k_i, k_ii, kind="quadratic"):
    if kind == "tanaka":
        return (k_i**4 + 8 * k_ii**4) ** 0.25
    return sqrt(k_i**2 + {"quadratic": 2, "energy": 1}[kind] * k_ii**2)


def between(nodes, values, x):
    """Linear interpolation in rising nodes."""
    for left, right, low, high in zip(nodes, nodes[1:], values, values[1:], strict=False):
        if x <= right:
            return low + (high - low) * (x - left) / (right - left)
    return values[-1]


def table(a, second, a_nodes, second_nodes, grid):
    """`grid` has a row of Y for each a."""
    return sqrt(pi * a) * between(a_nodes, [between(second_nodes, row, second) for row in grid], a)
