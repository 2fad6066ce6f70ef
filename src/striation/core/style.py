"""The look that all plots share. Matplotlib is imported only when something is drawn."""

import math
import sys
from typing import TYPE_CHECKING

from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers and in grey print.
BLUE, ORANGE, RED, GREEN, GREY = "#0072b2", "#e69f00", "#d55e00", "#009e73", "#666666"


def panels(
    count: int = 1, *, rows: int = 1, share_y: bool = False, width: float = 4.4, height: float = 3.5
) -> tuple["Figure", list["Axes"]]:
    """A figure and its axes, row by row. It joins pyplot only if the caller uses pyplot, so `plt.show()` shows it."""
    figure = _figure(width * count, height * rows)
    axes = figure.subplots(rows, count, sharey=share_y, squeeze=False).ravel()
    return figure, [_styled(panel) for panel in axes]


def mosaic(layout: list[list[str]], *, width: float, height: float) -> tuple["Figure", dict[str, "Axes"]]:
    """A figure of this whole size, and its axes by name. Each takes the cells of `layout` that hold its name."""
    figure = _figure(width, height)
    axes = figure.subplot_mosaic(layout)  # type: ignore[arg-type]
    return figure, {str(name): _styled(panel) for name, panel in axes.items()}


def _figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    make = sys.modules["matplotlib.pyplot"].figure if "matplotlib.pyplot" in sys.modules else Figure
    return make(figsize=(width, height), layout="constrained")


def _styled(panel: "Axes") -> "Axes":
    panel.grid(color="#e5e5e5", lw=0.6)
    panel.set_axisbelow(True)
    panel.spines[["top", "right"]].set_visible(False)
    return panel


def ordered_colours(count: int) -> list[tuple[float, float, float, float]]:
    from matplotlib import colormaps

    return [colormaps["viridis"](0.9 * place / max(count - 1, 1)) for place in range(count)]


def plain(text: str) -> str:
    """A user's text, safe from being read as a formula."""
    return text.replace("$", r"\$")


def count_axis(axis: "Axis") -> None:
    """Ticks for cycles: 20k, 1.5M."""
    from matplotlib.ticker import EngFormatter, MaxNLocator

    axis.set_major_locator(MaxNLocator(6))
    axis.set_major_formatter(EngFormatter(sep=""))


def plain_log_ticks(axis: "Axis", values: Floats) -> None:
    """1, 2, 5, 10 on a logarithmic axis, which powers of ten would leave nearly bare."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    decades = math.log10(values.max() / values.min())
    steps = (1.0, 1.5, 2.0, 3.0, 5.0, 7.0) if decades < 1 else (1.0, 2.0, 5.0) if decades < 3 else (1.0,)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def k_label(unit: str) -> str:
    return unit.replace("*", "\u221a").replace("^0.5", "")


def finish(figure: "Figure", path: PathLike | None = None) -> "Figure":
    """Saves the figure if there is a path, in the format of its extension."""
    if path is not None:
        try:
            figure.savefig(path, dpi=130)
        except (OSError, ValueError) as error:
            raise InputError(f"{path}: cannot save the plot: {getattr(error, 'strerror', None) or error}") from None
    return figure
