"""A small sweep drawn as the papers draw it: one curve of crack size against cycles for each run."""

from pathlib import Path

from striation.core import style
from striation.growth import grow
from striation.output.display import shown_units
from striation.studies.design.inputs import with_values
from striation.studies.design.plan import Plan


def plot_curves(plan: Plan, path: Path) -> None:
    case, length = plan.case, shown_units(plan.case).length
    tips, named = ("a",) if case.crack.c is None else ("a", "c"), plan.inputs[0]
    figure, panels = style.panels(len(tips), width=8.8 / len(tips), height=4)
    runs = zip(*plan.values(0, plan.runs), strict=True)
    for values, colour in zip(runs, style.ordered_colours(plan.runs), strict=True):
        history = grow(with_values(case, plan.inputs, [float(value) for value in values])).history
        label = named.shown(case).show(values[0])
        for panel, tip in zip(panels, tips, strict=True):
            sizes = getattr(history, tip) / length.factor
            panel.plot(history.cycles, sizes, color=colour, label=label, marker="o", markevery=[-1])
    for panel, tip in zip(panels, tips, strict=True):
        panel.set(xlabel="Cycles", ylabel=f"{tip} ({length.name})")
        style.count_axis(panel.xaxis)
    figure.legend(*panels[0].get_legend_handles_labels(), title=named.path, loc="outside right center")
    figure.suptitle(style.plain(case.title or ""))
    style.finish(figure, path)
