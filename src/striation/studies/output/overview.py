"""The one figure that tells most about a study: life against what was swept, or the distribution of life."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from striation.core import style
from striation.core.arrays import Floats, Integers
from striation.core.paths import PathLike
from striation.output.display import count
from striation.studies.design.inputs import Input
from striation.studies.design.plan import ROW, Axis, Plan
from striation.studies.execution.lives import Lives, interpolated
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT, Outcomes
from striation.studies.output.plots import axis_label, draw_risk, life_axis, risk_cycles

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.typing import ColorType

_MOST_DOTS, _MOST_LINES, _MOST_MARKERS, _MOST_PANELS = 1500, 8, 40, 4


def _life_label(plan: Plan) -> str:
    return plan.life_units[-1].capitalize()


def _input_axis(panel: "Axes", which: str, values: Floats, label: str) -> None:
    from matplotlib.ticker import NullFormatter

    panel.set(**{f"{which}label": label})
    if values.min() > 0 and values.max() >= 30 * values.min() and np.median(values) < 0.3 * values.max():
        panel.set(**{f"{which}scale": "log"})
        getattr(panel, f"{which}axis").set_minor_formatter(NullFormatter())


def _along(plan: Plan, axis: Axis) -> tuple[Floats, str]:
    """An axis's values in the case's own units, and its label."""
    if len(axis.inputs) > 1:
        return axis.labels, ROW
    return axis.values[0] / axis.inputs[0].shown(plan.case).factor, axis_label(axis.inputs[0], plan.case)


def _mark_unfinished(panel: "Axes", x: Floats, cycles: Floats, status: np.ndarray) -> None:
    """Runs without a plain life stay in the picture."""
    kinds = (NO_GROWTH, 0.97, "^", "no growth"), (INVALID, 0.03, "x", "invalid")
    for code, height, marker, label in kinds:
        if len(places := np.unique(x[status == code])):
            edge = panel.get_xaxis_transform()
            panel.plot(places, np.full(len(places), height), marker, color=style.RED, label=label, transform=edge)
    if (ran_out := status == RUN_OUT).any():
        places = np.unique([x[ran_out], cycles[ran_out]], axis=1)
        panel.plot(*places, "^", color=style.RED, mfc="white", label="run-out")


def _legend(panel: "Axes", title: str | None = None) -> None:
    if panel.get_legend_handles_labels()[0]:
        panel.legend(title=title)


def _bounded(cycles: Floats) -> Floats:
    return np.where(np.isfinite(cycles), cycles, math.nan)


def _spread(cycles: Floats, shares: tuple[float, float]) -> Floats:
    """The median and two more quantiles of each row's valid lives."""
    ordered, valid = np.sort(cycles, axis=-1), np.count_nonzero(~np.isnan(cycles), axis=-1)
    rows = [[interpolated(row[:n], p) for p in (0.5, *shares)] for row, n in zip(ordered, valid, strict=True)]
    return _bounded(np.transpose(rows))


def _curve(
    panel: "Axes", x: Floats, cycles: Floats, colour: "ColorType", label: str | None, shares: tuple[float, float]
) -> None:
    """`cycles` has a row for each x."""
    order = np.argsort(x)
    middle, *band = _bounded(cycles[order].T) if cycles.shape[1] == 1 else _spread(cycles[order], shares)
    panel.plot(x[order], middle, color=colour, label=label, marker="o" if len(x) <= _MOST_MARKERS else "", ms=4)
    if band:
        panel.fill_between(x[order], *band, color=colour, alpha=0.15, lw=0)


def _finish_curves(panel: "Axes", x: Floats, label: str, cycles: Floats, status: np.ndarray) -> None:
    _mark_unfinished(panel, np.repeat(x, cycles.size // len(x)), cycles.ravel(), status.ravel())
    _input_axis(panel, "x", x, label)
    life_axis(panel, "y", cycles)


def _lines(plan: Plan, outcomes: Outcomes) -> "Figure":
    """Life against the first axis, with a line for each value of the second."""
    figure, (panel,) = style.panels(width=6.0, height=3.9)
    shape = (plan.shape[0], -1, plan.samples)
    cycles, status = outcomes.cycles.reshape(shape), outcomes.status.reshape(shape)
    axes = list(plan.axes)
    if cycles.shape[1] > _MOST_LINES:
        axes, cycles, status = axes[::-1], cycles.swapaxes(0, 1), status.swapaxes(0, 1)
    (x, label), title = _along(plan, axes[0]), None
    if len(axes) == 1:
        _curve(panel, x, cycles[:, 0], style.BLUE, None, (0.05, 0.95))
    else:
        names, title = _along(plan, axes[1])
        for place, colour in enumerate(style.ordered_colours(len(names))):
            _curve(panel, x, cycles[:, place], colour, f"{names[place]:.4g}", (0.05, 0.95))
    _finish_curves(panel, x, label, cycles, status)
    panel.set(ylabel=_life_label(plan), title="Median life, and 5% to 95%" if plan.random else "Life")
    _legend(panel, title)
    return figure


def _map(plan: Plan, outcomes: Outcomes) -> "Figure":
    from matplotlib.colors import LogNorm

    figure, (panel,) = style.panels(width=6.0, height=4.2)
    (x, x_label), (y, y_label) = (_along(plan, axis) for axis in plan.axes)
    lives = np.median(outcomes.cycles.reshape(*plan.shape, -1), axis=-1)[np.ix_(np.argsort(x), np.argsort(y))]
    shown = np.ma.masked_where(~((lives > 0) & (lives < math.inf)), lives).T
    mesh = panel.pcolormesh(np.sort(x), np.sort(y), shown, norm=LogNorm() if shown.count() else None, rasterized=True)
    figure.colorbar(mesh, label=f"Median {plan.life_units[-1]}" if plan.random else _life_label(plan))
    _input_axis(panel, "x", x, x_label)
    _input_axis(panel, "y", y, y_label)
    remarks = ["blank: invalid, no life or no growth"] * bool(np.ma.is_masked(shown))
    remarks += ["run-outs at their limit"] * bool(np.any(outcomes.status == RUN_OUT))
    panel.grid(False)
    panel.set_title(f"Life ({'; '.join(remarks)})" if remarks else "Life", fontsize="medium")
    return figure


def _effects(plan: Plan, outcomes: Outcomes) -> "Figure":
    """A panel for each axis, over all values of the others."""
    figure, panels = style.panels(len(plan.axes), share_y=True, width=min(3.4, 3.4 * _MOST_PANELS / len(plan.axes)))
    for place, (panel, axis) in enumerate(zip(panels, plan.axes, strict=True)):
        cycles, status = (
            np.moveaxis(array.reshape(*plan.shape, -1), place, 0).reshape(len(axis), -1)
            for array in (outcomes.cycles, outcomes.status)
        )
        x, label = _along(plan, axis)
        _curve(panel, x, cycles, style.BLUE, "median and range", (0.0, 1.0))
        _finish_curves(panel, x, label, cycles, status)
    panels[0].set_ylabel(_life_label(plan))
    _legend(panels[0])
    return figure


def _histogram(panel: "Axes", lives: Lives) -> None:
    failures = lives.failures()[lives.failures() > 0]
    if len(failures):
        spaced: Callable[[float, float, int], Floats] = np.geomspace if failures[-1] > 10 * failures[0] else np.linspace
        edges = spaced(0.999 * failures[0], 1.001 * failures[-1], int(np.clip(math.sqrt(len(failures)), 8, 70)))
        panel.stairs(np.diff(np.searchsorted(failures, edges)), edges, fill=True, color=style.BLUE, alpha=0.75)
    if math.isfinite(median := lives.point(0.5)):
        panel.axvline(median, color=style.ORANGE, label=f"median {count(median)}")
    absent = {
        "fail at once": len(lives.failures()) - len(failures),
        "do not fail": lives.valid - len(lives.failures()),
        "are invalid": lives.invalid,
    }
    for text, runs in absent.items():
        if runs:
            panel.plot([], [], " ", label=f"{runs:,} {text}")
    panel.margins(y=0.25)  # room for the legend
    panel.set(ylabel="Runs", title=f"{lives.runs:,} lives")
    life_axis(panel, "x", failures)
    _legend(panel)


def _strongest(plan: Plan, cycles: Floats) -> tuple[Input, Floats]:
    """The input whose rank follows that of life most closely, and its values."""
    values, valid = plan.values(0, len(cycles)), ~np.isnan(cycles)

    def ranks(row: Floats) -> Integers:
        ordered = np.sort(row[valid])
        return np.searchsorted(ordered, row[valid]) + np.searchsorted(ordered, row[valid], "right") - len(ordered)

    place = int(np.argmax([abs(np.dot(ranks(row), ranks(cycles))) for row in values]))
    return plan.inputs[place], values[place]


def _distribution(plan: Plan, outcomes: Outcomes, lives: Lives) -> "Figure":
    figure, (histogram, risks, driver) = style.panels(3, width=4.0)
    _histogram(histogram, lives)
    at = risk_cycles(lives)
    draw_risk(risks, at, lives.failed_by(at, 0.95), style.BLUE, "", lives.runs)
    for panel in (histogram, risks):
        panel.set_xlabel(_life_label(plan))
    risks.set_title("Failures, with 95% confidence")
    cycles, status = outcomes.cycles[:_MOST_DOTS], outcomes.status[:_MOST_DOTS]
    varied, values = _strongest(plan, cycles)
    x, failed = values / varied.shown(plan.case).factor, status < RUN_OUT
    size, alpha = (3, 0.5) if len(x) > 200 else (None, None)
    driver.plot(x[failed], cycles[failed], ".", color=style.BLUE, ms=size, alpha=alpha)
    _finish_curves(driver, x, axis_label(varied, plan.case), cycles, status)
    driver.set(ylabel=_life_label(plan), title="The input that life follows most")
    _legend(driver)
    return figure


def plot_study(plan: Plan, outcomes: Outcomes, lives: Lives, path: PathLike | None) -> "Figure":
    if (unit := plan.life_units[-1]) != "cycles":
        outcomes, lives = outcomes.told_in(unit), Lives(outcomes.lives(unit), outcomes.status)
    if not plan.axes or (len(plan.axes) == 1 and len(plan.inputs) > 1 and not plan.random):
        figure = _distribution(plan, outcomes, lives)
    elif len(plan.axes) > 2:
        figure = _effects(plan, outcomes)
    elif len(plan.axes) == 2 and min(plan.shape) > _MOST_LINES:
        figure = _map(plan, outcomes)
    else:
        figure = _lines(plan, outcomes)
    if plan.case.title:
        figure.suptitle(style.plain(plan.case.title))
    return style.finish(figure, path)
