"""The four plots of an assessment."""

import math
from typing import TYPE_CHECKING

import numpy as np

from striation.case import describe
from striation.core import style
from striation.core.paths import PathLike
from striation.inspection_plan import InspectionPlan
from striation.output.case_plots import draw_load_exceedances, draw_rates
from striation.output.display import count, shown_units
from striation.output.plots import draw_sizes
from striation.studies.output.plots import draw_strength

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from striation.assessment.result import Assessment

_MOST_MARKS = 200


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


def _rates(panel: "Axes", found: "Assessment", tip: str) -> None:
    laws = describe(found.case).laws
    history = found.growth.history
    is_through = tip == "c" and found.growth.breakthrough is not None
    law = laws.through if is_through else getattr(laws, tip)
    peaks = getattr(history, f"k_{tip}")
    span = float(np.nanmin(peaks)), float(np.nanmax(peaks))
    draw_rates(panel, found.case, law, float(np.median(getattr(history, tip))), span, "span of the peak's Kmax")
    panel.set_title(f"Growth rate at the {tip} tip")


def plot_assessment(found: "Assessment", plan: InspectionPlan, tip: str, path: PathLike | None) -> "Figure":
    figure, (growth, strength, exceedances, rates) = style.panels(2, rows=2, width=5.2, height=3.8)
    _growth(growth, found, plan, tip)
    draw_strength(strength, found.strength, tip)
    draw_load_exceedances(exceedances, found.case)
    _rates(rates, found, tip)
    if found.case.title:
        figure.suptitle(style.plain(found.case.title))
    return style.finish(figure, path)
