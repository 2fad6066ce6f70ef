"""The plots of small probabilities."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from striation.core import style
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.output.display import ShownUnit
from striation.studies.execution.lives import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_LOWEST_SHOWN = 1e-13


def _draw_band(panel: "Axes", times: Floats, risk: Estimate, label: str | None = None) -> None:
    value, low, high = (np.where(np.asarray(risk.value) > 0, part, math.nan) for part in risk)
    panel.fill_between(times, low, high, color=style.BLUE, alpha=0.2, lw=0)
    panel.plot(times, value, color=style.BLUE, label=label)
    if np.isnan(value).all():
        panel.set(ylim=(1e-12, 1), xlim=(times[0], times[-1] + 1))
        panel.text(0.5, 0.5, "No run failed", ha="center", transform=panel.transAxes)
    panel.set_yscale("log")
    style.count_axis(panel.xaxis)


def plot_failure(
    asked: float,
    unit: str,
    cycles: Floats,
    risk: Estimate,
    confidence: float,
    scores: Mapping[str, float],
    path: PathLike | None,
) -> "Figure":
    figure, (curve, inputs) = style.panels(2)
    _draw_band(curve, cycles, risk)
    curve.axvline(asked, color=style.RED, ls="--", lw=1)
    curve.set(
        xlabel=unit.capitalize(), ylabel="Probability of failure", title=f"Cumulative, with {confidence:.0%} confidence"
    )
    paths = sorted(scores, key=lambda name: abs(scores[name]))
    inputs.barh(range(len(paths)), [scores[name] for name in paths], 0.5, color=style.BLUE)
    inputs.set_yticks(range(len(paths)), map(style.plain, paths))
    inputs.axvline(0, color="black", lw=0.8)
    inputs.set(xlabel="Standard deviations from the median", title="The likeliest inputs that fail")
    return style.finish(figure, path)


def plot_risk(
    times: Floats,
    unit: str,
    single: Estimate,
    cumulative: Estimate,
    inspections: Floats,
    form: str,
    limit: float | None,
    path: PathLike | None,
) -> "Figure":
    """`single` and `limit` are per flight, or per hour if that is the `unit` of the times."""
    figure, panels = style.panels(2)
    span = "Per flight hour" if unit == "hours" else "In one flight"
    titles = f"{span}, in {form.capitalize()}'s form", "Cumulative"
    for panel, risk, title in zip(panels, (single, cumulative), titles, strict=True):
        _draw_band(panel, times, risk, "with 95% confidence")
        for place, flight in enumerate(inspections):
            panel.axvline(flight, color=style.GREY, ls=":", lw=1, label=None if place else "inspection")
        panel.set(xlabel=unit.capitalize(), ylabel="Probability of failure", title=title, xlim=(0, None))
        if top := float(np.max(risk.value)):
            lowest = float(np.min(risk.value, where=np.asarray(risk.value) > 0, initial=top))
            panel.set_ylim(max(lowest / 3, min(_LOWEST_SHOWN, top / 1e3)), min(3 * max(top, limit or 0.0), 1.5))
    if limit is not None:
        panels[0].axhline(limit, color=style.RED, ls="--", lw=1, label=f"limit, {limit:.3g}")
    panels[1].legend(*panels[0].get_legend_handles_labels(), loc="lower right")
    return style.finish(figure, path)


def plot_posterior(
    paths: tuple[Floats, Floats],
    readings: Floats,
    nothing_found: Floats,
    tip: str,
    remaining: Floats,
    unit: str,
    length: ShownUnit,
    path: PathLike | None,
) -> "Figure":
    """`paths` are times and three rows of sizes; `readings` has rows of times, sizes and standard deviations."""
    figure, (growth, lives) = style.panels(2)
    times, sizes = paths[0], paths[1] / length.factor
    top = 1.05 * np.max(sizes, where=np.isfinite(sizes), initial=0.0)
    growth.fill_between(
        times, sizes[0], np.minimum(sizes[2], top), color=style.BLUE, alpha=0.2, lw=0, label="5% to 95%"
    )
    growth.plot(times, sizes[1], color=style.BLUE, label="median")
    if readings.size:
        size, std = readings[1:] / length.factor
        growth.errorbar(readings[0], size, 2 * std, fmt="o", ms=4, color=style.RED, label="reading, ± 2 std")
    for place, time in enumerate(nothing_found):
        growth.axvline(time, color=style.GREY, ls=":", lw=1, label=None if place else "nothing found")
    growth.set(
        xlabel=unit.capitalize(),
        ylabel=f"{tip} ({length.name})",
        title="Cracks that fit",
        xlim=(0, None),
        ylim=(0, top),
    )
    growth.legend(loc="upper left")
    ordered = np.sort(remaining)
    lives.plot(ordered, np.arange(1, len(ordered) + 1) / len(ordered), color=style.BLUE)
    lives.set(xlabel=f"Further {unit}", ylabel="Probability of failure", title="Remaining life", ylim=(0, 1))
    ending = ordered[np.isfinite(ordered)]
    lives.set_xlim(0, np.quantile(ending, 0.995) or 1 if len(ending) else 1)
    for panel in (growth, lives):
        style.count_axis(panel.xaxis)
    return style.finish(figure, path)
