"""UniGrow's master curve: da/dN against the total driving force, from test data or strain-life constants."""

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.core.arrays import Floats, PerSample
from striation.laws import curves, look_up
from striation.unigrow.tip_field import FIRST_BLOCK_FACTOR

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def strain_life_line(law: Any) -> tuple[PerSample, PerSample]:
    """C and m, in m and MPa, for which the first block fails by Smith-Watson-Topper on the Manson-Coffin curve.

    With a plastic tip the strain-life curve's plastic term governs; with an elastic tip, its elastic term.
    """
    rho, b, strength = law.rho, law.fatigue_strength_exponent, law.fatigue_strength
    if law.regime == "elastic":
        damage, slope = FIRST_BLOCK_FACTOR**2 / (4 * math.pi * rho * strength**2), 2 * b
    else:
        unloading = 2 ** ((law.cyclic_exponent + 3) / (law.cyclic_exponent + 1))
        damage = FIRST_BLOCK_FACTOR**2 / (unloading * math.pi * law.modulus * strength * law.fatigue_ductility * rho)
        slope = b + law.fatigue_ductility_exponent
    return 2 * rho * damage ** (-1 / slope), -2 / slope


def fit_pieces(log_force: Floats, log_rate: Floats, segments: int) -> Floats | None:
    """A rising polyline as rows of ln force and ln rate; None if the data do not rise.

    The fit is of force on rate, which keeps the steep ends, near threshold and fracture, from tilting it.
    """
    for pieces in range(min(segments, max(1, len(np.unique(log_rate)) // 2)), 0, -1):
        knots = np.unique(np.quantile(log_rate, np.linspace(0, 1, pieces + 1)))
        hats = np.column_stack([np.interp(log_rate, knots, row) for row in np.eye(len(knots))])
        polyline = np.array([np.linalg.lstsq(hats, log_force)[0], knots])
        if curves.rises(polyline):
            return polyline
    return None


def with_ratio_offsets(master: Floats, points: Floats) -> Floats:
    """The look-up table in which each R keeps its own distance from the master curve.

    `points` are rows of R, driving force and rate. A smooth curve is followed point by point, and runs
    parallel to the master curve beyond its ends; scattered readings give one offset.
    """
    by_ratio = curves.by_ratio(points)
    smooth = [curve[1] for curve in by_ratio.values() if curves.rises(curve)]
    inside = np.unique(np.concatenate([master[1], *smooth]).round(9))
    levels = np.r_[inside[0] - 1, inside, inside[-1] + 1]
    on_master = curves.extended(levels, master[1], master[0])
    columns = []
    for curve in by_ratio.values():
        offsets = curve[0] - curves.extended(curve[1], master[1], master[0])
        if curves.rises(curve):
            within = (levels >= curve[1, 0]) & (levels <= curve[1, -1])
            parallel = on_master + np.interp(levels, curve[1], offsets)
            columns.append(np.where(within, np.interp(levels, curve[1], curve[0]), parallel))
        else:
            columns.append(on_master + offsets.mean())
    return look_up.flatten(by_ratio, levels, np.array(columns))


def _scatter(force: Floats, rate: Floats) -> float:
    x, y = np.log10(force), np.log10(rate)
    cubic = np.polynomial.Polynomial.fit(x, y, min(3, len(np.unique(x)) - 1))
    return float(np.std(y - cubic(x)))


@dataclass(frozen=True, eq=False)
class Collapse:
    """Test data before and after UniGrow merges their stress ratios.

    Attributes
    ----------
    ratio : ndarray
        The stress ratio of each point.
    delta_k, driving_force : ndarray
        The applied range of K and the total driving force of each point, in MPa*m^0.5.
    rate : ndarray
        The measured da/dN, in m/cycle.
    curve : ndarray
        The corners of the master curve, as rows of driving force and rate.
    """

    ratio: Floats
    delta_k: Floats
    driving_force: Floats
    rate: Floats
    curve: Floats

    @property
    def scatter_before(self) -> float:
        """The standard deviation of log10 rate about one cubic in log dK."""
        return _scatter(self.delta_k, self.rate)

    @property
    def scatter_after(self) -> float:
        """The same, against the driving force."""
        return _scatter(self.driving_force, self.rate)

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Plot the data against dK, and against the driving force with the master curve.

        Parameters
        ----------
        path : str or path, optional
            Where to save the figure, in the format of the extension.

        Returns
        -------
        matplotlib.figure.Figure
            The plot.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        from striation.core.style import finish, ordered_colours, panels, plain_log_ticks

        figure, (before, after) = panels(2, share_y=True)
        ratios = np.unique(self.ratio)
        for ratio, colour in zip(ratios, ordered_colours(len(ratios)), strict=True):
            own = self.ratio == ratio
            before.loglog(self.delta_k[own], self.rate[own], "o", ms=3.5, color=colour, label=f"R = {ratio:g}")
            after.loglog(self.driving_force[own], self.rate[own], "o", ms=3.5, color=colour)
        after.loglog(*self.curve.T, color="black", lw=1.2, label="master curve")
        before.set(xlabel="Applied \u0394K (MPa\u221am)", ylabel="da/dN (m/cycle)")
        before.set_title(f"Before: scatter {self.scatter_before:.2f} decades")
        after.set(
            xlabel="Total driving force (MPa\u221am)",
            title=f"After: scatter {self.scatter_after:.2f} decades",
        )
        for panel, values in ((before, self.delta_k), (after, self.driving_force)):
            plain_log_ticks(panel.xaxis, values)
            panel.legend()
        return finish(figure, path)
