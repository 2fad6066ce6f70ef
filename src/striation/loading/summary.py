"""A load file's cycles after editing: their summary, plots and export, for `striation count`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from striation.arguments import number
from striation.core import style
from striation.core.arrays import Floats
from striation.errors import InputError
from striation.fields import Number
from striation.files import CountedRows, Exceedances, Signal, write_table
from striation.loading.distributions import exceedance_problems, from_exceedances
from striation.loading.rainflow import rainflow, turning_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_exceedances(panel: "Axes", peaks: Floats, valleys: Floats, counts: Floats) -> None:
    """Each level against the number of cycles that reach it."""
    for name, levels, sign, colour in (("peaks", peaks, -1, style.BLUE), ("valleys", valleys, 1, style.ORANGE)):
        order = np.argsort(sign * levels)
        beyond = np.cumsum(counts[order])
        shown = np.unique(np.geomspace(1, len(order), 2000).round().astype(int)) - 1
        panel.step(np.r_[beyond[0] / 2, beyond[shown]], levels[order][np.r_[0, shown]], color=colour, label=name)
    panel.set_xscale("log")


def _as_histogram(curve: Exceedances) -> CountedRows:
    table = np.column_stack([curve.max, curve.min, curve.exceedances])
    for problem in exceedance_problems(table, "exceedances"):
        if problem.bad:
            raise InputError(f"{problem.key}: {problem.text}")
    peaks, valleys, counts = from_exceedances(table)
    return CountedRows(peaks, valleys, counts, curve.unit)


@dataclass(frozen=True)
class CountSummary:
    peak: Floats
    valley: Floats
    count: Floats
    unit: str | None
    counting: str  # "repeating", "once", or "as given" for a file of counted rows
    turns: Floats | None

    @classmethod
    def of(cls, data: Signal | CountedRows | Exceedances, *, once: bool, gate: float, clip: float) -> "CountSummary":
        number(gate, Number(least=0), "--gate")
        number(clip, Number(above=0, most=1), "--clip")
        if isinstance(data, Exceedances):
            data = _as_histogram(data)
        highest = (data.max if isinstance(data, CountedRows) else data.values).max(initial=-np.inf)
        cap = clip * highest if clip < 1 else np.inf
        if isinstance(data, CountedRows):
            peak, valley = np.minimum(data.max, cap), np.minimum(data.min, cap)
            kept = (data.max - data.min >= gate) & (peak > valley) & (data.count > 0)
            return cls(peak[kept], valley[kept], data.count[kept], data.unit, "as given", None)
        signal = np.minimum(data.values, cap)
        cycles, counting = rainflow(signal, once=once, gate=gate), "once" if once else "repeating"
        return cls(cycles.max, cycles.min, cycles.count, data.unit, counting, turning_points(signal, gate=gate))

    def summary(self) -> dict[str, object]:
        rows = zip(self.valley.tolist(), self.peak.tolist(), self.count.tolist(), strict=True)
        cycles = [{"min": low, "max": high, "count": count} for low, high, count in rows]
        return {"cycles": cycles, "counting": self.counting, "unit": self.unit}

    def rows(self) -> list[tuple[str, str]]:
        how = {
            "repeating": "as a repeating block",
            "once": "once, with half cycles",
            "as given": "already, in the file",
        }
        rows = [("counted", how[self.counting]), ("cycles", f"{self.count.sum():,.10g}")]
        if len(self.count):
            ranges = self.peak - self.valley
            figures = {
                "highest peak": self.peak.max(),
                "lowest valley": self.valley.min(),
                "largest range": ranges.max(),
                "smallest range": ranges.min(),
                "cubic mean range": np.cbrt(np.average(ranges**3, weights=self.count)),
            }
            rows += [(name, f"{value:.6g} {self.unit or ''}".strip()) for name, value in figures.items()]
        return rows

    def _headed(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def save(self, path: Path) -> None:
        write_table(path, {self._headed("max"): self.peak, self._headed("min"): self.valley, "count": self.count})

    def save_turning_points(self, path: Path) -> None:
        if self.turns is None:
            raise InputError("--signal-out: the file holds counted rows, not a signal; use --out")
        write_table(path, {self._headed("load"): self.turns})

    def plot(self, path: Path) -> None:
        """The exceedance diagram, and the cycles by range and mean."""
        from matplotlib.colors import LogNorm

        if not len(self.count):
            raise InputError("--plot: there are no cycles to plot")
        figure, (exceedance, matrix) = style.panels(2, width=5)
        draw_exceedances(exceedance, self.peak, self.valley, self.count)
        exceedance.set(xlabel="Cycles that reach this level", title="Exceedance")
        exceedance.set_ylabel(style.plain(self._headed("Load")))
        exceedance.legend()
        counts, means, ranges = np.histogram2d(
            (self.peak + self.valley) / 2, self.peak - self.valley, 24, weights=self.count
        )
        cells = matrix.pcolormesh(means, ranges, np.ma.masked_equal(counts.T, 0), norm=LogNorm(), cmap="viridis_r")
        matrix.set(
            xlabel=style.plain(self._headed("Mean")),
            ylabel=style.plain(self._headed("Range")),
            title="Range and mean",
        )
        figure.colorbar(cells, label="Cycles")
        style.finish(figure, path)
