"""Panels that show a case's load and its growth law. They need no result."""

import math
from typing import TYPE_CHECKING

import numpy as np

from striation.case import Case, describe
from striation.core import style
from striation.laws.growth_law import GrowthLaw
from striation.loading.summary import draw_exceedances
from striation.output.display import load_unit, shown_units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATIOS = 0.0, 0.4, 0.7
_MOST_STEPS = 2000  # of the load in its order; more would not show


def draw_load(panel: "Axes", case: Case) -> None:
    """The peak and the valley of each cycle of one block, in the order in which they are applied."""
    load, unit = describe(case).load, load_unit(case)
    block = load.block(False)
    peaks, valleys, counts = block.rows[:, block.rows[2] > 0]
    starts = np.arange(0, len(counts), math.ceil(len(counts) / _MOST_STEPS))
    edges = np.r_[0, np.cumsum(np.add.reduceat(counts, starts))]
    highs = np.maximum.reduceat(peaks, starts) * block.scale / unit.factor
    lows = np.minimum.reduceat(valleys, starts) * block.scale / unit.factor
    panel.stairs(highs, edges, baseline=lows, fill=True, color=style.BLUE, alpha=0.15, lw=0)
    panel.stairs(highs, edges, baseline=None, color=style.BLUE, label="peaks")
    panel.stairs(lows, edges, baseline=None, color=style.ORANGE, label="valleys")
    for place, overload in enumerate(case.load.overloads):
        label = "single overloads" if place == 0 else None
        panel.axhline(overload.max / unit.factor, color=style.RED, ls=":", lw=1, label=label)
    panel.axhline(0, color=style.GREY, lw=0.6)
    title = "The load's levels, which come mixed" if load.is_mixed else "The load, which repeats"
    panel.set(xlabel="Cycles", ylabel=f"Load ({unit.name})", title=title)
    panel.use_sticky_edges = False
    panel.margins(0.02, 0.15)
    panel.legend(loc="upper center", ncols=3, frameon=False)


def draw_load_exceedances(panel: "Axes", case: Case) -> None:
    """How often each level is reached, in a block or in 1,000 flights or hours; and the limit load, if there is one."""
    load, unit = describe(case).load, load_unit(case)
    block, clock = load.block(False), load.clock(False)
    peaks, valleys, counts = block.rows[:, block.rows[2] > 0]
    per = "a block"
    if load.flight_units:
        per = f"1,000 {clock.unit}"
        counts = counts * 1e3 / clock.period[clock.unit]
    size = block.scale / unit.factor
    draw_exceedances(panel, peaks * size, valleys * size, counts)
    if case.inspection is not None:
        panel.axhline(case.inspection.limit_load / unit.factor, color=style.RED, ls="--", lw=1, label="limit load")
    panel.set(xlabel=f"Cycles in {per} that reach this level", ylabel=f"Load ({unit.name})", title="Exceedances")
    panel.legend()


def draw_rates(panel: "Axes", case: Case, law: GrowthLaw, size: float, span: tuple[float, float], label: str) -> None:
    """The law at three stress ratios for a crack of this size, with its data, and a band over this `span` of K."""
    units = shown_units(case)
    highest = max(span[1], 1.0)
    lowest = min(max(span[0], highest / 1000), highest / 20)
    ranges = np.geomspace(lowest / 1.5, 1.5 * highest, 300)
    for ratio, colour in zip(_RATIOS, style.ordered_colours(len(_RATIOS)), strict=True):
        k_max = ranges / (1 - ratio)
        rates = law.rates(k_max, ratio * k_max, np.full(len(k_max), size))
        is_shown = (rates > 0) & np.isfinite(rates) & (k_max < 0.99 * law.toughness)
        shown = np.where(is_shown, rates / units.length.factor, math.nan)
        panel.plot(ranges / units.k.factor, shown, color=colour, label=f"R = {ratio:g}")
    if (points := law.measured_points()) is not None:
        panel.plot(
            points[:, 1] / units.k.factor, points[:, 2] / units.length.factor, ".", color=style.GREY, ms=2, label="data"
        )
    band = np.clip(span, ranges[0], None) / units.k.factor
    panel.axvspan(*band, color=style.GREY, alpha=0.15, lw=0, label=label)
    panel.set(xscale="log", title="Growth rate")
    if any(np.isfinite(line.get_ydata()).any() for line in panel.lines):  # a threshold may leave no rate to show
        panel.set_yscale("log")
    panel.set(xlabel=f"\u0394K ({style.k_label(units.k.name)})", ylabel=f"Rate ({units.length.name}/cycle)")
    style.plain_log_ticks(panel.xaxis, np.array(panel.get_xlim()))
    panel.legend(loc="upper left")
