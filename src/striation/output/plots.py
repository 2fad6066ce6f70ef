"""Plots of one life: size against time, K against size, and the crack front."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from striation.case import describe
from striation.core import style
from striation.core.paths import PathLike
from striation.errors import InputError, nearest
from striation.output.display import count, shown_units
from striation.solver.spectrum import clock_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from striation.result import Result

_FRONTS = 7


def draw_sizes(axes: "Axes", result: "Result") -> None:
    history, length = result.history, shown_units(result.case).length
    clock = clock_of(describe(result.case))
    unit, times = clock.unit, getattr(history, clock.unit)
    for name, sizes, colour in (("a", history.a, style.BLUE), ("c", history.c, style.ORANGE)):
        if sizes is not None:
            axes.plot(times, sizes / length.factor, color=colour, label=name, marker="o", markevery=[-1])
    if result.breakthrough is not None:
        when = float(clock.convert(result.breakthrough, "cycles", unit))
        axes.axvline(when, color=style.GREY, ls=":", label="breakthrough")
    life = "" if result.cycles is None else f"{count(getattr(result, unit))} {unit}: "
    axes.set(xlabel=unit.capitalize(), ylabel=f"Crack size ({length.name})", title=life + result.stop, ylim=(0, None))
    style.count_axis(axes.xaxis)
    axes.legend(loc="upper left")


def _intensities(axes: "Axes", result: "Result") -> None:
    history, units, case = result.history, shown_units(result.case), result.case
    tips = (
        ("a", history.a, history.k_a, history.kr_a, history.kop_a),
        ("c", history.c, history.k_c, history.kr_c, history.kop_c),
    )
    for (name, sizes, k, residual, opening), colour in zip(tips, (style.BLUE, style.ORANGE), strict=True):
        if sizes is not None and k is not None:
            x, marker = sizes / units.length.factor, "o" if np.ptp(sizes) == 0 else ""
            axes.plot(x, k / units.k.factor, label=f"Kmax, {name} tip", color=colour, marker=marker)
            for symbol, other in (("Kr", residual), ("Kop", opening)):
                if other is not None:
                    label = f"{symbol}, {name} tip"
                    axes.plot(x, other / units.k.factor, lw=0.6, label=label, color=colour, marker=marker)
    if np.isfinite(toughness := describe(case).toughness[2 * (result.breakthrough is not None)]):
        axes.axhline(float(toughness) / units.k.factor, color=style.RED, ls="--", lw=1, label="toughness")
    axes.set(xlabel=f"Size at that tip ({units.length.name})", ylabel=f"K ({style.k_label(units.k.name)})")
    axes.set(title="Stress intensity at the highest load", ylim=(min(0, axes.get_ylim()[0]), None))
    axes.legend()


def _fronts(axes: "Axes", result: "Result") -> None:
    history, length, part = result.history, shown_units(result.case).length, describe(result.case).part
    assert history.c is not None
    angle = part.front_start + np.linspace(0, part.front_span, 181)
    moments = np.unique(np.linspace(0, history.cycles[-1], _FRONTS))
    for cycles, colour in zip(moments, style.ordered_colours(len(moments)), strict=True):
        a, c = (np.interp(cycles, history.cycles, sizes) / length.factor for sizes in (history.a, history.c))
        if result.breakthrough is not None and cycles > result.breakthrough:
            bottom = -a if np.sin(angle).min() < -0.5 else 0
            axes.vlines([c, -c] if np.cos(angle).min() < -0.5 else [c], bottom, a, color=colour)
        else:
            axes.plot(c * np.cos(angle), a * np.sin(angle), color=colour)
    if part.breakthrough is not None and history.a[-1] > 0.3 * part.breakthrough:
        depth = float(part.breakthrough) / length.factor
        axes.axhline(depth, color=style.GREY, lw=1, ls="--", label="breakthrough depth")
        axes.legend(loc="upper right")
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(
        xlabel=f"Along c ({length.name})", ylabel=f"Along a ({length.name})", title="Fronts at equal steps of life"
    )


_KINDS = {"a-N": draw_sizes, "K-a": _intensities, "shape": _fronts}


def plot_result(result: "Result", path: PathLike | None, kinds: Sequence[str] | str | None) -> "Figure":
    available = [kind for kind in _KINDS if kind != "shape" or result.c is not None]
    chosen = available if kinds is None else [kinds] if isinstance(kinds, str) else list(kinds)
    for kind in chosen or [""]:
        if kind not in available:
            raise InputError(f"kinds: this result has no plot '{kind}'; {nearest(kind, available)}")
    figure, axes = style.panels(len(chosen))
    for panel, kind in zip(axes, chosen, strict=True):
        _KINDS[kind](panel, result)
    if result.case.title:
        figure.suptitle(style.plain(result.case.title))
    return style.finish(figure, path)
