"""The outcome of a comparison."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from striation.case import Case, describe
from striation.core import style
from striation.core.paths import PathLike
from striation.model import provenance
from striation.output.answer import Answer, Rows, closing_rows
from striation.output.display import count, shown_units
from striation.result import Result
from striation.solver.spectrum import clock_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINES = {
    "none": (style.GREY, "-"),
    "wheeler": (style.ORANGE, "--"),
    "willenborg": (style.RED, "-."),
    "strip-yield": (style.BLUE, "-"),
    "unigrow": (style.GREEN, ":"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Answer):
    """One case's life under each model of load interaction.

    The models are named "none", "wheeler", "willenborg", "strip-yield" and "unigrow". Its plot has the crack's size
    against time under each; of two tips, the size is c.

    Attributes
    ----------
    case : Case
        The case as it was given.
    results : dict of str to Result
        The result under each model that could run. Its `case` is the one that was run.
    assumed : dict of str to str
        The constants of each of those models, and where they are from.
    left_out : dict of str to str
        Why each other model could not run.
    warnings : list of str
        The warnings of all the results, the gravest first. One that not all have names its models.
    """

    case: Case
    results: dict[str, Result]
    assumed: dict[str, str]
    left_out: dict[str, str]
    warnings: list[str]

    _kind = "comparison"

    def _json(self) -> dict[str, Any]:
        models = {
            name: result.summary() | {"ratio": _ratio(self, name), "assumed": self.assumed[name]}
            for name, result in self.results.items()
        }
        return {"models": models, "left_out": self.left_out}

    def _rows(self) -> Rows:
        return _accounts(self)

    def _draw(self, path: PathLike | None) -> "Figure":
        unit, length, tip = _unit(self), shown_units(self.case).length, "a" if self.case.crack.c is None else "c"
        figure, (axes,) = style.panels(width=7.5, height=4.2)
        for name, result in self.results.items():
            (colour, dashes), sizes = _LINES[name], getattr(result.history, tip) / length.factor
            label = f"{name}: {_life(self, name)}, {result.stop}" if result.cycles is not None else f"{name}: no-growth"
            times = getattr(result.history, unit)
            axes.plot(times, sizes, color=colour, ls=dashes, label=label, marker="o", markevery=[-1])
        title = style.plain(self.case.title or "Growth under each interaction model")
        axes.set(xlabel=unit.capitalize(), ylabel=f"Crack size {tip} ({length.name})", title=title, ylim=(0, None))
        style.count_axis(axes.xaxis)
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
        return style.finish(figure, path)

    def __repr__(self) -> str:
        rows, header = table_for_people(self)
        lines = ["{:<13}{:<16}{:<7}{:<19}{}".format(*row) for row in (header, *rows)]
        return "\n".join(lines + [f"{name:<13}{text}" for name, text in closing_rows(self.read, self.warnings)])


def _unit(comparison: Comparison) -> str:
    return clock_of(describe(comparison.case)).unit


def _ratio(comparison: Comparison, name: str) -> float | None:
    """A life over that without interaction, if both have ended."""
    own, free = comparison.results[name], comparison.results["none"]
    if own.cycles is None or not free.cycles or "cycle-limit" in (own.stop, free.stop):
        return None
    return own.cycles / free.cycles


def _life(comparison: Comparison, name: str) -> str:
    unit = _unit(comparison)
    return "no end" if (life := getattr(comparison.results[name], unit)) is None else f"{count(life)} {unit}"


def _ending(result: Result) -> str:
    """Where time ran out, it is the size that tells the models apart."""
    tip, size = ("a", result.a) if result.c is None else ("c", result.c)
    reached = f", {tip} = {shown_units(result.case).length.show(size)}"
    return result.stop + reached * (result.stop in ("cycle-limit", "no-growth"))


def table_for_people(comparison: Comparison) -> tuple[list[tuple[str, ...]], tuple[str, ...]]:
    """The rows and the header."""
    rows: list[tuple[str, ...]] = []
    for name, result in comparison.results.items():
        ratio = "" if (found := _ratio(comparison, name)) is None else f"{found:.2f}"
        rows.append((name, _life(comparison, name), ratio, f"{_ending(result)} ", comparison.assumed[name]))
    rows += [(name, "left out", "", "", reason) for name, reason in comparison.left_out.items()]
    return rows, ("model", "life", "ratio", "stop", "assumed")


def _accounts(comparison: Comparison) -> list[tuple[str, str]]:
    rows = []
    for name, result in comparison.results.items():
        ratio = _ratio(comparison, name) if name != "none" else None
        beside = "" if ratio is None else f", {ratio:.2f} times that without interaction"
        source = provenance(result.case.law if name == "unigrow" else result.case.interaction).get("source")
        lines = [f"{_life(comparison, name)}{beside}; stop: {_ending(result)}", f"Assumed: {comparison.assumed[name]}."]
        rows.append((name, "\n".join(lines + [f"Source: {source}."] * bool(source))))
    return rows + [(name, f"Left out. {reason}.") for name, reason in comparison.left_out.items()]
