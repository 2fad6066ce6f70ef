"""Readings of a against N to da/dN against dK, by the two methods of ASTM E647, appendix X1."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError, nearest
from striation.files import Specimen
from striation.fitting.coupons import Coupons, Readings
from striation.fitting.rates import Rates
from striation.geometry.base import Geometry
from striation.loading.loads import Load

METHODS = ("secant", "polynomial")
WINDOWS = (3, 5, 7, 9)
_MOST_RISE = 0.15  # of dK within a window; with m = 3, half as much again in rate


def growth_rates(
    readings: Readings,
    *,
    geometry: Geometry,
    load: Load,
    method: str = "secant",
    window: int = 7,
    a_unit: str | None = None,
) -> Rates:
    """Reduce the readings of a constant-amplitude test to growth rates, as ASTM E647 does.

    Parameters
    ----------
    readings : str, path, tuple or dict
        A file of crack sizes against cycles, a pair of arrays (cycles, a), or a dict of such pairs by specimen.
    geometry : Geometry
        The specimen, whose crack must have one tip.
    load : ConstantAmplitude
        The load of the test, without overloads.
    method : {"secant", "polynomial"}, default "secant"
        How the slope is taken: between neighbouring readings, or from a parabola through `window` of them.
    window : {3, 5, 7, 9}, default 7
        The number of readings under each parabola.
    a_unit : str, optional
        The unit of the sizes. Arrays are in m without it, and a file that states no unit needs it.

    Returns
    -------
    Rates
        da/dN against dK. Rates that are not above 0 are left out, with a warning.

    Raises
    ------
    InputError
        If the readings are too few or do not grow, or the geometry or the load is not of the kind above.

    Examples
    --------
    >>> import striation as st
    >>> from striation.fitting import growth_rates
    >>> test = dict(geometry=st.CentreCrack(), load=st.ConstantAmplitude(max="100 MPa", ratio=0.1))
    >>> growth_rates(([0, 1000, 1500], [9, 10, 12]), a_unit="mm", **test)
    Rates(2 points, R 0.1 to 0.1, 1e-06 to 4e-06 m/cycle)
    """
    return reduce(Coupons.of(readings, geometry, load, a_unit), method, window)


def secant(cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
    """The mean size of each two neighbouring readings, and the slope between them."""
    return (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(cycles)


def incremental_polynomial(cycles: Floats, a: Floats, window: int) -> tuple[Floats, Floats]:
    """The size and slope, at the middle reading, of a least-squares parabola through each run of readings."""
    runs = sliding_window_view(cycles, window)
    half_span = (runs[:, -1] - runs[:, 0]) / 2
    x = (runs - runs[:, [window // 2]]) / half_span[:, None]
    parabolas = np.linalg.pinv(x[..., None] ** np.arange(3)) @ sliding_window_view(a, window)[..., None]
    size, rise = parabolas[:, 0, 0], parabolas[:, 1, 0]
    return size, np.where(abs(rise) > 1e-12 * size, rise, 0.0) / half_span  # no growth is not rounding error


def reduce(coupons: Coupons, method: str, window: int) -> Rates:
    if method not in METHODS:
        raise InputError(f"method: {method!r} is not known; {nearest(str(method), METHODS)}")
    if window not in WINDOWS:
        raise InputError(f"window: must be 3, 5, 7 or 9 readings, not {window!r}")
    reduced = [_reduce_one(specimen, method, int(window)) for specimen in coupons.specimens]
    a, rate = np.concatenate(reduced, axis=1)
    names = np.repeat([each.name for each in coupons.specimens], [len(sizes) for sizes, _ in reduced])
    grew = rate > 0
    ratio, delta_k = coupons.driving(a[grew])
    warnings = list(coupons.warnings)
    if method == "polynomial" and (rise := _rise_in_a_window(delta_k, names[grew], int(window))) > _MOST_RISE:
        text = (
            f"dK rises by up to {rise:.0%} within one window, which a parabola cannot follow: the rates are biased, "
            "and no standard error includes that; use the secant method or a smaller window"
        )
        warnings.append(warning("window-too-wide", text, "either way"))
    if not grew.all():
        text = (
            f"{np.count_nonzero(~grew)} of {len(grew)} rates are 0 or negative and are left out, which biases "
            "the rest upwards; the readings are too close together for their precision"
        )
        warnings.append(warning("rates-left-out", text, "short"))
    return Rates(
        ratio,
        delta_k,
        rate[grew],
        a=a[grew],
        specimen=names[grew].tolist(),
        accounts=coupons.accounts,
        rate_unit=coupons.rate_unit,
        k_unit=coupons.k_unit,
        warnings=warnings,
    )


def _reduce_one(specimen: Specimen, method: str, window: int) -> tuple[Floats, Floats]:
    if method == "secant":
        a, rate = secant(specimen.cycles, specimen.a)
    elif len(specimen.a) < window:
        raise InputError(f"specimen '{specimen.name}': has {len(specimen.a)} readings, and the window is {window}")
    else:
        a, rate = incremental_polynomial(specimen.cycles, specimen.a, window)
    if specimen.a[-1] <= specimen.a[0] or not np.any(rate > 0):
        raise InputError(f"specimen '{specimen.name}': its crack does not grow")
    return a, rate


def _rise_in_a_window(delta_k: Floats, specimens: np.ndarray, window: int) -> float:
    """The steepest rise of dK over a window's span, judged from the steps between the windows' middles."""
    steps = (delta_k[1:] / delta_k[:-1])[specimens[1:] == specimens[:-1]]
    return float(steps.max(initial=1.0) ** (window - 1) - 1)
