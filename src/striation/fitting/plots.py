"""Plots of rates, of a fitted law, and of the scatter between specimens."""

from typing import TYPE_CHECKING, Any

import numpy as np

from striation.core.quantities import unit_factor
from striation.core.style import (
    BLUE,
    GREY,
    ORANGE,
    count_axis,
    finish,
    k_label,
    ordered_colours,
    panels,
    plain_log_ticks,
)
from striation.fields import Floats
from striation.fitting.rates import Rates
from striation.fitting.unknowns import is_logarithmic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from striation.fitting.law import LawFit
    from striation.fitting.specimens import SpecimenFit

_MOST_CURVES = 12


def _curves(rates: Rates) -> list[tuple[float, Any, Any]]:
    """Each R, with its points and its colour. Many close values, as a rig logs them, are grouped."""
    for digits in (3, 2, 1, 0):
        rounded = rates.ratio.round(digits) + 0.0
        if len(ratios := np.unique(rounded)) <= _MOST_CURVES:
            break
    colours = ordered_colours(len(ratios)) if len(ratios) > 1 else [BLUE]
    groups = [rounded == ratio for ratio in ratios]
    return [(rates.ratio[own].mean(), own, colour) for own, colour in zip(groups, colours, strict=True)]


def _dots(rates: Rates) -> dict[str, Any]:
    crowded = len(rates) > 1000
    return {"marker": "o", "ls": "", "mew": 0, "ms": 2 if crowded else 4, "alpha": 0.4 if crowded else 0.9}


def _draw_rates(axes: Any, rates: Rates) -> None:
    delta_k, rate = rates._shown()
    for ratio, own, colour in _curves(rates):
        axes.loglog(delta_k[own], rate[own], color=colour, label=f"R = {ratio:.3g}", **_dots(rates))
    axes.set(xlabel=f"\u0394K ({k_label(rates.k_unit)})", ylabel=f"da/dN ({rates.rate_unit})")
    plain_log_ticks(axes.xaxis, delta_k)
    axes.legend(fontsize="small", frameon=False, loc="lower right", handletextpad=0.1)


def plot_rates(rates: Rates, path: Any) -> "Figure":
    figure, (axes,) = panels(width=5.2, height=4.2)
    _draw_rates(axes, rates)
    return finish(figure, path)


def plot_law(fit: "LawFit", path: Any) -> "Figure":
    figure, (left, right) = panels(2, width=4.8, height=4.2)
    rates, shares = fit.rates, np.exp(fit.residuals)
    _draw_rates(left, rates)
    k_factor, rate_factor = unit_factor(rates.k_unit, "K"), unit_factor(rates.rate_unit, "length")
    curves = _curves(rates)
    for ratio, own, colour in curves:
        delta_k = np.geomspace(rates.delta_k[own].min(), rates.delta_k[own].max(), 200)
        rate = fit.law.rate(delta_k, ratio, **({} if rates.a is None else {"a": np.median(rates.a)}))
        rate = np.where(rate > 0, rate, np.nan)
        left.loglog(delta_k / k_factor, rate / rate_factor, color=colour if len(curves) > 1 else "black", lw=1.1)
        right.loglog(rates.delta_k[own] / k_factor, shares[own], color=colour, **_dots(rates))
    left.set_title(f"Fitted law: {fit.law._type_name()}")
    right.axhline(1, color="black", lw=0.8)
    right.set(xlabel=left.get_xlabel(), ylabel="Measured / fitted", title=f"Scatter {fit.scatter:.2g} decades")
    reach = max(1.6, 1.1 * shares.max(), 1.1 / shares.min())
    right.set_ylim(1 / reach, reach)
    for axes in (left, right):
        plain_log_ticks(axes.xaxis, rates.delta_k)
    plain_log_ticks(right.yaxis, np.array([1 / reach, reach]))
    return finish(figure, path)


def plot_specimens(fit: "SpecimenFit", path: Any) -> "Figure":
    others = [name for name in fit.constants if name != "C"]
    figure, (readings, *rest) = panels(1 + max(len(others), 1))
    length = "in" if fit.law.rate_unit.startswith("in") else "mm"
    for specimen in fit.specimens:
        readings.plot(specimen.cycles, specimen.a / unit_factor(length, "length"), color=BLUE, lw=0.6, alpha=0.6)
    readings.set(xlabel="Cycles", ylabel=f"a ({length})", title=f"{len(fit.specimens)} specimens")
    count_axis(readings.xaxis)
    log_c = np.log10(fit.constants["C"])
    if not others:
        rest[0].hist(log_c, bins="auto", color=BLUE)
        rest[0].set(xlabel="log\u2081\u2080 C", ylabel="Specimens")
    for axes, name in zip(rest, others, strict=False):
        values = np.log10(fit.constants[name]) if is_logarithmic(name) else fit.constants[name]
        axes.plot(*_ellipse(values, log_c), color=ORANGE, lw=1.2, label="95% of the distribution")
        axes.plot(values, log_c, "o", ms=3, mew=0, color=BLUE)
        title = f"Correlation {np.corrcoef(values, log_c)[0, 1]:.3f}"
        axes.set(xlabel="log\u2081\u2080 " * is_logarithmic(name) + name, ylabel="log\u2081\u2080 C", title=title)
        axes.legend(fontsize="small", frameon=False, labelcolor=GREY)
    return finish(figure, path)


def _ellipse(x: Floats, y: Floats) -> Floats:
    """The outline that holds 95% of a normal pair with these points' mean and covariance."""
    variances, directions = np.linalg.eigh(np.cov(x, y))
    angle = np.linspace(0, 2 * np.pi, 200)
    radii = np.sqrt(-2 * np.log(0.05) * np.maximum(variances, 0))
    return np.array([[x.mean()], [y.mean()]]) + (directions * radii) @ [np.cos(angle), np.sin(angle)]
