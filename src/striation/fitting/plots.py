"""Plots of rates, of a fitted law, and of the scatter between specimens."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from striation.core.arrays import Floats, Mask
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

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType

PlotPath = str | os.PathLike[str] | None
_MOST_CURVES = 12


class Points(NamedTuple):
    """Rates against the range of K, in the units that are named."""

    ratio: Floats
    delta_k: Floats
    rate: Floats
    k_unit: str
    rate_unit: str


def _curves(ratio: Floats) -> list[tuple[float, Mask, "ColorType"]]:
    """Each R, with its points and its colour. Many close values, as a rig logs them, are grouped."""
    for digits in (3, 2, 1, 0):
        rounded = ratio.round(digits) + 0.0
        if len(ratios := np.unique(rounded)) <= _MOST_CURVES:
            break
    colours: list[ColorType] = list(ordered_colours(len(ratios))) if len(ratios) > 1 else [BLUE]
    groups = [rounded == each for each in ratios]
    return [(ratio[own].mean(), own, colour) for own, colour in zip(groups, colours, strict=True)]


def _dots(points: Points) -> dict[str, Any]:
    crowded = len(points.rate) > 1000
    return {"marker": "o", "ls": "", "mew": 0, "ms": 2 if crowded else 4, "alpha": 0.4 if crowded else 0.9}


def _draw_rates(axes: "Axes", points: Points) -> None:
    for ratio, own, colour in _curves(points.ratio):
        axes.loglog(points.delta_k[own], points.rate[own], color=colour, label=f"R = {ratio:.3g}", **_dots(points))
    axes.set(xlabel=f"\u0394K ({k_label(points.k_unit)})", ylabel=f"da/dN ({points.rate_unit})")
    plain_log_ticks(axes.xaxis, points.delta_k)
    axes.legend(fontsize="small", frameon=False, loc="lower right", handletextpad=0.1)


def plot_rates(points: Points, path: PlotPath) -> "Figure":
    figure, (axes,) = panels(width=5.2, height=4.2)
    _draw_rates(axes, points)
    return finish(figure, path)


def plot_law(
    points: Points, shares: Floats, law: Callable[[Floats, float], Floats], name: str, scatter: float, path: PlotPath
) -> "Figure":
    """`shares` are measured over fitted rates. `law` gives the rate for dK and R, in the points' units."""
    figure, (left, right) = panels(2, width=4.8, height=4.2)
    _draw_rates(left, points)
    curves = _curves(points.ratio)
    for ratio, own, colour in curves:
        delta_k = np.geomspace(points.delta_k[own].min(), points.delta_k[own].max(), 200)
        rate = law(delta_k, ratio)
        left.loglog(delta_k, np.where(rate > 0, rate, np.nan), color=colour if len(curves) > 1 else "black", lw=1.1)
        right.loglog(points.delta_k[own], shares[own], color=colour, **_dots(points))
    left.set_title(f"Fitted law: {name}")
    right.axhline(1, color="black", lw=0.8)
    right.set(xlabel=left.get_xlabel(), ylabel="Measured / fitted", title=f"Scatter {scatter:.2g} decades")
    reach = max(1.6, 1.1 * shares.max(), 1.1 / shares.min())
    right.set_ylim(1 / reach, reach)
    for axes in (left, right):
        plain_log_ticks(axes.xaxis, points.delta_k)
    plain_log_ticks(right.yaxis, np.array([1 / reach, reach]))
    return finish(figure, path)


def plot_specimens(
    readings: Sequence[tuple[Floats, Floats]],
    unit: str,
    constants: Mapping[str, Floats],
    scales: Collection[str],
    path: PlotPath,
) -> "Figure":
    """`readings` are each specimen's cycles, and its sizes in `unit`. The constants in `scales` get log axes."""
    others = [name for name in constants if name != "C"]
    figure, (first, *rest) = panels(1 + max(len(others), 1))
    for cycles, a in readings:
        first.plot(cycles, a, color=BLUE, lw=0.6, alpha=0.6)
    first.set(xlabel="Cycles", ylabel=f"a ({unit})", title=f"{len(readings)} specimens")
    count_axis(first.xaxis)
    log_c = np.log10(constants["C"])
    if not others:
        rest[0].hist(log_c, bins="auto", color=BLUE)
        rest[0].set(xlabel="log\u2081\u2080 C", ylabel="Specimens")
    for axes, name in zip(rest, others, strict=False):
        values = np.log10(constants[name]) if name in scales else constants[name]
        axes.plot(*_ellipse(values, log_c), color=ORANGE, lw=1.2, label="95% of the distribution")
        axes.plot(values, log_c, "o", ms=3, mew=0, color=BLUE)
        title = f"Correlation {np.corrcoef(values, log_c)[0, 1]:.3f}"
        axes.set(xlabel="log\u2081\u2080 " * (name in scales) + name, ylabel="log\u2081\u2080 C", title=title)
        axes.legend(fontsize="small", frameon=False, labelcolor=GREY)
    return finish(figure, path)


def _ellipse(x: Floats, y: Floats) -> Floats:
    """The outline that holds 95% of a normal pair with these points' mean and covariance."""
    variances, directions = np.linalg.eigh(np.cov(x, y))
    angle = np.linspace(0, 2 * np.pi, 200)
    radii = np.sqrt(-2 * np.log(0.05) * np.maximum(variances, 0))
    return np.array([[x.mean()], [y.mean()]]) + (directions * radii) @ [np.cos(angle), np.sin(angle)]
