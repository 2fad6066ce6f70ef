"""A plot for each answer drawn from a study."""

import math
from typing import TYPE_CHECKING

import numpy as np

from striation.case import Case
from striation.core import style
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.output.display import count, load_unit, shown_units
from striation.studies.design.inputs import Input, find_input
from striation.studies.execution.lives import Estimate, Lives

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from striation.studies.analysis.bands import Bands
    from striation.studies.analysis.inspection import Inspection
    from striation.studies.analysis.sensitivity import Sensitivity
    from striation.studies.analysis.strength import ResidualStrength
    from striation.studies.analysis.target_life import Allowable

_WIDE = 5.6


def axis_label(varied: Input, case: Case) -> str:
    unit = varied.shown(case).name
    return style.plain(f"{varied.path} ({style.k_label(unit)})" if unit else varied.path)


def life_axis(panel: "Axes", which: str, lives: Floats) -> None:
    """Logarithmic where the lives span more than a decade."""
    from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

    axis, shown = getattr(panel, f"{which}axis"), lives[(lives > 0) & (lives < math.inf)]
    if len(shown) and shown.max() > 10 * shown.min():
        panel.set(**{f"{which}scale": "log"})
        if shown.max() < 300 * shown.min():
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(EngFormatter(sep=""))
        axis.set_minor_formatter(NullFormatter())
    else:
        style.count_axis(axis)


def risk_cycles(lives: Lives) -> Floats:
    """Where to draw the probability of failure: from the first failure to the last."""
    failures = lives.failures()[lives.failures() > 0]
    if not len(failures):
        return np.array([0.0, np.max(lives.at_least, where=lives.at_least < math.inf, initial=1.0)])
    return np.geomspace(0.97 * failures[0], 1.03 * failures[-1], 300)


def draw_risk(panel: "Axes", cycles: Floats, risk: Estimate, colour: str, label: str, runs: int) -> None:
    panel.fill_between(cycles, risk.low, risk.high, color=colour, alpha=0.2, lw=0)
    panel.plot(cycles, np.where(risk.value > 0, risk.value, math.nan), color=colour, label=label)
    panel.set(ylim=(min(0.5 / runs, 0.05), 1.2), yscale="log", xlabel="Cycles", ylabel="Probability of failure")
    life_axis(panel, "x", cycles)


def plot_bands(bands: "Bands", times: Floats, examples: Floats, unit: str, path: PathLike | None) -> "Figure":
    """`times` and `examples` are the bands' own, in `unit`."""
    figure, (panel,) = style.panels(width=_WIDE)
    length, order = shown_units(bands.case).length, np.argsort(bands.probabilities)
    sizes, cycles = bands.sizes / length.factor, np.where(np.isfinite(times), times, math.nan)
    panel.plot(examples.T, sizes, color=style.GREY, lw=0.4, alpha=0.35)
    panel.fill_betweenx(sizes, cycles[order[0]], cycles[order[-1]], color=style.BLUE, alpha=0.15, lw=0)
    for place, colour in zip(order, style.ordered_colours(len(order)), strict=True):
        panel.plot(cycles[place], sizes, color=colour, lw=2, label=f"{100 * bands.probabilities[place]:g}%")
    longest = np.nanmax(cycles, initial=0.0)
    panel.set(xlabel=unit.capitalize(), ylabel=f"{bands.tip} ({length.name})")
    panel.set(xlim=(0, 1.15 * longest or None), ylim=(0, None))
    panel.set_title(f"Scatter of {bands.runs:,} cracks")
    style.count_axis(panel.xaxis)
    panel.legend(title="have reached\nthis size or failed", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return style.finish(figure, path)


def plot_inspection(inspection: "Inspection", lives: Lives, path: PathLike | None) -> "Figure":
    figure, (risks, finds) = style.panels(2)
    cycles = risk_cycles(lives)
    draw_risk(risks, cycles, lives.failed_by(cycles, 0.95), style.RED, "not inspected", lives.runs)
    draw_risk(risks, cycles, inspection.probability_of_failure(cycles), style.BLUE, "inspected", lives.runs)
    during = inspection.at[(inspection.at >= cycles[0]) & (inspection.at <= cycles[-1])]
    risks.plot(during, np.full(len(during), 0.02), "|", color=style.GREY, transform=risks.get_xaxis_transform())
    risks.set_title("Failures, with 95% confidence")
    risks.legend(loc="upper left")
    times, places = np.unique(inspection.at, return_inverse=True)  # two methods at one time share a bar
    width = 0.6 * np.diff(times).min(initial=max(times[-1], 1.0) / 5)
    finds.bar(times, 100 * np.bincount(places, inspection.found), width, color=style.BLUE)
    for panel in (risks, finds):
        panel.set_xlabel(inspection.unit.capitalize())
    finds.set(ylabel="Parts found cracked (%)", title="What each inspection finds", xlim=(0, None))
    style.count_axis(finds.xaxis)
    return style.finish(figure, path)


def plot_sensitivity(sensitivity: "Sensitivity", path: PathLike | None) -> "Figure":
    paths = sorted(sensitivity.total, key=lambda name: float(sensitivity.total[name].value))
    figure, (panel,) = style.panels(width=_WIDE, height=max(2.6, 1.3 + 0.5 * len(paths)))
    kinds = ("alone", sensitivity.first_order, style.BLUE), ("with interactions", sensitivity.total, style.ORANGE)
    for shift, (label, indices, colour) in zip((0.19, -0.19), kinds, strict=True):
        (value, low, high), places = np.transpose([indices[name] for name in paths]), np.arange(len(paths)) + shift
        panel.barh(places, value, 0.36, color=colour, label=label)
        panel.hlines(places, low, high, color="black", lw=1)
    panel.set_yticks(range(len(paths)), map(style.plain, paths))
    panel.set(xlabel="Share of the variance of ln(life)", title="Sobol indices", xlim=(0, 1.05))
    panel.legend(loc="lower right")
    return style.finish(figure, path)


def draw_strength(panel: "Axes", curve: "ResidualStrength", tip: str) -> None:
    case, length = curve.case, shown_units(curve.case).length
    unit = load_unit(case)
    sizes, critical = getattr(curve, tip), getattr(curve, f"critical_{tip}")
    panel.fill_between(sizes / length.factor, curve.strength / unit.factor, color=style.BLUE, alpha=0.08, lw=0)
    modes = ("fracture", curve.fracture, style.BLUE), ("net-section yield", curve.net_section_yield, style.ORANGE)
    for label, strength, colour in modes:
        if np.isfinite(strength).any():
            panel.plot(sizes / length.factor, strength / unit.factor, color=colour, label=label)
    panel.axhline(curve.load / unit.factor, color=style.RED, ls="--", lw=1, label=f"load, {unit.show(curve.load)}")
    if critical is not None:
        panel.plot(critical / length.factor, curve.load / unit.factor, "o", color=style.RED)
    title = "No size is critical" if critical is None else f"Critical at {tip} = {length.show(critical)}"
    top = 1.25 * np.max(curve.strength, where=np.isfinite(curve.strength), initial=curve.load) / unit.factor
    panel.set(xlabel=f"{tip} ({length.name})", ylabel=f"Residual strength ({unit.name})", title=title)
    panel.set(xlim=(0, None), ylim=(0, top))
    panel.legend(loc="upper right")


def plot_strength(curve: "ResidualStrength", path: PathLike | None) -> "Figure":
    figure, (panel,) = style.panels(width=_WIDE)
    draw_strength(panel, curve, "a" if curve.c is None else "c")
    return style.finish(figure, path)


def plot_allowable(found: "Allowable", path: PathLike | None) -> "Figure":
    figure, (panel,) = style.panels(width=_WIDE)
    varied = find_input(found.case, found.path, "path")
    unit, shown = varied.shown(found.case), (found.lives > 0) & (found.lives < math.inf)
    panel.plot(found.values[shown] / unit.factor, found.lives[shown], color=style.BLUE, marker=".", label="life")
    panel.axhline(found.cycles, color=style.RED, ls="--", lw=1, label=f"target, {count(found.cycles)} {found.unit}")
    panel.plot(found.value / unit.factor, found.cycles, "o", color=style.RED)
    title = style.plain(f"{found.path} may be at {found.limit} {unit.show(found.value)}")
    panel.set(xlabel=axis_label(varied, found.case), ylabel=found.unit.capitalize(), title=title)
    life_axis(panel, "y", np.r_[found.lives[shown], found.cycles])
    panel.legend()
    return style.finish(figure, path)
