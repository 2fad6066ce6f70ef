"""The four plots of an assessment."""

import math
from typing import TYPE_CHECKING

import numpy as np

from striation.case import describe
from striation.core import style
from striation.core.paths import PathLike
from striation.inspection_plan import InspectionPlan
from striation.loading.summary import draw_exceedances
from striation.output.display import count, load_unit, shown_units
from striation.output.plots import draw_sizes
from striation.studies.output.plots import draw_strength

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from striation.assessment.result import Assessment

_MOST_MARKS = 200
_RATIOS = 0.0, 0.4, 0.7


def _growth(panel: "Axes", found: "Assessment", plan: InspectionPlan, tip: str) -> None:
    draw_sizes(panel, found.growth)
    history, length = found.growth.history, shown_units(found.case).length
    levels = {"critical": (getattr(found, f"critical_{tip}"), style.RED)}
    for name, (size, colour) in (levels | {"detectable": (plan.detectable, style.GREY)}).items():
        if size is not None:
            panel.axhline(size / length.factor, color=colour, ls="--", lw=1, label=f"{name} {tip}")
    title = "The crack arrests" if found.interval is None else "A detectable crack grows; the initial flaw arrests"
    if found.life is not None and found.threshold is not None and found.interval:
        repeats = math.ceil((found.life - found.threshold) / found.interval)
        times = found.threshold + found.interval * np.unique(np.linspace(0, max(repeats - 1, 0), _MOST_MARKS).round())
        sizes = np.interp(times, getattr(history, found.unit), getattr(history, tip)) / length.factor
        panel.plot(times, sizes, "v", color="black", ms=6 if repeats < 30 else 2, label="inspections")
        title = f"Inspect at {count(found.threshold)} {found.unit}, then every {count(found.interval)}"
    panel.set_title(title, fontsize="medium" if len(title) > 44 else "large")
    panel.set(ylim=(0, 1.08 * panel.dataLim.y1), xlim=(0, None))
    panel.legend(loc="upper left", bbox_to_anchor=(0, 0.92))


def _exceedances(panel: "Axes", found: "Assessment", plan: InspectionPlan) -> None:
    load, unit = describe(found.case).load, load_unit(found.case)
    block, period = load.block(False), load.clock(False).period
    peaks, valleys, counts = block.rows[:, block.rows[2] > 0]
    per, amount = (f"1,000 {found.unit}", period[load.flight_units[-1]] / 1e3) if load.flight_units else ("a block", 1)
    size = block.scale / unit.factor
    draw_exceedances(panel, peaks * size, valleys * size, counts / amount)
    panel.axhline(plan.limit_load / unit.factor, color=style.RED, ls="--", lw=1, label="limit load")
    panel.set(xlabel=f"Cycles in {per} that reach this level", ylabel=f"Load ({unit.name})", title="Exceedances")
    panel.legend()


def _rates(panel: "Axes", found: "Assessment", tip: str) -> None:
    setup, units, history = describe(found.case), shown_units(found.case), found.growth.history
    peaks = getattr(history, f"k_{tip}")
    is_through = tip == "c" and found.growth.breakthrough is not None
    law = setup.laws.through if is_through else getattr(setup.laws, tip)
    lowest, highest = max(float(np.nanmin(peaks)), 0.0), max(float(np.nanmax(peaks)), 1.0)
    k_max = np.geomspace(highest / 50, min(1.5 * highest, 0.99 * float(law.toughness)), 300)
    size = np.full(len(k_max), np.median(getattr(history, tip)))
    for ratio, colour in zip(_RATIOS, style.ordered_colours(len(_RATIOS)), strict=True):
        rates = law.rates(k_max, ratio * k_max, size) / units.length.factor
        shown = np.where((rates > 0) & np.isfinite(rates), rates, math.nan)
        panel.plot((1 - ratio) * k_max / units.k.factor, shown, color=colour, label=f"R = {ratio:g}")
    span = np.array([max(lowest, k_max[0]), highest]) / units.k.factor
    panel.axvspan(*span, color=style.GREY, alpha=0.15, lw=0, label="span of the peak's Kmax")
    panel.set(xscale="log", yscale="log", title=f"Growth rate at the {tip} tip")
    panel.set(xlabel=f"\u0394K ({style.k_label(units.k.name)})", ylabel=f"Rate ({units.length.name}/cycle)")
    style.plain_log_ticks(panel.xaxis, np.array(panel.get_xlim()))
    panel.legend(loc="upper left")


def plot_assessment(found: "Assessment", plan: InspectionPlan, tip: str, path: PathLike | None) -> "Figure":
    figure, (growth, strength, exceedances, rates) = style.panels(2, rows=2, width=5.2, height=3.8)
    _growth(growth, found, plan, tip)
    draw_strength(strength, found.strength, tip)
    _exceedances(exceedances, found, plan)
    _rates(rates, found, tip)
    if found.case.title:
        figure.suptitle(style.plain(found.case.title))
    return style.finish(figure, path)
