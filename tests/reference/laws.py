"""Growth laws. Each factory returns rate(k_max, k_min, size), in m/cycle for K in MPa*m^0.5."""

from math import cos, exp, log, pi, sqrt


def _of_range(formula, full=False, threshold=0.0, needs_opening=True):
    def rate(k_max, k_min, size=None):
        k_min = k_min if full else max(k_min, 0.0)
        if k_max - k_min <= threshold or (needs_opening and k_max <= 0):
            return 0.0
        return formula(k_max - k_min, k_min / k_max if k_max else 0.0)

    return rate


def on_surface(rate):
    """The law at a tip with surface closure."""

    def slower(k_max, k_min, size=None):
        r = k_min / k_max if k_min > 0 else 0.0
        share = 0.9 + 0.2 * r**2 - 0.1 * r**4
        return rate(share * k_max, share * k_min, size)

    return slower


def paris(C, m, **options):
    return _of_range(lambda dk, r: C * dk**m, needs_opening=False, **options)


def walker(C, m, gamma, **options):
    return _of_range(lambda dk, r: C * (dk / (1 - r) ** (1 - gamma)) ** m, **options)


def zhan(C, m, alpha, **options):
    return _of_range(lambda dk, r: C * (exp(alpha * r) * dk) ** m, **options)


def forman(C, m, toughness, **options):
    return _of_range(lambda dk, r: C * dk**m / ((1 - r) * toughness - dk), **options)


def hartman_schijve(C, m, toughness, **options):
    cut = options.get("threshold", 0.0)
    return _of_range(lambda dk, r: C * ((dk - cut) / sqrt(1 - dk / (1 - r) / toughness)) ** m, **options)


def multi_slope(pieces, gamma, **options):
    def formula(dk, r):
        k = dk / (1 - r) ** (1 - gamma)
        for (c, m), (next_c, next_m) in zip(pieces, pieces[1:], strict=False):  # noqa: RUF007
            if k <= (c / next_c) ** (1 / (next_m - m)):
                return c * k**m
        return pieces[-1][0] * k ** pieces[-1][1]

    return _of_range(formula, **options)


def nasgro_4_threshold(dk1, cth_plus, cth_minus, constraint, smax_over_flow, ratio, a):
    """As NASGRO 4 writes it, with no step through the value at R = 0."""
    a0 = (0.825 - 0.34 * constraint + 0.05 * constraint**2) * cos(pi * smax_over_flow / 2) ** (1 / constraint)
    a1 = (0.415 - 0.071 * constraint) * smax_over_flow
    a3 = 2 * a0 + a1 - 1
    cubic = a0 + a1 * ratio + (1 - a0 - a1 - a3) * ratio**2 + a3 * ratio**3
    f, cth = (max(ratio, cubic), cth_plus) if ratio >= 0 else (a0 + a1 * ratio, cth_minus)
    closure = ((1 - ratio) / (1 - f)) ** (1 + ratio * cth)
    return dk1 * sqrt(a / (a + 38.1e-6)) * closure / (1 - a0) ** (cth_plus - ratio * cth)


def nasgro(C, n, p, q, threshold, cth_plus, cth_minus, constraint, smax_over_flow, toughness):
    a0 = (0.825 - 0.34 * constraint + 0.05 * constraint**2) * cos(pi * smax_over_flow / 2) ** (1 / constraint)
    a1 = (0.415 - 0.071 * constraint) * smax_over_flow
    a3 = 2 * a0 + a1 - 1
    a2 = 1 - a0 - a1 - a3

    def rate(k_max, k_min, size):
        if k_max <= 0 or k_max <= k_min:
            return 0.0
        r, dk = k_min / k_max, k_max - k_min
        f = max(r, a0 + a1 * r + a2 * r**2 + a3 * r**3) if r >= 0 else a0 + a1 * max(r, -2)
        cth = cth_plus if r >= 0 else cth_minus
        dk_th = threshold * sqrt(size / (size + 38.1e-6)) / ((1 - f) / ((1 - a0) * (1 - r))) ** (1 + cth * r)
        if dk <= dk_th:
            return 0.0
        return C * ((1 - f) / (1 - r) * dk) ** n * (1 - dk_th / dk) ** p / (1 - k_max / toughness) ** q

    return rate


def table(ratios, rates, columns, **options):
    """columns[i][j] is dK at ratios[i] and rates[j]."""

    def formula(dk, r):
        r = min(max(r, ratios[0]), ratios[-1])
        i = max(k for k in range(len(ratios) - 1) if ratios[k] <= r)
        t = (r - ratios[i]) / (ratios[i + 1] - ratios[i])
        curve = [low ** (1 - t) * high**t for low, high in zip(columns[i], columns[i + 1], strict=True)]
        j = max([0] + [k for k in range(len(curve) - 1) if curve[k] <= dk])
        return rates[j] * (dk / curve[j]) ** (log(rates[j + 1] / rates[j]) / log(curve[j + 1] / curve[j]))

    return _of_range(formula, **options)
